/-! # The words of a PRISM file, and how a parser takes them

Every loop has fuel, so that Lean's kernel can run it. Without fuel it fails, so fuel never changes a result. -/

namespace PPCert.Source

inductive Kind where
  | word | number | quoted | symbol
  deriving DecidableEq

structure Token where
  kind : Kind
  text : String
  line : Nat

/-- The exact value of `12`, `0.5`, `.5` or `1e-9` at the front, and the rest. -/
def numeralAt (text : List Char) : Option (Rat × List Char) :=
  let natural (digits : List Char) : Nat := digits.foldl (fun n c => 10 * n + (c.toNat - '0'.toNat)) 0
  let (whole, rest) := text.span Char.isDigit
  let (decimals, rest) := match rest with
    | '.' :: c :: more => if c.isDigit then (c :: more).span Char.isDigit else ([], rest)
    | _ => ([], rest)
  let value := mkRat (natural (whole ++ decimals)) (10 ^ decimals.length)
  let (negative, exponent, after) := match rest with
    | _ :: '-' :: more => (true, more.span Char.isDigit)
    | _ :: '+' :: more => (false, more.span Char.isDigit)
    | _ => (false, rest.tail.span Char.isDigit)
  if whole.isEmpty && decimals.isEmpty then none
  else if exponent.isEmpty || rest.head?.map Char.toLower != some 'e' then some (value, rest)
  else if 20000 < natural exponent then none
  else some (if negative then value / 10 ^ natural exponent else value * 10 ^ natural exponent, after)

/-- The number of characters from the front of `text` to where `rest` starts, without a walk to the end of the file. -/
def numeralLength (text : List Char) : Option Nat :=
  let front := text.takeWhile fun c => c.isDigit || ['.', 'e', 'E', '+', '-'].contains c
  (numeralAt front).map fun (_, rest) => front.length - rest.length

def isLineEnd (c : Char) : Bool := c == '\n' || c == '\r'

def symbolLength : List Char → Nat
  | '<' :: '=' :: '>' :: _ => 3
  | '-' :: '>' :: _ | '=' :: '>' :: _ | '<' :: '=' :: _ | '>' :: '=' :: _ | '!' :: '=' :: _ | '.' :: '.' :: _ => 2
  | _ => 1

def tokensFrom : (fuel line : Nat) → List Char → (found : List Token) → Except String (List Token)
  | _, _, [], found => pure found.reverse
  | 0, _, _, _ => throw "the text is too long"
  | fuel + 1, line, text@(c :: rest), found =>
    let take (kind : Kind) (length : Nat) :=
      tokensFrom fuel line (text.drop length) (⟨kind, .ofList (text.take length), line⟩ :: found)
    if c == '\n' || (c == '\r' && rest.head? != some '\n') then tokensFrom fuel (line + 1) rest found
    else if c.isWhitespace then tokensFrom fuel line rest found
    else if c == '/' && rest.head? == some '/' then tokensFrom fuel line (rest.dropWhile (!isLineEnd ·)) found
    else if c.isAlpha || c == '_' then take .word (text.takeWhile fun c => c.isAlphanum || c == '_').length
    else if c == '"' then
      match rest.span fun c => c != '"' && c != '\\' && !isLineEnd c with
      | (inside, '"' :: rest) => tokensFrom fuel line rest (⟨.quoted, .ofList inside, line⟩ :: found)
      | _ => throw s!"line {line}: a name in quotes is not closed, or has a backslash"
    else match numeralLength text with
      | some length => take .number length
      | none => take .symbol (symbolLength text)

def tokens (text : List Char) : Except String (List Token) := tokensFrom text.length 1 text []

abbrev Parser := StateT (List Token) (Except String)

def Token.is (t : Token) (text : String) : Bool := t.kind != .quoted && t.text == text

def expected {α : Type} (what : String) : Parser α := fun
  | [] => throw s!"{what} is expected at the end"
  | t :: _ => throw s!"line {t.line}: {what} is expected, not {t.text.quote}"

/-- Whether the token that is `ahead` places from the front is this one. -/
def sees (text : String) (ahead := 0) : Parser Bool := return (← get)[ahead]?.any (·.is text)

/-- Takes the next token if it passes the test. -/
def takeIf (test : Token → Bool) : Parser (Option String) := fun
  | t :: rest => if test t then pure (some t.text, rest) else pure (none, t :: rest)
  | [] => pure (none, [])

def oneOf (texts : List String) : Parser (Option String) := takeIf fun t => texts.any t.is
def accept (text : String) : Parser Bool := return (← takeIf (·.is text)).isSome
def expect (text : String) : Parser Unit := do unless ← accept text do expected text.quote
def word : Parser String := do (← takeIf (·.kind == .word)).elim (expected "a name") pure
def quoted? : Parser (Option String) := takeIf (·.kind == .quoted)
def quoted : Parser String := do (← quoted?).elim (expected "a name in quotes") pure

/-- `item`, if it is announced by `mark`. -/
def after {α : Type} (mark : String) (item : Parser α) : Parser (Option α) := do if ← accept mark then some <$> item else pure none

/-- Reads items for as long as `more` says so. -/
def while' {α : Type} (more : Parser Bool) (item : Parser α) : Parser (List α) := go 1000000000 [] where
  go : Nat → List α → Parser (List α)
    | 0, _ => throw "the text is too long"
    | fuel + 1, found => do if ← more then go fuel ((← item) :: found) else pure found.reverse

def separated {α : Type} (mark : String) (item : Parser α) : Parser (List α) := return (← item) :: (← while' (accept mark) item)
def upTo {α : Type} (last : String) (item : Parser α) : Parser (List α) := while' (not <$> accept last) item
def atEnd : Parser Bool := return (← get).isEmpty

/-- Runs a parser, which must use up the tokens. -/
def Parser.whole {α : Type} (parser : Parser α) (tokens : List Token) : Except String α :=
  (parser <* do unless ← atEnd do expected "the end").run' tokens

end PPCert.Source
