import PPCert.Agreement.Cuts
import PPCert.Agreement.Filters
import PPCert.Timed.Claims

/-! # The rules for time hold of a world that agrees with the process, row by row -/

namespace PPCert.Agreement
open Source (State Situation World)

/-- The rows of a process whose runs go on past a target or a stop, and where those are. -/
structure Course (P : Process) where
  rows : Rows P.unstopped
  flags : Head → Bool × Bool
  flags_eq : ∀ h, flags h = (P.isTarget h, P.stop.contains h)

def Course.of (P : Process) (index : Indexers) : Course P :=
  let targets := index.heads.group id (P.target.getD [])
  let stops := index.heads.group id P.stop
  ⟨.of P.unstopped index, fun h => ((targets.rows h).contains h, (stops.rows h).contains h), fun h => by
    simp only [targets, stops, Indexer.rows_group, Process.contains_own, Automaton.isTarget]⟩

variable {P : Process} (course : Course P) (see : State → Option Situation) (side : Side) (question : Timed)

def Course.agrees (i : Nat) : Option Situation → Except Mismatch Links
  | none => .error .fault
  | some here =>
    if course.flags (P.start.1, i) != (here.isTarget, here.isStop) then .error .label
    else if question.kind.halts here.isTarget here.isStop then .ok []
    else (choiceLinks P.start.1 (course.rows.pays (some .cost)) (course.rows.machine.choices (P.start.1, i)) here.offered []).elim (.error .moves) .ok

/-- What the process says of an open state. -/
def Course.cut (i : Nat) : Situation := ⟨side == .success, (course.flags (P.start.1, i)).2, [⟨cutCost question, []⟩]⟩

def Course.links (i : Nat) (s : State) : Except Fault Links :=
  match course.agrees question i (see s) with
  | .ok links => .ok links
  | .error kind =>
    match side, course.agrees question i (course.cut side question i) with
    | .stuck, .ok links | .success, .ok links => .ok links
    | _, _ => .error ⟨kind, i, s⟩

def Course.walk (size : Nat) (roots : Links) : Except Fault (Valuations State) :=
  Agreement.walk (course.links see side question) Fault.clash (2 ^ 60) (.replicate size none) roots []

variable {course see side question} {known : Valuations State} {W : World} {symbol : State → Nat}

/-- Each state with a symbol has passed the check, as the world sees it. -/
def Course.Follows (course : Course P) (question : Timed) (known : Valuations State) (W : World) : Prop :=
  ∀ i s, valuation known i = some s → ∃ links, course.agrees question i (W.see s) = .ok links ∧ (chartOf P.unstopped known).Has links

/-- The world in which the open states do what the process says. -/
theorem Course.walk_follows {size : Nat} {roots : Links} (done : course.walk see side question size roots = .ok known)
    (inverse : ∀ i s, valuation known i = some s → symbol s = i) (allows : ∀ s here, see s = some here → W.see s = here) :
    ∃ W', course.Follows question known W' ∧ (side = .exact → W' = W) ∧ IsCut W W' (side == .success) (cutCost question) := by
  classical
  let isOpen (s : State) : Prop := side ≠ .exact ∧ ∃ kind, course.agrees question (symbol s) (see s) = .error kind
  have proper (i : Nat) : (course.cut side question i).isProper := by cases question <;> simp [cut, Situation.isProper, cutCost] <;> decide
  refine ⟨⟨fun s => if isOpen s then course.cut side question (symbol s) else W.see s, fun s => by split; exact proper _; exact W.proper s⟩,
    fun i s is => ?_, fun exact => by simp [isOpen, exact], fun s => by by_cases h : isOpen s <;> simp [h, cut]⟩
  obtain ⟨more, linked, has⟩ := ((walk_closed done).2.2 i s is).resolve_left (by simp [valuation_replicate])
  refine ⟨more, ?_, has⟩
  simp only [isOpen, inverse i s is]
  unfold links at linked
  split at linked
  · next agrees =>
    cases linked
    rw [if_neg (by simp [agrees])]
    cases seen : see s <;> rw [seen] at agrees
    · cases agrees
    · rwa [allows _ _ seen]
  · next fails => split at linked <;> cases linked <;> rwa [if_pos ⟨by decide, _, fails⟩]

theorem Course.Follows.agrees (F : course.Follows question known W) {e : Evidence} {n : Census} (proper : (P.grid e n).isProper)
    (inverse : ∀ i s, valuation known i = some s → symbol s = i) (numbered : ∀ i s, valuation known i = some s → P.isNumbered n (P.start.1, i)) :
    View.Agrees ⟨W.system P.rate, P.grid e n, fun s => ∃ i, valuation known i = some s, fun s => n.place (P.start.1, symbol s)⟩ question.kind := by
  let C := chartOf P.unstopped known
  let V : View State := ⟨W.system P.rate, P.grid e n, fun s => ∃ i, valuation known i = some s, fun s => n.place (P.start.1, symbol s)⟩
  have each {i : Nat} {s : State} (is : valuation known i = some s) :
      (P.isTarget (P.start.1, i) = (W.see s).isTarget ∧ P.stop.contains (P.start.1, i) = (W.see s).isStop) ∧
      (question.kind.halts (W.see s).isTarget (W.see s).isStop = false → (C.row i).length = (W.see s).offered.length ∧
        ∀ (k : Nat) c d, (C.row i)[k]? = some c → (W.see s).offered[k]? = some d → V.Matches (d.action k) (P.rowOf e n c)) := by
    obtain ⟨links, agrees, has⟩ := F i s is
    simp only [Course.agrees, course.flags_eq, course.rows.choices] at agrees
    split at agrees; cases agrees
    next flags =>
    refine ⟨by simpa using flags, fun goes => ?_⟩
    rw [if_neg (by simp [goes])] at agrees
    cases linked : choiceLinks P.start.1 (course.rows.pays (some .cost)) (P.unstopped.choicesAt (P.start.1, i)) (W.see s).offered [] <;>
      rw [linked] at agrees <;> cases agrees
    obtain ⟨_, length, fits⟩ := choiceLinks_sound (C := C) has linked
    refine ⟨length, fun k c d row offered => ?_⟩
    obtain ⟨fits, pays⟩ := fits k c d row offered
    have member : d.action k ∈ (W.system P.rate).actions s := List.mem_of_getElem? (i := k) (by simp [World.system, offered])
    refine ⟨?_, fun m hm => ?_, fun x => ?_⟩
    · rw [Process.rowOf, Census.row, Ratio.val_ofNumber, machine_gain]; exact ((course.rows.pays_iff _ _ _).1 pays _ rfl).symm
    · obtain ⟨own, listed, rfl⟩ := List.mem_map.1 hm
      obtain ⟨rule, rules, aims⟩ := List.mem_map.1 (fits.covers own listed)
      exact ⟨World.moves_nonneg member _ hm, _, (fits.shape rule rules).2.2.trans (congrArg some aims)⟩
    · rw [Source.Choice.weighted_action, fits.mean, Process.rowOf_mean]
      exact sum_congr fun m hm => by simp only [V, inverse _ _ (fits.shape m hm).2.2]; rfl
  refine ⟨Process.grid_proper proper, fun s => List.ne_nil_of_mem (List.mem_mapIdx.2 ⟨_, W.mod_lt s 0, rfl⟩), rfl, ?_, ?_, ?_, ?_, ?_⟩ <;>
    rintro s ⟨i, is⟩ <;> simp only [inverse i s is, Grid.halts, Process.cell_place (numbered i s is), (each is).1]
  · exact Process.grid_size.symm ▸ (Process.numbered_iff.1 (numbered i s is)).2
  · rfl
  · rfl
  · intro goes a member
    obtain ⟨length, all⟩ := (each is).2 goes
    obtain ⟨k, inside, rfl⟩ := List.mem_mapIdx.1 member
    exact ⟨_, List.mem_map_of_mem (List.getElem_mem (l := C.row i) (length ▸ inside)),
      all k _ _ (List.getElem?_eq_getElem _) (List.getElem?_eq_getElem inside)⟩
  · intro goes
    obtain ⟨length, all⟩ := (each is).2 goes
    refine List.forall_mem_map.2 fun c member => ?_
    obtain ⟨k, inside, rfl⟩ := List.getElem_of_mem member
    exact ⟨_, List.mem_mapIdx.2 ⟨k, length ▸ inside, rfl⟩, all k _ _ (List.getElem?_eq_getElem inside) (List.getElem?_eq_getElem _)⟩

end PPCert.Agreement
