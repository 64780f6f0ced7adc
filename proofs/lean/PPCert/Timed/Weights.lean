import PPCert.Timed.Sides

/-! # Poisson's weights in whole numbers, after Fox and Glynn

They are worked out from the greatest one outwards and rounded down, so each is a lower bound. -/

namespace PPCert

/-- The weights of `first`, `first + 1` and so on. All others are 0. -/
structure Weights where
  first : Nat
  values : List Nat

def weigh (f : Nat → Rat) : Nat → List Nat → Rat
  | _, [] => 0
  | n, a :: rest => a * f n + weigh f (n + 1) rest

namespace Weights
variable (w : Weights)

def sum (f : Nat → Rat) : Rat := weigh f w.first w.values
def mass : Nat := w.values.foldl Nat.add 0

def momentFrom : List Nat → (n total : Nat) → Nat
  | [], _, total => total
  | a :: rest, n, total => momentFrom rest (Nat.succ n) (Nat.add total (Nat.mul a n))

def moment : Nat := momentFrom w.values w.first 0

/-- The weight of 0, and the others moved one place down. -/
def pop : Weights → Nat × Weights
  | ⟨n + 1, values⟩ => (0, ⟨n, values⟩)
  | ⟨0, a :: rest⟩ => (a, ⟨0, rest⟩)
  | ⟨0, []⟩ => (0, ⟨0, []⟩)

variable {w} {f g : Nat → Rat}

theorem weigh_succ (l : List Nat) (n : Nat) : weigh f (n + 1) l = weigh (fun k => f (k + 1)) n l := by
  induction l generalizing n <;> simp [weigh, *]

theorem sum_pop (w : Weights) (f : Nat → Rat) : w.sum f = w.pop.1 * f 0 + w.pop.2.sum fun k => f (k + 1) := by
  obtain ⟨_ | n, _ | _⟩ := w <;> simp [sum, pop, weigh, weigh_succ]

theorem sum_le {side : Side} (le : ∀ n, side.le (f n) (g n)) : side.le (w.sum f) (w.sum g) := by
  obtain ⟨n, l⟩ := w
  induction l generalizing n with
  | nil => exact side.refl _
  | cons a l ih => exact ((le n).scale Rat.natCast_nonneg).add (ih _)

theorem sum_add (c : Rat) : (w.sum fun n => f n + c * g n) = w.sum f + c * w.sum g := by
  obtain ⟨n, l⟩ := w
  simp only [sum]
  induction l generalizing n with
  | nil => simp [weigh]
  | cons a l ih => simp only [weigh, ih]; clear ih; grind

theorem sum_linear (w : Weights) (a b : Rat) : (w.sum fun n => a + n * b) = w.mass * a + w.moment * b := by
  obtain ⟨n, l⟩ := w
  suffices ∀ x y : Nat, x * a + y * b + weigh (fun n => a + n * b) n l = (l.foldl Nat.add x : Nat) * a + momentFrom l n y * b by
    simpa [sum, mass, moment] using this 0 0
  induction l generalizing n with
  | nil => simp [weigh, momentFrom]
  | cons c l ih =>
    intro x y
    rw [List.foldl_cons, momentFrom, ← ih]; clear ih
    simp only [weigh, Nat.add_eq, Nat.mul_eq, Rat.natCast_add, Rat.natCast_mul, Nat.succ_eq_add_one]; grind

theorem sum_const (w : Weights) (a : Rat) : (w.sum fun _ => a) = w.mass * a := by simpa using w.sum_linear a 0

theorem sum_scale (c : Rat) : (w.sum fun n => c * f n) = c * w.sum f := by
  simpa [sum_const] using sum_add (w := w) (f := fun _ => 0) (g := f) c

/-- From the weight `a` of `n` upwards, the last one first, for the mean `p / q`. The weights fall, so `a` is fuel enough. -/
def rise (p q : Nat) : (fuel n a : Nat) → (earlier : List Nat) → List Nat
  | 0, _, _, earlier | _, _, 0, earlier => earlier
  | fuel + 1, n, a + 1, earlier =>
    rise p q fuel (Nat.succ n) (Nat.div (Nat.mul (Nat.succ a) p) (Nat.mul q (Nat.succ n))) (Nat.succ a :: earlier)

/-- Puts the weights below `n` before `later`, where `n` has the weight `a`. -/
def fall (p q : Nat) : (n a : Nat) → (later : List Nat) → Weights
  | 0, _, later => ⟨0, later⟩
  | n + 1, a, later =>
    match Nat.div (Nat.mul a (Nat.mul q (Nat.succ n))) p with
    | 0 => ⟨Nat.succ n, later⟩
    | b + 1 => fall p q n (Nat.succ b) (Nat.succ b :: later)

/-- The weights for the mean `p / q`, of which the greatest is `peak`, and a bound on the sum of all the true ones. -/
def ofMean (p q peak : Nat) : Weights × Nat :=
  let mode := p / q
  let upwards := (rise p q peak mode peak []).reverse
  let w := fall p q mode peak upwards
  let past := mode + upwards.length + 1
  (w, w.mass + past * past)

end Weights

def below (n : Nat) (f : Nat → Rat) : Rat := sum (List.range n) f

@[simp] theorem below_zero {f : Nat → Rat} : below 0 f = 0 := rfl
theorem below_succ {f : Nat → Rat} (n : Nat) : below (n + 1) f = below n f + f n := by simp [below, List.range_succ]

theorem below_rising {f : Nat → Rat} (nonneg : ∀ n, 0 ≤ f n) : Rising (below · f) :=
  .of_step Rat.le_refl fun n => by have := nonneg n; rw [below_succ]; grind

theorem natCast_div (a : Nat) {b : Nat} (pos : 0 < b) : ((a / b : Nat) : Rat) * b ≤ a ∧ (a : Rat) + 1 ≤ ((a / b : Nat) + 1) * b := by
  have low := Rat.natCast_le_natCast.2 (Nat.div_mul_le_self a b)
  have high := Rat.natCast_le_natCast.2 (Nat.lt_mul_div_succ a pos)
  simp only [Nat.succ_eq_add_one, Rat.natCast_mul, Rat.natCast_add] at low high
  exact ⟨low, by rw [Rat.mul_comm]; exact high⟩

/-- Multiplying by `p / q ≤ 1` and rounding down adds at most 1 to the error of a lower bound. -/
theorem shrink {a p q : Nat} {x y error : Rat} (pos : 0 < q) (le : p ≤ q) (is : y * q = x * p) (near : a ≤ x ∧ x ≤ a + error) :
    (a * p / q : Nat) ≤ y ∧ y ≤ (a * p / q : Nat) + (error + 1) := by
  have ⟨low, high⟩ := natCast_div (a * p) pos
  have small := mul_le_left (c := error) (by grind) (Rat.natCast_le_natCast.2 le)
  have first := mul_le_right (Rat.natCast_nonneg (a := p)) near.1
  have second := mul_le_right (Rat.natCast_nonneg (a := p)) near.2
  rw [Rat.natCast_mul] at low high
  generalize ((a * p / q : Nat) : Rat) = b at *
  constructor <;> refine Rat.le_of_mul_le_mul_right ?_ (Rat.natCast_pos.2 pos) <;> grind

/-- `A` is a multiple of Poisson's weights for the mean `p / q`. -/
structure Bell (p q : Nat) (A : Nat → Rat) : Prop where
  pos : 0 < q
  nonneg : ∀ n, 0 ≤ A n
  succ : ∀ n, A (n + 1) * (q * (n + 1) : Nat) = A n * p

namespace Bell
open Weights
variable {p q : Nat} {A : Nat → Rat} (B : Bell p q A)
include B

theorem past_mode {n : Nat} (h : p / q ≤ n) : p < q * (n + 1) :=
  Nat.lt_of_lt_of_le (Nat.lt_mul_div_succ p B.pos) (Nat.mul_le_mul_left q (by omega))

/-- The geometric bound on the upper tail. -/
theorem tail (d : Nat) (small : A (p / q + d) ≤ d) (N : Nat) : below N A ≤ below (p / q + d) A + (p / q + d + 1 : Nat) := by
  have gap : ((q * d : Nat) : Rat) + p < (q * (p / q + d + 1) : Nat) := by
    rw [← Rat.natCast_add, Rat.natCast_lt_natCast, Nat.add_right_comm, Nat.mul_add]
    have := B.past_mode (Nat.le_refl _); omega
  generalize p / q + d = n at *
  have all (k : Nat) : ((q * (n + 1) : Nat) - p) * (below (n + k) A - below n A) + (q * (n + 1) : Nat) * A (n + k) ≤ (q * (n + 1) : Nat) * A n := by
    induction k with
    | zero => simp only [Nat.add_zero]; grind
    | succ k ih =>
      have more := mul_le_left (B.nonneg (n + k + 1)) (Rat.natCast_le_natCast.2 (Nat.mul_le_mul_left q (show n + 1 ≤ n + k + 1 by omega)))
      rw [B.succ] at more
      rw [← Nat.add_assoc, below_succ]
      generalize ((q * (n + 1) : Nat) : Rat) = c at ih more
      clear gap small; grind
  refine Rat.le_trans ((below_rising B.nonneg).mono (Nat.le_add_left N n)) ?_
  have := all N
  have := Rat.mul_nonneg (Rat.natCast_nonneg (a := q * (n + 1))) (B.nonneg (n + N))
  have := mul_le_left (Rat.natCast_nonneg (a := q * (n + 1))) small
  have := mul_le_left (Rat.natCast_nonneg (a := n + 1)) (Rat.le_of_lt gap)
  have := Rat.natCast_nonneg (a := q * d)
  clear all
  refine Rat.le_of_mul_le_mul_left (c := (q * (n + 1) : Nat) - p) ?_ ?_ <;>
    simp only [Rat.natCast_mul] at * <;> generalize ((n + 1 : Nat) : Rat) = m at * <;> grind

theorem rise_spec (fuel : Nat) : ∀ (d a : Nat) (earlier : List Nat), a ≤ fuel → a ≤ A (p / q + d) ∧ A (p / q + d) ≤ a + d →
    ∃ l : List Nat, rise p q fuel (p / q + d) a earlier = l.reverse ++ earlier ∧
      (∀ f : Nat → Rat, (∀ n, 0 ≤ f n) →
        (below (p / q + d) fun n => A n * f n) + weigh f (p / q + d) l ≤ below (p / q + d + l.length) fun n => A n * f n) ∧
      ∀ N, below N A ≤ below (p / q + d) A + weigh (fun _ => 1) (p / q + d) l + ((l.length + 1) * (p / q + d + l.length + 1) : Nat) := by
  induction fuel using Nat.strongRecOn with | _ fuel ih
  intro d a earlier enough near
  obtain _ | a := a
  · exact ⟨[], by cases fuel <;> rfl, by simp [weigh], by simpa [weigh] using B.tail d (by simpa using near.2)⟩
  obtain _ | fuel := fuel
  · omega
  have lt := B.past_mode (Nat.le_add_right (p / q) d)
  have less : (a + 1) * p / (q * (p / q + d + 1)) < a + 1 :=
    Nat.div_lt_of_lt_mul (by rw [Nat.mul_comm]; exact Nat.mul_lt_mul_of_pos_right lt a.succ_pos)
  obtain ⟨l, is, low, high⟩ := ih fuel fuel.lt_succ_self (d + 1) ((a + 1) * p / (q * (p / q + d + 1))) ((a + 1) :: earlier) (by omega)
    (Rat.natCast_add d 1 ▸ shrink (by omega) (Nat.le_of_lt lt) (B.succ _) near)
  have far : d ≤ p / q + d := Nat.le_add_left _ _
  simp only [← Nat.add_assoc] at is low high
  clear ih less lt
  generalize p / q + d = n at *
  have length : n + ((a + 1) :: l).length = n + 1 + l.length := by simp; omega
  refine ⟨(a + 1) :: l, is.trans (by simp), fun f nonneg => ?_, fun N => Rat.le_trans (high N) ?_⟩ <;> rw [length, weigh]
  · refine Rat.le_trans ?_ (low f nonneg)
    rw [below_succ, ← Rat.add_assoc]
    exact add_le_add (add_le_add Rat.le_refl (mul_le_right (nonneg n) near.1)) Rat.le_refl
  · have := Rat.natCast_le_natCast.2 (show d ≤ n + 1 + l.length + 1 by omega)
    rw [below_succ, List.length_cons, Nat.succ_mul (l.length + 1), Rat.natCast_add (_ * _)]
    generalize (((l.length + 1) * (n + 1 + l.length + 1) : Nat) : Rat) = x, ((n + 1 + l.length + 1 : Nat) : Rat) = y at this
    generalize ((a + 1 : Nat) : Rat) = a at near
    clear low high is length; grind

theorem before_mode {n : Nat} (h : n < p / q) : 0 < p ∧ q * (n + 1) ≤ p :=
  have le := Nat.le_trans (Nat.mul_le_mul_left q h) (Nat.mul_div_le p q)
  ⟨Nat.lt_of_lt_of_le (Nat.mul_pos B.pos n.succ_pos) le, le⟩

/-- Below the mode the weights rise. -/
theorem head {c : Rat} (n : Nat) (le : n ≤ p / q) (small : A n ≤ c) : below (n + 1) A ≤ (n + 1 : Nat) * c := by
  induction n with
  | zero => simpa [below_succ] using small
  | succ n ih =>
    have ⟨pos, less⟩ := B.before_mode le
    have rises : A n ≤ A (n + 1) :=
      Rat.le_of_mul_le_mul_right (B.succ n ▸ mul_le_left (B.nonneg _) (Rat.natCast_le_natCast.2 less)) (Rat.natCast_pos.2 pos)
    rw [below_succ, Rat.natCast_add (n + 1), Rat.add_mul]
    exact add_le_add (ih (by omega) (Rat.le_trans rises small)) (by simpa using small)

theorem fall_spec (n : Nat) : ∀ (d a : Nat) (later : List Nat), n + d = p / q → a ≤ A n ∧ A n ≤ a + d →
    (∀ f : Nat → Rat, (∀ n, 0 ≤ f n) → (fall p q n a later).sum f ≤ (below n fun n => A n * f n) + weigh f n later) ∧
      below n A + weigh (fun _ => 1) n later ≤ (fall p q n a later).sum (fun _ => 1) + n * ((p / q : Nat) : Rat) := by
  induction n with
  | zero => simp [fall, Weights.sum]
  | succ n ih =>
    intro d a later mode near
    have ⟨pos, less⟩ := B.before_mode (n := n) (by omega)
    have near := shrink pos less (B.succ n).symm near
    have far : (d : Rat) + 1 ≤ (p / q : Nat) := Rat.natCast_add d 1 ▸ Rat.natCast_le_natCast.2 (by omega)
    rw [fall, show Nat.div (Nat.mul a (Nat.mul q n.succ)) p = a * (q * (n + 1)) / p from rfl]
    generalize a * (q * (n + 1)) / p = b at near
    obtain _ | b := b
    · refine ⟨fun f nonneg => ?_, ?_⟩
      · simpa [Weights.sum] using
          add_le_add ((below_rising fun n => Rat.mul_nonneg (B.nonneg n) (nonneg n)).nonneg (n + 1)) (Rat.le_refl (a := weigh f (n + 1) later))
      · rw [Rat.add_comm]
        exact add_le_add Rat.le_refl (B.head n (by omega) (Rat.le_trans (by simpa using near.2) far))
    · have ⟨low, high⟩ := ih (d + 1) (b + 1) ((b + 1) :: later) (by omega) (Rat.natCast_add d 1 ▸ near)
      clear ih
      refine ⟨fun f nonneg => Rat.le_trans (low f nonneg) ?_, ?_⟩
      · rw [below_succ, weigh, ← Rat.add_assoc]
        exact add_le_add (add_le_add Rat.le_refl (mul_le_right (nonneg n) near.1)) Rat.le_refl
      · simp only [weigh, below_succ, Rat.natCast_add n, Nat.succ_eq_add_one] at high ⊢
        generalize ((b + 1 : Nat) : Rat) = c, ((p / q : Nat) : Rat) = m at near far high
        clear low mode less; grind

theorem ofMean_spec {peak : Nat} (top : A (p / q) = peak) : (∀ N, below N A ≤ (ofMean p q peak).2) ∧
    ∃ R, ∀ f : Nat → Rat, (∀ n, 0 ≤ f n) → (ofMean p q peak).1.sum f ≤ below R fun n => A n * f n := by
  obtain ⟨l, is, upLow, upHigh⟩ := B.rise_spec peak 0 peak [] (Nat.le_refl _) (by simp [top])
  have ⟨downLow, downHigh⟩ := B.fall_spec (p / q) 0 peak l rfl (by simp [top])
  simp only [Nat.add_zero, List.append_nil] at is upLow upHigh
  simp only [ofMean, is, List.reverse_reverse]
  refine ⟨fun N => Rat.le_trans (upHigh N) (Rat.le_trans (add_le_add downHigh Rat.le_refl) ?_),
    _, fun f nonneg => Rat.le_trans (downLow f nonneg) (upLow f nonneg)⟩
  rw [sum_const, Rat.mul_one, ← Rat.natCast_mul, ← Rat.natCast_add, ← Rat.natCast_add, Rat.natCast_le_natCast, Nat.add_assoc]
  generalize p / q = m
  refine Nat.add_le_add_left ?_ _
  rw [Nat.add_assoc m, Nat.add_mul m]
  exact Nat.add_le_add_right (Nat.mul_le_mul_left m (Nat.le_add_right _ _)) _

end Bell
end PPCert
