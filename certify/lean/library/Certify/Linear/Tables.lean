import Certify.Linear.Proofs

/-! Certificates as tables of integers, and tables as text. Nothing here needs a proof: whatever
is read has to pass a checker. -/

namespace Certify.Linear

/-- Rows of integers. -/
abbrev Table := List (List Int)

/-- Read the first `n` bytes of a text, from the last to the first. `number` has the digits that
were read last, and the next has the weight `unit`. -/
def readBackwards (text : ByteArray) (n number unit : Nat) (row : List Int) (table : Table)
    (tables : List Table) : List Table :=
  match n with
  | 0 => tables
  | n + 1 =>
    let byte := text.get! n
    if byte = '+'.toUInt8 then readBackwards text n 0 1 (number :: row) table tables
    else if byte = '-'.toUInt8 then readBackwards text n 0 1 (-number :: row) table tables
    else if byte = '\n'.toUInt8 then readBackwards text n 0 1 [] (row :: table) tables
    else if byte = '#'.toUInt8 then readBackwards text n 0 1 [] [] (table :: tables)
    else readBackwards text n (number + (byte.toNat - 48) * unit) (10 * unit) row table tables

/-- A table begins with `#`, a row with a line break, and a number with its sign. -/
def tablesOf (text : String) : List Table :=
  let bytes := text.toUTF8
  readBackwards bytes bytes.size 0 1 [] [] []

/-- The number at a position of a row. -/
def entry (row : List Int) (i : Nat) : Nat := (row.getD i 0).toNat

/-- A negative number stands for none. -/
def optionalEntry (row : List Int) (i : Nat) : Option Nat := (row.getD i (-1)).toNat?

/-- Of the `n` rows from `low` on, which are sorted, the one that begins with `key`. -/
def bisect (rows : Array (List Int)) (key low n : Nat) : (fuel : Nat) → List Int
  | 0 => []
  | fuel + 1 =>
    if n ≤ 1 then rows.getD low []
    else if key < entry (rows.getD (low + n / 2) []) 0 then bisect rows key low (n / 2) fuel
    else bisect rows key (low + n / 2) (n - n / 2) fuel

/-- Of rows that are sorted, the one that begins with `key`. -/
def rowWith (rows : Array (List Int)) (key : Nat) : List Int :=
  bisect rows key 0 rows.size rows.size

/-- Indices and numbers in turn. -/
def pairsOf (found : List (Nat × Int)) : List Int → List (Nat × Int)
  | index :: number :: rest => pairsOf ((index.toNat, number) :: found) rest
  | _ => found

/-- The first number is the rule. What is no step closes nothing. -/
def stepOf : List Int → Step
  | 0 :: divisor :: parts => .round divisor (pairsOf [] parts)
  | 1 :: rows => .odd (rows.map Int.toNat)
  | 2 :: inner :: outer :: nodes => .leave (nodes.map Int.toNat) inner.toNat outer.toNat
  | 3 :: value :: terms => .split (pairsOf [] terms) value
  | 4 :: parts => .close (pairsOf [] parts)
  | _ => .close []

end Certify.Linear
