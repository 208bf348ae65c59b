import Certify.Families.Expr

/-!
# A checker for conditions that hold for all integers

A certificate splits the space of the variables along linear forms. In each part, either the facts
contradict each other, or they settle every choice that the condition makes, and it comes out true.
-/

namespace Certify.Families

/-- Coefficients. Those past the end are 0. -/
abbrev Coefficients := List Int

namespace Coefficients

/-- The value at a point. -/
def dot : Coefficients → List Int → Int
  | c :: row, x :: point => c * x + dot row point
  | _, _ => 0

/-- The sum of two rows. -/
def plus : Coefficients → Coefficients → Coefficients
  | c :: a, d :: b => (c + d) :: plus a b
  | [], b => b
  | a@(_ :: _), [] => a

/-- The rows differ only in zeros at their ends. -/
def same : Coefficients → Coefficients → Bool
  | c :: a, d :: b => c == d && same a b
  | [], b => b.all (· == 0)
  | a@(_ :: _), [] => a.all (· == 0)

theorem dot_plus (a b : Coefficients) (x) : dot (plus a b) x = dot a x + dot b x := by
  fun_induction plus a b generalizing x <;> cases x <;> simp [dot, *]
  grind

theorem dot_scale (k : Int) (a : Coefficients) (x) : dot (a.map (k * ·)) x = k * dot a x := by
  induction a generalizing x <;> cases x <;> simp [dot, *]
  grind

theorem dot_zero {a : Coefficients} (h : a.all (· == 0)) (x) : dot a x = 0 := by
  induction a generalizing x <;> cases x <;> simp_all [dot]

theorem dot_same {a b : Coefficients} (h : same a b) (x) : dot a x = dot b x := by
  induction a generalizing b x with
  | nil => exact (dot_zero (a := b) h x).symm
  | cons c a ih =>
    cases b
    · exact dot_zero (a := c :: a) h x
    rw [same, Bool.and_eq_true, beq_iff_eq] at h
    cases x <;> simp only [dot, h.1, ih h.2]

theorem dot_unit (i : Nat) (x : List Int) : dot (List.replicate i 0 ++ [1]) x = x.getD i 0 := by
  induction i generalizing x <;> cases x <;> simp [dot, List.replicate_succ, *]

theorem dot_divide {g : Int} {a : Coefficients} (h : a.all (· % g == 0)) (x) :
    dot a x = g * dot (a.map (· / g)) x := by
  rw [← dot_scale, List.map_map, List.map_congr_left (g := id), List.map_id]
  exact fun c hc => Int.mul_ediv_cancel' (Int.dvd_of_emod_eq_zero (by simp_all))

end Coefficients

/-- A linear form with a constant. As a *fact*, it says that its value is at least 0. -/
structure Linear where
  const : Int
  row : Coefficients

namespace Linear

/-- The value at a point. -/
def eval (l : Linear) (x : List Int) : Int := l.const + l.row.dot x

/-- `a + b` -/
def add (a b : Linear) : Linear := ⟨a.const + b.const, a.row.plus b.row⟩

/-- `k * l` -/
def scale (k : Int) (l : Linear) : Linear := ⟨k * l.const, l.row.map (k * ·)⟩

/-- The unknown number `i`. -/
def unit (i : Nat) : Linear := ⟨0, List.replicate i 0 ++ [1]⟩

/-- The opposite fact. -/
def not (l : Linear) : Linear := ⟨-1 - l.const, l.row.map (-1 * ·)⟩

/-- The same form, after a new unknown is put in front. -/
def shift (l : Linear) : Linear := ⟨l.const, 0 :: l.row⟩

/-- It reads no unknown. -/
def isConst (l : Linear) : Bool := l.row.all (· == 0)

/-- The same fact, with coefficients that have no common divisor. -/
def tight (l : Linear) : Linear :=
  let g : Int := (l.row.foldr (·.natAbs.gcd ·) 0 : Nat)
  if 1 < g ∧ l.row.all (· % g == 0) then ⟨l.const / g, l.row.map (· / g)⟩ else l

variable {x : List Int} {l a b : Linear}

@[simp] theorem eval_add : (a.add b).eval x = a.eval x + b.eval x := by
  simp only [add, eval, Coefficients.dot_plus]; omega

@[simp] theorem eval_scale {k} : (l.scale k).eval x = k * l.eval x := by
  simp only [scale, eval, Coefficients.dot_scale, Int.mul_add]

@[simp] theorem eval_unit {i} : (unit i).eval x = x.getD i 0 := by
  simp [unit, eval, Coefficients.dot_unit]

@[simp] theorem eval_not : l.not.eval x = -1 - l.eval x := by
  simp only [not, eval, Coefficients.dot_scale]; omega

@[simp] theorem eval_shift {q} : l.shift.eval (q :: x) = l.eval x := by
  simp [shift, eval, Coefficients.dot]

@[simp] theorem eval_const {c} : eval ⟨c, []⟩ x = c := by simp [eval, Coefficients.dot]

theorem eval_of_isConst (h : l.isConst) : l.eval x = l.const := by
  simp [eval, Coefficients.dot_zero h]

theorem tight_nonneg : 0 ≤ l.tight.eval x ↔ 0 ≤ l.eval x := by
  fun_cases tight l
  next g h =>
    have := Int.le_ediv_iff_mul_le (a := -Coefficients.dot (l.row.map (· / g)) x) (b := l.const)
      (c := g)
    simp only [eval, Coefficients.dot_divide h.2]
    grind
  rfl

end Linear

/-- What is known in one part of the space. The unknowns are the quotients that have been named,
the latest first, and then the variables. -/
structure Context where
  vars : List Variable
  quotients : Nat := 0
  facts : List Linear := []

/-- `(l, d)` stands for `l / d`. -/
abbrev Fraction := Linear × Int

namespace Context

/-- The point lies in this part, and has the values of the variables. -/
def Contains (ctx : Context) (env : Summary) (x : List Int) : Prop :=
  x.drop ctx.quotients = ctx.vars.map env ∧ ∀ l ∈ ctx.facts, 0 ≤ l.eval x

/-- The fact is plainly true, or follows from a single one that is known. -/
def knows (ctx : Context) (l : Linear) : Bool :=
  if l.isConst then 0 ≤ l.const
  else ctx.facts.any fun fact => l.tight.row.same fact.row && fact.const ≤ l.tight.const

/-- The two facts which say that `q` is `l / d`, rounded down. -/
def bounds (q l : Linear) (d : Int) : List Linear :=
  [l.add (q.scale (-d)), ((q.scale d).add (l.scale (-1))).add ⟨d - 1, []⟩]

/-- `l / d` rounded down, if that is known to be linear. -/
def floor (ctx : Context) (l : Linear) (d : Int) : Option Linear :=
  if l.isConst then some ⟨l.const / d, []⟩
  else ((List.range ctx.quotients).map .unit).find? fun q => (bounds q l d).all ctx.knows

/-- The formula as a linear one, if the facts settle each choice that it makes. -/
def linear (ctx : Context) : Expr → Option Fraction
  | .const q => some (⟨q.num, []⟩, q.den)
  | .var v => if v ∈ ctx.vars then some (.unit (ctx.quotients + ctx.vars.idxOf v), 1) else none
  | .add a b => (ctx.linear a).bind fun a => (ctx.linear b).map fun b =>
    if a.2 = b.2 then (a.1.add b.1, a.2) else ((a.1.scale b.2).add (b.1.scale a.2), a.2 * b.2)
  | .mul a b => (ctx.linear a).bind fun a => (ctx.linear b).bind fun b =>
    if a.1.isConst then some (b.1.scale a.1.const, a.2 * b.2)
    else if b.1.isConst then some (a.1.scale b.1.const, a.2 * b.2) else none
  | .floor a => (ctx.linear a).bind fun a => (ctx.floor a.1 a.2).map (·, 1)
  | .ite a b c => (ctx.linear a).bind fun a =>
    if ctx.knows a.1 then ctx.linear b else if ctx.knows a.1.not then ctx.linear c else none

variable {ctx : Context} {env : Summary} {x : List Int}

theorem Contains.knows (h : ctx.Contains env x) {l} (known : ctx.knows l) : 0 ≤ l.eval x := by
  unfold Context.knows at known
  split at known
  next const => simpa [Linear.eval_of_isConst const] using known
  obtain ⟨fact, mem, known⟩ := List.any_eq_true.mp known
  simp only [Bool.and_eq_true, decide_eq_true_eq] at known
  have := Coefficients.dot_same known.1 x
  have := h.2 fact mem
  exact Linear.tight_nonneg.mp (by simp only [Linear.eval] at *; omega)

theorem bounds_iff {q l : Linear} {d : Int} (pos : 0 < d) :
    (∀ b ∈ bounds q l d, 0 ≤ b.eval x) ↔ l.eval x / d = q.eval x := by
  simp [bounds, Int.ediv_eq_iff_of_pos pos]
  grind

theorem Contains.floor (h : ctx.Contains env x) {l q d} (pos : 0 < d)
    (found : ctx.floor l d = some q) :
    l.eval x / d = q.eval x := by
  unfold Context.floor at found
  split at found
  next const => simp [← Option.some.inj found, Linear.eval_of_isConst const]
  have := List.find?_some found
  exact (bounds_iff pos).mp fun b hb => h.knows (List.all_eq_true.mp this b hb)

theorem le_iff_of_mul_eq {r : Rat} {n d : Int} (pos : 0 < d) (h : r * d = n) (k : Int) :
    k ≤ r ↔ k * d ≤ n := by
  rw [← Rat.intCast_le_intCast, Rat.intCast_mul, ← h, ← Rat.not_lt, ← Rat.not_lt,
    Rat.mul_lt_mul_right (Rat.intCast_pos.mpr pos)]

theorem Contains.linear (h : ctx.Contains env x) {e : Expr} {f} (found : ctx.linear e = some f) :
    0 < f.2 ∧ e.eval env * f.2 = f.1.eval x := by
  induction e generalizing f <;>
    simp only [Context.linear, Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
  case const q =>
    cases found
    have := Rat.mkRat_eq_div q.num q.den
    have := Rat.natCast_pos.mpr q.den_pos
    simp only [Expr.eval, Linear.eval_const, Rat.intCast_natCast, Rat.mkRat_self] at *
    exact ⟨Int.natCast_pos.mpr q.den_pos, by grind⟩
  case var v =>
    split at found <;> cases found
    have := List.idxOf_lt_length_of_mem ‹v ∈ _›
    simp [Expr.eval, ← List.getElem?_drop, h.1, this]
  case add iha ihb =>
    obtain ⟨a, ha, b, hb, rfl⟩ := found
    have := iha ha; have := ihb hb; have := Int.mul_pos (iha ha).1 (ihb hb).1
    split <;>
      simp only [Expr.eval, Linear.eval_add, Linear.eval_scale, Rat.intCast_add,
        Rat.intCast_mul] <;> grind
  case mul iha ihb =>
    obtain ⟨a, ha, b, hb, found⟩ := found
    have := iha ha; have := ihb hb; have := Int.mul_pos (iha ha).1 (ihb hb).1
    repeat' split at found
    all_goals cases found
    all_goals
      have := Linear.eval_of_isConst (x := x) ‹_ = true›
      simp only [Expr.eval, Linear.eval_scale, Rat.intCast_mul]
      grind
  case floor e ih =>
    obtain ⟨a, ha, q, hq, rfl⟩ := found
    have ⟨pos, value⟩ := ih ha
    have same (k) : k ≤ (e.eval env).floor ↔ k ≤ q.eval x := by
      rw [Rat.le_floor_iff, le_iff_of_mul_eq pos value, ← h.floor pos hq,
        Int.le_ediv_iff_mul_le pos]
    simpa [Expr.eval] using Int.le_antisymm ((same _).mp (Int.le_refl _))
      ((same _).mpr (Int.le_refl _))
  case ite iha ihb ihc =>
    obtain ⟨a, ha, found⟩ := found
    have sign := le_iff_of_mul_eq (iha ha).1 (iha ha).2 0
    rw [Rat.intCast_zero, Int.zero_mul] at sign
    split at found
    next yes => simpa only [Expr.eval, sign, h.knows yes, if_true] using ihb found
    split at found
    next no =>
      have : ¬ 0 ≤ a.1.eval x := by have := h.knows no; simp at this; omega
      simpa only [Expr.eval, sign, this, if_false] using ihc found
    cases found

end Context

/-- Why a condition holds in a part of the space. -/
inductive Cases
  /-- The facts settle it. -/
  | settled
  /-- These multiples of the facts add up to a negative constant. -/
  | empty (factors : List Nat)
  /-- The fact is true or false. -/
  | split (fact : Linear) (yes no : Cases)
  /-- `l / d`, rounded down, becomes an unknown. -/
  | quotient (l : Linear) (d : Int) (rest : Cases)

/-- The sum of these multiples of the facts. -/
def combination : List Nat → List Linear → Linear
  | 0 :: factors, _ :: facts => combination factors facts
  | k :: factors, fact :: facts => (fact.scale k).add (combination factors facts)
  | _, _ => ⟨0, []⟩

theorem combination_nonneg {factors facts x} (h : ∀ l ∈ facts, 0 ≤ Linear.eval l x) :
    0 ≤ (combination factors facts).eval x := by
  fun_induction combination factors facts <;> simp_all [Int.add_nonneg, Int.mul_nonneg]

/-- Checks the certificate. -/
def Cases.prove (goal : Expr) : Cases → Context → Bool
  | settled, ctx => (ctx.linear goal).any (ctx.knows ·.1)
  | empty factors, ctx =>
    (combination factors ctx.facts).isConst && (combination factors ctx.facts).const < 0
  | split l yes no, ⟨vars, n, facts⟩ =>
    yes.prove goal ⟨vars, n, l :: facts⟩ && no.prove goal ⟨vars, n, l.not :: facts⟩
  | quotient l d rest, ⟨vars, n, facts⟩ => 0 < d &&
    rest.prove goal ⟨vars, n + 1,
      (Context.bounds (.unit 0) l.shift d).map (·.tight) ++ facts.map (·.shift)⟩

theorem Cases.sound {goal : Expr} {cases : Cases} {ctx : Context} {env x}
    (proved : cases.prove goal ctx) (h : ctx.Contains env x) : goal.Holds env := by
  induction cases generalizing ctx x <;> obtain ⟨vars, n, facts⟩ := ctx <;>
    simp only [prove, Bool.and_eq_true, decide_eq_true_eq, Option.any_eq_true] at proved
  case settled =>
    obtain ⟨f, found, known⟩ := proved
    exact (Context.le_iff_of_mul_eq (h.linear found).1 (h.linear found).2 0).mpr
      (by simpa using h.knows known)
  case empty factors =>
    have := Linear.eval_of_isConst (x := x) proved.1 ▸ combination_nonneg (factors := factors) h.2
    omega
  case split l _ _ yes no =>
    by_cases sign : 0 ≤ l.eval x
    · exact yes proved.1 ⟨h.1, List.forall_mem_cons.mpr ⟨sign, h.2⟩⟩
    · exact no proved.2 ⟨h.1, List.forall_mem_cons.mpr ⟨by simp; omega, h.2⟩⟩
  case quotient l d _ ih =>
    refine ih (x := l.eval x / d :: x) proved.2 ⟨h.1, ?_⟩
    simp only [List.forall_mem_append, List.forall_mem_map, Linear.tight_nonneg, Linear.eval_shift]
    exact ⟨(Context.bounds_iff proved.1).mpr (by simp), h.2⟩

/-- Each goal holds wherever `given` does, by the certificate in the same place. -/
def provesAll (vars : List Variable) (given : Expr) : List Expr → List Cases → Bool
  | [], _ => true
  | goal :: goals, own :: rest =>
    own.prove (goal.or given.not) { vars } && provesAll vars given goals rest
  | _, [] => false

theorem provesAll_sound {vars given goals cases} (proved : provesAll vars given goals cases) {env}
    (h : given.Holds env) : ∀ goal ∈ goals, goal.Holds env := by
  fun_induction provesAll vars given goals cases
  · simp
  next ih =>
    rw [Bool.and_eq_true] at proved
    have := Cases.sound (env := env) (x := vars.map env) proved.1 ⟨rfl, by simp⟩
    exact List.forall_mem_cons.mpr ⟨by simpa [h] using this, ih proved.2⟩
  · cases proved

end Certify.Families
