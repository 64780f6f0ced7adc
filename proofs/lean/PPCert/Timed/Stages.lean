import PPCert.RatioFacts
import PPCert.Timed.Sides

/-! # The Bellman operator of a finite model, whose heads are counted from 0 -/

namespace PPCert

/-- One choice. -/
structure Row where
  cost : Ratio
  moves : List (Ratio × Nat)

namespace Row
variable (r : Row)

def law : List (Rat × Nat) := r.moves.map fun m => (m.1.val, m.2)
def mean (x : Nat → Rat) : Rat := weighted r.law x
def image (x : Nat → Rat) : Rat := r.cost.val + r.mean x

/-- `start`, plus the mean of `x`. -/
@[inline] def total (x : Nat → Ratio) (start : Ratio) : Ratio := Ratio.total (fun m => m.1.mul (x m.2)) r.moves start

@[simp] theorem val_total (x : Nat → Ratio) (start : Ratio) : (r.total x start).val = start.val + r.mean fun i => (x i).val := by
  simp [total, mean, law, weighted]

def isProper (size : Nat) : Bool := (r.total (fun _ => .one) .zero).le .one && r.moves.all (·.2 < size)

variable {r} {size : Nat} {side : Side} {x y : Nat → Rat}

theorem proper (h : r.isProper size) : r.mean (fun _ => 1) ≤ 1 ∧ ∀ m ∈ r.law, 0 ≤ m.1 ∧ m.2 < size := by
  simp only [isProper, Bool.and_eq_true, Ratio.le_eq, val_total, Ratio.val_one, Ratio.val_zero, Rat.zero_add, decide_eq_true_eq,
    List.all_eq_true] at h
  exact ⟨h.1, List.forall_mem_map.2 fun m hm => ⟨m.1.nonneg, h.2 m hm⟩⟩

theorem mean_near (h : r.isProper size) {ε : Rat} (nonneg : 0 ≤ ε) (near : ∀ i < size, side.le (x i) (y i + side.signed ε)) :
    side.le (r.mean x) (r.mean y + side.signed ε) :=
  weighted_near (proper h).1 nonneg fun m hm => ((proper h).2 m hm).imp_right (near _)

theorem image_near (h : r.isProper size) {ε : Rat} (nonneg : 0 ≤ ε) (near : ∀ i < size, side.le (x i) (y i + side.signed ε)) :
    side.le (r.image x) (r.image y + side.signed ε) := by
  rw [image, image, Rat.add_assoc]; exact (side.refl _).add (mean_near h nonneg near)

theorem image_le (h : r.isProper size) (le : ∀ i < size, side.le (x i) (y i)) : side.le (r.image x) (r.image y) := by
  simpa using image_near (side := side) (x := x) (y := y) h Rat.le_refl (by simpa using le)

theorem mean_le (h : r.isProper size) {b : Rat} (nonneg : 0 ≤ b) (le : ∀ i < size, x i ≤ b) : r.mean x ≤ b := by
  simpa [Side.le, Side.signed, mean] using
    mean_near (side := .upper) (x := x) (y := fun _ => 0) h nonneg (by simpa [Side.le, Side.signed] using le)

theorem mean_nonneg (h : r.isProper size) (nonneg : ∀ i < size, 0 ≤ x i) : 0 ≤ r.mean x := by
  simpa [Side.le, mean] using mean_near (side := .lower) (x := x) (y := fun _ => 0) h Rat.le_refl (by simpa [Side.le] using nonneg)

theorem image_add (c : Rat) : (r.image fun i => x i + c * y i) = r.image x + c * r.mean y := by
  simp only [image, mean, weighted_add, weighted_scale, Rat.add_assoc]

end Row

/-- Folds a list from its first item. -/
@[specialize] def best {α β : Type} (better : β → β → β) (default : β) (f : α → β) : List α → β
  | [] => default
  | a :: rest => rest.foldl (fun b a => better b (f a)) (f a)

theorem best_spec {α β : Type} {better : β → β → β} (value : β → Rat) {goal : Side} (default : β) (f : α → β) {l : List α} (some : l ≠ [])
    (picks : ∀ a b, (better a b = b ∧ goal.le (value a) (value b)) ∨ (better a b = a ∧ goal.le (value b) (value a))) :
    (∃ a ∈ l, f a = best better default f l) ∧ ∀ a ∈ l, goal.le (value (f a)) (value (best better default f l)) := by
  obtain _ | ⟨first, rest⟩ := l
  · exact absurd rfl some
  clear some
  induction rest generalizing first with
  | nil => simp [best, goal.refl]
  | cons a rest ih =>
    have step (b : α) (is : better (f first) (f a) = f b) : best better default f (first :: a :: rest) = best better default f (b :: rest) := by
      simp [best, is]
    simp only [List.forall_mem_cons] at ih ⊢
    rcases picks (f first) (f a) with ⟨is, le⟩ | ⟨is, le⟩ <;> rw [step _ is]
    · exact ⟨(ih a).1.imp fun _ h => ⟨.tail _ h.1, h.2⟩, le.trans (ih a).2.1, (ih a).2⟩
    · exact ⟨(ih first).1.imp fun _ h => ⟨List.cons_subset_cons _ (List.subset_cons_self _ _) h.1, h.2⟩,
        (ih first).2.1, le.trans (ih first).2.1, (ih first).2.2⟩

structure Stage where
  size : Nat
  rows : Nat → List Row
  /-- `upper` takes the greatest value of a head's choices, and `lower` the least. -/
  goal : Side

namespace Stage
variable (G : Stage)

def Proper : Prop := ∀ i < G.size, G.rows i ≠ [] ∧ ∀ r ∈ G.rows i, r.isProper G.size

def apply (x : Nat → Rat) (i : Nat) : Rat := best G.goal.loosest 0 (·.image x) (G.rows i)

def iterate (v : Nat → Rat) : Nat → Nat → Rat
  | 0 => v
  | n + 1 => G.apply (iterate v n)

/-- A bound on the side of the goal needs every choice, and one on the other side needs one. -/
@[inline] def enough (side : Side) (i : Nat) (test : Row → Bool) : Bool :=
  if side = G.goal then (G.rows i).all test else (G.rows i).any test

variable {G} (P : G.Proper) {side : Side} {x y : Nat → Rat} {i : Nat}
include P

theorem apply_spec (x : Nat → Rat) (lt : i < G.size) :
    (∃ r ∈ G.rows i, r.image x = G.apply x i) ∧ ∀ r ∈ G.rows i, G.goal.le (r.image x) (G.apply x i) :=
  best_spec id 0 _ (P i lt).1 fun a b => by
    unfold Side.loosest; split <;> cases is : G.goal <;> simp_all [Side.le] <;> grind

theorem apply_le {test : Row → Bool} (x : Nat → Rat) (lt : i < G.size) (h : G.enough side i test) :
    ∃ r ∈ G.rows i, test r ∧ side.le (G.apply x i) (r.image x) := by
  have ⟨⟨r, member, is⟩, all⟩ := apply_spec P x lt
  unfold enough at h
  split at h
  · exact ⟨r, member, List.all_eq_true.1 h r member, Side.of_eq is.symm⟩
  · next other =>
    refine (List.any_eq_true.1 h).imp fun r h => ⟨h.1, h.2, ?_⟩
    have := all r h.1
    revert this other; cases side <;> cases G.goal <;> simp [Side.le]

/-- To compare with another optimum `b` of values `g`, one choice is enough. -/
theorem apply_beside {g : Row → Rat} {b : Rat} (side : Side) (x : Nat → Rat) (lt : i < G.size)
    (optimum : (∃ r ∈ G.rows i, g r = b) ∧ ∀ r ∈ G.rows i, G.goal.le (g r) b) :
    ∃ r ∈ G.rows i, side.le (G.apply x i) (r.image x) ∧ side.le (g r) b := by
  refine (apply_le (side := side) (test := fun r => side.le (g r) b) P x lt ?_).imp fun r h => ⟨h.1, h.2.2, of_decide_eq_true h.2.1⟩
  unfold enough; split
  · next same => simpa [same] using optimum.2
  · exact List.any_eq_true.2 (optimum.1.imp fun r h => ⟨h.1, decide_eq_true (Side.of_eq h.2)⟩)

theorem apply_near {ε : Rat} (nonneg : 0 ≤ ε) (near : ∀ i < G.size, side.le (x i) (y i + side.signed ε)) (lt : i < G.size) :
    side.le (G.apply x i) (G.apply y i + side.signed ε) :=
  have ⟨r, member, first, last⟩ := apply_beside P side x lt (apply_spec P y lt)
  first.trans ((Row.image_near ((P i lt).2 r member) nonneg near).trans (last.add (side.refl _)))

theorem apply_mono (le : ∀ i < G.size, side.le (x i) (y i)) (lt : i < G.size) : side.le (G.apply x i) (G.apply y i) := by
  simpa using apply_near (side := side) (x := x) (y := y) P Rat.le_refl (by simpa using le) lt

theorem iterate_nonneg (nonneg : ∀ i < G.size, 0 ≤ x i) (n : Nat) : ∀ i < G.size, 0 ≤ G.iterate x n i := by
  induction n with
  | zero => exact nonneg
  | succ n ih =>
    intro i lt
    obtain ⟨r, member, is⟩ := (apply_spec P (G.iterate x n) lt).1
    rw [iterate, ← is]; exact Rat.add_nonneg r.cost.nonneg (Row.mean_nonneg ((P i lt).2 r member) ih)

theorem iterate_le {top gain : Rat} (nonneg : 0 ≤ top ∧ 0 ≤ gain) (start : ∀ i < G.size, x i ≤ top)
    (costs : ∀ i < G.size, ∀ r ∈ G.rows i, r.cost.val ≤ gain ∨ (r.moves = [] ∧ r.cost.val ≤ x i)) (n : Nat) :
    ∀ i < G.size, G.iterate x n i ≤ top + n * gain := by
  induction n with
  | zero => simpa [iterate] using start
  | succ n ih =>
    intro i lt
    obtain ⟨r, member, is⟩ := (apply_spec P (G.iterate x n) lt).1
    have grown := Rat.mul_nonneg (Rat.natCast_nonneg (a := n)) nonneg.2
    have mean := Row.mean_le ((P i lt).2 r member) (Rat.add_nonneg nonneg.1 grown) ih
    have halted : r.moves = [] → r.mean (G.iterate x n) = 0 := fun none => by simp [Row.mean, Row.law, none, weighted]
    have := start i lt
    have := costs i lt r member
    rw [iterate, ← is, Row.image, Rat.natCast_add]; clear ih costs start is; grind

end Stage
end PPCert
