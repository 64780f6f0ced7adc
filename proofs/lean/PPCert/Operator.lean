import PPCert.Runs
import PPCert.Ranges

/-! # The operator of a process, and how it bounds the runs under every scheduler -/

namespace PPCert

/-- A gain has no exit, and is kept at exit 0. -/
structure Entry where
  part : Part
  state : Nat
  symbol : Nat
  exit : Nat
  deriving DecidableEq

def ret (p Z q : Nat) : Entry := ⟨.ret, p, Z, q⟩
def first (p Z q : Nat) : Entry := ⟨.first, p, Z, q⟩
def second (p Z q : Nat) : Entry := ⟨.second, p, Z, q⟩
def time (p Z : Nat) : Entry := ⟨.gain .time, p, Z, 0⟩
def reach (p Z : Nat) : Entry := ⟨.gain .reach, p, Z, 0⟩
def cost (p Z : Nat) : Entry := ⟨.gain .cost, p, Z, 0⟩

@[inline] def Entry.head (i : Entry) : Head := (i.state, i.symbol)

namespace Machine
variable (M : Machine) {P : Process} (σ : P.Scheduler)

/-- The parts of a run from state `p` that pops the stack and exits in `q`, if `x` has those of single symbols. -/
def pop (x : Entry → Rat) (q : Nat) : List Nat → Nat → Part → Rat
  | [], p => endIn q p
  | Y :: below, p => fun j => gains (fun g => x ⟨.gain g, p, Y, 0⟩) j +
    sum (M.exits (p, Y)) fun t => chain (fun i => x ⟨i, p, Y, t⟩) (pop x q below t) j

/-- The entry `i` of f(x), under one choice. -/
def image (x : Entry → Rat) (c : Choice) (i : Entry) : Rat := M.next c (fun m => M.pop x i.exit m.push m.next) i.part

def within (k : Nat) (past : History) (i : Entry) : Rat := M.run σ (endIn i.exit) k past i.state [i.symbol] i.part

variable {M σ} {x : Entry → Rat}

theorem within_rising (past : History) (i : Entry) : Rising fun k => M.within σ k past i := run_rising (endIn_nonneg _) _ _ _ _

theorem pop_nonneg (hx : ∀ i, 0 ≤ x i) (q : Nat) (stack : List Nat) : ∀ p j, 0 ≤ M.pop x q stack p j := by
  induction stack with
  | nil => exact endIn_nonneg q
  | cons Y below ih =>
    exact fun p j => Rat.add_nonneg (by cases j <;> simp [gains, hx]) (sum_nonneg fun t => chain_nonneg (fun _ => hx _) (ih t) j)

/-- If the runs pass `x` after every history, they later pass whatever is below f(x) under every choice. -/
theorem passes (F : M.Fits σ) (hx : ∀ i, 0 ≤ x i) {n : Nat} (under : ∀ past i, x i ≤ M.within σ n past i) {y : Entry → Rat}
    (below : ∀ i, ∀ c ∈ M.choices i.head, y i ≤ M.image x c i) : ∃ n, ∀ past i, y i ≤ M.within σ n past i := by
  have join (q : Nat) (stack : List Nat) : ∀ past p j, M.pop x q stack p j ≤ M.run σ (endIn q) (n * stack.length) past p stack j := by
    induction stack with
    | nil => simp [pop]
    | cons Y rest ih =>
      refine fun past p j => Rat.le_trans ?_ (run_join (endIn_nonneg q) ih n past p [Y] j)
      refine Rat.le_trans ?_ (split_le F (pop_nonneg hx q rest) n past p Y j)
      exact add_le_add (gains_mono (fun g => under past ⟨.gain g, p, Y, 0⟩) j) <| sum_le fun t _ =>
        chain_mono_left (fun i => under past ⟨i, p, Y, t⟩) (pop_nonneg hx q rest t) j
  obtain ⟨longest, small⟩ := F.small
  refine ⟨n * longest + 1, fun past i => ?_⟩
  rw [← average_const σ past i.head (y i)]
  refine average_le fun c hc => Rat.le_trans (below i _ (F.keeps _ _ c hc)) (next_mono (fun m hm j => ?_) _)
  have := small _ _ (F.keeps _ _ c hc) m hm
  simp only [List.append_nil]
  exact Rat.le_trans (join _ _ _ _ j) ((run_rising (endIn_nonneg _) _ _ _ j).mono (Nat.mul_le_mul_left n (by omega)))

/-- The upper rule. An entry may be passed over if it is known to be 0. -/
theorem upper (F : M.Fits σ) {u : Entry → Bound} (nonneg : ∀ i, (Bound.fin 0).le (u i))
    (outside : ∀ i : Entry, i.part.isGain = false → i.exit ∉ M.exits i.head → u i = .fin 0)
    (holds : ∀ i, (∀ k past, M.within σ k past i = 0) ∨ ∀ x : Entry → Rat, (∀ j, 0 ≤ x j) → (∀ j, (Bound.fin (x j)).le (u j)) →
      ∀ c ∈ M.choices i.head, (Bound.fin (M.image x c i)).le (u i))
    (k : Nat) (past : History) (i : Entry) : (Bound.fin (M.within σ k past i)).le (u i) := by
  suffices ∀ i, ∃ b, 0 ≤ b ∧ (Bound.fin b).le (u i) ∧ ∀ past, M.within σ k past i ≤ b by
    obtain ⟨b, _, le, above⟩ := this i
    exact Bound.le_trans (b := .fin b) (decide_eq_true (above past)) le
  induction k with
  | zero => exact fun i => ⟨0, Rat.le_refl, nonneg i, fun _ => Rat.le_refl⟩
  | succ k ih =>
    obtain ⟨x, spec⟩ := Classical.axiomOfChoice ih
    have hx (i : Entry) := (spec i).1
    have cut (q : Nat) (stack : List Nat) : ∀ past p j, M.run σ (endIn q) k past p stack j ≤ M.pop x q stack p j := by
      induction stack with
      | nil => simp [pop]
      | cons Y rest later =>
        refine fun past p j => Rat.le_trans (run_cut (endIn_nonneg q) later k k.le_refl past p [Y] j) ?_
        refine Rat.le_trans (le_split F (pop_nonneg hx q rest) (fun t absent i plain => ?_) j) ?_
        · have zero := (spec ⟨i, p, Y, t⟩).2.1
          rw [outside ⟨i, p, Y, t⟩ plain absent] at zero
          exact Rat.le_trans ((spec ⟨i, p, Y, t⟩).2.2 past) (of_decide_eq_true zero)
        · exact add_le_add (gains_mono (fun g => (spec ⟨.gain g, p, Y, 0⟩).2.2 past) j) <| sum_le fun t _ =>
            chain_mono_left (fun i => (spec ⟨i, p, Y, t⟩).2.2 past) (pop_nonneg hx q rest t) j
    intro i
    rcases holds i with zero | checked
    · exact ⟨0, Rat.le_refl, nonneg i, fun past => zero _ past ▸ Rat.le_refl⟩
    · obtain ⟨b, pos, le, above⟩ := Bound.exists_between (M.image x · i) _ (nonneg i) (checked x hx fun j => (spec j).2.1)
      refine ⟨b, pos, le, fun past => ?_⟩
      rw [← average_const σ past i.head b]
      refine average_le fun c hc => Rat.le_trans (next_mono (fun m _ j => ?_) _) (above _ (F.keeps _ _ c hc))
      simp only [List.append_nil]; exact cut _ _ _ _ j

end Machine
end PPCert
