import Certify.Families.Expr
import Certify.Families.Rows

/-!
# The step of the induction

An *invariant* says, by the summary of a state, whether it has a solution and at what least cost. If
it is right before a piece, then each row of the piece gives a *cell*, and these cells are right
after it. All formulas read the counters and groups before the piece, and the imbalances after it.
-/

namespace Certify.Families

theorem exists_mem_map {α β : Type} {f : α → β} {l : List α} {P : β → Prop} :
    (∃ b ∈ l.map f, P b) ↔ ∃ a ∈ l, P (f a) := by grind

/-- A condition, and a cost that can be had if it holds. -/
abbrev Cell := Expr × Expr

/-- One of the cells holds, and costs `c` or less. -/
def Allow (cells : List Cell) (env : Summary) (c : Rat) : Prop :=
  ∃ cell ∈ cells, cell.1.Holds env ∧ cell.2.eval env ≤ c

/-- The conditions for `said` to allow just what the cells allow. -/
def agreement (said : Cell) (cells : List Cell) : List Expr :=
  said.1.imp (.any (cells.map fun cell => cell.1.and (cell.2.le said.2))) ::
    cells.map fun cell => cell.1.imp (said.1.and (said.2.le cell.2))

theorem agreement_sound {said cells env} (h : ∀ goal ∈ agreement said cells, goal.Holds env) (c) :
    Allow cells env c ↔ said.1.Holds env ∧ said.2.eval env ≤ c := by
  simp only [agreement, List.forall_mem_cons, List.forall_mem_map, Expr.holds_imp,
    Expr.holds_any_map,
    Expr.holds_and, Expr.holds_le] at h
  exact ⟨fun ⟨cell, mem, holds, le⟩ => (h.2 cell mem holds).imp_right (Rat.le_trans · le),
    fun ⟨holds, le⟩ => (h.1 holds).imp fun _ own => ⟨own.1, own.2.1, Rat.le_trans own.2.2 le⟩⟩

variable {A : Type}

/-- The lists give each group the same members. -/
def sameGroups [DecidableEq A] (a b : List (List A)) : Bool :=
  (List.range (max a.length b.length)).all fun i => a.getD i [] = b.getD i []

theorem sameGroups_iff [DecidableEq A] {a b : List (List A)} :
    sameGroups a b ↔ ∀ i, a.getD i [] = b.getD i [] := by
  simp only [sameGroups, List.all_eq_true, decide_eq_true_eq]
  exact forall_congr' fun i => by grind

/-- There is a value for each member of each group. -/
def Fills (gs : Nat → List A) (groups : List (List Nat)) : Prop :=
  ∀ i, (gs i).length = (groups.getD i []).length

/-- The groups with these values put in front. -/
abbrev enrolled (added : List (List A)) (gs : Nat → List A) (i : Nat) : List A :=
  added.getD i [] ++ gs i

/-- The state has as many values as the gadget asks for. -/
def Gadget.Fits (G : Gadget A) (s : State A) : Prop :=
  s.ports.length = G.ports.length ∧ Fills s.groups G.groups ∧ s.flows.length = G.terminals.length

theorem Gadget.length_group (G P : Gadget A) (i) : ((G.glue P).groups.getD i []).length =
    (P.groups.getD i []).length + (G.groups.getD i []).length := by
  simp only [glue, getD_enrol, getD_map_map, List.length_append, List.length_map]

variable [Palette A]

theorem Gadget.Has.fits {G : Gadget A} {s c} (h : G.Has s c) : G.Fits s := by
  obtain ⟨f, -, rfl, -⟩ := h
  simp [Fits, Fills, state]

/-- The groups before a piece are known from those after it. -/
theorem Gadget.Has.same_groups {G : Gadget A} {y earlier x c gs} {a b : List (List A)}
    (has : G.Has ⟨y, earlier, x⟩ c) (fills : Fills gs G.groups)
    (h : ∀ i, a.getD i [] ++ earlier i = enrolled b gs i) :
    (∀ i, a.getD i [] = b.getD i []) ∧ earlier = gs :=
  have parts (i) := List.append_inj' (h i) ((has.fits.2.1 i).trans (fills i).symm)
  ⟨fun i => (parts i).1, funext fun i => (parts i).2⟩

/-- All lists of `n` values. -/
def tuples : Nat → List (List A)
  | 0 => [[]]
  | n + 1 => Palette.all.flatMap fun a => (tuples n).map (a :: ·)

theorem mem_tuples {y : List A} {n} (h : y.length = n) : y ∈ tuples n := by
  induction y generalizing n <;> subst h <;> simp [tuples, Palette.complete, *]

/-- All ways to give values to the members of these groups. -/
def fillings : List (List Nat) → List (List (List A))
  | [] => [[]]
  | group :: groups => (tuples group.length).flatMap fun y => (fillings groups).map (y :: ·)

theorem exists_filling {gs : Nat → List A} {groups} (h : Fills gs groups) :
    ∃ a ∈ fillings groups, ∀ i, a.getD i [] = gs i := by
  induction groups generalizing gs with
  | nil => exact ⟨[], by simp [fillings], fun i => (List.eq_nil_of_length_eq_zero (h i)).symm⟩
  | cons group groups ih =>
    obtain ⟨a, mem, same⟩ := ih (gs := fun i => gs (i + 1)) fun i => h (i + 1)
    exact ⟨gs 0 :: a, List.mem_flatMap.mpr ⟨_, mem_tuples (h 0), List.mem_map_of_mem mem⟩,
      fun | 0 => rfl | i + 1 => same i⟩

theorem Fills.split {G P : Gadget A} {gs : Nat → List A} (h : Fills gs (G.glue P).groups) :
    ∃ a ∈ fillings P.groups, ∃ earlier, Fills earlier G.groups ∧ gs = enrolled a earlier := by
  simp only [Fills, Gadget.length_group] at h
  obtain ⟨a, mem, same⟩ := exists_filling (groups := P.groups)
    (gs := fun i => (gs i).take (P.groups.getD i []).length) fun i => by simp [h]
  exact ⟨a, mem, fun i => (gs i).drop (P.groups.getD i []).length, fun i => by simp [h],
    funext fun i => by rw [enrolled, same, List.take_append_drop]⟩

/-- What formulas see of a state, after so many steps of each kind. -/
def summary (counts : Nat → Nat) (s : State A) : Summary
  | .counter i => counts i
  | .sum i => (((s.groups i).map Palette.number).sum : Nat)
  | .size i => (s.groups i).length
  | .port i => ((s.ports.map Palette.number).getD i 0 : Nat)
  | .flow i => s.flows.getD i 0

/-- The invariant is the table of the gadget. -/
def Gadget.Follows (G : Gadget A) (counts : Nat → Nat) (I : Cell) : Prop :=
  ∀ s, G.Fits s → ∀ c, G.Has s c ↔ I.1.Holds (summary counts s) ∧ I.2.eval (summary counts s) ≤ c

/-- The summary after a piece that adds `gain` to the counters and `added` to the groups. -/
def later (gain : Nat → Nat) (ports : List A) (added : List (List A)) : Variable → Expr
  | .flow i => .var (.flow i)
  | .port i => .const (summary gain ⟨ports, (added.getD · []), []⟩ (.port i))
  | v => .add (.var v) (.const (summary gain ⟨ports, (added.getD · []), []⟩ v))

theorem later_computes (counts) {gain y a z} {gs : Nat → List A} :
    Expr.Computes (later gain y a) (summary counts ⟨[], gs, z⟩)
      (summary (fun i => counts i + gain i) ⟨y, enrolled a gs, z⟩) := by
  intro v
  cases v <;> simp [later, summary, Expr.eval, Rat.add_comm]

namespace Piece

/-- The imbalance at a node after the piece. -/
def flowAt (P : Piece A) (v : Nat) : Expr :=
  if v ∈ P.terminals then .var (.flow (P.terminals.idxOf v)) else .const 0

/-- The summary before the piece, if it has this row. -/
def earlier (P : Piece A) (row : Row A) : Variable → Expr
  | .port i => .const ((row.old.map Palette.number).getD i 0 : Nat)
  | .flow i => if i < P.q then (P.flowAt i).sub (.const (row.flows.getD i 0 : Int)) else .const 0
  | v => .var v

/-- The row gives the new nodes the imbalances that they have. -/
def guard (P : Piece A) (row : Row A) : Expr :=
  .all ((List.range' P.q P.nodes).map fun v => (P.flowAt v).eq (.const (row.flows.getD v 0 : Int)))

/-- The imbalance at a node, if the terminals have the imbalances `z`. -/
def spread (P : Piece A) (z : List Int) (v : Nat) : Int :=
  if v ∈ P.terminals then z.getD (P.terminals.idxOf v) 0 else 0

/-- The imbalances before the piece. -/
def flowsBefore (P : Piece A) (row : Row A) (z : List Int) : List Int :=
  (List.range P.q).map fun v => P.spread z v - row.flows.getD v 0

variable {P : Piece A} {G : Gadget A} {row : Row A} {counts : Nat → Nat} {gs : Nat → List A}
  {x z : List Int}

theorem eval_flowAt (v) : (P.flowAt v).eval (summary counts ⟨[], gs, z⟩) = P.spread z v := by
  unfold flowAt spread
  split <;> rfl

theorem earlier_computes : Expr.Computes (P.earlier row) (summary counts ⟨[], gs, z⟩)
    (summary counts ⟨row.old, gs, P.flowsBefore row z⟩)
  | .flow i => by by_cases h :
    i < P.q <;> simp [earlier, h, eval_flowAt, Expr.eval, summary, flowsBefore]
  | .counter _ | .sum _ | .size _ | .port _ => rfl

omit [Palette A] in
theorem balances_iff (hP : P.Within P.p P.q) (hz : z.length = P.terminals.length) :
    P.Balances row x ∧ P.flowsAfter row x = z ↔
      ∀ v < P.q + P.nodes, x.getD v 0 + row.flows.getD v 0 = P.spread z v := by
  obtain ⟨bounded, simple⟩ := hP.2.2.2.2.2
  constructor
  · rintro ⟨balances, rfl⟩ v hv
    by_cases mem : v ∈ P.terminals
    · simp [spread, mem, List.idxOf_lt_length_of_mem mem]
    · rw [spread, if_neg mem, balances v (List.mem_range.mpr hv) mem]
  · refine fun h => ⟨fun v hv mem => by rw [h v (List.mem_range.mp hv), spread, if_neg mem],
      List.ext_getElem (by simp [hz]) fun i _ hi => ?_⟩
    rw [List.getElem_map, h _ (bounded _ (List.getElem_mem _))]
    simp [spread, simple.idxOf_getElem, hi]

theorem guard_iff (hP : P.Within P.p P.q) (hx : x.length = P.q)
    (hz : z.length = P.terminals.length) :
    P.Balances row x ∧ P.flowsAfter row x = z ↔
      x = P.flowsBefore row z ∧ (P.guard row).Holds (summary counts ⟨[], gs, z⟩) := by
  simp only [balances_iff hP hz, guard, Expr.holds_all, List.forall_mem_map, Expr.holds_eq,
    eval_flowAt,
    Expr.eval, Rat.intCast_inj, List.mem_range'_1]
  refine ⟨fun h => ⟨List.ext_getElem (by simp [flowsBefore, hx]) fun v hv _ => ?_, fun v hv => ?_⟩,
    ?_⟩
  · simp [flowsBefore, ← h v (by omega), hv]
  · simp [← h v hv.2, hx, hv.1]
  · rintro ⟨rfl, h⟩ v hv
    by_cases old : v < P.q
    · simp [flowsBefore, old]
    · simp [flowsBefore, old, h v (by omega)]

variable [DecidableEq A]

/-- A cell for each row that gives the new ports and the added members these values. -/
def cells (P : Piece A) (I : Cell) (added : List (List A)) (y : List A) : List Cell :=
  let rows := select y (P.rows.map fun entry => (entry.1.ports, entry))
  (rows.filter (sameGroups ·.1.groups added)).map fun entry =>
    ((P.guard entry.1).and (I.1.subst (P.earlier entry.1)),
      .add (I.2.subst (P.earlier entry.1)) (.const entry.2))

theorem Joins.cells {I} (h : P.Joins G) (right : G.Follows counts I) (fills : Fills gs G.groups)
    (hz : z.length = P.terminals.length) (a y c) :
    (G.glue P.toGadget).Has ⟨y, enrolled a gs, z⟩ c ↔
    Allow (P.cells I a y) (summary counts ⟨[], gs, z⟩) c := by
  have before {row w} (mem : (row, w) ∈ P.rows) := right ⟨row.old, gs, P.flowsBefore row z⟩
    ⟨(h.valid.length_old mem).trans h.ports.symm, fills, by simp [flowsBefore, h.terminals]⟩ (c - w)
  have selected (entry) : entry ∈ select y (P.rows.map fun entry => (entry.1.ports, entry)) ↔
      entry ∈ P.rows ∧ entry.1.ports = y := by
    rw [mem_select, List.mem_map]
    exact ⟨fun ⟨_, mem, same⟩ => by cases same; exact ⟨mem, rfl⟩, fun h => ⟨_, h.1, h.2 ▸ rfl⟩⟩
  simp only [h.has, Allow, Piece.cells, exists_mem_map, List.mem_filter, selected,
    sameGroups_iff, Expr.holds_and, Expr.eval, earlier_computes.holds,
    earlier_computes.eval]
  constructor
  · rintro ⟨row, w, earlier, x, mem, has, ports, groups, flows⟩
    obtain ⟨added, rfl⟩ := has.same_groups fills groups
    obtain ⟨rfl, guard⟩ := (guard_iff h.valid.1 (has.fits.2.2.trans h.terminals) hz).mp flows
    have ⟨possible, cheap⟩ := (before mem).mp has
    exact ⟨_, ⟨⟨mem, ports⟩, added⟩, ⟨guard, possible⟩, Rat.add_le_iff_le_sub.mpr cheap⟩
  · rintro ⟨⟨row, w⟩, ⟨⟨mem, ports⟩, added⟩, ⟨guard, possible⟩, cheap⟩
    exact ⟨row, w, gs, _, mem, (before mem).mpr ⟨possible, Rat.add_le_iff_le_sub.mp cheap⟩, ports,
      fun i => congrArg (· ++ gs i) (added i),
      (guard_iff h.valid.1 (by simp [flowsBefore]) hz).mpr ⟨rfl, guard⟩⟩

/-- The conditions for `known` and the invariant `J` to hold after the piece, if `I` is right
before. -/
def goals (P : Piece A) (gain : Nat → Nat) (known : Expr) (I J : Cell) : List Expr :=
  (fillings P.groups).flatMap fun a => known.subst (later gain [] a) ::
    (tuples P.ports.length).flatMap fun y =>
      agreement (J.1.subst (later gain y a), J.2.subst (later gain y a)) (P.cells I a y)

/-- The condition holds of the counters and groups, in every state. -/
def _root_.Certify.Families.Gadget.Knows (G : Gadget A) (counts : Nat → Nat) (known : Expr) :
    Prop :=
  ∀ (gs : Nat → List A) z, Fills gs G.groups → known.Holds (summary counts ⟨[], gs, z⟩)

/-- **The step.** -/
theorem Joins.step {I J gain known} (h : P.Joins G) (right : G.Follows counts I)
    (goals : ∀ goal ∈ P.goals gain known I J, G.Knows counts goal) :
    (G.glue P.toGadget).Knows (fun i => counts i + gain i) known ∧
    (G.glue P.toGadget).Follows (fun i => counts i + gain i) J := by
  simp only [Piece.goals, List.forall_mem_flatMap, List.forall_mem_cons] at goals
  refine ⟨fun _ z fills => ?_, fun ⟨y, _, z⟩ ⟨hy, fills, hz⟩ c => ?_⟩ <;>
    obtain ⟨a, mem, gs, earlier, ⟨⟩⟩ := fills.split
  · exact ((later_computes counts).holds _).mp ((goals a mem).1 gs z earlier)
  · have own := (goals a mem).2 y (mem_tuples (hy.trans (List.length_map _)))
    rw [h.cells right earlier (hz.trans (List.length_map _)),
      agreement_sound fun goal mem => own goal mem gs z earlier,
      (later_computes counts).holds, (later_computes counts).eval]

end Piece
end Certify.Families
