/-!
# Networks

An instance of a local problem is a network: its *hard* links must hold, and its *soft* links have
costs that add up. A link sees some variables, each perhaps negated.
-/

namespace Certify.Rules

/-- The finitely many values of a variable. -/
class Values (A : Type) where
  all : List A
  mem_all : ∀ a, a ∈ all
  negate : A → A
  negate_negate : ∀ a, negate (negate a) = a

instance : Values Bool := ⟨[false, true], by simp, not, by simp⟩

instance {k : Nat} : Values (Fin k) := ⟨List.finRange k, List.mem_finRange, id, fun _ => rfl⟩

/-- A clause, an edge or a term: a function of the literals in its scope. -/
structure Link (V A β : Type) where
  scope : List (V × Bool)
  eval : List A → β

/-- Constraints, and costs. -/
structure Network (V A : Type) where
  hard : List (Link V A Bool)
  soft : List (Link V A Rat)

variable {V W A β : Type} [Values A]

/-- The value of a literal whose variable has the value `a`. -/
def signed (a : A) (sign : Bool) : A := bif sign then a else Values.negate a

@[simp] theorem signed_true (a : A) : signed a true = a := rfl

/-- The values of literals. -/
def seen (c : V → A) (scope : List (V × Bool)) : List A := scope.map fun l => signed (c l.1) l.2

/-- The values of those literals whose variables have one. -/
def seenIn (f : V → Option A) (scope : List (V × Bool)) : List A :=
  scope.filterMap fun l => (f l.1).map (signed · l.2)

@[simp] theorem seenIn_some (c : V → A) (scope : List (V × Bool)) :
    seenIn (fun v => some (c v)) scope = seen c scope := by
  simp [seenIn, seen]

/-- Put a literal in the place of each variable. -/
def substitute (σ : V → Option (W × Bool)) (scope : List (V × Bool)) : List (W × Bool) :=
  scope.filterMap fun l => (σ l.1).map fun x => (x.1, bif l.2 then x.2 else !x.2)

/-- The values that a substitution gives to the variables which it replaces. -/
def pullBack (σ : V → Option (W × Bool)) (f : W → Option A) (v : V) : Option A :=
  (σ v).bind fun x => (f x.1).map (signed · x.2)

theorem seenIn_substitute (σ : V → Option (W × Bool)) (f : W → Option A) (scope : List (V × Bool)) :
    seenIn f (substitute σ scope) = seenIn (pullBack σ f) scope := by
  simp only [seenIn, substitute, List.filterMap_filterMap, pullBack]
  congr 1; funext ⟨v, sign⟩
  rcases σ v with _ | ⟨w, inner⟩
  · rfl
  · cases sign <;> cases inner <;> cases h : f w <;> simp [h, signed, Values.negate_negate]

/-- Whether a link holds, or what it costs. -/
def Link.at (f : V → Option A) (link : Link V A β) : β := link.eval (seenIn f link.scope)

/-- The same link on other variables. -/
def Link.subst (σ : V → Option (W × Bool)) (link : Link V A β) : Link W A β :=
  ⟨substitute σ link.scope, link.eval⟩

namespace Network

/-- Whether all hard links hold. -/
def allows (net : Network V A) (f : V → Option A) : Bool := net.hard.all (·.at f)

/-- What the soft links cost. -/
def cost (net : Network V A) (f : V → Option A) : Rat := (net.soft.map (·.at f)).sum

/-- `c` is a solution that costs at most `bound`. -/
def Within (net : Network V A) (bound : Rat) (c : V → A) : Prop :=
  net.allows (fun v => some (c v)) ∧ net.cost (fun v => some (c v)) ≤ bound

/-- A copy of the network on other variables. -/
def subst (net : Network V A) (σ : V → Option (W × Bool)) : Network W A :=
  ⟨net.hard.map (·.subst σ), net.soft.map (·.subst σ)⟩

theorem allows_subst (net : Network V A) (σ : V → Option (W × Bool)) (f : W → Option A) :
    (net.subst σ).allows f = net.allows (pullBack σ f) := by
  simp [allows, subst, Link.at, Link.subst, seenIn_substitute, Function.comp_def]

theorem cost_subst (net : Network V A) (σ : V → Option (W × Bool)) (f : W → Option A) :
    (net.subst σ).cost f = net.cost (pullBack σ f) := by
  simp [cost, subst, Link.at, Link.subst, seenIn_substitute, Function.comp_def]

end Network

end Certify.Rules
