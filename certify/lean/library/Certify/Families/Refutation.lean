import Certify.Families.Induction

/-!
# Counterexamples

The table of the member at which a claim fails comes from an invariant that is right, however large
that member is; or else from the tables after each of its pieces.
-/

namespace Certify.Families

variable {A S B : Type}

/-- Each item as often as it says. -/
def expand (runs : List (Nat × B)) : List B := runs.flatMap fun run => .replicate run.1 run.2

/-- The sum of `f` over the items, without listing them. -/
def tally (f : B → Nat) (runs : List (Nat × B)) : Nat := (runs.map fun run => run.1 * f run.2).sum

theorem sum_expand (f : B → Nat) (runs) : ((expand runs).map f).sum = tally f runs := by
  induction runs <;> simp_all [expand, tally]

theorem length_expand (runs : List (Nat × B)) : (expand runs).length = tally (fun _ => 1) runs := by
  simp [expand, tally]

theorem count_expand [DecidableEq B] (b : B) (runs) :
    (expand runs).count b = tally (if · = b then 1 else 0) runs := by
  induction runs <;> simp_all [expand, tally, List.count_replicate, apply_ite]

theorem Fills.enrolled {G P : Gadget A} {gs} {a : List (List A)} (h : Fills gs G.groups)
    (added : a.map (·.length) = P.groups.map (·.length)) :
    Fills (enrolled a gs) (G.glue P).groups := by
  intro i
  have same := congrArg (·[i]?) added
  rw [Gadget.length_group, List.length_append, h i]
  simp only [List.getElem?_map, List.getD_eq_getElem?_getD] at same ⊢
  revert same
  cases a[i]? <;> cases P.groups[i]? <;> simp

/-- The values of the ports and the imbalances that have a solution, with their least costs. -/
abbrev Table (A : Type) := List ((List A × List Int) × Rat)

/-- What a piece adds to the groups, and the table after it. -/
abbrev Stage (A : Type) := List (List A) × Table A

variable [Palette A] [DecidableEq A]

/-- The costs that the table has for these values of the ports. -/
def Stage.cells (stage : Stage A) (y : List A) : List Cell :=
  (stage.2.filter (·.1 = (y, []))).map fun entry => (.const 0, .const entry.2)

/-- The stage follows from the table before the piece. -/
def Piece.leads (P : Piece A) (before : Table A) (stage : Stage A) : Bool :=
  stage.1.map (·.length) = P.groups.map (·.length) &&
  sameTable (before.flatMap fun entry =>
    (P.rows.filter fun own => own.1.old = entry.1.1 && sameGroups own.1.groups stage.1 &&
      P.Balances own.1 entry.1.2).map fun own =>
        ((own.1.ports, P.flowsAfter own.1 entry.1.2), entry.2 + own.2)) stage.2

/-- With these values in its groups, the gadget has this table. -/
def Gadget.HasTable (G : Gadget A) (gs : Nat → List A) (table : Table A) : Prop :=
  Fills gs G.groups ∧ ∀ y z c, G.Has ⟨y, gs, z⟩ c ↔ Offers table (y, z) c

theorem Piece.Joins.hasTable {P : Piece A} {G gs table stage} (h : P.Joins G)
    (before : G.HasTable gs table)
    (leads : P.leads table stage) : (G.glue P.toGadget).HasTable (enrolled stage.1 gs) stage.2 := by
  rw [Piece.leads, Bool.and_eq_true, decide_eq_true_eq] at leads
  refine ⟨before.1.enrolled leads.1, fun y z c => ?_⟩
  rw [h.has, ← sameTable_sound leads.2]
  simp only [Offers, List.mem_flatMap, List.mem_map, List.mem_filter, Bool.and_eq_true,
    decide_eq_true_eq,
    sameGroups_iff, Prod.mk.injEq]
  constructor
  · rintro ⟨row, w, earlier, x, mem, has, ports, groups, balances, flows⟩
    obtain ⟨added, rfl⟩ := has.same_groups before.1 groups
    obtain ⟨_, entry, le⟩ := (before.2 ..).mp has
    exact ⟨_, ⟨_, entry, _, ⟨mem, ⟨rfl, added⟩, balances⟩, ⟨ports, flows⟩, rfl⟩,
      Rat.add_le_iff_le_sub.mpr le⟩
  · rintro ⟨_, ⟨⟨⟨_, x⟩, d⟩, entry, ⟨row, w⟩, ⟨mem, ⟨⟨⟩, added⟩, balances⟩, ⟨ports, flows⟩, rfl⟩,
      le⟩
    exact ⟨row, w, gs, x, mem, (before.2 ..).mpr ⟨d, entry, Rat.add_le_iff_le_sub.mp le⟩, ports,
      fun i => congrArg (· ++ gs i) (added i), balances, flows⟩

namespace Family

variable [DecidableEq S] (F : Family A S)

/-- The claim is about the member with these runs of steps, and by the invariant it fails at a
state.
Its ports are `y`. The last piece adds `a` to the groups, whose other members begin with the runs in
`values`, and are 0 from there on. -/
def breaksByInvariant (claim : Claim) (I : Cell) (runs : List (Nat × S))
    (values : List (List (Nat × A)))
    (a : List (List A)) (y : List A) : Bool :=
  let size (i) := (F.first.groups.getD i []).length + tally
    (fun s => ((F.step s).groups.getD i []).length) runs
  let given (i) := tally (fun _ => 1) (values.getD i [])
  let count (s) := tally (if · = s then 1 else 0) runs
  let env : Summary
    | .counter i => ((F.kinds.map count).getD i 0 : Nat)
    | .sum i => tally Palette.number ((size i - given i, default) :: values.getD i [])
    | .size i => size i
    | _ => 0
  (∀ s ∈ F.kinds, claim.least ≤ count s) ∧ (∀ i < values.length, given i ≤ size i) ∧
  a.map (·.length) = F.last.groups.map (·.length) ∧ y.length = F.last.ports.length ∧
  ¬ ∀ goal ∈ F.claimGoals claim I a y, goal.Holds env

/-- The latest stage. -/
def latest (first : Stage A) : List (S × Stage A) → Stage A
  | [] => first
  | own :: _ => own.2

/-- The values in the groups after these stages. -/
def chosen (first : Stage A) (stages : List (S × Stage A)) : Nat → List A :=
  stages.foldr (enrolled ·.2.1) (enrolled first.1 fun _ => [])

/-- Each stage follows from the one before it, which is the next in the list. -/
def runs (first : Stage A) : List (S × Stage A) → Bool
  | [] => F.first.leads [(([], []), 0)] first
  | own :: stages => (F.step own.1).leads (latest first stages).2 own.2 && runs first stages

/-- The claim is about the member with these stages, and by its table it fails where the ports are
`y`. -/
def breaksByTables (claim : Claim) (first : Stage A) (stages : List (S × Stage A)) (last : Stage A)
    (y : List A) : Bool :=
  let steps := stages.map (·.1)
  F.runs first stages && F.last.leads (latest first stages).2 last &&
  F.kinds.all (claim.least ≤ steps.count ·) && y.length = F.last.ports.length &&
  !(claim.goals .var (last.cells y) ((tuples F.last.ports.length).flatMap last.cells)).all
    (·.Holds (summary (F.counts steps) ⟨y, enrolled last.1 (chosen first stages), []⟩))

variable {F} {claim : Claim}

omit [Palette A] [DecidableEq A] [DecidableEq S] in
theorem length_group (steps i) : ((F.grown steps).groups.getD i []).length =
    (F.first.groups.getD i []).length +
    (steps.map fun s => ((F.step s).groups.getD i []).length).sum := by
  induction steps with
  | nil => exact Gadget.length_group ..
  | cons s steps ih => rw [grown, Gadget.length_group, ih, List.map_cons, List.sum_cons,
    Nat.add_left_comm]

theorem Valid.refutedByInvariant (h : F.Valid) {I} (keeps : F.keeps I) (runs values a y)
    (breaks : F.breaksByInvariant claim I.cell runs values a y) : ¬ F.Obeys claim := by
  unfold breaksByInvariant at breaks
  extract_lets size given count env at breaks
  obtain ⟨late, room, added, hy, fails⟩ := of_decide_eq_true breaks
  let gs (i) := expand ((size i - given i, default) :: values.getD i [])
  have sizes (i) : (gs i).length = size i := by
    have : given i ≤ size i := if hi : i < values.length then room i hi else by
      simp [given, hi, tally]
    rw [length_expand]
    show (size i - given i) * 1 + given i = _
    omega
  have fills : Fills gs (F.grown (expand runs)).groups := fun i => by
    rw [sizes, length_group, sum_expand]
  have same : env = summary (F.counts (expand runs)) ⟨[], gs, []⟩ := by
    ext v
    cases v <;> simp only [env, summary, sizes, counts, count_expand, count] <;> try rfl
    exact congrArg _ (sum_expand ..).symm
  refine fun obeys => fails
    (same ▸ (h.claimGoals_iff keeps fills a y).mpr (obeys _ ?_ y _ ?_ (fills.enrolled added)))
  · simpa only [count_expand] using late
  · exact hy.trans (List.length_map _).symm

omit [DecidableEq S] in
theorem Valid.hasTable (h : F.Valid) {first stages} (runs : F.runs first stages) :
    (F.grown (stages.map (·.1))).HasTable (chosen first stages) (latest first stages).2 := by
  induction stages with
  | nil =>
    refine h.first.hasTable ⟨fun _ => rfl, fun y z c => ?_⟩ runs
    simp [has_empty (A := A) (gs := fun _ => []) fun _ => rfl, Offers, and_assoc]
  | cons own stages ih =>
    rw [Family.runs, Bool.and_eq_true] at runs
    exact (h.step ..).hasTable (ih runs.2) runs.1

theorem Valid.refutedByTables (h : F.Valid) (first stages last y)
    (breaks : F.breaksByTables claim first stages last y) : ¬ F.Obeys claim := by
  simp only [breaksByTables, Bool.and_eq_true, Bool.not_eq_true', ← Bool.not_eq_true,
    List.all_eq_true,
    decide_eq_true_eq, and_assoc] at breaks
  obtain ⟨runs, leads, late, hy, fails⟩ := breaks
  have ⟨fills, table⟩ := (h.last _).hasTable (h.hasTable runs) leads
  intro obeys
  have own := obeys _ late y _ (hy.trans (List.length_map _).symm) fills
  refine fails ((Claim.goals_iff (σ := .var) (cells := last.cells) (fun _ => rfl)
    (List.length_map _) (fun y c => ?_) y).mpr own)
  refine (table ..).trans ?_
  simp only [Allow, Stage.cells, exists_mem_map, Offers, List.mem_filter, decide_eq_true_eq]
  exact ⟨fun ⟨w, mem, le⟩ => ⟨_, ⟨mem, rfl⟩, Rat.le_refl, le⟩,
    fun ⟨⟨_, w⟩, ⟨mem, key⟩, _, le⟩ => ⟨w, key ▸ mem, le⟩⟩

end Family
end Certify.Families
