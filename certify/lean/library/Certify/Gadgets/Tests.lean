import Certify.Gadgets.Validity

/-!
# Claims as formulas in the parameters

A `Test` is a formula that is equivalent to a claim, wherever a table is right: throughout a box
of parameters, or at one point.
-/

namespace Certify.Gadgets

/-- A formula that says `P` at each point of the region. -/
structure Test (region : Point → Prop) (P : Point → Prop) where
  formula : Formula
  sound : ∀ p, region p → (formula.holds p ↔ P p)

namespace Test

variable {A : Type} {region P Q : Point → Prop}

/-- A condition that reads no parameter. -/
def const (region : Point → Prop) (fact : Prop) [Decidable fact] : Test region fun _ => fact :=
  ⟨.const fact, fun _ _ => .rfl⟩

/-- The negation. -/
def not (s : Test region P) : Test region fun p => ¬ P p :=
  ⟨.not s.formula, fun p h => not_congr (s.sound p h)⟩

/-- The conjunction. -/
def and (s : Test region P) (t : Test region Q) : Test region fun p => P p ∧ Q p :=
  ⟨.and s.formula t.formula, fun p h => and_congr (s.sound p h) (t.sound p h)⟩

/-- The equivalence. -/
def iff (s : Test region P) (t : Test region Q) : Test region fun p => P p ↔ Q p :=
  ⟨.iff s.formula t.formula, fun p h => iff_congr (s.sound p h) (t.sound p h)⟩

/-- The implication. -/
def imp (s : Test region P) (t : Test region Q) : Test region fun p => P p → Q p :=
  ⟨.or (.not s.formula) t.formula, fun p h => by
    simp only [← s.sound p h, ← t.sound p h]; exact Decidable.imp_iff_not_or.symm⟩

/-- The conjunction over a list. -/
def all {P : A → Point → Prop} (items : List A) (t : ∀ a, Test region (P a)) :
    Test region fun p => ∀ a ∈ items, P a p :=
  ⟨.all items fun a => (t a).formula, fun p h => by
    simp only [Formula.holds_all, fun a => (t a).sound p h]⟩

/-- The same formula, for an equivalent claim. -/
def congr (s : Test region P) (h : ∀ p, region p → (P p ↔ Q p)) : Test region Q :=
  ⟨s.formula, fun p inside => (s.sound p inside).trans (h p inside)⟩

/-- A claim about all things, where it can fail only for those that are listed. -/
def everywhere {P : A → Point → Prop} (items : List A) (t : ∀ a, Test region (P a))
    (h : ∀ p, region p → ∀ a, a ∉ items → P a p) : Test region fun p => ∀ a, P a p :=
  (all items t).congr fun p inside => by grind

theorem throughout {box : Box} (t : Test box.Has P) (valid : t.formula.valid box) (p : Point)
    (h : box.Has p) : P p :=
  (t.sound p h).1 (Formula.holds_of_valid h valid)

theorem holds {p : Point} (t : Test (· = p) P) (h : t.formula.holds p) : P p :=
  (t.sound p rfl).1 h

theorem fails {p : Point} (t : Test (· = p) P) (h : ¬ t.formula.holds p) : ¬ P p :=
  mt (t.sound p rfl).2 h

end Test

/-- The one number for which `P` holds, if there is any. -/
structure Quantity (region : Point → Prop) (P : Point → Rat → Prop) where
  expr : Option Expr
  sound : ∀ p, region p → ∀ v, P p v ↔ ∃ e, expr = some e ∧ e.eval p = v

/-- That this is the number. -/
def Quantity.is {region : Point → Prop} {P : Point → Rat → Prop} (a : Quantity region P)
    (e : Expr) : Test region fun p => P p (e.eval p) :=
  ⟨a.expr.elim (.const False) (.eq · e), fun p h => by
    simp only [a.sound p h]; cases a.expr <;> simp [Formula.holds]⟩

/-- That each row gives the number of its state. -/
def Quantity.rows {S : Type} {region : Point → Prop} {P : S → Point → Rat → Prop}
    (a : ∀ s, Quantity region (P s)) (rows : List (S × Expr)) :
    Test region fun p => ∀ row ∈ rows.map fun row => (row.1, row.2.eval p), P row.1 p row.2 :=
  (Test.all rows fun row => (a row.1).is row.2).congr fun _ _ => by rw [List.forall_mem_map]

/-- The polynomial as an expression. -/
def Poly.toExpr : Poly → Expr
  | [] => .const 0
  | (m, c) :: rest => .add (m.foldr (fun i => .mul (.param i)) (.const c)) (toExpr rest)

@[simp] theorem Poly.eval_toExpr (a : Poly) (p : Point) : a.toExpr.eval p = a.eval p := by
  have (m : Monomial) (c : Rat) :
      (m.foldr (fun i => .mul (.param i)) (Expr.const c)).eval p = c * m.eval p := by
    induction m <;> simp [Monomial.eval, *] <;> grind
  fun_induction toExpr <;> simp [eval, *]

end Certify.Gadgets
