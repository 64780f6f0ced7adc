import PPCert.Program.Certificates
import PPCert.Program.Hashing
import PPCert.Program.Proofs
import PPCert.Program.Timings

/-! # The vectors of a proof

They are read after every statement, and whatever is read here, the checks are sound.
A mistake in this file could only change which certificates pass. -/

namespace PPCert
open Std

/-- Reads one vector, with a given reader for its numbers. -/
abbrev VectorReader (ι : Type) := {α : Type} → (Json → Reader α) → Json → Reader (Lookup ι α)

def partNames : List String := ["value", "return", "first", "second", "time", "reach", "cost"]

def partNamed : String → Reader Part
  | "return" => pure .ret
  | "first" => pure .first
  | "second" => pure .second
  | "time" => pure (.gain .time)
  | "reach" => pure (.gain .reach)
  | "cost" => pure (.gain .cost)
  | _ => throw "an automaton has no values"

def variableLookup {α : Type} (rows : List (Nat × α)) : Reader (Lookup Nat α) := orFail (Lookup.ofRows rows) "a row is repeated"
def headLookup {α : Type} (rows : List (Head × α)) : Reader (Lookup Head α) := orFail (Lookup.ofRows rows) "a head is repeated"
def entryLookup {α : Type} (rows : List (Entry × α)) : Reader (Lookup Entry α) := orFail (Lookup.ofRows rows) "a row is repeated"

def Variables.readValues (variables : Variables) : VectorReader Nat := fun read json => do
  let members ← json.members ("packed" :: partNames)
  if let some packed := members.optional "packed" then
    demand (members.size == 1) "a packed vector has rows"
    demand (!variables.packed.isEmpty) "a packed vector needs a packed model"
    let some column := (← packed.members ["value"]).optional "value" | return .empty
    let numbers ← column.column variables.packed.size read
    return ← variableLookup ((variables.packed.zip numbers).filterMap fun (x, number) => number.map (x, ·)).toList
  for (part, rows) in members do demand (part == "value" || (← rows.items).isEmpty) "a system has only values"
  variableLookup (← (members.list "value").each fun row => do let row ← row.row 2; return (← row[0].name, ← read row[1]))

/-- `parts` are those that the vector may have. -/
def Tables.readEntries (tables : Tables) (parts : List String) : VectorReader Entry := fun read json => do
  let members ← json.members ("packed" :: parts)
  let lists ← match members.optional "packed" with
    | some packed => do
      demand (members.size == 1) "a packed vector has rows"
      let size ← orFail tables.packedSize "a packed vector needs a packed model"
      (← packed.members (["time", "reach", "cost"].filter parts.contains)).toList.mapM fun (name, column) => do
        let part ← partNamed name
        let numbers ← column.column size read
        return (List.range size).filterMap fun i => (numbers.getD i none).map (⟨part, tables.start.1, numbered i, 0⟩, ·)
    | none => members.toList.mapM fun (name, rows) => rows.each fun row => do
      let part ← partNamed name
      if part.isGain then
        let row ← row.row 3
        return (⟨part, ← row[0].name, ← row[1].name, 0⟩, ← read row[2])
      let row ← row.row 4
      return (⟨part, ← row[0].name, ← row[1].name, ← row[2].name⟩, ← read row[3])
  entryLookup lists.flatten

/-- Only the order of stages and of ranks matters, so they become whole numbers. 0 stays 0. -/
def levels {ι : Type} (t : Lookup ι Ratio) : Lookup ι Nat :=
  let numbers := t.support.map t.number
  let whole := numbers.all fun x => x.den == 1 && x.places == 0
  let byValue : HashMap Rat Nat := if whole then ∅ else .ofList (((numbers.mergeSort Ratio.le).map (·.val)).eraseReps.zipIdx 1)
  ⟨fun i => (t.get i).map fun x => if whole then x.num else byValue.getD x.val 0, t.keys,
    fun i => (t.listed i).imp_left (by simp +contextual)⟩

def readVectors {ι : Type} (read : VectorReader ι) (proof : Members) : Reader (Vectors ι) := do
  let finite := read (·.ratio)
  let exact ← (proof.optional "exact").mapM fun json => do
    let members ← json.members ["stage", "rank"]
    return (levels (← finite (← members.required "stage")), levels (← finite (← members.required "rank")))
  let infinite ← (proof.optional "infinite").mapM fun json => do
    let members ← json.members ["raise", "direction"]
    return (← (← members.required "raise").each finite, ← finite (← members.required "direction"))
  return {
    upper := ← (proof.optional "upper").mapM (read (·.ratioOrInf))
    lower := (← (proof.optional "lower").mapM finite).getD .empty
    direction := ← (proof.optional "direction").mapM finite
    exact
    raise := (infinite.map (·.1)).getD []
    infinite := (infinite.map (·.2)).getD .empty }

def listedExits (w : Vectors Entry) : Reader (Lookup Head (List Nat)) :=
  let keys := (w.upper.getD .empty).keys :: (w.lower :: w.direction.getD .empty :: w.infinite :: w.raise).map (·.keys)
  let byHead := headIndexer.group Entry.head (keys.flatMap (·.filter (!·.part.isGain)))
  headLookup (byHead.keys.map fun h => (h, ((byHead.rows h).map (·.exit)).mergeSort.eraseReps))

def Tables.readEvidence (tables : Tables) (proof : Members) (moments : Bool) : Reader Evidence := do
  let vectors ← readVectors (tables.readEntries partNames) proof
  return { vectors with
    index := ⟨headIndexer, headIndexer, headIndexer, headIndexer, headIndexer⟩
    moments
    exits := ← listedExits vectors
    least := ← (proof.optional "least").mapM (tables.readEntries ["time", "cost"] (·.ratio)) }

def Proof.readEvidence (proof : Proof) : Reader proof.model.Evidence :=
  match proof.model, proof.layout with
  | .equations _, .system variables => do
    return ({ ← readVectors variables.readValues proof.members with index := variableIndexer } : Equations.Evidence)
  | .automaton _, .automaton tables moments | .process _ _, .automaton tables moments => do
    return ({ ← tables.readEvidence proof.members moments with timing := ← tables.readTiming proof } : FullEvidence)
  | _, _ => throw "the evidence does not fit the model"

end PPCert
