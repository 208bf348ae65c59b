import Certify.Definitions.Edges
import Certify.Gadgets.Vertices

/-!
# The problems whose solutions choose or colour edges, as counters

Whether two vertices are joined is read off all edges at once, by merging components.
-/

namespace Certify.Gadgets

open Reading

variable {V : Type} [DecidableEq V]

/-- Proper edge colourings. -/
def edgeColoring (k : Nat) (vertices : List V) (edges : List (V × V)) :
    Conditions (colors _ k) (IsEdgeColoring vertices edges) :=
  .all vertices fun v => (Conditions.all (List.finRange k) fun c =>
    (countP _ (edgesAt edges v) id fun _ a => a = c).test (· ≤ 1)).congr (by simp)

/-- That exactly `n` of these edges are chosen. -/
def chosen {E : Type} (edges : List E) (n : Nat) : Conditions (bits E) (edges.countP · = n) :=
  (countP _ edges id fun _ a => a).test (· = n)

/-- Cycle covers. -/
def cycleCover (inner : List V) (arcs : List (V × V)) :
    Conditions (bits _) (IsCycleCover inner arcs) :=
  .all inner fun v => (chosen (leaving arcs v) 1).and (chosen (entering arcs v) 1)

/-- The factors of `coverWeight`. -/
def arcWeights (m : Nat) (arcs : List (V × V × Weight)) :=
  Weights.each ((List.finRange m).zip arcs) fun e =>
    (var (bits _) e.1).map fun a => Weight.cond a e.2.2.2 (.const 1)

/-- For each edge two vertices: the component of the first is merged into that of the second. -/
abbrev Merges (V : Type) := List (V × V)

/-- The vertex that stands for the component, after the merges from last to first. -/
def Merges.root : Merges V → V → V
  | [], v => v
  | (a, b) :: rest, v => let r := root rest v; if r = a then b else r

/-- The merges that make the components of a graph. -/
def merges : List (V × V) → Merges V
  | [] => []
  | (u, v) :: rest => let done := merges rest; (done.root u, done.root v) :: done

theorem root_eq_iff (edges : List (V × V)) (u v : V) :
    (merges edges).root u = (merges edges).root v ↔
      Relation.TransGen (fun a b => a = b ∨ (a, b) ∈ edges ∨ (b, a) ∈ edges) u v := by
  constructor
  · generalize hall : edges = all
    conv => lhs; rw [← hall]
    have sub : edges ⊆ all := hall ▸ List.Subset.refl _
    clear hall
    induction edges generalizing u v with
    | nil => exact fun h => .single (.inl h)
    | cons e rest ih =>
      obtain ⟨mem, sub⟩ := List.cons_subset.1 sub
      simp only [merges, Merges.root]
      split <;> split <;> intro h
      · exact ih _ _ sub (by simp [*])
      · exact ((ih u e.1 sub ‹_›).tail (.inr (.inl mem))).trans (ih _ _ sub h)
      · exact ((ih u e.2 sub h).tail (.inr (.inr mem))).trans (ih e.1 v sub (.symm ‹_›))
      · exact ih _ _ sub h
  · have edge (a b : V) (h : (a, b) ∈ edges) : (merges edges).root a = (merges edges).root b := by
      induction edges <;> grind [merges, Merges.root]
    intro path
    induction path <;> grind

/-- The components of the used edges. -/
def components (edges : List (V × V)) : Reading (bits (Fin edges.length)) fun used =>
    merges (((List.finRange edges.length).filter used).map (edges[·])) :=
  ((list (List.finRange _) fun e : Fin edges.length =>
    (var (bits _) e).map fun a : Bool => if a then some edges[e] else none).map
    fun l => merges (l.filterMap id)).congr fun used => congrArg merges (by
    induction List.finRange edges.length <;> grind)

theorem joined_iff (edges : List (V × V)) (used : Fin edges.length → Bool) (u v : V) :
    Joined edges used u v ↔
      let m := merges (((List.finRange edges.length).filter used).map (edges[·]))
      m.root u = m.root v := by
  simp only [root_eq_iff, Joined, List.mem_map, List.mem_filter, List.mem_finRange, true_and,
    and_or_left, exists_or]

/-- Paths from port to port. -/
def pathCover (ports inner : List V) (edges : List (V × V)) :
    Conditions (bits _) (IsPathCover ports inner edges) :=
  (Conditions.all inner fun v => chosen (edgesAt edges v) 2).and <|
    ((components edges).test fun m =>
      let reached := ports.map m.root; inner.all (m.root · ∈ reached)).congr fun used => by
      simp only [joined_iff, List.all_eq_true, decide_eq_true_eq, List.mem_map]

/-- `partner`, in a form that can be compiled. -/
def findPartner (ports : List V) (edges : List (V × V)) (used : Fin edges.length → Bool) (p : V) :
    Option V :=
  let m := merges (((List.finRange edges.length).filter used).map (edges[·]))
  ports.find? fun q => q ≠ p ∧ m.root p = m.root q

theorem partner_eq : @partner V = findPartner := by
  funext ports edges used p
  simp only [partner, findPartner, joined_iff]

/-- The partners of some ports. -/
def partners (ports : List V) (edges : List (V × V)) (asked : List V) :
    Reading (bits _) fun used => asked.map (findPartner ports edges used) :=
  (components edges).map fun m =>
    asked.map fun p => ports.find? fun q => q ≠ p ∧ m.root p = m.root q

end Certify.Gadgets
