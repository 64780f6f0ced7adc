import PPCert.Agreement.Values

/-! # A world whose runs end at the open states bounds the whole one, within a horizon too -/

namespace PPCert.Agreement
open Source (State Situation World)
open System.Scheduler

variable {W W' : World} {rate : Option Rat} {r : Rat → Rat → Prop}

/-- The two schedulers draw alike wherever their worlds are alike. -/
def Shadows (σ : (W.system rate).Scheduler) (σ' : (W'.system rate).Scheduler) : Prop := ∀ past s, W'.see s = W.see s → σ'.pick past s = σ.pick past s

theorem exists_shadow (σ : (W.system rate).Scheduler) (W' : World) : ∃ σ' : (W'.system rate).Scheduler, Shadows σ σ' := by
  classical
  refine ⟨⟨fun past s => if W'.see s = W.see s then σ.pick past s else (W'.firstChoice rate).pick past s, fun past s => ?_, fun past s => ?_⟩,
    fun _ _ same => if_pos same⟩ <;> split
  · next same => simpa only [World.system, same] using σ.offered past s
  · exact (W'.firstChoice rate).offered past s
  · exact σ.whole past s
  · exact (W'.firstChoice rate).whole past s

/-- Where `W'` differs from `W`, it pays `cost` once, and is a target or not. -/
def IsCut (W W' : World) (isTarget : Bool) (cost : Rat) : Prop :=
  ∀ s, W'.see s = W.see s ∨ ((W'.see s).isTarget = isTarget ∧ (W'.see s).choices = [⟨cost, []⟩])

variable {σ : (W.system rate).Scheduler} {σ' : (W'.system rate).Scheduler} {past : Past State} {s : State}

theorem Shadows.next (S : Shadows σ σ') (O : Chart.Order r) (same : W'.see s = W.see s) {f f' : Past State → State → Rat}
    (later : ∀ past s, r (f' past s) (f past s)) : r (σ'.next f' past s) (σ.next f past s) := by
  simp only [System.Scheduler.next, S past s same]
  exact O.sum fun x hx => O.scale ⟨x.1, (σ.offered _ _ x hx).1⟩ (O.sum fun m hm =>
    O.scale ⟨m.1, World.moves_nonneg (σ.offered _ _ x hx).2 m hm⟩ (later _ _))

theorem drawn_at_cut {cost : Rat} (ends : (W'.see s).choices = [⟨cost, []⟩]) {f : Action State → Rat} (zero : f ⟨0, cost, []⟩ = 0) :
    weighted (σ'.pick past s) f = 0 := by
  refine (sum_congr fun x hx => ?_).trans sum_zero
  have is : x.2 = ⟨0, cost, []⟩ := by simpa [World.system, Situation.offered, ends, Source.Choice.action] using (σ'.offered _ _ x hx).2
  rw [is, zero, Rat.mul_zero]

theorem IsCut.hits {isTarget : Bool} {cost : Rat} (C : IsCut W W' isTarget cost) (S : Shadows σ σ') (O : Chart.Order r)
    (atCut : ∀ x, 0 ≤ x → x ≤ 1 → r (if isTarget then 1 else 0) x) (k : Nat) : ∀ past s, r (σ'.hits k past s) (σ.hits k past s) := by
  induction k using Nat.strongRecOn with | _ k ih =>
  intro past s
  rcases C s with same | ⟨target, ends⟩
  · have flags : (W'.system rate).isTarget s = (W.system rate).isTarget s ∧ (W'.system rate).isStop s = (W.system rate).isStop s := by
      simp [World.system, same]
    cases k <;> simp only [System.Scheduler.hits, flags]
    · exact O.refl _
    split; exact O.refl _; split; exact O.refl _
    exact S.next O same (ih _ (Nat.lt_succ_self _))
  · have value : σ'.hits k past s = if isTarget then 1 else 0 := by
      have stuck (f) : σ'.next f past s = 0 := drawn_at_cut ends rfl
      cases k <;> simp [System.Scheduler.hits, stuck, show (W'.system rate).isTarget s = isTarget from target]
    exact value ▸ atCut _ (World.hits_chance σ _ _ _).1 (World.hits_chance σ _ _ _).2

theorem IsCut.spends {isTarget : Bool} (C : IsCut W W' isTarget 0) (S : Shadows σ σ') (k : Nat) : ∀ past s, σ'.spends k past s ≤ σ.spends k past s := by
  induction k with
  | zero => exact fun _ _ => Rat.le_refl
  | succ k ih =>
    intro past s
    rcases C s with same | ⟨_, ends⟩
    · exact add_le_add (by simp only [pays, S past s same]; exact Rat.le_refl) (S.next .le same ih)
    · rw [System.Scheduler.spends, pays, System.Scheduler.next, drawn_at_cut ends rfl, drawn_at_cut ends rfl, Rat.add_zero]
      exact World.spends_nonneg σ _ _ _

theorem stepsBy_le {t : Rat} (positive : rate.all (0 < ·)) (ht : 0 ≤ t) (N : Nat) {x y : Nat → Rat} (le : ∀ n, x n ≤ y n) :
    weighted (stepsBy rate t N) x ≤ weighted (stepsBy rate t N) y := by
  have more := (Source.stepsBy_bounds positive ht N (x := fun n => y n - x n) fun n => by have := le n; grind).1
  have split : weighted (stepsBy rate t N) y = weighted (stepsBy rate t N) x + weighted (stepsBy rate t N) fun n => y n - x n := by
    simp only [weighted, ← sum_add]; exact sum_congr fun _ _ => by grind
  grind

theorem lo_eventually {x y : Nat → Rat} {b : Bound} (le : ∀ n, x n ≤ y n) (h : Lo (eventual x) b) : Lo (eventual y) b :=
  fun c below ε pos => (h c below ε pos).imp fun _ later n large => Rat.le_trans (later n large) (le n)

theorem hi_eventually {x y : Nat → Rat} {b : Bound} (le : ∀ n, y n ≤ x n) (h : Hi (eventual x) b) : Hi (eventual y) b :=
  fun c above ε pos => (h c above ε pos).imp fun _ later n large => Rat.le_trans (le n) (later n large)

/-- What a range in the cut world says of the whole one. -/
def Side.widen (range : Range) : Side → Timed → Option Range
  | .exact, _ => range
  | .stuck, .within _ => some ⟨range.lo, .fin 1⟩
  | .success, .within _ => some ⟨.fin 0, range.hi⟩
  | .stuck, .cumulative _ => some ⟨range.lo, .inf⟩
  | _, _ => none

/-- A question without rewards pays 1 for each step, as a proof without a cost does. -/
def cutCost : Timed → Rat
  | .cumulative _ => 0
  | _ => 1

theorem IsCut.encloses {side : Side} {q : Source.Question} {question : Timed} {range wide : Range} (inexact : side ≠ .exact)
    (C : IsCut W W' (side == .success) (cutCost question)) (S : Shadows σ σ') (aim : q.aim = .timed question) (proper : q.isProper)
    (positive : rate.all (0 < ·)) (found : side.widen range question = some wide) (e : Encloses (σ'.value s question) range) :
    Encloses (σ.value s question) wide := by
  have base := aim ▸ Source.Question.aim_range proper positive σ s
  have time := (Bool.and_eq_true_iff.1 proper).2
  unfold Side.widen at found
  split at found <;> cases found <;> simp only [aim, decide_eq_true_eq] at time
  · exact absurd rfl inexact
  · exact ⟨lo_eventually (fun N => stepsBy_le positive time N fun k => C.hits S .le (fun _ h _ => h) k _ _) e.lo, base.hi⟩
  · exact ⟨base.lo, hi_eventually (fun N => stepsBy_le positive time N fun k => C.hits S .ge (fun _ _ h => h) k _ _) e.hi⟩
  · refine ⟨lo_eventually (fun N => mul_le_right ?_ (stepsBy_le positive time N fun k => IsCut.spends C S k _ _)) e.lo, .inf⟩
    cases rate
    · exact (by decide +kernel : (0 : Rat) ≤ 1⁻¹)
    · exact Rat.le_of_lt (Rat.inv_pos.2 (by simpa [World.system] using positive))

end PPCert.Agreement
