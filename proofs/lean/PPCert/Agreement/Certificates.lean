import PPCert.Agreement.Estimates
import PPCert.Program.Verdicts

/-! # The proofs of a certificate, once they have passed the rules

Nothing here is trusted. However the bytes are read, each proof comes with the fact that it is valid. -/

namespace PPCert.Agreement
open Std

inductive Refusal where
  | malformed (why : String)
  | rejected (why : String)

/-- The proofs about one of the certificate's models. -/
structure Checked extends Part where
  names : Names
  systems : List Equations.Evidence := []

def hashedIndexers : Indexers := ⟨headIndexer, headIndexer, headIndexer, headIndexer, headIndexer⟩

def Checked.add (checked : Checked) (answers : Option Answers) : (s : Statement) → (e : s.model.Evidence) → s.review e = .ok answers → Checked
  | ⟨.equations _, _⟩, e, _ => { checked with systems := e :: checked.systems }
  | ⟨.automaton A, _⟩, (e : FullEvidence), passes =>
    { checked with groups := Group.add A.process ⟨e.toEvidence, (Statement.reviewed_automaton passes).valid⟩ checked.groups }
  | ⟨.process P strategy, _⟩, (e : FullEvidence), passes =>
    { checked with groups := Group.add P ⟨{ e.toEvidence with strategy }, (Statement.reviewed_process passes).valid⟩ checked.groups }

/-- ppcert calls the states of a finite model "0", "1", and so on, with the initial ones first. -/
def numberingOf (proofs : List Proof) : Numbering :=
  let size := match proofs.head?.map (·.layout) with
    | some (Layout.automaton tables _) =>
      let highest (top : Nat) (push : List Nat) := push.foldl max top
      tables.choices.foldl (fun top c => c.moves.foldl (highest · ·.push) (max top c.head.2))
        (tables.rules.foldl (fun top r => highest (max top r.head.2) r.push) (numbered (tables.packedSize.getD 0)))
    | _ => 0
  { size := size + 65536, start := numbered }

def checkPart (maxDigits : Nat) (json : Json) : Except Refusal Checked := do
  let (proofs, names) ← ((readProofs json (.array #[])).from maxDigits ∅).mapError .malformed
  let argued ← proofs.mapM fun proof => do
    let (evidence, _) ← (proof.readEvidence.from maxDigits names).mapError .malformed
    return (⟨proof.toStatement, evidence⟩ : (s : Statement) × s.model.Evidence)
  argued.zipIdx.foldlM (init := { numbering := numberingOf proofs, index := hashedIndexers, groups := [], names }) fun checked (⟨s, e⟩, i) =>
    match passes : s.review e with
    | .error why => throw (.rejected s!"{why} fails in proof {i + 1}")
    | .ok answers => pure (checked.add answers s e passes)

def member (key : String) : Json → Option Json
  | .object members => Members.optional members key
  | _ => none

def itemsOf (key : String) (json : Json) : List Json := match member key json with | some (.array items) => items.toList | _ => []

/-- A `ppcert/2` certificate is its own model with its proofs, and the parts of its answers. -/
def partsOf (json : Json) : List Json :=
  match member "format" json, json with
  | some (.string "ppcert/2"), .object members =>
    .object (#[("format", .string "ppcert/1")] ++ members.filter fun (key, _) => !["format", "recipe", "answers"].contains key) ::
      ((itemsOf "answers" json).flatMap (itemsOf "parts")).filterMap (member "certificate")
  | _, _ => [json]

def checkParts (maxDigits : Nat) (bytes : ByteArray) : Except Refusal (List Checked) := do
  let json ← (Json.parse bytes).mapError .malformed
  (partsOf json).mapM (checkPart maxDigits)

/-- The certificate's numbers for the source's names, and new ones for those that it lacks. -/
def Checked.numbers (checked : Checked) (names : List String) : HashMap String Nat :=
  let read : Reader (List (String × Nat)) := names.mapM fun name => return (name, ← (Json.string name).name)
  .ofList (((read.from 0 checked.names).toOption.map (·.1)).getD [])

end PPCert.Agreement
