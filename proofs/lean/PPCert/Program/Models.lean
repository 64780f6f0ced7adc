import Std.Data.HashMap.AdditionalOperations
import PPCert.Program.Reader

/-! # The model that a certificate holds -/

namespace PPCert
open Std

/-- An automaton before a proof's measure is applied. Names are numbers. -/
structure Tables where
  start : Head
  rules : List Rule
  choices : List Choice
  labels : HashMap Nat (List Head)
  costs : HashMap Nat (List (Head × Number))
  /-- The states that the start, a rule or a choice has. -/
  states : HashSet Nat
  /-- The number of heads, in the compact encoding. -/
  packedSize : Option Nat := none
  /-- Whether the compact encoding has the member `choices`. -/
  listsChoices : Bool := false
  rate : Option Rat := none

def demandMass (weights : List Number) : Reader Unit :=
  demand ((Ratio.total .ofNumber weights .zero).le .one) "a head or a choice has a mass above 1"

def demandDistinct (heads : List Head) : Reader Unit :=
  demand ((HashSet.ofList heads).size == heads.length) "a label, a cost or a strategy lists a head twice"

structure Variables where
  known : HashSet Nat
  /-- In the compact encoding, the variables in their order. Otherwise it is empty. -/
  packed : Array Nat := #[]

def distinctVariables (lefts : Array Nat) : Reader (HashSet Nat) := do
  let known := lefts.foldl (·.insert ·) (HashSet.emptyWithCapacity lefts.size)
  demand (known.size == lefts.size) "an equation is repeated"
  return known

def readPlainEquations (rows : Array Json) : Reader (Equations × Variables) := do
  let rows ← rows.mapM (·.row 2)
  let lefts ← rows.mapM (·[0].name)
  let known ← distinctVariables lefts
  let sides ← (lefts.zip rows).toList.mapM fun (left, row) => row[1].each fun term => do
    let term ← term.row 2
    let factors ← term[1].each (·.name)
    demand (factors.all known.contains) "a term has an unknown variable"
    return (⟨left, ← term[0].number, factors⟩ : Term)
  return (⟨sides.flatten⟩, { known })

/-- In a side, −k starts a term with the k-th weight, and the places of its factors follow. It is read from its end. -/
def readPackedEquations (json : Json) : Reader (Equations × Variables) := do
  let members ← json.members ["variables", "weights", "sides"]
  let lefts ← (← (← members.required "variables").items).mapM (·.name)
  let weights ← (← (← members.required "weights").items).mapM (·.number)
  let sides ← (← members.required "sides").items
  demand (sides.size == lefts.size) "the lengths of the packed lists do not fit"
  let terms ← (lefts.zip sides).foldrM (init := []) fun (left, side) later => do
    let (terms, factors) ← (← side.items).foldrM (init := (later, [])) fun item (terms, factors) => do
      match ← item.whole with
      | .ofNat place => return (terms, (← orFail lefts[place]? "a place is out of range") :: factors)
      | .negSucc place => return ((⟨left, ← orFail weights[place]? "a place is out of range", factors⟩ : Term) :: terms, [])
    demand factors.isEmpty "a side does not start with a weight"
    return terms
  return (⟨terms⟩, ⟨← distinctVariables lefts, lefts⟩)

def readEquations (json : Json) : Reader (Equations × Variables) := do
  let members ← json.members ["kind", "equations", "packed"]
  let rows ← (← members.required "equations").items
  let some packed := members.optional "packed" | readPlainEquations rows
  demand rows.isEmpty "a packed system has equations"
  readPackedEquations packed

def readChoice (costs : HashMap Nat (List (Head × Number))) (json : Json) : Reader Choice := do
  let row ← json.row 5
  let moves ← row[3].each fun move => do
    let move ← move.row 3
    return (⟨← move[0].number, ← move[1].name, ← move[2].each (·.name)⟩ : Move)
  demandMass (moves.map (·.weight))
  let amounts ← row[4].named (·.number)
  demand (amounts.keys.all costs.contains) "a choice has an unknown cost"
  return ⟨← Json.headOf row[0] row[1], ← row[2].name, moves, amounts.toList⟩

def readPlain (start : Head) (members : Members) : Reader Tables := do
  let labels ← (members.list "labels").named fun json => do
    let heads ← json.each (·.head)
    demandDistinct heads
    return heads
  let costs ← (members.list "costs").named fun json => do
    let rows ← json.each fun row => do let row ← row.row 3; return (← Json.headOf row[0] row[1], ← row[2].number)
    demandDistinct (rows.map (·.1))
    return rows
  let rules ← (← members.required "rules").each fun row => do
    let row ← row.row 5
    return (⟨← Json.headOf row[0] row[1], ← row[2].number, ← row[3].name, ← row[4].each (·.name)⟩ : Rule)
  let choices ← (members.list "choices").each (readChoice costs)

  let byHead := rules.groupByKey Rule.head
  for (_, own) in byHead do demandMass (own.map (·.weight))
  demand (choices.all fun c => !byHead.contains c.head) "a head has both rules and choices"
  demand ((HashSet.ofList (choices.map fun c => (c.head, c.name))).size == choices.length) "a head has two choices of one name"
  let states := rules.foldl (fun states r => (states.insert r.head.1).insert r.next) ({start.1} : HashSet Nat)
  let states := choices.foldl (fun states c => c.moves.foldl (·.insert ·.next) (states.insert c.head.1)) states
  return { start, rules, choices, labels, costs, states }

/-- The heads whose numbers are the running totals of `steps`. -/
def readSteps (size : Nat) (steps : Json) : Reader (Array Nat) := do
  let mut (total, found) := ((0 : Int), #[])
  for step in ← steps.items do
    total := total + (← step.whole)
    demand (0 ≤ total && total < size) "a head is out of range"
    found := found.push (numbered total.toNat)
  return found

/-- The compact encoding means its expansion, which is made here. -/
def readPacked (start : Head) (json : Json) : Reader Tables := do
  let members ← json.members ["choices", "distributions", "rows", "targets", "labels", "costs", "rate"]
  let rate ← (members.optional "rate").mapM fun json => return (← json.ratio).val
  let listsChoices := members.has "choices"
  demand (rate.all fun rate => 0 < rate && !listsChoices) "a rate must be positive, and needs a model without choices"
  let state := start.1
  let distributions ← (← (← members.required "distributions").items).mapM (·.each (·.number))
  distributions.forM demandMass
  let rows ← (← (← members.required "rows").items).mapM fun row => do
    orFail distributions[← row.natural]? "a place is out of range"
  let counts ← (members.optional "choices").elim (pure (rows.map fun _ => 1)) fun json => do (← json.items).mapM (·.natural)
  let size := counts.size
  let targets ← readSteps size (← members.required "targets")
  demand (counts.all (0 < ·) && counts.foldl (· + ·) 0 == rows.size && rows.foldl (· + ·.length) 0 == targets.size)
    "the lengths of the packed lists do not fit"
  demand (start.2 % 2 == 0 && start.2 < numbered size) "the start is not a head"
  let labels ← (members.list "labels").named fun gaps => do
    let symbols := (← readSteps size gaps).toList
    demand ((symbols.zip symbols.tail).all fun (a, b) => a < b) "a label's heads do not rise"
    return symbols.map (state, ·)
  let amounts ← (members.list "costs").named (·.column rows.size (·.number))

  let columns := amounts.toList
  let mut rules : Array Rule := #[]
  let mut choices : Array Choice := #[]
  -- The heads that have one choice, each with that choice's place. Its amounts are the head's own costs.
  let mut ordinary : Array (Head × Nat) := #[]
  let mut (place, firstRule) := (0, 0)
  for count in counts, symbol in [:size] do
    let head := (state, numbered symbol)
    for position in [:count] do
      let weights := rows.getD place []
      let moves := weights.mapIdx fun i weight => (⟨weight, state, [targets.getD (firstRule + i) 0]⟩ : Move)
      if count == 1 then
        rules := moves.foldl (fun rules m => rules.push ⟨head, m.weight, m.next, m.push⟩) rules
        ordinary := ordinary.push (head, place)
      else
        let costs := columns.filterMap fun (name, column) => (column.getD place none).map (name, ·)
        choices := choices.push ⟨head, numbered position, moves, costs⟩
      (place, firstRule) := (place + 1, firstRule + weights.length)
  let costs := amounts.map fun _ column => (ordinary.filterMap fun (head, place) => (column.getD place none).map (head, ·)).toList
  return { start, rules := rules.toList, choices := choices.toList, labels, costs, states := {state}, packedSize := size, listsChoices, rate }

def readTables (json : Json) : Reader Tables := do
  let members ← json.members ["kind", "start", "rules", "labels", "costs", "choices", "packed"]
  let start ← (← members.required "start").head
  let some packed := members.optional "packed" | readPlain start members
  discard <| json.members ["kind", "start", "rules", "packed"]
  demand (← (← members.required "rules").items).isEmpty "a packed model has rules"
  readPacked start packed

/-- The process that a proof with this measure is about, and whether the measure has moments. -/
def Tables.measured (tables : Tables) (measure : Json) : Reader (Process × Bool) := do
  let members ← measure.members ["target", "stop", "cost", "moments"]
  let label (key : String) := (members.optional key).mapM fun name => do orFail tables.labels[← name.name]? "a label is unknown"
  let (target, stop) := (← label "target", ← label "stop")
  demand (target.isSome || stop.isNone) "stop needs a target"
  let charged ← (members.optional "cost").mapM (·.name)
  let cost ← charged.mapM fun name => orFail tables.costs[name]? "a cost is unknown"
  let moments := members.optional "moments"
  demand (moments.all (· matches .bool true) && (moments.isNone || tables.choices.isEmpty)) "moments is misplaced"
  let { start, rules, choices, rate, .. } := tables
  return ({ start, rules, choices, rate, target, stop := stop.getD [], cost, charged }, moments.isSome)

def Tables.readStrategy (tables : Tables) (json : Json) : Reader Strategy := do
  let members ← json.members ["heads", "packed"]
  demand (members.size == 1) "a strategy has heads, or is packed"
  let offered := tables.choices.groupByKey Choice.head
  let picks ← match members.optional "packed" with
    | some packed => do
      let positions ← packed.each (·.natural)
      demand (tables.packedSize == some positions.length) "a packed strategy has the wrong length"
      let all := positions.mapIdx fun symbol position => ((tables.start.1, numbered symbol), numbered position)
      pure (all.filter fun (head, name) => name != 0 || offered.contains head)
    | none => (members.list "heads").each fun row => do let row ← row.row 3; return (← Json.headOf row[0] row[1], ← row[2].name)
  demandDistinct (picks.map (·.1))
  demand (picks.length == offered.size && picks.all fun (head, name) => (offered.getD head []).any (·.name == name))
    "a strategy must name a known choice for each head that has choices"
  return picks

end PPCert
