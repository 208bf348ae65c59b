import Certify.Gadgets.Sums

/-!
# The least cost as a sum

`total_least`: in the semiring `Least C`, a sum is the least of some costs, with the sum in `C` of
what comes with it.
-/

namespace Certify.Gadgets

variable {C X : Type}

/-- A cost with an element of `C`, or no solution. -/
inductive Least (C : Type)
  | infinite
  | cost (v : Rat) (count : C)

namespace Least

variable [Semiring C]

/-- The lesser. -/
def add : Least C → Least C → Least C
  | infinite, b => b
  | a, infinite => a
  | cost v c, cost w d => if v = w then cost v (c + d) else if v < w then cost v c else cost w d

/-- Costs add up. -/
def mul : Least C → Least C → Least C
  | cost v c, cost w d => cost (v + w) (c * d)
  | _, _ => infinite

instance : Semiring (Least C) where
  add := add
  mul := mul
  zero := infinite
  one := cost 0 1
  add_comm a b := show add a b = add b a by
    cases a <;> cases b <;> grind [add, Semiring.add_comm]
  add_assoc a b c := show add (add a b) c = add a (add b c) by
    cases a <;> cases b <;> cases c <;> grind [add, Semiring.add_assoc]
  zero_add a := show add infinite a = a by simp [add]
  mul_comm a b := show mul a b = mul b a by
    cases a <;> cases b <;> simp [mul, Rat.add_comm, Semiring.mul_comm]
  mul_assoc a b c := show mul (mul a b) c = mul a (mul b c) by
    cases a <;> cases b <;> cases c <;> simp [mul, Rat.add_assoc, Semiring.mul_assoc]
  one_mul a := show mul (cost 0 1) a = a by cases a <;> simp [mul, Rat.zero_add]
  zero_mul a := show mul infinite a = infinite by simp [mul]
  add_mul a b c := show mul (add a b) c = add (mul a c) (mul b c) by
    cases a <;> cases b <;> cases c <;> grind [add, mul, Semiring.add_mul]

theorem cost_add (v w : Rat) (c d : C) : cost v c + cost w d =
    if v = w then cost v (c + d) else if v < w then cost v c else cost w d := rfl

theorem cost_mul (v w : Rat) (c d : C) : cost v c * cost w d = cost (v + w) (c * d) := rfl

theorem total_least (l : List X) (f : X → Rat) :
    match total l fun x => cost (f x) (1 : C) with
    | infinite => l = []
    | cost v c => (∃ x ∈ l, f x = v) ∧ (∀ x ∈ l, v ≤ f x) ∧
      c = total (l.filter (f · = v)) fun _ => 1 := by
  induction l with
  | nil => rfl
  | cons a rest ih =>
    rw [total]
    cases h : total rest fun x => cost (f x) (1 : C) with
    | infinite =>
      obtain rfl : rest = [] := by simpa [h] using ih
      simp [show (infinite : Least C) = 0 from rfl]
    | cost v c =>
      simp only [h] at ih
      rw [cost_add]
      by_cases same : f a = v
      · simpa [same, ← ih.2.2] using ih.2.1
      by_cases less : f a < v
      · have : rest.filter (f · = f a) = [] := by grind [List.filter_eq_nil_iff]
        simp [same, less, this]; grind
      · simp [same, less]; grind

end Least

end Certify.Gadgets
