import PPCert.Program.Certificates

/-! # The verified checker, and its theorem -/

namespace PPCert

inductive Verdict where
  | accepted (claims : Nat)
  | rejected (why : String)
  | malformed (why : String)

def check (request : Request) : Verdict :=
  match request.read with
  | .error why => .malformed why
  | .ok proofs =>
    match proofs.zipIdx.findSome? fun (proof, i) => proof.flaw.map (s!"{·} fails in proof {i + 1}") with
    | some why => .rejected why
    | none => .accepted (proofs.map (·.claims.length)).sum

/-- If the checker accepts, then every claim that it read is true of the model that it read. -/
theorem check_sound {request : Request} {count : Nat} (accepts : check request = .accepted count) :
    ∃ proofs, request.read = .ok proofs ∧ ∀ proof ∈ proofs, ∀ claim ∈ proof.claims, proof.case.Satisfies claim := by
  unfold check at accepts
  split at accepts
  · cases accepts
  · next proofs read =>
    split at accepts
    · cases accepts
    · next flawless =>
      refine ⟨proofs, read, fun proof member => Proof.sound ?_⟩
      obtain ⟨i, placed⟩ := List.getElem?_of_mem member
      exact Option.map_eq_none_iff.1 (List.findSome?_eq_none_iff.1 flawless (proof, i) (List.mem_zipIdx_iff_getElem?.2 placed))

end PPCert

/-! The build fails unless the theorem rests on Lean's three standard axioms alone. -/

/-- info: 'PPCert.check_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms PPCert.check_sound
