import Certify.Definitions.Lemmas

/-! Lemma 1 is false as worded. If two adjacent arcs of a triangle are joined to opposite arcs of a
4-cycle, the arc between those becomes a loop. That is balanced, though not within the 4-cycle. -/

namespace Certify.Lemmas
open Subgraphs

theorem not_lemma1 : ¬ Lemma1 := by
  intro h
  have hloop := (h [(0, 1, 0), (1, 2, 0), (2, 0, 0)] [(0, 1, 0), (1, 2, 0), (2, 3, 0), (3, 0, 0)]
    [(0, 0), (1, 2)] (by decide) (by decide) (by unfold IsJoinable; decide) (· == 4)).1
  refine absurd ((hloop ⟨fun x => ?_, ?_, by simp⟩).2.2.1 1) (by decide)
  case refine_2 => simp; rintro _ _ (⟨rfl, rfl⟩ | ⟨rfl, rfl⟩) <;> rfl
  -- Both ends of arc 4 are identified with vertex 1 of the triangle.
  have hends {V} [DecidableEq V] (u v x : V) (h : u = v) :
      [(u, v, (0 : Int))].countP (·.1 = x) = [(u, v, (0 : Int))].countP (·.2.1 = x) := by
    simp [h, List.countP_cons]
  refine @hends _ (fun _ _ => Classical.propDecidable _) _ _ x ?_
  exact (Quot.sound (a := .inl 1) ⟨0, 0, 0, 1, 0, 0, 1, 0, by simp⟩).symm.trans
    (Quot.sound ⟨1, 2, 1, 2, 0, 2, 3, 0, by simp⟩)

end Certify.Lemmas
