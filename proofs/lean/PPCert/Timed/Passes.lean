import PPCert.Timed.Clocks
import PPCert.Timed.Steps

/-! # One pass of the horizon rule, which serves several times -/

namespace PPCert

/-- A lower and an upper bound for the heads from `offset` on. The others have 0 and `ceiling`. -/
structure Ends where
  offset : Nat
  pairs : Array (Rat × Rat)
  ceiling : Rat

def Ends.on (e : Ends) (side : Side) (i : Nat) : Rat :=
  let pair := if e.offset ≤ i then e.pairs.getD (i - e.offset) (0, e.ceiling) else (0, e.ceiling)
  match side with
  | .lower => pair.1
  | .upper => pair.2

@[inline] def Ends.of (size : Nat) (f : Side → Nat → Rat) : Ends := ⟨0, tabulate size fun i => (f .lower i, f .upper i), 0⟩

theorem Ends.on_of {size i : Nat} {f : Side → Nat → Rat} (lt : i < size) (side : Side) : (Ends.of size f).on side i = f side i := by
  simp only [on, of, Nat.zero_le, if_true, Nat.sub_zero, getD_tabulate lt]; cases side <;> rfl

/-- `steps` steps, and drifts that bound all later ones. -/
structure Pass where
  steps : Nat
  jump : Option (Drift × Drift) := none

def Pass.holdsOn (pass : Pass) (G : Stage) : Bool := pass.jump.all fun (lower, upper) => lower.holdsOn G .lower && upper.holdsOn G .upper

def Side.among {α : Type} : Side → α × α → α
  | .lower, pair => pair.1
  | .upper, pair => pair.2

/-- The iterates of `stage` from `outset`, at `count` heads from `offset` on. No step adds more than `growth`. -/
structure Recurrence extends Precision where
  stage : Stage
  outset : Ends
  growth : Rat
  offset : Nat
  count : Nat

/-- For one time: the sums of the steps so far by their weights, the same of their errors, and the weights to come. -/
structure Account where
  time : Rat
  clock : Clock
  pending : Weights
  sums : Array Nat
  lost : Nat

namespace Recurrence
variable (R : Recurrence)

def floorAt (i : Nat) : Nat := R.floor (R.outset.on .lower i)
def ceilingAt (i : Nat) : Nat := R.ceiling (R.outset.on .upper i)
def first : Values := .of R.inDigits ((List.range R.stage.size).map fun i => R.round.among (R.floorAt i, R.ceilingAt i))
def width : Nat := (List.range R.stage.size).foldl (fun e i => max e (R.ceilingAt i - R.floorAt i)) 0

def «open» (rate : Option Rat) (time : Rat) : Account :=
  let clock := Clock.at rate time (R.scale * R.scale)
  ⟨time, clock, clock.weights, tabulate R.count fun _ => 0, 0⟩

def book (x : Values) (error : Nat) (a : Account) : Account :=
  match a.pending.pop with
  | (0, pending) => { a with pending }
  | (w + 1, pending) =>
    { a with pending, lost := a.lost + (w + 1) * error, sums := tabulate R.count fun k => a.sums.getD k 0 + (w + 1) * x.get (R.offset + k) }

/-- Always true. Lean's kernel is lazy, and this makes it work the numbers out at each step. -/
def evaluated (x : Values) (accounts : List Account) (error : Nat) : Bool :=
  Nat.ble 0 (x.get 0) && accounts.all fun a => Nat.ble 0 (Nat.add error (Nat.add a.lost a.pending.first)) && a.sums.toList.all (Nat.ble 0)

def sweep (heads : List (List WholeRow)) : (steps error : Nat) → Values → List Account → Values × List Account
  | 0, error, x, accounts => (x, accounts.map (R.book x error))
  | steps + 1, error, x, accounts =>
    bif evaluated x accounts error then
      sweep heads steps (Nat.succ error) (R.step R.stage.goal heads x) (accounts.map (R.book x error))
    else (x, [])

/-- How far the last step lies outside a drift's bias. -/
def overshoot (x : Values) (error : Nat) (side : Side) (D : Drift) : Rat :=
  greatest R.stage.size fun i => side.signed (R.widen side (x.get i) error - D.h i)

/-- The weighted sum over the steps that are not taken is at most `base + bias * h + gain * d`, or at least that. -/
structure Rest where
  base : Rat
  bias : Rat
  gain : Rat
  drift : Drift

def rest (steps : Nat) (side : Side) (top growth : Rat) (w : Weights) : Option (Drift × Rat) → Rest
  | none => ⟨w.mass * (top + (steps + 1 : Nat) * growth) + w.moment * growth, 0, 0, ⟨#[], #[], .one, false⟩⟩
  | some (D, δ) =>
    let unit := R.scale * R.scale
    ⟨w.mass * side.signed δ, w.mass, (Series.total ⟨D.towards side, unit, D.decay.num, D.decay.denominator⟩ w : Nat) / (unit : Rat), D⟩

/-- The mean of the line `top + n * growth`, rounded up in the units of the sums. -/
def far (top growth : Rat) (clock : Clock) : Rat := top + R.outwards .upper (clock.total * (clock.mean * growth)) / clock.total

def bounds (steps : Nat) (side : Side) (top growth far : Rat) (jump : Option (Drift × Rat)) (a : Account) : Array Rat :=
  let rest := R.rest steps side top growth a.pending jump
  let line := a.clock.weights.mass * top + a.clock.weights.moment * growth
  tabulate R.count fun k =>
    let later := rest.base + rest.bias * rest.drift.h (R.offset + k) + rest.gain * rest.drift.d (R.offset + k)
    R.outwards side (far + (R.widen side (a.sums.getD k 0) a.lost + later - line) / a.clock.total)

def solve (pass : Pass) (rate : Option Rat) (times : List Rat) : List (Rat × Ends) :=
  let width := R.width
  let last := R.sweep (R.stage.whole R.scale) pass.steps width R.first (times.map (R.open rate))
  let jumpOn (side : Side) := pass.jump.map fun drifts => (side.among drifts, R.overshoot last.1 (width + pass.steps) side (side.among drifts))
  let lowerJump := jumpOn .lower
  let upperJump := jumpOn .upper
  let top := R.outwards .upper (greatest R.stage.size (R.outset.on .upper))
  let growth := R.outwards .upper R.growth
  last.2.map fun a =>
    let far := R.far top growth a.clock
    let lower := R.bounds pass.steps .lower 0 0 0 lowerJump a
    let upper := R.bounds pass.steps .upper top growth far upperJump a
    (a.time, ⟨R.offset, tabulate R.count fun k => (lower.getD k 0, upper.getD k 0), far⟩)

/-- The bound on one side after `n` steps, without any rounding. -/
def value (side : Side) (n i : Nat) : Rat := R.stage.iterate (R.outset.on side) n i

structure Proper : Prop where
  stage : R.stage.Proper
  scale : 0 < R.scale
  outset : ∀ i < R.stage.size, 0 ≤ R.outset.on .lower i
  growth : 0 ≤ R.growth
  costs : ∀ i < R.stage.size, ∀ r ∈ R.stage.rows i, r.cost.val ≤ R.growth ∨ (r.moves = [] ∧ r.cost.val ≤ R.outset.on .upper i)

def Tracks (n : Nat) (x : Values) : Prop :=
  ∀ side : Side, ∀ i < R.stage.size, side.le (R.value side n i) (R.widen side (x.get i) (R.width + n))

def Balances (rate : Option Rat) (n : Nat) (a : Account) : Prop :=
  a.clock = Clock.at rate a.time (R.scale * R.scale) ∧ ∀ side : Side, ∀ k < R.count, R.offset + k < R.stage.size →
    side.le (a.clock.weights.sum (R.value side · (R.offset + k)))
      (R.widen side (a.sums.getD k 0) a.lost + a.pending.sum fun j => R.value side (n + j) (R.offset + k))

variable {R} {rate : Option Rat}

theorem le_width {i : Nat} (lt : i < R.stage.size) : R.ceilingAt i ≤ R.floorAt i + R.width := by
  unfold width
  generalize R.stage.size = size at lt
  induction size with
  | zero => omega
  | succ n ih => rw [List.range_succ, List.foldl_append]; by_cases i = n <;> simp only [List.foldl] <;> grind

theorem first_tracks (P : R.Proper) : R.Tracks 0 R.first := fun side i lt => by
  have floor : (R.floorAt i : Rat) ≤ _ := R.floor_le (P.outset i lt) Rat.le_refl
  have ceiling : _ ≤ (R.ceilingAt i : Rat) := R.le_ceiling _
  have width := Rat.natCast_add _ _ ▸ Rat.natCast_le_natCast.2 (le_width lt)
  rw [Precision.le_widen P.scale, first, Values.get_of lt, value, Stage.iterate, Nat.add_zero]
  cases side <;> cases R.round <;> simp [Side.le, Side.signed, Side.among] <;> grind

theorem open_balances (time : Rat) : R.Balances rate 0 (R.open rate time) :=
  ⟨rfl, fun side k lt _ => by simp only [«open», getD_tabulate lt]; simp [Precision.widen, Rat.div_def, Side.refl]⟩

theorem book_balances {n : Nat} {x : Values} {a : Account} (T : R.Tracks n x) (B : R.Balances rate n a) :
    R.Balances rate (n + 1) (R.book x (R.width + n) a) ∧ (R.book x (R.width + n) a).time = a.time := by
  have later := fun side k lt inside => Weights.sum_pop a.pending _ ▸ B.2 side k lt inside
  simp only [Nat.add_zero, ← Nat.add_assoc, Nat.add_right_comm n _ 1] at later
  unfold book
  split <;> next is => rw [is] at later; exact ⟨⟨B.1, fun side k lt inside => (later side k lt inside).trans <| by
    first
    | simp only [getD_tabulate lt, Precision.widen_add, ← Rat.add_assoc]
      exact ((side.refl _).add ((T side _ inside).scale Rat.natCast_nonneg)).add (side.refl _)
    | simp [Side.refl]⟩, rfl⟩

theorem sweep_spec (P : R.Proper) (times : List Rat) (steps : Nat) : ∀ (n : Nat) (x : Values) (accounts : List Account), R.Tracks n x →
    (∀ a ∈ accounts, R.Balances rate n a ∧ a.time ∈ times) →
    let last := R.sweep (R.stage.whole R.scale) steps (R.width + n) x accounts
    R.Tracks (n + steps) last.1 ∧ ∀ a ∈ last.2, R.Balances rate (n + steps + 1) a ∧ a.time ∈ times := by
  have booked {n : Nat} {x : Values} {accounts : List Account} (T : R.Tracks n x) (B : ∀ a ∈ accounts, R.Balances rate n a ∧ a.time ∈ times) :
      ∀ a ∈ accounts.map (R.book x (R.width + n)), R.Balances rate (n + 1) a ∧ a.time ∈ times :=
    List.forall_mem_map.2 fun a ha => have ⟨balances, is⟩ := book_balances T (B a ha).1; ⟨balances, is ▸ (B a ha).2⟩
  induction steps with
  | zero => exact fun n x accounts T B => ⟨T, booked T B⟩
  | succ steps ih =>
    intro n x accounts T B
    rw [sweep, show evaluated x accounts (R.width + n) = true by simp [evaluated], cond_true, show n + (steps + 1) = n + 1 + steps by omega]
    exact ih (n + 1) _ _ (fun side i lt => Precision.step_near P.scale P.stage (T side) lt) (booked T B)

theorem rest_le (P : R.Proper) {pass : Pass} (holds : pass.holdsOn R.stage) {x : Values} (T : R.Tracks pass.steps x) {side : Side}
    {top growth : Rat} {i : Nat} (lt : i < R.stage.size) (within : ∀ n, side.le (R.value side n i) (top + n * growth)) (w : Weights) :
    let rest := R.rest pass.steps side top growth w
      (pass.jump.map fun drifts => (side.among drifts, R.overshoot x (R.width + pass.steps) side (side.among drifts)))
    side.le (w.sum fun j => R.value side (pass.steps + 1 + j) i) (rest.base + rest.bias * rest.drift.h i + rest.gain * rest.drift.d i) := by
  unfold Pass.holdsOn at holds
  cases is : pass.jump with
  | none =>
    simp only [Option.map_none, rest, Rat.zero_mul, Rat.add_zero, ← Weights.sum_linear]
    exact Weights.sum_le fun j => (within _).trans (Side.of_eq (by rw [Rat.natCast_add _ j, Rat.add_mul, Rat.add_assoc]))
  | some drifts =>
    have holds : (side.among drifts).holdsOn R.stage side := by
      simp only [is, Option.all_some, Bool.and_eq_true] at holds; cases side; exact holds.1; exact holds.2
    simp only [Option.map_some, rest]
    generalize side.among drifts = D at holds
    have ⟨nonneg, above⟩ := greatest_spec R.stage.size fun i => side.signed (R.widen side (x.get i) (R.width + pass.steps) - D.h i)
    rw [← overshoot] at nonneg above
    generalize R.overshoot x (R.width + pass.steps) side D = δ at nonneg above
    have each := fun j => Drift.jump P.stage holds nonneg (fun i lt => (T side i lt).trans <| by
      have := above i lt
      generalize R.widen side (x.get i) (R.width + pass.steps) = y at this
      clear above within; cases side <;> simp only [Side.le, Side.signed] at this ⊢ <;> grind) (j + 1) i lt
    have unit := Nat.mul_pos P.scale P.scale
    have series := Series.total_le (s := ⟨D.towards side, R.scale * R.scale, D.decay.num, D.decay.denominator⟩) (β := D.decay.val)
      ⟨unit, D.decay.denominator_pos, D.decay.nonneg, by simpa only [Ratio.denominator, shift_eq] using D.decay.scaled⟩ w
    refine (Weights.sum_le (g := fun j => side.signed δ + D.h i + D.d i * geometric D.decay.val (j + 1)) fun j => ?_).trans ?_
    · rw [Nat.add_assoc, Nat.add_comm 1 j]
      exact (each j).trans (Side.of_eq (by clear each series above within; grind))
    rw [Weights.sum_add, Weights.sum_const, Rat.mul_add, Rat.mul_comm _ (D.d i), Drift.d, Rat.mul_comm _ (Ratio.val _), Rat.mul_assoc, Rat.mul_assoc]
    refine (side.refl _).add ((Drift.towards_le (Side.le.cancel ?_ (Rat.natCast_pos.2 unit))).scale (Ratio.nonneg _))
    rwa [Rat.mul_comm _ (_ / _), Rat.div_mul_cancel (Rat.ne_of_gt (Rat.natCast_pos.2 unit))]

/-- The ends bound the mean of the iterates, once enough steps are counted. -/
theorem solve_sound (P : R.Proper) {pass : Pass} (holds : pass.holdsOn R.stage) {times : List Rat} (nonneg : ∀ t ∈ times, 0 ≤ rate.getD 1 * t)
    {t : Rat} {ends : Ends} (found : (t, ends) ∈ R.solve pass rate times) : t ∈ times ∧ (∀ i, 0 ≤ ends.on .lower i) ∧
    ∃ N₀, ∀ N, N₀ ≤ N → ∀ side : Side, ∀ i < R.stage.size, side.le (weighted (stepsBy rate t N) (R.value side · i)) (ends.on side i) := by
  have ⟨T, balances⟩ := sweep_spec (rate := rate) P times pass.steps 0 R.first (times.map (R.open rate)) (first_tracks P)
    (List.forall_mem_map.2 fun t ht => ⟨open_balances t, ht⟩)
  simp only [Nat.zero_add, Nat.add_zero] at T balances
  obtain ⟨a, member, is⟩ := List.mem_map.1 found
  obtain ⟨⟨clock, B⟩, listed⟩ := balances a member
  cases is
  refine ⟨listed, fun i => ?_, (Clock.at_fits (nonneg _ listed) (Nat.mul_pos P.scale P.scale)).imp fun N₀ fits N large side i lt => ?_⟩
  · simp only [Ends.on]
    split
    · by_cases inside : i - R.offset < R.count
      · simp only [getD_tabulate inside, bounds]; exact Precision.outwards_nonneg P.scale _ _
      · simp [tabulate, inside]
    · exact Rat.le_refl
  have F := clock ▸ fits N large
  have L := stepsBy_law (nonneg _ listed) N
  have raised (x : Rat) : x ≤ R.outwards .upper x := Precision.le_outwards (side := .upper) P.scale nofun Rat.le_refl
  have above (i : Nat) (lt : i < R.stage.size) := Rat.le_trans ((greatest_spec _ (R.outset.on .upper)).2 i lt) (raised _)
  have pos := And.intro (Precision.outwards_nonneg P.scale .upper (greatest R.stage.size (R.outset.on .upper)))
    (Precision.outwards_nonneg P.scale .upper R.growth)
  have costs (i : Nat) (lt : i < R.stage.size) (r : Row) (member : r ∈ R.stage.rows i) :=
    (P.costs i lt r member).imp_left fun le => Rat.le_trans le (raised _)
  generalize R.outwards .upper (greatest R.stage.size (R.outset.on .upper)) = top, R.outwards .upper R.growth = growth at pos above costs ⊢
  have within (n : Nat) : side.le (R.value side n i) (side.among (0, top) + n * side.among (0, growth)) := by
    cases side
    · simpa [Side.le, Side.among, value] using Stage.iterate_nonneg P.stage P.outset n i lt
    · exact Stage.iterate_le P.stage pos above costs n i lt
  have ceiling : side.le (weighted (stepsBy rate a.time N) fun n => side.among (0, top) + n * side.among (0, growth))
      (side.among (0, R.far top growth a.clock)) := by
    cases side
    · simp [Side.among, Side.refl]
    refine (F.line L (side := .upper) top pos.2).trans ((Side.refl _ _).add (Side.le.cancel ?_ F.pos))
    rw [Rat.mul_comm _ (_ / _), Rat.div_mul_cancel (Rat.ne_of_gt F.pos)]; exact raised _
  by_cases watched : R.offset ≤ i ∧ i - R.offset < R.count
  · have B := B side _ watched.2 (by omega)
    rw [Nat.add_sub_cancel' watched.1] at B
    have := Precision.le_outwards P.scale
      (fun is => L.le (side := .lower) (b := 0) (f := (R.value side · i)) fun x _ => by subst is; exact Stage.iterate_nonneg P.stage P.outset x.2 i lt)
      (F.bound ceiling within (B.trans ((side.refl _).add (rest_le P holds T lt within a.pending))))
    simp only [Ends.on, if_pos watched.1, getD_tabulate watched.2, bounds, Nat.add_sub_cancel' watched.1]
    cases side <;> exact this
  · have := (weighted_le (f := (R.value side · i)) (g := fun n => side.among (0, top) + n * side.among (0, growth))
      fun x hx => ⟨L.nonneg x hx, within x.2⟩).trans ceiling
    refine this.trans (Side.of_eq ?_)
    by_cases after : R.offset ≤ i <;> cases side <;> simp [Ends.on, tabulate, Side.among, after] at watched ⊢ <;> simp [watched]

end Recurrence
end PPCert
