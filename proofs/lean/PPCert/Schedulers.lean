import PPCert.Meaning

/-! ## Choices -/

namespace PPCert

/-- With probability `weight`, go to state `next` and replace the top symbol by `push`. -/
structure Move where
  weight : Number
  next : Nat
  push : List Nat

/-- One thing that a scheduler may do at `head`. `costs` gives an amount for each cost's number. -/
structure Choice where
  head : Head
  name : Nat
  moves : List Move
  costs : List (Nat × Number)

/-- An automaton with choices. A step costs what the head does, and the choice's cost of the number `charged`. -/
structure Process extends Automaton where
  choices : List Choice
  charged : Option Nat := none

def Rule.move (r : Rule) : Move := ⟨r.weight, r.next, r.push⟩

/-- A head without choices has its ordinary rules as its one choice. So has a head where the run ends, with no rules. -/
def Process.choicesAt (P : Process) (h : Head) : List Choice :=
  let own := if P.isTarget h || P.stop.contains h then [] else P.choices.filter (·.head == h)
  if own.isEmpty then [⟨h, 0, (P.rulesAt h).map Rule.move, []⟩] else own

def Process.costOf (P : Process) (c : Choice) : Rat :=
  (P.costAt c.head).val + ((P.charged.bind (c.costs.lookup ·)).getD (frac 0 1)).val

/-- No rule pushes more than one symbol. -/
def Process.isFlat (P : Process) : Bool := P.rules.all (·.push.length ≤ 1) && P.choices.all (·.moves.all (·.push.length ≤ 1))

/-- Every choice and move so far, the last one first. They tell where the run began, and all of its stack. -/
abbrev History := List (Choice × Move)

/-- The mean of `f` over a list of choices with their probabilities. -/
def average (picked : List (Number × Choice)) (f : Choice → Rat) : Rat := sum picked fun x => x.1.val * f x.2

/-- A scheduler sees the whole history and the present head, and draws one of the head's choices at random. -/
structure Process.Scheduler (P : Process) where
  pick : History → Head → List (Number × Choice)
  offered : ∀ past h, ∀ x ∈ pick past h, x.2 ∈ P.choicesAt h
  whole : ∀ past h, average (pick past h) (fun _ => 1) = 1

/-- The name of a choice for each head that has choices. -/
abbrev Strategy := List (Head × Nat)

theorem Process.choicesAt_ne_nil (P : Process) (h : Head) : P.choicesAt h ≠ [] := by
  simp only [choicesAt]
  generalize (if P.isTarget h || P.stop.contains h then [] else P.choices.filter (·.head == h)) = own
  cases own <;> simp

/-- The choice that the strategy names. Where it names none, that is the head's first or only one. -/
def Process.picked (P : Process) (strategy : Strategy) (h : Head) : Choice :=
  ((P.choicesAt h).find? fun c => strategy.lookup h == some c.name).getD ((P.choicesAt h).head (P.choicesAt_ne_nil h))

theorem Process.picked_mem (P : Process) (strategy : Strategy) (h : Head) : P.picked strategy h ∈ P.choicesAt h := by
  cases found : (P.choicesAt h).find? fun c => strategy.lookup h == some c.name
  · simp [picked, found]
  · simpa [picked, found] using List.mem_of_find?_eq_some found

/-- The scheduler that always does what the strategy says. -/
def Process.playing (P : Process) (strategy : Strategy) : P.Scheduler where
  pick _ h := [(frac 1 1, P.picked strategy h)]
  offered _ h := by simp [picked_mem]
  whole _ _ := by simp only [average, sum]; decide +kernel

/-- A process under one scheduler, from one head. Its quantities are defined as an automaton's are. -/
structure Run where
  process : Process
  scheduler : process.Scheduler
  start : Head

def Process.runFrom (P : Process) (σ : P.Scheduler) (h : Head) : Run := ⟨P, σ, h⟩
def Process.run (P : Process) (σ : P.Scheduler) : Run := P.runFrom σ P.start

namespace Run
variable (R : Run)

/-- The mean of the choice's `gain`, and of `f` one step after the configuration `p, Z :: below`. -/
def step (past : History) (p Z : Nat) (below : List Nat) (gain : Choice → Rat) (f : History → Nat → List Nat → Rat) : Rat :=
  average (R.scheduler.pick past (p, Z)) fun c =>
    gain c + sum c.moves fun m => m.weight.val * f ((c, m) :: past) m.next (m.push ++ below)

def expect (gain : Choice → Rat) (payoff : Nat → Rat) : Nat → History → Nat → List Nat → Rat
  | _, _, p, [] => payoff p
  | 0, _, _, _ :: _ => 0
  | k + 1, past, p, Z :: below => R.step past p Z below gain (expect gain payoff k)

def gained (gain : Choice → Rat) (k : Nat) : Rat := R.expect gain (fun _ => 0) k [] R.start.1 [R.start.2]
def ended (payoff : Nat → Rat) (k : Nat) : Rat := R.expect (fun _ => 0) payoff k [] R.start.1 [R.start.2]

def returnsWithin (q : Nat) : Nat → Rat := R.ended fun p => if p = q then 1 else 0
def terminatesWithin : Nat → Rat := R.ended fun _ => 1
def reachesWithin (k : Nat) : Rat := R.gained (fun c => if R.process.isTarget c.head then 1 else 0) (k + 1)
def goalWithin (k : Nat) : Rat := if R.process.target.isSome then R.reachesWithin k else R.terminatesWithin k

def waiting : Nat → Rat
  | 0 => 0
  | n + 1 => waiting n + (1 - R.goalWithin n)

def returnIn (q : Nat) : Quantity := limit (R.returnsWithin q)
def termination : Quantity := limit R.terminatesWithin
def reach : Quantity := limit R.reachesWithin
def avoid : Quantity := R.reach.complement
def time : Quantity := limit R.waiting
def totalCost : Quantity := limit (R.gained fun c => if R.process.isTarget c.head then 0 else R.process.costOf c)
def costToGoal : Quantity := R.totalCost.ifSure (limit R.goalWithin)

end Run
end PPCert
