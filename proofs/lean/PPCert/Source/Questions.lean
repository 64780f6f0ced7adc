import PPCert.Source.Networks
import PPCert.Source.Properties
import PPCert.Source.Queries

/-! # From a property to a query -/

namespace PPCert.Source
namespace Prism
variable (M : Prism)

def condition (t : Term) : Except String Expr := M.scope.expr .bool t

/-- The first structure, one by its name, or one by its number from 1. -/
def rewardsNamed (name : Option Term) : Except String Rewards := do
  let found ← match name with
    | none => pure M.rewards.head?
    | some (.label name) => pure (M.rewards.find? (·.1 == some name))
    | some number => do let n ← M.scope.constant .int number; pure (if n < 1 then none else M.rewards[n.num.toNat - 1]?)
  let some (_, items) := found | throw "there is no such reward structure"
  items.mapM fun item => return ⟨item.action, ← M.condition item.guard, ← M.scope.expr .double item.amount⟩

/-- Each path formula is `a U b`, or its negation. -/
def asUntil : Term → Except String (Bool × Term × Expr × Expr)
  | .apply "!" [inner] => return let (negated, rest) := ← asUntil inner; (!negated, rest)
  | .apply "F" [window, b] => return (false, window, .true, ← M.condition b)
  | .apply "G" [window, b] => return (true, window, .true, (← M.condition b).not)
  | .apply "U" [window, a, b] => return (false, window, ← M.condition a, ← M.condition b)
  | .apply "R" [window, a, b] => return (true, window, (← M.condition a).not, (← M.condition b).not)
  | .apply "W" [window@(.apply "" _), a, b] | .apply "W" [window@(.apply "<=" _), a, b] => do
    let (a, b) := (← M.condition a, ← M.condition b)
    return (true, window, b.not, a.not.and b.not)
  | _ => throw "this path formula is not covered"

/-- A number of steps, or a time in a `ctmc`. -/
def time (t : Term) : Except String Rat := do
  let value ← M.scope.constant .double t
  if value < 0 || (M.type != .ctmc && value.den != 1) then throw "a bound is negative, or is not a whole number of steps"
  return value

/-- The aim of `a U b` within a window. -/
def windowed (window : Term) : Except String Aim := do
  let tick : Rat := if M.type == .ctmc then 0 else 1
  let (opens, closes) ← match window with
    | .apply "<=" [t] => pure (0, some (← M.time t))
    | .apply "<" [t] => do let t ← M.time t; pure (0, some (if t == 0 then -1 else t - tick))
    | .apply ">=" [t] => pure (← M.time t, none)
    | .apply ">" [t] => return .timed (.after ((← M.time t) + tick) none)
    | .apply "=" [t] => pure (← M.time t, some (← M.time t))
    | .apply "[" [opens, closes] => pure (← M.time opens, some (← M.time closes))
    | .apply "" _ => pure (0, none)
    | _ => throw "this window is not covered"
  if closes.any (· < opens) then throw "an empty window is not covered"
  return if opens == 0 then closes.elim .reach (.timed ∘ .within) else .timed (.after opens (closes.map (· - opens)))

def question (p : Property) : Except String Question := do
  let rewards ← if p.operator == "R" then M.rewardsNamed p.rewards else pure [⟨none, .true, .constant 1⟩]
  match p.operator, p.body with
  | "P", .path formula =>
    let (isNegated, window, a, b) ← M.asUntil formula
    let aim ← M.windowed window
    return { aim, target := b, stop := a.not, isNegated, rewards := if aim matches .reach then [] else rewards }
  | "R", .path (.apply "F" [.apply "" _, b]) | "T", .path (.apply "F" [.apply "" _, b]) =>
    return { aim := .rewardUntil, target := ← M.condition b, rewards }
  | "R", .cumulative none => return { aim := .total, rewards }
  | "R", .cumulative (some t) => return { aim := .timed (.cumulative (← M.time t)), rewards }
  | "R", .instant t => return { aim := .timed (.instant (← M.time t)), rewards := rewards.filter (·.action.isNone) }
  | "R", .longRun => return { aim := .timed .average, rewards }
  | "S", .path a | "LRA", .path a => return { aim := .timed .average, rewards := [⟨none, ← M.condition a, .constant 1⟩] }
  | _, _ => throw "this question is not covered"

def threshold : ThresholdSyntax → Except String Threshold
  | (relation, bound) => do
    let isInfinite := bound matches .name "inf" && (M.scope.names.lookup "inf").isNone
    Threshold.of relation (← if isInfinite then pure none else some <$> M.scope.constant .double bound)

def query (p : Property) : Except String Query := do
  let threshold ← p.threshold.mapM M.threshold
  let (operator, states) := p.filter.getD ("forall", .label "init")
  let states' ← match operator, Join.worst threshold with
    | "min", _ | "exists", .greatest => pure Join.least
    | "max", _ | "exists", .least => pure .greatest
    | "forall", worst | "state", worst | "range", worst => pure worst
    | _, _ => throw s!"the filter {operator} is not covered here"
  let isNumeric := threshold.isNone || operator == "min" || operator == "max"
  if M.type == .mdp && p.optimum.isNone && isNumeric then throw "on an mdp, this query needs min or max"
  return { ← M.question p with
    threshold, schedulers := .over p.optimum threshold, states := states'
    filter := ← if states matches .label "init" then pure none else some <$> M.condition states }

end Prism

/-- The model, with the definitions of a properties file. -/
def readPrism (model : List Char) (definitions : List Item) (given : List (String × Term)) : Except String Prism := do
  let items ← modelFile.whole (← tokens model)
  for (name, _) in given do
    unless (items ++ definitions).any (fun | .constant own _ _ => own == name | _ => false) do throw s!"there is no constant {name}"
  let M ← Prism.of items given
  return { M with scope := ← M.scope.with definitions given }

end PPCert.Source
