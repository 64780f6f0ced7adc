import PPCert.Source.Tokens

/-! # The grammar of PRISM's expressions and models -/

namespace PPCert.Source

/-- An expression as it is written. Operators and functions are applied by name. -/
inductive Term where
  | number (value : Rat) (isInt : Bool)
  | name (text : String)
  | label (text : String)
  | apply (operator : String) (operands : List Term)

/-- The operators, from the loosest to the tightest. -/
inductive Level where
  | until | eventually | conditional
  | left (operators : List String)
  | right (operator : String)
  | before (operator : String)

def levels : List Level :=
  [.until, .eventually, .conditional, .right "=>", .left ["<=>"], .left ["|"], .left ["&"], .before "!", .left ["=", "!="],
    .left ["<", "<=", ">", ">="], .left ["+", "-"], .left ["*", "/"], .right "^", .before "-"]

def functions : List String := ["min", "max", "floor", "ceil", "round", "pow", "mod", "log"]

/-- The bound on a temporal operator: `<=k`, `<k`, `>=k`, `>k`, `=k` or `[j,k]`. The operator "" stands for none. -/
def window (expression : Parser Term) : Parser Term := do
  if let some relation ← oneOf ["<=", "<", ">=", ">", "="] then return .apply relation [← expression]
  if ← accept "[" then return .apply "[" (← separated "," expression <* expect "]")
  return .apply "" []

def atom (expression : Parser Term) : Parser Term := do
  if ← accept "(" then return ← expression <* expect ")"
  if let some text ← quoted? then return .label text
  if let some text ← takeIf (·.kind == .number) then
    let some (value, []) := numeralAt text.toList | throw s!"{text} is not a number"
    return .number value (text.toList.all Char.isDigit)
  let name ← (← takeIf (·.kind == .word)).elim (expected "an expression") pure
  if name == "func" then
    let name ← expect "(" *> word <* expect ","
    return .apply name (← separated "," expression <* expect ")")
  if functions.contains name && (← sees "(") then return .apply name (← expect "(" *> separated "," expression <* expect ")")
  return .name name

/-- An expression whose outermost operator is on one of the given levels. -/
def termAt : (fuel : Nat) → List Level → Parser Term
  | 0, _ => throw "an expression is nested too deeply"
  | fuel + 1, [] => fun tokens => atom (termAt fuel levels) tokens
  | fuel + 1, level :: tighter => fun tokens => (do
    let (operand, same, whole) := (termAt fuel tighter, termAt fuel (level :: tighter), termAt fuel (levels.drop 2))
    match level with
    | .until =>
      let first ← operand
      let some operator ← oneOf ["U", "W", "R"] | return first
      return .apply operator [← window whole, first, ← operand]
    | .eventually =>
      let some operator ← oneOf ["X", "F", "G"] | operand
      return .apply operator [← window whole, ← same]
    | .conditional =>
      let test ← operand
      if ← accept "?" then return .apply "?" [test, ← operand <* expect ":", ← same] else return test
    | .left operators =>
      let first ← operand
      let links ← while' (return (← get).head?.any fun t => operators.any t.is) (return ((← oneOf operators).getD "", ← operand))
      return links.foldl (fun left (operator, right) => .apply operator [left, right]) first
    | .right operator =>
      let first ← operand
      if ← accept operator then return .apply operator [first, ← same] else return first
    | .before operator => if ← accept operator then return .apply operator [← same] else operand : Parser Term) tokens

/-- With temporal operators, and without. -/
def path : Parser Term := termAt 20000 levels
def term : Parser Term := termAt 20000 (levels.drop 2)

inductive ModelType where
  | dtmc | ctmc | mdp
  deriving DecidableEq

inductive ValueType where
  | bool | int | double
  deriving DecidableEq

structure Declaration where
  name : String
  type : ValueType
  range : Option (Term × Term)
  initial : Option Term

structure CommandSyntax where
  /-- "" if it has none. -/
  action : String
  guard : Term
  updates : List (Term × List (String × Term))

structure RewardItem (E : Type) where
  /-- `none` for a state's reward. -/
  action : Option String
  guard : E
  amount : E

/-- A part of a model file. A properties file may have constants, formulas and labels too. -/
inductive Item where
  | type (type : ModelType)
  | constant (name : String) (type : ValueType) (value : Option Term)
  | formula (name : String) (body : Term)
  | label (name : String) (body : Term)
  | global (declaration : Declaration)
  | module (name : String) (variables : List Declaration) (commands : List CommandSyntax)
  | copy (name base : String) (renaming' : List (String × String))
  | rewards (name : Option String) (items : List (RewardItem Term))
  | initial (condition : Term)

def declaration : Parser Declaration := do
  let name ← word <* expect ":"
  let (type, range) ←
    if ← accept "bool" then pure (ValueType.bool, none)
    else if ← accept "int" then pure (.int, none)
    else pure (.int, some (← expect "[" *> term, ← expect ".." *> term <* expect "]"))
  return ⟨name, type, range, ← after "init" term <* expect ";"⟩

def action : Parser String := return (← takeIf (·.kind == .word) <* expect "]").getD ""

def update : Parser (List (String × Term)) := do
  if ← accept "true" then return []
  separated "&" (return (← expect "(" *> word <* expect "'" <* expect "=", ← term <* expect ")"))

def command : Parser CommandSyntax := do
  let action ← expect "[" *> action
  let guard ← term <* expect "->"
  let isCertain := (← sees "'" 2) || ((← sees "true") && (← sees ";" 1))
  let updates ← if isCertain then pure [(.number 1 true, ← update)] else separated "+" (return (← term <* expect ":", ← update))
  expect ";"
  return ⟨action, guard, updates⟩

def module : Parser Item := do
  let name ← word
  if ← accept "=" then
    let base ← word <* expect "["
    return .copy name base (← separated "," (return (← word <* expect "=", ← word)) <* expect "]" <* expect "endmodule")
  return .module name (← while' (sees ":" 1) declaration) (← upTo "endmodule" command)

def definitionWords : List String := ["const", "rate", "prob", "formula", "label"]

def definition : Parser Item := do
  if ← accept "formula" then return .formula (← word <* expect "=") (← term <* expect ";")
  if ← accept "label" then return .label (← quoted <* expect "=") (← term <* expect ";")
  let some first ← oneOf ["const", "rate", "prob"] | expected "a module, a constant, a formula, a label or rewards"
  let named ← if first == "const" then oneOf ["int", "double", "bool"] else pure (some "double")
  let type := if named == some "double" then ValueType.double else if named == some "bool" then .bool else .int
  return .constant (← word) type (← after "=" term <* expect ";")

def item : Parser Item := do
  if (← oneOf ["dtmc", "probabilistic"]).isSome then return .type .dtmc
  if (← oneOf ["ctmc", "stochastic"]).isSome then return .type .ctmc
  if (← oneOf ["mdp", "nondeterministic"]).isSome then return .type .mdp
  if ← accept "global" then return .global (← declaration)
  if ← accept "module" then return ← module
  if ← accept "init" then return .initial (← term <* expect "endinit")
  if ← accept "rewards" then
    return .rewards (← quoted?) (← upTo "endrewards" (return ⟨← after "[" action, ← term <* expect ":", ← term <* expect ";"⟩))
  definition

def modelFile : Parser (List Item) := while' (not <$> atEnd) item

/-- The text of `--const`: `N=5,fast=true`. -/
def givenConstants : Parser (List (String × Term)) := do
  if ← atEnd then pure [] else separated "," (return (← word <* expect "=", ← term))

end PPCert.Source
