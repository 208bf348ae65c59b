import Certify.Definitions.PbsGadgets

/-!
# Proposition 1: the Duplication, Choice and Checksum gadgets, for all sizes

A balanced subgraph has all of a path whose inner vertices have no other arcs, or nothing of it. A
Duplication gadget is one such path. The other two are bundles of paths from `w` to `z` and back.
-/

namespace Certify.PbsGadgets
open Subgraphs List

/-- As many of the arcs leave the vertex as enter it. -/
def BalancedAt (D : List (Arc GadgetVertex)) (v : GadgetVertex) : Prop :=
  D.countP (·.1 = v) = D.countP (·.2.1 = v)

theorem IsGadgetSubgraph.sublist {D D'} (h : IsGadgetSubgraph D D') : D' <+ D := by
  obtain ⟨taken, -, rfl⟩ := h
  simpa [subgraph] using (filter_sublist (l := D.zipIdx) (p := (taken ·.2))).map (·.1)

theorem IsGadgetSubgraph.balanced {D D'} (h : IsGadgetSubgraph D D') (v) : BalancedAt D' v := by
  obtain ⟨taken, h, rfl⟩ := h
  exact h.1 v

theorem isGadgetSubgraph_filter {D p} (h : ∀ v, BalancedAt (D.filter p) v) :
    IsGadgetSubgraph D (D.filter p) := by
  have same : subgraph D (D[·]?.any p) = D.filter p := by
    conv => rhs; rw [← zipIdx_map_fst 0 D, filter_map]
    refine congrArg _ (filter_congr fun a ha => ?_)
    simp [mem_zipIdx_iff_getElem?.mp ha]
  exact ⟨_, ⟨same ▸ h, by simp, by simp⟩, same.symm⟩

/-! ## Duplication -/

theorem arcsAlong_cons (u v rest) :
    arcsAlong (u :: v :: rest) = (u, v, 0) :: arcsAlong (v :: rest) :=
  rfl

theorem ends_arcsAlong (s t inner) : (arcsAlong (s :: (inner ++ [t]))).map (·.1) = s :: inner ∧
    (arcsAlong (s :: (inner ++ [t]))).map (·.2.1) = inner ++ [t] := by
  induction inner generalizing s with
  | nil => exact ⟨rfl, rfl⟩
  | cons v inner ih => simp [arcsAlong_cons, ih v]

/-- A subgraph of a path that is balanced at the inner vertices is all of it, or nothing. -/
theorem all_or_nothing {s t inner D'} (hs : s ∉ inner) (ht : t ∉ inner) (simple : inner.Nodup)
    (sub : D' <+ arcsAlong (s :: (inner ++ [t]))) (balanced : ∀ v ∈ inner, BalancedAt D' v) :
    D' = [] ∨ D' = arcsAlong (s :: (inner ++ [t])) := by
  induction inner generalizing s D' with
  | nil => cases sub <;> simp_all [arcsAlong]
  | cons v inner ih =>
    simp only [mem_cons, not_or, nodup_cons, forall_eq_or_imp] at hs ht simple balanced
    have leave : (arcsAlong (v :: (inner ++ [t]))).countP (·.1 = v) ≠ 0 := by
      cases inner <;> simp [arcsAlong_cons]
    have enter : (arcsAlong (v :: (inner ++ [t]))).countP (·.2.1 = v) = 0 :=
      countP_eq_zero.mpr fun a ha => by
        have := (ends_arcsAlong v t inner).2 ▸ mem_map_of_mem (f := fun a : Arc _ => a.2.1) ha
        grind
    rw [cons_append, arcsAlong_cons] at sub ⊢
    rcases sublist_cons_iff.mp sub with sub | ⟨rest, rfl, tail⟩
    · rcases ih simple.1 ht.2 simple.2 sub balanced.2 with rfl | rfl
      · exact .inl rfl
      · exact absurd (balanced.1.trans enter) leave
    · have inside (u) (hu : u ∈ inner) : BalancedAt rest u := by
        simpa [BalancedAt, show s ≠ u by grind, show v ≠ u by grind] using balanced.2 u hu
      rcases ih simple.1 ht.2 simple.2 tail inside with rfl | rfl
      · simpa [BalancedAt, hs.1] using balanced.1
      · exact .inr rfl

theorem balanced_cycle (s inner v) : BalancedAt (arcsAlong (s :: (inner ++ [s]))) v := by
  have tails := congrArg (countP (· = v)) (ends_arcsAlong s s inner).1
  have heads := congrArg (countP (· = v)) (ends_arcsAlong s s inner).2
  rw [countP_map] at tails heads
  exact tails.trans (.trans (by simp [countP_cons]) heads.symm)

theorem mem_arcsAlong (before after u v) : (u, v, 0) ∈ arcsAlong (before ++ u :: v :: after) := by
  induction before with
  | nil => simp [arcsAlong_cons]
  | cons s before ih => cases before <;> simp_all [arcsAlong_cons]

theorem duplication (t : Nat) :
    GadgetObeys (duplicationGadget t) [arcXY] (arcsUV t) fun D' => ∀ a ∈ arcsUV t, a ∈ D' := by
  let inner : List GadgetVertex := ('y', 0) :: (range' 1 t).flatMap fun i => [('u', i), ('v', i)]
  have simple : inner.Nodup := by
    simp only [inner, nodup_cons]
    exact ⟨by simp, pairwise_flatMap.mpr ⟨by simp, (nodup_range' 1).imp (by simp)⟩⟩
  have input : arcXY ∈ duplicationGadget t := mem_cons_self
  have outputs : ∀ a ∈ arcsUV t, a ∈ duplicationGadget t := forall_mem_map.mpr fun i hi => by
    obtain ⟨before, after, split⟩ := append_of_mem hi
    simpa [duplicationGadget, split] using mem_arcsAlong
      (('x', 0) :: ('y', 0) :: before.flatMap fun i => [('u', i), ('v', i)]) _ ('u', i) ('v', i)
  refine ⟨fun D' h => ?_, fun chosen h => ?_⟩
  · have : D' = [] ∨ D' = duplicationGadget t :=
      all_or_nothing (by simp) (by simp) simple h.sublist fun v _ => h.balanced v
    rcases this with rfl | rfl
    · simp
    · rw [if_pos (by simpa)]
      exact outputs
  · refine ⟨_, isGadgetSubgraph_filter (p := fun _ => arcXY ∈ chosen) fun v => ?_, ?_⟩
    · by_cases taken : arcXY ∈ chosen
      · rw [filter_eq_self.mpr (by simp [taken])]
        exact balanced_cycle _ inner v
      · rw [filter_eq_nil_iff.mpr (by simp [taken])]
        rfl
    · simp only [mem_singleton, exists_eq_left, forall_mem_append, forall_eq, mem_filter] at h ⊢
      split at h <;> simp +contextual [*]

/-! ## Choice and Checksum -/

/-- The paths w xᵢ yᵢ z for i in `L`, and z uᵢ vᵢ w for i in `R`. -/
def bundle (L R : List Nat) : List (Arc GadgetVertex) :=
  L.flatMap (fun i => [(('w', 0), ('x', i), 0), (('x', i), ('y', i), 0),
    (('y', i), ('z', 0), 0)]) ++
  R.flatMap (fun i => [(('z', 0), ('u', i), 0), (('u', i), ('v', i), 0), (('v', i), ('w', 0), 0)])

theorem countP_paths {α : Type} (p : α → Bool) (a b c : Nat → α) (L : List Nat) :
    (L.flatMap fun i => [a i, b i, c i]).countP p =
      L.countP (fun i => p (a i)) + L.countP (fun i => p (b i)) + L.countP (fun i => p (c i)) := by
  induction L <;> simp [countP_cons, *]
  omega

theorem countP_index {L : List Nat} (simple : L.Nodup) (p : Nat → Bool) (j : Nat) :
    L.countP (fun i => i = j && p i) = if j ∈ L then (p j).toNat else 0 := by
  induction L <;> grind

variable {L R : List Nat}

theorem balanced_bundle (hL : L.Nodup) (hR : R.Nodup) (p : Arc GadgetVertex → Bool) :
    (∀ v, BalancedAt ((bundle L R).filter p) v) ↔
    (∀ i ∈ L, p (('w', 0), ('x', i), 0) = p (('x', i), ('y', i), 0) ∧
      p (('y', i), ('z', 0), 0) = p (('x', i), ('y', i), 0)) ∧
    (∀ i ∈ R, p (('z', 0), ('u', i), 0) = p (('u', i), ('v', i), 0) ∧
      p (('v', i), ('w', 0), 0) = p (('u', i), ('v', i), 0)) ∧
    L.countP (fun i => p (('x', i), ('y', i), 0)) =
    R.countP (fun i => p (('u', i), ('v', i), 0)) := by
  have same {L : List Nat} {p q : Nat → Bool} (h : ∀ i ∈ L, p i = q i) : L.countP p = L.countP q :=
    countP_congr fun i hi => by rw [h i hi]
  simp only [BalancedAt, bundle, countP_filter, countP_append, countP_paths]
  refine ⟨fun h => and_assoc.mp ((and_iff_left_of_imp fun ⟨left, right⟩ => ?_).mpr
    ⟨fun i hi => ?_, fun i hi => ?_⟩), fun ⟨left, right, count⟩ (c, j) => ?_⟩
  · have := And.intro (h ('x', i)) (h ('y', i))
    simp [countP_index hL, hi] at this
    grind [Bool.toNat]
  · have := And.intro (h ('u', i)) (h ('v', i))
    simp [countP_index hR, hi] at this
    grind [Bool.toNat]
  · by_cases hc : c ∈ ['x', 'y', 'u', 'v', 'w', 'z']
    · simp only [mem_cons, not_mem_nil, or_false] at hc
      rcases hc with rfl | rfl | rfl | rfl | rfl | rfl
      iterate 4 (simp [countP_index hL, countP_index hR]; grind)
      · cases j <;> simp [same fun i hi => (left i hi).1, same fun i hi => (right i hi).2, count]
      · cases j <;> simp [same fun i hi => (left i hi).2, same fun i hi => (right i hi).1, count]
    · simp only [mem_cons, not_or, eq_comm (a := c)] at hc
      simp [hc]
  · rw [← same fun i hi => (left i hi).1, ← same fun i hi => (right i hi).2]
    simpa using h ('w', 0)

theorem nodup_bundle (hL : L.Nodup) (hR : R.Nodup) : (bundle L R).Nodup := by
  refine nodup_append.mpr ⟨pairwise_flatMap.mpr ⟨by simp, hL.imp (by simp)⟩,
    pairwise_flatMap.mpr ⟨by simp, hR.imp (by simp)⟩, ?_⟩
  simp only [forall_mem_flatMap]
  simp

theorem filter_mem_of_sublist {D D' : List (Arc GadgetVertex)} (sub : D' <+ D) (simple : D.Nodup) :
    D.filter (· ∈ D') = D' := by
  induction sub with
  | slnil => rfl
  | cons a sub ih => have := sub.subset; grind
  | cons_cons a sub ih =>
    rw [filter_cons_of_pos (by simp), filter_congr fun b hb => ?_, ih (nodup_cons.mp simple).2]
    simp [show b ≠ a from fun same => (nodup_cons.mp simple).1 (same ▸ hb)]

/-- How many of the arcs aᵢ bᵢ, for i in `L`, are in `D`. -/
def countIn (D : List (Arc GadgetVertex)) (a b : Char) (L : List Nat) : Nat :=
  L.countP fun i => ((a, i), (b, i), 0) ∈ D

theorem subgraph_of_bundle {D'} (hL : L.Nodup) (hR : R.Nodup)
    (h : IsGadgetSubgraph (bundle L R) D') :
    countIn D' 'x' 'y' L = countIn D' 'u' 'v' R ∧ (countIn D' 'x' 'y' L = 0 → D' = []) := by
  obtain ⟨left, right, count⟩ := (balanced_bundle hL hR (· ∈ D')).mp
    (by rw [filter_mem_of_sublist h.sublist (nodup_bundle hL hR)]; exact h.balanced)
  refine ⟨count, fun none => eq_nil_iff_forall_not_mem.mpr fun a ha => ?_⟩
  have noLeft := countP_eq_zero.mp none
  have noRight := countP_eq_zero.mp (count.symm.trans none)
  rcases mem_append.mp (h.sublist.subset ha) with h | h <;> obtain ⟨i, hi, h⟩ := mem_flatMap.mp h
  · have := left i hi; have := noLeft i hi; grind
  · have := right i hi; have := noRight i hi; grind

theorem exists_subgraph_of_bundle {chosen} (hL : L.Nodup) (hR : R.Nodup)
    (count : countIn chosen 'x' 'y' L = countIn chosen 'u' 'v' R) :
    ∃ D', IsGadgetSubgraph (bundle L R) D' ∧ ∀ a ∈ L.map (fun i => (('x', i), ('y', i), 0)) ++
      R.map (fun i => (('u', i), ('v', i), 0)), a ∈ D' ↔ a ∈ chosen := by
  let middle : Arc GadgetVertex → Arc GadgetVertex := fun ((c, i), (_, j), _) =>
    if c ∈ ['w', 'x', 'y'] then (('x', max i j), ('y', max i j), 0)
    else (('u', max i j), ('v', max i j), 0)
  refine ⟨_, isGadgetSubgraph_filter ((balanced_bundle hL hR (middle · ∈ chosen)).mpr ?_), ?_⟩
  · simpa [middle, countIn] using count
  · simp only [forall_mem_append, forall_mem_map]
    simp +contextual [middle, bundle]

theorem countP_arcsXY (t D) : (arcsXY t).countP (· ∈ D) = countIn D 'x' 'y' (range' 1 t) :=
  countP_map

theorem countP_arcsUV (t D) : (arcsUV t).countP (· ∈ D) = countIn D 'u' 'v' (range' 1 t) :=
  countP_map

theorem choice (t : Nat) :
    GadgetObeys (choiceGadget t) [arcXY] (arcsUV t) fun D' => (arcsUV t).countP (· ∈ D') = 1 := by
  have input (D) : countIn D 'x' 'y' [0] = if arcXY ∈ D then 1 else 0 := by
    unfold arcXY
    simp [countIn, countP_cons]
  refine ⟨fun D' h => ?_, fun chosen h =>
    exists_subgraph_of_bundle (L := [0]) (by simp) (nodup_range' 1) ?_⟩
  · have := subgraph_of_bundle (L := [0]) (by simp) (nodup_range' 1) h
    rw [input, ← countP_arcsUV] at this
    simp only [mem_singleton, exists_eq_left]
    split
    · rw [← this.1, if_pos ‹_›]
    · exact this.2 (if_neg ‹_›)
  · rw [input, ← countP_arcsUV]
    by_cases taken : arcXY ∈ chosen
    · simp_all
    · rw [if_neg (by simpa)] at h
      rw [if_neg taken, countP_eq_zero.mpr fun a ha => by simpa using h a ha]

theorem checksum (l r : Nat) : GadgetObeys (checksumGadget l r) (arcsXY l ++ arcsUV r) [] fun D' =>
    (arcsXY l).countP (· ∈ D') = (arcsUV r).countP (· ∈ D') := by
  have none {D : List _} (h : ¬ ∃ a ∈ arcsXY l ++ arcsUV r, a ∈ D) :
      (arcsXY l).countP (· ∈ D) = 0 ∧ (arcsUV r).countP (· ∈ D) = 0 := by
    simp only [countP_eq_zero]
    grind
  refine ⟨fun D' h => ?_, fun chosen h => ?_⟩
  · have := subgraph_of_bundle (nodup_range' 1) (nodup_range' 1) h
    rw [← countP_arcsXY, ← countP_arcsUV] at this
    split
    · exact this.1
    · exact this.2 (none ‹_›).1
  · rw [append_nil]
    refine exists_subgraph_of_bundle (nodup_range' 1) (nodup_range' 1) ?_
    rw [← countP_arcsXY, ← countP_arcsUV]
    split at h
    · exact h
    · rw [(none ‹_›).1, (none ‹_›).2]

theorem proposition1 : Proposition1 := ⟨duplication, choice, checksum⟩

end Certify.PbsGadgets
