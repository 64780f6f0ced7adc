import PPCert.Program.Certificates
import PPCert.Timed.Claims

/-! # A proof's evidence about time. As with its vectors, the checks are sound whatever is read here. -/

namespace PPCert

def readColumns (size : Nat) (members : Members) : Reader (Array Ratio × Array Ratio) := do
  let column (key : String) := return (← (← members.required key).column size (·.ratio)).map (·.getD .zero)
  return (← column "bias", ← column "gain")

def readAverage (size : Nat) (json : Json) : Reader Average := do
  let members ← json.members ["lower", "upper"]
  let side (key : String) := (members.optional key).mapM fun drift => do readColumns size (← drift.members ["bias", "gain"])
  return { lower := (← side "lower").getD (#[], #[]), upper := ← side "upper" }

/-- A member that is `true` or absent. -/
def Members.flag (members : Members) (key : String) : Reader Bool := do
  demand ((members.optional key).all (· matches .bool true)) s!"{key} is true, or absent"
  return members.has key

def Json.oneOf {α : Type} (json : Json) (words : List (String × α)) : Reader α := do
  orFail (words.lookup (← json.text)) s!"one of {words.map (·.1)} is expected"

def readPass (size : Nat) (members : Members) : Reader Pass := do
  let steps ← (← members.required "steps").natural
  demand (steps < 2 ^ 31) "a horizon has too many steps"
  let drift (json : Json) : Reader Drift := do
    let members ← json.members ["bias", "gain", "ratio", "falling"]
    let (bias, gain) ← readColumns size members
    return { bias, gain, decay := ← (← members.required "ratio").ratio, falling := ← members.flag "falling" }
  let jump ← (members.optional "jump").mapM fun json => do
    let members ← json.members ["lower", "upper"]
    return (← drift (← members.required "lower"), ← drift (← members.required "upper"))
  return { steps, jump }

def Tables.readTime (tables : Tables) (json : Json) : Reader Rat := do
  let time := (← json.ratio).val
  demand (tables.rate.isSome || (← json.text).all Char.isDigit) "without a rate, a time is a whole number"
  demand ((tables.rate.getD 1 * time).floor ≤ 10 ^ 15) "a time is too long"
  return time

def readScale (json : Json) : Reader Nat := do
  let scale := (← json.ratio).val
  let text ← json.text
  demand (!text.startsWith "0" && text.all fun c => c.isDigit || c == 'e') "a scale is a positive whole number"
  return scale.num.natAbs

def Tables.readHorizon (tables : Tables) (size : Nat) (claims : Json) (json : Json) : Reader Horizon := do
  let members ← json.members ["of", "times", "steps", "jump", "scale", "round", "optimum", "everywhere", "window"]
  let kind ← (← members.required "of").oneOf [("within", Kind.within), ("after", .after), ("cumulative", .cumulative), ("instant", .instant)]
  let times ← members.required "times"
  let window ← (members.optional "window").mapM (·.members ["length", "steps", "jump"])
  demand (kind == .after || window.isNone) "a window is misplaced"
  demand (members.has "optimum" == tables.listsChoices) "a horizon has an optimum just if the model has choices"
  let spellings ← times.each (·.text)
  let length ← window.mapM fun window => do (← window.required "length").text
  demand (!spellings.isEmpty) "a horizon has no time"
  for claim in ← claims.items do
    let .object claim := claim | continue
    let some time := Members.optional claim "at" | continue
    demand (spellings.contains (← time.text) && (← (Members.optional claim "length").mapM (·.text)) == length) "a claim's time is not its horizon's"
  return {
    kind
    times := ← times.each tables.readTime
    pass := ← readPass size members
    scale := ← readScale (← members.required "scale")
    round := ← (← members.required "round").oneOf [("down", Side.lower), ("up", .upper)]
    optimum := ← (members.optional "optimum").mapM (·.oneOf [("min", Side.lower), ("max", .upper)])
    only := if ← members.flag "everywhere" then none else some (tables.start.2 / numbered 1)
    window := ← window.mapM fun window => return (← tables.readTime (← window.required "length"), ← readPass size window) }

/-- Whether a rule of the proof speaks of the claim, if that is about time. -/
def Timing.serves (T : Timing) (c : Claim) : Bool :=
  let isHead (h : Head) := h.2 % T.stride == 0 && T.place h < T.size
  match c.subject with
  | .timed .average => T.average.isSome && c.starts.all isHead
  | .timed question => T.horizon.any fun H =>
    H.times.any (H.question · = question) && c.starts.all fun h => isHead h && H.only.all (· == T.place h)
  | _ => true

def Tables.readTiming (tables : Tables) (proof : Proof) : Reader (Option Timing) := do
  let members := proof.members
  let isTimed := members.has "average" || members.has "horizon"
  demand (!isTimed || tables.packedSize.isSome) "the rules for time need a packed model"
  let size := tables.packedSize.getD 0
  let average ← (members.optional "average").mapM (readAverage size)
  let horizon ← (members.optional "horizon").mapM (tables.readHorizon size (members.list "claims"))
  let measure : Members := match members.optional "measure" with | some (.object measure) => measure | _ => #[]
  demand ((average.isNone || !measure.has "stop") && horizon.all fun H => (H.kind matches .within | .after) == measure.has "target")
    "a rule for time does not fit the measure"
  let timing : Timing := { size, stride := numbered 1, average, horizon }
  demand (proof.claims.all timing.serves) "a claim about time has no rule"
  return if isTimed then some timing else none

end PPCert
