import PPCert.Parts

/-! # A run, cut where each pushed symbol is popped -/

namespace PPCert

/-- What the operator needs of a process. It sums over `exits` alone, and only `heads` have moves. -/
structure Machine where
  choices : Head → List Choice
  gain : Gain → Choice → Number
  cost : Choice → Number
  exits : Head → List Nat
  heads : List Head

namespace Machine
variable (M : Machine) {P : Process} (σ : P.Scheduler)

/-- The scheduler keeps to the machine's choices, and those have finitely many states and pushes of bounded length. -/
structure Fits : Prop where
  keeps : ∀ past h, ∀ x ∈ σ.pick past h, x.2 ∈ M.choices h
  small : ∃ n, ∀ h, ∀ c ∈ M.choices h, ∀ m ∈ c.moves, m.next + m.push.length < n
  distinct : ∀ h, (M.exits h).Nodup

def next (c : Choice) (f : Move → Part → Rat) (j : Part) : Rat :=
  gains (fun g => (M.gain g c).val) j + mix (M.cost c).val c.moves f j

/-- All parts of a run over `k` steps, if it goes on as `φ` says once its stack is empty. -/
def run (φ : Nat → Part → Rat) : Nat → History → Nat → List Nat → Part → Rat
  | _, _, p, [] => φ p
  | 0, _, _, _ :: _ => fun _ => 0
  | k + 1, past, p, Z :: below => fun j =>
    average (σ.pick past (p, Z)) fun c => M.next c (fun m => run φ k ((c, m) :: past) m.next (m.push ++ below)) j

variable {M σ} {φ ψ : Nat → Part → Rat}

@[simp] theorem run_nil (k : Nat) (past : History) (p : Nat) : M.run σ φ k past p [] = φ p := by cases k <;> rfl
@[simp] theorem run_zero (past : History) (p Z : Nat) (below : List Nat) : M.run σ φ 0 past p (Z :: below) = fun _ => 0 := rfl
theorem run_succ (k : Nat) (past : History) (p Z : Nat) (below : List Nat) : M.run σ φ (k + 1) past p (Z :: below) = fun j =>
    average (σ.pick past (p, Z)) fun c => M.next c (fun m => M.run σ φ k ((c, m) :: past) m.next (m.push ++ below)) j := rfl

theorem next_mono {c : Choice} {f g : Move → Part → Rat} (le : ∀ m ∈ c.moves, ∀ j, f m j ≤ g m j) (j : Part) :
    M.next c f j ≤ M.next c g j :=
  add_le_add Rat.le_refl <| sum_le fun m hm =>
    mul_le_left m.weight.nonneg (chain_mono (powers_nonneg (M.cost c).nonneg) (le m hm) j)

theorem run_nonneg (hφ : ∀ p j, 0 ≤ φ p j) (k : Nat) : ∀ past p stack j, 0 ≤ M.run σ φ k past p stack j := by
  induction k <;> intro past p stack j <;> cases stack <;> try simp [hφ]
  next k ih Z below =>
  refine sum_nonneg fun x => Rat.mul_nonneg x.1.nonneg ?_
  refine Rat.le_trans ?_ (next_mono (f := fun _ _ => 0) (fun m _ => ih _ _ _) j)
  cases j <;> simp [next, mix, gains, Number.nonneg]

theorem run_rising (hφ : ∀ p j, 0 ≤ φ p j) (past : History) (p : Nat) (stack : List Nat) (j : Part) :
    Rising fun k => M.run σ φ k past p stack j := by
  refine .of_step (run_nonneg hφ 0 _ _ _ _) fun k => ?_
  induction k generalizing past p stack j with
  | zero => cases stack <;> simp [run_nonneg hφ]
  | succ k ih =>
    cases stack with
    | nil => simp
    | cons Z below => exact average_le fun _ _ => next_mono (fun m _ => ih _ _ _) j

theorem run_cut (hφ : ∀ p j, 0 ≤ φ p j) {below : List Nat} {n : Nat} (rest : ∀ past t j, M.run σ φ n past t below j ≤ ψ t j)
    (k : Nat) (le : k ≤ n) (past : History) (p : Nat) (top : List Nat) (j : Part) :
    M.run σ φ k past p (top ++ below) j ≤ M.run σ ψ k past p top j := by
  induction k generalizing past p top j with
  | zero =>
    cases top with
    | nil => rw [run_nil]; exact Rat.le_trans ((run_rising hφ past p below j).mono le) (rest _ _ _)
    | cons Z top => exact Rat.le_refl
  | succ k ih =>
    cases top with
    | nil => rw [run_nil]; exact Rat.le_trans ((run_rising hφ past p below j).mono le) (rest _ _ _)
    | cons Z top =>
      exact average_le fun _ _ => next_mono (fun m _ i => List.append_assoc m.push top below ▸ ih (by omega) _ _ _ i) j

theorem run_join (hφ : ∀ p j, 0 ≤ φ p j) {below : List Nat} {n : Nat} (rest : ∀ past t j, ψ t j ≤ M.run σ φ n past t below j)
    (k : Nat) (past : History) (p : Nat) (top : List Nat) (j : Part) :
    M.run σ ψ k past p top j ≤ M.run σ φ (n + k) past p (top ++ below) j := by
  induction k generalizing past p top j with
  | zero =>
    cases top with
    | nil => exact rest _ _ _
    | cons Z top => exact run_nonneg hφ _ _ _ _ _
  | succ k ih =>
    cases top with
    | nil => rw [run_nil]; exact Rat.le_trans (rest past p j) ((run_rising hφ past p below j).mono (by omega))
    | cons Z top => exact average_le fun _ _ => next_mono (fun m _ i => List.append_assoc m.push top below ▸ ih _ _ _ i) j

theorem next_split (c : Choice) (own : Move → Part → Rat) (each : Nat → Move → Part → Rat) (states : List Nat) (j : Part) :
    M.next c (fun m i => gains (fun g => own m (.gain g)) i + sum states fun t => chain (each t m) (φ t) i) j =
      gains (fun g => M.next c own (.gain g)) j + sum states fun t => chain (M.next c (each t)) (φ t) j := by
  have exits : mix (M.cost c).val c.moves (fun m i => sum states fun t => chain (each t m) (φ t) i) j =
      sum states fun t => chain (M.next c (each t)) (φ t) j := by
    induction states with
    | nil => simp [mix]
    | cons t rest ih =>
      simp only [sum_cons]
      rw [mix_add, ih, mix_chain]
      cases j <;> simp [chain, next, gains]
  rw [next, mix_add, exits, ← Rat.add_assoc]
  congr 1
  cases j <;> simp [gains, next, mix, chain]

variable (M σ φ) in
/-- What a run gains before its stack is empty, and then what follows each of the exits in `states`. -/
def split (states : List Nat) (k : Nat) (past : History) (p : Nat) (stack : List Nat) (j : Part) : Rat :=
  gains (fun g => M.run σ (endIn 0) k past p stack (.gain g)) j +
    sum states fun t => chain (M.run σ (endIn t) k past p stack) (φ t) j

theorem run_split {states : List Nat} (distinct : states.Nodup)
    (closed : ∀ past h, ∀ x ∈ σ.pick past h, ∀ m ∈ x.2.moves, m.next ∈ states) (k : Nat) :
    ∀ past p stack, p ∈ states → ∀ j, M.run σ φ k past p stack j = M.split σ φ states k past p stack j := by
  have empty (k : Nat) (past : History) (p : Nat) (member : p ∈ states) (j : Part) :
      M.run σ φ k past p [] j = M.split σ φ states k past p [] j := by
    have each (t : Nat) : chain (endIn t p) (φ t) j = if p = t then φ t j else 0 := by
      unfold endIn; split <;> cases j <;> simp [chain, powers]
    have none : gains (fun _ => 0) j = 0 := by cases j <;> rfl
    simp [split, each, none, sum_single p (φ · j) distinct, member]
  induction k with
  | zero =>
    intro past p stack h j
    cases stack with
    | nil => exact empty _ _ p h j
    | cons Z below => cases j <;> simp [split, gains, chain]
  | succ k ih =>
    intro past p stack h j
    cases stack with
    | nil => exact empty _ _ p h j
    | cons Z below =>
      have gained (a : Choice → Gain → Rat) :
          gains (fun g => average (σ.pick past (p, Z)) (a · g)) j = average (σ.pick past (p, Z)) fun c => gains (a c) j := by
        cases j <;> simp [gains]
      have swap (a : Nat → Choice → Rat) :
          (sum states fun t => average (σ.pick past (p, Z)) (a t)) = average (σ.pick past (p, Z)) fun c => sum states (a · c) := by
        simp only [average, sum_scale]; exact sum_swap _ _
      simp only [split, run_succ, chain_average, gained, swap, ← average_add]
      refine average_congr fun x hx => ?_
      refine Eq.trans ?_ (next_split _ _ _ _ _)
      have each (m : Move) (hm : m ∈ x.2.moves) := ih ((x.2, m) :: past) _ (m.push ++ below) (closed _ _ x hx m hm)
      exact Rat.le_antisymm (next_mono (fun m hm i => each m hm i ▸ Rat.le_refl) j)
        (next_mono (fun m hm i => each m hm i ▸ Rat.le_refl) j)

theorem Fits.states (F : M.Fits σ) (some : List Nat) (k : Nat) (past : History) (p : Nat) (stack : List Nat) (j : Part) :
    ∃ states, states.Nodup ∧ (∀ t ∈ some, t ∈ states) ∧ M.run σ φ k past p stack j = M.split σ φ states k past p stack j := by
  obtain ⟨n, small⟩ := F.small
  obtain ⟨n', above⟩ := exists_above id (p :: some)
  have member (t : Nat) (h : t ∈ p :: some) : t ∈ List.range (n + n') := List.mem_range.2 (Nat.lt_add_left _ (above t h))
  refine ⟨_, List.nodup_range, fun t h => member t (.tail _ h),
    run_split List.nodup_range (fun past h x hx m hm => ?_) k past p stack (member p (.head _)) j⟩
  have := small h _ (F.keeps past h x hx) m hm
  exact List.mem_range.2 (by omega)

theorem split_le (F : M.Fits σ) (hφ : ∀ p j, 0 ≤ φ p j) (k : Nat) (past : History) (p Z : Nat) (j : Part) :
    M.split σ φ (M.exits (p, Z)) k past p [Z] j ≤ M.run σ φ k past p [Z] j := by
  obtain ⟨states, distinct, covers, is⟩ := F.states (φ := φ) (M.exits (p, Z)) k past p [Z] j
  rw [is]
  exact add_le_add Rat.le_refl <| sum_subset (F.distinct _) distinct
    (fun t => chain_nonneg (run_nonneg (endIn_nonneg t) _ _ _ _) (hφ t) j) fun t ht outside => absurd (covers t ht) outside

theorem le_split (F : M.Fits σ) (hφ : ∀ p j, 0 ≤ φ p j) {k : Nat} {past : History} {p Z : Nat}
    (never : ∀ t, t ∉ M.exits (p, Z) → ∀ i : Part, i.isGain = false → M.run σ (endIn t) k past p [Z] i ≤ 0) (j : Part) :
    M.run σ φ k past p [Z] j ≤ M.split σ φ (M.exits (p, Z)) k past p [Z] j := by
  obtain ⟨states, distinct, _, is⟩ := F.states (φ := φ) [] k past p [Z] j
  rw [is]
  exact add_le_add Rat.le_refl <| sum_subset distinct (F.distinct _)
    (fun t => chain_nonneg (run_nonneg (endIn_nonneg t) _ _ _ _) (hφ t) j) fun t _ outside =>
      chain_never (fun i h => Rat.le_antisymm (never t outside i h) (run_nonneg (endIn_nonneg t) _ _ _ _ _)) _ j

theorem run_costless (free : ∀ c, (M.cost c).val = 0) (q k : Nat) :
    ∀ past p stack, M.run σ (endIn q) k past p stack .first = 0 ∧ M.run σ (endIn q) k past p stack .second = 0 := by
  have ended (p : Nat) : endIn q p .first = 0 ∧ endIn q p .second = 0 := by unfold endIn; split <;> simp [powers]
  induction k <;> intro past p stack <;> cases stack <;> try simp [ended]
  next k ih Z below => simp [run_succ, next, mix, gains, chain, powers, free, ih]

end Machine
end PPCert
