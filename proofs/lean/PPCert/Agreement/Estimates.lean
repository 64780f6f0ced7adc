import PPCert.Agreement.Filters

/-! # The enclosure of a query on a network, from the proofs of a certificate -/

namespace PPCert

deriving instance DecidableEq for Number, Rule, Move, Choice, Automaton, Process

namespace Agreement
open Source (State Network Query World Aim)

/-- A process, with evidence that has passed the rules. -/
structure Group where
  process : Process
  evidence : List (Subtype process.Valid)

/-- Proofs about the same process share one walk. -/
def Group.add (P : Process) (e : Subtype P.Valid) : List Group → List Group
  | [] => [⟨P, [e]⟩]
  | group :: rest => if same : P = group.process then ⟨group.process, (same ▸ e) :: group.evidence⟩ :: rest else group :: add P e rest

/-- The proofs about one model. -/
structure Part where
  numbering : Numbering
  sides : List Side := [.exact]
  index : Indexers
  groups : List Group

/-- Why a walk gave no bounds. Without a fault, the query selects no state. -/
abbrev Attempt := Except (Option Fault) Range

def rootRange (q : Query) (group : Group) (charge : Option Gain) (side : Side) (i : Nat) : Range :=
  (group.evidence.map fun e =>
    let range := valueRange group.process e.val side (group.process.start.1, i) charge q.aim
    if e.val.strategy.isNone then range else q.schedulers.byOne q.aim.range range).foldl .meet q.aim.range

def wholeSymbols (P : Process) (index : Indexers) (_ : Unit) : Nat → List Nat :=
  let whole := { P with target := none, stop := [] }.machine { index }
  fun i => (whole.choices (P.start.1, i)).flatMap (·.moves.map symbolOf)

def attempt (N : Network) (q : Query) (part : Part) (group : Group) (rows : Rows group.process) (charge : Option Gain) (side : Side) : Attempt :=
  match selected N part.numbering (wholeSymbols group.process part.index) q.filter with
  | .error fault => .error fault
  | .ok [] => .error none
  | .ok (first :: rest) =>
    match rows.walk part.numbering (N.situation q.toQuestion) charge side (first :: rest) with
    | .error fault => .error fault
    | .ok _ => .ok (q.states.byAll (rootRange q group charge side first.1) (rest.map fun x => rootRange q group charge side x.1))

def charges (P : Process) : Aim → List (Option Gain)
  | .reach | .avoid => [none]
  | _ => if P.cost.isSome then [some .cost, some .time] else [some .time]

def attempts (N : Network) (q : Query) (parts : List Part) : List Attempt :=
  parts.flatMap fun part => part.groups.flatMap fun group =>
    let rows := Rows.of group.process part.index
    (charges group.process q.aim).flatMap fun charge => part.sides.map (attempt N q part group rows charge)

/-- What all the attempts that went through say together. -/
def together (tried : List Attempt) : Option Range :=
  match tried.filterMap Except.toOption with
  | [] => none
  | first :: rest => some (rest.foldl .meet first)

variable {N : Network} {q : Query} {W : World} {range : Range}

theorem attempt_sound {part : Part} {group : Group} {rows : Rows group.process} {charge : Option Gain} {side : Side}
    (done : attempt N q part group rows charge side = .ok range) (allows : N.Allows q.toQuestion W) : Encloses (N.value q W) range := by
  unfold attempt at done
  split at done; cases done; cases done
  next first rest selects =>
  split at done <;> cases done
  next known walked =>
  have linked := Rows.walk_linked walked allows
  have own (x : Nat × State) (member : x ∈ first :: rest) :
      Encloses (q.schedulers.of fun σ => Source.Run.value ⟨W, σ, x.2⟩ q.aim) (rootRange q group charge side x.1) := by
    have all (σ : Source.Scheduler) := Source.Run.value_range ⟨W, σ, x.2⟩ q.aim
    refine (Source.Join.encloses_all ⟨fun _ => [(frac 1 1, 0)], by simp⟩ all _).meetAll (List.forall_mem_map.2 fun e _ => ?_)
    exact encloses_join (C := chartOf group.process known) e.val all
      (fun σ τ K keeps => linked.encloses K ((Rows.walk_sound walked).1 x member) ⟨e.property, keeps⟩ _) _
  have listed : rootRange q group charge side first.1 :: rest.map (fun x => rootRange q group charge side x.1) =
    (first :: rest).map fun x => rootRange q group charge side x.1 := rfl
  refine Source.Join.encloses_byAll (fun s => ?_) (listed ▸ List.forall_mem_map.2 fun x member => ?_) _
  · obtain ⟨x, member, is⟩ := List.mem_map.1 ((selected_sound selects s.val).2 s.property)
    exact ⟨_, listed ▸ List.mem_map_of_mem member, is ▸ own x member⟩
  · exact ⟨⟨x.2, (selected_sound selects _).1 (List.mem_map_of_mem member)⟩, own x member⟩

theorem together_sound {x : Quantity} {tried : List Attempt} (done : together tried = some range) (each : ∀ r, .ok r ∈ tried → Encloses x r) :
    Encloses x range := by
  have all : ∀ r ∈ tried.filterMap Except.toOption, Encloses x r := fun r member => by
    obtain ⟨_ | _, member, is⟩ := List.mem_filterMap.1 member <;> cases is
    exact each r member
  unfold together at done
  split at done <;> cases done
  next is => rw [is] at all; exact (all _ (.head _)).meetAll fun r member => all r (.tail _ member)

theorem attempts_sound {parts : List Part} {t : Source.Threshold} (done : together (attempts N q parts) = some range) (proves : range.proves t) :
    N.Meets q t := fun W allows => by
  refine (together_sound done fun r member => ?_).proves proves
  simp only [attempts, List.mem_flatMap, List.mem_map] at member
  obtain ⟨_, _, _, _, _, _, _, _, done⟩ := member
  exact attempt_sound done allows

end Agreement
end PPCert
