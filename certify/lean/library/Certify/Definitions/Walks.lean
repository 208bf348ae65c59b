/-! Mixed and windy multigraphs with required links, their walks, and the cost of a walk.

A graph is the list of its links, which are numbered from 0. -/

namespace Certify.Walks

/-- A link `(u, v, cost, back, required)` leads from `u` to `v` at `cost`. If `back` is `some c`, it
is an edge, and also leads from `v` to `u` at the cost `c`. If `back` is `none`, it is an arc. -/
abbrev Link (V : Type) := V × V × Nat × Option Nat × Bool

/-- A required link that leads from `u` to `v` only. -/
def arc {V : Type} (u v : V) (cost : Nat) : Link V := (u, v, cost, none, true)

/-- A required link that costs the same both ways. -/
def edge {V : Type} (u v : V) (cost : Nat) : Link V := (u, v, cost, some cost, true)

/-- A required link that costs `cost` from `u` to `v`, and `back` from `v` to `u`. -/
def windyEdge {V : Type} (u v : V) (cost back : Nat) : Link V := (u, v, cost, some back, true)

/-- The same link, which a walk may pass but need not. -/
def notRequired {V : Type} : Link V → Link V
  | (u, v, cost, back, _) => (u, v, cost, back, false)

/-- A step `(i, u, v, c)` goes over link number `i`, from `u` to `v`, at the cost `c`. -/
abbrev Step (V : Type) := Nat × V × V × Nat

/-- The graph allows the step: forwards over a link, or backwards over an edge. -/
def IsStep {V : Type} (G : List (Link V)) : Step V → Prop
  | (i, u, v, c) =>
    (∃ back required, G[i]? = some (u, v, c, back, required)) ∨
    (∃ cost required, G[i]? = some (v, u, cost, some c, required))

/-- The steps lead from `s` to `t`: each begins where the one before it ends. -/
def IsWalk {V : Type} (G : List (Link V)) (s t : V) (walk : List (Step V)) : Prop :=
  (∀ step ∈ walk, IsStep G step) ∧
  s :: walk.map (fun (_, _, v, _) => v) = walk.map (fun (_, u, _, _) => u) ++ [t]

/-- The walk ends where it begins. -/
def IsClosedWalk {V : Type} (G : List (Link V)) (walk : List (Step V)) : Prop :=
  ∃ s, IsWalk G s s walk

/-- The walk goes over each required link at least once, in either direction. -/
def Covers {V : Type} (G : List (Link V)) (walk : List (Step V)) : Prop :=
  ∀ i u v cost back, G[i]? = some (u, v, cost, back, true) → i ∈ walk.map (fun (j, _, _, _) => j)

/-- The cost of a walk is the sum of the costs of its steps. -/
def costOf {V : Type} (walk : List (Step V)) : Nat :=
  (walk.map fun (_, _, _, c) => c).sum

end Certify.Walks
