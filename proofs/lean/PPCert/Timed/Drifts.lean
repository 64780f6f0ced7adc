import PPCert.Timed.Stages
import PPCert.Timed.Weights

/-! # The drift rule, and the sums 1 + β + … + βʲ⁻¹ -/

namespace PPCert

def Side.holds : Side → Ratio → Ratio → Bool
  | .lower, a, b => b.le a
  | .upper, a, b => a.le b

@[simp] theorem Side.holds_iff {side : Side} {a b : Ratio} : side.holds a b = true ↔ side.le a.val b.val := by
  cases side <;> simp [holds, le]

structure Drift where
  bias : Array Ratio
  gain : Array Ratio
  decay : Ratio := .one
  /-- Whether the gain is negated. -/
  falling : Bool := false

def geometric (β : Rat) : Nat → Rat
  | 0 => 0
  | j + 1 => 1 + β * geometric β j

theorem geometric_nonneg {β : Rat} (h : 0 ≤ β) : ∀ j, 0 ≤ geometric β j
  | 0 => Rat.le_refl
  | j + 1 => Rat.add_nonneg (by decide) (Rat.mul_nonneg h (geometric_nonneg h j))

theorem geometric_add (β : Rat) (j k : Nat) : geometric β (k + j) = geometric β j + β ^ j * geometric β k := by
  induction j with
  | zero => simp [geometric]
  | succ j ih => rw [← Nat.add_assoc, geometric, ih, geometric, Rat.pow_succ]; generalize β ^ j = b; clear ih; grind

namespace Drift
variable (D : Drift)

def h (i : Nat) : Rat := (D.bias.getD i .zero).val
def d (i : Nat) : Rat := (bif D.falling then -1 else 1) * (D.gain.getD i .zero).val

/-- The side on which a multiple of the gain must be bounded. -/
def towards (side : Side) : Side := bif D.falling then side.opposite else side

/-- Both premises, for one choice of the head `i`. -/
def holds (side : Side) (takesTime : Bool) (i : Nat) (r : Row) : Bool :=
  let own := bif takesTime then D.gain.getD i .zero else .zero
  let image := r.total (D.bias.getD · .zero) r.cost
  (bif D.falling then side.holds (image.add own) (D.bias.getD i .zero) else side.holds image ((D.bias.getD i .zero).add own)) &&
    (D.towards side).holds (r.total (D.gain.getD · .zero) .zero) (D.decay.mul (D.gain.getD i .zero))

variable {D} {side : Side}

theorem towards_le {a b : Rat} (le : (D.towards side).le a b) :
    side.le ((bif D.falling then -1 else 1) * a) ((bif D.falling then -1 else 1) * b) := by
  revert le; unfold towards; cases D.falling <;> cases side <;> simp only [Side.le, Side.opposite, cond] <;> grind

theorem holds_sound {takesTime : Bool} {i : Nat} {r : Row} (checked : D.holds side takesTime i r) {c : Rat} (nonneg : 0 ≤ c) :
    side.le (r.image fun j => D.h j + c * D.d j) (D.h i + ((bif takesTime then 1 else 0) + D.decay.val * c) * D.d i) := by
  simp only [holds, Bool.and_eq_true, Side.holds_iff, Row.val_total, Ratio.val_zero, Rat.zero_add, Ratio.val_mul] at checked
  have second := (towards_le checked.2).scale nonneg
  have first : side.le (r.image D.h) (D.h i + (bif takesTime then 1 else 0) * D.d i) := by
    have first := checked.1
    unfold Row.image h d
    generalize D.gain.getD i .zero = a, D.bias.getD i .zero = b at first ⊢
    clear checked second; revert first
    cases D.falling <;> cases takesTime <;> simp only [cond, Side.holds_iff, Ratio.val_add, Row.val_total, Ratio.val_zero] <;>
      generalize r.mean _ = m <;> cases side <;> simp only [Side.le] <;> grind
  rw [Row.mean, ← weighted_scale] at second
  rw [Row.image_add]
  refine (first.add second).trans (Side.of_eq ?_)
  rw [d]; generalize (bif takesTime then 1 else 0 : Rat) = a, (bif D.falling then -1 else 1 : Rat) = b; clear first second checked; grind

def holdsOn (D : Drift) (G : Stage) (side : Side) : Bool := allBelow G.size fun i => G.enough side i (D.holds side true i)

/-- From a vector within `δ` of the bias, `j` steps lead to within `δ` of the bias plus γⱼ gains. -/
theorem jump {G : Stage} (P : G.Proper) (checked : D.holdsOn G side) {v : Nat → Rat} {m : Nat} {δ : Rat} (nonneg : 0 ≤ δ)
    (near : ∀ i < G.size, side.le (G.iterate v m i) (D.h i + side.signed δ)) (j : Nat) :
    ∀ i < G.size, side.le (G.iterate v (m + j) i) (D.h i + geometric D.decay.val j * D.d i + side.signed δ) := by
  induction j with
  | zero => simpa [geometric] using near
  | succ j ih =>
    intro i lt
    obtain ⟨r, _, holds, le⟩ := Stage.apply_le P (fun i => D.h i + geometric D.decay.val j * D.d i) lt (allBelow_iff.1 checked i lt)
    exact (Stage.apply_near P nonneg ih lt).trans ((le.trans (holds_sound holds (geometric_nonneg D.decay.nonneg j))).add (side.refl _))

end Drift

/-- `a / b`, rounded towards the side. -/
@[inline] def Side.divide (side : Side) (a b : Nat) : Nat :=
  match side with
  | .lower => Nat.div a b
  | .upper => Nat.div (Nat.add a (Nat.sub b 1)) b

/-- The quotient bounds `x = a / b` on the side of the rounding, and is within 1 of it. -/
theorem Side.divide_spec (round : Side) {a b : Nat} (pos : 0 < b) {x : Rat} (is : x * b = a) :
    round.le x (round.divide a b) ∧ round.opposite.le x (round.divide a b + round.opposite.signed 1) := by
  have less : ((b - 1 : Nat) : Rat) + 1 = b := by rw [show (1 : Rat) = (1 : Nat) from rfl, ← Rat.natCast_add, Nat.sub_add_cancel pos]
  have down := natCast_div a pos
  have up := natCast_div (a + (b - 1)) pos
  rw [Rat.natCast_add] at up
  cases round <;> simp only [le, opposite, signed, divide, Nat.add_eq, Nat.sub_eq, show Nat.div = (· / ·) from rfl] <;>
    generalize ((a / b : Nat) : Rat) = y, (((a + (b - 1)) / b : Nat) : Rat) = z, ((b - 1 : Nat) : Rat) = c at down up less <;>
    constructor <;> refine Rat.le_of_mul_le_mul_right ?_ (Rat.natCast_pos.2 pos) <;> grind

theorem Side.divide_le (round : Side) {a b : Nat} (pos : 0 < b) {x : Rat} (le : round.le (b * x) a) : round.le x (round.divide a b) := by
  have is : (a : Rat) / b * b = a := Rat.div_mul_cancel (Rat.ne_of_gt (Rat.natCast_pos.2 pos))
  exact Side.le.trans (Side.le.cancel (by rwa [Rat.mul_comm _ (_ / _), is]) (Rat.natCast_pos.2 pos)) (round.divide_spec pos is).1

/-- Powers of `num / den` and their sums, in multiples of `1 / unit`. -/
structure Series where
  round : Side
  unit : Nat
  num : Nat
  den : Nat

namespace Series
variable (s : Series)

def times (x : Nat) : Nat := s.round.divide (Nat.mul x s.num) s.den
def next (sum : Nat) : Nat := Nat.add s.unit (s.times sum)

/-- βʲ and γⱼ, by the binary digits of `j`. -/
def upTo : (fuel j : Nat) → Nat × Nat
  | 0, _ | _, 0 => (s.unit, 0)
  | fuel + 1, j + 1 =>
    let (power, sum) := upTo fuel ((j + 1) / 2)
    let (power, sum) := (s.round.divide (power * power) s.unit, sum + s.round.divide (power * sum) s.unit)
    if (j + 1) % 2 = 1 then (s.times power, s.next sum) else (power, sum)

/-- The test makes Lean's kernel work out the total at each turn, and not build a deep term. -/
def gather : List Nat → (sum total : Nat) → Nat
  | [], _, total => total
  | a :: rest, sum, total =>
    match Nat.add total (Nat.mul a sum) with
    | 0 => gather rest (s.next sum) 0
    | total + 1 => gather rest (s.next sum) (Nat.succ total)

/-- The sum of γₙ₊₁ by the weights. -/
def total (w : Weights) : Nat := s.gather w.values (s.upTo (w.first + 1) (w.first + 1)).2 0

variable {s} {β : Rat} (fits : 0 < s.unit ∧ 0 < s.den ∧ 0 ≤ β ∧ β * s.den = s.num)
include fits

theorem times_le {x : Rat} {a : Nat} (le : s.round.le x a) : s.round.le (β * x) (s.times a) := by
  refine s.round.divide_le fits.2.1 ?_
  rw [← Rat.mul_assoc, Rat.mul_comm _ β, fits.2.2.2, Nat.mul_eq, Nat.mul_comm, Rat.natCast_mul]
  exact le.scale Rat.natCast_nonneg

theorem next_le {j a : Nat} (le : s.round.le (s.unit * geometric β j) a) : s.round.le (s.unit * geometric β (j + 1)) (s.next a) := by
  rw [next, Nat.add_eq, Rat.natCast_add, geometric]
  exact (Side.of_eq (by clear le fits; grind)).trans ((s.round.refl _).add (times_le fits le))

theorem product_le {x y : Rat} {a b : Nat} (hy : 0 ≤ y) (g : s.round.le (s.unit * x) a) (h : s.round.le (s.unit * y) b) :
    s.round.le (s.unit * (x * y)) (s.round.divide (a * b) s.unit) := by
  refine s.round.divide_le fits.1 ?_
  rw [Rat.natCast_mul]
  refine ((Side.of_eq ?_).trans (g.scale (Rat.mul_nonneg (Rat.natCast_nonneg (a := s.unit)) hy))).trans
    (by rw [Rat.mul_comm _ (a : Rat)]; exact h.scale Rat.natCast_nonneg)
  clear g h fits; grind

theorem upTo_le (fuel : Nat) : ∀ j ≤ fuel,
    s.round.le (s.unit * β ^ j) (s.upTo fuel j).1 ∧ s.round.le (s.unit * geometric β j) (s.upTo fuel j).2 := by
  induction fuel with
  | zero => intro j le; cases Nat.le_zero.1 le; simp [upTo, geometric, Side.refl]
  | succ fuel ih =>
    rintro (_ | j) le
    · simp [upTo, geometric, Side.refl]
    have ⟨power, sum⟩ := ih ((j + 1) / 2) (by omega)
    have squared := product_le fits (Rat.pow_nonneg fits.2.2.1) power power
    have doubled := sum.add (product_le fits (geometric_nonneg fits.2.2.1 _) power sum)
    rw [← Lean.Grind.Semiring.pow_add] at squared
    rw [← Rat.mul_add, ← geometric_add, ← Rat.natCast_add] at doubled
    simp only [upTo]
    split
    · have is : (j + 1) / 2 + (j + 1) / 2 = j := by omega
      rw [is] at squared doubled
      refine ⟨(Side.of_eq ?_).trans (times_le fits squared), next_le fits doubled⟩
      rw [Rat.pow_succ, ← Rat.mul_assoc, Rat.mul_comm]
    · have is : (j + 1) / 2 + (j + 1) / 2 = j + 1 := by omega
      rw [is] at squared doubled
      exact ⟨squared, doubled⟩

theorem total_le (w : Weights) : s.round.le (s.unit * w.sum fun n => geometric β (n + 1)) (s.total w) := by
  obtain ⟨n, l⟩ := w
  suffices ∀ sum total : Nat, s.round.le (s.unit * geometric β (n + 1)) sum →
      s.round.le (total + s.unit * weigh (fun n => geometric β (n + 1)) n l) (s.gather l sum total) by
    simpa [Weights.sum, total] using this _ 0 (upTo_le fits _ _ (Nat.le_refl _)).2
  induction l generalizing n with
  | nil => simp [weigh, gather, Side.refl]
  | cons a l ih =>
    intro sum total le
    have turn : s.gather (a :: l) sum total = s.gather l (s.next sum) (total + a * sum) := by
      rw [gather]; split <;> next is => rw [show total + a * sum = _ from is]
    rw [turn, weigh]
    refine Side.le.trans ?_ (ih _ _ _ (next_le fits le))
    rw [Rat.natCast_add, Rat.natCast_mul]
    refine (Side.of_eq ?_).trans (((s.round.refl _).add (le.scale Rat.natCast_nonneg)).add (s.round.refl _))
    clear ih le turn fits; grind

end Series
end PPCert
