import PPCert.Claims
import PPCert.Timed.Phases

/-! # A finite process as a grid -/

namespace PPCert

/-- The heads of a finite process have the state of its start, and the first `size` multiples of `stride` as symbols. -/
structure Census where
  size : Nat
  stride : Nat := 1

def Census.place (n : Census) (h : Head) : Nat := h.2 / n.stride

def Census.row (n : Census) (cost : Number) (c : Choice) : Row :=
  ⟨.ofNumber cost, c.moves.map fun m => (.ofNumber m.weight, n.place (m.next, m.push.headD 0))⟩

namespace Process
variable (P : Process) (e : Evidence) (n : Census)

def headAt (i : Nat) : Head := (P.start.1, n.stride * i)
def isNumbered (h : Head) : Bool := h == P.headAt n (n.place h) && n.place h < n.size

/-- Each rule pushes one symbol, and so leads to a head that has a number. -/
def isFinite : Bool :=
  let closed (m : Move) := m.push.length == 1 && P.isNumbered n (m.next, m.push.headD 0)
  0 < n.stride && P.rules.all (closed ·.move) && P.choices.all (·.moves.all closed)

def grid : Grid :=
  let M := P.unstopped.machine { e with strategy := none }
  let targets := e.index.heads.group id (P.target.getD [])
  let stops := e.index.heads.group id P.stop
  let picks := e.index.picks.group Prod.fst (e.strategy.getD [])
  let cells := tabulate n.size fun i =>
    let h := P.headAt n i
    let choices := M.choices h
    let rows := choices.map fun c => n.row (M.gain .cost c) c
    ⟨rows, if e.strategy.isSome then (allowed ((picks.rows h).lookup h) choices).map fun c => n.row (M.gain .cost c) c else rows,
      (targets.rows h).contains h, (stops.rows h).contains h⟩
  ⟨cells, P.rate, P.target.isSome, e.strategy.isSome⟩

def reach : Reach where
  lower := tabulate n.size fun i => match (e.reaching (P.headAt n i)).lo with
    | .fin b => if 0 ≤ b then b else 0
    | .inf => 0
  upper := tabulate n.size fun i => ((e.ceiling Entry.isFree ⟨.gain .reach, P.start.1, n.stride * i, 0⟩).filter (·.le .one)).getD .one

def view : View Head := ⟨P.system, P.grid e n, (P.isNumbered n ·), n.place⟩

def rowOf (c : Choice) : Row := n.row ((P.unstopped.machine { e with strategy := none }).gain .cost c) c

variable {P e n} {h : Head} {c : Choice}

theorem allowed_none (choices : List Choice) : allowed none choices = choices := by simp [allowed, List.find?_eq_none.2]

theorem allowed_spec (named : Option Nat) {choices : List Choice} (filled : choices ≠ []) :
    allowed named choices ≠ [] ∧ allowed named choices ⊆ choices := by
  unfold allowed; split
  · next found => simpa using List.mem_of_find?_eq_some found
  · exact ⟨filled, List.Subset.refl _⟩

theorem grid_size : (P.grid e n).size = n.size := by simp [grid, Grid.size, tabulate]

theorem grid_cell {i : Nat} (lt : i < n.size) : (P.grid e n).cell i = ⟨(P.unstopped.choicesAt (P.headAt n i)).map (P.rowOf e n),
    (allowed ((e.strategy.getD []).lookup (P.headAt n i)) (P.unstopped.choicesAt (P.headAt n i))).map (P.rowOf e n),
    P.isTarget (P.headAt n i), P.stop.contains (P.headAt n i)⟩ := by
  simp only [Grid.cell, grid, getD_tabulate lt, machine_choices, Indexer.rows_group, contains_own, lookup_own, Option.getD_none,
    List.lookup_nil, allowed_none]
  congr 1
  cases e.strategy
  · simp only [Option.getD_none, List.lookup_nil, allowed_none]; rfl
  · rfl

theorem numbered_iff : P.isNumbered n h = true ↔ P.headAt n (n.place h) = h ∧ n.place h < n.size := by
  rw [isNumbered, Bool.and_eq_true, beq_iff_eq, decide_eq_true_eq, eq_comm]

theorem cell_place (known : P.isNumbered n h) : (P.grid e n).cell (n.place h) = ⟨(P.unstopped.choicesAt h).map (P.rowOf e n),
    (allowed ((e.strategy.getD []).lookup h) (P.unstopped.choicesAt h)).map (P.rowOf e n), P.isTarget h, P.stop.contains h⟩ := by
  rw [grid_cell (numbered_iff.1 known).2, (numbered_iff.1 known).1]

theorem closed (finite : P.isFinite n) (member : c ∈ P.unstopped.choicesAt h) {m : Move} (hm : m ∈ c.moves) :
    m.push = [m.push.headD 0] ∧ P.isNumbered n (m.next, m.push.headD 0) := by
  simp only [isFinite, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at finite
  suffices m.push.length = 1 ∧ _ from this.imp_left fun one => by obtain ⟨_, is⟩ := List.length_eq_one_iff.1 one; simp [is]
  obtain none | ⟨_, listed | ordinary⟩ := (mem_choicesAt member).2
  · rw [none] at hm; cases hm
  · exact finite.2 c listed m hm
  · obtain ⟨r, listed, rfl⟩ := List.mem_map.1 (ordinary ▸ hm)
    exact finite.1.2 r (List.mem_filter.1 listed).1

theorem rowOf_mean (c : Choice) (x : Nat → Rat) :
    (P.rowOf e n c).mean x = sum c.moves fun m => m.weight.val * x (n.place (m.next, m.push.headD 0)) := by
  simp [rowOf, Census.row, Row.mean, Row.law, weighted]

theorem action_matches (finite : P.isFinite n) (member : c ∈ P.unstopped.choicesAt h) : (P.view e n).Matches (P.action c) (P.rowOf e n c) where
  cost := by rw [rowOf, Census.row, Ratio.val_ofNumber, (machine_costs c).1]; rfl
  moves := List.forall_mem_map.2 fun m hm => ⟨m.weight.nonneg, (closed finite member hm).2⟩
  mean x := by rw [rowOf_mean, action, weighted, sum_map]; rfl

end Process

def Grid.isProper (G : Grid) : Bool := allBelow G.size fun i => (G.cell i).rows.all (·.isProper G.size)

namespace Process
variable {P : Process} {e : Evidence} {n : Census} {h : Head}

theorem grid_proper (proper : (P.grid e n).isProper) : (P.grid e n).Proper where
  rows i lt := List.all_eq_true.1 (allBelow_iff.1 proper i lt)
  allowed i lt := by
    rw [grid_cell (grid_size ▸ lt)]
    exact (allowed_spec _ (choicesAt_ne_nil _ _)).imp (mt List.map_eq_nil_iff.1) (List.map_subset _)
  unsteered none i lt := by
    have none : e.strategy = Option.none := by simpa [grid] using none
    simp [grid_cell (grid_size ▸ lt), none, allowed_none]

theorem view_agrees (finite : P.isFinite n) (proper : (P.grid e n).isProper) (kind : Kind) : (P.view e n).Agrees kind where
  proper := grid_proper proper
  live h := mt List.map_eq_nil_iff.1 (P.unstopped.choicesAt_ne_nil h)
  rate := rfl
  inside _ known := grid_size.symm ▸ (numbered_iff.1 known).2
  target _ known := (congrArg Cell.isTarget (cell_place known)).symm
  stop _ known := (congrArg Cell.isStop (cell_place known)).symm
  forth _ known _ := List.forall_mem_map.2 fun _ member =>
    ⟨_, (congrArg Cell.rows (cell_place (e := e) known)).symm ▸ List.mem_map_of_mem member, action_matches finite member⟩
  back _ known _ := (congrArg Cell.rows (cell_place (e := e) known)).symm ▸ List.forall_mem_map.2 fun _ member =>
    ⟨_, List.mem_map_of_mem member, action_matches finite member⟩

theorem steered_obeys (finite : P.isFinite n) (proper : (P.grid e n).isProper) :
    (P.view e n).Obeys (P.steered (e.strategy.getD [])) fun _ => (P.view e n).Allowed .cumulative := fun past h known x hx => by
  cases List.mem_singleton.1 hx
  refine ⟨_, ?_, (view_agrees finite proper _).stands known fun _ => action_matches finite (picked_mem _ _ h)⟩
  refine (congrArg Cell.allowed (cell_place (e := e) known)).symm ▸ List.mem_map_of_mem ?_
  rw [allowed, picked]
  split <;> simp [*]

/-- Each row of the stage for `within` is a choice of the process, whose runs end at a target or a stop. -/
theorem choice_of_row (finite : P.isFinite n) (known : P.isNumbered n h) {r : Row}
    (member : r ∈ ((P.grid e n).stage .within .lower Cell.allowed).rows (n.place h)) :
    ∃ c ∈ (P.machine e).choices h, (∀ m ∈ c.moves, m.push = [m.push.headD 0] ∧ P.isNumbered n (m.next, m.push.headD 0)) ∧
      ∀ x, r.image x = (if P.isTarget c.head then 1 else 0) + sum c.moves fun m => m.weight.val * x (n.place (m.next, m.push.headD 0)) := by
  simp only [Grid.stage, cell_place known, List.map_map, List.mem_map, Function.comp] at member
  obtain ⟨c, listed, rfl⟩ := member
  cases halts : P.isTarget h || P.stop.contains h
  · have same : P.choicesAt h = P.unstopped.choicesAt h := by
      simp only [choicesAt, Automaton.rulesAt, halts]; rfl
    have offered := (allowed_spec _ (choicesAt_ne_nil _ h)).2 listed
    refine ⟨c, by rwa [machine_choices, same], fun _ => closed finite offered, fun x => ?_⟩
    rw [(mem_choicesAt offered).1, ← rowOf_mean (P := P) (e := e)]
    simp only [Kind.row, Kind.halts, halts]
    simp [Row.image, Row.mean, Row.law, (Bool.or_eq_false_iff.1 halts).1]
  · have ⟨own, listed⟩ := List.exists_mem_of_ne_nil _ (has_choice (P := P) (e := e) h)
    have is : own = ⟨h, 0, [], []⟩ := by
      have := offered listed
      simp only [choicesAt, Automaton.rulesAt, halts] at this
      simpa using this
    refine ⟨own, listed, by simp [is], fun x => ?_⟩
    simp only [Kind.row, Kind.halts, halts]
    cases target : P.isTarget h <;> simp [is, target, Row.image, Row.mean, Row.law, weighted, Kind.stays]

/-- Some choice of each head is the worst again and again. The scheduler that takes those does no better than the iterates. -/
theorem reach_sound (V : P.Valid e) (finite : P.isFinite n) (proper : (P.grid e n).isProper) (kept : (P.reach e n).isKept (P.grid e n)) :
    (P.reach e n).Sound (P.grid e n) := by
  refine ⟨fun i lt => ?_, kept⟩
  have G := grid_proper proper
  have rising {h : Head} (known : P.isNumbered n h) := Grid.hits_rising G (grid_size.symm ▸ (numbered_iff.1 known).2)
  obtain ⟨s, is⟩ : ∃ s, s = ((P.grid e n).stage .within .lower Cell.allowed).iterate (P.grid e n).hit := ⟨_, rfl⟩
  have worst (h : Head) : ∃ c ∈ (P.machine e).choices h, P.isNumbered n h →
      (∀ m ∈ c.moves, m.push = [m.push.headD 0] ∧ P.isNumbered n (m.next, m.push.headD 0)) ∧ ∀ k, ∃ N, k ≤ N ∧ s (N + 1) (n.place h) =
        (if P.isTarget c.head then 1 else 0) + sum c.moves fun m => m.weight.val * s N (n.place (m.next, m.push.headD 0)) := by
    by_cases known : P.isNumbered n h
    case neg => exact (List.exists_mem_of_ne_nil _ (has_choice h)).imp fun _ h => ⟨h, (absurd · known)⟩
    obtain ⟨r, member, often⟩ : ∃ r ∈ ((P.grid e n).stage .within .lower Cell.allowed).rows (n.place h),
        ∀ k, ∃ N, k ≤ N ∧ r.image (s N) = s (N + 1) (n.place h) := Classical.byContradiction fun none => by
      simp only [not_exists, not_and, Classical.not_forall] at none
      obtain ⟨k, never⟩ := eventually_all (fun (r : Row) N => r.image (s N) ≠ s (N + 1) (n.place h)) _ none
      have ⟨r, member, best⟩ := (Stage.apply_spec (G.allowedStage .within .lower) (s k) (i := n.place h)
        (Nat.lt_of_lt_of_eq (numbered_iff.1 known).2 grid_size.symm)).1
      exact never k k.le_refl r member (by rw [best, is]; rfl)
    exact (choice_of_row finite known member).imp fun c h => ⟨h.1, fun _ => ⟨h.2.1, fun k =>
      have ⟨N, large, attained⟩ := often k; ⟨N, large, attained.symm.trans (h.2.2 _)⟩⟩⟩
  rw [← is] at rising ⊢
  obtain ⟨choice, spec⟩ := Classical.axiomOfChoice worst
  let R := P.runFrom (following choice fun h => offered (spec h).1) (P.headAt n i)
  have under (k : Nat) : ∀ h, P.isNumbered n h → ∃ N, ∀ past,
      R.expect (fun c => if P.isTarget c.head then 1 else 0) (fun _ => 0) k past h.1 [h.2] ≤ s N (n.place h) := by
    induction k with
    | zero => exact fun h known => ⟨0, fun _ => (rising known).nonneg 0⟩
    | succ k ih =>
      intro h known
      have ⟨closed, often⟩ := (spec h).2 known
      obtain ⟨N₀, later⟩ := eventually_all (fun (m : Move) N => ∀ past, R.expect (fun c => if P.isTarget c.head then 1 else 0) (fun _ => 0) k past
        m.next m.push ≤ s N (n.place (m.next, m.push.headD 0))) (choice h).moves fun m hm => (ih _ (closed m hm).2).imp fun N le _ large past =>
          Rat.le_trans (by rw [← (closed m hm).1] at le; exact le past) ((rising (closed m hm).2).mono large)
      obtain ⟨N, large, attained⟩ := often N₀
      refine ⟨N + 1, fun past => ?_⟩
      rw [attained, Run.expect_succ, Run.step, show R.scheduler.pick past (h.1, h.2) = [(frac 1 1, choice h)] from rfl]
      simp only [average, sum_cons, sum_nil, frac_one, Rat.one_mul, Rat.add_zero, List.append_nil]
      exact add_le_add Rat.le_refl (sum_le fun m hm => mul_le_left m.weight.nonneg (later N large m hm _))
  have lt : i < n.size := grid_size ▸ lt
  have placed : n.place (P.headAt n i) = i := by
    simp only [isFinite, Bool.and_eq_true, decide_eq_true_eq] at finite
    exact Nat.mul_div_cancel_left i finite.1.1
  have known : P.isNumbered n (P.headAt n i) := numbered_iff.2 (by rw [placed]; exact ⟨rfl, lt⟩)
  have lo : Lo R.reach (e.reaching (P.headAt n i)).lo :=
    (Run.Valid.reach (R := R) ⟨V, fun _ h x hx => List.mem_singleton.1 hx ▸ (spec h).1⟩).lo
  have zero : 0 ≤ (0 : Rat) ∧ Reaches (s · i) 0 := ⟨Rat.le_refl, (placed ▸ rising known).reaches Rat.le_refl⟩
  simp only [Reach.on, reach, getD_tabulate lt]
  generalize (e.reaching (P.headAt n i)).lo = b at lo
  cases b
  case inf => exact zero
  dsimp only; split
  case isFalse => exact zero
  exact ⟨‹_›, Reaches.beneath lo.self fun k => (under (k + 1) _ known).imp fun N le => placed ▸ le []⟩

end Process
end PPCert
