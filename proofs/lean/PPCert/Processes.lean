import PPCert.Vectors
import PPCert.Folds

/-! # The checks on a process -/

namespace PPCert

structure Indexers where
  heads : Indexer Head Head
  rules : Indexer Head Rule
  choices : Indexer Head Choice
  costs : Indexer Head (Head × Number)
  picks : Indexer Head (Head × Nat)

def Indexers.tree (depth : Nat) : Indexers := ⟨.tree depth, .tree depth, .tree depth, .tree depth, .tree depth⟩

structure Evidence extends Vectors Entry where
  index : Indexers
  moments : Bool := false
  /-- For each head, in rising order, the exits that a vector lists. -/
  exits : Lookup Head (List Nat) := .empty
  strategy : Option Strategy := none
  least : Option (Lookup Entry Ratio) := none

def Number.add (a b : Number) : Number := ⟨a.val + b.val, Rat.add_nonneg a.nonneg b.nonneg⟩

def ascending : List Nat → Bool
  | [] => true
  | a :: rest => rest.head?.all (Nat.blt a) && ascending rest

theorem ascending_distinct {l : List Nat} (h : ascending l) : l.Nodup := by
  suffices l.Pairwise (· < ·) from this.imp Nat.ne_of_lt
  induction l with
  | nil => exact .nil
  | cons a rest ih =>
    rw [ascending, Bool.and_eq_true] at h
    refine .cons ?_ (ih h.2)
    cases rest with
    | nil => simp
    | cons b rest =>
      have lt : a < b := by simpa using h.1
      exact List.forall_mem_cons.2 ⟨lt, fun c hc => Nat.lt_trans lt (List.rel_of_pairwise_cons (ih h.2) hc)⟩

def Entry.isFree (i : Entry) : Bool := i.part.isGain

/-- The chance that a choice goes on or is at a target. -/
def Machine.kept (M : Machine) (c : Choice) : Ratio :=
  .total (fun m => .ofNumber m.weight) c.moves (.ofNumber (M.gain .reach c))

/-- The choices of a head that a proof speaks of: the one that its strategy names, or else all. -/
def allowed (named : Option Nat) (choices : List Choice) : List Choice :=
  match choices.find? fun c => named == some c.name with
  | some c => [c]
  | none => choices

theorem lookup_own {α : Type} (l : List (Head × α)) (h : Head) : (l.filter (·.1 == h)).lookup h = l.lookup h := by
  induction l with
  | nil => rfl
  | cons row rest ih =>
    obtain ⟨key, value⟩ := row
    by_cases is : key = h
    · simp [is]
    · simp [is, List.lookup_cons, beq_false_of_ne (Ne.symm is), ih]

namespace Evidence
variable (e : Evidence) (M : Machine)

def entry : Entry → Range := e.range Entry.isFree
def leastAt (i : Entry) : Ratio := (e.least.getD .empty).number i

def upperKeys : List Entry := (e.upper.getD .empty).keys

/-- No choice has a mass above 1, no exit is left out, and no head that can get stuck has a finite time. -/
def checkModel : Bool :=
  (e.exits.keys.all fun h => ascending (e.exits.rows h)) &&
  (M.heads.all fun h => (M.choices h).all fun c => (M.kept c).le .one) &&
  e.upperKeys.all fun i =>
    match i.part with
    | .gain .time => (e.ceiling Entry.isFree i).isNone || (M.choices i.head).all fun c => Ratio.one.le (M.kept c)
    | .gain _ => true
    | _ => (e.exits.rows i.head).contains i.exit

def blocks : List Entry := e.upperKeys.filter Entry.isFree ++ M.heads.flatMap fun h =>
  bif e.moments then [ret h.1 h.2 0, first h.1 h.2 0, second h.1 h.2 0] else [ret h.1 h.2 0]

def leastAfter (g : Gain) (m : Move) : Ratio :=
  match m.push with
  | [] => .zero
  | Y :: _ => (Ratio.ofNumber m.weight).mul (e.leastAt ⟨.gain g, m.next, Y, 0⟩)

/-- `flat` says whether no rule pushes more than one symbol. -/
def checkLeast (flat : Bool) : Bool :=
  match e.least with
  | none => true
  | some t => flat && t.support.all fun i =>
    match i.part with
    | .gain g => (M.choices i.head).all fun c => (t.number i).le (.total (e.leastAfter g) c.moves (.ofNumber (M.gain g c)))
    | _ => false

end Evidence

namespace Process
variable (P : Process) (e : Evidence)

def machine : Machine :=
  let targets := e.index.heads.group id (P.target.getD [])
  let stops := e.index.heads.group id P.stop
  let rules := e.index.rules.group Rule.head P.rules
  let choices := e.index.choices.group Choice.head P.choices
  let costs := e.index.costs.group Prod.fst (P.cost.getD [])
  let picks := e.index.picks.group Prod.fst (e.strategy.getD [])
  let isTarget h := (targets.rows h).contains h
  let costOf (c : Choice) : Number :=
    let own := if P.cost.isSome then ((costs.rows c.head).lookup c.head).getD (frac 0 1) else frac 1 1
    match P.charged.bind (c.costs.lookup ·) with
    | some more => own.add more
    | none => own
  { choices h := allowed ((picks.rows h).lookup h) <|
      if isTarget h || (stops.rows h).contains h then [⟨h, 0, [], []⟩]
      else let own := choices.rows h; if own.isEmpty then [⟨h, 0, (rules.rows h).map Rule.move, []⟩] else own
    gain
      | .time, c => if isTarget c.head then frac 0 1 else frac 1 1
      | .reach, c => if isTarget c.head then frac 1 1 else frac 0 1
      | .cost, c => if isTarget c.head then frac 0 1 else costOf c
    cost c := if e.moments then costOf c else frac 0 1
    exits := e.exits.rows
    heads := rules.keys ++ choices.keys }

structure Valid : Prop where
  model : e.checkModel (P.machine e) = true
  upper : e.checkUpper Entry.isFree (P.machine e).operator (e.blocks (P.machine e)) = true
  lower : e.checkLower Entry.isFree (P.machine e).operator = true
  infinite : e.checkInfinite (P.machine e).operator = true
  least : e.checkLeast (P.machine e) P.isFlat = true

variable {P e} {h : Head} {c : Choice}

theorem contains_own (l : List Head) (h : Head) : (l.filter (id · == h)).contains h = l.contains h := by simp

theorem machine_choices (h : Head) : (P.machine e).choices h = allowed ((e.strategy.getD []).lookup h) (P.choicesAt h) := by
  simp only [machine, choicesAt, Automaton.rulesAt, Indexer.rows_group, contains_own, lookup_own, Automaton.isTarget]
  by_cases stopped : (P.target.getD []).contains h || P.stop.contains h <;> simp only [stopped] <;> rfl

theorem machine_costs (c : Choice) :
    ((P.machine e).gain .cost c).val = (if P.isTarget c.head then 0 else P.costOf c) ∧
      ((P.machine e).cost c).val = if e.moments then P.costOf c else 0 := by
  simp only [machine, costOf, Automaton.costAt, Indexer.rows_group, contains_own, lookup_own, Automaton.isTarget]
  cases P.cost <;> cases P.charged.bind (c.costs.lookup ·) <;> simp [apply_ite Number.val, Number.add]

theorem machine_time (c : Choice) : ((P.machine e).gain .time c).val = if P.isTarget c.head then 0 else 1 := by
  simp [machine, Indexer.rows_group, Automaton.isTarget, apply_ite Number.val]

theorem machine_reach (c : Choice) : ((P.machine e).gain .reach c).val = if P.isTarget c.head then 1 else 0 := by
  simp [machine, Indexer.rows_group, Automaton.isTarget, apply_ite Number.val]

theorem mem_choicesAt (member : c ∈ P.choicesAt h) : c.head = h ∧
    (c.moves = [] ∨ (P.isTarget h = false ∧ (c ∈ P.choices ∨ c.moves = (P.rules.filter (·.head == h)).map Rule.move))) := by
  simp only [choicesAt, Automaton.rulesAt] at member
  cases stopped : P.isTarget h || P.stop.contains h <;> rw [stopped] at member
  · have open' := (Bool.or_eq_false_iff.1 stopped).1
    simp only [Bool.false_eq_true, if_false] at member
    split at member
    · simp [List.mem_singleton.1 member, open']
    · have ⟨listed, own⟩ := List.mem_filter.1 member
      exact ⟨eq_of_beq own, .inr ⟨open', .inl listed⟩⟩
  · simp at member; simp [member]

theorem offered (member : c ∈ (P.machine e).choices h) : c ∈ P.choicesAt h := by
  rw [machine_choices, allowed] at member
  split at member
  · next found => exact List.mem_singleton.1 member ▸ List.mem_of_find?_eq_some found
  · exact member

theorem has_choice (h : Head) : (P.machine e).choices h ≠ [] := by
  rw [machine_choices, allowed]
  split
  · simp
  · exact P.choicesAt_ne_nil h

theorem idle (outside : h ∉ (P.machine e).heads) (member : c ∈ (P.machine e).choices h) : c.moves = [] := by
  refine Classical.byContradiction fun some => outside (List.mem_append.2 ?_)
  obtain ⟨own, none | ⟨_, listed | ordinary⟩⟩ := mem_choicesAt (offered member)
  · exact absurd none some
  · refine .inr (Lookup.mem_keys ?_)
    rw [Indexer.rows_group]; exact List.ne_nil_of_mem (List.mem_filter.2 ⟨listed, beq_of_eq own⟩)
  · refine .inl (Lookup.mem_keys ?_)
    rw [Indexer.rows_group]; exact fun none => some (by rw [ordinary, none]; rfl)

theorem small : ∃ n, ∀ h, ∀ c ∈ (P.machine e).choices h, ∀ m ∈ c.moves, m.next + m.push.length < n := by
  obtain ⟨n, above⟩ := exists_above (fun m : Move => m.next + m.push.length) (P.choices.flatMap (·.moves) ++ P.rules.map Rule.move)
  refine ⟨n, fun h c member m hm => above m (List.mem_append.2 ?_)⟩
  obtain none | ⟨_, listed | ordinary⟩ := (mem_choicesAt (offered member)).2
  · rw [none] at hm; cases hm
  · exact .inl (List.mem_flatMap.2 ⟨c, listed, hm⟩)
  · exact .inr (List.map_subset _ (List.filter_sublist.subset) (ordinary ▸ hm))

/-- The scheduler that always takes one choice. -/
def following (choice : Head → Choice) (offered : ∀ h, choice h ∈ P.choicesAt h) : P.Scheduler :=
  ⟨fun _ h => [(frac 1 1, choice h)], by simp [offered], by simp [average]⟩

/-- The scheduler takes only the choices that the proof speaks of. -/
def Scheduler.Keeps (σ : P.Scheduler) (e : Evidence) : Prop := ∀ past h, ∀ x ∈ σ.pick past h, x.2 ∈ (P.machine e).choices h

theorem playing_keeps : (P.playing (e.strategy.getD [])).Keeps e := fun past h x hx => by
  cases List.mem_singleton.1 hx
  rw [machine_choices, allowed, picked]
  split <;> simp [*]

theorem all_keep (none : e.strategy = none) (σ : P.Scheduler) : σ.Keeps e := fun past h x hx => by
  simpa [machine_choices, allowed, none, List.find?_eq_none.2] using σ.offered past h x hx

end Process
end PPCert
