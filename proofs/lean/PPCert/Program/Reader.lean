import Std.Data.HashMap.Basic
import PPCert.Program.Json

/-! # Reading the pieces of a certificate. An error says why it is malformed. -/

namespace PPCert
open Std

/-- The names that have a number. -/
abbrev Names := HashMap String Nat

/-- Knows the limit on digits, and keeps the names. -/
abbrev Reader := ReaderT Nat (EStateM String Names)

def Reader.from {α : Type} (read : Reader α) (maxDigits : Nat) (names : Names) : Except String (α × Names) :=
  match read maxDigits names with
  | .ok value names => .ok (value, names)
  | .error fault _ => .error fault

/-- The number of the name "0", "1", and so on. -/
@[inline] def numbered (n : Nat) : Nat := 2 * n

/-- Neighbouring symbols stay close, so that a pass over a large model stays in the processor's cache. -/
@[inline] def hashHead (state symbol : Nat) : UInt64 := state.toUInt64 * (0x9E3779B97F4A7C15 : UInt64) + ((symbol / 2).toUInt64)

instance (priority := high) : Hashable Head := ⟨fun h => hashHead h.1 h.2⟩

@[inline] def demand (holds : Bool) (fault : String) : Reader Unit := if holds then pure () else throw fault

@[inline] def orFail {α : Type} (found : Option α) (fault : String) : Reader α := found.elim (throw fault) pure

abbrev Members := Array (String × Json)

def Members.optional (members : Members) (key : String) : Option Json := (members.find? (·.1 == key)).map (·.2)
def Members.has (members : Members) (key : String) : Bool := (members.optional key).isSome
def Members.required (members : Members) (key : String) : Reader Json := orFail (members.optional key) s!"{key} is missing"

/-- A list that may be absent. -/
def Members.list (members : Members) (key : String) : Json := (members.optional key).getD (.array #[])

namespace Json

def members (known : List String) : Json → Reader Members
  | object members => do
    for (key, _) in members do demand (known.contains key) s!"the member {key.quote} is unknown or misplaced"
    return members
  | _ => throw "an object is expected"

def items : Json → Reader (Array Json)
  | array items => pure items
  | _ => throw "a list is expected"

@[inline] def each {α : Type} (json : Json) (read : Json → Reader α) : Reader (List α) := do
  (← json.items).foldrM (fun item later => return (← read item) :: later) []

def text : Json → Reader String
  | string text => pure text
  | _ => throw "a string is expected"

def whole : Json → Reader Int
  | integer value => pure value
  | _ => throw "a whole number is expected"

def natural (json : Json) : Reader Nat := do orFail (← json.whole).toNat? "a number is negative"

/-- Different names get different numbers. "0", "1", and so on get the even ones, and the others the odd ones in turn. -/
def name (json : Json) : Reader Nat := do
  let text ← json.text
  let bytes := text.toUTF8
  if 0 < bytes.size && skipDigits bytes 0 == bytes.size && (bytes.size == 1 || charAt bytes 0 != '0') then
    return numbered (wholeNumber bytes 0 bytes.size)
  modifyGet fun names =>
    match names[text]? with
    | some number => (number, names)
    | none => let number := 2 * names.size + 1; (number, names.insert text number)

def ratio (json : Json) : Reader Ratio := do
  orFail (numeral (← read) (← json.text)) "a number is ill-formed, or has too many digits"

def number (json : Json) : Reader Number := return (← json.ratio).number

/-- `none` is ∞. -/
def ratioOrInf (json : Json) : Reader (Option Ratio) := do if (← json.text) == "inf" then pure none else some <$> json.ratio

/-- A row of exactly `length` cells. -/
@[inline] def row (json : Json) (length : Nat) : Reader (Vector Json length) := do
  let cells ← json.items
  if is : cells.size = length then pure ⟨cells, is⟩ else throw s!"a row of {length} cells is expected"

@[inline] def headOf (state symbol : Json) : Reader Head := return (← state.name, ← symbol.name)

def head (json : Json) : Reader Head := do let row ← json.row 2; headOf row[0] row[1]

/-- A list of pairs, each a name and what `read` reads. No name may come twice. -/
def named {α : Type} (json : Json) (read : Json → Reader α) : Reader (HashMap Nat α) := do
  let pairs ← json.each fun pair => do let row ← pair.row 2; return (← row[0].name, ← read row[1])
  let byName := HashMap.ofList pairs
  demand (byName.size == pairs.length) "a label or a cost is repeated"
  return byName

/-- A column of the compact encoding: for each of `length` items, a number or none. -/
def column {α : Type} (json : Json) (length : Nat) (read : Json → Reader α) : Reader (Array (Option α)) := do
  let members ← json.members ["numbers", "places"]
  let numbers := #[none] ++ (← (← (← members.required "numbers").items).mapM (some <$> read ·))
  let places ← (← members.required "places").items
  demand (places.size == length) "a column has the wrong length"
  places.mapM fun place => do orFail numbers[← place.natural]? "a place is out of range"

end Json
end PPCert
