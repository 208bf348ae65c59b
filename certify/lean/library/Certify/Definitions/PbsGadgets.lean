import Certify.Definitions.Subgraphs

/-! The Duplication, Choice and Checksum gadgets of Gutin, Jones and Wahlström, and what their
Proposition 1 says of them. -/

namespace Certify.PbsGadgets
open Subgraphs

/-- The vertex uᵢ of a gadget is `('u', i)`. One without an index, such as w, is `('w', 0)`. -/
abbrev GadgetVertex := Char × Nat

/-- The arcs of the walk through these vertices, each of weight 0. -/
def arcsAlong (walk : List GadgetVertex) : List (Arc GadgetVertex) :=
  (walk.zip walk.tail).map fun (u, v) => (u, v, 0)

/-- The cycle x y u₁ v₁ … uₜ vₜ x. -/
def duplicationGadget (t : Nat) : List (Arc GadgetVertex) :=
  arcsAlong ([('x', 0), ('y', 0)] ++ (List.range' 1 t).flatMap (fun i => [('u', i), ('v', i)])
    ++ [('x', 0)])

/-- The path w x y z, and the paths z uᵢ vᵢ w for i = 1, …, t. -/
def choiceGadget (t : Nat) : List (Arc GadgetVertex) :=
  arcsAlong [('w', 0), ('x', 0), ('y', 0), ('z', 0)] ++
  (List.range' 1 t).flatMap fun i => arcsAlong [('z', 0), ('u', i), ('v', i), ('w', 0)]

/-- The paths w xᵢ yᵢ z for i = 1, …, l, and z uᵢ vᵢ w for i = 1, …, r. -/
def checksumGadget (l r : Nat) : List (Arc GadgetVertex) :=
  (List.range' 1 l).flatMap (fun i => arcsAlong [('w', 0), ('x', i), ('y', i), ('z', 0)]) ++
  (List.range' 1 r).flatMap (fun i => arcsAlong [('z', 0), ('u', i), ('v', i), ('w', 0)])

/-- The arc x y. -/
def arcXY : Arc GadgetVertex := (('x', 0), ('y', 0), 0)

/-- The arcs xᵢ yᵢ for i = 1, …, t. -/
def arcsXY (t : Nat) : List (Arc GadgetVertex) :=
  (List.range' 1 t).map fun i => (('x', i), ('y', i), 0)

/-- The arcs uᵢ vᵢ for i = 1, …, t. -/
def arcsUV (t : Nat) : List (Arc GadgetVertex) :=
  (List.range' 1 t).map fun i => (('u', i), ('v', i), 0)

/-- `D'` is a properly balanced subgraph of `D`, which has no double arcs or forbidden pairs. -/
def IsGadgetSubgraph (D D' : List (Arc GadgetVertex)) : Prop :=
  ∃ taken, IsProperlyBalanced D [] [] taken ∧ D' = subgraph D taken

/-- A properly balanced subgraph of `D` without an input arc has no arcs, and one with an input arc
obeys the rule. Every choice of input and output arcs that meets these conditions is that of some
properly balanced subgraph. -/
def GadgetObeys (D inputs outputs : List (Arc GadgetVertex))
    (rule : List (Arc GadgetVertex) → Prop) : Prop :=
  (∀ D', IsGadgetSubgraph D D' → if ∃ a ∈ inputs, a ∈ D' then rule D' else D' = []) ∧
  ∀ chosen, (if ∃ a ∈ inputs, a ∈ chosen then rule chosen else ∀ a ∈ outputs, a ∉ chosen) →
    ∃ D', IsGadgetSubgraph D D' ∧ ∀ a ∈ inputs ++ outputs, a ∈ D' ↔ a ∈ chosen

/-- With its input arc, a Duplication gadget has every output arc, and a Choice gadget exactly one.
A Checksum gadget has as many left input arcs as right ones. -/
def Proposition1 : Prop :=
  (∀ t, GadgetObeys (duplicationGadget t) [arcXY] (arcsUV t) fun D' => ∀ a ∈ arcsUV t, a ∈ D') ∧
  (∀ t, GadgetObeys (choiceGadget t) [arcXY] (arcsUV t) fun D' => (arcsUV t).countP (· ∈ D') = 1) ∧
  (∀ l r, GadgetObeys (checksumGadget l r) (arcsXY l ++ arcsUV r) [] fun D' =>
    (arcsXY l).countP (· ∈ D') = (arcsUV r).countP (· ∈ D'))

end Certify.PbsGadgets
