import Certify.Arcs.Branching

/-! A form whose coefficients are affine in some parameters keeps its sign over a box of them, if it
does at the corners and along the rays. -/

namespace Certify.ArcGadgets
open Sums

/-- A cost or weight that is affine in the parameters, as it is written. -/
inductive Price
  | number (c : Int)
  | parameter (i : Nat)
  | neg (a : Price)
  | add (a b : Price)
  | sub (a b : Price)
  | mulLeft (c : Int) (a : Price)
  | mulRight (a : Price) (c : Int)

namespace Price

/-- The value for these values of the parameters. -/
def eval (p : List Int) : Price → Int
  | number c => c
  | parameter i => p.getD i 0
  | neg a => -a.eval p
  | add a b => a.eval p + b.eval p
  | sub a b => a.eval p - b.eval p
  | mulLeft c a => c * a.eval p
  | mulRight a c => a.eval p * c

theorem eval_shift (a : Price) (before p : List Int) (s t : Int) :
    a.eval (before ++ t :: p) = a.eval (before ++ s :: p) +
      (t - s) * (a.eval (before ++ [1]) - a.eval before) := by
  induction a with
  | parameter i =>
    simp only [eval, List.getD_eq_getElem?_getD, List.getElem?_append]
    split
    · simp
    · cases i - before.length <;> simp [List.getElem?_eq_none (show before.length ≤ i by omega)]
      omega
  | _ => simp only [eval] <;> grind

end Price

/-- For each parameter its least value, and its greatest if it has one. -/
abbrev Box := List (Int × Option Int)

/-- Each parameter is within its range. -/
def Within : Box → List Int → Prop
  | [], [] => True
  | (low, high) :: box, t :: p => low ≤ t ∧ high.elim True (t ≤ ·) ∧ Within box p
  | _, _ => False

/-- The form at each corner of the box, and its slopes along the rays. The parameters before those
of the box have the values `before`. -/
def directions (F : Form Price) (before : List Int) : Box → List (Form Int)
  | [] => [F.map (·.eval before)]
  | (low, none) :: box =>
    F.map (fun a => a.eval (before ++ [1]) - a.eval before) :: directions F (before ++ [low]) box
  | (low, some high) :: box =>
    directions F (before ++ [low]) box ++
      if low = high then [] else directions F (before ++ [high]) box

theorem nonneg_of_directions {F : Form Price} {x : Nat → Int} {sign : Int} {box before p}
    (hp : Within box p) (h : ∀ d ∈ directions F before box, 0 ≤ sign * d.eval x) :
    0 ≤ sign * (F.map (·.eval (before ++ p))).eval x := by
  induction box generalizing before p with
  | nil => cases p <;> simp_all [Within, directions]
  | cons range box ih =>
    obtain _ | ⟨t, p⟩ := p
    · cases hp
    obtain ⟨low, high⟩ := range
    obtain ⟨hlow, hhigh, hp⟩ := hp
    let slope := sign * (F.map fun a => a.eval (before ++ [1]) - a.eval before).eval x
    have hshift (s : Int) : sign * (F.map (·.eval (before ++ t :: p))).eval x =
        sign * (F.map (·.eval (before ++ [s] ++ p))).eval x + (t - s) * slope := by
      simp only [slope, Form.map, Form.eval, total_map, Price.eval_shift _ before p s t,
        Int.add_mul, Int.mul_assoc, total_add, total_mul, List.append_assoc, List.singleton_append]
      grind
    have hrising (hslope : 0 ≤ slope) (h : ∀ d ∈ directions F (before ++ [low]) box, _) :=
      hshift low ▸ Int.add_nonneg (ih hp h) (Int.mul_nonneg (Int.sub_nonneg.2 hlow) hslope)
    cases high with
    | none => exact hrising (h _ (.head _)) fun d hd => h d (.tail _ hd)
    | some high =>
      by_cases hslope : 0 ≤ slope
      · exact hrising hslope fun d hd => h d (List.mem_append_left _ hd)
      · refine hshift high ▸ Int.add_nonneg (ih hp fun d hd => h d ?_)
          (Int.mul_nonneg_of_nonpos_of_nonpos (Int.sub_nonpos_of_le hhigh) (by omega))
        by_cases heq : low = high <;> simp [directions, heq, hd]

/-- The box, cut at each parameter that has just two values. A least cost that is affine on the box
is that of one solution on each piece. -/
def pieces : Box → List Box
  | [] => [[]]
  | (low, high) :: box =>
    (if high = some (low + 1) then [(low, some low), (low + 1, high)] else [(low, high)]).flatMap
      fun range => (pieces box).map (range :: ·)

theorem Within.exists_piece {box p} (h : Within box p) : ∃ piece ∈ pieces box, Within piece p := by
  induction box generalizing p with
  | nil => exact ⟨[], .head _, h⟩
  | cons range box ih =>
    obtain _ | ⟨t, p⟩ := p
    · cases h
    obtain ⟨low, high⟩ := range
    obtain ⟨hlow, hhigh, hp⟩ := h
    have ⟨piece, hpiece, hp⟩ := ih hp
    by_cases htwo : high = some (low + 1)
    · by_cases ht : t ≤ low
      · exact ⟨(low, some low) :: piece, by simp [pieces, htwo, hpiece], hlow, ht, hp⟩
      · exact ⟨(low + 1, high) :: piece, by simp [pieces, htwo, hpiece], by omega, hhigh, hp⟩
    · exact ⟨(low, high) :: piece, by simp [pieces, htwo, hpiece], hlow, hhigh, hp⟩

end Certify.ArcGadgets
