import Certify.Rules.Image

/-!
# What each part may cost

The allowances of all copies add up to the threshold, plus the scale times the cost in the source.
-/

namespace Certify.Rules

/-- What a copy of each part adds to the threshold, and what a unit of the source is worth. -/
structure Shares where
  shared : Rat
  var : Rat
  constraint : Rat
  scale : Rat

namespace Shares

variable {B : Type} [Values B] {n m : Nat} (T : Shares) (S : Source B)

/-- The bound for the image that answers to the bound `k` for the instance. -/
def total (n m : Nat) (k : Rat) : Rat := T.shared + T.var * n + T.constraint * m + T.scale * k

/-- What the part of a variable with this value may cost. -/
def forVariable (b : B) : Rat := T.var + T.scale * S.variableCost b

/-- What the part of a constraint that sees these values may cost. -/
def forConstraint (values : List B) : Rat := T.constraint + T.scale * S.constraintCost values

/-- What a copy may cost under the assignment `a`. -/
def allowance (uses : Instance n m) (a : Fin n → B) : Owner n m → Rat
  | .shared => T.shared
  | .var i => T.forVariable S (a i)
  | .constraint j => T.forConstraint S (seen a (uses j))

theorem sum_allowance (uses : Instance n m) (a : Fin n → B) :
    sumOver (Rule.owners n m) (T.allowance S uses a) = T.total n m (S.cost uses a) := by
  simp only [Rule.owners, sumOver_append, sumOver_cons, sumOver_map, allowance, forVariable,
    forConstraint, sumOver_affine, List.length_finRange, total, Source.cost]
  grind

theorem total_le_total {T : Shares} (h : 0 < T.scale) {k l : Rat} :
    T.total n m k ≤ T.total n m l ↔ k ≤ l := by
  have : T.scale * k ≤ T.scale * l ↔ k ≤ l :=
    ⟨(Rat.le_of_mul_le_mul_left · h), (Rat.mul_le_mul_of_nonneg_left · (Rat.le_of_lt h))⟩
  simp only [total]; grind

end Shares

end Certify.Rules
