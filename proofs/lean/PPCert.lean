import PPCert.Program.Verdicts

/-! # The verified checker, and its theorem -/

namespace PPCert

def check (request : Request) : Verdict :=
  match request.proofs with
  | .error why => .malformed why
  | .ok (proofs, names) => judge request.maxDigits names proofs

/-- If the checker accepts, then every claim that it read is true of the model that it read. -/
theorem check_sound {request : Request} {count : Nat} (accepts : check request = .accepted count) :
    ∃ statements, request.read = .ok statements ∧ ∀ s ∈ statements, ∀ claim ∈ s.claims, s.model.Satisfies claim := by
  unfold check at accepts
  split at accepts
  · cases accepts
  · next read => exact ⟨_, congrArg _ read, List.forall_mem_map.2 (judge_sound accepts)⟩

end PPCert

/-! The build fails unless the theorem rests on Lean's three standard axioms alone. -/

/-- info: 'PPCert.check_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms PPCert.check_sound
