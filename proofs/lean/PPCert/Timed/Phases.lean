import PPCert.Timed.Clocks
import PPCert.Timed.Grids

/-! # From the Bellman iterates to the schedulers

A question has up to two phases. The bounds of the later one are the payoff of the earlier one. -/

namespace PPCert

/-- Bounds on the probability of ever reaching a target, under the schedulers that keep to the strategy. -/
structure Reach where
  lower : Array Rat
  upper : Array Ratio

def Reach.on (reach : Reach) : Side → Nat → Rat
  | .lower, i => reach.lower.getD i 0
  | .upper, i => (reach.upper.getD i .zero).val

def Grid.hit (G : Grid) (i : Nat) : Rat := (Kind.within.stays (G.cell i).isTarget).val

/-- No step raises the upper bound. The upper rule implies this, and to test it again is simpler than to prove that. -/
def Reach.isKept (reach : Reach) (G : Grid) : Bool :=
  allBelow G.size fun i => (G.cell i).allowed.all fun r =>
    let row := Kind.within.row (G.cell i) r
    (row.total (reach.upper.getD · .zero) row.cost).le (reach.upper.getD i .zero)

structure Reach.Sound (reach : Reach) (G : Grid) : Prop where
  lower : ∀ i < G.size, 0 ≤ reach.on .lower i ∧ Reaches ((G.stage .within .lower Cell.allowed).iterate G.hit · i) (reach.on .lower i)
  upper : reach.isKept G

theorem Reach.Sound.kept {reach : Reach} {G : Grid} (R : reach.Sound G) {i : Nat}
    (lt : i < G.size) {r : Row} (allowed : r ∈ (G.cell i).allowed) : (Kind.within.row (G.cell i) r).image (reach.on .upper) ≤ reach.on .upper i := by
  have := List.all_eq_true.1 (allBelow_iff.1 R.upper i lt) r allowed
  simp only [Ratio.le_eq, Row.val_total, decide_eq_true_eq] at this
  exact this

theorem Grid.hit_le {G : Grid} (P : G.Proper) {i : Nat} (lt : i < G.size) {r : Row} (member : r ∈ (G.cell i).rows) {x : Nat → Rat}
    (nonneg : ∀ j, 0 ≤ x j) : G.hit i ≤ (Kind.within.row (G.cell i) r).image x := by
  refine Rat.le_trans ?_ (add_le_add Rat.le_refl (Row.mean_nonneg (P.row .within lt member) fun j _ => nonneg j))
  cases is : (G.cell i).isTarget
  · simpa [hit, Kind.stays, is] using Ratio.nonneg _
  · simp [hit, Kind.row, Kind.halts, is]

theorem Reach.Sound.hit {reach : Reach} {G : Grid} (R : reach.Sound G) (P : G.Proper) {i : Nat} (lt : i < G.size) : G.hit i ≤ reach.on .upper i :=
  have ⟨_, allowed⟩ := List.exists_mem_of_ne_nil _ (P.allowed i lt).1
  Rat.le_trans (G.hit_le P lt ((P.allowed i lt).2 allowed) fun _ => Ratio.nonneg _) (R.kept lt allowed)

theorem Grid.hits_rising {G : Grid} (P : G.Proper) {i : Nat} (lt : i < G.size) :
    Rising ((G.stage .within .lower Cell.allowed).iterate G.hit · i) := by
  refine .of_step (Ratio.nonneg _) fun k => ?_
  induction k generalizing i with
  | zero =>
    obtain ⟨_, member, is⟩ := (Stage.apply_spec (P.allowedStage .within .lower) G.hit lt).1
    obtain ⟨r, allowed, rfl⟩ := List.mem_map.1 member
    exact Rat.le_trans (G.hit_le P lt ((P.allowed i lt).2 allowed) fun _ => Ratio.nonneg _) (Side.of_eq (side := .upper) is)
  | succ k ih => exact Stage.apply_mono (side := .upper) (P.allowedStage .within .lower) (fun _ lt => ih lt) lt

namespace View
variable {S : Type} (V : View S)

/-- As `N` grows, `f N` comes within any distance of the bound `v`. Without a rate, only the position `first` matters. -/
def Near (side : Side) (first : Nat) (f : Nat → Past S → S → Rat) (v : Nat → Rat) : Prop :=
  ∀ ε, 0 < ε → ∃ N₀, ∀ N, N₀ ≤ N → ∀ past s, V.known s → (V.grid.rate = none → past.length = first) →
    side.le (f N past s) (v (V.place s) + side.signed ε)

/-- `v` bounds the value under each scheduler that takes good actions from the position `first` on. Some action is good for
both sides, and on a `free` side all are. -/
def Settles (free : Side → Prop) (first : Nat) (value : V.system.Scheduler → Nat → Past S → S → Rat) (v : Side → Nat → Rat) : Prop :=
  ∃ good : Side → Nat → S → Action S → Prop,
    (∀ side, free side → ∀ n s, V.known s → ∀ a ∈ V.system.actions s, good side n s a) ∧
    (∀ n s, V.known s → ∃ a ∈ V.system.actions s, ∀ side, good side n s a) ∧
    ∀ side σ, V.Obeys σ (fun n s a => (V.grid.rate = none → first ≤ n) → good side n s a) → V.Near side first (value σ) (v side)

/-- The sides on which the bounds hold for every scheduler. -/
def Free (goal side : Side) : Prop := V.grid.isChain ∨ (side = goal ∧ V.grid.hasStrategy = false)

def Greedy (kind : Kind) (goal side : Side) (x : Nat → Rat) (s : S) (a : Action S) : Prop :=
  side.le (V.backup kind s a fun t => x (V.place t)) ((V.grid.stage kind goal).apply x (V.place s))

variable {V} {kind : Kind} {goal side : Side} {s : S} {free : Side → Prop} {first : Nat} {v w : Side → Nat → Rat}
  {value other : V.system.Scheduler → Nat → Past S → S → Rat}

/-- Each state's bound may be replaced, along with its value. -/
theorem Settles.imp (h : V.Settles free first value v) (implies : ∀ (side : Side) σ N past s (ε : Rat), V.known s → 0 < ε →
    side.le (value σ N past s) (v side (V.place s) + side.signed ε) → side.le (other σ N past s) (w side (V.place s) + side.signed ε)) :
    V.Settles free first other w :=
  Exists.imp (fun _ h => ⟨h.1, h.2.1, fun side σ obeys ε pos => (h.2.2 side σ obeys ε pos).imp fun _ near N large past s known placed =>
    implies side σ N past s ε known pos (near N large past s known placed)⟩) h

namespace Agrees
variable (A : V.Agrees kind)
include A

theorem greedy (free : V.grid.isChain ∨ side = goal) (x : Nat → Rat) (known : V.known s) {a : Action S} (member : a ∈ V.system.actions s) :
    V.Greedy kind goal side x s a := by
  have ⟨r, listed, stands⟩ := A.row_of known member
  have ⟨⟨_, best, is⟩, all⟩ := Stage.apply_spec (A.proper.stage kind goal) x (A.inside s known)
  rw [Greedy, stands]
  rcases free with chain | rfl
  · obtain ⟨_, other, rfl⟩ := List.mem_map.1 best
    exact Side.of_eq (Grid.only_row chain (A.inside s known) other listed ▸ is)
  · exact all _ (List.mem_map_of_mem listed)

theorem exists_greedy (goal : Side) (x : Side → Nat → Rat) (known : V.known s) :
    ∃ a ∈ V.system.actions s, ∀ side, V.Greedy kind goal side (x side) s a := by
  obtain ⟨_, best, is⟩ := (Stage.apply_spec (A.proper.stage kind goal) (x goal.opposite) (A.inside s known)).1
  obtain ⟨r, listed, rfl⟩ := List.mem_map.1 best
  refine (A.action_of known listed).imp fun a h => ⟨h.1, fun side => ?_⟩
  by_cases same : side = goal
  · exact A.greedy (.inr same) _ known h.1
  · cases show side = goal.opposite by revert same; cases side <;> cases goal <;> simp [Side.opposite]
    exact Side.of_eq ((h.2 _).trans is)

/-- A payoff that no scheduler can change. -/
theorem fixed {payoff : S → Rat} (same : ∀ side s, V.known s → payoff s = v side (V.place s)) :
    V.Settles free first (fun _ _ _ => payoff) v :=
  ⟨fun _ _ _ _ => True, by simp, fun _ s _ => by simpa using List.exists_mem_of_ne_nil _ (A.live s),
    fun side _ _ ε pos => ⟨0, fun _ _ _ s known _ => (Side.of_eq (same side s known)).loosen (Rat.le_of_lt pos)⟩⟩

theorem hit (known : V.known s) : (Kind.within.stays (V.system.isTarget s)).val = V.grid.hit (V.place s) := by rw [A.target s known]; rfl

/-- The steps up to the time `t`, before a later phase. -/
theorem phase (chain : V.grid.rate ≠ none → V.grid.isChain) {t : Rat} (nonneg : 0 ≤ V.grid.rate.getD 1 * t)
    (later : V.Settles (V.Free goal) (first + t.floor.toNat) value v)
    (bounds : ∃ N₀, ∀ N, N₀ ≤ N → ∀ side : Side, ∀ i < V.grid.size,
      side.le (weighted (stepsBy V.grid.rate t N) ((V.grid.stage kind goal).iterate (v side) · i)) (w side i)) :
    V.Settles (V.Free goal) first (fun σ N past s => weighted (stepsBy V.grid.rate t N) (V.expect kind σ (value σ N) · past s)) w := by
  obtain ⟨good, all, exists', near⟩ := later
  obtain ⟨N₁, bounds⟩ := bounds
  let own (side : Side) (n : Nat) (s : S) (a : Action S) : Prop :=
    (∀ j, (V.grid.rate = none → n + j + 1 = first + t.floor.toNat) → V.Greedy kind goal side ((V.grid.stage kind goal).iterate (v side) j) s a) ∧
      ((V.grid.rate = none → first + t.floor.toNat ≤ n) → good side n s a)
  have any (side : Side) (free : V.Free goal side) (n : Nat) (s : S) (known : V.known s) (a : Action S) (member : a ∈ V.system.actions s) :
      own side n s a := ⟨fun _ _ => A.greedy (free.imp_right (·.1)) _ known member, fun _ => all side free n s known a member⟩
  refine ⟨own, any, fun n s known => ?_, fun side σ obeys ε pos => ?_⟩
  · by_cases discrete : V.grid.rate = none
    · by_cases early : n < first + t.floor.toNat
      · refine (A.exists_greedy goal (fun side => (V.grid.stage kind goal).iterate (v side) (first + t.floor.toNat - n - 1)) known).imp
          fun a h => ⟨h.1, fun side => ⟨fun j left => ?_, fun late => absurd (late discrete) (by omega)⟩⟩
        exact (show first + t.floor.toNat - n - 1 = j by have := left discrete; omega) ▸ h.2 side
      · exact (exists' n s known).imp fun a h => ⟨h.1, fun side => ⟨fun j left => absurd (left discrete) (by omega), fun _ => h.2 side⟩⟩
    · exact (List.exists_mem_of_ne_nil _ (A.live s)).imp fun a h => ⟨h, fun side => any side (.inl (chain discrete)) n s known a h⟩
  obtain ⟨N₀, near⟩ := near side σ (fun past s known x hx late => (obeys past s known x hx fun h => by have := late h; omega).2 late) ε pos
  refine ⟨N₀ + N₁, fun N large past s known placed => ?_⟩
  have L := stepsBy_law nonneg N
  refine (weighted_near (by simp [L.whole]) (Rat.le_of_lt pos) fun x hx => ⟨L.nonneg x hx, ?_⟩).trans
    ((bounds N (by omega) side _ (A.inside s known)).add (side.refl _))
  have last (discrete : V.grid.rate = none) : past.length + x.2 = first + t.floor.toNat := by
    rw [discrete] at hx; rw [placed discrete, List.mem_singleton.1 hx]
  refine A.expect_near (y := (V.grid.stage kind goal).iterate (v side)) (Rat.le_of_lt pos)
    (fun past s known is => near N (by omega) past s known fun h => is.trans (last h))
    (fun past s known a ha j begun left => (obeys past s known a ha fun h => placed h ▸ begun).1 j fun h => left.trans (last h))
    x.2 past s known (Nat.le_refl _) rfl

end Agrees

/-- The cost of the present step. -/
theorem Agrees.paying (A : V.Agrees .cumulative) :
    V.Settles (V.Free goal) first (fun σ _ => σ.pays 0) fun _ => (V.grid.stage .cumulative goal).apply fun _ => 0 := by
  refine ⟨fun side _ => V.Greedy .cumulative goal side fun _ => 0, fun side free _ s known _ => A.greedy (free.imp_right (·.1)) _ known,
    fun _ s => A.exists_greedy goal fun _ _ => 0, fun side σ obeys ε pos => ⟨0, fun _ _ past s known placed => ?_⟩⟩
  refine Side.le.loosen ((law σ past s).le fun x hx => ?_) (Rat.le_of_lt pos)
  simpa [Greedy, backup, Kind.halts] using obeys past s known x hx fun h => Nat.le_of_eq (placed h).symm

/-- A target at any later time. -/
theorem Agrees.reaching (A : V.Agrees .within) {reach : Reach} (R : reach.Sound V.grid) :
    V.Settles (V.Free goal) first (fun σ => σ.hits) reach.on := by
  refine ⟨fun _ _ => V.Allowed .within, fun side free _ s known _ => A.all_allowed (free.imp_right (·.2)) known,
    fun _ s known => (A.some_allowed known).imp fun _ h => ⟨h.1, fun _ => h.2⟩, fun side σ obeys ε pos => ?_⟩
  have bound {y : Nat → Nat → Rat} (ends : ∀ i < V.grid.size, side.le (V.grid.hit i) (y 0 i))
      (steps : ∀ j, ∀ i < V.grid.size, ∀ r ∈ (V.grid.cell i).allowed, side.le ((Kind.within.row (V.grid.cell i) r).image (y j)) (y (j + 1) i))
      (N : Nat) (past : Past S) {s : S} (known : V.known s) (placed : V.grid.rate = none → past.length = first) :
      side.le (σ.hits N past s) (y N (V.place s) + side.signed 0) := by
    rw [hits_eq]
    refine A.expect_near Rat.le_refl (fun _ s known _ => (A.hit known ▸ ends _ (A.inside s known)).loosen Rat.le_refl)
      (fun past s known x hx j begun _ => ?_) N past s known (Nat.le_refl _) rfl
    have ⟨r, allowed, stands⟩ := obeys past s known x hx fun h => placed h ▸ begun
    exact stands _ ▸ steps j _ (A.inside s known) r allowed
  simp only [Side.signed_zero, Rat.add_zero] at bound
  cases side
  · obtain ⟨N₀, passed⟩ := eventually_all (fun i N => reach.on .lower i - ε ≤ (V.grid.stage .within .lower Cell.allowed).iterate V.grid.hit N i)
      (List.range V.grid.size) fun i lt => ((R.lower i (List.mem_range.1 lt)).2 ε pos).imp fun k near N large =>
        Rat.le_trans near ((Grid.hits_rising A.proper (List.mem_range.1 lt)).mono large)
    refine ⟨N₀, fun N large past s known placed => Rat.le_trans (Rat.sub_eq_add_neg _ ε ▸ passed N large _ (List.mem_range.2 (A.inside s known))) ?_⟩
    exact bound (y := (V.grid.stage .within .lower Cell.allowed).iterate V.grid.hit) (fun _ _ => Rat.le_refl)
      (fun j i lt r allowed => (Stage.apply_spec (A.proper.allowedStage .within .lower) _ lt).2 _ (List.mem_map_of_mem allowed)) N past known placed
  · exact ⟨0, fun N _ past s known placed => (bound (y := fun _ => reach.on .upper) (fun _ => R.hit A.proper)
      (fun _ _ lt _ => R.kept lt) N past known placed).loosen (Rat.le_of_lt pos)⟩

end View
end PPCert
