import PPCert.Agreement.Starts
import PPCert.Agreement.Values
import PPCert.Agreement.Walk

/-! # Walking a process beside the source -/

namespace PPCert.Agreement
open Source (State Situation World Network Question Expr)

/-- Hints on how a certificate numbers its states. Wrong ones can only make the check fail. -/
structure Numbering where
  /-- Above every symbol. -/
  size : Nat
  /-- The symbol of the n-th initial state. -/
  start : Nat → Nat

/-- Where a walk failed. -/
structure Fault where
  kind : Mismatch
  symbol : Nat
  state : State

def Fault.clash (i : Nat) (s : Option State) : Fault := ⟨.valuation, i, s.getD #[]⟩

/-- The rows of a process, quick to look up. -/
structure Rows (P : Process) where
  machine : Machine
  choices : ∀ h, machine.choices h = P.choicesAt h
  gain : ∀ g c, (machine.gain g c).val = gainOf P g c

def Rows.of (P : Process) (index : Indexers) : Rows P :=
  ⟨P.machine { index }, fun h => by simp [Process.machine_choices, allowed, List.find?_eq_none.2], machine_gain P _⟩

variable {P : Process} (rows : Rows P) (numbering : Numbering) (see : State → Option Situation) (charge : Option Gain) (side : Side)

def Rows.isTarget (h : Head) : Bool := (rows.machine.gain .reach ⟨h, 0, [], []⟩).val != 0

theorem Rows.isTarget_eq (h : Head) : rows.isTarget h = P.isTarget h := by
  cases is : P.isTarget h <;> simp [isTarget, rows.gain, gainOf, is]

def Rows.pays (c : Choice) (d : Source.Choice) : Bool := charge.all fun g => (rows.machine.gain g c).val == d.reward

theorem Rows.pays_iff (c : Choice) (d : Source.Choice) : rows.pays charge c d ↔ Pays P charge c d := by
  cases charge <;> simp [pays, Pays, rows.gain]

def Rows.links (i : Nat) (s : State) : Except Fault Links :=
  let row := rows.machine.choices (P.start.1, i)
  let isTarget := rows.isTarget (P.start.1, i)
  match rowLinks P.start.1 (rows.pays charge) isTarget row (see s) with
  | .ok links => .ok links
  | .error kind =>
    if side != .exact && isTarget == (side == .success) && row.all fun c => c.moves.isEmpty && rows.pays charge c ⟨0, []⟩
    then .ok [] else .error ⟨kind, i, s⟩

def Rows.walk (roots : Links) : Except Fault (Valuations State) :=
  Agreement.walk (rows.links see charge side) Fault.clash (2 ^ 60) (.replicate numbering.size none) roots []

def chartOf (P : Process) (known : Valuations State) : Chart := ⟨P, P.start.1, valuation known⟩

variable {rows numbering see charge side} {roots : Links} {known : Valuations State}

theorem valuation_replicate (n i : Nat) : valuation (.replicate n (none : Option State)) i = none := by
  simp only [valuation, Array.getD_eq_getD_getElem?, Array.getElem?_replicate]; split <;> rfl

theorem Rows.walk_sound (done : rows.walk numbering see charge side roots = .ok known) : (chartOf P known).Has roots ∧
    ∀ i s, valuation known i = some s →
      (∃ here, see s = some here ∧ (chartOf P known).Agrees (Pays P charge) i here) ∨ (chartOf P known).IsOpen charge side i := by
  obtain ⟨_, meets, closed⟩ := walk_closed done
  refine ⟨meets, fun i s is => ?_⟩
  obtain ⟨more, linked, has⟩ := (closed i s is).resolve_left (by simp [valuation_replicate])
  simp only [links, rows.choices, rows.isTarget_eq] at linked
  split at linked
  · next agrees =>
    cases linked
    have found := rowLinks_sound (C := chartOf P known) has agrees
    simp only [rows.pays_iff] at found
    exact .inl found
  · split at linked
    · next isOpen =>
      simp only [Bool.and_eq_true, List.all_eq_true, rows.pays_iff, List.isEmpty_iff] at isOpen
      exact .inr ⟨bne_iff_ne.1 isOpen.1.1, eq_of_beq isOpen.1.2, isOpen.2⟩
    · cases linked

theorem Rows.walk_linked {W : World} (done : rows.walk numbering see charge side roots = .ok known)
    (allows : ∀ s here, see s = some here → W.see s = here) : (chartOf P known).Linked W charge side :=
  fun i s is => ((walk_sound done).2 i s is).imp_left fun ⟨_, seen, agrees⟩ => allows _ _ seen ▸ agrees

def initialRoots (N : Network) (numbering : Numbering) : Links := (initialStates N).zipIdx.map fun (s, n) => (numbering.start n, s)

theorem mem_initialRoots {N : Network} {s : State} : s ∈ (initialRoots N numbering).map (·.2) ↔ N.IsInitial s := by
  simp only [initialRoots, List.map_map, Function.comp_def]
  rw [← mem_initialStates, show (fun x : State × Nat => x.1) = Prod.fst from rfl, List.zipIdx_map_fst]

end PPCert.Agreement
