import PPCert.Timed.Drifts

/-! # The steps of the horizon rule, in whole numbers -/

namespace PPCert

/-- Values are multiples of `1 / scale`, rounded towards `round`. -/
structure Precision where
  scale : Nat
  round : Side
  /-- It affects only the speed. -/
  inDigits : Bool := false

/-- A number for each head. Lean's kernel has no arrays, but it is quick to find a digit of one long number. -/
inductive Values where
  | array (items : Array Nat)
  | digits (base number : Nat)

namespace Values

def get : Values → Nat → Nat
  | array items, i => items.getD i 0
  | digits base number, i => Nat.mod (Nat.div number (Nat.pow base i)) base

def of (inDigits : Bool) (items : List Nat) : Values :=
  bif inDigits then
    let base := items.foldr Nat.add 1
    digits base (items.foldr (fun digit higher => Nat.add digit (Nat.mul base higher)) 0)
  else array items.toArray

theorem get_of {inDigits : Bool} {size i : Nat} {f : Nat → Nat} (lt : i < size) : (of inDigits ((List.range size).map f)).get i = f i := by
  have is : ((List.range size).map f)[i]? = some (f i) := by simp [lt]
  generalize (List.range size).map f = items at is
  cases inDigits
  · simp [of, get, is]
  have small : 0 < items.foldr Nat.add 1 ∧ ∀ a ∈ items, a < items.foldr Nat.add 1 := by
    clear is
    induction items with
    | nil => simp
    | cons a rest ih =>
      exact ⟨Nat.add_pos_right _ ih.1, List.forall_mem_cons.2 ⟨Nat.lt_add_of_pos_right ih.1, fun b hb => Nat.lt_add_left _ (ih.2 b hb)⟩⟩
  simp only [of, cond_true]
  generalize items.foldr Nat.add 1 = base, f i = item at small is
  show items.foldr (fun digit higher => digit + base * higher) 0 / base ^ i % base = item
  clear lt
  induction items generalizing i with
  | nil => cases is
  | cons a rest ih =>
    have ⟨own, others⟩ := List.forall_mem_cons.1 small.2
    cases i with
    | zero => cases is; simp [Nat.mod_eq_of_lt own]
    | succ i =>
      rw [List.foldr_cons, Nat.pow_succ, Nat.mul_comm _ base, ← Nat.div_div_eq_div_mul, Nat.add_mul_div_left _ _ small.1, Nat.div_eq_of_lt own, Nat.zero_add]
      exact ih ⟨small.1, others⟩ is

end Values

/-- A choice over one denominator, with its cost in units of the scale. -/
structure WholeRow where
  cost : Nat
  moves : List (Nat × Nat)
  den : Nat

def Ratio.denominator (a : Ratio) : Nat := shift a.den a.places

/-- The numerator over a multiple of the denominator. -/
def Ratio.over (a : Ratio) (den : Nat) : Nat := a.num * (den / a.denominator)

theorem Ratio.denominator_pos (a : Ratio) : 0 < a.denominator := by
  rw [denominator, shift_eq]; exact Rat.natCast_pos.1 (a.scale_pos _)

theorem Ratio.val_over {a : Ratio} {den : Nat} (h : a.denominator ∣ den) : (a.over den : Rat) = a.val * den := by
  rw [over, Rat.natCast_mul, ← a.scaled, ← shift_eq, Rat.mul_assoc, ← Rat.natCast_mul, ← denominator, Nat.mul_div_cancel' h]

def WholeRow.total (x : Values) : List (Nat × Nat) → Nat → Nat
  | [], sum => sum
  | (weight, i) :: rest, sum => total x rest (Nat.add sum (Nat.mul weight (x.get i)))

def WholeRow.value (round : Side) (x : Values) (r : WholeRow) : Nat := round.divide (total x r.moves r.cost) r.den

def Row.whole (scale : Nat) (r : Row) : WholeRow :=
  let den := r.moves.foldr (fun m => Nat.lcm m.1.denominator) r.cost.denominator
  ⟨scale * r.cost.over den, r.moves.map fun m => (m.1.over den, m.2), den⟩

theorem Row.whole_spec (scale : Nat) (r : Row) (x : Values) : 0 < (r.whole scale).den ∧
    (scale * r.cost.val + r.mean fun i => (x.get i : Nat)) * (r.whole scale).den =
      WholeRow.total x (r.whole scale).moves (r.whole scale).cost := by
  have common : 0 < (r.whole scale).den ∧ r.cost.denominator ∣ (r.whole scale).den ∧
      ∀ m ∈ r.moves, m.1.denominator ∣ (r.whole scale).den := by
    simp only [whole]
    induction r.moves with
    | nil => simp [Ratio.denominator_pos]
    | cons m rest ih =>
      exact ⟨Nat.lcm_pos m.1.denominator_pos ih.1, Nat.dvd_trans ih.2.1 (Nat.dvd_lcm_right _ _),
        List.forall_mem_cons.2 ⟨Nat.dvd_lcm_left _ _, fun m hm => Nat.dvd_trans (ih.2.2 m hm) (Nat.dvd_lcm_right _ _)⟩⟩
  refine ⟨common.1, ?_⟩
  have total (den : Nat) (moves : List (Ratio × Nat)) (divides : ∀ m ∈ moves, m.1.denominator ∣ den) (start : Nat) :
      (WholeRow.total x (moves.map fun m => (m.1.over den, m.2)) start : Rat) =
        start + (sum moves fun m => m.1.val * (x.get m.2 : Nat)) * den := by
    induction moves generalizing start with
    | nil => simp [WholeRow.total]
    | cons m rest ih =>
      rw [List.map_cons, WholeRow.total, ih fun m hm => divides m (.tail _ hm), Nat.add_eq, Nat.mul_eq, Rat.natCast_add, Rat.natCast_mul,
        Ratio.val_over (divides m (.head _)), sum_cons]
      generalize ((x.get m.2 : Nat) : Rat) = y; clear ih divides common; grind
  refine Eq.trans ?_ (total _ _ common.2.2 _).symm
  rw [show (r.whole scale).cost = scale * r.cost.over (r.whole scale).den from rfl, Rat.natCast_mul, Ratio.val_over common.2.1]
  simp only [mean, law, weighted, sum_map, Rat.add_mul, Rat.mul_assoc]

def Side.pick : Side → Nat → Nat → Nat
  | .lower, a, b => bif Nat.ble a b then a else b
  | .upper, a, b => bif Nat.ble a b then b else a

def Precision.step (p : Precision) (goal : Side) (heads : List (List WholeRow)) (x : Values) : Values :=
  .of p.inDigits (heads.map (best goal.pick 0 (WholeRow.value p.round x)))

def Stage.whole (G : Stage) (scale : Nat) : List (List WholeRow) := (List.range G.size).map fun i => (G.rows i).map (Row.whole scale)

namespace Precision
variable (p : Precision)

/-- The bound that the whole number `x` stands for, when up to `error` has been rounded away. -/
def widen (side : Side) (x error : Nat) : Rat := (x + side.signed (if side = p.round then 0 else error)) / p.scale

def floor (x : Rat) : Nat := (p.scale * x).floor.toNat
def ceiling (x : Rat) : Nat := (p.scale * x).ceil.toNat

/-- The next multiple of `1 / scale` on that side, and at least 0. -/
def outwards (side : Side) (x : Rat) : Rat :=
  ((match side with | .lower => p.floor x | .upper => p.ceiling x : Nat) : Rat) / p.scale

theorem floor_le {x y : Rat} (nonneg : 0 ≤ y) (le : x ≤ y) : (p.floor x : Rat) ≤ p.scale * y := by
  rcases Int.le_total 0 (p.scale * x).floor with pos | neg
  · rw [floor, ← Rat.intCast_natCast, Int.toNat_of_nonneg pos]; exact Rat.le_trans (Rat.floor_le _) (mul_le_left Rat.natCast_nonneg le)
  · rw [floor, Int.toNat_of_nonpos neg]; exact Rat.mul_nonneg Rat.natCast_nonneg nonneg

theorem le_ceiling (x : Rat) : p.scale * x ≤ (p.ceiling x : Rat) := Rat.le_trans Rat.le_ceil (Rat.intCast_le_intCast.2 (Int.self_le_toNat _))

variable {p} {side : Side} (pos : 0 < p.scale)

theorem widen_add (a x y e f : Nat) : p.widen side (x + a * y) (e + a * f) = p.widen side x e + a * p.widen side y f := by
  simp only [widen, Rat.natCast_add, Rat.natCast_mul, Rat.div_def]
  generalize (p.scale : Rat)⁻¹ = u
  split <;> cases side <;> simp only [Side.signed] <;> grind

include pos

theorem outwards_nonneg (side : Side) (x : Rat) : 0 ≤ p.outwards side x :=
  Rat.mul_nonneg Rat.natCast_nonneg (Rat.le_of_lt (Rat.inv_pos.2 (Rat.natCast_pos.2 pos)))

theorem le_outwards {x y : Rat} (nonneg : side = .lower → 0 ≤ y) (le : side.le y x) : side.le y (p.outwards side x) := by
  refine Side.le.cancel ?_ (Rat.natCast_pos.2 pos)
  rw [outwards.eq_def, Rat.mul_comm _ (_ / _), Rat.div_mul_cancel (Rat.ne_of_gt (Rat.natCast_pos.2 pos))]
  cases side
  · exact p.floor_le (nonneg rfl) le
  · exact Rat.le_trans (mul_le_left Rat.natCast_nonneg le) (p.le_ceiling x)

theorem le_widen {v : Rat} {x error : Nat} :
    side.le v (p.widen side x error) ↔ side.le (p.scale * v) (x + side.signed (if side = p.round then 0 else error)) := by
  have pos := Rat.natCast_pos.2 pos
  have is : p.scale * p.widen side x error = _ := (Rat.mul_comm _ _).trans (Rat.div_mul_cancel (Rat.ne_of_gt pos))
  exact is ▸ ⟨(·.scale (Rat.le_of_lt pos)), (·.cancel pos)⟩

/-- Each step loses at most one unit. -/
theorem step_near {G : Stage} (P : G.Proper) {v : Nat → Rat} {x : Values} {error : Nat}
    (near : ∀ i < G.size, side.le (v i) (p.widen side (x.get i) error)) {i : Nat} (lt : i < G.size) :
    side.le (G.apply v i) (p.widen side ((p.step G.goal (G.whole p.scale) x).get i) (error + 1)) := by
  have is : (p.step G.goal (G.whole p.scale) x).get i =
      best G.goal.pick 0 (fun r => (r.whole p.scale).value p.round x) (G.rows i) := by
    rw [step, Stage.whole, List.map_map, Values.get_of lt, Function.comp]
    cases G.rows i <;> simp [best, List.foldl_map]
  have ⟨attained, bounds⟩ := best_spec (better := G.goal.pick) (goal := G.goal) (fun n : Nat => (n : Rat)) 0
    (fun r => (r.whole p.scale).value p.round x) (P i lt).1 fun a b => by
      by_cases le : a ≤ b <;> cases G.goal <;> simp [Side.pick, Side.le, Rat.natCast_le_natCast, Bool.cond_eq_ite, le] <;> omega
  rw [← is] at attained bounds
  obtain ⟨r, member, first, last⟩ := Stage.apply_beside (g := fun r => ((r.whole p.scale).value p.round x : Nat)) P side v lt
    ⟨attained.imp fun r h => ⟨h.1, congrArg Nat.cast h.2⟩, bounds⟩
  refine first.trans ((le_widen pos).2 ?_)
  have mean := Row.mean_near (side := side) (ε := if side = p.round then 0 else error) ((P i lt).2 r member)
    (by split; exact Rat.le_refl; exact Rat.natCast_nonneg) fun j lt => (le_widen pos).1 (near j lt)
  have rounded := p.round.divide_spec (r.whole_spec p.scale x).1 (r.whole_spec p.scale x).2
  rw [Row.mean, weighted_scale, ← Row.mean] at mean
  rw [← WholeRow.value] at rounded
  rw [Row.image, Rat.natCast_add]
  clear first near attained bounds is member
  generalize (((r.whole p.scale).value p.round x : Nat) : Rat) = a, (((p.step G.goal (G.whole p.scale) x).get i : Nat) : Rat) = b,
    (r.mean fun i => (x.get i : Nat)) = c, p.round = round at *
  cases side <;> cases round <;> simp [Side.le, Side.signed, Side.opposite] at * <;> grind

end Precision
end PPCert
