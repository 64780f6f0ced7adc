import PPCert.Meaning
import PPCert.Source.Expressions
import PPCert.Source.Syntax

/-! # What a PRISM model does in one step

`none` is a fault: an expression without a value, a variable out of its range, a bad sum, or a negative number. -/

namespace PPCert.Source

structure Variable where
  name : String
  /-- `none` for an unbounded `int`. -/
  range : Option (Int × Int)
  /-- The values that it may start with. -/
  starts : List Int

structure Command where
  guard : Expr
  /-- Each has a probability or a rate, and new values for some variables. -/
  updates : List (Expr × List (Nat × Expr))

/-- An action needs one command from each module that has it. The commands without an action make up one party. -/
structure Action where
  name : String
  parties : List (List Command)

structure Network where
  type : ModelType
  variables : Array Variable
  actions : List Action
  /-- The condition of `init ... endinit`, or true. -/
  initial : Expr

/-- Every way to take one item from each list. -/
def combinations {α : Type} : List (List α) → List (List α)
  | [] => [[]]
  | first :: rest => let tails := combinations rest; first.flatMap fun a => tails.map (a :: ·)

/-- One command, or several together, with the probability or the rate of each next state. -/
structure Firing where
  action : String
  moves : List (Rat × State)

/-- What a scheduler picks. It pays `reward`, and then makes each move with a chance in proportion to its weight. -/
structure Choice where
  reward : Rat
  moves : List (Rat × State)

def weightOf (moves : List (Rat × State)) : Rat := sum moves (·.1)

/-- A reward structure. The items that apply add up. -/
abbrev Rewards := List (RewardItem Expr)

def Rewards.paid (rewards : Rewards) (s : State) (action : Option String) : Option Rat :=
  rewards.foldlM (init := 0) fun total item => do
    if item.action != action then total else if ← item.guard.holds s then total + (← item.amount.value s) else total

namespace Network
variable (N : Network) (s : State)

def IsInitial : Prop := s.toList ∈ combinations (N.variables.toList.map (·.starts)) ∧ N.initial.holds s = some true

/-- A command's updates, but for those of weight 0. Probabilities within 1e-5 of a sum of 1 are rescaled. -/
def branches (c : Command) : Option (List (Rat × List (Nat × Expr))) := do
  let weighed ← c.updates.mapM fun (weight, assignments) => return (← weight.value s, assignments)
  guard (weighed.all (0 ≤ ·.1))
  let possible := weighed.filter (·.1 != 0)
  let total := sum possible (·.1)
  if N.type == .ctmc || total == 1 then return possible
  guard ((total - 1).abs ≤ 1 / 100000)
  return possible.map fun (weight, assignments) => (weight / total, assignments)

/-- All assignments read the old state. No variable may be written twice. -/
def assign (assignments : List (Nat × Expr)) : Option State := do
  guard (assignments.map (·.1)).Nodup
  assignments.foldlM (init := s) fun next (index, e) => do
    let value ← e.integer s
    guard ((← N.variables[index]?).range.all fun (low, high) => low ≤ value && value ≤ high)
    return next.setIfInBounds index value

/-- Commands that fire together: their updates combine in every way, and the weights multiply. -/
def fire (commands : List Command) : Option (List (Rat × State)) := do
  (combinations (← commands.mapM (N.branches s))).mapM fun taken =>
    return (product taken (·.1), ← N.assign s (taken.flatMap (·.2)))

def enabledIn : List Command → Option (List Command)
  | [] => some []
  | c :: rest => do let isEnabled ← c.guard.holds s; return (if isEnabled then [c] else []) ++ (← enabledIn rest)

/-- Every way to take an enabled command from each party. -/
def enabled : List (List Command) → Option (List (List Command))
  | [] => some [[]]
  | party :: rest => do
    let own ← enabledIn s party
    if own.isEmpty then return []
    let others ← enabled rest
    return own.flatMap fun c => others.map (c :: ·)

/-- All that can happen in a state. Where a rate is 0, nothing does. -/
def firings : Option (List Firing) := do
  let all ← N.actions.flatMapM fun action => do
    (← enabled s action.parties).mapM fun commands => return (⟨action.name, ← N.fire s commands⟩ : Firing)
  return all.filter (!·.moves.isEmpty)

/-- An `mdp` chooses among the firings. In a `dtmc` they are equally likely. In a `ctmc` they race, and a visit lasts
1 / (the sum of the rates) on average. A deadlock stays where it is, and takes no action. -/
def choicesOf (rewards : Rewards) (firings : List Firing) : Option (List Choice) := do
  let here ← rewards.paid s none
  let paid ← firings.mapM fun f => return (⟨← rewards.paid s f.action, f.moves⟩ : Choice)
  if paid.isEmpty then return [⟨here, [(1, s)]⟩]
  if N.type == .mdp then return paid.map fun c => ⟨here + c.reward, c.moves⟩
  let moves := paid.flatMap (·.moves)
  let forState := if N.type == .ctmc && here != 0 then here / weightOf moves else here
  if paid.all (·.reward == 0) then return [⟨forState, moves⟩]
  return [⟨forState + sum paid (fun c => weightOf c.moves * c.reward) / weightOf moves, moves⟩]

def step (rewards : Rewards) : Option (List Choice) := do N.choicesOf s rewards (← N.firings s)

/-- The label "deadlock". -/
def deadlock : Expr :=
  let moves (c : Command) : Expr := c.guard.and (.any (c.updates.map fun (weight, _) => .binary .unequal weight (.constant 0)))
  .not (.any (N.actions.map fun action => .all (action.parties.map fun party => .any (party.map moves))))

end Network
end PPCert.Source
