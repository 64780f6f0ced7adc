import PPCert.Time

/-! ## What a claim says -/

namespace PPCert

inductive Subject where
  | value (x : Nat) | returnIn (q : Nat)
  | termination | reach | avoid | time | costToGoal | totalCost | mean | variance
  | timed (question : Timed)

inductive Comparison where
  | atMost | lessThan | atLeast | greaterThan | equals

structure Claim where
  subject : Subject
  comparison : Comparison
  /-- `none` is ∞. -/
  bound : Option Rat
  /-- Whether it speaks of some scheduler, and not of all. -/
  forSome : Bool := false
  /-- The heads that each take the place of the start. With none, the claim is about the start. -/
  starts : List Head := []

def Claim.IsTrueOf (c : Claim) (x : Quantity) : Prop :=
  match c.comparison, c.bound with
  | .atMost, some b => x.atMost b
  | .lessThan, some b => x.lessThan b
  | .atLeast, some b => x.atLeast b
  | .greaterThan, some b => x.greaterThan b
  | .equals, some b => x.equals b
  | .atMost, none => True
  | .lessThan, none => x.finite
  | .greaterThan, none => False
  | .atLeast, none | .equals, none => x.infinite

def Equations.Has (E : Equations) (property : Quantity → Prop) : Subject → Prop
  | .value x => property (E.value x)
  | _ => False

def Automaton.Has (A : Automaton) (property : Quantity → Prop) : Subject → Prop
  | .value _ | .timed _ => False
  | .returnIn q => property (A.returnIn q)
  | .termination => property A.termination
  | .reach => property A.reach
  | .avoid => property A.avoid
  | .time => property A.time
  | .costToGoal => property A.costToGoal
  | .totalCost => property A.totalCost
  | .mean => property A.mean
  | .variance => property A.variance

def Run.Has (R : Run) (property : Quantity → Prop) : Subject → Prop
  | .value _ | .mean | .variance | .timed _ => False
  | .returnIn q => property (R.returnIn q)
  | .termination => property R.termination
  | .reach => property R.reach
  | .avoid => property R.avoid
  | .time => property R.time
  | .costToGoal => property R.costToGoal
  | .totalCost => property R.totalCost

def Claim.AtStarts (c : Claim) (start : Head) (property : Head → Prop) : Prop :=
  match c.starts with
  | [] => property start
  | heads => ∀ h ∈ heads, property h

def Equations.Satisfies (E : Equations) (c : Claim) : Prop := E.Has c.IsTrueOf c.subject

def Automaton.Satisfies (A : Automaton) (c : Claim) : Prop :=
  c.AtStarts A.start fun h => { A with start := h }.Has c.IsTrueOf c.subject

def Process.SatisfiesUnder (P : Process) (σ : P.Scheduler) (c : Claim) : Prop :=
  c.AtStarts P.start fun h => (P.runFrom σ h).Has c.IsTrueOf c.subject

def Process.Satisfies (P : Process) (c : Claim) : Prop :=
  match c.forSome with
  | true => ∃ σ : P.Scheduler, P.SatisfiesUnder σ c
  | false => ∀ σ : P.Scheduler, P.SatisfiesUnder σ c

/-- A claim about time is about the process as a system. -/
def Process.SatisfiesTimed (P : Process) (c : Claim) (question : Timed) : Prop :=
  match c.forSome with
  | true => ∃ σ : P.system.Scheduler, c.AtStarts P.start fun h => c.IsTrueOf (σ.value h question)
  | false => ∀ σ : P.system.Scheduler, c.AtStarts P.start fun h => c.IsTrueOf (σ.value h question)

/-- What one proof of a certificate is about: the model under the proof's measure, and the strategy if it names one. -/
inductive Model where
  | equations (E : Equations)
  | automaton (A : Automaton)
  | process (P : Process) (strategy : Option Strategy)

/-- A claim is true under the named strategy, unless it has a horizon: the best choice then depends on the time left. -/
def Model.Satisfies (model : Model) (c : Claim) : Prop :=
  match model, c.subject with
  | .equations E, _ => E.Satisfies c
  | .automaton A, .timed question => A.process.SatisfiesTimed c question
  | .automaton A, _ => A.Satisfies c
  | .process P named, .timed question => P.SatisfiesTimed c question ∧
    (question = .average → ∀ strategy ∈ named, c.AtStarts P.start fun h => c.IsTrueOf ((P.steered strategy).average h))
  | .process P named, _ => P.Satisfies c ∧ ∀ strategy ∈ named, P.SatisfiesUnder (P.playing strategy) c

structure Statement where
  model : Model
  claims : List Claim

def Statement.IsTrue (s : Statement) : Prop := ∀ claim ∈ s.claims, s.model.Satisfies claim

end PPCert
