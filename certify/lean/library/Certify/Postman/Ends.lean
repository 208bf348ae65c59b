import Certify.Postman.Networks

/-! A route with a start and an end becomes a closed walk.

The way from the start to the first required link is replaced by one from an *outset* that costs no
more, and likewise the way to the end by one to a *finish*. An arc leads back from there. -/

namespace Certify.Postman

open Network

/-- For each vertex, a lower bound on its distance from the start; and a tree of ways from the
outset, by the last move of each way and the number of its moves. -/
structure Approach where
  outset : Nat
  distance : Nat → Nat
  last : Nat → Option (Move Nat)
  depth : Nat → Nat

variable (N : Network Nat Nat) (A : Approach)

/-- The vertex is in the tree. -/
def Approach.reaches (v : Nat) : Bool :=
  v = A.outset || (A.last v).any fun m => N.isOpen m && N.head m = v

/-- The distances from `s` are bounds, and the tree meets them. It reaches each required move, or
`t` if there is none. -/
def Approach.replaces (size s t : Nat) : Bool :=
  A.outset = s || A.distance s = 0 && (A.reaches N t || (N.moves size).any (N.required ·.1)) &&
    (N.moves size).all fun m =>
      A.distance (N.head m) ≤ A.distance (N.tail m) + N.cost m ∧
      (N.required m.1 → A.reaches N (N.tail m)) ∧
      (A.last (N.head m) = some m → A.reaches N (N.tail m) ∧
        A.depth (N.tail m) < A.depth (N.head m) ∧
        A.distance (N.tail m) + N.cost m ≤ A.distance (N.head m))

variable {N A} {size s t bound : Nat}

theorem Approach.hasRoute (below : N.IsBelow size) (h : A.replaces N size s t)
    (route : N.HasRoute s t bound) : N.HasRoute A.outset t bound := by
  simp only [replaces, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true,
    List.any_eq_true, mem_moves below] at h
  obtain rfl | ⟨⟨zero, goal⟩, each⟩ := h
  · exact route
  have tree v : A.reaches N v → ∃ way, N.Walk A.outset way v ∧ N.total way ≤ A.distance v := by
    induction h : A.depth v using Nat.strongRecOn generalizing v with | _ d ih
    simp only [reaches, Bool.or_eq_true, decide_eq_true_eq, Option.any_eq_true, Bool.and_eq_true]
    rintro (rfl | ⟨m, last, passable, rfl⟩)
    · exact ⟨[], rfl, Nat.zero_le _⟩
    obtain ⟨reached, lower, tight⟩ := (each m passable).2.2 last
    obtain ⟨way, walk, short⟩ := ih _ (h ▸ lower) _ rfl reached
    exact ⟨way ++ [m], walk_append.mpr ⟨_, walk, passable, rfl, rfl⟩, by grind [total]⟩
  have onward (w : List (Move Nat)) v (walk : N.Walk v w t)
      (goal : A.reaches N t ∨ ∃ m ∈ w, N.required m.1) : ∃ u, N.Walk A.outset u t ∧
        N.total u ≤ A.distance v + N.total w ∧ ∀ m ∈ w, N.required m.1 → m ∈ u := by
    induction w generalizing v with
    | nil => cases walk; simpa [total] using tree t (by simpa using goal)
    | cons m w ih =>
      have ⟨passable, start, rest⟩ := walk
      have ⟨feasible, reached, _⟩ := each m passable
      by_cases required : N.required m.1
      · obtain ⟨way, toTail, short⟩ := tree v (start ▸ reached required)
        exact ⟨way ++ m :: w, walk_append.mpr ⟨_, toTail, walk⟩, by grind [total],
          fun _ mem _ => List.mem_append_right _ mem⟩
      · obtain ⟨u, whole, short, keeps⟩ := ih _ rest (by simpa [required] using goal)
        exact ⟨u, whole, by simp only [total] at short; grind [total], by
          simpa [required] using keeps⟩
  obtain ⟨w, walk, covers, cheap⟩ := route
  obtain ⟨u, whole, short, keeps⟩ := onward w s walk <| goal.imp_right fun ⟨m, _, required⟩ =>
    have ⟨_, mem⟩ := covers _ required
    ⟨_, mem, required⟩
  exact ⟨u, whole, fun l hl => (covers l hl).imp fun _ mem => keeps _ mem hl, by omega⟩

/-- The network with one more link: a required arc from `t` to `s`, which is free. -/
def Network.withReturn (N : Network Nat Nat) (size s t : Nat) : Network Nat Nat where
  source l := if l = size then t else N.source l
  target l := if l = size then s else N.target l
  price m := if m = (size, false) then some 0 else N.price m
  required l := l = size || N.required l

theorem Network.IsBelow.withReturn (below : N.IsBelow size) :
    (N.withReturn size s t).IsBelow (size + 1) := fun m => by
  have := below m
  grind [isOpen, Network.withReturn]

theorem Network.HasRoute.withReturn (below : N.IsBelow size) (route : N.HasRoute s t bound) :
    ∃ w, (N.withReturn size s t).Walk t w t ∧ (N.withReturn size s t).Covers w ∧
      (N.withReturn size s t).total w < bound ∧ w.count (size, false) ≤ 1 := by
  obtain ⟨w, walk, covers, cheap⟩ := route
  have same (w : List (Move Nat)) v (walk : N.Walk v w t) : (N.withReturn size s t).Walk v w t ∧
      (N.withReturn size s t).total w = N.total w ∧ w.count (size, false) = 0 := by
    induction w generalizing v with
    | nil => exact ⟨walk, rfl, rfl⟩
    | cons m w ih =>
      have other : m.1 ≠ size := Nat.ne_of_lt (below m walk.1)
      have : m ≠ (size, false) := by grind
      have := ih _ walk.2.2
      simp_all [Walk, Network.withReturn, isOpen, tail, head, total, cost]
  have ⟨there, equal, never⟩ := same w s walk
  refine ⟨(size, false) :: w, ?_, fun l hl => ?_, ?_, by simp [never]⟩
  · simpa [Walk, Network.withReturn, isOpen, tail, head] using there
  · rcases Bool.or_eq_true_iff.mp hl with h | h
    · exact ⟨false, by simp_all⟩
    · exact (covers l h).imp fun _ => List.mem_cons_of_mem _
  · rw [← equal] at cheap
    simpa [total, cost, Network.withReturn] using cheap

end Certify.Postman
