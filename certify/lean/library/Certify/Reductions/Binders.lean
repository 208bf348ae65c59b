import Certify.Reductions.Folds
import Certify.Reductions.Order

/-! # The rules by which the prover simplifies a quantifier or a sum -/

namespace Certify.Reductions

noncomputable section
open Classical

variable (s : List Int)

theorem any_eq (p : Int → Prop) : Any Int s p = ¬ All Int s (¬ p ·) := by simp [Any, All]

/-- What does not depend on the variable moves out. -/
theorem all_outer (p q : Int → Prop) (c : Prop) (h : ∀ x, p x ↔ Implies c (q x)) :
    All Int s p = Implies c (All Int s q) := by
  by_cases c <;> simp [All, Implies, *]

/-- Only one element matters. -/
theorem all_point (p : Int → Prop) (t : Int) (h : ∀ x, x = t ∨ p x) :
    All Int s p = Implies (Member Int s t) (p t) :=
  propext ⟨(· t), fun k x hx => (h x).elim (fun eq => eq ▸ k (eq ▸ hx)) id⟩

theorem sum_nil (f : Int → Int) : sumOver [] f = 0 := rfl

theorem sum_cons (a : Int) (f : Int → Int) : sumOver (a :: s) f = f a + sumOver s f := rfl

theorem sum_outer (f g : Int → Int) (c : Prop) (h : ∀ x, f x = branch Int c (g x) 0) :
    sumOver s f = branch Int c (sumOver s g) 0 :=
  (sumFold.guard_over Int c s g f _ (fun x => (h x).symm) rfl).symm

theorem sum_point (sorted : Sorted s) (f : Int → Int) (t : Int) (h : ∀ x, x = t ∨ f x = 0) :
    sumOver s f = branch Int (Member Int s t) (f t) 0 := by
  have nodup := sorted.nodup
  clear sorted
  induction s with
  | nil => simp [sum_nil, branch, Member]
  | cons a s ih =>
    rw [List.nodup_cons] at nodup
    rw [sum_cons, ih nodup.2]
    by_cases eq : t = a
    · simp [branch, Member, eq, nodup.1]
    · by_cases k : t ∈ s <;> simp [branch, Member, eq, k, (h a).resolve_left (Ne.symm eq)]

theorem sum_mul (f : Int → Int) (k : Int) : sumOver s f * k = sumOver s (f · * k) := by
  induction s <;> simp [sum_nil, sum_cons, Int.add_mul, *]

theorem sum_constant (k : Int) : sumOver s (fun _ => k) = k * sumOver s fun _ => 1 := by
  simp [Int.mul_comm k, sum_mul]

theorem sum_linear (k r : Int) (f g : Int → Int) (h : sumOver s g = r) :
    sumOver s (fun x => k * f x + g x) = k * sumOver s f + r :=
  sumFold.over_op Int s _ g _ r (by simp only [Int.mul_comm k]; exact (sum_mul s f k).symm) h

theorem size_interval (a b : Int) :
    sumOver (interval a b) (fun _ => 1) = branch Int (a < b) (b - a) 0 := by
  simp only [← card_eq, card, interval, List.length_map, List.length_range, branch]
  split <;> omega

/-- Of the elements with the property `p`, the first with the least measure. -/
def least (p : Int → Prop) (measure : Int → Int) : Int := argmin s p measure

theorem least_congr (p q : Int → Prop) (f g : Int → Int) (h : ∀ x, p x = q x) (k : ∀ x, f x = g x) :
    least s p f = least s q g := by rw [funext h, funext k]

theorem argmax_eq (p : Int → Prop) (f : Int → Int) : argmax s p f = least s p (-1 * f ·) := by
  simp [argmax, least, argmin]

end

end Certify.Reductions
