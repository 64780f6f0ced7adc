import PPCert.Automata

/-! # Many claims on the exits of the start

Each needs a sum over the other exits. Subtracting from the total gives the same, and saves a quadratic time. -/

namespace PPCert

theorem Range.sum_apart (f : Nat → Range) {q : Nat} {l : List Nat} (once : l.count q = 1) :
    Range.sum l f = Range.sum (q :: l.filter (· != q)) f := by
  have swap (a b c : Bound) : a.add (b.add c) = b.add (a.add c) := by
    cases a <;> cases b <;> cases c <;> simp [Bound.add, Rat.add_left_comm]
  induction l with
  | nil => cases once
  | cons a l ih =>
    by_cases is : a = q
    · have absent : q ∉ l := List.count_eq_zero.1 (by simpa [is] using once)
      have same : l.filter (· != q) = l := List.filter_eq_self.2 fun b hb => bne_iff_ne.2 fun h => absent (h ▸ hb)
      simp [is, same]
    · simp [Range.sum, ih (by simpa [is] using once), is, swap (f a).lo, swap (f a).hi]

/-- What must be added to `part` to give `total`, where that is clear. -/
def Bound.rest : (total part : Bound) → Option Bound
  | fin total, fin part => some (fin (total - part))
  | _, _ => none

theorem Bound.rest_add {a b c : Bound} (h : (a.add b).rest a = some c) : c = b := by
  cases a <;> cases b <;> simp [add, rest] at h
  rw [← h]; congr 1; grind

def Evidence.quickReturn (e : Evidence) (h : Head) (total : Range) (q : Nat) : Option Range :=
  if (e.exits.rows h).count q != 1 then none else
    let own := e.entry (ret h.1 h.2 q)
    (total.lo.rest own.lo).bind fun lo =>
      if e.finite h then (total.hi.rest own.hi).map fun hi => .oneEnd true own ⟨lo, hi⟩ else some (.oneEnd false own ⟨lo, .inf⟩)

theorem Evidence.quickReturn_eq {e : Evidence} {h : Head} {q : Nat} {r : Range} (found : e.quickReturn h (e.total h .ret) q = some r) :
    e.returnIn h q = r := by
  unfold quickReturn at found
  split at found
  · cases found
  next once =>
  simp only [total, over, List.filter_eq_self.2 fun _ _ => rfl, Range.sum_apart _ (by simpa using once : (e.exits.rows h).count q = 1),
    Range.sum.eq_2] at found
  obtain ⟨lo, rest, found⟩ := Option.bind_eq_some_iff.1 found
  cases Bound.rest_add rest
  split at found
  · next finite =>
    obtain ⟨hi, rest, rfl⟩ := Option.map_eq_some_iff.1 found
    split at rest
    · next upper => cases Bound.rest_add rest; simp only [returnIn, over, finite, upper, if_true]
    · cases rest
  · next infinite => cases found; simp [returnIn, over, Range.oneEnd, infinite]

/-- Passes only claims that `checkClaim` passes, if `total` sums the start's returns. -/
def Process.quickClaim (P : Process) (e : Evidence) (total : Range) : Claim → Bool
  | c@⟨.returnIn q, _, _, forSome, []⟩ =>
    (forSome || e.strategy.isNone) && P.target.isNone && (e.quickReturn P.start total q).any (·.meets c)
  | _ => false

theorem Process.quickClaim_sound {P : Process} {e : Evidence} {c : Claim} (h : P.quickClaim e (e.total P.start .ret) c) :
    P.checkClaim e c ∧ P.toAutomaton.checkClaim e c := by
  unfold quickClaim at h
  split at h
  · simp only [Bool.and_eq_true, Option.any_eq_true] at h
    obtain ⟨⟨scope, none⟩, r, found, meets⟩ := h
    simp [checkClaim, Automaton.checkClaim, Automaton.checkAt, Claim.atStarts, Evidence.checkAt, scope,
      Option.isNone_iff_eq_none.1 none, Evidence.quickReturn_eq found, meets]
  · cases h

end PPCert
