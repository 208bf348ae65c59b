import Certify.Definitions.Walks
import Certify.Linear.Lists

/-! The test that a given walk joins its ends and covers a graph. -/

namespace Certify.Postman

open Walks

variable {V : Type}

/-- The walk leads from the first of the ends to the second. Without ends, it is closed. -/
def Joins (G : List (Link V)) (ends : Option (V × V)) (walk : List (Step V)) : Prop :=
  match ends with
  | some (s, t) => IsWalk G s t walk
  | none => IsClosedWalk G walk

variable [DecidableEq V]

/-- Tests `IsWalk` and `Covers`, in linear time. -/
def isTour (G : List (Link V)) (s t : V) (walk : List (Step V)) : Bool :=
  let links := G.toArray
  let passes := Linear.buckets (·.1) links.size walk
  walk.all (fun (i, u, v, c) => links[i]?.any fun (a, b, cost, back, _) =>
    a = u ∧ b = v ∧ cost = c ∨ a = v ∧ b = u ∧ back = some c) &&
  s :: walk.map (·.2.2.1) == walk.map (·.2.1) ++ [t] &&
  G.zipIdx.all fun (link, i) => !link.2.2.2.2 || passes[i]?.any (!·.isEmpty)

theorem of_isTour {G : List (Link V)} {s t : V} {walk : List (Step V)} (h : isTour G s t walk) :
    IsWalk G s t walk ∧ Covers G walk := by
  simp only [isTour, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at h
  refine ⟨⟨fun (i, u, v, c) mem => ?_, h.1.2⟩, fun i u v cost back found => ?_⟩
  · obtain ⟨⟨a, b, cost, back, required⟩, found, fits⟩ := (Option.any_eq_true _ _).mp (h.1.1 _ mem)
    rw [List.getElem?_toArray] at found
    simp only [decide_eq_true_eq] at fits
    rcases fits with ⟨rfl, rfl, rfl⟩ | ⟨rfl, rfl, rfl⟩
    · exact .inl ⟨_, _, found⟩
    · exact .inr ⟨_, _, found⟩
  · have := h.2 (_, i) (List.mem_zipIdx_iff_getElem?.mpr found)
    simpa [Linear.getElem?_buckets, (List.getElem?_eq_some_iff.mp found).1] using this

end Certify.Postman
