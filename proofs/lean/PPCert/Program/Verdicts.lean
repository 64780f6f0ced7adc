import PPCert.Program.Evidence

/-! # From the proofs of a certificate to a verdict -/

namespace PPCert

inductive Verdict where
  | accepted (claims : Nat)
  | rejected (why : String)
  | malformed (why : String)

/-- A statement with its evidence, or why that is malformed. -/
abbrev Argued := (s : Statement) × Except String s.model.Evidence

def Argued.fault : Argued → Option String
  | ⟨_, .error why⟩ => some why
  | _ => none

def Argued.flaw : Argued → Option String
  | ⟨s, .ok evidence⟩ => s.flaw evidence
  | ⟨_, .error why⟩ => some why

/-- Reads the evidence of all the proofs, and then checks each. -/
def judge (maxDigits : Nat) (names : Names) (proofs : List Proof) : Verdict :=
  let argued : List Argued := proofs.map fun proof => ⟨proof.toStatement, (proof.readEvidence.from maxDigits names).map (·.1)⟩
  let claims := (argued.map (·.1.claims.length)).sum
  match argued.findSome? Argued.fault with
  | some why => .malformed why
  | none =>
    match argued.zipIdx.findSome? fun (proof, i) => proof.flaw.map (s!"{·} fails in proof {i + 1}") with
    | some why => .rejected why
    | none => .accepted claims

theorem judge_sound {maxDigits count : Nat} {names : Names} {proofs : List Proof}
    (accepts : judge maxDigits names proofs = .accepted count) : ∀ proof ∈ proofs, proof.IsTrue := by
  simp only [judge] at accepts
  split at accepts
  · cases accepts
  split at accepts
  · cases accepts
  next flawless =>
  intro proof member
  obtain ⟨i, placed⟩ := List.getElem?_of_mem member
  have own := Option.map_eq_none_iff.1 (List.findSome?_eq_none_iff.1 flawless
    (⟨proof.toStatement, (proof.readEvidence.from maxDigits names).map (·.1)⟩, i) (List.mem_zipIdx_iff_getElem?.2 (by simp [placed])))
  generalize (proof.readEvidence.from maxDigits names).map (·.1) = evidence at own
  cases evidence
  · cases own
  · exact Statement.sound own

end PPCert
