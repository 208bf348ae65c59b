import Certify.Rules.Network
import Certify.Rules.Sums

/-!
# The source of a rule

All constraints of an instance are alike but for their literals. Where vertices have weights, a
broken edge is charged what it costs to mend it (`Source.mends_of_safe`).
-/

namespace Certify.Rules

/-- The literals of each constraint. The ends of an edge are positive literals. -/
abbrev Instance (n m : Nat) := Fin m → List (Fin n × Bool)

/-- A problem whose constraints have `width` literals, with these `signs`. -/
structure Source (B : Type) where
  width : Nat
  signs : List Bool
  allows : List B → Bool
  variableCost : B → Rat := fun _ => 0
  constraintCost : List B → Rat := fun _ => 0

/-- All lists of this length with these entries. -/
def tuples {α : Type} (entries : List α) : Nat → List (List α)
  | 0 => [[]]
  | k + 1 => entries.flatMap fun a => (tuples entries k).map (a :: ·)

theorem mem_tuples {α : Type} {entries : List α} :
    ∀ {l : List α}, (∀ a ∈ l, a ∈ entries) → l ∈ tuples entries l.length
  | [], _ => by simp [tuples]
  | a :: l, h => by simpa [tuples] using ⟨h a (by simp), mem_tuples fun b hb => h b (by simp [hb])⟩

namespace Source

variable {B : Type} {n m : Nat} (S : Source B) (uses : Instance n m)

/-- The instance is one of this problem. -/
def Accepts : Prop := ∀ j, (uses j).length = S.width ∧ ∀ l ∈ uses j, l.2 ∈ S.signs

theorem Accepts.mem_tuples {S : Source B} {uses : Instance n m} (h : S.Accepts uses) (j : Fin m)
    {α : Type} {entries : List α} (f : Fin n × Bool → α)
    (hf : ∀ i, ∀ sign ∈ S.signs, f (i, sign) ∈ entries) :
    (uses j).map f ∈ tuples entries S.width := by
  rw [← (h j).1, ← List.length_map f]
  exact Rules.mem_tuples <| List.forall_mem_map.2 fun l hl => hf l.1 l.2 ((h j).2 l hl)

/-- The problem in which a constraint may be broken, at this price. -/
def softened (price : Rat) : Source B :=
  { S with
    allows := fun _ => true, variableCost := fun _ => 0
    constraintCost := fun values => if !S.allows values then price else 0 }

variable [Values B]

/-- The cost of an assignment, whether or not it is a solution. -/
def cost (a : Fin n → B) : Rat :=
  sumOver (List.finRange n) (fun i => S.variableCost (a i)) +
    sumOver (List.finRange m) fun j => S.constraintCost (seen a (uses j))

/-- `a` is a solution that costs at most `bound`. -/
def Within (bound : Rat) (a : Fin n → B) : Prop :=
  (∀ j, S.allows (seen a (uses j))) ∧ S.cost uses a ≤ bound

/-- Nothing has a cost. -/
def IsFree : Prop := (∀ b, S.variableCost b = 0) ∧ ∀ values, S.constraintCost values = 0

theorem IsFree.cost {S : Source B} (h : S.IsFree) (a : Fin n → B) : S.cost uses a = 0 := by
  simp only [Source.cost, h.1, h.2, sumOver_zero]; grind

/-- Any assignment can be made a solution at no more than its cost. -/
def Mends : Prop := ∀ a, ∃ mended, S.Within uses (S.cost uses a) mended

theorem mends_of_allows {S : Source B} (h : ∀ values, S.allows values) : S.Mends uses :=
  fun a => ⟨a, fun _ => h _, Rat.le_refl⟩

/-- Each edge needs an end with the value `safe`, and a vertex that is true costs `weight`. -/
def onEdges (safe : Bool) (weight : Rat) : Source Bool where
  width := 2
  signs := [true]
  allows values := values.contains safe
  variableCost b := if b then weight else 0
  constraintCost values := if values.contains safe then 0 else 1

/-- Make one end of each broken edge safe. That breaks no other edge. -/
theorem mends_of_safe {safe : Bool} {weight : Rat} (hweight : -1 ≤ weight ∧ weight ≤ 1)
    (huses : (onEdges safe weight).Accepts uses) : (onEdges safe weight).Mends uses := by
  intro a
  let S := onEdges safe weight
  let paid (a : Fin n → Bool) := sumOver (List.finRange n) fun i => S.variableCost (a i)
  have allows_iff (a : Fin n → Bool) j :
      S.allows (seen a (uses j)) ↔ ∃ l ∈ uses j, a l.1 = safe := by
    simp only [S, onEdges, seen, List.contains_iff_mem, List.mem_map]
    refine exists_congr fun l => and_congr_right fun hl => ?_
    rw [List.mem_singleton.1 ((huses j).2 l hl), signed_true]
  have step (js : List (Fin m)) : ∃ b : Fin n → Bool, (∀ i, a i = safe → b i = safe) ∧
      (∀ j ∈ js, ∃ l ∈ uses j, b l.1 = safe) ∧
      paid b ≤ paid a + sumOver js fun j => S.constraintCost (seen a (uses j)) := by
    induction js with
    | nil => exact ⟨a, fun _ h => h, by simp, by simp; grind⟩
    | cons j js ih =>
      obtain ⟨b, hkept, hsafe, hpaid⟩ := ih
      have hcharge : S.constraintCost (seen a (uses j)) =
        if S.allows (seen a (uses j)) then 0 else 1 := rfl
      by_cases h : S.allows (seen a (uses j))
      · have ⟨l, hl, hla⟩ := (allows_iff a j).1 h
        exact ⟨b, hkept, List.forall_mem_cons.2 ⟨⟨l, hl, hkept _ hla⟩, hsafe⟩, by simp; grind⟩
      have ⟨l, hl⟩ := List.exists_mem_of_length_pos (l := uses j) (by simp [(huses j).1, onEdges])
      let mended i := if i = l.1 then safe else b i
      have hmore : paid mended ≤ paid b + 1 * ((List.finRange n).count l.1 : Nat) := by
        rw [List.count, ← sumOver_ite, ← sumOver_add]
        exact sumOver_le fun i _ => by simp only [S, onEdges, mended]; grind
      rw [(List.nodup_finRange n).count, if_pos (List.mem_finRange _)] at hmore
      exact ⟨mended, by grind, List.forall_mem_cons.2 ⟨⟨l, hl, by grind⟩, by grind⟩, by simp; grind⟩
  have ⟨b, _, hsafe, hpaid⟩ := step (List.finRange m)
  have hb j := (allows_iff b j).2 (hsafe j (List.mem_finRange j))
  have hfree j : S.constraintCost (seen b (uses j)) = 0 := if_pos (hb j)
  refine ⟨b, hb, ?_⟩
  show paid b + sumOver _ (fun j => S.constraintCost _) ≤ paid a + _
  simp only [hfree, sumOver_zero]; grind

end Source

end Certify.Rules
