import Certify.Linear.Forms

/-! Classes of variables that are equal at a point of zeros and ones. -/

namespace Certify.Subgraphs

open Linear

/-- Each variable's parent in a forest. The least variable of a class is its root. -/
abbrev Classes := Array Nat

/-- The root of a variable's class. -/
def Classes.root (parents : Classes) (j : Nat) (fuel : Nat := parents.size) : Nat :=
  match fuel with
  | 0 => j
  | fuel + 1 => if parents.getD j j = j then j else parents.root (parents.getD j j) fuel

/-- Merge the classes of two variables. -/
def Classes.unite (parents : Classes) (i j : Nat) : Classes :=
  let (a, b) := (parents.root i, parents.root j)
  if a < b then parents.setIfInBounds b a else parents.setIfInBounds a b

/-- The point is constant on each class. -/
def Classes.Fit (parents : Classes) (x : Point) : Prop := ∀ j, x (parents.getD j j) = x j

variable {parents : Classes} {x : Point}

theorem Classes.Fit.root (h : parents.Fit x) (j fuel : Nat) : x (parents.root j fuel) = x j := by
  induction fuel generalizing j with
  | zero => rfl
  | succ fuel ih =>
    rw [Classes.root]
    split
    · rfl
    · rw [ih, h]

theorem Classes.Fit.unite (h : parents.Fit x) {i j : Nat} (equal : x i = x j) :
    (parents.unite i j).Fit x := by
  have set a b (equal : x a = x b) : Fit (parents.setIfInBounds a b) x := fun k => by
    have := h k
    simp only [Array.getD_eq_getD_getElem?, Array.getElem?_setIfInBounds] at this ⊢
    grind
  simp only [Classes.unite]
  split <;> exact set _ _ (by simp [h.root, equal])

theorem Classes.Fit.foldl {α : Type} {step : Classes → α → Classes} {items : List α}
    (h : parents.Fit x) (keeps : ∀ a ∈ items, ∀ parents, Fit parents x → (step parents a).Fit x) :
    (items.foldl step parents).Fit x :=
  List.foldlRecOn (motive := (Fit · x)) items step h fun _ fit a mem => keeps a mem _ fit

/-- If the coefficients add up to 0, and only that of `j` is not negative, then the terms vanish
only if all their variables are 0, or all are 1. -/
theorem all_or_none {terms : Terms} {j : Nat} (binary : ∀ i, x i ≤ 1) (zero : terms.value x = 0)
    (sum : (terms.map (·.2)).sum = 0) (alone : ∀ term ∈ terms, term.1 = j ∨ term.2 < 0) :
    ∀ term ∈ terms, x term.1 = x j := by
  let excess (terms : Terms) := if x j = 0 then -terms.value x else
    terms.value x - (terms.map (·.2)).sum
  suffices 0 ≤ excess terms ∧ (excess terms = 0 → ∀ term ∈ terms, x term.1 = x j) from
    this.2 (by simp [excess, zero, sum])
  clear zero sum
  induction terms with
  | nil => simp [excess, Terms.value]
  | cons term terms ih =>
    have ⟨first, rest⟩ := List.forall_mem_cons.mp alone
    have ⟨nonneg, equal⟩ := ih rest
    have same : term.1 = j → x term.1 = x j := congrArg x
    have : excess terms ≤ excess (term :: terms) ∧
        (excess terms = excess (term :: terms) → x term.1 = x j) := by
      have := binary j
      rcases Nat.le_one_iff_eq_zero_or_eq_one.mp (binary term.1) with h | h <;>
        simp only [excess, Terms.value, List.map_cons, List.sum_cons, h] <;> omega
    exact ⟨by omega, fun _ => List.forall_mem_cons.mpr ⟨this.2 (by omega), equal (by omega)⟩⟩

/-- Merge the variables of an equation to which `all_or_none` applies. -/
def Classes.merge (parents : Classes) (f : Form) : Classes :=
  match f.terms.find? (0 < ·.2) with
  | some (j, _) =>
    if f.constant = 0 ∧ (f.terms.map (·.2)).sum = 0 ∧ ∀ term ∈ f.terms, term.1 = j ∨ term.2 < 0 then
      f.terms.foldl (·.unite ·.1 j) parents
    else parents
  | none => parents

theorem Classes.Fit.merge (h : parents.Fit x) (binary : ∀ i, x i ≤ 1) {f : Form}
    (zero : f.value x = 0) : (parents.merge f).Fit x := by
  unfold Classes.merge
  repeat' split
  next applies =>
    exact h.foldl fun term mem _ fit => fit.unite <|
      all_or_none binary (by simpa [Form.value, applies.1] using zero) applies.2.1 applies.2.2 _ mem
  all_goals exact h

end Certify.Subgraphs
