/-!
# The formulas of a family

One small language serves for numbers and conditions: a condition *holds* if its value is at least
0.
-/

namespace Certify.Families

/-- What a formula can read: the counters, the sum and size of each group, the value of each port,
and the imbalance at each terminal. -/
inductive Variable
  | counter (i : Nat) | sum (i : Nat) | size (i : Nat) | port (i : Nat) | flow (i : Nat)
  deriving DecidableEq

/-- The values of the variables. -/
abbrev Summary := Variable → Int

/-- `ite a b c` is `b` if `0 ≤ a`, and else `c`. -/
inductive Expr
  | const (q : Rat) | var (v : Variable) | add (a b : Expr) | mul (a b : Expr) | floor (a : Expr)
  | ite (a b c : Expr)

namespace Expr

/-- The value of the formula. -/
def eval (env : Summary) : Expr → Rat
  | const q => q
  | var v => env v
  | add a b => a.eval env + b.eval env
  | mul a b => a.eval env * b.eval env
  | floor a => (a.eval env).floor
  | ite a b c => if 0 ≤ a.eval env then b.eval env else c.eval env

/-- The formula as a condition. -/
def Holds (a : Expr) (env : Summary) : Prop := 0 ≤ a.eval env

instance (a : Expr) (env : Summary) : Decidable (a.Holds env) := Rat.instDecidableLe ..

/-- An operation, which is worked out at once on constants. -/
def folded (operation : Expr → Expr → Expr) (compute : Rat → Rat → Rat) : Expr → Expr → Expr
  | const a, const b => const (compute a b)
  | a, b => operation a b

/-- `ite`, which chooses at once by a constant. -/
def chosen : Expr → Expr → Expr → Expr
  | const a, b, c => if 0 ≤ a then b else c
  | a, b, c => ite a b c

theorem eval_folded {operation compute env}
    (h : ∀ a b, (operation a b).eval env = compute (a.eval env) (b.eval env)) (a b) :
    (folded operation compute a b).eval env = compute (a.eval env) (b.eval env) := by
  fun_cases folded operation compute a b
  · rfl
  · exact h a b

theorem eval_chosen (a b c env) : (chosen a b c).eval env = (ite a b c).eval env := by
  fun_cases chosen a b c <;> simp [eval, *]

/-- Puts formulas in the place of the variables. What becomes constant is worked out here, and not
again in each case of a certificate. -/
def subst (σ : Variable → Expr) : Expr → Expr
  | const q => const q
  | var v => σ v
  | add a b => folded add (· + ·) (a.subst σ) (b.subst σ)
  | mul a b => folded mul (· * ·) (a.subst σ) (b.subst σ)
  | floor a => floor (a.subst σ)
  | ite a b c => chosen (a.subst σ) (b.subst σ) (c.subst σ)

/-- `σ` computes the summary `after` from `env`. -/
def Computes (σ : Variable → Expr) (env after : Summary) : Prop := ∀ v, (σ v).eval env = after v

variable {σ : Variable → Expr} {env after : Summary} {a b : Expr}

theorem Computes.eval (h : Computes σ env after) (a : Expr) :
    (a.subst σ).eval env = a.eval after := by
  induction a <;> simp [subst, eval_chosen, Expr.eval, h _, *,
    eval_folded (operation := add) (compute := (· + ·)) fun _ _ => rfl,
    eval_folded (operation := mul) (compute := (· * ·)) fun _ _ => rfl]

theorem Computes.holds (h : Computes σ env after) (a : Expr) :
    (a.subst σ).Holds env ↔ a.Holds after := by
  rw [Holds, h.eval, Holds]

/-- `-a` -/
def neg (a : Expr) : Expr := mul (const (-1)) a

/-- `a - b` -/
def sub (a b : Expr) : Expr := add a b.neg

/-- `a ≤ b` -/
def le (a b : Expr) : Expr := sub b a

/-- `¬ a` -/
def not (a : Expr) : Expr := ite a (const (-1)) (const 0)

/-- `a ∧ b` -/
def and (a b : Expr) : Expr := ite a b (const (-1))

/-- `a ∨ b` -/
def or (a b : Expr) : Expr := ite a (const 0) b

/-- `a → b` -/
def imp (a b : Expr) : Expr := ite a b (const 0)

/-- `a ↔ b` -/
def iff (a b : Expr) : Expr := ite a b b.not

/-- `a = b` -/
def eq (a b : Expr) : Expr := and (le a b) (le b a)

/-- All of the conditions. -/
def all (parts : List Expr) : Expr := parts.foldr and (const 0)

/-- One of the conditions. -/
def any (parts : List Expr) : Expr := parts.foldr or (const (-1))

@[simp] theorem eval_neg : a.neg.eval env = -a.eval env := by simp only [neg, eval]; grind

@[simp] theorem eval_sub : (a.sub b).eval env = a.eval env - b.eval env := by
  simp [sub, eval, Rat.sub_eq_add_neg]

@[simp] theorem holds_le : (a.le b).Holds env ↔ a.eval env ≤ b.eval env := by
  simp only [Holds, le, eval_sub]; grind

@[simp] theorem holds_not : a.not.Holds env ↔ ¬ a.Holds env := by
  simp only [Holds, not, eval]; grind

@[simp] theorem holds_and : (a.and b).Holds env ↔ a.Holds env ∧ b.Holds env := by
  simp only [Holds, and, eval]; grind

@[simp] theorem holds_or : (a.or b).Holds env ↔ a.Holds env ∨ b.Holds env := by
  simp only [Holds, or, eval]; grind

@[simp] theorem holds_imp : (a.imp b).Holds env ↔ a.Holds env → b.Holds env := by
  simp only [Holds, imp, eval]; grind

@[simp] theorem holds_iff : (a.iff b).Holds env ↔ (a.Holds env ↔ b.Holds env) := by
  simp only [Holds, iff, not, eval]; grind

@[simp] theorem holds_eq : (a.eq b).Holds env ↔ a.eval env = b.eval env := by
  simp only [eq, holds_and, holds_le]; grind

@[simp] theorem holds_all {parts} : (all parts).Holds env ↔ ∀ a ∈ parts, a.Holds env := by
  induction parts with
  | nil => simp [all, Holds, eval]
  | cons a parts ih => simp [← ih, all]

@[simp] theorem holds_any_map {α : Type} {part : α → Expr} {parts : List α} :
    (any (parts.map part)).Holds env ↔ ∃ a ∈ parts, (part a).Holds env := by
  induction parts with
  | nil => simp +decide [any, Holds, eval]
  | cons a parts ih => simp [← ih, any]

end Expr
end Certify.Families
