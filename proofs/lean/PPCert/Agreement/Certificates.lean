import PPCert.Agreement.Dense
import PPCert.Agreement.Estimates
import PPCert.Program.Verdicts

/-! # The proofs of a certificate, once they have passed the rules

Nothing here is trusted. However the bytes are read, each proof comes with the fact that it is valid. -/

deriving instance DecidableEq for PPCert.Number, PPCert.Rule, PPCert.Move, PPCert.Choice, PPCert.Automaton, PPCert.Process

namespace PPCert.Agreement
open Std

inductive Refusal where
  | malformed (why : String)
  | rejected (why : String)

/-- The proofs about one of the certificate's models. -/
structure Checked extends Part where
  names : Names
  systems : List Equations.Evidence := []
  /-- Whether one of its states may stand for several of the source's. -/
  isMerged : Bool

def withIndex (index : Indexers) : (model : Model) → model.Evidence → model.Evidence
  | .equations _, e => e
  | .automaton _, (e : FullEvidence) | .process _ _, (e : FullEvidence) => ({ e with index } : FullEvidence)

def Group.add (P : Process) (w : Witness P) : List Group → List Group
  | [] => [⟨P, [w]⟩]
  | group :: rest => if same : P = group.process then ⟨group.process, (same ▸ w) :: group.witnesses⟩ :: rest else group :: add P w rest

def Checked.add (checked : Checked) (answers : Option Answers) : (s : Statement) → (e : s.model.Evidence) → s.review e = .ok answers → Checked
  | ⟨.equations _, _⟩, e, _ => { checked with systems := e :: checked.systems }
  | ⟨.automaton A, _⟩, (e : FullEvidence), passes =>
    have reviewed := Statement.reviewed_automaton passes
    { checked with groups := Group.add A.process ⟨e.toEvidence, reviewed.valid, answers, reviewed.timely⟩ checked.groups }
  | ⟨.process P strategy, _⟩, (e : FullEvidence), passes =>
    have reviewed := Statement.reviewed_process passes
    { checked with groups := Group.add P ⟨{ e.toEvidence with strategy }, reviewed.valid, answers, reviewed.timely⟩ checked.groups }

def hashedInverse (links : Links) : Option (Source.State → Nat) :=
  let symbols : HashMap Source.State Nat := .ofList (links.map fun (i, s) => (s, i))
  some (symbols.getD · 0)

/-- ppcert calls the states of a finite model "0", "1", and so on, with the initial ones first. -/
def numberingOf (proofs : List Proof) : Numbering :=
  let size := match proofs.head?.map (·.layout) with
    | some (Layout.automaton tables _) => if let some size := tables.packedSize then numbered size else
      let highest (top : Nat) (push : List Nat) := push.foldl max top
      tables.choices.foldl (fun top c => c.moves.foldl (highest · ·.push) (max top c.head.2))
        (tables.rules.foldl (fun top r => highest (max top r.head.2) r.push) tables.start.2) + 1
    | _ => 0
  { size, start := numbered }

def member (key : String) : Json → Option Json
  | .object members => Members.optional members key
  | _ => none

def itemsOf (key : String) (json : Json) : List Json := match member key json with | some (.array items) => items.toList | _ => []

def checkPart (maxDigits : Nat) (json : Json) (hints : List Json) : Except Refusal Checked := do
  let (proofs, names) ← ((readProofs json (.array #[])).from maxDigits ∅).mapError .malformed
  let numbering := numberingOf proofs
  let index := denseIndexers numbering.size
  let argued ← proofs.mapM fun proof => do
    let (evidence, _) ← (proof.readEvidence.from maxDigits names).mapError .malformed
    return (⟨proof.toStatement, withIndex index _ evidence⟩ : (s : Statement) × s.model.Evidence)
  let has (hint : String) := hints.any fun own => (member hint own).any (!· matches .bool false)
  let sides : List Side := if has "part" then [.stuck, .success] else [.exact]
  let init : Checked := { numbering, sides, index, inverse := hashedInverse, groups := [], names, isMerged := has "merged" }
  argued.zipIdx.foldlM (init := init) fun checked (⟨s, e⟩, i) =>
    match passes : s.review e with
    | .error why => throw (.rejected s!"{why} fails in proof {i + 1}")
    | .ok answers => pure (checked.add answers s e passes)

/-- A `ppcert/2` certificate is its own model with its proofs, and the parts of its answers. Each comes with the hints
of the answers that use it. A part without a certificate is the enclosing one. -/
def partsOf (json : Json) : List (Json × List Json) :=
  match member "format" json, json with
  | some (.string "ppcert/2"), .object members =>
    let parts := (itemsOf "answers" json).flatMap fun answer =>
      (itemsOf "parts" answer).map fun part => (member "certificate" part, (member "hints" answer).toList)
    (.object (#[("format", .string "ppcert/1")] ++ members.filter fun (key, _) => !["format", "recipe", "answers"].contains key),
      (parts.filter (·.1.isNone)).flatMap (·.2)) :: parts.filterMap fun (own, hints) => own.map (·, hints)
  | _, _ => [(json, [])]

def checkParts (maxDigits : Nat) (bytes : ByteArray) : Except Refusal (List Checked) := do
  let json ← (Json.parse bytes).mapError .malformed
  (partsOf json).mapM fun (part, hints) => checkPart maxDigits part hints

/-- The certificate's numbers for the source's names, and new ones for those that it lacks. -/
def Checked.numbers (checked : Checked) (names : List String) : HashMap String Nat :=
  let read : Reader (List (String × Nat)) := names.mapM fun name => return (name, ← (Json.string name).name)
  .ofList (((read.from 0 checked.names).toOption.map (·.1)).getD [])

end PPCert.Agreement
