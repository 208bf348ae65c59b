import Certify.Paper.Tours

/-! A link of cost `c` and a path of `c` links of cost 1 allow the same net flows, at the same least
costs. -/

namespace Certify.Flows
open Replacement Walks PbsToMcpp

variable {V : Type} {G : List (Link V)} {label : Nat × Option Nat × Bool} {s n : Nat} {f c : Int}

/-- Every link is required, and has one positive cost. -/
def IsPlain (G : List (Link V)) : Prop :=
  ∀ l ∈ G, ∃ n, l.2.2 = (n + 1, none, true) ∨ l.2.2 = (n + 1, some (n + 1), true)

/-- The path `s, n + 1, n, …, 1`. -/
private def chain (label : Nat × Option Nat × Bool) (s n : Nat) : List (Link Nat) :=
  (List.range n).map (fun k => (k + 2, k + 1, label)) ++ [(s, n + 1, label)]

private theorem chain_succ :
    chain label s (n + 1) = chain label (n + 2) n ++ [(s, n + 2, label)] := by
  simp [chain, List.range_succ]

private theorem flow_chain {k : Int} (h : Passes label f k) :
    Flow Passes (chain label s n) (fun π => f * (π s - π 1)) ((n + 1) * k) := by
  induction n generalizing s with
  | zero => exact ⟨f, k, h, by simp, by simp⟩
  | succ n ih => exact chain_succ ▸ flow_append.2 ⟨_, _, ih, f, k, h, by grind, by grind⟩

/-- The inner vertices balance, so each link has the same net flow. -/
private theorem passes_of_chain (hs : s = 0 ∨ n + 1 < s)
    (h : Flow Passes (chain label s n) (fun π => f * (π s - π 1)) c) :
    ∃ k, Passes label f k ∧ (n + 1) * k ≤ c := by
  induction n generalizing s c with
  | zero =>
    have ⟨f', k, hk, hd, hc⟩ := h
    have : f = f' := by have := hd fun x => if x = s then 1 else 0; grind
    exact ⟨k, this ▸ hk, by omega⟩
  | succ n ih =>
    rw [chain_succ] at h
    have ⟨d, c', hrest, f', k, hk, hd, hc⟩ := flow_append.1 h
    obtain rfl : f = f' := by
      have := hd fun x => if x = s then 1 else 0
      have := hrest.eq_zero (fun x => if x = s then 1 else 0) (by simp only [chain]; grind)
      grind
    have ⟨k', hk', hle⟩ := ih (s := n + 2) (by omega) (hrest.cast (fun π => by grind [hd π]) rfl)
    by_cases hkk : k ≤ k'
    · have := Int.mul_le_mul_of_nonneg_left hkk (show (0 : Int) ≤ n + 1 by omega)
      exact ⟨k, hk, by grind⟩
    · exact ⟨k', hk', by grind⟩

private def unit (label : Nat × Option Nat × Bool) := (1, label.2.1.map fun _ => 1, true)

private theorem subdivided_eq (hG : IsPlain G) : subdivided G =
    replaced (G.map fun l => (l.1, l.2.1, chain (unit l.2.2) 0 (l.2.2.1 - 1))) := by
  refine congrArg replaced (List.map_congr_left fun ⟨u, v, label⟩ hl => ?_)
  obtain ⟨n, rfl | rfl⟩ := hG _ hl <;>
    simp +contextual [chain, unit, List.range_succ, arc, edge, Nat.ne_of_lt]

private theorem passes_iff (hG : IsPlain G) {l} (hl : l ∈ G) : Passes l.2.2 f c ↔
    ∃ k, Passes (unit l.2.2) f k ∧ c = ((l.2.2.1 - 1 : Nat) + 1) * k := by
  obtain ⟨n, h | h⟩ := hG _ hl <;> simp only [h, Passes, unit] <;> constructor
  all_goals first
    | exact fun ⟨a, b, h⟩ => ⟨_, ⟨a, b, by grind, by grind, by grind, rfl⟩, by grind⟩
    | rintro ⟨_, ⟨a, b, hone, harc, hf, rfl⟩, rfl⟩
      exact ⟨a, b, hone, by simp_all, hf, by simp; grind⟩

theorem circulation_subdivided (hG : IsPlain G) (h : Circulation Passes G c) :
    Circulation Passes (subdivided G) c := by
  rw [subdivided_eq hG, circulation_replaced]
  rw [← List.map_id' G] at h
  obtain ⟨_, hc, hpaths⟩ := Flow.relabel (le := Eq) (R' := Carries Passes) (u := (·.1))
    (v := (·.2.1)) (a := (·.2.2))
    (b := fun l : Link V => chain (unit l.2.2) 0 (l.2.2.1 - 1)) rfl (by omega)
    (fun l hl f _ h => have ⟨k, hk, hc⟩ := (passes_iff hG hl).1 h; ⟨_, hc.symm, flow_chain hk⟩) h
  exact hc ▸ hpaths

theorem circulation_of_subdivided (hG : IsPlain G) (h : Circulation Passes (subdivided G) c) :
    ∃ c' ≤ c, Circulation Passes G c' := by
  rw [subdivided_eq hG, circulation_replaced] at h
  simpa using h.relabel (le := (· ≤ ·)) (R' := Passes) (b := (·.2.2)) (by omega) (by omega)
    fun l hl f _ h =>
      have ⟨k, hk, hle⟩ := passes_of_chain (.inl rfl) h
      ⟨_, hle, (passes_iff hG hl).2 ⟨k, hk, rfl⟩⟩

private theorem side_of_chain {side : Nat → Bool} (h : IsUncut (chain label s n) side) :
    side 1 = side s ∧ ∀ e ∈ chain label s n, side e.1 = side s := by
  induction n generalizing s with
  | zero => simp_all [chain, h s 1 label]
  | succ n ih =>
    rw [chain_succ] at h ⊢
    have := ih (s := n + 2) fun u v l hl => h u v l (List.mem_append_left _ hl)
    have := h s (n + 2) label (by simp)
    grind

theorem IsConnected.relabel {α β : Type} {G : List (V × V × α)} (h : IsConnected G)
    (label : V × V × α → β) : IsConnected (G.map fun l => (l.1, l.2.1, label l)) := by
  have : verticesOf (G.map fun l => (l.1, l.2.1, label l)) = verticesOf G := by
    simp [verticesOf, List.flatMap_map]
  exact fun x hx y hy side hside => h x (this ▸ hx) y (this ▸ hy) side fun u v _ hl =>
    hside u v _ (List.mem_map.2 ⟨_, hl, rfl⟩)

theorem connected_subdivided (hG : IsPlain G) (h : IsConnected G) : IsConnected (subdivided G) := by
  rw [subdivided_eq hG]
  exact connected_replaced (IsConnected.relabel h _)
    (List.forall_mem_map.2 fun _ _ _ => side_of_chain)

theorem plain_replaced {H : List (V × V × List (Link Nat))} (h : ∀ l ∈ H, IsPlain l.2.2) :
    IsPlain (replaced H) := by
  intro l hl
  obtain ⟨i, u, v, gadget, hi, e, he, rfl⟩ := mem_replaced.1 hl
  exact h _ (List.mem_of_getElem? hi) e he

theorem plain_subdivided : IsPlain (subdivided G) :=
  plain_replaced <| List.forall_mem_map.2 fun ⟨_, _, _, back, _⟩ _ =>
    List.forall_mem_map.2 fun _ _ => ⟨0, by cases back <;> simp [arc, edge]⟩

end Certify.Flows
