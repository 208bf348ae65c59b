/-!
# Polynomials in the parameters
-/

namespace Certify.Gadgets

/-- The values of the parameters. -/
abbrev Point := List Int

/-- The positions of some parameters, in ascending order. It stands for their product. -/
abbrev Monomial := List Nat

namespace Monomial

/-- The value at a point. -/
def eval (p : Point) : Monomial → Int
  | [] => 1
  | i :: rest => p.getD i 0 * eval p rest

/-- The product with one more parameter. -/
def insert (i : Nat) : Monomial → Monomial
  | [] => [i]
  | j :: rest => if i ≤ j then i :: j :: rest else j :: insert i rest

/-- The product. -/
def mul (m n : Monomial) : Monomial := m.foldr insert n

theorem eval_mul (p : Point) (m n : Monomial) : eval p (mul m n) = eval p m * eval p n := by
  have (i : Nat) (m : Monomial) : eval p (insert i m) = p.getD i 0 * eval p m := by
    induction m <;> grind [eval, insert]
  induction m <;> simp_all [mul, eval, Int.mul_assoc]

end Monomial

/-- Monomials with their coefficients. The operations keep these distinct and other than 0. -/
abbrev Poly := List (Monomial × Rat)

namespace Poly

/-- The value at a point. -/
def eval (p : Point) : Poly → Rat
  | [] => 0
  | (m, c) :: rest => c * m.eval p + eval p rest

/-- The sum with one more term. -/
def insert (m : Monomial) (c : Rat) : Poly → Poly
  | [] => if c = 0 then [] else [(m, c)]
  | (n, d) :: rest =>
    if m = n then (if c + d = 0 then rest else (n, c + d) :: rest) else (n, d) :: insert m c rest

/-- A constant. -/
def const (c : Rat) : Poly := insert [] c []

/-- `a` times the term `c * m`, plus `b`. -/
def mulAdd (m : Monomial) (c : Rat) (a b : Poly) : Poly :=
  a.foldr (fun t => insert (m.mul t.1) (c * t.2)) b

/-- The sum. -/
def add (a b : Poly) : Poly := a.foldr (fun t => insert t.1 t.2) b

/-- A multiple. -/
def scale (c : Rat) (a : Poly) : Poly := mulAdd [] c a []

/-- The difference. -/
def sub (a b : Poly) : Poly := mulAdd [] (-1) b a

/-- The product. -/
def mul (a b : Poly) : Poly := a.foldr (fun t => mulAdd t.1 t.2 b) []

/-- The value, if it is the same everywhere. -/
def constant? : Poly → Option Rat
  | [] => some 0
  | [([], c)] => some c
  | _ => none

variable (p : Point)

@[simp] theorem eval_insert (m : Monomial) (c : Rat) (a : Poly) :
    eval p (insert m c a) = c * m.eval p + eval p a := by
  fun_induction insert <;> grind [eval]

@[simp] theorem eval_const (c : Rat) : eval p (const c) = c := by
  simp [const, eval, Monomial.eval, Rat.add_zero]

theorem eval_mulAdd (m : Monomial) (c : Rat) (a b : Poly) :
    eval p (mulAdd m c a b) = c * m.eval p * eval p a + eval p b := by
  induction a <;> simp_all [mulAdd, eval, Monomial.eval_mul] <;> grind

@[simp] theorem eval_add (a b : Poly) : eval p (add a b) = eval p a + eval p b := by
  induction a <;> simp_all [add, eval] <;> grind

@[simp] theorem eval_scale (c : Rat) (a : Poly) : eval p (scale c a) = c * eval p a := by
  simp [scale, eval_mulAdd, eval, Monomial.eval, Rat.add_zero]

@[simp] theorem eval_sub (a b : Poly) : eval p (sub a b) = eval p a - eval p b := by
  simp [sub, eval_mulAdd, Monomial.eval]; grind

@[simp] theorem eval_mul (a b : Poly) : eval p (mul a b) = eval p a * eval p b := by
  induction a <;> simp_all [mul, eval, eval_mulAdd] <;> grind

theorem eval_of_constant? {a : Poly} {c : Rat} (h : a.constant? = some c) : eval p a = c := by
  unfold constant? at h
  split at h <;> simp_all [eval, Monomial.eval, Rat.add_zero]

end Poly

end Certify.Gadgets
