import PPCert.Source.Runs
import PPCert.Source.Thresholds

/-! # What a query says of a network -/

namespace PPCert.Source

inductive Aim where
  /-- The probability of a target, with no stop before it. -/
  | reach
  /-- The expected reward until a target, which is ∞ unless one is met with probability 1. -/
  | rewardUntil
  /-- The expected reward of the whole run. -/
  | total
  | timed (q : Timed)

structure Question where
  aim : Aim
  target : Expr := .false
  stop : Expr := .false
  rewards : Rewards := []
  /-- Whether 1 minus the probability is asked for. -/
  isNegated : Bool := false

structure Query extends Question where
  schedulers : Join
  states : Join
  /-- The condition of a filter. Without one, the query is about the initial states. -/
  filter : Option Expr
  /-- `none` for `=?`. -/
  threshold : Option Threshold

def Aim.value {D : System State} (σ : D.Scheduler) (start : State) : Aim → Quantity
  | .reach => limit (σ.hits · [] start)
  | .rewardUntil => (limit (σ.spends · [] start)).ifSure (limit (σ.hits · [] start))
  | .total => limit (σ.spends · [] start)
  | .timed q => σ.value start q

def Question.value (q : Question) {D : System State} (σ : D.Scheduler) (start : State) : Quantity :=
  if q.isNegated then (q.aim.value σ start).complement else q.aim.value σ start

/-- The long run needs no rate: once the steps come at a constant one, the average over steps is that over time. -/
def Aim.clock (rate : Option Rat) : Aim → Option Rat
  | .timed .average => none
  | _ => rate

namespace Network
variable (N : Network)

/-- The run ends at a stop, and at a target unless that counts only later. -/
def situation (q : Question) (rate : Option Rat) (s : State) : Option Situation := do
  let (isTarget, isStop) := (← q.target.holds s, ← q.stop.holds s)
  let choices ← if isStop || (isTarget && !q.aim matches .timed (.after _ _)) then some [] else N.step s q.rewards
  let here : Situation := ⟨isTarget, isStop, rate.elim choices fun rate => choices.map (·.uniformised s rate)⟩
  if here.isProper then here else none

/-- The world does what the network says. Where the network has a fault, or is quicker than the rate, it may do anything. -/
def Allows (q : Question) (rate : Option Rat) (W : World) : Prop := ∀ s here, N.situation q rate s = some here → W.see s = here

inductive Reaches : State → Prop where
  | initial {s : State} : N.IsInitial s → Reaches s
  | step {s : State} {choices : List Choice} {c : Choice} {move : Rat × State} :
    Reaches s → N.step s [] = some choices → c ∈ choices → move ∈ c.moves → Reaches move.2

def Selects (filter : Option Expr) (s : State) : Prop :=
  match filter with
  | none => N.IsInitial s
  | some condition => N.Reaches s ∧ condition.holds s = some true

def value (q : Query) (D : System State) : Quantity :=
  q.states.of fun s : Subtype (N.Selects q.filter) => q.schedulers.of fun σ : D.Scheduler => q.value σ s.val

/-- A question about the time of a `ctmc` needs a rate. All rates that are high enough give the same value. -/
def fitsRate (q : Question) (rate : Option Rat) : Bool := if N.type == .ctmc && q.aim matches .timed _ then rate.any (0 < ·) else rate.isNone

/-- The query's value meets the threshold. -/
def Meets (q : Query) (threshold : Threshold) : Prop :=
  ∃ rate, N.fitsRate q.toQuestion rate ∧ ∀ W, N.Allows q.toQuestion rate W → threshold.IsTrueOf (N.value q (W.system (q.aim.clock rate)))

end Network
end PPCert.Source
