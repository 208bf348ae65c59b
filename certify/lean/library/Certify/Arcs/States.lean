import Certify.Arcs.Parameters
import Certify.Definitions.ArcGadgets

/-! The least cost of each state of a gadget whose solutions are the integer points of a linear
system, for all values of the parameters, or for one at which a claim fails. -/

namespace Certify.ArcGadgets
open Sums

/-- The solutions of a gadget, the forms whose values are its state, and the variables' prices. -/
structure System where
  rows : List (Form Int)
  state : List (Form Int)
  prices : List (Price × Nat)

noncomputable section
namespace System

variable (S : System)

/-- The cost of a point. -/
def costOf (p : List Int) (x : Nat → Int) : Int := total S.prices fun t => t.1.eval p * x t.2

/-- Some solution has this state and this cost. -/
def Attains (p : List Int) (state : List Int) (cost : Int) : Prop :=
  ∃ x, Satisfies S.rows x ∧ S.state.map (·.eval x) = state ∧ S.costOf p x = cost

/-- The cost, less what is claimed. -/
def margin (claimed : Price) : Form Price := ⟨claimed.neg, S.prices⟩

/-- The rows, after those that fix the state. -/
def rowsAt (state : List Int) : List (Form Int) :=
  (S.state.zip state).flatMap (fun (F, value) => F.equals value) ++ S.rows

/-- The point is a solution with this state. -/
def solves (state : List Int) (point : Digits) : Bool :=
  Satisfies S.rows point.get && S.state.map (·.eval point.get) == state

/-- Where the rows hold, the state is listed or the cost is at least `claimed`. There is a tree for
each direction of the box. -/
def bounds (box : Box) (rows : List (Form Int)) (listed : List (List Int)) (claimed : Price)
    (trees : List Tree) : Bool :=
  (directions (S.margin claimed) [] box).zipIdx.all fun (d, i) =>
    (trees.getD i .listed).confines (d.affine (-1) (-1) :: rows) S.state listed

/-- The least cost of the state is `claimed` all over the box. -/
def hasLeast (box : Box) (state : List Int) (claimed : Price) (points : List Digits)
    (trees : List Tree) : Bool :=
  S.bounds box (S.rowsAt state) [] claimed trees &&
  (pieces box).all fun piece => points.any fun point =>
    (directions (S.margin claimed) [] piece).all (·.eval point.get ≤ 0) &&
    S.solves state point

variable {S} {box : Box} {p state : List Int} {point : Digits} {claimed : Price} {x : Nat → Int}
  {cost : Int}

private theorem eval_margin :
    ((S.margin claimed).map (·.eval p)).eval x = S.costOf p x - claimed.eval p := by
  simp [margin, Form.map, Form.eval, costOf, Price.eval]; omega

private theorem satisfies_rowsAt (h : Satisfies S.rows x) :
    Satisfies (S.rowsAt (S.state.map (·.eval x))) x := by
  simp only [rowsAt, satisfies_append, satisfies_flatMap, satisfies_equals, h, and_true]
  induction S.state with
  | nil => nofun
  | cons F rest ih => exact List.forall_mem_cons.2 ⟨rfl, ih⟩

theorem attains_of_solves (h : S.solves state point) (p : List Int) :
    S.Attains p state (S.costOf p point.get) := by
  simp only [solves, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at h
  exact ⟨_, h.1, h.2, rfl⟩

private theorem le_costOf {rows listed trees} (h : S.bounds box rows listed claimed trees)
    (hp : Within box p) (hx : Satisfies rows x) (hstate : S.state.map (·.eval x) ∉ listed) :
    claimed.eval p ≤ S.costOf p x := by
  have := nonneg_of_directions (F := S.margin claimed) (x := x) (sign := 1) (before := []) hp
    fun d hd => Decidable.byContradiction fun hnegative =>
      have ⟨i, hi⟩ := List.getElem?_of_mem hd
      hstate <| Tree.mem_of_confines
        (List.all_eq_true.1 h (d, i) (List.mem_zipIdx_iff_getElem?.2 hi)) (by simp [hx]; omega)
  rw [List.nil_append, eval_margin] at this
  omega

/-- Every state that is not listed costs at least what is claimed. -/
theorem le_of_unlisted {listed trees} (h : S.bounds box S.rows listed claimed trees)
    (hp : Within box p) (state cost) (hattains : S.Attains p state cost) (hstate : state ∉ listed) :
    claimed.eval p ≤ cost := by
  obtain ⟨x, hx, rfl, rfl⟩ := hattains
  exact le_costOf h hp hx hstate

theorem isLeast {points trees} (h : S.hasLeast box state claimed points trees) (hp : Within box p) :
    IsLeast (S.Attains p state) (claimed.eval p) := by
  simp only [hasLeast, Bool.and_eq_true, List.all_eq_true, List.any_eq_true, decide_eq_true_eq] at h
  have hlower (cost) : S.Attains p state cost → claimed.eval p ≤ cost := by
    rintro ⟨x, hx, rfl, rfl⟩
    exact le_costOf h.1 hp (satisfies_rowsAt hx) List.not_mem_nil
  have ⟨piece, hpiece, hp⟩ := hp.exists_piece
  have ⟨point, _, hle, hsolves⟩ := h.2 piece hpiece
  have hattains := attains_of_solves hsolves p
  have := nonneg_of_directions (F := S.margin claimed) (x := point.get) (sign := -1)
    (before := []) hp fun d hd => by have := hle d hd; omega
  rw [List.nil_append, eval_margin] at this
  exact ⟨(Int.le_antisymm (by omega) (hlower _ hattains) : S.costOf p _ = _) ▸ hattains, hlower⟩

/-- A solution that is cheaper than claimed. -/
theorem not_le_of_cheaper (h : S.solves state point && S.costOf p point.get < cost) :
    ¬ ∀ other, S.Attains p state other → cost ≤ other := by
  simp only [Bool.and_eq_true, decide_eq_true_eq] at h
  exact fun hle => Int.not_le.2 h.2 (hle _ (attains_of_solves h.1 p))

/-- No solution with this state is as cheap as claimed. -/
theorem not_attains_of_dearer {tree : Tree} (h : tree.confines
    (((S.margin (.number cost)).map (·.eval p)).affine (-1) 0 :: S.rowsAt state) [] []) :
    ¬ S.Attains p state cost := by
  rintro ⟨x, hx, rfl, rfl⟩
  exact List.not_mem_nil (Tree.mem_of_confines (x := x) h
    (by simp [satisfies_rowsAt hx, eval_margin, Price.eval]))

/-- No solution has this state. -/
theorem not_attains {tree : Tree} (h : tree.confines (S.rowsAt state) [] []) :
    ¬ ∃ cost, S.Attains p state cost := by
  rintro ⟨_, x, hx, rfl, _⟩
  exact List.not_mem_nil (Tree.mem_of_confines h (satisfies_rowsAt hx))

end System
end

end Certify.ArcGadgets
