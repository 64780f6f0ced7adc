import PPCert.RatioFacts
import PPCert.Timed.Weights

/-! # From bounds after each number of steps to a bound at a time -/

namespace PPCert

/-- The chance of `n` steps is at least its weight over `total`, and the mean number is at most `mean`. -/
structure Clock where
  weights : Weights
  total : Nat
  mean : Rat

def Clock.at (rate : Option Rat) (t : Rat) (peak : Nat) : Clock :=
  match rate with
  | none => ⟨⟨t.floor.toNat, [1]⟩, 1, t.floor.toNat⟩
  | some rate =>
    let mean := rate * t
    if mean = 0 then ⟨⟨0, [1]⟩, 1, 0⟩ else
      let found := Weights.ofMean mean.num.natAbs mean.den peak
      ⟨found.1, found.2, mean⟩

structure Clock.Fits (c : Clock) (law : List (Rat × Nat)) : Prop where
  pos : (0 : Rat) < c.total
  mean : weighted law (fun n => n) ≤ c.mean
  under : ∀ f : Nat → Rat, (∀ n, 0 ≤ f n) → c.weights.sum f ≤ c.total * weighted law f

theorem inv_pos {a : Rat} (h : 0 < a) : 0 < a⁻¹ ∧ a * a⁻¹ = 1 := ⟨Rat.inv_pos.2 h, Rat.mul_inv_cancel _ (Rat.ne_of_gt h)⟩

section
variable {x rate t : Rat}

theorem natCast_succ_pos (n : Nat) : (0 : Rat) < (n + 1 : Nat) := Rat.natCast_pos.2 n.succ_pos

theorem poisson_succ (x : Rat) (n : Nat) : poisson x (n + 1) * (n + 1 : Nat) = poisson x n * x :=
  Rat.div_mul_cancel (Rat.ne_of_gt (natCast_succ_pos n))

theorem poisson_nonneg (h : 0 ≤ x) : ∀ n, 0 ≤ poisson x n
  | 0 => (by decide : (0 : Rat) ≤ 1)
  | n + 1 => Rat.mul_nonneg (Rat.mul_nonneg (poisson_nonneg h n) h) (Rat.le_of_lt (inv_pos (natCast_succ_pos n)).1)

theorem poisson_pos (h : 0 < x) : ∀ n, 0 < poisson x n
  | 0 => (by decide : (0 : Rat) < 1)
  | n + 1 => Rat.mul_pos (Rat.mul_pos (poisson_pos h n) h) (inv_pos (natCast_succ_pos n)).1

theorem poisson_total (h : 0 ≤ x) (N : Nat) : 0 < below (N + 1) (poisson x) :=
  Std.lt_of_lt_of_le (by rw [below_succ]; simp [poisson]; decide) ((below_rising (poisson_nonneg h)).mono (Nat.le_add_left 1 N))

theorem weighted_stepsBy (h : 0 ≤ rate * t) (N : Nat) (f : Nat → Rat) :
    below (N + 1) (poisson (rate * t)) * weighted (stepsBy (some rate) t N) f = below (N + 1) fun n => poisson (rate * t) n * f n := by
  have nonzero := Rat.ne_of_gt (poisson_total h N)
  simp only [stepsBy, weighted, sum_map, sum_scale]
  exact sum_congr fun n _ => by rw [← Rat.mul_assoc, Rat.mul_comm (below _ _)]; exact congrArg (· * f n) (Rat.div_mul_cancel nonzero)

theorem stepsBy_law {rate : Option Rat} (h : 0 ≤ rate.getD 1 * t) (N : Nat) : IsLaw (stepsBy rate t N) := by
  cases rate with
  | none => exact ⟨by simpa [stepsBy] using (by decide : (0 : Rat) ≤ 1), by simp [stepsBy, weighted]⟩
  | some rate =>
    have pos := poisson_total (x := rate * t) h N
    refine ⟨List.forall_mem_map.2 fun n _ => Rat.mul_nonneg (poisson_nonneg h n) (Rat.le_of_lt (inv_pos pos).1), ?_⟩
    have := weighted_stepsBy (rate := rate) h N fun _ => 1
    simp only [Rat.mul_one] at this
    refine Rat.le_antisymm ?_ ?_ <;> exact Rat.le_of_mul_le_mul_left (by simp [this]) pos

theorem stepsBy_mean (h : 0 ≤ rate * t) (N : Nat) : weighted (stepsBy (some rate) t N) (fun n => n) ≤ rate * t := by
  refine Rat.le_of_mul_le_mul_left ?_ (poisson_total h N)
  have moment : (below (N + 1) fun n => poisson (rate * t) n * n) = below N (poisson (rate * t)) * (rate * t) := by
    induction N with
    | zero => simp [below_succ]
    | succ N ih => rw [below_succ, ih, poisson_succ, below_succ, Rat.add_mul]
  rw [weighted_stepsBy h, moment]
  exact mul_le_right h ((below_rising (poisson_nonneg h)).mono N.le_succ)

theorem Clock.fits_of {c : Clock} (h : 0 ≤ rate * t) (mean : c.mean = rate * t) {k : Rat} (pos : 0 < k)
    (total : ∀ N, below N (fun n => k * poisson (rate * t) n) ≤ c.total) {R : Nat}
    (under : ∀ f : Nat → Rat, (∀ n, 0 ≤ f n) → c.weights.sum f ≤ below R fun n => k * poisson (rate * t) n * f n) :
    ∃ N₀, ∀ N, N₀ ≤ N → c.Fits (stepsBy (some rate) t N) := by
  refine ⟨R, fun N large => ?_⟩
  have total : k * below (N + 1) (poisson (rate * t)) ≤ c.total := by rw [below, sum_scale]; exact total (N + 1)
  refine ⟨Std.lt_of_lt_of_le (Rat.mul_pos pos (poisson_total h N)) total, mean ▸ stepsBy_mean h N, fun f nonneg => ?_⟩
  refine Rat.le_trans (under f nonneg) (Rat.le_trans ?_ (mul_le_right
    ((stepsBy_law (rate := some rate) h N).le (side := .lower) fun x _ => nonneg x.2) total))
  rw [Rat.mul_assoc, weighted_stepsBy h, below, below, sum_scale]
  simp only [Rat.mul_assoc]
  exact (below_rising fun n => Rat.mul_nonneg (Rat.le_of_lt pos) (Rat.mul_nonneg (poisson_nonneg h n) (nonneg n))).mono (by omega)

theorem Clock.at_fits {rate : Option Rat} (h : 0 ≤ rate.getD 1 * t) {peak : Nat} (pos : 0 < peak) :
    ∃ N₀, ∀ N, N₀ ≤ N → (Clock.at rate t peak).Fits (stepsBy rate t N) := by
  cases rate with
  | none =>
    exact ⟨0, fun _ _ => ⟨natCast_succ_pos 0, by simp [Clock.at, stepsBy, weighted], by simp [Clock.at, stepsBy, weighted, Weights.sum, weigh]⟩⟩
  | some rate =>
    simp only [Clock.at, Option.getD_some] at h ⊢
    split
    · next zero =>
      refine fits_of h zero.symm (k := 1) (by decide) (R := 1) (fun N => ?_) (by simp [Weights.sum, weigh, below_succ, poisson])
      induction N with
      | zero => exact Rat.natCast_nonneg
      | succ N ih => cases N <;> rw [below_succ] <;> simp_all [poisson, Rat.div_def]
    · next nonzero =>
      have top := inv_pos (poisson_pos (Rat.lt_of_le_of_ne h (Ne.symm nonzero)) ((rate * t).num.natAbs / (rate * t).den))
      have scale := Rat.mul_pos (Rat.natCast_pos.2 pos) top.1
      have parts : rate * t * (rate * t).den = (rate * t).num.natAbs := by
        have := (Ratio.ofNumber ⟨rate * t, h⟩).scaled
        rw [Ratio.val_ofNumber] at this; simpa [Ratio.ofNumber] using this
      have B : Bell (rate * t).num.natAbs (rate * t).den fun n => peak * (poisson (rate * t) ((rate * t).num.natAbs / (rate * t).den))⁻¹ * poisson (rate * t) n :=
        ⟨Rat.den_pos _, fun n => Rat.mul_nonneg (Rat.le_of_lt scale) (poisson_nonneg h n), fun n => by
          rw [Rat.natCast_mul, Rat.mul_comm ((rate * t).den : Rat), ← Rat.mul_assoc, Rat.mul_assoc _ (poisson _ (n + 1)), poisson_succ, ← parts]
          simp only [Rat.mul_assoc]⟩
      have ⟨total, _, under⟩ := B.ofMean_spec (peak := peak) (by rw [Rat.mul_assoc, Rat.mul_comm _⁻¹, top.2, Rat.mul_one])
      exact fits_of h rfl scale total under
end

theorem Clock.Fits.line {c : Clock} {law : List (Rat × Nat)} (F : c.Fits law) (L : IsLaw law) {side : Side} (top : Rat) {growth : Rat}
    (grows : side.le 0 growth) : side.le (weighted law fun n => top + n * growth) (top + c.mean * growth) := by
  have := grows.scale ((Rat.le_iff_sub_nonneg _ _).1 F.mean)
  simp only [weighted_add, L.const, Rat.mul_comm _ growth, weighted_scale]
  generalize weighted law _ = m at this ⊢
  clear grows; cases side <;> simp only [Side.le] at this ⊢ <;> grind

/-- What has no weight is still within the line `top + n * growth`, whose mean is within `far`. -/
theorem Clock.Fits.bound {c : Clock} {law : List (Rat × Nat)} (F : c.Fits law) {side : Side} {top growth far total : Rat} {v : Nat → Rat}
    (ceiling : side.le (weighted law fun n => top + n * growth) far) (within : ∀ n, side.le (v n) (top + n * growth))
    (sum : side.le (c.weights.sum v) total) :
    side.le (weighted law v) (far + (total - (c.weights.mass * top + c.weights.moment * growth)) / c.total) := by
  have gap := F.under (fun n => side.signed 1 * (top + n * growth) + -side.signed 1 * v n) fun n => by
    have := within n; clear within ceiling; cases side <;> simp only [Side.le, Side.signed] at this ⊢ <;> grind
  rw [weighted_add, weighted_scale, weighted_scale, Weights.sum_add, Weights.sum_scale, Weights.sum_linear] at gap
  have ceiling := ceiling.scale (Rat.le_of_lt F.pos)
  refine Side.le.cancel ?_ F.pos
  rw [Rat.mul_add _ _ (_ / _), Rat.mul_comm _ (_ / _), Rat.div_mul_cancel (Rat.ne_of_gt F.pos)]
  clear within
  generalize (weighted law fun n => top + n * growth) = a, (c.total : Rat) = T, (c.weights.mass * top + c.weights.moment * growth) = b at *
  cases side <;> simp only [Side.le, Side.signed] at * <;> grind

end PPCert
