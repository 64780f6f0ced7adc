import PPCert.Claims
import PPCert.Agreement.Chances

/-! # A process that agrees with a world, row by row, has the same runs

A scheduler of either one is turned into a scheduler of the other, and the two are followed step by step. -/

namespace PPCert.Agreement
open Source (State Situation World)

/-- A finite process has one control state, and its stack is one symbol. Each symbol may have a valuation. -/
structure Chart where
  process : Process
  control : Nat
  known : Nat → Option State

def symbolOf (m : Move) : Nat := m.push.headD 0

namespace Chart
variable (C : Chart)

def aim (m : Move) : State := (C.known (symbolOf m)).getD #[]
def row (i : Nat) : List Choice := C.process.choicesAt (C.control, i)

structure Fits (c : Choice) (d : Source.Choice) : Prop where
  shape : ∀ m ∈ c.moves, m.next = C.control ∧ m.push = [symbolOf m] ∧ C.known (symbolOf m) = some (C.aim m)
  distinct : (c.moves.map C.aim).Nodup
  covers : ∀ m ∈ d.moves, m.2 ∈ c.moves.map C.aim
  mean : ∀ f, d.mean f = sum c.moves fun m => m.weight.val * f (C.aim m)

open Classical in
noncomputable def place (c : Choice) : Nat := (C.process.choicesAt c.head).idxOf c

/-- The row has the situation's choices, in their order. `Alike` relates what else they have. -/
structure Agrees (Alike : Choice → Source.Choice → Prop) (i : Nat) (here : Situation) : Prop where
  target : C.process.isTarget (C.control, i) = here.isTarget
  ends : here.isTarget ∨ here.isStop → ∀ c ∈ C.row i, c.moves = []
  length : (C.row i).length = here.offered.length
  distinct : (C.row i).Nodup
  fits : ∀ (n : Nat) c d, (C.row i)[n]? = some c → here.offered[n]? = some d → C.Fits c d ∧ Alike c d

variable {C}

theorem head_of {i : Nat} {c : Choice} (member : c ∈ C.row i) : c.head = (C.control, i) := (Process.mem_choicesAt member).1

theorem at_place {i : Nat} {c : Choice} (member : c ∈ C.row i) : (C.row i)[C.place c]? = some c := by
  classical
  rw [place, head_of member]
  exact (List.getElem?_eq_getElem (List.idxOf_lt_length_of_mem member)).trans (congrArg _ (List.getElem_idxOf _))

theorem place_lt {i : Nat} {c : Choice} (member : c ∈ C.row i) : C.place c < (C.row i).length :=
  (List.getElem?_eq_some_iff.1 (at_place member)).1

variable (C) in
/-- The choice of the world that stands where `c` does. -/
noncomputable def twin (W : World) (s : State) (c : Choice) : Source.Choice := (W.see s).offered[C.place c % (W.see s).offered.length]'(W.mod_lt s _)

variable (C) in
noncomputable def act (W : World) (s : State) (c : Choice) : Action State := (C.twin W s c).action (C.place c % (W.see s).offered.length)

variable {W : World} {rate : Option Rat} {Alike : Choice → Source.Choice → Prop}

theorem Agrees.fit {i : Nat} {s : State} (A : C.Agrees Alike i (W.see s)) {c : Choice} (member : c ∈ C.row i) :
    C.Fits c (C.twin W s c) ∧ Alike c (C.twin W s c) :=
  A.fits _ _ _ (at_place member) (by simp [twin, Nat.mod_eq_of_lt (A.length ▸ place_lt member)])

variable (C) in
/-- After histories that are `along` each other, the two schedulers draw alike, and stay along each other. -/
structure Coupling (σ : (W.system rate).Scheduler) (τ : C.process.Scheduler) (root : Nat) where
  along : Past State → History → Nat → Prop
  start : along [] [] root
  draws : ∀ {past past' i s}, along past past' i → C.known i = some s → (C.row i).Nodup → (C.row i).length = (W.see s).offered.length →
    ∀ f, weighted (σ.pick past s) f = average (τ.pick past' (C.control, i)) fun c => f (C.act W s c)
  goes : ∀ {past past' i s}, along past past' i → C.known i = some s → (C.row i).length = (W.see s).offered.length →
    ∀ c ∈ C.row i, (c.moves.map C.aim).Nodup → ∀ m ∈ c.moves, along ((s, C.act W s c) :: past) ((c, m) :: past') (symbolOf m)

theorem couple_source (σ : (W.system rate).Scheduler) : ∃ τ, ∀ root, Nonempty (C.Coupling σ τ root) := by
  let state (h : Head) : State := (C.known h.2).getD #[]
  let seen (past : History) : Past State := past.map fun x => (state x.1.head, C.act W (state x.1.head) x.1)
  let choice (h : Head) (n : Nat) : Choice := (C.process.choicesAt h)[n % (C.process.choicesAt h).length]'
    (Nat.mod_lt _ (List.length_pos_iff.2 (C.process.choicesAt_ne_nil h)))
  let chance (x : Rat) : Number := if h : 0 ≤ x then ⟨x, h⟩ else frac 0 1
  have means (past : Past State) (s : State) (h : Head) (f : Choice → Rat) :
      average ((σ.pick past s).map fun x => (chance x.1, choice h x.2.name)) f = weighted (σ.pick past s) fun a => f (choice h a.name) := by
    simp only [average, sum_map]
    exact sum_congr fun x hx => by simp [chance, (σ.offered _ _ x hx).1]
  let τ : C.process.Scheduler := {
    pick past h := (σ.pick (seen past) (state h)).map fun x => (chance x.1, choice h x.2.name)
    offered past h := List.forall_mem_map.2 fun _ _ => List.getElem_mem _
    whole past h := (means _ _ _ _).trans (σ.whole _ _) }
  refine ⟨τ, fun root => ⟨fun past past' _ => past = seen past', rfl, ?_, ?_⟩⟩
  · rintro _ past' i s rfl known distinct length f
    simp only [τ, means, state, known, Option.getD_some]
    refine sum_congr fun x hx => ?_
    obtain ⟨n, inside, is⟩ := List.mem_mapIdx.1 (σ.offered _ _ x hx).2
    have member : choice (C.control, i) n ∈ C.row i := List.getElem_mem _
    have same : C.place (choice (C.control, i) n) = n % (C.row i).length :=
      (List.getElem?_inj (place_lt member) distinct).1 ((at_place member).trans (List.getElem?_eq_getElem _).symm)
    simp only [← is, show ∀ c, (Source.Choice.action c n).name = n from fun _ => rfl, act, twin, same, length, Nat.mod_eq_of_lt inside]
  · rintro _ past' i s rfl known _ c member _ m _
    simp [seen, state, head_of member, known]

theorem find_own {α β : Type} [DecidableEq β] {f : α → β} {l : List α} (distinct : (l.map f).Nodup) {a : α} (member : a ∈ l) :
    l.find? (fun b => f b = f a) = some a := by
  induction l with
  | nil => cases member
  | cons b rest ih =>
    rw [List.map_cons, List.nodup_cons] at distinct
    rcases List.mem_cons.1 member with rfl | later
    · simp
    · have other : f b ≠ f a := fun same => distinct.1 (same ▸ List.mem_map_of_mem later)
      simp [other, ih distinct.2 later]

variable (C) in
/-- The history of the process, and its symbol, that go with a past of the world and its present state. -/
def lift (root : Nat) : Past State → State → History × Nat
  | [], _ => ([], root)
  | (before, a) :: past, s =>
    let (past', i) := lift root past before
    (((C.row i)[a.name]?).bind fun c => (c.moves.find? fun m => C.aim m = s).map fun m => ((c, m) :: past', symbolOf m)).getD ([], root)

theorem couple_process (W : World) (rate : Option Rat) (τ : C.process.Scheduler) (root : Nat) :
    ∃ σ : (W.system rate).Scheduler, Nonempty (C.Coupling σ τ root) := by
  let σ : (W.system rate).Scheduler := {
    pick past s := (τ.pick (C.lift root past s).1 (C.control, (C.lift root past s).2)).map fun x => (x.1.val, C.act W s x.2)
    offered past s := List.forall_mem_map.2 fun x _ => ⟨x.1.nonneg, List.mem_mapIdx.2 ⟨_, W.mod_lt s _, rfl⟩⟩
    whole past s := by simpa [average, weighted] using τ.whole (C.lift root past s).1 (C.control, (C.lift root past s).2) }
  refine ⟨σ, ⟨fun past past' i => ∀ s, C.known i = some s → C.lift root past s = (past', i), fun _ _ => rfl, ?_, ?_⟩⟩
  · intro past past' i s along known _ _ f
    simp only [σ, along s known, weighted, sum_map, average]
  · intro past past' i s along known length c member distinct m hm next arrives
    cases show C.aim m = next by simp [aim, arrives]
    simp [lift, along s known, act, Source.Choice.action, Nat.mod_eq_of_lt (length ▸ place_lt member), at_place member, find_own distinct hm]

/-- `≤`, or `≥`. -/
structure Order (r : Rat → Rat → Prop) : Prop where
  refl : ∀ a, r a a
  add : ∀ {a b c d}, r a b → r c d → r (a + c) (b + d)
  scale : ∀ (w : Number) {a b}, r a b → r (w.val * a) (w.val * b)

theorem Order.le : Order (· ≤ ·) := ⟨fun _ => Rat.le_refl, add_le_add, fun w _ _ => mul_le_left w.nonneg⟩
theorem Order.ge : Order (· ≥ ·) := ⟨fun _ => Rat.le_refl, add_le_add, fun w _ _ => mul_le_left w.nonneg⟩

theorem Order.sum {r} (O : Order r) {α : Type} {l : List α} {f g : α → Rat} (h : ∀ a ∈ l, r (f a) (g a)) : r (sum l f) (sum l g) := by
  induction l with
  | nil => exact O.refl _
  | cons a rest ih => exact O.add (h a (.head _)) (ih fun b hb => h b (.tail _ hb))

/-- One step of both runs. -/
theorem Coupling.step {σ : (W.system rate).Scheduler} {τ : C.process.Scheduler} {root : Nat} {r : Rat → Rat → Prop}
    (K : C.Coupling σ τ root) (O : Order r) {past past' i s} (along : K.along past past' i) (known : C.known i = some s)
    (A : C.Agrees Alike i (W.see s)) {h : Head} {gain : Choice → Rat} {gain' : Rat → Rat} {k : Nat} {f : Past State → State → Rat}
    (now : ∀ c ∈ C.row i, ∀ d, Alike c d → gain c = gain' d.reward)
    (later : ∀ {past past' i s}, K.along past past' i → C.known i = some s →
      r ((C.process.runFrom τ h).expect gain (fun _ => 0) k past' C.control [i]) (f past s)) :
    r ((C.process.runFrom τ h).expect gain (fun _ => 0) (k + 1) past' C.control [i])
      (weighted (σ.pick past s) (gain' ·.cost) + σ.next f past s) := by
  simp only [System.Scheduler.next, K.draws along known A.distinct A.length, ← average_add, Run.expect_succ, Run.step]
  refine O.sum fun x hx => O.scale _ ?_
  have member := τ.offered _ _ x hx
  obtain ⟨fits, alike⟩ := A.fit member
  refine O.add (by rw [now _ member _ alike]; exact O.refl _) ?_
  rw [show ∀ f, weighted (C.act W s x.2).moves f = _ from fun f => (Source.Choice.weighted_action _ _ f).trans (fits.mean f)]
  refine O.sum fun m hm => O.scale _ ?_
  obtain ⟨next, push, arrives⟩ := fits.shape m hm
  rw [next, push]
  exact later (K.goes along known A.length _ member fits.distinct m hm) arrives

end Chart
end PPCert.Agreement
