import Certify.Families.Gluing

/-!
# Gluing, by the rows of a piece

A *row* is what can be seen of a solution of a piece. A state after the piece comes from a state
before it and a row, and the least costs add up.
-/

namespace Certify.Families

/-- The values of the old ports, the new ports and the added members, and the imbalance that the
piece gives each of its nodes. -/
structure Row (A : Type) where
  old : List A
  ports : List A
  groups : List (List A)
  flows : List Int
  deriving DecidableEq

/-- A piece that is glued to `p` ports and `q` terminals. It comes with its rows and their least
costs, and with an order of its variables in which to compute them. -/
structure Piece (A : Type) extends Gadget A where
  p : Nat
  q : Nat
  order : List Nat
  rows : List (Row A × Rat)

variable {A : Type} [Palette A]

/-- The imbalance at a node, as a link between the arcs that meet it. -/
def Gadget.flowLink (G : Gadget A) (v : Nat) : Link A Int :=
  let arcs := G.arcs.filter (incidence · v ≠ 0)
  ⟨arcs.map (·.1), fun values => (arcs.zipWith (incidence · v * Palette.number ·) values).sum⟩

theorem Gadget.under_flowLink (G : Gadget A) (v f) : (G.flowLink v).under f = G.flow f v := by
  simp only [flowLink, flow, Link.under]
  induction G.arcs with
  | nil => rfl
  | cons arc arcs ih => by_cases h : incidence arc v = 0 <;> simp_all

namespace Piece

/-- The node is new, and no terminal. -/
abbrev IsInner (P : Piece A) (v : Nat) : Prop := P.q ≤ v ∧ v ∉ P.terminals

/-- The row of an assignment that balances the inner nodes. -/
def row (P : Piece A) (g : Nat → A) : Row A :=
  ⟨(List.range P.p).map g, P.ports.map g, P.groups.map (·.map g),
    (List.range (P.q + P.nodes)).map fun v => if P.IsInner v then 0 else P.flow g v⟩

/-- The variables that a row depends on. -/
def visible (P : Piece A) : List Nat :=
  (List.range P.p ++ P.ports ++ P.groups.flatten ++
    ((List.range (P.q + P.nodes)).filter (¬ P.IsInner ·)).flatMap (P.flowLink · |>.ends)).eraseDups

/-- The conditions of the piece, and that its inner nodes are balanced. -/
def demands (P : Piece A) : List (Link A Bool) :=
  P.conditions ++ P.provisos ++ ((List.range (P.q + P.nodes)).filter (P.IsInner ·)).map fun v =>
    ⟨(P.flowLink v).ends, fun values => (P.flowLink v).read values = 0⟩

/-- With these imbalances before the piece, the row leaves only terminals out of balance. -/
abbrev Balances (P : Piece A) (row : Row A) (before : List Int) : Prop :=
  ∀ v ∈ List.range (P.q + P.nodes), v ∉ P.terminals → before.getD v 0 + row.flows.getD v 0 = 0

/-- The imbalances at the terminals after the piece. -/
abbrev flowsAfter (P : Piece A) (row : Row A) (before : List Int) : List Int :=
  P.terminals.map fun v => before.getD v 0 + row.flows.getD v 0

variable {P : Piece A} {G : Gadget A} {f g : Nat → A}

theorem row_assign : P.row (assign P.visible (P.visible.map g)) = P.row g := by
  have same := assign_map P.visible g
  generalize assign P.visible (P.visible.map g) = f at same
  simp only [visible, List.mem_eraseDups, List.forall_mem_append, List.forall_mem_flatMap,
    List.forall_mem_flatten, List.forall_mem_filter, decide_eq_true_eq] at same
  simp only [row, Row.mk.injEq, List.map_inj_left]
  refine ⟨same.1.1.1, same.1.1.2, same.1.2,
    fun v hv => ite_congr rfl (fun _ => rfl) fun outer => ?_⟩
  simp only [← Gadget.under_flowLink, Link.under, List.map_congr_left (same.2 v hv outer)]

theorem meets_demands (hP : P.Within P.p P.q) :
    Meets P.demands g ↔ P.Admits g ∧ ∀ v, P.IsInner v → P.flow g v = 0 := by
  rw [Meets, demands, List.forall_mem_append, List.forall_mem_map, List.forall_mem_filter]
  refine and_congr Iff.rfl (forall_congr' fun v => ?_)
  have := hP.flow_beyond (f := g) (v := v)
  have := P.under_flowLink v g
  simp only [Link.under, decide_eq_true_eq, List.mem_range] at *
  grind

theorem getD_flows (hP : P.Within P.p P.q) (inner : ∀ v, P.IsInner v → P.flow g v = 0) (v) :
    (P.row g).flows.getD v 0 = P.flow g v := by
  by_cases h : v < P.q + P.nodes
  · simpa [row, h] using fun a b => (inner v ⟨a, b⟩).symm
  · simp [row, h, hP.flow_beyond (Nat.le_of_not_lt h)]

variable [DecidableEq A]

/-- The piece is well formed, and has just these rows. -/
def Valid (P : Piece A) : Prop :=
  P.Within P.p P.q ∧
  (P.order.Nodup ∧ ReadOnly P.demands (· ∈ P.order) ∧ ReadOnly P.terms (· ∈ P.order)) ∧
  (∀ v ∈ P.visible, v ∈ P.order) ∧
  sameTable ((tabulate P.demands P.terms P.visible P.order).map fun entry =>
    (P.row (assign P.visible entry.1), entry.2)) P.rows

instance : Decidable P.Valid :=
  @instDecidableAnd _ _ inferInstance (@instDecidableAnd _ _ inferInstance inferInstance)

theorem Valid.offers (h : P.Valid) (row c) :
    Offers P.rows row c ↔ ∃ g, Meets P.demands g ∧ P.row g = row ∧ total P.terms g ≤ c := by
  obtain ⟨-, ⟨simple, demands, terms⟩, visible, same⟩ := h
  have table := offers_tabulate simple demands terms visible
  rw [← sameTable_sound same]
  simp only [Offers, List.mem_map, Prod.mk.injEq]
  constructor
  · rintro ⟨_, ⟨⟨key, w⟩, mem, rfl, rfl⟩, le⟩
    obtain ⟨g, meets, rfl, cheap⟩ := (table key c).mp ⟨w, mem, le⟩
    exact ⟨g, meets, row_assign.symm, cheap⟩
  · rintro ⟨g, meets, rfl, cheap⟩
    obtain ⟨w, mem, le⟩ := (table _ c).mpr ⟨g, meets, rfl, cheap⟩
    exact ⟨w, ⟨_, mem, row_assign, rfl⟩, le⟩

theorem Valid.length_old (h : P.Valid) {row w} (mem : (row, w) ∈ P.rows) :
    row.old.length = P.p := by
  obtain ⟨g, -, rfl, -⟩ := (h.offers row w).mp ⟨w, mem, Rat.le_refl⟩
  simp [Piece.row]

/-- The piece can be glued to the gadget. -/
structure Joins (P : Piece A) (G : Gadget A) : Prop where
  valid : P.Valid
  within : G.Within 0 0
  ports : G.ports.length = P.p
  terminals : G.terminals.length = P.q

omit [DecidableEq A] in
theorem _root_.Certify.Families.Gadget.Has.mono {s c d} (h : G.Has s c) (le : c ≤ d) : G.Has s d :=
  h.imp fun _ h => ⟨h.1, h.2.1, Rat.le_trans h.2.2 le⟩

theorem Joins.has (h : P.Joins G) (y gs z c) : (G.glue P.toGadget).Has ⟨y, gs, z⟩ c ↔
    ∃ row w earlier x, (row, w) ∈ P.rows ∧ G.Has ⟨row.old, earlier, x⟩ (c - w) ∧ row.ports = y ∧
      (∀ i, row.groups.getD i [] ++ earlier i = gs i) ∧ P.Balances row x ∧
        P.flowsAfter row x = z := by
  have within := h.valid.1
  have beyond {y gs x c} (has : G.Has ⟨y, gs, x⟩ c) {v} (hv : P.q ≤ v) : x.getD v 0 = 0 := by
    obtain ⟨f, -, ⟨⟩, -⟩ := has
    simp [h.terminals, hv]
  simp only [h.within.has_glue, Gadget.after, State.mk.injEq, funext_iff, h.ports]
  constructor
  · rintro ⟨⟨_, earlier, x⟩, g, has, admits, ⟨⟩, ⟨rfl, groups, rfl⟩, balanced⟩
    have inner (v) (hv : P.IsInner v) : P.flow g v = 0 := by
      simpa only [beyond has hv.1, Int.zero_add] using balanced v hv.2
    obtain ⟨w, mem, le⟩ :=
      (h.valid.offers _ _).mpr ⟨g, (meets_demands within).mpr ⟨admits, inner⟩, rfl, Rat.le_refl⟩
    refine ⟨_, w, earlier, x, mem, has.mono (by grind), rfl, by simpa only [row, getD_map_map], ?_⟩
    simp only [Balances, flowsAfter, getD_flows within inner, and_true]
    exact fun v _ => balanced v
  · rintro ⟨row, w, earlier, x, mem, has, rfl, groups, balanced, rfl⟩
    obtain ⟨g, meets, rfl, le⟩ := (h.valid.offers row w).mp ⟨w, mem, Rat.le_refl⟩
    obtain ⟨admits, inner⟩ := (meets_demands within).mp meets
    simp only [Balances, flowsAfter, getD_flows within inner, List.mem_range] at balanced ⊢
    refine ⟨_, g, has.mono (by grind), admits, rfl,
      ⟨rfl, by simpa only [Piece.row, getD_map_map] using groups, rfl⟩, fun v hv => ?_⟩
    by_cases near : v < P.q + P.nodes
    · exact balanced v near hv
    · exact (congrArg (· + _) (beyond has (by omega))).trans (by simpa using inner v ⟨by omega, hv⟩)

end Piece
end Certify.Families
