import PPCert.Agreement.Charts

/-! # The states that a query is about, each with its symbol -/

namespace PPCert.Agreement
open Source (State Network Expr)

/-- The next states of each choice, in the order of a row's rules. -/
def successors (choices : List Source.Choice) : List State := choices.flatMap fun c => (merge c.moves).map (·.2)

theorem mem_addMove {m : Rat × State} {l : List (Rat × State)} {s : State} : s ∈ (addMove m l).map (·.2) ↔ s = m.2 ∨ s ∈ l.map (·.2) := by
  fun_induction addMove m l <;> simp only [List.map_cons, List.map_nil, List.mem_cons] <;> grind

theorem mem_merge {moves : List (Rat × State)} {s : State} : s ∈ (merge moves).map (·.2) ↔ s ∈ moves.map (·.2) := by
  suffices ∀ start, s ∈ (moves.foldl (fun merged m => addMove m merged) start).map (·.2) ↔ s ∈ start.map (·.2) ∨ s ∈ moves.map (·.2) from
    (this []).trans (by simp)
  induction moves with
  | nil => simp
  | cons m rest ih => intro start; rw [List.foldl_cons, ih, mem_addMove, List.map_cons, List.mem_cons]; grind

theorem mem_successors {choices : List Source.Choice} {s : State} : s ∈ successors choices ↔ ∃ c ∈ choices, ∃ m ∈ c.moves, m.2 = s := by
  simp only [successors, List.mem_flatMap, mem_merge]; simp only [List.mem_map]

/-- Here a row is only a hint. It tells which symbol to keep each next state under. -/
def nextLinks (N : Network) (symbols : Nat → List Nat) (i : Nat) (s : State) : Except Fault Links :=
  match N.step s [] with
  | none => .error ⟨.fault, i, s⟩
  | some choices =>
    let (symbols, next) := (symbols i, successors choices)
    if symbols.length = next.length then .ok (symbols.zip next) else .error ⟨.moves, i, s⟩

theorem nextLinks_sound {N : Network} {symbols : Nat → List Nat} {i : Nat} {s : State} {more : Links}
    (done : nextLinks N symbols i s = .ok more) : ∃ choices, N.step s [] = some choices ∧ more.map (·.2) = successors choices := by
  simp only [nextLinks] at done
  split at done; cases done
  split at done <;> cases done
  exact ⟨_, ‹_›, List.map_snd_zip (by omega)⟩

def listed (known : Valuations State) : Links := (List.range known.size).filterMap fun i => (valuation known i).map (i, ·)

theorem mem_listed {known : Valuations State} {x : Nat × State} : x ∈ listed known ↔ valuation known x.1 = some x.2 := by
  have inside (i : Nat) : valuation known i = some x.2 → i < known.size := by simp only [valuation, Array.getD]; split <;> simp [*]
  simp only [listed, List.mem_filterMap, List.mem_range, Option.map_eq_some_iff]
  grind

/-- `symbols` lists the targets of a row of the whole model. -/
def selected (N : Network) (numbering : Numbering) (symbols : Unit → Nat → List Nat) : Option Expr → Except Fault Links
  | none => .ok (initialRoots N numbering)
  | some condition =>
    match walk (nextLinks N (symbols ())) (⟨.valuation, ·, ·⟩) (2 ^ 60) (.replicate numbering.size none) (initialRoots N numbering) with
    | .error fault => .error fault
    | .ok known =>
      match (listed known).find? fun x => (condition.holds x.2).isNone with
      | some (i, s) => .error ⟨.fault, i, s⟩
      | none => .ok ((listed known).filter fun x => condition.holds x.2 == some true)

theorem selected_sound {N : Network} {numbering : Numbering} {symbols : Unit → Nat → List Nat} {filter : Option Expr} {roots : Links}
    (done : selected N numbering symbols filter = .ok roots) (s : State) : s ∈ roots.map (·.2) ↔ N.Selects filter s := by
  obtain _ | condition := filter
  · cases done; exact mem_initialRoots
  simp only [selected] at done
  split at done; cases done
  next known walked =>
  split at done <;> cases done
  obtain ⟨_, meets, closed⟩ := walk_closed walked
  have complete {s : State} (reaches : N.Reaches s) : ∃ i, valuation known i = some s := by
    induction reaches with
    | initial is => obtain ⟨x, member, rfl⟩ := List.mem_map.1 ((mem_initialRoots (numbering := numbering)).2 is); exact ⟨_, meets x member⟩
    | step _ steps offered moves ih =>
      obtain ⟨i, is⟩ := ih
      obtain ⟨more, linked, has⟩ := (closed i _ is).resolve_left (by simp [valuation_replicate])
      obtain ⟨_, same, next⟩ := nextLinks_sound linked
      cases steps.symm.trans same
      obtain ⟨x, member, is⟩ := List.mem_map.1 (next ▸ mem_successors.2 ⟨_, offered, _, moves, rfl⟩)
      exact ⟨_, is ▸ has x member⟩
  have sound := walk_keeps N.Reaches (fun i s more reaches linked x member => by
    obtain ⟨_, steps, next⟩ := nextLinks_sound linked
    obtain ⟨c, offered, m, moves, is⟩ := (mem_successors (s := x.2)).1 (by rw [← next]; exact List.mem_map_of_mem member)
    exact is ▸ reaches.step steps offered moves) walked (by simp [valuation_replicate])
    fun x member => .initial (mem_initialRoots.1 (List.mem_map_of_mem member))
  simp only [List.mem_map, List.mem_filter, mem_listed, beq_iff_eq, Network.Selects]
  exact ⟨fun ⟨x, ⟨is, holds⟩, same⟩ => same ▸ ⟨sound _ _ is, holds⟩, fun ⟨reaches, holds⟩ => (complete reaches).elim fun i is => ⟨(i, s), ⟨is, holds⟩, rfl⟩⟩

end PPCert.Agreement
