import Certify.Paper.Sites
import Certify.Paper.Tables

/-! The reduction of Theorem 3 keeps the answer, on every instance of its form. -/

namespace Certify.PbsToMcpp
open Sums Replacement Subgraphs Walks Flows

variable {V : Type} {D : List (Arc V)} {doubleArcs : List (Nat × Nat)} {M : Nat} {c : Int}

private def gadgetAt (doubleArcs : List (Nat × Nat)) (M : Nat) (s : Arc V × Nat) :=
  if s.2 ∈ doubleArcs.map Prod.fst then doubleGadget M
  else if s.1.2.2 = 0 then zeroGadget M else negativeGadget M

/-- The cost of a site's passive gadget: `2 * M`, `3 * M + 3` or `5 * M + 5`. -/
private def passiveAt (doubleArcs : List (Nat × Nat)) (M : Nat) (s : Arc V × Nat) : Int :=
  4 * M + 6 - (M + 3) * sizeAt doubleArcs s.2 - (2 * M + 2) * s.1.2.2

private theorem image_eq : image D doubleArcs M =
    replaced ((sites D doubleArcs).map fun s => (s.1.1, s.1.2.1, gadgetAt doubleArcs M s)) := rfl

variable (hD : HasForm D doubleArcs) (hM : 2 ≤ M)
include hD hM

private theorem standsFor_site {s} (hs : s ∈ sites D doubleArcs) :
    StandsFor (gadgetAt doubleArcs M s) (sizeAt doubleArcs s.2) s.1.2.2
      (passiveAt doubleArcs M s) := by
  simp only [gadgetAt, passiveAt, sizeAt]
  rcases hD.weight_site hs with hw | ⟨hw, hsingle⟩
  · by_cases h : s.2 ∈ doubleArcs.map Prod.fst <;> simp only [h, hw, ↓reduceIte]
    · exact cast (congrArg _ (by omega)) (standsFor_double hM)
    · exact cast (congrArg _ (by omega)) (standsFor_zero hM)
  · simp only [hsingle, hw, ↓reduceIte]
    exact cast (congrArg _ (by omega)) (standsFor_negative hM)

private theorem plain_image : IsPlain (image D doubleArcs M) :=
  image_eq ▸ plain_replaced (List.forall_mem_map.2 fun _ hs => (standsFor_site hD hM hs).plain)

private theorem connected_image (h : IsConnected D) : IsConnected (image D doubleArcs M) := by
  refine image_eq ▸ connected_replaced (fun x hx y hy side hside => ?_)
    (List.forall_mem_map.2 fun _ hs => (standsFor_site hD hM hs).spans)
  have hold x (hx : x ∈ verticesOf ((sites D doubleArcs).map fun s =>
      (s.1.1, s.1.2.1, gadgetAt doubleArcs M s))) : x ∈ verticesOf D := by
    obtain ⟨_, hl, hx⟩ := mem_verticesOf.1 hx
    obtain ⟨s, hs, rfl⟩ := List.mem_map.1 hl
    exact mem_verticesOf.2 ⟨s.1, List.fst_mem_of_mem_zipIdx (List.mem_filter.1 hs).1, hx⟩
  refine h x (hold x hx) y (hold y hy) side fun u v w ha => ?_
  have ⟨i, hi, hsite⟩ : ∃ i, D[i]? = some (u, v, w) ∧ i ∉ doubleArcs.map Prod.snd := by
    have ⟨i, hi⟩ := List.getElem?_of_mem ha
    by_cases hsecond : i ∈ doubleArcs.map Prod.snd
    · obtain ⟨p, hp, rfl⟩ := List.mem_map.1 hsecond
      have ⟨_, _, ha, hb⟩ := hD.2.2.2 _ _ hp
      exact ⟨p.1, ha.trans (hb.symm.trans hi), fun h =>
        (List.nodup_append.1 hD.2.2.1).2.2 _ (List.mem_map.2 ⟨p, hp, rfl⟩) _ h rfl⟩
    · exact ⟨i, hi, hsecond⟩
  exact hside u v _ (List.mem_map.2 ⟨((u, v, w), i),
    List.mem_filter.2 ⟨List.mem_zipIdx_iff_getElem?.2 hi, decide_eq_true hsite⟩, rfl⟩)

omit hM in
/-- The paper's `W` is the cost with every gadget passive. -/
private theorem total_passive {m₁ : Nat} (h : m₁ = D.length - 2 * doubleArcs.length - 1) :
    total (sites D doubleArcs) (passiveAt doubleArcs M) =
      ((3 * m₁ + 2 * doubleArcs.length + 5) * M + 3 * m₁ + 5 : Nat) := by
  have hlength := hD.length_sites
  have hweight := hD.weight_sites
  have hsize := hD.total_sites (fun _ => 1) (by simp)
  have hle : total (sites D doubleArcs) (fun s => sizeAt doubleArcs s.2 - s.1.2.2) ≤
      total (sites D doubleArcs) fun _ => 2 := total_le fun s hs => by
    rcases hD.weight_site hs with h | ⟨h, hsingle⟩ <;> simp only [sizeAt, h] <;> split <;> trivial
  unfold passiveAt
  simp only [total_sub, total_const, total_mul, Int.mul_one, List.length_zipIdx] at hsize hle ⊢
  rw [← hsize, hweight] at hle ⊢
  rw [show (D.length : Int) = m₁ + 2 * doubleArcs.length + 1 by omega,
    show ((sites D doubleArcs).length : Int) = m₁ + doubleArcs.length + 1 by omega]
  grind

variable [DecidableEq V]

/-- The gadgets of a subgraph's arcs are made active, and all others passive. -/
private theorem circulation_of_subgraph {taken} (h : IsProperlyBalanced D doubleArcs [] taken) :
    Circulation Passes (image D doubleArcs M)
      (total (sites D doubleArcs) (passiveAt doubleArcs M) + weightOf (subgraph D taken)) := by
  rw [image_eq, circulation_replaced, Circulation, flow_map_iff nodup_sites]
  refine ⟨fun s => if taken s.2 then sizeAt doubleArcs s.2 else 0,
    fun s => passiveAt doubleArcs M s + if taken s.2 then s.1.2.2 else 0,
    fun s hs => ?_, fun π => ?_, by rw [total_add, hD.weightOf_subgraph h.2.1]⟩
  · have := standsFor_site hD hM hs
    cases h : taken s.2 <;> simp [h, this.of_passive, this.of_active]
  · exact (balanced_iff.1 h.1 π).symm.trans (hD.total_subgraph h.2.1 _)

/-- Below the passive cost, each gadget is passive or active, and the active ones are a solution. -/
private theorem subgraph_of_circulation (h : Circulation Passes (image D doubleArcs M) c) :
    total (sites D doubleArcs) (passiveAt doubleArcs M) ≤ c + 1 ∧
    (c < total (sites D doubleArcs) (passiveAt doubleArcs M) → HasSolution D doubleArcs) := by
  rw [image_eq, circulation_replaced, Circulation, flow_map_iff nodup_sites] at h
  obtain ⟨f, k, hcarries, hbalanced, rfl⟩ := h
  have hleast s hs := (standsFor_site hD hM hs).least _ _ (hcarries s hs)
  have hsum := total_add (l := sites D doubleArcs) (f := passiveAt doubleArcs M) (g := (·.1.2.2))
  have := total_le fun s hs => (hleast s hs).1
  rw [hD.weight_sites] at hsum
  refine ⟨by simp only [hsum] at this; exact Int.le_add_of_sub_right_le this, fun hlt => ?_⟩
  have hstate s hs := (hleast s hs).2
    (le_of_total_le (g := k) (fun s hs => (hleast s hs).1) (by omega) s hs)
  have ⟨taken, hdouble, htaken⟩ := hD.exists_taken fun s => f s = sizeAt doubleArcs s.2
  refine ⟨taken, ⟨balanced_iff.2 fun π => ?_, hdouble, by simp⟩, ?_⟩
  · rw [hD.total_subgraph hdouble]
    refine (total_congr fun s hs => ?_).trans (hbalanced π).symm
    have := hstate s hs
    have := htaken s hs
    grind
  · rw [hD.weightOf_subgraph hdouble, total_congr (g := (·.1.2.2)) fun s hs => by
      have := hstate s hs
      have := htaken s hs
      grind, hD.weight_sites]
    decide

omit hD hM

/-- `Decides`, for any graph whose circulations cost what those of the image do, or more. -/
private theorem decides_of_circulations {V' : Type} [Nonempty V'] {G : List (Link V')} {W : Nat}
    (hD : HasForm D doubleArcs) (hM : 2 ≤ M) (hplain : IsPlain G) (hG : IsConnected G)
    (hW : total (sites D doubleArcs) (passiveAt doubleArcs M) = W) (hpositive : 0 < W)
    (hto : ∀ c, Circulation Passes (image D doubleArcs M) c → Circulation Passes G c)
    (hfrom : ∀ c, Circulation Passes G c → ∃ c' ≤ c, Circulation Passes (image D doubleArcs M) c') :
    Decides G W (HasSolution D doubleArcs) := by
  have hlower (c : Nat) (h : HasTourOfCost G c) :
      W ≤ c + 1 ∧ (c < W → HasSolution D doubleArcs) := by
    have ⟨c', _, h⟩ := hfrom c (circulation_of_tour (fun l hl => by have := hplain l hl; grind) h)
    have ⟨_, h⟩ := subgraph_of_circulation hD hM h
    exact ⟨by omega, fun _ => h (by omega)⟩
  have hupper {taken} (h : IsProperlyBalanced D doubleArcs [] taken) (c : Nat)
      (hc : W + weightOf (subgraph D taken) = c) : HasTourOfCost G c :=
    tour_of_circulation hG (hto _ (hc ▸ hW ▸ circulation_of_subgraph hD hM h))
  refine ⟨?_, fun c h => (hlower c h).1, fun ⟨c, hc, h⟩ => (hlower c h).2 hc, ?_⟩
  · have : subgraph D (fun _ => false) = [] := by simp [subgraph]
    exact hupper (taken := fun _ => false) (by simp [IsProperlyBalanced, IsBalanced, this]) W
      (by simp [this, weightOf])
  · rintro ⟨taken, h, hnegative⟩
    have := (subgraph_of_circulation hD hM (circulation_of_subgraph hD hM h)).1
    exact ⟨W - 1, by omega, hupper h _ (by omega)⟩

/-- The equivalence in Theorem 3. -/
theorem equivalence : Equivalence := by
  intro V _ D doubleArcs hD
  have : Nonempty V := by
    cases D with
    | nil => cases hD.2.1
    | cons a _ => exact ⟨a.1⟩
  refine ⟨exists_connects D, fun pairs hpairs => ?_⟩
  intro m₂ m₁ M W G yes
  have ⟨hform, hlength, hiff⟩ := hpairs.keeps hD
  have hM : 2 ≤ M := by omega
  have hW := total_passive (M := M) (m₁ := m₁) hform (by rw [hlength])
  have hplain := plain_image hform hM
  have hconnected := connected_image hform hM hpairs.2
  rw [show yes = HasSolution _ _ from propext hiff.symm]
  exact ⟨decides_of_circulations hform hM hplain hconnected hW (by omega) (fun _ h => h)
      fun c h => ⟨c, Int.le_refl c, h⟩,
    decides_of_circulations hform hM plain_subdivided (connected_subdivided hplain hconnected) hW
      (by omega) (fun _ => circulation_subdivided hplain) fun _ => circulation_of_subdivided hplain⟩

end Certify.PbsToMcpp
