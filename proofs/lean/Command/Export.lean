import PPCert.Source.Written

/-! # A network and its queries as Lean definitions, for `ppcert export --model`. The export tests them by `readsAs`. -/

namespace Command
open PPCert Source

/-- Lines stay lines, and all else but printable ASCII is escaped. -/
def literal (text : String) (keepsLines := false) : String :=
  let spell (c : Char) : String :=
    if c == '"' || c == '\\' then s!"\\{c}"
    else if (' ' ≤ c && c ≤ '~') || (keepsLines && c == '\n') || 0xFFFF < c.toNat then .singleton c
    else "\\u" ++ String.ofList ((Nat.toDigits 16 (0x10000 + c.toNat)).drop 1)
  "\"" ++ String.join (text.toList.map spell) ++ "\""

def isPlainName (name : String) : Bool := name != "_" && name.all (fun c => c.isAlphanum || c == '_') && !name.isEmpty && !name.front.isDigit

def component (name : String) : String := if isPlainName name then name else s!"«{name}»"

def list (items : List String) : String := "[" ++ ", ".intercalate items ++ "]"
def block (indent : String) (items : List String) : String := "[" ++ ",".intercalate (items.map (s!"\n{indent}" ++ ·)) ++ "]"
def optional (item : Option String) : String := item.elim "none" (s!"(some {·})")
def rational (x : Rat) : String := if x.den == 1 && 0 ≤ x then toString x else s!"({x.num} / {x.den})"

def binaryName : Binary → String
  | .add => "+" | .subtract => "-" | .multiply => "*" | .divide => "/"
  | .equal => "eq" | .unequal => "ne" | .less => "lt" | .atMost => "le" | .greater => "gt" | .atLeast => "ge"
  | .min => ".min" | .max => ".max" | .mod => ".mod" | .power => ".power" | .floorLog => ".floorLog" | .ceilLog => ".ceilLog"

/-- `names` has the variables, and the labels that may stand for their definitions. -/
def expression (names : List (Expr × String)) (e : Expr) : String :=
  let receiver (a : Expr) (text : String) := if a matches .constant _ then s!"({text} : Expr)" else text
  if let some name := names.lookup e then name else
  match e with
  | .constant x => if x.den == 1 && 0 ≤ x then toString x else s!"(Expr.fraction {if x < 0 then s!"({x.num})" else toString x.num} {x.den})"
  | .var index => s!"(Expr.var {index})"
  | .unary operator a =>
    let own := expression names a
    match operator with
    | .not => s!"({receiver a own}.not)"
    | .negate => s!"(Expr.unary .negate {own})"
    | .floor => s!"(Expr.unary .floor {own})"
    | .ceil => s!"(Expr.unary .ceil {own})"
    | .round => s!"(Expr.unary .round {own})"
  | .binary operator a b =>
    let (name, left, right) := (binaryName operator, expression names a, expression names b)
    if name.length == 1 then s!"({receiver a left} {name} {right})"
    else if name.length == 2 then s!"({receiver a left}.{name} {right})" else s!"(Expr.binary {name} {left} {right})"
  | .conditional test yes no =>
    let (a, b, c) := (expression names test, expression names yes, expression names no)
    if no == .false then s!"({receiver test a}.and {b})" else if yes == .true then s!"({receiver test a}.or {c})" else s!"(Expr.conditional {a} {b} {c})"

def variableNames (N : Network) : List (Expr × String) := N.variables.toList.zipIdx.map fun (v, i) => (.var i, s!"var.{component v.name}")

def networkText (N : Network) : String :=
  let e := expression (variableNames N)
  let command (c : Source.Command) := s!"⟨{e c.guard}, " ++ list (c.updates.map fun (weight, assignments) =>
    s!"({e weight}, {list (assignments.map fun (index, value) => s!"{e (.var index)}.becomes {e value}")})") ++ "⟩"
  let type := match N.type with | .dtmc => ".dtmc" | .ctmc => ".ctmc" | .mdp => ".mdp"
  String.join (N.variables.toList.zipIdx.map fun (v, i) => s!"def var.{component v.name} : Expr := .var {i}\n") ++
  s!"\n/-- A variable has its range and its initial values. An action has the commands of each module that takes part. -/
def network : Network where
  type := {type}
  variables := #{block "    " (N.variables.toList.map fun v =>
    s!"⟨{literal v.name}, {optional (v.range.map fun (low, high) => s!"({low}, {high})")}, {list (v.starts.map toString)}⟩")}
  actions := {block "    " (N.actions.map fun a => s!"⟨{literal a.name}, {list (a.parties.map fun party => block "      " (party.map command))}⟩")}
  initial := {e N.initial}\n"

def queryText (names : List (Expr × String)) (q : Query) : String :=
  let e := expression names
  let join : Join → String := fun | .least => ".least" | .greatest => ".greatest" | .each => ".each"
  let aim := match q.aim with
    | .reach => ".reach" | .rewardUntil => ".rewardUntil" | .total => ".total"
    | .timed .average => ".timed .average"
    | .timed (.within t) => s!".timed (.within {rational t})"
    | .timed (.after t length) => s!".timed (.after {rational t} {optional (length.map rational)})"
    | .timed (.cumulative t) => s!".timed (.cumulative {rational t})"
    | .timed (.instant t) => s!".timed (.instant {rational t})"
  let threshold : Threshold → String := fun
    | .atMost b => s!"(.atMost {rational b})" | .lessThan b => s!"(.lessThan {rational b})" | .equals b => s!"(.equals {rational b})"
    | .atLeast b => s!"(.atLeast {rational b})" | .greaterThan b => s!"(.greaterThan {rational b})"
    | .finite => ".finite" | .infinite => ".infinite"
  s!"  aim := {aim}
  target := {e q.target}
  stop := {e q.stop}
  rewards := {list (q.rewards.map fun item => s!"⟨{optional (item.action.map literal)}, {e item.guard}, {e item.amount}⟩")}
  isNegated := {q.isNegated}
  schedulers := {join q.schedulers}
  states := {join q.states}
  filter := {optional (q.filter.map e)}
  threshold := {optional (q.threshold.map threshold)}\n"

/-- A label stands for its definition only in a query that names it, and names no other that is defined alike. -/
def exportText (model constants properties : String) (queries : List String) : Except String String := do
  let M ← readPrism model.toList (← propertiesFile (← tokens properties.toList)).1 (← givenConstants.whole (← tokens constants.toList))
  let read ← queries.mapM fun text => do
    let words := (Entry.of (← tokens text.toList)).tokens
    let named := ((words.filter fun t => t.kind == .quoted && !t.text.contains '»').map (·.text)).eraseDups
    let labels := named.filterMap fun name => (M.condition (.label name)).toOption.map (·, s!"label.{component name}")
    let isApt (e : Expr) := (labels.filter (·.1 == e)).length == 1 && !(e matches .constant _)
    return (← M.query (← property.whole words), labels.filter (isApt ·.1))
  let variables := variableNames M.toNetwork
  let labels := (read.flatMap (·.2)).eraseDups.map fun (e, name) => s!"def {name} : Expr := {expression variables e}\n"
  let definitions := read.zipIdx 1 |>.map fun ((q, labels), n) => s!"def query_{n} : Query where\n{queryText (labels ++ variables) q}"
  return "\n".intercalate ([s!"def text : String := {literal model true}\n", networkText M.toNetwork] ++ labels ++ definitions ++
    [s!"-- Lean's interpreter runs the verified checker's parser, and fails here unless the texts read as the definitions above.
#guard readsAs text {literal constants} {literal properties} network {block "  " ((queries.zipIdx 1).map fun (text, n) => s!"({literal text}, query_{n})")}"])

end Command
