/-!
# Problems whose solutions choose or colour edges

An edge or an arc is known by its position in the list, so that parallel ones differ.
-/

namespace Certify

/-- The arcs that leave the vertex, by their positions in the list. -/
def leaving {V : Type} [DecidableEq V] (arcs : List (V × V)) (v : V) : List (Fin arcs.length) :=
  (List.finRange arcs.length).filter fun e => arcs[e].1 = v

/-- The arcs that enter the vertex. -/
def entering {V : Type} [DecidableEq V] (arcs : List (V × V)) (v : V) : List (Fin arcs.length) :=
  (List.finRange arcs.length).filter fun e => arcs[e].2 = v

/-- The edges at the vertex, in either direction. A loop is listed twice. -/
def edgesAt {V : Type} [DecidableEq V] (edges : List (V × V)) (v : V) : List (Fin edges.length) :=
  leaving edges v ++ entering edges v

/-- At none of the vertices does a colour occur twice. -/
def IsEdgeColoring {V : Type} [DecidableEq V] {k : Nat} (vertices : List V) (edges : List (V × V))
    (color : Fin edges.length → Fin k) : Prop :=
  ∀ v ∈ vertices, ∀ c : Fin k, (edgesAt edges v).countP (fun e => color e = c) ≤ 1

/-- Of the arcs that are taken, exactly one leaves and one enters each inner vertex. -/
def IsCycleCover {V : Type} [DecidableEq V] (inner : List V) (arcs : List (V × V))
    (taken : Fin arcs.length → Bool) : Prop :=
  ∀ v ∈ inner, (leaving arcs v).countP taken = 1 ∧ (entering arcs v).countP taken = 1

/-- The product of the weights of the arcs that are taken. -/
def coverWeight {V : Type} {m : Nat} (arcs : List (V × V × Rat)) (taken : Fin m → Bool) : Rat :=
  (((List.finRange m).zip arcs).map fun (e, _, _, weight) => if taken e then weight else 1).prod

/-- The vertices are equal, or a path of used edges leads from one to the other. -/
def Joined {V : Type} (edges : List (V × V)) (used : Fin edges.length → Bool) : V → V → Prop :=
  Relation.TransGen fun u v => u = v ∨ ∃ e, used e ∧ (edges[e] = (u, v) ∨ edges[e] = (v, u))

/-- The used edges are disjoint paths from port to port that pass through all inner vertices: each
of these is in two of them, and is joined to a port. -/
def IsPathCover {V : Type} [DecidableEq V] (ports inner : List V) (edges : List (V × V))
    (used : Fin edges.length → Bool) : Prop :=
  (∀ v ∈ inner, (edgesAt edges v).countP used = 2) ∧ ∀ v ∈ inner, ∃ p ∈ ports, Joined edges used p v

open Classical in
/-- The port at the other end of the path that starts at `p`, if there is such a path. -/
noncomputable def partner {V : Type} (ports : List V) (edges : List (V × V))
    (used : Fin edges.length → Bool) (p : V) : Option V :=
  ports.find? fun q => q ≠ p ∧ Joined edges used p q

end Certify
