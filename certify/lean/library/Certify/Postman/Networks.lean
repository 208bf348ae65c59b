/-! Mixed graphs given by functions, with walks that are fit for induction. -/

namespace Certify.Postman

/-- A move over a link: `true` if it is backwards. -/
abbrev Move (L : Type) := L × Bool

/-- A mixed graph with the links `L` and the vertices `V`. A move without a price is not open. -/
structure Network (L V : Type) where
  source : L → V
  target : L → V
  price : Move L → Option Nat
  required : L → Bool

namespace Network

variable {L V : Type} (N : Network L V)

/-- Where a move begins. -/
def tail (m : Move L) : V := if m.2 then N.target m.1 else N.source m.1

/-- Where a move ends. -/
def head (m : Move L) : V := if m.2 then N.source m.1 else N.target m.1

/-- The move may be made. -/
def isOpen (m : Move L) : Bool := (N.price m).isSome

/-- The price of a move that is open. -/
def cost (m : Move L) : Nat := (N.price m).getD 0

/-- The cost of all the moves. -/
def total (w : List (Move L)) : Nat := (w.map N.cost).sum

/-- The moves lead from the first vertex to the second. -/
def Walk : V → List (Move L) → V → Prop
  | s, [], t => s = t
  | s, m :: w, t => N.isOpen m ∧ N.tail m = s ∧ Walk (N.head m) w t

/-- Each required link is passed. -/
def Covers (w : List (Move L)) : Prop := ∀ l, N.required l → ∃ backwards, (l, backwards) ∈ w

/-- Some walk from `s` to `t` passes all required links, and costs less than `bound`. -/
def HasRoute (s t : V) (bound : Nat) : Prop := ∃ w, N.Walk s w t ∧ N.Covers w ∧ N.total w < bound

/-- Each link is turned round. -/
def reverse : Network L V := { N with source := N.target, target := N.source }

variable {N} {s t : V} {w : List (Move L)}

theorem walk_append {a b : List (Move L)} :
    N.Walk s (a ++ b) t ↔ ∃ v, N.Walk s a v ∧ N.Walk v b t := by
  induction a generalizing s <;> simp_all [Walk, and_assoc]

theorem Walk.isOpen (h : N.Walk s w t) : ∀ m ∈ w, N.isOpen m := by
  induction w generalizing s <;> grind [Walk]

theorem Walk.reverse (h : N.Walk s w t) : N.reverse.Walk t w.reverse s := by
  induction w generalizing s with
  | nil => exact h.symm
  | cons m w ih => exact List.reverse_cons ▸ walk_append.mpr ⟨_, ih h.2.2, h.1, rfl, h.2.1⟩

theorem HasRoute.reverse {bound : Nat} (h : N.HasRoute s t bound) :
    N.reverse.HasRoute t s bound :=
  have ⟨w, walk, covers, cheap⟩ := h
  ⟨_, walk.reverse, fun l hl => by simpa using covers l hl, by
    rwa [total, List.map_reverse, List.sum_reverse]⟩

/-- Except at its ends, a walk leaves a vertex as often as it arrives there. -/
theorem Walk.balance [DecidableEq V] (h : N.Walk s w t) (v : V) :
    w.countP (N.tail · = v) + (if t = v then 1 else 0) =
      w.countP (N.head · = v) + (if s = v then 1 else 0) := by
  induction w generalizing s with
  | nil => cases h; simp
  | cons m w ih => have := ih h.2.2; have := h.2.1; grind

/-- A closed walk that never leaves a set is wholly inside it, or wholly outside. -/
theorem Walk.same_side (h : N.Walk s w s) (S : V → Bool)
    (stays : ∀ m ∈ w, S (N.tail m) → S (N.head m)) :
    ∀ m ∈ w, S (N.tail m) = S s ∧ S (N.head m) = S s := by
  suffices ∀ t, N.Walk s w t → (S s → S t) ∧
      ∀ m ∈ w, (S s → S (N.tail m)) ∧ (S (N.head m) → S t) by
    intro m hm
    have ⟨first, last⟩ := (this s h).2 m hm
    exact ⟨Bool.eq_iff_iff.mpr ⟨last ∘ stays m hm, first⟩,
      Bool.eq_iff_iff.mpr ⟨last, stays m hm ∘ first⟩⟩
  clear h
  induction w generalizing s with
  | nil => simp [Walk]
  | cons m w ih =>
    intro t ⟨_, start, rest⟩
    have := ih (fun m hm => stays m (by simp [hm])) t rest
    have := stays m (by simp)
    grind

/-- The links that can be passed have numbers below `size`. -/
def IsBelow (N : Network Nat V) (size : Nat) : Prop := ∀ m, N.isOpen m → m.1 < size

/-- The open moves over links with numbers below `size`. -/
def moves (N : Network Nat V) (size : Nat) : List (Move Nat) :=
  ((List.range size).flatMap fun l => [(l, false), (l, true)]).filter N.isOpen

theorem count_moves {N : Network Nat V} {size : Nat} (below : N.IsBelow size) (m : Move Nat) :
    (N.moves size).count m = if N.isOpen m then 1 else 0 := by
  have (n : Nat) : ((List.range n).flatMap fun l => [(l, false), (l, true)]).count m =
      if m.1 < n then 1 else 0 := by
    obtain ⟨l, b⟩ := m
    induction n with
    | zero => simp
    | succ n ih => cases b <;> simp [List.range_succ, ih, List.count_cons] <;> grind
  split
  next h => rw [moves, List.count_filter h, this, if_pos (below m h)]
  next h => simp [moves, List.count_eq_zero, h]

theorem mem_moves {N : Network Nat V} {size : Nat} (below : N.IsBelow size) {m : Move Nat} :
    m ∈ N.moves size ↔ N.isOpen m := by
  rw [← List.count_pos_iff, count_moves below]
  split <;> simp [*]

end Certify.Postman.Network
