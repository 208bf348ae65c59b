import Certify.Gadgets.Counters

/-!
# Summing over all assignments, by dynamic programming

`run_sums` shows that `run` finds the sum, over all assignments, of a product of factors.

The variables get their values one by one. A *layer* has one entry for all partial assignments that
agree in the counters of the factors that are still open. These counters are the digits of its
*key*, and the factor that closes next has the lowest digit. So a layer stays sorted and equal keys
meet, which is what makes this fast; the theorem does not depend on it.
-/

namespace Certify.Gadgets

variable {V D W R : Type} [Semiring R] {ops : Arithmetic W} {meaning : W → R}

/-- A function of a counter. Where it has no value, the assignment is no solution. -/
structure Factor (V D W : Type) where
  counter : Counter V D
  value : Nat → Option W

/-- What the factor contributes to the product of an assignment. -/
def Factor.at (meaning : W → R) (x : V → D) (f : Factor V D W) : R :=
  (f.value (f.counter.count x)).elim 0 meaning

/-- `k n`. The kernel works `n` out first, and so can remember the result. -/
@[inline] def forced {A : Type} (n : Nat) (k : Nat → A) : A :=
  match n with
  | 0 => k 0
  | m + 1 => k (Nat.succ m)

@[simp] theorem forced_eq {A : Type} (n : Nat) (k : Nat → A) : forced n k = k n := by
  cases n <;> rfl

/-- The sum that a layer stands for, if `g` is what becomes of each key. -/
def weigh (meaning : W → R) (layer : List (Nat × W)) (g : Nat → R) : R :=
  total layer fun e => meaning e.2 * g e.1

/-- Merges two sorted layers. Unlike `List.merge`, the kernel can evaluate it. -/
def merge : (fuel : Nat) → (l m done : List (Nat × W)) → List (Nat × W)
  | fuel + 1, e :: l, f :: m, done =>
    bif e.1.ble f.1 then merge fuel l (f :: m) (e :: done) else merge fuel (e :: l) m (f :: done)
  | _, l, m, done => done.reverseAux (l ++ m)

theorem total_merge (fuel : Nat) (l m done : List (Nat × W)) (g : Nat × W → R) :
    total (merge fuel l m done) g = total l g + total m g + total done g := by
  fun_induction merge with
  | case3 => simp only [List.reverseAux_eq, total_append, total_perm (List.reverse_perm _)]; ac_rfl
  | _ => simp only [*, total]; ac_rfl

/-- Adds up neighbours with the same key. -/
def squash (ops : Arithmetic W) : List (Nat × W) → List (Nat × W) → List (Nat × W)
  | [], done => done.reverse
  | e :: rest, [] => squash ops rest [e]
  | (k, w) :: rest, (l, u) :: done =>
    bif k.beq l then squash ops rest ((l, ops.add u w) :: done)
    else squash ops rest ((k, w) :: (l, u) :: done)

theorem weigh_squash (h : ops.Computes meaning) (layer done : List (Nat × W)) (g : Nat → R) :
    weigh meaning (squash ops layer done) g = weigh meaning layer g + weigh meaning done g := by
  induction layer generalizing done with
  | nil => simp [squash, weigh, total_perm done.reverse_perm]
  | cons e rest ih =>
    obtain _ | ⟨f, done⟩ := done
    · rw [squash, ih]; simp [weigh, Semiring.add_comm]
    · simp only [squash, cond_eq_ite, Nat.beq_eq]
      split <;> rw [ih] <;> simp only [weigh, total, h.add, Semiring.add_mul, *] <;> ac_rfl

/-- Takes the lowest digits off a key, and multiplies by the factors that they belong to. -/
def close (ops : Arithmetic W) : List (Nat × Factor V D W) → Nat → W → Option (Nat × W)
  | [], key, w => forced key fun key => some (key, w)
  | (radix, f) :: rest, key, w =>
    match forced (key.mod radix) f.value with
    | none => none
    | some u => close ops rest (key.div radix) (ops.mul w u)

variable [DecidableEq V]

/-- What each variable adds to a key that has the counters of these factors below `top`. -/
def encode (top : V → D → Nat) : List (Nat × Factor V D W) → V → D → Nat
  | [], v, a => top v a
  | (radix, f) :: rest, v, a => f.counter.share v a + radix * encode top rest v a

/-- Each factor with the radix of its digit. -/
def digits (domain : V → List D) (fs : List (Factor V D W)) : List (Nat × Factor V D W) :=
  fs.map fun f => (f.counter.radix domain, f)

theorem close_encode (h : ops.Computes meaning) {domain : V → List D} {vs : List V} {x : V → D}
    (nodup : vs.Nodup) (within : ∀ v ∈ vs, x v ∈ domain v) (top : V → D → Nat) (g : Nat → R)
    (fs : List (Factor V D W)) (known : ∀ f ∈ fs, ∀ t ∈ f.counter, t.1 ∈ vs) (w : W) :
    (close ops (digits domain fs) (tally vs (encode top (digits domain fs)) x) w).elim 0
      (fun e => meaning e.2 * g e.1) =
    meaning w * (product fs (Factor.at meaning x) * g (tally vs top x)) := by
  induction fs generalizing w with
  | nil => simp [digits, close, encode]
  | cons f rest ih =>
    have small := f.counter.count_lt_radix fun t ht => within _ (known f (by simp) t ht)
    have key : tally vs (encode top (digits domain (f :: rest))) x = f.counter.count x +
        f.counter.radix domain * tally vs (encode top (digits domain rest)) x := by
      rw [← tally_share nodup _ (known f (by simp)), ← tally_add_mul]; rfl
    rw [key]
    show Option.elim (match forced (_ % _) f.value with
      | none => none
      | some u => close ops (digits domain rest) (_ / _) (ops.mul w u)) _ _ = _
    rw [forced_eq, Nat.add_mul_mod_self_left, Nat.mod_eq_of_lt small,
      Nat.add_mul_div_left _ _ (by omega), Nat.div_eq_of_lt small, Nat.zero_add, product, Factor.at]
    cases f.value (f.counter.count x) with
    | none => simp
    | some u => simp only [ih (by grind), h.mul, Option.elim_some]; ac_rfl

/-- A factor without `v` that rejects what no value of `v` could save, if that is cheap to tell. -/
def lookahead (ops : Arithmetic W) (domain : V → List D) (v : V) (f : Factor V D W) :
    Option (Factor V D W) :=
  let rest : Counter V D := f.counter.filter (·.1 ≠ v)
  let tried := if rest.isEmpty || 512 < rest.radix domain then 0 else rest.radix domain
  let lost := (List.range tried).filter fun n =>
    (domain v).all fun a => (forced (n + f.counter.share v a) f.value).isNone
  if lost.isEmpty then none else some ⟨rest, fun n => if n ∈ lost then none else some ops.one⟩

theorem lookahead_counter {domain : V → List D} {v : V} {f e : Factor V D W}
    (h : lookahead ops domain v f = some e) : e.counter = f.counter.filter (·.1 ≠ v) := by
  simp only [lookahead, Option.ite_none_left_eq_some, Option.some.injEq] at h
  rw [← h.2]

theorem lookahead_redundant (h : ops.Computes meaning) {domain : V → List D} {v : V} {x : V → D}
    (within : x v ∈ domain v) (fs : List (Factor V D W)) :
    product (fs.filterMap (lookahead ops domain v)) (Factor.at meaning x) *
      product fs (Factor.at meaning x) = product fs (Factor.at meaning x) := by
  induction fs with
  | nil => simp
  | cons f rest ih =>
    cases found : lookahead ops domain v f with
    | none => rw [List.filterMap_cons_none found, product]; conv => rhs; rw [← ih]
              ac_rfl
    | some e =>
      have : e.at meaning x * f.at meaning x = f.at meaning x := by
        simp only [lookahead, Option.ite_none_left_eq_some, Option.some.injEq] at found
        simp only [← found.2, Factor.at, List.mem_filter, List.all_eq_true, forced_eq,
          Option.isNone_iff_eq_none]
        generalize List.range _ = tried
        split
        next lost => rw [f.counter.count_eq_add_share v, lost.2 _ within]; simp
        next => simp [h.one]
      rw [List.filterMap_cons_some found, product, product]
      conv => rhs; rw [← ih, ← this]
      ac_rfl

/-- The next layer, in which a variable with these values adds `step` to the key. -/
def branch (ops : Arithmetic W) (closing : List (Nat × Factor V D W)) (step : D → Nat)
    (layer : List (Nat × W)) : List D → List (Nat × W)
  | [] => []
  | a :: values => forced (step a) fun step' =>
    let own := layer.filterMap fun (key, w) => close ops closing (key.add step') w
    squash ops (merge 1000000000 own (branch ops closing step layer values) []) []

omit [DecidableEq V] in
theorem weigh_branch (h : ops.Computes meaning) (closing : List (Nat × Factor V D W))
    (step : D → Nat) (layer : List (Nat × W)) (values : List D) (g : Nat → R) :
    weigh meaning (branch ops closing step layer values) g = total values fun a =>
      weigh meaning layer fun key =>
        (close ops closing (key + step a) ops.one).elim 0 fun e => meaning e.2 * g e.1 := by
  have linear : ∀ key w, (close ops closing key w).elim 0 (fun e => meaning e.2 * g e.1) =
      meaning w * (close ops closing key ops.one).elim 0 fun e => meaning e.2 * g e.1 := by
    induction closing with
    | nil => simp [close, h.one]
    | cons d rest ih =>
      intro key w
      simp only [close]
      split
      · simp
      · rw [ih, ih _ (ops.mul _ _)]; simp [h.mul, h.one, Semiring.mul_assoc]
  induction values with
  | nil => rfl
  | cons a values ih =>
    rw [branch, forced_eq, weigh_squash h, total, ← ih]
    simp only [weigh, total_merge, total_filterMap, total, Semiring.add_zero, ← linear]
    rfl

/-- The last layer, whose keys are what `top` adds up to. The first variable listed is set last. -/
def run (ops : Arithmetic W) (domain : V → List D) :
    List V → List (Factor V D W) → (V → D → Nat) → List (Nat × W)
  | [], fs, _ => (close ops (digits domain fs) 0 ops.one).toList
  | v :: vs, fs, top =>
    let own := fs.filter fun f => f.counter.any (·.1 = v)
    let others := fs.filter fun f => !f.counter.any (·.1 = v)
    let closing := digits domain own
    let layer := run ops domain vs (own.filterMap (lookahead ops domain v) ++ others)
      (encode top closing)
    branch ops closing (encode top closing v) layer (domain v)

theorem run_sums [Inhabited D] (h : ops.Computes meaning) (domain : V → List D) {vs : List V}
    (nodup : vs.Nodup) (fs : List (Factor V D W)) (known : ∀ f ∈ fs, ∀ t ∈ f.counter, t.1 ∈ vs)
    (top : V → D → Nat) (g : Nat → R) :
    weigh meaning (run ops domain vs fs top) g = total (assignments domain vs) fun x =>
      product fs (Factor.at meaning x) * g (tally vs top x) := by
  induction vs generalizing fs top g with
  | nil =>
    have := close_encode h (domain := domain) (x := fun _ => default) nodup nofun top g fs known
      ops.one
    simp only [h.one, Semiring.one_mul] at this
    simp only [run, assignments, total, Semiring.add_zero, ← this]
    show _ = (close ops (digits domain fs) 0 ops.one).elim _ _
    cases close ops (digits domain fs) 0 ops.one <;> simp [weigh]
  | cons v vs ih =>
    obtain ⟨fresh, nodup'⟩ := List.nodup_cons.1 nodup
    rw [run, weigh_branch h, assignments, total_flatMap]
    generalize hown : (fs.filter fun f => f.counter.any (·.1 = v)) = own
    generalize hothers : (fs.filter fun f => !f.counter.any (·.1 = v)) = others
    have earlier : ∀ f ∈ own.filterMap (lookahead ops domain v) ++ others,
        ∀ t ∈ f.counter, t.1 ∈ vs := by
      intro f hf t ht
      obtain hf | hf := List.mem_append.1 hf
      · obtain ⟨e, he, found⟩ := List.mem_filterMap.1 hf
        rw [lookahead_counter found] at ht
        grind
      · grind
    refine total_congr fun a ha => ?_
    rw [ih nodup' _ earlier, total_map]
    refine total_congr fun x hx => ?_
    have same : ∀ u ∈ vs, x u = update x v a u := by grind [update]
    have within : ∀ u ∈ v :: vs, update x v a u ∈ domain u := fun u hu => by
      have := mem_assignments.1 hx u
      grind [update]
    have key (shares : V → D → Nat) :
        tally vs shares x + shares v a = tally (v :: vs) shares (update x v a) := by
      rw [tally, List.map_congr_left fun u hu => by rw [same u hu]]
      simp [tally, update, Nat.add_comm]
    rw [key, close_encode h nodup within top g own (by grind),
      product_congr (g := Factor.at meaning (update x v a)) fun f hf => by
        rw [Factor.at, Counter.count_congr fun t ht => same _ (earlier f hf t ht), Factor.at],
      product_partition fs fun f => f.counter.any (·.1 = v), hown, hothers, product_append, h.one,
      Semiring.one_mul]
    conv => rhs; rw [← lookahead_redundant h (within v (by simp)) own]
    ac_rfl

end Certify.Gadgets
