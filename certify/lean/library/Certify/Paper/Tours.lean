import Certify.Definitions.PbsToMcpp
import Certify.Paper.Euler
import Certify.Paper.Flows

/-! A connected graph has a tour of some cost exactly if passes of that cost cover every link and
balance every vertex. -/

namespace Certify.Flows
open Sums Euler Replacement Walks PbsToMcpp

variable {V : Type} {G : List (Link V)}

/-- The link is passed at least once, with the net flow `f` and at the cost `k`. -/
def Passes (label : Nat × Option Nat × Bool) (f k : Int) : Prop :=
  ∃ forth back : Nat, 1 ≤ forth + back ∧ (label.2.1 = none → back = 0) ∧ f = forth - back ∧
    k = forth * label.1 + back * label.2.1.getD 0

private abbrev fallOf (S : List (Step V)) := fall (fun a : Step V => a.2.1) (·.2.2.1) S

private abbrev priceOf (S : List (Step V)) := total S fun a => a.2.2.2

private theorem costOf_eq (S : List (Step V)) : costOf S = priceOf S := by
  induction S <;> simp_all [costOf]

/-- The step goes over this link. -/
private def Over (l : Link V) (a : Step V) : Prop :=
  a.2 = (l.1, l.2.1, l.2.2.1) ∨ ∃ c, l.2.2.2.1 = some c ∧ a.2 = (l.2.1, l.1, c)

private theorem isStep_iff {a : Step V} : IsStep G a ↔ ∃ l, (l, a.1) ∈ G.zipIdx ∧ Over l a := by
  obtain ⟨i, u, v, c⟩ := a
  simp only [IsStep, List.mem_zipIdx_iff_getElem?, Over]
  constructor
  · rintro (⟨_, _, h⟩ | ⟨_, _, h⟩) <;> exact ⟨_, h, by simp⟩
  · rintro ⟨⟨_, _, _, _, _⟩, h, _⟩
    grind

private theorem passes_of_steps {l : Link V} {S : List (Step V)} (h : ∀ a ∈ S, Over l a) :
    ∃ forth back : Nat, forth + back = S.length ∧ (l.2.2.2.1 = none → back = 0) ∧
      (∀ π, fallOf S π = (forth - back) * (π l.1 - π l.2.1)) ∧
      priceOf S = forth * l.2.2.1 + back * l.2.2.2.1.getD 0 := by
  induction S with
  | nil => exact ⟨0, 0, by simp [fall]⟩
  | cons a S ih =>
    have ⟨forth, back, hlength, harc, hfall, hprice⟩ := ih fun a ha => h a (.tail _ ha)
    simp only [fallOf, fall, priceOf, total_cons] at hfall hprice ⊢
    rcases h a (.head _) with ha | ⟨c, hc, ha⟩
    · exact ⟨forth + 1, back, by grind, harc, fun π => by rw [hfall]; grind, by grind⟩
    · exact ⟨forth, back + 1, by grind, by grind, fun π => by rw [hfall]; grind, by grind⟩

/-- The steps go over the links, which are numbered from `n`, and miss none. -/
private def Exhausts (G : List (Link V)) (n : Nat) (S : List (Step V)) : Prop :=
  (∀ a ∈ S, ∃ l, (l, a.1) ∈ G.zipIdx n ∧ Over l a) ∧ ∀ l i, (l, i) ∈ G.zipIdx n → ∃ a ∈ S, a.1 = i

private theorem flow_of_steps {n S} (h : Exhausts G n S) :
    Flow Passes G (fallOf S) (priceOf S) := by
  induction G generalizing n S with
  | nil =>
    have : S = [] := List.eq_nil_iff_forall_not_mem.2 fun a ha => by simpa using h.1 a ha
    simp [Flow, fall, this]
  | cons l G ih =>
    have hlater l i (h : (l, i) ∈ G.zipIdx (n + 1)) : n < i := List.le_snd_of_mem_zipIdx h
    simp only [Exhausts, List.zipIdx_cons, List.mem_cons, Prod.mk.injEq] at h
    have hperm := (List.filter_append_perm (·.1 = n) S).symm
    have ⟨forth, back, hlength, harc, hfall, hprice⟩ :=
      passes_of_steps (l := l) (S := S.filter (·.1 = n)) fun a ha => by
        have ⟨ha, hn⟩ := List.mem_filter.1 ha
        obtain ⟨l', ⟨rfl, _⟩ | hl, hover⟩ := h.1 a ha
        · exact hover
        · simp [Nat.ne_of_gt (hlater _ _ hl)] at hn
    have hrest := ih (n := n + 1) (S := S.filter fun a => !decide (a.1 = n))
      ⟨fun a ha => by
        have ⟨ha, hn⟩ := List.mem_filter.1 ha
        obtain ⟨l', ⟨_, hl⟩ | hl, hover⟩ := h.1 a ha
        · simp [hl] at hn
        · exact ⟨l', hl, hover⟩,
      fun l i hl => by
        have ⟨a, ha, hi⟩ := h.2 l i (.inr hl)
        exact ⟨a, by simp [ha, hi, Nat.ne_of_gt (hlater _ _ hl)], hi⟩⟩
    have ⟨a, ha, hn⟩ := h.2 l n (.inl ⟨rfl, rfl⟩)
    refine ⟨_, _, ⟨forth, back, ?_, harc, rfl, hprice⟩, hrest.cast (fun π => ?_) ?_⟩
    · exact hlength ▸ List.length_pos_of_mem (a := a) (by simp [ha, hn])
    · simp only [← hfall, fallOf, fall_of_perm hperm]; omega
    · simp only [priceOf, total_perm hperm, total_append]; omega

private theorem steps_of_flow {d c} (h : Flow Passes G d c) (n : Nat) :
    ∃ S, Exhausts G n S ∧ (∀ π, fallOf S π = d π) ∧ priceOf S = c := by
  induction G generalizing n d c with
  | nil => exact ⟨[], by simp [Exhausts, fall, h.1, h.2]⟩
  | cons l G ih =>
    obtain ⟨_, _, ⟨forth, back, hone, harc, rfl, rfl⟩, h⟩ := h
    have ⟨S, hS, hfall, hprice⟩ := ih h (n + 1)
    refine ⟨.replicate forth (n, l.1, l.2.1, l.2.2.1) ++
      .replicate back (n, l.2.1, l.1, l.2.2.2.1.getD 0) ++ S, ⟨?_, ?_⟩, fun π => ?_, ?_⟩
    · simp only [List.mem_append, List.mem_replicate, List.zipIdx_cons]
      rintro a ((⟨_, rfl⟩ | ⟨_, rfl⟩) | ha)
      · exact ⟨l, .head _, .inl rfl⟩
      · exact ⟨l, .head _, .inr ⟨_, by cases h : l.2.2.2.1 <;> simp_all, rfl⟩⟩
      · exact (hS.1 a ha).imp fun _ h => ⟨.tail _ h.1, h.2⟩
    · rintro l' i (_ | ⟨_, hl⟩)
      · by_cases forth = 0
        · exact ⟨_, List.mem_append_left _ (List.mem_append_right _
            (List.mem_replicate.2 ⟨by omega, rfl⟩)), rfl⟩
        · exact ⟨(n, l.1, l.2.1, l.2.2.1), by simp [*], rfl⟩
      · exact (hS.2 l' i hl).imp fun _ h => ⟨List.mem_append_right _ h.1, h.2⟩
    · have := hfall π
      simp only [fallOf, fall, total_append, total_replicate] at this ⊢
      grind
    · simp only [priceOf, total_append, total_replicate] at hprice ⊢
      grind

/-- The passes of a tour balance every vertex. -/
theorem circulation_of_tour {c : Nat} (hrequired : ∀ l ∈ G, l.2.2.2.2 = true)
    (h : HasTourOfCost G c) : Circulation Passes G c := by
  obtain ⟨S, ⟨s, hsteps, hleads⟩, hcovers, rfl⟩ := h
  refine (flow_of_steps (n := 0) (S := S) ⟨fun a ha => isStep_iff.1 (hsteps a ha), ?_⟩).cast
    (fun π => (Leads.fall_eq hleads π).trans (Int.sub_self _)) (costOf_eq S).symm
  intro ⟨u, v, c, back, required⟩ i hl
  have hl := List.mem_zipIdx_iff_getElem?.1 hl
  obtain rfl : required = true := hrequired _ (List.mem_of_getElem? hl)
  exact List.mem_map.1 (hcovers i u v c back hl)

/-- In a connected graph, balanced passes form a tour. -/
theorem tour_of_circulation [Nonempty V] {c : Nat} (hG : IsConnected G)
    (h : Circulation Passes G c) : HasTourOfCost G c := by
  have ⟨S, hS, hfall, hprice⟩ := steps_of_flow h 0
  have hlink {l i} (h : (l, i) ∈ G.zipIdx) : G[i]? = some l := List.mem_zipIdx_iff_getElem?.1 h
  have hvertex : ∀ a ∈ S, a.2.1 ∈ verticesOf G := fun a ha =>
    have ⟨l, hl, hover⟩ := hS.1 a ha
    mem_verticesOf.2 ⟨l, List.mem_of_getElem? (hlink hl), by grind [Over]⟩
  have ⟨s, hs⟩ : ∃ s, ∀ a ∈ S, s ∈ verticesOf G := by
    cases S with
    | nil => exact ⟨Classical.ofNonempty, by simp⟩
    | cons a S => exact ⟨_, fun _ _ => hvertex a (.head _)⟩
  have ⟨W, hperm, hW⟩ := exists_closed_walk (s := s) hfall (fun side hside a ha =>
    hG s (hs a ha) _ (hvertex a ha) side fun u v label hl => by
      have ⟨i, hi⟩ := List.getElem?_of_mem hl
      obtain ⟨b, hb, rfl⟩ := hS.2 _ i (List.mem_zipIdx_iff_getElem?.2 hi)
      have ⟨l, hl, hover⟩ := hS.1 b hb
      obtain rfl : (u, v, label) = l := Option.some.inj (hi.symm.trans (hlink hl))
      have := hside b hb
      rcases hover with h | ⟨_, _, h⟩ <;> simp [h] at this <;> simp [this]) [] S (.refl _) (by simp)
  refine ⟨W, ⟨s, fun a ha => isStep_iff.2 (hS.1 a (hperm.symm.subset ha)), hW⟩, ?_, ?_⟩
  · intro i u v c back hl
    have ⟨a, ha, hi⟩ := hS.2 _ i (List.mem_zipIdx_iff_getElem?.2 hl)
    exact List.mem_map.2 ⟨a, hperm.subset ha, hi⟩
  · exact Int.ofNat_inj.1 ((costOf_eq W).trans ((total_perm hperm).symm.trans hprice))

end Certify.Flows
