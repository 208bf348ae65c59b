import Certify.Paper.Sums

/-! A checker for branching proofs about the integer points of a system of linear inequalities,
whose variables need no bounds. It shows that some forms take none but the listed values there. -/

namespace Certify.ArcGadgets
open Sums

/-- A constant, and terms that are each a coefficient and the number of a variable. -/
structure Form (α : Type) where
  constant : α
  terms : List (α × Nat)

namespace Form

/-- With other coefficients. -/
def map {α β : Type} (f : α → β) (F : Form α) : Form β :=
  ⟨f F.constant, F.terms.map fun t => (f t.1, t.2)⟩

/-- The value at a point. -/
def eval (F : Form Int) (x : Nat → Int) : Int := F.constant + total F.terms fun t => t.1 * x t.2

/-- `a * F + b`. -/
def affine (F : Form Int) (a b : Int) : Form Int :=
  ⟨a * F.constant + b, F.terms.map fun t => (a * t.1, t.2)⟩

@[simp] theorem eval_affine (F : Form Int) (a b x) : (F.affine a b).eval x = a * F.eval x + b := by
  simp only [affine, eval, total_map, Int.mul_assoc, total_mul]
  grind

/-- The rows that say `F = value`. -/
def equals (F : Form Int) (value : Int) : List (Form Int) :=
  [F.affine 1 (-value), F.affine (-1) value]

end Form

/-- Each row is at least 0 at the point. -/
def Satisfies (rows : List (Form Int)) (x : Nat → Int) : Prop := ∀ row ∈ rows, 0 ≤ row.eval x

variable {rows rows' : List (Form Int)} {F : Form Int} {x : Nat → Int}

instance : Decidable (Satisfies rows x) := List.decidableBAll ..

@[simp] theorem satisfies_nil : Satisfies [] x := nofun

@[simp] theorem satisfies_cons : Satisfies (F :: rows) x ↔ 0 ≤ F.eval x ∧ Satisfies rows x :=
  List.forall_mem_cons

@[simp] theorem satisfies_append :
    Satisfies (rows ++ rows') x ↔ Satisfies rows x ∧ Satisfies rows' x :=
  List.forall_mem_append

@[simp] theorem satisfies_flatMap {α : Type} {l : List α} {f : α → List (Form Int)} :
    Satisfies (l.flatMap f) x ↔ ∀ a ∈ l, Satisfies (f a) x :=
  List.forall_mem_flatMap

@[simp] theorem satisfies_equals {value : Int} :
    Satisfies (F.equals value) x ↔ F.eval x = value := by
  simp [Form.equals]; omega

/-- Terms with small coefficients that add up to 0 at the powers of a radix do so everywhere. -/
theorem total_of_powers {terms : List (Int × Nat)} {radix : Int}
    (hsmall : total terms (·.1.natAbs) < radix) (h : total terms (fun t => t.1 * radix ^ t.2) = 0)
    (x : Nat → Int) : total terms (fun t => t.1 * x t.2) = 0 := by
  have hbelow (k : Nat) : total terms (fun t => if t.2 < k then t.1 * x t.2 else 0) = 0 ∧
      total terms (fun t => if t.2 < k then 0 else t.1 * radix ^ (t.2 - k)) = 0 := by
    induction k with
    | zero => simpa [total_const] using h
    | succ k ih =>
      let own (t : Int × Nat) := if t.2 = k then t.1 else 0
      have hown : (total terms own).natAbs ≤ total terms (·.1.natAbs) := by
        clear ih hsmall h
        induction terms <;> simp only [total_cons, total_nil, own] at * <;> omega
      have hsum : total terms own + radix *
          total terms (fun t => if t.2 < k + 1 then 0 else t.1 * radix ^ (t.2 - (k + 1))) = 0 := by
        rw [← total_mul, ← total_add]
        refine (total_congr fun t _ => ?_).trans ih.2
        by_cases hk : t.2 < k + 1
        · by_cases t.2 = k <;> simp [own, *] <;> omega
        · rw [show t.2 - k = t.2 - (k + 1) + 1 by omega, Int.pow_succ]
          grind
      have hzero : total terms own = 0 := Int.eq_zero_of_dvd_of_natAbs_lt_natAbs (d := radix)
        ⟨-_, by rw [Int.mul_neg]; exact Int.eq_neg_of_eq_neg (Int.neg_eq_of_add_eq_zero hsum).symm⟩
        (by omega)
      refine ⟨?_, (Int.mul_eq_zero.1 (by simpa [hzero] using hsum)).resolve_left
        (show radix ≠ 0 by omega)⟩
      rw [total_congr (g := fun t => (if t.2 < k then t.1 * x t.2 else 0) + x k * own t) (by grind),
        total_add, total_mul, ih.1, hzero]
      simp
  have ⟨k, hk⟩ : ∃ k, ∀ t ∈ terms, t.2 < k := by
    clear hbelow h hsmall
    induction terms with
    | nil => simp
    | cons t _ ih => exact ih.elim fun k _ => ⟨k + t.2 + 1, by grind⟩
  exact (total_congr fun t ht => by simp [hk t ht]).trans (hbelow k).1

/-- Natural numbers as the digits of one, lowest first. The kernel is slow to index a list. -/
structure Digits where
  base : Nat
  value : Nat

/-- Digit number `j`. -/
def Digits.get (d : Digits) (j : Nat) : Int := .ofNat ((d.value.div (d.base.pow j)).mod d.base)

/-- The sum of `f` over the rows, each times a digit of the last argument. -/
noncomputable def weighted (f : Form Int → Int) (base : Nat) (rows : List (Form Int)) : Nat → Int :=
  rows.rec (fun _ => 0) fun row _ rest digits =>
    (digits.mod base).beq 0 |>.rec
      ((Int.ofNat (digits.mod base)).mul (f row) |>.add <|
        bif digits.blt base then 0 else rest (digits.div base))
      (rest (digits.div base))

/-- The terms at the powers of the radix. The kernel finds this once for each row. -/
def packed (radix : Nat) (F : Form Int) : Int := total F.terms fun t => t.1 * (radix.pow t.2 : Nat)

/-- The sum of the coefficients, without their signs. -/
def size (F : Form Int) : Int := total F.terms (·.1.natAbs)

/-- The weighted sum of the rows holds too. -/
theorem Satisfies.exists_sum (h : Satisfies rows x) (radix base digits : Nat) :
    ∃ F : Form Int, 0 ≤ F.eval x ∧ F.constant = weighted (·.constant) base rows digits ∧
      packed radix F = weighted (packed radix) base rows digits ∧
      size F = weighted size base rows digits := by
  induction rows generalizing digits with
  | nil => exact ⟨⟨0, []⟩, Int.le_refl 0, rfl, rfl, rfl⟩
  | cons row rows ih =>
    have ⟨hrow, h⟩ := satisfies_cons.1 h
    have hadd (m : Nat) (G : Form Int) (hG : 0 ≤ G.eval x) : ∃ F : Form Int, 0 ≤ F.eval x ∧
        F.constant = m * row.constant + G.constant ∧
        packed radix F = m * packed radix row + packed radix G ∧
        size F = m * size row + size G := by
      refine ⟨⟨m * row.constant + G.constant, (row.affine m 0).terms ++ G.terms⟩, ?_, rfl, ?_, ?_⟩
      · have := Int.mul_nonneg (Int.natCast_nonneg m) hrow
        simp only [Form.eval, Form.affine, total_append, total_map, Int.mul_assoc, total_mul,
          Int.mul_add] at *
        omega
      · simp [packed, Form.affine, Int.mul_assoc, total_mul]
      · simp [size, Form.affine, Int.natAbs_mul, total_mul]
    have ⟨G, hG, h₁, h₂, h₃⟩ := ih h (digits.div base)
    simp only [weighted] at h₁ h₂ h₃ ⊢
    rw [← h₁, ← h₂, ← h₃]
    cases (digits.mod base).beq 0
    · cases digits.blt base
      · exact hadd _ G hG
      · exact hadd _ ⟨0, []⟩ (Int.le_refl 0)
    · exact ⟨G, hG, rfl, rfl, rfl⟩

/-- A proof by cases. Each case puts its rows in front of the others. -/
inductive Tree
  /-- These multiples of rows add up to a negative constant, as their values at the powers of
  `2 ^ bits` show. -/
  | sum (bits : Nat) (multipliers : Digits)
  /-- The form is negative, or it is not. -/
  | split (F : Form Int) (negative other : Tree)
  /-- The next of the watched forms is below the value, at it, or above it. -/
  | next (value : Int) (below equal above : Tree)
  /-- All watched forms have the values of a listed state. -/
  | listed

/-- What follows `value` in the states that begin with it. -/
def after (value : Int) (states : List (List Int)) : List (List Int) :=
  states.filterMap fun | v :: rest => if v = value then some rest else none | [] => none

@[simp] theorem mem_after {value state states} :
    state ∈ after value states ↔ value :: state ∈ states := by
  simp only [after, List.mem_filterMap]
  exact ⟨by grind, fun h => ⟨_, h, by simp⟩⟩

/-- Wherever the rows hold, the values of the watched forms are one of the states. -/
noncomputable def Tree.confines (rows watched : List (Form Int)) (states : List (List Int)) :
    Tree → Bool
  | sum bits ⟨base, digits⟩ =>
    weighted (·.constant) base rows digits < 0 &&
    weighted size base rows digits < (2 ^ bits : Nat) &&
    weighted (packed (2 ^ bits)) base rows digits = 0
  | split F negative other =>
    negative.confines (F.affine (-1) (-1) :: rows) watched states &&
    other.confines (F :: rows) watched states
  | next value below equal above =>
    match watched with
    | [] => false
    | F :: rest =>
      below.confines (F.affine (-1) (value - 1) :: rows) watched states &&
      equal.confines (F.equals value ++ rows) rest (after value states) &&
      above.confines (F.affine 1 (-value - 1) :: rows) watched states
  | listed => watched.isEmpty && states.contains []

theorem Tree.mem_of_confines {tree : Tree} {watched states}
    (h : tree.confines rows watched states) (hx : Satisfies rows x) :
    watched.map (·.eval x) ∈ states := by
  induction tree generalizing rows watched states with
  | sum bits multipliers =>
    have ⟨F, hF, h₁, h₂, h₃⟩ := hx.exists_sum (2 ^ bits) multipliers.base multipliers.value
    simp only [confines, Bool.and_eq_true, decide_eq_true_eq, ← h₁, ← h₂, ← h₃] at h
    rw [Form.eval, total_of_powers h.1.2 (by simpa [packed] using h.2)] at hF
    omega
  | split F _ _ ih₁ ih₂ =>
    simp only [confines, Bool.and_eq_true] at h
    by_cases hF : 0 ≤ F.eval x
    · exact ih₂ h.2 (by simp [hx, hF])
    · exact ih₁ h.1 (by simp [hx]; omega)
  | next value _ _ _ ih₁ ih₂ ih₃ =>
    cases watched with
    | nil => cases h
    | cons F rest =>
      simp only [confines, Bool.and_eq_true] at h
      obtain hF | rfl | hF := Int.lt_trichotomy (F.eval x) value
      · exact ih₁ h.1.1 (by simp [hx]; omega)
      · exact mem_after.1 (ih₂ h.1.2 (by simp [hx]))
      · exact ih₃ h.2 (by simp [hx]; omega)
  | listed => simp_all [confines]

end Certify.ArcGadgets
