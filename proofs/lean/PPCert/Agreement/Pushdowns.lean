import PPCert.Agreement.Joins
import PPCert.Program.Proofs
import PPCert.Recursive.Models

/-! # The enclosure of a query on an automaton, a grammar or a system

The certificate's model plays no part: its vectors are put to the rules again, on the model that the source gives. -/

namespace PPCert.Agreement
open Recursive (Pushdown Question KeepsApart)

/-- `name` is a hint that undoes `number`. -/
def keepsApart (number : String → Nat) (name : Nat → Option String) (names : List String) : Bool := names.all fun a => name (number a) == some a

theorem keepsApart_sound {number : String → Nat} {name : Nat → Option String} {names : List String} (h : keepsApart number name names) :
    KeepsApart number names := fun a ha b hb same => by
  have undone (a : String) (member : a ∈ names) := eq_of_beq (List.all_eq_true.1 h a member)
  exact Option.some.inj ((undone a ha).symm.trans (same ▸ undone b hb))

def restrict {ι α : Type} (keep : ι → Bool) (t : Lookup ι α) : Lookup ι α :=
  ⟨fun i => if keep i then t.get i else none, t.keys.filter keep, fun i => by have := t.listed i; grind⟩

/-- The part of the evidence that bears on one gain and on the source's own symbols. A grammar's model may have more
symbols, which take steps of their own, so a lower bound on the time is kept only where it is asked for. -/
def relevant (isOwn : Nat → Bool) (gain : Gain) (e : Evidence) : Evidence :=
  let keep (i : Entry) := isOwn i.symbol && (i.part == .ret || i.part == .gain .reach || i.part == .gain gain)
  { e with
    moments := false
    upper := e.upper.map (restrict fun i => keep i || (isOwn i.symbol && i.part == .gain .time))
    lower := restrict keep e.lower
    direction := e.direction.map (restrict keep)
    raise := e.raise.map (restrict keep)
    infinite := restrict keep e.infinite
    least := e.least.map (restrict keep) }

def pushdownRange (P : Process) (e : Evidence) (number : String → Nat) (gain : Gain) : Recursive.Aim → Option Range
  | .termination => if P.target = none then e.termination P.start else none
  | .returnIn q => if P.target = none then e.returnIn P.start (number q) else none
  | .reach => e.reaching P.start
  | .avoid => (e.reaching P.start).complement
  | .totalCost => e.entry (cost P.start.1 P.start.2)
  | .costToGoal =>
    if gain = .time ∧ P.cost.isNone ∧ P.charged.isNone then e.untilGoal P.start P.target.isSome .time else e.untilGoal P.start P.target.isSome .cost

theorem pushdownRange_sound {P : Process} {e : Evidence} {number : String → Nat} {gain : Gain} {aim : Recursive.Aim} {range : Range}
    {σ : P.Scheduler} (V : (P.run σ).Valid e) (found : pushdownRange P e number gain aim = some range) :
    Encloses (aim.value number (P.run σ)) range := by
  cases aim <;> simp only [pushdownRange] at found <;> (try split at found) <;> cases found
  · exact V.termination ‹_›
  · exact V.returnIn ‹_› _
  · exact V.reach
  · exact V.avoid
  · next unit =>
    have same (c : Choice) : ((P.machine e).gain .time c).val = if P.isTarget c.head then 0 else P.costOf c := by
      simp_all [Process.machine_time, Process.costOf, Automaton.costAt]
    exact ((V.gain .time same).ifSure V.goal).raise (V.least .time same fun _ target => if_pos target)
  · exact V.costToGoal
  · exact V.totalCost

def gainsFor : Recursive.Aim → List Gain
  | .costToGoal => [.time, .cost]
  | .totalCost => [.cost]
  | _ => [.reach]

def pushdownEstimates (P : Process) (number : String → Nat) (isOwn : Nat → Bool) (aim : Recursive.Aim) (evidence : List Evidence) : List Estimate :=
  evidence.flatMap fun whole => (gainsFor aim).filterMap fun gain =>
    let e := relevant isOwn gain whole
    (pushdownRange P e number gain aim).bind fun range => if (P.flaw e).isNone then some ⟨e.strategy.isNone, range⟩ else none

theorem pushdownEstimates_sound {P : Process} {number : String → Nat} {isOwn : Nat → Bool} {aim : Recursive.Aim} {evidence : List Evidence} :
    ∀ estimate ∈ pushdownEstimates P number isOwn aim evidence, estimate.Holds fun σ => aim.value number (P.run σ) := by
  simp only [pushdownEstimates, List.mem_flatMap, List.mem_filterMap, Option.bind_eq_some_iff, Option.ite_none_right_eq_some,
    Option.isNone_iff_eq_none]
  rintro _ ⟨whole, _, gain, _, range, found, flawless, ⟨⟩⟩
  unfold Estimate.Holds; split
  · next none => exact fun σ => pushdownRange_sound ⟨Process.valid flawless, Process.all_keep (Option.isNone_iff_eq_none.1 none) σ⟩ found
  · exact ⟨P.playing _, pushdownRange_sound ⟨Process.valid flawless, Process.playing_keeps (P := P)⟩ found⟩

/-- It needs one estimate for all schedulers, which the empty evidence gives. -/
def joined (schedulers : Source.Join) (estimates : List Estimate) : Option Range :=
  (estimates.find? (·.isForAll)).map fun base => schedulers.byEstimates base.range estimates

theorem joined_sound {P : Process} {x : P.Scheduler → Quantity} {schedulers : Source.Join} {estimates : List Estimate} {range : Range}
    (holds : ∀ e ∈ estimates, e.Holds x) (done : joined schedulers estimates = some range) : Encloses (schedulers.of x) range := by
  obtain ⟨base, found, rfl⟩ := Option.map_eq_some_iff.1 done
  have all := holds base (List.mem_of_find?_eq_some found)
  rw [Estimate.Holds, if_pos (List.find?_some found)] at all
  exact Source.Join.encloses_byEstimates (P.playing []) all holds _

def validFor (E : Equations) (evidence : List Equations.Evidence) : List (Subtype E.Valid) :=
  evidence.filterMap fun e => if flawless : E.flaw e = none then some ⟨e, Equations.valid flawless⟩ else none

end PPCert.Agreement
