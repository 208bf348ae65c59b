import Certify.Linear.Contradiction
import Certify.Linear.Rules

/-! The checker of linear proofs, and its soundness: a system that it refutes has no point. -/

namespace Certify.Linear

/-- A step of a proof. `parts` are numbers of rows with their multipliers. -/
inductive Step where
  | round (divisor : Int) (parts : List (Nat × Int))
  | odd (rows : List Nat)
  | leave (nodes : List Nat) (inner outer : Nat)
  | split (terms : Terms) (value : Int)
  | close (parts : List (Nat × Int))

/-- Rows and upper bounds, and the connectivity cuts that the rule `leave` may add. -/
structure System where
  rows : List Row
  upper : Array Nat
  cut : List Nat → Nat → Nat → Option Form := fun _ _ _ => none

/-- The point satisfies the whole system. -/
structure System.Admits (S : System) (x : Point) : Prop where
  rows : ∀ row ∈ S.rows, row.Holds x
  upper : IsWithin S.upper x
  cut : ∀ nodes inner outer f, S.cut nodes inner outer = some f → 0 ≤ f.value x

/-- The rows so far. One whose branch is closed keeps its number, as `none`. -/
abbrev Rows := Array (Option Row)

/-- The rows with numbers below `n` are true at the point. -/
def Rows.HoldBelow (rows : Rows) (n : Nat) (x : Point) : Prop :=
  ∀ k < n, ∀ row, rows[k]? = some (some row) → row.Holds x

/-- Look up the rows, and put them before `found`. Only an equation may have a negative
multiplier, and with `onlyEquations` nothing else may be used. -/
def Rows.combination (rows : Rows) (onlyEquations : Bool) (found : Combination) :
    List (Nat × Int) → Option Combination
  | [] => some found
  | (k, multiplier) :: rest =>
    match rows[k]? with
    | some (some row) =>
      if row.isEquation || !onlyEquations && 0 ≤ multiplier then
        rows.combination onlyEquations ((row.form, multiplier) :: found) rest
      else none
    | _ => none

theorem Rows.value_combination {rows : Rows} {x : Point} (hx : rows.HoldBelow rows.size x)
    {onlyEquations : Bool} {found result : Combination} {parts : List (Nat × Int)}
    (h : rows.combination onlyEquations found parts = some result) :
    found.value x ≤ result.value x ∧ (onlyEquations → result.value x = found.value x) := by
  fun_induction combination with
  | case2 found k multiplier rest row hk allowed ih =>
    have holds := hx k (by grind) row hk
    have := Int.mul_nonneg (a := multiplier) (b := row.form.value x)
    have := ih h
    grind [Row.Holds, Combination.value_cons]
  | _ => simp_all

/-- Make the rows from `first` on unusable. -/
def Rows.retire (rows : Rows) (first : Nat) : Rows :=
  (List.range' first (rows.size - first)).foldl (·.setIfInBounds · none) rows

theorem Rows.retire_spec (rows : Rows) (first : Nat) :
    (rows.retire first).size = rows.size ∧ ∀ k row,
      (rows.retire first)[k]? = some (some row) → k < first ∧ rows[k]? = some (some row) := by
  have (numbers : List Nat) (rows : Rows) :
      (numbers.foldl (·.setIfInBounds · none) rows).size = rows.size ∧ ∀ k row,
        (numbers.foldl (·.setIfInBounds · none) rows)[k]? = some (some row) →
          k ∉ numbers ∧ rows[k]? = some (some row) := by
    induction numbers generalizing rows with
    | nil => simp
    | cons n numbers ih => have := ih (rows.setIfInBounds n none); grind
  have := this (List.range' first (rows.size - first)) rows
  grind [retire]

/-- Replay the steps. For each split whose second branch has not begun, `pending` has the number
of its row, and the form that is at least 0 in that branch. -/
def System.replay (S : System) (rows : Rows) (pending : List (Nat × Form)) : List Step → Bool
  | [] => false
  | .round d parts :: steps =>
    match rows.combination false [] parts with
    | some sum => 0 < d && S.replay (rows.push (some { form := sum.total.rounded d })) pending steps
    | none => false
  | .odd numbers :: steps =>
    match rows.combination true [] (numbers.map (·, 1)) with
    | some sum =>
      let f := sum.total
      f.constant % 2 = 1 && S.replay (rows.push (some { form := f.oddPart })) pending steps
    | none => false
  | .leave nodes inner outer :: steps =>
    match S.cut nodes inner outer with
    | some form => S.replay (rows.push (some { form })) pending steps
    | none => false
  | .split terms value :: steps =>
    let above : Form := ⟨terms, -value - 1⟩
    let first := rows.size
    terms.all (·.1 < S.upper.size) &&
      S.replay (rows.push (some { form := above.opposite })) ((first, above) :: pending) steps
  | .close parts :: steps =>
    (rows.combination false [] parts).any (isContradiction S.upper) &&
      match pending with
      | [] => steps.isEmpty
      | (first, form) :: pending =>
        S.replay ((rows.retire first).push (some { form })) pending steps

/-- The point lies in the current branch, or in one that is still to come. -/
def IsAhead (x : Point) (rows : Rows) (pending : List (Nat × Form)) : Prop :=
  rows.HoldBelow rows.size x ∨
    ∃ split ∈ pending, split.1 ≤ rows.size ∧ rows.HoldBelow split.1 x ∧ 0 ≤ split.2.value x

variable {x : Point} {rows : Rows} {pending : List (Nat × Form)}

theorem IsAhead.push {form : Form} (h : IsAhead x rows pending)
    (follows : rows.HoldBelow rows.size x → 0 ≤ form.value x) :
    IsAhead x (rows.push (some { form })) pending := by
  rcases h with h | ⟨split, mem, le, below, holds⟩
  · have := Row.holds_inequality.mpr (follows h)
    exact .inl (by grind [Rows.HoldBelow])
  · exact .inr ⟨split, mem, by grind, by grind [Rows.HoldBelow], holds⟩

theorem IsAhead.split (above : Form) (h : IsAhead x rows pending) :
    IsAhead x (rows.push (some { form := above.opposite })) ((rows.size, above) :: pending) := by
  by_cases second : rows.HoldBelow rows.size x ∧ 0 ≤ above.value x
  · exact .inr ⟨_, List.mem_cons_self, by simp, by grind [Rows.HoldBelow], second.2⟩
  · refine (h.push fun _ => by grind [Form.value_opposite]).imp_right fun ⟨split, mem, rest⟩ => ?_
    exact ⟨split, List.mem_cons_of_mem _ mem, rest⟩

theorem IsAhead.close {first : Nat} {form : Form} (h : IsAhead x rows ((first, form) :: pending))
    (closed : ¬ rows.HoldBelow rows.size x) :
    IsAhead x ((rows.retire first).push (some { form })) pending := by
  obtain ⟨split, mem, le, below, holds⟩ := h.resolve_left closed
  have ⟨size, kept⟩ := rows.retire_spec first
  rcases List.mem_cons.mp mem with rfl | mem
  · exact push (.inl fun k _ row hk => below k (kept k row hk).1 row (kept k row hk).2)
      fun _ => holds
  · refine .inr ⟨split, mem, by grind, fun k lt row hk => below k lt row (kept k row ?_).2, holds⟩
    grind

theorem System.not_isAhead {S : System} (hx : S.Admits x) {steps : List Step}
    (h : S.replay rows pending steps) : ¬ IsAhead x rows pending := by
  intro ahead
  induction steps generalizing rows pending with
  | nil => simp [replay] at h
  | cons step steps ih =>
    cases step <;> simp only [replay] at h
    case round d parts =>
      split at h <;> simp at h
      next sum found =>
      exact ih h.2 <| ahead.push fun hold =>
        Form.rounded_nonneg h.1 (by simpa using (Rows.value_combination hold found).1)
    case odd numbers =>
      split at h <;> simp at h
      next sum found =>
      exact ih h.2 <| ahead.push fun hold =>
        Form.oddPart_nonneg h.1 (by simpa using (Rows.value_combination hold found).2)
    case leave nodes inner outer =>
      split at h
      next form found => exact ih h (ahead.push fun _ => hx.cut _ _ _ _ found)
      next => simp at h
    case split terms value => exact ih (Bool.and_eq_true_iff.mp h).2 (ahead.split _)
    case close parts =>
      obtain ⟨contradiction, h⟩ := Bool.and_eq_true_iff.mp h
      obtain ⟨sum, found, contradiction⟩ := (Option.any_eq_true _ _).mp contradiction
      have closed : ¬ rows.HoldBelow rows.size x := fun hold =>
        Int.not_le.mpr (value_neg_of_isContradiction contradiction hx.upper)
          (Rows.value_combination hold found).1
      match pending with
      | [] => simp [IsAhead, closed] at ahead
      | (first, form) :: pending => exact ih h (ahead.close closed)

/-- The steps refute the system. Its rows come first, and then one for each upper bound. -/
def System.isRefutedBy (S : System) (steps : List Step) : Bool :=
  let bounds := (List.range S.upper.size).map fun j => { form := ⟨[(j, -1)], S.upper.getD j 0⟩ }
  S.replay ((S.rows ++ bounds).map some).toArray [] steps

/-- A system that is refuted has no point. -/
theorem System.not_admits {S : System} {steps : List Step} (h : S.isRefutedBy steps) (x : Point) :
    ¬ S.Admits x := by
  refine fun hx => not_isAhead hx h (.inl fun k _ row hk => ?_)
  have mem := Array.mem_of_getElem? hk
  simp only [List.mem_toArray, List.mem_map, Option.some.injEq, exists_eq_right,
    List.mem_append] at mem
  rcases mem with mem | ⟨j, _, rfl⟩
  · exact hx.rows row mem
  · have := hx.upper j
    simp only [Row.holds_inequality, Form.value, Terms.value]
    omega

end Certify.Linear
