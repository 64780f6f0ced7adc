import PPCert.Agreement.Certificates
import PPCert.Agreement.Pushdowns
import PPCert.Agreement.Quick
import PPCert.Source.Requests

/-! # What a certificate proves of one query -/

namespace PPCert.Agreement
open Std
open Source (Problem Network Query Threshold)

/-- Why a query has no bounds. -/
inductive Gap where
  | uncovered (why : String)
  /-- The certificate is not about this source, or has no proof about this query. -/
  | unproved (why : String)

def showState (N : Network) (s : Source.State) : String :=
  "(" ++ ", ".intercalate ((N.variables.zip s).toList.map fun (v, value) => s!"{v.name}={value}") ++ ")"

/-- A proof about another target fails at a label, which says the least. -/
def explain (N : Network) (q : Query) (faults : List (Option Fault)) : Gap :=
  match (faults.find? (·.any fun fault => !fault.kind matches .label)) <|> faults.head? with
  | none =>
    if q.aim matches .timed _ then .uncovered "the certificate does not answer it by the drift rule or the horizon rule"
    else .unproved "the certificate has no proof of this kind"
  | some none => .unproved "no state is selected"
  | some (some ⟨kind, _, s⟩) => .unproved <| match kind with
    | .fault => s!"the source has a fault in the state {showState N s}"
    | .label => s!"no proof has this target and this stop: they differ from the source's in the state {showState N s}"
    | .moves => s!"no proof has the source's choices, probabilities and rewards in the state {showState N s}"
    | .valuation => s!"a rule of the certificate does not lead to the source's state {showState N s}"

def onNetwork (N : Network) (q : Query) (parts : List Checked) : Except Gap (Bounds (N.Meets q)) :=
  let actions := readyActions N N.actions
  (boundsFrom (fun rate => ⟨situation N actions q.toQuestion rate, situation_eq N _ _⟩) (parts.map (·.toPart))).mapError fun faults =>
    if parts.any (·.isMerged) then .uncovered "a part of a model whose states are merged is not covered" else explain N q faults

def namesOf (numbers : HashMap String Nat) : HashMap Nat String := numbers.fold (fun found name n => found.insert n name) ∅

def onPushdown (A : Recursive.Pushdown) (q : Recursive.Question) (schedulers : Source.Join) (part : Checked) :
    Except Gap (Bounds (A.Meets q schedulers)) := do
  let numbers := part.numbers A.names
  let number (name : String) := numbers.getD name 0
  let symbols := HashSet.ofList (A.symbols.map number)
  let P := A.process q number
  let isOwn (model : Process) := model.start == P.start && (part.names.contains "#helper" || model.rules.all (symbols.contains ·.head.2))
  unless part.groups.all (isOwn ·.process) do throw (.uncovered "a certificate whose automaton has more symbols than the source is not covered")
  let estimates (evidence : List Evidence) := pushdownEstimates P number symbols.contains q.aim evidence
  let given := estimates (part.groups.flatMap (·.witnesses.map (·.evidence)))
  if given.isEmpty then throw (.unproved "no proof of the certificate meets the rules on the source's automaton")
  if apart : keepsApart number (namesOf numbers).get? A.names then
    match found : joined schedulers (estimates [{ index := part.index }] ++ given) with
    | some range => return ⟨range, fun _ proves => ⟨number, keepsApart_sound apart,
        (joined_sound (fun e member => (List.mem_append.1 member).elim (pushdownEstimates_sound e) (pushdownEstimates_sound e)) found).proves proves⟩⟩
    | none => throw (.unproved "the probabilities of a head sum to more than 1")
  else throw (.uncovered "two names have one number")

def onSystem (S : Recursive.System) (x : String) (part : Checked) : Except Gap (Bounds (S.Meets x)) :=
  let numbers := part.numbers (S.map (·.1))
  let number (name : String) := numbers.getD name 0
  if apart : keepsApart number (namesOf numbers).get? (S.map (·.1)) then
    let range (e : Subtype (S.equations number).Valid) := e.val.range (fun _ => false) (number x)
    match validFor (S.equations number) part.systems with
    | [] => throw (.unproved "no proof of the certificate meets the rules on the source's equations")
    | first :: rest => pure ⟨(rest.map range).foldl .meet (range first), fun _ proves => ⟨number, keepsApart_sound apart,
        ((first.property.value _).meetAll (List.forall_mem_map.2 fun e _ => e.property.value _)).proves proves⟩⟩
  else throw (.uncovered "two names have one number")

/-- The first part that gives bounds, or else why the first gives none. -/
def firstOf {α : Type} (parts : List Checked) (answer : Checked → Except Gap α) : Except Gap α :=
  match parts with
  | [] => throw (.unproved "the certificate has no model")
  | part :: rest => (answer part).tryCatch fun gap => (firstOf rest answer).mapError fun _ => gap

def boundsOn (parts : List Checked) : (problem : Problem) → Except Gap (Bounds problem.Meets)
  | .network N q => onNetwork N q parts
  | .pushdown A q schedulers _ => firstOf parts (onPushdown A q schedulers)
  | .system S x _ => firstOf parts (onSystem S x)

end PPCert.Agreement
