import PPCert.Ranges

/-! # Polynomials with non-negative coefficients, and their least fixed points -/

namespace PPCert

inductive Poly (ι : Type) where
  | zero
  | const (c : Number)
  | var (i : ι)
  | add (a b : Poly ι)
  | mul (a b : Poly ι)

namespace Poly
variable {ι : Type}

@[simp] def value (x : ι → Rat) : Poly ι → Rat
  | zero => 0
  | const c => c.val
  | var i => x i
  | add a b => value x a + value x b
  | mul a b => value x a * value x b

/-- The derivative at `x` along `v`. -/
@[simp] def slope (x v : ι → Rat) : Poly ι → Rat
  | zero | const _ => 0
  | var i => v i
  | add a b => slope x v a + slope x v b
  | mul a b => slope x v a * value x b + value x a * slope x v b

def ceiling (u : ι → Bound) : Poly ι → Bound
  | zero => .fin 0
  | const c => .fin c.val
  | var i => u i
  | add a b => (ceiling u a).add (ceiling u b)
  | mul a b => (ceiling u a).mul (ceiling u b)

variable {x y v : ι → Rat}

theorem value_nonneg (hx : ∀ i, 0 ≤ x i) : ∀ e : Poly ι, 0 ≤ e.value x
  | zero => Rat.le_refl
  | const c => c.nonneg
  | var i => hx i
  | add a b => Rat.add_nonneg (value_nonneg hx a) (value_nonneg hx b)
  | mul a b => Rat.mul_nonneg (value_nonneg hx a) (value_nonneg hx b)

theorem slope_nonneg (hx : ∀ i, 0 ≤ x i) (hv : ∀ i, 0 ≤ v i) (e : Poly ι) : 0 ≤ e.slope x v := by
  induction e with
  | var i => exact hv i
  | add a b ha hb => exact Rat.add_nonneg ha hb
  | mul a b ha hb => exact Rat.add_nonneg (Rat.mul_nonneg ha (value_nonneg hx b)) (Rat.mul_nonneg (value_nonneg hx a) hb)
  | _ => exact Rat.le_refl

theorem value_mono (hx : ∀ i, 0 ≤ x i) (le : ∀ i, x i ≤ y i) (e : Poly ι) : e.value x ≤ e.value y := by
  induction e with
  | var i => exact le i
  | add a b ha hb => exact add_le_add ha hb
  | mul a b ha hb => exact mul_le_mul (value_nonneg hx a) (value_nonneg hx b) ha hb
  | _ => exact Rat.le_refl

theorem le_ceiling {u : ι → Bound} (hx : ∀ i, 0 ≤ x i) (le : ∀ i, (Bound.fin (x i)).le (u i)) (e : Poly ι) :
    (Bound.fin (e.value x)).le (e.ceiling u) := by
  induction e with
  | var i => exact le i
  | add a b ha hb => exact Bound.le_add ha hb
  | mul a b ha hb => exact Bound.le_mul (value_nonneg hx a) (value_nonneg hx b) ha hb
  | _ => simp [ceiling]

end Poly

/-- `s` rises to the least fixed point of `F`, or beyond. -/
structure Solves {ι : Type} (F : ι → Poly ι) (s : Nat → ι → Rat) : Prop where
  rising : ∀ i, Rising fun k => s k i
  above : ∀ k i, ∃ n, (F i).value (s k) ≤ s n i

/-- `P` holds of 0, and of all that lies below the image of such a vector under every choice. -/
structure Inductive {ι : Type} (sides : ι → List (Poly ι)) (P : (ι → Rat) → Prop) : Prop where
  start : P fun _ => 0
  step : ∀ x y, (∀ i, 0 ≤ x i) → P x → (∀ i, ∀ e ∈ sides i, y i ≤ e.value x) → P y

/-- Iterate the least side of each entry. Some side is the least again and again, and these make one ordinary system. -/
theorem exists_solves {ι : Type} {sides : ι → List (Poly ι)} {P : (ι → Rat) → Prop} (some : ∀ i, sides i ≠ [])
    (I : Inductive sides P) : ∃ F s, (∀ i, F i ∈ sides i) ∧ Solves F s ∧ ∀ k, P (s k) := by
  obtain ⟨best, spec⟩ := Classical.axiomOfChoice fun (x : ι → Rat) =>
    Classical.axiomOfChoice fun i => exists_least (Poly.value x) (some i)
  obtain ⟨s, start, next⟩ : ∃ s : Nat → ι → Rat, s 0 = (fun _ => 0) ∧ ∀ k i, s (k + 1) i = (best (s k) i).value (s k) :=
    ⟨Nat.rec (fun _ => 0) fun _ x i => (best x i).value x, rfl, fun _ _ => rfl⟩
  have nonneg (k : Nat) : ∀ i, 0 ≤ s k i := by
    induction k with
    | zero => simp [start]
    | succ k ih => exact fun i => next k i ▸ Poly.value_nonneg ih _
  have rises (k : Nat) : ∀ i, s k i ≤ s (k + 1) i := by
    induction k with
    | zero => rw [start]; exact nonneg 1
    | succ k ih =>
      intro i; rw [next k, next (k + 1)]
      exact Rat.le_trans ((spec _ i).2 _ (spec _ i).1) (Poly.value_mono (nonneg k) ih _)
  have rising (i : ι) : Rising fun k => s k i := .of_step (nonneg 0 i) (rises · i)
  have often (i : ι) : ∃ e ∈ sides i, ∀ k, ∃ n, k ≤ n ∧ best (s n) i = e := Classical.byContradiction fun none => by
    simp only [not_exists, not_and, Classical.not_forall] at none
    obtain ⟨k, never⟩ := eventually_all (fun e n => best (s n) i ≠ e) (sides i) none
    exact never k k.le_refl _ (spec _ i).1 rfl
  obtain ⟨F, again⟩ := Classical.axiomOfChoice often
  refine ⟨F, s, fun i => (again i).1, ⟨rising, fun k i => ?_⟩, fun k => ?_⟩
  · obtain ⟨n, later, is⟩ := (again i).2 k
    exact ⟨n + 1, by rw [next, is]; exact Poly.value_mono (nonneg k) (fun j => (rising j).mono later) _⟩
  · induction k with
    | zero => exact start ▸ I.start
    | succ k ih => exact I.step _ _ (nonneg k) ih fun i => next k i ▸ (spec _ i).2

end PPCert
