import PPCert.Timed.Averages
import PPCert.Timed.Finite
import PPCert.Timed.Horizons

/-! # The checks of the claims about time -/

namespace PPCert

deriving instance DecidableEq for Timed

/-- A proof's evidence about time. -/
structure Timing extends Census where
  average : Option Average := none
  horizon : Option Horizon := none

def Timed.kind : Timed → Kind
  | .within _ => .within
  | .after _ _ => .after
  | .cumulative _ | .average => .cumulative
  | .instant _ => .instant

/-- All that the rules for time have worked out for one proof. -/
structure Answers where
  grid : Grid
  timing : Timing
  solved : List Solved

/-- The enclosure at the head `i`, if the proof answers the question. -/
def Answers.range (a : Answers) (question : Timed) (forSome : Bool) (i : Nat) : Option Range :=
  if question = .average then a.timing.average.map (·.range i)
  else a.timing.horizon.bind fun H => (a.solved.find? fun s => H.question s.1 = question).map (H.range a.grid · forSome i)

namespace Process
variable (P : Process) (e : Evidence) (T : Timing)

def waitAt (i : Nat) : Option Ratio := e.ceiling Entry.isFree (time P.start.1 (T.stride * i))
def waits : Array Ratio := tabulate T.size fun i => (P.waitAt e T i).getD .zero

def checkAverage (G : Grid) : Bool :=
  T.average.all fun E => (!G.hasClock || allBelow T.size fun i => (P.waitAt e T i).isSome) && E.holds G (P.waits e T)

structure Timely : Prop where
  model : (P.isFinite T.toCensus && (P.grid e T.toCensus).isProper) = true
  average : P.checkAverage e T (P.grid e T.toCensus) = true
  horizon : T.horizon.all (fun H => H.holds (P.grid e T.toCensus) && (P.reach e T.toCensus).isKept (P.grid e T.toCensus)) = true

def answersOn (G : Grid) (reach : Reach) : Answers := ⟨G, T, T.horizon.elim [] (·.solve G reach)⟩
def answers : Answers := answersOn T (P.grid e T.toCensus) (P.reach e T.toCensus)

def checkTimed (a : Answers) (c : Claim) (question : Timed) : Bool :=
  (c.forSome || !a.grid.hasStrategy) && c.atStarts P.start fun h =>
    P.isNumbered a.timing.toCensus h && (a.range question c.forSome (a.timing.place h)).any (·.meets c)

/-- Several claims in one evaluation, so that the steps of a horizon are taken once. -/
def checkTimedAll (claims : List (Claim × Timed)) : Bool :=
  let a := P.answers e T
  claims.all fun own => P.checkTimed a own.1 own.2

variable {P e T}

theorem checkTimed_at {claims : List (Claim × Timed)} (h : P.checkTimedAll e T claims = true) (i : Nat) {c : Claim} {question : Timed}
    (is : claims[i]? = some (c, question)) : P.checkTimed (P.answers e T) c question = true :=
  List.all_eq_true.1 h _ (List.mem_of_getElem? is)

/-- Both rules, for any system that agrees with the process's grid. -/
theorem Timely.encloses (V : P.Valid e) (W : P.Timely e T) {S : Type} {view : View S} (same : view.grid = P.grid e T.toCensus)
    {question : Timed} (A : view.Agrees question.kind)
    (clock : question = .average → view.system.clock = if P.target.isSome then some view.system.isTarget else none)
    {forSome : Bool} (scope : forSome || e.strategy.isNone) : view.system.Under forSome fun σ => ∀ s, view.known s →
      ∀ r, (P.answers e T).range question forSome (view.place s) = some r → Encloses (σ.value s question) r := by
  obtain ⟨D, _, known, place⟩ := view
  cases same
  have scope : (forSome || !(P.grid e T.toCensus).hasStrategy) = true := by simpa [grid] using scope
  have any : D.Under forSome fun _ => True := by
    cases forSome
    · exact fun _ => trivial
    · exact (A.exists_obeys (good := fun _ _ _ => True) fun _ s _ => by simpa using List.exists_mem_of_ne_nil _ (A.live s)).imp fun _ _ => trivial
  have ⟨model, average, horizon⟩ := W
  simp only [Answers.range, answers, answersOn]
  by_cases is : question = .average
  · subst is
    cases listed : T.average
    · exact any.imp fun _ _ _ _ => nofun
    simp only [checkAverage, listed, Option.all_some, Bool.and_eq_true] at average
    exact (A.average (clock rfl) average.2 scope).imp fun σ all s known r found => Option.some.inj found ▸ all s known
  simp only [if_neg is]
  cases listed : T.horizon
  · exact any.imp fun _ _ _ _ => nofun
  next H =>
  simp only [Option.bind_some, Option.elim_some]
  cases found : (H.solve (P.grid e T.toCensus) (P.reach e T.toCensus)).find? fun s => H.question s.1 = question
  · exact any.imp fun _ _ _ _ => nofun
  next solved =>
  obtain rfl : H.question solved.1 = question := by simpa using List.find?_some found
  simp only [listed, Option.all_some, Bool.and_eq_true] at horizon model
  have kind : (H.question solved.1).kind = H.kind := by unfold Horizon.question; cases H.kind <;> rfl
  rw [kind] at A
  have member := List.mem_of_find?_eq_some found
  have sound := Horizon.sound A horizon.1 (reach_sound V model.1 model.2 horizon.2) member scope
  exact sound.imp fun σ all s known r found => Option.some.inj found ▸ all s known

theorem checkTimed_sound {c : Claim} {question : Timed} (h : P.checkTimed (P.answers e T) c question) {σ : P.system.Scheduler}
    (encloses : ∀ h, P.isNumbered T.toCensus h → ∀ r, (P.answers e T).range question c.forSome (T.place h) = some r →
      Encloses (σ.value h question) r) : c.AtStarts P.start fun h => c.IsTrueOf (σ.value h question) :=
  Claim.atStarts_sound (Bool.and_eq_true_iff.1 h).2 fun start holds =>
    have ⟨known, found⟩ := Bool.and_eq_true_iff.1 holds
    have ⟨r, is, meets⟩ := (Option.any_eq_true _ _).1 found
    (encloses start known r is).claim meets

theorem Timely.claim (V : P.Valid e) (W : P.Timely e T) (c : Claim) (question : Timed) (h : P.checkTimed (P.answers e T) c question = true) :
    P.SatisfiesTimed c question :=
  have ⟨finite, proper⟩ := Bool.and_eq_true_iff.1 W.model
  have scope : (c.forSome || !e.strategy.isSome) = true := (Bool.and_eq_true_iff.1 h).1
  (W.encloses V (view := P.view e T.toCensus) rfl (view_agrees finite proper _) (fun _ => rfl) (by simpa using scope)).imp
    fun _ => checkTimed_sound h

theorem Timely.steered (W : P.Timely e T) (c : Claim) (h : P.checkTimed (P.answers e T) c .average = true) :
    c.AtStarts P.start fun h => c.IsTrueOf ((P.steered (e.strategy.getD [])).average h) := by
  have ⟨finite, proper⟩ := Bool.and_eq_true_iff.1 W.model
  refine checkTimed_sound h fun start known r found => ?_
  obtain ⟨E, listed, rfl⟩ := Option.map_eq_some_iff.1 (show T.average.map (·.range (T.place start)) = some r from found)
  have average := W.average
  simp only [checkAverage, listed, Option.all_some, Bool.and_eq_true] at average
  exact (view_agrees finite proper _).average_encloses (steered_obeys finite proper) rfl average.2 known

end Process
end PPCert
