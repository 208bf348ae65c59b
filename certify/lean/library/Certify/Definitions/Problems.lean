/-!
# The local problems, and dominating sets

`V` is the type of the vertices or variables. A set of vertices, a cut and a truth assignment are
each a function `V → Bool`. Loops and repeated edges, clauses or literals are allowed.
-/

namespace Certify

/-- The ends of each edge have different colours. -/
def IsColoring {V : Type} {k : Nat} (edges : List (V × V)) (color : V → Fin k) : Prop :=
  ∀ e ∈ edges, color e.1 ≠ color e.2

/-- No edge has both ends in the set. -/
def IsIndependentSet {V : Type} (edges : List (V × V)) (set : V → Bool) : Prop :=
  ∀ e ∈ edges, ¬ (set e.1 ∧ set e.2)

/-- Each edge has an end in the set. -/
def IsVertexCover {V : Type} (edges : List (V × V)) (set : V → Bool) : Prop :=
  ∀ e ∈ edges, set e.1 ∨ set e.2

/-- The vertex or one of its neighbours is in the set. -/
def Dominates {V : Type} (edges : List (V × V)) (set : V → Bool) (v : V) : Prop :=
  set v ∨ ∃ e ∈ edges, (e.1 = v ∧ set e.2) ∨ (e.2 = v ∧ set e.1)

/-- The set dominates each of these vertices. -/
def IsDominatingSet {V : Type} (vertices : List V) (edges : List (V × V)) (set : V → Bool) : Prop :=
  ∀ v ∈ vertices, Dominates edges set v

/-- The total weight of the vertices in the set. -/
def setWeight {V : Type} (weights : List (V × Rat)) (set : V → Bool) : Rat :=
  (weights.map fun (v, weight) => if set v then weight else 0).sum

/-- The total weight of the edges between the two sides. -/
def cutWeight {V : Type} (edges : List (V × V × Rat)) (side : V → Bool) : Rat :=
  (edges.map fun (u, v, weight) => if side u ≠ side v then weight else 0).sum

/-- A literal is a variable, with the truth value that makes the literal true. -/
abbrev Literal (V : Type) := V × Bool

/-- The literal `x`. -/
abbrev pos {V : Type} (x : V) : Literal V := (x, true)

/-- The literal `¬ x`. -/
abbrev neg {V : Type} (x : V) : Literal V := (x, false)

/-- How many literals of the clause are true. -/
def trueLiterals {V : Type} (clause : List (Literal V)) (truth : V → Bool) : Nat :=
  clause.countP fun (x, sign) => truth x == sign

/-- Each clause has a true literal. -/
def Satisfies {V : Type} (clauses : List (List (Literal V))) (truth : V → Bool) : Prop :=
  ∀ clause ∈ clauses, 0 < trueLiterals clause truth

/-- Each clause has exactly one true literal. -/
def ExactlyOne {V : Type} (clauses : List (List (Literal V))) (truth : V → Bool) : Prop :=
  ∀ clause ∈ clauses, trueLiterals clause truth = 1

/-- Each clause has a true literal and a false one. -/
def NotAllEqual {V : Type} (clauses : List (List (Literal V))) (truth : V → Bool) : Prop :=
  ∀ clause ∈ clauses, 0 < trueLiterals clause truth ∧ trueLiterals clause truth < clause.length

/-- The total weight of the clauses that have a true literal. -/
def satisfiedWeight {V : Type} (clauses : List (List (Literal V) × Rat)) (truth : V → Bool) : Rat :=
  (clauses.map fun (clause, weight) => if 0 < trueLiterals clause truth then weight else 0).sum

/-- The sum of the terms. Each is its weight times the product of its variables, each 0 or 1. -/
def quboEnergy {V : Type} (terms : List (List V × Rat)) (bit : V → Bool) : Rat :=
  (terms.map fun (factors, weight) => if factors.all bit then weight else 0).sum

/-- A spin is 1 if it points up, and else -1. -/
def spin (up : Bool) : Int := if up then 1 else -1

/-- The sum of the terms. Each is its weight times the product of its spins. -/
def isingEnergy {V : Type} (terms : List (List V × Rat)) (up : V → Bool) : Rat :=
  (terms.map fun (factors, weight) => weight * ((factors.map fun x => spin (up x)).prod : Int)).sum

end Certify
