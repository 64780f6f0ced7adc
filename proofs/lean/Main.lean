import Command.Export
import Command.Files
import Command.Findings
import PPCert

/-! # The program: it reads files, runs `check` or `checkSource` on each, and prints the verdicts -/

open PPCert Command

def usage : String :=
  "Usage: ppcert-verified FILE... [--claims FILE] [--max-digits N]
       ppcert-verified FILE... --model FILE [--format NAME] [--const N=5] [--props FILE] [--prop NAME]... [-q QUERY]...
                       [--epsilon E] [--tabs] [--max-digits N]
       ppcert-verified --as-lean --model FILE [--const N=5] [--props FILE] [-q QUERY]...

Checks each certificate, or standard input for -, and prints a line for each. With --model it reads the source and the
queries itself, and prints a line for each query. Exits with 0 if all is accepted, 2 for bad input, and else 1."

structure Arguments where
  paths : List String := []
  flags : List (String × String) := []
  tabs : Bool := false
  asLean : Bool := false

def valueFlags : List String := ["--max-digits", "--claims", "--model", "--format", "--const", "--props", "--prop", "--query", "--epsilon"]

def Arguments.parse : List String → Option Arguments
  | [] => some {}
  | "--tabs" :: rest => return { ← parse rest with tabs := true }
  | "--as-lean" :: rest => return { ← parse rest with asLean := true }
  | word :: rest =>
    if word == "-" || !word.startsWith "-" then return let later := ← parse rest; { later with paths := word :: later.paths }
    else
      let add (flag value : String) (later : Arguments) :=
        let flag := if flag == "-q" then "--query" else flag
        if valueFlags.contains flag then some { later with flags := (flag, value) :: later.flags } else none
      match word.splitOn "=" with
      | flag :: value :: more => (parse rest).bind (add flag ("=".intercalate (value :: more)))
      | _ => match rest with
        | value :: rest => (parse rest).bind (add word value)
        | [] => none

def Arguments.all (arguments : Arguments) (flag : String) : List String := (arguments.flags.filter (·.1 == flag)).map (·.2)

def Arguments.one (arguments : Arguments) (flag : String) : IO (Option String) := do
  if 1 < (arguments.all flag).length then throw (.userError s!"{flag} is given twice")
  return (arguments.all flag).head?

def report (settings : Request) (path : String) : IO UInt32 := do
  let (code, words) : UInt32 × String := match check { settings with bytes := ← readBytes path } with
    | .accepted claims => (0, s!"accepted: {claims} {if claims == 1 then "claim is" else "claims are"} true")
    | .rejected why => (1, s!"rejected: {why}")
    | .malformed why => (2, s!"malformed: {why}")
  IO.println s!"{path}: {words}"
  return code

def formats : List (String × Source.Format) :=
  [("prism", .prism), ("pm", .prism), ("nm", .prism), ("sm", .prism), ("ppda", .ppda), ("pps", .pps), ("pcfg", .pcfg)]

def Arguments.input (arguments : Arguments) (model : String) : IO Source.Input := do
  let name := (← arguments.one "--format").getD ((System.FilePath.extension model).getD "").toLower
  let some format := formats.lookup name | throw (.userError s!"{model}: give a --format of prism, ppda, pps or pcfg; no other is covered")
  return {
    format
    model := ← readText model
    constants := (",".intercalate (arguments.all "--const")).toList
    properties := ← (← arguments.one "--props").mapM readText
    picked := arguments.all "--prop"
    queries := (arguments.all "--query").map (·.toList) }

def reportSource (arguments : Arguments) (input : Source.Input) (model : String) (maxDigits : Nat) (path : String) : IO UInt32 := do
  let some (epsilon, []) := Source.numeralAt ((← arguments.one "--epsilon").getD "1e-6").toList | throw (.userError "--epsilon needs a decimal")
  match checkSource input (← readBytes path) maxDigits with
  | .unreadable why => IO.println s!"{model}: not read: {printable why}"; return 2
  | .refused (.malformed why) => IO.println s!"{path}: malformed: {why}"; return 2
  | .refused (.rejected why) => IO.println s!"{path}: rejected: {why}"; return 1
  | .answered [] => throw (.userError "there is no query; give one with -q or --props")
  | .answered findings =>
    if 1 < arguments.paths.length then IO.println s!"{path}:"
    for finding in findings do IO.println (describe epsilon arguments.tabs finding)
    return findings.foldl (fun worst finding => max worst (outcome epsilon finding).2) 0

def run (words : List String) : IO UInt32 := do
  if words == ["--help"] || words == ["-h"] then IO.println usage; return 0
  let some arguments := Arguments.parse words | throw (.userError usage)
  let some maxDigits := ((← arguments.one "--max-digits").getD "20000").toNat? | throw (.userError usage)
  let model ← arguments.one "--model"
  if let (true, some model) := (arguments.asLean, model) then
    let input ← arguments.input model
    IO.println (← .ofExcept (exportText (.ofList input.model) (.ofList input.constants) (.ofList (input.properties.getD [])) (arguments.all "--query")))
    return 0
  let fits (flag : String) := flag == "--max-digits" || (flag == "--claims") == model.isNone
  if arguments.paths.isEmpty || !arguments.flags.all (fits ·.1) then throw (.userError usage)
  let each ← match model with
    | some model => pure (reportSource arguments (← arguments.input model) model maxDigits)
    | none => pure (report { bytes := .empty, maxDigits, extraClaims := (← (← arguments.one "--claims").mapM readBytes).getD "[]".toUTF8 })
  arguments.paths.foldlM (fun worst path => max worst <$> each path) 0

def main (words : List String) : IO UInt32 :=
  try run words
  catch error => IO.eprintln error; return 2
