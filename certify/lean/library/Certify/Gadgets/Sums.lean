/-!
# Sums in a commutative semiring

Counting solutions, adding up their weights and finding the best of them are all such sums.
-/

namespace Certify.Gadgets

/-- A commutative semiring. -/
class Semiring (R : Type) extends Add R, Mul R, Zero R, One R where
  add_comm (a b : R) : a + b = b + a
  add_assoc (a b c : R) : a + b + c = a + (b + c)
  zero_add (a : R) : 0 + a = a
  mul_comm (a b : R) : a * b = b * a
  mul_assoc (a b c : R) : a * b * c = a * (b * c)
  one_mul (a : R) : 1 * a = a
  zero_mul (a : R) : 0 * a = 0
  add_mul (a b c : R) : (a + b) * c = a * c + b * c

attribute [instance low] Semiring.toAdd Semiring.toMul Semiring.toZero Semiring.toOne

variable {R A B : Type} [Semiring R]

attribute [simp] Semiring.zero_add Semiring.one_mul Semiring.zero_mul

instance : Std.Commutative (α := R) (· + ·) := ⟨Semiring.add_comm⟩
instance : Std.Associative (α := R) (· + ·) := ⟨Semiring.add_assoc⟩
instance : Std.Commutative (α := R) (· * ·) := ⟨Semiring.mul_comm⟩
instance : Std.Associative (α := R) (· * ·) := ⟨Semiring.mul_assoc⟩

@[simp] theorem Semiring.add_zero (a : R) : a + 0 = a := by rw [add_comm, zero_add]

@[simp] theorem Semiring.mul_one (a : R) : a * 1 = a := by rw [mul_comm, one_mul]

@[simp] theorem Semiring.mul_zero (a : R) : a * 0 = 0 := by rw [mul_comm, zero_mul]

/-- The sum of `f` over a list. -/
@[simp] def total : List A → (A → R) → R
  | [], _ => 0
  | a :: rest, f => f a + total rest f

/-- The product of `f` over a list. -/
@[simp] def product : List A → (A → R) → R
  | [], _ => 1
  | a :: rest, f => f a * product rest f

@[simp] theorem total_append (l m : List A) (f : A → R) :
    total (l ++ m) f = total l f + total m f := by
  induction l <;> simp [*, Semiring.add_assoc]

@[simp] theorem total_map (l : List A) (g : A → B) (f : B → R) :
    total (l.map g) f = total l fun a => f (g a) := by
  induction l <;> simp [*]

theorem total_flatMap (l : List A) (g : A → List B) (f : B → R) :
    total (l.flatMap g) f = total l fun a => total (g a) f := by
  induction l <;> simp [*]

theorem total_filterMap (l : List A) (g : A → Option B) (f : B → R) :
    total (l.filterMap g) f = total l fun a => (g a).elim 0 f := by
  induction l with
  | nil => rfl
  | cons a rest ih => cases h : g a <;> simp [h, ih]

theorem total_filter (l : List A) (q : A → Bool) (f : A → R) :
    total (l.filter q) f = total l fun a => f a * if q a then 1 else 0 := by
  induction l with
  | nil => rfl
  | cons a rest ih => cases h : q a <;> simp [h, ih]

theorem total_mul (l : List A) (f : A → R) (c : R) :
    total l f * c = total l fun a => f a * c := by
  induction l <;> simp [*, Semiring.add_mul]

theorem total_congr {l : List A} {f g : A → R} (h : ∀ a ∈ l, f a = g a) :
    total l f = total l g := by
  induction l <;> simp_all

theorem total_perm {l m : List A} (h : l.Perm m) (f : A → R) : total l f = total m f := by
  induction h with
  | swap => simp only [total]; ac_rfl
  | _ => simp [*]

@[simp] theorem product_append (l m : List A) (f : A → R) :
    product (l ++ m) f = product l f * product m f := by
  induction l <;> simp [*, Semiring.mul_assoc]

@[simp] theorem product_map (l : List A) (g : A → B) (f : B → R) :
    product (l.map g) f = product l fun a => f (g a) := by
  induction l <;> simp [*]

theorem product_congr {l : List A} {f g : A → R} (h : ∀ a ∈ l, f a = g a) :
    product l f = product l g := by
  induction l <;> simp_all

theorem product_partition (l : List A) (q : A → Bool) (f : A → R) :
    product l f = product (l.filter q) f * product (l.filter (!q ·)) f := by
  induction l with
  | nil => simp
  | cons a rest ih => cases h : q a <;> simp [h, ih] <;> ac_rfl

/-- How a computation represents the elements of a semiring. -/
structure Arithmetic (W : Type) where
  one : W
  add : W → W → W
  mul : W → W → W

/-- The operations are those of the semiring, if `meaning` says what each `W` stands for. -/
structure Arithmetic.Computes {W : Type} (ops : Arithmetic W) (meaning : W → R) : Prop where
  one : meaning ops.one = 1
  add (a b : W) : meaning (ops.add a b) = meaning a + meaning b
  mul (a b : W) : meaning (ops.mul a b) = meaning a * meaning b

end Certify.Gadgets
