import PPCert.Agreement.Times

/-! # The enclosure of a query on a network, from the proofs of a certificate -/

namespace PPCert.Agreement
open Source (State Situation Network Query World Aim)

/-- Evidence that has passed the rules, and what the rules for time have worked out. -/
structure Witness (P : Process) where
  evidence : Evidence
  valid : P.Valid evidence
  answers : Option Answers
  timely : ∀ a ∈ answers, ∃ T, P.Timely evidence T ∧ a = P.answers evidence T

def Witness.plain {P : Process} {e : Evidence} (valid : P.Valid e) : Witness P := ⟨e, valid, none, fun _ is => absurd is (Option.not_mem_none _)⟩

def Witness.timed {P : Process} {e : Evidence} {T : Timing} (valid : P.Valid e) (timely : P.Timely e T) : Witness P :=
  ⟨e, valid, P.answers e T, fun _ is => ⟨T, timely, (Option.some.inj is).symm⟩⟩

/-- Proofs about the same process share one walk. -/
structure Group where
  process : Process
  witnesses : List (Witness process)

/-- The proofs about one model, with hints. -/
structure Part where
  numbering : Numbering
  /-- `stuck` and `success`, if the model has open states. -/
  sides : List Side := [.exact]
  index : Indexers
  /-- Finds a state's symbol. -/
  inverse : Links → Option (State → Nat) := fun links => some fun s => ((links.find? (·.2 == s)).map (·.1)).getD 0
  groups : List Group

/-- A way to work out what the network does that gives the same, but may be quicker. -/
abbrev Sight (N : Network) (q : Query) := (rate : Option Rat) → { see : State → Option Situation // see = N.situation q.toQuestion rate }

def plainSight (N : Network) (q : Query) : Sight N q := fun _ => ⟨_, rfl⟩

/-- Bounds, with the fact that whatever they prove is true. -/
abbrev Bounds (Meets : Source.Threshold → Prop) := { range : Range // ∀ t, range.proves t → Meets t }

/-- The range holds in every world that the network allows at this rate. -/
def HoldsAt (N : Network) (q : Query) (rate : Option Rat) (range : Range) : Prop :=
  ∀ W, N.Allows q.toQuestion rate W → Encloses (N.value q (W.system (q.aim.clock rate))) range

/-- Why a walk gave no bounds. Without a fault, the query selects no state. -/
abbrev Attempt (N : Network) (q : Query) (rate : Option Rat) := Except (Option Fault) (Subtype (HoldsAt N q rate))

variable {N : Network} {q : Query} {rate : Option Rat}

theorem _root_.PPCert.Estimate.Holds.imp {ι : Type} {x y : ι → Quantity} {isForAll : Bool} {a b : Range} (holds : Estimate.Holds ⟨isForAll, a⟩ x)
    (each : ∀ σ, Encloses (x σ) a → Encloses (y σ) b) : Estimate.Holds ⟨isForAll, b⟩ y := by
  cases isForAll
  · exact Exists.imp each holds
  · exact fun σ => each σ (holds σ)

def rootRange (q : Query) (estimates : List Estimate) : Range :=
  q.schedulers.byEstimates (q.turned q.aim.range) (estimates.map fun e => ⟨e.isForAll, q.turned e.range⟩)

def overRoots (q : Query) (estimates : Nat → List Estimate) (first : Nat × State) (rest : Links) : Range :=
  q.states.byAll (rootRange q (estimates first.1)) (rest.map fun x => rootRange q (estimates x.1))

theorem overRoots_sound {W : World} {estimates : Nat → List Estimate} {first : Nat × State} {rest : Links} (proper : q.isProper)
    (positive : rate.all (0 < ·)) (selects : ∀ s, s ∈ (first :: rest).map (·.2) ↔ N.Selects q.filter s)
    (holds : ∀ x ∈ first :: rest, ∀ e ∈ estimates x.1, e.Holds fun σ : (W.system rate).Scheduler => q.aim.value σ x.2) :
    Encloses (N.value q (W.system rate)) (overRoots q estimates first rest) := by
  have own (x : Nat × State) (member : x ∈ first :: rest) :
      Encloses (q.schedulers.of fun σ : (W.system rate).Scheduler => q.value σ x.2) (rootRange q (estimates x.1)) :=
    Source.Join.encloses_byEstimates (W.firstChoice rate)
      (fun σ => Source.Question.encloses_turned proper positive (Source.Question.aim_range proper positive σ _))
      (List.forall_mem_map.2 fun e listed => (holds x member e listed).imp fun _ => Source.Question.encloses_turned proper positive) _
  have listed : rootRange q (estimates first.1) :: rest.map (fun x => rootRange q (estimates x.1)) =
    (first :: rest).map fun x => rootRange q (estimates x.1) := rfl
  refine Source.Join.encloses_byAll (fun s => ?_) (listed ▸ List.forall_mem_map.2 fun x member => ?_) _
  · obtain ⟨x, member, is⟩ := List.mem_map.1 ((selects s.val).2 s.property)
    exact ⟨_, listed ▸ List.mem_map_of_mem member, is ▸ own x member⟩
  · exact ⟨⟨x.2, (selects _).1 (List.mem_map_of_mem member)⟩, own x member⟩

/-- A uniformised row has its own symbol first, and then those of the other states. -/
def wholeSymbols (P : Process) (index : Indexers) (isUniform : Bool) (_ : Unit) : Option Symbols :=
  let whole := P.unstopped.machine { index }
  some fun i s next =>
    let symbols := (whole.choices (P.start.1, i)).flatMap (·.moves.map symbolOf)
    if isUniform then (if s ∈ next then symbols.tail.insertIdx (next.idxOf s) i else symbols.tail) else symbols

/-- What each attempt starts from: the states that the query is about, and why the question makes sense. -/
structure Roots (N : Network) (q : Query) (rate : Option Rat) where
  first : Nat × State
  rest : Links
  selects : ∀ s, s ∈ (first :: rest).map (·.2) ↔ N.Selects q.filter s
  proper : q.isProper
  positive : (q.aim.clock rate).all (0 < ·)

def untimed (sight : Sight N q) (part : Part) (group : Group) (roots : Roots N q rate) (rows : Rows group.process) (charge : Option Gain)
    (side : Side) : Attempt N q rate :=
  match walked : rows.walk part.numbering (sight rate).val charge side (roots.first :: roots.rest) with
  | .error fault => .error fault
  | .ok _ =>
    let estimates (i : Nat) : List Estimate := group.witnesses.filterMap fun w =>
      (valueRange group.process w.evidence side (group.process.start.1, i) charge q.aim).map (⟨w.evidence.strategy.isNone, ·⟩)
    .ok ⟨overRoots q estimates roots.first roots.rest, fun W allows => overRoots_sound roots.proper roots.positive roots.selects fun x member e listed => by
      obtain ⟨w, _, found⟩ := List.mem_filterMap.1 listed
      obtain ⟨range, valued, rfl⟩ := Option.map_eq_some_iff.1 found
      exact (Rows.walk_linked walked ((sight rate).property.symm ▸ allows)).estimate ((Rows.walk_sound walked).1 x member) w.valid valued⟩

def timedEstimates {P : Process} (w : Witness P) (question : Timed) (side : Side) (i : Nat) : List Estimate :=
  w.answers.toList.flatMap fun a => (if w.evidence.strategy.isNone then [false, true] else [true]).filterMap fun forSome =>
    ((a.range question forSome (a.timing.place (P.start.1, i))).bind (side.widen · question)).map (⟨!forSome, ·⟩)

theorem timedEstimates_sound {P : Process} {course : Course P} {question : Timed} {side : Side} {known : Valuations State} {W W' : World}
    {symbol : State → Nat} {w : Witness P} {i : Nat} {s : State} (F : course.Follows question known W') (exact : side = .exact → W' = W)
    (cut : IsCut W W' (side == .success) (cutCost question)) (inverse : ∀ i s, valuation known i = some s → symbol s = i)
    (numbered : ∀ a ∈ w.answers, ∀ i s, valuation known i = some s → P.isNumbered a.timing.toCensus (P.start.1, i))
    (clock : question = .average → P.target = none) (aim : q.aim = .timed question) (proper : q.isProper) (positive : P.rate.all (0 < ·))
    (is : valuation known i = some s) : ∀ e ∈ timedEstimates w question side i, e.Holds fun σ : (W.system P.rate).Scheduler => σ.value s question := by
  simp only [timedEstimates, List.mem_flatMap, Option.mem_toList, List.mem_filterMap, Option.map_eq_some_iff, Option.bind_eq_some_iff]
  rintro _ ⟨a, answered, forSome, scope, wide, ⟨range, found, widened⟩, rfl⟩
  have numbered := numbered a answered
  obtain ⟨T, timely, rfl⟩ := w.timely a answered
  have sound := (timely.encloses w.valid rfl (F.agrees (Bool.and_eq_true_iff.1 timely.model).2 inverse numbered)
    (fun average => by simp [clock average, World.system]) (forSome := forSome) (by cases forSome <;> grind)).imp
    fun σ all => all s ⟨i, is⟩ range (by simp only [inverse i s is]; exact found)
  by_cases whole : side = .exact
  · cases exact whole; subst whole; cases widened
    cases forSome <;> exact sound
  cases forSome
  · exact fun σ => (exists_shadow σ W').elim fun σ' S => cut.encloses whole S aim proper positive widened (sound σ')
  · obtain ⟨σ', e⟩ := sound
    exact (exists_shadow σ' W).imp fun σ S => cut.encloses whole (fun past s same => (S past s same.symm).symm) aim proper positive widened e

def timed (sight : Sight N q) (part : Part) (group : Group) (roots : Roots N q rate) (course : Course group.process) (question : Timed)
    (fits : q.aim = .timed question ∧ q.aim.clock rate = group.process.rate ∧ (question = .average → group.process.target = none))
    (side : Side) : Attempt N q rate :=
  match walked : course.walk (sight rate).val side question part.numbering.size (roots.first :: roots.rest) with
  | .error fault => .error fault
  | .ok known =>
    let symbol := (part.inverse (listed known)).getD fun _ => 0
    let isPlaced (x : Nat × State) := symbol x.2 == x.1 &&
      group.witnesses.all (·.answers.all fun a => group.process.isNumbered a.timing.toCensus (group.process.start.1, x.1))
    match placed : (listed known).find? (!isPlaced ·) with
    | some (i, s) => .error (some ⟨.valuation, i, s⟩)
    | none => .ok ⟨overRoots q (fun i => group.witnesses.flatMap (timedEstimates · question side i)) roots.first roots.rest, fun W allows =>
      overRoots_sound roots.proper roots.positive roots.selects fun x member e listed => by
        have placed (i : Nat) (s : State) (is : valuation known i = some s) : isPlaced (i, s) := by
          simpa using List.find?_eq_none.1 placed (i, s) (mem_listed.2 is)
        simp only [isPlaced, Bool.and_eq_true, beq_iff_eq, List.all_eq_true, Option.all_eq_true] at placed
        obtain ⟨W', F, exact, cut⟩ := Course.walk_follows walked (fun i s is => (placed i s is).1) (by rw [(sight rate).property]; exact allows)
        obtain ⟨w, own, listed⟩ := List.mem_flatMap.1 listed
        rw [fits.2.1, fits.1]
        exact timedEstimates_sound F exact cut (fun i s is => (placed i s is).1) (fun a answered i s is => (placed i s is).2 w own a answered)
          fits.2.2 fits.1 roots.proper (fits.2.1 ▸ roots.positive) ((walk_closed walked).2.1 x member) e listed⟩

def charges (P : Process) (aim : Aim) : List (Option Gain) :=
  if aim.isChance then [none] else if P.cost.isSome then [some .cost, some .time] else [some .time]

/-- Whether some proof of the group has the kind of rule that the question needs. -/
def Group.serves (group : Group) : Aim → Bool
  | .timed question => group.witnesses.any (·.answers.any fun a => (a.range question true 0).isSome)
  | .reach => group.process.rate.isNone && group.process.target.isSome
  | _ => group.process.rate.isNone

def attemptsOn (sight : Sight N q) (rate : Option Rat) (part : Part) (group : Group) : List (Attempt N q rate) :=
  if fine : q.isProper ∧ (q.aim.clock rate).all (0 < ·) then
    match selects : selected N part.numbering (wholeSymbols group.process part.index rate.isSome) q.filter with
    | .error fault => [.error fault]
    | .ok [] => [.error none]
    | .ok (first :: rest) =>
      let roots : Roots N q rate := ⟨first, rest, selected_sound selects, fine.1, fine.2⟩
      match aim : q.aim with
      | .timed question =>
        if fits : q.aim.clock rate = group.process.rate ∧ (question = .average → group.process.target.isNone) then
          let course := Course.of group.process part.index
          (part.sides.filter fun side => (side.widen q.aim.range question).isSome).map
            (timed sight part group roots course question ⟨aim, fits.1, fun is => Option.isNone_iff_eq_none.1 (fits.2 is)⟩)
        else []
      | _ =>
        let rows := Rows.of group.process part.index
        (charges group.process q.aim).flatMap fun charge => part.sides.map (untimed sight part group roots rows charge)
  else []

/-- The rate of a process that does not name it: a uniformised row stays with the probability 1 - leaving / rate. -/
def impliedRate (N : Network) (part : Part) (P : Process) : Rat :=
  let implied (x : Nat × State) : Option Rat := do
    let leaving := Source.weightOf (((← N.step x.2 []).flatMap (·.moves)).filter (·.2 != x.2))
    let stays ← P.rules.find? (·.head.2 == x.1)
    if leaving == 0 then none else some (leaving / (1 - stays.weight.val))
  ((initialRoots N part.numbering).findSome? implied).getD 1

/-- The rates that the certificate's proofs have for this question. -/
def ratesFor (N : Network) (q : Query) (served : List (Part × Group)) : List (Option Rat) :=
  if N.fitsRate q.toQuestion none then [none]
  else (served.map fun (part, group) => some (group.process.rate.getD (impliedRate N part group.process))).eraseDups

/-- What all the attempts that went through say together, or why each failed. -/
def together (fits : N.fitsRate q.toQuestion rate) (tried : List (Attempt N q rate)) : Except (List (Option Fault)) (Bounds (N.Meets q)) :=
  match tried.filterMap Except.toOption with
  | [] => .error (tried.filterMap fun | .error fault => some fault | .ok _ => none)
  | first :: rest => .ok ⟨(rest.map (·.val)).foldl .meet first.val, fun _ proves => ⟨rate, fits, fun W allows =>
    ((first.property W allows).meetAll (List.forall_mem_map.2 fun r _ => r.property W allows)).proves proves⟩⟩

def boundsFrom (sight : Sight N q) (parts : List Part) : Except (List (Option Fault)) (Bounds (N.Meets q)) :=
  let served := parts.flatMap fun part => (part.groups.filter (·.serves q.aim)).map (part, ·)
  (ratesFor N q served).foldl (init := .error []) fun found rate => found.tryCatch fun faults =>
    if fits : N.fitsRate q.toQuestion rate then
      (together fits (served.flatMap fun (part, group) => attemptsOn sight rate part group)).mapError (faults ++ ·)
    else .error faults

/-- The check of an export, which Lean's kernel runs. -/
def certifies (N : Network) (q : Query) (parts : List Part) (thresholds : List Source.Threshold) : Bool :=
  (boundsFrom (plainSight N q) parts).toOption.any fun bounds => thresholds.all bounds.val.proves

theorem certifies_sound {parts : List Part} {thresholds : List Source.Threshold} (h : certifies N q parts thresholds = true) :
    ∀ t ∈ thresholds, N.Meets q t :=
  have ⟨bounds, _, all⟩ := (Option.any_eq_true _ _).1 h
  fun t member => bounds.property t (List.all_eq_true.1 all t member)

end PPCert.Agreement
