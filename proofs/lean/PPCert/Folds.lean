import PPCert.Images
import PPCert.Operator

/-! # The operator of a process, as one fold over each move's pushed symbols -/

namespace PPCert

instance : Blocks Entry where
  block i := bif i.part.isGain then i else { i with exit := 0 }
  slot i := bif i.part.isGain then 0 else i.exit
  entry b q := bif b.part.isGain then b else { b with exit := q }
  entry_eq := fun ⟨j, _, _, _⟩ => by cases j <;> rfl

namespace Arithmetic
variable {S T : Type}

/-- A probability, and the first two moments of the cost on that event. -/
def moments (R : Arithmetic T) : Arithmetic (T × T × T) where
  zero := (R.zero, R.zero, R.zero)
  const c := (R.const c, R.zero, R.zero)
  add a b := (R.add a.1 b.1, R.add a.2.1 b.2.1, R.add a.2.2 b.2.2)
  mul a b :=
    let cross := R.mul a.2.1 b.2.1
    (R.mul a.1 b.1, R.add (R.mul a.1 b.2.1) (R.mul a.2.1 b.1),
      R.add (R.mul a.1 b.2.2) (R.add (R.add cross cross) (R.mul a.2.2 b.1)))

def parts : Arithmetic (Part → Rat) := ⟨fun _ => 0, fun c j => c.val * powers 0 j, fun a b j => a j + b j, chain⟩

theorem Maps.moments {R : Arithmetic S} {R' : Arithmetic T} {φ : S → T} (H : R.Maps R' φ) :
    R.moments.Maps R'.moments fun a => (φ a.1, φ a.2.1, φ a.2.2) := by
  constructor <;> simp [Arithmetic.moments, H.zero, H.const, H.add, H.mul]

theorem parts_ret : parts.Maps rationals (· .ret) := by constructor <;> simp [parts, rationals, powers, chain]

theorem parts_moments : parts.Maps rationals.moments fun a => (a .ret, a .first, a .second) := by
  constructor <;> simp [parts, rationals, moments, powers, chain]
  grind

end Arithmetic

namespace Fold
variable {S T : Type} (exits : Head → List Nat) (R : Arithmetic T) (x : Nat → Nat → Nat → T)

/-- From the weight of each state before `Y` is popped, to that of each state afterwards. -/
def advance (Y : Nat) (states : List (Nat × T)) : List (Nat × T) :=
  (Tally.insertAll R.add (states.flatMap fun a => (exits (a.1, Y)).map fun t => (t, R.mul a.2 (x a.1 Y t))) .nil).rows []

def through : List Nat → List (Nat × T) → List (Nat × T)
  | [], states => states
  | Y :: below, states => through below (advance exits R x Y states)

/-- The weight of each exit, where a move starts with the weight `start`. -/
def ends (start : Number → T) (moves : List Move) : Tally T :=
  .insertAll R.add (moves.flatMap fun m => through exits R x m.push [(m.next, start m.weight)]) .nil

/-- Adds to `total` what each pushed symbol gains. -/
def visits (gain : Nat → Nat → T) : List Nat → List (Nat × T) → (total : T) → T
  | [], _, total => total
  | Y :: below, states, total =>
    let total := states.foldl (fun total a => R.add total (R.mul a.2 (gain a.1 Y))) total
    bif below.isEmpty then total else visits gain below (advance exits R x Y states) total

def gathered (gain : Nat → Nat → T) (moves : List Move) (own : T) : T :=
  moves.foldl (fun total m => visits exits R x gain m.push [(m.next, R.const m.weight)] total) own

section
variable {exits} {R : Arithmetic S} {R' : Arithmetic T} {φ : S → T} (H : R.Maps R' φ) (x : Nat → Nat → Nat → S)
include H

theorem advance_map (Y : Nat) (states : List (Nat × S)) : (advance exits R x Y states).map (Prod.map id φ) =
    advance exits R' (fun p Y t => φ (x p Y t)) Y (states.map (Prod.map id φ)) := by
  simp [advance, Tally.rows_map, Tally.map_insertAll H.add, Tally.map, List.map_flatMap, List.flatMap_map, Function.comp_def, H.mul]

theorem ends_map (start : Number → S) (moves : List Move) :
    (ends exits R x start moves).map φ = ends exits R' (fun p Y t => φ (x p Y t)) (fun w => φ (start w)) moves := by
  have each (push : List Nat) : ∀ states, (through exits R x push states).map (Prod.map id φ) =
      through exits R' (fun p Y t => φ (x p Y t)) push (states.map (Prod.map id φ)) := by
    induction push <;> simp [through, advance_map H, *]
  simp [ends, Tally.map_insertAll H.add, Tally.map, List.map_flatMap, each]

theorem gathered_map (gain : Nat → Nat → S) (moves : List Move) (own : S) : φ (gathered exits R x gain moves own) =
    gathered exits R' (fun p Y t => φ (x p Y t)) (fun p Y => φ (gain p Y)) moves (φ own) := by
  have level (Y : Nat) (states : List (Nat × S)) : ∀ total, φ (states.foldl (fun total a => R.add total (R.mul a.2 (gain a.1 Y))) total) =
      (states.map (Prod.map id φ)).foldl (fun total a => R'.add total (R'.mul a.2 (φ (gain a.1 Y)))) (φ total) := by
    induction states <;> simp [H.add, H.mul, *]
  have each (push : List Nat) : ∀ states total, φ (visits exits R x gain push states total) =
      visits exits R' (fun p Y t => φ (x p Y t)) (fun p Y => φ (gain p Y)) push (states.map (Prod.map id φ)) (φ total) := by
    induction push with
    | nil => exact fun _ _ => rfl
    | cons Y below ih => intro _ _; simp only [visits, Bool.apply_cond φ, ih, level, advance_map H]
  unfold gathered
  induction moves generalizing own <;> simp [H.const, *]

end

theorem sum_advance (x : Nat → Nat → Nat → Part → Rat) (Y : Nat) (states : List (Nat × (Part → Rat))) (b : Nat → Part → Rat) (j : Part) :
    (sum (advance exits .parts x Y states) fun a => chain a.2 (b a.1) j) =
      sum states fun a => chain a.2 (fun i => sum (exits (a.1, Y)) fun t => chain (x a.1 Y t) (b t) i) j := by
  rw [advance, Tally.sum_insertAll fun _ _ _ => by cases j <;> simp only [Arithmetic.parts, chain] <;> grind]
  simp [Tally.rows, Arithmetic.parts, chain_assoc, chain_sum]

end Fold

namespace Machine
variable (M : Machine) {T : Type}

def moments (R : Arithmetic T) (x : Entry → T) (c : Choice) : Tally (T × T × T) :=
  let cost := R.const (M.cost c)
  Fold.ends M.exits R.moments (fun p Y t => (x (ret p Y t), x (first p Y t), x (second p Y t)))
    (fun w => (R.const w, R.mul (R.const w) cost, R.mul (R.const w) (R.mul cost cost))) c.moves

def fold (R : Arithmetic T) (x : Entry → T) (c : Choice) : Part → Tally T
  | .ret => Fold.ends M.exits R (fun p Y t => x (ret p Y t)) R.const c.moves
  | .first => (M.moments R x c).map (·.2.1)
  | .second => (M.moments R x c).map (·.2.2)
  | .gain g => .single <|
    Fold.gathered M.exits R (fun p Y t => x (ret p Y t)) (fun p Y => x ⟨.gain g, p, Y, 0⟩) c.moves (R.const (M.gain g c))

def operator : Operator Entry where
  images R x b := (M.choices b.head).map (M.fold R x · b.part)
  natural {_ _ R R' φ} H x b := by
    rw [List.map_map]
    refine List.map_congr_left fun c _ => ?_
    have triples : M.moments R' (fun i => φ (x i)) c = (M.moments R x c).map fun a => (φ a.1, φ a.2.1, φ a.2.2) := by
      simp only [moments, Fold.ends_map H.moments, H.mul, H.const]
    cases b.part <;>
      simp only [Function.comp, fold, triples, Tally.map_map, Fold.ends_map H, Tally.single, Tally.map, Fold.gathered_map H, H.const]

variable {M} (x : Entry → Rat)

theorem ends_eq (c : Choice) (q : Nat) {j : Part} (plain : j.isGain = false) :
    (Fold.ends M.exits .parts (fun p Y t i => x ⟨i, p, Y, t⟩) (fun w i => w.val * powers (M.cost c).val i) c.moves).get (fun _ => 0) q j =
      M.next c (fun m => M.pop x q m.push m.next) j := by
  have each (push : List Nat) : ∀ states,
      (sum (Fold.through M.exits .parts (fun p Y t i => x ⟨i, p, Y, t⟩) push states) fun a => if a.1 = q then a.2 j else 0) =
        sum states fun a => chain a.2 (M.pop x q push a.1) j := by
    induction push with
    | nil => exact fun _ => sum_congr fun a _ => by by_cases is : a.1 = q <;> simp [pop, endIn, is, chain_end _ plain]
    | cons Y below ih =>
      intro states
      rw [Fold.through, ih, Fold.sum_advance]
      exact sum_congr fun a _ => by cases j <;> simp [pop, chain, gains, Part.isGain] at plain ⊢
  rw [Fold.ends, Tally.get_insertAll (add := Arithmetic.parts.add) (zero := fun _ => 0) (· j) rfl fun _ _ => rfl]
  simp only [sum_flatMap, each, next, gains_zero plain, mix, sum_cons, sum_nil]
  exact congrArg (0 + ·) (sum_congr fun m _ => by clear each; cases j <;> simp only [chain] <;> grind)

theorem gathered_eq (g : Gain) (q : Nat) (moves : List Move) (own : Rat) :
    Fold.gathered M.exits .rationals (fun p Y t => x (ret p Y t)) (fun p Y => x ⟨.gain g, p, Y, 0⟩) moves own =
      own + sum moves fun m => m.weight.val * M.pop x q m.push m.next (.gain g) := by
  have level (f : Nat × Rat → Rat) (states : List (Nat × Rat)) :
      ∀ total, states.foldl (fun total a => total + f a) total = total + sum states f := by
    induction states <;> simp [Rat.add_assoc, *]
  have each (push : List Nat) : ∀ states total,
      Fold.visits M.exits .rationals (fun p Y t => x (ret p Y t)) (fun p Y => x ⟨.gain g, p, Y, 0⟩) push states total =
        total + sum states fun a => a.2 * M.pop x q push a.1 (.gain g) := by
    induction push with
    | nil => simp [Fold.visits, pop]
    | cons Y below ih =>
      intro states total
      rw [Fold.visits, ih, Fold.advance, Tally.sum_insertAll fun _ _ _ => Rat.add_mul _ _ _]
      cases below <;>
        simp [Arithmetic.rationals, level, Tally.rows, pop.eq_1, pop.eq_2 _ _ _ _ Y, gains, chain, ret, Rat.mul_add, sum_add, sum_scale,
          Rat.mul_assoc, Rat.add_assoc]
  unfold Fold.gathered
  induction moves generalizing own with
  | nil => simp
  | cons m rest ih => rw [List.foldl_cons, ih, each]; simp [Arithmetic.rationals, Rat.add_assoc]

/-- The fold computes the operator. -/
theorem value_sides (i : Entry) : (M.operator.sides i).map (Poly.value x) = (M.choices i.head).map (M.image x · i) := by
  rw [← funext (Poly.eval_rationals x), Operator.eval_sides]
  obtain ⟨j, p, Z, q⟩ := i
  have block : (Blocks.block (⟨j, p, Z, q⟩ : Entry)).head = (p, Z) ∧ (Blocks.block (⟨j, p, Z, q⟩ : Entry)).part = j := by
    cases j <;> exact ⟨rfl, rfl⟩
  simp only [operator, block, List.map_map]
  refine List.map_congr_left fun c _ => ?_
  have returns := Fold.ends_map (exits := M.exits) Arithmetic.parts_ret (fun p Y t i => x ⟨i, p, Y, t⟩)
    (fun w i => w.val * powers (M.cost c).val i) c.moves
  have triples := Fold.ends_map (exits := M.exits) Arithmetic.parts_moments (fun p Y t i => x ⟨i, p, Y, t⟩)
    (fun w i => w.val * powers (M.cost c).val i) c.moves
  simp only [powers.eq_1, Rat.mul_one] at returns triples
  have triples : _ = M.moments .rationals x c := triples
  have returns : _ = M.fold .rationals x c .ret := returns
  cases j with
  | gain g => simp [fold, Blocks.slot, Part.isGain, gathered_eq x g q, image, next, gains, mix, chain, powers]; rfl
  | ret =>
    rw [Function.comp, ← returns, image, ← ends_eq x c q rfl]
    exact Tally.get_map (fun a : Part → Rat => a .ret) _ (fun _ => 0) q
  | first =>
    rw [Function.comp, fold, ← triples, Tally.map_map, image, ← ends_eq x c q rfl]
    exact Tally.get_map (fun a : Part → Rat => a .first) _ (fun _ => 0) q
  | second =>
    rw [Function.comp, fold, ← triples, Tally.map_map, image, ← ends_eq x c q rfl]
    exact Tally.get_map (fun a : Part → Rat => a .second) _ (fun _ => 0) q

theorem side_of_choice {i : Entry} {c : Choice} (h : c ∈ M.choices i.head) : ∃ e ∈ M.operator.sides i, e.value x = M.image x c i :=
  List.mem_map.1 (value_sides x i ▸ List.mem_map_of_mem (f := (M.image x · i)) h)

end Machine
end PPCert
