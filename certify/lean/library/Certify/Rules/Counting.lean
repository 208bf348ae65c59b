import Certify.Definitions.Rules

/-!
# Counting solutions
-/

namespace Certify.Exactly

variable {α β : Type} {P : α → Prop} {Q : β → Prop} {k l : Nat}

theorem congr {P Q : α → Prop} (h : ∀ x, P x ↔ Q x) : Exactly k P ↔ Exactly k Q := by
  simp only [Exactly, h]

theorem of_list {all : List α} (h : all.Nodup) : Exactly all.length (· ∈ all) :=
  ⟨all, rfl, h, fun _ => Iff.rfl⟩

theorem unique (hk : Exactly k P) (hl : Exactly l P) : k = l := by
  obtain ⟨a, rfl, ha, hPa⟩ := hk
  obtain ⟨b, rfl, hb, hPb⟩ := hl
  exact ((List.perm_ext_iff_of_nodup ha hb).2 fun x => (hPa x).trans (hPb x).symm).length_eq

theorem prod (hk : Exactly k P) (hl : Exactly l Q) :
    Exactly (k * l) fun x : α × β => P x.1 ∧ Q x.2 := by
  obtain ⟨a, rfl, ha, hP⟩ := hk
  obtain ⟨b, rfl, hb, hQ⟩ := hl
  refine ⟨a.flatMap fun x => b.map (x, ·), by simp [List.map_const'], ?_, by simp [← hP, ← hQ]⟩
  exact List.pairwise_flatMap.2
    ⟨fun _ _ => List.pairwise_map.2 (hb.imp (by simp)), ha.imp (by simp +contextual)⟩

/-- `f` takes the things with `P` one to one onto those with `Q`. -/
theorem of_bijection (h : Exactly k Q) (f : α → β) (into : ∀ x, P x → Q (f x))
    (onto : ∀ y, Q y → ∃ x, P x ∧ f x = y) (injective : ∀ x y, P x → P y → f x = f y → x = y) :
    Exactly k P := by
  obtain ⟨b, rfl, hb, hQ⟩ := h
  have ⟨g, hg⟩ := Classical.axiomOfChoice fun y : {y // y ∈ b} => onto y ((hQ y).1 y.2)
  have back : (b.attach.map g).map f = b := by simp [Function.comp_def, (hg _).2]
  refine ⟨b.attach.map g, by simp, ?_, fun x => ⟨?_, fun hx => ?_⟩⟩
  · exact (List.pairwise_map.1 (back ▸ hb)).imp (mt (congrArg f))
  · exact fun hx => have ⟨y, _, hy⟩ := List.mem_map.1 hx; hy ▸ (hg y).1
  · have hy := hg ⟨f x, (hQ _).2 (into x hx)⟩
    exact List.mem_map.2 ⟨_, List.mem_attach _ _, injective _ _ hy.1 hx hy.2⟩

end Certify.Exactly
