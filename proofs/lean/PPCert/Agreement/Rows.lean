import PPCert.Agreement.Coupling

/-! # The check of one row against what the source does in one state -/

namespace PPCert.Agreement
open Source (State Situation)

def addMove (m : Rat × State) : List (Rat × State) → List (Rat × State)
  | [] => [m]
  | x :: rest => if x.2 == m.2 then (x.1 + m.1, x.2) :: rest else x :: addMove m rest

/-- Moves to the same state become one, in the place of the first. -/
def merge (moves : List (Rat × State)) : List (Rat × State) := moves.foldl (fun merged m => addMove m merged) []

theorem addMove_spec (m : Rat × State) (l : List (Rat × State)) :
    (∀ f : State → Rat, sum (addMove m l) (fun x => x.1 * f x.2) = sum l (fun x => x.1 * f x.2) + m.1 * f m.2) ∧
      (∀ s ∈ (addMove m l).map (·.2), s = m.2 ∨ s ∈ l.map (·.2)) ∧ ((l.map (·.2)).Nodup → ((addMove m l).map (·.2)).Nodup) := by
  fun_induction addMove m l <;> simp only [sum_cons, sum_nil, List.map_cons, List.map_nil, List.nodup_cons, List.mem_cons]
  case case3 ih => exact ⟨fun f => by rw [ih.1, Rat.add_assoc], by grind, by have := ih.2; clear ih; grind⟩
  all_goals grind

theorem merge_spec (moves : List (Rat × State)) :
    (∀ f : State → Rat, sum (merge moves) (fun x => x.1 * f x.2) = sum moves fun x => x.1 * f x.2) ∧ ((merge moves).map (·.2)).Nodup := by
  suffices ∀ start : List (Rat × State), (start.map (·.2)).Nodup →
      (∀ f : State → Rat, sum (moves.foldl (fun merged m => addMove m merged) start) (fun x => x.1 * f x.2) =
        sum start (fun x => x.1 * f x.2) + sum moves fun x => x.1 * f x.2) ∧
      ((moves.foldl (fun merged m => addMove m merged) start).map (·.2)).Nodup by
    simpa [merge] using this [] .nil
  induction moves with
  | nil => simp
  | cons m rest ih =>
    intro start distinct
    obtain ⟨sums, nodup⟩ := ih _ ((addMove_spec m start).2.2 distinct)
    exact ⟨fun f => by rw [List.foldl_cons, sums, (addMove_spec m start).1, sum_cons, Rat.add_assoc], nodup⟩

theorem mem_addMove {m : Rat × State} {l : List (Rat × State)} {s : State} : s ∈ (addMove m l).map (·.2) ↔ s = m.2 ∨ s ∈ l.map (·.2) := by
  fun_induction addMove m l <;> simp only [List.map_cons, List.map_nil, List.mem_cons] <;> grind

theorem mem_merge {moves : List (Rat × State)} {s : State} : s ∈ (merge moves).map (·.2) ↔ s ∈ moves.map (·.2) := by
  suffices ∀ start, s ∈ (moves.foldl (fun merged m => addMove m merged) start).map (·.2) ↔ s ∈ start.map (·.2) ∨ s ∈ moves.map (·.2) from
    (this []).trans (by simp)
  induction moves with
  | nil => simp
  | cons m rest ih => intro start; rw [List.foldl_cons, ih, mem_addMove, List.map_cons, List.mem_cons]; grind

abbrev Links := List (Nat × State)

/-- A sum of one weight needs no gcd. -/
def totalOf : List (Rat × State) → Rat
  | [] => 0
  | [m] => m.1
  | m :: rest => m.1 + totalOf rest

theorem totalOf_eq (moves : List (Rat × State)) : totalOf moves = Source.weightOf moves := by
  fun_induction totalOf moves <;> simp_all [Source.weightOf]

def share (weight total : Rat) : Rat := if total == 1 then weight else weight / total

theorem share_eq (weight total : Rat) : share weight total = weight / total := by unfold share; grind

/-- Pairs the rules of a choice with the source's moves, and adds the valuations that their targets must have. -/
def moveLinks (control : Nat) (total : Rat) : List Move → List (Rat × State) → Links → Option Links
  | [], [], found => some found
  | m :: rules, x :: moves, found =>
    if m.next == control && m.push == [symbolOf m] && m.weight.val == share x.1 total then
      moveLinks control total rules moves ((symbolOf m, x.2) :: found)
    else none
  | _, _, _ => none

variable {C : Chart}

def Chart.Has (C : Chart) (links : Links) : Prop := ∀ x ∈ links, C.known x.1 = some x.2

theorem moveLinks_sound {total : Rat} {rules : List Move} {moves : List (Rat × State)} {found links : Links} (has : C.Has links) :
    moveLinks C.control total rules moves found = some links → C.Has found ∧
      (∀ m ∈ rules, m.next = C.control ∧ m.push = [symbolOf m] ∧ C.known (symbolOf m) = some (C.aim m)) ∧
      rules.map C.aim = moves.map (·.2) ∧
      ∀ f : State → Rat, sum moves (fun x => x.1 * f x.2) / total = sum rules fun m => m.weight.val * f (C.aim m) := by
  fun_induction moveLinks C.control total rules moves found <;> intro done
  · cases done; exact ⟨has, by simp, rfl, fun _ => by simp [Rat.div_def]⟩
  · next m rules x moves found fits ih =>
    obtain ⟨has, shape, aims, sums⟩ := ih done
    simp only [Bool.and_eq_true, beq_iff_eq, share_eq] at fits
    have known : C.known (symbolOf m) = some x.2 := has _ (.head _)
    have aim : C.aim m = x.2 := by simp [Chart.aim, known]
    refine ⟨fun y h => has y (.tail _ h), List.forall_mem_cons.2 ⟨⟨fits.1.1, fits.1.2, aim ▸ known⟩, shape⟩, by simp [aim, aims], fun f => ?_⟩
    rw [sum_cons, sum_cons, ← sums, aim, fits.2]; grind
  all_goals cases done

@[specialize] def choiceLinks (control : Nat) (alike : Choice → Source.Choice → Bool) : List Choice → List Source.Choice → Links → Option Links
  | [], [], found => some found
  | c :: row, d :: choices, found =>
    if alike c d then (moveLinks control (totalOf d.moves) c.moves (merge d.moves) found).bind (choiceLinks control alike row choices)
    else none
  | _, _, _ => none

theorem choiceLinks_sound {alike : Choice → Source.Choice → Bool} {links : Links} (has : C.Has links) {row : List Choice} :
    ∀ {choices found}, choiceLinks C.control alike row choices found = some links → C.Has found ∧ row.length = choices.length ∧
      ∀ (n : Nat) c d, row[n]? = some c → choices[n]? = some d → C.Fits c d ∧ alike c d := by
  induction row with
  | nil => intro choices found done; cases choices <;> cases done; exact ⟨has, rfl, by simp⟩
  | cons c row ih =>
    intro choices found done
    obtain _ | ⟨d, choices⟩ := choices
    · cases done
    simp only [choiceLinks, Option.ite_none_right_eq_some, Option.bind_eq_some_iff] at done
    obtain ⟨same, more, linked, done⟩ := done
    obtain ⟨has, length, later⟩ := ih done
    obtain ⟨has, shape, aims, sums⟩ := moveLinks_sound has linked
    refine ⟨has, congrArg _ length, fun n c' d' => ?_⟩
    cases n with
    | succ n => exact later n c' d'
    | zero =>
      rintro ⟨⟩ ⟨⟩
      exact ⟨⟨shape, aims ▸ (merge_spec _).2, fun _ member => aims ▸ mem_merge.2 (List.mem_map_of_mem member), fun f => by rw [← sums, (merge_spec _).1, totalOf_eq]; rfl⟩, same⟩

/-- How a row differs from the source. -/
inductive Mismatch where
  | fault | label | moves | valuation

@[specialize] def rowLinks (control : Nat) (alike : Choice → Source.Choice → Bool) (isTarget : Bool) (row : List Choice) :
    Option Situation → Except Mismatch Links
  | none => .error .fault
  | some here =>
    if isTarget != here.isTarget || ((here.isTarget || here.isStop) && !row.all (·.moves.isEmpty)) then .error .label
    else if !ascending (row.map (·.name)) then .error .moves
    else (choiceLinks control alike row here.offered []).elim (.error .moves) .ok

theorem rowLinks_sound {alike : Choice → Source.Choice → Bool} {links : Links} {i : Nat} {seen : Option Situation} (has : C.Has links)
    (done : rowLinks C.control alike (C.process.isTarget (C.control, i)) (C.row i) seen = .ok links) :
    ∃ here, seen = some here ∧ C.Agrees (alike · ·) i here := by
  obtain _ | here := seen
  · cases done
  simp only [rowLinks] at done
  split at done; cases done
  split at done; cases done
  next target names =>
  cases linked : choiceLinks C.control alike (C.row i) here.offered [] <;> rw [linked] at done <;> cases done
  obtain ⟨_, length, fits⟩ := choiceLinks_sound has linked
  have distinct := List.pairwise_map.1 (ascending_distinct (l := (C.row i).map (·.name)) (by simpa using names))
  exact ⟨here, rfl, by grind, by simp only [Bool.or_eq_true, not_or] at target; simpa using target.2, length, distinct.imp (S := (· ≠ ·)) fun differ same => differ (congrArg _ same), fits⟩

end PPCert.Agreement
