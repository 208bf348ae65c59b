import Certify.Paper.Components

/-! Sums over the arcs of an instance of PBS, as sums over its single and double arcs. -/

namespace Certify.PbsToMcpp
open Sums Subgraphs

variable {V : Type} {D : List (Arc V)} {doubleArcs : List (Nat × Nat)}

/-- The single arcs, and the first arc of each double arc, with their numbers. -/
def sites (D : List (Arc V)) (doubleArcs : List (Nat × Nat)) : List (Arc V × Nat) :=
  D.zipIdx.filter fun s => s.2 ∉ doubleArcs.map Prod.snd

/-- How many arcs a site has. -/
def sizeAt (doubleArcs : List (Nat × Nat)) (i : Nat) : Int :=
  if i ∈ doubleArcs.map Prod.fst then 2 else 1

theorem nodup_sites : (sites D doubleArcs).Nodup :=
  .filter _ (List.Pairwise.of_map Prod.snd (S := (· ≠ ·)) (by grind)
    (List.zipIdx_map_snd 0 D ▸ List.nodup_range'))

private theorem total_listed {I : List Nat} (hI : I.Nodup) (hD : ∀ i ∈ I, i < D.length)
    (h : Arc V × Nat → Int) : total D.zipIdx (fun s => if s.2 ∈ I then h s else 0) =
      total I fun i => D[i]?.elim 0 fun a => h (a, i) := by
  have hperm : ((List.range D.length).filter (· ∈ I)).Perm I :=
    (List.perm_ext_iff_of_nodup (.filter _ List.nodup_range) hI).2 (by grind)
  rw [← total_perm hperm, total_filter, List.range_eq_range', ← List.zipIdx_map_snd, total_map]
  exact total_congr fun s hs => by simp [List.mem_zipIdx_iff_getElem?.1 hs]

private theorem HasForm.lt_length (hD : HasForm D doubleArcs) {p} (h : p ∈ doubleArcs) :
    p.1 < D.length ∧ p.2 < D.length := by
  have := hD.2.2.2 _ _ h
  grind

/-- For a function that is the same on both arcs of each double arc. -/
theorem HasForm.total_sites (hD : HasForm D doubleArcs) (h : Arc V × Nat → Int)
    (hsame : ∀ arc a b, (a, b) ∈ doubleArcs → h (arc, a) = h (arc, b)) :
    total D.zipIdx h = total (sites D doubleArcs) fun s => sizeAt doubleArcs s.2 * h s := by
  have ⟨hfirst, hsecond, hapart⟩ := List.nodup_append.1 hD.2.2.1
  have h₁ := total_listed hfirst (List.forall_mem_map.2 fun _ h => (hD.lt_length h).1) h
  have h₂ := total_listed hsecond (List.forall_mem_map.2 fun _ h => (hD.lt_length h).2) h
  rw [total_map, total_congr (l := doubleArcs) (g := fun p => D[p.2]?.elim 0 fun a => h (a, p.2))
    fun p hp => by
      have ⟨u, v, ha, hb⟩ := hD.2.2.2 _ _ hp
      simp [ha, hb, hsame _ _ _ hp]] at h₁
  rw [total_map, ← h₁] at h₂
  have : total (sites D doubleArcs) (fun s => sizeAt doubleArcs s.2 * h s) = total D.zipIdx fun s =>
      h s + (if s.2 ∈ doubleArcs.map Prod.fst then h s else 0) -
        if s.2 ∈ doubleArcs.map Prod.snd then h s else 0 := by
    rw [sites, total_filter]
    refine total_congr fun s _ => ?_
    have := fun h => hapart s.2 h s.2
    simp only [sizeAt]
    generalize doubleArcs.map Prod.fst = I, doubleArcs.map Prod.snd = J at *
    grind
  rw [this, total_sub, total_add, h₂]
  omega

theorem HasForm.length_sites (hD : HasForm D doubleArcs) :
    (sites D doubleArcs).length + (doubleArcs.length : Int) = D.length := by
  have h := total_listed (List.nodup_append.1 hD.2.2.1).2.1
    (List.forall_mem_map.2 fun _ h => (hD.lt_length h).2) fun _ => 1
  rw [total_map, total_congr (l := doubleArcs) (g := fun _ => 1)
    fun p hp => by simp [(hD.lt_length hp).2], total_const, Int.mul_one] at h
  rw [sites, ← List.countP_eq_length_filter, countP_eq_total, ← h, ← total_add,
    total_congr (g := fun _ => 1) (by grind), total_const]
  simp

/-- A site has the weight 0, or else is a single arc of weight -1. -/
theorem HasForm.weight_site (hD : HasForm D doubleArcs) {s} (hs : s ∈ sites D doubleArcs) :
    s.1.2.2 = 0 ∨ s.1.2.2 = -1 ∧ s.2 ∉ doubleArcs.map Prod.fst := by
  have hs := List.mem_zipIdx_iff_getElem?.1 (List.mem_filter.1 hs).1
  refine (hD.1 _ _ _ (List.mem_of_getElem? hs)).imp_right fun hw => ⟨hw, fun h => ?_⟩
  have ⟨p, hp, _⟩ := List.mem_map.1 h
  have := hD.2.2.2 _ _ hp
  grind

theorem HasForm.total_subgraph (hD : HasForm D doubleArcs) {taken : Nat → Bool}
    (htaken : ∀ a b, (a, b) ∈ doubleArcs → taken a = taken b) (h : Arc V → Int) :
    total (subgraph D taken) h =
      total (sites D doubleArcs) fun s =>
        (if taken s.2 then sizeAt doubleArcs s.2 else 0) * h s.1 := by
  rw [subgraph, total_map, total_filter, hD.total_sites _ fun _ a b hab => by simp [htaken a b hab]]
  exact total_congr (by grind)

theorem HasForm.weightOf_subgraph (hD : HasForm D doubleArcs) {taken : Nat → Bool}
    (htaken : ∀ a b, (a, b) ∈ doubleArcs → taken a = taken b) : weightOf (subgraph D taken) =
      total (sites D doubleArcs) fun s => if taken s.2 then s.1.2.2 else 0 :=
  (hD.total_subgraph htaken _).trans <| total_congr fun s hs => by
    rcases hD.weight_site hs with h | ⟨h, hsingle⟩ <;> simp only [sizeAt, *] <;> grind

theorem HasForm.weight_sites (hD : HasForm D doubleArcs) :
    total (sites D doubleArcs) (fun s => s.1.2.2) = -1 := by
  have := hD.weightOf_subgraph (taken := fun _ => true) (by simp)
  simpa [subgraph, List.filter_eq_self.2, hD.2.1] using this.symm

/-- Any choice of sites is that of a subgraph that respects the double arcs. -/
theorem HasForm.exists_taken (hD : HasForm D doubleArcs) (chosen : Arc V × Nat → Prop) :
    ∃ taken : Nat → Bool, (∀ a b, (a, b) ∈ doubleArcs → taken a = taken b) ∧
      ∀ s ∈ sites D doubleArcs, taken s.2 ↔ chosen s := by
  classical
  have ⟨_, hsecond, hapart⟩ := List.nodup_append.1 hD.2.2.1
  have hunique : ∀ p ∈ doubleArcs, ∀ q ∈ doubleArcs, p.2 = q.2 → p = q := by
    clear hD hapart
    induction doubleArcs <;> grind
  let first (i : Nat) := (doubleArcs.find? (·.2 = i)).elim i (·.1)
  have hfirst i (h : i ∉ doubleArcs.map Prod.snd) : first i = i := by
    simp only [first, List.find?_eq_none.2 (show ∀ p ∈ doubleArcs, ¬ decide (p.2 = i) by grind)]
    rfl
  refine ⟨fun i => ∃ arc, D[first i]? = some arc ∧ chosen (arc, first i), fun a b hab => ?_,
    fun s hs => ?_⟩
  · have ha := hfirst a fun h => hapart a (List.mem_map.2 ⟨_, hab, rfl⟩) a h rfl
    have hb : first b = a := by
      cases h : doubleArcs.find? (·.2 = b) with
      | none => simpa using List.find?_eq_none.1 h _ hab
      | some p =>
        have := hunique p (List.mem_of_find?_eq_some h) _ hab (by simpa using List.find?_some h)
        simp only [first, h, this, Option.elim]
    simp only [ha, hb]
  · have ⟨hs, hsite⟩ := List.mem_filter.1 hs
    simp only [hfirst s.2 (of_decide_eq_true hsite), List.mem_zipIdx_iff_getElem?.1 hs,
      Option.some.injEq, exists_eq_left', decide_eq_true_eq]

end Certify.PbsToMcpp
