import Certify.Linear.Forms

/-! Rows, and the rules `round` and `odd`: what they derive holds wherever their premises do. -/

namespace Certify.Linear

/-- The form is at least 0, or equal to 0. -/
structure Row where
  form : Form
  isEquation : Bool := false

/-- The row is true at the point. -/
def Row.Holds (row : Row) (x : Point) : Prop :=
  0 ≤ row.form.value x ∧ (row.isEquation → row.form.value x = 0)

@[simp] theorem Row.holds_inequality {f : Form} {x : Point} :
    Row.Holds ⟨f, false⟩ x ↔ 0 ≤ f.value x := by simp [Holds]

@[simp] theorem Row.holds_equation {f : Form} {x : Point} :
    Row.Holds ⟨f, true⟩ x ↔ f.value x = 0 := by simp [Holds]; omega

/-- Divide by `d`, and round the coefficients up and the constant down. -/
def Form.rounded (f : Form) (d : Int) : Form :=
  ⟨f.terms.filterMap fun (j, c) => if -c / d = 0 then none else some (j, -(-c / d)), f.constant / d⟩

theorem Form.rounded_nonneg {f : Form} {d : Int} {x : Point} (hd : 0 < d) (h : 0 ≤ f.value x) :
    0 ≤ (f.rounded d).value x := by
  obtain ⟨terms, constant⟩ := f
  have larger : terms.value x ≤ (rounded ⟨terms, constant⟩ d).terms.value x * d := by
    clear h
    induction terms with
    | nil => simp [rounded, Terms.value]
    | cons term rest ih =>
      have := Int.mul_le_mul_of_nonneg_right (Int.ediv_mul_le (-term.2) (b := d) (by omega))
        (Int.natCast_nonneg (x term.1))
      simp only [rounded, List.filterMap_cons] at ih ⊢
      by_cases hc : -term.2 / d = 0 <;> simp only [hc, ↓reduceIte, Terms.value] <;> grind
  have : -(rounded ⟨terms, constant⟩ d).terms.value x ≤ constant / d :=
    Int.le_ediv_of_mul_le hd (by grind [value])
  grind [value, rounded]

/-- The sum of the variables with odd coefficients, less 1. -/
def Form.oddPart (f : Form) : Form :=
  ⟨f.terms.filterMap fun (j, c) => if c % 2 = 0 then none else some (j, 1), -1⟩

theorem Form.oddPart_nonneg {f : Form} {x : Point} (odd : f.constant % 2 = 1) (h : f.value x = 0) :
    0 ≤ f.oddPart.value x := by
  obtain ⟨terms, constant⟩ := f
  have : 0 ≤ (oddPart ⟨terms, constant⟩).terms.value x ∧
      ((oddPart ⟨terms, constant⟩).terms.value x = 0 → terms.value x % 2 = 0) := by
    clear h odd
    induction terms with
    | nil => simp [oddPart, Terms.value]
    | cons term rest ih =>
      have := Int.mul_emod term.2 (x term.1) 2
      simp only [oddPart, List.filterMap_cons] at ih ⊢
      by_cases hc : term.2 % 2 = 0 <;> simp only [hc, ↓reduceIte, Terms.value] <;> grind
  simp only [value, oddPart] at *
  omega

/-- The form `-f - 1`, which is at least 0 exactly if `f` is not. -/
def Form.opposite (f : Form) : Form := Combination.total [(f, -1)] (-1)

theorem Form.value_opposite (f : Form) (x : Point) : f.opposite.value x = -f.value x - 1 := by
  simp [opposite]; omega

end Certify.Linear
