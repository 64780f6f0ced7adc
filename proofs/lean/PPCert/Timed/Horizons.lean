import PPCert.Timed.Passes
import PPCert.Timed.Phases

/-! # The horizon rule -/

namespace PPCert

structure Horizon extends Precision where
  kind : Kind
  times : List Rat
  pass : Pass
  /-- With choices: `upper` for the greatest value, and `lower` for the least. -/
  optimum : Option Side := none
  /-- The one head whose bounds are worked out. Without it, those of all heads are. -/
  only : Option Nat := none
  /-- For `after`: the length of the window, and its pass. -/
  window : Option (Rat × Pass) := none

/-- A time, and the bounds at that time. -/
abbrev Solved := Rat × Ends

namespace Horizon
variable (H : Horizon) (G : Grid) (reach : Reach)

def goal : Side := H.optimum.getD .lower

def question (t : Rat) : Timed :=
  match H.kind with
  | .within => .within t
  | .after => .after t (H.window.map (·.1))
  | .cumulative => .cumulative t
  | .instant => .instant t

def holds : Bool :=
  0 < H.scale && G.rate.all (0 < ·) && (G.isChain || (H.optimum.isSome && G.rate.isNone)) && H.times.all (0 ≤ ·) &&
    H.pass.holdsOn (G.stage H.kind H.goal) && H.window.all fun (length, pass) => 0 ≤ length && pass.holdsOn (G.stage .within H.goal)

def growth (kind : Kind) : Rat :=
  if kind = .cumulative then greatest G.size ((G.stage .cumulative .upper).apply fun _ => 0) else 0

def recurrence (kind : Kind) (only : Option Nat) (outset : Ends) : Recurrence :=
  ⟨H.toPrecision, G.stage kind H.goal, outset, growth G kind, only.getD 0, if only.isSome then 1 else G.size⟩

def run (kind : Kind) (pass : Pass) (only : Option Nat) (times : List Rat) (outset : Ends) : List Solved :=
  (H.recurrence G kind only outset).solve pass G.rate times

/-- In continuous time, a window that opens on a stop has no chance. -/
@[inline] def opening (rest : Side → Nat → Rat) : Ends :=
  .of G.size fun side i => if G.rate.isSome && (G.cell i).isStop then 0 else rest side i

/-- A list of one, since a window's pass gives a list. -/
def outsets : List Ends :=
  match H.kind, H.window with
  | .within, _ => [.of G.size fun _ => G.hit]
  | .cumulative, _ => [.of G.size fun _ _ => 0]
  | .instant, _ => [.of G.size fun _ => (G.stage .cumulative H.goal).apply fun _ => 0]
  | .after, none => [opening G reach.on]
  | .after, some (length, pass) => (H.run G .within pass none [length] (.of G.size fun _ => G.hit)).map fun s => opening G s.2.on

def solve : List Solved := (H.outsets G reach).flatMap (H.run G H.kind H.pass H.only H.times)

def bound (s : Solved) (side : Side) (i : Nat) : Rat := if H.kind = .cumulative then s.2.on side i / G.rate.getD 1 else s.2.on side i

/-- An optimum bounds the other schedulers on one side only. -/
def range (s : Solved) (forSome : Bool) (i : Nat) : Range :=
  ⟨.fin (if forSome ∨ H.optimum ≠ some .upper then H.bound G s .lower i else 0),
    if forSome ∨ H.optimum ≠ some .lower then .fin (H.bound G s .upper i) else .inf⟩

variable {S : Type} {V : View S}

/-- What is counted once the time is up. -/
def payoff (σ : V.system.Scheduler) (N : Nat) : Past S → S → Rat :=
  match H.kind with
  | .within => fun _ s => (Kind.within.stays (V.system.isTarget s)).val
  | .after => σ.hitsIn (H.window.map (·.1)) N
  | .cumulative => fun _ _ => 0
  | .instant => σ.pays 0

theorem value_eq (σ : V.system.Scheduler) (s : S) (t : Rat) : σ.value s (H.question t) = eventual fun N =>
    let mean := weighted (stepsBy V.system.rate t N) (V.expect H.kind σ (H.payoff σ N) · [] s)
    if H.kind = .cumulative then mean / V.system.rate.getD 1 else mean := by
  unfold question payoff
  cases H.kind <;> dsimp only
  · rw [← View.hits_eq]; rfl
  · simp only [← View.survives_eq]; rfl
  · rw [← View.spends_eq]; rfl
  · rw [← View.pays_eq]; rfl

variable {H G reach}

structure Checked (H : Horizon) (G : Grid) : Prop where
  scale : 0 < H.scale
  rate : 0 < G.rate.getD 1
  chain : G.isChain ∨ (H.optimum.isSome ∧ G.rate = none)
  times : ∀ t ∈ H.times, 0 ≤ t
  pass : H.pass.holdsOn (G.stage H.kind H.goal)
  window : ∀ w, H.window = some w → 0 ≤ w.1 ∧ w.2.holdsOn (G.stage .within H.goal)

theorem checked (h : H.holds G) : H.Checked G := by
  simp only [holds, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq, List.all_eq_true, Option.isNone_iff_eq_none, and_assoc] at h
  obtain ⟨scale, rate, chain, times, pass, window⟩ := h
  refine ⟨scale, ?_, chain, times, pass, fun w is => by simpa [is] using window⟩
  cases is : G.rate
  · decide
  · simpa [is] using rate

theorem growth_spec (P : G.Proper) (kind : Kind) : 0 ≤ growth G kind ∧ ∀ i < G.size, ∀ r ∈ (G.cell i).rows,
    (kind.row (G.cell i) r).cost.val ≤ growth G kind ∨ (kind = .within ∧ kind.row (G.cell i) r = ⟨kind.stays (G.cell i).isTarget, []⟩) := by
  have ⟨nonneg, above⟩ := greatest_spec G.size ((G.stage .cumulative .upper).apply fun _ => 0)
  cases kind
  case cumulative =>
    refine ⟨nonneg, fun i lt r member => .inl (Rat.le_trans ?_ (above i lt))⟩
    simpa [Side.le, Row.image, Row.mean, Grid.stage] using
      (Stage.apply_spec (P.stage .cumulative .upper) (fun _ => 0) lt).2 _ (List.mem_map_of_mem member)
  all_goals refine ⟨Rat.le_refl, fun i _ r _ => ?_⟩; unfold Kind.row; split <;> simp [growth, Kind.stays]

/-- A pass turns the bounds of a later phase into those of its own. -/
theorem run_settles {kind : Kind} (A : V.Agrees kind) (C : H.Checked V.grid) {pass : Pass} (holds : pass.holdsOn (V.grid.stage kind H.goal))
    {only : Option Nat} {times : List Rat} (nonneg : ∀ t ∈ times, 0 ≤ t) {outset : Ends}
    (begins : ∀ i < V.grid.size, 0 ≤ outset.on .lower i ∧ (kind = .within → V.grid.hit i ≤ outset.on .upper i))
    {s : Solved} (found : s ∈ H.run V.grid kind pass only times outset) :
    s.1 ∈ times ∧ (∀ i < V.grid.size, 0 ≤ s.2.on .lower i) ∧ ∀ first value,
      V.Settles (V.Free H.goal) (first + s.1.floor.toNat) value outset.on → V.Settles (V.Free H.goal) first
        (fun σ N past h => weighted (stepsBy V.grid.rate s.1 N) (V.expect kind σ (value σ N) · past h)) (s.2.on) := by
  obtain ⟨t, ends⟩ := s
  have later (t : Rat) (ht : t ∈ times) := Rat.mul_nonneg (Rat.le_of_lt C.rate) (nonneg t ht)
  have P : (H.recurrence V.grid kind only outset).Proper := ⟨A.proper.stage kind H.goal, C.scale, fun i lt => (begins i lt).1,
    (growth_spec A.proper kind).1, fun i lt => List.forall_mem_map.2 fun r member => ((growth_spec A.proper kind).2 i lt r member).imp_right
      fun ⟨within, is⟩ => by rw [is, within]; exact ⟨rfl, (begins i lt).2 within⟩⟩
  have ⟨listed, floor, bounds⟩ := Recurrence.solve_sound P holds later found
  exact ⟨listed, fun i _ => floor i, fun first value settles => A.phase (fun timed => C.chain.resolve_right (timed ·.2)) (later t listed) settles bounds⟩

theorem settles_of {free : Side → Prop} {kind : Kind} (A : V.Agrees kind) {first : Nat} {value} {v : Side → Nat → Rat}
    (h : V.Settles free first value v) : V.Settles free first value (Ends.of V.grid.size v).on :=
  h.imp fun _ _ _ _ s _ known _ le => by rwa [Ends.on_of (A.inside s known)]

theorem outsets_settle (A : V.Agrees H.kind) (C : H.Checked V.grid) (R : reach.Sound V.grid) {outset : Ends}
    (found : outset ∈ H.outsets V.grid reach) :
    (∀ i < V.grid.size, 0 ≤ outset.on .lower i ∧ (H.kind = .within → V.grid.hit i ≤ outset.on .upper i)) ∧
      ∀ first, V.Settles (V.Free H.goal) first H.payoff outset.on := by
  have hits : ∀ i < V.grid.size, 0 ≤ (Ends.of V.grid.size fun _ => V.grid.hit).on .lower i ∧
      (Kind.within = .within → V.grid.hit i ≤ (Ends.of V.grid.size fun _ => V.grid.hit).on .upper i) := fun i lt => by
    simp only [Ends.on_of lt]; exact ⟨Ratio.nonneg _, fun _ => Rat.le_refl⟩
  have target (first : Nat) := settles_of A (A.fixed (free := V.Free H.goal) (first := first) (v := fun _ => V.grid.hit) fun _ _ => A.hit)
  have opens {rest : Side → Nat → Rat} {value} (nonneg : ∀ i < V.grid.size, 0 ≤ rest .lower i)
      (settles : ∀ first, V.Settles (V.Free H.goal) first value rest) :
      (∀ i < V.grid.size, 0 ≤ (opening V.grid rest).on .lower i ∧ (Kind.after = .within → V.grid.hit i ≤ (opening V.grid rest).on .upper i)) ∧
      ∀ first, V.Settles (V.Free H.goal) first (fun σ N past s => if V.system.rate.isSome && V.system.isStop s then 0 else value σ N past s)
        (opening V.grid rest).on := by
    refine ⟨fun i lt => ⟨?_, nofun⟩, fun first => settles_of A ((settles first).imp fun side _ _ _ s _ known pos le => ?_)⟩
    · rw [opening, Ends.on_of lt]; split; exact Rat.le_refl; exact nonneg i lt
    · rw [A.rate, A.stop s known]; split; exact (side.refl _).loosen (Rat.le_of_lt pos); exact le
  unfold outsets at found
  unfold payoff
  cases is : H.kind <;> simp only [is, List.mem_singleton] at found ⊢
  case within => exact found ▸ ⟨by simpa using hits, target⟩
  case cumulative => exact found ▸ ⟨fun i lt => by simp [Ends.on_of lt], fun _ => settles_of A (A.fixed fun _ _ _ => rfl)⟩
  case instant =>
    refine found ▸ ⟨fun i lt => ⟨?_, nofun⟩, fun _ => settles_of A (View.Agrees.paying (A.mono fun _ _ _ => is ▸ rfl))⟩
    rw [Ends.on_of lt]; exact Stage.iterate_nonneg (A.proper.stage _ _) (x := fun _ => 0) (fun _ _ => Rat.le_refl) 1 i lt
  rcases window : H.window with _ | ⟨length, pass⟩ <;> simp only [window, List.mem_singleton, List.mem_map] at found
  · exact found ▸ opens (fun i lt => (R.lower i lt).1) fun _ => A.within.reaching R
  · obtain ⟨s, member, rfl⟩ := found
    have ⟨time, nonneg, settles⟩ := run_settles A.within C (C.window _ window).2 (by simpa using (C.window _ window).1) hits member
    refine opens nonneg fun first => ?_
    have := settles first _ (target _)
    simp only [List.mem_singleton.1 time, ← View.hits_eq, ← A.rate] at this
    exact this

theorem payoff_nonneg (A : V.Agrees H.kind) (C : H.Checked V.grid) (σ : V.system.Scheduler) (N : Nat) (past : Past S) (s : S) (known : V.known s) :
    0 ≤ H.payoff σ N past s := by
  unfold payoff
  cases is : H.kind
  · exact Ratio.nonneg _
  · have hits (n : Nat) : 0 ≤ σ.hits n past s := View.hits_eq σ ▸ A.within.expect_nonneg (fun _ _ _ => Ratio.nonneg _) n past known
    dsimp only; unfold System.Scheduler.hitsIn; split
    · exact Rat.le_refl
    cases window : H.window
    · exact hits N
    · exact (stepsBy_law (A.rate ▸ Rat.mul_nonneg (Rat.le_of_lt C.rate) (C.window _ window).1) N).le (side := .lower) fun x _ => hits x.2
  · exact Rat.le_refl
  · refine (View.law σ past s).le (side := .lower) fun x hx => ?_
    have ⟨r, _, M⟩ := A.forth s known (is ▸ rfl) x.2 (σ.offered past s x hx).2
    exact M.cost ▸ r.cost.nonneg

theorem bounded (A : V.Agrees H.kind) (C : H.Checked V.grid) {σ : V.system.Scheduler} {side : Side} {solved : Solved}
    (near : V.Near side 0 (fun N past s => weighted (stepsBy V.grid.rate solved.1 N)
      (V.expect H.kind σ (H.payoff σ N) · past s)) (solved.2.on side)) {s : S} (known : V.known s) {c : Rat}
    (le : side.le (H.bound V.grid solved side (V.place s)) c) : (σ.value s (H.question solved.1)).bounded side c := by
  rw [value_eq, A.rate]
  refine eventual_bounded (fun ε pos => ?_) le
  simp only [bound]
  by_cases is : H.kind = .cumulative
  · simp only [if_pos is]
    refine (near _ (Rat.mul_pos C.rate pos)).imp fun N₀ near N large => Side.le.cancel ?_ C.rate
    simpa only [Rat.mul_add, Rat.mul_comm _ (_ / _), Rat.div_mul_cancel (Rat.ne_of_gt C.rate), Side.signed_mul] using near N large [] s known fun _ => rfl
  simp only [if_neg is]
  exact (near ε pos).imp fun N₀ near N large => near N large [] s known fun _ => rfl

theorem nonneg (A : V.Agrees H.kind) (C : H.Checked V.grid) (σ : V.system.Scheduler) {t : Rat} (time : 0 ≤ t) {s : S} (known : V.known s) :
    Lo (σ.value s (H.question t)) (.fin 0) := fun c le => by
  rw [value_eq, A.rate]
  refine eventual_bounded (side := .lower) (b := 0) (fun ε pos => ⟨0, fun N _ => Side.le.loosen ?_ (Rat.le_of_lt pos)⟩) (of_decide_eq_true le)
  have mean := (stepsBy_law (Rat.mul_nonneg (Rat.le_of_lt C.rate) time) N).le (side := .lower) (f := (V.expect H.kind σ (H.payoff σ N) · [] s))
    fun x _ => A.expect_nonneg (payoff_nonneg A C σ N) x.2 [] known
  simp only; split
  · exact Rat.mul_nonneg mean (Rat.le_of_lt (inv_pos C.rate).1)
  · exact mean

/-- The horizon rule. -/
theorem sound (A : V.Agrees H.kind) (holds : H.holds V.grid) (R : reach.Sound V.grid) {solved : Solved} (found : solved ∈ H.solve V.grid reach)
    {forSome : Bool} (scope : forSome || !V.grid.hasStrategy) : V.system.Under forSome fun σ => ∀ s, V.known s →
      Encloses (σ.value s (H.question solved.1)) (H.range V.grid solved forSome (V.place s)) := by
  have C := checked holds
  obtain ⟨outset, begun, found⟩ := List.mem_flatMap.1 found
  have ⟨begins, later⟩ := outsets_settle A C R begun
  have ⟨listed, _, settles⟩ := run_settles A C C.pass C.times begins found
  obtain ⟨good, all, exists', near⟩ := settles 0 _ (later _)
  have time := C.times _ listed
  refine System.Under.imp (p := fun σ => ∀ side : Side, forSome ∨ H.optimum ≠ some side.opposite → V.Obeys σ (good side)) ?_ fun σ obeys s known => ?_
  · cases forSome
    · refine fun σ side open' past s known x hx => all side (C.chain.imp_right fun chosen => ⟨?_, by simpa using scope⟩) _ s known _ (σ.offered past s x hx).2
      have ⟨optimum, is⟩ := Option.isSome_iff_exists.1 chosen.1
      cases side <;> cases optimum <;> simp [goal, is, Side.opposite] at open' ⊢
    · exact (A.exists_obeys exists').imp fun σ obeys side _ past s known x hx => obeys past s known x hx side
  have bounds (side : Side) (open' : forSome ∨ H.optimum ≠ some side.opposite) (c : Rat) :=
    bounded (c := c) A C (near side σ fun past s known x hx _ => obeys side open' past s known x hx) known
  constructor <;> simp only [range] <;> split
  · next open' => exact fun c le => bounds .lower open' c (of_decide_eq_true le)
  · exact nonneg A C σ time known
  · next open' => exact fun c le => bounds .upper open' c (of_decide_eq_true le)
  · exact .inf

end Horizon
end PPCert
