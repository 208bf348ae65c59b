import Certify.Linear.Tables
import Certify.Postman.Tours

/-! A certificate for a tour, from its tables. Nothing here needs a proof. -/

namespace Certify.Postman

open Linear

/-- A row for each vertex: its distance, its depth, and the link and direction of the last move. -/
def approachOf (outset : Nat) (rows : Array (List Int)) : Approach where
  outset
  distance v := entry (rows.getD v []) 0
  depth v := entry (rows.getD v []) 1
  last v := (optionalEntry (rows.getD v []) 2).map (·, entry (rows.getD v []) 3 = 1)

/-- The first table has one row: the number of vertices, the root, and any outset and finish. The
rows of the next four are

* for each chain: its source, its target, 1 if it is required, its first piece, how many it has;
* for each piece: its cost, its cost backwards, its link;
* for each link: its chain, its piece there, 1 if it runs against the chain;
* for each vertex: its index; then its number and 0, or its chain and the pieces before it.

The two approaches and the steps follow. -/
def Certificate.ofTables (tables : List Table) : Certificate :=
  let table i := (tables.getD i []).toArray
  let head := (table 0).getD 0 []
  let (chains, pieces, links, places) := (table 1, table 2, table 3, table 4)
  { chains := chains.map fun row =>
      { source := entry row 0, target := entry row 1, required := entry row 2 = 1
        pieces := List.toArray <| (List.range' (entry row 3) (entry row 4)).map fun i =>
          ⟨entry (pieces.getD i []) 0, optionalEntry (pieces.getD i []) 1⟩ }
    position i := let row := links.getD i []; ((entry row 0, entry row 1), entry row 2 = 1)
    linkAt l := entry (pieces.getD (entry (chains.getD l.1 []) 3 + l.2) []) 2
    place v :=
      let row := rowWith places v
      if entry row 2 = 0 then .outer (entry row 1) else .inner (entry row 1) (entry row 2)
    ties := (optionalEntry head 2).map fun outset =>
      (approachOf outset (table 5), approachOf (entry head 3) (table 6))
    vertices := entry head 0
    root := entry head 1
    steps := (tables.getD 7 []).map stepOf }

end Certify.Postman
