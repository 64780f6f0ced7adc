import PPCert.Equations
import PPCert.Program.Outcomes
import PPCert.Timed.Claims

/-! # One proof of a certificate, and its check -/

namespace PPCert

/-- `timing` is there if the proof has a rule for time. -/
structure FullEvidence extends Evidence where
  timing : Option Timing := none

def Model.Evidence : Model → Type
  | .equations _ => Equations.Evidence
  | .automaton _ | .process _ _ => FullEvidence

/-- Goes on to `rest` only if the check holds. -/
@[macro_inline] def checking (what : String) (holds : Bool) (rest : Option String) : Option String := if holds then rest else some what

@[simp] theorem checking_none {what : String} {holds : Bool} {rest : Option String} :
    checking what holds rest = none ↔ holds = true ∧ rest = none := by cases holds <;> simp [checking]

def Equations.flaw (E : Equations) (w : Equations.Evidence) : Option String :=
  let sides := E.sides w
  checking "the upper rule" (w.checkUpper (fun _ => false) (operator sides) sides.keys) <|
  checking "the lower rule" (w.checkLower (fun _ => false) (operator sides)) <|
  checking "the infinite rule" (w.checkInfinite (operator sides)) none

def Process.flaw (P : Process) (e : Evidence) : Option String :=
  let M := P.machine e
  checking "the condition on a finite time" (e.checkModel M) <|
  checking "the upper rule" (e.checkUpper Entry.isFree M.operator (e.blocks M)) <|
  checking "the lower rule" (e.checkLower Entry.isFree M.operator) <|
  checking "the infinite rule" (e.checkInfinite M.operator) <|
  checking "the least-cost rule" (e.checkLeast M P.isFlat) none

theorem Equations.valid {E : Equations} {w : Equations.Evidence} (h : E.flaw w = none) : E.Valid w := by
  simp only [flaw, checking_none] at h; exact ⟨h.1, h.2.1, h.2.2.1⟩

theorem Process.valid {P : Process} {e : Evidence} (h : P.flaw e = none) : P.Valid e := by
  simp only [flaw, checking_none] at h; exact ⟨h.1, h.2.1, h.2.2.1, h.2.2.2.1, h.2.2.2.2.1⟩

/-- The first claim that fails. -/
@[inline] def wrongClaim (claims : List Claim) (holds : Claim → Bool) : Option String :=
  (claims.findIdx? (!holds ·)).map fun i => s!"claim {i + 1}"

@[simp] theorem wrongClaim_none {claims : List Claim} {holds : Claim → Bool} :
    wrongClaim claims holds = none ↔ ∀ c ∈ claims, holds c := by simp [wrongClaim]

/-- What the rules for time give, or the first of them that fails. -/
def Process.checkTiming (P : Process) (e : Evidence) (T : Timing) : Except String Answers :=
  let G := P.grid e T.toCensus
  if !(P.isFinite T.toCensus && G.isProper) then .error "the condition on a finite model"
  else if !P.checkAverage e T G then .error "the drift rule"
  else
    let reach := P.reach e T.toCensus
    if T.horizon.all fun H => H.holds G && reach.isKept G then .ok (answersOn T G reach) else .error "the horizon rule"

theorem Process.timely {P : Process} {e : Evidence} {T : Timing} {a : Answers} (h : P.checkTiming e T = .ok a) : P.Timely e T ∧ a = P.answers e T := by
  simp only [checkTiming] at h
  split at h; cases h
  split at h; cases h
  split at h <;> cases h
  next model average horizon => exact ⟨⟨by simpa using model, by simpa using average, horizon⟩, rfl⟩

/-- Checks a proof about a process, where `ordinary` tests the claims that are not about time. -/
def Process.review (P : Process) (e : FullEvidence) (claims : List Claim) (ordinary : Range → Claim → Bool) : Except String (Option Answers) :=
  match P.flaw e.toEvidence with
  | some why => .error why
  | none => (e.timing.mapM (P.checkTiming e.toEvidence)).bind fun answers =>
    let total := e.total P.start .ret
    let holds (c : Claim) := match c.subject with
      | .timed question => answers.any (P.checkTimed · c question)
      | _ => ordinary total c
    (wrongClaim claims holds).elim (.ok answers) .error

structure Process.Reviewed (P : Process) (e : FullEvidence) (answers : Option Answers) : Prop where
  valid : P.Valid e.toEvidence
  timely : ∀ a ∈ answers, ∃ T, P.Timely e.toEvidence T ∧ a = P.answers e.toEvidence T

theorem Process.reviewed {P : Process} {e : FullEvidence} {claims : List Claim} {ordinary : Range → Claim → Bool} {answers : Option Answers}
    (h : P.review e claims ordinary = .ok answers) : P.Reviewed e answers ∧ ∀ c ∈ claims, (match c.subject with
      | .timed question => answers.any (P.checkTimed · c question)
      | _ => ordinary (e.total P.start .ret) c) = true := by
  unfold review at h
  split at h; cases h
  next flawless =>
  cases timed : e.timing.mapM (P.checkTiming e.toEvidence) <;> simp only [timed, Except.bind] at h
  · cases h
  generalize wrong : wrongClaim claims _ = found at h
  cases found <;> cases h
  refine ⟨⟨valid flawless, fun a is => ?_⟩, wrongClaim_none.1 wrong⟩
  cases is
  rcases listed : e.timing with _ | T <;> simp only [listed, Option.mapM] at timed
  · cases timed
  · cases own : P.checkTiming e.toEvidence T <;> rw [own] at timed <;> cases timed
    exact ⟨T, timely own⟩

/-- The first rule or claim that fails, or else what the rules for time gave. The strategy is the statement's, whatever the evidence says. -/
def Statement.review : (s : Statement) → s.model.Evidence → Except String (Option Answers)
  | ⟨.equations E, claims⟩, e => (E.flaw e <|> wrongClaim claims (Equations.checkClaim e)).elim (.ok none) .error
  | ⟨.automaton A, claims⟩, (e : FullEvidence) =>
    A.process.review e claims fun total c => A.process.quickClaim e.toEvidence total c || A.checkClaim e.toEvidence c
  | ⟨.process P strategy, claims⟩, (e : FullEvidence) =>
    let e := { e with strategy }
    P.review e claims fun total c => P.quickClaim e.toEvidence total c || P.checkClaim e.toEvidence c

theorem Statement.reviewed_automaton {A : Automaton} {claims : List Claim} {e : FullEvidence} {answers : Option Answers}
    (h : review ⟨.automaton A, claims⟩ e = .ok answers) : A.process.Reviewed e answers := by
  simp only [review] at h; exact (Process.reviewed h).1

theorem Statement.reviewed_process {P : Process} {strategy : Option Strategy} {claims : List Claim} {e : FullEvidence} {answers : Option Answers}
    (h : review ⟨.process P strategy, claims⟩ e = .ok answers) : P.Reviewed { e with strategy } answers := by
  simp only [review] at h; exact (Process.reviewed h).1

def Statement.flaw (s : Statement) (e : s.model.Evidence) : Option String :=
  match s.review e with
  | .ok _ => none
  | .error why => some why

theorem Process.Reviewed.timed {P : Process} {e : FullEvidence} {answers : Option Answers} (R : P.Reviewed e answers) {c : Claim} {question : Timed}
    (holds : answers.any (P.checkTimed · c question)) : P.SatisfiesTimed c question ∧
      (question = .average → c.AtStarts P.start fun h => c.IsTrueOf ((P.steered (e.strategy.getD [])).average h)) := by
  obtain ⟨a, is, holds⟩ := (Option.any_eq_true _ _).1 holds
  obtain ⟨T, W, rfl⟩ := R.timely a is
  exact ⟨W.claim R.valid c question holds, fun is => W.steered c (is ▸ holds)⟩

theorem Statement.sound {s : Statement} {e : s.model.Evidence} (h : s.flaw e = none) : s.IsTrue := by
  unfold flaw at h
  split at h <;> try cases h
  next answers h =>
  obtain ⟨model, claims⟩ := s
  intro claim member
  cases model <;> simp only [review] at h
  case equations E =>
    generalize flaw : (E.flaw e <|> _) = found at h
    cases found <;> cases h
    simp only [Option.orElse_eq_orElse, Option.orElse_eq_or, Option.or_eq_none_iff, wrongClaim_none] at flaw
    exact (Equations.valid flaw.1).claim claim (flaw.2 claim member)
  all_goals
    have ⟨R, holds⟩ := Process.reviewed h
    have holds := holds claim member
    cases is : claim.subject <;> simp only [Model.Satisfies, is, Bool.or_eq_true] at holds ⊢
  case automaton.timed => exact (R.timed holds).1
  case process.timed => exact (R.timed holds).imp_right fun steered average _ named => by cases named; exact steered average
  all_goals first
    | exact Automaton.Valid.claim R.valid claim (holds.elim (Process.quickClaim_sound · |>.2) id)
    | have holds := holds.elim (Process.quickClaim_sound · |>.1) id
      exact ⟨R.valid.claim claim holds, fun _ named => by cases named; exact R.valid.played claim holds⟩

end PPCert
