import Certify.Definitions.Subgraphs
import Certify.Linear.Lists
import Certify.Linear.Tables
import Certify.Subgraphs.Classes

/-! The checkers for properly balanced subgraphs, and their soundness: a given subgraph is one, or
a linear proof shows that none has negative weight.

The linear system has a variable for each arc, but uses only the first of each class of arcs that
all properly balanced subgraphs take together. -/

namespace Certify.Subgraphs

open Linear

variable {V : Type} [DecidableEq V]

theorem isBalanced_iff_perm {arcs : List (Arc V)} :
    IsBalanced arcs ↔ (arcs.map (·.1)).Perm (arcs.map (·.2.1)) := by
  simp only [List.perm_iff_count, List.count, List.countP_map]
  rfl

/-- Tests that the arcs with these numbers are properly balanced, and have that negative weight. -/
def isSubgraph (weight : Int) (arcs : List (Arc V)) (doubleArcs forbiddenPairs : List (Nat × Nat))
    (chosen : List Nat) : Bool :=
  let taken := subgraph arcs (· ∈ chosen)
  (taken.map (·.1)).isPerm (taken.map (·.2.1)) && (weightOf taken = weight ∧ weight < 0) &&
    doubleArcs.all (fun (a, b) => a ∈ chosen ↔ b ∈ chosen) &&
    forbiddenPairs.all fun (a, b) => ¬ (a ∈ chosen ∧ b ∈ chosen)

/-- The test of a subgraph is sound. -/
theorem of_isSubgraph {weight : Int} {arcs : List (Arc V)}
    {doubleArcs forbiddenPairs : List (Nat × Nat)} {chosen : List Nat}
    (h : isSubgraph weight arcs doubleArcs forbiddenPairs chosen) :
    IsProperlyBalanced arcs doubleArcs forbiddenPairs (· ∈ chosen) ∧
      weightOf (subgraph arcs (· ∈ chosen)) = weight ∧
      weightOf (subgraph arcs (· ∈ chosen)) < 0 := by
  simp only [isSubgraph, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at h
  exact ⟨⟨isBalanced_iff_perm.mpr (List.isPerm_iff.mp h.1.1.1),
    fun a b mem => decide_eq_decide.mpr (h.1.2 _ mem), fun a b mem => by simpa using h.2 _ mem⟩,
    h.1.1.2.1, h.1.1.2.1 ▸ h.1.1.2.2⟩

/-- The sum, over those of the numbered arcs that are taken, of a coefficient for each. -/
def sumOver (parents : Classes) (coefficient : Arc V → Int) (arcs : List (Arc V × Nat)) : Form :=
  ⟨arcs.map fun (a, i) => (parents.root i, coefficient a), 0⟩

/-- Each vertex is in balance, no forbidden pair is taken, and the weight is negative. `number`
gives each vertex its row. -/
def system (number : V → Nat) (vertices : Nat) (arcs : List (Arc V))
    (doubleArcs forbiddenPairs : List (Nat × Nat)) : System :=
  let leaving := buckets (number ·.1.1) vertices arcs.zipIdx
  let entering := buckets (number ·.1.2.1) vertices arcs.zipIdx
  let balance parents v (sign : Int) := Combination.total
    [(sumOver parents (fun _ => 1) (leaving.getD v []), sign),
      (sumOver parents (fun _ => 1) (entering.getD v []), -sign)]
  let doubled := doubleArcs.foldl (fun parents (a, b) =>
    if a < arcs.length ∧ b < arcs.length then Classes.unite parents a b else parents)
    (List.range arcs.length).toArray
  let parents := (List.range vertices ++ List.range vertices).foldl (fun parents v =>
    let (out, into) := (balance parents v 1, balance parents v (-1))
    (Classes.merge parents out).merge into) doubled
  { rows := (List.range vertices).map (fun v => ⟨balance parents v 1, true⟩) ++
      forbiddenPairs.map (fun (a, b) =>
        { form := ⟨[(Classes.root parents a, -1), (Classes.root parents b, -1)], 1⟩ }) ++
      [{ form := Combination.total [(sumOver parents (·.2.2) arcs.zipIdx, -1)] (-1) }]
    upper := .replicate arcs.length 1 }

/-- The values of the variables for a subgraph. -/
def pointOf (arcs : List (Arc V)) (taken : Nat → Bool) : Point :=
  fun j => (j < arcs.length && taken j).toNat

omit [DecidableEq V] in
theorem value_sumOver {arcs : List (Arc V)} {taken : Nat → Bool} {parents : Classes}
    (fit : parents.Fit (pointOf arcs taken)) (coefficient : Arc V → Int) (p : Arc V → Bool) :
    (sumOver parents coefficient (arcs.zipIdx.filter (p ·.1))).value (pointOf arcs taken) =
      (((subgraph arcs taken).filter p).map coefficient).sum := by
  have within : ∀ a ∈ arcs.zipIdx, a.2 < arcs.length := fun _ => List.snd_lt_of_mem_zipIdx
  simp only [subgraph, sumOver, Form.value, Int.add_zero]
  generalize arcs.zipIdx = numbered at within
  induction numbered with
  | nil => rfl
  | cons a numbered ih =>
    have ⟨first, rest⟩ := List.forall_mem_cons.mp within
    have : pointOf arcs taken a.2 = (taken a.2).toNat := by simp [pointOf, first]
    cases hp : p a.1 <;> cases ht : taken a.2 <;>
      simp [hp, ht, Terms.value, fit.root, ih rest, this]

theorem system_admits {number : V → Nat} {vertices : Nat} {arcs : List (Arc V)}
    {doubleArcs forbiddenPairs : List (Nat × Nat)} {taken : Nat → Bool}
    (h : IsProperlyBalanced arcs doubleArcs forbiddenPairs taken)
    (negative : weightOf (subgraph arcs taken) < 0) :
    (system number vertices arcs doubleArcs forbiddenPairs).Admits (pointOf arcs taken) := by
  unfold system
  extract_lets leaving entering balance doubled parents
  have binary j : pointOf arcs taken j ≤ 1 := Bool.toNat_le _
  have balanced (parents : Classes) (fit : parents.Fit (pointOf arcs taken)) v sign
      (lt : v < vertices) : (balance parents v sign).value (pointOf arcs taken) = 0 := by
    have equal := (isBalanced_iff_perm.mp h.1).countP_eq (number · = v)
    rw [List.countP_map, List.countP_map] at equal
    simp only [List.countP_eq_length_filter, Function.comp_def] at equal
    simp [balance, leaving, entering, getElem?_buckets, lt, List.map_const', equal, Int.neg_mul,
      value_sumOver fit _ (number ·.1 = v), value_sumOver fit _ (number ·.2.1 = v)]
    omega
  have fit : Classes.Fit parents (pointOf arcs taken) := by
    refine .foldl (.foldl (fun j => ?_) fun (a, b) mem _ fit => ?_) fun v mem _ fit => ?_
    · by_cases lt : j < arcs.length <;> simp [lt]
    · dsimp only
      split
      next lt => exact fit.unite (by simp [pointOf, lt, h.2.1 a b mem])
      next => exact fit
    · have lt : v < vertices := by simpa using mem
      exact (fit.merge binary (balanced _ fit _ _ lt)).merge binary (balanced _ fit _ _ lt)
  refine ⟨fun row mem => ?_, fun j => ?_, nofun⟩
  · simp only [List.mem_append, List.mem_map, List.mem_range, List.mem_singleton] at mem
    rcases mem with (⟨v, lt, rfl⟩ | ⟨⟨a, b⟩, mem, rfl⟩) | rfl
    · exact Row.holds_equation.mpr (balanced _ fit _ _ lt)
    · have := h.2.2 a b mem
      have : pointOf arcs taken a = 0 ∨ pointOf arcs taken b = 0 := by grind [pointOf]
      have := binary a
      have := binary b
      simp only [Row.holds_inequality, Form.value, Terms.value, fit.root]
      omega
    · have all := value_sumOver fit (·.2.2) fun _ => true
      rw [List.filter_eq_self.mpr (by simp), List.filter_eq_self.mpr (by simp)] at all
      have : ((subgraph arcs taken).map (·.2.2)).sum < 0 := negative
      simp [all]
      omega
  · by_cases lt : j < arcs.length
    · simpa [lt] using binary j
    · simp [pointOf, lt]

/-- Tests a proof that no subgraph has negative weight. The first table has a row for each vertex,
with its index and its number, and the second has the steps. -/
def showsNone (tables : List Table) (index : V → Nat) (arcs : List (Arc V))
    (doubleArcs forbiddenPairs : List (Nat × Nat)) : Bool :=
  let vertices := (tables.getD 0 []).toArray
  let number v := entry (rowWith vertices (index v)) 1
  (system number vertices.size arcs doubleArcs forbiddenPairs).isRefutedBy
    ((tables.getD 1 []).map stepOf)

/-- The test of a proof is sound. -/
theorem of_showsNone {tables : List Table} {index : V → Nat} {arcs : List (Arc V)}
    {doubleArcs forbiddenPairs : List (Nat × Nat)}
    (h : showsNone tables index arcs doubleArcs forbiddenPairs) :
    ¬ ∃ taken, IsProperlyBalanced arcs doubleArcs forbiddenPairs taken ∧
      weightOf (subgraph arcs taken) < 0 :=
  fun ⟨_, balanced, negative⟩ => System.not_admits h _ (system_admits balanced negative)

end Certify.Subgraphs
