/-!
# Numbers and conditions that depend on the parameters

`Expr.eval` and `Formula.holds` unfold to exactly what Lean makes of the same text in a statement.
That is why a formula carries its decision along, and why there are more operators than needed.
-/

namespace Certify.Gadgets

/-- A proposition with its decision. -/
structure Decided where
  holds : Prop
  [decision : Decidable holds]

attribute [instance] Decided.decision

mutual

/-- A number that depends on the parameters. -/
inductive Expr
  | const (c : Rat)
  | param (i : Nat)
  | add (a b : Expr)
  | sub (a b : Expr)
  | mul (a b : Expr)
  | over (a : Expr) (divisor : Rat)
  | pow (a : Expr) (exponent : Nat)
  | neg (a : Expr)
  | abs (a : Expr)
  | min (a b : Expr)
  | max (a b : Expr)
  | ite (c : Formula) (a b : Expr)

/-- A condition on the parameters. -/
inductive Formula
  | const (fact : Prop) [decision : Decidable fact]
  | le (a b : Expr)
  | lt (a b : Expr)
  | eq (a b : Expr)
  | not (c : Formula)
  | and (c d : Formula)
  | or (c d : Formula)
  | iff (c d : Formula)

end

mutual

/-- The value, given those of the parameters. -/
def Expr.eval (p : List Int) : Expr → Rat
  | .const c => c
  | .param i => (p.getD i 0 : Int)
  | .add a b => a.eval p + b.eval p
  | .sub a b => a.eval p - b.eval p
  | .mul a b => a.eval p * b.eval p
  | .over a divisor => a.eval p / divisor
  | .pow a exponent => a.eval p ^ exponent
  | .neg a => -a.eval p
  | .abs a => (a.eval p).abs
  | .min a b => Min.min (a.eval p) (b.eval p)
  | .max a b => Max.max (a.eval p) (b.eval p)
  | .ite c a b => if (c.eval p).holds then a.eval p else b.eval p

/-- What the formula says, given the values of the parameters. -/
def Formula.eval (p : List Int) : Formula → Decided
  | @Formula.const fact _ => ⟨fact⟩
  | .le a b => ⟨a.eval p ≤ b.eval p⟩
  | .lt a b => ⟨a.eval p < b.eval p⟩
  | .eq a b => ⟨a.eval p = b.eval p⟩
  | .not c => ⟨¬ (c.eval p).holds⟩
  | .and c d => let c := c.eval p; let d := d.eval p; ⟨c.holds ∧ d.holds⟩
  | .or c d => let c := c.eval p; let d := d.eval p; ⟨c.holds ∨ d.holds⟩
  | .iff c d => ⟨(c.eval p).holds ↔ (d.eval p).holds⟩

end

attribute [simp] Expr.eval Formula.eval

/-- A choice by a condition that reads no parameter. -/
def Expr.cond (fact : Prop) [Decidable fact] (a b : Expr) : Expr := .ite (.const fact) a b

/-- The formula is true for these values of the parameters. -/
abbrev Formula.holds (c : Formula) (p : List Int) : Prop := (c.eval p).holds

/-- The conjunction over a list. -/
def Formula.all {A : Type} (l : List A) (f : A → Formula) : Formula :=
  l.foldr (fun a => (f a).and) (.const True)

@[simp] theorem Formula.holds_all {A : Type} (l : List A) (f : A → Formula) (p : List Int) :
    ((Formula.all l f).eval p).holds ↔ ∀ a ∈ l, (f a).holds p := by
  induction l <;> simp_all [Formula.all]

end Certify.Gadgets
