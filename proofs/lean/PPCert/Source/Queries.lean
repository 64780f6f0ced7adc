import PPCert.Source.Runs
import PPCert.Source.Thresholds

/-! # What a query says of a network -/

namespace PPCert.Source

inductive Aim where
  /-- The probability of meeting the target, and that of missing it. -/
  | reach | avoid
  /-- The expected reward until the target, which is ∞ unless the target is met with probability 1. -/
  | rewardUntil
  | total
  deriving DecidableEq

/-- A run ends where `target` or `stop` holds. -/
structure Question where
  aim : Aim
  target : Expr := .false
  stop : Expr := .false
  rewards : Rewards := []

structure Query extends Question where
  schedulers : Join
  states : Join
  /-- The condition of a filter. Without one, the query is about the initial states. -/
  filter : Option Expr
  /-- `none` for `=?`. -/
  threshold : Option Threshold

def Run.value (R : Run) : Aim → Quantity
  | .reach => R.reach
  | .avoid => R.reach.complement
  | .rewardUntil => R.total.ifSure R.reach
  | .total => R.total

namespace Network
variable (N : Network)

def situation (q : Question) (s : State) : Option Situation := do
  if ← q.target.holds s then return ⟨true, []⟩
  if ← q.stop.holds s then return ⟨false, []⟩
  let here : Situation := ⟨false, ← N.step s q.rewards⟩
  if here.isProper then here else none

/-- The world does what the network says. Where the network has a fault, it may do anything at all. -/
def Allows (q : Question) (W : World) : Prop := ∀ s here, N.situation q s = some here → W.see s = here

inductive Reaches : State → Prop where
  | initial {s : State} : N.IsInitial s → Reaches s
  | step {s : State} {choices : List Choice} {c : Choice} {move : Rat × State} :
    Reaches s → N.step s [] = some choices → c ∈ choices → move ∈ c.moves → Reaches move.2

def Selects (filter : Option Expr) (s : State) : Prop :=
  match filter with
  | none => N.IsInitial s
  | some condition => N.Reaches s ∧ condition.holds s = some true

def value (q : Query) (W : World) : Quantity :=
  q.states.of fun s : Subtype (N.Selects q.filter) => q.schedulers.of fun σ => Run.value ⟨W, σ, s.val⟩ q.aim

/-- The query's value meets the threshold. -/
def Meets (q : Query) (threshold : Threshold) : Prop := ∀ W, N.Allows q.toQuestion W → threshold.IsTrueOf (N.value q W)

end Network
end PPCert.Source
