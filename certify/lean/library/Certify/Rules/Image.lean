import Certify.Definitions.Rules
import Certify.Rules.Part
import Certify.Rules.Source

/-!
# The image of an instance, and gluing

The image has a copy of a part for each `Owner`. Its solutions are the choices of a solution for
each copy (`allows_image`, `Layout.glue`), and the costs add up (`cost_image`).
-/

namespace Certify.Rules

/-- A copy of a part, in the image of an instance with `n` variables and `m` constraints. -/
inductive Owner (n m : Nat) where
  | shared
  | var (i : Fin n)
  | constraint (j : Fin m)
  deriving DecidableEq

/-- Each vertex belongs to one copy of a part, and has a number there. -/
structure Layout (V : Type) (n m : Nat) where
  own : Owner n m → List V
  place : V → Owner n m × Nat
  place_own : ∀ o, (own o).map place = (List.range (own o).length).map (o, ·)
  own_place : ∀ v, (own (place v).1)[(place v).2]? = some v

/-- Three parts. `face` is what a constraint's ports become for a literal of this sign. -/
structure Rule (A : Type) where
  shared : Part A
  var : Part A
  constraint : Part A
  face : Bool → List (Name × Bool)

variable {V A : Type} {n m : Nat}

namespace Layout

variable (L : Layout V n m)

theorem place_of_getElem? {o : Owner n m} {k : Nat} {v : V} (h : (L.own o)[k]? = some v) :
    L.place v = (o, k) := by
  have hk := (List.getElem?_eq_some_iff.1 h).1
  have := congrArg (·[k]?) (L.place_own o)
  simpa only [List.getElem?_map, h, List.getElem?_range hk, Option.map_some, Option.some.injEq]

/-- Values can be chosen for each copy on its own. -/
theorem glue (values : Owner n m → List A) (h : ∀ o, (values o).length = (L.own o).length) :
    ∃ c : V → A, ∀ o, (L.own o).map c = values o := by
  have inside v : (L.place v).2 < (values (L.place v).1).length :=
    h _ ▸ (List.getElem?_eq_some_iff.1 (L.own_place v)).1
  refine ⟨fun v => (values (L.place v).1)[(L.place v).2]'(inside v), fun o => ?_⟩
  refine List.ext_getElem (by simp [h]) fun k hk _ => ?_
  simp [L.place_of_getElem? (List.getElem?_eq_getElem (by simpa using hk))]

theorem ext_values {c d : V → A} (h : ∀ o, (L.own o).map c = (L.own o).map d) : c = d :=
  funext fun v => List.map_inj_left.1 (h _) v (List.mem_of_getElem? (L.own_place v))

/-- The shared vertices, for a copy that does not own them. -/
def outer : Owner n m → List V
  | .shared => []
  | _ => L.own .shared

/-- The literals that the names of a copy stand for. -/
def names (o : Owner n m) (ports : List (V × Bool)) : Name → Option (V × Bool) :=
  pick ((L.outer o).map (·, true)) ports ((L.own o).map (·, true))

theorem pullBack_names [Values A] (o : Owner n m) (ports : List (V × Bool)) (c : V → A) :
    pullBack (L.names o ports) (fun v => some (c v)) =
      pick ((L.outer o).map c) (seen c ports) ((L.own o).map c) := by
  funext name
  cases name <;> simp [pullBack, names, pick, seen, Option.map_eq_bind, Option.bind_assoc,
    Function.comp_def]

end Layout

namespace Rule

variable (R : Rule A) (L : Layout V n m) (uses : Instance n m)

/-- The part of which an owner has a copy. -/
def part : Owner n m → Part A
  | .shared => R.shared
  | .var _ => R.var
  | .constraint _ => R.constraint

/-- The layout has as many vertices for each copy as its part needs. -/
def Fits : Prop := ∀ o, (L.own o).length = (R.part o).size

/-- What the ports of a copy are identified with. -/
def ports : Owner n m → List (V × Bool)
  | .constraint j => (uses j).flatMap fun l => substitute (L.names (.var l.1) []) (R.face l.2)
  | _ => []

/-- A part, on the vertices of the image. -/
def copy (o : Owner n m) : Network V A := (R.part o).subst (L.names o (R.ports L uses o))

/-- The union of all copies. -/
def image : Network V A where
  hard := union (R.copy L uses .shared).hard (fun i => (R.copy L uses (.var i)).hard)
    fun j => (R.copy L uses (.constraint j)).hard
  soft := union (R.copy L uses .shared).soft (fun i => (R.copy L uses (.var i)).soft)
    fun j => (R.copy L uses (.constraint j)).soft

/-- How to recognise the image, given what a constraint's ports become for each literal. -/
theorem eq_image {R : Rule A} {L : Layout V n m} {uses : Instance n m} {net : Network V A}
    (face : Fin n × Bool → List (V × Bool))
    (hface : ∀ i sign, substitute (L.names (.var i) []) (R.face sign) = face (i, sign))
    (hhard : net.hard = union (R.shared.subst (L.names .shared [])).hard
      (fun i => (R.var.subst (L.names (.var i) [])).hard)
      fun j => (R.constraint.subst (L.names (.constraint j) ((uses j).flatMap face))).hard)
    (hsoft : net.soft = union (R.shared.subst (L.names .shared [])).soft
      (fun i => (R.var.subst (L.names (.var i) [])).soft)
      fun j => (R.constraint.subst (L.names (.constraint j) ((uses j).flatMap face))).soft) :
    net = R.image L uses := by
  simp only [image, copy, ports, part, hface, ← hhard, ← hsoft]

variable [Values A]

/-- What a constraint sees of a variable whose part has the values `x`. -/
def sight (s x : List A) (sign : Bool) : List A := seenIn (pick s [] x) (R.face sign)

theorem seen_ports (c : V → A) (j : Fin m) :
    seen c (R.ports L uses (.constraint j)) =
      (uses j).flatMap fun l => R.sight ((L.own .shared).map c) ((L.own (.var l.1)).map c) l.2 := by
  rw [ports, seen, List.map_flatMap]
  congr 1; funext l
  rw [← seen, ← seenIn_some, seenIn_substitute, L.pullBack_names]; rfl

/-- The values that `c` gives to the names of a copy. -/
def valuesAt (c : V → A) (o : Owner n m) : Name → Option A :=
  pick ((L.outer o).map c) (seen c (R.ports L uses o)) ((L.own o).map c)

theorem allows_image (c : V → A) :
    (R.image L uses).allows (fun v => some (c v)) ↔
      ∀ o, (R.part o).allows (R.valuesAt L uses c o) := by
  simp only [valuesAt, ← L.pullBack_names, ← Network.allows_subst]
  simp only [Network.allows, image, union, List.all_append, List.all_flatMap, Bool.and_eq_true,
    List.all_eq_true (l := List.finRange _), List.mem_finRange, forall_const]
  exact ⟨fun h o => by cases o; exact h.1.1; exact h.1.2 _; exact h.2 _,
    fun h => ⟨⟨h _, fun _ => h _⟩, fun _ => h _⟩⟩

/-- All copies. -/
def owners (n m : Nat) : List (Owner n m) :=
  .shared :: (List.finRange n).map .var ++ (List.finRange m).map .constraint

theorem mem_owners (o : Owner n m) : o ∈ owners n m := by
  cases o <;> simp [owners]

theorem cost_image (c : V → A) :
    (R.image L uses).cost (fun v => some (c v)) =
      sumOver (owners n m) fun o => (R.part o).cost (R.valuesAt L uses c o) := by
  simp only [valuesAt, ← L.pullBack_names, ← Network.cost_subst]
  simp only [Network.cost, ← sumOver.eq_1, image, union, owners, sumOver_append, sumOver_flatMap,
    sumOver_cons, sumOver_map, copy]

end Rule

theorem map_union {α β : Type} (f : α → β) (a : List α) (b : Fin n → List α) (c : Fin m → List α) :
    (union a b c).map f = union (a.map f) (fun i => (b i).map f) fun j => (c j).map f := by
  simp [union, List.map_flatMap]

theorem nil_eq_union {α : Type} :
    ([] : List α) = union [] (fun _ : Fin n => []) fun _ : Fin m => [] := by
  simp [union]

end Certify.Rules
