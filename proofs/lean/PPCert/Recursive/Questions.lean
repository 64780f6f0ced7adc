import PPCert.Recursive.Formats
import PPCert.Source.Names
import PPCert.Source.Properties

/-! # The plain queries on automata, grammars and systems -/

namespace PPCert.Recursive
open Source

def thresholdOf : ThresholdSyntax → Except String Threshold
  | (relation, .name "inf") => Threshold.of relation none
  | (relation, bound) => do Threshold.of relation (← Scope.constant { names := [] } .double bound)

/-- `x=?`, or `x` with a threshold. -/
def System.query (S : System) : Parser (String × Option Threshold) := do
  let x ← name
  unless S.any (·.1 == x) do throw s!"there is no variable {x}"
  if (← sees "=") && (← sees "?" 1) then return ← expect "=" *> expect "?" *> pure (x, none)
  let some threshold ← threshold? | expected "=? or a threshold"
  return (x, some (← thresholdOf threshold))

namespace Pushdown
variable (A : Pushdown)

def stateNamed (t : Source.Term) : Except String String :=
  match t with
  | .name state | .label state => if A.states.contains state then pure state else throw s!"there is no state {state}"
  | _ => throw "this name of a state is not covered"

/-- Where a state formula holds. There is no symbol once the stack is empty. -/
def condition : Source.Term → Except String (String → Option String → Bool)
  | .name "true" => pure fun _ _ => true
  | .name "false" => pure fun _ _ => false
  | .name "terminated" => pure fun _ top => top.isNone
  | .name name | .label name =>
    (A.label name).elim (throw s!"there is no label {name}") fun holds => pure fun state top => top.any (holds state)
  | .apply "=" [.name "state", q] => do let q ← A.stateNamed q; return fun state _ => state == q
  | .apply "!=" [.name "state", q] => do let q ← A.stateNamed q; return fun state _ => state != q
  | .apply "!" [a] => do let a ← condition a; return fun state top => !a state top
  | .apply "&" [a, b] => do let (a, b) := (← condition a, ← condition b); return fun state top => a state top && b state top
  | .apply "|" [a, b] => do let (a, b) := (← condition a, ← condition b); return fun state top => a state top || b state top
  | _ => throw "this state formula is not covered"

def heads (t : Source.Term) : Except String (String → String → Bool) := do
  let holds ← A.condition t
  if A.states.any (holds · none) then throw "a target or a stop that holds on the empty stack is not covered"
  return fun state symbol => holds state symbol

def question (p : Property) : Except String Question := do
  let cost ← match p.operator, p.rewards with
    | "R", some (.label name) => (A.cost name).elim (throw s!"there is no cost {name}") (pure ∘ some)
    | "R", none => (A.cost none).elim (throw "R needs the name of a cost") (pure ∘ some)
    | "T", _ => pure (A.cost "#steps")
    | "P", _ => pure none
    | _, _ => throw "this question is not covered"
  match p.operator == "P", p.body with
  | true, .path (.apply "F" [.apply "" _, .name "terminated"]) => return { aim := .termination }
  | true, .path (.apply "F" [.apply "" _, .apply "&" [.name "terminated", .apply "=" [.name "state", q]]])
  | true, .path (.apply "F" [.apply "" _, .apply "&" [.apply "=" [.name "state", q], .name "terminated"]]) =>
    return { aim := .returnIn (← A.stateNamed q) }
  | true, .path (.apply "F" [.apply "" _, b]) => return { aim := .reach, target := ← A.heads b }
  | true, .path (.apply "G" [.apply "" _, b]) => return { aim := .avoid, target := ← A.heads (.apply "!" [b]) }
  | true, .path (.apply "U" [.apply "" _, a, b]) => return { aim := .reach, target := ← A.heads b, stop := ← A.heads (.apply "!" [a]) }
  | false, .path (.apply "F" [.apply "" _, .name "terminated"]) => return { aim := .costToGoal, cost }
  | false, .path (.apply "F" [.apply "" _, b]) => return { aim := .costToGoal, target := ← A.heads b, cost }
  | false, .cumulative none => return { aim := .totalCost, cost }
  | _, _ => throw "this question is not covered"

def query : Parser (Question × Join × Option Threshold) := do
  if ← accept "ast" then return ({ aim := .termination }, .least, some (.atLeast 1))
  if ← accept "past" then return ({ aim := .costToGoal, cost := A.cost "#steps" }, .greatest, some .finite)
  let p ← measure
  if p.filter.isSome then throw "a filter needs a finite model"
  let threshold ← p.threshold.mapM fun t => thresholdOf t
  return (← A.question p, .over p.optimum threshold, threshold)

end Pushdown
end PPCert.Recursive
