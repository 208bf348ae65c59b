import Certify.Rules.Counting
import Certify.Rules.Image

/-!
# One instance, or one image

For a counterexample, a whole network is searched as if it were a part.
-/

namespace Certify.Rules

variable {V A : Type} [Values A] [DecidableEq V] {n m : Nat}

/-- Each vertex once. -/
def Lists (vertices : List V) : Prop := vertices.Nodup ∧ ∀ v, v ∈ vertices

theorem lists_finRange : Lists (List.finRange n) := ⟨List.nodup_finRange n, List.mem_finRange⟩

/-- The vertices of all copies. -/
def Layout.vertices (L : Layout V n m) : List V := (Rule.owners n m).flatMap L.own

omit [DecidableEq V] in
theorem Layout.lists (L : Layout V n m) (h : L.vertices.Nodup) : Lists L.vertices :=
  ⟨h, fun v => List.mem_flatMap.2 ⟨_, Rule.mem_owners _, List.mem_of_getElem? (L.own_place v)⟩⟩

/-- Vertices are told apart by their places. -/
@[instance_reducible] def Layout.decEq (L : Layout V n m) : DecidableEq V := fun u v =>
  decidable_of_iff (L.place u = L.place v)
    ⟨fun h => Option.some.inj (by rw [← L.own_place u, h, L.own_place]), congrArg _⟩

namespace Network

variable (net : Network V A) (vertices : List V) (bound : Rat)

/-- The network as a part that owns all vertices. -/
def asPart : Part A := ⟨net.subst fun v => some (.own (vertices.idxOf v), true), vertices.length⟩

/-- The solutions within the bound, each as the values of the vertices. -/
def reaching : List (List A) :=
  ((net.asPart vertices).solutions [] []).filter fun o =>
    (net.asPart vertices).cost (pick [] [] o) ≤ bound

variable {net vertices bound}

theorem within_iff_mem (h : Lists vertices) {c : V → A} :
    net.Within bound c ↔ vertices.map c ∈ net.reaching vertices bound := by
  have : pullBack (fun v => some (Name.own (vertices.idxOf v), true))
      (pick [] [] (vertices.map c)) = fun v => some (c v) := by
    funext v
    simp [pullBack, pick, List.getElem?_eq_getElem (List.idxOf_lt_length_of_mem (h.2 v))]
  simp [Within, reaching, Part.mem_solutions, Part.Solves, asPart, allows_subst, cost_subst, this]

theorem exists_of_mem (h : Lists vertices) {o : List A} (ho : o ∈ net.reaching vertices bound) :
    ∃ c, net.Within bound c ∧ vertices.map c = o := by
  have hlength : o.length = vertices.length := (Part.mem_solutions.1 (List.mem_filter.1 ho).1).1
  let c v := o[vertices.idxOf v]'(hlength ▸ List.idxOf_lt_length_of_mem (h.2 v))
  have hc : vertices.map c = o :=
    List.ext_getElem (by simp [hlength]) fun k _ _ => by simp [c, h.1.idxOf_getElem]
  exact ⟨c, (within_iff_mem h).2 (hc ▸ ho), hc⟩

theorem exists_within_iff (h : Lists vertices) :
    (∃ c, net.Within bound c) ↔ (net.reaching vertices bound).isEmpty = false := by
  rw [List.isEmpty_eq_false_iff_exists_mem]
  exact ⟨fun ⟨_, hc⟩ => ⟨_, (within_iff_mem h).1 hc⟩,
    fun ⟨_, ho⟩ => (exists_of_mem h ho).imp fun _ => And.left⟩

theorem exactly_within (h : Lists vertices) (hnodup : (net.reaching vertices bound).Nodup) :
    Exactly (net.reaching vertices bound).length (net.Within bound) :=
  (Exactly.of_list hnodup).of_bijection vertices.map (fun _ => (within_iff_mem h).1)
    (fun _ => exists_of_mem h) fun _ _ _ _ hcd => funext fun v => List.map_inj_left.1 hcd v (h.2 v)

end Network

/-- An instance as a network. -/
def Source.network (S : Source A) (uses : Instance n m) : Network (Fin n) A where
  hard := (List.finRange m).map fun j => ⟨uses j, S.allows⟩
  soft :=
    (List.finRange n).map (fun i => ⟨[(i, true)], (sumOver · S.variableCost)⟩) ++
      (List.finRange m).map fun j => ⟨uses j, S.constraintCost⟩

theorem Source.within_iff_network {S : Source A} {uses : Instance n m} {bound : Rat}
    (a : Fin n → A) : S.Within uses bound a ↔ (S.network uses).Within bound a := by
  simp only [Within, Network.Within, Network.cost, ← sumOver.eq_1, network, sumOver_append,
    sumOver_map]
  simp [Network.allows, Link.at, cost, seen, Rat.add_zero]

end Certify.Rules
