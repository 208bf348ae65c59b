import Certify.Definitions.Subgraphs

/-! The states of gadgets for MCPP and for Properly Balanced Subgraph. -/

namespace Certify.ArcGadgets
open Subgraphs

/-- A link `(u, v, cost, costBack)` leads from `u` to `v` at `cost`. If `costBack` is `some c`, it
is an edge, and also leads from `v` to `u` at the cost `c`. -/
abbrev Link (V : Type) := V × V × Int × Option Int

/-- A link that leads from `u` to `v` only. -/
def arc {V : Type} (u v : V) (cost : Int) : Link V := (u, v, cost, none)

/-- A link that leads from `u` to `v` at `cost`, and back at `costBack`. -/
def edge {V : Type} (u v : V) (cost costBack : Int) : Link V := (u, v, cost, some costBack)

/-- Departures from `x` less arrivals, if link number `i` is passed `forth i` times forwards and
`back i` times backwards. -/
def imbalanceAt {V : Type} [DecidableEq V] (G : List (Link V)) (forth back : Nat → Nat) (x : V) :=
  List.sum <| G.zipIdx.map fun ((u, v, _), i) =>
    let net : Int := forth i - back i
    (if u = x then net else 0) - (if v = x then net else 0)

/-- Some cover has these imbalances at the terminals, and this cost. A cover passes every link, no
arc backwards, and balances every vertex that is no terminal. It need not be connected. -/
def HasCover {V : Type} [DecidableEq V] (G : List (Link V)) (terminals : List V)
    (imbalance : List Int) (cost : Int) : Prop :=
  ∃ forth back : Nat → Nat,
    (∀ u v c c' i, G[i]? = some (u, v, c, c') → 1 ≤ forth i + back i ∧ (c' = none → back i = 0)) ∧
    (∀ x, x ∉ terminals → imbalanceAt G forth back x = 0) ∧
    terminals.map (imbalanceAt G forth back) = imbalance ∧
    (G.zipIdx.map fun ((_, _, c, c'), i) => c * forth i + c'.getD 0 * back i).sum = cost

/-- Some properly balanced subgraph has this weight, and takes the port arcs at which `state` has 1,
and not those at which it has 0. -/
def HasSubgraph {V : Type} [DecidableEq V] (arcs : List (Arc V))
    (doubleArcs forbiddenPairs : List (Nat × Nat)) (ports : List Nat)
    (state : List Int) (weight : Int) : Prop :=
  ∃ taken, IsProperlyBalanced arcs doubleArcs forbiddenPairs taken ∧
    ports.map (fun i => if taken i then 1 else 0) = state ∧ weightOf (subgraph arcs taken) = weight

/-- `least` is possible, and nothing smaller is. -/
def IsLeast (possible : Int → Prop) (least : Int) : Prop :=
  possible least ∧ ∀ other, possible other → least ≤ other

end Certify.ArcGadgets
