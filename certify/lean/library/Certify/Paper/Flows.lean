import Certify.Definitions.Replacement
import Certify.Paper.Sums

/-! Flows in a graph whose links have prices, and in the graph that has gadgets in their place.

The imbalance of a flow is given by its effect on potentials, which a map of vertices carries over
by composition. -/

namespace Certify.Flows
open Sums Replacement

variable {V V' α β ι : Type} {R : α → Int → Int → Prop} {G H : List (V × V × α)}
  {d : (V → Int) → Int} {c : Int}

/-- Each link has a net flow `f` and a cost `k` with `R label f k`. The costs add up to `c`, and the
flows, each times the fall of a potential `π` along its link, to `d π`. -/
def Flow (R : α → Int → Int → Prop) : List (V × V × α) → ((V → Int) → Int) → Int → Prop
  | [], d, c => (∀ π, d π = 0) ∧ c = 0
  | (u, v, label) :: G, d, c =>
    ∃ f k, R label f k ∧ Flow R G (fun π => d π - f * (π u - π v)) (c - k)

/-- A flow that balances every vertex. -/
abbrev Circulation (R : α → Int → Int → Prop) (G : List (V × V × α)) := Flow R G fun _ => 0

/-- The gadget takes `f` units from its vertex 0 to its vertex 1, and balances all others. -/
def Carries (R : α → Int → Int → Prop) (gadget : List (Nat × Nat × α)) (f c : Int) : Prop :=
  Flow R gadget (fun π => f * (π 0 - π 1)) c

theorem Flow.cast {d' c'} (h : Flow R G d c) (hd : ∀ π, d π = d' π) (hc : c = c') :
    Flow R G d' c' :=
  funext hd ▸ hc ▸ h

/-- Flows and costs as functions of the links' names. -/
theorem flow_map_iff {names : List ι} (hnames : names.Nodup) (link : ι → V × V × α) :
    Flow R (names.map link) d c ↔ ∃ f k : ι → Int, (∀ i ∈ names, R (link i).2.2 (f i) (k i)) ∧
      (∀ π, d π = total names fun i => f i * (π (link i).1 - π (link i).2.1)) ∧
      c = total names k := by
  classical
  induction names generalizing d c with
  | nil => simp [Flow]
  | cons j names ih =>
    have ⟨hj, hnames⟩ := List.nodup_cons.1 hnames
    simp only [List.map_cons, Flow, ih hnames, total_cons]
    constructor
    · rintro ⟨f₀, k₀, h₀, f, k, h, hd, hc⟩
      refine ⟨fun i => if i = j then f₀ else f i, fun i => if i = j then k₀ else k i,
        by grind, fun π => ?_, ?_⟩
      · rw [total_congr (g := fun i => f i * (π (link i).1 - π (link i).2.1)) (by grind), ← hd]
        grind
      · rw [total_congr (g := k) (by grind), ← hc]
        simp; omega
    · rintro ⟨f, k, h, hd, hc⟩
      exact ⟨f j, k j, h j (by simp), f, k, by grind, fun π => by grind, by omega⟩

theorem flow_append : Flow R (G ++ H) d c ↔
    ∃ d' c', Flow R G d' c' ∧ Flow R H (fun π => d π - d' π) (c - c') := by
  induction G generalizing d c with
  | nil =>
    refine ⟨fun h => ⟨fun _ => 0, 0, by simp [Flow], by simpa using h⟩, ?_⟩
    rintro ⟨d', c', ⟨hd, rfl⟩, h⟩
    simpa [hd] using h
  | cons l G ih =>
    simp only [List.cons_append, Flow, ih]
    constructor
    · rintro ⟨f, k, h, d', c', hG, hH⟩
      exact ⟨fun π => d' π + f * (π l.1 - π l.2.1), c' + k, ⟨f, k, h, by simpa using hG⟩,
        hH.cast (by grind) (by omega)⟩
    · rintro ⟨d', c', ⟨f, k, h, hG⟩, hH⟩
      exact ⟨f, k, h, _, _, hG, hH.cast (by grind) (by omega)⟩

theorem flow_renamed (name : V → V') {d : (V' → Int) → Int} :
    Flow R (G.map fun (u, v, label) => (name u, name v, label)) d c ↔
      ∃ d', Flow R G d' c ∧ ∀ π, d π = d' fun x => π (name x) := by
  induction G generalizing d c with
  | nil =>
    exact ⟨fun h => ⟨fun _ => 0, ⟨fun _ => rfl, h.2⟩, h.1⟩, by simp only [Flow]; grind [Flow]⟩
  | cons l G ih =>
    simp only [List.map_cons, Flow, ih]
    constructor
    · rintro ⟨f, k, h, d', hG, hd⟩
      exact ⟨fun π => d' π + f * (π l.1 - π l.2.1), ⟨f, k, h, by simpa using hG⟩, by grind⟩
    · rintro ⟨d', ⟨f, k, h, hG⟩, hd⟩
      exact ⟨f, k, h, _, hG, by simp [hd]⟩

/-- The imbalance is linear in the falls of the potential along the links. -/
theorem Flow.linear (h : Flow R G d c) (π ρ τ : V → Int) (t : Int)
    (hfall : ∀ l ∈ G, π l.1 - π l.2.1 = ρ l.1 - ρ l.2.1 + t * (τ l.1 - τ l.2.1)) :
    d π = d ρ + t * d τ := by
  induction G generalizing d c with
  | nil => simp [h.1]
  | cons l G ih =>
    have ⟨f, k, _, h⟩ := h
    have := ih h fun l hl => hfall l (.tail _ hl)
    have := hfall l (.head _)
    grind

theorem Flow.eq_zero (h : Flow R G d c) (π : V → Int) (hπ : ∀ l ∈ G, π l.1 = π l.2.1) :
    d π = 0 := by
  have := h.linear π π π 1 (by grind)
  omega

/-- With other labels that allow the same flows at costs that are no worse by `le`. -/
theorem Flow.relabel {R' : β → Int → Int → Prop} {links : List ι} {u v : ι → V} {a : ι → α}
    {b : ι → β} {le : Int → Int → Prop} (hzero : le 0 0)
    (hadd : ∀ x y z w, le x y → le z w → le (x + z) (y + w))
    (hR : ∀ i ∈ links, ∀ f k, R (a i) f k → ∃ k', le k' k ∧ R' (b i) f k')
    (h : Flow R (links.map fun i => (u i, v i, a i)) d c) :
    ∃ c', le c' c ∧ Flow R' (links.map fun i => (u i, v i, b i)) d c' := by
  induction links generalizing d c with
  | nil => exact ⟨0, h.2 ▸ hzero, h.1, rfl⟩
  | cons i links ih =>
    have ⟨f, k, hk, h⟩ := h
    have ⟨k', hle, hk'⟩ := hR i (.head _) f k hk
    have ⟨c', hle', h'⟩ := ih (fun i hi => hR i (.tail _ hi)) h
    exact ⟨c' + k', by simpa using hadd _ _ _ _ hle' hle, f, k', hk', by simpa using h'⟩

/-- `replaced`, with the gadgets numbered from `n`. -/
private def replacedFrom (n : Nat) (H : List (V × V × List (Nat × Nat × α))) :=
  (H.zipIdx n).flatMap fun ((u, v, gadget), i) =>
    gadget.map fun (a, b, label) => (placed i u v a, placed i u v b, label)

private theorem flow_replacedFrom {H : List (V × V × List (Nat × Nat × α))} {n : Nat} :
    Flow R (replacedFrom n H) (fun π => d fun x => π (.inl x)) c ↔ Flow (Carries R) H d c := by
  induction H generalizing n d c with
  | nil =>
    exact ⟨fun h => ⟨fun π => h.1 (Sum.elim π fun _ => 0), h.2⟩, fun h => ⟨fun _ => h.1 _, h.2⟩⟩
  | cons l H ih =>
    obtain ⟨u, v, gadget⟩ := l
    have hcons : replacedFrom n ((u, v, gadget) :: H) = gadget.map (fun (a, b, label) =>
      (placed n u v a, placed n u v b, label)) ++ replacedFrom (n + 1) H := rfl
    simp only [hcons, flow_append, flow_renamed, Flow]
    constructor
    · rintro ⟨d₁, k, ⟨e, he, hd₁⟩, hH⟩
      -- No other gadget touches the new vertices of this one, so it balances them by itself.
      have hinner (ρ : Nat → Int) (h₀ : ρ 0 = 0) (h₁ : ρ 1 = 0) : e ρ = 0 := by
        let π : V ⊕ Nat × Nat → Int := Sum.elim (fun _ => 0) fun (i, a) => if i = n then ρ a else 0
        have hπ := hH.eq_zero π (by
          simp only [replacedFrom, List.mem_flatMap, List.mem_map]
          rintro _ ⟨⟨_, i⟩, hi, _, _, rfl⟩
          have := List.le_snd_of_mem_zipIdx hi
          grind [placed])
        have hzero := hH.eq_zero (fun _ => 0) (by simp)
        have hρ : (fun a => π (placed n u v a)) = ρ := by grind [placed]
        simp only [hd₁, hρ, he.eq_zero (fun _ => 0) (by simp)] at hπ hzero
        simp only [π, Sum.elim_inl] at hπ
        omega
      let δ (a : Nat) : Int := if a = 0 then 1 else 0
      have hcarries (ρ : Nat → Int) : e ρ = e δ * (ρ 0 - ρ 1) := by
        rw [he.linear ρ (fun a => ρ a - ρ 1 - (ρ 0 - ρ 1) * δ a) δ (ρ 0 - ρ 1) (by grind),
          hinner _ (by simp [δ]) (by simp [δ])]
        grind
      refine ⟨e δ, k, he.cast hcarries rfl, (ih (n := n + 1)).1 (hH.cast (fun π => ?_) rfl)⟩
      rw [hd₁, hcarries]
      rfl
    · rintro ⟨f, k, hgadget, hH⟩
      exact ⟨_, k, ⟨_, hgadget, fun _ => rfl⟩, ih.2 hH⟩

/-- A circulation restricts to each gadget, and costs and imbalances add up. -/
theorem circulation_replaced {H : List (V × V × List (Nat × Nat × α))} :
    Circulation R (replaced H) c ↔ Circulation (Carries R) H c :=
  flow_replacedFrom (n := 0) (d := fun _ => 0)

theorem mem_verticesOf {x : V} : x ∈ verticesOf G ↔ ∃ l ∈ G, x = l.1 ∨ x = l.2.1 := by
  simp [verticesOf]

theorem mem_replaced {H : List (V × V × List (Nat × Nat × α))} {l} : l ∈ replaced H ↔
    ∃ i u v gadget, H[i]? = some (u, v, gadget) ∧
      ∃ e ∈ gadget, l = (placed i u v e.1, placed i u v e.2.1, e.2.2) := by
  simp only [replaced, List.mem_flatMap, List.mem_map, List.mem_zipIdx_iff_getElem?]
  constructor
  · rintro ⟨⟨⟨u, v, gadget⟩, i⟩, h, e, he, rfl⟩
    exact ⟨i, u, v, gadget, h, e, he, rfl⟩
  · rintro ⟨i, u, v, gadget, h, e, he, rfl⟩
    exact ⟨⟨⟨u, v, gadget⟩, i⟩, h, e, he, rfl⟩

/-- The gadget is connected, and holds both terminals. -/
def Spans (gadget : List (Nat × Nat × α)) : Prop :=
  ∀ side, IsUncut gadget side → side 1 = side 0 ∧ ∀ e ∈ gadget, side e.1 = side 0

theorem connected_replaced {H : List (V × V × List (Nat × Nat × α))} (hH : IsConnected H)
    (hspans : ∀ l ∈ H, Spans l.2.2) : IsConnected (replaced H) := by
  intro x hx y hy side hside
  have hgadget i u v gadget (h : H[i]? = some (u, v, gadget)) :=
    hspans _ (List.mem_of_getElem? h) (fun a => side (placed i u v a)) fun a b label he =>
      hside _ _ label (mem_replaced.2 ⟨i, u, v, gadget, h, _, he, rfl⟩)
  have hold : ∀ x ∈ verticesOf (replaced H), ∃ u ∈ verticesOf H, side x = side (.inl u) := by
    intro x hx
    have ⟨l, hl, hx⟩ := mem_verticesOf.1 hx
    have hends := hside _ _ _ hl
    obtain ⟨i, u, v, gadget, h, e, he, rfl⟩ := mem_replaced.1 hl
    have : side (placed i u v e.1) = side (.inl u) := (hgadget i u v gadget h).2 e he
    exact ⟨u, mem_verticesOf.2 ⟨_, List.mem_of_getElem? h, .inl rfl⟩, by grind⟩
  have ⟨u, hu, hxu⟩ := hold x hx
  have ⟨v, hv, hyv⟩ := hold y hy
  rw [hxu, hyv]
  refine hH u hu v hv (fun u => side (.inl u)) fun u v gadget h => ?_
  have ⟨i, h⟩ := List.getElem?_of_mem h
  exact (hgadget i u v gadget h).1.symm

end Certify.Flows
