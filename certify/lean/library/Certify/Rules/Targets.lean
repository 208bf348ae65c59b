import Certify.Rules.Domination

/-!
# The textbook problems, as networks

A value that is to be large is negated, so that less is always better.
-/

namespace Certify.Rules

variable {V A ι : Type} {k : Nat}

/-- The scope of an edge. -/
def ends (e : V × V) : List (V × Bool) := [(e.1, true), (e.2, true)]

/-- The two ends differ. -/
def differ [DecidableEq A] (values : List A) : Bool := values[0]? != values[1]?

/-- Some value is this one. -/
def has (b : Bool) (values : List Bool) : Bool := values.contains b

/-- Just one value is true. -/
def hasOne (values : List Bool) : Bool := values.count true == 1

/-- Both values occur. -/
def hasBoth (values : List Bool) : Bool := has true values && has false values

/-- A hard link for each item. -/
def hardLinks (scope : ι → List (V × Bool)) (test : List A → Bool) (items : List ι) :
    List (Link V A Bool) := items.map fun x => ⟨scope x, test⟩

/-- A soft link for each item, which costs its weight if the test holds. -/
def softLinks (scope : ι → List (V × Bool)) (weight : ι → Rat) (test : List A → Bool)
    (items : List ι) : List (Link V A Rat) :=
  items.map fun x => ⟨scope x, fun values => if test values then weight x else 0⟩

/-- The textbook's condition `ok` asks that the test holds for each item. -/
def Describes [Values A] (ok : List ι → (V → A) → Prop) (scope : ι → List (V × Bool))
    (test : List A → Bool) : Prop := ∀ items c, ok items c ↔ ∀ x ∈ items, test (seen c (scope x))

theorem trueLiterals_eq (clause : List (V × Bool)) (c : V → Bool) :
    trueLiterals clause c = (seen c clause).count true := by
  rw [trueLiterals, seen, List.count, List.countP_map]
  exact List.countP_congr fun (v, sign) _ => by cases sign <;> simp [signed, Values.negate]

theorem has_true_seen (clause : List (V × Bool)) (c : V → Bool) :
    has true (seen c clause) ↔ 0 < trueLiterals clause c := by
  simp [has, trueLiterals_eq]

theorem describes_coloring : Describes (IsColoring (V := V) (k := k)) ends differ := by
  simp [Describes, IsColoring, ends, differ, seen]

theorem describes_independentSet : Describes (IsIndependentSet (V := V)) ends (has false) :=
  fun _ _ => forall₂_congr fun _ _ => by simp [ends, has, seen]; grind

theorem describes_vertexCover : Describes (IsVertexCover (V := V)) ends (has true) := by
  simp [Describes, IsVertexCover, ends, has, seen]

theorem describes_sat : Describes (Satisfies (V := V)) id (has true) := by
  simp [Describes, Satisfies, has_true_seen]

theorem describes_exactlyOne : Describes (ExactlyOne (V := V)) id hasOne := by
  simp [Describes, ExactlyOne, hasOne, trueLiterals_eq]

theorem describes_notAllEqual : Describes (NotAllEqual (V := V)) id hasBoth := by
  refine fun _ c => forall₂_congr fun clause _ => ?_
  rw [hasBoth, Bool.and_eq_true, id, has_true_seen, trueLiterals_eq]
  rw [show clause.length = (seen c clause).length by simp [seen],
    Nat.lt_iff_le_and_ne (n := List.length _)]
  simp [has, List.count_le_length, List.count_eq_length]

/-- A problem without weights. -/
def plain (scope : ι → List (V × Bool)) (test : List A → Bool) (items : List ι) : Network V A :=
  ⟨hardLinks scope test items, []⟩

/-- Edges that must pass the test, and vertices that cost `sign` times their weight. -/
def onVertices (test : List Bool → Bool) (sign : Rat) (edges : List (V × V))
    (weights : List (V × Rat)) : Network V Bool :=
  ⟨hardLinks ends test edges, softLinks (fun x => [(x.1, true)]) (sign * ·.2) (has true) weights⟩

/-- Max-Cut. -/
def maxCut (edges : List (V × V × Rat)) : Network V Bool :=
  ⟨[], softLinks (fun e => ends (e.1, e.2.1)) (-1 * ·.2.2) differ edges⟩

/-- Max-SAT. -/
def maxSat (clauses : List (List (V × Bool) × Rat)) : Network V Bool :=
  ⟨[], softLinks (·.1) (-1 * ·.2) (has true) clauses⟩

/-- QUBO. -/
def qubo (terms : List (List V × Rat)) : Network V Bool :=
  ⟨[], softLinks (·.1.map (·, true)) (1 * ·.2) (!has false ·) terms⟩

section
variable [Values A] {scope : ι → List (V × Bool)} {test : List A → Bool}
variable {ok : List ι → (V → A) → Prop}

theorem Describes.allows (h : Describes ok scope test) {items : List ι} {soft} {c : V → A} :
    (Network.mk (hardLinks scope test items) soft).allows (fun v => some (c v)) ↔ ok items c := by
  simp [h items c, Network.allows, hardLinks, Link.at]

theorem cost_softLinks {weight : ι → Rat} {sign : Rat} {items : List ι} {hard} {c : V → A}
    (f : ι → Rat) (hf : ∀ x, f x = if test (seen c (scope x)) then weight x else 0) :
    (Network.mk hard (softLinks scope (sign * weight ·) test items)).cost (fun v => some (c v)) =
      sign * (items.map f).sum := by
  induction items <;> simp_all [Network.cost, softLinks, Link.at] <;> grind

theorem Describes.within (h : Describes ok scope test) {items : List ι} {c : V → A} :
    ok items c ↔ (plain scope test items).Within 0 c := by
  simp [Network.Within, plain, h.allows, Network.cost]

end

variable {c : V → Bool} {bound : Rat} {edges : List (V × V)} {weights : List (V × Rat)}

theorem cost_onVertices {test : List Bool → Bool} {sign : Rat} :
    (onVertices test sign edges weights).cost (fun v => some (c v)) = sign * setWeight weights c :=
  cost_softLinks _ (by simp [has, seen])

theorem within_independentSet :
    IsIndependentSet edges c ∧ setWeight weights c ≥ bound ↔
      (onVertices (has false) (-1) edges weights).Within (-bound) c :=
  and_congr describes_independentSet.allows.symm (by rw [cost_onVertices]; grind)

theorem within_vertexCover :
    IsVertexCover edges c ∧ setWeight weights c ≤ bound ↔
      (onVertices (has true) 1 edges weights).Within bound c :=
  and_congr describes_vertexCover.allows.symm (by rw [cost_onVertices]; grind)

theorem within_dominatingSet :
    (∀ v, Dominates edges c v) ∧ setWeight weights c ≤ bound ↔
      (onVertices (has true) 1 edges weights).DominatesWithin bound c := by
  refine and_congr (forall_congr' fun v => ?_) (by rw [cost_onVertices]; grind)
  simp only [Dominates, Network.Covers, onVertices, hardLinks, List.mem_map, Option.some.injEq]
  constructor
  · refine .imp_right fun ⟨e, he, h⟩ => ⟨_, ⟨e, he, rfl⟩, ?_⟩
    simp [Link.Touches, ends, seen]; grind
  · rintro (h | ⟨_, ⟨e, he, rfl⟩, h⟩)
    · exact .inl h
    · simp [Link.Touches, ends, seen] at h; grind

theorem within_maxCut {edges : List (V × V × Rat)} :
    cutWeight edges c ≥ bound ↔ (maxCut edges).Within (-bound) c := by
  have : (maxCut edges).cost (fun v => some (c v)) = -1 * cutWeight edges c :=
    cost_softLinks _ (by simp [differ, ends, seen])
  exact ⟨fun _ => ⟨rfl, by grind⟩, fun ⟨_, _⟩ => by grind⟩

theorem within_maxSat {clauses : List (List (V × Bool) × Rat)} :
    satisfiedWeight clauses c ≥ bound ↔ (maxSat clauses).Within (-bound) c := by
  have : (maxSat clauses).cost (fun v => some (c v)) = -1 * satisfiedWeight clauses c :=
    cost_softLinks _ (by simp [has_true_seen])
  exact ⟨fun _ => ⟨rfl, by grind⟩, fun ⟨_, _⟩ => by grind⟩

theorem within_qubo {terms : List (List V × Rat)} :
    quboEnergy terms c ≤ bound ↔ (qubo terms).Within bound c := by
  have : (qubo terms).cost (fun v => some (c v)) = 1 * quboEnergy terms c :=
    cost_softLinks _ (by simp [has, seen])
  exact ⟨fun _ => ⟨rfl, by grind⟩, fun ⟨_, _⟩ => by grind⟩

end Certify.Rules
