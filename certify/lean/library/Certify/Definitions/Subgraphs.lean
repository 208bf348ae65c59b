/-! Properly balanced subgraphs of a directed multigraph with weights.

A graph is the list of its arcs, which are numbered from 0. A subgraph is given by
`taken : Nat → Bool`, which says of each number whether that arc is in it. -/

namespace Certify.Subgraphs

/-- An arc `(u, v, w)` leads from `u` to `v`, and has the weight `w`. -/
abbrev Arc (V : Type) := V × V × Int

/-- The arcs whose numbers are taken. Arcs are numbered from 0. -/
def subgraph {V : Type} (arcs : List (Arc V)) (taken : Nat → Bool) : List (Arc V) :=
  (arcs.zipIdx.filter fun (_, i) => taken i).map fun (a, _) => a

/-- As many of the arcs leave each vertex as enter it. -/
def IsBalanced {V : Type} [DecidableEq V] (arcs : List (Arc V)) : Prop :=
  ∀ x : V, arcs.countP (fun (u, _, _) => u = x) = arcs.countP (fun (_, v, _) => v = x)

/-- The subgraph is balanced, has both arcs of each double arc or neither, and has at most one arc
of each forbidden pair. -/
def IsProperlyBalanced {V : Type} [DecidableEq V] (arcs : List (Arc V))
    (doubleArcs forbiddenPairs : List (Nat × Nat)) (taken : Nat → Bool) : Prop :=
  IsBalanced (subgraph arcs taken) ∧
  (∀ a b, (a, b) ∈ doubleArcs → taken a = taken b) ∧
  (∀ a b, (a, b) ∈ forbiddenPairs → ¬ (taken a ∧ taken b))

/-- The sum of the weights of the arcs. -/
def weightOf {V : Type} (arcs : List (Arc V)) : Int :=
  (arcs.map fun (_, _, w) => w).sum

end Certify.Subgraphs
