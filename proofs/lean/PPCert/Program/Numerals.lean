import PPCert.Ratios

/-! # Numerals, read exactly -/

namespace PPCert

/-- The byte at `i` as a character, and the null character past the end. -/
@[inline] def charAt (bytes : ByteArray) (i : Nat) : Char := Char.ofUInt8 (if h : i < bytes.size then bytes[i] else 0)

/-- The first place from `i` on whose character fails the test. -/
@[specialize] def skip (test : Char → Bool) (bytes : ByteArray) (i : Nat) : Nat :=
  if i < bytes.size ∧ test (charAt bytes i) then skip test bytes (i + 1) else i
termination_by bytes.size - i

def skipDigits : ByteArray → Nat → Nat := fun bytes i => skip Char.isDigit bytes i

/-- The digits from `start` up to `stop` as a number. A long run is cut in two, which is much quicker. -/
def wholeNumber (bytes : ByteArray) (start stop : Nat) : Nat :=
  if stop - start ≤ 18 then
    Nat.fold (stop - start) (fun i _ value => 10 * value + ((charAt bytes (start + i)).toNat - '0'.toNat)) 0
  else
    let middle := (start + stop) / 2
    shift (wholeNumber bytes start middle) (stop - middle) + wholeNumber bytes middle stop
termination_by stop - start

/-- Reads a decimal such as `2.5E+3` at `start`, and gives the place after it. It has no value if its length and its
exponent exceed `maxDigits` together. -/
def decimal (bytes : ByteArray) (start maxDigits : Nat) : Option (Nat × Option Ratio) := do
  let digitsFrom (i : Nat) : Option Nat := let stop := skipDigits bytes i; if i < stop then some stop else none
  let point ← digitsFrom start
  let mark ← if charAt bytes point == '.' then digitsFrom (point + 1) else point
  let hasExponent := charAt bytes mark == 'e' || charAt bytes mark == 'E'
  let sign := charAt bytes (mark + 1)
  let exponentStart := if !hasExponent then mark else if sign == '+' || sign == '-' then mark + 2 else mark + 1
  let stop ← if hasExponent then digitsFrom exponentStart else mark
  if maxDigits < stop - start then return (stop, none)
  let exponent := wholeNumber bytes exponentStart stop
  if maxDigits < stop - start + exponent then return (stop, none)
  let places := mark - (point + 1)
  let num := shift (wholeNumber bytes start point) places + wholeNumber bytes (point + 1) mark
  if sign == '-' then return (stop, some ⟨num, 1, places + exponent, Nat.one_pos⟩)
  return (stop, some ⟨shift num (exponent - places), 1, places - exponent, Nat.one_pos⟩)

/-- A decimal or a fraction, without a sign. -/
def numeral (maxDigits : Nat) (text : String) : Option Ratio := do
  let bytes := text.toUTF8
  let slash := skipDigits bytes 0
  if charAt bytes slash == '/' then
    guard (0 < slash && skipDigits bytes (slash + 1) == bytes.size && bytes.size ≤ maxDigits)
    let den := wholeNumber bytes (slash + 1) bytes.size
    if pos : 0 < den then some ⟨wholeNumber bytes 0 slash, den, 0, pos⟩ else none
  else
    let (stop, value) ← decimal bytes 0 maxDigits
    if stop == bytes.size then value else none

end PPCert
