import PPCert.Timed.Stages

/-! # A finite model as the rules for time see it, and the systems that agree with it

The rules are proved for any such system. One is the certificate's own process, and another could be a source file. -/

namespace PPCert

structure Cell where
  rows : List Row
  /-- Those that the proof's strategy leaves open. -/
  allowed : List Row
  isTarget : Bool
  isStop : Bool

structure Grid where
  cells : Array Cell
  rate : Option Rat
  /-- Whether only the steps from a target take time, for `average`. -/
  hasClock : Bool
  hasStrategy : Bool

inductive Kind where
  | within | after | cumulative | instant
  deriving DecidableEq

def Kind.halts : Kind → (isTarget isStop : Bool) → Bool
  | .within, isTarget, isStop => isTarget || isStop
  | .after, _, isStop => isStop
  | _, _, _ => false

/-- The value of a state where the run halts. -/
def Kind.stays (kind : Kind) (isTarget : Bool) : Ratio := if kind = .within ∧ isTarget then .one else .zero

def Kind.row (kind : Kind) (cell : Cell) (r : Row) : Row :=
  if kind.halts cell.isTarget cell.isStop then ⟨kind.stays cell.isTarget, []⟩
  else if kind = .cumulative then r else { r with cost := .zero }

namespace Grid
variable (G : Grid)

def size : Nat := G.cells.size
def cell (i : Nat) : Cell := G.cells.getD i ⟨[], [], false, false⟩
def halts (kind : Kind) (i : Nat) : Bool := kind.halts (G.cell i).isTarget (G.cell i).isStop

structure Proper : Prop where
  rows : ∀ i < G.size, ∀ r ∈ (G.cell i).rows, r.isProper G.size
  allowed : ∀ i < G.size, (G.cell i).allowed ≠ [] ∧ (G.cell i).allowed ⊆ (G.cell i).rows
  unsteered : G.hasStrategy = false → ∀ i < G.size, (G.cell i).allowed = (G.cell i).rows

def stage (kind : Kind) (goal : Side) (rows : Cell → List Row := Cell.rows) : Stage :=
  ⟨G.size, fun i => (rows (G.cell i)).map (kind.row (G.cell i)), goal⟩

def isChain : Bool := allBelow G.size fun i => (G.cell i).rows.length == 1

variable {G}

theorem only_row (chain : G.isChain) {i : Nat} (lt : i < G.size) {a b : Row} (ha : a ∈ (G.cell i).rows) (hb : b ∈ (G.cell i).rows) : a = b := by
  obtain ⟨r, is⟩ := List.length_eq_one_iff.1 (eq_of_beq (allBelow_iff.1 chain i lt))
  simp_all

theorem Proper.row (P : G.Proper) (kind : Kind) {i : Nat} (lt : i < G.size) {r : Row} (member : r ∈ (G.cell i).rows) :
    (kind.row (G.cell i) r).isProper G.size := by
  unfold Kind.row; split
  · simp [Row.isProper, Row.total, Ratio.total]; decide
  · split <;> exact P.rows i lt r member

theorem Proper.stage (P : G.Proper) (kind : Kind) (goal : Side) : (G.stage kind goal).Proper := fun i lt =>
  ⟨fun none => (P.allowed i lt).1 (List.subset_nil.1 (List.map_eq_nil_iff.1 none ▸ (P.allowed i lt).2)),
    List.forall_mem_map.2 fun _ => P.row kind lt⟩

theorem Proper.allowedStage (P : G.Proper) (kind : Kind) (goal : Side) : (G.stage kind goal Cell.allowed).Proper := fun i lt =>
  ⟨mt List.map_eq_nil_iff.1 (P.allowed i lt).1, List.forall_mem_map.2 fun _ member => P.row kind lt ((P.allowed i lt).2 member)⟩

end Grid

/-- The states of `system` that are `known` stand for heads of `grid`. Several may stand for one. -/
structure View (S : Type) where
  system : System S
  grid : Grid
  known : S → Prop
  place : S → Nat

namespace View
variable {S : Type} (V : View S)

structure Matches (a : Action S) (r : Row) : Prop where
  cost : a.cost = r.cost.val
  moves : ∀ m ∈ a.moves, 0 ≤ m.1 ∧ V.known m.2
  mean : ∀ x : Nat → Rat, (weighted a.moves fun s => x (V.place s)) = r.mean x

/-- Nothing is asked of the actions of a state where a question of this kind halts. For `average`, the kind is `cumulative`. -/
structure Agrees (kind : Kind) : Prop where
  proper : V.grid.Proper
  live : ∀ s, V.system.actions s ≠ []
  rate : V.system.rate = V.grid.rate
  inside : ∀ s, V.known s → V.place s < V.grid.size
  target : ∀ s, V.known s → V.system.isTarget s = (V.grid.cell (V.place s)).isTarget
  stop : ∀ s, V.known s → V.system.isStop s = (V.grid.cell (V.place s)).isStop
  forth : ∀ s, V.known s → V.grid.halts kind (V.place s) = false →
    ∀ a ∈ V.system.actions s, ∃ r ∈ (V.grid.cell (V.place s)).rows, V.Matches a r
  back : ∀ s, V.known s → V.grid.halts kind (V.place s) = false →
    ∀ r ∈ (V.grid.cell (V.place s)).rows, ∃ a ∈ V.system.actions s, V.Matches a r

/-- What the action is worth, if the next state is worth `f`. -/
def backup (kind : Kind) (s : S) (a : Action S) (f : S → Rat) : Rat :=
  if kind.halts (V.system.isTarget s) (V.system.isStop s) then (kind.stays (V.system.isTarget s)).val
  else (if kind = .cumulative then a.cost else 0) + weighted a.moves f

/-- The action does what the row does. -/
def Stands (kind : Kind) (s : S) (a : Action S) (r : Row) : Prop :=
  ∀ x : Nat → Rat, V.backup kind s a (fun t => x (V.place t)) = (kind.row (V.grid.cell (V.place s)) r).image x

/-- The action does what one of the rows does that the strategy leaves open. -/
def Allowed (kind : Kind) (s : S) (a : Action S) : Prop := ∃ r ∈ (V.grid.cell (V.place s)).allowed, V.Stands kind s a r

/-- `good` also sees the number of steps so far. -/
def Obeys (σ : V.system.Scheduler) (good : Nat → S → Action S → Prop) : Prop :=
  ∀ past s, V.known s → ∀ x ∈ σ.pick past s, good past.length s x.2

def expect (kind : Kind) (σ : V.system.Scheduler) (payoff : Past S → S → Rat) : Nat → Past S → S → Rat
  | 0, past, s => payoff past s
  | n + 1, past, s => weighted (σ.pick past s) fun a => V.backup kind s a (expect kind σ payoff n ((s, a) :: past))

variable {V} {kind : Kind} {σ : V.system.Scheduler} {side : Side} {s : S}

theorem law (σ : V.system.Scheduler) (past : Past S) (s : S) : IsLaw (σ.pick past s) :=
  ⟨fun x hx => (σ.offered past s x hx).1, σ.whole past s⟩

theorem hits_eq (σ : V.system.Scheduler) : σ.hits = V.expect .within σ fun _ s => (Kind.within.stays (V.system.isTarget s)).val := by
  funext n
  induction n with
  | zero => funext past s; cases is : V.system.isTarget s <;> simp [System.Scheduler.hits, expect, Kind.stays, is]
  | succ n ih =>
    funext past s
    rw [System.Scheduler.hits, expect, ← ih]
    cases target : V.system.isTarget s <;> cases stop : V.system.isStop s <;>
      simp [backup, Kind.halts, Kind.stays, target, stop, System.Scheduler.next, σ.whole]

theorem survives_eq (σ : V.system.Scheduler) (f : Past S → S → Rat) : σ.survives f = V.expect .after σ f := by
  funext n
  induction n with
  | zero => rfl
  | succ n ih =>
    funext past s
    rw [System.Scheduler.survives, expect, ← ih]
    cases stop : V.system.isStop s <;> simp [backup, Kind.halts, Kind.stays, stop, System.Scheduler.next]

theorem pays_eq (σ : V.system.Scheduler) : σ.pays = V.expect .instant σ (σ.pays 0) := by
  funext n
  induction n with
  | zero => rfl
  | succ n ih => funext past s; rw [System.Scheduler.pays, expect, ih]; simp [backup, Kind.halts, System.Scheduler.next]

theorem pays_next (σ : V.system.Scheduler) (f : Past S → S → Rat) (past : Past S) (s : S) :
    σ.pays 0 past s + σ.next f past s = weighted (σ.pick past s) fun a => V.backup .cumulative s a (f ((s, a) :: past)) := by
  simp [backup, Kind.halts, System.Scheduler.next, System.Scheduler.pays, weighted_add]

theorem spends_eq (σ : V.system.Scheduler) : σ.spends = V.expect .cumulative σ fun _ _ => 0 := by
  funext n
  induction n with
  | zero => rfl
  | succ n ih => funext past s; rw [System.Scheduler.spends, expect, ih, pays_next]

namespace Agrees
variable (A : V.Agrees kind)
include A

theorem mono {other : Kind} (more : ∀ a b, other.halts a b = false → kind.halts a b = false) : V.Agrees other :=
  { A with forth := fun s known h => A.forth s known (more _ _ h), back := fun s known h => A.back s known (more _ _ h) }

theorem within : V.Agrees .within := A.mono fun a b => by cases kind <;> simp [Kind.halts]

theorem stands (known : V.known s) {a : Action S} {r : Row} (h : V.grid.halts kind (V.place s) = false → V.Matches a r) :
    V.Stands kind s a r := fun x => by
  rw [backup, Kind.row, A.target s known, A.stop s known]
  split
  · simp [Row.image, Row.mean, Row.law, weighted]
  · next goes =>
    have M := h (Bool.eq_false_iff.2 goes)
    rw [M.mean, M.cost]; split <;> simp [Row.image, Row.mean, Row.law]

theorem row_of (known : V.known s) {a : Action S} (member : a ∈ V.system.actions s) :
    ∃ r ∈ (V.grid.cell (V.place s)).rows, V.Stands kind s a r := by
  cases halts : V.grid.halts kind (V.place s)
  · exact (A.forth s known halts a member).imp fun r h => ⟨h.1, A.stands known fun _ => h.2⟩
  · have ⟨filled, among⟩ := A.proper.allowed _ (A.inside s known)
    exact (List.exists_mem_of_ne_nil _ filled).imp fun r h => ⟨among h, A.stands known (by simp [halts])⟩

theorem action_of (known : V.known s) {r : Row} (member : r ∈ (V.grid.cell (V.place s)).rows) :
    ∃ a ∈ V.system.actions s, V.Stands kind s a r := by
  cases halts : V.grid.halts kind (V.place s)
  · exact (A.back s known halts r member).imp fun a h => ⟨h.1, A.stands known fun _ => h.2⟩
  · exact (List.exists_mem_of_ne_nil _ (A.live s)).imp fun a h => ⟨h, A.stands known (by simp [halts])⟩

theorem all_allowed (free : V.grid.isChain ∨ V.grid.hasStrategy = false) (known : V.known s) {a : Action S}
    (member : a ∈ V.system.actions s) : V.Allowed kind s a := by
  have ⟨r, listed, stands⟩ := A.row_of known member
  have ⟨filled, among⟩ := A.proper.allowed _ (A.inside s known)
  refine ⟨r, ?_, stands⟩
  rcases free with chain | none
  · have ⟨other, allowed⟩ := List.exists_mem_of_ne_nil _ filled
    exact Grid.only_row chain (A.inside s known) (among allowed) listed ▸ allowed
  · exact A.proper.unsteered none _ (A.inside s known) ▸ listed

theorem some_allowed (known : V.known s) : ∃ a ∈ V.system.actions s, V.Allowed kind s a :=
  have ⟨filled, among⟩ := A.proper.allowed _ (A.inside s known)
  have ⟨r, allowed⟩ := List.exists_mem_of_ne_nil _ filled
  (A.action_of known (among allowed)).imp fun _ h => ⟨h.1, r, allowed, h.2⟩

theorem exists_obeys {good : Nat → S → Action S → Prop} (h : ∀ n s, V.known s → ∃ a ∈ V.system.actions s, good n s a) :
    ∃ σ, V.Obeys σ good := by
  have each (n : Nat) (s : S) : ∃ a ∈ V.system.actions s, V.known s → good n s a := by
    by_cases known : V.known s
    · exact (h n s known).imp fun _ h => ⟨h.1, fun _ => h.2⟩
    · exact (List.exists_mem_of_ne_nil _ (A.live s)).imp fun _ h => ⟨h, (absurd · known)⟩
  obtain ⟨action, spec⟩ := Classical.axiomOfChoice fun n => Classical.axiomOfChoice (each n)
  exact ⟨⟨fun past s => [(1, action past.length s)], fun past s => by simpa [spec] using (by decide : (0 : Rat) ≤ 1), by simp [weighted]⟩,
    fun past s known => by simpa using (spec _ s).2 known⟩

theorem backup_near (known : V.known s) {a : Action S} (member : a ∈ V.system.actions s) {f : S → Rat} {x : Nat → Rat} {ε : Rat}
    (nonneg : 0 ≤ ε) (near : ∀ t, V.known t → side.le (f t) (x (V.place t) + side.signed ε)) :
    side.le (V.backup kind s a f) (V.backup kind s a (fun t => x (V.place t)) + side.signed ε) := by
  rw [backup, backup, A.target s known, A.stop s known]
  split
  · exact (side.refl _).loosen nonneg
  · next goes =>
    have ⟨r, listed, M⟩ := A.forth s known (Bool.eq_false_iff.2 goes) a member
    rw [Rat.add_assoc]
    exact (side.refl _).add <| weighted_near (M.mean (fun _ => 1) ▸ (Row.proper (A.proper.rows _ (A.inside s known) r listed)).1) nonneg
      fun m hm => (M.moves m hm).imp_right (near _)

/-- Backward induction over the steps from `first` to `last`, where `y j` bounds the value with `j` steps to go. -/
theorem expect_near {payoff : Past S → S → Rat} {y : Nat → Nat → Rat} {first last : Nat} {ε : Rat} (nonneg : 0 ≤ ε)
    (ends : ∀ past s, V.known s → past.length = last → side.le (payoff past s) (y 0 (V.place s) + side.signed ε))
    (steps : V.Obeys σ fun n s a => ∀ j, first ≤ n → n + j + 1 = last →
      side.le (V.backup kind s a fun t => y j (V.place t)) (y (j + 1) (V.place s))) (n : Nat) :
    ∀ past s, V.known s → first ≤ past.length → past.length + n = last →
      side.le (V.expect kind σ payoff n past s) (y n (V.place s) + side.signed ε) := by
  induction n with
  | zero => exact fun past s known _ => ends past s known
  | succ n ih =>
    refine fun past s known begun left => (law σ past s).le fun x hx => ?_
    exact (A.backup_near known (σ.offered past s x hx).2 nonneg fun t known => ih ((s, x.2) :: past) t known (Nat.le_succ_of_le begun) (by simp; omega)).trans
      ((steps past s known x hx n begun left).add (side.refl _))

theorem expect_nonneg {payoff : Past S → S → Rat} (ends : ∀ past s, V.known s → 0 ≤ payoff past s) (n : Nat) (past : Past S)
    (known : V.known s) : 0 ≤ V.expect kind σ payoff n past s := by
  simpa [Side.le] using A.expect_near (side := .lower) (σ := σ) (payoff := payoff) (y := fun _ _ => 0) Rat.le_refl
    (fun past s known _ => by simpa [Side.le] using ends past s known)
    (fun past s known x hx _ _ _ => by
      have ⟨r, _, stands⟩ := A.row_of known (σ.offered past s x hx).2
      simpa [Side.le, stands fun _ => 0, Row.image, Row.mean] using Ratio.nonneg _) n past s known (Nat.zero_le _) rfl

end Agrees
end View

/-- A property of some scheduler, or of all. -/
def System.Under {S : Type} (D : System S) (forSome : Bool) (property : D.Scheduler → Prop) : Prop :=
  match forSome with
  | true => ∃ σ, property σ
  | false => ∀ σ, property σ

theorem System.Under.imp {S : Type} {D : System S} {forSome : Bool} {p q : D.Scheduler → Prop} (h : D.Under forSome p)
    (implies : ∀ σ, p σ → q σ) : D.Under forSome q := by
  cases forSome
  · exact fun σ => implies σ (h σ)
  · exact Exists.imp implies h

end PPCert
