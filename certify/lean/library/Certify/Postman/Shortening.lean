import Certify.Postman.Networks

/-! A closed walk that must pass `r` links need not make any move more than `r` times.

Each use of a move begins a round trip. One trip for each of the links is enough. -/

namespace Certify.Postman.Network

variable {V : Type} {N : Network Nat V}

/-- The number of the links in `needed` that the moves pass. -/
def served (needed : List Nat) (w : List (Move Nat)) : Nat := needed.countP (· ∈ w.map (·.1))

theorem served_append (needed : List Nat) (a b : List (Move Nat)) :
    served needed b < served needed (a ++ b) ∨ served needed b = served needed (a ++ b) ∧
      ∀ l ∈ needed, l ∈ a.map (·.1) → l ∈ b.map (·.1) := by
  simp only [served, List.map_append]
  generalize a.map (·.1) = a, b.map (·.1) = b
  induction needed <;> grind

/-- A walk to the tail of `e` is a way there without `e`, and then round trips that begin with `e`.
Those that pass nothing new can be dropped. -/
theorem Walk.drop_trips (needed : List Nat) (e : Move Nat) {s : V} {w : List (Move Nat)}
    (h : N.Walk s w (N.tail e)) :
    ∃ way trips, N.Walk s way (N.tail e) ∧ N.Walk (N.tail e) trips (N.tail e) ∧
      (way ++ trips).Sublist w ∧ (∀ l ∈ needed, l ∈ w.map (·.1) → l ∈ (way ++ trips).map (·.1)) ∧
      e ∉ way ∧ (w.head? = some e → way = []) ∧ trips.count e ≤ served needed trips := by
  induction w generalizing s with
  | nil => exact ⟨[], [], h, rfl, by simp⟩
  | cons m w ih =>
    obtain ⟨isOpen, rfl, rest⟩ := h
    obtain ⟨way, trips, toTail, round, sub, keeps, without, -, few⟩ := ih rest
    have longer : N.Walk (N.tail m) (m :: way) (N.tail e) := ⟨isOpen, rfl, toTail⟩
    have keeps : ∀ l ∈ needed, l ∈ (m :: w).map (·.1) → l ∈ (m :: way ++ trips).map (·.1) :=
      fun l hl mem => List.mem_cons.mpr ((List.mem_cons.mp mem).imp_right (keeps l hl))
    by_cases same : m = e
    · subst same
      rcases served_append needed (m :: way) trips with more | ⟨-, nothing⟩
      · refine ⟨[], m :: way ++ trips, rfl, walk_append.mpr ⟨_, longer, round⟩, sub.cons_cons m,
          keeps, by simp, by simp, ?_⟩
        rw [List.count_append, List.count_cons_self, List.count_eq_zero.mpr without]
        omega
      · refine ⟨[], trips, rfl, round, ((List.sublist_append_right ..).trans sub).cons m,
          fun l hl mem => ?_, by simp, by simp, few⟩
        exact (List.mem_append.mp (List.map_append ▸ keeps l hl mem)).elim (nothing l hl) id
    · exact ⟨m :: way, trips, longer, round, sub.cons_cons m, keeps,
        by simp [without, Ne.symm same], by simp [same], few⟩

/-- The moves in `chosen` can be brought down to one for each needed link, and no move is added. -/
theorem Walk.shorten (needed : List Nat) (chosen : List (Move Nat)) {s : V} {w : List (Move Nat)}
    (h : N.Walk s w s) (covers : ∀ l ∈ needed, l ∈ w.map (·.1)) :
    ∃ v short, N.Walk v short v ∧ (∀ l ∈ needed, l ∈ short.map (·.1)) ∧
      (∀ m, short.count m ≤ w.count m) ∧ ∀ m ∈ chosen, short.count m ≤ needed.length := by
  induction chosen with
  | nil => exact ⟨s, w, h, covers, by simp⟩
  | cons e chosen ih =>
    obtain ⟨v, u, walk, covers, fewer, few⟩ := ih
    by_cases mem : e ∈ u
    · obtain ⟨a, b, rfl⟩ := List.append_of_mem mem
      obtain ⟨_, before, after⟩ := walk_append.mp walk
      cases after.2.1
      have perm : (e :: b ++ a).Perm (a ++ e :: b) := List.perm_append_comm
      obtain ⟨way, trips, -, round, sub, keeps, -, first, bounded⟩ :=
        (walk_append.mpr ⟨_, after, before⟩).drop_trips needed e
      cases first rfl
      have le m : trips.count m ≤ (a ++ e :: b).count m := perm.count_eq m ▸ sub.count_le m
      exact ⟨_, trips, round, fun l hl => keeps l hl ((perm.map _).mem_iff.mpr (covers l hl)),
        fun m => Nat.le_trans (le m) (fewer m), List.forall_mem_cons.mpr
          ⟨Nat.le_trans bounded List.countP_le_length, fun m hm => Nat.le_trans (le m) (few m hm)⟩⟩
    · exact ⟨v, u, walk, covers, fewer, by simpa [List.count_eq_zero.mpr mem] using few⟩

end Certify.Postman.Network
