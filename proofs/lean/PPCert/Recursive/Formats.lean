import PPCert.Recursive.Arithmetic
import PPCert.Recursive.Models

/-! # `.pps`, `.ppda`, and `.pcfg` as NLTK has it -/

namespace PPCert.Recursive
open Source

def name : Parser String := do (← quoted?).elim word pure
def seesName : Parser Bool := return (← get).head?.any fun t => t.kind == .word || t.kind == .quoted

def readSystem (text : List Char) (given : Constants) : Except String System := do
  let (constants, equations) ← constantsOf given (← statements false ["+", "-", "*", "/", "^", "**", "=", "("] ["+", "-", ")"] text)
  let system : System ← equations.mapM <| Parser.whole do
    let (x, side) := (← name <* expect "=", ← arithmetic constants 20000 0)
    let side := if side.any (·.1 < 0) then side.collect else side
    return (x, ← (side.filter (·.1 != 0)).mapM fun (weight, factors) => return (← nonnegative weight, factors))
  let variables := Std.HashSet.ofList (system.map (·.1))
  unless variables.size == system.length && system.all (·.2.all (·.2.all variables.contains)) && !constants.any (variables.contains ·.1) do
    throw "each variable needs just one equation, and a name that no constant has"
  return system

/-- A state and a symbol, where `none` is `*`. -/
abbrev Pattern := Option String × Option String

def Pattern.matches (pattern : Pattern) (state symbol : String) : Bool := pattern.1.all (· == state) && pattern.2.all (· == symbol)

inductive Statement where
  | start (state symbol : String)
  | rules (rules : List NamedRule)
  | label (name : String) (heads : List Pattern)
  | cost (name : String) (entries : List (Pattern × Option String × Rat))

def statement (constants : Constants) : Parser Statement := do
  let amount : Parser Number := do nonnegative (← expect "[" *> constantValue constants <* expect "]")
  let choice : Parser String := expect "[" *> (do (← takeIf (·.kind == .number)).elim name pure) <* expect "]"
  let part : Parser (Option String) := do if ← accept "*" then pure none else some <$> name
  let list {α : Type} (item : Parser α) : Parser (List α) := do if ← atEnd then pure [] else separated "," item
  if (← get).any (·.is "->") then
    let (state, symbol, choice) := (← name, ← name, ← (do if ← sees "[" then some <$> choice else pure none) <* expect "->")
    return .rules (← separated "|" do
      let next ← name
      let push ← if ← accept "ε" then pure [] else while' (return (← seesName) && !(← sees "ε")) name
      return ⟨state, symbol, choice, ← amount, next, push⟩)
  if ← accept "start" then return .start (← name) (← name)
  if ← accept "label" then return .label (← name <* expect "=") (← list (return (← part, ← part)))
  expect "cost"
  return .cost (← name <* expect "=") (← list do
    return ((← part, ← part), ← (do if (← sees "]" 2) && (← sees "[" 3) then some <$> choice else pure none), (← amount).val))

def orZero (x : Rat) : Number := (nonnegative x).toOption.getD (frac 0 1)

def readAutomaton (text : List Char) (given : Constants) : Except String Pushdown := do
  let (constants, rest) ← constantsOf given (← statements true [",", "|"] ["|"] text)
  let all ← rest.mapM (statement constants).whole
  let rules := all.flatMap fun | .rules rules => rules | _ => []
  let starts := all.filterMap fun | .start state symbol => some (state, symbol) | _ => none
  let labels := all.filterMap fun | .label name heads => some (name, heads) | _ => none
  let costs := all.filterMap fun | .cost name entries => some (name, entries) | _ => none
  let some start := starts.head? <|> rules.head?.map fun r => (r.state, r.symbol) | throw "there is no rule"
  unless starts.length ≤ 1 && (labels.map (·.1)).Nodup && (costs.map (·.1)).Nodup do throw "a start, a label or a cost is given twice"
  let chosen := Std.HashSet.ofList ((rules.filter (·.choice.isSome)).map fun r => (r.state, r.symbol))
  if rules.any fun r => r.choice.isNone && chosen.contains (r.state, r.symbol) then throw "only some rules of a head name a choice"
  let only := match costs.filter (·.1 != "#steps") with | [(_, entries)] => some entries | _ => none
  return {
    start, rules
    label name := (labels.lookup name).map fun heads state symbol => heads.any (·.matches state symbol)
    cost name := (name.elim only (costs.lookup ·)).map fun entries state symbol choice =>
      orZero (sum (entries.filter fun (pattern, own, _) => pattern.matches state symbol && own == choice) (·.2.2)) }

/-- The tokens of a grammar's line. After a weight, `#` starts a comment. -/
def grammarWords (line : Nat) : (fuel : Nat) → List Char → List Token → Except String (List Token)
  | 0, _, found | _, [], found => pure found.reverse
  | fuel + 1, text@(c :: rest), found =>
    let take (kind : Kind) (length : Nat) := grammarWords line fuel (text.drop length) (⟨kind, .ofList (text.take length), line⟩ :: found)
    let isPart (c : Char) := isLetter c || c.isDigit || c == '/'
    if c.isWhitespace then grammarWords line fuel rest found
    else if c == '#' && found.head?.any (·.is "]") then pure found.reverse
    else if c == '\'' || c == '"' then
      match rest.span fun other => other != c && other != '\\' with
      | (inside, last :: rest) =>
        if last == c && rest.head?.all fun next => next.isWhitespace || next == '[' || next == '|'
        then grammarWords line fuel rest (⟨.quoted, .ofList inside, line⟩ :: found)
        else throw s!"line {line}: this terminal is not covered"
      | _ => throw s!"line {line}: a terminal is not closed"
    else if found.head?.any (fun t => t.is "[" || (t.kind == .symbol && t.is "/")) then (numeralLength text).elim (take .symbol 1) (take .number)
    else if isPart c && !found.head?.any (·.kind == .number) then take .word (text.takeWhile fun c => isPart c || "^<>-".contains c).length
    else take .symbol (if text.take 2 == ['-', '>'] then 2 else 1)

/-- The tokens of each line that has any. A line goes on after a backslash. -/
def grammarLines (text : List Char) : Except String (List (List Token)) := do
  let lines : List String := (((String.ofList text).replace "\r\n" "\n").replace "\r" "\n").splitOn "\n" ++ [""]
  let mut (done, begun) : List (List Token) × List Token := ([], [])
  for (line, number) in lines.zipIdx 1 do
    let line := line.toList.dropWhile Char.isWhitespace
    if line.head? == some '#' then continue
    let words : List Token := begun ++ (← grammarWords number line.length line [])
    (done, begun) := if words.getLast?.any (·.is "\\") then (done, words.dropLast) else (words :: done, [])
  return done.reverse.filter (!·.isEmpty)

/-- A left side, a weight, and the symbols of the right side. Those in quotes are terminals. -/
abbrev Production := String × Rat × List Token

def productions : Parser (List Production) := do
  let left ← word <* expect "->"
  separated "|" do
    let right ← while' seesName (modifyGet fun tokens => (tokens.take 1, tokens.tail))
    return (left, ← expect "[" *> constantValue [] <* expect "]", right.flatten)

/-- A step is one rule, and terminals take none. A nonterminal's weights are rescaled if they sum to within 1% of 1.
A head pays what its rules count on average, which leaves every expectation as it is. -/
def readGrammar (text : List Char) : Except String Pushdown := do
  let (directives, rules) := (← grammarLines text).partition (·.head?.any (·.is "%"))
  let starts ← directives.mapM (expect "%" *> expect "start" *> word).whole
  let written := (← rules.mapM productions.whole).flatten
  let byLeft : Std.HashMap String (List Production) := written.foldl (fun found p => found.insert p.1 (p :: found.getD p.1 [])) ∅
  let totals : Std.HashMap String Rat := .ofList (byLeft.toList.map fun (left, own) => (left, sum own (·.2.1)))
  let some start := starts.head? <|> written.head?.map (·.1) | throw "there is no rule"
  unless starts.all (· == start) && byLeft.contains start && written.all (·.2.2.all fun t => t.kind == .quoted || byLeft.contains t.text) do
    throw "a nonterminal without rules, or a second start, is not covered"
  unless totals.values.all fun total => (total - 1).abs ≤ 1 / 100 do throw "the weights of a nonterminal do not sum to 1"
  let mean (count : List Token → Nat) : Cost := fun _ left _ =>
    orZero (sum (byLeft.getD left []) (fun (_, weight, right) => weight * count right) / totals.getD left 1)
  let terminals (right : List Token) := (right.filter fun t => t.kind == .quoted && t.text != "").map (·.text)
  return {
    start := ("q", start)
    rules := ← written.mapM fun (left, weight, right) =>
      return ⟨"q", left, none, ← nonnegative (weight / totals.getD left 1), "q", (right.filter (·.kind == .word)).map (·.text)⟩
    label name := if byLeft.contains name then some fun _ symbol => symbol == name else none
    cost name := name.bind fun name =>
      if name == "terminals" then mean fun right => (terminals right).length
      else if byLeft.contains name then some fun _ symbol _ => frac (if symbol == name then 1 else 0) 1
      else if name != "#steps" && written.any (terminals ·.2.2 |>.contains name) then mean fun right => (terminals right).count name else none }

end PPCert.Recursive
