import Certify.Definitions.Gadgets
import Certify.Definitions.Problems
import Certify.Gadgets.Readings

/-!
# The problems whose solutions give values to vertices or variables, as counters
-/

namespace Certify.Gadgets

open Reading

variable {V D : Type} {k : Nat}

/-- The domains of variables that are true or false. -/
def bits (V : Type) : V → List Bool := fun _ => [false, true]

theorem within_bits (x : V → Bool) : Within (bits V) x := by simp [Within, bits]

/-- The domains of variables that have one of `k` colours. -/
def colors (V : Type) (k : Nat) : V → List (Fin k) := fun _ => List.finRange k

theorem within_colors (x : V → Fin k) : Within (colors V k) x := fun _ => List.mem_finRange _

/-- A condition on the ends of each edge. -/
def onEdges [DecidableEq D] [Inhabited D] (domain : V → List D) (edges : List (V × V))
    (R : D → D → Prop) [DecidableRel R] :
    Conditions domain fun x => ∀ e ∈ edges, R (x e.1) (x e.2) :=
  .all edges fun e =>
    (((var domain e.1).map Prod.mk).apply (var domain e.2)).test fun a => R a.1 a.2

/-- Proper colourings. -/
def coloring (k : Nat) [NeZero k] (edges : List (V × V)) :
    Conditions (colors V k) (IsColoring edges) := onEdges _ edges (· ≠ ·)

/-- Independent sets. -/
def independentSet (edges : List (V × V)) : Conditions (bits V) (IsIndependentSet edges) :=
  onEdges (bits V) edges fun a b => ¬ (a ∧ b)

/-- Vertex covers. -/
def vertexCover (edges : List (V × V)) : Conditions (bits V) (IsVertexCover edges) :=
  onEdges (bits V) edges fun a b => a ∨ b

/-- Whether a neighbour of the vertex is in the set. -/
def nearby [DecidableEq V] (edges : List (V × V)) (v : V) : Reading (bits V) fun set =>
    decide (∃ e ∈ edges, (e.1 = v ∧ set e.2) ∨ (e.2 = v ∧ set e.1)) :=
  let neighbours := (edges.filter (·.1 = v)).map (·.2) ++ (edges.filter (·.2 = v)).map (·.1)
  ((countP _ neighbours id fun _ a => a).map fun n => decide (0 < n)).congr fun set => by
    simp only [decide_eq_decide, List.countP_pos_iff, neighbours, List.mem_append, List.mem_map,
      List.mem_filter]
    constructor
    · grind
    · rintro ⟨e, he, h | h⟩
      · exact ⟨e.2, .inl ⟨e, by simp [he, h], rfl⟩, h.2⟩
      · exact ⟨e.1, .inr ⟨e, by simp [he, h], rfl⟩, h.2⟩

/-- The value of a port in a dominating set. -/
def dominationOf [DecidableEq V] (edges : List (V × V)) (v : V) :
    Reading (bits V) (domination edges · v) :=
  (((var _ v).map fun (own near : Bool) => if own then 2 else if near then 1 else 0).apply
    (nearby edges v)).congr (by simp only [domination, decide_eq_true_eq, implies_true])

/-- Dominating sets. -/
def dominatingSet [DecidableEq V] (vertices : List V) (edges : List (V × V)) :
    Conditions (bits V) (IsDominatingSet vertices edges) :=
  .all vertices fun v => ((nearby ((v, v) :: edges) v).test (· = true)).congr fun set => by
    simp [Dominates]

/-- The number of true literals. -/
def truths (clause : List (Literal V)) : Reading (bits V) (trueLiterals clause) :=
  countP _ clause (·.1) fun literal a => a == literal.2

/-- Satisfying assignments. -/
def satisfying (clauses : List (List (Literal V))) : Conditions (bits V) (Satisfies clauses) :=
  .all clauses fun clause => (truths clause).test (0 < ·)

/-- Exactly-one assignments. -/
def exactlyOne (clauses : List (List (Literal V))) : Conditions (bits V) (ExactlyOne clauses) :=
  .all clauses fun clause => (truths clause).test (· = 1)

/-- Not-all-equal assignments. -/
def notAllEqual (clauses : List (List (Literal V))) : Conditions (bits V) (NotAllEqual clauses) :=
  .all clauses fun clause => (truths clause).test fun n => 0 < n ∧ n < clause.length

/-- The summands of `setWeight`. -/
def setWeights (weights : List (V × Weight)) :=
  Weights.each weights fun e => (var (bits V) e.1).map fun a => Weight.cond a e.2 (.const 0)

/-- The summands of `cutWeight`. -/
def cutWeights (edges : List (V × V × Weight)) :=
  Weights.each edges fun e =>
    ((var (bits V) e.1).map fun a b => Weight.cond (a ≠ b) e.2.2 (.const 0)).apply (var _ e.2.1)

/-- The summands of `satisfiedWeight`. -/
def clauseWeights (clauses : List (List (Literal V) × Weight)) :=
  Weights.each clauses fun c => (truths c.1).map fun n => Weight.cond (0 < n) c.2 (.const 0)

/-- The summands of `quboEnergy`. -/
def quboWeights (terms : List (List V × Weight)) :=
  Weights.each terms fun t =>
    (list t.1 (var (bits V))).map fun a => Weight.cond (a.all id) t.2 (.const 0)

/-- The summands of `isingEnergy`. -/
def isingWeights (terms : List (List V × Weight)) :=
  Weights.each terms fun t =>
    (list t.1 (var (bits V))).map fun a => t.2.mul (.const ((a.map spin).prod : Int))

/-- The linear constraints of a network. -/
def network [DecidableEq D] (domain : V → List D)
    (constraints : List (List (V × D × Bool × Int) × Int)) :
    Conditions domain fun x => ∀ c ∈ constraints, (literalWeights 0 c.1 x).sum ≥ c.2 :=
  .all constraints fun c => ((Linear.sum c.1 (·.1) fun t a =>
    if decide (a = t.2.1) = t.2.2.1 then t.2.2.2 else 0).reading domain).test (· ≥ c.2)

/-- The weights of a network. -/
def networkWeights [DecidableEq D] [Inhabited D] (domain : V → List D) (neutral : Rat)
    (literals : List (V × D × Bool × Weight)) :=
  Weights.each literals fun t =>
    (var domain t.1).map fun a =>
      Weight.cond (decide (a = t.2.1) = t.2.2.1) t.2.2.2 (.const neutral)

end Certify.Gadgets
