import PPCert.Schedulers

/-! ## Time and the long run

These quantities are defined for any type `S` of states. -/

namespace PPCert

/-- The mean of `f` over a list of outcomes, each after its probability. -/
def weighted {α : Type} (outcomes : List (Rat × α)) (f : α → Rat) : Rat := sum outcomes fun x => x.1 * f x.2

/-- The limit of a sequence. If there is none, `atMost` speaks of the limit superior and `atLeast` of the limit inferior. -/
def eventual (s : Nat → Rat) : Quantity where
  atMost b := ∀ ε, 0 < ε → ∃ N, ∀ n, N ≤ n → s n ≤ b + ε
  atLeast b := ∀ ε, 0 < ε → ∃ N, ∀ n, N ≤ n → b - ε ≤ s n

/-- xⁿ / n! -/
def poisson (x : Rat) : Nat → Rat
  | 0 => 1
  | n + 1 => poisson x n * x / (n + 1 : Nat)

/-- The law of the number of steps by the time `t`. With a rate it is Poisson's, given that there are at most `N`. -/
def stepsBy (rate : Option Rat) (t : Rat) (N : Nat) : List (Rat × Nat) :=
  match rate with
  | none => [(1, t.floor.toNat)]
  | some rate => (List.range (N + 1)).map fun n => (poisson (rate * t) n / sum (List.range (N + 1)) (poisson (rate * t)), n)

/-- One thing that a scheduler may do in a state. With the probability that its moves lack, the run gets stuck. -/
structure Action (S : Type) where
  name : Nat
  cost : Rat
  moves : List (Rat × S)

/-- A Markov decision process. It is a Markov chain if each state has one action. -/
structure System (S : Type) where
  actions : S → List (Action S)
  isTarget : S → Bool := fun _ => false
  isStop : S → Bool := fun _ => false
  /-- With a rate, steps come at the times of a Poisson process, and costs are per unit of time. Without, time counts steps. -/
  rate : Option Rat := none
  /-- For `average` alone: the states whose steps take time, as in a Markov automaton. Without it, all do. -/
  clock : Option (S → Bool) := none

/-- Every state and action so far, the last one first. -/
abbrev Past (S : Type) := List (S × Action S)

/-- A scheduler sees the whole past and the present state, and draws one of the state's actions at random. -/
structure System.Scheduler {S : Type} (D : System S) where
  pick : Past S → S → List (Rat × Action S)
  offered : ∀ past s, ∀ x ∈ pick past s, 0 ≤ x.1 ∧ x.2 ∈ D.actions s
  whole : ∀ past s, weighted (pick past s) (fun _ => 1) = 1

/-- A question about time. A `length` of `none` is infinite. -/
inductive Timed where
  | average | within (t : Rat) | after (t : Rat) (length : Option Rat) | cumulative (t : Rat) | instant (t : Rat)

namespace System.Scheduler
variable {S : Type} {D : System S} (σ : D.Scheduler)

/-- The mean of `f` one step later. -/
def next (f : Past S → S → Rat) (past : Past S) (s : S) : Rat :=
  weighted (σ.pick past s) fun a => weighted a.moves (f ((s, a) :: past))

/-- The probability of a target within `n` steps, with no stop before it. -/
def hits : Nat → Past S → S → Rat
  | 0, _, s => if D.isTarget s then 1 else 0
  | n + 1, past, s => if D.isTarget s then 1 else if D.isStop s then 0 else σ.next (hits n) past s

/-- The mean of `f` after `n` steps, where a run that has met a stop before adds nothing. -/
def survives (f : Past S → S → Rat) : Nat → Past S → S → Rat
  | 0, past, s => f past s
  | n + 1, past, s => if D.isStop s then 0 else σ.next (survives f n) past s

/-- The expected cost of the step that comes after `n` others. -/
def pays : Nat → Past S → S → Rat
  | 0, past, s => weighted (σ.pick past s) (·.cost)
  | n + 1, past, s => σ.next (pays n) past s

/-- The expected cost of the first `n` steps. -/
def spends : Nat → Past S → S → Rat
  | 0, _, _ => 0
  | n + 1, past, s => σ.pays 0 past s + σ.next (spends n) past s

/-- The expected cost of the first `k` steps, as far as the `n`-th that takes time. -/
def spendsFor (takesTime : S → Bool) : (k n : Nat) → Past S → S → Rat
  | k + 1, n + 1, past, s => σ.pays 0 past s + σ.next (spendsFor takesTime k (if takesTime s then n else n + 1)) past s
  | _, _, _, _ => 0

/-- The long-run average cost: PRISM's `R [S]`. -/
def average (start : S) : Quantity :=
  match D.clock with
  | none => eventual fun n => σ.spends n [] start / n
  | some takesTime =>
    let spent (n : Nat) : Quantity := limit fun k => σ.spendsFor takesTime k n [] start
    { atMost b := ∀ ε, 0 < ε → ∃ N, ∀ n, N ≤ n → (spent n).atMost (n * (b + ε))
      atLeast b := ∀ ε, 0 < ε → ∃ N, ∀ n, N ≤ n → (spent n).atLeast (n * (b - ε)) }

/-- `P [!stop U<=t target]`. -/
def within (start : S) (t : Rat) : Quantity := eventual fun N => weighted (stepsBy D.rate t N) (σ.hits · [] start)

/-- The probability of a target in a window that opens now. In continuous time the present state began earlier, so it
must be no stop. -/
def hitsIn (length : Option Rat) (N : Nat) (past : Past S) (s : S) : Rat :=
  if D.rate.isSome && D.isStop s then 0 else
    match length with
    | none => σ.hits N past s
    | some length => weighted (stepsBy D.rate length N) (σ.hits · past s)

/-- `P [!stop U[t, t + length] target]`. -/
def after (start : S) (t : Rat) (length : Option Rat) : Quantity :=
  eventual fun N => weighted (stepsBy D.rate t N) (σ.survives (σ.hitsIn length N) · [] start)

/-- `R [C<=t]`. -/
def cumulative (start : S) (t : Rat) : Quantity :=
  eventual fun N => weighted (stepsBy D.rate t N) (σ.spends · [] start) / D.rate.getD 1

/-- `R [I=t]`. -/
def instant (start : S) (t : Rat) : Quantity := eventual fun N => weighted (stepsBy D.rate t N) (σ.pays · [] start)

def value (start : S) : Timed → Quantity
  | .average => σ.average start
  | .within t => σ.within start t
  | .after t length => σ.after start t length
  | .cumulative t => σ.cumulative start t
  | .instant t => σ.instant start t

end System.Scheduler

/-- The scheduler that always takes one action in each state. -/
def System.always {S : Type} (D : System S) (action : S → Action S) (offered : ∀ s, action s ∈ D.actions s) : D.Scheduler where
  pick _ s := [(1, action s)]
  offered _ s := by simpa [offered] using (by decide : (0 : Rat) ≤ 1)
  whole _ _ := by simp only [weighted, sum]; decide +kernel

namespace Process
variable (P : Process)

def unstopped : Process := { P with target := none, stop := [] }

def action (c : Choice) : Action Head := ⟨c.name, P.costOf c, c.moves.map fun m => (m.weight.val, (m.next, m.push.headD 0))⟩

/-- A process whose rules each push one symbol, as a system. Its runs go on past a target or a stop. -/
def system : System Head where
  actions h := (P.unstopped.choicesAt h).map P.action
  isTarget := P.isTarget
  isStop := P.stop.contains
  rate := P.rate
  clock := if P.target.isSome then some P.isTarget else none

/-- The system's scheduler that always does what the strategy says. -/
def steered (strategy : Strategy) : P.system.Scheduler :=
  P.system.always (fun h => P.action (P.unstopped.picked strategy h)) fun h => List.mem_map_of_mem (P.unstopped.picked_mem strategy h)

end Process

/-- An automaton is a process without choices. -/
def Automaton.process (A : Automaton) : Process := { A with choices := [] }

/-- Its system is a Markov chain, with this one scheduler. -/
def Automaton.onlyScheduler (A : Automaton) : A.process.system.Scheduler := A.process.steered []

end PPCert
