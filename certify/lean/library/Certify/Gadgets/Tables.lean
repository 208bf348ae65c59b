import Certify.Gadgets.Elimination
import Certify.Gadgets.Readings

/-!
# The table of a gadget

`Model.table_sums`: for any set of states, the table has the sum over all solutions with such a
state.
-/

namespace Certify.Gadgets

variable {V D S W R : Type} [Semiring R]

/-- A list, split by the bits of a hash. -/
inductive Index (A : Type)
  | leaf (items : List A)
  | node (even odd : Index A)

/-- Splits items that come with their hashes, up to `depth` times. -/
def Index.of {A : Type} : (depth : Nat) → List (Nat × A) → Index A
  | depth + 1, items@(_ :: _ :: _) =>
    let half (bit : Nat) := (items.filter (·.1 % 2 == bit)).map fun e => (e.1 / 2, e.2)
    .node (of depth (half 0)) (of depth (half 1))
  | _, items => .leaf (items.map (·.2))

/-- Some items, among which are all with this hash. -/
def Index.find {A : Type} : Index A → Nat → List A
  | .leaf items, _ => items
  | .node even odd, hash => if hash % 2 = 0 then even.find (hash / 2) else odd.find (hash / 2)

theorem Index.filter_find {A : Type} (depth : Nat) (items : List (Nat × A)) (q : A → Bool)
    (hash : Nat) (h : ∀ e ∈ items, q e.2 → e.1 = hash) :
    ((of depth items).find hash).filter q = (items.map (·.2)).filter q := by
  fun_induction of depth items generalizing hash with
  | case1 depth a b rest half even odd =>
    have same (bit : Nat) (hbit : hash % 2 = bit) :
        ((half bit).map (·.2)).filter q = ((a :: b :: rest).map (·.2)).filter q := by
      simp only [half, List.map_map, List.filter_map, List.filter_filter, Function.comp_def]
      exact congrArg _ (List.filter_congr fun e he => by cases hq : q e.2 <;> simp [*])
    have halved (bit : Nat) : ∀ e ∈ half bit, q e.2 → e.1 = hash / 2 := by
      simp only [half, List.forall_mem_map, List.mem_filter]
      exact fun e he hq => by rw [h e he.1 hq]
    rw [find]
    split
    · rw [even _ (halved 0), same 0 ‹_›]
    · rw [odd _ (halved 1), same 1 (by omega)]
  | case2 => rfl

/-- The sum of the second entries, if there are any. -/
def sumOf (ops : Arithmetic W) : List (S × W) → Option W
  | [] => none
  | row :: rest => some (rest.foldl (fun w other => ops.add w other.2) row.2)

theorem sumOf_sums {ops : Arithmetic W} {meaning : W → R} (h : ops.Computes meaning)
    (rows : List (S × W)) : (sumOf ops rows).elim 0 meaning = total rows (meaning ·.2) := by
  obtain _ | ⟨⟨s, w⟩, rest⟩ := rows
  · rfl
  · simp only [sumOf, Option.elim_some, total]
    induction rest generalizing w <;> simp [*, h.add, Semiring.add_assoc]

/-- Something for each set of states that holds a possible one. `lookup` is quick. -/
structure Table (S W : Type) [DecidableEq S] where
  states : List S
  among : (S → Bool) → Option W
  lookup : S → Option W
  lookup_eq (s : S) : lookup s = among (· = s)
  lookup_none (s : S) : s ∉ states → lookup s = none

variable [DecidableEq S]

/-- The table that adds up these rows. -/
def Table.of (ops : Arithmetic W) (hash : S → Nat) (rows : List (S × W)) : Table S W :=
  let index := Index.of 24 (rows.map fun row => (hash row.1, row))
  have same (s : S) : (index.find (hash s)).filter (·.1 = s) = rows.filter (·.1 = s) := by
    rw [Index.filter_find _ _ _ _ (by grind)]
    simp [Function.comp_def]
  { states := rows.map (·.1)
    among q := sumOf ops (rows.filter (q ·.1))
    lookup s := sumOf ops ((index.find (hash s)).filter (·.1 = s))
    lookup_eq s := by rw [same]
    lookup_none s h := by rw [same, List.filter_eq_nil_iff.2 (by grind), sumOf] }

/-- The table with a function applied to its entries. -/
def Table.bind {U : Type} (t : Table S W) (f : W → Option U) : Table S U where
  states := t.states
  among q := (t.among q).bind f
  lookup s := (t.lookup s).bind f
  lookup_eq s := by rw [t.lookup_eq]
  lookup_none s h := by rw [t.lookup_none s h]; rfl

/-- A hash for states whose ports have these values. -/
def stateHash {L : Type} [DecidableEq L] (values : List L) (state : List L) : Nat :=
  state.foldl (fun hash a => hash * (2 * values.length + 1) + values.idxOf a) 0

/-- What the search needs to know of a gadget. Only its speed depends on `order` and `hash`. -/
structure Model (domain : V → List D) (IsSolution : (V → D) → Prop) (stateOf : (V → D) → S) where
  conditions : Conditions domain IsSolution
  state : Reading domain stateOf
  order : List V
  hash : S → Nat
  within : ∀ x, IsSolution x → Within domain x
  complete : ∀ v, v ∈ order
  distinct : order.Nodup ∧ ∀ v ∈ order, (domain v).Nodup

variable [DecidableEq V] {domain : V → List D} {IsSolution : (V → D) → Prop} {stateOf : (V → D) → S}
  {f : Point → (V → D) → List Rat}

/-- The table, where a weight is represented by `embed`. -/
def Model.table (m : Model domain IsSolution stateOf) (weights : Weights domain f)
    (ops : Arithmetic W) (embed : Weight → W) : Table S W :=
  let factors :=
    (m.conditions.tests.map fun t => ⟨t.1, fun n => if t.2 n then some ops.one else none⟩)
    ++ weights.terms.map fun t => ⟨t.1, fun n => some (embed (t.2 n))⟩
  .of ops m.hash ((run ops domain m.order factors m.state.counter.share).map fun (key, w) =>
    (m.state.read key, w))

theorem Model.table_sums [Inhabited D] (m : Model domain IsSolution stateOf)
    (weights : Weights domain f) {ops : Arithmetic W} {meaning : W → R} (h : ops.Computes meaning)
    {embed : Weight → W} (p : Point) (factor : Rat → R)
    (embeds : ∀ w, meaning (embed w) = factor (w.value p)) (q : S → Bool) :
    ∃ all : List (V → D), all.Nodup ∧ (∀ x, x ∈ all ↔ IsSolution x ∧ q (stateOf x)) ∧
      ((m.table weights ops embed).among q).elim 0 meaning =
        total all fun x => product (f p x) factor := by
  classical
  have mem (x : V → D) : x ∈ assignments domain m.order ↔ Within domain x := by
    simp [mem_assignments, m.complete, Within]
  refine ⟨(assignments domain m.order).filter fun x => IsSolution x ∧ q (stateOf x),
    (nodup_assignments m.distinct.1 m.distinct.2).filter _, by grind [m.within], ?_⟩
  simp only [table, Table.of, sumOf_sums h, total_filter, total_map]
  refine (run_sums h domain m.distinct.1 _ (fun _ _ _ _ => m.complete _) _
    fun key => if q (m.state.read key) then 1 else 0).trans (total_congr fun x hx => ?_)
  have within := (mem x).1 hx
  have tested (tests : List (Counter V D × (Nat → Bool))) : product tests
      (fun t => (if t.2 (t.1.count x) then some ops.one else none).elim 0 meaning) =
      if ∀ t ∈ tests, t.2 (t.1.count x) then 1 else 0 := by
    induction tests with
    | nil => simp
    | cons t rest ih =>
      simp only [product, ih, List.forall_mem_cons]
      cases t.2 (t.1.count x) <;> simp [h.one]
  simp only [product_append, product_map, Factor.at, tested, m.conditions.sound x within,
    tally_share m.distinct.1 _ fun _ _ => m.complete _, m.state.sound x within,
    ← weights.sound p x within, Option.elim_some, embeds]
  by_cases solves : IsSolution x <;> simp [solves]

end Certify.Gadgets
