import Certify.Definitions.Reductions

/-! # The steps that need no quantifier

Each argument is explicit, since an export supplies them all. -/

namespace Certify.Reductions

noncomputable section
open Classical

def Implies (a b : Prop) : Prop := a → b

/-- `if`, with the instance that a statement uses. -/
def branch (α : Type) (c : Prop) (a b : α) : α := if c then a else b

def lesser (a b : Int) : Int := min a b

def greater (a b : Int) : Int := max a b

def Member (α : Type) (s : List α) (x : α) : Prop := x ∈ s

/-! ## Equations -/

theorem rewrite (α β : Type) (f : α → β) (a b : α) (r : β) (h : a = b) (k : f b = r) : f a = r :=
  h ▸ k

theorem branch_true (α : Type) (a b : α) : branch α True a b = a := if_pos trivial

theorem branch_false (α : Type) (a b : α) : branch α (¬ True) a b = b := if_neg (· trivial)

theorem apply_branch (α β : Type) (f : α → β) (c : Prop) (a b : α) :
    f (branch α c a b) = branch β c (f a) (f b) := apply_ite ..

theorem false_eq : False = ¬ True := by simp

theorem and_settled (a b : Prop) (h : a = ¬ True) : (a ∧ b) = ¬ True := by simp [h]

theorem or_settled (a b : Prop) (h : a = True) : (a ∨ b) = True := by simp [h]

theorem implies_settled (a b : Prop) (h : a = ¬ True) : Implies a b = True := by simp [Implies, h]

theorem eq_false_of (a : Prop) (h : ¬ a) : a = ¬ True := by simp [h]

/-! ## Connectives and operations in terms of `¬`, `∧`, `≤` and `+` -/

theorem not_eq (a b : Prop) (h : a = b) : (¬ a) = ¬ b := h ▸ rfl

theorem not_not_eq (a b : Prop) (h : a = ¬ b) : (¬ a) = b := by simp [h]

theorem and_eq (a b c d : Prop) (h : a = c) (k : b = d) : (a ∧ b) = (c ∧ d) := h ▸ k ▸ rfl

theorem or_eq (a b : Prop) : (a ∨ b) = ¬ (¬ a ∧ ¬ b) := by by_cases a <;> simp [*]

theorem implies_eq (a b : Prop) : Implies a b = ¬ (a ∧ ¬ b) := by simp [Implies]

theorem iff_eq (a b : Prop) : (a ↔ b) = (Implies a b ∧ Implies b a) := propext iff_def

theorem branch_eq (c a b : Prop) : branch Prop c a b = (Implies c a ∧ Implies (¬ c) b) := by
  by_cases c <;> simp [branch, Implies, *]

theorem equal_eq (a b : Int) : (a = b) = (a ≤ b ∧ b ≤ a) := propext (by omega)

theorem less_eq (a b : Int) : (a < b) = ¬ b ≤ a := propext (by omega)

theorem branch_spec (c : Prop) (a b : Int) :
    branch Prop c (branch Int c a b = a) (branch Int c a b = b) := by
  by_cases c <;> simp [branch, *]

theorem lesser_spec (a b : Int) : branch Prop (b < a) (lesser a b = b) (lesser a b = a) := by
  unfold branch lesser; split <;> omega

theorem greater_spec (a b : Int) : branch Prop (a < b) (greater a b = b) (greater a b = a) := by
  unfold branch greater; split <;> omega

theorem div_spec (a k : Int) (h : decide (0 < k) = true) : k * (a / k) ≤ a ∧ a < k * (a / k) + k :=
  have h := of_decide_eq_true h
  ⟨Int.mul_ediv_self_le (Int.ne_of_gt h), Int.lt_mul_ediv_self_add h⟩

/-! ## Comparisons of numerals, in a form that the kernel evaluates -/

theorem equal_decided (a b : Int) : (a = b) = bif decide (a = b) then True else ¬ True := by simp

theorem atMost_decided (a b : Int) : (a ≤ b) = bif decide (a ≤ b) then True else ¬ True := by simp

theorem less_decided (a b : Int) : (a < b) = bif decide (a < b) then True else ¬ True := by simp

/-! ## Products and powers -/

theorem mul_of_eq (a v b : Int) : Implies (a = v) (a * b = v * b) := (· ▸ rfl)

theorem raised_of_eq (a v b w : Int) : Implies (a = v ∧ b = w) (raised a b = raised v w) :=
  fun ⟨h, k⟩ => h ▸ k ▸ rfl

theorem raised_succ (a : Int) (n : Nat) : raised a (n + 1 : Nat) = a * raised a n :=
  Int.pow_succ' ..

/-! ## Graphs -/

theorem isGraph_graphOf {α : Type} {r : α → α → Prop} : IsGraph (graphOf r) :=
  ⟨fun _ _ h => ⟨h.1.symm, h.2.symm⟩, fun _ h => h.1 rfl⟩

/-- The prover reads any relation as a graph in this way. -/
theorem graph_eq (α : Type) (e : α → α → Prop) (h : IsGraph e) (u v : α) :
    e u v = (¬ u = v ∧ e u v ∧ e v u) :=
  propext ⟨fun k => ⟨fun eq => h.2 v (eq ▸ k), k, h.1 u v k⟩, (·.2.1)⟩

/-! ## Constructed elements -/

/-- A choice by the number of a constructor, which the kernel can evaluate. -/
def byTag {α : Type} (tag i : Nat) (a b : α) : α := bif Nat.beq tag i then a else b

def argument (arguments : List Int) (i : Nat) : Int := arguments.getD i 0

theorem byTag_eq (α : Type) (tag i : Nat) (a b r : α) (h : b = r) :
    byTag tag i a b = branch α (tag = i) a r := by
  simp [byTag, branch, h, cond_eq_ite]

theorem eq_of_tags (α : Type) (tag : α → Nat) (a b : α) (h : Nat.beq (tag a) (tag b) = false) :
    (a = b) = ¬ True :=
  eq_false_of _ fun eq => Nat.ne_of_beq_eq_false h (eq ▸ rfl)

end

end Certify.Reductions
