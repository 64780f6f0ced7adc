import PPCert.Agreement.Charts

/-! # The states that a query is about, each with its symbol -/

namespace PPCert.Agreement
open Source (State Network Expr)

/-- The next states of each choice, in the order of a row's rules. -/
def successors (choices : List Source.Choice) : List State := choices.flatMap fun c => (merge c.moves).map (·.2)

theorem mem_successors {choices : List Source.Choice} {s : State} : s ∈ successors choices ↔ ∃ c ∈ choices, ∃ m ∈ c.moves, m.2 = s := by
  simp only [successors, List.mem_flatMap, mem_merge]; simp only [List.mem_map]

/-- A hint: which symbol to keep each next state of a symbol and its state under. -/
abbrev Symbols := Nat → State → List State → List Nat

def nextLinks (N : Network) (symbols : Symbols) (i : Nat) (s : State) : Except Fault Links :=
  match N.step s [] with
  | none => .error ⟨.fault, i, s⟩
  | some choices =>
    let (symbols, next) := (symbols i s (successors choices), successors choices)
    if symbols.length = next.length then .ok (symbols.zip next) else .error ⟨.moves, i, s⟩

theorem nextLinks_sound {N : Network} {symbols : Symbols} {i : Nat} {s : State} {more : Links}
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

/-- The hint is made only if there is a filter. Its box keeps the compiler from making it again at each use. -/
def selected (N : Network) (numbering : Numbering) (symbols : Unit → Option Symbols) : Option Expr → Except Fault Links
  | none => .ok (initialRoots N numbering)
  | some condition =>
    match walk (nextLinks N ((symbols ()).getD fun _ _ _ => [])) Fault.clash (2 ^ 60) (.replicate numbering.size none) (initialRoots N numbering) [] with
    | .error fault => .error fault
    | .ok known =>
      match (listed known).find? fun x => (condition.holds x.2).isNone with
      | some (i, s) => .error ⟨.fault, i, s⟩
      | none => .ok ((listed known).filter fun x => condition.holds x.2 == some true)

theorem selected_sound {N : Network} {numbering : Numbering} {symbols : Unit → Option Symbols} {filter : Option Expr} {roots : Links}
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
    fun x member => .initial ((mem_initialRoots (numbering := numbering)).1 (List.mem_map_of_mem (by simpa using member)))
  simp only [List.mem_map, List.mem_filter, mem_listed, beq_iff_eq, Network.Selects]
  exact ⟨fun ⟨x, ⟨is, holds⟩, same⟩ => same ▸ ⟨sound _ _ is, holds⟩, fun ⟨reaches, holds⟩ => (complete reaches).elim fun i is => ⟨(i, s), ⟨is, holds⟩, rfl⟩⟩

end PPCert.Agreement
