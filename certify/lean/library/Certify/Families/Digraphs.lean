import Certify.Definitions.Subgraphs
import Certify.Families.Statement

/-!
# Properly balanced subgraphs, as links and flows

The variables of the gadget are the numbers of the arcs, and its nodes are the vertices.
-/

namespace Certify.Families
open Subgraphs

/-- An instance of PBS, or a piece of one, with its ports and its groups of arcs. -/
structure Digraph where
  arcs : List (Arc Nat) := []
  doubleArcs : List (Nat × Nat) := []
  forbiddenPairs : List (Nat × Nat) := []
  size : Nat := 0
  ports : List Nat := []
  groups : List (List Nat) := []

namespace Digraph

/-- The instance `D` with the piece `P` glued on. -/
def glue (D P : Digraph) : Digraph :=
  let node := place D.ports D.size
  let number := (D.arcs.length + ·)
  { arcs := bif P.arcs.isEmpty then D.arcs else
      D.arcs ++ P.arcs.map fun arc => (node arc.1, node arc.2.1, arc.2.2)
    doubleArcs := P.doubleArcs.map (.map number number) ++ D.doubleArcs
    forbiddenPairs := P.forbiddenPairs.map (.map number number) ++ D.forbiddenPairs
    size := D.size + P.size
    ports := P.ports.map node
    groups := enrol (P.groups.map (·.map number)) D.groups }

/-- The same as a gadget, which lists the latest arcs first. -/
def gadget (D : Digraph) : Gadget Bool where
  size := D.arcs.length
  conditions := D.doubleArcs.map fun own =>
    ⟨[own.1, own.2], fun taken => taken.head? = taken.getLast?⟩
  provisos := D.forbiddenPairs.map fun own => ⟨[own.1, own.2], (· ≠ [true, true])⟩
  terms := D.arcs.zipIdx.reverse.map fun own =>
    ⟨[own.2], fun taken => if taken = [true] then own.1.2.2 else 0⟩
  groups := D.groups
  nodes := D.size
  arcs := D.arcs.zipIdx.reverse.map fun own => (own.2, own.1.1, own.1.2.1)
  terminals := D.ports

theorem gadget_glue (D P : Digraph) : (D.glue P).gadget = D.gadget.glue P.gadget := by
  have fresh (n) : place [] n = (n + ·) := rfl
  have arcs (f : Arc Nat → Arc Nat) :
      (bif P.arcs.isEmpty then D.arcs else D.arcs ++ P.arcs.map f) = D.arcs ++ P.arcs.map f := by
    cases P.arcs <;> simp
  simp [glue, arcs, gadget, Gadget.glue, fresh, Link.rename, List.zipIdx_append, List.zipIdx_map,
    List.zipIdx_eq_map_add (i := D.arcs.length), Function.comp_def]

theorem flow_gadget (D : Digraph) (taken v) : D.gadget.flow taken v =
    (subgraph D.arcs taken).countP (·.1 = v) - (subgraph D.arcs taken).countP (·.2.1 = v) := by
  simp only [Gadget.flow, gadget, subgraph, List.map_reverse, List.sum_reverse]
  induction D.arcs.zipIdx with
  | nil => rfl
  | cons own rest ih =>
    simp only [List.map_cons, List.sum_cons, ih, List.filter_cons]
    cases taken own.2 <;> simp [Palette.number, incidence, List.countP_cons]
    grind

theorem total_gadget (D : Digraph) (taken) :
    total D.gadget.terms taken = weightOf (subgraph D.arcs taken) := by
  simp only [total, gadget, subgraph, weightOf, List.map_reverse, List.sum_reverse]
  induction D.arcs.zipIdx with
  | nil => rfl
  | cons own rest ih =>
    simp only [List.map_cons, List.sum_cons, ih, List.filter_cons]
    cases h : taken own.2 <;> simp [Link.under, h, Rat.zero_add]

/-- An instance without ports, as a statement reads it. -/
def reading (D : Digraph) (closed : D.ports = []) : Reading Bool false where
  gadget := D.gadget
  demands taken := [IsProperlyBalanced D.arcs D.doubleArcs D.forbiddenPairs taken]
  value taken := weightOf (subgraph D.arcs taken)
  closed := closed
  cost := D.total_gadget
  solves taken := by
    rw [List.forall_mem_singleton, Gadget.Solves, and_comm]
    refine and_congr (forall_congr' fun v => ?_) ?_
    · rw [flow_gadget, Int.sub_eq_zero, Int.natCast_inj]
      exact imp_iff_right (by simp [gadget, closed])
    · simp only [Gadget.Admits, Meets, gadget, List.forall_mem_append, List.forall_mem_map,
        Prod.forall]
      simp [Link.under, -Bool.not_eq_true]
      grind

end Digraph
end Certify.Families
