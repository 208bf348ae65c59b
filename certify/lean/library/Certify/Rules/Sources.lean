import Certify.Rules.Targets

/-!
# The textbook problems, as sources
-/

namespace Certify.Rules

variable {B ι : Type} {n m w : Nat}

/-- A formula as an instance. -/
def literalsOf (φ : Fin m → Fin w → Fin n × Bool) : Instance n m :=
  fun j => (List.finRange w).map (φ j)

/-- A graph as an instance. -/
def endsOf (G : Fin m → Fin n × Fin n) : Instance n m := fun j => ends (G j)

/-- The problem in which all constraints must hold. -/
def Source.plain (width : Nat) (signs : List Bool) (allows : List B → Bool) : Source B :=
  { width, signs, allows }

theorem Source.isFree_plain {signs : List Bool} {allows : List B → Bool} :
    (Source.plain w signs allows).IsFree := ⟨fun _ => rfl, fun _ => rfl⟩

/-- The problem in which as many constraints as possible are to hold. -/
def Source.most (width : Nat) (signs : List Bool) (test : List B → Bool) : Source B :=
  { width, signs, allows := fun _ => true,
    constraintCost := fun values => if test values then -1 else 0 }

theorem accepts_literalsOf {S : Source B} (φ : Fin m → Fin w → Fin n × Bool)
    (h : S.width = w ∧ S.signs = [false, true]) : S.Accepts (literalsOf φ) := by
  simp [Source.Accepts, literalsOf, h]

theorem accepts_endsOf {S : Source B} (G : Fin m → Fin n × Fin n)
    (h : S.width = 2 ∧ S.signs = [true]) : S.Accepts (endsOf G) := by
  simp [Source.Accepts, endsOf, ends, h]

section
variable [Values B] {S : Source B} {ok : List ι → (Fin n → B) → Prop}
variable {scope : ι → List (Fin n × Bool)}

theorem Describes.source (h : Describes ok scope S.allows) (hfree : S.IsFree) (item : Fin m → ι)
    (a : Fin n → B) :
    ok ((List.finRange m).map item) a ↔ S.Within (fun j => scope (item j)) 0 a := by
  simp [h _ a, Source.Within, hfree.cost]

/-- To drop constraints until the others can hold is to break them. -/
theorem Describes.dropping (h : Describes ok scope S.allows) (item : Fin m → ι) {price : Rat}
    (hprice : 0 ≤ price) (loss : Rat) :
    (∃ kept, kept.Sublist ((List.finRange m).map item) ∧ (∃ a, ok kept a) ∧
      price * (m - kept.length) ≤ loss) ↔
      ∃ a, (S.softened price).Within (fun j => scope (item j)) loss a := by
  let holds (a : Fin n → B) x := S.allows (seen a (scope x))
  have hcost a : (S.softened price).cost (fun j => scope (item j)) a =
      price * (m - (((List.finRange m).map item).filter (holds a)).length) := by
    have := List.length_eq_countP_add_countP (holds a ∘ item) (l := List.finRange m)
    simp only [Source.cost, Source.softened, sumOver_zero, sumOver_ite,
      ← List.countP_eq_length_filter, List.countP_map]
    have := congrArg (Nat.cast (R := Rat)) this
    simp [holds] at this ⊢; grind
  constructor
  · intro ⟨kept, hkept, ⟨a, ha⟩, hloss⟩
    have := (hkept.filter (holds a)).length_le
    rw [List.filter_eq_self.2 ((h _ _).1 ha), ← Rat.natCast_le_natCast] at this
    have := Rat.mul_le_mul_of_nonneg_left this hprice
    exact ⟨a, fun _ => rfl, by rw [hcost]; grind⟩
  · exact fun ⟨a, _, ha⟩ =>
      ⟨_, List.filter_sublist, ⟨a, (h _ _).2 fun _ hx => (List.mem_filter.1 hx).2⟩, hcost a ▸ ha⟩

theorem within_most {signs : List Bool} {test : List B → Bool} {uses : Instance n m} {k : Rat}
    {a : Fin n → B} {count : Nat}
    (h : count = (List.finRange m).countP fun j => test (seen a (uses j))) :
    count ≥ k ↔ (Source.most w signs test).Within uses (-k) a := by
  simp only [Source.Within, Source.most, Source.cost, sumOver_zero, sumOver_ite, ← h]
  grind

end

variable {k : Rat} (G : Fin m → Fin n × Fin n) (a : Fin n → Bool)

theorem Describes.onEdges {ok} {safe : Bool} {weight : Rat} (h : Describes ok ends (has safe)) :
    ok (edgesOf G) a ∧ weight * setSize a ≤ k ↔
      (Source.onEdges safe weight).Within (endsOf G) k a := by
  have : ok (edgesOf G) a ↔ ∀ j, (seen a (endsOf G j)).contains safe := by
    simp only [h _ a, edgesOf, List.forall_mem_map, List.mem_finRange, forall_const, has, endsOf]
  rw [this]
  refine and_congr_right fun hsafe => ?_
  simp only [Source.cost, Source.onEdges, hsafe, if_true, sumOver_zero, sumOver_ite, setSize,
    Rat.add_zero]

theorem source_independentSet :
    IsIndependentSet (edgesOf G) a ∧ setSize a ≥ k ↔
      (Source.onEdges false (-1)).Within (endsOf G) (-k) a :=
  .trans (by grind) (describes_independentSet.onEdges G a)

theorem source_vertexCover :
    IsVertexCover (edgesOf G) a ∧ setSize a ≤ k ↔ (Source.onEdges true 1).Within (endsOf G) k a :=
  .trans (by grind) (describes_vertexCover.onEdges G a)

theorem source_maxCut :
    cutSize (edgesOf G) a ≥ k ↔ (Source.most 2 [true] differ).Within (endsOf G) (-k) a :=
  within_most <| List.countP_map.trans <| List.countP_congr <| by simp [differ, endsOf, ends, seen]

theorem source_maxSat (φ : Fin m → Fin w → Fin n × Bool) (a : Fin n → Bool) :
    satisfiedClauses (clausesOf φ) a ≥ k ↔
      (Source.most w [false, true] (has true)).Within (literalsOf φ) (-k) a :=
  within_most <| List.countP_map.trans <| List.countP_congr <| by simp [has_true_seen, literalsOf]

end Certify.Rules
