import PPCert.Meaning
import PPCert.Source.Tokens

/-! # The words, the arithmetic and the constants of `.ppda` and `.pps` files -/

namespace PPCert.Recursive
open Source

/-- Beyond ASCII everything is a letter, but for blanks, punctuation and arrows, which are not covered. -/
def isLetter (c : Char) : Bool :=
  c.isAlpha || c == '_' || (0xC0 ≤ c.toNat && !(0x2000 ≤ c.toNat && c.toNat < 0x3001) && c != '×' && c != '÷' && c.toNat != 0xFEFF)

/-- The length of a name of an automaton at the front. -/
def bareLength : List Char → Nat
  | '-' :: '>' :: _ | [] => 0
  | c :: rest => if isLetter c || ('!' ≤ c && c ≤ '~' && !"|[],=\";#*\\/".contains c) then bareLength rest + 1 else 0

/-- A line's end is the token "\n". In an automaton, arithmetic stands in square brackets, and after `const name =`. -/
def wordsFrom (isAutomaton : Bool) : (fuel line : Nat) → (inArithmetic : Bool) → List Char → List Token → Except String (List Token)
  | _, _, _, [], found => pure found.reverse
  | 0, _, _, _, _ => throw "the text is too long"
  | fuel + 1, line, inArithmetic, text@(c :: rest), found =>
    let take (kind : Kind) (length : Nat) (inArithmetic := inArithmetic) :=
      wordsFrom isAutomaton fuel line inArithmetic (text.drop length) (⟨kind, .ofList (text.take length), line⟩ :: found)
    if isLineEnd c then
      let line' := if c == '\r' && rest.head? == some '\n' then line else line + 1
      match found with
      | ⟨.symbol, "\\", _⟩ :: earlier => wordsFrom isAutomaton fuel line' inArithmetic rest (if line' == line then found else earlier)
      | _ => wordsFrom isAutomaton fuel line' (!isAutomaton) rest (⟨.symbol, "\n", line⟩ :: found)
    else if c.isWhitespace then wordsFrom isAutomaton fuel line inArithmetic rest found
    else if c == '#' || (c == '/' && rest.head? == some '/') then wordsFrom isAutomaton fuel line inArithmetic (rest.dropWhile (!isLineEnd ·)) found
    else if c == '"' then
      match rest.span fun c => c != '"' && c != '\\' && !isLineEnd c with
      | (inside, '"' :: rest) => wordsFrom isAutomaton fuel line inArithmetic rest (⟨.quoted, .ofList inside, line⟩ :: found)
      | _ => throw s!"line {line}: a name in quotes is not closed, or has a backslash"
    else if c == '[' || (c == '=' && found[1]?.any (·.is "const")) then take .symbol 1 true
    else if c == ']' || c == ';' then take .symbol 1 (!isAutomaton)
    else if text.take 2 == ['-', '>'] || (inArithmetic && text.take 2 == ['*', '*']) then take .symbol 2
    else if !inArithmetic then (if bareLength text == 0 then take .symbol 1 else take .word (bareLength text))
    else if isLetter c then take .word (text.takeWhile fun c => isLetter c || c.isDigit || c == '.' || c == '\'').length
    else (numeralLength text).elim (take .symbol 1) (take .number)

/-- The statements. A line goes on after a token of `after`, and before one of `before`. -/
def statements (isAutomaton : Bool) (after before : List String) (text : List Char) : Except String (List (List Token)) := do
  let cut := fun ((done, current, isBroken) : List (List Token) × List Token × Bool) (t : Token) =>
    if t.is "\n" then (done, current, true)
    else if t.is ";" then (current.reverse :: done, [], false)
    else if isBroken && !before.any t.is && !current.head?.any (fun last => after.any last.is) then (current.reverse :: done, [t], false)
    else (done, t :: current, false)
  let (done, current, _) := (← wordsFrom isAutomaton text.length 1 (!isAutomaton) text []).foldl cut ([], [], false)
  return (current.reverse :: done).reverse.filter (!·.isEmpty)

/-- A sum of terms, each a coefficient and its factors. -/
abbrev Polynomial := List (Rat × List String)

namespace Polynomial

def scale (c : Rat) (p : Polynomial) : Polynomial := p.map fun (a, xs) => (c * a, xs)
def times (p q : Polynomial) : Polynomial := p.flatMap fun (a, xs) => q.map fun (b, ys) => (a * b, xs ++ ys)

/-- Terms with the same factors become one. -/
def collect (p : Polynomial) : Polynomial :=
  p.foldl (init := []) fun found (a, xs) =>
    let (alike, others) := found.partition (·.2.isPerm xs)
    (a + sum alike (·.1), xs) :: others

def constant (p : Polynomial) : Except String Rat :=
  if p.all (·.2.isEmpty) then pure (sum p (·.1)) else throw "a divisor or an exponent with a variable is not covered"

def power (p : Polynomial) (exponent : Rat) : Except String Polynomial := do
  if exponent.den != 1 || exponent < 0 || 100000 < exponent then throw "this exponent is not covered"
  return exponent.num.toNat.repeat (fun q => (p.times q).collect) [(1, [])]

end Polynomial

abbrev Constants := List (String × Rat)

/-- Level 0 is a sum, 1 a product, 2 a signed power, and 3 a number, a name or a bracket. -/
def arithmetic (constants : Constants) : (fuel level : Nat) → Parser Polynomial
  | 0, _ => throw "an expression is nested too deeply"
  | fuel + 1, level => fun tokens => (do
    let part := arithmetic constants fuel
    match level with
    | 0 =>
      let first ← part 1
      let rest ← while' (return (← sees "+") || (← sees "-")) do if ← accept "+" then part 1 else Polynomial.scale (-1) <$> (expect "-" *> part 1)
      return first ++ rest.flatten
    | 1 =>
      let first ← part 2
      let goesOn : Parser Bool := return (← get).head?.any fun t => t.kind == .word || t.kind == .quoted || ["*", "/", "("].any t.is
      let factors ← while' goesOn do
        unless ← accept "/" do return ← accept "*" *> part 2
        let divisor ← (← part 2).constant
        if divisor == 0 then throw "a divisor is 0" else return [(1 / divisor, [])]
      return factors.foldl .times first
    | 2 =>
      if ← accept "-" then return (← part 2).scale (-1)
      let base ← part 3
      if (← oneOf ["^", "**"]).isSome then base.power (← (← part 2).constant) else return base
    | _ =>
      if ← accept "(" then return ← part 0 <* expect ")"
      if let some text ← takeIf (·.kind == .number) then return [(((numeralAt text.toList).map (·.1)).getD 0, [])]
      let name ← (← quoted?).elim word pure
      return [(constants.lookup name).elim (1, [name]) (·, [])] : Parser Polynomial) tokens

def constantValue (constants : Constants) : Parser Rat := do (← arithmetic constants 20000 0).constant

def nonnegative (x : Rat) : Except String Number := if h : 0 ≤ x then pure ⟨x, h⟩ else throw "a weight, a cost or a coefficient is negative"

/-- Takes out the statements `const name = value`. A value that is given takes the place of the file's. -/
def constantsOf (given : Constants) (all : List (List Token)) : Except String (Constants × List (List Token)) := do
  let (own, others) := all.partition fun words => words.head?.any (·.is "const") && !words.any (·.is "->") && !words[1]?.any (·.is "=")
  let constants ← own.foldlM (init := []) fun (known : Constants) words => Parser.whole (tokens := words) do
    let name ← expect "const" *> word
    let some value := given.lookup name <|> (← after "=" (constantValue known)) | throw s!"the constant {name} needs a value"
    if (known.lookup name).isSome then throw s!"there is more than one constant {name}"
    return (name, value) :: known
  if let some (name, _) := given.find? fun x => (constants.lookup x.1).isNone then throw s!"there is no constant {name}"
  return (constants, others)

end PPCert.Recursive
