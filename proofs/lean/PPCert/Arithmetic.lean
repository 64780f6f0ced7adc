import PPCert.Lower
import PPCert.RatioFacts

/-! # The arithmetics that an operator is run in

The operator is written once. Run on polynomials it is what the rules speak of, and run on numbers it is the check. -/

namespace PPCert

structure Arithmetic (T : Type) where
  zero : T
  const : Number → T
  add : T → T → T
  mul : T → T → T

/-- `φ` turns each operation of `R` into that of `R'`. -/
structure Arithmetic.Maps {S T : Type} (R : Arithmetic S) (R' : Arithmetic T) (φ : S → T) : Prop where
  zero : φ R.zero = R'.zero
  const : ∀ c, φ (R.const c) = R'.const c
  add : ∀ a b, φ (R.add a b) = R'.add (φ a) (φ b)
  mul : ∀ a b, φ (R.mul a b) = R'.mul (φ a) (φ b)

/-- A value and its derivative. `lead` is the least rank above that of a factor with a slope, or 0 for two such. -/
structure Tangent where
  value : Ratio
  slope : Ratio
  lead : Option Nat

namespace Arithmetic

def polynomials {ι : Type} : Arithmetic (Poly ι) := ⟨.zero, .const, .add, .mul⟩
def rationals : Arithmetic Rat := ⟨0, (·.val), (· + ·), (· * ·)⟩
def ratios : Arithmetic Ratio := ⟨.zero, .ofNumber, .add, .mul⟩

/-- `none` is ∞, and 0 · ∞ = 0. -/
def ceilings : Arithmetic (Option Ratio) where
  zero := some .zero
  const c := some (.ofNumber c)
  add
    | some a, some b => some (a.add b)
    | _, _ => none
  mul
    | some a, some b => some (a.mul b)
    | some a, none | none, some a => bif a.isZero then some .zero else none
    | none, none => none

def tangents : Arithmetic Tangent where
  zero := ⟨.zero, .zero, none⟩
  const c := ⟨.ofNumber c, .zero, none⟩
  add a b := ⟨a.value.add b.value, a.slope.add b.slope, a.lead.merge Nat.min b.lead⟩
  mul a b := ⟨a.value.mul b.value, (a.slope.mul b.value).add (a.value.mul b.slope),
    bif a.value.isZero || b.value.isZero then none
    else bif a.slope.isZero || b.slope.isZero then a.lead.merge Nat.min b.lead else some 0⟩

end Arithmetic

def Bound.ofRatio : Option Ratio → Bound
  | some a => .fin a.val
  | none => .inf

theorem Bound.ofRatio_nonneg (a : Option Ratio) : (Bound.fin 0).le (.ofRatio a) := by cases a <;> simp [ofRatio, Ratio.nonneg]

namespace Poly
open Arithmetic
variable {ι T : Type}

def eval (R : Arithmetic T) (x : ι → T) : Poly ι → T
  | zero => R.zero
  | const c => R.const c
  | var i => x i
  | add a b => R.add (eval R x a) (eval R x b)
  | mul a b => R.mul (eval R x a) (eval R x b)

theorem eval_maps (R : Arithmetic T) (x : ι → T) : polynomials.Maps R (eval R x) :=
  ⟨rfl, fun _ => rfl, fun _ _ => rfl, fun _ _ => rfl⟩

theorem eval_rationals (x : ι → Rat) (e : Poly ι) : e.eval rationals x = e.value x := by
  induction e <;> simp only [eval, value, *] <;> rfl

theorem eval_ratios (x : ι → Ratio) (e : Poly ι) : (e.eval ratios x).val = e.value fun i => (x i).val := by
  induction e with
  | zero => exact Ratio.val_zero
  | const c => exact Ratio.val_ofNumber c
  | var i => rfl
  | add a b ha hb => rw [value, ← ha, ← hb]; exact Ratio.val_add _ _
  | mul a b ha hb => rw [value, ← ha, ← hb]; exact Ratio.val_mul _ _

theorem eval_ceilings (u : ι → Option Ratio) (e : Poly ι) : .ofRatio (e.eval ceilings u) = e.ceiling fun i => .ofRatio (u i) := by
  induction e with
  | add a b ha hb =>
    rw [eval, ceiling, ← ha, ← hb]
    cases a.eval ceilings u <;> cases b.eval ceilings u <;> simp [ceilings, Bound.ofRatio, Bound.add]
  | mul a b ha hb =>
    rw [eval, ceiling, ← ha, ← hb]
    cases a.eval ceilings u <;> cases b.eval ceilings u <;> simp [ceilings, Bound.ofRatio, Bound.mul] <;>
      next a => by_cases zero : a.val = 0 <;> simp [zero]
  | _ => simp [eval, ceilings, ceiling, Bound.ofRatio]

variable {x : ι → Tangent} {l v : ι → Rat}

theorem eval_tangents (hl : ∀ i, (x i).value.val = l i) (hv : ∀ i, (x i).slope.val = v i) (e : Poly ι) :
    (e.eval tangents x).value.val = e.value l ∧ (e.eval tangents x).slope.val = e.slope l v := by
  induction e with
  | add a b ha hb | mul a b ha hb =>
    simp only [eval, value, slope, ← ha.1, ← ha.2, ← hb.1, ← hb.2]
    generalize a.eval tangents x = a, b.eval tangents x = b
    simp [tangents]
  | _ => simp [eval, tangents, hl, hv]

theorem eval_leads (hl : ∀ i, (x i).value.val = l i) (hv : ∀ i, (x i).slope.val = v i) {good : ι → Bool} {n : Nat}
    (vars : ∀ i, (x i).lead.any (· ≤ n) → 0 < v i ∧ good i) (e : Poly ι) :
    (e.eval tangents x).lead.any (· ≤ n) → e.leads l v good := by
  have merged (a b : Option Nat) : (a.merge Nat.min b).any (· ≤ n) → a.any (· ≤ n) ∨ b.any (· ≤ n) := by
    cases a <;> cases b <;> simp [Option.merge, Nat.min_eq_min]; omega
  induction e with
  | var i => simpa [eval, leads] using vars i
  | add a b ha hb => exact fun h => Bool.or_eq_true_iff.2 ((merged _ _ h).imp ha hb)
  | mul a b ha hb =>
    have ea := eval_tangents hl hv a
    have eb := eval_tangents hl hv b
    simp only [eval, leads, ← ea.1, ← ea.2, ← eb.1, ← eb.2, ← Ratio.pos_iff]
    clear ea eb vars
    generalize a.eval tangents x = s, b.eval tangents x = t at ha hb
    have either := fun h => (merged s.lead t.lead h).imp ha hb
    clear merged ha hb
    by_cases s.value.val = 0 <;> by_cases t.value.val = 0 <;> by_cases s.slope.val = 0 <;> by_cases t.slope.val = 0 <;>
      simp [tangents, *] <;> exact either
  | _ => simp [eval, tangents]

end Poly
end PPCert
