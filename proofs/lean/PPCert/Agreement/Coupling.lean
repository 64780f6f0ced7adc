import PPCert.Claims
import PPCert.Source.Runs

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
  mean : ∀ f, d.mean f = sum c.moves fun m => m.weight.val * f (C.aim m)

open Classical in
noncomputable def place (c : Choice) : Nat := (C.process.choicesAt c.head).idxOf c

/-- The row has the situation's choices, in their order. `Alike` relates what else they have. -/
structure Agrees (Alike : Choice → Source.Choice → Prop) (i : Nat) (here : Situation) : Prop where
  target : C.process.isTarget (C.control, i) = here.isTarget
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

theorem Agrees.fit {Alike} {i : Nat} {here : Situation} (A : C.Agrees Alike i here) {c : Choice} (member : c ∈ C.row i) :
    C.Fits c (here.offered.getD (C.place c) ⟨0, []⟩) ∧ Alike c (here.offered.getD (C.place c) ⟨0, []⟩) :=
  A.fits _ _ _ (at_place member) (by simp [A.length ▸ place_lt member])

variable (C) in
/-- After histories that are `along` each other, the two schedulers draw alike, and stay along each other. -/
structure Coupling (σ : Source.Scheduler) (τ : C.process.Scheduler) (root : Nat) where
  along : Source.History → History → Nat → Prop
  start : along [] [] root
  draws : ∀ {past past' i}, along past past' i → (C.row i).Nodup → ∀ f : Nat → Rat,
    sum (σ.pick past) (fun x => x.1.val * f (x.2 % (C.row i).length)) = average (τ.pick past' (C.control, i)) fun c => f (C.place c)
  goes : ∀ {past past' i}, along past past' i → ∀ c ∈ C.row i, (c.moves.map C.aim).Nodup → ∀ m ∈ c.moves,
    along ((C.place c, C.aim m) :: past) ((c, m) :: past') (symbolOf m)

theorem couple_source (σ : Source.Scheduler) : ∃ τ, ∀ root, Nonempty (C.Coupling σ τ root) := by
  let seen (past : History) : Source.History := past.map fun x => (C.place x.1, C.aim x.2)
  let choice (h : Head) (n : Nat) : Choice := (C.process.choicesAt h)[n % (C.process.choicesAt h).length]'
    (Nat.mod_lt _ (List.length_pos_iff.2 (C.process.choicesAt_ne_nil h)))
  let τ : C.process.Scheduler := {
    pick past h := (σ.pick (seen past)).map fun x => (x.1, choice h x.2)
    offered past h := List.forall_mem_map.2 fun _ _ => List.getElem_mem _
    whole past h := by simpa [average] using σ.whole (seen past) }
  refine ⟨τ, fun root => ⟨fun past past' _ => past = seen past', rfl, ?_, ?_⟩⟩
  · rintro _ past' i rfl distinct f
    simp only [average, τ, sum_map]
    refine sum_congr fun x _ => ?_
    have member : choice (C.control, i) x.2 ∈ C.row i := List.getElem_mem _
    have same : C.place (choice (C.control, i) x.2) = x.2 % (C.row i).length :=
      (List.getElem?_inj (place_lt member) distinct).1 ((at_place member).trans (List.getElem?_eq_getElem _).symm)
    rw [same]
  · rintro _ past' i rfl c _ _ m _; rfl

theorem find_own {α β : Type} [DecidableEq β] {f : α → β} {l : List α} (distinct : (l.map f).Nodup) {a : α} (member : a ∈ l) :
    l.find? (fun b => f b = f a) = some a := by
  induction l with
  | nil => cases member
  | cons b rest ih => grind

variable (C) in
/-- The history of the process, and its symbol, that go with a history of the world. -/
def lift (root : Nat) : Source.History → History × Nat
  | [] => ([], root)
  | (n, next) :: past =>
    let (past', i) := lift root past
    (((C.row i)[n]?).bind fun c => (c.moves.find? fun m => C.aim m = next).map fun m => ((c, m) :: past', symbolOf m)).getD ([], root)

theorem couple_process (τ : C.process.Scheduler) (root : Nat) : ∃ σ, Nonempty (C.Coupling σ τ root) := by
  let σ : Source.Scheduler := {
    pick past := (τ.pick (C.lift root past).1 (C.control, (C.lift root past).2)).map fun x => (x.1, C.place x.2)
    whole past := by simpa [average] using τ.whole (C.lift root past).1 (C.control, (C.lift root past).2) }
  refine ⟨σ, ⟨fun past past' i => C.lift root past = (past', i), rfl, ?_, ?_⟩⟩
  · intro past past' i along _ f
    simp only [σ, along, sum_map]
    exact sum_congr fun x hx => by rw [Nat.mod_eq_of_lt (place_lt (τ.offered _ _ x hx))]
  · intro past past' i along c member distinct m hm
    simp [lift, along, at_place member, find_own distinct hm]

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

variable {σ : Source.Scheduler} {τ : C.process.Scheduler} {root : Nat} {W : World} {start : State} {r : Rat → Rat → Prop}
  {Alike : Choice → Source.Choice → Prop}

/-- One step of both runs. -/
theorem Coupling.step (K : C.Coupling σ τ root) (O : Order r) {past past' i s} (along : K.along past past' i)
    (A : C.Agrees Alike i (W.see s)) {gain : Choice → Rat} {gain' : Source.Choice → Rat}
    {f : Choice → Move → Rat} {f' : Nat → Source.Choice → State → Rat}
    (now : ∀ c ∈ C.row i, ∀ d, Alike c d → r (gain c) (gain' d))
    (later : ∀ c ∈ C.row i, ∀ d n, Alike c d → ∀ m ∈ c.moves, m.next = C.control → m.push = [symbolOf m] →
      C.known (symbolOf m) = some (C.aim m) → K.along ((n, C.aim m) :: past) ((c, m) :: past') (symbolOf m) → r (f c m) (f' n d (C.aim m))) :
    r (average (τ.pick past' (C.control, i)) fun c => gain c + sum c.moves fun m => m.weight.val * f c m)
      (Source.Run.draw ⟨W, σ, start⟩ past s fun n d => gain' d + d.mean (f' n d)) := by
  have draws := K.draws along A.distinct fun n =>
    gain' ((W.see s).offered.getD n ⟨0, []⟩) + ((W.see s).offered.getD n ⟨0, []⟩).mean (f' n ((W.see s).offered.getD n ⟨0, []⟩))
  rw [A.length] at draws
  refine cast (congrArg _ draws.symm) (O.sum fun x hx => O.scale _ ?_)
  have member := τ.offered _ _ x hx
  obtain ⟨fits, alike⟩ := A.fit member
  refine O.add (now _ member _ alike) ?_
  rw [fits.mean]
  refine O.sum fun m hm => O.scale _ ?_
  obtain ⟨next, push, known⟩ := fits.shape m hm
  exact later _ member _ _ alike m hm next push known (K.goes along _ member fits.distinct m hm)

/-- The expected gains compare alike, if each row agrees, or is known to compare so whatever follows it. -/
theorem Coupling.expect (K : C.Coupling σ τ root) (O : Order r) {gain : Choice → Rat} {gain' : Situation → Source.Choice → Rat} {h : Head}
    (rows : ∀ i s, C.known i = some s →
      (C.Agrees Alike i (W.see s) ∧ ∀ c ∈ C.row i, ∀ d, Alike c d → gain c = gain' (W.see s) d) ∨ ∀ k past past',
        r ((C.process.runFrom τ h).expect gain (fun _ => 0) k past' C.control [i]) (Source.Run.expect ⟨W, σ, start⟩ gain' k past s))
    (k : Nat) : ∀ {past past' i s}, K.along past past' i → C.known i = some s →
      r ((C.process.runFrom τ h).expect gain (fun _ => 0) k past' C.control [i]) (Source.Run.expect ⟨W, σ, start⟩ gain' k past s) := by
  induction k with
  | zero => intros; exact O.refl _
  | succ k ih =>
    intro past past' i s along known
    rcases rows i s known with ⟨A, same⟩ | anyway
    · rw [Run.expect_succ, Run.step, Source.Run.expect]
      refine K.step O along A (f' := fun n _ next => Source.Run.expect ⟨W, σ, start⟩ gain' k ((n, next) :: past) next)
        (fun c member d alike => by rw [same c member d alike]; exact O.refl _) fun c _ d n _ m _ next push known along => ?_
      rw [next, push]; exact ih along known
    · exact anyway _ _ _

end Chart
end PPCert.Agreement
