/-! Affine forms over variables that are natural numbers, and their linear combinations. -/

namespace Certify.Linear

/-- A point gives each variable a value. Variables are numbered from 0. -/
abbrev Point := Nat → Nat

/-- Variables with their coefficients. A variable may occur more than once. -/
abbrev Terms := List (Nat × Int)

/-- The sum of the terms at a point. -/
def Terms.value (x : Point) : Terms → Int
  | [] => 0
  | (j, c) :: rest => c * x j + Terms.value x rest

/-- A digital search tree, in which like terms are added up. -/
inductive Tally where
  | empty
  | node (j : Nat) (c : Int) (even odd : Tally)

/-- Add `c` times the variable `j`. The lowest bits of `path` say where to look. -/
def Tally.add (j : Nat) (c : Int) (path : Nat) : Tally → Tally
  | empty => node j c empty empty
  | node i d even odd =>
    if i = j then node i (d + c) even odd
    else if path % 2 = 0 then node i d (even.add j c (path / 2)) odd
    else node i d even (odd.add j c (path / 2))

/-- The terms that are not 0, followed by `rest`. -/
def Tally.terms (rest : Terms) : Tally → Terms
  | empty => rest
  | node j c even odd => even.terms (odd.terms (if c = 0 then rest else (j, c) :: rest))

/-- The sum of the terms at a point. -/
def Tally.value (x : Point) : Tally → Int
  | empty => 0
  | node j c even odd => c * x j + even.value x + odd.value x

theorem Tally.value_add (x : Point) (t : Tally) (j : Nat) (c : Int) (path : Nat) :
    (t.add j c path).value x = t.value x + c * x j := by
  induction t generalizing path <;> grind [add, value]

theorem Tally.value_terms (x : Point) (t : Tally) (rest : Terms) :
    (t.terms rest).value x = t.value x + rest.value x := by
  induction t generalizing rest <;> grind [terms, value, Terms.value]

/-- A sum of terms and a constant. -/
structure Form where
  terms : Terms
  constant : Int

/-- The value of a form at a point. -/
def Form.value (x : Point) (f : Form) : Int := f.terms.value x + f.constant

/-- Forms with their multipliers. -/
abbrev Combination := List (Form × Int)

/-- The weighted sum of the forms at a point. -/
def Combination.value (x : Point) (parts : Combination) : Int :=
  (parts.map fun part => part.2 * part.1.value x).sum

@[simp] theorem Combination.value_nil (x : Point) : Combination.value x [] = 0 := rfl

@[simp] theorem Combination.value_cons (x : Point) (part : Form × Int) (parts : Combination) :
    Combination.value x (part :: parts) = part.2 * part.1.value x + parts.value x := rfl

@[simp] theorem Combination.value_append (x : Point) (a b : List (Form × Int)) :
    Combination.value x (a ++ b) = Combination.value x a + Combination.value x b := by
  simp [value]

/-- Add `k` times the terms. -/
def Tally.addAll (k : Int) (t : Tally) : Terms → Tally
  | [] => t
  | (j, c) :: rest => addAll k (t.add j (k * c) j) rest

theorem Tally.value_addAll (x : Point) (k : Int) (t : Tally) (terms : Terms) :
    (t.addAll k terms).value x = t.value x + k * terms.value x := by
  induction terms generalizing t <;> grind [addAll, Terms.value, value_add]

/-- The weighted sum as one form, with like terms added up. It starts from `t` and `constant`. -/
def Combination.total (parts : Combination) (constant : Int := 0) (t : Tally := .empty) : Form :=
  match parts with
  | [] => ⟨t.terms [], constant⟩
  | (f, k) :: rest => total rest (constant + k * f.constant) (t.addAll k f.terms)

@[simp] theorem Combination.value_total (x : Point) (parts : Combination) (constant : Int) :
    (parts.total constant).value x = parts.value x + constant := by
  suffices ∀ t, (parts.total constant t).value x = parts.value x + constant + t.value x by
    simpa [Tally.value] using this .empty
  induction parts generalizing constant with
  | nil => simp [total, Form.value, Tally.value_terms, Terms.value, Int.add_comm]
  | cons part parts ih =>
    intro t
    rw [total, ih, value_cons, Tally.value_addAll, Form.value]
    grind

end Certify.Linear
