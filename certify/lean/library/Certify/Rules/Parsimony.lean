import Certify.Rules.Completeness
import Certify.Rules.Counting
import Certify.Rules.Soundness

/-!
# The number of solutions of the image

A solution that reaches the threshold is tight everywhere. If tight solutions of the parts are
unique, it is determined by its shared part and its reading, and each such pair occurs.
-/

namespace Certify.Rules.Rule

variable {V A B : Type} [Values A] [Values B] [DecidableEq A] [DecidableEq B] {n m : Nat}
variable (R : Rule A) (S : Source B) (T : Shares) (read : List A → List A → B)

/-- The tight solutions of the shared part. -/
def tightShared : List (List A) :=
  (R.shared.solutions [] []).filter fun s => R.shared.cost (pick [] [] s) = T.shared

/-- The tight solutions of a variable's part that are read as `b`. -/
def tightVariable (s : List A) (b : B) : List (List A) :=
  (R.var.solutions s []).filter fun x =>
    read s x = b ∧ R.var.cost (pick s [] x) = T.forVariable S b

/-- The first of those. -/
def standIn (s : List A) (b : B) : List A := (R.tightVariable S T read s b).headD []

/-- The finite condition. -/
abbrev Parsimonious (factor : Nat) : Prop :=
  (R.tightShared T).length = factor ∧ (R.tightShared T).Nodup ∧
  ∀ s ∈ R.tightShared T,
    R.Complete S T s (R.standIn S T read s) ∧
    (∀ b ∈ Values.all, (R.tightVariable S T read s b).length = 1) ∧
    ∀ f ∈ R.fillings S s (R.standIn S T read s),
      ((R.constraint.solutions s f.1).filter fun y =>
        R.constraint.cost (pick s f.1 y) = T.forConstraint S f.2).length = 1

private theorem mem_iff_eq_headD {α : Type} {l : List α} (h : l.length = 1) (d x : α) :
    x ∈ l ↔ x = l.headD d := by
  obtain ⟨a, rfl⟩ := List.length_eq_one_iff.1 h
  simp

variable {R S T read} {L : Layout V n m} {uses : Instance n m} {factor : Nat}

/-- The image has `factor` solutions that reach the threshold for each solution of the instance. -/
theorem Parsimonious.count (h : R.Parsimonious S T read factor) (hsound : R.Sound S T read true)
    (hscale : 0 < T.scale) (hL : R.Fits L) (hS : S.Accepts uses) (hfree : S.IsFree) {k : Nat}
    (hk : Exactly k (S.Within uses 0)) :
    Exactly (factor * k) ((R.image L uses).Within (T.total n m 0)) := by
  obtain ⟨rfl, hnodup, h⟩ := h
  let Reaches := (R.image L uses).Within (T.total n m 0)
  let shared (c : V → A) := (L.own .shared).map c
  have solves {c} (hc : Reaches c) o := own_mem_solutions hL hc.1 o
  have tight {c} (hc : Reaches c) o := hsound.tight hL hS hfree hc o
  have hshared {c} (hc : Reaches c) : shared c ∈ R.tightShared T :=
    List.mem_filter.2 ⟨solves hc .shared, decide_eq_true (tight hc .shared)⟩
  have mem_iff {s} (hs : s ∈ R.tightShared T) b x :=
    mem_iff_eq_headD ((h s hs).2.1 b (Values.mem_all b)) [] x
  have hvariable {c} (hc : Reaches c) i :
      (L.own (.var i)).map c = R.standIn S T read (shared c) (reading read L c i) :=
    (mem_iff (hshared hc) _ _).1 <|
      List.mem_filter.2 ⟨solves hc (.var i), decide_eq_true ⟨rfl, tight hc (.var i)⟩⟩
  have hconstraint {c} (hc : Reaches c) j {s a} (hs : shared c = s) (ha : reading read L c = a) :
      let p := (uses j).flatMap fun l => R.sight s (R.standIn S T read s (a l.1)) l.2
      (L.own (.constraint j)).map c = ((R.constraint.solutions s p).filter fun y =>
        R.constraint.cost (pick s p y) = T.forConstraint S (seen a (uses j))).headD [] := by
    subst hs ha
    have hone := (h _ (hshared hc)).2.2 _
      (mem_fillings hS ((hsound.reading_within hL hS hfree hc).1 j))
    refine (mem_iff_eq_headD hone _ _).1 ?_
    simp only [← hvariable hc, shared, ← seen_ports]
    exact List.mem_filter.2 ⟨solves hc (.constraint j), decide_eq_true (tight hc (.constraint j))⟩
  refine ((Exactly.of_list hnodup).prod hk).of_bijection (fun c => (shared c, reading read L c))
    (fun c hc => ⟨hshared hc, hsound.reading_within hL hS hfree hc⟩) ?_ ?_
  · intro (s, a) ⟨hs, ha⟩
    have ⟨c, hc, hcs, hcx⟩ := (h s hs).1.glued hscale hL hS ha
    refine ⟨c, hc, Prod.ext hcs (funext fun i => ?_)⟩
    simp only [reading, hcs, hcx]
    exact (of_decide_eq_true (List.mem_filter.1 ((mem_iff hs (a i) _).2 rfl)).2).1
  · intro c d hc hd hcd
    have ⟨hs, ha⟩ := Prod.mk.inj hcd
    refine L.ext_values fun
      | .shared => hs
      | .var i => by rw [hvariable hc, hvariable hd, hs, ha]
      | .constraint j => (hconstraint hc j hs ha).trans (hconstraint hd j rfl rfl).symm

end Certify.Rules.Rule
