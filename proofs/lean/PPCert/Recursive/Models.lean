import Std.Data.HashSet.Basic
import PPCert.Schedulers
import PPCert.Source.Thresholds

/-! # What a query says of an automaton or a polynomial system whose parts have names

The library's models have numbers for names. Any numbering will do that keeps different names apart. -/

namespace PPCert.Recursive
open Source (Join Threshold)

structure NamedRule where
  state : String
  symbol : String
  choice : Option String
  weight : Number
  next : String
  push : List String

/-- What a step pays at a head, and what it pays on top for a choice there. -/
abbrev Cost := (state symbol : String) → (choice : Option String) → Number

structure Pushdown where
  start : String × String
  rules : List NamedRule
  label : String → Option (String → String → Bool)
  /-- Without a name, the only cost. -/
  cost : Option String → Option Cost

inductive Aim where
  | termination | returnIn (state : String) | reach | avoid | costToGoal | totalCost

structure Question where
  aim : Aim
  target : Option (String → String → Bool) := none
  stop : String → String → Bool := fun _ _ => false
  /-- Without one, each step pays 1. -/
  cost : Option Cost := none

def withoutRepeats {α : Type} [BEq α] [Hashable α] (items : List α) : List α := (Std.HashSet.ofList items).toList

namespace Pushdown
variable (A : Pushdown)

def states : List String := withoutRepeats (A.start.1 :: A.rules.flatMap fun r => [r.state, r.next])
def symbols : List String := withoutRepeats (A.start.2 :: A.rules.flatMap fun r => r.symbol :: r.push)
def names : List String := A.states ++ A.symbols ++ A.rules.filterMap (·.choice)

def process (q : Question) (number : String → Nat) : Process :=
  let symbols := A.symbols
  let heads := A.states.flatMap fun p => symbols.map (p, ·)
  let numbered (h : String × String) : Head := (number h.1, number h.2)
  let move (r : NamedRule) : Move := ⟨r.weight, number r.next, r.push.map number⟩
  let chosen := A.rules.filter (·.choice.isSome)
  { start := numbered A.start
    rules := (A.rules.filter (·.choice.isNone)).map fun r => ⟨numbered (r.state, r.symbol), r.weight, number r.next, r.push.map number⟩
    choices := (withoutRepeats (chosen.map fun r => (r.state, r.symbol, r.choice))).map fun (p, Z, choice) =>
      ⟨numbered (p, Z), number (choice.getD ""), (chosen.filter fun r => r.symbol == Z && r.state == p && r.choice == choice).map move,
        q.cost.toList.map fun cost => (0, cost p Z choice)⟩
    target := q.target.map fun holds => (heads.filter fun h => holds h.1 h.2).map numbered
    stop := (heads.filter fun h => q.stop h.1 h.2).map numbered
    cost := q.cost.map fun cost => heads.map fun h => (numbered h, cost h.1 h.2 none)
    charged := q.cost.map fun _ => 0 }

end Pushdown

def Aim.value (number : String → Nat) (R : Run) : Aim → Quantity
  | .termination => R.termination
  | .returnIn state => R.returnIn (number state)
  | .reach => R.reach
  | .avoid => R.avoid
  | .costToGoal => R.costToGoal
  | .totalCost => R.totalCost

def KeepsApart (number : String → Nat) (names : List String) : Prop := ∀ a ∈ names, ∀ b ∈ names, number a = number b → a = b

def Pushdown.Meets (A : Pushdown) (q : Question) (schedulers : Join) (t : Threshold) : Prop :=
  ∃ number, KeepsApart number A.names ∧ t.IsTrueOf (schedulers.of fun σ => q.aim.value number ((A.process q number).run σ))

/-- Each variable, with the terms of its equation. -/
abbrev System := List (String × List (Number × List String))

def System.equations (S : System) (number : String → Nat) : Equations :=
  ⟨S.flatMap fun (x, terms) => terms.map fun (weight, factors) => ⟨number x, weight, factors.map number⟩⟩

def System.Meets (S : System) (x : String) (t : Threshold) : Prop :=
  ∃ number, KeepsApart number (S.map (·.1)) ∧ t.IsTrueOf ((S.equations number).value (number x))

end PPCert.Recursive
