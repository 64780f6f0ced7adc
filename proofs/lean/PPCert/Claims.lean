import PPCert.Entries

/-! # The enclosure of each quantity of a process -/

namespace PPCert

namespace Evidence
variable (e : Evidence) (h : Head)

def finite : Bool := (e.u Entry.isFree (time h.1 h.2)).isFinite

/-- A part, summed over the exits to `keep`. -/
def over (j : Part) (keep : Nat → Bool) : Range :=
  let listed := Range.sum ((e.exits.rows h).filter keep) fun q => e.entry ⟨j, h.1, h.2, q⟩
  ⟨listed.lo, if e.upper.isSome then listed.hi else .inf⟩

def total (j : Part) : Range := e.over h j fun _ => true

def termination : Range :=
  if e.finite h then ⟨.fin 1, .fin 1⟩ else ⟨(e.total h .ret).lo, (Bound.fin 1).min (e.total h .ret).hi⟩

def returnIn (q : Nat) : Range := .oneEnd (e.finite h) (e.entry (ret h.1 h.2 q)) (e.over h .ret (· != q))
def reaching : Range := .oneEnd (e.finite h) (e.entry (reach h.1 h.2)) (e.total h .ret)
def goal (hasTarget : Bool) : Range := if hasTarget then e.reaching h else e.termination h

def untilGoal (hasTarget : Bool) (g : Gain) : Range :=
  let r := (e.entry ⟨.gain g, h.1, h.2, 0⟩).ifSure (e.goal h hasTarget)
  ⟨r.lo.max (.fin (e.leastAt ⟨.gain g, h.1, h.2, 0⟩).val), r.hi⟩

def checkAt (hasTarget : Bool) (c : Claim) : Bool :=
  match c.subject with
  | .returnIn q => !hasTarget && (e.returnIn h q).meets c
  | .termination => !hasTarget && (e.termination h).meets c
  | .reach => (e.reaching h).meets c
  | .avoid => (e.reaching h).complement.meets c
  | .time => (e.untilGoal h hasTarget .time).meets c
  | .costToGoal => (e.untilGoal h hasTarget .cost).meets c
  | .totalCost => (e.entry (cost h.1 h.2)).meets c
  | .value _ | .mean | .variance | .timed _ => false

end Evidence

def Claim.atStarts (c : Claim) (start : Head) (test : Head → Bool) : Bool :=
  match c.starts with
  | [] => test start
  | heads => heads.all test

theorem Claim.atStarts_sound {c : Claim} {start : Head} {test : Head → Bool} {property : Head → Prop} (h : c.atStarts start test)
    (sound : ∀ h, test h → property h) : c.AtStarts start property := by
  unfold atStarts at h; unfold AtStarts
  cases is : c.starts <;> rw [is] at h
  · exact sound _ h
  · exact fun head member => sound _ (List.all_eq_true.1 h head member)

namespace Run.Valid
variable {R : Run} {e : Evidence} (V : R.Valid e)
include V

theorem gain (g : Gain) {gain : Choice → Rat} (same : ∀ c, ((R.process.machine e).gain g c).val = gain c) :
    Encloses (limit (R.gained gain)) (e.entry ⟨.gain g, R.start.1, R.start.2, 0⟩) := by
  rw [gained_eq _ g same]; exact V.entry _

theorem steps : Encloses (limit R.steps) (e.entry (PPCert.time R.start.1 R.start.2)) := V.gain .time Process.machine_time

theorem totalCost : Encloses R.totalCost (e.entry (PPCert.cost R.start.1 R.start.2)) :=
  V.gain .cost fun c => (Process.machine_costs c).1

/-- A finite time implies that the run terminates, or meets a target, with probability 1. -/
theorem surely (finite : e.finite R.start) : Reaches (fun k => R.terminatesWithin k + R.reachesWithin k) 1 := by
  cases is : e.u Entry.isFree (PPCert.time R.start.1 R.start.2) with
  | inf => simp [Evidence.finite, is, Bound.isFinite] at finite
  | fin b =>
    have hi : Hi (limit R.steps) (e.u Entry.isFree (PPCert.time R.start.1 R.start.2)) := V.steps.hi
    rw [is] at hi
    exact ends_surely V.proper (V.never_stuck is) hi.self

theorem over {j : Part} (plain : j.isGain = false) (keep : Nat → Bool) : Encloses
    (limit fun k => (R.process.machine e).run R.scheduler (fun t => if keep t then powers 0 else fun _ => 0) k [] R.start.1 [R.start.2] j)
    (e.over R.start j keep) := by
  have listed := Encloses.sum ((e.exits.rows R.start).filter keep) (fun _ => Machine.within_rising _ _)
    fun q => V.entry ⟨j, R.start.1, R.start.2, q⟩
  have nonneg (t : Nat) (i : Part) : 0 ≤ (if keep t then powers 0 else fun _ => 0) i := by
    split
    · exact powers_nonneg Rat.le_refl i
    · exact Rat.le_refl
  have split (k : Nat) : (R.process.machine e).split R.scheduler (fun t => if keep t then powers 0 else fun _ => 0)
      ((R.process.machine e).exits (R.start.1, R.start.2)) k [] R.start.1 [R.start.2] j =
      sum ((e.exits.rows R.start).filter keep) fun q => (R.process.machine e).within R.scheduler k [] ⟨j, R.start.1, R.start.2, q⟩ := by
    rw [Machine.split, gains_zero plain, Rat.zero_add, sum_filter]
    exact sum_congr fun t _ => by cases keep t <;> simp [chain_end _ plain, Machine.within]
  refine ⟨fun c le => Reaches.beneath (listed.lo c le) fun k => ⟨k, split k ▸ Machine.split_le V.fits nonneg _ _ _ _ _⟩, ?_⟩
  simp only [Evidence.over]; split
  · next some =>
    refine fun c le k => Rat.le_trans (Machine.le_split V.fits nonneg (fun t absent i plain => ?_) j)
      (by rw [split]; exact listed.hi c le k)
    have zero := V.bounded _ (fun _ _ _ => rfl) k ⟨i, R.start.1, R.start.2, t⟩
    rw [V.outside some ⟨i, R.start.1, R.start.2, t⟩ plain absent] at zero
    exact of_decide_eq_true zero
  · exact .inf

theorem ends (keep : Nat → Bool) : Encloses (limit (R.ended fun t => if keep t then 1 else 0)) (e.over R.start .ret keep) := by
  rw [ended_eq (R.process.machine e) (fun t => if keep t then powers 0 else fun _ => 0) fun t => by split <;> rfl]
  exact V.over rfl keep

theorem terminates : Encloses R.termination (e.total R.start .ret) := V.ends fun _ => true

theorem termination (none : R.process.target = none) : Encloses R.termination (e.termination R.start) := by
  have chance : Hi R.termination (.fin 1) := .of fun k => by simpa [reaches_none none] using ends_le_one V.proper k
  unfold Evidence.termination; split
  · next finite => exact ⟨.of (by simpa [reaches_none none] using V.surely finite), chance⟩
  · exact ⟨V.terminates.lo, chance.min V.terminates.hi⟩

theorem returnIn (none : R.process.target = none) (q : Nat) : Encloses (R.returnIn q) (e.returnIn R.start q) := by
  have own : Encloses (R.returnIn q) (e.entry (ret R.start.1 R.start.2 q)) := by
    rw [Run.returnIn, returnsWithin, ended_eq (R.process.machine e) (endIn q) fun p => by unfold endIn; split <;> rfl]
    exact V.entry (ret R.start.1 R.start.2 q)
  have whole (k : Nat) : R.returnsWithin q k + R.ended (fun t => if t != q then 1 else 0) k = R.terminatesWithin k + R.reachesWithin k := by
    rw [returnsWithin, ended_add, reaches_none none, Rat.add_zero, terminatesWithin]
    congr 1; funext t; by_cases is : t = q <;> simp [is]
  exact .oneEnd (ended_rising fun _ => indicator_nonneg) (ended_rising fun _ => indicator_nonneg) own (V.ends (· != q))
    (fun k => (whole k).symm ▸ ends_le_one V.proper k) fun finite => (funext whole).symm ▸ V.surely finite

theorem reach : Encloses R.reach (e.reaching R.start) := by
  have early := V.gain .reach Process.machine_reach
  have own : Encloses R.reach (e.entry (PPCert.reach R.start.1 R.start.2)) :=
    ⟨fun c h => Reaches.beneath (early.lo c h) fun k => ⟨k, R.targets_rising.mono (Nat.le_add_right k 1)⟩,
      fun c h k => early.hi c h (k + 1)⟩
  exact .oneEnd reaches_rising terminates_rising own V.terminates
    (fun k => by rw [Rat.add_comm]; exact ends_le_one V.proper k)
    fun finite => (V.surely finite).beneath fun k => ⟨k, by rw [Rat.add_comm]; exact Rat.le_refl⟩

theorem avoid : Encloses R.avoid (e.reaching R.start).complement :=
  V.reach.complement <| .of fun k => decide_eq_true <|
    Rat.le_trans (by simpa using add_le_add (R.terminates_rising.nonneg k) Rat.le_refl) (ends_le_one V.proper k)

theorem goal : Encloses (limit R.goalWithin) (e.goal R.start R.process.target.isSome) := by
  unfold goalWithin Evidence.goal
  cases is : R.process.target
  · exact V.termination is
  · exact V.reach

theorem time : Encloses R.time (e.untilGoal R.start R.process.target.isSome .time) :=
  time_encloses V.proper <| (V.steps.ifSure V.goal).raise (V.least .time Process.machine_time fun _ target => if_pos target)

theorem costToGoal : Encloses R.costToGoal (e.untilGoal R.start R.process.target.isSome .cost) :=
  (V.totalCost.ifSure V.goal).raise (V.least .cost (fun c => (Process.machine_costs c).1) fun _ target => if_pos target)

theorem claim {c : Claim} (h : e.checkAt R.start R.process.target.isSome c) : R.Has c.IsTrueOf c.subject := by
  unfold Evidence.checkAt at h
  cases is : c.subject <;> simp only [is, Bool.and_eq_true, Bool.not_eq_true', Option.isSome_eq_false_iff, Option.isNone_iff_eq_none] at h
  case returnIn q => exact (V.returnIn h.1 q).claim h.2
  case termination => exact (V.termination h.1).claim h.2
  case reach => exact V.reach.claim h
  case avoid => exact V.avoid.claim h
  case time => exact V.time.claim h
  case costToGoal => exact V.costToGoal.claim h
  case totalCost => exact V.totalCost.claim h
  all_goals cases h

end Run.Valid

/-- A proof with a strategy says nothing of the other schedulers. -/
def Process.checkClaim (P : Process) (e : Evidence) (c : Claim) : Bool :=
  (c.forSome || e.strategy.isNone) && c.atStarts P.start fun h => e.checkAt h P.target.isSome c

namespace Process.Valid
variable {P : Process} {e : Evidence} (V : P.Valid e) (c : Claim) (h : P.checkClaim e c = true)
include V h

theorem under {σ : P.Scheduler} (keeps : σ.Keeps e) : P.SatisfiesUnder σ c :=
  Claim.atStarts_sound (Bool.and_eq_true_iff.1 h).2 fun start => Run.Valid.claim (R := P.runFrom σ start) ⟨V, keeps⟩

theorem played : P.SatisfiesUnder (P.playing (e.strategy.getD [])) c := V.under c h playing_keeps

theorem claim : P.Satisfies c := by
  unfold Satisfies
  cases some : c.forSome
  · exact fun σ => V.under c h (all_keep (by simpa [some] using (Bool.and_eq_true_iff.1 h).1) σ)
  · exact ⟨_, V.played c h⟩

end Process.Valid
end PPCert
