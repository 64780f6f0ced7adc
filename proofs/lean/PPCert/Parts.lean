import PPCert.Limits

/-! # The parts of a run, and how they combine -/

namespace PPCert

inductive Gain where
  | time | reach | cost
  deriving DecidableEq

inductive Part where
  | ret | first | second
  | gain (g : Gain)
  deriving DecidableEq

def Part.isGain : Part → Bool
  | gain _ => true
  | _ => false

/-- The parts of a run that does `a` and then `b`, without the gains of `a`. -/
def chain (a b : Part → Rat) : Part → Rat
  | .ret => a .ret * b .ret
  | .first => a .ret * b .first + a .first * b .ret
  | .second => a .ret * b .second + (2 * (a .first * b .first) + a .second * b .ret)
  | .gain g => a .ret * b (.gain g)

def gains (a : Gain → Rat) : Part → Rat
  | .gain g => a g
  | _ => 0

def powers (c : Rat) : Part → Rat
  | .ret => 1
  | .first => c
  | .second => c * c
  | .gain _ => 0

/-- One step at the cost `c`, after which the move `m` leads to `f m`. -/
def mix (c : Rat) (moves : List Move) (f : Move → Part → Rat) (j : Part) : Rat :=
  sum moves fun m => m.weight.val * chain (powers c) (f m) j

theorem powers_nonneg {c : Rat} (h : 0 ≤ c) : ∀ j, 0 ≤ powers c j
  | .ret => (by decide : (0 : Rat) ≤ 1)
  | .first => h
  | .second => Rat.mul_nonneg h h
  | .gain _ => Rat.le_refl

theorem chain_mono {a b b' : Part → Rat} (ha : ∀ j, 0 ≤ a j) (le : ∀ j, b j ≤ b' j) (j : Part) : chain a b j ≤ chain a b' j :=
  have m i j := mul_le_left (ha i) (le j)
  match j with
  | .ret | .gain _ => m _ _
  | .first => add_le_add (m _ _) (m _ _)
  | .second => add_le_add (m _ _) (add_le_add (mul_le_left (by decide) (m _ _)) (m _ _))

@[simp] theorem chain_zero (a : Part → Rat) (j : Part) : chain a (fun _ => 0) j = 0 := by cases j <;> simp [chain]

theorem chain_end (a : Part → Rat) {j : Part} (h : j.isGain = false) : chain a (powers 0) j = a j := by
  cases j <;> simp [chain, powers, Part.isGain] at h ⊢

theorem chain_mono_left {a a' b : Part → Rat} (le : ∀ j, a j ≤ a' j) (hb : ∀ j, 0 ≤ b j) (j : Part) : chain a b j ≤ chain a' b j :=
  have m i j := mul_le_right (hb j) (le i)
  match j with
  | .ret | .gain _ => m _ _
  | .first => add_le_add (m _ _) (m _ _)
  | .second => add_le_add (m _ _) (add_le_add (mul_le_left (by decide) (m _ _)) (m _ _))

theorem chain_nonneg {a b : Part → Rat} (ha : ∀ j, 0 ≤ a j) (hb : ∀ j, 0 ≤ b j) (j : Part) : 0 ≤ chain a b j :=
  chain_zero a j ▸ chain_mono ha hb j

theorem chain_never {a : Part → Rat} (never : ∀ j : Part, j.isGain = false → a j = 0) (b : Part → Rat) (j : Part) :
    chain a b j = 0 := by
  cases j <;> simp [chain, never .ret rfl, never .first rfl, never .second rfl]

theorem chain_assoc (a b c : Part → Rat) (j : Part) : chain (chain a b) c j = chain a (chain b c) j := by
  cases j <;> simp only [chain] <;> grind

theorem chain_sum {α : Type} (a : Part → Rat) (l : List α) (b : α → Part → Rat) (j : Part) :
    chain a (fun i => sum l (b · i)) j = sum l fun t => chain a (b t) j := by
  induction l with
  | nil => simp
  | cons t l ih => rw [sum_cons, ← ih]; clear ih; cases j <;> simp only [chain, sum_cons] <;> grind

theorem chain_average (d : List (Number × Choice)) (a : Choice → Part → Rat) (b : Part → Rat) (j : Part) :
    chain (fun i => average d (a · i)) b j = average d fun c => chain (a c) b j := by
  unfold average
  induction d with
  | nil => cases j <;> simp [chain]
  | cons x d ih => rw [sum_cons, ← ih]; clear ih; cases j <;> simp only [chain, sum_cons] <;> grind

theorem gains_zero {a : Gain → Rat} {j : Part} (h : j.isGain = false) : gains a j = 0 := by
  cases j <;> simp [gains, Part.isGain] at h ⊢

theorem gains_mono {a b : Gain → Rat} (le : ∀ g, a g ≤ b g) (j : Part) : gains a j ≤ gains b j := by
  cases j <;> simp [gains, le]

section
variable {c : Rat} {moves : List Move} {j : Part}

theorem mix_add (f g : Move → Part → Rat) :
    mix c moves (fun r i => f r i + g r i) j = mix c moves f j + mix c moves g j := by
  unfold mix
  induction moves with
  | nil => simp
  | cons r rest ih => simp only [sum_cons, ih]; clear ih; cases j <;> simp only [chain] <;> grind

theorem mix_chain (f : Move → Part → Rat) (b : Part → Rat) :
    mix c moves (fun r => chain (f r) b) j = chain (mix c moves f) b j := by
  induction moves with
  | nil => cases j <;> simp [mix, chain]
  | cons r rest ih =>
    rw [mix, sum_cons, ← mix, ih]; clear ih
    cases j <;> simp only [mix, sum_cons, chain] <;> grind

theorem mix_paid (paid : Rat) (f : Move → Part → Rat) : mix (paid + c) moves f j = chain (powers paid) (mix c moves f) j := by
  induction moves with
  | nil => cases j <;> simp [mix, chain]
  | cons r rest ih =>
    rw [mix, sum_cons, ← mix, ih]; clear ih
    cases j <;> simp only [mix, sum_cons, chain, powers] <;> grind
end

def endIn (q p : Nat) : Part → Rat := if p = q then powers 0 else fun _ => 0

theorem endIn_nonneg (q p : Nat) (j : Part) : 0 ≤ endIn q p j := by
  unfold endIn; split
  · exact powers_nonneg Rat.le_refl j
  · exact Rat.le_refl

@[simp] theorem endIn_gain (q p : Nat) (g : Gain) : endIn q p (.gain g) = 0 := by unfold endIn; split <;> rfl

end PPCert
