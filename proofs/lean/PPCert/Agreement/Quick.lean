import PPCert.Agreement.Starts
import PPCert.Source.Queries

/-! # A quicker twin of `Network.situation`

Most of a network's time goes to guards that are false. The twin works those out in machine integers, with no allocation. -/

namespace PPCert.Agreement
open Source

/-- Stands for "ask `Expr.value`". It is small enough not to be boxed. -/
@[inline] def unknown : Int := -1000000007

@[inline] def bit (b : Bool) : Int := bif b then 1 else 0

@[inline] def applyWhole : Binary → Int → Int → Int
  | .add, x, y => x + y
  | .subtract, x, y => x - y
  | .multiply, x, y => x * y
  | .min, x, y => if x ≤ y then x else y
  | .max, x, y => if x ≤ y then y else x
  | .equal, x, y => bit (x == y)
  | .unequal, x, y => bit (x != y)
  | .less, x, y => bit (x < y)
  | .atMost, x, y => bit (x ≤ y)
  | .greater, x, y => bit (y < x)
  | .atLeast, x, y => bit (y ≤ x)
  | _, _, _ => unknown

def whole (s : @& State) : @& Expr → Int
  | .constant x => if x.den == 1 then x.num else unknown
  | .var i => s.getD i unknown
  | .unary .not a => let x := whole s a; if x == unknown then unknown else bit (x == 0)
  | .unary _ _ => unknown
  | .binary operator a b => let x := whole s a; let y := whole s b; if x == unknown || y == unknown then unknown else applyWhole operator x y
  | .conditional test yes no => let x := whole s test; if x == unknown then unknown else if x == 0 then whole s no else whole s yes

theorem bit_cast (b : Bool) : ((bit b : Int) : Rat) = truth b := by cases b <;> rfl

theorem applyWhole_eq {operator : Binary} {x y : Int} (known : applyWhole operator x y ≠ unknown) :
    operator.apply x y = some (applyWhole operator x y : Rat) := by
  have same : ((x : Rat) == y) = (x == y) := by rw [Bool.eq_iff_iff]; simp
  cases operator <;> first
    | exact absurd rfl known
    | simp only [applyWhole, Binary.apply, bit_cast, Rat.intCast_add, Rat.intCast_sub, Rat.intCast_mul, Rat.intCast_le_intCast,
        Rat.intCast_lt_intCast, bne, same] <;> split <;> rfl

theorem whole_eq {s : State} {e : Expr} : whole s e ≠ unknown → e.value s = some (whole s e : Rat) := by
  have zero (x : Int) : ((x : Rat) == 0) = (x == 0) := by rw [Bool.eq_iff_iff]; simp
  induction e with
  | constant x => by_cases one : x.den = 1 <;> simp [whole, Expr.value, one]; exact fun _ => Rat.ext rfl one
  | var i => cases found : s[i]? <;> simp [whole, Expr.value, found]
  | unary operator a ih =>
    cases operator <;> try exact (absurd rfl ·)
    by_cases lost : whole s a = unknown
    · simp [whole, lost]
    · simp [whole, Expr.value, lost, ih lost, Unary.apply, bit_cast, zero]
  | binary operator a b iha ihb =>
    by_cases lost : whole s a = unknown ∨ whole s b = unknown
    · simp [whole, lost]
    · have ⟨left, right⟩ := not_or.1 lost
      simpa [whole, Expr.value, lost, iha left, ihb right] using applyWhole_eq
  | conditional test yes no ih ihy ihn =>
    by_cases lost : whole s test = unknown
    · simp [whole, lost]
    · by_cases off : whole s test = 0
      · simpa [whole, Expr.value, ih lost, off, unknown] using ihn
      · simpa [whole, Expr.value, ih lost, lost, off] using ihy

@[inline] def holds (s : State) (e : Expr) : Option Bool :=
  let x := whole s e
  if x == unknown then e.holds s else if x == 0 then some false else some true

theorem holds_eq (s : State) (e : Expr) : holds s e = e.holds s := by
  by_cases lost : whole s e = unknown
  · simp [holds, lost]
  · by_cases off : whole s e = 0
    · simp [holds, Expr.holds, whole_eq lost, off, unknown]
    · simp [holds, Expr.holds, whole_eq lost, lost, off]

@[inline] def integer (s : State) (e : Expr) : Option Int := let x := whole s e; if x == unknown then e.integer s else some x

theorem integer_eq (s : State) (e : Expr) : integer s e = e.integer s := by
  by_cases lost : whole s e = unknown
  · simp [integer, lost]
  · simp [integer, Expr.integer, whole_eq lost, lost]

variable (N : Network) (s : State)

/-- A command, with its branches if they are the same in every state. -/
structure Ready where
  command : Command
  fixed : Option (List (Rat × List (Nat × Expr)))

def ready (c : Command) : Ready := ⟨c, N.branches #[] c⟩

def Ready.branches (c : Ready) : Option (List (Rat × List (Nat × Expr))) := if c.fixed.isSome then c.fixed else N.branches s c.command

theorem ready_branches (c : Command) : (ready N c).branches N s = N.branches s c := by
  have weights (updates : List (Expr × List (Nat × Expr))) : ∀ found, (updates.mapM fun x => (x.1.value #[]).bind fun w => some (w, x.2)) = some found →
      (updates.mapM fun x => (x.1.value s).bind fun w => some (w, x.2)) = some found := by
    induction updates with
    | nil => simp
    | cons x rest ih =>
      simp only [List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff]
      exact fun _ ⟨y, ⟨w, value, is⟩, later, found, done⟩ => ⟨y, ⟨w, value_extends List.nil_prefix value, is⟩, later, ih _ found, done⟩
  unfold Ready.branches; split
  · next fixed =>
    obtain ⟨found, is⟩ := Option.isSome_iff_exists.1 fixed
    obtain ⟨weighed, values, done⟩ := Option.bind_eq_some_iff.1 is
    exact is.trans (Option.bind_eq_some_iff.2 ⟨weighed, weights _ _ values, done⟩).symm
  · rfl

def assign (assignments : List (Nat × Expr)) : Option State := do
  guard (assignments.map (·.1)).Nodup
  assignments.foldlM (init := s) fun next (index, e) => do
    let value ← integer s e
    guard ((← N.variables[index]?).range.all fun (low, high) => low ≤ value && value ≤ high)
    return next.setIfInBounds index value

theorem assign_eq : assign N s = N.assign s := by funext assignments; simp only [assign, integer_eq]; rfl

/-- A product with 1 needs no gcd. -/
def times : List (Rat × List (Nat × Expr)) → Rat
  | [] => 1
  | x :: rest => let y := times rest; if y == 1 then x.1 else if x.1 == 1 then y else x.1 * y

theorem times_eq (taken : List (Rat × List (Nat × Expr))) : times taken = product taken (·.1) := by
  induction taken with
  | nil => rfl
  | cons x rest ih => simp only [times, product, ih]; grind

def fire : List Ready → Option (List (Rat × State))
  | [c] => do (← c.branches N s).mapM fun x => return (x.1, ← assign N s x.2)
  | commands => do (combinations (← commands.mapM (·.branches N s))).mapM fun taken => return (times taken, ← assign N s (taken.flatMap (·.2)))

theorem fire_eq (commands : List Command) : fire N s (commands.map (ready N)) = N.fire s commands := by
  match commands with
  | [c] =>
    simp only [List.map, fire, Network.fire, ready_branches, assign_eq, List.mapM_cons]
    cases N.branches s c <;> simp [combinations, ← List.map_eq_flatMap, product, Function.comp_def]
  | [] | _ :: _ :: _ => simp [fire, Network.fire, ready_branches, assign_eq, times_eq, Function.comp_def]

def enabledIn (s : @& State) : @& List Ready → Option (List Ready)
  | [] => some []
  | c :: rest => match holds s c.command.guard with
    | none => none
    | some false => enabledIn s rest
    | some true => (enabledIn s rest).map (c :: ·)

theorem enabledIn_eq (party : List Command) : enabledIn s (party.map (ready N)) = (Network.enabledIn s party).map (·.map (ready N)) := by
  induction party with
  | nil => rfl
  | cons c rest ih =>
    simp only [List.map_cons, enabledIn, Network.enabledIn, ih, holds_eq, show (ready N c).command = c from rfl]
    rcases c.guard.holds s with _ | _ | _ <;> cases Network.enabledIn s rest <;> rfl

def enabled (s : @& State) : @& List (List Ready) → Option (List (List Ready))
  | [] => some [[]]
  | party :: rest => match enabledIn s party with
    | none => none
    | some [] => some []
    | some own => (enabled s rest).map fun others => own.flatMap fun c => others.map (c :: ·)

theorem enabled_eq (parties : List (List Command)) :
    enabled s (parties.map (·.map (ready N))) = (Network.enabled s parties).map (·.map (·.map (ready N))) := by
  induction parties with
  | nil => rfl
  | cons party rest ih =>
    simp only [List.map_cons, enabled, Network.enabled, enabledIn_eq, ih]
    rcases Network.enabledIn s party with _ | _ | _ <;> cases Network.enabled s rest <;>
      simp [List.flatMap_map, List.map_flatMap, Function.comp_def]

def firingsOf : @& List (String × List (List Ready)) → Option (List Firing)
  | [] => some []
  | (name, parties) :: rest => match enabled s parties with
    | none => none
    | some [] => firingsOf rest
    | some ways => return (← ways.mapM fun commands => return (⟨name, ← fire N s commands⟩ : Firing)) ++ (← firingsOf rest)

def readyActions (actions : List Source.Action) : List (String × List (List Ready)) := actions.map fun a => (a.name, a.parties.map (·.map (ready N)))

theorem firingsOf_eq (actions : List Source.Action) : firingsOf N s (readyActions N actions) = actions.flatMapM (fun action => do
    (← Network.enabled s action.parties).mapM fun commands => return (⟨action.name, ← N.fire s commands⟩ : Firing)) := by
  induction actions with
  | nil => rfl
  | cons a rest ih =>
    rw [List.flatMapM_cons, ← ih]
    simp only [readyActions, List.map_cons, firingsOf, enabled_eq]
    rcases Network.enabled s a.parties with _ | _ | _ <;> simp [fire_eq, Function.comp_def]

def situation (actions : List (String × List (List Ready))) (q : Question) (rate : Option Rat) (s : State) : Option Situation := do
  let (isTarget, isStop) := (← holds s q.target, ← holds s q.stop)
  let choices ← if isStop || (isTarget && !q.aim matches .timed (.after _ _)) then some [] else do
    N.choicesOf s q.rewards ((← firingsOf N s actions).filter (!·.moves.isEmpty))
  let here : Situation := ⟨isTarget, isStop, rate.elim choices fun rate => choices.map (·.uniformised s rate)⟩
  if here.isProper then here else none

theorem situation_eq (q : Question) (rate : Option Rat) : situation N (readyActions N N.actions) q rate = N.situation q rate := by
  funext s
  simp only [situation, Network.situation, holds_eq, firingsOf_eq, Network.step, Network.firings, bind_assoc, pure_bind]
  rfl

end PPCert.Agreement
