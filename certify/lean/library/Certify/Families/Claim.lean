import Certify.Families.Step
import Certify.Families.Terms

/-!
# Claims

What it means for a state of a gadget to obey a claim; and that, where cells give the table, this is
a matter of arithmetic.
-/

namespace Certify.Families

/-- Which states have a solution, which have the best value, and the value of each; for the members
with at least `least` steps of each kind. -/
structure Claim where
  least : Nat := 0
  maximize : Bool := false
  possible : Option Condition := none
  best : Option Condition := none
  value : Option (Term Rat) := none

/-- A cost is a value, negated if more is better. -/
def costOf (maximize : Bool) (value : Rat) : Rat := bif maximize then -value else value

variable {A : Type} [Palette A]

/-- The claim is true of this state, whose summary is `env`. -/
def Gadget.Obeys (G : Gadget A) (claim : Claim) (env : Summary) (y : List A) (gs : Nat → List A) :
    Prop :=
  let has (y) := G.Has ⟨y, gs, []⟩
  (∀ said ∈ claim.possible, (∃ c, has y c) ↔ said.holds env) ∧
  (∀ said ∈ claim.best, (∃ c, has y c ∧ ∀ rival d, has rival d → c ≤ d) ↔ said.holds env) ∧
  (∀ said ∈ claim.value, (∃ c, has y c) →
    has y (costOf claim.maximize (said.value env)) ∧
    ∀ c, has y c → costOf claim.maximize (said.value env) ≤ c)

/-- The claim about a state with these cells. The rivals are the cells of all states. -/
def Claim.goals (claim : Claim) (σ : Variable → Expr) (cells rivals : List Cell) : List Expr :=
  claim.possible.toList.flatMap (fun said =>
    (said.expr.subst σ).imp (.any (cells.map (·.1))) :: cells.map (·.1.imp (said.expr.subst σ))) ++
  claim.best.toList.map (fun said => (said.expr.subst σ).iff (.any (cells.map fun cell =>
    cell.1.and (.all (rivals.map fun rival => rival.1.imp (cell.2.le rival.2)))))) ++
  claim.value.toList.flatMap fun said =>
    let cost := (bif claim.maximize then said.expr.neg else said.expr).subst σ
    cells.map fun cell =>
      cell.1.imp ((cost.le cell.2).and (.any (cells.map fun own => own.1.and (own.2.le cost))))

theorem Claim.goals_iff {claim : Claim} {G : Gadget A} {σ env after gs n} {cells : List A →
    List Cell}
    (computes : Expr.Computes σ env after) (ports : G.ports.length = n)
    (table : ∀ y c, G.Has ⟨y, gs, []⟩ c ↔ Allow (cells y) env c) (y) :
    (∀ goal ∈ claim.goals σ (cells y) ((tuples n).flatMap cells), goal.Holds env) ↔
      G.Obeys claim after y gs := by
  have cost (said : Term Rat) : (bif claim.maximize then said.expr.neg else said.expr).eval after =
      costOf claim.maximize (said.value after) := by
    cases claim.maximize <;> simp [costOf, said.agrees, Term.toRat_rat]
  have own {y cell} (mem : cell ∈ cells y) (holds : cell.1.Holds env) :=
    (table y _).mpr ⟨cell, mem, holds, Rat.le_refl⟩
  have possible : (∃ c, G.Has ⟨y, gs, []⟩ c) ↔ ∃ cell ∈ cells y, cell.1.Holds env :=
    ⟨fun ⟨_, has⟩ => ((table ..).mp has).imp fun _ h => ⟨h.1, h.2.1⟩,
      fun ⟨_, mem, holds⟩ => ⟨_, own mem holds⟩⟩
  have lower (y c) : (∀ d, G.Has ⟨y, gs, []⟩ d → c ≤ d) ↔
      ∀ cell ∈ cells y, cell.1.Holds env → c ≤ cell.2.eval env :=
    ⟨fun h _ mem holds => h _ (own mem holds), fun h _ has =>
      have ⟨cell, mem, holds, le⟩ := (table ..).mp has; Rat.le_trans (h cell mem holds) le⟩
  simp only [goals, Gadget.Obeys, List.forall_mem_append, List.forall_mem_flatMap,
    List.forall_mem_map,
    List.forall_mem_cons, Option.mem_toList, Expr.holds_imp, Expr.holds_iff, Expr.holds_and,
    Expr.holds_any_map, Expr.holds_all, Expr.holds_le, computes.holds, computes.eval,
      Condition.agrees,
    cost, possible, and_assoc]
  refine and_congr ?_ (and_congr ?_ ?_) <;> refine forall_congr' fun said => imp_congr Iff.rfl ?_
  · exact ⟨fun h => ⟨fun ⟨cell, mem, holds⟩ => h.2 cell mem holds, h.1⟩,
      fun h => ⟨h.2, fun cell mem holds => h.1 ⟨cell, mem, holds⟩⟩⟩
  · refine Iff.comm.trans
      (iff_congr ⟨fun ⟨cell, mem, holds, h⟩ => ?_, fun ⟨c, has, h⟩ => ?_⟩ Iff.rfl)
    · exact ⟨_, own mem holds, fun rival d has =>
        (lower ..).mpr (h rival (mem_tuples (has.fits.1.trans ports))) d has⟩
    · have ⟨cell, mem, holds, le⟩ := (table ..).mp has
      exact ⟨cell, mem, holds,
        fun rival _ => (lower ..).mp fun d has => Rat.le_trans le (h rival d has)⟩
  · rw [lower, table]
    exact ⟨fun h ⟨cell, mem, holds⟩ =>
      ⟨(h cell mem holds).2, fun cell mem holds => (h cell mem holds).1⟩,
      fun h cell mem holds => have h := h ⟨cell, mem, holds⟩; ⟨h.2 cell mem holds, h.1⟩⟩

end Certify.Families
