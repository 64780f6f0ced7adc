import PPCert.Meaning

/-! # What is said of a value -/

namespace PPCert.Source

inductive Threshold where
  | atMost (b : Rat) | lessThan (b : Rat) | atLeast (b : Rat) | greaterThan (b : Rat) | equals (b : Rat)
  | finite | infinite
  deriving DecidableEq

def Threshold.IsTrueOf (x : Quantity) : Threshold → Prop
  | .atMost b => x.atMost b
  | .lessThan b => x.lessThan b
  | .atLeast b => x.atLeast b
  | .greaterThan b => x.greaterThan b
  | .equals b => x.equals b
  | .finite => x.finite
  | .infinite => x.infinite

/-- A bound of `none` is ∞. -/
def Threshold.of : (relation : String) → (bound : Option Rat) → Except String Threshold
  | "<=", some b => pure (.atMost b)
  | "<", some b => pure (.lessThan b)
  | ">=", some b => pure (.atLeast b)
  | ">", some b => pure (.greaterThan b)
  | "=", some b => pure (.equals b)
  | "<", none => pure .finite
  | ">=", none | "=", none => pure .infinite
  | _, _ => throw "this comparison with inf is not covered"

/-- How the values under all schedulers, or in several states, make one. -/
inductive Join where
  | least | greatest
  /-- It has the bounds that they all have. -/
  | each
  deriving DecidableEq

def Join.of {ι : Type} (x : ι → Quantity) : Join → Quantity
  | .least => ⟨fun b => ∀ ε, 0 < ε → ∃ i, (x i).atMost (b + ε), fun b => ∀ i, (x i).atLeast b⟩
  | .greatest => ⟨fun b => ∀ i, (x i).atMost b, fun b => ∀ ε, 0 < ε → ∃ i, (x i).atLeast (b - ε)⟩
  | .each => ⟨fun b => ∀ i, (x i).atMost b, fun b => ∀ i, (x i).atLeast b⟩

/-- A threshold that all must meet is about the worst of them. -/
def Join.worst : Option Threshold → Join
  | some (.atLeast _) | some (.greaterThan _) | some .infinite => .least
  | some (.atMost _) | some (.lessThan _) | some .finite => .greatest
  | _ => .each

/-- `min`, `max`, or neither. -/
def Join.over (optimum : Option String) (threshold : Option Threshold) : Join :=
  if optimum == some "min" then .least else if optimum == some "max" then .greatest else .worst threshold

end PPCert.Source
