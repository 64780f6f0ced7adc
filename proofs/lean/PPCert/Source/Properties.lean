import PPCert.Source.Syntax

/-! # The grammar of properties -/

namespace PPCert.Source

/-- `<= b` and the like. -/
abbrev ThresholdSyntax := String × Term

/-- What stands in the square brackets of a measure. -/
inductive Body where
  | path (formula : Term)
  /-- `C`, or `C<=k`. -/
  | cumulative (horizon : Option Term)
  /-- `I=k`. -/
  | instant (time : Term)
  /-- `S`, or `LRA`. -/
  | longRun

structure Property where
  /-- P, R, T, S or LRA. -/
  operator : String
  /-- The name or the number of a reward structure. -/
  rewards : Option Term
  /-- min or max. -/
  optimum : Option String
  threshold : Option ThresholdSyntax
  body : Body
  /-- The filter's operator, and its condition. -/
  filter : Option (String × Term)

def threshold? : Parser (Option ThresholdSyntax) := do
  (← oneOf ["<=", "<", ">=", ">", "="]).mapM fun relation => return (relation, ← termAt 20000 (levels.drop 10))

def body : Parser Body := do
  if ← accept "C" then return .cumulative (← after "<=" term)
  if ← accept "I" then return .instant (← expect "=" *> term)
  if (← oneOf ["S", "LRA"]).isSome then return .longRun
  return .path (← path)

/-- `Pmin` is an operator with its optimum. -/
def operators : List (String × String × Option String) :=
  ["P", "R", "T", "S", "LRA"].flatMap fun name => [(name, name, none), (name ++ "min", name, "min"), (name ++ "max", name, "max")]

def measure : Parser Property := do
  let some (operator, optimum) := (← oneOf (operators.map (·.1))).bind (operators.lookup ·) | expected "P, R, T or S"
  let rewards ← if operator == "R" then after "{" (term <* expect "}") else pure none
  let optimum ← if optimum.isSome then pure optimum else oneOf ["min", "max"]
  let threshold ← if (← sees "=") && (← sees "?" 1) then expect "=" *> expect "?" *> pure none else do
    (← threshold?).elim (expected "=? or a threshold") (pure ∘ some)
  let body ← expect "[" *> if operator == "R" then body else .path <$> path
  let filter ← after "{" do
    let states ← term <* expect "}"
    let optimum ← after "{" (word <* expect "}")
    if optimum.isSome && threshold.isSome then throw "a threshold with {min} or {max} is not covered"
    return (optimum.getD (if threshold.isSome then "forall" else "state"), states)
  expect "]"
  return ⟨operator, rewards, optimum, threshold, body, filter⟩

def property : Parser Property := do
  unless ← accept "filter" do return ← measure
  let operator ← expect "(" *> (do (← oneOf ["&", "|", "+"]).elim word pure) <* expect ","
  let operator := ([("&", "forall"), ("|", "exists"), ("+", "sum")].lookup operator).getD operator
  let inner ← measure
  let states := (← after "," term <* expect ")").getD (.name "true")
  let outer ← threshold?
  let isLogical := operator == "forall" || operator == "exists"
  if inner.filter.isSome || (inner.threshold.isSome && (outer.isSome || !(isLogical || operator == "state"))) ||
    (isLogical && inner.threshold.isNone) then throw "this filter is not covered"
  return { inner with threshold := inner.threshold <|> outer, filter := (operator, states) }

/-- One query, or one definition of a properties file. -/
structure Entry where
  name : Option String
  tokens : List Token

def Entry.of (tokens : List Token) : Entry :=
  let tokens := (tokens.reverse.dropWhile (·.is ";")).reverse
  match tokens with
  | ⟨.quoted, name, _⟩ :: ⟨.symbol, ":", _⟩ :: rest => ⟨name, rest⟩
  | _ => ⟨none, tokens⟩

/-- Cuts a properties file after each semicolon, and at each line break between a last bracket and a word or a name. -/
def statementsOf (tokens : List Token) : List (List Token) :=
  let cut := fun ((done, current, depth) : List (List Token) × List Token × Nat) (t : Token) =>
    let ends := depth == 0 && current.head?.any fun last =>
      last.is ";" || ((last.is "]" || last.is ")") && last.line < t.line && (t.kind == .word || t.kind == .quoted))
    let depth := if t.is "[" || t.is "(" then depth + 1 else if t.is "]" || t.is ")" then depth - 1 else depth
    if ends then (current.reverse :: done, [t], depth) else (done, t :: current, depth)
  let (done, current, _) := tokens.foldl cut ([], [], 0)
  (current.reverse :: done).reverse.filter (!·.all (·.is ";"))

/-- The definitions of a properties file, and its queries. -/
def propertiesFile (tokens : List Token) : Except String (List Item × List Entry) := do
  let (definitions, queries) := (statementsOf tokens).partition fun words => words.head?.any fun t => definitionWords.any t.is
  return (← definitions.mapM definition.whole, queries.map .of)

/-- The query as it was read, without its comments. -/
def Entry.text (entry : Entry) : String :=
  let spell (t : Token) := if t.kind == .quoted then "\"" ++ t.text ++ "\"" else t.text
  let isApart (a b : Token) := (a.kind != .symbol && b.kind != .symbol) || a.is "," || (b.is "[" && !["F", "G", "U", "W", "R"].any a.is) ||
    ["&", "|", "=>", "<=>"].any (fun s => a.is s || b.is s) || ["F", "G"].any (a.is · && (b.is "!" || b.is "(")) ||
    ((a.is ")" || a.is "]") && b.kind != .symbol)
  (entry.name.elim "" (s!"\"{·}\": ")) ++ String.join ((entry.tokens.zip (none :: entry.tokens.map some)).map fun (t, before) =>
    (if before.any (isApart · t) then " " else "") ++ spell t)

end PPCert.Source
