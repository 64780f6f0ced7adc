import PPCert.Claims

/-! # An automaton is a process that has one scheduler. It also has moments. -/

namespace PPCert.Automaton
variable (A : Automaton) (e : Evidence)

abbrev Valid : Prop := A.process.Valid e

def checkAt (h : Head) (c : Claim) : Bool :=
  match c.subject with
  | .mean => A.target.isNone && e.moments && ((e.total h .first).over (e.termination h)).meets c
  | .variance =>
    A.target.isNone && e.moments && (((e.total h .second).minusSquare (e.total h .first)).ifSure (e.termination h)).meets c
  | _ => e.checkAt h A.target.isSome c

def checkClaim (c : Claim) : Bool := c.atStarts A.start fun h => A.checkAt e h c

def only (h : Head) : Choice := ⟨h, 0, (A.rulesAt h).map Rule.move, []⟩

theorem choicesAt_eq (h : Head) : A.process.choicesAt h = [A.only h] := by simp [Process.choicesAt, process, only]

def run : Run := ⟨A.process, Process.following A.only fun h => by simp [choicesAt_eq], A.start⟩

variable {A e}

theorem pick_eq (past : History) (h : Head) (f : Choice → Rat) : average (A.run.scheduler.pick past h) f = f (A.only h) := by
  simp [run, Process.following, average]

theorem costOf_eq (h : Head) : A.run.process.costOf (A.only h) = (A.costAt h).val := by simp [run, Process.costOf, process, only]

theorem expect_eq {gain : Choice → Rat} {own : Head → Rat} (same : ∀ h, gain (A.only h) = own h) (payoff : Nat → Rat) (k : Nat) :
    A.fromStart (A.expect own payoff k) = A.run.expect gain payoff k [] A.start.1 [A.start.2] := by
  suffices ∀ past p s, A.run.expect gain payoff k past p s = A.expect own payoff k p s from (this _ _ _).symm
  induction k <;> intro past p s <;> cases s <;> try rfl
  next k ih Z below => rw [Run.expect_succ, Run.step, pick_eq, same]; simp [expect, step, only, ih, Rule.move]

theorem returns_eq (q : Nat) : A.returnsWithin q = A.run.returnsWithin q := funext (A.expect_eq (gain := fun _ => 0) (fun _ => rfl) _)
theorem terminates_eq : A.terminatesWithin = A.run.terminatesWithin := funext (A.expect_eq (gain := fun _ => 0) (fun _ => rfl) _)
theorem reaches_eq : A.reachesWithin = A.run.reachesWithin :=
  funext fun k => A.expect_eq (gain := fun c => if A.isTarget c.head then 1 else 0) (fun _ => rfl) _ (k + 1)
theorem goal_eq : A.goalWithin = A.run.goalWithin := by funext k; rw [goalWithin, reaches_eq, terminates_eq]; rfl
theorem waiting_eq : A.waiting = A.run.waiting := by funext n; induction n <;> simp only [waiting, Run.waiting, goal_eq, *]
theorem totalCost_eq : A.totalCost = A.run.totalCost :=
  congrArg limit (funext (expect_eq (fun h => by rw [costOf_eq]; rfl) _))

theorem moment_eq (moments : e.moments = true) {j : Part} (h : j.isGain = false) : A.moment (powers · j) =
    limit fun k => (A.run.process.machine e).run A.run.scheduler (fun _ => powers 0) k [] A.start.1 [A.start.2] j := by
  have costs (h : Head) : ((A.run.process.machine e).cost (A.only h)).val = (A.costAt h).val := by
    rw [(Process.machine_costs _).2, if_pos moments, costOf_eq]
  have free (b : Part → Rat) : chain (powers 0) b j = b j := by cases j <;> simp [chain, powers]
  refine congrArg limit (funext fun k => ?_)
  suffices ∀ past paid p s, A.outcome (powers · j) k paid p s =
      chain (powers paid) ((A.run.process.machine e).run A.run.scheduler (fun _ => powers 0) k past p s) j from
    (this [] 0 _ _).trans (free _)
  induction k with
  | zero => intro past paid p s; cases s <;> simp [outcome, chain_end _ h]
  | succ k ih =>
    intro past paid p s
    cases s with
    | nil => simp [outcome, chain_end _ h]
    | cons Z below =>
      have after := mix_paid (c := (A.costAt (p, Z)).val) (moves := (A.only (p, Z)).moves) (j := j) paid fun m =>
        (A.run.process.machine e).run A.run.scheduler (fun _ => powers 0) k ((A.only (p, Z), m) :: past) m.next (m.push ++ below)
      refine Eq.trans ?_ (after.trans ?_)
      · rw [outcome, step, mix, show (A.only (p, Z)).moves = (A.rulesAt (p, Z)).map Rule.move from rfl, sum_map]
        exact sum_congr fun r _ => congrArg _ (ih _ _ _ _)
      · simp only [Machine.run_succ, pick_eq]
        cases j <;> simp [chain, Machine.next, gains, costs, Part.isGain] at h ⊢

theorem Valid.run (V : A.Valid e) : A.run.Valid e := by
  refine ⟨V, fun past h x hx => ?_⟩
  obtain ⟨c, member⟩ := List.exists_mem_of_ne_nil _ (Process.has_choice (P := A.process) (e := e) h)
  have is := List.mem_singleton.1 (A.choicesAt_eq h ▸ Process.offered member)
  rw [List.mem_singleton.1 hx]; exact is ▸ member

theorem Valid.atStart (V : A.Valid e) {c : Claim} (h : A.checkAt e A.start c) : A.Has c.IsTrueOf c.subject := by
  have shared := V.run.claim (c := c)
  have moment (moments : e.moments = true) {j : Part} (plain : j.isGain = false) : Encloses (A.moment (powers · j)) (e.total A.start j) :=
    moment_eq moments plain ▸ V.run.over plain fun _ => true
  have ends (none : A.target = none) : Encloses A.termination (e.termination A.start) := by
    rw [termination, terminates_eq]; exact V.run.termination none
  unfold checkAt at h
  cases is : c.subject <;> simp only [is, Bool.and_eq_true, Option.isNone_iff_eq_none] at h shared
  case mean => exact ((moment h.1.2 (j := .first) rfl).over (ends h.1.1)).claim h.2
  case variance =>
    have first := moment h.1.2 (j := .first) rfl
    have squares := moment h.1.2 (j := .second) rfl
    have is := moment_eq (A := A) h.1.2 (j := .first) rfl
    rw [is] at first
    have spread := squares.minusSquare (Machine.run_rising (fun _ => powers_nonneg Rat.le_refl) _ _ _ _) first
    rw [← is] at spread
    exact (spread.ifSure (ends h.1.1)).claim h.2
  all_goals
    simp only [Has, returnIn, termination, avoid, reach, time, costToGoal, returns_eq, terminates_eq, reaches_eq, waiting_eq, goal_eq,
      totalCost_eq]
    exact shared h

theorem Valid.claim (V : A.Valid e) (c : Claim) (h : A.checkClaim e c = true) : A.Satisfies c :=
  Claim.atStarts_sound h fun start => Valid.atStart (A := { A with start }) ⟨V.model, V.upper, V.lower, V.infinite, V.least⟩

end PPCert.Automaton
