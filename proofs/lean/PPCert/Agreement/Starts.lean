import PPCert.Source.Steps

/-! # The initial states, listed without trying every valuation -/

namespace PPCert.Agreement
open Source

/-- The expression is not true, whatever the variables after the first few are. -/
def refutes (first : State) : Expr → Bool
  | .conditional test yes no => (refutes first test || refutes first yes) && refutes first no
  | e => e.value first == some 0

theorem value_extends {first s : State} (front : first.toList <+: s.toList) {e : Expr} : ∀ {x}, e.value first = some x → e.value s = some x := by
  induction e with
  | constant => exact id
  | var i =>
    obtain ⟨tail, is⟩ := front
    simp only [Expr.value, ← Array.getElem?_toList, ← is]
    grind
  | _ => simp only [Expr.value, Option.bind_eq_bind, Option.bind_eq_some_iff]; grind

theorem refutes_sound {first s : State} (front : first.toList <+: s.toList) {e : Expr} :
    refutes first e → ∀ x, e.value s = some x → x = 0 := by
  fun_induction refutes first e
  · simp only [Expr.value, Option.bind_eq_bind, Option.bind_eq_some_iff]; grind
  · intro zero x is
    rw [value_extends front (eq_of_beq zero)] at is
    exact (Option.some.inj is).symm

def completions (condition : Expr) (first : State) : List (List Int) → List State
  | [] => if condition.holds first == some true then [first] else []
  | values :: rest => if refutes first condition then [] else values.flatMap fun v => completions condition (first.push v) rest

theorem mem_completions {condition : Expr} {s : State} {lists : List (List Int)} : ∀ {first : State},
    s ∈ completions condition first lists ↔ (∃ tail ∈ combinations lists, first.toList ++ tail = s.toList) ∧ condition.holds s = some true := by
  induction lists with
  | nil => intro first; simp [completions, combinations]; grind
  | cons values rest ih =>
    intro first
    rw [completions]; split
    · next refuted =>
      simp only [List.not_mem_nil, false_iff, not_and, Expr.holds, Option.map_eq_some_iff]
      rintro ⟨tail, _, is⟩ ⟨x, value, true⟩
      simp [refutes_sound ⟨tail, is⟩ refuted x value] at true
    · simp only [List.mem_flatMap, ih, combinations, List.mem_map, Array.toList_push, List.append_assoc, List.singleton_append]
      grind

def reads (i : Nat) : Expr → Bool
  | .constant _ => false
  | .var j => i == j
  | .unary _ a => reads i a
  | .binary _ a b => reads i a || reads i b
  | .conditional a b c => reads i a || reads i b || reads i c

/-- The order in which ppcert numbers initial states: it halves the widest range that the condition reads, again and again. -/
def halving : (fuel : Nat) → (box : List (Nat × Int × Int)) → List State → List State
  | fuel + 1, first :: rest, states@(_ :: _ :: _) =>
    let (i, low, high) := rest.foldl (fun best x => if best.2.2 - best.2.1 < x.2.2 - x.2.1 then x else best) first
    if high ≤ low then states else
      let middle := (low + high) / 2
      let narrowed (range : Int × Int) := (first :: rest).map fun x => if x.1 == i then (i, range) else x
      halving fuel (narrowed (low, middle)) (states.filter fun s => s.getD i 0 ≤ middle) ++
        halving fuel (narrowed (middle + 1, high)) (states.filter fun s => !s.getD i 0 ≤ middle)
  | _, _, states => states

theorem mem_halving {s : State} {fuel : Nat} {box : List (Nat × Int × Int)} {states : List State} : s ∈ halving fuel box states ↔ s ∈ states := by
  fun_induction halving fuel box states <;> grind

def initialStates (N : Network) : List State :=
  let box := N.variables.toList.zipIdx.filterMap fun (v, i) => if reads i N.initial then v.range.map (i, ·) else none
  halving 100000 box (completions N.initial #[] (N.variables.toList.map (·.starts)))

theorem mem_initialStates {N : Network} {s : State} : s ∈ initialStates N ↔ N.IsInitial s := by
  simp [initialStates, mem_halving, mem_completions, Network.IsInitial]

end PPCert.Agreement
