import PPCert.Systems

/-! # The lower, exact lower and infinite rules

The usual proofs take the least `t` with `l - t·v ≤ μ`. Without reals there may be none. So these show that, as long
as `t` is above some `ε`, it can be lowered by a step that does not depend on `t`. -/

namespace PPCert

section
variable {ι : Type} {F : ι → Poly ι} {s : Nat → ι → Rat} {l v : ι → Rat} {ε : Rat}

/-- At the least fixed point, `e` is at least `c`. -/
abbrev Gets (s : Nat → ι → Rat) (e : Poly ι) (c : Rat) : Prop := Reaches (fun k => e.value (s k)) c

/-- `l ≤ μ`. -/
def Under (s : Nat → ι → Rat) (l : ι → Rat) : Prop := ∀ i, Reaches (fun k => s k i) (l i)

/-- `l - t·v ≤ μ`. -/
def Near (s : Nat → ι → Rat) (l v : ι → Rat) (t : Rat) : Prop := ∀ i, Reaches (fun k => s k i) (l i - t * v i)

/-- `e` lies above its tangent by a margin that is the same for all `t ≥ ε`. -/
def Slack (s : Nat → ι → Rat) (l v : ι → Rat) (ε : Rat) (e : Poly ι) : Prop :=
  ∃ δ, 0 < δ ∧ ∀ t, ε ≤ t → Near s l v t → Gets s e (e.value l - t * e.slope l v + δ)

/-- Some term that is not 0 at `l` has two factors on which `v` is positive, or one such that is `good`. -/
def Poly.leads (l v : ι → Rat) (good : ι → Bool) : Poly ι → Bool
  | .zero | .const _ => false
  | .var j => decide (0 < v j) && good j
  | .add a b => leads l v good a || leads l v good b
  | .mul a b => decide (0 < a.value l ∧ 0 < b.value l) &&
    (decide (0 < a.slope l v ∧ 0 < b.slope l v) || (leads l v good a || leads l v good b))

theorem Solves.poly (S : Solves F s) (e : Poly ι) : Rising fun k => e.value (s k) :=
  ⟨fun k => e.value_nonneg fun i => (S.rising i).nonneg k,
    fun le => e.value_mono (fun i => (S.rising i).nonneg _) fun i => (S.rising i).mono le⟩

theorem Solves.step (S : Solves F s) {i : ι} {c : Rat} (h : Gets s (F i) c) : Reaches (fun k => s k i) c :=
  Reaches.beneath h fun k => S.above k i

theorem Solves.image (S : Solves F s) (hl : ∀ i, 0 ≤ l i) (under : Under s l) (e : Poly ι) : Gets s e (e.value l) := by
  induction e with
  | var i => exact under i
  | add a b ha hb => exact Reaches.add (S.poly a) (S.poly b) ha hb
  | mul a b ha hb => exact Reaches.mul (S.poly a) (S.poly b) ha hb (a.value_nonneg hl) (b.value_nonneg hl)
  | _ => exact Reaches.at 0 Rat.le_refl

theorem Solves.tangent (S : Solves F s) (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) {t : Rat} (ht : 0 ≤ t)
    (near : Near s l v t) (e : Poly ι) : Gets s e (e.value l - t * e.slope l v) := by
  induction e with
  | var i => exact near i
  | add a b ha hb =>
    exact (Reaches.add (S.poly a) (S.poly b) ha hb).weaken (by simp only [Poly.value, Poly.slope]; grind)
  | mul a b ha hb =>
    have side (e : Poly ι) : (0 : Rat) ≤ 0 ∧ 0 ≤ t * e.slope l v ∧ 0 ≤ e.value l :=
      ⟨Rat.le_refl, Rat.mul_nonneg ht (e.slope_nonneg hl hv), e.value_nonneg hl⟩
    exact (Reaches.tangent (S.poly a) (S.poly b) ha hb (side a) (side b)).weaken
      (by simp only [Poly.value, Poly.slope]; grind)
  | _ => exact Reaches.at 0 (by simp only [Poly.value, Poly.slope]; grind)

theorem Poly.leads_slope {good : ι → Bool} (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) (e : Poly ι) :
    e.leads l v good → 0 < e.slope l v := by
  induction e with
  | var i => simp only [leads, Bool.and_eq_true, decide_eq_true_eq]; exact (·.1)
  | add a b ha hb =>
    have := a.slope_nonneg hl hv
    have := b.slope_nonneg hl hv
    simp only [leads, slope, Bool.or_eq_true]; grind
  | mul a b ha hb =>
    simp only [leads, slope, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq]
    intro ⟨⟨pa, pb⟩, h⟩
    have := Rat.mul_nonneg (a.slope_nonneg hl hv) (b.value_nonneg hl)
    have := Rat.mul_nonneg (a.value_nonneg hl) (b.slope_nonneg hl hv)
    rcases h with h | h | h
    · have := Rat.mul_pos h.1 pb; grind
    · have := Rat.mul_pos (ha h) pb; grind
    · have := Rat.mul_pos pa (hb h); grind
  | _ => simp [leads]

theorem Slack.swap {e e' : Poly ι} (h : Slack s l v ε e) (value : ∀ x, e.value x = e'.value x)
    (slope : e.slope l v = e'.slope l v) : Slack s l v ε e' := by
  simpa only [Slack, Gets, value, slope] using h

theorem Solves.slack (S : Solves F s) (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) (hε : 0 < ε) {good : ι → Bool}
    (vars : ∀ j, 0 < v j → good j → Slack s l v ε (.var j)) (e : Poly ι) : e.leads l v good → Slack s l v ε e := by
  have base {t : Rat} (ht : ε ≤ t) := S.tangent hl hv (Rat.le_trans (Rat.le_of_lt hε) ht)
  have added (a b : Poly ι) : Slack s l v ε a → Slack s l v ε (.add a b) := fun ⟨δ, hδ, h⟩ =>
    ⟨δ, hδ, fun t ht near => (Reaches.add (S.poly a) (S.poly b) (h t ht near) (base ht near b)).weaken
      (by simp only [Poly.value, Poly.slope]; clear base vars h; grind)⟩
  have scaled (a b : Poly ι) (pb : 0 < b.value l) (flat : ¬0 < b.slope l v) :
      Slack s l v ε a → Slack s l v ε (.mul a b) := fun ⟨δ, hδ, h⟩ => by
    have flat : b.slope l v = 0 := Rat.le_antisymm (Rat.not_lt.1 flat) (b.slope_nonneg hl hv)
    refine ⟨δ * b.value l, Rat.mul_pos hδ pb, fun t ht near => ?_⟩
    have ga : Gets s a (a.value l + δ - t * a.slope l v) := (h t ht near).weaken (by clear base vars h added; grind)
    refine (Reaches.tangent (S.poly a) (S.poly b) ga (base ht near b)
      ⟨Rat.le_refl, Rat.mul_nonneg (Rat.le_trans (Rat.le_of_lt hε) ht) (a.slope_nonneg hl hv),
        Rat.add_nonneg (a.value_nonneg hl) (Rat.le_of_lt hδ)⟩
      ⟨Rat.le_refl, by simp [flat], Rat.le_of_lt pb⟩).weaken ?_
    simp only [Poly.value, Poly.slope, flat]; clear base vars h added; grind
  have margin (a : Poly ι) (pa : 0 < a.value l) (sa : 0 < a.slope l v) :
      ∃ c, 0 < c ∧ ∀ t, ε ≤ t → 0 ≤ c ∧ c ≤ t * a.slope l v ∧ c ≤ a.value l := by
    obtain ⟨c, c1, c2, is⟩ := exists_min (ε * a.slope l v) (a.value l)
    have pos : 0 < c := is.elim (· ▸ Rat.mul_pos hε sa) (· ▸ pa)
    exact ⟨c, pos, fun t ht => ⟨Rat.le_of_lt pos, Rat.le_trans c1 (mul_le_right (Rat.le_of_lt sa) ht), c2⟩⟩
  induction e with
  | var j => simp only [Poly.leads, Bool.and_eq_true, decide_eq_true_eq]; exact fun h => vars j h.1 h.2
  | add a b ha hb =>
    simp only [Poly.leads, Bool.or_eq_true]
    exact (·.elim (fun h => added a b (ha h))
      fun h => (added b a (hb h)).swap (fun _ => Rat.add_comm _ _) (Rat.add_comm _ _))
  | mul a b ha hb =>
    simp only [Poly.leads, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq]
    intro ⟨⟨pa, pb⟩, h⟩
    by_cases curved : 0 < a.slope l v ∧ 0 < b.slope l v
    · obtain ⟨c, hc, sideA⟩ := margin a pa curved.1
      obtain ⟨d, hd, sideB⟩ := margin b pb curved.2
      refine ⟨c * d, Rat.mul_pos hc hd, fun t ht near => ?_⟩
      refine (Reaches.tangent (S.poly a) (S.poly b) (base ht near a) (base ht near b) (sideA t ht) (sideB t ht)).weaken ?_
      simp only [Poly.value, Poly.slope]; clear base vars h added scaled margin sideA sideB ha hb; grind
    · rcases h.resolve_left curved with h | h
      · exact scaled a b pb (fun sb => curved ⟨a.leads_slope hl hv h, sb⟩) (ha h)
      · exact (scaled b a pa (fun sa => curved ⟨sa, b.leads_slope hl hv h⟩) (hb h)).swap (fun _ => Rat.mul_comm _ _)
          (by simp only [Poly.slope]; rw [Rat.add_comm, Rat.mul_comm, Rat.mul_comm (b.slope l v)])
  | _ => simp [Poly.leads]

theorem Solves.slack_entry (S : Solves F s) (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) (hε : 0 < ε) {i : ι}
    (post : l i ≤ (F i).value l) (flat : (F i).slope l v ≤ v i)
    (anchor : l i < (F i).value l ∨ (F i).slope l v < v i ∨ Slack s l v ε (F i)) : Slack s l v ε (.var i) := by
  have pos {t : Rat} (ht : ε ≤ t) : 0 ≤ t := Rat.le_trans (Rat.le_of_lt hε) ht
  rcases anchor with h | h | ⟨δ, hδ, h⟩
  · refine ⟨(F i).value l - l i, by grind, fun t ht near => (S.step (S.tangent hl hv (pos ht) near (F i))).weaken ?_⟩
    have := mul_le_left (pos ht) flat
    simp only [Poly.value, Poly.slope]; grind
  · have gap : 0 < v i - (F i).slope l v := by grind
    refine ⟨_, Rat.mul_pos hε gap, fun t ht near => (S.step (S.tangent hl hv (pos ht) near (F i))).weaken ?_⟩
    have := mul_le_right (Rat.le_of_lt gap) ht
    simp only [Poly.value, Poly.slope]; grind
  · refine ⟨δ, hδ, fun t ht near => (S.step (h t ht near)).weaken ?_⟩
    have := mul_le_left (pos ht) flat
    simp only [Poly.value, Poly.slope]; grind

theorem Solves.descend (S : Solves F s) (hv : ∀ i, 0 ≤ v i) (keys : List ι)
    (h : ∀ i, Reaches (fun k => s k i) (l i) ∨ (i ∈ keys ∧ 0 < v i ∧ ∀ ε, 0 < ε → Slack s l v ε (.var i))) : Under s l := by
  have done {i : ι} {t : Rat} (ht : 0 ≤ t) (r : Reaches (fun k => s k i) (l i)) : Reaches (fun k => s k i) (l i - t * v i) :=
    r.weaken (by have := Rat.mul_nonneg ht (hv i); clear h; grind)
  have fill {t : Rat} (ht : 0 ≤ t) (r : ∀ i ∈ keys, Reaches (fun k => s k i) (l i - t * v i)) : Near s l v t :=
    fun i => (h i).elim (done ht) (r i ·.1)
  obtain ⟨T, far⟩ := large_for_all (fun i t => Reaches (fun k => s k i) (l i - t * v i)) keys fun i _ =>
    (h i).elim (fun r => ⟨0, fun _ ht => done ht r⟩) fun ⟨_, pos, _⟩ =>
      (exists_large (l i) pos).imp fun T hT t ht => (S.rising i).reaches (by have := hT t ht; clear h hT done fill; grind)
  have near {ε : Rat} (hε : 0 < ε) : Near s l v ε := by
    have pos {t : Rat} (ht : ε ≤ t) : 0 ≤ t := Rat.le_trans (Rat.le_of_lt hε) ht
    obtain ⟨δ, hδ, lowered⟩ := small_for_all
      (fun i η => ∀ t, ε ≤ t → Near s l v (t + η) → Reaches (fun k => s k i) (l i - t * v i)) keys fun i _ => by
        rcases h i with r | ⟨_, _, slack⟩
        · exact ⟨ε, hε, fun _ _ _ t ht _ => done (pos ht) r⟩
        · obtain ⟨δ, hδ, above⟩ := slack ε hε
          obtain ⟨η₀, h₀, small⟩ := exists_small hδ (hv i)
          clear h done fill far slack
          refine ⟨η₀, h₀, fun η _ le t ht near => Reaches.weaken (above (t + η) (by grind) near) ?_⟩
          have := mul_le_right (hv i) le
          simp only [Poly.value, Poly.slope]; grind
    clear h done
    obtain ⟨x, hx, all⟩ := climb (a := -T) (fun x => ∀ t, ε ≤ t → -x ≤ t → Near s l v t) hδ
      (fun t ht le => fill (pos ht) (far t (by grind)))
      (fun x ih t ht le => fill (pos ht) fun i hi =>
        lowered δ hδ Rat.le_refl i hi t ht (ih (t + δ) (by grind) (by grind))) 0
    exact all ε Rat.le_refl (by grind)
  refine fun i => .closed fun η hη => ?_
  obtain ⟨ε, hε, small⟩ := exists_small hη (hv i)
  exact (near hε i).weaken (by clear h done fill far near; grind)

def lowerAt (F : ι → Poly ι) (l v : ι → Rat) (i : ι) : Bool :=
  decide (0 < v i ∧ l i ≤ (F i).value l ∧ (F i).slope l v < v i)

/-- The lower rule. -/
theorem Solves.lower (S : Solves F s) (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) (keys : List ι)
    (h : ∀ i, l i = 0 ∨ (i ∈ keys ∧ lowerAt F l v i)) : Under s l :=
  S.descend hv keys fun i => (h i).imp (fun (zero : l i = 0) => (S.rising i).reaches (by simp [zero])) fun ⟨key, holds⟩ =>
    have ⟨pos, post, flat⟩ := of_decide_eq_true holds
    ⟨key, pos, fun _ hε => S.slack_entry hl hv hε post (Rat.le_of_lt flat) (.inr (.inl flat))⟩

def upTo (stage : ι → Nat) (n : Nat) (l : ι → Rat) (j : ι) : Rat := if stage j ≤ n then l j else 0
def onStage (stage : ι → Nat) (n : Nat) (l v : ι → Rat) (j : ι) : Rat := if stage j = n ∧ l j ≠ 0 then v j else 0

def anchoredAt (F : ι → Poly ι) (l v : ι → Rat) (rank : ι → Nat) (i : ι) : Bool :=
  decide (0 < v i ∧ l i ≤ (F i).value l ∧ (F i).slope l v ≤ v i ∧
    (l i < (F i).value l ∨ (F i).slope l v < v i ∨ (F i).leads l v (fun j => rank j < rank i) = true))

def exactAt (F : ι → Poly ι) (l v : ι → Rat) (stage rank : ι → Nat) (i : ι) : Bool :=
  anchoredAt F (upTo stage (stage i) l) (onStage stage (stage i) l v) rank i

/-- The exact lower rule. -/
theorem Solves.exact (S : Solves F s) (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) {stage rank : ι → Nat} (keys : List ι)
    (h : ∀ i, l i = 0 ∨ (i ∈ keys ∧ exactAt F l v stage rank i)) : Under s l := by
  suffices ∀ n, Under s (upTo stage n l) from fun i => by simpa [upTo] using this (stage i) i
  intro n
  induction n using Nat.strongRecOn with | _ n earlier
  have hl' (j : ι) : 0 ≤ upTo stage n l j := by unfold upTo; split <;> simp [hl]
  have hv' (j : ι) : 0 ≤ onStage stage n l v j := by unfold onStage; split <;> simp [hv]
  have checked {j : ι} (own : stage j = n ∧ l j ≠ 0) :
      j ∈ keys ∧ anchoredAt F (upTo stage n l) (onStage stage n l v) rank j := own.1 ▸ (h j).resolve_left own.2
  have slack {ε : Rat} (hε : 0 < ε) (r : Nat) : ∀ j, rank j = r → 0 < onStage stage n l v j →
      Slack s (upTo stage n l) (onStage stage n l v) ε (.var j) := by
    induction r using Nat.strongRecOn with | _ r nearer
    intro j hr pos
    have own : stage j = n ∧ l j ≠ 0 := Classical.byContradiction fun other => by
      rw [onStage, if_neg other] at pos; exact Rat.lt_irrefl pos
    obtain ⟨_, post, flat, anchor⟩ := of_decide_eq_true (checked own).2
    exact S.slack_entry hl' hv' hε post flat <| anchor.imp_right <| Or.imp_right <|
      S.slack hl' hv' hε (fun i pos lt => nearer (rank i) (hr ▸ of_decide_eq_true lt) i rfl pos) _
  refine S.descend hv' keys fun j => ?_
  by_cases own : stage j = n ∧ l j ≠ 0
  · have pos := (of_decide_eq_true (checked own).2).1
    exact .inr ⟨(checked own).1, pos, fun _ hε => slack hε _ j rfl pos⟩
  · left
    by_cases lt : stage j < n
    · simpa [upTo, Nat.le_of_lt lt] using earlier _ lt j
    · refine (S.rising j).reaches ?_
      unfold upTo; split
      · have : l j = 0 := Classical.byContradiction fun ne => own ⟨by omega, ne⟩
        simp [this]
      · exact Rat.le_refl

theorem Poly.convex (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) {t : Rat} (ht : 0 ≤ t) (e : Poly ι) :
    e.value l + t * e.slope l v ≤ e.value fun i => l i + t * v i := by
  induction e with
  | add a b ha hb => simp only [value, slope]; grind
  | mul a b ha hb =>
    have da := Rat.mul_nonneg ht (a.slope_nonneg hl hv)
    have db := Rat.mul_nonneg ht (b.slope_nonneg hl hv)
    refine Rat.le_trans ?_
      (mul_le_mul (Rat.add_nonneg (a.value_nonneg hl) da) (Rat.add_nonneg (b.value_nonneg hl) db) ha hb)
    have := Rat.mul_nonneg da db
    simp only [value, slope]; clear ha hb; grind
  | _ => simp

def infiniteAt (F : ι → Poly ι) (m y : ι → Rat) (i : ι) : Bool := decide (m i < (F i).value m ∧ y i ≤ (F i).slope m y)

/-- The infinite rule. -/
theorem Solves.infinite (S : Solves F s) (hl : ∀ i, 0 ≤ l i) (hv : ∀ i, 0 ≤ v i) (under : Under s l) (keys : List ι)
    (h : ∀ i, v i = 0 ∨ (i ∈ keys ∧ infiniteAt F l v i)) {i : ι} (pos : v i ≠ 0) (c : Rat) : Reaches (fun k => s k i) c := by
  obtain ⟨δ, hδ, gains⟩ := small_for_all (fun j η => v j ≠ 0 → η * v j ≤ (F j).value l - l j) keys fun j _ => by
    rcases h j with zero | ⟨_, holds⟩
    · exact ⟨1, by decide, fun _ _ _ ne => absurd zero ne⟩
    · obtain ⟨δ, hδ, small⟩ := exists_small ((Rat.lt_iff_sub_pos _ _).1 (of_decide_eq_true holds).1) (hv j)
      exact ⟨δ, hδ, fun _ _ le _ => Rat.le_trans (mul_le_right (hv j) le) small⟩
  obtain ⟨T, large⟩ := exists_large c (Rat.lt_of_le_of_ne (hv i) pos.symm)
  obtain ⟨t, far, _, raised⟩ := climb (a := 0) (fun t => 0 ≤ t ∧ Under s fun j => l j + t * v j) hδ
    ⟨Rat.le_refl, by simpa using under⟩
    (fun t ⟨ht, ih⟩ => ⟨Rat.add_nonneg ht (Rat.le_of_lt hδ), fun j => by
      by_cases zero : v j = 0
      · simpa [zero] using under j
      · obtain ⟨key, holds⟩ := (h j).resolve_left zero
        have image := S.step (S.image (fun j => Rat.add_nonneg (hl j) (Rat.mul_nonneg ht (hv j))) ih (F j))
        refine image.weaken (Rat.le_trans ?_ ((F j).convex hl hv ht))
        have := gains δ hδ Rat.le_refl j key zero
        have := mul_le_left ht (of_decide_eq_true holds).2
        clear h gains large image; grind⟩) T
  exact (raised i).weaken (by simpa using add_le_add (hl i) (large t far))

end

end PPCert
