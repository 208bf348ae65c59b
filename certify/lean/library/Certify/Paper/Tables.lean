import Certify.Paper.Paths

/-! What the three gadgets of Theorem 3 carry, and at what cost, for every `M ≥ 2`. -/

namespace Certify.PbsToMcpp
open Replacement Walks Flows

/-- The gadget stands for `count` parallel arcs that weigh `weight`, which is 0 or -1. It can be
passive at the cost `passive`, or active at `passive + weight`. All else is dearer than the
latter. -/
structure StandsFor (gadget : List (Link Nat)) (count weight passive : Int) : Prop where
  plain : IsPlain gadget
  spans : Spans gadget
  of_passive : Carries Passes gadget 0 passive
  of_active : Carries Passes gadget count (passive + weight)
  least : ∀ f c, Carries Passes gadget f c →
    passive + weight ≤ c ∧ (c ≤ passive + weight → f = count ∨ f = 0 ∧ weight = 0)

variable {M : Nat} {f k : Int}

private theorem passes_arc : Passes (M, none, true) f k ↔ 1 ≤ f ∧ k = f * M :=
  ⟨fun ⟨_, _, h⟩ => by grind, fun h => ⟨f.toNat, 0, by grind⟩⟩

private theorem once_or_dear (M : Nat) (h : 1 ≤ f) : f = 1 ∧ f * M = M ∨ 2 * M ≤ f * M := by
  by_cases h₁ : f = 1
  · simp [h₁]
  · exact .inr (Int.mul_le_mul_of_nonneg_right (by omega) (by omega))

/-- The potential that tells the imbalance at one vertex. -/
private def at' (v x : Nat) : Int := if x = v then 1 else 0

private theorem plain_of_forall {gadget : List (Link Nat)} (hM : 2 ≤ M) (h : ∀ l ∈ gadget,
    l.2.2 ∈ [(1, none, true), (M, none, true), (M, some M, true)]) : IsPlain gadget :=
  fun l hl => ⟨l.2.2.1 - 1, by have := h l hl; grind⟩

theorem standsFor_zero (hM : 2 ≤ M) : StandsFor (zeroGadget M) 1 0 (3 * M + 3) where
  plain := plain_of_forall hM (by simp [zeroGadget, arc])
  spans side h := by
    have h₀ := h 2 0 _ (.head _)
    have h₁ := h 2 1 _ (.tail _ (.head _))
    simp [zeroGadget, arc, ← h₀, ← h₁]
  of_passive := by
    simp only [Carries, zeroGadget, arc, Flow, passes_arc, and_assoc, exists_and_left,
      exists_eq_left]
    exact ⟨2, by omega, 1, by omega, 1, by omega, 1, by omega, 1, by omega, by omega, by omega⟩
  of_active := by
    simp only [Carries, zeroGadget, arc, Flow, passes_arc, and_assoc, exists_and_left,
      exists_eq_left]
    exact ⟨1, by omega, 2, by omega, 1, by omega, 1, by omega, 1, by omega, by omega, by omega⟩
  least f c := by
    simp only [Carries, zeroGadget, arc, Flow, passes_arc, and_assoc, exists_and_left,
      exists_eq_left]
    rintro ⟨a, _, b, _, x, hx, y, hy, z, hz, hd, hc⟩
    have h₀ := hd (at' 0)
    have h₁ := hd (at' 1)
    have := once_or_dear M hx
    have := once_or_dear M hy
    have := once_or_dear M hz
    simp [at'] at h₀ h₁ hc ⊢
    omega

theorem standsFor_negative (hM : 2 ≤ M) : StandsFor (negativeGadget M) 1 (-1) (5 * M + 5) where
  plain := plain_of_forall hM (by simp [negativeGadget, arc])
  spans side h := by
    have h₀ := h 2 0 _ (.head _)
    have h₁ := h 2 3 _ (.tail _ (.head _))
    have h₂ := h 1 3 _ (.tail _ (.tail _ (.head _)))
    simp [negativeGadget, arc, ← h₀, ← h₁, h₂]
  of_passive := by
    simp only [Carries, negativeGadget, arc, Flow, passes_arc, and_assoc, exists_and_left,
      exists_eq_left]
    refine ⟨2, ?_, 1, ?_, 2, ?_, 1, ?_, 1, ?_, 1, ?_, 1, ?_, 1, ?_, ?_, ?_⟩ <;> omega
  of_active := by
    simp only [Carries, negativeGadget, arc, Flow, passes_arc, and_assoc, exists_and_left,
      exists_eq_left]
    refine ⟨1, ?_, 2, ?_, 1, ?_, 1, ?_, 1, ?_, 1, ?_, 1, ?_, 1, ?_, ?_, ?_⟩ <;> omega
  least f c := by
    simp only [Carries, negativeGadget, arc, Flow, passes_arc, and_assoc, exists_and_left,
      exists_eq_left]
    rintro ⟨a, _, b, _, e, _, x, hx, y, hy, z, hz, s, hs, t, ht, hd, hc⟩
    have h₀ := hd (at' 0)
    have h₁ := hd (at' 1)
    have h₂ := hd (at' 2)
    have := once_or_dear M hx
    have := once_or_dear M hy
    have := once_or_dear M hz
    have := once_or_dear M hs
    have := once_or_dear M ht
    simp [at'] at h₀ h₁ h₂ hc ⊢
    omega

theorem standsFor_double (hM : 2 ≤ M) : StandsFor (doubleGadget M) 2 0 (2 * M) where
  plain := plain_of_forall hM (by simp [doubleGadget, arc, edge])
  spans side h := by simp [doubleGadget, arc, edge, h 0 1 _ (.head _)]
  of_passive :=
    ⟨1, M, passes_arc.2 (by omega), -1, M, ⟨0, 1, by simp⟩, by simp, by omega⟩
  of_active :=
    ⟨1, M, passes_arc.2 (by omega), 1, M, ⟨1, 0, by simp⟩, by simp; omega, by omega⟩
  least f c := by
    simp only [Carries, doubleGadget, arc, edge, Flow, passes_arc]
    rintro ⟨x, _, ⟨hx, rfl⟩, _, _, ⟨forth, back, hy, -, rfl, rfl⟩, hd, hc⟩
    have h₀ := hd (at' 0)
    have := once_or_dear M hx
    have := once_or_dear (f := forth + back) M (by omega)
    simp [at', Int.add_mul] at h₀ hc this ⊢
    omega

end Certify.PbsToMcpp
