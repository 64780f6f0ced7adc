import PPCert.Ranges
import PPCert.Source.Queries

/-! # Bounds that hold in every world -/

namespace PPCert.Source

variable {W : World} {s : State} {c : Choice} {f : State → Rat}

def Choice.Proper (c : Choice) : Prop := 0 ≤ c.reward ∧ ∀ m ∈ c.moves, 0 ≤ m.1

theorem World.offered_proper (W : World) (s : State) (n : Nat) : ((W.see s).offered.getD n ⟨0, []⟩).Proper := by
  have proper := W.proper s
  simp only [Situation.isProper, List.all_eq_true, Bool.and_eq_true, decide_eq_true_eq] at proper
  have ends : Choice.Proper ⟨0, []⟩ := ⟨Rat.le_refl, by simp⟩
  rw [List.getD_eq_getElem?_getD]
  cases found : (W.see s).offered[n]? with
  | none => exact ends
  | some c =>
    have member := List.mem_of_getElem? found
    unfold Situation.offered at member; split at member
    · exact List.mem_singleton.1 member ▸ ends
    · exact proper c member

theorem Choice.Proper.inverse (p : c.Proper) : 0 ≤ (weightOf c.moves)⁻¹ := by
  have nonneg : 0 ≤ weightOf c.moves := by simpa [weightOf] using sum_le (f := fun _ => 0) p.2
  by_cases zero : weightOf c.moves = 0
  · simp [zero]
  · exact Rat.le_of_lt (Rat.inv_pos.2 (by grind))

theorem Choice.Proper.mean_le (p : c.Proper) {g : State → Rat} (le : ∀ s, f s ≤ g s) : c.mean f ≤ c.mean g :=
  mul_le_right p.inverse (sum_le fun m hm => mul_le_left (p.2 m hm) (le _))

theorem Choice.mean_zero : c.mean (fun _ => 0) = 0 := by simp [mean, Rat.div_def]

theorem Choice.mean_one : c.mean (fun _ => 1) ≤ 1 := by
  have : sum c.moves (fun (weight, _) => weight * 1) = weightOf c.moves := by simp [weightOf]
  rw [mean, this, Rat.div_def]
  by_cases zero : weightOf c.moves = 0
  · rw [zero]; decide +kernel
  · rw [Rat.mul_inv_cancel _ zero]; exact Rat.le_refl

namespace Run
variable {R : Run} {past : History}

theorem draw_le {f g : Nat → Choice → Rat} (le : ∀ n, f n ((R.world.see s).offered.getD n ⟨0, []⟩) ≤ g n ((R.world.see s).offered.getD n ⟨0, []⟩)) :
    R.draw past s f ≤ R.draw past s g := sum_le fun x _ => mul_le_left x.1.nonneg (le _)

theorem draw_const (a : Rat) : R.draw past s (fun _ _ => a) = a := by
  have := sum_scale (l := R.scheduler.pick past) (f := (·.1.val)) a
  rw [R.scheduler.whole, Rat.mul_one] at this
  exact (sum_congr fun _ _ => Rat.mul_comm _ _).trans this.symm

theorem expect_nonneg {gain : Situation → Choice → Rat} (nonneg : ∀ here c, c.Proper → 0 ≤ gain here c) (k : Nat) :
    ∀ past s, 0 ≤ R.expect gain k past s := by
  induction k with
  | zero => exact fun _ _ => Rat.le_refl
  | succ k ih =>
    refine fun past s => Rat.le_trans (Std.le_of_eq (draw_const 0).symm) (draw_le fun n => ?_)
    have proper := R.world.offered_proper s n
    exact Rat.add_nonneg (nonneg _ _ proper) (Rat.le_trans (Std.le_of_eq Choice.mean_zero.symm) (proper.mean_le fun _ => ih _ _))

theorem chance_nonneg (k : Nat) (past : History) (s : State) : 0 ≤ R.expect (fun here _ => truth here.isTarget) k past s :=
  expect_nonneg (fun here _ _ => by cases here.isTarget <;> decide) k past s

theorem reward_nonneg (k : Nat) (past : History) (s : State) : 0 ≤ R.expect (fun _ c => c.reward) k past s :=
  expect_nonneg (fun _ _ proper => proper.1) k past s

theorem chance_le_one (k : Nat) : ∀ past s, R.expect (fun here _ => truth here.isTarget) k past s ≤ 1 := by
  induction k with
  | zero => exact fun _ _ => by simp only [expect]; decide
  | succ k ih =>
    refine fun past s => Rat.le_trans (draw_le fun n => ?_) (Std.le_of_eq (draw_const 1))
    cases target : (R.world.see s).isTarget
    · simpa [truth, target] using Rat.le_trans ((R.world.offered_proper s n).mean_le fun _ => ih _ _) Choice.mean_one
    · cases n <;> simp [truth, target, Situation.offered, Choice.mean, Rat.div_def]

theorem reach_chance : Encloses R.reach ⟨.fin 0, .fin 1⟩ :=
  ⟨.of (.at 0 (chance_nonneg _ _ _)), .of fun _ => decide_eq_true (chance_le_one _ _ _)⟩

theorem total_nonneg : Encloses R.total ⟨.fin 0, .inf⟩ := ⟨.of (.at 0 Rat.le_refl), .inf⟩

end Run

/-- What is known of a value without any proof. -/
def Aim.range : Aim → Range
  | .reach => ⟨.fin 0, .fin 1⟩
  | .avoid => Range.complement ⟨.fin 0, .fin 1⟩
  | _ => ⟨.fin 0, .inf⟩

theorem Run.value_range (R : Run) : ∀ aim : Aim, Encloses (R.value aim) aim.range
  | .reach => reach_chance
  | .avoid => reach_chance.complement reach_chance.hi
  | .rewardUntil => ⟨fun c le _ => total_nonneg.lo c le, .inf⟩
  | .total => total_nonneg

end PPCert.Source
