import Certify.Reductions.Logic

/-! # The generators of an image list its elements in order, and so without repetition

The position of an element is the number of its generator, and then the values of its loops. -/

namespace Certify.Reductions

def Increasing (α : Type) (key : α → Int) (s : List α) : Prop := s.Pairwise (key · < key ·)

/-- A set of the source, or an interval. -/
def Sorted (s : List Int) : Prop := s.Pairwise (· < ·)

def Before (a b : List Int) : Prop := a < b

theorem before_nil : Before [] [] = ¬ True := by simp [Before]

theorem before_cons (a b : Int) (s t : List Int) :
    Before (a :: s) (b :: t) = (a < b ∨ a = b ∧ Before s t) := propext List.cons_lt_cons_iff

theorem before_of_ne (a b : Int) (s t : List Int) (h : (a == b) = false) :
    Before (a :: s) (b :: t) = (a < b) := by
  simp_all [before_cons]

theorem increasing_nil (key : Int → Int) : Increasing Int key [] := .nil

theorem increasing_cons (key : Int → Int) (a : Int) (s : List Int) (h : ∀ x ∈ s, key a < key x)
    (k : Increasing Int key s) : Increasing Int key (a :: s) := .cons h k

theorem Sorted.nodup (s : List Int) (h : Sorted s) : s.Nodup := h.imp Int.ne_of_lt

theorem sorted_interval (a b : Int) : Sorted (interval a b) :=
  List.pairwise_map.2 (List.pairwise_lt_range.imp (by omega))

theorem member_interval (a b x : Int) : Member Int (interval a b) x = (a ≤ x ∧ x < b) := by
  simp only [Member, interval, List.mem_map, List.mem_range]
  exact propext ⟨fun ⟨_, _, _⟩ => by omega, fun _ => ⟨(x - a).toNat, by omega, by omega⟩⟩

/-- An interval whose ends are unknown, within one whose ends are known. -/
theorem interval_eq (a b low high : Int) (h : low ≤ a ∧ b ≤ high) :
    interval a b = (interval low high).flatMap fun x => branch _ (a ≤ x ∧ x < b) [x] [] := by
  have sorted : Sorted ((interval low high).flatMap fun x => branch _ (a ≤ x ∧ x < b) [x] []) := by
    refine List.pairwise_flatMap.2 ⟨fun x _ => ?_, (sorted_interval low high).imp ?_⟩
    · unfold branch; split <;> simp
    · simp +contextual [branch]
  refine List.Perm.eq_of_pairwise (le := (· < ·)) (by omega) (sorted_interval a b) sorted ?_
  refine (List.perm_ext_iff_of_nodup (sorted_interval a b).nodup sorted.nodup).2 fun x => ?_
  have mem := member_interval
  simp only [Member] at mem
  simp only [List.mem_flatMap, mem, branch, List.mem_ite_nil_right, List.mem_singleton]
  exact ⟨fun k => ⟨x, by omega, k, rfl⟩, fun ⟨_, _, _, _⟩ => by omega⟩

variable (α : Type) (position : α → List Int)

def Ordered (s : List α) : Prop := s.Pairwise (position · < position ·)

/-- In order, and all positions begin with `start`. -/
def Block (start : List Int) (s : List α) : Prop :=
  Ordered α position s ∧ ∀ a ∈ s, start <+: position a

/-- In order, and made by the first `n` generators. -/
def Blocks (n : Nat) (s : List α) : Prop :=
  Ordered α position s ∧ ∀ a ∈ s, ∃ i : Int, i < n ∧ [i] <+: position a

theorem lt_of_prefixes {start a b : List Int} {i j : Int} (h : i < j) :
    start ++ [i] <+: a → start ++ [j] <+: b → a < b := by
  rintro ⟨s, rfl⟩ ⟨t, rfl⟩
  simpa using List.append_left_lt (l₁ := start) (List.cons_lt_cons_iff.2 (.inl h))

theorem block_single (a : α) : Block α position (position a) [a] := by simp [Block, Ordered]

theorem block_branch (start : List Int) (c : Prop) (s : List α) (h : Block α position start s) :
    Block α position start (branch _ c s []) := by
  unfold branch; split
  · exact h
  · simp [Block, Ordered]

theorem block_flatMap (start s : List Int) (g : Int → List α) (key : Int → Int)
    (h : Increasing Int key s) (k : ∀ x, Block α position (start ++ [key x]) (g x)) :
    Block α position start (s.flatMap g) := by
  refine ⟨List.pairwise_flatMap.2 ⟨fun x _ => (k x).1, h.imp ?_⟩, fun a ha => ?_⟩
  · exact fun lt a ha b hb => lt_of_prefixes lt ((k _).2 a ha) ((k _).2 b hb)
  · obtain ⟨x, _, hx⟩ := List.mem_flatMap.1 ha
    exact (List.prefix_append ..).trans ((k x).2 a hx)

theorem block_map (start s : List Int) (g : Int → α) (key : Int → Int) (h : Increasing Int key s)
    (k : ∀ x, Block α position (start ++ [key x]) [g x]) : Block α position start (s.map g) :=
  List.map_eq_flatMap ▸ block_flatMap α position start s _ key h k

theorem blocks_nil : Blocks α position 0 [] := by simp [Blocks, Ordered]

theorem blocks_append (n : Nat) (s t : List α) (h : Blocks α position n s)
    (k : Block α position [n] t) : Blocks α position (n + 1) (s ++ t) := by
  refine ⟨List.pairwise_append.2 ⟨h.1, k.1, fun a ha b hb => ?_⟩, fun a ha => ?_⟩
  · obtain ⟨i, lt, hi⟩ := h.2 a ha
    exact lt_of_prefixes (start := []) lt hi (k.2 b hb)
  · rcases List.mem_append.1 ha with ha | ha
    · obtain ⟨i, _, hi⟩ := h.2 a ha
      exact ⟨i, by omega, hi⟩
    · exact ⟨n, by omega, k.2 a ha⟩

theorem Blocks.ordered (n : Nat) (s : List α) (h : Blocks α position n s) : Ordered α position s :=
  h.1

theorem Ordered.nodup (s : List α) (h : Ordered α position s) : s.Nodup :=
  h.imp fun {a b} (lt : position a < position b) (eq : a = b) =>
    List.lt_irrefl _ (by rwa [eq] at lt)

end Certify.Reductions
