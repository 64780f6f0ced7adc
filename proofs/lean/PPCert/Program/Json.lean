import Std.Data.HashSet.Basic
import PPCert.Program.Numerals

/-! # JSON

Lean's own parser keeps the last of two equal keys, reads all lone surrogates as one character, and works out
`1e999999999`. Each could make two checkers see two certificates, so this one does none of that. -/

namespace PPCert

inductive Json where
  | null
  | bool (value : Bool)
  | integer (value : Int)
  /-- A number that is not whole, or is too long to be of use. Only `meta` may hold one. -/
  | otherNumber
  /-- A backslash is doubled and a lone surrogate is spelt out, so that different strings stay different. -/
  | string (text : String)
  | array (items : Array Json)
  | object (members : Array (String × Json))

namespace Json
variable (bytes : ByteArray)

def skipSpace (i : Nat) : Nat := skip (fun c => c == ' ' || c == '\n' || c == '\r' || c == '\t') bytes i

def hexDigit (c : Char) : Option Nat :=
  if c.isDigit then some (c.toNat - '0'.toNat)
  else if 'a' ≤ c.toLower && c.toLower ≤ 'f' then some (c.toLower.toNat - 'a'.toNat + 10) else none

/-- The UTF-16 unit of a `\uXXXX` at `i`. -/
def unitAt (i : Nat) : Option Nat := do
  guard (charAt bytes i == '\\' && charAt bytes (i + 1) == 'u')
  [2, 3, 4, 5].foldlM (fun unit offset => (16 * unit + ·) <$> hexDigit (charAt bytes (i + offset))) 0

def spell (code : Nat) : String :=
  if code == '\\'.toNat then "\\\\" else if 0xD800 ≤ code && code < 0xE000 then s!"\\u{code};" else .singleton (.ofNat code)

/-- What the escape at `i` stands for, and how many bytes follow its backslash. -/
def escapeAt (i : Nat) : Option (Nat × Nat) :=
  match charAt bytes (i + 1) with
  | 'b' => some (8, 1) | 't' => some (9, 1) | 'n' => some (10, 1) | 'f' => some (12, 1) | 'r' => some (13, 1)
  | '"' | '\\' | '/' => some ((charAt bytes (i + 1)).toNat, 1)
  | _ => do
    let high ← unitAt bytes i
    let low := (unitAt bytes (i + 6)).getD 0
    if 0xD800 ≤ high && high < 0xDC00 && 0xDC00 ≤ low && low < 0xE000 then
      return (0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00), 11)
    return (high, 5)

/-- Reads on to the closing quote. `done` is the text before `start`, and from there up to `i` nothing is escaped. -/
def stringFrom (done : ByteArray) (start i : Nat) : Option (String × Nat) :=
  if i < bytes.size then
    let c := charAt bytes i
    if c == '"' then (String.fromUTF8? (bytes.copySlice start done done.size (i - start))).map (·, i + 1)
    else if c == '\\' then
      match escapeAt bytes i with
      | some (code, length) =>
        stringFrom (bytes.copySlice start done done.size (i - start) false ++ (spell code).toUTF8) (i + 1 + length) (i + 1 + length)
      | none => none
    else if c < ' ' then none else stringFrom done start (i + 1)
  else none
termination_by bytes.size - i

def stringAt (i : Nat) : Option (String × Nat) := if charAt bytes i == '"' then stringFrom bytes .empty (i + 1) (i + 1) else none

def numberAt (i : Nat) : Option (Json × Nat) := do
  let negative := charAt bytes i == '-'
  let start := if negative then i + 1 else i
  guard (charAt bytes start != '0' || !(charAt bytes (start + 1)).isDigit)
  let (stop, some value) ← decimal bytes start 1000 | (decimal bytes start 0).map (otherNumber, ·.1)
  let scale := shift 1 value.places
  if value.num % scale != 0 then return (otherNumber, stop)
  let size : Int := (value.num / scale : Nat)
  return (integer (if negative then -size else size), stop)

def wordAt (i : Nat) (word : String) (value : Json) : Option (Json × Nat) :=
  if bytes.extract i (i + word.length) == word.toUTF8 then some (value, i + word.length) else none

/-- Any value but an array or an object. -/
def simpleAt (i : Nat) : Option (Json × Nat) :=
  match charAt bytes i with
  | '"' => (stringAt bytes i).map fun (text, stop) => (string text, stop)
  | 't' => wordAt bytes i "true" (bool true)
  | 'f' => wordAt bytes i "false" (bool false)
  | 'n' => wordAt bytes i "null" null
  | _ => numberAt bytes i

/-- A member's key, and the place after its colon. -/
def keyAt (i : Nat) : Option (String × Nat) := do
  let (key, stop) ← stringAt bytes (skipSpace bytes i)
  let colon := skipSpace bytes stop
  if charAt bytes colon == ':' then some (key, colon + 1) else none

/-- An array or an object that is still open. -/
inductive Open where
  | array (items : Array Json)
  | object (members : Array (String × Json)) (key : String)

def fault {α : Type} (i : Nat) : Except String α := .error s!"this is not JSON in UTF-8, at byte {i}"

/-- `last` is the value that was just read, and without one a value must follow. Each round uses up a byte. -/
def parseFrom : (fuel i : Nat) → List Open → (last : Option Json) → Except String Json
  | 0, i, _, _ => fault i
  | fuel + 1, i, outer, last =>
    let i := skipSpace bytes i
    let c := charAt bytes i
    match last, outer with
    | none, outer =>
      if c == '[' then
        let next := skipSpace bytes (i + 1)
        if charAt bytes next == ']' then parseFrom fuel (next + 1) outer (some (array #[]))
        else parseFrom fuel next (.array #[] :: outer) none
      else if c == '{' then
        let next := skipSpace bytes (i + 1)
        if charAt bytes next == '}' then parseFrom fuel (next + 1) outer (some (object #[]))
        else match keyAt bytes next with
          | some (key, next) => parseFrom fuel next (.object #[] key :: outer) none
          | none => fault next
      else match simpleAt bytes i with
        | some (value, next) => parseFrom fuel next outer (some value)
        | none => fault i
    | some value, [] => if i == bytes.size then .ok value else fault i
    | some value, .array items :: outer =>
      if c == ',' then parseFrom fuel (i + 1) (.array (items.push value) :: outer) none
      else if c == ']' then parseFrom fuel (i + 1) outer (some (array (items.push value))) else fault i
    | some value, .object members key :: outer =>
      let members := members.push (key, value)
      if c == ',' then
        match keyAt bytes (i + 1) with
        | some (key, next) => parseFrom fuel next (.object members key :: outer) none
        | none => fault (i + 1)
      else if c != '}' then fault i
      else if (Std.HashSet.ofArray (members.map (·.1))).size < members.size then
        .error s!"the object that ends at byte {i} has a key twice"
      else parseFrom fuel (i + 1) outer (some (object members))

def parse : Except String Json := parseFrom bytes (bytes.size + 1) 0 [] none

end Json
end PPCert
