import PPCert.Timed.Drifts
import PPCert.Timed.Grids

/-! # The drift rule bounds the long-run average -/

namespace PPCert

/-- A bias and a gain for each side. -/
structure Average where
  lower : Array Ratio × Array Ratio := (#[], #[])
  upper : Option (Array Ratio × Array Ratio) := none

def Drift.steady (columns : Array Ratio × Array Ratio) : Drift := { bias := columns.1, gain := columns.2 }

def Grid.takesTime (G : Grid) (i : Nat) : Bool := !G.hasClock || (G.cell i).isTarget

def Grid.keeps (G : Grid) (side : Side) (D : Drift) : Bool := allBelow G.size fun i => (G.cell i).allowed.all (D.holds side (G.takesTime i) i)

/-- `waits` bounds the expected number of steps before one that takes time. -/
def Grid.progresses (G : Grid) (waits : Array Ratio) : Bool :=
  allBelow G.size fun i => G.takesTime i || (G.cell i).allowed.all fun r => (r.total (waits.getD · .zero) .one).le (waits.getD i .zero)

def Average.holds (E : Average) (G : Grid) (waits : Array Ratio) : Bool :=
  G.progresses waits && G.keeps .lower (.steady E.lower) && E.upper.all fun upper => G.keeps .upper (.steady upper)

def Average.range (E : Average) (i : Nat) : Range :=
  ⟨.fin ((Drift.steady E.lower).d i), E.upper.elim .inf fun upper => .fin ((Drift.steady upper).d i)⟩

theorem exists_nat (a : Rat) {v : Rat} (pos : 0 < v) : ∃ N : Nat, ∀ n, N ≤ n → a ≤ n * v :=
  have ⟨T, large⟩ := exists_large a pos
  ⟨T.ceil.toNat, fun _ le => large _ <| Rat.le_trans (Rat.le_trans Rat.le_ceil (Rat.intCast_le_intCast.2 (Int.self_le_toNat _)))
    (Rat.natCast_le_natCast.2 le)⟩

/-- A constant makes no difference to an average. -/
theorem swamped {side : Side} {d b ε : Rat} (le : side.le d b) (pos : 0 < ε) (h c : Rat) :
    ∃ N : Nat, ∀ n, N ≤ n → 0 < n ∧ side.le (h + n * d + c) (n * (b + side.signed ε)) := by
  obtain ⟨N, large⟩ := exists_nat (side.signed (h + c)) pos
  refine ⟨N + 1, fun n more => ⟨by omega, ?_⟩⟩
  have := large n (by omega)
  have := le.scale (Rat.natCast_nonneg (a := n))
  clear large le more; generalize (n : Rat) = n at *; cases side <;> simp only [Side.le, Side.signed] at * <;> grind

theorem Grid.kept {G : Grid} {side : Side} {columns : Array Ratio × Array Ratio} (h : G.keeps side (.steady columns)) {i : Nat} (lt : i < G.size)
    {r : Row} (allowed : r ∈ (G.cell i).allowed) (n : Nat) :
    side.le (r.image fun j => (Drift.steady columns).h j + ((if G.takesTime i then n else n + 1 : Nat) : Rat) * (Drift.steady columns).d j)
      ((Drift.steady columns).h i + (n + 1 : Nat) * (Drift.steady columns).d i) := by
  refine (Drift.holds_sound (List.all_eq_true.1 (allBelow_iff.1 h i lt) r allowed) Rat.natCast_nonneg).trans (Side.of_eq ?_)
  cases G.takesTime i <;> simp [Drift.steady, Rat.natCast_add, Rat.add_comm]

theorem Drift.steady_nonneg (columns : Array Ratio × Array Ratio) (i : Nat) : 0 ≤ (steady columns).h i ∧ 0 ≤ (steady columns).d i :=
  ⟨Ratio.nonneg _, Rat.mul_nonneg (show (0 : Rat) ≤ 1 by decide) (Ratio.nonneg _)⟩

namespace View.Agrees
open System.Scheduler
variable {S : Type} {V : View S} {σ : V.system.Scheduler} (A : V.Agrees .cumulative) (keeps : V.Obeys σ fun _ => V.Allowed .cumulative)
  {side : Side} {columns : Array Ratio × Array Ratio}
include A keeps

theorem step_le {f : Past S → S → Rat} {x : Nat → Rat} {b ε : Rat} (nonneg : 0 ≤ ε) {s : S} (known : V.known s) (past : Past S)
    (near : ∀ past t, V.known t → side.le (f past t) (x (V.place t) + side.signed ε))
    (rows : ∀ r ∈ (V.grid.cell (V.place s)).allowed, side.le (r.image x) b) :
    side.le (σ.pays 0 past s + σ.next f past s) (b + side.signed ε) := by
  rw [pays_next]
  refine (law σ past s).le fun a member => (A.backup_near known (σ.offered past s a member).2 nonneg (near _)).trans ?_
  have ⟨r, allowed, stands⟩ := keeps past s known a member
  rw [stands]; exact (rows r allowed).add (side.refl _)

theorem spends_le (plain : V.grid.hasClock = false) (holds : V.grid.keeps side (.steady columns)) (n : Nat) : ∀ past s, V.known s →
    side.le (σ.spends n past s) ((Drift.steady columns).h (V.place s) + n * (Drift.steady columns).d (V.place s) +
      side.signed (greatest V.grid.size (Drift.steady columns).h)) := by
  have ⟨nonneg, above⟩ := greatest_spec V.grid.size (Drift.steady columns).h
  induction n with
  | zero =>
    intro past s known
    have := above _ (A.inside s known)
    have := (Drift.steady_nonneg columns (V.place s)).1
    clear above holds keeps A; cases side <;> simp [spends, Side.le, Side.signed] <;> grind
  | succ n ih =>
    refine fun past s known => A.step_le keeps (x := fun j => (Drift.steady columns).h j + n * (Drift.steady columns).d j) nonneg known past ih
      fun r allowed => ?_
    simpa [Grid.takesTime, plain] using Grid.kept holds (A.inside s known) allowed n

theorem spendsFor_le (clock : V.grid.hasClock) (holds : V.grid.keeps .upper (.steady columns)) (k : Nat) : ∀ (n : Nat) past s, V.known s →
    σ.spendsFor V.system.isTarget k n past s ≤ (Drift.steady columns).h (V.place s) + n * (Drift.steady columns).d (V.place s) + 0 := by
  have nonneg (n i : Nat) : 0 ≤ (Drift.steady columns).h i + n * (Drift.steady columns).d i + 0 := by
    rw [Rat.add_zero]; exact Rat.add_nonneg (Drift.steady_nonneg _ _).1 (Rat.mul_nonneg Rat.natCast_nonneg (Drift.steady_nonneg _ _).2)
  induction k with
  | zero => exact fun n _ _ _ => nonneg n _
  | succ k ih =>
    rintro (_ | n) past s known
    · exact nonneg 0 _
    refine A.step_le keeps (side := .upper) (x := fun j => (Drift.steady columns).h j +
      ((if V.system.isTarget s then n else n + 1 : Nat) : Rat) * (Drift.steady columns).d j) Rat.le_refl known past (ih _) fun r allowed => ?_
    simpa [Grid.takesTime, clock, A.target s known] using Grid.kept holds (A.inside s known) allowed n

/-- Each step lowers the expected number of steps that are still to come. So a fine on those fades, and all of `n` gains are paid. -/
theorem spendsFor_reaches (clock : V.grid.hasClock) (holds : V.grid.keeps .lower (.steady columns)) {waits : Array Ratio}
    (progresses : V.grid.progresses waits) (count : Nat) {s : S} (known : V.known s) :
    Reaches (σ.spendsFor V.system.isTarget · count [] s) ((Drift.steady columns).h (V.place s) + count * (Drift.steady columns).d (V.place s) +
      -greatest V.grid.size (Drift.steady columns).h) := by
  have ⟨H₀, H⟩ := greatest_spec V.grid.size (Drift.steady columns).h
  have ⟨D₀, D⟩ := greatest_spec V.grid.size (Drift.steady columns).d
  have ⟨U₀, U⟩ := greatest_spec V.grid.size fun i => (waits.getD i .zero).val
  have kept := @Grid.kept _ _ _ holds
  generalize Drift.steady columns = drift at *
  generalize greatest V.grid.size drift.h = topBias, greatest V.grid.size drift.d = topGain,
    greatest V.grid.size (fun i => (waits.getD i .zero).val) = topWait at *
  obtain ⟨τ, T, pos, range, falls⟩ : ∃ (τ : Nat → Nat → Rat) (T : Rat), 0 < T ∧ (∀ n ≤ count, ∀ i < V.grid.size, n ≤ τ n i ∧ τ n i ≤ T) ∧
      ∀ n, ∀ i < V.grid.size, ∀ r ∈ (V.grid.cell i).allowed, r.mean (τ (if V.grid.takesTime i then n else n + 1)) + 1 ≤ τ (n + 1) i := by
    have long (n : Nat) : 0 ≤ (n : Rat) ∧ 0 ≤ n * topWait := ⟨Rat.natCast_nonneg, Rat.mul_nonneg Rat.natCast_nonneg U₀⟩
    clear kept H D holds keeps
    refine ⟨fun n i => (waits.getD i .zero).val + n * (topWait + 1), topWait + 1 + count * (topWait + 1), by have := long count; grind,
      fun n le i lt => ?_, fun n i lt r allowed => ?_⟩
    · have := mul_le_right (c := topWait + 1) (by grind) (Rat.natCast_le_natCast.2 le)
      have := long n; have := U i lt; have := (waits.getD i .zero).nonneg
      clear long U; grind
    have proper := A.proper.rows i lt r ((A.proper.allowed i lt).2 allowed)
    have own := allBelow_iff.1 progresses i lt
    have rest (m : Nat) := Row.mean_le (x := fun _ => m * (topWait + 1)) proper (by have := long m; grind) fun _ _ => Rat.le_refl
    have far := Row.mean_le proper U₀ U
    have := (waits.getD i .zero).nonneg
    rw [Row.mean, weighted_add, ← Row.mean, ← Row.mean]
    cases is : V.grid.takesTime i
    · have own := List.all_eq_true.1 (by simpa only [is, Bool.false_or] using own) r allowed
      simp only [Ratio.le_eq, Row.val_total, Ratio.val_one, decide_eq_true_eq] at own
      have := rest (n + 1); clear rest long U; grind
    · have := rest n; clear rest long U own; simp only [if_true, Rat.natCast_add]; grind
  intro ε small
  obtain ⟨fine, finePos, fineSmall⟩ := exists_small small (Rat.le_of_lt pos)
  obtain ⟨δ, δPos, δSmall⟩ := exists_small finePos (Rat.le_of_lt pos)
  have bound (k : Nat) : ∀ c, fine ≤ c → topGain ≤ c + k * δ → ∀ n ≤ count, ∀ past s, V.known s →
      drift.h (V.place s) + n * drift.d (V.place s) + -c * τ n (V.place s) + -topBias ≤ σ.spendsFor V.system.isTarget k n past s := by
    have over {c : Rat} {n : Nat} {s : S} (large : fine ≤ c) (le : n ≤ count) (known : V.known s) (covers : n = 0 ∨ topGain ≤ c) :
        drift.h (V.place s) + n * drift.d (V.place s) + -c * τ n (V.place s) + -topBias ≤ 0 := by
      have lt := A.inside s known
      have := mul_le_left (Rat.le_trans (Rat.le_of_lt finePos) large) (range n le _ lt).1
      have : n * drift.d (V.place s) ≤ n * c := covers.elim (by simp [·]) fun h => mul_le_left Rat.natCast_nonneg (Rat.le_trans (D _ lt) h)
      have := H _ lt
      clear kept H D U range falls covers; grind
    induction k with
    | zero => exact fun c large covers n le _ s known => over large le known (.inr (by simpa using covers))
    | succ k ih =>
      rintro c large covers (_ | n) le past s known
      · exact over large le known (.inl rfl)
      have lt := A.inside s known
      have timed : V.system.isTarget s = V.grid.takesTime (V.place s) := by simp [Grid.takesTime, clock, A.target s known]
      rw [spendsFor, timed]
      refine A.step_le keeps (side := .lower) (x := fun j => drift.h j + ((if V.grid.takesTime (V.place s) then n else n + 1 : Nat) : Rat) * drift.d j +
        -(c + δ) * τ (if V.grid.takesTime (V.place s) then n else n + 1) j) H₀ known past
        (ih (c + δ) ?_ ?_ _ (by split <;> omega)) fun r allowed => ?_
      · clear ih over kept H D U range falls; grind
      · rw [Rat.natCast_add] at covers; clear ih over kept H D U range falls; grind
      have first := kept lt allowed n
      have second := mul_le_left (c := c + δ) (by clear ih over kept H D U range falls first; grind) (falls n _ lt r allowed)
      have third := mul_le_left (Rat.le_of_lt δPos) (range _ le _ lt).2
      rw [Row.image_add]
      simp only [Side.le] at first ⊢
      generalize r.image _ = a, r.mean _ = b, ((n + 1 : Nat) : Rat) = m at first second ⊢
      clear ih over kept H D U range falls covers timed; grind
  obtain ⟨k, large⟩ := exists_nat (topGain - fine) δPos
  have large := large k k.le_refl
  have := mul_le_left (Rat.le_of_lt finePos) (range count count.le_refl _ (A.inside s known)).2
  clear kept H D U range falls
  exact ⟨k, Rat.le_trans (by clear bound; grind) (bound k fine Rat.le_refl (by clear bound; grind) count count.le_refl [] s known)⟩

theorem average_bounded (clock : V.system.clock = if V.grid.hasClock then some V.system.isTarget else none)
    (holds : V.grid.keeps side (.steady columns)) {waits : Array Ratio} (progresses : V.grid.progresses waits) {s : S} (known : V.known s)
    {b : Rat} (le : side.le ((Drift.steady columns).d (V.place s)) b) : (σ.average s).bounded side b := by
  rw [System.Scheduler.average, clock]
  cases is : V.grid.hasClock
  · refine eventual_bounded (fun ε pos => (swamped le pos ((Drift.steady columns).h (V.place s))
      (side.signed (greatest V.grid.size (Drift.steady columns).h))).imp fun N swamps n large => ?_) (side.refl _)
    have ⟨pos, within⟩ := swamps n large
    refine Side.le.cancel ?_ (Rat.natCast_pos.2 pos)
    rw [Rat.mul_comm _ (_ / _), Rat.div_mul_cancel (Rat.ne_of_gt (Rat.natCast_pos.2 pos))]
    exact (A.spends_le keeps is holds n [] s known).trans within
  cases side
  · exact fun ε pos => (swamped le pos _ _).imp fun N swamps n large =>
      (A.spendsFor_reaches keeps is holds progresses n known).weaken (Rat.sub_eq_add_neg b ε ▸ (swamps n large).2)
  · exact fun ε pos => (swamped le pos _ _).imp fun N swamps n large k =>
      Rat.le_trans (A.spendsFor_le keeps is holds k n [] s known) (swamps n large).2

/-- The drift rule, for each scheduler that keeps to the proof's strategy. -/
theorem average_encloses (clock : V.system.clock = if V.grid.hasClock then some V.system.isTarget else none) {E : Average} {waits : Array Ratio}
    (holds : E.holds V.grid waits) {s : S} (known : V.known s) : Encloses (σ.average s) (E.range (V.place s)) := by
  simp only [Average.holds, Bool.and_eq_true] at holds
  refine ⟨fun c le => A.average_bounded keeps (side := .lower) clock holds.1.2 holds.1.1 known (of_decide_eq_true le), ?_⟩
  cases is : E.upper <;> simp only [Average.range, is] at holds ⊢
  · exact .inf
  · exact fun c le => A.average_bounded keeps (side := .upper) clock holds.2 holds.1.1 known (of_decide_eq_true le)

omit keeps in
theorem average (clock : V.system.clock = if V.grid.hasClock then some V.system.isTarget else none) {E : Average} {waits : Array Ratio}
    (holds : E.holds V.grid waits) {forSome : Bool} (scope : forSome || !V.grid.hasStrategy) :
    V.system.Under forSome fun σ => ∀ s, V.known s → Encloses (σ.average s) (E.range (V.place s)) := by
  refine System.Under.imp (p := (V.Obeys · fun _ => V.Allowed .cumulative)) ?_ fun σ keeps s => A.average_encloses keeps clock holds
  cases forSome
  · exact fun σ past s known x hx => A.all_allowed (.inr (by simpa using scope)) known (σ.offered past s x hx).2
  · exact A.exists_obeys fun _ _ => A.some_allowed

end View.Agrees
end PPCert
