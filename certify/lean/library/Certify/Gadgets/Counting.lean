import Certify.Definitions.Gadgets
import Certify.Gadgets.Tables
import Certify.Gadgets.Tests

/-!
# Which states are possible, how many solutions they have, and their sums of products
-/

namespace Certify.Gadgets

instance : Semiring Rat where
  add_comm := Rat.add_comm
  add_assoc := Rat.add_assoc
  zero_add := Rat.zero_add
  mul_comm := Rat.mul_comm
  mul_assoc := Rat.mul_assoc
  one_mul := Rat.one_mul
  zero_mul := Rat.zero_mul
  add_mul := Rat.add_mul

variable {V D S X Y : Type} [DecidableEq S]

theorem total_eq_sum (l : List X) (f : X → Rat) : total l f = (l.map f).sum := by
  induction l <;> simp [*]

theorem total_one (l : List X) : total l (fun _ => (1 : Rat)) = l.length := by
  induction l <;> simp [*, Rat.add_comm]

theorem isSum_iff {P : X → Prop} {all : List X} (nodup : all.Nodup) (mem : ∀ x, x ∈ all ↔ P x)
    (f : X → Rat) (v : Rat) : IsSum P f v ↔ total all f = v := by
  refine ⟨fun ⟨other, distinct, same, sum⟩ => ?_, fun h => ⟨all, nodup, mem, total_eq_sum .. ▸ h⟩⟩
  rw [← sum, ← total_eq_sum]
  exact total_perm ((List.perm_ext_iff_of_nodup nodup distinct).2 (by simp [mem, same])) f

theorem hasCount_iff {P : X → Prop} {all : List X} (nodup : all.Nodup) (mem : ∀ x, x ∈ all ↔ P x)
    (n : Rat) : HasCount P n ↔ all.length = n := by
  rw [← total_one, ← isSum_iff nodup mem]
  simp only [HasCount, IsSum, ← total_eq_sum, total_one]

/-- The states for which `Possible` holds. -/
structure States (Possible : S → Prop) where
  listed : List S
  has : S → Bool
  sound : ∀ s, has s ↔ Possible s
  complete : ∀ s, Possible s → s ∈ listed

namespace States

variable {P Q : S → Prop}

/-- The members of a list. -/
def of (listed : List S) : States (· ∈ listed) := ⟨listed, (· ∈ listed), by simp, fun _ => id⟩

/-- That the state is one of them. -/
def test (a : States P) (region : Point → Prop) (s : S) : Test region fun _ => P s :=
  (Test.const region (a.has s)).congr fun _ _ => a.sound s

/-- That each of them passes a test. -/
def all (a : States P) {region : Point → Prop} {R : S → Point → Prop} (t : ∀ s, Test region (R s)) :
    Test region fun p => ∀ s, P s → R s p :=
  .everywhere a.listed (fun s => (a.test region s).imp (t s))
    fun _ _ s unlisted h => absurd (a.complete s h) unlisted

/-- That both are the same. -/
def same (a : States P) (b : States Q) (region : Point → Prop) :
    Test region fun _ => ∀ s, P s ↔ Q s :=
  ((a.all (b.test region)).and (b.all (a.test region))).congr fun _ _ => by grind

end States

/-- For each state, the number of those `x` for which `P` holds. -/
structure Counts (P : S → X → Prop) where
  table : Table S Nat
  sound : ∀ s, ∃ all : List X, all.Nodup ∧ (∀ x, x ∈ all ↔ P s x) ∧
    all.length = (table.lookup s).getD 0

/-- The states that have any. -/
def Counts.states {P : S → X → Prop} (c : Counts P) : States fun s => ∃ x, P s x :=
  have sound (s : S) : (c.table.lookup s).getD 0 != 0 ↔ ∃ x, P s x := by
    obtain ⟨all, _, mem, length⟩ := c.sound s
    simp only [← mem, ← length, ← List.length_pos_iff_exists_mem, bne_iff_ne]; omega
  ⟨c.table.states, _, sound, fun s h => by grind [c.table.lookup_none s]⟩

/-- That the state has this many. -/
def Counts.test {P : S → X → Prop} (c : Counts P) (region : Point → Prop) (s : S) (n : Rat) :
    Test region fun _ => HasCount (P s) n :=
  (Test.const region ((c.table.lookup s).getD 0 = n)).congr fun _ _ => by
    obtain ⟨all, nodup, mem, length⟩ := c.sound s
    rw [hasCount_iff nodup mem, length]

/-- For each state its sum, which is 0 unless the state is listed. -/
structure Sums (HasSum : Point → S → Rat → Prop) where
  states : List S
  sum : S → Expr
  sound : ∀ p s v, HasSum p s v ↔ (sum s).eval p = v
  unlisted : ∀ p s, s ∉ states → (sum s).eval p = 0

namespace Sums

variable {F G : Point → S → Rat → Prop}

/-- The sum of a state. -/
def value (a : Sums F) (region : Point → Prop) (s : S) : Quantity region (F · s) :=
  ⟨a.sum s, by simp [a.sound]⟩

/-- That all but these states have the sum 0. -/
def vanish (a : Sums F) (region : Point → Prop) (keys : List S) :
    Test region fun p => ∀ s, s ∉ keys → F p s 0 :=
  .everywhere a.states
    (fun s => (Test.const region (s ∉ keys)).imp ((a.value region s).is (.const 0)))
    fun p _ s h _ => (a.sound ..).2 (a.unlisted p s h)

/-- That the sums of two gadgets differ by one factor, which is not 0. -/
def alike (a : Sums F) (b : Sums G) (region : Point → Prop) :
    Test region fun p => ∃ k : Rat, k ≠ 0 ∧ ∀ s v, F p s v → G p s (k * v) :=
  let states := (a.states ++ b.states).eraseDups
  ⟨.all states fun s => .and (.iff (.eq (a.sum s) (.const 0)) (.eq (b.sum s) (.const 0))) <|
    .all states fun t => .eq (.mul (a.sum s) (b.sum t)) (.mul (a.sum t) (b.sum s)), fun p _ => by
    have zero (s : S) (h : s ∉ states) : (a.sum s).eval p = 0 ∧ (b.sum s).eval p = 0 := by
      grind [a.unlisted p s, b.unlisted p s, List.mem_eraseDups]
    clear_value states
    simp only [Formula.holds, Formula.holds_all, Formula.eval, Expr.eval, a.sound, b.sound,
      forall_eq']
    constructor
    · intro h
      by_cases found : ∃ t ∈ states, (a.sum t).eval p ≠ 0
      · obtain ⟨t, ht, nonzero⟩ := found
        refine ⟨(b.sum t).eval p / (a.sum t).eval p, by grind [(h t ht).1], fun s => ?_⟩
        by_cases hs : s ∈ states
        · grind [(h s hs).2 t ht]
        · simp [zero s hs]
      · exact ⟨1, by decide, fun s => by by_cases hs : s ∈ states <;> grind⟩
    · rintro ⟨k, nonzero, h⟩ s _
      simp only [h]
      exact ⟨by simp [Rat.mul_eq_zero, nonzero], fun _ _ => by grind⟩⟩

end Sums

variable [DecidableEq V] [Inhabited D] {domain : V → List D} {IsSolution : (V → D) → Prop}
  {stateOf : (V → D) → S} {f : Point → (V → D) → List Rat}

/-- The number of solutions of each state. -/
def Model.counts (m : Model domain IsSolution stateOf) :
    Counts fun s x => IsSolution x ∧ stateOf x = s :=
  let ops : Arithmetic Nat := ⟨1, Nat.add, Nat.mul⟩
  ⟨m.table (.nil domain) ops fun _ => 1, fun s => by
    have computes : ops.Computes fun n => (n : Rat) := ⟨rfl, Rat.natCast_add, Rat.natCast_mul⟩
    obtain ⟨all, nodup, mem, sum⟩ := m.table_sums (.nil domain) computes (embed := fun _ => 1) []
      (fun _ => 1) (fun _ => rfl) (· = s)
    refine ⟨all, nodup, by simpa using mem, Rat.natCast_inj.1 ?_⟩
    rw [← total_one, Table.lookup_eq]
    refine sum.symm.trans ?_
    cases (m.table (.nil domain) ops fun _ => 1).among (· = s) <;> rfl⟩

/-- For each state, the sum over its solutions of the product of their weights. -/
def Model.sums (m : Model domain IsSolution stateOf) (weights : Weights domain f) :
    Sums fun p s => IsSum (fun x => IsSolution x ∧ stateOf x = s) fun x => (f p x).prod :=
  let ops : Arithmetic Poly := ⟨.const 1, .add, .mul⟩
  let table := m.table weights ops (·.poly)
  { states := table.states
    sum s := ((table.lookup s).getD []).toExpr
    unlisted p s h := by simp [table.lookup_none s h, Poly.eval]
    sound p s v := by
      have computes : ops.Computes (Poly.eval p) :=
        ⟨Poly.eval_const p 1, Poly.eval_add p, Poly.eval_mul p⟩
      obtain ⟨all, nodup, mem, sum⟩ := m.table_sums weights computes p id (·.sound p) (· = s)
      have (l : List Rat) : product l id = l.prod := by induction l <;> simp [*]
      simp only [this, decide_eq_true_eq] at sum mem
      rw [isSum_iff nodup mem, ← sum, Table.lookup_eq, Poly.eval_toExpr]
      cases table.among _ <;> rfl }

end Certify.Gadgets
