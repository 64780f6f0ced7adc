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

variable {C : Chart} {W : World} {rate : Option Rat} {charge : Option Gain} {side : Side} {σ : (W.system rate).Scheduler}
  {τ : C.process.Scheduler} {root : Nat} {s : State}

theorem expect_ended {i : Nat} {gain : Choice → Rat} {a : Rat} {h : Head} (ends : ∀ c ∈ C.row i, c.moves = [] ∧ gain c = a) (k : Nat) (past : History) :
    (C.process.runFrom τ h).expect gain (fun _ => 0) k past C.control [i] = if k = 0 then 0 else a := by
  cases k with
  | zero => rfl
  | succ k =>
    rw [Run.expect_succ, Run.step, if_neg (by omega)]
    exact (average_congr fun x hx => by simp [ends _ (τ.offered _ _ x hx)]).trans (average_const τ past (C.control, i) a)

namespace Chart.Linked
variable (L : C.Linked W charge side) (K : C.Coupling σ τ root) {r : Rat → Rat → Prop} (O : Order r)
include L O

theorem chances (atOpen : side ≠ .exact → ∀ x, 0 ≤ x → x ≤ 1 → r (if side == .success then 1 else 0) x) (k : Nat) :
    ∀ {past past' i s}, K.along past past' i → C.known i = some s →
      r ((C.process.runFrom τ (C.control, root)).expect (gainOf C.process .reach) (fun _ => 0) (k + 1) past' C.control [i]) (σ.hits k past s) := by
  induction k using Nat.strongRecOn with | _ k ih =>
  intro past past' i s along known
  rcases L i s known with A | ⟨inexact, target, ends⟩
  · have gain (c : Choice) (member : c ∈ C.row i) : gainOf C.process .reach c = if (W.see s).isTarget then 1 else 0 := by
      simp only [gainOf, head_of member, A.target]
    by_cases halts : (W.see s).isTarget ∨ (W.see s).isStop
    · rw [expect_ended fun c member => ⟨A.ends halts c member, gain c member⟩]
      cases k <;> cases target : (W.see s).isTarget <;> simp_all [System.Scheduler.hits, World.system, O.refl]
    · have free : ∀ c ∈ C.row i, ∀ d, Pays C.process charge c d → gainOf C.process .reach c = (fun _ => 0) d.reward := by simp_all
      have goes : (W.system rate).isTarget s = false ∧ (W.system rate).isStop s = false := by simpa [World.system] using halts
      cases k with
      | zero => simpa [System.Scheduler.hits, System.Scheduler.next, weighted, goes] using
          K.step O along known A (h := (C.control, root)) (gain' := fun _ => 0) (k := 0) (f := fun _ _ => 0) free fun _ _ => O.refl _
      | succ k => simpa [System.Scheduler.hits, weighted, goes] using K.step O along known A (gain' := fun _ => 0) free (ih k k.lt_succ_self)
  · rw [expect_ended (a := if side == .success then 1 else 0) fun c member => ⟨(ends c member).1, by simp only [gainOf, head_of member, target]⟩]
    exact atOpen inexact _ (World.hits_chance σ _ _ _).1 (World.hits_chance σ _ _ _).2

theorem rewards {g : Gain} (charged : charge = some g) (atOpen : side ≠ .exact → ∀ x, 0 ≤ x → r 0 x) (k : Nat) :
    ∀ {past past' i s}, K.along past past' i → C.known i = some s →
      r ((C.process.runFrom τ (C.control, root)).expect (gainOf C.process g) (fun _ => 0) k past' C.control [i]) (σ.spends k past s) := by
  induction k with
  | zero => intros; exact O.refl _
  | succ k ih =>
    intro past past' i s along known
    rcases L i s known with A | ⟨inexact, _, ends⟩
    · exact K.step O along known A (gain' := id) (fun _ _ _ pays => pays g charged) ih
    · rw [expect_ended (a := 0) fun c member => ⟨(ends c member).1, (ends c member).2 g charged⟩, ite_self]
      exact atOpen inexact _ (World.spends_nonneg σ _ _ _)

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
def valueRange (P : Process) (e : Evidence) (side : Side) (h : Head) : Option Gain → Aim → Option Range
  | _, .reach => chanceRange e side h
  | some g, .total => totalRange e side g h
  | some g, .rewardUntil =>
    let range := (totalRange e side g h).ifSure (chanceRange e side h)
    some (if P.target.isSome ∧ side ≠ .stuck ∧ g ≠ .reach then ⟨range.lo.max (.fin (e.leastAt ⟨.gain g, h.1, h.2, 0⟩).val), range.hi⟩ else range)
  | _, _ => none

theorem Chart.Linked.encloses (L : C.Linked W charge side) (K : C.Coupling σ τ root) (known : C.known root = some s) {e : Evidence}
    (V : (C.process.runFrom τ (C.control, root)).Valid e) {aim : Aim} {range : Range}
    (found : valueRange C.process e side (C.control, root) charge aim = some range) : Encloses (aim.value σ s) range := by
  have over (h : side ≠ .stuck) (k : Nat) := L.chances K .ge (fun _ x _ le => by cases side <;> simp_all) k K.start known
  have paid {g : Gain} (charged : charge = some g) (k : Nat) := L.rewards K .le charged (fun _ _ h => h) k K.start known
  have chance : Encloses (limit (σ.hits · [] s)) (chanceRange e side (C.control, root)) := by
    constructor <;> simp only [chanceRange] <;> split
    · exact (World.reach_chance σ).lo
    · exact lo_below (fun k => L.chances K .le (fun _ x le _ => by cases side <;> simp_all) k K.start known) V.reach.lo
    · exact (World.reach_chance σ).hi
    · exact hi_above (over ‹_›) V.reach.hi
  have total {g : Gain} (charged : charge = some g) : Encloses (limit (σ.spends · [] s)) (totalRange e side g (C.control, root)) := by
    have own := V.gain g (machine_gain C.process e g)
    refine ⟨lo_below (paid charged) own.lo, ?_⟩
    simp only [totalRange]; split
    · exact hi_above (fun k => L.rewards K .ge charged (fun inexact => absurd ‹_› inexact) k K.start known) own.hi
    · exact .inf
  unfold valueRange at found
  split at found <;> cases found
  · exact chance
  · exact total rfl
  next g =>
  split
  · next fits =>
    refine ((total rfl).ifSure chance).raise fun c le sure => ?_
    have least := V.least g (machine_gain C.process e g) fun c (target : C.process.isTarget c.head) => by cases g <;> simp_all [gainOf]
    refine Reaches.beneath (least c le (Reaches.beneath sure fun k => ⟨k, ?_⟩)) fun k => ⟨k, paid rfl k⟩
    rw [Run.goalWithin, if_pos (by exact fits.1)]; exact over fits.2.1 k
  · exact (total rfl).ifSure chance

theorem Chart.Linked.estimate (L : C.Linked W charge side) (known : C.known root = some s) {e : Evidence} (V : C.process.Valid e)
    {aim : Aim} {range : Range} (found : valueRange C.process e side (C.control, root) charge aim = some range) :
    Estimate.Holds ⟨e.strategy.isNone, range⟩ fun σ : (W.system rate).Scheduler => aim.value σ s := by
  unfold Estimate.Holds; split
  · next none =>
    intro σ
    obtain ⟨τ, couples⟩ := Chart.couple_source (C := C) σ
    exact (couples root).elim fun K => L.encloses K known ⟨V, Process.all_keep (Option.isNone_iff_eq_none.1 none) τ⟩ found
  · obtain ⟨σ, ⟨K⟩⟩ := Chart.couple_process (C := C) W rate (C.process.playing (e.strategy.getD [])) root
    exact ⟨σ, L.encloses K known ⟨V, Process.playing_keeps⟩ found⟩

end PPCert.Agreement
