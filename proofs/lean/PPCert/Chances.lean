import PPCert.Ranges

/-! # Where a run's probability goes: it terminates, meets a target, gets stuck or goes on -/

namespace PPCert

def Choice.mass (c : Choice) : Rat := sum c.moves (·.weight.val)

namespace Run
variable (R : Run)

def Takes (c : Choice) : Prop := ∃ past h, ∃ x ∈ R.scheduler.pick past h, x.2 = c

def steps : Nat → Rat := R.gained fun c => if R.process.isTarget c.head then 0 else 1
def leak (c : Choice) : Rat := 1 - (if R.process.isTarget c.head then 1 else 0) - c.mass
def stuck : Nat → Rat := R.gained R.leak

variable {R} {gain more : Choice → Rat} {payoff : Nat → Rat} {past : History} {p Z : Nat} {below : List Nat}
  {f g : History → Nat → List Nat → Rat}

@[simp] theorem expect_nil (k : Nat) : R.expect gain payoff k past p [] = payoff p := by cases k <;> rfl
@[simp] theorem expect_zero : R.expect gain payoff 0 past p (Z :: below) = 0 := rfl
theorem expect_succ (k : Nat) :
    R.expect gain payoff (k + 1) past p (Z :: below) = R.step past p Z below gain (R.expect gain payoff k) := rfl

theorem expect_start : R.expect gain (fun _ => 0) 0 = fun _ _ _ => 0 := by funext past p stack; cases stack <;> rfl

@[simp] theorem step_zero : R.step past p Z below (fun _ => 0) (fun _ _ _ => 0) = 0 := by simp [step]

theorem step_mono (gains : ∀ c, R.Takes c → gain c ≤ more c) (le : ∀ past p s, f past p s ≤ g past p s) :
    R.step past p Z below gain f ≤ R.step past p Z below more g :=
  average_le fun x hx => add_le_add (gains _ ⟨_, _, x, hx, rfl⟩) (sum_le fun m _ => mul_le_left m.weight.nonneg (le _ _ _))

theorem step_add : R.step past p Z below gain f + R.step past p Z below more g =
    R.step past p Z below (fun c => gain c + more c) fun past p s => f past p s + g past p s := by
  simp only [step, ← average_add, Rat.mul_add, sum_add]
  exact average_congr fun _ _ => by ac_rfl

theorem step_scale (a : Rat) :
    a * R.step past p Z below gain f = R.step past p Z below (fun c => a * gain c) fun past p s => a * f past p s := by
  simp only [step, average_scale, Rat.mul_add, sum_scale]
  exact average_congr fun _ _ => congrArg _ (sum_congr fun _ _ => by grind)

theorem step_whole : R.step past p Z below (fun c => 1 - c.mass) (fun _ _ _ => 1) = 1 := by
  simp [step, Choice.mass, Rat.sub_add_cancel, average_const]

theorem expect_rising (hg : ∀ c, R.Takes c → 0 ≤ gain c) (hp : ∀ p, 0 ≤ payoff p) :
    Rising fun k => R.expect gain payoff k [] R.start.1 [R.start.2] := by
  have start (past : History) (p : Nat) (s : List Nat) : 0 ≤ R.expect gain payoff 0 past p s := by cases s <;> simp [hp]
  suffices ∀ k past p s, R.expect gain payoff k past p s ≤ R.expect gain payoff (k + 1) past p s from
    .of_step (start _ _ _) (this · _ _ _)
  intro k
  induction k <;> intro past p s <;> cases s <;> try simp
  · exact Rat.le_trans (by rw [step_zero]; exact Rat.le_refl) (step_mono hg start)
  · next ih _ _ => exact step_mono (fun _ _ => Rat.le_refl) ih

theorem gained_scale {a : Rat} (le : ∀ c, R.Takes c → a * gain c ≤ more c) (k : Nat) : a * R.gained gain k ≤ R.gained more k := by
  suffices ∀ past p s, a * R.expect gain (fun _ => 0) k past p s ≤ R.expect more (fun _ => 0) k past p s from this _ _ _
  induction k <;> intro past p s <;> cases s <;> try simp
  next k ih Z below => rw [expect_succ, step_scale]; exact step_mono le ih

theorem ended_add (a b : Nat → Rat) (k : Nat) : R.ended a k + R.ended b k = R.ended (fun p => a p + b p) k := by
  suffices ∀ past p s, R.expect (fun _ => 0) a k past p s + R.expect (fun _ => 0) b k past p s =
    R.expect (fun _ => 0) (fun p => a p + b p) k past p s from this _ _ _
  induction k <;> intro past p s <;> cases s <;> try simp
  next k ih Z below => simp [expect_succ, step_add, ih]

theorem reaches_none (none : R.process.target = none) (k : Nat) : R.reachesWithin k = 0 := by
  suffices ∀ k, R.expect (fun _ => 0) (fun _ => 0) k = fun _ _ _ => 0 by simp [reachesWithin, Automaton.isTarget, none, this, gained]
  intro k
  induction k with
  | zero => exact expect_start
  | succ k ih => funext past p s; cases s <;> simp [expect_succ, ih]

theorem conserved (k : Nat) : R.terminatesWithin k + R.reachesWithin k + R.stuck k + R.steps (k + 1) = 1 + R.steps k := by
  simp only [terminatesWithin, reachesWithin, stuck, steps, gained, ended]
  generalize R.start.1 = p
  generalize [R.start.2] = s
  generalize ([] : History) = past
  induction k generalizing past p s with
  | zero =>
    cases s with
    | nil => simp
    | cons Z below =>
      have one (c : Choice) : (if R.process.isTarget c.head then 1 else 0) + (if R.process.isTarget c.head then 0 else 1) = (1 : Rat) := by
        split <;> simp
      rw [expect_succ, expect_succ]
      simp only [expect_zero, Rat.zero_add, Rat.add_zero, step_add]
      simp [expect_start, one, step, average_const]
  | succ k ih =>
    cases s with
    | nil => simp
    | cons Z below =>
      refine Eq.trans ?_ (congrArg (· + _) (R.step_whole (past := past) (p := p) (Z := Z) (below := below)))
      rw [expect_succ, expect_succ, expect_succ, expect_succ, expect_succ]
      simp only [step_add, ih]
      congr 1; funext c; unfold leak; clear ih; grind

theorem indicator_nonneg {c : Prop} [Decidable c] {a b : Rat} (ha : 0 ≤ a := by decide) (hb : 0 ≤ b := by decide) :
    0 ≤ if c then a else b := by split <;> assumption

theorem ended_rising (hp : ∀ p, 0 ≤ payoff p) : Rising (R.ended payoff) := expect_rising (fun _ _ => Rat.le_refl) hp
theorem terminates_rising : Rising R.terminatesWithin := ended_rising fun _ => by decide
theorem steps_rising : Rising R.steps := expect_rising (fun _ _ => indicator_nonneg) fun _ => Rat.le_refl
theorem targets_rising : Rising (R.gained fun c => if R.process.isTarget c.head then 1 else 0) :=
  expect_rising (fun _ _ => indicator_nonneg) fun _ => Rat.le_refl
theorem reaches_rising : Rising R.reachesWithin :=
  ⟨fun k => R.targets_rising.nonneg (k + 1), fun le => R.targets_rising.mono (Nat.succ_le_succ le)⟩

/-- What `x` says of the top of a stack. -/
def onTop (x : Head → Rat) (p : Nat) : List Nat → Rat
  | [] => 0
  | Z :: _ => x (p, Z)

/-- The least-cost rule. What the run has not gathered yet is at most `B` times the chance that it still goes on. -/
theorem gathers {x : Head → Rat} {B : Rat} (nonneg : ∀ h, 0 ≤ x h) (bounded : ∀ h, x h ≤ B)
    (holds : ∀ past h, ∀ c ∈ R.scheduler.pick past h, (R.process.isTarget c.2.head → x h = 0) ∧
      x h ≤ gain c.2 + sum c.2.moves fun m => m.weight.val * onTop x m.next m.push) (k : Nat) :
    x R.start + B * R.steps k ≤ R.gained gain k + B * R.steps (k + 1) := by
  simp only [steps, gained]
  generalize is : (fun c : Choice => if R.process.isTarget c.head then (0 : Rat) else 1) = live
  suffices ∀ past p s, onTop x p s + B * R.expect live (fun _ => 0) k past p s ≤
    R.expect gain (fun _ => 0) k past p s + B * R.expect live (fun _ => 0) (k + 1) past p s from this [] R.start.1 [R.start.2]
  induction k with
  | zero =>
    intro past p s
    cases s with
    | nil => simp [onTop]
    | cons Z below =>
      rw [expect_succ, step_scale]
      simp only [expect_zero, Rat.mul_zero, Rat.add_zero, Rat.zero_add, onTop]
      rw [← average_const R.scheduler past (p, Z) (x (p, Z))]
      refine average_le fun c hc => ?_
      by_cases target : R.process.isTarget c.2.head
      · simp [expect_start, ← is, target, (holds _ _ c hc).1 target]
      · simp [expect_start, ← is, target, bounded]
  | succ k ih =>
    intro past p s
    cases s with
    | nil => simp [onTop]
    | cons Z below =>
      have first : x (p, Z) ≤ R.step past p Z below gain fun _ => onTop x := by
        rw [← average_const R.scheduler past (p, Z) (x (p, Z))]
        refine average_le fun c hc => Rat.le_trans (holds _ _ c hc).2 <| add_le_add Rat.le_refl <| sum_le fun m _ =>
          mul_le_left m.weight.nonneg ?_
        cases m.push <;> cases below <;> simp [onTop, nonneg]
      refine Rat.le_trans (add_le_add first Rat.le_refl) ?_
      rw [expect_succ, expect_succ, expect_succ, step_scale, step_scale, step_add, step_add]
      exact step_mono (fun _ _ => Rat.le_refl) ih

variable (proper : ∀ c, R.Takes c → 0 ≤ R.leak c)
include proper

theorem stuck_rising : Rising R.stuck := expect_rising proper fun _ => Rat.le_refl

theorem ends_le_one (k : Nat) : R.terminatesWithin k + R.reachesWithin k ≤ 1 := by
  have := R.conserved k
  have := (stuck_rising proper).nonneg k
  have := R.steps_rising.mono (Nat.le_add_right k 1)
  grind

/-- If the goal is sure, the chance that the run still goes on tends to 0. -/
theorem reaches_least {s : Nat → Rat} {a B : Rat} (hB : 0 ≤ B) (gathers : ∀ k, a + B * R.steps k ≤ s k + B * R.steps (k + 1))
    (sure : Reaches R.goalWithin 1) : Reaches s a := fun ε hε => by
  obtain ⟨η, hη, small⟩ := exists_small hε hB
  obtain ⟨k, near⟩ := sure η hη
  have going : R.steps (k + 1) ≤ R.steps k + η := by
    have := R.conserved k
    have := (stuck_rising proper).nonneg k
    have := R.terminates_rising.nonneg k
    have := R.reaches_rising.nonneg k
    unfold goalWithin at near
    clear gathers small proper; grind
  have := mul_le_left hB going
  have := gathers k
  exact ⟨k, by clear gathers near going proper; grind⟩

/-- A run that is never stuck, and takes finitely many steps on average, ends with probability 1. -/
theorem ends_surely {b : Rat} (never : ∀ k, R.stuck k ≤ 0) (finite : ∀ k, R.steps k ≤ b) :
    Reaches (fun k => R.terminatesWithin k + R.reachesWithin k) 1 := fun ε hε => Classical.byContradiction fun short => by
  have := (unbounded (s := R.steps) hε (fun k => by
    have := R.conserved k
    have := never k
    have := (stuck_rising proper).nonneg k
    have : ¬1 - ε ≤ R.terminatesWithin k + R.reachesWithin k := fun h => short ⟨k, h⟩
    clear short never finite; grind) (b + 1)).le finite
  clear short never finite; grind

/-- The expected time to the goal is the expected number of steps if the goal is sure, and ∞ otherwise. -/
theorem time_encloses {r : Range} (e : Encloses ((limit R.steps).ifSure (limit R.goalWithin)) r) : Encloses R.time r := by
  obtain ⟨missed, G, M, total⟩ : ∃ missed, Rising R.goalWithin ∧ Rising missed ∧
      ∀ k, missed k + R.goalWithin k + R.steps (k + 1) = 1 + R.steps k := by
    clear e; unfold goalWithin; split
    · exact ⟨_, reaches_rising, R.terminates_rising.add (stuck_rising proper), fun k => by have := R.conserved k; grind⟩
    · exact ⟨_, terminates_rising, R.reaches_rising.add (stuck_rising proper), fun k => by have := R.conserved k; grind⟩
  have waits (n : Nat) : R.waiting (n + 1) + R.steps n = R.waiting n + R.steps (n + 1) + missed n := by
    have := total n; rw [waiting]; clear total; grind
  refine ⟨fun c h => ?_, fun c h n => ?_⟩
  · by_cases sure : Reaches R.goalWithin 1
    · refine Reaches.beneath (e.lo c h sure) fun n => ⟨n, ?_⟩
      induction n with
      | zero => exact Rat.le_refl
      | succ n ih => have := waits n; have := M.nonneg n; clear total waits; grind
    · simp only [Reaches, Classical.not_forall, not_exists] at sure
      obtain ⟨ε, hε, short⟩ := sure
      exact unbounded hε (fun k => by have := short k; rw [waiting]; clear total waits short; grind) c
  · obtain ⟨sure, finite⟩ := e.hi c h
    have never := Reaches.leaves M G (fun k => by
      have := total k; have := R.steps_rising.mono (Nat.le_add_right k 1); clear total waits; grind) sure
    refine Rat.le_trans ?_ (finite n)
    induction n with
    | zero => exact Rat.le_refl
    | succ n ih => have := waits n; have := never n; clear total waits never; grind

end Run
end PPCert
