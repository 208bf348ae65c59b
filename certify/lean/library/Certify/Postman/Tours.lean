import Certify.Postman.Chains
import Certify.Postman.Ends
import Certify.Postman.Systems
import Certify.Postman.Witnesses

/-! The checker of certificates for tours, and its soundness: the given walk covers the graph, and
none that covers it costs less than the bound.

The links of the graph are pieces of chains. The chains are contracted, the ends are tied together,
and a linear proof refutes the system of the network that results. -/

namespace Certify.Postman

open Walks Network

/-- Why no route is cheaper than a bound. -/
structure Certificate where
  /-- Those on which no link lies are the ways from the outset and to the finish. -/
  chains : Array Chain
  /-- The move over a piece that each link is, if it is passed forwards. -/
  position : Nat → Move (Nat × Nat)
  /-- The link that each piece is. -/
  linkAt : Nat × Nat → Nat
  /-- The place of each vertex, by its index. -/
  place : Nat → Place
  /-- The ways from the start and to the end; `none` if the proof is for all closed walks. -/
  ties : Option (Approach × Approach)
  vertices : Nat
  root : Nat
  steps : List Linear.Step

namespace Certificate

variable {V : Type} (C : Certificate) (index : V → Nat) (G : List (Link V))

/-- Chains past the last have no pieces. -/
def chain (k : Nat) : Chain := C.chains.getD k ⟨0, 0, false, #[]⟩

/-- The move over a piece goes from `u` to `v` at the cost `c`. -/
def isImage (m : Move (Nat × Nat)) (u v : V) (c : Nat) : Bool :=
  (subdivided C.chain).price m = some c && (subdivided C.chain).tail m = C.place (index u) &&
    (subdivided C.chain).head m = C.place (index v)

/-- Each link is a piece, and each required piece is a required link. -/
def embeds : Bool :=
  let links := G.toArray
  G.zipIdx.all (fun ((u, v, cost, back, _), i) => C.isImage index (C.position i) u v cost &&
    back.all (C.isImage index ((C.position i).1, !(C.position i).2) v u)) &&
  (List.range C.chains.size).all fun k => !(C.chain k).required ||
    (List.range (C.chain k).pieces.size).all fun p =>
      links[C.linkAt (k, p)]?.any (·.2.2.2.2) && (C.position (C.linkAt (k, p))).1 = (k, p)

/-- The proof shows the bound for routes between the two places. -/
def refutes (s t : Place) (bound : Nat) : Bool :=
  let N := contracted C.chain
  let size := C.chains.size
  match C.ties, s, t with
  | none, s, t => s = t && (N.system size C.vertices C.root none bound).isRefutedBy C.steps
  | some (out, back), .outer s, .outer t =>
    out.replaces N size s t && back.replaces N.reverse size t out.outset &&
      ((N.withReturn size out.outset back.outset).system (size + 1) C.vertices C.root size
        bound).isRefutedBy C.steps
  | _, _, _ => false

variable {C index G}

theorem lt_size {k : Nat} (h : 0 < (C.chain k).pieces.size) : k < C.chains.size := by
  false_or_by_contra
  simp_all [chain]

theorem hasRoute (h : C.embeds index G) {s t : V} {walk : List (Step V)} {bound : Nat}
    (isWalk : IsWalk G s t walk) (covers : Walks.Covers G walk) (cheap : costOf walk < bound) :
    (subdivided C.chain).HasRoute (C.place (index s)) (C.place (index t)) bound := by
  simp only [embeds, Bool.and_eq_true, List.all_eq_true] at h
  have image i u v c (step : IsStep G (i, u, v, c)) :
      ∃ b, C.isImage index ((C.position i).1, b) u v c := by
    rcases step with ⟨_, _, found⟩ | ⟨_, _, found⟩
    · exact ⟨_, (h.1 (_, i) (List.mem_zipIdx_iff_getElem?.mpr found)).1⟩
    · exact ⟨_, (h.1 (_, i) (List.mem_zipIdx_iff_getElem?.mpr found)).2⟩
  have ⟨w, there, equal, links⟩ :
      ∃ w, (subdivided C.chain).Walk (C.place (index s)) w (C.place (index t)) ∧
        (subdivided C.chain).total w = costOf walk ∧
        w.map (·.1) = (walk.map (·.1)).map fun i => (C.position i).1 := by
    clear covers cheap
    induction walk generalizing s with
    | nil => exact ⟨[], by simp_all [IsWalk, Walk], rfl, rfl⟩
    | cons step walk ih =>
      obtain ⟨i, u, v, c⟩ := step
      have ⟨first, rest⟩ := List.forall_mem_cons.mp isWalk.1
      obtain ⟨rfl, joined⟩ := List.cons.inj isWalk.2
      obtain ⟨w, there, equal, links⟩ := ih ⟨rest, joined⟩
      obtain ⟨b, fits⟩ := image _ _ _ _ first
      simp only [isImage, Bool.and_eq_true, decide_eq_true_eq] at fits
      exact ⟨_ :: w, ⟨by simp [isOpen, fits.1.1], fits.1.2, fits.2 ▸ there⟩,
        by simpa [total, costOf, cost, fits.1.1] using equal, by simp [links]⟩
  refine ⟨w, there, fun (k, p) required => ?_, equal ▸ cheap⟩
  simp only [subdivided, Bool.and_eq_true, decide_eq_true_eq] at required
  have piece := h.2 k (List.mem_range.mpr (lt_size (by omega)))
  simp only [required.1, Bool.not_true, Bool.false_or, List.all_eq_true, List.mem_range,
    Bool.and_eq_true, Option.any_eq_true, List.getElem?_toArray, decide_eq_true_eq] at piece
  obtain ⟨⟨⟨u, v, cost, back, _⟩, found, rfl⟩, position⟩ := piece p required.2
  have : (k, p) ∈ w.map (·.1) := links ▸ List.mem_map.mpr ⟨_, covers _ _ _ _ _ found, position⟩
  obtain ⟨m, mem, same⟩ := List.mem_map.mp this
  exact ⟨m.2, same ▸ mem⟩

theorem not_hasRoute {s t : Place} {bound : Nat} (h : C.refutes s t bound) :
    ¬ (subdivided C.chain).HasRoute s t bound := by
  intro route
  have below : (contracted C.chain).IsBelow C.chains.size := fun m passable =>
    lt_size (by simp [isOpen, contracted] at passable; exact passable.1)
  simp only [refutes] at h
  split at h
  · simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    obtain ⟨rfl, refuted⟩ := h
    obtain ⟨_, w, walk, covers, cheap⟩ := contract route fun _ _ => .rfl
    exact Nat.not_le.mpr cheap (le_total below refuted walk covers nofun)
  · simp only [Bool.and_eq_true] at h
    obtain ⟨_, route⟩ := contract route (by simp)
    have there := Approach.hasRoute below h.1.1 route
    have back := Approach.hasRoute (N := (contracted C.chain).reverse) below h.1.2 there.reverse
    obtain ⟨w, walk, covers, cheap, once⟩ := HasRoute.withReturn below back.reverse
    refine Nat.not_le.mpr cheap (le_total below.withReturn h.2 walk covers ?_)
    rintro _ ⟨⟩
    exact ⟨by simp [withReturn], once⟩
  · cases h

/-- The certificate shows that the walk joins the ends, covers the graph and has that cost, and
that no such walk costs less than `bound`. -/
def shows [DecidableEq V] [Inhabited V] (C : Certificate) (index : V → Nat)
    (ends : Option (V × V)) (cost bound : Nat) (G : List (Link V)) (tour : List (Step V)) : Bool :=
  let first := (tour.head?.map (·.2.1)).getD default
  let (s, t) := ends.getD (first, first)
  isTour G s t tour && costOf tour = cost && C.embeds index G && (ends.isSome || C.ties.isNone) &&
    C.refutes (C.place (index s)) (C.place (index t)) bound

/-- The checker is sound. -/
theorem sound [DecidableEq V] [Inhabited V] {ends : Option (V × V)} {cost bound : Nat}
    {tour : List (Step V)} (h : C.shows index ends cost bound G tour) :
    (Joins G ends tour ∧ Walks.Covers G tour) ∧ costOf tour = cost ∧
      ∀ walk, Joins G ends walk ∧ Walks.Covers G walk → bound ≤ costOf walk := by
  simp only [shows, Bool.and_eq_true, decide_eq_true_eq] at h
  obtain ⟨⟨⟨⟨witness, equal⟩, embeds⟩, untied⟩, refuted⟩ := h
  have ⟨isWalk, covers⟩ := of_isTour witness
  match ends with
  | some (s, t) =>
    exact ⟨⟨isWalk, covers⟩, equal, fun walk ⟨isWalk, covers⟩ => Nat.le_of_not_lt fun cheap =>
      not_hasRoute refuted (hasRoute embeds isWalk covers cheap)⟩
  | none =>
    refine ⟨⟨⟨_, isWalk⟩, covers⟩, equal, fun walk ⟨⟨s, isWalk⟩, covers⟩ => Nat.le_of_not_lt
      fun cheap => not_hasRoute ?_ (hasRoute embeds isWalk covers cheap)⟩
    have : C.ties = none := by simpa using untied
    simpa [refutes, this] using refuted

end Certificate

end Certify.Postman
