/-! Sums over lists, and sorting the items of a list into buckets. -/

namespace Certify.Linear

variable {α : Type}

/-- A list that has no item more often than another has no greater sum. -/
theorem sum_le_of_count_le [BEq α] [LawfulBEq α] (f : α → Nat) {a b : List α}
    (h : ∀ x, a.count x ≤ b.count x) : (a.map f).sum ≤ (b.map f).sum := by
  induction a generalizing b with
  | nil => simp
  | cons x a ih =>
    have hx : x ∈ b := List.count_pos_iff.mp (by have := h x; grind)
    have := ih (b := b.erase x) fun y => by have := h y; grind
    simpa [((List.perm_cons_erase hx).map f).sum_nat]

/-- A sum over `w` can be taken over the different items, each as often as it occurs. -/
theorem sum_mul_count [BEq α] [LawfulBEq α] (f : α → Int) {items : List α} (w : List α)
    (h : ∀ x ∈ w, f x ≠ 0 → items.count x = 1) :
    (items.map fun x => f x * w.count x).sum = (w.map f).sum := by
  induction w with
  | nil => clear h; induction items <;> simp_all
  | cons y w ih =>
    have step : (items.map fun x => f x * (y :: w).count x).sum =
        f y * items.count y + (items.map fun x => f x * w.count x).sum := by
      clear h ih
      induction items with
      | nil => simp
      | cons z items ih =>
        simp only [List.map_cons, List.sum_cons, ih]
        by_cases h : z = y
        · simp [h, Int.mul_add]; omega
        · simp [List.count_cons_of_ne h, List.count_cons_of_ne (Ne.symm h)]; omega
    rw [step, ih fun x hx => h x (by simp [hx])]
    by_cases hy : f y = 0 <;> simp [hy, h y]

/-- For each key below `n`, the items that have it. -/
def buckets (key : α → Nat) (n : Nat) (items : List α) : Array (List α) :=
  items.foldr (fun x found => found.modify (key x) (x :: ·)) (.replicate n [])

theorem getElem?_buckets (key : α → Nat) (n k : Nat) (items : List α) :
    (buckets key n items)[k]? = if k < n then some (items.filter (key · = k)) else none := by
  induction items <;> grind [buckets]

end Certify.Linear
