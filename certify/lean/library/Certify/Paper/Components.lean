import Certify.Definitions.PbsToMcpp
import Certify.Paper.Flows

/-! The components of an instance of PBS can be joined at shared vertices, and that keeps its form
and its balanced subgraphs. -/

namespace Certify.PbsToMcpp
open Sums Replacement Subgraphs Flows

variable {V : Type} [DecidableEq V] {D S : List (Arc V)} {x y : V} {pairs : List (V × V)}
  {doubleArcs : List (Nat × Nat)} {taken : Nat → Bool}

theorem balanced_iff : IsBalanced S ↔ ∀ π : V → Int, total S (fun a => π a.1 - π a.2.1) = 0 := by
  simp only [total_sub, Int.sub_eq_zero]
  refine ⟨fun h π => ?_, fun h x => Int.ofNat_inj.1 ?_⟩
  · have : (S.map (·.1)).Perm (S.map (·.2.1)) := List.perm_iff_count.2 fun x => by
      simp only [List.count_eq_countP, List.countP_map]
      exact h x
    simpa using total_perm (f := π) this
  · simpa [countP_eq_total] using h fun u => if u = x then 1 else 0

/-- The vertex `x` is identified with `y`. -/
private def merged (x y : V) (D : List (Arc V)) : List (Arc V) :=
  D.map fun a => (if a.1 = x then y else a.1, if a.2.1 = x then y else a.2.1, a.2.2)

private theorem identified_cons :
    identified D ((x, y) :: pairs) = identified (merged x y D) pairs := rfl

private theorem connects_cons :
    Connects D ((x, y) :: pairs) ↔ ¬ AreLinked D x y ∧ Connects (merged x y D) pairs := by
  refine ⟨fun h => ⟨h.1 0 x y rfl, fun i => h.1 (i + 1), h.2⟩, fun ⟨h₀, h, hD⟩ => ⟨?_, hD⟩⟩
  rintro (_ | i) x' y' hi
  · cases hi; exact h₀
  · exact h i x' y' hi

private theorem subgraph_merged :
    subgraph (merged x y D) taken = merged x y (subgraph D taken) := by
  simp [subgraph, merged, List.zipIdx_map, List.filter_map, Function.comp_def]

private theorem weightOf_merged : weightOf (merged x y D) = weightOf D := by
  simp [weightOf, merged, Function.comp_def]

/-- A potential can be raised on the side of `x` until it is the same at `x` and `y`. -/
private theorem balanced_merged (h : ¬ AreLinked D x y) (hS : S ⊆ D) :
    IsBalanced (merged x y S) ↔ IsBalanced S := by
  simp only [balanced_iff, merged, total_map]
  refine ⟨fun hπ π => ?_, fun hπ π => hπ fun u => π (if u = x then y else u)⟩
  have ⟨side, hside, hxy⟩ : ∃ side, IsUncut D side ∧ side x ≠ side y := by simpa [AreLinked] using h
  refine (total_congr fun a ha => ?_).trans
    (hπ fun u => if side u = side x then π u + π y - π x else π u)
  have := hside a.1 a.2.1 a.2.2 (hS ha)
  grind

private theorem HasForm.merged (h : HasForm D doubleArcs) : HasForm (merged x y D) doubleArcs := by
  refine ⟨fun u v w hw => ?_, weightOf_merged.trans h.2.1, h.2.2.1, fun a b hab => ?_⟩
  · obtain ⟨a, ha, ⟨⟩⟩ := List.mem_map.1 hw
    exact h.1 _ _ _ ha
  · have ⟨u, v, ha, hb⟩ := h.2.2.2 a b hab
    simp [PbsToMcpp.merged, ha, hb]

/-- The instance has a properly balanced subgraph of negative weight. -/
def HasSolution (D : List (Arc V)) (doubleArcs : List (Nat × Nat)) : Prop :=
  ∃ taken, IsProperlyBalanced D doubleArcs [] taken ∧ weightOf (subgraph D taken) < 0

theorem Connects.keeps (h : Connects D pairs) (hD : HasForm D doubleArcs) :
    HasForm (identified D pairs) doubleArcs ∧ (identified D pairs).length = D.length ∧
      (HasSolution (identified D pairs) doubleArcs ↔ HasSolution D doubleArcs) := by
  induction pairs generalizing D with
  | nil => exact ⟨hD, rfl, .rfl⟩
  | cons pair pairs ih =>
    have ⟨hapart, h⟩ := connects_cons.1 h
    have ⟨hform, hlength, hiff⟩ := ih h hD.merged
    refine ⟨hform, hlength.trans (List.length_map _), hiff.trans (exists_congr fun taken => ?_)⟩
    have : subgraph D taken ⊆ D := fun a ha => by
      obtain ⟨s, hs, rfl⟩ := List.mem_map.1 ha
      exact List.fst_mem_of_mem_zipIdx (List.mem_filter.1 hs).1
    simp only [IsProperlyBalanced, subgraph_merged, weightOf_merged, balanced_merged hapart this]

/-- Each vertex that is not yet linked with `r` is identified with it. -/
private theorem exists_connects_from (r : V) (rest : List V)
    (h : ∀ x ∈ verticesOf D, x ∈ rest ∨ AreLinked D x r) : ∃ pairs, Connects D pairs := by
  induction rest generalizing D with
  | nil =>
    have h x hx := (h x hx).resolve_left List.not_mem_nil
    exact ⟨[], by simp, fun x hx y hy side hside =>
      (h x hx side hside).trans (h y hy side hside).symm⟩
  | cons x rest ih =>
    by_cases hx : AreLinked D x r
    · exact ih (by grind)
    refine (ih (D := merged x r D) fun z hz => ?_).elim fun pairs h =>
      ⟨(x, r) :: pairs, connects_cons.2 ⟨hx, h⟩⟩
    by_cases hzr : z = r
    · exact .inr fun _ _ => hzr ▸ rfl
    have ⟨hzx, hzD⟩ : z ≠ x ∧ z ∈ verticesOf D := by
      obtain ⟨_, hl, hz⟩ := mem_verticesOf.1 hz
      obtain ⟨a, ha, rfl⟩ := List.mem_map.1 hl
      exact ⟨by grind, mem_verticesOf.2 ⟨a, ha, by grind⟩⟩
    refine (h z hzD).imp (by simp [hzx]) fun hlinked side hside => ?_
    simpa [hzx] using hlinked (fun u => side (if u = x then r else u)) fun u v w ha =>
      hside _ _ w (List.mem_map.2 ⟨_, ha, rfl⟩)

theorem exists_connects [Nonempty V] (D : List (Arc V)) : ∃ pairs, Connects D pairs :=
  exists_connects_from Classical.ofNonempty (verticesOf D) fun _ => .inl

end Certify.PbsToMcpp
