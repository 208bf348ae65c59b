import Certify.Rules.Image

/-!
# Rules to dominating sets

Here the hard links only say which vertices are adjacent. Domination is not local, but it lies
between two problems that are: each part dominates all its own vertices (`Rule.strict`), or those
that no other part can touch (`Rule.relaxed`).
-/

namespace Certify.Rules

variable {V : Type} {n m : Nat}

/-- `v` is in the scope. -/
def Link.Touches (link : Link V Bool Bool) (v : V) : Prop := ∃ l ∈ link.scope, l.1 = v

instance [DecidableEq V] (link : Link V Bool Bool) (v : V) : Decidable (link.Touches v) :=
  inferInstanceAs (Decidable (∃ _ ∈ _, _))

namespace Network

/-- `v` is in the set, or shares a link with a vertex that is. -/
def Covers (net : Network V Bool) (f : V → Option Bool) (v : V) : Prop :=
  f v = some true ∨ ∃ link ∈ net.hard, link.Touches v ∧ true ∈ seenIn f link.scope

/-- `c` is a dominating set that costs at most `bound`. -/
def DominatesWithin (net : Network V Bool) (bound : Rat) (c : V → Bool) : Prop :=
  (∀ v, net.Covers (fun v => some (c v)) v) ∧ net.cost (fun v => some (c v)) ≤ bound

/-- The network whose solutions dominate these vertices. -/
def guarding [DecidableEq V] (net : Network V Bool) (vertices : List V) : Network V Bool where
  hard := vertices.map fun v =>
    ⟨(v, true) :: (net.hard.filter (·.Touches v)).flatMap (·.scope), (·.contains true)⟩
  soft := net.soft

theorem allows_guarding [DecidableEq V] (net : Network V Bool) (vertices : List V)
    (f : V → Option Bool) : (net.guarding vertices).allows f ↔ ∀ v ∈ vertices, net.Covers f v := by
  simp only [allows, guarding, List.all_map, List.all_eq_true]
  refine forall₂_congr fun v _ => ?_
  simp only [Function.comp, Link.at, List.contains_iff_mem, Covers, seenIn, List.mem_filterMap,
    List.mem_cons, exists_eq_or_imp, signed_true, Option.map_id', List.mem_flatMap, List.mem_filter]
  grind

theorem dominatesWithin_iff [DecidableEq V] {net : Network V Bool} {vertices : List V}
    (h : ∀ v, v ∈ vertices) {bound : Rat} {c : V → Bool} :
    net.DominatesWithin bound c ↔ (net.guarding vertices).Within bound c :=
  and_congr_left' (by simp [allows_guarding, h])

end Network

/-- The part must dominate those of its own vertices for which `must` holds. -/
def Part.guarded (part : Part Bool) (must : Nat → Bool) : Part Bool :=
  ⟨part.guarding (((List.range part.size).filter must).map .own), part.size⟩

theorem Part.allows_guarded (part : Part Bool) (must : Nat → Bool) (f : Name → Option Bool) :
    (part.guarded must).allows f ↔ ∀ k < part.size, must k → part.Covers f (.own k) := by
  simp only [guarded, Network.allows_guarding, List.forall_mem_map]
  simp

namespace Rule

variable (R : Rule Bool) (L : Layout V n m) (uses : Instance n m)

/-- The rule in which each part must dominate these of its own vertices. -/
def guarded (shared var : Nat → Bool) : Rule Bool :=
  ⟨R.shared.guarded shared, R.var.guarded var, R.constraint.guarded fun _ => true, R.face⟩

/-- Each part dominates all its own vertices. -/
def strict : Rule Bool := R.guarded (fun _ => true) fun _ => true

/-- A constraint may see this vertex of a variable. -/
def isFace (name : Name) : Bool := [false, true].any fun sign => (R.face sign).any (·.1 == name)

/-- Another part may touch this shared vertex. -/
def isUsed (k : Nat) : Bool :=
  R.isFace (.shared k) || (R.var.hard ++ R.constraint.hard).any (·.Touches (.shared k))

/-- Each part dominates those of its own vertices that no other can touch. -/
def relaxed : Rule Bool := R.guarded (!R.isUsed ·) fun k => !R.isFace (.own k)

variable {R L uses} {c : V → Bool} {bound : Rat}

theorem Fits.guarded (h : R.Fits L) {shared var : Nat → Bool} : (R.guarded shared var).Fits L :=
  fun o => by cases o <;> exact h _

theorem mem_hard_image {link : Link V Bool Bool} :
    link ∈ (R.image L uses).hard ↔
      ∃ o, ∃ own ∈ (R.part o).hard, own.subst (L.names o (R.ports L uses o)) = link := by
  simp only [image, union, copy, Network.subst, List.mem_append, List.mem_flatMap, List.mem_map,
    List.mem_finRange, true_and]
  exact ⟨by rintro ((h | ⟨_, h⟩) | ⟨_, h⟩) <;> exact ⟨_, h⟩, fun
    | ⟨.shared, h⟩ => .inl (.inl h)
    | ⟨.var i, h⟩ => .inl (.inr ⟨i, h⟩)
    | ⟨.constraint j, h⟩ => .inr ⟨j, h⟩⟩

theorem mem_substitute {σ : Name → Option (V × Bool)} {scope : List (Name × Bool)} {v : V} :
    (∃ x ∈ substitute σ scope, x.1 = v) ↔ ∃ l ∈ scope, ∃ x, σ l.1 = some x ∧ x.1 = v := by
  simp only [substitute, List.mem_filterMap, Option.map_eq_some_iff]
  exact ⟨by grind, fun ⟨l, hl, x, hx, hv⟩ => ⟨_, ⟨l, hl, x, hx, rfl⟩, hv⟩⟩

theorem seenIn_copy (o : Owner n m) (link : Link Name Bool Bool) :
    seenIn (fun v => some (c v)) (link.subst (L.names o (R.ports L uses o))).scope =
      seenIn (R.valuesAt L uses c o) link.scope := by
  rw [Link.subst, seenIn_substitute, L.pullBack_names]; rfl

theorem dominates_of_strict (hL : R.Fits L) (h : (R.strict.image L uses).Within bound c) :
    (R.image L uses).DominatesWithin bound c := by
  refine ⟨fun v => ?_, h.2⟩
  have hv := L.own_place v
  generalize L.place v = place at hv
  obtain ⟨o, k⟩ := place
  have hk : k < (R.part o).size := hL o ▸ (List.getElem?_eq_some_iff.1 hv).1
  have hpart : ((R.part o).guarded fun _ => true).allows (R.valuesAt L uses c o) := by
    have := (allows_image _ L uses c).1 h.1 o
    cases o <;> exact this
  rcases (Part.allows_guarded ..).1 hpart k hk rfl with hin | ⟨link, hlink, ⟨l, hl, hlk⟩, hseen⟩
  · exact .inl (by simp_all [valuesAt, pick])
  · refine .inr ⟨_, mem_hard_image.2 ⟨o, link, hlink, rfl⟩, ?_, by rwa [seenIn_copy]⟩
    exact mem_substitute.2 ⟨l, hl, (v, true), by simp_all [Layout.names, pick], rfl⟩

/-- Where the vertex is that a name stands for. -/
theorem place_of_names {o : Owner n m} {ports : List (V × Bool)} {name : Name} {x : V × Bool}
    (h : L.names o ports name = some x) :
    x ∈ ports ∨ ∃ k, (name = .own k ∧ L.place x.1 = (o, k)) ∨
      (name = .shared k ∧ o ≠ .shared ∧ L.place x.1 = (.shared, k)) := by
  cases name <;> simp only [Layout.names, pick, List.getElem?_map, Option.map_eq_some_iff] at h
  · obtain ⟨v, hv, rfl⟩ := h
    cases o
    · simp [Layout.outer] at hv
    all_goals exact .inr ⟨_, .inr ⟨rfl, nofun, L.place_of_getElem? hv⟩⟩
  · exact .inl (List.mem_of_getElem? h)
  · obtain ⟨v, hv, rfl⟩ := h
    exact .inr ⟨_, .inl ⟨rfl, L.place_of_getElem? hv⟩⟩

/-- No other copy can touch this vertex. -/
def isPrivate (R : Rule Bool) : Owner n m → Nat → Bool
  | .shared, k => !R.isUsed k
  | .var _, k => !R.isFace (.own k)
  | .constraint _, _ => true

theorem port_not_private {o : Owner n m} {x : V × Bool} (h : x ∈ R.ports L uses o) :
    R.isPrivate (L.place x.1).1 (L.place x.1).2 = false := by
  cases o <;> simp only [ports, List.not_mem_nil, List.mem_flatMap] at h
  obtain ⟨⟨i, sign⟩, _, hx⟩ := h
  obtain ⟨l, hl, y, hy, hyx⟩ := mem_substitute.1 ⟨x, hx, rfl⟩
  have hface : R.isFace l.1 :=
    List.any_eq_true.2 ⟨sign, by simp, List.any_eq_true.2 ⟨l, hl, by simp⟩⟩
  rcases place_of_names hy with h | ⟨k, ⟨hk, hplace⟩ | ⟨hk, _, hplace⟩⟩
  · cases h
  all_goals simp [← hyx, hplace, isPrivate, isUsed, ← hk, hface]

theorem relaxed_of_dominates (hL : R.Fits L) (h : (R.image L uses).DominatesWithin bound c) :
    (R.relaxed.image L uses).Within bound c := by
  refine ⟨(allows_image _ L uses c).2 fun o => ?_, h.2⟩
  suffices ((R.part o).guarded (R.isPrivate o)).allows (R.valuesAt L uses c o) by
    cases o <;> exact this
  refine (Part.allows_guarded ..).2 fun k hk hprivate => ?_
  have hv := List.getElem?_eq_getElem (hL o ▸ hk)
  have hplace := L.place_of_getElem? hv
  rcases h.1 ((L.own o)[k]'(hL o ▸ hk)) with hin | ⟨_, hcopy, htouches, hseen⟩
  · exact .inl (by simpa [valuesAt, pick, hv] using hin)
  obtain ⟨other, link, hlink, rfl⟩ := mem_hard_image.1 hcopy
  obtain ⟨l, hl, x, hx, hxv⟩ := mem_substitute.1 htouches
  rw [← hxv] at hplace
  rcases place_of_names hx with hport | ⟨t, ⟨ht, hown⟩ | ⟨ht, hother, hshared⟩⟩
  · simpa [hplace, hprivate] using port_not_private hport
  · obtain ⟨rfl, rfl⟩ := Prod.mk.inj (hplace.symm.trans hown)
    exact .inr ⟨link, hlink, ⟨l, hl, ht⟩, by rwa [← seenIn_copy]⟩
  · obtain ⟨rfl, rfl⟩ := Prod.mk.inj (hplace.symm.trans hshared)
    have hmem : link ∈ R.var.hard ++ R.constraint.hard := by
      cases other <;> simp_all [part]
    have : R.isUsed k := Bool.or_eq_true_iff.2 <| .inr <|
      List.any_eq_true.2 ⟨link, hmem, decide_eq_true ⟨l, hl, ht⟩⟩
    simp [isPrivate, this] at hprivate

end Rule

end Certify.Rules
