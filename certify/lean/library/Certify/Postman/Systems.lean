import Certify.Linear.Lists
import Certify.Linear.Proofs
import Certify.Postman.Shortening

/-! The linear system of a network. A cheap closed walk that covers the network gives a point of
the system, so a refutation shows that there is no such walk.

The link `l` has the variables `3 * l` and `3 * l + 1` for its passes forwards and backwards. They
leave out one pass if it is required, which is forwards unless the variable `3 * l + 2` is 1. -/

namespace Certify.Postman.Network

open Linear

variable (N : Network Nat Nat)

/-- How often an open move is made. -/
def passes : Move Nat → Form
  | (l, true) => ⟨(3 * l + 1, 1) :: if N.required l then [(3 * l + 2, 1)] else [], 0⟩
  | (l, false) =>
    ⟨(3 * l, 1) :: if N.required l && N.isOpen (l, true) then [(3 * l + 2, -1)] else [],
      (N.required l).toNat⟩

/-- The passes of the moves, each with its weight. -/
def weighted (moves : List (Move Nat)) (weight : Move Nat → Int) : Combination :=
  moves.map fun m => (N.passes m, weight m)

/-- A closed walk leaves the set `S`, unless the required link `inner` is wholly outside, or
`outer` is wholly inside. -/
def connectivityCut (moves : List (Move Nat)) (S : Nat → Bool) (inner outer : Nat) : Form :=
  (N.weighted (moves.filter fun m => S (N.tail m) && !S (N.head m)) fun _ => 1).total <|
    if !(S (N.source inner) || S (N.target inner)) || S (N.source outer) && S (N.target outer)
    then 0 else -1

/-- Each vertex is in balance, and the cost is below `bound`. The link `once` is passed only once.
As in the format of certificates, one of the two links of a cut must be `root`. -/
def system (size vertices root : Nat) (once : Option Nat) (bound : Nat) : System :=
  let moves := N.moves size
  let leaving := buckets N.tail vertices moves
  let arriving := buckets N.head vertices moves
  let balance v : Combination :=
    N.weighted (leaving.getD v []) (fun _ => 1) ++ N.weighted (arriving.getD v []) fun _ => -1
  let most := ((List.range size).filter N.required).length
  { rows := (List.range vertices).map (fun v => ⟨(balance v).total, true⟩) ++
      [⟨(N.weighted moves fun m => -N.cost m).total (bound - 1), false⟩]
    upper := List.toArray <| (List.range (3 * size)).map fun j =>
      if j % 3 = 2 then 1 else if j % 3 = 0 ∧ once = some (j / 3) then 0 else most
    cut nodes inner outer :=
      let listed := buckets id vertices nodes
      if nodes.all (· < vertices) && N.required inner && N.required outer &&
          (inner = root || outer = root) then
        some (N.connectivityCut moves (fun v => !(listed.getD v []).isEmpty) inner outer)
      else none }

/-- The values of the variables for a walk. -/
def pointOf (w : List (Move Nat)) : Point := fun j =>
  let required := (N.required (j / 3)).toNat
  let flip := if w.count (j / 3, false) = 0 then required else 0
  if j % 3 = 0 then w.count (j / 3, false) + flip - required
  else if j % 3 = 1 then w.count (j / 3, true) - flip
  else flip

variable {N} {s size : Nat} {w : List (Move Nat)}

theorem value_passes (walk : N.Walk s w s) (covers : N.Covers w) {m : Move Nat} :
    (N.passes m).value (N.pointOf w) = w.count m := by
  obtain ⟨l, backwards⟩ := m
  have served : N.required l → 0 < w.count (l, false) ∨ 0 < w.count (l, true) := by
    simpa using covers l
  have back : 0 < w.count (l, true) → N.isOpen (l, true) := by simpa using walk.isOpen (l, true)
  have : (3 * l + 1) / 3 = l ∧ (3 * l + 2) / 3 = l := by omega
  cases backwards <;> cases h : N.required l <;> cases h' : N.isOpen (l, true) <;>
    simp [passes, Form.value, Terms.value, pointOf, h, h', this, -List.count_pos_iff]
      at served back ⊢ <;> grind

theorem value_weighted (below : N.IsBelow size) (walk : N.Walk s w s) (covers : N.Covers w)
    (p : Move Nat → Bool) (weight : Move Nat → Int) :
    (N.weighted ((N.moves size).filter p) weight).value (N.pointOf w) =
      ((w.filter p).map weight).sum := by
  rw [← sum_mul_count weight (items := (N.moves size).filter p) (w.filter p)]
  · simp only [weighted, Combination.value, List.map_map]
    refine congrArg _ (List.map_congr_left fun m hm => ?_)
    simp [value_passes walk covers, List.count_filter (List.mem_filter.mp hm).2]
  · intro m hm _
    have ⟨mem, holds⟩ := List.mem_filter.mp hm
    rw [List.count_filter holds, count_moves below, if_pos (walk.isOpen m mem)]

theorem value_weighted_const (below : N.IsBelow size) (walk : N.Walk s w s) (covers : N.Covers w)
    (p : Move Nat → Bool) (k : Int) :
    (N.weighted ((N.moves size).filter p) fun _ => k).value (N.pointOf w) = w.countP p * k := by
  simp [value_weighted below walk covers, List.map_const', List.countP_eq_length_filter]

theorem connectivityCut_nonneg (below : N.IsBelow size) (walk : N.Walk s w s) (covers : N.Covers w)
    (S : Nat → Bool) {inner outer : Nat} (hi : N.required inner) (ho : N.required outer) :
    0 ≤ (N.connectivityCut (N.moves size) S inner outer).value (N.pointOf w) := by
  rw [connectivityCut, Combination.value_total, value_weighted_const below walk covers]
  by_cases never : w.countP (fun m => S (N.tail m) && !S (N.head m)) = 0
  · have same := walk.same_side S fun m hm => by simpa using List.countP_eq_zero.mp never m hm
    have ends l (h : N.required l) : S (N.source l) = S s ∧ S (N.target l) = S s := by
      obtain ⟨backwards, mem⟩ := covers l h
      cases backwards
      · exact same _ mem
      · exact (same _ mem).symm
    simp [ends inner hi, ends outer ho]
  · omega

theorem system_admits (below : N.IsBelow size) (walk : N.Walk s w s) (covers : N.Covers w)
    {vertices root bound : Nat} {once : Option Nat} (cheap : N.total w < bound)
    (few : ∀ m, w.count m ≤ ((List.range size).filter N.required).length)
    (single : ∀ l, once = some l → N.required l ∧ w.count (l, false) ≤ 1) :
    (N.system size vertices root once bound).Admits (N.pointOf w) where
  rows row mem := by
    simp only [system, List.mem_append, List.mem_map, List.mem_range, List.mem_singleton] at mem
    rcases mem with ⟨v, lt, rfl⟩ | rfl
    · have := walk.balance v
      simp [getElem?_buckets, lt, value_weighted_const below walk covers]
      omega
    · have all := value_weighted below walk covers (fun _ => true) fun m => -N.cost m
      have (w : List (Move Nat)) : (w.map fun m => -(N.cost m : Int)).sum = -N.total w := by
        induction w <;> grind [total]
      rw [List.filter_eq_self.mpr (by simp), List.filter_eq_self.mpr (by simp), this] at all
      rw [Row.holds_inequality, Combination.value_total, all]
      omega
  upper j := by
    have := few (j / 3, false)
    have := few (j / 3, true)
    have := Bool.toNat_le (N.required (j / 3))
    by_cases lt : j < 3 * size
    · have := single (j / 3)
      simp only [system, pointOf, Array.getD_eq_getD_getElem?, List.getElem?_toArray,
        List.getElem?_map, List.getElem?_range lt, Option.map_some, Option.getD_some]
      grind
    · have absent b : (j / 3, b) ∉ w := fun mem => by have := below _ (walk.isOpen _ mem); grind
      have : N.required (j / 3) = false := by simpa [absent] using covers (j / 3)
      simp [pointOf, this, List.count_eq_zero.mpr (absent _)]
  cut nodes inner outer f found := by
    simp only [system, Option.ite_none_right_eq_some, Bool.and_eq_true, Option.some.injEq] at found
    exact found.2 ▸ connectivityCut_nonneg below walk covers _ found.1.1.1.2 found.1.1.2

/-- If the system is refuted, each closed walk that covers the network costs at least `bound`. -/
theorem le_total (below : N.IsBelow size) {vertices root bound : Nat} {once : Option Nat}
    {steps : List Step} (refuted : (N.system size vertices root once bound).isRefutedBy steps)
    (walk : N.Walk s w s) (covers : N.Covers w)
    (single : ∀ l, once = some l → N.required l ∧ w.count (l, false) ≤ 1) :
    bound ≤ N.total w := by
  obtain ⟨v, short, round, keeps, fewer, few⟩ :=
    walk.shorten ((List.range size).filter N.required) w fun l hl =>
      have ⟨_, mem⟩ := covers l (List.mem_filter.mp hl).2
      List.mem_map_of_mem (f := (·.1)) mem
  refine Nat.le_of_not_lt fun cheap => System.not_admits refuted _ <|
    system_admits below round (fun l hl => ?_)
      (Nat.lt_of_le_of_lt (sum_le_of_count_le _ fewer) cheap) (fun m => ?_)
      fun l hl => (single l hl).imp_right (Nat.le_trans (fewer _))
  · obtain ⟨_, mem⟩ := covers l hl
    simpa using keeps l (by simpa [hl] using below _ (walk.isOpen _ mem))
  · by_cases mem : m ∈ w
    · exact few m mem
    · exact Nat.le_trans (fewer m) (by simp [List.count_eq_zero.mpr mem])

end Certify.Postman.Network
