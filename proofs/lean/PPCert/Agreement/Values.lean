import PPCert.Agreement.Chances
import PPCert.Agreement.Joins
import PPCert.Agreement.Rows

/-! # From the bounds on a process to those on the source's runs -/

namespace PPCert.Agreement
open Source (State Situation World Aim)

/-- How the process treats the states that were left open: there are none, or it gets stuck there, or they are targets. -/
inductive Side where
  | exact | stuck | success
  deriving DecidableEq

def gainOf (P : Process) : Gain → Choice → Rat
  | .time, c => if P.isTarget c.head then 0 else 1
  | .reach, c => if P.isTarget c.head then 1 else 0
  | .cost, c => if P.isTarget c.head then 0 else P.costOf c

theorem machine_gain (P : Process) (e : Evidence) : ∀ g c, ((P.machine e).gain g c).val = gainOf P g c
  | .time, c => Process.machine_time c
  | .reach, c => Process.machine_reach c
  | .cost, c => (Process.machine_costs c).1

/-- `charge` is the gain of the process that stands for the source's reward, if the question has one. -/
def Pays (P : Process) (charge : Option Gain) (c : Choice) (d : Source.Choice) : Prop := ∀ g ∈ charge, gainOf P g c = d.reward

def Chart.IsOpen (C : Chart) (charge : Option Gain) (side : Side) (i : Nat) : Prop :=
  side ≠ .exact ∧ C.process.isTarget (C.control, i) = (side == .success) ∧ ∀ c ∈ C.row i, c.moves = [] ∧ Pays C.process charge c ⟨0, []⟩

def Chart.Linked (C : Chart) (W : World) (charge : Option Gain) (side : Side) : Prop :=
  ∀ i s, C.known i = some s → C.Agrees (Pays C.process charge) i (W.see s) ∨ C.IsOpen charge side i

variable {C : Chart} {W : World} {charge : Option Gain} {side : Side} {σ : Source.Scheduler} {τ : C.process.Scheduler} {root : Nat} {s : State}

theorem expect_ended {i : Nat} {gain : Choice → Rat} {a : Rat} {h : Head} (ends : ∀ c ∈ C.row i, c.moves = [] ∧ gain c = a) (k : Nat) (past : History) :
    (C.process.runFrom τ h).expect gain (fun _ => 0) k past C.control [i] = if k = 0 then 0 else a := by
  cases k with
  | zero => rfl
  | succ k =>
    rw [Run.expect_succ, Run.step, if_neg (by omega)]
    exact (average_congr fun x hx => by simp [ends _ (τ.offered _ _ x hx)]).trans (average_const τ past (C.control, i) a)

namespace Chart.Linked
variable (L : C.Linked W charge side) (K : C.Coupling σ τ root) (known : C.known root = some s)
include L K known

theorem chances {r : Rat → Rat → Prop} (O : Order r)
    (atOpen : side ≠ .exact → ∀ x, 0 ≤ x → x ≤ 1 → r (if side == .success then 1 else 0) x) (k : Nat) :
    r ((C.process.runFrom τ (C.control, root)).reachesWithin k)
      (Source.Run.expect ⟨W, σ, s⟩ (fun here _ => Source.truth here.isTarget) (k + 1) [] s) := by
  refine K.expect O (Alike := Pays C.process charge) (gain := gainOf C.process .reach) (fun i t known => ?_) (k + 1) K.start known
  refine (L i t known).imp (fun A => ⟨A, fun c member _ _ => by simp [gainOf, head_of member, A.target, Source.truth]⟩) ?_
  intro ⟨inexact, target, ends⟩ k past past'
  rw [expect_ended (a := if side == .success then 1 else 0) fun c member => ⟨(ends c member).1, by simp only [gainOf, head_of member, target]⟩]
  split
  · next zero => rw [zero]; exact O.refl _
  · exact atOpen inexact _ (Source.Run.chance_nonneg _ _ _) (Source.Run.chance_le_one _ _ _)

theorem rewards {r : Rat → Rat → Prop} (O : Order r) {g : Gain} (charged : charge = some g) (atOpen : side ≠ .exact → ∀ x, 0 ≤ x → r 0 x) (k : Nat) :
    r ((C.process.runFrom τ (C.control, root)).gained (gainOf C.process g) k) (Source.Run.expect ⟨W, σ, s⟩ (fun _ c => c.reward) k [] s) := by
  refine K.expect O (Alike := Pays C.process charge) (fun i t known => ?_) k K.start known
  refine (L i t known).imp (fun A => ⟨A, fun _ _ _ pays => pays g charged⟩) fun ⟨inexact, _, ends⟩ k past past' => ?_
  rw [expect_ended (a := 0) fun c member => ⟨(ends c member).1, (ends c member).2 g charged⟩, ite_self]
  exact atOpen inexact _ (Source.Run.reward_nonneg _ _ _)

end Chart.Linked

theorem lo_below {s t : Nat → Rat} {b : Bound} (le : ∀ k, s k ≤ t k) (h : Lo (limit s) b) : Lo (limit t) b :=
  fun c below => Reaches.beneath (h c below) fun k => ⟨k, le k⟩

theorem hi_above {s t : Nat → Rat} {b : Bound} (le : ∀ k, s k ≥ t k) (h : Hi (limit s) b) : Hi (limit t) b :=
  fun c above k => Rat.le_trans (le k) (h c above k)

def chanceRange (e : Evidence) (side : Side) (h : Head) : Range :=
  ⟨if side = .success then .fin 0 else (e.reaching h).lo, if side = .stuck then .fin 1 else (e.reaching h).hi⟩

def totalRange (e : Evidence) (side : Side) (g : Gain) (h : Head) : Range :=
  ⟨(e.entry ⟨.gain g, h.1, h.2, 0⟩).lo, if side = .exact then (e.entry ⟨.gain g, h.1, h.2, 0⟩).hi else .inf⟩

/-- What the evidence says of the source's value in the state that goes with `h`. -/
def valueRange (P : Process) (e : Evidence) (side : Side) (h : Head) : Option Gain → Aim → Range
  | _, .reach => chanceRange e side h
  | _, .avoid => (chanceRange e side h).complement
  | some g, .total => totalRange e side g h
  | some g, .rewardUntil =>
    let range := (totalRange e side g h).ifSure (chanceRange e side h)
    if P.target.isSome ∧ side ≠ .stuck ∧ g ≠ .reach then ⟨range.lo.max (.fin (e.leastAt ⟨.gain g, h.1, h.2, 0⟩).val), range.hi⟩ else range
  | _, aim => aim.range

theorem Chart.Linked.encloses (L : C.Linked W charge side) (K : C.Coupling σ τ root) (known : C.known root = some s) {e : Evidence}
    (V : (C.process.runFrom τ (C.control, root)).Valid e) (aim : Aim) :
    Encloses (Source.Run.value ⟨W, σ, s⟩ aim) (valueRange C.process e side (C.control, root) charge aim) := by
  have over (h : side ≠ .stuck) := L.chances K known .ge fun _ x _ le => by cases side <;> simp_all
  have paid {g : Gain} (charged : charge = some g) := L.rewards K known .le charged fun _ _ h => h
  have chance : Encloses (Source.Run.reach ⟨W, σ, s⟩) (chanceRange e side (C.control, root)) := by
    constructor <;> simp only [chanceRange] <;> split
    · exact Source.Run.reach_chance.lo
    · exact lo_below (L.chances K known .le fun _ x le _ => by cases side <;> simp_all) V.reach.lo
    · exact Source.Run.reach_chance.hi
    · exact hi_above (over ‹_›) V.reach.hi
  have total {g : Gain} (charged : charge = some g) : Encloses (Source.Run.total ⟨W, σ, s⟩) (totalRange e side g (C.control, root)) := by
    have own := V.gain g (machine_gain C.process e g)
    refine ⟨lo_below (paid charged) own.lo, ?_⟩
    simp only [totalRange]; split
    · exact hi_above (L.rewards K known .ge charged fun inexact => absurd ‹_› inexact) own.hi
    · exact .inf
  cases aim
  case reach => exact chance
  case avoid => exact chance.complement Source.Run.reach_chance.hi
  case total => cases charge; exact Source.Run.value_range _ .total; exact total rfl
  case rewardUntil =>
    obtain _ | g := charge
    · exact Source.Run.value_range _ .rewardUntil
    simp only [valueRange]; split
    · next fits =>
      refine ((total rfl).ifSure chance).raise fun c le sure => ?_
      have least := V.least g (machine_gain C.process e g) fun c (target : C.process.isTarget c.head) => by cases g <;> simp_all [gainOf]
      refine Reaches.beneath (least c le (Reaches.beneath sure fun k => ⟨k, ?_⟩)) fun k => ⟨k, paid rfl k⟩
      rw [Run.goalWithin, if_pos (by exact fits.1)]; exact over fits.2.1 k
    · exact (total rfl).ifSure chance

/-- A range that holds under all schedulers of the process, or under one, holds so for the source. -/
theorem encloses_join {x : Source.Scheduler → Quantity} {base range : Range} (e : Evidence) (all : ∀ σ, Encloses (x σ) base)
    (coupled : ∀ σ (τ : C.process.Scheduler), C.Coupling σ τ root → τ.Keeps e → Encloses (x σ) range) (j : Source.Join) :
    Encloses (j.of x) (if e.strategy.isNone then range else j.byOne base range) := by
  obtain ⟨σ, ⟨K⟩⟩ := Chart.couple_process (C := C) (C.process.playing (e.strategy.getD [])) root
  split
  · next none =>
    refine Source.Join.encloses_all σ (fun σ => ?_) j
    obtain ⟨τ, couples⟩ := Chart.couple_source (C := C) σ
    exact (couples root).elim fun K => coupled σ τ K (Process.all_keep (Option.isNone_iff_eq_none.1 none) τ)
  · exact Source.Join.encloses_one all σ (coupled σ _ K Process.playing_keeps) j

end PPCert.Agreement
