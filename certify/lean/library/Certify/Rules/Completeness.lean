import Certify.Rules.Shares

/-!
# From a solution of the instance to one of the image

Fix one solution of the shared part, and one of a variable's part for each value. If a constraint's
part can then keep to its allowance whenever the constraint holds, these solutions glue.
-/

namespace Certify.Rules.Rule

variable {V A B : Type} [Values A] [Values B] {n m : Nat}
variable (R : Rule A) (S : Source B) (T : Shares)

/-- The ways to fill a constraint so that it holds: the values of its ports, and of its literals. -/
def fillings (s : List A) (x : B → List A) : List (List A × List B) :=
  let literals := Values.all.flatMap fun b : B => S.signs.map (b, ·)
  ((tuples literals S.width).map fun t =>
    (t.flatMap fun l => R.sight s (x l.1) l.2, seen id t)).filter (S.allows ·.2)

/-- The finite condition. -/
abbrev Complete (s : List A) (x : B → List A) : Prop :=
  (R.shared.Solves [] [] s ∧ R.shared.cost (pick [] [] s) ≤ T.shared) ∧
  (∀ b ∈ Values.all, R.var.Solves s [] (x b) ∧ R.var.cost (pick s [] (x b)) ≤ T.forVariable S b) ∧
  ∀ f ∈ R.fillings S s x, ∃ y ∈ R.constraint.solutions s f.1,
    R.constraint.cost (pick s f.1 y) ≤ T.forConstraint S f.2

variable {R S T} {L : Layout V n m} {uses : Instance n m} {s : List A} {x : B → List A}

theorem mem_fillings (hS : S.Accepts uses) {a : Fin n → B} {j : Fin m}
    (ha : S.allows (seen a (uses j))) :
    ((uses j).flatMap fun l => R.sight s (x (a l.1)) l.2, seen a (uses j)) ∈ R.fillings S s x := by
  refine List.mem_filter.2 ⟨List.mem_map.2 ⟨_, hS.mem_tuples j (fun l => (a l.1, l.2)) ?_, ?_⟩, ha⟩
  · exact fun i _ h => List.mem_flatMap.2 ⟨a i, Values.mem_all _, List.mem_map_of_mem h⟩
  · simp [seen, List.flatMap_map, Function.comp_def]

theorem Complete.glued (h : R.Complete S T s x) (hscale : 0 < T.scale) (hL : R.Fits L)
    (hS : S.Accepts uses) {k : Rat} {a : Fin n → B} (ha : S.Within uses k a) :
    ∃ c, (R.image L uses).Within (T.total n m k) c ∧ (L.own .shared).map c = s ∧
      ∀ i, (L.own (.var i)).map c = x (a i) := by
  have ⟨hs, hx, hy⟩ := h
  have ⟨y, hy⟩ := Classical.axiomOfChoice fun j => hy _ (mem_fillings hS (ha.1 j))
  simp only [Part.mem_solutions] at hy
  have hx i := hx (a i) (Values.mem_all _)
  have ⟨c, hc⟩ := L.glue (fun | .shared => s | .var i => x (a i) | .constraint j => y j) fun o => by
    rw [hL o]
    cases o; exact hs.1.1; exact (hx _).1.1; exact (hy _).1.1
  have parts o : (R.part o).allows (R.valuesAt L uses c o) ∧
      (R.part o).cost (R.valuesAt L uses c o) ≤ T.allowance S uses a o := by
    cases o <;> simp only [valuesAt, Layout.outer, seen_ports, hc]
    · exact ⟨hs.1.2, hs.2⟩
    · exact ⟨(hx _).1.2, (hx _).2⟩
    · exact ⟨(hy _).1.2, (hy _).2⟩
  have hsum := sumOver_le (l := owners n m) fun o _ => (parts o).2
  rw [← cost_image, T.sum_allowance] at hsum
  exact ⟨c, ⟨(R.allows_image L uses c).2 fun o => (parts o).1,
    Rat.le_trans hsum ((Shares.total_le_total hscale).2 ha.2)⟩, hc _, fun _ => hc _⟩

/-- Completeness. -/
theorem Complete.answer (h : R.Complete S T s x) (hscale : 0 < T.scale) (hL : R.Fits L)
    (hS : S.Accepts uses) {k : Rat} :
    (∃ a, S.Within uses k a) → ∃ c, (R.image L uses).Within (T.total n m k) c :=
  fun ⟨_, ha⟩ => (h.glued hscale hL hS ha).imp fun _ => And.left

end Certify.Rules.Rule
