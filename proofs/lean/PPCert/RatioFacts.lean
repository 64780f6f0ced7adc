import PPCert.Limits
import PPCert.Ratios

/-! # Ratios compute as rationals do -/

namespace PPCert.Ratio

theorem nonneg (a : Ratio) : 0 ≤ a.val := a.number.nonneg

theorem scale_pos (a : Ratio) (n : Nat) : (0 : Rat) < ((a.den * 10 ^ n : Nat) : Rat) :=
  Rat.natCast_pos.2 (Nat.mul_pos a.pos (Nat.pow_pos (by decide)))

theorem scaled (a : Ratio) : a.val * ((a.den * 10 ^ a.places : Nat) : Rat) = a.num := by
  simp only [val, number, frac, shift_eq, Rat.mkRat_eq_div]
  exact Rat.div_mul_cancel (Rat.ne_of_gt (a.scale_pos _))

theorem val_eq {a : Ratio} {x : Rat} (h : x * ((a.den * 10 ^ a.places : Nat) : Rat) = a.num) : a.val = x := by
  have ne := Rat.ne_of_gt (a.scale_pos a.places)
  rw [← Rat.mul_div_cancel ne (a := a.val), a.scaled, ← h, Rat.mul_div_cancel ne]

@[simp] theorem val_zero : zero.val = 0 := val_eq (by simp [zero])
@[simp] theorem val_one : one.val = 1 := val_eq (by simp [one])

@[simp] theorem val_ofNumber (x : Number) : (ofNumber x).val = x.val := by
  have : ((x.val.num.natAbs : Nat) : Int) = x.val.num := Int.natAbs_of_nonneg (Rat.num_nonneg.2 x.nonneg)
  simp [val, number, frac, ofNumber, this, Rat.mkRat_self]

@[simp] theorem isZero_eq (a : Ratio) : a.isZero = decide (a.val = 0) := by
  rw [isZero, beq_decide, decide_eq_decide]
  refine ⟨fun h => val_eq (by simp [h]), fun h => ?_⟩
  have := a.scaled
  rw [h, Rat.zero_mul] at this
  exact Rat.natCast_eq_zero_iff.1 this.symm

theorem pos_iff (a : Ratio) : ¬a.val = 0 ↔ 0 < a.val := by have := a.nonneg; grind

@[simp] theorem val_mul (a b : Ratio) : (a.mul b).val = a.val * b.val := by
  unfold mul
  cases is : a.isZero || b.isZero
  · refine val_eq ?_
    simp only [cond_false, times_eq, Nat.add_eq, Nat.pow_add, Rat.natCast_mul, ← a.scaled, ← b.scaled]
    clear is; grind
  · simp at is; rcases is with h | h <;> simp [h]

/-- The numerator, once the denominator has `more` places. -/
theorem shifted (a : Ratio) {more places : Nat} (h : a.places + more = places) :
    ((a.num * 10 ^ more : Nat) : Rat) = a.val * (a.den : Rat) * ((10 ^ places : Nat) : Rat) := by
  simp only [← h, Nat.pow_add, Rat.natCast_mul, ← a.scaled, Rat.mul_assoc]

theorem val_combine (a b : Ratio) : (combine Nat.add a b).val = a.val + b.val := by
  have cross : ∀ g, g ∣ a.den → g ∣ b.den → ((a.den : Rat) * (b.den / g : Nat)) = b.den * (a.den / g : Nat) := fun g ha hb => by
    rw [← Rat.natCast_mul, ← Rat.natCast_mul, ← Nat.mul_div_assoc _ ha, ← Nat.mul_div_assoc _ hb, Nat.mul_comm]
  have divides : (bif Nat.beq (Nat.mod a.den b.den) 0 then b.den else Nat.gcd a.den b.den) ∣ Nat.gcd a.den b.den := by
    cases is : Nat.beq (Nat.mod a.den b.den) 0
    · exact Nat.dvd_refl _
    · exact Nat.dvd_gcd (Nat.dvd_of_mod_eq_zero (Nat.eq_of_beq_eq_true is)) (Nat.dvd_refl _)
  have cross := cross _ (Nat.dvd_trans divides (Nat.gcd_dvd_left _ _)) (Nat.dvd_trans divides (Nat.gcd_dvd_right _ _))
  have x := a.shifted (more := b.places - a.places) rfl
  have y := b.shifted (more := a.places - b.places) (places := a.places + (b.places - a.places)) (by omega)
  refine val_eq ?_
  simp only [combine, times_eq, shift_eq, Nat.add_eq, Nat.sub_eq, Rat.natCast_add, show Nat.div = (· / ·) from rfl]
  rw [Rat.natCast_mul (a.num * _), Rat.natCast_mul (b.num * _), x, y, Rat.natCast_mul, Rat.natCast_mul]
  have ring (x y p q s t n : Rat) (h : p * s = q * t) : (x + y) * (p * s * n) = x * p * n * s + y * q * n * t := by
    clear cross divides; grind
  exact ring _ _ _ _ _ _ _ cross

@[simp] theorem val_add (a b : Ratio) : (a.add b).val = a.val + b.val := by
  by_cases x : a.val = 0 <;> by_cases y : b.val = 0 <;> simp [add, x, y, val_combine]

@[simp] theorem le_eq (a b : Ratio) : a.le b = decide (a.val ≤ b.val) := by
  have x := a.shifted (more := b.places - a.places) rfl
  have y := b.shifted (more := a.places - b.places) (places := a.places + (b.places - a.places)) (by omega)
  have pos := Rat.mul_pos (a.scale_pos (a.places + (b.places - a.places))) (Rat.natCast_pos.2 b.pos)
  rw [Bool.eq_iff_iff, decide_eq_true_eq, le, Nat.ble_eq, ← Rat.natCast_le_natCast]
  simp only [shift_eq, times_eq, Nat.sub_eq]
  rw [Nat.mul_right_comm a.num, Nat.mul_right_comm b.num, Rat.natCast_mul (a.num * _), Rat.natCast_mul (b.num * _), x, y]
  rw [Rat.natCast_mul] at pos
  have ring (x y p q n : Rat) (pos : 0 < p * n * q) : x * p * n * q ≤ y * q * n * p ↔ x ≤ y := by
    rw [show x * p * n * q = x * (p * n * q) by grind, show y * q * n * p = y * (p * n * q) by grind]
    exact ⟨(Rat.le_of_mul_le_mul_right · pos), mul_le_right (Rat.le_of_lt pos)⟩
  exact ring _ _ _ _ _ pos

@[simp] theorem lt_eq (a b : Ratio) : a.lt b = decide (a.val < b.val) := by simp [lt, ← Rat.not_le]

@[simp] theorem val_total {α : Type} (f : α → Ratio) (l : List α) (start : Ratio) :
    (total f l start).val = start.val + sum l fun a => (f a).val := by
  induction l generalizing start <;> simp [total, Rat.add_assoc, *]

end PPCert.Ratio
