/-! Sums of integers over a list. -/

namespace Certify.Sums

variable {α β : Type} {l l' : List α} {f g : α → Int}

/-- The sum of `f` over the list. -/
def total (l : List α) (f : α → Int) : Int := (l.map f).sum

@[simp] theorem total_nil : total [] f = 0 := rfl

@[simp] theorem total_cons {a : α} : total (a :: l) f = f a + total l f := rfl

@[simp] theorem total_append : total (l ++ l') f = total l f + total l' f := by
  simp [total]

@[simp] theorem total_map {l : List β} {h : β → α} :
    total (l.map h) f = total l fun b => f (h b) := by
  simp [total, Function.comp_def]

@[simp] theorem total_replicate {n : Nat} {a : α} : total (List.replicate n a) f = n * f a := by
  simp [total]

theorem total_const {c : Int} : total l (fun _ => c) = l.length * c := by
  induction l <;> simp <;> grind

theorem total_add : total l (fun a => f a + g a) = total l f + total l g := by
  induction l <;> simp <;> omega

theorem total_sub : total l (fun a => f a - g a) = total l f - total l g := by
  induction l <;> simp <;> omega

theorem total_mul {c : Int} : total l (fun a => c * f a) = c * total l f := by
  induction l <;> simp [Int.mul_add, *]

theorem total_congr (h : ∀ a ∈ l, f a = g a) : total l f = total l g :=
  congrArg List.sum (List.map_congr_left h)

theorem total_eq_zero (h : ∀ a ∈ l, f a = 0) : total l f = 0 := by
  simp [total_congr h, total_const]

theorem total_le (h : ∀ a ∈ l, f a ≤ g a) : total l f ≤ total l g := by
  induction l <;> simp <;> grind

/-- If no term falls and the sum does not rise, no term rises. -/
theorem le_of_total_le (h : ∀ a ∈ l, f a ≤ g a) (hle : total l g ≤ total l f) :
    ∀ a ∈ l, g a ≤ f a := by
  induction l with
  | nil => simp
  | cons b l ih =>
    have := total_le (l := l) (f := f) (g := g) (by grind)
    simp only [total_cons] at hle
    grind

theorem total_perm (h : l.Perm l') : total l f = total l' f := by
  induction h <;> (try simp only [total_cons]) <;> omega

theorem total_filter {p : α → Bool} :
    total (l.filter p) f = total l fun a => if p a then f a else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih => by_cases h : p a <;> simp [h, ih]

theorem countP_eq_total {p : α → Bool} : l.countP p = total l fun a => if p a then 1 else 0 := by
  simp [← total_filter, total_const, List.countP_eq_length_filter]

theorem total_flatMap {l : List β} {h : β → List α} :
    total (l.flatMap h) f = total l fun b => total (h b) f := by
  induction l <;> simp [*]

end Certify.Sums
