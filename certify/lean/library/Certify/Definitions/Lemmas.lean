import Certify.Definitions.Replacement
import Certify.Definitions.Subgraphs
import Certify.Definitions.Walks

/-! Lemmas 1 and 8 of Gutin, Jones and Wahlström, as they are worded. Both are false. -/

namespace Certify.Lemmas
open Replacement Subgraphs Walks

/-- Both ends of arc number `a` have in-degree 1 and out-degree 1. -/
def IsJoinable {V : Type} [DecidableEq V] (D : List (Arc V)) (a : Nat) : Prop :=
  ∃ arc ∈ D[a]?, ∀ x ∈ [arc.1, arc.2.1],
    D.countP (fun (u, _, _) => u = x) = 1 ∧ D.countP (fun (_, v, _) => v = x) = 1

/-- The arcs of `D₁`, and then those of `D₂`. For each `(a, b)` in `joins`, the tail of arc `a` of
`D₁` is identified with that of arc `b` of `D₂`, and so are their heads. -/
def joined {V₁ V₂ : Type} (D₁ : List (Arc V₁)) (D₂ : List (Arc V₂)) (joins : List (Nat × Nat)) :=
  let vertex := Quot.mk fun p q : V₁ ⊕ V₂ =>
    ∃ a b u v w x y w', (a, b) ∈ joins ∧ D₁[a]? = some (u, v, w) ∧ D₂[b]? = some (x, y, w') ∧
      (p = .inl u ∧ q = .inr x ∨ p = .inl v ∧ q = .inr y)
  D₁.map (fun (u, v, w) => (vertex (.inl u), vertex (.inl v), w)) ++
    D₂.map fun (x, y, w) => (vertex (.inr x), vertex (.inr y), w)

open Classical in
/-- Lemma 1, even for graphs without double arcs or forbidden pairs, and if no arc is joined twice.
Each two joined arcs become a double arc. A subgraph is then properly balanced exactly if it has
both arcs of each join or neither, and is properly balanced within `D₁` and within `D₂`. -/
def Lemma1 : Prop :=
  ∀ (D₁ D₂ : List (Arc Nat)) (joins : List (Nat × Nat)),
    (joins.map Prod.fst).Nodup → (joins.map Prod.snd).Nodup →
    (∀ join ∈ joins, IsJoinable D₁ join.1 ∧ IsJoinable D₂ join.2) → ∀ taken : Nat → Bool,
      let n := D₁.length
      IsProperlyBalanced (joined D₁ D₂ joins) (joins.map fun (a, b) => (a, n + b)) [] taken ↔
        (∀ a b, (a, b) ∈ joins → taken a = taken (n + b)) ∧
        IsProperlyBalanced D₁ [] [] taken ∧ IsProperlyBalanced D₂ [] [] fun b => taken (n + b)

/-- The graph has no loop, and at most one link between two vertices. -/
def IsSimple {V α : Type} (G : List (V × V × α)) : Prop :=
  (G.flatMap fun (u, v, _) => [(u, v), (v, u)]).Nodup

/-- Lemma 8, even for a simple graph `H`, and connected gadgets that hold both ends of their arcs.
With gadgets in place of its arcs, the pathwidth of `H` grows by at most that of the widest. -/
def Lemma8 : Prop :=
  ∀ (H : List (Nat × Nat × List (Link Nat))) (p q : Nat), IsSimple H → PathwidthAtMost H p →
    (∀ u v gadget, (u, v, gadget) ∈ H →
      IsConnected gadget ∧ [0, 1] ⊆ verticesOf gadget ∧ PathwidthAtMost gadget q) →
    PathwidthAtMost (replaced H) (p + q)

end Certify.Lemmas
