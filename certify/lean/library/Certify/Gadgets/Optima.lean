import Certify.Gadgets.Counting
import Certify.Gadgets.Least

/-!
# The best value of each state

`Model.optimaAt` finds the best values at one point, and `Model.bestCounts` how many solutions have
them. `Model.optimaIn` finds them throughout a box, by keeping each cost that no other is below
everywhere.
-/

namespace Certify.Gadgets

variable {V D S X : Type} [DecidableEq S]

/-- Whether a problem minimises or maximises. -/
inductive Sense
  | min
  | max

/-- The first value is no worse than the second. -/
def Sense.AsGood : Sense → Rat → Rat → Prop
  | .min, a, b => a ≤ b
  | .max, a, b => b ≤ a

/-- A value as a cost, of which less is better; and the other way round. -/
def Sense.cost : Sense → Rat → Rat
  | .min, a => a
  | .max, a => -a

/-- `IsMinimum` or `IsMaximum`. -/
def Sense.IsBest (sense : Sense) (P : X → Prop) (f : X → Rat) (v : Rat) : Prop :=
  (∃ x, P x ∧ f x = v) ∧ ∀ x, P x → sense.AsGood v (f x)

/-- The best value, or `none` if there is no solution. -/
def Sense.Finds (sense : Sense) (P : X → Prop) (f : X → Rat) : Option Rat → Prop
  | none => ∀ x, ¬ P x
  | some v => sense.IsBest P f v

theorem Sense.Finds.isBest_iff {sense : Sense} {P : X → Prop} {f : X → Rat} {best : Option Rat}
    (h : sense.Finds P f best) (v : Rat) : sense.IsBest P f v ↔ best = some v := by
  cases best <;> cases sense <;> simp only [Finds, IsBest, AsGood] at * <;> grind

/-- The best value among the solutions of any set of states, at each point of the region. -/
structure Optima (sense : Sense) (region : Point → Prop) (IsSolution : X → Prop) (stateOf : X → S)
    (value : Point → X → Rat) where
  table : Table S Expr
  sound : ∀ p, region p → ∀ q : S → Bool,
    sense.Finds (fun x => IsSolution x ∧ q (stateOf x)) (value p) ((table.among q).map (·.eval p))

/-- The value that has this cost. -/
def Least.value {C : Type} (sense : Sense) : Least C → Option Rat
  | .infinite => none
  | .cost v _ => sense.cost v

theorem product_cost {C : Type} [Semiring C] (sense : Sense) (l : List Rat) :
    product l (fun w => Least.cost (sense.cost w) (1 : C)) = .cost (sense.cost l.sum) 1 := by
  induction l with
  | nil => cases sense <;> rfl
  | cons w rest ih =>
    rw [product, ih, Least.cost_mul]
    cases sense <;> simp [Sense.cost, Rat.neg_add]

theorem finds_total {C : Type} [Semiring C] (sense : Sense) {P : X → Prop} {all : List X}
    (mem : ∀ x, x ∈ all ↔ P x) (f : X → Rat) :
    sense.Finds P f ((total all fun x => Least.cost (sense.cost (f x)) (1 : C)).value sense) := by
  have := Least.total_least (C := C) all fun x => sense.cost (f x)
  revert this
  cases total all fun x => Least.cost (sense.cost (f x)) (1 : C) <;>
    simp only [Least.value, Sense.Finds, Sense.IsBest, ← mem]
  · simp +contextual
  · cases sense <;> simp only [Sense.cost, Sense.AsGood] <;> grind

/-- A least cost, with the number of ways to reach it. -/
def counted : Arithmetic (Rat × Nat) where
  one := (0, 1)
  add a b := if a.1 = b.1 then (a.1, a.2 + b.2) else if a.1 < b.1 then a else b
  mul a b := (if b.1.num = 0 then a.1 else a.1 + b.1, a.2 * b.2)

theorem counted_computes : counted.Computes fun a => Least.cost a.1 (a.2 : Rat) where
  one := rfl
  add a b := by simp only [counted, Least.cost_add]; split <;> (try split) <;> simp
  mul a b := by simp only [counted, Least.cost_mul, Rat.num_eq_zero]; split <;> simp [*]

instance : Semiring Unit where
  add _ _ := ()
  mul _ _ := ()
  zero := ()
  one := ()
  add_comm _ _ := rfl
  add_assoc _ _ _ := rfl
  zero_add _ := rfl
  mul_comm _ _ := rfl
  mul_assoc _ _ _ := rfl
  one_mul _ := rfl
  zero_mul _ := rfl
  add_mul _ _ _ := rfl

/-- The least value in the box of a polynomial of degree 1, if it has one. -/
def Box.least (box : Box) : Poly → Option Rat
  | [] => some 0
  | ([], c) :: rest => (box.least rest).map (c + ·)
  | ([i], c) :: rest => box[i]?.bind fun (low, high) =>
    (if 0 ≤ c then some low else high).bind fun a : Int => (box.least rest).map (c * a + ·)
  | _ => none

theorem Box.least_le {box : Box} {p : Point} (h : box.Has p) {a : Poly} {v : Rat}
    (found : box.least a = some v) : v ≤ a.eval p := by
  fun_induction Box.least generalizing v with
  | case3 i c rest ih =>
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
    obtain ⟨⟨low, high⟩, range, a, ha, w, hw, rfl⟩ := found
    have bounds := h.bounds range
    simp only [← Rat.intCast_le_intCast] at bounds
    have := ih hw
    have := @Rat.mul_nonneg c ((p.getD i 0 : Int) - a)
    have := @Rat.mul_nonneg (-c) (a - (p.getD i 0 : Int))
    simp only [Poly.eval, Monomial.eval, Int.mul_one]
    split at ha <;> grind
  | _ => simp [Poly.eval, Monomial.eval] at * <;> grind

/-- Whether the first cost is at most the second throughout the box. -/
def Box.below (box : Box) (a b : Poly) : Bool := (box.least (b.sub a)).any (0 ≤ ·)

/-- Costs of which, at each point of the box, one is the least. -/
def options (box : Box) : Arithmetic (List Poly) where
  one := [[]]
  add costs kept := costs.foldr (init := kept) fun a kept =>
    if kept.any (box.below · a) then kept else a :: kept.filter (!box.below a ·)
  mul costs others := others.flatMap fun b => costs.map b.add

/-- The least of the costs at a point. -/
def leastAt (p : Point) (costs : List Poly) : Least Unit := total costs fun a => .cost (a.eval p) ()

theorem options_computes {box : Box} {p : Point} (h : box.Has p) :
    (options box).Computes (leastAt p) where
  one := rfl
  mul costs others := by
    simp only [options, leastAt, total_flatMap, total_map]
    rw [Semiring.mul_comm, total_mul]
    refine total_congr fun b _ => ?_
    rw [Semiring.mul_comm, total_mul]
    exact total_congr fun a _ => by rw [Least.cost_mul, Poly.eval_add, Rat.add_comm]
  add costs kept := by
    have absorbs {a b : Poly} (below : box.below a b) :
        Least.cost (a.eval p) () + .cost (b.eval p) () = .cost (a.eval p) () := by
      obtain ⟨v, found, nonneg⟩ := (Option.any_eq_true ..).1 below
      have := Poly.eval_sub .. ▸ Box.least_le h found
      rw [Least.cost_add]; grind
    have step (a : Poly) (l : List Poly) :
        leastAt p (if l.any (box.below · a) then l else a :: l.filter (!box.below a ·)) =
        .cost (a.eval p) () + leastAt p l := by
      unfold leastAt
      split
      next found =>
        obtain ⟨b, hb, below⟩ := List.any_eq_true.1 found
        obtain ⟨front, back, rfl⟩ := List.append_of_mem hb
        simp only [total_append, total]
        conv => lhs; rw [← absorbs below]
        ac_rfl
      next none =>
        clear none
        rw [total]
        induction l with
        | nil => rfl
        | cons b rest ih =>
          by_cases below : box.below a b
          · rw [List.filter_cons_of_neg (by simp [below]), ih, total, ← Semiring.add_assoc,
              absorbs below]
          · have swap (u v w : Least Unit) : u + (v + w) = v + (u + w) := by ac_rfl
            rw [List.filter_cons_of_pos (by simp [below]), total, swap, ih, swap, total]
    induction costs with
    | nil => exact (Semiring.zero_add _).symm
    | cons a rest ih => exact (step a _).trans ((congrArg _ ih).trans (Semiring.add_assoc ..).symm)

/-- The best value, where these are the costs to choose from. -/
def Sense.bestOf (sense : Sense) : List Poly → Option Expr
  | [] => none
  | a :: rest =>
    let own := (a.scale (sense.cost 1)).toExpr
    some ((sense.bestOf rest).elim own (match sense with | .min => own.min | .max => own.max))

theorem Sense.eval_bestOf (sense : Sense) (p : Point) (costs : List Poly) :
    (sense.bestOf costs).map (·.eval p) = (leastAt p costs).value sense := by
  induction costs with
  | nil => rfl
  | cons a rest ih =>
    show _ = (Least.add _ (leastAt p rest)).value sense
    simp only [bestOf]
    revert ih
    cases sense.bestOf rest <;> cases leastAt p rest <;> cases sense <;>
      simp [Least.add, Least.value, Sense.cost] <;> grind

variable [DecidableEq V] [Inhabited D] {domain : V → List D} {IsSolution : (V → D) → Prop}
  {stateOf : (V → D) → S} {f : Point → (V → D) → List Rat}
  (m : Model domain IsSolution stateOf) (weights : Weights domain f) (sense : Sense)

/-- The least costs at one point, with the numbers of solutions that have them. -/
def Model.costs (p : Point) : Table S (Rat × Nat) :=
  m.table weights counted fun w => (sense.cost (w.value p), 1)

theorem Model.costs_sums (p : Point) (q : S → Bool) :
    ∃ all : List (V → D), all.Nodup ∧ (∀ x, x ∈ all ↔ IsSolution x ∧ q (stateOf x)) ∧
      ((m.costs weights sense p).among q).elim 0 (fun a => Least.cost a.1 (a.2 : Rat)) =
        total all fun x => Least.cost (sense.cost (f p x).sum) 1 := by
  simp only [← product_cost]
  exact m.table_sums weights counted_computes p (fun w => .cost (sense.cost w) 1) (fun _ => rfl) q

/-- The best values at one point. -/
def Model.optimaAt (point : Point) :
    Optima sense (· = point) IsSolution stateOf fun p x => (f p x).sum :=
  ⟨(m.costs weights sense point).bind fun a => some (.const (sense.cost a.1)), by
    rintro p rfl q
    obtain ⟨all, _, mem, sum⟩ := m.costs_sums weights sense p q
    have := finds_total (C := Rat) sense mem fun x => (f p x).sum
    rw [← sum] at this
    revert this
    simp only [Table.bind]
    cases (m.costs weights sense p).among q <;> exact id⟩

/-- The number of best solutions of each state, at one point. -/
def Model.bestCounts (p : Point) : Counts fun s x => (IsSolution x ∧ stateOf x = s) ∧
    sense.IsBest (fun y => IsSolution y ∧ stateOf y = s) (fun y => (f p y).sum) (f p x).sum :=
  ⟨(m.costs weights sense p).bind (some ·.2), fun s => by
    obtain ⟨all, nodup, mem, sum⟩ := m.costs_sums weights sense p (· = s)
    simp only [decide_eq_true_eq] at mem
    have best := (finds_total (C := Rat) sense mem fun x => (f p x).sum).isBest_iff
    have least := Least.total_least (C := Rat) all fun x => sense.cost (f p x).sum
    simp only [best, Table.bind, Table.lookup_eq]
    rw [← sum] at least ⊢
    revert least
    cases (m.costs weights sense p).among (· = s) with
    | none => exact fun _ => ⟨[], by simp, fun x => ⟨nofun, nofun⟩, rfl⟩
    | some a =>
      refine fun least => ⟨_, nodup.filter _, fun x => ?_,
        Rat.natCast_inj.1 (least.2.2.trans (total_one _)).symm⟩
      cases sense <;> simp [mem, Least.value, Sense.cost] <;> grind⟩

/-- The best values throughout a box. -/
def Model.optimaIn (box : Box) : Optima sense box.Has IsSolution stateOf fun p x => (f p x).sum :=
  ⟨(m.table weights (options box) fun w => [w.poly.scale (sense.cost 1)]).bind sense.bestOf,
    fun p h q => by
    obtain ⟨all, _, mem, sum⟩ := m.table_sums weights (options_computes h)
      (embed := fun w => [w.poly.scale (sense.cost 1)]) p (fun w => .cost (sense.cost w) 1)
      (fun w => by cases sense <;> simp [leastAt, w.sound, Sense.cost, Rat.neg_mul]) q
    have := finds_total (C := Unit) sense mem fun x => (f p x).sum
    simp only [← product_cost, ← sum] at this
    revert this
    simp only [Table.bind]
    cases (m.table weights (options box) fun w => [w.poly.scale (sense.cost 1)]).among q with
    | none => exact id
    | some costs => exact fun h => (sense.eval_bestOf p costs ▸ h :)⟩

end Certify.Gadgets
