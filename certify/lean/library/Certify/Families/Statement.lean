import Certify.Families.Induction

/-!
# The claim as a statement has it

A statement has a record of its own for a gadget, a quantifier for each port and group, and textbook
definitions. `Reading.Says` unfolds to just that, and is equivalent to `Family.Obeys`.
-/

namespace Certify.Families

/-- `p ∧ q ∧ …` -/
def AllOf : List Prop → Prop
  | [] => True
  | [p] => p
  | p :: rest => p ∧ AllOf rest

/-- `p → q → … → goal` -/
def Given : List Prop → Prop → Prop
  | [], goal => goal
  | p :: rest, goal => p → Given rest goal

/-- `∀ a b …, P [a, b, …]` -/
def ForTuple {B : Type} : Nat → (List B → Prop) → Prop
  | 0, P => P []
  | n + 1, P => ∀ b, ForTuple n fun rest => P (b :: rest)

theorem allOf_iff {parts} : AllOf parts ↔ ∀ p ∈ parts, p := by
  fun_induction AllOf parts <;> simp only [List.forall_mem_cons, List.not_mem_nil, false_imp_iff,
    implies_true, and_true, *]

theorem given_iff {parts goal} : Given parts goal ↔ (∀ p ∈ parts, p) → goal := by
  induction parts <;> simp only [Given, List.forall_mem_cons, List.not_mem_nil, false_imp_iff,
    implies_true, true_imp_iff, and_imp, *]

theorem forTuple_iff {B : Type} {n} {P : List B → Prop} :
    ForTuple n P ↔ ∀ l, l.length = n → P l := by
  induction n generalizing P with
  | zero => simp [ForTuple]
  | succ n ih =>
    simp only [ForTuple, ih]
    exact ⟨fun h => fun | b :: l, hl => h b l (Nat.succ.inj hl), fun h b l hl => h _ (by simp [hl])⟩

theorem forall_zipWith {B C : Type} {R : B → C →
    Prop} {b c} (blank : R b c) {bs : List B} {cs : List C}
    (h : cs.length = bs.length) :
    (∀ p ∈ bs.zipWith R cs, p) ↔ ∀ i, R (bs.getD i b) (cs.getD i c) := by
  induction bs generalizing cs <;> cases cs <;> try cases h
  · simp [blank]
  next ih _ _ =>
    rw [List.zipWith_cons_cons, List.forall_mem_cons, ih (Nat.succ.inj h)]
    exact ⟨fun h => fun | 0 => h.1 | i + 1 => h.2 i, fun h => ⟨h 0, fun i => h (i + 1)⟩⟩

theorem forall_zipWith_eq {B C : Type} {f : B →
    C} {bs : List B} {cs : List C} (h : cs.length = bs.length) :
    (∀ p ∈ bs.zipWith (f · = ·) cs, p) ↔ bs.map f = cs := by
  induction bs generalizing cs <;> cases cs <;> try cases h
  · simp
  next ih _ _ =>
    rw [List.zipWith_cons_cons, List.forall_mem_cons, ih (Nat.succ.inj h), List.map_cons,
      List.cons.injEq]

/-- A gadget, with what makes a solution and its value in the words of a textbook. -/
structure Reading (A : Type) [Palette A] (maximize : Bool) where
  gadget : Gadget A
  demands : (Nat → A) → List Prop
  value : (Nat → A) → Rat
  closed : gadget.terminals = []
  solves (f) : gadget.Solves f ↔ ∀ p ∈ demands f, p
  cost (f) : total gadget.terms f = costOf maximize (value f)

/-- The value `a` is no worse than `b`. -/
def NoWorse : (maximize : Bool) → (a b : Rat) → Prop
  | true, a, b => b ≤ a
  | false, a, b => a ≤ b

theorem noWorse_iff {maximize a b} :
    NoWorse maximize a b ↔ costOf maximize a ≤ costOf maximize b := by
  cases maximize <;> simp [NoWorse, costOf]

namespace Reading

variable {A : Type} [Palette A] {claim : Claim} (R : Reading A claim.maximize)

/-- The assignment is a solution with this state. -/
def Shows (y : List A) (gs : List (List A)) (f : Nat → A) : Prop :=
  AllOf (R.demands f ++ R.gadget.ports.zipWith (f · = ·) y ++
    R.gadget.groups.zipWith (·.map f = ·) gs)

/-- The claim about one state. -/
def SaysOf (env : Summary) (y : List A) (gs : List (List A)) : Prop := AllOf <|
  claim.possible.toList.map (fun said => (∃ f, R.Shows y gs f) ↔ said.holds env) ++
  claim.best.toList.map (fun said => (∃ f, R.Shows y gs f ∧
    ∀ g, Given (R.demands g) (NoWorse claim.maximize (R.value f) (R.value g))) ↔ said.holds env) ++
  claim.value.toList.map fun said => (∃ f, R.Shows y gs f) →
    (∃ f, R.Shows y gs f ∧ R.value f = said.value env) ∧
    ∀ f, R.Shows y gs f → NoWorse claim.maximize (said.value env) (R.value f)

/-- The claim about a member with these counters. -/
def Says (counts : List Nat) : Prop :=
  Given (if claim.least = 0 then [] else counts.map (claim.least ≤ ·)) <|
  ForTuple R.gadget.ports.length fun y => ForTuple R.gadget.groups.length fun gs : List (List A) =>
  Given (R.gadget.groups.zipWith (fun group values => values.length = group.length) gs) <|
  R.SaysOf (summary (counts.getD · 0) ⟨y, (gs.getD · []), []⟩) y gs

theorem saysOf_iff {env y gs} (ranked : claim.best.isSome → R.gadget.groups = [])
    (hy : y.length = R.gadget.ports.length) (hg : gs.length = R.gadget.groups.length) :
    R.SaysOf env y gs ↔ R.gadget.Obeys claim env y (gs.getD · []) := by
  have shows (f) : R.Shows y gs f ↔ R.gadget.Solves f ∧
    R.gadget.state f = ⟨y, (gs.getD · []), []⟩ := by
    simp only [Shows, allOf_iff, List.forall_mem_append, forall_zipWith_eq hy, R.solves,
      Gadget.state,
      State.mk.injEq, R.closed, List.map_nil, and_true, funext_iff, and_assoc,
      forall_zipWith (R := fun (group : List Nat) => (group.map f = ·)) (b := []) (c := []) rfl hg]
  have has (c) : R.gadget.Has ⟨y, (gs.getD · []), []⟩ c ↔
      ∃ f, R.Shows y gs f ∧ costOf claim.maximize (R.value f) ≤ c := by
    simp only [Gadget.Has, shows, R.cost, and_assoc]
  have possible : (∃ c, R.gadget.Has ⟨y, (gs.getD · []), []⟩ c) ↔ ∃ f, R.Shows y gs f :=
    ⟨fun ⟨c, h⟩ => ((has c).mp h).imp fun _ h => h.1,
      fun ⟨f, h⟩ => ⟨_, (has _).mpr ⟨f, h, Rat.le_refl⟩⟩⟩
  simp only [SaysOf, Gadget.Obeys, allOf_iff, List.forall_mem_append, List.forall_mem_map,
    and_assoc,
    Option.mem_toList, possible, given_iff, noWorse_iff, ← R.solves]
  refine and_congr Iff.rfl (and_congr ?_ ?_) <;> refine forall_congr' fun said =>
    forall_congr' fun mem => ?_
  · have none := ranked (by simp [show claim.best = some said from mem])
    obtain rfl : gs = [] := by simpa [none] using hg
    refine iff_congr ⟨fun ⟨f, own, best⟩ => ⟨_, (has _).mpr ⟨f, own, Rat.le_refl⟩, ?_⟩,
      fun ⟨c, h, best⟩ => ?_⟩ Iff.rfl
    · exact fun _ d ⟨g, solves, _, le⟩ => Rat.le_trans (best g solves) (R.cost g ▸ le)
    · have ⟨f, own, le⟩ := (has c).mp h
      exact ⟨f, own, fun g solves => Rat.le_trans le (best (R.gadget.ports.map g) _
        ⟨g, solves, by simp [Gadget.state, none, R.closed], R.cost g ▸ Rat.le_refl⟩)⟩
  · simp only [has]
    refine imp_congr Iff.rfl ⟨fun ⟨⟨f, own, same⟩, best⟩ => ?_, fun ⟨⟨f, own, le⟩, best⟩ => ?_⟩
    · exact ⟨⟨f, own, same ▸ Rat.le_refl⟩, fun c ⟨g, own, le⟩ => Rat.le_trans (best g own) le⟩
    · have best (g) (own : R.Shows y gs g) := best _ ⟨g, own, Rat.le_refl⟩
      have := Rat.le_antisymm le (best f own)
      exact ⟨⟨f, own, by unfold costOf at this; grind⟩, best⟩

theorem says_iff {counts} (ranked : claim.best.isSome → R.gadget.groups = []) :
    R.Says counts ↔ (∀ n ∈ counts, claim.least ≤ n) →
      ∀ y gs, y.length = R.gadget.ports.length → Fills gs R.gadget.groups →
        R.gadget.Obeys claim (summary (counts.getD · 0) ⟨y, gs, []⟩) y gs := by
  have fills {gs : List (List A)} :=
    forall_zipWith (bs := R.gadget.groups) (cs := gs) (b := []) (c := [])
    (R := fun group values => values.length = group.length) rfl
  simp only [Says, given_iff, forTuple_iff]
  refine imp_congr (by split <;>
    simp [List.forall_mem_map, -List.mem_map, *]) (forall_congr' fun y => ?_)
  refine ⟨fun h gs hy filled => ?_, fun h hy gs hg filled =>
    (R.saysOf_iff ranked hy hg).mpr (h _ hy ((fills hg).mp filled))⟩
  have same (i) : ((List.range R.gadget.groups.length).map gs).getD i [] = gs i := by
    by_cases hi : i < R.gadget.groups.length
    · simp [hi]
    · simpa [hi] using filled i
  have hg : ((List.range R.gadget.groups.length).map gs).length = R.gadget.groups.length := by simp
  simpa only [same] using (R.saysOf_iff ranked hy hg).mp
    (h hy _ hg ((fills hg).mpr fun i => same i ▸ filled i))

end Reading

/-- The family of a statement, whose gadgets have the type `Γ`, is `F`. -/
structure Presentation {A S : Type} [Palette A] (F : Family A S) (claim : Claim) (Γ : Type) where
  first : Γ
  step : S → Γ → Γ
  last : Γ → Γ
  /-- A gadget before the last piece. -/
  view : Γ → Gadget A
  /-- A gadget after it. -/
  read : Γ → Reading A claim.maximize
  view_first : view first = Gadget.glue {} F.first.toGadget
  view_step (s G) : view (step s G) = (view G).glue (F.step s).toGadget
  read_last (G) : (read (last G)).gadget = (view G).glue F.last.toGadget
  ranked (G) : (claim.best.isNone || (read G).gadget.groups.isEmpty) = true

namespace Presentation

variable {A S Γ : Type} [Palette A] [DecidableEq S] {claim : Claim}

/-- For several kinds of steps. -/
theorem says_iff {F : Family A S} (P : Presentation F claim Γ) :
    (∀ steps : List S, (P.read (P.last (steps.foldr P.step P.first))).Says
    (F.kinds.map (steps.count ·))) ↔
      F.Obeys claim := by
  refine forall_congr' fun steps => ?_
  have grown : P.view (steps.foldr P.step P.first) = F.grown steps := by
    induction steps <;> simp [Family.grown, P.view_first, P.view_step, *]
  have := P.ranked (P.last (steps.foldr P.step P.first))
  rw [Reading.says_iff _ fun h => by simpa [Option.isSome_iff_ne_none.mp h] using this,
    P.read_last, grown, List.forall_mem_map]
  rfl

/-- For one kind of step. -/
theorem says_repeat_iff {F : Family A Unit} (P : Presentation F claim Γ) (kinds : F.kinds = [()]) :
    (∀ n, (P.read (P.last (Nat.repeat (P.step ()) n P.first))).Says [n]) ↔ F.Obeys claim := by
  have same (steps : List Unit) :
      steps.foldr P.step P.first = Nat.repeat (P.step ()) (steps.count ()) P.first := by
    induction steps <;> simp [Nat.repeat, *]
  simp only [← P.says_iff, kinds, same]
  exact ⟨fun h steps => h _, fun h n => by simpa using h (.replicate n ())⟩

end Presentation
end Certify.Families
