/-! # The meaning

The theorems at the end of the file use these definitions and the model's data, and nothing else.
States, stack symbols and variables are numbers. -/

namespace PPCert

/-- A rational that is not negative. -/
structure Number where
  val : Rat
  nonneg : 0 ≤ val

/-- The fraction `n / d`. -/
def frac (n d : Nat) : Number :=
  ⟨mkRat n d, by rw [← Rat.divInt_ofNat]; exact Rat.divInt_nonneg (by omega) (by omega)⟩

def sum {α : Type} : List α → (α → Rat) → Rat
  | [], _ => 0
  | a :: rest, f => f a + sum rest f

def product {α : Type} : List α → (α → Rat) → Rat
  | [], _ => 1
  | a :: rest, f => f a * product rest f

/-- Core Lean has no reals, so a value in [0, ∞] is described by its rational bounds. -/
structure Quantity where
  atMost : Rat → Prop
  atLeast : Rat → Prop

def Quantity.lessThan (x : Quantity) (b : Rat) : Prop := ∃ c, c < b ∧ x.atMost c
def Quantity.greaterThan (x : Quantity) (b : Rat) : Prop := ∃ c, b < c ∧ x.atLeast c
def Quantity.equals (x : Quantity) (b : Rat) : Prop := x.atMost b ∧ x.atLeast b
def Quantity.finite (x : Quantity) : Prop := ∃ b, x.atMost b
def Quantity.infinite (x : Quantity) : Prop := ∀ b, x.atLeast b

/-- The limit of a rising sequence. -/
def limit (s : Nat → Rat) : Quantity where
  atMost b := ∀ k, s k ≤ b
  atLeast b := ∀ ε, 0 < ε → ∃ k, b - ε ≤ s k

/-- `1 - x`. -/
def Quantity.complement (x : Quantity) : Quantity where
  atMost b := x.atLeast (1 - b)
  atLeast b := x.atMost (1 - b)

/-- `x` if `chance` is 1, and ∞ otherwise. -/
def Quantity.ifSure (x chance : Quantity) : Quantity where
  atMost b := chance.atLeast 1 ∧ x.atMost b
  atLeast b := chance.atLeast 1 → x.atLeast b

/-- `x / y`, where 0 / 0 is 0. -/
def Quantity.over (x y : Quantity) : Quantity where
  atMost b := (0 ≤ b ∧ x.atMost 0) ∨ ∃ p q, x.atMost p ∧ y.atLeast q ∧ 0 < q ∧ p ≤ b * q
  atLeast b := b ≤ 0 ∨ ∃ p q, x.atLeast p ∧ y.atMost q ∧ 0 < q ∧ b * q ≤ p

/-- The variance `x - y²` from the second and first moments. It is ∞ if `x` is. -/
def Quantity.minusSquare (x y : Quantity) : Quantity where
  atMost b := ∃ p q, x.atMost p ∧ y.atLeast q ∧ p - q * q ≤ b ∧ 0 ≤ q
  atLeast b := b ≤ 0 ∨ x.infinite ∨ ∃ p q, x.atLeast p ∧ y.atMost q ∧ b ≤ p - q * q

/-! ## Polynomial systems -/

/-- One term of the equation for the variable `left`. -/
structure Term where
  left : Nat
  weight : Number
  factors : List Nat

structure Equations where
  terms : List Term

/-- The Kleene iterates 0, f(0), f(f(0)), and so on. -/
def Equations.iterate (E : Equations) : Nat → Nat → Rat
  | 0, _ => 0
  | k + 1, x => sum (E.terms.filter (·.left == x)) fun t => t.weight.val * product t.factors (E.iterate k)

/-- A variable's value in the least solution. -/
def Equations.value (E : Equations) (x : Nat) : Quantity := limit fun k => E.iterate k x

/-! ## Automata -/

/-- A state, and the symbol on top of the stack. -/
abbrev Head := Nat × Nat

/-- At `head`, with probability `weight`, go to state `next` and replace the top symbol by `push`. -/
structure Rule where
  head : Head
  weight : Number
  next : Nat
  push : List Nat

/-- A run ends at the heads of `target` and `stop`. Without a `cost`, each step costs 1. -/
structure Automaton where
  start : Head
  rules : List Rule
  target : Option (List Head) := none
  stop : List Head := []
  cost : Option (List (Head × Number)) := none
  /-- Only a question about time reads it. -/
  rate : Option Rat := none

namespace Automaton
variable (A : Automaton)

def isTarget (h : Head) : Bool := (A.target.getD []).contains h

def costAt (h : Head) : Number :=
  match A.cost with
  | none => frac 1 1
  | some rows => (rows.lookup h).getD (frac 0 1)

def rulesAt (h : Head) : List Rule :=
  if A.isTarget h || A.stop.contains h then [] else A.rules.filter (·.head == h)

/-- The mean of `f` one step after the configuration `p, Z :: below`. A run that gets stuck adds nothing. -/
def step (p Z : Nat) (below : List Nat) (f : Nat → List Nat → Rat) : Rat :=
  sum (A.rulesAt (p, Z)) fun r => r.weight.val * f r.next (r.push ++ below)

/-- From a state and a stack, over `k` steps: the expected sum of `gain` at each head,
and of `payoff` at the state in which the stack is empty. -/
def expect (gain : Head → Rat) (payoff : Nat → Rat) : Nat → Nat → List Nat → Rat
  | _, p, [] => payoff p
  | 0, _, _ :: _ => 0
  | k + 1, p, Z :: below => gain (p, Z) + A.step p Z below (expect gain payoff k)

/-- The expectation of `f (paid + the run's cost)`, on the runs that terminate within `k` steps. -/
def outcome (f : Rat → Rat) : Nat → Rat → Nat → List Nat → Rat
  | _, paid, _, [] => f paid
  | 0, _, _, _ :: _ => 0
  | k + 1, paid, p, Z :: below => A.step p Z below (outcome f k (paid + (A.costAt (p, Z)).val))

def fromStart (f : Nat → List Nat → Rat) : Rat := f A.start.1 [A.start.2]

/-- The probabilities of having terminated in state `q`, terminated at all, and met a target, within `k` steps. -/
def returnsWithin (q k : Nat) : Rat := A.fromStart (A.expect (fun _ => 0) (fun p => if p = q then 1 else 0) k)
def terminatesWithin (k : Nat) : Rat := A.fromStart (A.expect (fun _ => 0) (fun _ => 1) k)
def reachesWithin (k : Nat) : Rat :=
  A.fromStart (A.expect (fun h => if A.isTarget h then 1 else 0) (fun _ => 0) (k + 1))

/-- The goal is the target if there is one, and termination otherwise. -/
def goalWithin (k : Nat) : Rat := if A.target.isSome then A.reachesWithin k else A.terminatesWithin k

/-- E[min(T, n)] = Σ over k < n of P(T > k), where T counts the steps to the goal, and is ∞ on a run that misses it. -/
def waiting : Nat → Rat
  | 0 => 0
  | n + 1 => waiting n + (1 - A.goalWithin n)

def returnIn (q : Nat) : Quantity := limit (A.returnsWithin q)
def termination : Quantity := limit A.terminatesWithin
def reach : Quantity := limit A.reachesWithin
def avoid : Quantity := A.reach.complement
def time : Quantity := limit A.waiting
def totalCost : Quantity :=
  limit fun k => A.fromStart (A.expect (fun h => if A.isTarget h then 0 else (A.costAt h).val) (fun _ => 0) k)
def costToGoal : Quantity := A.totalCost.ifSure (limit A.goalWithin)
def moment (f : Rat → Rat) : Quantity := limit fun k => A.fromStart (A.outcome f k 0)
def mean : Quantity := (A.moment fun c => c).over A.termination
def variance : Quantity := ((A.moment fun c => c * c).minusSquare (A.moment fun c => c)).ifSure A.termination

end Automaton

end PPCert
