import Lean.Elab.Command

/-! # Theorems that are given as finished terms

The proof of a reduction has up to a million shared subterms, with nothing left to infer. So it is
written as a table, and goes straight to the kernel, which checks it like any other proof. -/

namespace Certify.Reductions
open Lean

/-- The term of one row. It refers to an earlier row by how many rows back that is. -/
def termOfRow (resolved : Name → Name) (terms : Array Expr) (row : List String) : Option Expr :=
  let earlier (word : String) := terms[terms.size - word.toNat!]!
  match row with
  | "a" :: f :: xs => some (xs.foldl (fun f x => .app f (earlier x)) (earlier f))
  | ["b", i] => some (.bvar i.toNat!)
  | ["f", type, body] => some (.lam `x (earlier type) (earlier body) .default)
  | ["l", type, value, body] => some (.letE `x (earlier type) (earlier value) (earlier body) false)
  | ["p", type, body] => some (.forallE `x (earlier type) (earlier body) .default)
  | "c" :: name :: levels => some (.const (resolved name.toName) (levels.map (.ofNat ·.toNat!)))
  | ["n", n] => some (.lit (.natVal n.toNat!))
  | ["s"] => some (.sort .zero)
  | _ => none

/-- Each line is the row of a term, or `t NAME TYPE PROOF` for a theorem. As elsewhere, a name is
declared in the current namespace, and is sought there first. -/
elab "theorems_of_table " table:str : command => Elab.Command.liftCoreM do
  let space ← getCurrNamespace
  let mut terms : Array Expr := #[]
  for line in table.getString.splitOn "\n" do
    match line.splitOn " " with
    | [""] => pure ()
    | ["t", name, type, value] =>
      let type := terms[terms.size - type.toNat!]!
      let value := terms[terms.size - value.toNat!]!
      withOptions (Elab.async.set · false) <|
        addDecl (.thmDecl { name := space ++ name.toName, levelParams := [], type, value })
    | row =>
      let env ← getEnv
      let resolved name := if env.contains (space ++ name) then space ++ name else name
      let some term := termOfRow resolved terms row | throwError "malformed row: {line}"
      terms := terms.push term

end Certify.Reductions
