import Certify.Definitions.Problems

/-!
# What the statement of a rule speaks of
-/

namespace Certify

/-- The `m` clauses of a formula, in which `φ j i` is the literal `i` of the clause `j`. -/
def clausesOf {n m w : Nat} (φ : Fin m → Fin w → Literal (Fin n)) :
    List (List (Literal (Fin n))) :=
  (List.finRange m).map fun j => (List.finRange w).map (φ j)

/-- The `m` edges of a graph, in which `G j` has the ends of the edge `j`. -/
def edgesOf {n m : Nat} (G : Fin m → Fin n × Fin n) : List (Fin n × Fin n) :=
  (List.finRange m).map G

/-- The number of vertices in a set. -/
def setSize {n : Nat} (set : Fin n → Bool) : Nat := (List.finRange n).countP set

/-- The number of edges between the two sides. -/
def cutSize {V : Type} (edges : List (V × V)) (side : V → Bool) : Nat :=
  edges.countP fun e => side e.1 != side e.2

/-- The number of clauses that have a true literal. -/
def satisfiedClauses {V : Type} (clauses : List (List (Literal V))) (truth : V → Bool) : Nat :=
  clauses.countP fun clause => 0 < trueLiterals clause truth

/-- The opposite of a literal. -/
def negated {V : Type} (literal : Literal V) : Literal V := (literal.1, !literal.2)

/-- The union of one part, `n` parts of a second kind, and `m` of a third. -/
def union {α : Type} {n m : Nat} (a : List α) (b : Fin n → List α) (c : Fin m → List α) : List α :=
  a ++ (List.finRange n).flatMap b ++ (List.finRange m).flatMap c

/-- Exactly `k` things have the property `P`. -/
def Exactly {α : Type} (k : Nat) (P : α → Prop) : Prop :=
  ∃ all : List α, all.length = k ∧ all.Nodup ∧ ∀ x, x ∈ all ↔ P x

end Certify
