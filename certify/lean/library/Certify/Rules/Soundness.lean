import Certify.Rules.Shares

/-!
# From a solution of the image to one of the instance

Each solution of a variable's part is *read* as a value. If no part can cost less than its
allowance, then a solution of the image costs at least what its reading does. For a source without
costs, one that reaches the threshold has every part *tight*, at its allowance, and so breaks no
constraint.
-/

namespace Certify.Rules.Rule

variable {V A B : Type} [Values A] [Values B] [DecidableEq A] [DecidableEq B] {n m : Nat}
variable (R : Rule A) (S : Source B) (T : Shares) (read : List A → List A → B)

/-- What a constraint sees of a literal, what that stands for, and if the variable's part is
tight. -/
def sightOf (s x : List A) (sign : Bool) : List A × B × Bool :=
  (R.sight s x sign, signed (read s x) sign, R.var.cost (pick s [] x) = T.forVariable S (read s x))

/-- All that a constraint can see of a literal. -/
def sights (s : List A) : List (List A × B × Bool) :=
  ((R.var.solutions s []).flatMap fun x => S.signs.map (R.sightOf S T read s x)).eraseDups

/-- The finite condition. With `isStrict`, a constraint holds if all parts around it are tight. -/
abbrev Sound (isStrict : Bool) : Prop :=
  ∀ s ∈ R.shared.solutions [] [],
    T.shared ≤ R.shared.cost (pick [] [] s) ∧
    (∀ x ∈ R.var.solutions s [], T.forVariable S (read s x) ≤ R.var.cost (pick s [] x)) ∧
    ∀ t ∈ tuples (R.sights S T read s) S.width,
      let ports := t.flatMap (·.1)
      let allowance := T.forConstraint S (t.map (·.2.1))
      let isHarmless := !isStrict || S.allows (t.map (·.2.1)) || !t.all (·.2.2) ||
        R.shared.cost (pick [] [] s) != T.shared
      -- The first case spares the search.
      (R.constraint.soft.isEmpty ∧ allowance ≤ 0 ∧ isHarmless) ∨
        ∀ y ∈ R.constraint.solutions s ports,
          allowance ≤ R.constraint.cost (pick s ports y) ∧
            (isHarmless ∨ allowance ≠ R.constraint.cost (pick s ports y))

variable (L : Layout V n m) (uses : Instance n m)

/-- The assignment that a solution of the image stands for. -/
def reading (c : V → A) (i : Fin n) : B := read ((L.own .shared).map c) ((L.own (.var i)).map c)

/-- A copy costs just its allowance. -/
def IsTight (c : V → A) (o : Owner n m) : Prop :=
  (R.part o).cost (R.valuesAt L uses c o) = T.allowance S uses (reading read L c) o

variable {R S T read L uses} {isStrict : Bool} {c : V → A}

omit [DecidableEq A] in
theorem own_mem_solutions (hL : R.Fits L) (hc : (R.image L uses).allows fun v => some (c v))
    (o : Owner n m) :
    (L.own o).map c ∈ (R.part o).solutions ((L.outer o).map c) (seen c (R.ports L uses o)) :=
  Part.mem_solutions.2 ⟨by simp [hL o], (R.allows_image L uses c).1 hc o⟩

theorem Sound.at_constraint (h : R.Sound S T read isStrict) (hL : R.Fits L) (hS : S.Accepts uses)
    (hc : (R.image L uses).allows fun v => some (c v)) (j : Fin m) :
    T.allowance S uses (reading read L c) (.constraint j) ≤
        R.constraint.cost (R.valuesAt L uses c (.constraint j)) ∧
      (isStrict → (∀ o, R.IsTight S T read L uses c o) →
        S.allows (seen (reading read L c) (uses j))) := by
  let s := (L.own .shared).map c
  let f (l : Fin n × Bool) := R.sightOf S T read s ((L.own (.var l.1)).map c) l.2
  have ht := (h s (own_mem_solutions hL hc .shared)).2.2 _ <| hS.mem_tuples j f fun i sign hsign =>
    List.mem_eraseDups.2 <| List.mem_flatMap.2
      ⟨_, own_mem_solutions hL hc (.var i), List.mem_map_of_mem hsign⟩
  have hports : ((uses j).map f).flatMap (·.1) = seen c (R.ports L uses (.constraint j)) := by
    rw [seen_ports, List.flatMap_map]; rfl
  have hvalues : ((uses j).map f).map (·.2.1) = seen (reading read L c) (uses j) := by
    rw [List.map_map]; rfl
  have htight (tight : ∀ o, R.IsTight S T read L uses c o) :
      ((uses j).map f).all (·.2.2) ∧ R.shared.cost (pick [] [] s) = T.shared ∧
        R.constraint.cost (R.valuesAt L uses c (.constraint j)) =
          T.allowance S uses (reading read L c) (.constraint j) :=
    ⟨List.all_eq_true.2 <| List.forall_mem_map.2 fun l _ => decide_eq_true (tight (.var l.1)),
      tight .shared, tight (.constraint j)⟩
  simp only [hports, hvalues] at ht
  rcases ht with ⟨hsoft, hallowance, harmless⟩ | ht
  · rw [Network.cost, List.isEmpty_iff.1 hsoft]
    exact ⟨hallowance, fun _ tight => by have := htight tight; grind⟩
  · have ⟨hbound, harmless⟩ := ht _ (own_mem_solutions hL hc (.constraint j))
    refine ⟨hbound, fun _ tight => ?_⟩
    have ⟨_, _, hj⟩ := htight tight
    have := harmless.resolve_right (not_not_intro hj.symm)
    grind

theorem Sound.allowance_le (h : R.Sound S T read isStrict) (hL : R.Fits L) (hS : S.Accepts uses)
    (hc : (R.image L uses).allows fun v => some (c v)) :
    ∀ o, T.allowance S uses (reading read L c) o ≤ (R.part o).cost (R.valuesAt L uses c o)
  | .shared => (h _ (own_mem_solutions hL hc .shared)).1
  | .var i => (h _ (own_mem_solutions hL hc .shared)).2.1 _ (own_mem_solutions hL hc (.var i))
  | .constraint j => (h.at_constraint hL hS hc j).1

/-- Soundness for a source with costs. -/
theorem Sound.optimum (h : R.Sound S T read isStrict) (hscale : 0 < T.scale) (hL : R.Fits L)
    (hS : S.Accepts uses) (hmends : S.Mends uses) {k : Rat} :
    (∃ c, (R.image L uses).Within (T.total n m k) c) → ∃ a, S.Within uses k a := by
  intro ⟨c, hc, hcost⟩
  have hsum := sumOver_le (l := owners n m) fun o _ => h.allowance_le hL hS hc o
  rw [← cost_image, T.sum_allowance] at hsum
  have ⟨a, ha, hle⟩ := hmends (reading read L c)
  exact ⟨a, ha, Rat.le_trans hle <| (Shares.total_le_total hscale).1 (Rat.le_trans hsum hcost)⟩

theorem Sound.tight (h : R.Sound S T read isStrict) (hL : R.Fits L) (hS : S.Accepts uses)
    (hfree : S.IsFree) (hc : (R.image L uses).Within (T.total n m 0) c) (o : Owner n m) :
    R.IsTight S T read L uses c o := by
  have hle := h.allowance_le hL hS hc.1
  have hsum := sumOver_add_le (l := owners n m) (fun o _ => hle o) (mem_owners o)
  rw [← cost_image, T.sum_allowance, hfree.cost] at hsum
  have := hle o
  have := hc.2
  unfold IsTight; grind

theorem Sound.reading_within (h : R.Sound S T read true) (hL : R.Fits L) (hS : S.Accepts uses)
    (hfree : S.IsFree) (hc : (R.image L uses).Within (T.total n m 0) c) :
    S.Within uses 0 (reading read L c) :=
  ⟨fun j => (h.at_constraint hL hS hc.1 j).2 rfl (h.tight hL hS hfree hc), by simp [hfree.cost]⟩

/-- Soundness for a source without costs. -/
theorem Sound.answer (h : R.Sound S T read true) (hL : R.Fits L) (hS : S.Accepts uses)
    (hfree : S.IsFree) : (∃ c, (R.image L uses).Within (T.total n m 0) c) →
      ∃ a, S.Within uses 0 a :=
  fun ⟨_, hc⟩ => ⟨_, h.reading_within hL hS hfree hc⟩

/-- A reading by table. It looks at the values of these names alone. -/
def readingBy (names : List Name) (table : List (List A × B)) (otherwise : B) (s x : List A) : B :=
  (table.lookup (names.filterMap (pick s [] x))).getD otherwise

end Certify.Rules.Rule
