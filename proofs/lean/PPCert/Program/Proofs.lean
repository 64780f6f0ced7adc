import PPCert.Equations
import PPCert.Program.Outcomes

/-! # One proof of a certificate, and its check -/

namespace PPCert

/-- A model under a proof's measure, with the evidence for the proof's claims. -/
inductive Case where
  | equations (model : Equations) (evidence : Equations.Evidence)
  | automaton (model : Automaton) (evidence : Evidence)
  | process (model : Process) (evidence : Evidence)

structure Proof where
  case : Case
  claims : List Claim

/-- The claim is true of the model. This is what an exported theorem states, and it ignores the evidence. -/
def Case.Satisfies : Case → Claim → Prop
  | .equations model _ | .automaton model _ | .process model _ => model.Satisfies

/-- Goes on to `rest` only if the check holds. -/
@[macro_inline] def checking (what : String) (holds : Bool) (rest : Option String) : Option String := if holds then rest else some what

@[simp] theorem checking_none {what : String} {holds : Bool} {rest : Option String} :
    checking what holds rest = none ↔ holds = true ∧ rest = none := by cases holds <;> simp [checking]

def Equations.flaw (E : Equations) (w : Equations.Evidence) : Option String :=
  let sides := E.sides w
  checking "the upper rule" (w.checkUpper (fun _ => false) (operator sides) sides.keys) <|
  checking "the lower rule" (w.checkLower (fun _ => false) (operator sides)) <|
  checking "the infinite rule" (w.checkInfinite (operator sides)) none

def Process.flaw (P : Process) (e : Evidence) : Option String :=
  let M := P.machine e
  checking "the condition on a finite time" (e.checkModel M) <|
  checking "the upper rule" (e.checkUpper Entry.isFree M.operator (e.blocks M)) <|
  checking "the lower rule" (e.checkLower Entry.isFree M.operator) <|
  checking "the infinite rule" (e.checkInfinite M.operator) <|
  checking "the least-cost rule" (e.checkLeast M P.isFlat) none

theorem Equations.valid {E : Equations} {w : Equations.Evidence} (h : E.flaw w = none) : E.Valid w := by
  simp only [flaw, checking_none] at h; exact ⟨h.1, h.2.1, h.2.2.1⟩

theorem Process.valid {P : Process} {e : Evidence} (h : P.flaw e = none) : P.Valid e := by
  simp only [flaw, checking_none] at h; exact ⟨h.1, h.2.1, h.2.2.1, h.2.2.2.1, h.2.2.2.2.1⟩

def Case.flaw : Case → Option String
  | .equations model evidence | .process model evidence => model.flaw evidence
  | .automaton model evidence => model.process.flaw evidence

/-- The place of the first claim that fails. -/
def Case.wrongClaim (claims : List Claim) : Case → Option Nat
  | .equations _ e => claims.findIdx? (!Equations.checkClaim e ·)
  | .automaton A e =>
    let total := e.total A.start .ret
    claims.findIdx? fun c => !(A.process.quickClaim e total c || A.checkClaim e c)
  | .process P e =>
    let total := e.total P.start .ret
    claims.findIdx? fun c => !(P.quickClaim e total c || P.checkClaim e c)

/-- The first rule or claim that fails. -/
def Proof.flaw (proof : Proof) : Option String :=
  proof.case.flaw.or ((proof.case.wrongClaim proof.claims).map fun i => s!"claim {i + 1}")

theorem Proof.sound {proof : Proof} (h : proof.flaw = none) : ∀ claim ∈ proof.claims, proof.case.Satisfies claim := by
  obtain ⟨case, claims⟩ := proof
  intro claim member
  cases case <;> simp only [flaw, Case.wrongClaim, Option.or_eq_none_iff, Option.map_eq_none_iff, List.findIdx?_eq_none_iff,
    Bool.not_eq_false', Bool.or_eq_true] at h
  · exact (Equations.valid h.1).claim claim (h.2 claim member)
  · exact Automaton.Valid.claim (Process.valid h.1) claim ((h.2 claim member).elim (Process.quickClaim_sound · |>.2) id)
  · exact (Process.valid h.1).claim claim ((h.2 claim member).elim (Process.quickClaim_sound · |>.1) id)

end PPCert
