import Certify.Definitions.Problems
import Certify.Families.Statement

/-!
# The local problems, as links

For each problem, the conditions and costs that its textbook definition comes to.
-/

namespace Certify.Families

/-- An instance of a local problem: its links, and the same in the words of a textbook. -/
structure Local (A : Type) (maximize : Bool) where
  conditions : List (Link A Bool) := []
  terms : List (Link A Rat) := []
  demands : (Nat → A) → List Prop := fun _ => []
  value : (Nat → A) → Rat := fun _ => 0
  meets (f) : Meets conditions f ↔ ∀ p ∈ demands f, p
  cost (f) : total terms f = costOf maximize (value f)

namespace Local

variable {A B I : Type} [Palette A] [DecidableEq A] {maximize : Bool}

/-- The gadget with these further data. -/
def gadget (L : Local A maximize) (size : Nat) (fixed : Option (List (Nat × A))) (ports : List Nat)
    (groups : List (List Nat)) : Gadget A :=
  { size, ports, groups, conditions := L.conditions, terms := L.terms
    provisos := (fixed.getD []).map fun own => ⟨[own.1], (· = [own.2])⟩ }

/-- The same, as a statement reads it. -/
def reading (L : Local A maximize) (size : Nat) (fixed : Option (List (Nat × A))) (ports : List Nat)
    (groups : List (List Nat)) : Reading A maximize where
  gadget := L.gadget size fixed ports groups
  demands f := L.demands f ++ fixed.toList.map fun fixed => ∀ own ∈ fixed, f own.1 = own.2
  value := L.value
  closed := rfl
  cost := L.cost
  solves f := by
    simp only [Gadget.Solves, Gadget.Admits, Meets, gadget, List.forall_mem_append, ← L.meets,
      List.forall_mem_map]
    cases fixed <;> simp [Gadget.flow, Link.under]

omit [Palette A] [DecidableEq A] in
theorem meets_map {items : List I} {link : I → Link A Bool} {holds : I → Prop} {f}
    (h : ∀ item, (link item).under f ↔ holds item) :
    Meets (items.map link) f ↔ ∀ p ∈ [∀ item ∈ items, holds item], p := by
  simp only [Meets, List.forall_mem_map, List.forall_mem_singleton, h]

omit [Palette A] [DecidableEq A] in
theorem total_map {items : List I} {link : I → Link A Rat} {worth : I → Rat} {f}
    (h : ∀ item, (link item).under f = costOf maximize (worth item)) :
    total (items.map link) f = costOf maximize (items.map worth).sum := by
  induction items <;> cases maximize <;> simp_all [total, costOf, Rat.neg_add]

/-- A link on an edge. -/
def onEdge (u v : Nat) (read : A → A → B) : Link A B :=
  ⟨[u, v], fun values => read (values.getD 0 default) (values.getD 1 default)⟩

omit [DecidableEq A] in
theorem under_onEdge {u v f} {read : A → A → B} : (onEdge u v read).under f = read (f u) (f v) :=
  rfl

/-- The cost of a weight that counts if all the variables are true. -/
def onAll (maximize : Bool) (ends : List Nat) (weight : Rat) : Link Bool Rat :=
  ⟨ends, fun values => costOf maximize (if values.all id then weight else 0)⟩

theorem under_onAll {ends weight f} :
    (onAll maximize ends weight).under f = costOf maximize (if ends.all f then weight else 0) := by
  simp only [onAll, Link.under, List.all_map]
  rfl

/-- A link on a clause, which reads how many of its literals are true, and how many there are. -/
def onClause (clause : List (Literal Nat)) (read : Nat → Nat → B) : Link Bool B :=
  ⟨clause.map (·.1), fun values =>
    read ((values.zip (clause.map (·.2))).countP fun own => own.1 == own.2) values.length⟩

@[simp] theorem under_onClause {clause f} {read : Nat → Nat → B} :
    (onClause clause read).under f = read (trueLiterals clause f) clause.length := by
  simp [onClause, Link.under, trueLiterals, List.zip_map', Function.comp_def]

/-- Colouring. -/
def coloring {k : Nat} [NeZero k] (edges : List (Nat × Nat)) : Local (Fin k) false where
  conditions := edges.map fun e => onEdge e.1 e.2 (· ≠ ·)
  demands f := [IsColoring edges f]
  meets _ := meets_map fun _ => by rw [under_onEdge, decide_eq_true_iff]
  cost _ := rfl

/-- Independent Set. -/
def independentSet (edges : List (Nat × Nat)) (weights : List (Nat × Rat)) : Local Bool true where
  conditions := edges.map fun e => onEdge e.1 e.2 fun a b : Bool => ¬ (a ∧ b)
  terms := weights.map fun own => onAll true [own.1] own.2
  demands f := [IsIndependentSet edges f]
  value := setWeight weights
  meets _ := meets_map fun _ => by rw [under_onEdge, decide_eq_true_iff]
  cost _ := total_map (by simp [under_onAll])

/-- Vertex Cover. -/
def vertexCover (edges : List (Nat × Nat)) (weights : List (Nat × Rat)) : Local Bool false where
  conditions := edges.map fun e => onEdge e.1 e.2 fun a b : Bool => a ∨ b
  terms := weights.map fun own => onAll false [own.1] own.2
  demands f := [IsVertexCover edges f]
  value := setWeight weights
  meets _ := meets_map fun _ => by rw [under_onEdge, decide_eq_true_iff]
  cost _ := total_map (by simp [under_onAll])

/-- Max Cut. -/
def maxCut (edges : List (Nat × Nat × Rat)) : Local Bool true where
  terms := edges.map fun e => onEdge e.1 e.2.1 fun a b => costOf true (if a ≠ b then e.2.2 else 0)
  value := cutWeight edges
  meets := by simp [Meets]
  cost _ := total_map fun _ => rfl

/-- Satisfiability. -/
def sat (clauses : List (List (Literal Nat))) : Local Bool false where
  conditions := clauses.map (onClause · fun count _ => 0 < count)
  demands f := [Satisfies clauses f]
  meets _ := meets_map (by simp)
  cost _ := rfl

/-- Exactly one literal of each clause. -/
def exactlyOne (clauses : List (List (Literal Nat))) : Local Bool false where
  conditions := clauses.map (onClause · fun count _ => count = 1)
  demands f := [ExactlyOne clauses f]
  meets _ := meets_map (by simp)
  cost _ := rfl

/-- Not all literals of a clause equal. -/
def notAllEqual (clauses : List (List (Literal Nat))) : Local Bool false where
  conditions := clauses.map (onClause · fun count width => 0 < count ∧ count < width)
  demands f := [NotAllEqual clauses f]
  meets _ := meets_map (by simp)
  cost _ := rfl

/-- Max Sat. -/
def maxSat (clauses : List (List (Literal Nat) × Rat)) : Local Bool true where
  terms := clauses.map fun own => onClause own.1 fun count _ =>
    costOf true (if 0 < count then own.2 else 0)
  value := satisfiedWeight clauses
  meets := by simp [Meets]
  cost _ := total_map (by simp)

/-- QUBO. -/
def qubo (terms : List (List Nat × Rat)) : Local Bool false where
  terms := terms.map fun own => onAll false own.1 own.2
  value := quboEnergy terms
  meets := by simp [Meets]
  cost _ := total_map fun _ => under_onAll

end Local
end Certify.Families
