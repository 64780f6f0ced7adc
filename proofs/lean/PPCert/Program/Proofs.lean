import PPCert.Equations
import PPCert.Program.Outcomes

/-! # One proof of a certificate, and its check -/

namespace PPCert

def Model.Evidence : Model → Type
  | .equations _ => Equations.Evidence
  | .automaton _ | .process _ _ => PPCert.Evidence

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

/-- The first claim that fails. -/
@[inline] def wrongClaim (claims : List Claim) (holds : Claim → Bool) : Option String :=
  (claims.findIdx? (!holds ·)).map fun i => s!"claim {i + 1}"

@[simp] theorem wrongClaim_none {claims : List Claim} {holds : Claim → Bool} :
    wrongClaim claims holds = none ↔ ∀ c ∈ claims, holds c := by simp [wrongClaim]

def Claim.isTimed (c : Claim) : Bool := c.subject matches .timed _

/-- The first rule or claim that fails. The strategy is the statement's, whatever the evidence says. -/
def Statement.flaw : (s : Statement) → s.model.Evidence → Option String
  | ⟨.equations E, claims⟩, e => E.flaw e <|> wrongClaim claims (Equations.checkClaim e)
  | ⟨.automaton A, claims⟩, (e : Evidence) => A.process.flaw e <|>
    let total := e.total A.start .ret
    wrongClaim claims fun c => !c.isTimed && (A.process.quickClaim e total c || A.checkClaim e c)
  | ⟨.process P strategy, claims⟩, (e : Evidence) =>
    let e := { e with strategy }
    P.flaw e <|>
    let total := e.total P.start .ret
    wrongClaim claims fun c => !c.isTimed && (P.quickClaim e total c || P.checkClaim e c)

theorem Statement.sound {s : Statement} {e : s.model.Evidence} (h : s.flaw e = none) : s.IsTrue := by
  obtain ⟨model, claims⟩ := s
  intro claim member
  cases model <;> simp only [flaw, Option.orElse_eq_orElse, Option.orElse_eq_or, Option.or_eq_none_iff, wrongClaim_none, Bool.or_eq_true, Bool.and_eq_true] at h
  · exact (Equations.valid h.1).claim claim (h.2 claim member)
  · have := Automaton.Valid.claim (Process.valid h.1) claim ((h.2 claim member).2.elim (Process.quickClaim_sound · |>.2) id)
    have plain := (h.2 claim member).1
    cases is : claim.subject <;> simp [Model.Satisfies, is, this, Claim.isTimed] at plain ⊢
  · have holds := (h.2 claim member).2.elim (Process.quickClaim_sound · |>.1) id
    have plain := (h.2 claim member).1
    cases is : claim.subject <;> simp only [Model.Satisfies, is] <;> try
      exact ⟨(Process.valid h.1).claim claim holds, fun _ is => by cases is; exact (Process.valid h.1).played claim holds⟩
    simp [Claim.isTimed, is] at plain

end PPCert
