import Certify.Arcs.States

/-! The properly balanced subgraphs of a gadget are the integer points of a linear system, in which
variable `i` is 1 if arc `i` is taken. A table then shows which states are possible. -/

namespace Certify.ArcGadgets
open Sums Subgraphs

variable {V : Type} [DecidableEq V] (arcs : List (V × V × Price))

/-- The gadget for these values of the parameters. -/
def arcsAt (p : List Int) : List (Arc V) := arcs.map fun a => (a.1, a.2.1, a.2.2.eval p)

/-- Out-degree less in-degree. -/
def surplus (v : V) : Form Int :=
  ⟨0, arcs.zipIdx.flatMap fun (a, i) =>
    (if a.1 = v then [(1, i)] else []) ++ if a.2.1 = v then [(-1, i)] else []⟩

/-- The system of the properly balanced subgraphs. -/
def subgraphs (doubleArcs forbiddenPairs : List (Nat × Nat)) (ports : List Nat) : System where
  rows := (List.range arcs.length).flatMap (fun i => [⟨0, [(1, i)]⟩, ⟨1, [(-1, i)]⟩]) ++
    ((arcs.flatMap fun a => [a.1, a.2.1]).eraseDups.flatMap fun v => (surplus arcs v).equals 0) ++
    doubleArcs.flatMap (fun (a, b) => Form.equals ⟨0, [(1, a), (-1, b)]⟩ 0) ++
    forbiddenPairs.flatMap fun (a, b) => [⟨1, [(-1, a), (-1, b)]⟩]
  state := ports.map fun i => ⟨0, [(1, i)]⟩
  prices := arcs.zipIdx.map fun (a, i) => (a.2.2, i)

variable {arcs} {doubleArcs forbiddenPairs : List (Nat × Nat)} {ports : List Nat} {p : List Int}
  {taken : Nat → Bool} {x : Nat → Int}

/-- The ports and pairs name arcs that exist. -/
abbrev NamesArcs (n : Nat) (doubleArcs forbiddenPairs : List (Nat × Nat)) (ports : List Nat) :=
  (∀ i ∈ ports, i < n) ∧ ∀ pair ∈ doubleArcs ++ forbiddenPairs, pair.1 < n ∧ pair.2 < n

omit [DecidableEq V] in
private theorem total_subgraph (hx : ∀ i < arcs.length, x i = if taken i then 1 else 0)
    (f : Arc V → Int) : total (subgraph (arcsAt arcs p) taken) f =
      total arcs.zipIdx fun s => f (s.1.1, s.1.2.1, s.1.2.2.eval p) * x s.2 := by
  simp only [subgraph, arcsAt, total_map, total_filter, List.zipIdx_map]
  refine total_congr fun s hs => ?_
  cases h : taken s.2 <;> simp [h, hx s.2 (List.snd_lt_of_mem_zipIdx hs)]

private theorem balanced_iff (hx : ∀ i < arcs.length, x i = if taken i then 1 else 0) :
    IsBalanced (subgraph (arcsAt arcs p) taken) ↔
      ∀ v ∈ (arcs.flatMap fun a => [a.1, a.2.1]).eraseDups, (surplus arcs v).eval x = 0 := by
  refine forall_congr' fun v => Iff.trans (b := (surplus arcs v).eval x = 0) ?_ ⟨fun h _ => h, ?_⟩
  · rw [← Int.ofNat_inj, ← Int.sub_eq_zero, countP_eq_total, countP_eq_total, ← total_sub,
      total_subgraph hx, surplus, Form.eval, total_flatMap, Int.zero_add, total_congr]
    intro s _
    by_cases h₁ : s.1.1 = v <;> by_cases h₂ : s.1.2.1 = v <;> simp [h₁, h₂]
    omega
  · refine fun h => Classical.byCases h fun hend => ?_
    simp only [surplus, Form.eval, total_flatMap, Int.zero_add]
    refine total_eq_zero fun s hs => ?_
    have := mt (List.mem_flatMap_of_mem (List.fst_mem_of_mem_zipIdx hs))
      (mt List.mem_eraseDups.2 hend)
    simp only [List.mem_cons, not_or] at this
    simp [Ne.symm this.1, Ne.symm this.2.1]

private theorem subgraphs_at (hnames : NamesArcs arcs.length doubleArcs forbiddenPairs ports)
    (hx : ∀ i < arcs.length, x i = if taken i then 1 else 0) :
    let S := subgraphs arcs doubleArcs forbiddenPairs ports
    (Satisfies S.rows x ↔ IsProperlyBalanced (arcsAt arcs p) doubleArcs forbiddenPairs taken) ∧
    S.state.map (·.eval x) = ports.map (fun i => if taken i then 1 else 0) ∧
    S.costOf p x = weightOf (subgraph (arcsAt arcs p) taken) := by
  refine ⟨?_, ?_, ?_⟩
  · simp only [subgraphs, satisfies_append, satisfies_flatMap, satisfies_equals, IsProperlyBalanced,
      balanced_iff hx, and_assoc, Prod.forall]
    rw [and_iff_right fun i hi => by
      cases h : taken i <;> simp [Form.eval, hx i (List.mem_range.1 hi), h]]
    refine and_congr .rfl (and_congr ?_ ?_) <;> refine forall₃_congr fun a b hab => ?_
    all_goals
      have ⟨ha, hb⟩ := hnames.2 (a, b) (by simp [hab])
      cases h₁ : taken a <;> cases h₂ : taken b <;> simp [Form.eval, hx a ha, hx b hb, h₁, h₂]
  · simpa [subgraphs, Form.eval] using fun i hi => hx i (hnames.1 i hi)
  · exact total_map.trans (total_subgraph hx (·.2.2)).symm

theorem hasSubgraph_eq (arcs : List (V × V × Price)) (doubleArcs forbiddenPairs ports p)
    (hnames : NamesArcs arcs.length doubleArcs forbiddenPairs ports) :
    HasSubgraph (arcsAt arcs p) doubleArcs forbiddenPairs ports =
      (subgraphs arcs doubleArcs forbiddenPairs ports).Attains p := by
  ext state weight
  constructor
  · rintro ⟨taken, h, rfl, rfl⟩
    have := subgraphs_at (p := p) (taken := taken) hnames fun _ _ => rfl
    exact ⟨_, this.1.2 h, this.2⟩
  · rintro ⟨x, h, rfl, rfl⟩
    have := subgraphs_at (p := p) (x := x) (taken := (x · = 1)) hnames fun i hi => by
      simp only [subgraphs, satisfies_append, satisfies_flatMap] at h
      have := h.1.1.1 i (List.mem_range.2 hi)
      simp [Form.eval] at this ⊢
      omega
    exact ⟨_, this.1.1 h, this.2.1.symm, this.2.2.symm⟩

/-- Of the lists of `n` zeros and ones, the relation holds for exactly those that are listed. -/
def agrees : Nat → (List Int → Bool) → List (List Int) → Bool
  | 0, relation, listed => relation [] == listed.contains []
  | n + 1, relation, listed =>
    agrees n (relation <| 0 :: ·) (after 0 listed) && agrees n (relation <| 1 :: ·) (after 1 listed)

private theorem iff_of_agrees {state : List Int} {relation listed}
    (h : agrees state.length relation listed) (hbits : state ⊆ [0, 1]) :
    relation state ↔ state ∈ listed := by
  induction state generalizing relation listed with
  | nil => simp_all [agrees]
  | cons bit state ih =>
    simp only [List.length_cons, agrees, Bool.and_eq_true] at h
    obtain ⟨_ | ⟨_, _ | ⟨_, ⟨⟩⟩⟩, hrest⟩ := List.cons_subset.1 hbits
    · simpa using ih h.1 hrest
    · simpa using ih h.2 hrest

/-- A possible state, with solutions that have it, and trees that bound their weight. -/
structure Entry where
  state : List Int
  points : List Digits
  trees : List Tree

/-- The table has the states that satisfy the relation, and a solution for each. The tree shows that
no other state has one. -/
noncomputable def System.hasRelation (S : System) (n : Nat) (relation : List Int → Bool)
    (table : List Entry) (tree : Tree) : Bool :=
  agrees n relation (table.map (·.state)) && tree.confines S.rows S.state (table.map (·.state)) &&
  table.all fun entry => entry.points.any (S.solves entry.state)

variable {S : System} {relation : List Int → Bool} {table : List Entry}
  {tree : Tree} {state : List Int}

theorem System.attains_iff (h : S.hasRelation state.length relation table tree)
    (hbits : state ⊆ [0, 1]) : (∃ weight, S.Attains p state weight) ↔ relation state := by
  simp only [hasRelation, Bool.and_eq_true, List.all_eq_true, List.any_eq_true] at h
  refine Iff.trans ⟨?_, fun hmem => ?_⟩ (iff_of_agrees h.1.1 hbits).symm
  · rintro ⟨_, x, hx, rfl, _⟩
    exact Tree.mem_of_confines h.1.2 hx
  · obtain ⟨entry, hentry, rfl⟩ := List.mem_map.1 hmem
    have ⟨_, _, hsolves⟩ := h.2 entry hentry
    exact ⟨_, attains_of_solves hsolves p⟩

theorem System.isLeast_of_table {box : Box} {weight : List Int → Price}
    (h : S.hasRelation state.length relation table tree)
    (hweights : table.all fun e => S.hasLeast box e.state (weight e.state) e.points e.trees)
    (hp : Within box p) (hbits : state ⊆ [0, 1]) (hstate : relation state) :
    IsLeast (S.Attains p state) ((weight state).eval p) := by
  simp only [hasRelation, Bool.and_eq_true] at h
  obtain ⟨entry, hentry, rfl⟩ :=
    List.mem_map.1 ((iff_of_agrees h.1.1 hbits).1 hstate)
  exact isLeast (List.all_eq_true.1 hweights entry hentry) hp

end Certify.ArcGadgets
