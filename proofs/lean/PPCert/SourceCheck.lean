import PPCert.Agreement.Answers

/-! # The verified checker that starts at the source, and its theorem -/

namespace PPCert
open Source Agreement

structure Finding where
  asked : Asked
  /-- The bounds that were proved, and the query's own threshold or its opposite. -/
  proved : List Threshold := []
  /-- Why nothing was. -/
  gap : Option Gap := none

def Finding.isProved (finding : Finding) : Bool :=
  finding.gap.isNone && finding.asked.problem.toOption.any (·.threshold.all finding.proved.contains)

def Range.sides (range : Range) : List Threshold :=
  (match range.lo with | .fin b => [.atLeast b] | .inf => [.infinite]) ++ match range.hi with | .fin b => [.atMost b] | .inf => []

/-- The thresholds that each refute this one. -/
def Source.Threshold.opposites : Threshold → List Threshold
  | .atMost b => [.greaterThan b]
  | .lessThan b => [.atLeast b]
  | .atLeast b => [.lessThan b]
  | .greaterThan b => [.atMost b]
  | .equals b => [.lessThan b, .greaterThan b]
  | .finite => [.infinite]
  | .infinite => [.finite]

def findingOn (parts : List Checked) (asked : Asked) : Finding :=
  match asked.problem with
  | .error why => { asked, gap := some (.uncovered why) }
  | .ok problem =>
    match boundsOn parts problem with
    | .error gap => { asked, gap := some gap }
    | .ok bounds => { asked, proved := (bounds.val.sides ++ problem.threshold.toList.flatMap fun t => t :: t.opposites).filter bounds.val.proves }

inductive SourceVerdict where
  | unreadable (why : String)
  | refused (why : Refusal)
  | answered (findings : List Finding)

def checkSource (input : Input) (certificate : ByteArray) (maxDigits : Nat) : SourceVerdict :=
  match input.read with
  | .error why => .unreadable why
  | .ok queries =>
    match checkParts maxDigits certificate with
    | .error why => .refused why
    | .ok parts => .answered (queries.map (findingOn parts))

/-- There is a finding for each query of the input. Whatever it calls proved is true of the source, so each query is
true if the checker accepts. The certificate does not come into the statement. -/
theorem checkSource_sound {input : Input} {certificate : ByteArray} {maxDigits : Nat} {findings : List Finding}
    (answers : checkSource input certificate maxDigits = .answered findings) :
    input.read = .ok (findings.map (·.asked)) ∧ ∀ finding ∈ findings, ∀ problem, finding.asked.problem = .ok problem →
      (∀ bound ∈ finding.proved, problem.Meets bound) ∧ (finding.isProved → ∀ threshold ∈ problem.threshold, problem.Meets threshold) := by
  have same (parts : List Checked) (asked : Asked) : (findingOn parts asked).asked = asked := by
    unfold findingOn; split; rfl; split <;> rfl
  unfold checkSource at answers
  split at answers; cases answers
  split at answers <;> cases answers
  next queries read _ parts _ =>
  refine ⟨by simp [read, Function.comp_def, same], List.forall_mem_map.2 fun asked _ problem is => ?_⟩
  have bounds : ∀ bound ∈ (findingOn parts asked).proved, problem.Meets bound := by
    simp only [findingOn, same parts asked ▸ is]; split
    · simp
    · next bounds _ => exact fun _ member => bounds.property _ (List.mem_filter.1 member).2
  refine ⟨bounds, fun proved threshold own => bounds _ ?_⟩
  simp only [Finding.isProved, is, Except.toOption, Option.any_some, Option.mem_def.1 own, Option.all_some] at proved
  exact List.contains_iff_mem.1 (Bool.and_eq_true_iff.1 proved).2

end PPCert

/-- info: 'PPCert.checkSource_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms PPCert.checkSource_sound
