/-! # The value of an expression

Numbers are exact. False is 0 and true is 1; the check of types keeps them apart from numbers. -/

namespace PPCert.Source

/-- The value of each variable. -/
abbrev State := Array Int

inductive Unary where
  | not | negate | floor | ceil | round

inductive Binary where
  | add | subtract | multiply | divide | min | max | mod | power | floorLog | ceilLog
  | equal | unequal | less | atMost | greater | atLeast

/-- `a & b`, `a | b` and `a => b` are conditionals, since they look at `b` only if it matters. -/
inductive Expr where
  | constant (value : Rat)
  | var (index : Nat)
  | unary (operator : Unary) (operand : Expr)
  | binary (operator : Binary) (left right : Expr)
  | conditional (test yes no : Expr)

def truth (b : Bool) : Rat := if b then 1 else 0

def Unary.apply : Unary → Rat → Rat
  | .not, x => truth (x == 0)
  | .negate, x => -x
  | .floor, x => x.floor
  | .ceil, x => x.ceil
  | .round, x => (x + 1 / 2).floor

/-- The least n up to 4096 that passes the test. -/
def leastExponent (test : Nat → Bool) : Option Rat := ((List.range 4097).find? test).map fun n => (n : Nat)

/-- `none` if there is no value, or none that is worked out here. -/
def Binary.apply : Binary → Rat → Rat → Option Rat
  | .add, x, y => x + y
  | .subtract, x, y => x - y
  | .multiply, x, y => x * y
  | .divide, x, y => if y == 0 then none else x / y
  | .min, x, y => if x ≤ y then x else y
  | .max, x, y => if x ≤ y then y else x
  | .mod, x, y => if y ≤ 0 || x.den != 1 || y.den != 1 then none else some (x.num % y.num : Int)
  | .power, x, y => if y.den != 1 || 1000000 < y.num.natAbs || (x == 0 && y < 0) then none else some (x ^ y.num)
  | .floorLog, x, base => if 1 ≤ x && 1 < base then leastExponent fun n => x < base ^ (n + 1) else none
  | .ceilLog, x, base => if 1 ≤ x && 1 < base then leastExponent fun n => x ≤ base ^ n else none
  | .equal, x, y => truth (x == y)
  | .unequal, x, y => truth (x != y)
  | .less, x, y => truth (x < y)
  | .atMost, x, y => truth (x ≤ y)
  | .greater, x, y => truth (y < x)
  | .atLeast, x, y => truth (y ≤ x)

def Expr.value (s : State) : Expr → Option Rat
  | .constant x => x
  | .var i => s[i]?.map fun n => (n : Int)
  | .unary operator a => return operator.apply (← a.value s)
  | .binary operator a b => do operator.apply (← a.value s) (← b.value s)
  | .conditional test yes no => do if (← test.value s) != 0 then yes.value s else no.value s

def Expr.holds (s : State) (e : Expr) : Option Bool := (e.value s).map (· != 0)

def Expr.integer (s : State) (e : Expr) : Option Int := do
  let x ← e.value s
  if x.den == 1 then x.num else none

def Expr.true : Expr := .constant 1
def Expr.false : Expr := .constant 0
def Expr.not (a : Expr) : Expr := .unary .not a
def Expr.and (a b : Expr) : Expr := .conditional a b .false
def Expr.or (a b : Expr) : Expr := .conditional a .true b
def Expr.all (parts : List Expr) : Expr := parts.foldr .and .true
def Expr.any (parts : List Expr) : Expr := parts.foldr .or .false

end PPCert.Source
