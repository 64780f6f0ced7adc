import PPCert

/-! # The program: it reads files, runs `check` on each, and prints the verdicts -/

open PPCert

def usage : String :=
  "Usage: ppcert-verified [--max-digits N] [--claims FILE] FILE...

Checks each certificate, or standard input for -, and prints a line for each.
Exits with 0 if all are accepted, 2 if one is malformed, and else 1."

def readBytes (path : String) : IO ByteArray := do
  let bytes ← if path == "-" then (← IO.getStdin).readBinToEnd else IO.FS.readBinFile path
  let mark := "\uFEFF".toUTF8
  return if bytes.extract 0 mark.size == mark then bytes.extract mark.size bytes.size else bytes

def report (settings : Request) (path : String) : IO UInt32 := do
  let (code, words) : UInt32 × String := match check { settings with bytes := ← readBytes path } with
    | .accepted claims => (0, s!"accepted: {claims} {if claims == 1 then "claim is" else "claims are"} true")
    | .rejected why => (1, s!"rejected: {why}")
    | .malformed why => (2, s!"malformed: {why}")
  IO.println s!"{path}: {words}"
  return code

def run (settings : Request) : List String → IO UInt32
  | "--max-digits" :: limit :: rest => do
    let some maxDigits := limit.toNat? | throw (.userError usage)
    run { settings with maxDigits } rest
  | "--claims" :: path :: rest => do run { settings with extraClaims := ← readBytes path } rest
  | paths => do
    if paths.isEmpty || paths.any (·.startsWith "--") then throw (.userError usage)
    paths.foldlM (fun worst path => max worst <$> report settings path) 0

def main (arguments : List String) : IO UInt32 :=
  try run { bytes := .empty } arguments
  catch error => IO.eprintln error; return 2
