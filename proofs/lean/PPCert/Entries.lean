import PPCert.Processes
import PPCert.Chances

/-! # The enclosure of each entry, under each scheduler that a proof speaks of -/

namespace PPCert.Run

structure Valid (R : Run) (e : Evidence) : Prop where
  checks : R.process.Valid e
  keeps : R.scheduler.Keeps e

variable {R : Run} {e : Evidence}

theorem gained_eq (M : Machine) (g : Gain) {gain : Choice → Rat} (same : ∀ c, (M.gain g c).val = gain c) :
    R.gained gain = fun k => M.within R.scheduler k [] ⟨.gain g, R.start.1, R.start.2, 0⟩ := by
  funext k
  suffices ∀ past p s, R.expect gain (fun _ => 0) k past p s = M.run R.scheduler (endIn 0) k past p s (.gain g) from this _ _ _
  induction k <;> intro past p s <;> cases s <;> try simp
  next k ih Z below => simp [expect_succ, Machine.run_succ, Machine.next, step, mix, gains, chain, powers, same, ih]

theorem ended_eq (M : Machine) (φ : Nat → Part → Rat) {payoff : Nat → Rat} (same : ∀ p, payoff p = φ p .ret) :
    R.ended payoff = fun k => M.run R.scheduler φ k [] R.start.1 [R.start.2] .ret := by
  funext k
  suffices ∀ past p s, R.expect (fun _ => 0) payoff k past p s = M.run R.scheduler φ k past p s .ret from this _ _ _
  induction k <;> intro past p s <;> cases s <;> try simp [same]
  next k ih Z below => simp [expect_succ, Machine.run_succ, Machine.next, step, mix, gains, chain, powers, ih]

theorem leak_eq (c : Choice) : R.leak c = 1 - ((R.process.machine e).kept c).val := by
  simp [leak, Machine.kept, Choice.mass, Process.machine_reach]; grind

theorem upper_key {i : Entry} (some : e.upper.isSome) :
    i ∈ e.upperKeys ∨ e.u Entry.isFree i = bif i.part.isGain then .inf else .fin 0 := by
  obtain ⟨t, is⟩ := Option.isSome_iff_exists.1 some
  rcases t.listed i with absent | key
  · cases free : i.part.isGain <;> simp [Vectors.u, Vectors.ceiling, is, absent, Entry.isFree, free, Bound.ofRatio]
  · simp [Evidence.upperKeys, is, key]

theorem upper_none (none : ¬e.upper.isSome) (i : Entry) : e.u Entry.isFree i = .inf := by
  simp [Vectors.u, Vectors.ceiling, Option.not_isSome_iff_eq_none.1 none, Bound.ofRatio]

namespace Valid
variable (V : R.Valid e)
include V

theorem checked : (∀ h ∈ e.exits.keys, ascending (e.exits.rows h)) ∧
    (∀ h ∈ (R.process.machine e).heads, ∀ c ∈ (R.process.machine e).choices h, ((R.process.machine e).kept c).val ≤ 1) ∧
    ∀ i ∈ e.upperKeys, (i.part.isGain = false → i.exit ∈ e.exits.rows i.head) ∧ (i.part = .gain .time →
      e.u Entry.isFree i = .inf ∨ ∀ c ∈ (R.process.machine e).choices i.head, 1 ≤ ((R.process.machine e).kept c).val) := by
  have all := V.checks.model
  simp only [Evidence.checkModel, Bool.and_eq_true, List.all_eq_true, Ratio.le_eq, Ratio.val_one, decide_eq_true_eq] at all
  refine ⟨all.1.1, all.1.2, fun ⟨j, p, Z, q⟩ key => ?_⟩
  have own := all.2 _ key
  rcases j with _ | _ | _ | _ | _ | _ <;> simp [Part.isGain] at own ⊢ <;> try exact own
  exact own.imp_left fun none => by rw [Vectors.u, none]; rfl

theorem fits : (R.process.machine e).Fits R.scheduler where
  keeps := V.keeps
  small := Process.small
  distinct h := show (e.exits.rows h).Nodup by
    by_cases none : e.exits.rows h = []
    · simp [none]
    · exact ascending_distinct (V.checked.1 h (Lookup.mem_keys none))

theorem proper : ∀ c, R.Takes c → 0 ≤ R.leak c := fun c ⟨past, h, x, hx, is⟩ => by
  have member := is ▸ V.keeps past h x hx
  by_cases listed : h ∈ (R.process.machine e).heads
  · rw [leak_eq (e := e)]; exact (Rat.le_iff_sub_nonneg _ _).1 (V.checked.2.1 h listed c member)
  · simp only [leak, Choice.mass, Process.idle listed member, sum_nil]; split <;> decide +kernel

theorem outside (some : e.upper.isSome) (i : Entry) (plain : i.part.isGain = false) (absent : i.exit ∉ e.exits.rows i.head) :
    e.u Entry.isFree i = .fin 0 := by
  simpa [plain] using (upper_key some).resolve_left fun key => absent ((V.checked.2.2 i key).1 plain)

/-- The upper vector bounds the runs whatever time is charged for the choices that can get stuck. -/
theorem bounded (gain : Gain → Choice → Number)
    (same : ∀ g c, (g = .time → R.leak c ≤ 0) → gain g c = (R.process.machine e).gain g c) (k : Nat) (i : Entry) :
    (Bound.fin ({ R.process.machine e with gain }.within R.scheduler k [] i)).le (e.u Entry.isFree i) := by
  by_cases some : ¬e.upper.isSome
  · simp [upper_none some]
  have some := Decidable.not_not.1 some
  have F : { R.process.machine e with gain }.Fits R.scheduler := ⟨V.fits.keeps, V.fits.small, V.fits.distinct⟩
  have pop : { R.process.machine e with gain }.pop = (R.process.machine e).pop := by
    funext x q stack; induction stack <;> funext p <;> simp only [Machine.pop, *]
  have checked {i : Entry} (block : Blocks.block i ∈ e.blocks (R.process.machine e)) {x : Entry → Rat} (hx : ∀ j, 0 ≤ x j)
      (le : ∀ j, (Bound.fin (x j)).le (e.u Entry.isFree j)) {c : Choice} (hc : c ∈ (R.process.machine e).choices i.head) :
      (Bound.fin ((R.process.machine e).image x c i)).le (e.u Entry.isFree i) := by
    obtain ⟨_, side, is⟩ := Machine.side_of_choice x hc
    exact is ▸ Vectors.upper_sound V.checks.upper block hx le side
  refine Machine.upper F Vectors.u_nonneg (V.outside some) (fun ⟨j, p, Z, q⟩ => ?_) k [] i
  cases plain : j.isGain
  · by_cases idle : e.moments = false ∧ j ≠ .ret
    · have none := Machine.run_costless (M := { R.process.machine e with gain }) (σ := R.scheduler)
        (fun c => (Process.machine_costs c).2.trans (by simp [idle.1])) q
      exact .inl fun k past => by cases j <;> first | exact (none k past p [Z]).1 | exact (none k past p [Z]).2 | simp [Part.isGain] at plain idle
    refine .inr fun x hx le c hc => ?_
    by_cases listed : (p, Z) ∈ (R.process.machine e).heads
    · have := checked (i := ⟨j, p, Z, q⟩) (List.mem_append_right _ (List.mem_flatMap.2 ⟨_, listed, by
        cases moments : e.moments <;> cases j <;> simp [Blocks.block, Part.isGain, ret, first, second, moments] at plain idle ⊢⟩)) hx le hc
      simpa only [Machine.image, Machine.next, gains_zero plain, pop] using this
    · simpa [Machine.image, Machine.next, gains_zero plain, mix, Process.idle listed hc] using Vectors.u_nonneg _
  · obtain _ | _ | _ | g := j <;> cases plain
    refine .inr fun x hx le c hc => ?_
    by_cases infinite : e.u Entry.isFree ⟨.gain g, p, Z, q⟩ = .inf
    · simp [infinite]
    have key := (upper_key some).resolve_right infinite
    have own := same g c fun is => by
      have := ((V.checked.2.2 _ key).2 (is ▸ rfl)).resolve_left infinite c hc
      rw [leak_eq (e := e)]; clear checked same pop le hx; grind
    have := checked (i := ⟨.gain g, p, Z, q⟩) (List.mem_append_left _ (List.mem_filter.2 ⟨key, rfl⟩)) hx le hc
    simpa only [Machine.image, Machine.next, gains, own, pop] using this

theorem entry (i : Entry) : Encloses (limit fun k => (R.process.machine e).within R.scheduler k [] i) (e.entry i) := by
  refine ⟨Vectors.lower_sound (P := fun x => ∃ n, ∀ past i, x i ≤ (R.process.machine e).within R.scheduler n past i)
    V.checks.lower V.checks.infinite (fun i => ?_) ⟨⟨0, fun _ _ => Rat.le_refl⟩, fun x y hx ⟨n, under⟩ below => ?_⟩
    fun _ h => h.imp fun _ le => le [] i, .of fun k => V.bounded _ (fun _ _ _ => rfl) k i⟩
  · obtain ⟨c, hc⟩ := List.exists_mem_of_ne_nil _ (Process.has_choice (P := R.process) (e := e) i.head)
    obtain ⟨_, side, _⟩ := Machine.side_of_choice (fun _ => 0) hc
    exact List.ne_nil_of_mem side
  · refine Machine.passes V.fits hx under fun i c hc => ?_
    obtain ⟨_, side, is⟩ := Machine.side_of_choice x hc
    exact is ▸ below i _ side

/-- If the run could get stuck, a large enough charge there would break the finite bound. -/
theorem never_stuck {b : Rat} (finite : e.u Entry.isFree (PPCert.time R.start.1 R.start.2) = .fin b) (k : Nat) : R.stuck k ≤ 0 := by
  have charged (a : Number) : a.val * R.stuck k ≤ b := by
    let gain (g : Gain) (c : Choice) := if g = .time → R.leak c ≤ 0 then (R.process.machine e).gain g c else a
    have hi := V.bounded gain (fun _ _ h => if_pos h) k (PPCert.time R.start.1 R.start.2)
    rw [finite, PPCert.time, ← congrFun (gained_eq { R.process.machine e with gain } .time fun _ => rfl) k] at hi
    refine Rat.le_trans (gained_scale (fun c _ => ?_) k) (of_decide_eq_true hi)
    simp only [gain]; split
    · next none => exact Rat.le_trans (by simpa using mul_le_left a.nonneg (none (by trivial))) (Number.nonneg _)
    · have := ((R.process.machine e).kept c).nonneg
      have : R.leak c ≤ 1 := by rw [leak_eq (e := e)]; clear hi; grind
      simpa using mul_le_left a.nonneg this
  refine Rat.not_lt.1 fun pos => ?_
  obtain ⟨T, large⟩ := exists_large (b + 1) pos
  obtain ⟨c, nonneg, le⟩ : ∃ c : Rat, 0 ≤ c ∧ T ≤ c :=
    (Rat.le_total (a := 0) (b := T)).elim (⟨T, ·, Rat.le_refl⟩) (⟨0, Rat.le_refl, ·⟩)
  have : b + 1 ≤ b := Rat.le_trans (large c le) (charged ⟨c, nonneg⟩)
  clear charged large; grind

theorem least_holds (g : Gain) {h : Head} {c : Choice} (hc : c ∈ (R.process.machine e).choices h) :
    (e.leastAt ⟨.gain g, h.1, h.2, 0⟩).val ≤ ((R.process.machine e).gain g c).val +
      sum c.moves fun m => m.weight.val * onTop (fun h => (e.leastAt ⟨.gain g, h.1, h.2, 0⟩).val) m.next m.push := by
  have after (m : Move) : m.weight.val * onTop (fun h => (e.leastAt ⟨.gain g, h.1, h.2, 0⟩).val) m.next m.push = (e.leastAfter g m).val := by
    unfold Evidence.leastAfter; cases m.push <;> simp [onTop]
  simp only [after]
  rcases (e.least.getD .empty).supported ⟨.gain g, h.1, h.2, 0⟩ with zero | key
  · rw [Evidence.leastAt, zero]; exact Rat.add_nonneg (Number.nonneg _) (sum_nonneg fun _ => Ratio.nonneg _)
  · have all := V.checks.least
    cases is : e.least <;> rw [is] at key
    · cases key
    · simp only [Evidence.checkLeast, is, Bool.and_eq_true, List.all_eq_true] at all
      simpa [Evidence.leastAt, is] using List.all_eq_true.1 (all.2 _ key) c hc

/-- The least-cost rule. -/
theorem least (g : Gain) {gain : Choice → Rat} (same : ∀ c, ((R.process.machine e).gain g c).val = gain c)
    (free : ∀ c : Choice, R.process.isTarget c.head → gain c = 0) :
    Lo ((limit (R.gained gain)).ifSure (limit R.goalWithin)) (.fin (e.leastAt ⟨.gain g, R.start.1, R.start.2, 0⟩).val) := by
  obtain ⟨B, pos, _, above⟩ := Bound.exists_between (b := .inf) (fun i => (e.leastAt i).val) (e.least.getD .empty).support rfl fun _ _ => rfl
  refine fun a le sure => Reaches.weaken (reaches_least V.proper pos (gathers (x := fun h => (e.leastAt ⟨.gain g, h.1, h.2, 0⟩).val)
    (fun _ => Ratio.nonneg _) (fun h => ?_) fun past h c hc => ?_) sure) (of_decide_eq_true le)
  · exact ((e.least.getD .empty).supported _).elim (fun zero => by rw [Evidence.leastAt, zero]; exact pos) (above _)
  · have holds := same c.2 ▸ V.least_holds g (V.keeps past h c hc)
    refine ⟨fun target => Rat.le_antisymm ?_ (Ratio.nonneg _), holds⟩
    obtain ⟨own, moves⟩ := Process.mem_choicesAt (R.scheduler.offered past h c hc)
    simpa [free _ target, moves.resolve_right (by simp [← own, target])] using holds

end Valid
end PPCert.Run
