import Certify.Gadgets.Counters
import Certify.Gadgets.Formulas
import Certify.Gadgets.Polynomials

/-!
# Constraints, weights and states as functions of counters

Each type here is indexed by what it means, and each way to build one proves that. So an export
only puts the pieces together in the shape of its statement.
-/

namespace Certify.Gadgets

variable {V D A B : Type} {domain : V → List D}

/-- A counter from which `f` can be read off. -/
structure Reading (domain : V → List D) (f : (V → D) → A) where
  counter : Counter V D
  read : Nat → A
  sound : ∀ x, Within domain x → read (counter.count x) = f x

namespace Reading

/-- A constant. -/
def const (domain : V → List D) (a : A) : Reading domain fun _ => a :=
  ⟨[], fun _ => a, fun _ _ => rfl⟩

/-- The value of a variable. -/
def var [DecidableEq D] [Inhabited D] (domain : V → List D) (v : V) : Reading domain (· v) :=
  let values := domain v
  ⟨[(v, (values.idxOf ·))], (values.getD · default), fun x h => by
    simp [Counter.count, values, List.idxOf_lt_length_of_mem (h v)]⟩

/-- How many items pass a test of one variable each. -/
def countP (domain : V → List D) (items : List A) (var : A → V) (test : A → D → Bool) :
    Reading domain fun x => items.countP fun a => test a (x (var a)) :=
  ⟨items.map fun a => (var a, fun d => (test a d).toNat), id, fun x _ => by
    induction items <;> grind [Counter.count, Bool.toNat]⟩

/-- A function of a reading. -/
def map {f : (V → D) → A} (r : Reading domain f) (g : A → B) : Reading domain fun x => g (f x) :=
  ⟨r.counter, fun n => g (r.read n), fun x h => congrArg g (r.sound x h)⟩

/-- One reading applied to another. They are two digits of one counter. -/
def apply {f : (V → D) → A → B} {g : (V → D) → A} (r : Reading domain f) (s : Reading domain g) :
    Reading domain fun x => f x (g x) :=
  let radix := r.counter.radix domain
  ⟨r.counter ++ s.counter.map fun t => (t.1, fun a => radix * t.2 a),
    fun n => r.read (n % radix) (s.read (n / radix)), fun x h => by
    have small : _ < radix := r.counter.count_lt_radix fun t _ => h t.1
    have (c : Counter V D) :
        Counter.count (r.counter ++ c.map fun t => (t.1, fun a => radix * t.2 a)) x =
        r.counter.count x + radix * c.count x := by
      induction c <;> grind [Counter.count]
    rw [this, Nat.add_mul_mod_self_left, Nat.mod_eq_of_lt small,
      Nat.add_mul_div_left _ _ (by omega), Nat.div_eq_of_lt small, Nat.zero_add, r.sound x h,
      s.sound x h]⟩

/-- A reading for each item of a list. -/
def list {f : B → (V → D) → A} : (items : List B) → (∀ b, Reading domain (f b)) →
    Reading domain fun x => items.map (f · x)
  | [], _ => const domain []
  | b :: rest, r => ((r b).map List.cons).apply (list rest r)

/-- The same reading, for an equal function. -/
def congr {f g : (V → D) → A} (r : Reading domain f) (h : ∀ x, f x = g x) : Reading domain g :=
  ⟨r.counter, r.read, fun x within => (r.sound x within).trans (h x)⟩

end Reading

/-- `f` is a sum of integers that each depend on one variable, and a constant. -/
structure Linear (f : (V → D) → Int) where
  terms : List (V × (D → Int))
  constant : Int
  sound : ∀ x, (terms.map fun t => t.2 (x t.1)).sum + constant = f x

namespace Linear

variable {f g : (V → D) → Int}

/-- A constant. -/
def const (c : Int) : Linear fun _ : V → D => c := ⟨[], c, by simp⟩

/-- A function of one variable. -/
def var (v : V) (h : D → Int) : Linear fun x : V → D => h (x v) := ⟨[(v, h)], 0, by simp⟩

/-- A function of one variable for each item. -/
def sum (items : List A) (var : A → V) (h : A → D → Int) :
    Linear fun x : V → D => (items.map fun a => h a (x (var a))).sum :=
  ⟨items.map fun a => (var a, h a), 0, by simp [Function.comp_def]⟩

/-- The sum. -/
def add (a : Linear f) (b : Linear g) : Linear fun x => f x + g x :=
  ⟨a.terms ++ b.terms, a.constant + b.constant, fun x => by grind [a.sound x, b.sound x]⟩

/-- The difference. -/
def sub (a : Linear f) (b : Linear g) : Linear fun x => f x - g x :=
  ⟨a.terms ++ b.terms.map fun t => (t.1, fun d => -t.2 d), a.constant - b.constant, fun x => by
    simp only [← a.sound x, ← b.sound x]
    induction b.terms <;> grind⟩

/-- Each term counts from its least value. -/
def reading (domain : V → List D) (a : Linear f) : Reading domain f :=
  let least (t : V × (D → Int)) := ((domain t.1).map t.2).min?.getD 0
  let offset := (a.terms.map least).sum + a.constant
  ⟨a.terms.map fun t => (t.1, fun d => (t.2 d - least t).toNat), fun n => n + offset, fun x h => by
    have (t : V × (D → Int)) : least t ≤ t.2 (x t.1) := by
      have := List.mem_map_of_mem (f := t.2) (h t.1)
      cases found : ((domain t.1).map t.2).min? with
      | none => simp [List.min?_eq_none_iff.1 found] at this
      | some m => simpa [least, found] using (List.min?_eq_some_iff.1 found).2 _ this
    simp only [← a.sound x, offset]
    clear_value least
    induction a.terms <;> grind [Counter.count]⟩

end Linear

/-- Tests of counters that all succeed exactly if `P` holds. -/
structure Conditions (domain : V → List D) (P : (V → D) → Prop) where
  tests : List (Counter V D × (Nat → Bool))
  sound : ∀ x, Within domain x → ((∀ t ∈ tests, t.2 (t.1.count x)) ↔ P x)

/-- A condition on a reading. -/
def Reading.test {f : (V → D) → A} (r : Reading domain f) (P : A → Prop) [DecidablePred P] :
    Conditions domain fun x => P (f x) :=
  ⟨[(r.counter, fun n => P (r.read n))], fun x h => by simp [r.sound x h]⟩

namespace Conditions

variable {P Q : (V → D) → Prop}

/-- The search keeps to the domains anyway. -/
def within (domain : V → List D) : Conditions domain (Within domain) := ⟨[], by simp +contextual⟩

/-- The conjunction. -/
def and (c : Conditions domain P) (d : Conditions domain Q) :
    Conditions domain fun x => P x ∧ Q x :=
  ⟨c.tests ++ d.tests, fun x h => by rw [List.forall_mem_append, c.sound x h, d.sound x h]⟩

/-- The conjunction over a list. -/
def all {P : A → (V → D) → Prop} (items : List A) (c : ∀ a, Conditions domain (P a)) :
    Conditions domain fun x => ∀ a ∈ items, P a x :=
  ⟨items.flatMap fun a => (c a).tests, fun x h => by
    simp only [List.forall_mem_flatMap, fun a => (c a).sound x h]⟩

/-- The same tests, for an equivalent condition. -/
def congr (c : Conditions domain P) (h : ∀ x, P x ↔ Q x) : Conditions domain Q :=
  ⟨c.tests, fun x within => (c.sound x within).trans (h x)⟩

end Conditions

/-- A polynomial, with the way in which the statement writes it. -/
structure Weight where
  value : Point → Rat
  poly : Poly
  sound : ∀ p, poly.eval p = value p

namespace Weight

/-- A constant. -/
def const (c : Rat) : Weight := ⟨fun _ => c, .const c, by simp⟩

/-- A parameter. -/
def param (i : Nat) : Weight :=
  ⟨fun p => (p.getD i 0 : Int), [([i], 1)], by simp [Poly.eval, Monomial.eval, Rat.add_zero]⟩

/-- The sum. -/
def add (a b : Weight) : Weight :=
  ⟨fun p => a.value p + b.value p, a.poly.add b.poly, by simp [sound]⟩

/-- The difference. -/
def sub (a b : Weight) : Weight :=
  ⟨fun p => a.value p - b.value p, a.poly.sub b.poly, by simp [sound]⟩

/-- The product. -/
def mul (a b : Weight) : Weight :=
  ⟨fun p => a.value p * b.value p, a.poly.mul b.poly, by simp [sound]⟩

/-- The quotient. -/
def over (a : Weight) (divisor : Rat) : Weight :=
  ⟨fun p => a.value p / divisor, a.poly.scale divisor⁻¹, by simp [sound, Rat.div_def, Rat.mul_comm]⟩

/-- The negative. -/
def neg (a : Weight) : Weight :=
  ⟨fun p => -a.value p, a.poly.scale (-1), by simp [sound, Rat.neg_mul]⟩

/-- A choice by a condition that reads no parameter. -/
def cond (fact : Prop) [Decidable fact] (a b : Weight) : Weight :=
  ⟨fun p => if fact then a.value p else b.value p, if fact then a.poly else b.poly, by
    split <;> simp [sound]⟩

end Weight

/-- Functions of counters that give the listed weights, for all values of the parameters. -/
structure Weights (domain : V → List D) (f : Point → (V → D) → List Rat) where
  terms : List (Counter V D × (Nat → Weight))
  sound : ∀ p x, Within domain x → (terms.map fun t => (t.2 (t.1.count x)).value p) = f p x

namespace Weights

/-- No weights. -/
def nil (domain : V → List D) : Weights domain fun _ _ => [] := ⟨[], fun _ _ _ => rfl⟩

/-- One more weight. -/
def cons {f : (V → D) → Weight} {g : Point → (V → D) → List Rat} (r : Reading domain f)
    (rest : Weights domain g) : Weights domain fun p x => (f x).value p :: g p x :=
  ⟨(r.counter, r.read) :: rest.terms, fun p x h => by simp [r.sound x h, rest.sound p x h]⟩

/-- A weight for each item. -/
def each {f : A → (V → D) → Weight} (items : List A) (r : ∀ a, Reading domain (f a)) :
    Weights domain fun p x => items.map fun a => (f a x).value p :=
  ⟨items.map fun a => let own := r a; (own.counter, own.read), fun p x h => by
    simp [fun a => (r a).sound x h]⟩

end Weights

end Certify.Gadgets
