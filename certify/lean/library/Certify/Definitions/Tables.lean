/-! Large graphs and walks as tables of text, since Lean is slow to read a long list. -/

namespace Certify.Tables

/-- Read each line that is not empty, from its words. It is `none` if any line cannot be read. -/
def readLines {α : Type} (read : List String → Option α) (text : String) : Option (List α) :=
  ((text.splitOn "\n").filter (· != "")).mapM fun line => read (line.splitOn " ")

/-- The words are a link's two vertices, its cost, its cost backwards or `-` for an arc, and
`required` or `optional`. -/
def readLink : List String → Option (Nat × Nat × Nat × Option Nat × Bool)
  | [u, v, cost, back, need] => do
    let back ← if back = "-" then some none else back.toNat?.map some
    let required ← [("required", true), ("optional", false)].lookup need
    return (← u.toNat?, ← v.toNat?, ← cost.toNat?, back, required)
  | _ => none

/-- The words are a step's link, the vertex that it leaves, the one that it enters, and its cost. -/
def readStep : List String → Option (Nat × Nat × Nat × Nat)
  | [i, u, v, cost] => return (← i.toNat?, ← u.toNat?, ← v.toNat?, ← cost.toNat?)
  | _ => none

/-- The words are an arc's tail, head and weight. -/
def readArc : List String → Option (Nat × Nat × Int)
  | [u, v, weight] => return (← u.toNat?, ← v.toNat?, ← weight.toInt?)
  | _ => none

/-- The words are two numbers. -/
def readPair : List String → Option (Nat × Nat)
  | [a, b] => return (← a.toNat?, ← b.toNat?)
  | _ => none

/-- The word is a number. -/
def readNumber : List String → Option Nat
  | [a] => a.toNat?
  | _ => none

end Certify.Tables
