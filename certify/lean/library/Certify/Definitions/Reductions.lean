/-! # The words in which problems and reductions are stated

A finite set is a list without repetition. -/

namespace Certify.Reductions

noncomputable section
attribute [local instance high] Classical.propDecidable

/-- A truth value as a number. -/
def bit (p : Prop) : Int := if p then 1 else 0

def card {α : Type} (s : List α) : Int := s.length

def sumOver {α : Type} (s : List α) (f : α → Int) : Int := (s.map f).sum

def absolute (a : Int) : Int := if a < 0 then -1 * a else a

/-- A negative exponent counts as 0. -/
def raised (a b : Int) : Int := a ^ b.toNat

/-- The integers from `a` to `b - 1`. -/
def interval (a b : Int) : List Int := (List.range (b - a).toNat).map fun i : Nat => a + i

/-- The first element of `s` with the property `p`, if there is one. -/
def firstOf {α : Type} [Inhabited α] (s : List α) (p : α → Prop) : α := (s.find? (p ·)).getD default

/-- Of the elements of `s` with the property `p`, the first at which `f` is least. -/
def argmin {α β : Type} [Inhabited α] [LT β] (s : List α) (p : α → Prop) (f : α → β) : α :=
  firstOf s fun x => p x ∧ ∀ y ∈ s, p y → ¬ f y < f x

/-- Of the elements of `s` with the property `p`, the first at which `f` is greatest. -/
def argmax {α β : Type} [Inhabited α] [LT β] (s : List α) (p : α → Prop) (f : α → β) : α :=
  firstOf s fun x => p x ∧ ∀ y ∈ s, p y → ¬ f x < f y

def IsGraph {α : Type} (e : α → α → Prop) : Prop := (∀ u v, e u v → e v u) ∧ ∀ v, ¬ e v v

def undirected {α : Type} (r : α → α → Prop) (u v : α) : Prop := r u v ∨ r v u

/-- The graph that joins different elements if they are related in either order. -/
def graphOf {α : Type} (r : α → α → Prop) (u v : α) : Prop := u ≠ v ∧ (r u v ∨ r v u)

end

end Certify.Reductions
