/-!
# Finite sums of rational numbers
-/

namespace Certify.Rules

variable {α β : Type}

/-- The sum of `f` over a list. -/
def sumOver (l : List α) (f : α → Rat) : Rat := (l.map f).sum

@[simp] theorem sumOver_nil (f : α → Rat) : sumOver [] f = 0 := rfl

@[simp] theorem sumOver_cons (a : α) (l : List α) (f : α → Rat) :
    sumOver (a :: l) f = f a + sumOver l f := rfl

theorem sumOver_append (l k : List α) (f : α → Rat) :
    sumOver (l ++ k) f = sumOver l f + sumOver k f := by
  induction l <;> simp <;> grind

theorem sumOver_map (l : List α) (g : α → β) (f : β → Rat) :
    sumOver (l.map g) f = sumOver l fun a => f (g a) := by
  simp [sumOver, Function.comp_def]

theorem sumOver_flatMap (l : List α) (g : α → List β) (f : β → Rat) :
    sumOver (l.flatMap g) f = sumOver l fun a => sumOver (g a) f := by
  induction l <;> simp_all [sumOver_append]

theorem sumOver_affine (l : List α) (f : α → Rat) (a b : Rat) :
    sumOver l (fun x => a + b * f x) = a * l.length + b * sumOver l f := by
  induction l <;> simp <;> grind

theorem sumOver_add (l : List α) (f g : α → Rat) :
    sumOver l (fun x => f x + g x) = sumOver l f + sumOver l g := by
  induction l <;> simp <;> grind

@[simp] theorem sumOver_zero (l : List α) : sumOver l (fun _ => 0) = 0 := by
  induction l <;> simp <;> grind

theorem sumOver_le {l : List α} {f g : α → Rat} (h : ∀ a ∈ l, f a ≤ g a) :
    sumOver l f ≤ sumOver l g := by
  induction l <;> simp at h ⊢ <;> grind

/-- A gain at one place carries over to the sum. -/
theorem sumOver_add_le {l : List α} {f g : α → Rat} (h : ∀ a ∈ l, f a ≤ g a) {b : α} (hb : b ∈ l) :
    sumOver l f + (g b - f b) ≤ sumOver l g := by
  induction l with
  | nil => cases hb
  | cons a l ih =>
    have := sumOver_le fun a ha => h a (List.mem_cons_of_mem _ ha)
    simp at h hb ⊢; grind

theorem sumOver_ite (l : List α) (p : α → Bool) (w : Rat) :
    sumOver l (fun a => if p a then w else 0) = w * l.countP p := by
  induction l with
  | nil => simp
  | cons a l ih => cases h : p a <;> simp [h, ih] <;> grind

end Certify.Rules
