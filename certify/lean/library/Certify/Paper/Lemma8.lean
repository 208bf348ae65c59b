import Certify.Definitions.Lemmas

/-! Lemma 8 is false as worded, even for a simple graph.

K(2,5) has pathwidth 2. Gadgets of pathwidth 1 hang three legs of length 2 on each of its five
vertices, which makes five *spiders*. Some bag holds three vertices of a spider. Of five such bags
the middle one also holds both hubs, or else vertices of two more spiders on their way to a hub. -/

namespace Certify.Lemmas
open Replacement Walks

private def oneLeg : List (Link Nat) := [arc 0 1 1, arc 1 2 1, arc 2 3 1]

private def twoLegs : List (Link Nat) := oneLeg ++ [arc 1 4 1, arc 4 5 1]

/-- The hubs are 5 and 6. -/
private def host : List (Nat × Nat × List (Link Nat)) :=
  (List.range 5).map (5, ·, twoLegs) ++ (List.range 5).map (6, ·, oneLeg)

private abbrev Vertex := Nat ⊕ Nat × Nat

private instance : BEq Vertex := instBEqOfDecidableEq

/-- The hub that a vertex is, or the centre of its spider. -/
private def owner : Vertex → Nat
  | .inl v => v
  | .inr (gadget, _) => gadget % 5

private def Between (j i k : Nat) : Prop := i ≤ j ∧ j ≤ k ∨ k ≤ j ∧ j ≤ i

section
variable {bag : Nat → List Vertex}
  (hconvex : ∀ x i j k, x ∈ bag i → x ∈ bag k → Between j i k → x ∈ bag j)
  (hedge : ∀ e ∈ (replaced host).map fun l => (l.1, l.2.1), ∃ t, e.1 ∈ bag t ∧ e.2 ∈ bag t)
include hconvex

private theorem edge_between {x y : Vertex} {p i j k : Nat} (hp : x ∈ bag p ∧ y ∈ bag p)
    (hx : x ∈ bag i) (hy : y ∈ bag k) (hj : Between j i k) : x ∈ bag j ∨ y ∈ bag j :=
  (show Between j i p ∨ Between j p k by unfold Between at *; omega).imp
    (hconvex x i j p hx hp.1) (hconvex y p j k hp.2 hy)

include hedge

/-- A bag with three vertices of spider `i`, which has a vertex in each bag from there to any bag
of its centre. -/
private theorem exists_crowded (i : Nat) (hi : i < 5) : ∃ t,
    (∃ l : List Vertex, l.Nodup ∧ l.length = 3 ∧ ∀ x ∈ l, x ∈ bag t ∧ owner x = i) ∧
    ∀ s j, .inl i ∈ bag s → Between j s t → ∃ x ∈ bag j, owner x = i := by
  let legs := [(i, 2), (i, 4), (i + 5, 2)]
  have hlegs : ∀ a ∈ legs, ∃ p q, (.inl i ∈ bag p ∧ .inr a ∈ bag p) ∧
      .inr a ∈ bag q ∧ .inr (a.1, a.2 + 1) ∈ bag q := fun a ha =>
    have ⟨p, hp⟩ := hedge (.inl i, .inr a) (by revert a; revert i; decide +kernel)
    have ⟨q, hq⟩ := hedge (.inr a, .inr (a.1, a.2 + 1))
      (by clear hp; revert a; revert i; decide +kernel)
    ⟨p, q, hp, hq⟩
  have howner : ∀ a ∈ legs, ∀ k, owner (.inr (a.1, k)) = i := by simp [legs, owner]; omega
  have ⟨a, ha, b, hb, c, hc, hab, hcb, pa, qa, pb, qb, pc, qc, hA, hB, hC, hbetween⟩ :
      ∃ a ∈ legs, ∃ b ∈ legs, ∃ c ∈ legs, a ≠ b ∧ c ≠ b ∧ ∃ pa qa pb qb pc qc,
        ((.inl i ∈ bag pa ∧ .inr a ∈ bag pa) ∧ .inr a ∈ bag qa ∧ .inr (a.1, a.2 + 1) ∈ bag qa) ∧
        ((.inl i ∈ bag pb ∧ .inr b ∈ bag pb) ∧ .inr b ∈ bag qb ∧ .inr (b.1, b.2 + 1) ∈ bag qb) ∧
        ((.inl i ∈ bag pc ∧ .inr c ∈ bag pc) ∧ .inr c ∈ bag qc ∧ .inr (c.1, c.2 + 1) ∈ bag qc) ∧
        Between qb qa qc := by
    have m₁ : (i, 2) ∈ legs := by simp [legs]
    have m₂ : (i, 4) ∈ legs := by simp [legs]
    have m₃ : (i + 5, 2) ∈ legs := by simp [legs]
    have ⟨_, q₁, h₁⟩ := hlegs _ m₁
    have ⟨_, q₂, h₂⟩ := hlegs _ m₂
    have ⟨_, q₃, h₃⟩ := hlegs _ m₃
    obtain h | h | h : Between q₁ q₂ q₃ ∨ Between q₂ q₁ q₃ ∨ Between q₃ q₁ q₂ := by
      unfold Between; omega
    · exact ⟨_, m₂, _, m₁, _, m₃, by simp, by simp, _, _, _, _, _, _, h₂, h₁, h₃, h⟩
    · exact ⟨_, m₁, _, m₂, _, m₃, by simp, by simp, _, _, _, _, _, _, h₁, h₂, h₃, h⟩
    · exact ⟨_, m₁, _, m₃, _, m₂, by simp, by simp, _, _, _, _, _, _, h₁, h₃, h₂, h⟩
  refine ⟨qb, ?_, fun s j hs hj => ?_⟩
  · have ⟨x, hx, hmem⟩ : ∃ x ∈ [.inl i, .inr a, .inr c], x ∈ bag qb := by
      obtain h | h : Between qb pa qa ∨ Between qb pa qc := by unfold Between at *; omega
      · rcases edge_between hconvex hA.1 hA.1.1 hA.2.1 h with h | h <;> exact ⟨_, by simp, h⟩
      · rcases edge_between hconvex hC.1 hA.1.1 hC.2.1 h with h | h <;> exact ⟨_, by simp, h⟩
    have heven : ∀ a ∈ legs, a.2 % 2 = 0 := by simp [legs]
    refine ⟨[x, .inr b, .inr (b.1, b.2 + 1)], ?_, rfl, ?_⟩
    · have := heven a ha; have := heven b hb; have := heven c hc
      clear hconvex hedge hlegs howner heven hA hB hC ha hb hc
      grind
    · have : owner x = i := by
        rcases hx with _ | ⟨_, _ | ⟨_, _ | ⟨_, ⟨⟩⟩⟩⟩
        · rfl
        · exact howner a ha a.2
        · exact howner c hc c.2
      simp [hmem, this, hB.2, howner b hb]
  · rcases edge_between hconvex hB.1 hs hB.2.1 hj with h | h
    · exact ⟨_, h, rfl⟩
    · exact ⟨_, h, howner b hb b.2⟩

private theorem exists_full_bag : ∃ t, 5 ≤ (bag t).length := by
  have ⟨t, ht⟩ := Classical.axiomOfChoice fun i : Fin 5 => exists_crowded hconvex hedge i i.2
  have ⟨a, b, c, d, e, hnodup, hsorted⟩ : ∃ a b c d e : Fin 5, [a, b, c, d, e].Nodup ∧
      [a, b, c, d, e].Pairwise fun i j => decide (t i ≤ t j) := by
    have hperm := List.mergeSort_perm (List.finRange 5) fun i j => t i ≤ t j
    have hsorted := List.pairwise_mergeSort (le := fun i j => t i ≤ t j) (by simp; omega)
      (by simp; omega) (List.finRange 5)
    generalize List.mergeSort _ _ = l at hperm hsorted
    match l, hperm.length_eq with
    | [a, b, c, d, e], _ => exact ⟨a, b, c, d, e, hperm.nodup_iff.2 (by decide), hsorted⟩
  simp only [List.pairwise_cons, List.forall_mem_cons, decide_eq_true_eq] at hsorted
  -- On its way to a hub, a spider passes the middle bag, unless the hub is in that.
  have hpass (i j : Fin 5) (hub : Nat) (hhub : hub ∈ [5, 6]) (hi : t i ≤ t c) (hj : t c ≤ t j) :
      .inl hub ∈ bag (t c) ∨ (∃ x ∈ bag (t c), owner x = i) ∨ ∃ x ∈ bag (t c), owner x = j := by
    have hlink : ∀ i : Fin 5, ∀ hub ∈ [5, 6],
      (.inl hub, .inl i) ∈ (replaced host).map fun l => (l.1, l.2.1) := by decide +kernel
    have ⟨p, hp⟩ := hedge _ (hlink i hub hhub)
    have ⟨q, hq⟩ := hedge _ (hlink j hub hhub)
    exact (show Between (t c) p q ∨ Between (t c) p (t i) ∨ Between (t c) q (t j) by
      unfold Between; omega).imp (hconvex _ _ _ _ hp.1 hq.1)
      (Or.imp ((ht i).2 _ _ hp.2) ((ht j).2 _ _ hq.2))
  have ⟨x, hx, hxo⟩ : ∃ x ∈ bag (t c), owner x = 5 ∨ owner x = a ∨ owner x = e := by
    rcases hpass a e 5 (by simp) (by omega) (by omega) with h | ⟨x, h, _⟩ | ⟨x, h, _⟩ <;>
      exact ⟨_, h, by first | omega | simp [owner]⟩
  have ⟨y, hy, hyo⟩ : ∃ x ∈ bag (t c), owner x = 6 ∨ owner x = b ∨ owner x = d := by
    rcases hpass b d 6 (by simp) (by omega) (by omega) with h | ⟨x, h, _⟩ | ⟨x, h, _⟩ <;>
      exact ⟨_, h, by first | omega | simp [owner]⟩
  have ⟨l, hl, hlength, hmem⟩ := (ht c).1
  have ⟨hxy, hxc, hyc⟩ : owner x ≠ owner y ∧ owner x ≠ c ∧ owner y ≠ c := by
    simp [Fin.ext_iff] at hnodup
    clear hsorted hpass ht hconvex hedge hmem
    grind
  have hall : (x :: y :: l).Nodup := by
    simp only [List.nodup_cons, List.mem_cons, not_or]
    exact ⟨⟨fun h => hxy (h ▸ rfl), fun h => hxc (hmem _ h).2⟩, fun h => hyc (hmem _ h).2, hl⟩
  exact ⟨t c, by
    simpa [hlength] using hall.length_le_of_subset (l₂ := bag (t c))
      (List.cons_subset.2 ⟨hx, List.cons_subset.2 ⟨hy, fun z hz => (hmem z hz).1⟩⟩)⟩

end

private theorem not_pathwidth_three : ¬ PathwidthAtMost (replaced host) 3 := by
  intro ⟨bags, ⟨hedge, hconvex⟩, hsize⟩
  have hlt {x t} (h : x ∈ bags[t]?.getD []) : t < bags.length := by grind
  have ⟨t, ht⟩ := exists_full_bag (bag := fun t => bags[t]?.getD [])
    (fun x i j k hi hk hj => by
      have hi' := hlt hi
      have hk' := hlt hk
      have hj' : j < bags.length := by unfold Between at hj; omega
      simp only [List.getElem?_eq_getElem, hi', hj', hk', Option.getD_some] at hi hk ⊢
      rcases hj with h | h
      · exact hconvex ⟨i, hi'⟩ ⟨j, hj'⟩ ⟨k, hk'⟩ h.1 h.2 x hi hk
      · exact hconvex ⟨k, hk'⟩ ⟨j, hj'⟩ ⟨i, hi'⟩ h.1 h.2 x hk hi)
    (List.forall_mem_map.2 fun l hl =>
      have ⟨_, hbag, h⟩ := hedge l hl
      (List.getElem?_of_mem hbag).imp fun t ht => by simpa [ht] using h)
  cases h : bags[t]? with
  | none => simp [h] at ht
  | some bag => have := hsize bag (List.mem_of_getElem? h); simp [h] at ht; omega

theorem not_lemma8 : ¬ Lemma8 := fun h => not_pathwidth_three <| by
  refine h host 2 1 (by unfold IsSimple; decide)
    ⟨(List.range 5).map ([5, 6, ·]), ⟨by decide, by decide +kernel⟩, by decide⟩
    fun u v gadget hmem => ?_
  have hconnected (gadget : List (Link Nat))
      (h : ∀ side, IsUncut gadget side → ∀ x ∈ verticesOf gadget, side x = side 1) :
      IsConnected gadget := fun x hx y hy side hside => (h _ hside x hx).trans (h _ hside y hy).symm
  obtain rfl | rfl : gadget = twoLegs ∨ gadget = oneLeg := by grind [host]
  · refine ⟨hconnected _ fun side h => ?_, by decide,
      [[3, 2], [2, 1], [1, 0], [1, 4], [4, 5]], ⟨by decide, by decide +kernel⟩, by decide⟩
    have := fun u v => h u v (1, none, true)
    simp [twoLegs, oneLeg, arc, verticesOf] at this ⊢
    grind
  · refine ⟨hconnected _ fun side h => ?_, by decide,
      [[0, 1], [1, 2], [2, 3]], ⟨by decide, by decide +kernel⟩, by decide⟩
    have := fun u v => h u v (1, none, true)
    simp [oneLeg, arc, verticesOf] at this ⊢
    grind

end Certify.Lemmas
