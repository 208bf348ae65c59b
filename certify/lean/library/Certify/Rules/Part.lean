import Certify.Rules.Network

/-!
# The solutions of a part

A part of a rule has vertices of its own, and may use shared vertices and ports. Given values for
those, `Part.solutions` lists the ways to give values to its own: one vertex at a time, and each
link is tested as soon as its last vertex has one.
-/

namespace Certify.Rules

/-- A vertex as a part names it. -/
inductive Name where
  | shared (k : Nat)
  | port (k : Nat)
  | own (k : Nat)
  deriving DecidableEq

/-- What a name stands for. -/
def pick {α : Type} (shared ports own : List α) : Name → Option α
  | .shared k => shared[k]?
  | .port k => ports[k]?
  | .own k => own[k]?

/-- A network with `size` vertices of its own. -/
structure Part (A : Type) extends Network Name A where
  size : Nat

variable {A : Type} [Values A]

/-- How many own vertices must have values before all of the scope has. -/
def depth : List (Name × Bool) → Nat
  | [] => 0
  | (.own k, _) :: rest => max (k + 1) (depth rest)
  | _ :: rest => depth rest

theorem seenIn_take (s p o : List A) {d : Nat} {scope : List (Name × Bool)} (h : depth scope ≤ d) :
    seenIn (pick s p (o.take d)) scope = seenIn (pick s p o) scope := by
  induction scope with
  | nil => rfl
  | cons l rest ih =>
    rcases l with ⟨k | k | k, sign⟩ <;> simp only [depth, Nat.max_le] at h
    · simp only [seenIn, List.filterMap_cons, pick] at ih ⊢; rw [ih h]
    · simp only [seenIn, List.filterMap_cons, pick] at ih ⊢; rw [ih h]
    · simp only [seenIn, List.filterMap_cons, pick, List.getElem?_take_of_lt h.1] at ih ⊢
      rw [ih h.2]

namespace Part

/-- The hard links that can be tested once `d` vertices have values, and not before. -/
def due (part : Part A) (d : Nat) : List (Link Name A Bool) :=
  part.hard.filter fun link => depth link.scope == d

/-- Values for the first `d` vertices that break no link which is due by then. -/
def beginnings (part : Part A) (s p : List A) : Nat → List (List A)
  | 0 => [[]]
  | d + 1 => (part.beginnings s p d).flatMap fun o =>
    (Values.all.map (o ++ [·])).filter fun o => (part.due (d + 1)).all (·.at (pick s p o))

/-- `o` has a value for each own vertex, and breaks no link. -/
abbrev Solves (part : Part A) (s p o : List A) : Prop :=
  o.length = part.size ∧ part.allows (pick s p o)

/-- All solutions, given the values `s` of the shared vertices and `p` of the ports. -/
def solutions (part : Part A) (s p : List A) : List (List A) :=
  (part.beginnings s p part.size).filter fun o => part.Solves s p o

theorem take_mem_beginnings {part : Part A} {s p o : List A} (h : part.allows (pick s p o)) :
    ∀ d ≤ o.length, o.take d ∈ part.beginnings s p d
  | 0, _ => by simp [beginnings]
  | d + 1, hd => by
    simp only [beginnings, List.mem_flatMap, List.mem_filter, List.mem_map, List.all_eq_true]
    refine ⟨_, take_mem_beginnings h d (by omega), ⟨o[d], Values.mem_all _, by simp⟩, ?_⟩
    intro link hlink
    obtain ⟨hmem, hdepth⟩ := List.mem_filter.1 hlink
    rw [Link.at, seenIn_take s p o (Nat.le_of_eq (by simpa using hdepth))]
    exact List.all_eq_true.1 h link hmem

theorem mem_solutions {part : Part A} {s p o : List A} :
    o ∈ part.solutions s p ↔ part.Solves s p o := by
  simp only [solutions, List.mem_filter, decide_eq_true_eq, and_iff_right_iff_imp]
  intro ⟨hlength, h⟩
  simpa [← hlength] using take_mem_beginnings h o.length (Nat.le_refl _)

end Part

end Certify.Rules
