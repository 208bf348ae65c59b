import Certify.Linear.Lists
import Certify.Postman.Networks

/-! Chains of links can be contracted: a route in the subdivided network gives one in the
contracted network that costs no more.

All pieces of a chain have the same net flow, so one of them is passed least often in both
directions. Shrink the others to points, and let that one stand for the chain. -/

namespace Certify.Postman

open Network

/-- A part of a chain, with its costs along the chain and against it. -/
structure Piece where
  cost : Nat
  back : Option Nat

/-- A path of links, whose inner vertices lie on no other link. -/
structure Chain where
  source : Nat
  target : Nat
  required : Bool
  pieces : Array Piece

/-- An end of chains, or the vertex of chain `k` before its piece `p`. -/
inductive Place where
  | outer (v : Nat)
  | inner (k p : Nat)
  deriving DecidableEq

variable (chains : Nat → Chain)

/-- The vertex of chain `k` that has `p` pieces before it. -/
def placeOn (k p : Nat) : Place :=
  if p = 0 then .outer (chains k).source
  else if p < (chains k).pieces.size then .inner k p
  else .outer (chains k).target

/-- The network whose link `(k, p)` is the piece `p` of chain `k`. -/
def subdivided : Network (Nat × Nat) Place where
  source l := placeOn chains l.1 l.2
  target l := placeOn chains l.1 (l.2 + 1)
  price m := (chains m.1.1).pieces[m.1.2]?.bind fun piece => if m.2 then piece.back else piece.cost
  required l := (chains l.1).required && l.2 < (chains l.1).pieces.size

/-- The moves over the pieces that a move over a chain stands for. -/
def expansion (m : Move Nat) : List (Move (Nat × Nat)) :=
  (List.range (chains m.1).pieces.size).map fun p => ((m.1, p), m.2)

/-- The network whose links are the chains. -/
def contracted : Network Nat Nat where
  source k := (chains k).source
  target k := (chains k).target
  price m :=
    if 0 < (chains m.1).pieces.size ∧ (expansion chains m).all (subdivided chains).isOpen then
      some ((subdivided chains).total (expansion chains m))
    else none
  required k := (chains k).required && 0 < (chains k).pieces.size

variable {chains} {s t : Place} {w : List (Move (Nat × Nat))}

theorem lt_size_of_isOpen {m : Move (Nat × Nat)} (h : (subdivided chains).isOpen m) :
    m.1.2 < (chains m.1.1).pieces.size := by
  false_or_by_contra
  simp_all [isOpen, subdivided]

/-- A walk that is closed, or ends at no inner vertex, has the same net flow on two neighbours. -/
theorem same_net_flow (walk : (subdivided chains).Walk s w t)
    (ends : ∀ k p, s = .inner k p ↔ t = .inner k p) {k p : Nat}
    (lt : p + 1 < (chains k).pieces.size) :
    w.count ((k, p + 1), false) + w.count ((k, p), true) =
      w.count ((k, p), false) + w.count ((k, p + 1), true) := by
  have at_inner j q : placeOn chains j q = .inner k (p + 1) ↔ j = k ∧ q = p + 1 := by
    grind [placeOn]
  have counts (w : List (Move (Nat × Nat))) :
      w.countP ((subdivided chains).tail · = .inner k (p + 1)) =
        w.count ((k, p + 1), false) + w.count ((k, p), true) ∧
      w.countP ((subdivided chains).head · = .inner k (p + 1)) =
        w.count ((k, p), false) + w.count ((k, p + 1), true) := by
    induction w with
    | nil => simp
    | cons m w ih =>
      obtain ⟨⟨j, q⟩, backwards⟩ := m
      simp only [List.countP_cons, List.count_cons, ih]
      cases backwards <;> simp [tail, head, subdivided, at_inner] <;> omega
  simpa [counts, ends] using walk.balance (.inner k (p + 1))

/-- Some piece of a chain is passed least often in both directions. -/
theorem exists_least (walk : (subdivided chains).Walk s w t)
    (ends : ∀ k p, s = .inner k p ↔ t = .inner k p) (k : Nat) :
    ∃ p, p ≤ (chains k).pieces.size - 1 ∧
      ∀ q < (chains k).pieces.size, ∀ b, w.count ((k, p), b) ≤ w.count ((k, q), b) := by
  have : ∀ n ≤ (chains k).pieces.size - 1, ∃ p ≤ n,
      w.count ((k, p), false) + w.count ((k, n), true) =
        w.count ((k, n), false) + w.count ((k, p), true) ∧
      ∀ q ≤ n, w.count ((k, p), false) ≤ w.count ((k, q), false) ∧
        w.count ((k, p), true) ≤ w.count ((k, q), true) := by
    intro n hn
    induction n with
    | zero => exact ⟨0, by simp⟩
    | succ n ih =>
      obtain ⟨p, le, net, least⟩ := ih (by omega)
      have := same_net_flow walk ends (k := k) (p := n) (by omega)
      by_cases lower : w.count ((k, p), false) ≤ w.count ((k, n + 1), false)
      · refine ⟨p, by omega, by omega, fun q hq => ?_⟩
        rcases Nat.le_succ_iff.mp hq with hq | rfl
        · exact least q hq
        · simp only [Nat.succ_eq_add_one]; omega
      · refine ⟨n + 1, by omega, by omega, fun q hq => ?_⟩
        rcases Nat.le_succ_iff.mp hq with hq | rfl
        · have := least q hq; omega
        · simp
  obtain ⟨p, le, -, least⟩ := this _ (Nat.le_refl _)
  exact ⟨p, le, fun q hq => Bool.forall_bool.mpr (least q (by omega))⟩

/-- Where a place goes when all pieces but `kept k` of each chain `k` are shrunk to points. -/
def collapse (chains : Nat → Chain) (kept : Nat → Nat) : Place → Nat
  | .outer v => v
  | .inner k p => if p ≤ kept k then (chains k).source else (chains k).target

/-- What is left of a walk then. -/
def remainder (kept : Nat → Nat) (w : List (Move (Nat × Nat))) : List (Move Nat) :=
  w.filterMap fun m => if m.1.2 = kept m.1.1 then some (m.1.1, m.2) else none

theorem walk_remainder {kept : Nat → Nat} (within : ∀ k, kept k ≤ (chains k).pieces.size - 1)
    (walk : (subdivided chains).Walk s w t)
    (allowed : ∀ m ∈ remainder kept w, (contracted chains).isOpen m) :
    (contracted chains).Walk (collapse chains kept s) (remainder kept w)
      (collapse chains kept t) := by
  induction w generalizing s with
  | nil => exact congrArg _ walk
  | cons m w ih =>
    obtain ⟨⟨k, p⟩, backwards⟩ := m
    obtain ⟨passable, rfl, rest⟩ := walk
    have lt : p < (chains k).pieces.size := lt_size_of_isOpen passable
    have side q : collapse chains kept (placeOn chains k q) =
        if q ≤ kept k then (chains k).source else (chains k).target := by
      have := within k
      grind [placeOn, collapse]
    by_cases same : p = kept k <;>
      simp only [remainder, List.filterMap_cons, same, ↓reduceIte] at allowed ⊢
    · have := ih rest fun m hm => allowed m (List.mem_cons_of_mem _ hm)
      refine ⟨allowed _ List.mem_cons_self, ?_⟩
      cases backwards <;>
        simpa [tail, head, subdivided, contracted, side, same, remainder, Nat.not_succ_le_self]
          using this
    · have := ih rest allowed
      have equal : p + 1 ≤ kept k ↔ p ≤ kept k := by omega
      cases backwards <;> simpa [tail, head, subdivided, side, equal, remainder] using this

theorem count_expansion (kept : Nat → Nat) (w : List (Move (Nat × Nat))) (k p : Nat) (b : Bool) :
    ((remainder kept w).flatMap (expansion chains)).count ((k, p), b) =
      if p < (chains k).pieces.size then w.count ((k, kept k), b) else 0 := by
  have single (m : Move Nat) : (expansion chains m).count ((k, p), b) =
      if m = (k, b) ∧ p < (chains k).pieces.size then 1 else 0 := by
    rw [List.Nodup.count (l := expansion chains m) (List.nodup_range.map _ (by simp))]
    obtain ⟨j, c⟩ := m
    refine ite_congr (propext ?_) (fun _ => rfl) fun _ => rfl
    simp only [expansion, List.mem_map, List.mem_range, Prod.mk.injEq]
    exact ⟨by grind, fun h => ⟨p, by grind⟩⟩
  induction w with
  | nil => simp [remainder]
  | cons m w ih =>
    by_cases same : m.1.2 = kept m.1.1 <;>
      simp only [remainder, List.filterMap_cons, same, ↓reduceIte, List.flatMap_cons,
        List.count_append, List.count_cons, single] at ih ⊢ <;> grind

/-- A route over the pieces gives a route over the chains. -/
theorem contract {bound : Nat} (route : (subdivided chains).HasRoute s t bound)
    (ends : ∀ k p, s = .inner k p ↔ t = .inner k p) :
    ∃ kept, (contracted chains).HasRoute (collapse chains kept s) (collapse chains kept t)
      bound := by
  obtain ⟨w, walk, covers, cheap⟩ := route
  obtain ⟨kept, least⟩ := Classical.axiomOfChoice (exists_least walk ends)
  have fewer m : ((remainder kept w).flatMap (expansion chains)).count m ≤ w.count m := by
    rw [count_expansion]
    split
    next lt => exact (least _).2 _ lt _
    next => omega
  have price m (mem : m ∈ remainder kept w) :
      (contracted chains).price m = some ((subdivided chains).total (expansion chains m)) := by
    refine if_pos ⟨?_, List.all_eq_true.mpr fun piece hp => walk.isOpen piece ?_⟩
    · obtain ⟨piece, hp, found⟩ := List.mem_filterMap.mp mem
      have := lt_size_of_isOpen (walk.isOpen piece hp)
      grind
    · exact List.count_pos_iff.mp <| Nat.lt_of_lt_of_le
        (List.count_pos_iff.mpr (List.mem_flatMap_of_mem mem hp)) (fewer piece)
  refine ⟨kept, _, walk_remainder (fun k => (least k).1) walk fun m hm => by
    simp [isOpen, price m hm], fun k hk => ?_, Nat.lt_of_le_of_lt ?_ cheap⟩
  · obtain ⟨b, mem⟩ := covers (k, kept k) (by have := (least k).1; grind [contracted, subdivided])
    exact ⟨b, List.mem_filterMap.mpr ⟨_, mem, by simp⟩⟩
  · refine Nat.le_trans (Nat.le_of_eq ?_) (Linear.sum_le_of_count_le _ fewer)
    generalize remainder kept w = moves at price
    induction moves with
    | nil => rfl
    | cons m moves ih =>
      have ⟨first, rest⟩ := List.forall_mem_cons.mp price
      simp [← ih rest, total, cost, first]

end Certify.Postman
