import Certify.Reductions.Binders

/-! # Lemma K: the axioms that a proof lists are true

*Instance* and *same* need no lemma. -/

namespace Certify.Reductions

noncomputable section
open Classical

variable (s : List Int)

theorem firstOf_spec (sorted : Sorted s) (p : Int → Prop) (x : Int) (hx : x ∈ s) (h : p x) :
    firstOf s p ∈ s ∧ p (firstOf s p) ∧ firstOf s p ≤ x := by
  induction s with
  | nil => cases hx
  | cons a s ih =>
    have ⟨lt, sorted⟩ := List.pairwise_cons.1 sorted
    rw [firstOf_cons, branch]
    rcases List.mem_cons.1 hx with rfl | hx
    · simp [h]
    · have := Int.le_of_lt (lt x hx)
      split <;> simp [*, ih sorted hx]

theorem exists_minimal (p : Int → Prop) (f : Int → Int) (x : Int) (hx : x ∈ s) (h : p x) :
    ∃ z ∈ s, p z ∧ ∀ y ∈ s, p y → ¬ f y < f z := by
  induction s generalizing x with
  | nil => cases hx
  | cons a s ih =>
    by_cases k : ∃ x ∈ s, p x
    · obtain ⟨y, hy, k⟩ := k
      obtain ⟨z, hz, pz, best⟩ := ih y hy k
      by_cases p a ∧ f a < f z
      · exact ⟨a, by grind⟩
      · exact ⟨z, by grind⟩
    · exact ⟨x, by grind⟩

theorem least_spec (sorted : Sorted s) (p : Int → Prop) (f : Int → Int) (x : Int) (hx : x ∈ s)
    (h : p x) : (least s p f ∈ s ∧ p (least s p f)) ∧
      (f (least s p f) < f x ∨ f (least s p f) = f x ∧ least s p f ≤ x) := by
  obtain ⟨z, hz, minimal⟩ := exists_minimal s p f x hx h
  have spec : ∀ x ∈ s, (p x ∧ ∀ y ∈ s, p y → ¬ f y < f x) → least s p f ∈ s ∧
      (p (least s p f) ∧ ∀ y ∈ s, p y → ¬ f y < f (least s p f)) ∧ least s p f ≤ x :=
    firstOf_spec s sorted _
  have ⟨mem, ⟨holds, best⟩, _⟩ := spec z hz minimal
  refine ⟨⟨mem, holds⟩, Classical.or_iff_not_imp_left.2 fun k => ?_⟩
  have eq : f (least s p f) = f x := by have := best x hx h; omega
  exact ⟨eq, (spec x hx ⟨h, eq ▸ best⟩).2.2⟩

theorem firstOf_eq (sorted : Sorted s) (p : Int → Prop) : firstOf s p = least s p (·) := by
  by_cases k : ∃ x ∈ s, p x
  · obtain ⟨x, hx, h⟩ := k
    have ⟨mem, holds, _⟩ := firstOf_spec s sorted p x hx h
    have ⟨⟨mem', holds'⟩, _⟩ := least_spec s sorted p (·) _ mem holds
    have := (firstOf_spec s sorted p _ mem' holds').2.2
    omega
  · simp only [least, argmin, firstOf]
    rw [List.find?_eq_none.2 (by grind), List.find?_eq_none.2 (by grind)]

/-- *Least*, first part. -/
theorem least_exists (sorted : Sorted s) (p : Int → Prop) (f : Int → Int) :
    Implies (Any Int s p) (Member Int s (least s p f) ∧ p (least s p f)) :=
  fun ⟨x, hx, h⟩ => (least_spec s sorted p f x hx h).1

/-- *Least*, second part. -/
theorem least_first (sorted : Sorted s) (p : Int → Prop) (f : Int → Int) :
    All Int s fun x => p x → f (least s p f) < f x ∨ f (least s p f) = f x ∧ least s p f ≤ x :=
  fun x hx h => (least_spec s sorted p f x hx h).2

/-- *Witness*. -/
theorem witness (sorted : Sorted s) (p q : Int → Prop) (h : ∀ x, (¬ p x) = q x) :
    All Int s p ∨ Member Int s (least s q (·)) ∧ ¬ p (least s q (·)) := by
  refine Classical.or_iff_not_imp_left.2 fun k => h _ ▸ least_exists s sorted q (·) ?_
  simpa [All, Any, ← h] using k

def Other (x : Int) : List Int → Prop
  | [] => True
  | t :: rest => ¬ x = t ∧ Other x rest

theorem other_iff (x : Int) (apart : List Int) : Other x apart ↔ x ∉ apart := by
  induction apart <;> simp [Other, *]

/-- The sum of `f` over the different elements of a list that are in `s` and not yet `seen`. -/
def sumApart (f : Int → Int) (seen : List Int) : List Int → Int
  | [] => 0
  | t :: rest => branch Int (Member Int s t ∧ Other t seen) (f t) 0 + sumApart f (seen ++ [t]) rest

theorem sumApart_eq (sorted : Sorted s) (f : Int → Int) (seen apart : List Int) :
    sumApart s f seen apart = sumOver s fun x => branch Int (x ∈ apart ∧ x ∉ seen) (f x) 0 := by
  induction apart generalizing seen with
  | nil => simpa [sumApart, branch] using (sum_constant s 0).symm
  | cons t rest ih =>
    have point := sum_point s sorted (fun x => branch Int (x = t ∧ x ∉ seen) (f x) 0) t
      fun x => by by_cases x = t <;> simp [branch, *]
    have split := sum_linear s 1 _ (fun x => branch Int (x = t ∧ x ∉ seen) (f x) 0) _
      (ih (seen ++ [t])).symm
    rw [point] at split
    refine .trans ?_ (split.symm.trans (congrArg _ (funext fun x => ?_)))
    · by_cases Member Int s t <;> simp [sumApart, branch, other_iff, *]
    · by_cases x = t <;> simp [branch, *]

theorem sum_le (f g : Int → Int) (h : ∀ x ∈ s, f x ≤ g x) : sumOver s f ≤ sumOver s g := by
  induction s with
  | nil => exact Int.le_refl _
  | cons a s ih =>
    rw [List.forall_mem_cons] at h
    exact Int.add_le_add h.1 (ih h.2)

/-- *Compare*. -/
theorem compare_sums (sorted : Sorted s) (f : Int → Int) (apart : List Int) :
    Implies (All Int s fun x => Other x apart → 0 ≤ f x) (sumApart s f [] apart ≤ sumOver s f) := by
  refine fun h => sumApart_eq s sorted f [] apart ▸ sum_le s _ _ fun x hx => ?_
  by_cases k : x ∈ apart
  · simp [branch, k]
  · simpa [branch, k] using h x hx ((other_iff ..).2 k)

/-- *Exchange*. -/
theorem exchange (t : List Int) (f : Int → Int → Int) :
    sumOver s (fun x => sumOver t (f x)) = sumOver t fun y => sumOver s (f · y) := by
  induction s with
  | nil => exact (sumFold.over_unit Int t).symm
  | cons a s ih => exact (sumFold.over_op Int t (f a) _ _ _ rfl ih.symm).symm

end

end Certify.Reductions
