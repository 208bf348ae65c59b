import Certify.Paper.Sums

/-! Euler's theorem: the arcs of a connected, balanced multigraph can be ordered as a closed walk.

Balance is stated with potentials: for every `π`, the falls of `π` along the arcs add up to 0. -/

namespace Certify.Euler
open Sums

variable {V σ : Type} (tail head : σ → V)

/-- The sum of the falls of a potential along the arcs. -/
def fall (S : List σ) (π : V → Int) : Int := total S fun a => π (tail a) - π (head a)

/-- The arcs lead from `s` to `t`, in this order. -/
def Leads (s t : V) (W : List σ) : Prop := s :: W.map head = W.map tail ++ [t]

variable {tail head} {s t r : V} {a : σ} {S W W' : List σ}

@[simp] theorem leads_nil : Leads tail head s t [] ↔ s = t := by simp [Leads]

@[simp] theorem leads_cons :
    Leads tail head s t (a :: W) ↔ s = tail a ∧ Leads tail head (head a) t W := by
  simp [Leads]

theorem leads_append : Leads tail head s t (W ++ W') ↔
    ∃ r, Leads tail head s r W ∧ Leads tail head r t W' := by
  induction W generalizing s <;> simp [and_assoc, *]

theorem Leads.fall_eq (h : Leads tail head s t W) (π : V → Int) :
    fall tail head W π = π s - π t := by
  induction W generalizing s with
  | nil => simp_all [fall]
  | cons a W ih =>
    have := ih (leads_cons.1 h).2
    simp only [fall, total_cons, (leads_cons.1 h).1] at *
    omega

/-- A walk can be cut at each of its vertices. -/
theorem Leads.split (h : Leads tail head s t W) (hr : r ∈ s :: W.map head) :
    ∃ A B, W = A ++ B ∧ Leads tail head s r A ∧ Leads tail head r t B := by
  induction W generalizing s with
  | nil => exact ⟨[], [], by simp_all⟩
  | cons a W ih =>
    rcases List.mem_cons.1 hr with rfl | hr
    · exact ⟨[], _, rfl, by simp, h⟩
    · obtain ⟨A, B, rfl, hA, hB⟩ := ih (leads_cons.1 h).2 hr
      exact ⟨a :: A, B, rfl, leads_cons.2 ⟨(leads_cons.1 h).1, hA⟩, hB⟩

theorem fall_of_perm (h : S.Perm (W ++ W')) (π : V → Int) :
    fall tail head S π = fall tail head W π + fall tail head W' π :=
  (total_perm h).trans total_append

open Classical in
/-- Arcs with a surplus of one at `s`, and a deficit of one at `t`, hold a walk from `s` to `t`. -/
theorem exists_trail {S : List σ} {s : V} (h : ∀ π, fall tail head S π = π s - π t) :
    ∃ W R, S.Perm (W ++ R) ∧ Leads tail head s t W := by
  by_cases hst : s = t
  · exact ⟨[], S, .refl _, by simpa⟩
  have ⟨a, ha, has⟩ : ∃ a ∈ S, s = tail a := byContradiction fun hno => by
    have h₁ := h fun x => if s = x then 1 else 0
    have h₂ : fall tail head S (fun x => if s = x then 1 else 0) ≤ total S fun _ => 0 :=
      total_le (by grind)
    simp [h₁, hst, total_const] at h₂
  have hperm := List.perm_cons_erase ha
  have : (S.erase a).length < S.length := by simp [hperm.length_eq]
  have ⟨W, R, hWR, hW⟩ := exists_trail (S := S.erase a) (s := head a) fun π => by
    have := (total_perm hperm).symm.trans (h π)
    simp only [fall, total_cons, has] at *
    omega
  exact ⟨a :: W, R, hperm.trans (hWR.cons a), leads_cons.2 ⟨has, hW⟩⟩
termination_by S.length

/-- In a balanced graph, each arc lies on a closed walk. -/
theorem exists_circuit (h : ∀ π, fall tail head S π = 0) (ha : a ∈ S) :
    ∃ W R, S.Perm (a :: W ++ R) ∧ Leads tail head (head a) (tail a) W := by
  classical
  have hperm := List.perm_cons_erase ha
  have ⟨W, R, hWR, hW⟩ := exists_trail (tail := tail) (head := head) (S := S.erase a)
    (s := head a) (t := tail a) fun π => by
      have := (total_perm hperm).symm.trans (h π)
      simp only [fall, total_cons] at *
      omega
  exact ⟨W, R, hperm.trans (hWR.cons a), hW⟩

/-- Euler's theorem. A closed walk `W` takes in circuits of the rest `R` until none is left. -/
theorem exists_closed_walk (hbalanced : ∀ π, fall tail head S π = 0)
    (hconnected : ∀ side : V → Bool, (∀ a ∈ S, side (tail a) = side (head a)) →
      ∀ a ∈ S, side s = side (tail a))
    (W R : List σ) (hS : S.Perm (W ++ R)) (hW : Leads tail head s s W) :
    ∃ W, S.Perm W ∧ Leads tail head s s W := by
  classical
  by_cases hR : R = []
  · exact ⟨W, by simpa [hR] using hS, hW⟩
  have ⟨a, ha, htouch⟩ : ∃ a ∈ R, tail a ∈ s :: W.map head ∨ head a ∈ s :: W.map head := by
    refine Classical.byContradiction fun hno => ?_
    have ⟨b, hb⟩ := List.exists_mem_of_ne_nil R hR
    have htails : ∀ a ∈ W, tail a ∈ s :: W.map head := by rw [hW]; grind
    have := hconnected (· ∈ s :: W.map head) (fun a ha => by have := hS.subset ha; grind) b
      (hS.symm.subset (by simp [hb]))
    grind
  have ⟨C, R', hCR, hC⟩ := exists_circuit (tail := tail) (head := head) (fun π => by
    simpa [hbalanced, hW.fall_eq] using (fall_of_perm (tail := tail) (head := head) hS π).symm) ha
  have ⟨r, C', hr, hperm, hC'⟩ :
      ∃ r C', r ∈ s :: W.map head ∧ (a :: C).Perm C' ∧ Leads tail head r r C' := by
    rcases htouch with h | h
    · exact ⟨_, _, h, .refl _, by simpa⟩
    · exact ⟨_, C ++ [a], h, (List.perm_append_singleton ..).symm, by simpa [leads_append]⟩
  obtain ⟨A, B, rfl, hA, hB⟩ := hW.split hr
  have : R'.length < R.length := by simp [hCR.length_eq]; omega
  refine exists_closed_walk hbalanced hconnected (A ++ (C' ++ B)) R' ?_
    (leads_append.2 ⟨r, hA, leads_append.2 ⟨r, hC', hB⟩⟩)
  refine List.perm_iff_count.2 fun x => ?_
  simp only [hS.count_eq x, hCR.count_eq x, hperm.count_eq x, List.count_append]
  omega
termination_by R.length

end Certify.Euler
