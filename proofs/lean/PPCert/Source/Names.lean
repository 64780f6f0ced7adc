import PPCert.Source.Syntax
import PPCert.Source.Expressions

/-! # What the names in an expression stand for, and its type -/

namespace PPCert.Source

abbrev Typed := ValueType × Expr

inductive Definition where
  | var (index : Nat) (type : ValueType)
  | constant (type : ValueType) (value : Option Term)
  | formula (body : Term)

structure Scope where
  names : List (String × Definition)
  labels : List (String × Term) := []
  /-- "init" and "deadlock". -/
  builtIn : List (String × Expr) := []

def ValueType.fits (given wanted : ValueType) : Bool := given == wanted || (given == .int && wanted == .double)

def Typed.as (wanted : ValueType) (e : Typed) : Except String Expr :=
  if e.1.fits wanted then pure e.2 else throw "an expression has the wrong type"

/-- Arithmetic gives an integer if all its operands are. -/
def numeric (operands : List Typed) : Except String ValueType := do
  for e in operands do discard (e.as .double)
  return if operands.all (·.1 == .int) then .int else .double

def alike (a b : Typed) : Except String ValueType := if a.1 == .bool && b.1 == .bool then pure .bool else numeric [a, b]

def applyTyped (operator : String) (operands : List Typed) : Except String Typed := do
  let among {α : Type} (table : List (String × α)) := table.lookup operator
  if let (some f, first :: rest) := (among [("min", Binary.min), ("max", .max)], operands) then
    return (← numeric operands, rest.foldl (fun a b => .binary f a b.2) first.2)
  match operands with
  | [a] =>
    if operator == "!" then return (.bool, .not (← a.as .bool))
    if operator == "-" then return (← numeric operands, .unary .negate a.2)
    if let some f := among [("floor", Unary.floor), ("ceil", .ceil), ("round", .round)] then return (.int, .unary f (← a.as .double))
  | [a, b] =>
    if let some f := among [("&", Expr.and), ("|", .or), ("=>", fun a b => a.not.or b), ("<=>", .binary .equal)] then
      return (.bool, f (← a.as .bool) (← b.as .bool))
    if let some f := among [("=", Binary.equal), ("!=", .unequal)] then return ← alike a b *> pure (.bool, .binary f a.2 b.2)
    if let some f := among [("<", Binary.less), ("<=", .atMost), (">", .greater), (">=", .atLeast)] then
      return (.bool, .binary f (← a.as .double) (← b.as .double))
    if let some f := among [("+", Binary.add), ("-", .subtract), ("*", .multiply)] then return (← numeric operands, .binary f a.2 b.2)
    if operator == "/" then return (.double, .binary .divide (← a.as .double) (← b.as .double))
    if operator == "mod" then return (.int, .binary .mod (← a.as .int) (← b.as .int))
    if let some f := among [("floor log", Binary.floorLog), ("ceil log", .ceilLog)] then
      return (.int, .binary f (← a.as .double) (← b.as .double))
    if operator == "^" || operator == "pow" then
      unless b.1 == .int || (b.2.integer #[]).isSome do throw "an exponent that may not be whole is not covered"
      return (← numeric operands, .binary .power a.2 b.2)
  | [test, a, b] => if operator == "?" then return (← alike a b, .conditional (← test.as .bool) a.2 b.2)
  | [] => throw "a temporal operator inside a formula is not covered"
  | _ => pure ()
  throw s!"{operator.quote} is not covered in this place"

/-- Writes out formulas, constants and labels. `rename` is that of a copied module: it applies inside formulas, and not
inside constants. An operation whose value needs no variable is worked out at once. -/
def Scope.resolve (scope : Scope) : (fuel : Nat) → (inside : List String) → (rename : String → String) → Term → Except String Typed
  | 0, _, _, _ => throw "an expression is nested too deeply"
  | _, _, _, .number value isInt => pure (if isInt then .int else .double, .constant value)
  | fuel + 1, inside, rename, .apply operator operands => do
    let (operator, operands) := match rename operator, operands with
      | outer, [.apply inner pair] => if rename inner == "log" then (outer ++ " log", pair) else (outer, operands)
      | outer, _ => (outer, operands)
    let (type, e) ← applyTyped operator (← operands.mapM (scope.resolve fuel inside rename))
    return (type, ((e.value #[]).map .constant).getD e)
  | fuel + 1, inside, rename, .name name => do
    if name == "true" || name == "false" then return (.bool, .constant (truth (name == "true")))
    if let some (.formula body) := scope.names.lookup name then
      if inside.contains name then throw s!"{name} is defined by itself"
      return ← scope.resolve fuel (name :: inside) rename body
    match scope.names.lookup (rename name) with
    | some (.var index type) => return (type, .var index)
    | some (.constant type (some body)) =>
      if inside.contains (rename name) then throw s!"{name} is defined by itself"
      let some value := (← (← scope.resolve fuel (rename name :: inside) id body).as type).value #[] | throw s!"{name} has no value"
      return (type, .constant value)
    | some (.constant _ none) => throw s!"the constant {rename name} needs a value"
    | _ => throw s!"there is no variable, constant or formula named {rename name}"
  | fuel + 1, inside, _, .label name => do
    if let some e := scope.builtIn.lookup name then return (.bool, e)
    let some body := scope.labels.lookup name | throw s!"there is no label {name.quote} here"
    if inside.contains name.quote then throw s!"{name.quote} is defined by itself"
    return (.bool, ← (← scope.resolve fuel (name.quote :: inside) id body).as .bool)

def Scope.expr (scope : Scope) (type : ValueType) (t : Term) (rename : String → String := id) : Except String Expr := do
  (← scope.resolve 100000 [] rename t).as type

def Scope.constant (scope : Scope) (type : ValueType) (t : Term) (rename : String → String := id) : Except String Rat := do
  let some value := (← scope.expr type t rename).value #[] | throw "a constant is expected"
  if type != .double && value.den != 1 then throw "a whole number is expected"
  return value

end PPCert.Source
