import PPCert.Program.Reader

/-! # The claims that a certificate makes -/

namespace PPCert

def readSubject (members : Members) : Reader Subject := do
  let quantity ← (← members.required "of").text
  demand ((quantity == "value" || !members.has "variable") && (quantity == "return" || !members.has "state"))
    "a claim has a misplaced variable or state"
  demand ((["within", "after", "cumulative", "instant"].contains quantity || !members.has "at") && (quantity == "after" || !members.has "length"))
    "a claim has a misplaced time"
  let time (json : Json) : Reader Rat := return (← json.ratio).val
  match quantity with
  | "average" => return .timed .average
  | "within" => return .timed (.within (← time (← members.required "at")))
  | "after" => return .timed (.after (← time (← members.required "at")) (← (members.optional "length").mapM time))
  | "cumulative" => return .timed (.cumulative (← time (← members.required "at")))
  | "instant" => return .timed (.instant (← time (← members.required "at")))
  | "value" => return .value (← (← members.required "variable").name)
  | "return" => return .returnIn (← (← members.required "state").name)
  | "termination" => return .termination
  | "reach" => return .reach
  | "avoid" => return .avoid
  | "time" => return .time
  | "cost" => return .costToGoal
  | "total" => return .totalCost
  | "mean" => return .mean
  | "variance" => return .variance
  | _ => throw "a claim's quantity is unknown"

def readComparison (json : Json) : Reader Comparison := do
  match ← json.text with
  | "<=" => return .atMost
  | "<" => return .lessThan
  | ">=" => return .atLeast
  | ">" => return .greaterThan
  | "=" => return .equals
  | _ => throw "a claim's comparison is unknown"

def readClaim (json : Json) : Reader Claim := do
  let members ← json.members ["of", "variable", "state", "at", "length", "op", "bound", "for", "from"]
  let scope ← (members.optional "for").mapM (·.text)
  demand (scope.all (· == "some")) "a claim is for some scheduler, or has no for"
  let starts ← (members.list "from").each (·.head)
  demand (members.has "from" != starts.isEmpty) "from is empty"
  return {
    subject := ← readSubject members
    comparison := ← readComparison (← members.required "op")
    bound := (← (← members.required "bound").ratioOrInf).map (·.val)
    forSome := scope.isSome
    starts }

/-- Whether a claim on an automaton is well-formed, given the states that are known and its proof's measure. -/
def Claim.fits (c : Claim) (known : Nat → Bool) (hasTarget moments : Bool) : Bool :=
  c.starts.all (known ·.1) && match c.subject with
    | .value _ => false
    | .time | .costToGoal | .timed .average => true
    | .reach | .avoid | .timed (.within _) | .timed (.after _ _) => hasTarget
    | .returnIn q => !hasTarget && known q
    | .termination | .totalCost | .timed (.cumulative _) | .timed (.instant _) => !hasTarget
    | .mean | .variance => !hasTarget && moments

end PPCert
