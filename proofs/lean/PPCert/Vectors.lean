import PPCert.Images
import PPCert.Tables

/-! # The vectors of a proof, and the checks on them -/

namespace PPCert

def bound (n d : Nat) : Option Ratio := some (ratio n d)

structure Vectors (ι : Type) where
  /-- In a row, `none` is ∞. -/
  upper : Option (Lookup ι (Option Ratio)) := none
  lower : Lookup ι Ratio := .empty
  direction : Option (Lookup ι Ratio) := none
  /-- The stages and the ranks of the exact lower rule. -/
  exact : Option (Lookup ι Nat × Lookup ι Nat) := none
  raise : List (Lookup ι Ratio) := []
  /-- The direction of the infinite rule. -/
  infinite : Lookup ι Ratio := .empty

namespace Vectors
variable {ι : Type} (w : Vectors ι) (free : ι → Bool)

/-- An absent entry is ∞ if it is `free`, and 0 otherwise. -/
def ceiling (i : ι) : Option Ratio :=
  match w.upper with
  | none => none
  | some t => (t.get i).getD (bif free i then none else some .zero)

def u (i : ι) : Bound := .ofRatio (w.ceiling free i)

theorem u_nonneg {w : Vectors ι} {free : ι → Bool} (i : ι) : (Bound.fin 0).le (w.u free i) := Bound.ofRatio_nonneg _

/-- The direction at an entry whose lower bound is `l`. -/
def v (i : ι) (l : Ratio) : Ratio :=
  match w.direction with
  | some t => t.number i
  | none => bif l.isZero then .zero else
    match w.ceiling free i with
    | some b => b.monus l
    | none => .zero

def tangent (i : ι) : Tangent := let l := w.lower.number i; ⟨l, w.v free i l, none⟩

/-- The lower vector and its direction, as the exact lower rule sees them from stage `n`. -/
def staged (stage rank : ι → Nat) (n : Nat) (i : ι) : Tangent :=
  let l := w.lower.number i
  bif l.isZero then ⟨.zero, .zero, none⟩
  else if stage i = n then let v := w.v free i l; ⟨l, v, bif v.isZero then none else some (rank i + 1)⟩
  else ⟨if stage i ≤ n then l else .zero, .zero, none⟩

def lift (m : ι → Ratio) (p : Lookup ι Ratio) (i : ι) : Ratio :=
  let (old, new) := (m i, p.number i)
  bif new.le old then old else new

def raised : ι → Ratio := w.raise.foldl lift w.lower.number

def range (i : ι) : Range := ⟨bif (w.infinite.number i).isZero then .fin (w.raised i).val else .inf, w.u free i⟩

variable [Blocks ι] (F : Operator ι)

def checkUpper (blocks : List ι) : Bool :=
  w.upper.isNone || blocks.all fun b => (F.images .ceilings (w.ceiling free) b).all fun image =>
    (image.rows []).all fun row =>
      match row.2, w.ceiling free (Blocks.entry b row.1) with
      | _, none => true
      | none, some _ => false
      | some value, some bound => value.le bound

theorem upper_sound {w : Vectors ι} {free : ι → Bool} {F : Operator ι} {blocks : List ι} (h : w.checkUpper free F blocks) {i : ι}
    (checked : Blocks.block i ∈ blocks) {x : ι → Rat} (hx : ∀ j, 0 ≤ x j) (le : ∀ j, (Bound.fin (x j)).le (w.u free j))
    {e : Poly ι} (side : e ∈ F.sides i) : (Bound.fin (e.value x)).le (w.u free i) := by
  simp only [checkUpper, Bool.or_eq_true, List.all_eq_true] at h
  rcases h with absent | h
  · simp [u, ceiling, Option.isNone_iff_eq_none.1 absent, Bound.ofRatio]
  refine Bound.le_trans (Poly.le_ceiling hx le e) ?_
  obtain ⟨image, member, is⟩ := Operator.side_mem .ceilings (w.ceiling free) side
  unfold u
  rw [← Poly.eval_ceilings, ← is]
  rcases image.get_mem Arithmetic.ceilings.zero (Blocks.slot i) with zero | row
  · rw [zero]; simpa [Arithmetic.ceilings, Bound.ofRatio.eq_1] using Bound.ofRatio_nonneg (w.ceiling free i)
  · have holds := h _ checked image member _ row
    simp only [Blocks.entry_eq] at holds
    revert holds
    cases image.get Arithmetic.ceilings.zero (Blocks.slot i) <;> cases w.ceiling free i <;> simp [Bound.ofRatio]

variable [DecidableEq ι]

def checkPlain : Bool :=
  F.all .tangents (fun _ => 0) (fun _ => w.tangent free)
    (fun i image => let own := w.tangent free i; own.value.le image.value && image.slope.lt own.slope) w.lower.support none

def checkExact (stage rank : ι → Nat) : Bool :=
  F.all .tangents stage (w.staged free stage rank) (fun i image =>
    let own := w.staged free stage rank (stage i) i
    !own.slope.isZero && own.value.le image.value && image.slope.le own.slope &&
      (own.value.lt image.value || image.slope.lt own.slope || image.lead.any (· ≤ rank i))) w.lower.support none

def checkLower : Bool :=
  match w.exact with
  | none => w.checkPlain free F
  | some (stage, rank) => w.checkExact free F (fun i => (stage.get i).getD 0) fun i => (rank.get i).getD 0

def checkRaises : List (Lookup ι Ratio) → (ι → Ratio) → Bool
  | [], _ => true
  | p :: later, m =>
    F.all .ratios (fun _ => 0) (fun _ => m) (fun i image => (p.number i).le image) p.support none && checkRaises later (lift m p)

def checkInfinite : Bool :=
  checkRaises F w.raise w.lower.number &&
    F.all .tangents (fun _ => 0) (fun _ i => ⟨w.raised i, w.infinite.number i, none⟩)
      (fun i image => (w.raised i).lt image.value && (w.infinite.number i).le image.slope) w.infinite.support none

section
variable {w free F} {G : ι → Poly ι} {s : Nat → ι → Rat} (among : ∀ i, G i ∈ F.sides i) (S : Solves G s)
include among S

theorem plain_sound (h : w.checkPlain free F) : Under s fun i => (w.lower.number i).val :=
  S.lower (v := fun i => (w.tangent free i).slope.val) (fun _ => Ratio.nonneg _) (fun _ => Ratio.nonneg _) w.lower.support fun i =>
    (w.lower.supported i).imp_right fun key => by
      have holds := Operator.all_sound h i key _ (among i)
      have is := Poly.eval_tangents (x := w.tangent free) (fun _ => rfl) (fun _ => rfl) (G i)
      simp only [Bool.and_eq_true, Ratio.le_eq, Ratio.lt_eq, decide_eq_true_eq] at holds
      have pos : 0 < (w.tangent free i).slope.val := Std.lt_of_le_of_lt (Ratio.nonneg _) holds.2
      rw [is.1, is.2] at holds
      exact ⟨key, decide_eq_true ⟨pos, holds⟩⟩

theorem exact_sound {stage rank : ι → Nat} (h : w.checkExact free F stage rank) : Under s fun i => (w.lower.number i).val :=
  S.exact (v := fun i => (w.tangent free i).slope.val) (stage := stage) (rank := rank) (fun _ => Ratio.nonneg _)
    (fun _ => Ratio.nonneg _) w.lower.support fun i => (w.lower.supported i).imp_right fun key => by
      have holds := Operator.all_sound h i key _ (among i)
      have hl (j : ι) : (w.staged free stage rank (stage i) j).value.val = upTo stage (stage i) (fun i => (w.lower.number i).val) j := by
        by_cases zero : (w.lower.number j).val = 0 <;> by_cases own : stage j = stage i <;>
          simp [staged, upTo, zero, own, apply_ite Ratio.val]
      have hv (j : ι) : (w.staged free stage rank (stage i) j).slope.val =
          onStage stage (stage i) (fun i => (w.lower.number i).val) (fun i => (w.tangent free i).slope.val) j := by
        by_cases zero : (w.lower.number j).val = 0 <;> by_cases own : stage j = stage i <;> simp [staged, onStage, tangent, zero, own]
      have is := Poly.eval_tangents hl hv (G i)
      have leads := Poly.eval_leads hl hv (good := fun j => rank j < rank i) (n := rank i) (fun j => by
        rw [← hv, ← Ratio.pos_iff]
        by_cases zero : (w.lower.number j).val = 0 <;> by_cases own : stage j = stage i <;>
          by_cases flat : (w.v free j (w.lower.number j)).val = 0 <;> simp [staged, zero, own, flat, Nat.succ_le_iff]) (G i)
      simp only [Bool.and_eq_true, Bool.or_eq_true, Ratio.le_eq, Ratio.lt_eq, Ratio.isZero_eq, decide_eq_true_eq, Bool.not_eq_true',
        decide_eq_false_iff_not, Ratio.pos_iff, and_assoc, or_assoc] at holds
      rw [is.1, is.2, hl, hv] at holds
      exact ⟨key, decide_eq_true ⟨holds.1, holds.2.1, holds.2.2.1, holds.2.2.2.imp_right (Or.imp_right leads)⟩⟩

theorem raises_sound (raises : List (Lookup ι Ratio)) {m : ι → Ratio} (h : checkRaises F raises m)
    (under : Under s fun i => (m i).val) : Under s fun i => (raises.foldl lift m i).val := by
  induction raises generalizing m with
  | nil => exact under
  | cons p later ih =>
    rw [checkRaises, Bool.and_eq_true] at h
    refine ih h.2 fun i => ?_
    simp only [lift]
    cases (p.number i).le (m i)
    · rcases p.supported i with zero | key
      · exact (S.rising i).reaches (by simp [zero])
      · have holds := Operator.all_sound h.1 i key _ (among i)
        rw [Ratio.le_eq, Poly.eval_ratios] at holds
        exact (S.step (S.image (fun _ => Ratio.nonneg _) under (G i))).weaken (of_decide_eq_true holds)
    · exact under i

theorem range_sound (lower : w.checkLower free F) (infinite : w.checkInfinite F) (i : ι) :
    Lo (limit fun k => s k i) (w.range free i).lo := by
  rw [checkInfinite, Bool.and_eq_true] at infinite
  have under := raises_sound among S w.raise infinite.1 <| by
    unfold checkLower at lower
    split at lower
    · exact plain_sound among S lower
    · exact exact_sound among S lower
  by_cases zero : (w.infinite.number i).val = 0 <;> simp only [range, Ratio.isZero_eq, zero, decide_true, decide_false]
  · exact .of (under i)
  · refine fun c _ => S.infinite (v := fun i => (w.infinite.number i).val) (fun _ => Ratio.nonneg _) (fun _ => Ratio.nonneg _) under
      w.infinite.support (fun j => (w.infinite.supported j).imp_right fun key => ⟨key, ?_⟩) zero c
    have holds := Operator.all_sound infinite.2 j key _ (among j)
    have is := Poly.eval_tangents (x := fun i => ⟨w.raised i, w.infinite.number i, none⟩) (fun _ => rfl) (fun _ => rfl) (G j)
    simp only [Bool.and_eq_true, Ratio.le_eq, Ratio.lt_eq, decide_eq_true_eq] at holds
    rw [is.1, is.2] at holds
    exact decide_eq_true holds

end

/-- The lower rules, for any sequence that passes every vector with an inductive property. -/
theorem lower_sound {w : Vectors ι} {free : ι → Bool} {F : Operator ι} {P : (ι → Rat) → Prop} (lower : w.checkLower free F)
    (infinite : w.checkInfinite F) (some : ∀ i, F.sides i ≠ []) (I : Inductive F.sides P) {t : Nat → Rat} {i : ι}
    (passes : ∀ x, P x → ∃ n, x i ≤ t n) : Lo (limit t) (w.range free i).lo := by
  obtain ⟨G, s, among, S, holds⟩ := exists_solves some I
  exact fun c le => Reaches.beneath (range_sound among S lower infinite i c le) fun k => passes _ (holds k)

end Vectors
end PPCert
