import PPCert.Source.Steps

/-! # Runs over the values of the variables, and what is expected of them -/

namespace PPCert.Source

/-- What a question sees of a state. A run ends at a target, and where there is no choice. -/
structure Situation where
  isTarget : Bool
  choices : List Choice

def Situation.offered (here : Situation) : List Choice :=
  if here.isTarget || here.choices.isEmpty then [⟨0, []⟩] else here.choices

def Situation.isProper (here : Situation) : Bool := here.choices.all fun c => 0 ≤ c.reward && c.moves.all (0 ≤ ·.1)

structure World where
  see : State → Situation
  proper : ∀ s, (see s).isProper

/-- The place of each choice so far, with the state that it led to. The last one comes first. -/
abbrev History := List (Nat × State)

/-- It sees the whole history, and draws the place of a choice at random. Places count round, so each stands for a choice. -/
structure Scheduler where
  pick : History → List (Number × Nat)
  whole : ∀ past, sum (pick past) (·.1.val) = 1

/-- The mean of `f` on the next state. -/
def Choice.mean (c : Choice) (f : State → Rat) : Rat := sum c.moves (fun (weight, next) => weight * f next) / weightOf c.moves

/-- A world under a scheduler, from one state. -/
structure Run where
  world : World
  scheduler : Scheduler
  start : State

namespace Run
variable (R : Run)

/-- The mean of `f` on the choice that is drawn in `s`, and its place. -/
def draw (past : History) (s : State) (f : Nat → Choice → Rat) : Rat :=
  let choices := (R.world.see s).offered
  sum (R.scheduler.pick past) fun (chance, n) => chance.val * f (n % choices.length) (choices.getD (n % choices.length) ⟨0, []⟩)

/-- The expected sum of `gain` over the next `k` steps. -/
def expect (gain : Situation → Choice → Rat) : Nat → History → State → Rat
  | 0, _, _ => 0
  | k + 1, past, s => R.draw past s fun place c => gain (R.world.see s) c + c.mean fun next => expect gain k ((place, next) :: past) next

/-- The probability of meeting a target. -/
def reach : Quantity := limit fun k => R.expect (fun here _ => truth here.isTarget) (k + 1) [] R.start

/-- The expected reward of the whole run. -/
def total : Quantity := limit fun k => R.expect (fun _ c => c.reward) k [] R.start

end Run

end PPCert.Source
