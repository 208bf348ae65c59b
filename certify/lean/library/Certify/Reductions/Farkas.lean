/-! # Inequalities contradict each other if a weighted sum of them is a negative constant -/

namespace Certify.Reductions

inductive Linear
  | const (k : Int)
  | atom (i : Nat)
  | add (a b : Linear)
  | sub (a b : Linear)
  | mul (k : Int) (a : Linear)

namespace Linear

def eval (atoms : List Int) : Linear → Int
  | const k => k
  | atom i => atoms.getD i 0
  | add a b => a.eval atoms + b.eval atoms
  | sub a b => a.eval atoms - b.eval atoms
  | mul k a => k * a.eval atoms

def dot : List Int → List Int → Int
  | [], _ => 0
  | c :: row, xs => c * xs.headD 0 + dot row xs.tail

def addAt (k : Int) : Nat → List Int → List Int
  | 0, [] => [k]
  | 0, c :: row => (c + k) :: row
  | i + 1, [] => 0 :: addAt k i []
  | i + 1, c :: row => c :: addAt k i row

/-- Adds `k` times the term to a row: the constant, and then the coefficient of each atom. -/
def addTo (k : Int) (row : List Int) : Linear → List Int
  | const c => addAt (k * c) 0 row
  | atom i => addAt k (i + 1) row
  | add a b => a.addTo k (b.addTo k row)
  | sub a b => a.addTo k (b.addTo (-k) row)
  | mul c a => a.addTo (k * c) row

def isNegative (a : Linear) : Bool :=
  match a.addTo 1 [] with
  | [] => false
  | c :: row => c < 0 && row.all (· == 0)

theorem dot_addAt (k : Int) (i : Nat) (row xs : List Int) :
    dot (addAt k i row) xs = k * xs.getD i 0 + dot row xs := by
  fun_induction addAt k i row generalizing xs <;> cases xs <;> simp [dot, Int.add_mul, *] <;> omega

theorem dot_addTo (atoms : List Int) (k : Int) (row : List Int) (a : Linear) :
    dot (a.addTo k row) (1 :: atoms) = k * a.eval atoms + dot row (1 :: atoms) := by
  induction a generalizing k row <;>
    simp [addTo, eval, dot_addAt, Int.mul_add, Int.mul_sub, Int.mul_assoc, Int.neg_mul, *] <;> omega

theorem dot_zero (row xs : List Int) (h : ∀ c ∈ row, c = 0) : dot row xs = 0 := by
  induction row generalizing xs with
  | nil => rfl
  | cons c row ih =>
    rw [List.forall_mem_cons] at h
    simp [dot, h.1, ih _ h.2]

end Linear

theorem farkas (atoms : List Int) (a : Linear) (h : a.isNegative = true) (k : 0 ≤ a.eval atoms) :
    False := by
  have eq := Linear.dot_addTo atoms 1 [] a
  unfold Linear.isNegative at h
  split at h
  next => contradiction
  next c row same =>
    simp only [Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, beq_iff_eq] at h
    simp [same, Linear.dot, Linear.dot_zero row _ h.2] at eq
    omega

theorem add_atMost (m : Nat) (a b rest : Int) (h : a ≤ b) (k : 0 ≤ rest) : 0 ≤ m * (b - a) + rest :=
  Int.add_nonneg (Int.mul_nonneg (by omega) (by omega)) k

theorem add_not_atMost (m : Nat) (a b rest : Int) (h : ¬ a ≤ b) (k : 0 ≤ rest) :
    0 ≤ m * (a - (b + 1)) + rest := add_atMost m _ _ _ (by omega) k

end Certify.Reductions
