import PPCert.Ranges

/-! # Lower and upper bounds in one argument -/

namespace PPCert

inductive Side where
  | lower | upper
  deriving DecidableEq

namespace Side

/-- `b` bounds `a` on this side. -/
def le : Side → (a b : Rat) → Prop
  | lower, a, b => b ≤ a
  | upper, a, b => a ≤ b

instance (side : Side) (a b : Rat) : Decidable (side.le a b) := by cases side <;> unfold le <;> infer_instance

/-- The shift that loosens a bound by `a`. -/
def signed : Side → Rat → Rat
  | lower, a => -a
  | upper, a => a

def opposite : Side → Side
  | lower => upper
  | upper => lower

def loosest (side : Side) (a b : Rat) : Rat := if side.le a b then b else a

variable {side : Side} {a b c d : Rat}

theorem refl (side : Side) (a : Rat) : side.le a a := by cases side <;> exact Rat.le_refl
theorem of_eq (h : a = b) : side.le a b := h ▸ side.refl a
theorem le.trans (g : side.le a b) (h : side.le b c) : side.le a c := by cases side <;> simp only [le] at * <;> grind
theorem le.add (g : side.le a b) (h : side.le c d) : side.le (a + c) (b + d) := by cases side <;> simp only [le] at * <;> grind
theorem le.scale (h : side.le a b) (nonneg : 0 ≤ c) : side.le (c * a) (c * b) := by cases side <;> exact mul_le_left nonneg h
theorem le.cancel (h : side.le (c * a) (c * b)) (pos : 0 < c) : side.le a b := by
  cases side <;> exact Rat.le_of_mul_le_mul_left h pos
theorem le.loosen (h : side.le a b) (nonneg : 0 ≤ c) : side.le a (b + side.signed c) := by
  cases side <;> simp only [le, signed] at * <;> grind
theorem le_loosest (side : Side) (a b : Rat) : side.le a (side.loosest a b) ∧ side.le b (side.loosest a b) := by
  unfold loosest; split <;> cases side <;> simp only [le] at * <;> grind
@[simp] theorem signed_zero : side.signed 0 = 0 := by cases side <;> simp [signed]
theorem signed_add : side.signed (a + b) = side.signed a + side.signed b := by cases side <;> simp only [signed]; grind
theorem signed_mul : side.signed (a * b) = a * side.signed b := by cases side <;> simp only [signed]; grind

end Side

section
variable {α : Type} {l : List (Rat × α)} {f g : α → Rat} {side : Side}

theorem weighted_le (h : ∀ x ∈ l, 0 ≤ x.1 ∧ side.le (f x.2) (g x.2)) : side.le (weighted l f) (weighted l g) := by
  cases side <;> exact sum_le fun x hx => mul_le_left (h x hx).1 (h x hx).2

theorem weighted_congr (h : ∀ x ∈ l, f x.2 = g x.2) : weighted l f = weighted l g := sum_congr fun x hx => by rw [h x hx]
theorem weighted_add : (weighted l fun a => f a + g a) = weighted l f + weighted l g := by simp only [weighted, Rat.mul_add, sum_add]
theorem weighted_scale (c : Rat) : (weighted l fun a => c * f a) = c * weighted l f := by
  rw [weighted, weighted, sum_scale]; exact sum_congr fun _ _ => by grind
theorem weighted_const (c : Rat) : (weighted l fun _ => c) = c * weighted l fun _ => 1 := by simp [← weighted_scale]
@[simp] theorem weighted_zero : weighted l (fun _ => 0) = 0 := by simp [weighted]

/-- Probabilities that sum to at most 1 do not enlarge an error. -/
theorem weighted_near {ε : Rat} (mass : weighted l (fun _ => 1) ≤ 1) (nonneg : 0 ≤ ε)
    (h : ∀ x ∈ l, 0 ≤ x.1 ∧ side.le (f x.2) (g x.2 + side.signed ε)) : side.le (weighted l f) (weighted l g + side.signed ε) := by
  refine (weighted_le (g := fun a => g a + side.signed ε) h).trans ?_
  have := mul_le_left nonneg mass
  rw [weighted_add, weighted_const (side.signed ε)]
  clear h; cases side <;> simp only [Side.le, Side.signed] <;> grind

structure IsLaw (l : List (Rat × α)) : Prop where
  nonneg : ∀ x ∈ l, 0 ≤ x.1
  whole : weighted l (fun _ => 1) = 1

theorem IsLaw.const (L : IsLaw l) (c : Rat) : (weighted l fun _ => c) = c := by rw [weighted_const, L.whole, Rat.mul_one]

theorem IsLaw.le (L : IsLaw l) {b : Rat} (h : ∀ x ∈ l, side.le (f x.2) b) : side.le (weighted l f) b :=
  L.const b ▸ weighted_le (g := fun _ => b) fun x hx => ⟨L.nonneg x hx, h x hx⟩
end

/-- The greatest of 0 and the first `size` values. -/
@[specialize] def greatest (size : Nat) (f : Nat → Rat) : Rat := (List.range size).foldl (fun top i => Side.upper.loosest top (f i)) 0

theorem greatest_spec (size : Nat) (f : Nat → Rat) : 0 ≤ greatest size f ∧ ∀ i < size, f i ≤ greatest size f := by
  induction size with
  | zero => exact ⟨Rat.le_refl, nofun⟩
  | succ n ih =>
    have ⟨old, new⟩ := Side.upper.le_loosest (greatest n f) (f n)
    rw [show greatest (n + 1) f = Side.upper.loosest (greatest n f) (f n) by simp [greatest, List.range_succ]]
    exact ⟨Rat.le_trans ih.1 old, fun i lt => (Nat.lt_succ_iff_lt_or_eq.1 lt).elim (fun lt => Rat.le_trans (ih.2 i lt) old) (· ▸ new)⟩

/-- Through a list, which Lean's kernel can also evaluate. -/
@[inline] def tabulate {α : Type} (size : Nat) (f : Nat → α) : Array α := ((List.range size).map f).toArray

theorem getD_tabulate {α : Type} {size i : Nat} {f : Nat → α} {default : α} (h : i < size) : (tabulate size f).getD i default = f i := by
  simp [tabulate, h]

@[inline] def allBelow (size : Nat) (test : Nat → Bool) : Bool := (List.range size).all test

@[simp] theorem allBelow_iff {size : Nat} {test : Nat → Bool} : allBelow size test = true ↔ ∀ i < size, test i = true := by
  simp [allBelow]

/-- The bound of a quantity on one side. -/
def Quantity.bounded (x : Quantity) : Side → Rat → Prop
  | .lower => x.atLeast
  | .upper => x.atMost

theorem eventual_bounded {s : Nat → Rat} {side : Side} {b c : Rat}
    (h : ∀ ε, 0 < ε → ∃ N, ∀ n, N ≤ n → side.le (s n) (b + side.signed ε)) (le : side.le b c) : (eventual s).bounded side c := by
  cases side <;> refine fun ε pos => (h ε pos).imp fun N near n large => ?_ <;> have := near n large <;>
    simp only [Side.le, Side.signed] at this le <;> clear h near <;> grind

end PPCert
