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
  q.schedulers.byEstimates (q.turned q.aim.range) <| group.evidence.filterMap fun e =>
    (valueRange group.process e.val side (group.process.start.1, i) charge q.aim).map fun range => ⟨e.val.strategy.isNone, q.turned range⟩

def wholeSymbols (P : Process) (index : Indexers) (_ : Unit) : Nat → List Nat :=
  let whole := { P with target := none, stop := [] }.machine { index }
  fun i => (whole.choices (P.start.1, i)).flatMap (·.moves.map symbolOf)

def attempt (N : Network) (q : Query) (rate : Option Rat) (part : Part) (group : Group) (rows : Rows group.process) (charge : Option Gain) (side : Side) : Attempt :=
  match selected N part.numbering (wholeSymbols group.process part.index) q.filter with
  | .error fault => .error fault
  | .ok [] => .error none
  | .ok (first :: rest) =>
    match rows.walk part.numbering (N.situation q.toQuestion rate) charge side (first :: rest) with
    | .error fault => .error fault
    | .ok _ => .ok (q.states.byAll (rootRange q group charge side first.1) (rest.map fun x => rootRange q group charge side x.1))

def charges (P : Process) (aim : Aim) : List (Option Gain) :=
  if aim.isChance then [none] else if P.cost.isSome then [some .cost, some .time] else [some .time]

def attempts (N : Network) (q : Query) (rate : Option Rat) (parts : List Part) : List Attempt :=
  parts.flatMap fun part => part.groups.flatMap fun group =>
    let rows := Rows.of group.process part.index
    (charges group.process q.aim).flatMap fun charge => part.sides.map (attempt N q rate part group rows charge)

/-- What all the attempts that went through say together. -/
def together (tried : List Attempt) : Option Range :=
  match tried.filterMap Except.toOption with
  | [] => none
  | first :: rest => some (rest.foldl .meet first)

variable {N : Network} {q : Query} {W : World} {range : Range} {rate : Option Rat}

theorem _root_.PPCert.Estimate.Holds.imp {ι : Type} {x y : ι → Quantity} {isForAll : Bool} {a b : Range} (holds : Estimate.Holds ⟨isForAll, a⟩ x)
    (each : ∀ σ, Encloses (x σ) a → Encloses (y σ) b) : Estimate.Holds ⟨isForAll, b⟩ y := by
  cases isForAll
  · exact Exists.imp each holds
  · exact fun σ => each σ (holds σ)

theorem attempt_sound {part : Part} {group : Group} {rows : Rows group.process} {charge : Option Gain} {side : Side}
    (done : attempt N q rate part group rows charge side = .ok range) (proper : q.isProper) (positive : rate.all (0 < ·))
    (allows : N.Allows q.toQuestion rate W) : Encloses (N.value q (W.system rate)) range := by
  unfold attempt at done
  split at done; cases done; cases done
  next first rest selects =>
  split at done <;> cases done
  next known walked =>
  have linked := Rows.walk_linked walked allows
  have own (x : Nat × State) (member : x ∈ first :: rest) :
      Encloses (q.schedulers.of fun σ : (W.system rate).Scheduler => q.value σ x.2) (rootRange q group charge side x.1) := by
    refine Source.Join.encloses_byEstimates (W.firstChoice rate)
      (fun σ => Source.Question.encloses_turned proper positive (Source.Question.aim_range proper positive σ _)) (fun _ listed => ?_) _
    obtain ⟨e, _, found⟩ := List.mem_filterMap.1 listed
    obtain ⟨range, valued, rfl⟩ := Option.map_eq_some_iff.1 found
    have holds := linked.estimate (rate := rate) ((Rows.walk_sound walked).1 x member) e.property valued
    exact holds.imp fun _ => Source.Question.encloses_turned proper positive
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

theorem attempts_sound {parts : List Part} {t : Source.Threshold} (done : together (attempts N q rate parts) = some range) (proves : range.proves t)
    (proper : q.isProper) (fits : N.fitsRate q.toQuestion rate) : N.Meets q t := by
  have positive : rate.all (0 < ·) := by unfold Network.fitsRate at fits; cases rate <;> grind
  refine ⟨rate, fits, fun W allows => (together_sound done fun r member => ?_).proves proves⟩
  simp only [attempts, List.mem_flatMap, List.mem_map] at member
  obtain ⟨_, _, _, _, _, _, _, _, done⟩ := member
  exact attempt_sound done proper positive allows

end Agreement
end PPCert
