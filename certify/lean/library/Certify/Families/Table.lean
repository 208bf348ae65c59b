/-!
# The table of a piece

The least cost for each way to give values to some variables, by taking one variable at a time, and
forgetting those that nothing reads any more.
-/

namespace Certify.Families

/-- The values that a variable can have, each with the number that formulas see. -/
class Palette (A : Type) extends Inhabited A where
  /-- All values. -/
  all : List A
  complete (a : A) : a ∈ all
  /-- 0 or 1, or the number of a colour. -/
  number : A → Nat

instance : Palette Bool := { all := [false, true], complete := by simp, number := Bool.toNat }

instance {k : Nat} [NeZero k] : Palette (Fin k) :=
  { all := List.finRange k, complete := List.mem_finRange, number := Fin.val }

/-- A condition or a cost that depends on a few variables. -/
structure Link (A B : Type) where
  ends : List Nat
  read : List A → B

variable {A B K : Type}

/-- What the link reads under the assignment. -/
def Link.under (link : Link A B) (f : Nat → A) : B := link.read (link.ends.map f)

/-- All the conditions hold. -/
def Meets (conditions : List (Link A Bool)) (f : Nat → A) : Prop := ∀ l ∈ conditions, l.under f

instance (conditions : List (Link A Bool)) (f) : Decidable (Meets conditions f) :=
  List.decidableBAll ..

/-- The sum of the costs. -/
def total (terms : List (Link A Rat)) (f : Nat → A) : Rat := (terms.map (·.under f)).sum

/-- These links read only variables with this property. -/
abbrev ReadOnly (links : List (Link A B)) (P : Nat → Prop) : Prop := ∀ l ∈ links, ∀ v ∈ l.ends, P v

theorem ReadOnly.congr {links : List (Link A B)} {P f g} (h : ReadOnly links P)
    (same : ∀ v, P v → f v = g v) : ∀ l ∈ links, l.under f = l.under g :=
  fun l hl => congrArg l.read (List.map_congr_left fun v hv => same v (h l hl v hv))

theorem ReadOnly.meets {links : List (Link A Bool)} {P f g} (h : ReadOnly links P)
    (same : ∀ v, P v → f v = g v) : Meets links f ↔ Meets links g :=
  forall_congr' fun l => forall_congr' fun hl => by rw [h.congr same l hl]

theorem ReadOnly.total {links : List (Link A Rat)} {P f g} (h : ReadOnly links P)
    (same : ∀ v, P v → f v = g v) : total links f = total links g :=
  congrArg List.sum (List.map_congr_left (h.congr same))

theorem meets_split (p) (links : List (Link A Bool)) (f) :
    Meets links f ↔ Meets (links.filter p) f ∧ Meets (links.filter (!p ·)) f := by
  simp only [Meets]; grind

theorem total_split (p) (links : List (Link A Rat)) (f) :
    total links f = total (links.filter p) f + total (links.filter (!p ·)) f := by
  induction links <;> grind [total]

/-- The table has the key, at the cost `c` or less. -/
def Offers (table : List (K × Rat)) (key : K) (c : Rat) : Prop := ∃ w, (key, w) ∈ table ∧ w ≤ c

/-- Each entry of the first table is in the second, at no greater cost. -/
def covered [DecidableEq K] (first second : List (K × Rat)) : Bool :=
  first.all fun a => second.any fun b => a.1 = b.1 && b.2 ≤ a.2

/-- The tables have the same keys, at the same least costs. -/
def sameTable [DecidableEq K] (first second : List (K × Rat)) : Bool :=
  first == second || covered first second && covered second first

theorem sameTable_sound [DecidableEq K] {first second : List (K × Rat)} (h : sameTable first second)
    (key c) : Offers first key c ↔ Offers second key c := by
  simp [sameTable, covered] at h
  unfold Offers
  grind

/-- Adds an entry, or lowers the cost of the first one if that has its key. -/
def absorb [DecidableEq K] (a : K × Rat) : List (K × Rat) → List (K × Rat)
  | b :: rest => if a.1 = b.1 then (if a.2 ≤ b.2 then a else b) :: rest else a :: b :: rest
  | [] => [a]

theorem offers_cons {a : K × Rat} {rest key c} :
    Offers (a :: rest) key c ↔ a.1 = key ∧ a.2 ≤ c ∨ Offers rest key c := by
  unfold Offers; grind

theorem offers_absorb [DecidableEq K] {table : List (K × Rat)} {key c} :
    Offers (table.foldr absorb []) key c ↔ Offers table key c := by
  induction table with
  | nil => rfl
  | cons a table ih =>
    rw [offers_cons, ← ih, List.foldr_cons]
    fun_cases absorb a (table.foldr absorb []) <;> grind [offers_cons]

variable [DecidableEq A]

/-- The entries whose keys begin with `a`, with the rest of their keys. -/
def narrow (a : A) : List (List A × B) → List (List A × B)
  | [] => []
  | ([], _) :: table => narrow a table
  | (first :: key, b) :: table => if first = a then (key, b) :: narrow a table else narrow a table

theorem mem_narrow {a : A} {table key} {b : B} :
    (key, b) ∈ narrow a table ↔ (a :: key, b) ∈ table := by
  fun_induction narrow a table <;> grind

/-- What the table has under this key. For keys that begin alike, the kernel shares the work. -/
def select : List A → List (List A × B) → List B
  | [], table => (table.filter (·.1.isEmpty)).map (·.2)
  | a :: key, table => select key (narrow a table)

theorem mem_select {key : List A} {table} {b : B} : b ∈ select key table ↔ (key, b) ∈ table := by
  induction key generalizing table <;> simp [select, mem_narrow, *]

variable [Palette A]

/-- Sorts keys of length `n`, and keeps the least cost of each. It builds the keys anew, so that the
kernel does not carry along how they were computed. -/
def thinned : (n : Nat) → List (List A × Rat) → List (List A × Rat)
  | 0, table => table.foldr absorb []
  | n + 1, table => bif table.isEmpty then [] else
    Palette.all.flatMap fun a => (thinned n (narrow a table)).map fun (key, w) => (a :: key, w)

theorem offers_thinned {n} {table : List (List A × Rat)} (lengths : ∀ e ∈ table,
    e.1.length = n) (key c) :
    Offers (thinned n table) key c ↔ Offers table key c := by
  induction n generalizing table key with
  | zero => exact offers_absorb
  | succ n ih =>
    have ih (a) := ih (table := narrow a table) fun e h =>
      Nat.succ.inj (lengths _ (mem_narrow.mp h))
    rw [thinned, Bool.cond_eq_ite]
    split
    · simp_all
    simp only [Offers, List.mem_flatMap, List.mem_map, mem_narrow] at ih ⊢
    constructor
    · rintro ⟨w, ⟨a, -, ⟨rest, _⟩, mem, ⟨⟩⟩, le⟩
      exact (ih a rest).mp ⟨_, mem, le⟩
    · rintro ⟨w, mem, le⟩
      obtain _ | ⟨a, rest⟩ := key
      · cases lengths _ mem
      obtain ⟨w, mem, le⟩ := (ih a rest).mpr ⟨w, mem, le⟩
      exact ⟨w, ⟨a, Palette.complete a, _, mem, rfl⟩, le⟩

/-- The assignment that gives these variables these values. -/
def assign : List Nat → List A → Nat → A
  | u :: vars, a :: values, v => bif u.beq v then a else assign vars values v
  | [], _, _ | _ :: _, [], _ => default

omit [DecidableEq A] in
theorem assign_map (vars : List Nat) (f : Nat → A) :
    ∀ v ∈ vars, assign vars (vars.map f) v = f v := by
  induction vars <;> grind [assign, Nat.beq_eq]

/-- The least cost for all values of the variables `keep`. The first in `order` is taken last. -/
def tabulate (conditions : List (Link A Bool)) (terms : List (Link A Rat)) (keep : List Nat) :
    (order : List Nat) → List (List A × Rat)
  | [] => if Meets conditions default then [([], total terms default)] else []
  | v :: order =>
    let tests := conditions.filter (v ∈ ·.ends)
    let costs := terms.filter (v ∈ ·.ends)
    let live := order.filter (· ∈ keep ++ tests.flatMap (·.ends) ++ costs.flatMap (·.ends))
    let before := tabulate (conditions.filter (!v ∈ ·.ends)) (terms.filter (!v ∈ ·.ends)) live order
    thinned keep.length <| before.flatMap fun entry => Palette.all.filterMap fun a =>
      let f := assign (v :: live) (a :: entry.1)
      if Meets tests f then some (keep.map f, total costs f + entry.2) else none

theorem offers_tabulate {conditions : List (Link A Bool)} {terms keep order} (simple : order.Nodup)
    (hc : ReadOnly conditions (· ∈ order)) (ht : ReadOnly terms (· ∈ order)) (hk : ∀ v ∈ keep,
    v ∈ order)
    (key c) : Offers (tabulate conditions terms keep order) key c ↔
      ∃ f, Meets conditions f ∧ keep.map f = key ∧ total terms f ≤ c := by
  induction order generalizing conditions terms keep key c with
  | nil =>
    obtain rfl : keep = [] := List.eq_nil_iff_forall_not_mem.mpr fun v h => nomatch hk v h
    have meets (f) := hc.meets (f := f) (g := default) nofun
    have cost (f) := ht.total (f := f) (g := default) nofun
    conv => rhs; congr; ext f; rw [meets, cost]
    simp only [tabulate, Offers]
    split <;> simp [*]
    grind
  | cons v order ih =>
    unfold tabulate
    extract_lets tests costs live before
    rw [List.nodup_cons] at simple
    have restC : ReadOnly (conditions.filter (!v ∈ ·.ends)) (· ∈ order) := by grind
    have restT : ReadOnly (terms.filter (!v ∈ ·.ends)) (· ∈ order) := by grind
    have inside (u) (h : u ∈ v :: order)
        (read : u ∈ keep ++ tests.flatMap (·.ends) ++ costs.flatMap (·.ends)) : u ∈ v :: live := by
      simp only [live, List.mem_cons, List.mem_filter, decide_eq_true read, and_true] at h ⊢
      exact h
    have ownC : ReadOnly tests (· ∈ v :: live) := fun l hl u hu =>
      inside u (hc l (List.mem_filter.mp hl).1 u hu) (by grind)
    have ownT : ReadOnly costs (· ∈ v :: live) := fun l hl u hu =>
      inside u (ht l (List.mem_filter.mp hl).1 u hu) (by grind)
    have kept (f : Nat → A) : keep.map (assign (v :: live) ((v :: live).map f)) = keep.map f :=
      List.map_congr_left fun u hu => assign_map _ f u (inside u (hk u hu) (by simp [hu]))
    have sub (u) (h : u ∈ live) : u ∈ order := (List.mem_filter.mp h).1
    have ih := ih simple.2 restC restT sub
    refine (offers_thinned (List.forall_mem_flatMap.mpr fun _ _ => ?_) key c).trans ?_
    · simp only [List.forall_mem_filterMap, Option.ite_none_right_eq_some, Option.some.injEq]
      rintro _ _ _ ⟨-, rfl⟩
      exact List.length_map _
    simp only [Offers, List.mem_flatMap, List.mem_filterMap, Option.ite_none_right_eq_some,
      Option.some.injEq, Prod.mk.injEq]
    constructor
    · rintro ⟨_, ⟨⟨values, w⟩, mem, a, -, meets, rfl, rfl⟩, le⟩
      obtain ⟨f, rest, rfl, cheap⟩ := (ih values w).mp ⟨w, mem, Rat.le_refl⟩
      let g u := if u = v then a else f u
      have same (u) (h : u ∈ order) : g u = f u := if_neg (by grind)
      have values : a :: live.map f = (v :: live).map g := by
        rw [List.map_cons, List.map_congr_left fun u h => same u (sub u h)]
        simp [g]
      simp only [values, ownC.meets (assign_map _ g), ownT.total (assign_map _ g),
        kept] at meets le ⊢
      refine ⟨g, (meets_split _ _ _).mpr ⟨meets, (restC.meets same).mpr rest⟩, rfl, ?_⟩
      rw [total_split (v ∈ ·.ends), restT.total same]
      exact Rat.le_trans (Rat.add_le_add_left.mpr cheap) le
    · rintro ⟨f, meets, rfl, le⟩
      rw [meets_split (v ∈ ·.ends)] at meets
      rw [total_split (v ∈ ·.ends), ← ownT.total (assign_map _ f)] at le
      obtain ⟨w, mem, cheap⟩ := (ih _ _).mpr ⟨f, meets.2, rfl, Rat.le_refl⟩
      exact ⟨_, ⟨_, mem, f v, Palette.complete _, (ownC.meets (assign_map _ f)).mpr meets.1, kept f,
        rfl⟩,
        Rat.le_trans (Rat.add_le_add_left.mpr cheap) le⟩

end Certify.Families
