import Certify.Reductions.Logic

/-! # A loop over a constructed set is one loop for each generator

That holds alike for `∀`, `∃` and sums. -/

namespace Certify.Reductions

noncomputable section
open Classical

def All (α : Type) (s : List α) (p : α → Prop) : Prop := ∀ x ∈ s, p x

def Any (α : Type) (s : List α) (p : α → Prop) : Prop := ∃ x ∈ s, p x

/-- `over s f` combines the values of `f` on `s`, and `guard c a` counts `a` only if `c` holds. -/
structure Fold (M : Type) where
  op : M → M → M
  unit : M
  guard : Prop → M → M
  over : (α : Type) → List α → (α → M) → M
  assoc : ∀ a b c, op (op a b) c = op a (op b c)
  comm : ∀ a b, op a b = op b a
  unit_op : ∀ a, op unit a = a
  guard_true : ∀ a, guard True a = a
  guard_false : ∀ a, guard (¬ True) a = unit
  over_nil : ∀ α f, over α [] f = unit
  over_cons : ∀ α a s f, over α (a :: s) f = op (f a) (over α s f)

def allFold : Fold Prop := by
  refine ⟨And, True, Implies, All, ?_, fun _ _ => propext and_comm, ?_, ?_, ?_, ?_, ?_⟩ <;>
    simp [Implies, All, and_assoc]

def anyFold : Fold Prop := by
  refine ⟨Or, ¬ True, And, Any, ?_, fun _ _ => propext or_comm, ?_, ?_, ?_, ?_, ?_⟩ <;>
    simp [Any, or_assoc]

def sumFold : Fold Int := by
  refine ⟨(· + ·), 0, (branch Int · · 0), @sumOver, Int.add_assoc, Int.add_comm, ?_, ?_, ?_, ?_, ?_⟩
    <;> simp [branch, sumOver]

namespace Fold
variable (M : Type) (F : Fold M)

theorem op_unit (a : M) : F.op a F.unit = a := by rw [F.comm, F.unit_op]

theorem guard_eq (c : Prop) (a : M) : F.guard c a = if c then a else F.unit := by
  by_cases h : c
  · rw [if_pos h, eq_true h, F.guard_true]
  · rw [if_neg h, eq_false_of c h, F.guard_false]

theorem over_single (α : Type) (a : α) (f : α → M) : F.over α [a] f = f a := by
  rw [F.over_cons, F.over_nil, op_unit]

theorem over_append (α : Type) (s t : List α) (f : α → M) :
    F.over α (s ++ t) f = F.op (F.over α s f) (F.over α t f) := by
  induction s <;> simp [F.over_nil, F.over_cons, F.unit_op, F.assoc, *]

theorem over_flatMap (α : Type) (s : List Int) (g : Int → List α) (f : α → M) :
    F.over α (s.flatMap g) f = F.over Int s fun x => F.over α (g x) f := by
  induction s <;> simp [F.over_nil, F.over_cons, over_append, *]

theorem over_branch (α : Type) (c : Prop) (s : List α) (f : α → M) :
    F.over α (branch (List α) c s []) f = F.guard c (F.over α s f) := by
  by_cases c <;> simp [branch, guard_eq, F.over_nil, *]

theorem over_unit (s : List Int) : F.over Int s (fun _ => F.unit) = F.unit := by
  induction s <;> simp [F.over_nil, F.over_cons, F.unit_op, *]

theorem over_op (s : List Int) (f g : Int → M) (a b : M) (h : F.over Int s f = a)
    (k : F.over Int s g = b) : F.over Int s (fun x => F.op (f x) (g x)) = F.op a b := by
  subst h k
  induction s with
  | nil => simp [F.over_nil, F.unit_op]
  | cons x s ih =>
    simp only [F.over_cons, ih, F.assoc]
    rw [← F.assoc (g x), F.comm (g x), F.assoc]

theorem over_congr (s : List Int) (f g : Int → M) (h : ∀ x, f x = g x) :
    F.over Int s f = F.over Int s g := by rw [funext h]

/-! ## The guards of all outer loops move inwards -/

theorem unguarded (a r : M) (h : F.guard True a = r) : a = r := F.guard_true a ▸ h

theorem guard_congr (c : Prop) (a b r : M) (h : a = b) (k : F.guard c b = r) : F.guard c a = r :=
  h ▸ k

theorem guard_guard (c d e : Prop) (a r : M) (h : (c ∧ d) = e) (k : F.guard e a = r) :
    F.guard c (F.guard d a) = r := by
  subst h k; by_cases c <;> simp [guard_eq, *]

theorem guard_unit (c : Prop) : F.guard c F.unit = F.unit := by simp [guard_eq]

theorem guard_op (c : Prop) (a b r t : M) (h : F.guard c a = r) (k : F.guard c b = t) :
    F.guard c (F.op a b) = F.op r t := by
  subst h k; by_cases c <;> simp [guard_eq, F.unit_op, *]

theorem guard_over (c : Prop) (s : List Int) (f g : Int → M) (r : M)
    (h : ∀ x, F.guard c (f x) = g x) (k : F.over Int s g = r) : F.guard c (F.over Int s f) = r := by
  rw [← k, ← funext h]; by_cases c <;> simp [guard_eq, over_unit, *]

end Fold

theorem member_eq (α : Type) (s : List α) (a : α) : Member α s a = Any α s (a = ·) := by
  simp [Member, Any]

theorem card_eq (α : Type) (s : List α) : card s = sumOver s fun _ => 1 := by
  induction s <;> simp_all [card, sumOver, Int.add_comm]

theorem map_eq (α : Type) (s : List Int) (g : Int → α) : s.map g = s.flatMap fun x => [g x] :=
  List.map_eq_flatMap

/-! ## The first element of a constructed set -/

variable (α : Type) (i : Inhabited α) (p : α → Prop)

theorem any_cons (a : α) (s : List α) : Any α (a :: s) p = (p a ∨ Any α s p) :=
  anyFold.over_cons α a s p

theorem firstOf_cons (a : α) (s : List α) :
    firstOf (a :: s) p = branch α (p a) a (firstOf s p) := by
  by_cases p a <;> simp [firstOf, branch, *]

theorem firstOf_append (s t : List α) :
    firstOf (s ++ t) p = branch α (Any α s p) (firstOf s p) (firstOf t p) := by
  induction s with
  | nil => simp [branch, Any]
  | cons a s ih =>
    by_cases h : p a <;> simp [firstOf_cons, any_cons, branch, h, ih]

theorem firstOf_branch (c : Prop) (s : List α) :
    firstOf (branch (List α) c s []) p = branch α c (firstOf s p) default :=
  apply_ite (firstOf · p) ..

theorem firstOf_flatMap (s : List Int) (g : Int → List α) :
    firstOf (s.flatMap g) p = branch α (Any Int s fun x => Any α (g x) p)
      (firstOf (g (firstOf s fun x => Any α (g x) p)) p) default := by
  induction s with
  | nil => simp [branch, Any, firstOf]
  | cons a s ih =>
    by_cases h : Any α (g a) p <;> simp [firstOf_append, firstOf_cons, any_cons, branch, h, ih]

end

end Certify.Reductions
