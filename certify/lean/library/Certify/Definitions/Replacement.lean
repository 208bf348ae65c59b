/-! Replacing the links of a graph with gadgets, and pathwidth.

A graph is a list of links `(u, v, label)`, and its vertices are their ends. -/

namespace Certify.Replacement

/-- The vertices of a graph are the ends of its links. -/
def verticesOf {V α : Type} (G : List (V × V × α)) : List V :=
  G.flatMap fun (u, v, _) => [u, v]

/-- No link joins a vertex of the set `side` with one outside it. -/
def IsUncut {V α : Type} (G : List (V × V × α)) (side : V → Bool) : Prop :=
  ∀ u v label, (u, v, label) ∈ G → side u = side v

/-- `x` and `y` lie in the same component: no set without links to the outside separates them. -/
def AreLinked {V α : Type} (G : List (V × V × α)) (x y : V) : Prop :=
  ∀ side, IsUncut G side → side x = side y

/-- The graph is connected, if directions are ignored. -/
def IsConnected {V α : Type} (G : List (V × V × α)) : Prop :=
  ∀ x ∈ verticesOf G, ∀ y ∈ verticesOf G, AreLinked G x y

/-- In gadget number `i`, between `u` and `v`, vertex 0 is `u`, 1 is `v`, and all others are new. -/
def placed {V : Type} (i : Nat) (u v : V) (k : Nat) : V ⊕ Nat × Nat :=
  if k = 0 then .inl u else if k = 1 then .inl v else .inr (i, k)

/-- The graph in which each link `(u, v, gadget)` is replaced with its gadget. -/
def replaced {V α : Type} (H : List (V × V × List (Nat × Nat × α))) :
    List ((V ⊕ Nat × Nat) × (V ⊕ Nat × Nat) × α) :=
  H.zipIdx.flatMap fun ((u, v, gadget), i) =>
    gadget.map fun (a, b, label) => (placed i u v a, placed i u v b, label)

/-- The ends of each link share a bag, and the bags that hold a vertex follow each other. -/
def IsPathDecomposition {V α : Type} (G : List (V × V × α)) (bags : List (List V)) : Prop :=
  (∀ link ∈ G, ∃ bag ∈ bags, link.1 ∈ bag ∧ link.2.1 ∈ bag) ∧
  ∀ i j k : Fin bags.length, i ≤ j → j ≤ k → ∀ x ∈ bags[i], x ∈ bags[k] → x ∈ bags[j]

/-- Some path decomposition has at most `width + 1` vertices in each bag. -/
def PathwidthAtMost {V α : Type} (G : List (V × V × α)) (width : Nat) : Prop :=
  ∃ bags, IsPathDecomposition G bags ∧ ∀ bag ∈ bags, bag.length ≤ width + 1

end Certify.Replacement
