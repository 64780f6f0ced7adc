import PPCert.Ranges
import PPCert.Source.Queries

/-! # Bounds that hold in every world -/

namespace PPCert.Source

variable {W : World} {rate : Option Rat} {s : State} {c : Choice} {f : State → Rat}

theorem World.mod_lt (W : World) (s : State) (n : Nat) : n % (W.see s).offered.length < (W.see s).offered.length :=
  Nat.mod_lt _ (by unfold Situation.offered; cases (W.see s).choices <;> simp)

def World.firstChoice (W : World) (rate : Option Rat) : (W.system rate).Scheduler :=
  (W.system rate).always _ fun s => List.mem_mapIdx.2 ⟨_, W.mod_lt s 0, rfl⟩

def Choice.mean (c : Choice) (f : State → Rat) : Rat := sum c.moves (fun x => x.1 * f x.2) / weightOf c.moves

theorem Choice.weighted_action (c : Choice) (n : Nat) (f : State → Rat) : weighted (c.action n).moves f = c.mean f := by
  rw [mean, Rat.div_def, Rat.mul_comm, sum_scale, weighted, action, sum_map]
  exact sum_congr fun x _ => by simp only [Rat.div_def]; grind

def Choice.Proper (c : Choice) : Prop := 0 ≤ c.reward ∧ ∀ m ∈ c.moves, 0 ≤ m.1

theorem World.action_proper {a : PPCert.Action State} (member : a ∈ (W.system rate).actions s) : ∃ (c : Choice) (n : Nat), c.Proper ∧ a = c.action n := by
  obtain ⟨n, inside, rfl⟩ := List.mem_mapIdx.1 member
  refine ⟨_, n, ?_, rfl⟩
  have proper := W.proper s
  simp only [Situation.isProper, List.all_eq_true, Bool.and_eq_true, decide_eq_true_eq] at proper
  have member := List.getElem_mem inside
  generalize (W.see s).offered[n] = c at member
  unfold Situation.offered at member; split at member
  · exact List.mem_singleton.1 member ▸ ⟨Rat.le_refl, by simp⟩
  · exact proper c member

theorem Choice.Proper.inverse (p : c.Proper) : 0 ≤ (weightOf c.moves)⁻¹ := by
  have nonneg : 0 ≤ weightOf c.moves := by simpa [weightOf] using sum_le (f := fun _ => 0) p.2
  by_cases zero : weightOf c.moves = 0
  · simp [zero]
  · exact Rat.le_of_lt (Rat.inv_pos.2 (by grind))

theorem World.moves_nonneg {a : PPCert.Action State} (member : a ∈ (W.system rate).actions s) : ∀ m ∈ a.moves, 0 ≤ m.1 := by
  obtain ⟨c, n, proper, rfl⟩ := action_proper member
  exact List.forall_mem_map.2 fun m hm => Rat.mul_nonneg (proper.2 m hm) proper.inverse

theorem Choice.Proper.mean_le (p : c.Proper) {g : State → Rat} (le : ∀ s, f s ≤ g s) : c.mean f ≤ c.mean g :=
  mul_le_right p.inverse (sum_le fun m hm => mul_le_left (p.2 m hm) (le _))

theorem Choice.Proper.mean_nonneg (p : c.Proper) (nonneg : ∀ s, 0 ≤ f s) : 0 ≤ c.mean f := by
  simpa [mean, Rat.div_def] using p.mean_le nonneg

theorem Choice.Proper.mean_le_one (p : c.Proper) (le : ∀ s, f s ≤ 1) : c.mean f ≤ 1 := by
  refine Rat.le_trans (p.mean_le le) ?_
  rw [mean, show sum c.moves (fun x => x.1 * 1) = weightOf c.moves by simp [weightOf], Rat.div_def]
  by_cases zero : weightOf c.moves = 0
  · rw [zero]; decide +kernel
  · rw [Rat.mul_inv_cancel _ zero]; exact Rat.le_refl

namespace World
variable (σ : (W.system rate).Scheduler) {past : Past State} {g : PPCert.Action State → Rat} {F : Past State → State → Rat}

theorem drawn_nonneg (nonneg : ∀ (c : Choice) n, c.Proper → 0 ≤ g (c.action n)) : 0 ≤ weighted (σ.pick past s) g := by
  refine Rat.le_trans (Std.le_of_eq sum_zero.symm) (sum_le fun x hx => Rat.mul_nonneg (σ.offered _ _ x hx).1 ?_)
  obtain ⟨c, n, proper, is⟩ := action_proper (σ.offered _ _ x hx).2
  exact is ▸ nonneg c n proper

theorem next_nonneg (nonneg : ∀ past s, 0 ≤ F past s) : 0 ≤ σ.next F past s :=
  drawn_nonneg σ fun c n proper => c.weighted_action n _ ▸ proper.mean_nonneg (nonneg _)

theorem next_le_one (le : ∀ past s, F past s ≤ 1) : σ.next F past s ≤ 1 := by
  refine Rat.le_trans (sum_le fun x hx => mul_le_left (σ.offered _ _ x hx).1 ?_) (Std.le_of_eq (σ.whole past s))
  obtain ⟨c, n, proper, is⟩ := action_proper (σ.offered _ _ x hx).2
  simp only [is, c.weighted_action]
  exact proper.mean_le_one (le _)

theorem hits_chance (k : Nat) : ∀ past s, 0 ≤ σ.hits k past s ∧ σ.hits k past s ≤ 1 := by
  induction k with
  | zero => intro past s; rw [System.Scheduler.hits]; split <;> decide
  | succ k ih =>
    intro past s; rw [System.Scheduler.hits]
    split; decide; split; decide
    exact ⟨next_nonneg σ fun _ _ => (ih _ _).1, next_le_one σ fun _ _ => (ih _ _).2⟩

theorem spends_nonneg (k : Nat) : ∀ past s, 0 ≤ σ.spends k past s := by
  induction k with
  | zero => exact fun _ _ => Rat.le_refl
  | succ k ih => exact fun _ _ => Rat.add_nonneg (drawn_nonneg σ fun _ _ proper => proper.1) (next_nonneg σ ih)

theorem reach_chance : Encloses (limit (σ.hits · [] s)) ⟨.fin 0, .fin 1⟩ :=
  ⟨.of (.at 0 (hits_chance σ _ _ _).1), .of fun _ => decide_eq_true (hits_chance σ _ _ _).2⟩

theorem total_nonneg : Encloses (limit (σ.spends · [] s)) ⟨.fin 0, .inf⟩ := ⟨.of (.at 0 Rat.le_refl), .inf⟩

theorem pays_nonneg (k : Nat) : ∀ past s, 0 ≤ σ.pays k past s := by
  induction k with
  | zero => exact fun _ _ => drawn_nonneg σ fun _ _ proper => proper.1
  | succ k ih => exact fun _ _ => next_nonneg σ ih

theorem survives_chance (chance : ∀ past s, 0 ≤ F past s ∧ F past s ≤ 1) (k : Nat) :
    ∀ past s, 0 ≤ σ.survives F k past s ∧ σ.survives F k past s ≤ 1 := by
  induction k with
  | zero => exact chance
  | succ k ih =>
    intro past s; rw [System.Scheduler.survives]
    split; decide
    exact ⟨next_nonneg σ fun _ _ => (ih _ _).1, next_le_one σ fun _ _ => (ih _ _).2⟩

end World

theorem div_nonneg {a b : Rat} (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ a / b := by
  rw [Rat.div_def]
  by_cases zero : b = 0
  · simp [zero]
  · exact Rat.mul_nonneg ha (Rat.le_of_lt (Rat.inv_pos.2 (by grind)))

theorem stepsBy_bounds {t : Rat} (positive : rate.all (0 < ·)) (ht : 0 ≤ t) (N : Nat) {x : Nat → Rat} (nonneg : ∀ n, 0 ≤ x n) :
    0 ≤ weighted (stepsBy rate t N) x ∧ ((∀ n, x n ≤ 1) → weighted (stepsBy rate t N) x ≤ 1) := by
  obtain _ | rate := rate
  · simp +contextual [stepsBy, weighted, nonneg]
  have own (n : Nat) : 0 ≤ poisson (rate * t) n := by
    induction n with
    | zero => simp only [poisson]; decide
    | succ n ih => exact div_nonneg (Rat.mul_nonneg ih (Rat.mul_nonneg (Rat.le_of_lt (by simpa using positive)) ht)) Rat.natCast_nonneg
  have share (n : Nat) := div_nonneg (own n) (sum_nonneg (l := List.range (N + 1)) own)
  simp only [stepsBy, weighted, sum_map]
  refine ⟨sum_nonneg fun n => Rat.mul_nonneg (share n) (nonneg n), fun le => Rat.le_trans (sum_le fun n _ => mul_le_left (share n) (le n)) ?_⟩
  simp only [Rat.mul_one, Rat.div_def, Rat.mul_comm (poisson _ _), ← sum_scale]
  by_cases zero : sum (List.range (N + 1)) (poisson (rate * t)) = 0
  · rw [zero]; decide +kernel
  · rw [Rat.inv_mul_cancel _ zero]; exact Rat.le_refl

theorem eventual_nonneg {x : Nat → Rat} (nonneg : ∀ n, 0 ≤ x n) : Lo (eventual x) (.fin 0) :=
  fun c le ε _ => ⟨0, fun n _ => by have := nonneg n; simp at le; grind⟩

theorem eventual_chance {x : Nat → Rat} (chance : ∀ n, 0 ≤ x n ∧ x n ≤ 1) : Encloses (eventual x) ⟨.fin 0, .fin 1⟩ :=
  ⟨eventual_nonneg fun n => (chance n).1, fun c le ε _ => ⟨0, fun n _ => by have := chance n; simp at le; grind⟩⟩

def Aim.isChance : Aim → Bool
  | .reach | .timed (.within _) | .timed (.after _ _) => true
  | _ => false

/-- No time is negative, and only a probability is negated. The reader makes no other question. -/
def Question.isProper (q : Question) : Bool :=
  (q.aim.isChance || !q.isNegated) && match q.aim with
    | .timed (.within t) | .timed (.cumulative t) | .timed (.instant t) => 0 ≤ t
    | .timed (.after t length) => 0 ≤ t && length.all (0 ≤ ·)
    | _ => true

/-- What is known of a value without any proof. -/
def Aim.range (aim : Aim) : Range := ⟨.fin 0, if aim.isChance then .fin 1 else .inf⟩

def Question.turned (q : Question) (r : Range) : Range := if q.isNegated then r.complement else r

theorem Question.aim_range {q : Question} (proper : q.isProper) (positive : rate.all (0 < ·)) (σ : (W.system rate).Scheduler) (s : State) :
    Encloses (q.aim.value σ s) q.aim.range := by
  have mixed {t : Rat} (ht : 0 ≤ t) (N : Nat) {x : Nat → Rat} (chance : ∀ n, 0 ≤ x n ∧ x n ≤ 1) :=
    (stepsBy_bounds positive ht N fun n => (chance n).1).imp_right (· fun n => (chance n).2)
  have times := (Bool.and_eq_true_iff.1 proper).2
  generalize q.aim = aim at times
  obtain _ | _ | _ | _ | t | ⟨t, length⟩ | t | t := aim <;> simp only [decide_eq_true_eq, Bool.and_eq_true] at times
  · exact World.reach_chance σ
  · exact ⟨fun c le _ => (World.total_nonneg σ).lo c le, .inf⟩
  · exact World.total_nonneg σ
  · exact ⟨eventual_nonneg fun n => div_nonneg (World.spends_nonneg σ _ _ _) Rat.natCast_nonneg, .inf⟩
  · exact eventual_chance fun N => mixed times N fun _ => World.hits_chance σ _ _ _
  · refine eventual_chance fun N => mixed times.1 N fun n => World.survives_chance σ (fun past s => ?_) n _ _
    unfold System.Scheduler.hitsIn
    split; decide
    cases length
    · exact World.hits_chance σ _ _ _
    · exact mixed (by simpa using times.2) N fun _ => World.hits_chance σ _ _ _
  · refine ⟨eventual_nonneg fun N => div_nonneg (stepsBy_bounds positive times N fun _ => World.spends_nonneg σ _ _ _).1 ?_, .inf⟩
    cases rate
    · exact (by decide : (0 : Rat) ≤ 1)
    · exact Rat.le_of_lt (by simpa [World.system] using positive)
  · exact ⟨eventual_nonneg fun N => (stepsBy_bounds positive times N fun _ => World.pays_nonneg σ _ _ _).1, .inf⟩

theorem Question.encloses_turned {q : Question} (proper : q.isProper) (positive : rate.all (0 < ·)) {σ : (W.system rate).Scheduler} {r : Range}
    (e : Encloses (q.aim.value σ s) r) : Encloses (q.value σ s) (q.turned r) := by
  unfold value turned; split
  · next negated =>
    have chance : q.aim.isChance := by simpa [negated] using (Bool.and_eq_true_iff.1 proper).1
    exact e.complement (by simpa [Aim.range, chance] using (aim_range proper positive σ s).hi)
  · exact e

end PPCert.Source
