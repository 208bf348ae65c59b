import Certify.Gadgets.Sums

/-!
# Assignments, and counters

A counter adds up natural numbers that each depend on one variable. Every constraint and every
weight of a gadget is put as a function of one counter.
-/

namespace Certify.Gadgets

variable {V D : Type}

/-- Each variable has a value of its domain. -/
def Within (domain : V → List D) (x : V → D) : Prop := ∀ v, x v ∈ domain v

/-- Variables, each with what it adds for each of its values. -/
abbrev Counter (V D : Type) := List (V × (D → Nat))

namespace Counter

/-- What the counter shows. -/
def count (counter : Counter V D) (x : V → D) : Nat := (counter.map fun t => t.2 (x t.1)).sum

/-- More than the counter can show. -/
def radix (domain : V → List D) : Counter V D → Nat
  | [] => 1
  | t :: rest => (domain t.1).foldr (fun a => max (t.2 a)) 0 + radix domain rest

theorem count_lt_radix {domain : V → List D} {x : V → D} (counter : Counter V D)
    (h : ∀ t ∈ counter, x t.1 ∈ domain t.1) : counter.count x < counter.radix domain := by
  induction counter with
  | nil => simp [count, radix]
  | cons t rest ih =>
    have : ∀ l : List D, x t.1 ∈ l → t.2 (x t.1) ≤ l.foldr (fun a => max (t.2 a)) 0 := by
      intro l; induction l <;> grind
    grind [count, radix]

theorem count_congr {counter : Counter V D} {x y : V → D} (h : ∀ t ∈ counter, x t.1 = y t.1) :
    counter.count x = counter.count y :=
  congrArg List.sum (List.map_congr_left fun t ht => by rw [h t ht])

variable [DecidableEq V]

/-- What one variable adds in all. -/
def share : Counter V D → V → D → Nat
  | [], _, _ => 0
  | t :: rest, v, a => if t.1 = v then t.2 a + share rest v a else share rest v a

theorem count_eq_add_share (counter : Counter V D) (v : V) (x : V → D) :
    counter.count x = count (counter.filter (·.1 ≠ v)) x + counter.share v (x v) := by
  induction counter <;> grind [count, share]

end Counter

/-- What the listed variables add together. -/
def tally (vs : List V) (shares : V → D → Nat) (x : V → D) : Nat :=
  (vs.map fun v => shares v (x v)).sum

theorem tally_add_mul (vs : List V) (f g : V → D → Nat) (n : Nat) (x : V → D) :
    tally vs (fun v a => f v a + n * g v a) x = tally vs f x + n * tally vs g x := by
  induction vs <;> grind [tally]

variable [DecidableEq V]

theorem tally_share {vs : List V} (nodup : vs.Nodup) (counter : Counter V D)
    (h : ∀ t ∈ counter, t.1 ∈ vs) (x : V → D) : tally vs counter.share x = counter.count x := by
  induction counter with
  | nil => clear nodup h; induction vs <;> simp_all [tally, Counter.share, Counter.count]
  | cons t rest ih =>
    have : tally vs (Counter.share (t :: rest)) x =
        (if t.1 ∈ vs then t.2 (x t.1) else 0) + tally vs (Counter.share rest) x := by
      clear ih h; induction vs <;> grind [tally, Counter.share]
    grind [Counter.count]

/-- The assignment with another value for one variable. -/
def update (x : V → D) (v : V) (a : D) : V → D := fun u => if u = v then a else x u

/-- All ways to give the listed variables values of their domains. -/
def assignments [Inhabited D] (domain : V → List D) : List V → List (V → D)
  | [] => [fun _ => default]
  | v :: vs => (domain v).flatMap fun a => (assignments domain vs).map (update · v a)

variable [Inhabited D] {domain : V → List D}

theorem mem_assignments {vs : List V} {x : V → D} :
    x ∈ assignments domain vs ↔ ∀ v, if v ∈ vs then x v ∈ domain v else x v = default := by
  induction vs generalizing x with
  | nil => simp [assignments, funext_iff]
  | cons v vs ih =>
    simp only [assignments, List.mem_flatMap, List.mem_map, ih]
    constructor
    · rintro ⟨a, _, y, _, rfl⟩
      grind [update]
    · refine fun h => ⟨x v, by grind, update x v (if v ∈ vs then x v else default), ?_, ?_⟩
      · grind [update]
      · funext u; grind [update]

theorem nodup_assignments {vs : List V} (nodup : vs.Nodup) (h : ∀ v ∈ vs, (domain v).Nodup) :
    (assignments domain vs).Nodup := by
  induction vs with
  | nil => simp [assignments]
  | cons v vs ih =>
    refine List.pairwise_flatMap.2 ⟨fun a _ => List.pairwise_map.2 ?_, (h v (by simp)).imp ?_⟩
    · refine (ih (by grind) (by grind)).imp_of_mem fun hx hy ne eq => ne (funext fun u => ?_)
      have := congrFun eq u
      have := mem_assignments.1 hx u
      have := mem_assignments.1 hy u
      grind [update]
    · simp only [List.mem_map]
      rintro a b ne _ ⟨x, _, rfl⟩ _ ⟨y, _, rfl⟩ eq
      exact ne (by simpa [update] using congrFun eq v)

end Certify.Gadgets
