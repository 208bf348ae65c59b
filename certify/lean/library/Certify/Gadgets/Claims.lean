import Certify.Gadgets.Optima

/-!
# Claims about best values

Each definition turns one kind of claim into a formula. `Optima.alike` is Theorem 2 of the manual:
it is enough to compare two gadgets on the states that are possible in one of them.
-/

namespace Certify.Gadgets

variable {S X Y : Type} {sense : Sense} {region : Point → Prop}
  {IsSolution : X → Prop} {stateOf : X → S} {f : Point → X → Rat}

/-- That the state is among the best. -/
def Quantity.isBest {P Q : Point → Rat → Prop} (value : Quantity region P)
    (optimum : Quantity region Q) : Test region fun p => ∃ v, P p v ∧ Q p v :=
  ⟨value.expr.elim (.const False) fun e => (optimum.is e).formula, fun p h => by
    simp only [value.sound p h]
    cases value.expr <;> simp [fun e => (optimum.is e).sound p h, Formula.holds]⟩

/-- By how much a value is worse than the best. -/
def Sense.loss : Sense → (v best : Rat) → Rat
  | .min, v, best => v - best
  | .max, v, best => best - v

/-- That the state is among the best, or worse by at least `gap`. -/
def Quantity.loses {P Q : Point → Rat → Prop} (value : Quantity region P)
    (optimum : Quantity region Q) (sense : Sense) (gap : Expr) :
    Test region fun p => ∀ v best, P p v → Q p best → v = best ∨ gap.eval p ≤ sense.loss v best :=
  ⟨value.expr.elim (.const True) fun v => optimum.expr.elim (.const True) fun best =>
    .or (.eq v best) (.le gap (match sense with | .min => v.sub best | .max => best.sub v)),
    fun p h => by
    simp only [value.sound p h, optimum.sound p h]
    cases value.expr <;> cases optimum.expr <;> cases sense <;>
      simp [Formula.holds, Sense.loss] <;> grind⟩

/-- A state can stand in for itself, and for whatever its stand-ins can. -/
structure StandIn (R : S → S → Prop) where
  [decision : DecidableRel R]
  refl : ∀ s, R s s
  trans : ∀ {s t u}, R s t → R t u → R s u

/-- A state stands in for itself only. -/
def StandIn.equal [DecidableEq S] : StandIn (S := S) (· = ·) := ⟨fun _ => rfl, Eq.trans⟩

instance : DecidableRel PortwiseLE := fun _ _ => inferInstanceAs (Decidable (_ ∧ _))

/-- A state stands in for those that are nowhere lower. -/
def StandIn.lower : StandIn PortwiseLE where
  refl s := by induction s <;> simp_all [PortwiseLE] <;> grind
  trans {s t u} := by
    have cons (a b : Int) (s t : List Int) :
        PortwiseLE (a :: s) (b :: t) ↔ a ≤ b ∧ PortwiseLE s t := by
      simp only [PortwiseLE, List.zip_cons_cons, List.forall_mem_cons]; grind
    induction s generalizing t u <;> cases t <;> cases u <;> first | grind | simp [PortwiseLE]

/-- A state stands in for those that are nowhere higher. -/
def StandIn.higher : StandIn fun s t => PortwiseLE t s :=
  ⟨StandIn.lower.refl, fun h k => StandIn.lower.trans k h⟩

/-- A difference on the possible states carries over to all states. -/
theorem StandIn.carry {R : S → S → Prop} (order : StandIn R) {P : X → Prop} {Q : Y → Prop}
    {a : X → S} {b : Y → S} {f : X → Rat} {g : Y → Rat} {k : Rat}
    (h : ∀ s, (∃ x, P x ∧ a x = s) ∨ (∃ y, Q y ∧ b y = s) → ∃ v,
      sense.IsBest (fun x => P x ∧ R (a x) s) f v ∧
      sense.IsBest (fun y => Q y ∧ R (b y) s) g (v + k))
    {s : S} {v : Rat} (best : sense.IsBest (fun x => P x ∧ R (a x) s) f v) :
    sense.IsBest (fun y => Q y ∧ R (b y) s) g (v + k) := by
  obtain ⟨⟨x, ⟨hx, stands⟩, rfl⟩, bound⟩ := best
  have lower (y : Y) (hy : Q y ∧ R (b y) s) : sense.AsGood (f x + k) (g y) := by
    obtain ⟨w, ⟨⟨z, hz, rfl⟩, _⟩, _, other⟩ := h (b y) (.inr ⟨y, hy.1, rfl⟩)
    have := bound z ⟨hz.1, order.trans hz.2 hy.2⟩
    have := other y ⟨hy.1, order.refl _⟩
    cases sense <;> simp only [Sense.AsGood] at * <;> grind
  obtain ⟨w, ⟨_, own⟩, ⟨y, hy, value⟩, _⟩ := h (a x) (.inl ⟨x, hx, rfl⟩)
  have hy : Q y ∧ R (b y) s := ⟨hy.1, order.trans hy.2 stands⟩
  refine ⟨⟨y, hy, ?_⟩, lower⟩
  have := lower y hy
  have := own x ⟨hx, order.refl _⟩
  cases sense <;> simp only [Sense.AsGood] at * <;> grind

namespace Optima

variable [DecidableEq S] (o : Optima sense region IsSolution stateOf f)

theorem isBest_iff {p : Point} (h : region p) (q : S → Prop) [DecidablePred q] (v : Rat) :
    sense.IsBest (fun x => IsSolution x ∧ q (stateOf x)) (f p) v ↔
      ∃ e, o.table.among (q ·) = some e ∧ e.eval p = v := by
  simpa using (o.sound p h (q ·)).isBest_iff v

theorem isSome_iff {p : Point} (h : region p) (q : S → Prop) [DecidablePred q] :
    (o.table.among (q ·)).isSome ↔ ∃ x, IsSolution x ∧ q (stateOf x) := by
  have := o.sound p h (q ·)
  revert this
  cases o.table.among _ <;> simp [Sense.Finds, Sense.IsBest] <;> grind

theorem mem_states {p : Point} (h : region p) {s : S}
    (possible : ∃ x, IsSolution x ∧ stateOf x = s) : s ∈ o.table.states := by
  grind [(o.isSome_iff h (· = s)).2 possible, o.table.lookup_eq s, o.table.lookup_none s]

/-- The best value of a state. -/
def value (s : S) :
    Quantity region fun p => sense.IsBest (fun x => IsSolution x ∧ stateOf x = s) (f p) :=
  ⟨o.table.lookup s, fun _ h => o.table.lookup_eq s ▸ o.isBest_iff h (· = s)⟩

/-- The best value of all. -/
def optimum : Quantity region fun p => sense.IsBest IsSolution (f p) :=
  ⟨o.table.among fun _ => true, fun p h v => by simpa using o.isBest_iff h (fun _ => True) v⟩

/-- That the state is possible. -/
def possible (s : S) : Test region fun _ => ∃ x, IsSolution x ∧ stateOf x = s :=
  (Test.const region (o.table.lookup s).isSome).congr fun _ h =>
    o.table.lookup_eq s ▸ o.isSome_iff h (· = s)

/-- That only these states are possible. -/
def only (keys : List S) :
    Test region fun _ => ∀ s, (∃ x, IsSolution x ∧ stateOf x = s) → s ∈ keys :=
  .everywhere o.table.states (fun s => (o.possible s).imp (.const region (s ∈ keys)))
    fun _ h _ unlisted possible => absurd (o.mem_states h possible) unlisted

/-- That the best values of two gadgets differ by one constant, if each state takes the best among
its stand-ins. -/
def alike {Solves : Y → Prop} {portsOf : Y → S} {g : Point → Y → Rat}
    (other : Optima sense region Solves portsOf g) {R : S → S → Prop} (order : StandIn R) :
    Test region fun p => ∃ k, ∀ s v,
      sense.IsBest (fun x => IsSolution x ∧ R (stateOf x) s) (f p) v ↔
      sense.IsBest (fun y => Solves y ∧ R (portsOf y) s) (g p) (v + k) :=
  letI := order.decision
  let states := (o.table.states ++ other.table.states).eraseDups
  let pairs := states.map fun s => (o.table.among (R · s), other.table.among (R · s))
  let shift := pairs.findSome? fun (a, b) => a.bind fun a => b.map (·.sub a)
  ⟨.all pairs fun
    | (some a, some b) => .eq b (a.add (shift.getD (.const 0)))
    | (a, b) => .const (a.isNone ∧ b.isNone), fun p h => by
    have first (s : S) := o.isBest_iff h (R · s)
    have second (s : S) := other.isBest_iff h (R · s)
    simp only [Formula.holds_all, pairs, List.forall_mem_map]
    constructor
    · intro passed
      generalize shift.getD _ = k at passed
      have known (s : S)
          (possible : (∃ x, IsSolution x ∧ stateOf x = s) ∨ ∃ y, Solves y ∧ portsOf y = s) :
          ∃ v, sense.IsBest (fun x => IsSolution x ∧ R (stateOf x) s) (f p) v ∧
          sense.IsBest (fun y => Solves y ∧ R (portsOf y) s) (g p) (v + k.eval p) := by
        have tested := passed s (List.mem_eraseDups.2 (List.mem_append.2
          (possible.imp (o.mem_states h) (other.mem_states h))))
        have some : (o.table.among (R · s)).isSome ∨ (other.table.among (R · s)).isSome := by
          rw [o.isSome_iff h (R · s), other.isSome_iff h (R · s)]
          grind [order.refl s]
        simp only [first, second]
        revert tested some
        cases o.table.among (R · s) <;> cases other.table.among (R · s) <;> simp [Formula.holds]
      refine ⟨k.eval p, fun s v => ⟨order.carry known, fun best => ?_⟩⟩
      have cancel (v : Rat) : v + k.eval p + -k.eval p = v := by grind
      refine cancel v ▸ order.carry (fun s possible => ?_) best
      obtain ⟨v, a, b⟩ := known s possible.symm
      exact ⟨_, b, (cancel v).symm ▸ a⟩
    · rintro ⟨k, same⟩ s listed
      simp only [first, second] at same
      have shifted (e : Expr) (found : shift = some e) : e.eval p = k := by
        obtain ⟨_, member, found⟩ := List.exists_of_findSome?_eq_some found
        obtain ⟨t, _, rfl⟩ := List.mem_map.1 member
        simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
        obtain ⟨a, ha, b, hb, rfl⟩ := found
        have := same t (a.eval p)
        simp [ha, hb] at this ⊢
        grind
      split
      next a b both =>
        have found : shift.isSome :=
          List.findSome?_isSome_iff.2 ⟨_, List.mem_map_of_mem listed, by rw [both]; rfl⟩
        obtain ⟨e, he⟩ := Option.isSome_iff_exists.1 found
        have := same s (a.eval p)
        simp_all [Formula.holds]
      next a b never both =>
        obtain ⟨ha, hb⟩ := Prod.mk.inj both
        have same := same s
        simp only [ha, hb] at same
        obtain _ | a := a <;> obtain _ | b := b
        · simp [Formula.holds]
        · exact absurd (same (b.eval p - k)) (by simp; grind)
        · exact absurd (same (a.eval p)) (by simp)
        · exact (never _ _ rfl rfl).elim⟩

end Optima

end Certify.Gadgets
