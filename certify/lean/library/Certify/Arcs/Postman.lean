import Certify.Arcs.States

/-! The covers of a postman gadget are the integer points of a linear system. Variable `2 * i`
counts the passes forwards over link `i`, and `2 * i + 1` those backwards. -/

namespace Certify.ArcGadgets
open Sums

variable {V : Type} [DecidableEq V] (links : List (V × V × Price × Option Price))

/-- The gadget for these values of the parameters. -/
def linksAt (p : List Int) : List (Link V) :=
  links.map fun l => (l.1, l.2.1, l.2.2.1.eval p, l.2.2.2.map (·.eval p))

/-- Departures less arrivals. -/
def departures (v : V) : Form Int :=
  ⟨0, links.zipIdx.flatMap fun (l, i) =>
    (if l.1 = v then [(1, 2 * i), (-1, 2 * i + 1)] else []) ++
    if l.2.1 = v then [(-1, 2 * i), (1, 2 * i + 1)] else []⟩

/-- The system of the covers. -/
def covers (terminals : List V) : System where
  rows := (links.zipIdx.flatMap fun (l, i) =>
      [⟨0, [(1, 2 * i)]⟩, ⟨0, [(1, 2 * i + 1)]⟩, ⟨-1, [(1, 2 * i), (1, 2 * i + 1)]⟩] ++
      if l.2.2.2.isSome then [] else [⟨0, [(-1, 2 * i + 1)]⟩]) ++
    ((links.flatMap fun l => [l.1, l.2.1]).eraseDups.filter (· ∉ terminals)).flatMap fun v =>
      (departures links v).equals 0
  state := terminals.map (departures links)
  prices := links.zipIdx.flatMap fun (l, i) =>
    [(l.2.2.1, 2 * i), (l.2.2.2.getD (.number 0), 2 * i + 1)]

variable {links} {terminals : List V} {p : List Int} {forth back : Nat → Nat} {x : Nat → Int}

private theorem eval_departures
    (h : ∀ s ∈ links.zipIdx, x (2 * s.2) = forth s.2 ∧ x (2 * s.2 + 1) = back s.2) (v : V) :
    (departures links v).eval x = imbalanceAt (linksAt links p) forth back v := by
  change _ = total _ _
  simp only [departures, Form.eval, total_flatMap, linksAt, List.zipIdx_map, total_map,
    Int.zero_add]
  refine total_congr fun s hs => ?_
  by_cases h₁ : s.1.1 = v <;> by_cases h₂ : s.1.2.1 = v <;> simp [h₁, h₂, h s hs] <;> omega

private theorem costOf_covers
    (h : ∀ s ∈ links.zipIdx, x (2 * s.2) = forth s.2 ∧ x (2 * s.2 + 1) = back s.2) :
    (covers links terminals).costOf p x = total (linksAt links p).zipIdx
      fun s => s.1.2.2.1 * forth s.2 + s.1.2.2.2.getD 0 * back s.2 := by
  simp only [System.costOf, covers, total_flatMap, linksAt, List.zipIdx_map, total_map]
  refine total_congr fun s hs => ?_
  cases hback : s.1.2.2.2 <;> simp [h s hs, hback, Price.eval]

private theorem satisfies_covers : Satisfies (covers links terminals).rows x ↔
    (∀ s ∈ links.zipIdx, 0 ≤ x (2 * s.2) ∧ 0 ≤ x (2 * s.2 + 1) ∧
      1 ≤ x (2 * s.2) + x (2 * s.2 + 1) ∧ (s.1.2.2.2 = none → x (2 * s.2 + 1) = 0)) ∧
    ∀ v, v ∉ terminals → (departures links v).eval x = 0 := by
  simp only [covers, satisfies_append, satisfies_flatMap, satisfies_equals]
  refine and_congr (forall₂_congr fun s _ => ?_) ⟨fun h v hv => ?_, by grind⟩
  · cases s.1.2.2.2 <;> simp [Form.eval] <;> omega
  · by_cases hend : v ∈ links.flatMap fun l => [l.1, l.2.1]
    · exact h v (List.mem_filter.2 ⟨List.mem_eraseDups.2 hend, decide_eq_true hv⟩)
    · simp only [departures, Form.eval, total_flatMap, Int.zero_add]
      refine total_eq_zero fun s hs => ?_
      have := mt (List.mem_flatMap_of_mem (List.fst_mem_of_mem_zipIdx hs)) hend
      simp only [List.mem_cons, not_or] at this
      simp [Ne.symm this.1, Ne.symm this.2.1]

theorem hasCover_eq (links : List (V × V × Price × Option Price)) (terminals : List V) (p) :
    HasCover (linksAt links p) terminals = (covers links terminals).Attains p := by
  have hstate {x : Nat → Int} {forth back : Nat → Nat}
      (h : ∀ s ∈ links.zipIdx, x (2 * s.2) = forth s.2 ∧ x (2 * s.2 + 1) = back s.2) :
      (covers links terminals).state.map (·.eval x) =
        terminals.map (imbalanceAt (linksAt links p) forth back) := by
    simp [covers, eval_departures (p := p) h]
  ext state cost
  constructor
  · rintro ⟨forth, back, hlinks, hinner, rfl, rfl⟩
    let x (j : Nat) : Int := if j % 2 = 0 then forth (j / 2) else back (j / 2)
    have hx : ∀ s ∈ links.zipIdx, x (2 * s.2) = forth s.2 ∧ x (2 * s.2 + 1) = back s.2 :=
      fun s _ => by simp [x, show (2 * s.2 + 1) / 2 = s.2 by omega]
    refine ⟨x, satisfies_covers.2 ⟨fun s hs => ?_, fun v hv =>
      (eval_departures hx v).trans (hinner v hv)⟩, hstate hx, costOf_covers hx⟩
    have := hlinks _ _ _ _ s.2 (by
      rw [linksAt, List.getElem?_map, List.mem_zipIdx_iff_getElem?.1 hs]; rfl)
    simp only [hx s hs, Option.map_eq_none_iff] at this ⊢
    exact ⟨by omega, by omega, by omega, fun h => by simp [this.2 h]⟩
  · rintro ⟨x, hrows, rfl, rfl⟩
    have ⟨hlinks, hinner⟩ := satisfies_covers.1 hrows
    let forth i := (x (2 * i)).toNat
    let back i := (x (2 * i + 1)).toNat
    have hx : ∀ s ∈ links.zipIdx, x (2 * s.2) = forth s.2 ∧ x (2 * s.2 + 1) = back s.2 :=
      fun s hs => by have := hlinks s hs; simp only [forth, back]; omega
    refine ⟨forth, back, fun u v c c' i hi => ?_, fun v hv =>
      (eval_departures hx v).symm.trans (hinner v hv), (hstate hx).symm, (costOf_covers hx).symm⟩
    rw [linksAt, List.getElem?_map] at hi
    obtain ⟨l, hl, ⟨⟩⟩ := Option.map_eq_some_iff.1 hi
    have := hlinks (l, i) (List.mem_zipIdx_iff_getElem?.2 hl)
    simp only [Option.map_eq_none_iff, forth, back] at this ⊢
    exact ⟨by omega, fun h => by have := this.2.2.2 h; omega⟩

end Certify.ArcGadgets
