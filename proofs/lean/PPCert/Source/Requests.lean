import PPCert.Recursive.Questions
import PPCert.Source.Questions

/-! # What is asked: from the texts that the user gives to statements about them -/

namespace PPCert.Source

inductive Format where
  | prism | ppda | pps | pcfg

structure Input where
  format : Format := .prism
  model : List Char
  /-- As `--const` has them. -/
  constants : List Char := []
  /-- The text of a properties file. -/
  properties : Option (List Char) := none
  /-- Some of its properties, by name or by number. Without these and without `queries`, all are asked. -/
  picked : List String := []
  queries : List (List Char) := []

inductive Problem where
  | network (N : Network) (q : Query)
  | pushdown (A : Recursive.Pushdown) (q : Recursive.Question) (schedulers : Join) (threshold : Option Threshold)
  | system (S : Recursive.System) (x : String) (threshold : Option Threshold)

def Problem.threshold : Problem → Option Threshold
  | .network _ q => q.threshold
  | .pushdown _ _ _ threshold | .system _ _ threshold => threshold

/-- The value that is asked for meets a threshold. -/
def Problem.Meets : Problem → Threshold → Prop
  | .network N q => N.Meets q
  | .pushdown A q schedulers _ => A.Meets q schedulers
  | .system S x _ => S.Meets x

/-- A query as it is printed back, and what it asks, or why it is not covered. -/
structure Asked where
  text : String
  problem : Except String Problem

def Prism.problem (M : Prism) (words : List Token) : Except String Problem := return .network M.toNetwork (← M.query (← property.whole words))

def Input.read (input : Input) : Except String (List Asked) := do
  let given ← givenConstants.whole (← tokens input.constants)
  distinct "value for" (given.map (·.1))
  let (definitions, listed) ← propertiesFile (← tokens (input.properties.getD []))
  let numbers := given.mapM fun (name, value) => return (name, ← Scope.constant { names := [] } .double value)
  let onPushdown (A : Recursive.Pushdown) (words : List Token) : Except String Problem := do
    let (q, schedulers, threshold) ← A.query.whole words
    return .pushdown A q schedulers threshold
  unless input.format matches .prism || input.properties.isNone do throw "a properties file needs a PRISM model"
  let problem : List Token → Except String Problem ← match input.format with
    | .prism => Prism.problem <$> readPrism input.model definitions given
    | .ppda => onPushdown <$> Recursive.readAutomaton input.model (← numbers)
    | .pcfg => if given.isEmpty then onPushdown <$> Recursive.readGrammar input.model else throw "a grammar has no constants"
    | .pps => do
      let S ← Recursive.readSystem input.model (← numbers)
      pure fun words => return let (x, threshold) := ← S.query.whole words; .system S x threshold
  let picked ← input.picked.mapM fun name =>
    match listed.filter (·.name == some name), name.toNat? with
    | [entry], _ => pure entry
    | [], some (n + 1) => listed[n]?.elim (throw s!"there is no property {name}") pure
    | _, _ => throw s!"there is not just one property {name}"
  let ask (entry : Entry) : Asked := ⟨entry.text, problem entry.tokens⟩
  let own := input.queries.map fun text => match tokens text with
    | .ok words => ask (.of words)
    | .error why => ⟨.ofList text, .error why⟩
  return if picked.isEmpty && own.isEmpty then listed.map ask else picked.map ask ++ own

end PPCert.Source
