import PPCert.Source.Questions

/-! # The words in which an export writes a network, and the test that it is the one of the file -/

namespace PPCert.Source

instance {n : Nat} : OfNat Expr n := ⟨.constant n⟩
instance : Add Expr := ⟨.binary .add⟩
instance : Sub Expr := ⟨.binary .subtract⟩
instance : Mul Expr := ⟨.binary .multiply⟩
instance : Div Expr := ⟨.binary .divide⟩

namespace Expr

def fraction (numerator : Int) (denominator : Nat) : Expr := .constant (mkRat numerator denominator)
def eq : Expr → Expr → Expr := .binary .equal
def ne : Expr → Expr → Expr := .binary .unequal
def lt : Expr → Expr → Expr := .binary .less
def le : Expr → Expr → Expr := .binary .atMost
def gt : Expr → Expr → Expr := .binary .greater
def ge : Expr → Expr → Expr := .binary .atLeast

/-- `(x'=value)`. -/
def becomes (x value : Expr) : Nat × Expr := (match x with | .var index => index | _ => 0, value)

end Expr

deriving instance BEq for Unary, Binary, Expr, Variable, Command, Action, Network, RewardItem, Timed, Aim, Question, Query

/-- Whether the texts of a model, its constants, its properties file and some queries read as these. -/
def readsAs (model constants properties : String) (N : Network) (queries : List (String × Query)) : Bool :=
  let same : Except String Bool := do
    let M ← readPrism model.toList (← propertiesFile (← tokens properties.toList)).1 (← givenConstants.whole (← tokens constants.toList))
    return M.toNetwork == N && (← queries.allM fun (text, q) => return (← M.query (← property.whole (Entry.of (← tokens text.toList)).tokens)) == q)
  same matches .ok true

end PPCert.Source
