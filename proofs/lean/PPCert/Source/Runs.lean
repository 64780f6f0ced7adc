import PPCert.Source.Steps
import PPCert.Time

/-! # Runs over the values of the variables -/

namespace PPCert.Source

/-- What a question sees of a state. Where there is no choice, the run ends. -/
structure Situation where
  isTarget : Bool
  isStop : Bool
  choices : List Choice

def Situation.offered (here : Situation) : List Choice := if here.choices.isEmpty then [⟨0, []⟩] else here.choices

def Situation.isProper (here : Situation) : Bool := here.choices.all fun c => 0 ≤ c.reward && c.moves.all (0 ≤ ·.1)

structure World where
  see : State → Situation
  proper : ∀ s, (see s).isProper

def Choice.action (c : Choice) (name : Nat) : PPCert.Action State :=
  ⟨name, c.reward, c.moves.map fun (weight, next) => (weight / weightOf c.moves, next)⟩

/-- The decision process whose schedulers and quantities `Time.lean` defines. -/
def World.system (W : World) (rate : Option Rat) : System State where
  actions s := (W.see s).offered.mapIdx fun name c => c.action name
  isTarget s := (W.see s).isTarget
  isStop s := (W.see s).isStop
  rate

/-- Jensen's uniformisation: steps come at a constant rate, and those that the state has no use for stay where they are.
The reward is then that of a unit of time. -/
def Choice.uniformised (c : Choice) (s : State) (rate : Rat) : Choice :=
  let leaving := c.moves.filter (·.2 != s)
  ⟨c.reward * weightOf c.moves, (rate - weightOf leaving, s) :: leaving⟩

end PPCert.Source
