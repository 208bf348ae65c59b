import Certify.Families.Table

/-!
# Gluing

The solutions of a gadget with one more piece are the solutions of both that agree on the ports, and
whose imbalances add up at the terminals. One kind of gadget serves for all problems: a local
problem has no arcs, and in PBS the variables are the arcs and none is a port.
-/

namespace Certify.Families

/-- A gadget, or a piece. Its variables and its nodes are numbered from 0. In a piece, the ports and
the terminals that it is glued to come first, and `size` and `nodes` count only the new ones. -/
structure Gadget (A : Type) where
  size : Nat := 0
  conditions : List (Link A Bool) := []
  /-- Further conditions. A statement has two lists, such as edges and fixed values. -/
  provisos : List (Link A Bool) := []
  terms : List (Link A Rat) := []
  ports : List Nat := []
  groups : List (List Nat) := []
  nodes : Nat := 0
  /-- Each is a variable, and the two nodes between which it carries its value. -/
  arcs : List (Nat × Nat × Nat) := []
  /-- The nodes that may be out of balance. -/
  terminals : List Nat := []

/-- The values of the ports and of the members of each group, and the imbalances at the
terminals. -/
structure State (A : Type) where
  ports : List A
  groups : Nat → List A
  flows : List Int

variable {A B : Type}

/-- Where the variable or node `v` of a piece lies in the whole. -/
def place (shared : List Nat) (size v : Nat) : Nat := shared.getD v (size + (v - shared.length))

theorem place_cases (shared : List Nat) (size v : Nat) :
    (∃ h : v < shared.length, place shared size v = shared[v] ∧ shared[v] ∈ shared) ∨
    shared.length ≤ v ∧ place shared size v = size + (v - shared.length) := by
  unfold place; grind

theorem place_lt {shared size new v} (h : ∀ u ∈ shared, u < size) (hv : v < shared.length + new) :
    place shared size v < size + new := by
  have := place_cases shared size v; grind

theorem place_inj {shared size u v} (h : ∀ u ∈ shared, u < size) (simple : shared.Nodup) :
    place shared size u = place shared size v ↔ u = v := by
  rcases place_cases shared size u with ⟨hu, a⟩ | a <;>
    rcases place_cases shared size v with ⟨hv, b⟩ | b
  · rw [a.1, b.1, List.getElem_inj simple]
  all_goals grind

/-- The same link between other variables. -/
def Link.rename (link : Link A B) (name : Nat → Nat) : Link A B := ⟨link.ends.map name, link.read⟩

@[simp] theorem Link.under_rename (link : Link A B) (name f) :
    (link.rename name).under f = link.under (f ∘ name) := by simp [rename, under]

/-- Puts the new members in front of each group. -/
def enrol : List (List B) → List (List B) → List (List B)
  | new :: added, group :: groups => (new ++ group) :: enrol added groups
  | [], groups => groups
  | added, [] => added

theorem getD_enrol (added groups : List (List B)) (g) :
    (enrol added groups).getD g [] = added.getD g [] ++ groups.getD g [] := by
  fun_induction enrol added groups generalizing g <;> cases g <;> simp_all

theorem getD_map_map {C : Type} (f : B → C) (groups : List (List B)) (g) :
    (groups.map (·.map f)).getD g [] = (groups.getD g []).map f := by
  cases h : groups[g]? <;> simp [h]

theorem forall_getD {P : B → Prop} {groups : List (List B)} :
    (∀ v ∈ groups.flatten, P v) ↔ ∀ g, ∀ v ∈ groups.getD g [], P v := by
  induction groups with
  | nil => simp
  | cons group groups ih =>
    rw [List.flatten_cons, List.forall_mem_append, ih]
    exact ⟨fun h g => match g with | 0 => h.1 | g + 1 => h.2 g, fun h => ⟨h 0, fun g => h (g + 1)⟩⟩

/-- 1 if the arc leaves the node, -1 if it enters it, and else 0. -/
def incidence (arc : Nat × Nat × Nat) (v : Nat) : Int :=
  (if arc.2.1 = v then 1 else 0) - (if arc.2.2 = v then 1 else 0)

namespace Gadget

/-- The gadget `G` with the piece `P` glued on. -/
def glue (G P : Gadget A) : Gadget A :=
  let name := place G.ports G.size
  let node := place G.terminals G.nodes
  { size := G.size + P.size
    conditions := P.conditions.map (·.rename name) ++ G.conditions
    provisos := P.provisos.map (·.rename name) ++ G.provisos
    terms := P.terms.map (·.rename name) ++ G.terms
    ports := P.ports.map name
    groups := enrol (P.groups.map (·.map name)) G.groups
    nodes := G.nodes + P.nodes
    arcs := P.arcs.map (fun arc => (name arc.1, node arc.2.1, node arc.2.2)) ++ G.arcs
    terminals := P.terminals.map node }

/-- The piece names only `p` ports, `q` terminals, and what is new in it. -/
def Within (P : Gadget A) (p q : Nat) : Prop :=
  ReadOnly (P.conditions ++ P.provisos) (· < p + P.size) ∧ ReadOnly P.terms (· < p + P.size) ∧
  (∀ v ∈ P.ports, v < p + P.size) ∧ (∀ v ∈ P.groups.flatten, v < p + P.size) ∧
  (∀ arc ∈ P.arcs, arc.1 < p + P.size ∧ arc.2.1 < q + P.nodes ∧ arc.2.2 < q + P.nodes) ∧
  (∀ v ∈ P.terminals, v < q + P.nodes) ∧ P.terminals.Nodup

instance (P : Gadget A) (p q) : Decidable (P.Within p q) :=
  @instDecidableAnd _ _ inferInstance (@instDecidableAnd _ _ inferInstance inferInstance)

variable {G P : Gadget A} {f g : Nat → A}

theorem Within.glue (hG : G.Within 0 0) (hP : P.Within G.ports.length G.terminals.length) :
    (G.glue P).Within 0 0 := by
  simp only [Within, ReadOnly, Gadget.glue, Link.rename, Nat.zero_add, List.forall_mem_append,
    List.forall_mem_map, forall_getD, getD_enrol, getD_map_map] at hG hP ⊢
  obtain ⟨_, _, ports, _, _, terminals, simple⟩ := hG
  have name := @place_lt G.ports G.size P.size (h := ports)
  have node := @place_lt G.terminals G.nodes P.nodes (h := terminals)
  refine ⟨by grind, by grind, by grind, by grind, by grind, by grind, ?_⟩
  exact hP.2.2.2.2.2.2.map _ fun _ _ => mt (place_inj terminals simple).mp

/-- All conditions hold. -/
def Admits (G : Gadget A) (f : Nat → A) : Prop := Meets (G.conditions ++ G.provisos) f

theorem admits_glue : (G.glue P).Admits f ↔ G.Admits f ∧ P.Admits (f ∘ place G.ports G.size) := by
  simp only [Admits, Meets, glue, List.forall_mem_append, List.forall_mem_map, Link.under_rename]
  grind

theorem total_glue :
    total (G.glue P).terms f = total P.terms (f ∘ place G.ports G.size) + total G.terms f := by
  simp [total, glue, List.sum_append, Function.comp_def]

theorem map_place : (List.range G.ports.length).map (f ∘ place G.ports G.size) = G.ports.map f :=
  List.ext_getElem (by simp) fun i _ h => by simp [place, show i < G.ports.length by simpa using h]

/-- Assignments of the gadget and of a piece that agree on the ports make one assignment. -/
theorem Within.amalgamate (hG : G.Within 0 0)
    (agree : (List.range G.ports.length).map g = G.ports.map f) :
    ∃ h : Nat → A, (∀ v, v < 0 + G.size → h v = f v) ∧ h ∘ place G.ports G.size = g := by
  refine ⟨fun v => if v < G.size then f v else g
    (v - G.size + G.ports.length), by grind, funext fun v => ?_⟩
  rcases place_cases G.ports G.size v with ⟨hv, same, mem⟩ | _
  · simpa [same, hv, Nat.zero_add _ ▸ hG.2.2.1 _ mem] using congrArg (·[v]?) agree.symm
  · grind

variable [Palette A]

/-- What leaves the node, less what enters it. -/
def flow (G : Gadget A) (f : Nat → A) (v : Nat) : Int :=
  (G.arcs.map fun arc => incidence arc v * Palette.number (f arc.1)).sum

/-- All conditions hold, and only terminals are out of balance. -/
def Solves (G : Gadget A) (f : Nat → A) : Prop := G.Admits f ∧ ∀ v, v ∉ G.terminals → G.flow f v = 0

/-- What can be seen of an assignment. -/
def state (G : Gadget A) (f : Nat → A) : State A :=
  ⟨G.ports.map f, fun g => (G.groups.getD g []).map f, G.terminals.map (G.flow f)⟩

/-- Some solution has this state, and costs `c` or less. -/
def Has (G : Gadget A) (s : State A) (c : Rat) : Prop :=
  ∃ f, G.Solves f ∧ G.state f = s ∧ total G.terms f ≤ c

theorem flow_congr {v} (same : ∀ arc ∈ G.arcs, incidence arc v ≠ 0 → f arc.1 = g arc.1) :
    G.flow f v = G.flow g v :=
  congrArg List.sum (List.map_congr_left fun arc h => by have := same arc h; grind)

theorem flow_eq_zero {v} (h : ∀ arc ∈ G.arcs, incidence arc v = 0) : G.flow f v = 0 := by
  rw [flow, List.map_congr_left (g := fun _ => 0)
    (by simp +contextual only [h, Int.zero_mul, implies_true])]
  simp [List.map_const']

theorem Within.flow_beyond {p q v} (hP : P.Within p q) (h : q + P.nodes ≤ v) : P.flow f v = 0 :=
  flow_eq_zero fun arc mem => by have := hP.2.2.2.2.1 arc mem; grind [incidence]

theorem Within.congr (hG : G.Within 0 0) (same : ∀ v, v < 0 + G.size → f v = g v) :
    (G.Solves f ↔ G.Solves g) ∧ G.state f = G.state g ∧ total G.terms f = total G.terms g := by
  obtain ⟨conditions, terms, ports, groups, arcs, -⟩ := hG
  have flows : G.flow f = G.flow g := funext fun v => flow_congr fun arc h _ =>
    same _ (arcs arc h).1
  refine ⟨by simp only [Solves, Admits, conditions.meets same, flows], ?_, terms.total same⟩
  simp only [state, flows, List.map_congr_left fun v h => same v (ports v h),
    fun i => List.map_congr_left fun v h => same v (forall_getD.mp groups i v h)]

theorem Within.flow_placed (hG : G.Within 0 0) (v) :
    (G.glue P).flow f (place G.terminals G.nodes v) =
      (G.state f).flows.getD v 0 + P.flow (f ∘ place G.ports G.size) v := by
  have old : G.flow f (place G.terminals G.nodes v) = (G.state f).flows.getD v 0 := by
    rcases place_cases G.terminals G.nodes v with ⟨h, same, -⟩ | ⟨h, same⟩
    · simp [state, h, same]
    · simpa [state, h] using hG.flow_beyond (by omega)
  have inj := @place_inj G.terminals G.nodes (h := by simpa using hG.2.2.2.2.2.1)
    (simple := hG.2.2.2.2.2.2)
  rw [← old, Int.add_comm]
  simp [flow, Gadget.glue, incidence, inj, Function.comp_def]

theorem flow_elsewhere {u} (h : ∀ v, place G.terminals G.nodes v ≠ u) :
    (G.glue P).flow f u = G.flow f u := by
  simp [flow, glue, incidence, h, Function.comp_def, List.map_const']

theorem Within.solves_glue (hG : G.Within 0 0) : (G.glue P).Solves f ↔
    G.Solves f ∧ P.Admits (f ∘ place G.ports G.size) ∧
    ∀ v, v ∉ P.terminals → (G.state f).flows.getD v 0 + P.flow (f ∘ place G.ports G.size) v =
    0 := by
  have inj := @place_inj G.terminals G.nodes (h := by simpa using hG.2.2.2.2.2.1)
    (simple := hG.2.2.2.2.2.2)
  have terminal (u) : u ∈ (G.glue P).terminals ↔ ∃ v ∈ P.terminals,
    place G.terminals G.nodes v = u :=
    List.mem_map
  simp only [Solves, admits_glue, ← hG.flow_placed, terminal]
  refine ⟨fun ⟨admits, h⟩ =>
    ⟨⟨admits.1, fun u inner => ?_⟩, admits.2, fun v hv => h _ (by simpa [inj])⟩,
    fun ⟨⟨first, old⟩, second, new⟩ => ⟨⟨first, second⟩, fun u inner => ?_⟩⟩
  · by_cases far : 0 + G.nodes ≤ u
    · exact hG.flow_beyond far
    have away (v) : place G.terminals G.nodes v ≠ u := by
      have := place_cases G.terminals G.nodes v; grind
    rw [← flow_elsewhere (P := P) away, h u (by simp [away])]
  · by_cases placed : ∃ v, place G.terminals G.nodes v = u
    · obtain ⟨v, rfl⟩ := placed
      exact new v fun h => inner ⟨v, h, rfl⟩
    rw [flow_elsewhere (not_exists.mp placed)]
    refine old u fun h => placed ?_
    obtain ⟨i, hi, rfl⟩ := List.getElem_of_mem h
    exact ⟨i, by simp [place, hi]⟩

/-- The state after the piece, from the state before it and an assignment of the piece. -/
def after (P : Gadget A) (s : State A) (g : Nat → A) : State A :=
  ⟨P.ports.map g, fun i => (P.groups.getD i []).map g ++ s.groups i,
    P.terminals.map fun v => s.flows.getD v 0 + P.flow g v⟩

theorem Within.state_glue (hG : G.Within 0 0) :
    (G.glue P).state f = P.after (G.state f) (f ∘ place G.ports G.size) := by
  simp only [after, ← hG.flow_placed]
  simp only [state, Gadget.glue, getD_enrol, getD_map_map, List.map_map, List.map_append]
  rfl

/-- **Gluing.** -/
theorem Within.has_glue (hG : G.Within 0 0) (s c) : (G.glue P).Has s c ↔
    ∃ before g, G.Has before (c - total P.terms g) ∧ P.Admits g ∧
      (List.range G.ports.length).map g = before.ports ∧ P.after before g = s ∧
      ∀ v, v ∉ P.terminals → before.flows.getD v 0 + P.flow g v = 0 := by
  simp only [Has, hG.solves_glue, hG.state_glue, total_glue]
  constructor
  · rintro ⟨f, ⟨solves, admits, balanced⟩, shown, cheap⟩
    exact ⟨_, _, ⟨f, solves, rfl, by grind⟩, admits, map_place, shown, balanced⟩
  · rintro ⟨_, g, ⟨f, solves, rfl, cheap⟩, admits, agree, shown, balanced⟩
    obtain ⟨h, same, rfl⟩ := hG.amalgamate agree
    obtain ⟨a, b, c⟩ := hG.congr same
    exact ⟨h, ⟨a.mpr solves, admits, b ▸ balanced⟩, b ▸ shown, by grind⟩

end Gadget
end Certify.Families
