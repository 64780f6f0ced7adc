import PPCert.Ranges
import PPCert.Source.Thresholds

/-! # The enclosure of a least or a greatest value, and what an enclosure proves -/

namespace PPCert
open Source (Join Threshold)

def Range.meet (a b : Range) : Range := ⟨a.lo.max b.lo, a.hi.min b.hi⟩

theorem Encloses.meet {x : Quantity} {a b : Range} (g : Encloses x a) (h : Encloses x b) : Encloses x (a.meet b) :=
  ⟨g.lo.max h.lo, g.hi.min h.hi⟩

theorem Encloses.meetAll {x : Quantity} {ranges : List Range} : ∀ {first : Range}, Encloses x first → (∀ r ∈ ranges, Encloses x r) →
    Encloses x (ranges.foldl .meet first) := by
  induction ranges with
  | nil => exact fun h _ => h
  | cons r rest ih => exact fun h all => ih (h.meet (all r (.head _))) fun r member => all r (.tail _ member)

namespace Source.Join
variable {ι : Type} {x : ι → Quantity} {b : Bound}

theorem lo_some (i : ι) (h : Lo (x i) b) : Lo (of x .greatest) b :=
  fun c le ε _ => ⟨i, h _ (Bound.le_trans (b := .fin c) (by simp; grind) le)⟩

theorem hi_some (i : ι) (h : Hi (x i) b) : Hi (of x .least) b :=
  fun c le ε _ => ⟨i, h _ (Bound.le_trans le (by simp; grind))⟩

theorem lo_all (i : ι) (h : ∀ i, Lo (x i) b) : ∀ j, Lo (of x j) b
  | .greatest => lo_some i (h i)
  | .least | .each => fun c le i => h i c le

theorem hi_all (i : ι) (h : ∀ i, Hi (x i) b) : ∀ j, Hi (of x j) b
  | .least => hi_some i (h i)
  | .greatest | .each => fun c le i => h i c le

theorem encloses_all {r : Range} (i : ι) (h : ∀ i, Encloses (x i) r) (j : Join) : Encloses (of x j) r :=
  ⟨lo_all i (fun i => (h i).lo) j, hi_all i (fun i => (h i).hi) j⟩

/-- What the range of one value says of the join, if all lie in `base`. -/
def byOne (base one : Range) : Join → Range
  | .least => ⟨base.lo, one.hi⟩
  | .greatest => ⟨one.lo, base.hi⟩
  | .each => base

theorem encloses_one {base one : Range} (all : ∀ i, Encloses (x i) base) (i : ι) (h : Encloses (x i) one) : ∀ j, Encloses (of x j) (byOne base one j)
  | .least => ⟨(encloses_all i all _).lo, hi_some i h.hi⟩
  | .greatest => ⟨lo_some i h.lo, (encloses_all i all _).hi⟩
  | .each => encloses_all i all _

def hull (a b : Range) : Range := ⟨a.lo.min b.lo, a.hi.max b.hi⟩

theorem encloses_hull {y : Quantity} {ranges : List Range} : ∀ {first : Range}, (∃ r ∈ first :: ranges, Encloses y r) →
    Encloses y (ranges.foldl hull first) := by
  have total (a b : Bound) : a.le b ∨ b.le a := by cases a <;> cases b <;> simp [Rat.le_total]
  have wider {a b : Range} (h : Encloses y a ∨ Encloses y b) : Encloses y (hull a b) := by
    have mins (a b : Bound) : (a.min b).le a ∧ (a.min b).le b := by
      unfold Bound.min; split
      · exact ⟨(total a a).elim id id, ‹_›⟩
      · exact ⟨(total a b).resolve_left ‹_›, (total b b).elim id id⟩
    have maxes (a b : Bound) : a.le (a.max b) ∧ b.le (a.max b) := by
      unfold Bound.max; split
      · exact ⟨‹_›, (total b b).elim id id⟩
      · exact ⟨(total a a).elim id id, (total a b).resolve_left ‹_›⟩
    rcases h with h | h
    · exact ⟨fun c le => h.lo c (Bound.le_trans le (mins _ _).1), fun c le => h.hi c (Bound.le_trans (maxes _ _).1 le)⟩
    · exact ⟨fun c le => h.lo c (Bound.le_trans le (mins _ _).2), fun c le => h.hi c (Bound.le_trans (maxes _ _).2 le)⟩
  induction ranges with
  | nil => simp
  | cons r rest ih =>
    intro first h
    simp only [List.mem_cons, exists_eq_or_imp] at h ih
    exact ih ((or_assoc.2 h).imp_left wider)

/-- From a range for each value. -/
def byAll (j : Join) (first : Range) (rest : List Range) : Range :=
  let base := rest.foldl hull first
  ((first :: rest).map (byOne base · j)).foldl .meet base

theorem encloses_byAll {first : Range} {rest : List Range} (covered : ∀ i, ∃ r ∈ first :: rest, Encloses (x i) r)
    (attained : ∀ r ∈ first :: rest, ∃ i, Encloses (x i) r) (j : Join) : Encloses (of x j) (j.byAll first rest) := by
  have all (i : ι) := encloses_hull (covered i)
  obtain ⟨i, _⟩ := attained first (.head _)
  exact (encloses_all i all j).meetAll (List.forall_mem_map.2 fun r member => (attained r member).elim fun i h => encloses_one all i h j)

end Source.Join

/-- A range that holds under all schedulers, or under some. -/
structure Estimate where
  isForAll : Bool
  range : Range

def Estimate.Holds {ι : Type} (estimate : Estimate) (x : ι → Quantity) : Prop :=
  if estimate.isForAll then ∀ σ, Encloses (x σ) estimate.range else ∃ σ, Encloses (x σ) estimate.range

/-- What estimates say of a join over schedulers, if every value lies in `base`. -/
def Source.Join.byEstimates (j : Join) (base : Range) (estimates : List Estimate) : Range :=
  (estimates.map fun e => if e.isForAll then e.range else j.byOne base e.range).foldl .meet base

theorem Source.Join.encloses_byEstimates {ι : Type} {x : ι → Quantity} {base : Range} {estimates : List Estimate} (some : ι)
    (all : ∀ σ, Encloses (x σ) base) (holds : ∀ e ∈ estimates, e.Holds x) (j : Join) : Encloses (j.of x) (j.byEstimates base estimates) := by
  refine (encloses_all some all j).meetAll (List.forall_mem_map.2 fun e member => ?_)
  have own := holds e member
  unfold Estimate.Holds at own
  split <;> simp only [*] at own
  · exact encloses_all some own j
  · exact own.elim fun σ h => encloses_one all σ h j

def Range.proves (r : Range) : Threshold → Bool
  | .atMost b => r.hi.le (.fin b)
  | .lessThan b => !(Bound.fin b).le r.hi
  | .atLeast b => (Bound.fin b).le r.lo
  | .greaterThan b => !r.lo.le (.fin b)
  | .equals b => r.hi.le (.fin b) && (Bound.fin b).le r.lo
  | .finite => r.hi.isFinite
  | .infinite => !r.lo.isFinite

theorem Encloses.proves {x : Quantity} {r : Range} (e : Encloses x r) : ∀ {t : Threshold}, r.proves t → t.IsTrueOf x
  | .atMost _, h => e.atMost h
  | .lessThan _, h => e.lessThan (by simpa [Range.proves] using h)
  | .atLeast _, h => e.atLeast h
  | .greaterThan _, h => e.greaterThan (by simpa [Range.proves] using h)
  | .equals _, h => e.equals h
  | .finite, h => e.finite h
  | .infinite, h => e.infinite (by simpa [Range.proves] using h)

end PPCert
