import Certify.Linear.Forms

/-! The test that a combination is negative at all points within the upper bounds.

Large proofs spend their time here. The positive and the negative terms are added up apart, in
arrays of natural numbers, since those fit a machine word up to 2^63, and integers up to 2^31.
The kernel has no real arrays, so for a small system the terms are added up in a tree. -/

namespace Certify.Linear

/-- No variable is above its bound. Those without a bound are 0. -/
def IsWithin (upper : Array Nat) (x : Point) : Prop := ∀ j, x j ≤ upper.getD j 0

/-- The sum of `f j` over all `j < n`. -/
def sumBelow (f : Nat → Nat) (n : Nat) : Nat := ((List.range n).map f).sum

theorem sumBelow_succ (f : Nat → Nat) (n : Nat) : sumBelow f (n + 1) = sumBelow f n + f n := by
  simp [sumBelow, List.range_succ]

/-- The value of an array of coefficients at a point. -/
def dot (a : Array Nat) (x : Point) : Nat := sumBelow (fun j => a.getD j 0 * x j) a.size

theorem dot_modify (a : Array Nat) (x : Point) (j k : Nat) (h : a.size ≤ j → x j = 0) :
    dot (a.modify j (· + k)) x = dot a x + k * x j := by
  have : ∀ n ≤ a.size, sumBelow (fun i => (a.modify j (· + k)).getD i 0 * x i) n =
      sumBelow (fun i => a.getD i 0 * x i) n + if j < n then k * x j else 0 := by
    intro n
    induction n with
    | zero => simp [sumBelow]
    | succ n ih =>
      intro (lt : n < a.size)
      rw [sumBelow_succ, sumBelow_succ, ih (by omega)]
      by_cases same : j = n
      · simp [same, lt, Array.getElem_modify, Nat.add_mul, Nat.add_assoc]
      · have : j < n + 1 ↔ j < n := by omega
        simp [same, this, Array.getElem?_modify]; omega
  rw [dot, Array.size_modify, this _ (Nat.le_refl _), dot]
  split
  · rfl
  · simp [h (by omega)]

/-- The coefficients of the positive and of the negative terms. -/
abbrev Sides := Array Nat × Array Nat

/-- Add `k` times the terms. -/
def addTerms (k : Nat) (plus minus : Array Nat) : Terms → Sides
  | [] => (plus, minus)
  | (j, c) :: rest =>
    if c < 0 then addTerms k plus (minus.modify j (· + k * c.natAbs)) rest
    else addTerms k (plus.modify j (· + k * c.natAbs)) minus rest

/-- Add the terms of a combination. -/
def addParts (sides : Sides) : Combination → Sides
  | [] => sides
  | (f, k) :: rest =>
    if k < 0 then addParts (addTerms k.natAbs sides.2 sides.1 f.terms).swap rest
    else addParts (addTerms k.natAbs sides.1 sides.2 f.terms) rest

/-- The sides have `n` coefficients each, and their difference at `x` is `value`. -/
def Sides.Make (sides : Sides) (n : Nat) (x : Point) (value : Int) : Prop :=
  sides.1.size = n ∧ sides.2.size = n ∧ (dot sides.1 x : Int) - dot sides.2 x = value

variable {n : Nat} {x : Point} {value : Int}

theorem make_addTerms (hx : ∀ j, n ≤ j → x j = 0) (k : Nat) (terms : Terms)
    {plus minus : Array Nat} (h : Sides.Make (plus, minus) n x value) :
    (addTerms k plus minus terms).Make n x (value + k * terms.value x) := by
  induction terms generalizing plus minus value with
  | nil => simpa [addTerms, Terms.value]
  | cons term rest ih =>
    obtain ⟨j, c⟩ := term
    obtain ⟨h₁, h₂, h₃⟩ := h
    rw [addTerms, Terms.value, Int.mul_add, ← Int.add_assoc]
    split <;> refine ih ⟨by simpa, by simpa, ?_⟩
    · have : (c.natAbs : Int) = -c := by omega
      rw [dot_modify _ _ _ _ (h₂ ▸ hx j)]; grind
    · have : (c.natAbs : Int) = c := by omega
      rw [dot_modify _ _ _ _ (h₁ ▸ hx j)]; grind

theorem make_addParts (hx : ∀ j, n ≤ j → x j = 0) (parts : Combination) {sides : Sides}
    (h : sides.Make n x value) :
    (addParts sides parts).Make n x
      (value + parts.value x - (parts.map fun part => part.2 * part.1.constant).sum) := by
  induction parts generalizing sides value with
  | nil => simpa [addParts]
  | cons part rest ih =>
    obtain ⟨f, k⟩ := part
    have next (sides : Sides) (h : sides.Make n x (value + k * f.terms.value x)) := ih h
    rw [addParts, Combination.value_cons, Form.value]
    split
    · have : (k.natAbs : Int) = -k := by omega
      have := make_addTerms (value := -value) hx k.natAbs f.terms (plus := sides.2)
        (minus := sides.1) ⟨h.2.1, h.1, by have := h.2.2; dsimp only; omega⟩
      have := next (addTerms k.natAbs sides.2 sides.1 f.terms).swap
        ⟨this.2.1, this.1, by have := this.2.2; grind⟩
      exact ⟨this.1, this.2.1, by have := this.2.2; grind⟩
    · have hk : (k.natAbs : Int) = k := by omega
      have := next _ (hk ▸ make_addTerms hx k.natAbs f.terms h)
      exact ⟨this.1, this.2.1, by have := this.2.2; grind⟩

/-- The greatest value of a combination within the bounds, by arrays. -/
def Combination.most (upper : Array Nat) (parts : Combination) : Int :=
  let sides := addParts (.replicate upper.size 0, .replicate upper.size 0) parts
  sumBelow (fun j => (sides.1.getD j 0 - sides.2.getD j 0) * upper.getD j 0) upper.size +
    (parts.map fun part => part.2 * part.1.constant).sum

theorem Combination.value_le_most {upper : Array Nat} (parts : Combination)
    (hx : IsWithin upper x) : parts.value x ≤ parts.most upper := by
  have ⟨h₁, h₂, h₃⟩ := make_addParts (n := upper.size) (x := x) (value := 0)
    (fun j _ => by have := hx j; grind) parts
    (sides := (.replicate upper.size 0, .replicate upper.size 0)) (by simp [Sides.Make])
  have bounded (a b : Nat → Nat) (n : Nat) : sumBelow (fun j => a j * x j) n ≤
      sumBelow (fun j => b j * x j) n + sumBelow (fun j => (a j - b j) * upper.getD j 0) n := by
    induction n with
    | zero => simp [sumBelow]
    | succ n ih =>
      have := Nat.mul_le_mul_left (a n - b n) (hx n)
      have := Nat.sub_mul (a n) (b n) (x n)
      simp only [sumBelow_succ]; omega
  simp only [most]
  generalize addParts _ parts = sides at *
  have := bounded (sides.1.getD · 0) (sides.2.getD · 0) upper.size
  simp only [dot, h₁, h₂] at h₃
  omega

/-- A bound on the value of a form within the bounds. -/
def Form.most (upper : Array Nat) (f : Form) : Int :=
  (f.terms.map fun (j, c) => if c ≤ 0 then 0 else c * upper.getD j 0).sum + f.constant

theorem Form.value_le_most {upper : Array Nat} (f : Form) (hx : IsWithin upper x) :
    f.value x ≤ f.most upper := by
  refine Int.add_le_add_right ?_ _
  induction f.terms with
  | nil => simp [Terms.value]
  | cons term rest ih =>
    refine Int.add_le_add ?_ ih
    dsimp only
    split
    · exact Int.mul_nonpos_of_nonpos_of_nonneg ‹_› (Int.natCast_nonneg _)
    · exact Int.mul_le_mul_of_nonneg_left (Int.ofNat_le.mpr (hx _)) (by omega)

/-- Even with each variable at its more favourable bound, the combination is negative. -/
def isContradiction (upper : Array Nat) (parts : Combination) : Bool :=
  if upper.size < 300 then parts.total.most upper < 0 else parts.most upper < 0

theorem value_neg_of_isContradiction {upper : Array Nat} {parts : Combination}
    (h : isContradiction upper parts) (hx : IsWithin upper x) : parts.value x < 0 := by
  have := parts.value_le_most hx
  have := Combination.value_total x parts 0 ▸ parts.total.value_le_most hx
  unfold isContradiction at h
  split at h <;> have := of_decide_eq_true h <;> omega

end Certify.Linear
