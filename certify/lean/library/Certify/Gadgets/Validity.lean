import Certify.Gadgets.Formulas
import Certify.Gadgets.Polynomials

/-!
# A formula holds for all values of the parameters

`Formula.holds_of_valid` is the soundness of a search that splits at each comparison, and drops a
case if Fourier-Motzkin elimination, with rounding to integers, refutes it. A product of parameters
counts as one more integer. If that fails and the ranges are finite, all points are tried.
-/

namespace Certify.Gadgets

/-- Polynomials that are known to be at least 0. -/
abbrev Facts := List Poly

/-- The facts are true at a point. -/
def Facts.At (facts : Facts) (p : Point) : Prop := ∀ a ∈ facts, 0 ≤ a.eval p

/-- Two facts: one that follows from `0 ≤ a`, and one that follows from `a < 0`. -/
def Poly.sides (a : Poly) : Poly × Poly :=
  let varying := (a.filter (·.1 ≠ [])).map (·.2)
  let factor := mkRat (varying.foldr (·.den.lcm) 1 : Nat) (varying.foldr (·.num.natAbs.gcd) 0)
  let scaled := a.scale factor
  let whole := scaled.foldr (fun t => insert t.1 t.2.floor) []
  if 0 < factor ∧ (scaled.sub whole).constant?.any fun c => 0 ≤ c ∧ c < 1 then
    (whole, (const (-1)).sub whole)
  else (a, a.scale (-1))

theorem Poly.sides_sound (a : Poly) (p : Point) :
    (0 ≤ a.eval p → 0 ≤ a.sides.1.eval p) ∧ (a.eval p < 0 → 0 ≤ a.sides.2.eval p) := by
  have is_whole (b : Poly) :
      ∃ n : Int, eval p (b.foldr (fun t => insert t.1 t.2.floor) []) = n := by
    induction b with
    | nil => exact ⟨0, rfl⟩
    | cons t rest ih =>
      obtain ⟨n, ih⟩ := ih
      exact ⟨t.2.floor * t.1.eval p + n, by simp [ih]⟩
  simp only [sides]
  generalize mkRat _ _ = factor
  split
  next h =>
    obtain ⟨c, rest, small⟩ := (Option.any_eq_true ..).1 h.2
    obtain ⟨n, hn⟩ := is_whole (a.scale factor)
    have rest := eval_of_constant? p rest
    simp only [eval_sub, eval_scale, eval_const, hn, decide_eq_true_eq] at rest small ⊢
    have sign := Rat.mul_neg_iff_of_pos_left (b := a.eval p) h.1
    have : (n : Rat) ≤ (-1 : Int) ∨ ((0 : Int) : Rat) ≤ n := by
      simp only [Rat.intCast_le_intCast]; omega
    grind
  next => simp only [eval_scale]; grind

/-- Whether eliminating up to `fuel` monomials shows that the facts cannot all hold. -/
def Facts.refuted : Nat → Facts → Bool
  | 0, _ => false
  | fuel + 1, facts =>
    facts.any (fun a => a.constant?.any (· < 0)) ||
    match facts.findSome? fun a => a.find? (·.1 ≠ []) with
    | none => false
    | some (m, _) =>
      let coefficient (a : Poly) := (a.lookup m).getD 0
      let sums := (facts.filter (0 < coefficient ·)).flatMap fun a =>
        (facts.filter (coefficient · < 0)).map fun b =>
          ((a.scale (-coefficient b)).add (b.scale (coefficient a))).sides.1
      refuted fuel (facts.filter (coefficient · = 0) ++ sums).eraseDups

theorem Facts.not_refuted {facts : Facts} {p : Point} (h : facts.At p) (fuel : Nat) :
    facts.refuted fuel = false := by
  induction fuel generalizing facts with
  | zero => rfl
  | succ fuel ih =>
    rw [refuted, Bool.or_eq_false_iff]
    constructor
    · simp only [List.any_eq_false, Option.any_eq_true, decide_eq_true_eq]
      rintro a ha ⟨c, hc, negative⟩
      have := Poly.eval_of_constant? p hc
      grind [h a ha]
    · split
      · rfl
      · refine ih fun a ha => ?_
        simp only [List.mem_eraseDups, List.mem_append, List.mem_filter, List.mem_flatMap,
          List.mem_map, decide_eq_true_eq] at ha
        obtain ⟨ha, _⟩ | ⟨a, ⟨ha, _⟩, b, ⟨hb, _⟩, rfl⟩ := ha
        · exact h a ha
        · refine (Poly.sides_sound _ p).1 ?_
          simp only [Poly.eval_add, Poly.eval_scale]
          exact Rat.add_nonneg (Rat.mul_nonneg (by grind) (h a ha))
            (Rat.mul_nonneg (by grind) (h b hb))

/-- Drops the facts that follow from the others. -/
def Facts.trim : (facts kept : Facts) → Facts
  | [], kept => kept
  | a :: rest, kept =>
    trim rest (if refuted 64 (a.sides.2 :: rest ++ kept) then kept else a :: kept)

/-- One more fact. A long list is trimmed, since elimination is dear. -/
def Facts.add (facts : Facts) (a : Poly) : Facts :=
  a :: if facts.length < 8 then facts else facts.trim [a]

theorem Facts.At.add {facts : Facts} {p : Point} (h : facts.At p) {a : Poly} (ha : 0 ≤ a.eval p) :
    (facts.add a).At p := by
  have (facts kept : Facts) : ∀ b ∈ facts.trim kept, b ∈ facts ∨ b ∈ kept := by
    induction facts generalizing kept <;> grind [trim]
  refine List.forall_mem_cons.2 ⟨ha, fun b hb => ?_⟩
  split at hb
  · exact h b hb
  · exact (this _ _ b hb).elim (h b) fun mem => List.mem_singleton.1 mem ▸ ha

/-- A computation by cases: it tells whether a test succeeds on its result in each of them. -/
def Cases (A : Type) := Facts → (Facts → A → Bool) → Bool

namespace Cases

variable {A B : Type} {p : Point}

/-- One of the cases contains `p`, and its result has this property. -/
def Gives (c : Cases A) (p : Point) (Q : A → Prop) : Prop :=
  ∀ facts k, facts.At p → c facts k → ∃ more a, Facts.At more p ∧ Q a ∧ k more a

/-- A single case. -/
def pure (a : A) : Cases A := fun facts k => k facts a

/-- Splits each case further. -/
def bind (c : Cases A) (f : A → Cases B) : Cases B := fun facts k =>
  c facts fun more a => f a more k

/-- Splits by whether `a ≤ b`. -/
def le (a b : Poly) : Cases Bool := fun facts k =>
  match (b.sub a).constant? with
  | some c => k facts (0 ≤ c)
  | none =>
    let (yes, no) := (b.sub a).sides
    if Facts.refuted 64 (no :: facts) then k facts true
    else if Facts.refuted 64 (yes :: facts) then k facts false
    else k (facts.add yes) true && k (facts.add no) false

theorem gives_pure {a : A} {Q : A → Prop} (h : Q a) : (pure a).Gives p Q :=
  fun facts _ known passed => ⟨facts, a, known, h, passed⟩

theorem Gives.bind {c : Cases A} {f : A → Cases B} {P : A → Prop} {Q : B → Prop}
    (h : c.Gives p P) (next : ∀ a, P a → (f a).Gives p Q) : (c.bind f).Gives p Q :=
  fun facts k known passed =>
    let ⟨more, a, known, ha, passed⟩ := h facts _ known passed
    next a ha more k known passed

theorem gives_le (a b : Poly) : (le a b).Gives p fun r => r = true ↔ a.eval p ≤ b.eval p := by
  intro facts k known passed
  have difference := Poly.eval_sub p b a
  unfold le at passed
  split at passed
  next c hc => exact ⟨facts, _, known, by grind [Poly.eval_of_constant? p hc], passed⟩
  next =>
    have sides := (b.sub a).sides_sound p
    have extended (c : Poly) (h : 0 ≤ c.eval p) : Facts.At (c :: facts) p :=
      List.forall_mem_cons.2 ⟨h, known⟩
    by_cases h : a.eval p ≤ b.eval p
    · have more := extended _ (sides.1 (by grind))
      grind [Facts.not_refuted more 64, known.add (more _ (.head _))]
    · have more := extended _ (sides.2 (by grind))
      grind [Facts.not_refuted more 64, known.add (more _ (.head _))]

end Cases

open Cases

mutual

/-- The polynomial that the number is, in each case. -/
def Expr.cases : Expr → Cases Poly
  | .const c => pure (.const c)
  | .param i => pure [([i], 1)]
  | .add a b => a.cases.bind fun a => b.cases.bind fun b => pure (a.add b)
  | .sub a b => a.cases.bind fun a => b.cases.bind fun b => pure (a.sub b)
  | .mul a b => a.cases.bind fun a => b.cases.bind fun b => pure (a.mul b)
  | .over a divisor => a.cases.bind fun a => pure (a.scale divisor⁻¹)
  | .pow a exponent => a.cases.bind fun a => pure (exponent.repeat (·.mul a) (.const 1))
  | .neg a => a.cases.bind fun a => pure (a.scale (-1))
  | .abs a => a.cases.bind fun a => (le [] a).bind fun r => pure (if r then a else a.scale (-1))
  | .min a b => a.cases.bind fun a => b.cases.bind fun b =>
    (le a b).bind fun r => pure (bif r then a else b)
  | .max a b => a.cases.bind fun a => b.cases.bind fun b =>
    (le a b).bind fun r => pure (bif r then b else a)
  | .ite c a b => c.cases.bind fun r => if r then a.cases else b.cases

/-- The truth value of the formula, in each case. -/
def Formula.cases : Formula → Cases Bool
  | @Formula.const fact _ => pure fact
  | .le a b => a.cases.bind fun a => b.cases.bind fun b => (le a b).bind pure
  | .lt a b => a.cases.bind fun a => b.cases.bind fun b => (le b a).bind fun r => pure !r
  | .eq a b => a.cases.bind fun a => b.cases.bind fun b =>
    (le a b).bind fun r => (le b a).bind fun s => pure (r && s)
  | .not c => c.cases.bind fun r => pure !r
  | .and c d => c.cases.bind fun r => if r then d.cases else pure false
  | .or c d => c.cases.bind fun r => if r then pure true else d.cases
  | .iff c d => c.cases.bind fun r => d.cases.bind fun s => pure (r == s)

end

mutual

theorem Expr.cases_sound (p : Point) : (e : Expr) → e.cases.Gives p (·.eval p = e.eval p)
  | .const c => gives_pure (by simp)
  | .param i => gives_pure (by simp [Poly.eval, Monomial.eval, Rat.add_zero])
  | .add a b | .sub a b | .mul a b =>
    (a.cases_sound p).bind fun _ _ => (b.cases_sound p).bind fun _ _ => gives_pure (by simp [*])
  | .over a _ | .neg a => (a.cases_sound p).bind fun _ _ => gives_pure (by simp [*]; grind)
  | .pow a exponent => (a.cases_sound p).bind fun _ h => gives_pure (by
    induction exponent <;> simp_all [Nat.repeat, Rat.pow_succ])
  | .abs a => (a.cases_sound p).bind fun _ _ => (gives_le _ _).bind fun r _ => gives_pure (by
    cases r <;> simp_all [Poly.eval, Rat.abs] <;> grind)
  | .min a b | .max a b => (a.cases_sound p).bind fun _ _ => (b.cases_sound p).bind fun _ _ =>
    (gives_le _ _).bind fun r _ => gives_pure (by cases r <;> simp_all <;> grind)
  | .ite c a b => (c.cases_sound p).bind fun r h => by
    have := a.cases_sound p
    have := b.cases_sound p
    cases r <;> simp_all

theorem Formula.cases_sound (p : Point) :
    (c : Formula) → c.cases.Gives p fun r => r = true ↔ c.holds p
  | @Formula.const _ _ => gives_pure (by simp [Formula.holds])
  | .le a b | .lt a b => (a.cases_sound p).bind fun _ _ => (b.cases_sound p).bind fun _ _ =>
    (gives_le _ _).bind fun _ _ => gives_pure (by simp only [Formula.holds, Formula.eval]; grind)
  | .eq a b => (a.cases_sound p).bind fun _ _ => (b.cases_sound p).bind fun _ _ =>
    (gives_le _ _).bind fun _ _ => (gives_le _ _).bind fun _ _ =>
      gives_pure (by simp only [Formula.holds, Formula.eval]; grind)
  | .not c => (c.cases_sound p).bind fun r _ => gives_pure (by cases r <;> simp_all [Formula.holds])
  | .and c d | .or c d => (c.cases_sound p).bind fun r h => by
    have := d.cases_sound p
    cases r <;> simp_all [Formula.holds] <;> exact gives_pure (by simp)
  | .iff c d => (c.cases_sound p).bind fun r _ => (d.cases_sound p).bind fun s _ =>
    gives_pure (by cases r <;> cases s <;> simp_all [Formula.holds])

end

/-- For each parameter its least value, and its greatest if it has one. -/
abbrev Box := List (Int × Option Int)

namespace Box

/-- Each parameter is within its range. -/
def Has : Box → Point → Prop
  | [], [] => True
  | (low, none) :: box, a :: p => low ≤ a ∧ Has box p
  | (low, some high) :: box, a :: p => low ≤ a ∧ a ≤ high ∧ Has box p
  | _, _ => False

theorem Has.bounds {box : Box} {p : Point} (h : box.Has p) {i : Nat} {low : Int} {high : Option Int}
    (range : box[i]? = some (low, high)) : low ≤ p.getD i 0 ∧ ∀ b ∈ high, p.getD i 0 ≤ b := by
  fun_induction Has box p generalizing i <;> cases i <;> simp_all <;> grind

/-- The bounds, as facts. -/
def facts (box : Box) : Facts :=
  box.zipIdx.flatMap fun ((low, high), i) =>
    Poly.sub [([i], 1)] (.const low) :: high.toList.map fun b : Int => .sub (.const b) [([i], 1)]

theorem Has.facts {box : Box} {p : Point} (h : box.Has p) : box.facts.At p := by
  intro a ha
  obtain ⟨⟨⟨low, high⟩, i⟩, range, ha⟩ := List.mem_flatMap.1 ha
  have bounds := h.bounds (List.mem_zipIdx_iff_getElem?.1 range)
  simp only [← Rat.intCast_le_intCast] at bounds
  simp only [List.mem_cons, List.mem_map, Option.mem_toList] at ha
  obtain rfl | ⟨b, hb, rfl⟩ := ha <;>
    simp only [Poly.eval_sub, Poly.eval_const, Poly.eval, Monomial.eval, Int.mul_one] <;> grind

/-- Whether the ranges are finite, and the test succeeds at each point. -/
def all : Box → (Point → Bool) → Bool
  | [], test => test []
  | (_, none) :: _, _ => false
  | (low, some high) :: box, test =>
    (List.range (high + 1 - low).toNat).all fun i => all box fun p => test ((low + i) :: p)

theorem Has.all {box : Box} {p : Point} (h : box.Has p) {test : Point → Bool}
    (passed : box.all test) : test p := by
  fun_induction Has box p generalizing test with
  | case3 low high box a p ih =>
    have := ih h.2.2 (List.all_eq_true.1 passed (a - low).toNat (by grind))
    grind
  | _ => simp_all [Box.all]

end Box

/-- Whether the formula is found to hold throughout the box. -/
def Formula.valid (box : Box) : Formula → Bool
  | .and c d => c.valid box && d.valid box
  | c => c.cases box.facts (fun _ r => r) || box.all (c.holds ·)

theorem Formula.holds_of_valid {box : Box} {p : Point} (h : box.Has p) {c : Formula}
    (valid : c.valid box) : c.holds p := by
  fun_induction Formula.valid with
  | case1 => simp_all [Formula.holds]
  | case2 c =>
    obtain passed | passed := Bool.or_eq_true_iff.1 valid
    · obtain ⟨_, r, _, same, hr⟩ := c.cases_sound p _ _ h.facts passed
      exact same.1 hr
    · simpa using h.all passed

end Certify.Gadgets
