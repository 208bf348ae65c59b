import Certify.Families.Arithmetic

/-!
# The formulas of a statement

A term pairs a number or a condition, as a statement writes it, with an `Expr` of the same meaning.
An export rebuilds each formula from the operations below, and Lean sees by unfolding that it is the
statement's.
-/

namespace Certify.Families

/-- The integers or the fractions. -/
class Number (N : Type) [Add N] [Sub N] [Mul N] [Neg N] [LE N] [LT N] [Min N] [Max N] where
  /-- The number as a fraction. -/
  toRat : N → Rat
  add (a b : N) : toRat (a + b) = toRat a + toRat b
  sub (a b : N) : toRat (a - b) = toRat a - toRat b
  mul (a b : N) : toRat (a * b) = toRat a * toRat b
  neg (a : N) : toRat (-a) = -toRat a
  le (a b : N) : a ≤ b ↔ toRat a ≤ toRat b
  lt (a b : N) : a < b ↔ ¬ b ≤ a
  eq (a b : N) : a = b ↔ toRat a = toRat b
  min (a b : N) : toRat (min a b) = if toRat a ≤ toRat b then toRat a else toRat b
  max (a b : N) : toRat (max a b) = if toRat a ≤ toRat b then toRat b else toRat a

instance : Number Int := by
  refine ⟨Int.cast, ?_, ?_, ?_, ?_, ?_, ?_, ?_, ?_, ?_⟩ <;>
    simp [Rat.intCast_le_intCast, Int.min_def, Int.max_def, apply_ite (Int.cast (R := Rat))]

instance : Number Rat := by
  refine ⟨id, ?_, ?_, ?_, ?_, ?_, ?_, ?_, ?_, ?_⟩ <;> intros <;> first | rfl | exact Rat.not_le.symm

/-- A condition of a statement. -/
structure Condition where
  holds : Summary → Prop
  decide (env) : Decidable (holds env)
  expr : Expr
  agrees (env) : expr.Holds env ↔ holds env

/-- A number of a statement. -/
structure Term (N : Type) [Add N] [Sub N] [Mul N] [Neg N] [LE N] [LT N] [Min N] [Max N]
    [Number N] where
  value : Summary → N
  expr : Expr
  agrees (env) : expr.eval env = Number.toRat (value env)

attribute [local instance] Condition.decide
attribute [local simp] Condition.agrees Term.agrees Expr.eval
  Number.add Number.sub Number.mul Number.neg

namespace Condition

/-- `True` -/
def true : Condition := ⟨fun _ => True, inferInstance, .all [], by simp⟩

/-- `False` -/
def false : Condition := ⟨fun _ => False, inferInstance, .const (-1), by simp +decide [Expr.Holds]⟩

/-- `¬ a` -/
def not (a : Condition) : Condition := ⟨(¬ a.holds ·), inferInstance, a.expr.not, by simp⟩

/-- `a ∧ b` -/
def and (a b : Condition) : Condition :=
  ⟨fun env => a.holds env ∧ b.holds env, inferInstance, a.expr.and b.expr, by simp⟩

/-- `a ∨ b` -/
def or (a b : Condition) : Condition :=
  ⟨fun env => a.holds env ∨ b.holds env, inferInstance, a.expr.or b.expr, by simp⟩

/-- `a ↔ b` -/
def iff (a b : Condition) : Condition :=
  ⟨fun env => a.holds env ↔ b.holds env, inferInstance, a.expr.iff b.expr, by simp⟩

end Condition

namespace Term

section
variable {N : Type} [Add N] [Sub N] [Mul N] [Neg N] [LE N] [LT N] [Min N] [Max N] [Number N]

/-- A constant. -/
def const (c : N) : Term N := ⟨fun _ => c, .const (Number.toRat c), by simp⟩

/-- `a + b` -/
def add (a b : Term N) : Term N :=
  ⟨fun env => a.value env + b.value env, a.expr.add b.expr, by simp⟩

/-- `a - b` -/
def sub (a b : Term N) : Term N :=
  ⟨fun env => a.value env - b.value env, a.expr.sub b.expr, by simp⟩

/-- `a * b` -/
def mul (a b : Term N) : Term N :=
  ⟨fun env => a.value env * b.value env, a.expr.mul b.expr, by simp⟩

/-- `-a` -/
def neg (a : Term N) : Term N := ⟨(-a.value ·), a.expr.neg, by simp⟩

theorem eval_ite (c a b : Expr) (env) :
    (Expr.ite c a b).eval env = if c.Holds env then a.eval env else b.eval env := rfl

/-- `if c then a else b` -/
def ite (c : Condition) (a b : Term N) : Term N :=
  ⟨fun env => if c.holds env then a.value env else b.value env, .ite c.expr a.expr b.expr,
    fun env => by simp only [eval_ite, c.agrees, agrees, apply_ite Number.toRat]⟩

/-- `min a b` -/
def min (a b : Term N) : Term N :=
  ⟨fun env => Min.min (a.value env) (b.value env), .ite (a.expr.le b.expr) a.expr b.expr,
    fun env => by simp only [eval_ite, Expr.holds_le, agrees, Number.min]⟩

/-- `max a b` -/
def max (a b : Term N) : Term N :=
  ⟨fun env => Max.max (a.value env) (b.value env), .ite (a.expr.le b.expr) b.expr a.expr,
    fun env => by simp only [eval_ite, Expr.holds_le, agrees, Number.max]⟩

/-- `a ≤ b` -/
def le [DecidableLE N] (a b : Term N) : Condition :=
  ⟨fun env => a.value env ≤ b.value env, inferInstance, a.expr.le b.expr, by simp [← Number.le]⟩

/-- `a < b` -/
def lt [DecidableLT N] (a b : Term N) : Condition :=
  ⟨fun env => a.value env < b.value env, inferInstance, (b.expr.le a.expr).not,
    by simp [← Number.le, Number.lt (N := N)]⟩

/-- `a = b` -/
def eq [DecidableEq N] (a b : Term N) : Condition :=
  ⟨fun env => a.value env = b.value env, inferInstance, a.expr.eq b.expr, by simp [← Number.eq]⟩

end

@[local simp] theorem toRat_int (a : Int) : Number.toRat a = a := rfl

@[local simp] theorem toRat_rat (a : Rat) : Number.toRat a = a := rfl

/-- A variable. -/
def var (v : Variable) : Term Int := ⟨(· v), .var v, by simp⟩

/-- An integer as a fraction. -/
def cast (a : Term Int) : Term Rat := ⟨(a.value ·), a.expr, by simp⟩

/-- `a` rounded down. -/
def floor (a : Term Rat) : Term Int := ⟨(a.value · |>.floor), a.expr.floor, by simp⟩

/-- `a / d` -/
def over (a : Term Rat) (d : Rat) : Term Rat :=
  ⟨(a.value · / d), a.expr.mul (.const d⁻¹), by simp [Rat.div_def]⟩

/-- `|a|` -/
def abs (a : Term Rat) : Term Rat :=
  ⟨(a.value · |>.abs), .ite a.expr a.expr a.expr.neg, by simp [Rat.abs]⟩

/-- `|a|` -/
def natAbs (a : Term Int) : Term Int :=
  ⟨(a.value · |>.natAbs), .ite a.expr a.expr a.expr.neg, fun env => by
    simp only [Expr.eval, Expr.eval_neg, agrees, toRat_int, Rat.intCast_nonneg, ← Rat.intCast_neg]
    split <;> congr 1 <;> omega⟩

/-- `a` to the power `n`. -/
def power (a : Expr) : Nat → Expr
  | 0 => .const 1
  | n + 1 => .mul (power a n) a

theorem eval_power (a n env) : (power a n).eval env = a.eval env ^ n := by
  induction n <;> simp [power, Rat.pow_succ, *]

/-- `a ^ n` -/
def intPow (a : Term Int) (n : Nat) : Term Int :=
  ⟨(a.value · ^ n), power a.expr n, by simp [eval_power]⟩

/-- `a ^ n` -/
def pow (a : Term Rat) (n : Nat) : Term Rat :=
  ⟨(a.value · ^ n), power a.expr n, by simp [eval_power]⟩

theorem floor_over {d : Int} (pos : 0 < d) (a : Int) : (a / d : Rat).floor = a / d := by
  have value : (a / d : Rat) * d = a := Rat.div_mul_cancel (by simp; omega)
  have same (k) : k ≤ (a / d : Rat).floor ↔ k ≤ a / d := by
    rw [Rat.le_floor_iff, Context.le_iff_of_mul_eq pos value, Int.le_ediv_iff_mul_le pos]
  exact Int.le_antisymm ((same _).mp (Int.le_refl _)) ((same _).mpr (Int.le_refl _))

/-- `a / d`, rounded down. -/
def div (a : Term Int) (d : Int) (pos : 0 < d := by decide) : Term Int :=
  ⟨(a.value · / d), (a.cast.over d).floor.expr, fun env => by
    rw [agrees, ← floor_over pos]; rfl⟩

/-- `a % d` -/
def mod (a : Term Int) (d : Int) (pos : 0 < d := by decide) : Term Int :=
  ⟨(a.value · % d), (a.sub (mul (const d) (a.div d pos))).expr, fun env => by
    rw [agrees, Int.emod_def]; rfl⟩

/-- `a / d`, rounded down, for a negative divisor. -/
def fdiv (a : Term Int) (d : Int) (pos : 0 < -d := by decide) : Term Int :=
  ⟨(a.value · |>.fdiv d), (a.neg.div (-d) pos).expr, fun env => by
    rw [agrees, ← Int.neg_fdiv_neg, Int.fdiv_eq_ediv_of_nonneg _ (Int.le_of_lt pos)]; rfl⟩

/-- The remainder of that division. -/
def fmod (a : Term Int) (d : Int) (pos : 0 < -d := by decide) : Term Int :=
  ⟨(a.value · |>.fmod d), (a.sub (mul (const d) (a.fdiv d pos))).expr, fun env => by
    rw [agrees, Int.fmod_def]; rfl⟩

end Term
end Certify.Families
