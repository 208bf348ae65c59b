import Certify.Definitions.Replacement
import Certify.Definitions.Subgraphs
import Certify.Definitions.Walks

/-! The reduction from Properly Balanced Subgraph to the Mixed Chinese Postman Problem, in Theorem 3
of Gutin, Jones and Wahlström. -/

namespace Certify.PbsToMcpp
open Replacement Subgraphs Walks

/-- One arc has the weight -1, and all others 0. The double arcs are disjoint pairs of parallel arcs
of weight 0. -/
def HasForm {V : Type} (D : List (Arc V)) (doubleArcs : List (Nat × Nat)) : Prop :=
  (∀ u v w, (u, v, w) ∈ D → w = 0 ∨ w = -1) ∧ weightOf D = -1 ∧
  (doubleArcs.map Prod.fst ++ doubleArcs.map Prod.snd).Nodup ∧
  ∀ a b, (a, b) ∈ doubleArcs → ∃ u v, D[a]? = some (u, v, 0) ∧ D[b]? = some (u, v, 0)

/-- For each `(x, y)` of the list in turn, the vertex `x` is identified with `y`. -/
def identified {V : Type} [DecidableEq V] (D : List (Arc V)) (pairs : List (V × V)) :=
  pairs.foldl (init := D) fun D (x, y) =>
    D.map fun (u, v, w) => (if u = x then y else u, if v = x then y else v, w)

/-- Each identification joins two components, until only one is left. -/
def Connects {V : Type} [DecidableEq V] (D : List (Arc V)) (pairs : List (V × V)) : Prop :=
  (∀ i x y, pairs[i]? = some (x, y) → ¬ AreLinked (identified D (pairs.take i)) x y) ∧
  IsConnected (identified D pairs)

/-- The gadget for a single arc of weight 0. -/
def zeroGadget (M : Nat) : List (Link Nat) :=
  let u := 0; let v := 1; let z := 2
  [arc z u 1, arc z v 1, arc u z M, arc u z M, arc v z M]

/-- The gadget for the arc of weight -1. -/
def negativeGadget (M : Nat) : List (Link Nat) :=
  let u := 0; let v := 1; let z := 2; let w := 3
  [arc z u 1, arc z w 1, arc v w 1, arc u z M, arc u z M, arc w z M, arc w v M, arc w v M]

/-- The gadget for a double arc. -/
def doubleGadget (M : Nat) : List (Link Nat) :=
  let u := 0; let v := 1
  [arc u v M, edge u v M]

/-- Each single arc, and each double arc, is replaced with its gadget. -/
def image {V : Type} (D : List (Arc V)) (doubleArcs : List (Nat × Nat)) (M : Nat) :=
  replaced <| (D.zipIdx.filter fun (_, i) => i ∉ doubleArcs.map Prod.snd).map fun ((u, v, w), i) =>
    (u, v, if i ∈ doubleArcs.map Prod.fst then doubleGadget M
      else if w = 0 then zeroGadget M else negativeGadget M)

/-- Each arc or edge of cost `c` becomes a path of `c` arcs or edges of cost 1. As a gadget, that
path has the vertices `0, c, c - 1, …, 1`. -/
def subdivided {V : Type} (G : List (Link V)) :=
  replaced <| G.map fun (u, v, c, back, _) => (u, v, (List.range c).map fun k =>
    (if back.isSome then edge else arc) (if k + 1 = c then 0 else k + 2) (k + 1) 1)

/-- A tour is a closed walk that goes over every arc and edge. -/
def HasTourOfCost {V : Type} (G : List (Link V)) (cost : Nat) : Prop :=
  ∃ walk, IsClosedWalk G walk ∧ Covers G walk ∧ costOf walk = cost

/-- Some tour costs `W`, and none less than `W - 1`. One costs less than `W` exactly if `yes`. -/
def Decides {V : Type} (G : List (Link V)) (W : Nat) (yes : Prop) : Prop :=
  HasTourOfCost G W ∧ (∀ cost, HasTourOfCost G cost → W ≤ cost + 1) ∧
  ((∃ cost < W, HasTourOfCost G cost) ↔ yes)

/-- The components of an instance can be joined. However that is done, the image has a tour of cost
below `W` exactly if the instance has a properly balanced subgraph of negative weight. This holds
with heavy links, and with paths in their place. -/
def Equivalence : Prop :=
  ∀ (V : Type) [DecidableEq V] (D : List (Arc V)) (doubleArcs : List (Nat × Nat)),
    HasForm D doubleArcs → (∃ pairs, Connects D pairs) ∧ ∀ pairs, Connects D pairs →
      let m₂ := doubleArcs.length
      let m₁ := D.length - 2 * m₂ - 1  -- the number of single arcs of weight 0
      let M := m₁ + 3
      let W := (3 * m₁ + 2 * m₂ + 5) * M + 3 * m₁ + 5
      let G := image (identified D pairs) doubleArcs M
      let yes := ∃ taken,
        IsProperlyBalanced D doubleArcs [] taken ∧ weightOf (subgraph D taken) < 0
      Decides G W yes ∧ Decides (subdivided G) W yes

end Certify.PbsToMcpp
