import PPCert.SourceCheck

/-! # What the program prints of a source's queries, and its exit code -/

namespace Command
open PPCert Source

/-- Exact: a decimal if there is a short one, and else a fraction. -/
def numeral (x : Rat) : String :=
  match (List.range 40).find? fun places => 10 ^ places % x.den == 0 with
  | some (places + 1) =>
    let scale := 10 ^ (places + 1)
    let scaled := x.num.natAbs * scale / x.den
    s!"{if x < 0 then "-" else ""}{scaled / scale}.{(toString (scale + scaled % scale)).drop 1}"
  | _ => toString x

/-- `none` is ∞. -/
def lowerOf (finding : Finding) : Option Rat := (finding.proved.findSome? fun | .atLeast b => some (some b) | .infinite => some none | _ => none).getD (some 0)
def upperOf (finding : Finding) : Option Rat := finding.proved.findSome? fun | .atMost b => some b | _ => none

/-- The word for a finding, and its exit code. A value is bounded if its bounds are within `epsilon` of each other. -/
def outcome (epsilon : Rat) (finding : Finding) : String × UInt32 :=
  match finding.gap, finding.asked.problem.toOption.bind (·.threshold) with
  | some (.uncovered _), _ => ("not covered", 2)
  | some (.unproved _), _ => ("rejected", 1)
  | none, some threshold =>
    if finding.isProved then ("proved", 0) else (if threshold.opposites.any finding.proved.contains then "refuted" else "undecided", 1)
  | none, none =>
    let isNarrow := (lowerOf finding).all fun lower => (upperOf finding).any fun upper => upper - lower ≤ epsilon * upper
    if isNarrow then ("bounded", 0) else ("undecided", 1)

/-- No control character reaches the terminal, and a finding is one line. -/
def printable (text : String) : String := text.map fun c => if c < ' ' || ('\x7F' ≤ c && c ≤ '\x9F') then ' ' else c

/-- As in `P<0.5 [F "lost"]: proved, in [0.25, 1/3]`. With `tabs`, the word, the two bounds or the reason, and the query. -/
def describe (epsilon : Rat) (tabs : Bool) (finding : Finding) : String :=
  let (word, text) := ((outcome epsilon finding).1, printable finding.asked.text)
  match finding.gap with
  | some (.uncovered why) | some (.unproved why) => if tabs then s!"{word}\t{printable why}\t{text}" else s!"{text}: {word}: {printable why}"
  | none =>
    let (lower, upper) := ((lowerOf finding).elim "inf" numeral, (upperOf finding).elim "inf" numeral)
    if tabs then s!"{word}\t{lower} {upper}\t{text}" else s!"{text}: {word}, {if lower == upper then s!"= {lower}" else s!"in [{lower}, {upper}]"}"

end Command
