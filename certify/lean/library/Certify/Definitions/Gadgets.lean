/-!
# What a claim says of the solutions of a gadget
-/

namespace Certify

/-- `v` is the greatest value of `f` on those `x` for which `P` holds. -/
def IsMaximum {X : Type} (P : X → Prop) (f : X → Rat) (v : Rat) : Prop :=
  (∃ x, P x ∧ f x = v) ∧ ∀ x, P x → f x ≤ v

/-- `v` is the least value of `f` on those `x` for which `P` holds. -/
def IsMinimum {X : Type} (P : X → Prop) (f : X → Rat) (v : Rat) : Prop :=
  (∃ x, P x ∧ f x = v) ∧ ∀ x, P x → v ≤ f x

/-- `v` is the sum of `f` over those `x` for which `P` holds. -/
def IsSum {X : Type} (P : X → Prop) (f : X → Rat) (v : Rat) : Prop :=
  ∃ all : List X, all.Nodup ∧ (∀ x, x ∈ all ↔ P x) ∧ (all.map f).sum = v

/-- `P` holds for exactly `n` different `x`. -/
def HasCount {X : Type} (P : X → Prop) (n : Rat) : Prop :=
  ∃ all : List X, all.Nodup ∧ (∀ x, x ∈ all ↔ P x) ∧ all.length = n

/-- The two states have the same length, and each port is at most as high in the first. -/
def PortwiseLE (s t : List Int) : Prop :=
  s.length = t.length ∧ ∀ pair ∈ s.zip t, pair.1 ≤ pair.2

/-- The value of a port in a dominating set: 2 if it is in the set, 1 if a neighbour is, else 0. -/
def domination {V : Type} [DecidableEq V] (edges : List (V × V)) (set : V → Bool) (v : V) : Int :=
  if set v then 2 else if ∃ e ∈ edges, (e.1 = v ∧ set e.2) ∨ (e.2 = v ∧ set e.1) then 1 else 0

/-- For each `(variable, value, sign, weight)`, its weight if it holds, and else `neutral`. It
says that the variable has the value; or, if its sign is `false`, that it has another. -/
def literalWeights {V D W : Type} [DecidableEq D] (neutral : W) (literals : List (V × D × Bool × W))
    (x : V → D) : List W :=
  literals.map fun (v, a, sign, weight) => if decide (x v = a) = sign then weight else neutral

end Certify
