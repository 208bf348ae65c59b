import Certify.Families.Claim

/-!
# The induction

An invariant that gives the table of the first piece, and that each step keeps, is the table after
every sequence of steps. If the claim is true of what the last piece makes of it, then it is true of
every member.
-/

namespace Certify.Families

/-- A first piece, a piece for each kind of step, and a last piece. -/
structure Family (A S : Type) where
  first : Piece A
  step : S → Piece A
  last : Piece A
  /-- The kinds of steps, in the order of their counters. -/
  kinds : List S
  complete (s : S) : s ∈ kinds

/-- An invariant, with certificates that it is right. -/
structure Invariant where
  cell : Cell
  /-- What holds of the counters and groups, such as that none is negative. -/
  known : Expr
  /-- The variables that the certificates speak of. -/
  vars : List Variable
  base : List Cases
  steps : List Cases

/-- The summary before the first piece. -/
def start : Variable → Expr
  | .flow i => .var (.flow i)
  | _ => .const 0

namespace Family

variable {A S : Type} (F : Family A S)

/-- The gadget after these steps, the latest first. -/
def grown : List S → Gadget A
  | [] => Gadget.glue {} F.first.toGadget
  | s :: steps => (grown steps).glue (F.step s).toGadget

/-- The member for these steps. -/
def member (steps : List S) : Gadget A := (F.grown steps).glue F.last.toGadget

/-- The number of steps of each kind. -/
def counts [DecidableEq S] (steps : List S) (i : Nat) : Nat :=
  (F.kinds.map (steps.count ·)).getD i 0

theorem counts_nil [DecidableEq S] : F.counts [] = fun _ => 0 := by
  ext i
  cases h : F.kinds[i]? <;> simp [counts, h]

theorem counts_cons [DecidableEq S] (s steps) :
    F.counts (s :: steps) = fun i => F.counts steps i + F.counts [s] i := by
  ext i
  cases h : F.kinds[i]? <;> simp [counts, h, List.count_cons]

variable [Palette A] [DecidableEq A]

/-- The pieces have their rows, and fit each other. -/
def Valid : Prop :=
  (F.first.Valid ∧ F.first.p = 0 ∧ F.first.q = 0) ∧ F.last.terminals = [] ∧
  (∀ P ∈ F.last :: F.kinds.map F.step,
    P.Valid ∧ F.first.ports.length = P.p ∧ F.first.terminals.length = P.q) ∧
  ∀ P ∈ F.kinds.map F.step, P.ports.length = P.p ∧ P.terminals.length = P.q

instance : Decidable F.Valid :=
  @instDecidableAnd _ _ inferInstance (@instDecidableAnd _ _ inferInstance inferInstance)

variable {F}

theorem Valid.first (h : F.Valid) : F.first.Joins {} :=
  ⟨h.1.1, by simp [Gadget.Within, ReadOnly], h.1.2.1.symm, h.1.2.2.symm⟩

theorem Valid.joins (h : F.Valid) (steps) :
    ∀ P ∈ F.last :: F.kinds.map F.step, P.Joins (F.grown steps) := by
  have within {P : Piece A} {G} (h : P.Joins G) := h.within.glue (h.ports ▸ h.terminals ▸ h.valid.1)
  intro P mem
  have ⟨valid, p, q⟩ := h.2.2.1 P mem
  induction steps generalizing P with
  | nil => exact ⟨valid, within h.first, (List.length_map _).trans p, (List.length_map _).trans q⟩
  | cons s steps ih =>
    have own := List.mem_map_of_mem (f := F.step) (F.complete s)
    have ⟨a, b, c⟩ := h.2.2.1 _ (.tail _ own)
    have := h.2.2.2 _ own
    exact ⟨valid, within (ih _ (.tail _ own) a b c), (List.length_map _).trans (by omega),
      (List.length_map _).trans (by omega)⟩

theorem Valid.step (h : F.Valid) (s steps) : (F.step s).Joins (F.grown steps) :=
  h.joins steps _ (.tail _ (List.mem_map_of_mem (F.complete s)))

theorem Valid.last (h : F.Valid) (steps) : F.last.Joins (F.grown steps) := h.joins steps _ (.head _)

omit [DecidableEq A] in
theorem has_empty {gs : Nat → List A} (fills : Fills gs []) (y z c) :
    ({} : Gadget A).Has ⟨y, gs, z⟩ c ↔ y = [] ∧ z = [] ∧ 0 ≤ c := by
  obtain rfl : gs = fun _ => [] := funext fun i => List.eq_nil_of_length_eq_zero (fills i)
  simp [Gadget.Has, Gadget.Solves, Gadget.Admits, Meets, Gadget.flow, Gadget.state, total,
    and_assoc]

variable [DecidableEq S] (F)

/-- Checks the base and the steps. -/
def keeps (I : Invariant) : Bool :=
  provesAll I.vars (.const 0)
    ((F.first.goals (fun _ => 0) I.known (.const 0, .const 0) I.cell).map (·.subst start)) I.base &&
  provesAll I.vars I.known
    (F.kinds.flatMap fun s => (F.step s).goals (F.counts [s]) I.known I.cell I.cell) I.steps

/-- The claim, for a state of the member whose last piece adds `a`. -/
def claimGoals (claim : Claim) (I : Cell) (a : List (List A)) (y : List A) : List Expr :=
  claim.goals (later (fun _ => 0) y a) (F.last.cells I a y)
    ((tuples F.last.ports.length).flatMap (F.last.cells I a))

/-- Checks that the claim follows from the invariant. -/
def implies (I : Invariant) (claim : Claim) (cases : List Cases) : Bool :=
  let late := (List.range F.kinds.length).map fun i =>
    Expr.le (.const claim.least) (.var (.counter i))
  provesAll I.vars (.and (.all late) I.known)
    ((fillings F.last.groups).flatMap fun a =>
      (tuples F.last.ports.length).flatMap (F.claimGoals claim I.cell a)) cases

/-- The claim is true of every state of every member that it is about. -/
def Obeys (claim : Claim) : Prop :=
  ∀ steps : List S, (∀ s ∈ F.kinds, claim.least ≤ steps.count s) →
    ∀ y gs, y.length = (F.member steps).ports.length → Fills gs (F.member steps).groups →
      (F.member steps).Obeys claim (summary (F.counts steps) ⟨y, gs, []⟩) y gs

variable {F} {I : Invariant} {claim : Claim}

/-- The invariant is right after every sequence of steps. -/
theorem Valid.follows (h : F.Valid) (keeps : F.keeps I) (steps) :
    (F.grown steps).Knows (F.counts steps) I.known ∧
    (F.grown steps).Follows (F.counts steps) I.cell := by
  rw [Family.keeps, Bool.and_eq_true] at keeps
  induction steps with
  | nil =>
    rw [counts_nil]
    refine h.first.step (counts := fun _ => 0) (gain := fun _ => 0) (I := (.const 0, .const 0))
      (fun ⟨y, gs, z⟩ ⟨hy, fills, hz⟩ c => ?_) fun goal mem gs z fills => ?_
    · simp_all [has_empty fills, Expr.Holds, Expr.eval]
    · obtain rfl : gs = fun _ => [] := funext fun i => List.eq_nil_of_length_eq_zero (fills i)
      have computes : Expr.Computes start (summary (A := A) (fun _ => 0) ⟨[], fun _ => [], z⟩)
          (summary (A := A) (fun _ => 0) ⟨[], fun _ => [], z⟩) := fun v => by cases v <;> rfl
      exact (computes.holds goal).mp
        (provesAll_sound keeps.1 Rat.le_refl _ (List.mem_map_of_mem mem))
  | cons s steps ih =>
    rw [counts_cons]
    exact (h.step s steps).step ih.2 fun goal mem gs z fills =>
      provesAll_sound keeps.2 (ih.1 gs z fills) goal (List.mem_flatMap.mpr ⟨s, F.complete s, mem⟩)

theorem Valid.claimGoals_iff (h : F.Valid) (keeps : F.keeps I) {steps} {gs : Nat → List A}
    (fills : Fills gs (F.grown steps).groups) (a y) :
    (∀ goal ∈ F.claimGoals claim I.cell a y, goal.Holds (summary (F.counts steps) ⟨[], gs, []⟩)) ↔
      (F.member steps).Obeys claim (summary (F.counts steps) ⟨y, enrolled a gs, []⟩) y
        (enrolled a gs) :=
  Claim.goals_iff (later_computes (F.counts steps) (gain := fun _ => 0)) (List.length_map _)
    ((h.last steps).cells (h.follows keeps steps).2 fills (by rw [h.2.1]; rfl) a) y

/-- **The induction.** -/
theorem Valid.obeys (h : F.Valid) (keeps : F.keeps I) {cases} (implies : F.implies I claim cases) :
    F.Obeys claim := by
  intro steps late y _ hy filled
  obtain ⟨a, added, gs, fills, rfl⟩ := Fills.split filled
  refine (h.claimGoals_iff keeps fills a y).mp fun goal mem => provesAll_sound implies ?_ goal
    (List.mem_flatMap.mpr ⟨a, added,
      List.mem_flatMap.mpr ⟨y, mem_tuples (hy.trans (List.length_map _)), mem⟩⟩)
  simp only [Expr.holds_and, Expr.holds_all, List.forall_mem_map, List.mem_range, Expr.holds_le]
  refine ⟨fun i hi => Rat.natCast_le_natCast.mpr ?_, (h.follows keeps steps).1 gs [] fills⟩
  simpa [counts, hi] using late _ (List.getElem_mem hi)

end Family
end Certify.Families
