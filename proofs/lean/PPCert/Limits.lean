import PPCert.Statements

/-! # Rationals, sums and limits

Lean checks this and all that builds on it, so none of it needs reading. -/

namespace PPCert

@[simp] theorem frac_zero : (frac 0 1).val = 0 := by decide +kernel
@[simp] theorem frac_one : (frac 1 1).val = 1 := by decide +kernel
@[simp] theorem frac_two : (frac 2 1).val = 2 := by decide +kernel
attribute [scoped simp] Rat.add_zero Rat.zero_add Rat.mul_zero Rat.zero_mul Rat.mul_one Rat.one_mul Rat.le_refl

theorem add_le_add {a b c d : Rat} (h : a ≤ b) (g : c ≤ d) : a + c ≤ b + d := by grind
theorem mul_le_left {a b c : Rat} (hc : 0 ≤ c) (h : a ≤ b) : c * a ≤ c * b := Rat.mul_le_mul_of_nonneg_left h hc
theorem mul_le_right {a b c : Rat} (hc : 0 ≤ c) (h : a ≤ b) : a * c ≤ b * c := Rat.mul_le_mul_of_nonneg_right h hc
theorem mul_le_mul {a b c d : Rat} (ha : 0 ≤ a) (hc : 0 ≤ c) (h : a ≤ b) (g : c ≤ d) : a * c ≤ b * d :=
  Rat.le_trans (mul_le_right hc h) (mul_le_left (Rat.le_trans ha h) g)

theorem exists_min (a b : Rat) : ∃ c, c ≤ a ∧ c ≤ b ∧ (c = a ∨ c = b) :=
  (Rat.le_total (a := a) (b := b)).elim (fun h => ⟨a, Rat.le_refl, h, .inl rfl⟩) fun h => ⟨b, h, Rat.le_refl, .inr rfl⟩

theorem exists_small {ε c : Rat} (hε : 0 < ε) (hc : 0 ≤ c) : ∃ η, 0 < η ∧ η * c ≤ ε := by
  have hd : 0 < c + 1 := by grind
  have hη : 0 < ε / (c + 1) := (Rat.lt_div_iff hd).2 (by simpa using hε)
  have h : ε / (c + 1) * (c + 1) = ε := Rat.div_mul_cancel (Rat.ne_of_gt hd)
  generalize ε / (c + 1) = η at hη h
  exact ⟨η, hη, by grind⟩

theorem exists_large (a : Rat) {v : Rat} (hv : 0 < v) : ∃ T, ∀ t, T ≤ t → a ≤ t * v :=
  ⟨a / v, fun t ht => by
    have := mul_le_right (Rat.le_of_lt hv) ht
    rwa [Rat.div_mul_cancel (Rat.ne_of_gt hv)] at this⟩

/-- Archimedes: steps of one positive length pass every bound. -/
theorem climb {δ a : Rat} (P : Rat → Prop) (hδ : 0 < δ) (start : P a) (step : ∀ t, P t → P (t + δ)) (b : Rat) :
    ∃ t, b ≤ t ∧ P t := by
  have all (n : Nat) : P (a + n * δ) := by
    induction n with
    | zero => simpa using start
    | succ n ih =>
      have : a + ((n + 1 : Nat) : Rat) * δ = a + n * δ + δ := by simp [Rat.natCast_add, Rat.add_mul, Rat.add_assoc]
      exact this ▸ step _ ih
  obtain ⟨T, hT⟩ := exists_large (b - a) hδ
  have whole : T ≤ (((T.floor + 1).toNat : Int) : Rat) :=
    Rat.le_trans (Rat.le_of_lt (Rat.lt_floor_add_one T)) (Rat.intCast_le_intCast.2 (by omega))
  rw [Rat.intCast_natCast] at whole
  refine ⟨_, ?_, all (T.floor + 1).toNat⟩
  have := hT _ whole
  generalize (((T.floor + 1).toNat : Nat) : Rat) * δ = x at this
  clear whole hT all step
  grind

theorem small_for_all {α : Type} (P : α → Rat → Prop) (l : List α)
    (h : ∀ a ∈ l, ∃ δ, 0 < δ ∧ ∀ η, 0 < η → η ≤ δ → P a η) : ∃ δ, 0 < δ ∧ ∀ η, 0 < η → η ≤ δ → ∀ a ∈ l, P a η := by
  induction l with
  | nil => exact ⟨1, by decide, by simp⟩
  | cons a l ih =>
    obtain ⟨⟨x, hx, first⟩, others⟩ := List.forall_mem_cons.1 h
    obtain ⟨y, hy, rest⟩ := ih others
    obtain ⟨z, zx, zy, hz⟩ := exists_min x y
    exact ⟨z, hz.elim (· ▸ hx) (· ▸ hy), fun η h0 h1 =>
      List.forall_mem_cons.2 ⟨first η h0 (Rat.le_trans h1 zx), rest η h0 (Rat.le_trans h1 zy)⟩⟩

theorem large_for_all {α : Type} (P : α → Rat → Prop) (l : List α) (h : ∀ a ∈ l, ∃ T, ∀ t, T ≤ t → P a t) :
    ∃ T, ∀ t, T ≤ t → ∀ a ∈ l, P a t := by
  induction l with
  | nil => exact ⟨0, by simp⟩
  | cons a l ih =>
    obtain ⟨⟨x, first⟩, others⟩ := List.forall_mem_cons.1 h
    obtain ⟨y, rest⟩ := ih others
    rcases Rat.le_total (a := x) (b := y) with xy | yx
    · exact ⟨y, fun t ht => List.forall_mem_cons.2 ⟨first t (Rat.le_trans xy ht), rest t ht⟩⟩
    · exact ⟨x, fun t ht => List.forall_mem_cons.2 ⟨first t ht, rest t (Rat.le_trans yx ht)⟩⟩

/-- A product lies above its tangent plane at `A, B`, by at least `s₀ * t₀`. -/
theorem tangent {x y A B s t s₀ t₀ : Rat} (hx : 0 ≤ x ∧ A - s ≤ x) (hy : 0 ≤ y ∧ B - t ≤ y)
    (hs : 0 ≤ s₀ ∧ s₀ ≤ s ∧ s₀ ≤ A) (ht : 0 ≤ t₀ ∧ t₀ ≤ t ∧ t₀ ≤ B) : A * B - s * B - A * t + s₀ * t₀ ≤ x * y := by
  have cut {x A s s₀ : Rat} (hx : 0 ≤ x ∧ A - s ≤ x) (hs : 0 ≤ s₀ ∧ s₀ ≤ s ∧ s₀ ≤ A) :
      ∃ c, c ≤ s ∧ s₀ ≤ c ∧ 0 ≤ A - c ∧ A - c ≤ x := (exists_min s A).imp fun c h => by grind
  obtain ⟨c, c1, c2, c3, c4⟩ := cut hx hs
  obtain ⟨d, d1, d2, d3, d4⟩ := cut hy ht
  have := mul_le_mul c3 d3 c4 d4
  have := mul_le_mul hs.1 ht.1 c2 d2
  have := mul_le_right (Rat.le_trans ht.1 ht.2.2) c1
  have := mul_le_left (Rat.le_trans hs.1 hs.2.2) d1
  clear cut
  grind

section
variable {α : Type} {l : List α} {f g : α → Rat}

@[simp] theorem sum_nil : sum [] f = 0 := rfl
@[simp] theorem sum_cons {a : α} : sum (a :: l) f = f a + sum l f := rfl
@[simp] theorem sum_zero : sum l (fun _ => 0) = 0 := by induction l <;> simp [*]

theorem sum_le (h : ∀ a ∈ l, f a ≤ g a) : sum l f ≤ sum l g := by
  induction l with
  | nil => exact Rat.le_refl
  | cons a l ih => exact add_le_add (h a (.head _)) (ih fun b hb => h b (.tail _ hb))

theorem sum_congr (h : ∀ a ∈ l, f a = g a) : sum l f = sum l g :=
  Rat.le_antisymm (sum_le fun a ha => h a ha ▸ Rat.le_refl) (sum_le fun a ha => h a ha ▸ Rat.le_refl)

theorem sum_nonneg (h : ∀ a, 0 ≤ f a) : 0 ≤ sum l f := by simpa using sum_le (l := l) fun a _ => h a

theorem sum_scale (c : Rat) : c * sum l f = sum l fun a => c * f a := by
  induction l <;> simp [Rat.mul_add, *]

theorem sum_single {l : List Nat} (p : Nat) (f : Nat → Rat) (distinct : l.Nodup) :
    sum l (fun t => if p = t then f t else 0) = if p ∈ l then f p else 0 := by
  induction l with
  | nil => simp
  | cons a l ih =>
    obtain ⟨fresh, rest⟩ := List.nodup_cons.1 distinct
    by_cases h : p = a
    · subst h; simp [ih rest, fresh]
    · simp [ih rest, h]

theorem sum_add : (sum l fun a => f a + g a) = sum l f + sum l g := by
  induction l with
  | nil => simp
  | cons a l ih => simp only [sum_cons, ih]; clear ih; grind

@[simp] theorem sum_append {m : List α} : sum (l ++ m) f = sum l f + sum m f := by
  induction l <;> simp [Rat.add_assoc, *]

@[simp] theorem sum_map {β : Type} (l : List β) (k : β → α) : sum (l.map k) f = sum l fun b => f (k b) := by
  induction l <;> simp [*]

@[simp] theorem sum_flatMap {β : Type} (l : List β) (k : β → List α) : sum (l.flatMap k) f = sum l fun b => sum (k b) f := by
  induction l <;> simp [*]

theorem sum_filter (keep : α → Bool) : sum (l.filter keep) f = sum l fun a => if keep a then f a else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih => cases is : keep a <;> simp [is, ih]

theorem sum_swap {β : Type} (m : List β) (f : α → β → Rat) :
    (sum l fun a => sum m (f a)) = sum m fun b => sum l (f · b) := by
  induction l <;> simp [sum_add, *]

theorem sum_subset {l m : List Nat} {f : Nat → Rat} (hl : l.Nodup) (hm : m.Nodup) (nonneg : ∀ t, 0 ≤ f t)
    (covers : ∀ t ∈ l, t ∉ m → f t = 0) : sum l f ≤ sum m f := by
  have spread : sum l f = sum l fun a => sum m fun t => if a = t then f t else 0 := sum_congr fun a ha => by
    rw [sum_single a f hm]; split
    · rfl
    · next outside => exact covers a ha outside
  rw [spread, sum_swap]
  refine sum_le fun t _ => ?_
  simp only [eq_comm (b := t)]
  rw [sum_single t (fun _ => f t) hl]; split
  · exact Rat.le_refl
  · exact nonneg t

theorem exists_least (f : α → Rat) (some : l ≠ []) : ∃ a ∈ l, ∀ b ∈ l, f a ≤ f b := by
  induction l with
  | nil => exact absurd rfl some
  | cons a l ih =>
    by_cases last : l = []
    · exact ⟨a, .head _, by simp [last]⟩
    · obtain ⟨b, member, least⟩ := ih last
      rcases Rat.le_total (a := f a) (b := f b) with le | le
      · exact ⟨a, .head _, List.forall_mem_cons.2 ⟨Rat.le_refl, fun c hc => Rat.le_trans le (least c hc)⟩⟩
      · exact ⟨b, .tail _ member, List.forall_mem_cons.2 ⟨le, least⟩⟩

theorem eventually_all (P : α → Nat → Prop) (l : List α) (h : ∀ a ∈ l, ∃ k, ∀ n, k ≤ n → P a n) :
    ∃ k, ∀ n, k ≤ n → ∀ a ∈ l, P a n := by
  induction l with
  | nil => exact ⟨0, by simp⟩
  | cons a l ih =>
    obtain ⟨⟨x, first⟩, others⟩ := List.forall_mem_cons.1 h
    obtain ⟨y, rest⟩ := ih others
    exact ⟨x + y, fun n hn => List.forall_mem_cons.2 ⟨first n (by omega), rest n (by omega)⟩⟩

theorem exists_above (f : α → Nat) (l : List α) : ∃ n, ∀ a ∈ l, f a < n :=
  (eventually_all (fun a n => f a < n) l fun a _ => ⟨f a + 1, fun _ le => le⟩).imp fun n h => h n n.le_refl
end

section
variable {d : List (Number × Choice)} {f g : Choice → Rat}

@[simp] theorem average_zero : average d (fun _ => 0) = 0 := by simp [average]

theorem average_le (h : ∀ x ∈ d, f x.2 ≤ g x.2) : average d f ≤ average d g :=
  sum_le fun x hx => mul_le_left x.1.nonneg (h x hx)

theorem average_congr (h : ∀ x ∈ d, f x.2 = g x.2) : average d f = average d g := sum_congr fun x hx => by rw [h x hx]

theorem average_add : (average d fun c => f c + g c) = average d f + average d g := by
  simp only [average, Rat.mul_add, sum_add]

theorem average_scale (a : Rat) : a * average d f = average d fun c => a * f c := by
  rw [average, sum_scale]; exact sum_congr fun _ _ => by grind

theorem average_const {P : Process} (σ : P.Scheduler) (past : History) (h : Head) (a : Rat) :
    average (σ.pick past h) (fun _ => a) = a := by
  simpa [σ.whole] using (average_scale (d := σ.pick past h) (f := fun _ => 1) a).symm
end

structure Rising (s : Nat → Rat) : Prop where
  nonneg : ∀ k, 0 ≤ s k
  mono : ∀ {k n}, k ≤ n → s k ≤ s n

/-- The limit of `s` is at least `c`. -/
def Reaches (s : Nat → Rat) (c : Rat) : Prop := ∀ ε, 0 < ε → ∃ k, c - ε ≤ s k

section
variable {s t : Nat → Rat} {a b : Rat}

theorem Rising.of_step (start : 0 ≤ s 0) (step : ∀ k, s k ≤ s (k + 1)) : Rising s := by
  have mono {k n : Nat} (h : k ≤ n) : s k ≤ s n := by
    induction h with
    | refl => exact Rat.le_refl
    | step _ ih => exact Rat.le_trans ih (step _)
  exact ⟨fun k => Rat.le_trans start (mono k.zero_le), mono⟩

theorem Rising.add (S : Rising s) (T : Rising t) : Rising fun k => s k + t k :=
  ⟨fun k => Rat.add_nonneg (S.nonneg k) (T.nonneg k), fun h => add_le_add (S.mono h) (T.mono h)⟩

theorem Rising.sum {α : Type} {f : α → Nat → Rat} (l : List α) (h : ∀ a, Rising (f a)) :
    Rising fun k => sum l fun a => f a k :=
  ⟨fun k => sum_nonneg fun a => (h a).nonneg k, fun le => sum_le fun a _ => (h a).mono le⟩

theorem Reaches.at (k : Nat) (h : a ≤ s k) : Reaches s a := fun _ _ => ⟨k, by grind⟩
theorem Rising.reaches (S : Rising s) (h : a ≤ 0) : Reaches s a := .at 0 (Rat.le_trans h (S.nonneg 0))

theorem Reaches.weaken (h : Reaches s a) (le : b ≤ a) : Reaches s b :=
  fun ε hε => (h ε hε).imp fun _ _ => by grind

theorem Reaches.beneath (h : Reaches s a) (le : ∀ k, ∃ n, s k ≤ t n) : Reaches t a :=
  fun ε hε => (h ε hε).elim fun k hk => (le k).imp fun _ => Rat.le_trans hk

theorem Reaches.closed (h : ∀ ε, 0 < ε → Reaches s (a - ε)) : Reaches s a := fun ε hε =>
  (h (ε / 2) (by grind) (ε / 2) (by grind)).imp fun _ _ => by grind

theorem Reaches.le (h : Reaches s a) (bound : ∀ k, s k ≤ b) : a ≤ b := Rat.not_lt.1 fun lt => by
  obtain ⟨k, hk⟩ := h ((a - b) / 2) (by grind)
  have := bound k
  grind

theorem Reaches.both (S : Rising s) (T : Rising t) (g : Reaches s a) (h : Reaches t b) {ε : Rat} (hε : 0 < ε) :
    ∃ k, a - ε ≤ s k ∧ b - ε ≤ t k := by
  obtain ⟨k, hk⟩ := g ε hε
  obtain ⟨n, hn⟩ := h ε hε
  exact ⟨k + n, Rat.le_trans hk (S.mono (by omega)), Rat.le_trans hn (T.mono (by omega))⟩

theorem Reaches.add (S : Rising s) (T : Rising t) (g : Reaches s a) (h : Reaches t b) :
    Reaches (fun k => s k + t k) (a + b) := fun ε _ =>
  (g.both S T h (ε := ε / 2) (by grind)).imp fun _ _ => by grind

theorem Reaches.mul (S : Rising s) (T : Rising t) (g : Reaches s a) (h : Reaches t b) (ha : 0 ≤ a) (hb : 0 ≤ b) :
    Reaches (fun k => s k * t k) (a * b) := fun ε hε => by
  obtain ⟨η, hη, small⟩ := exists_small hε (Rat.add_nonneg ha hb)
  obtain ⟨k, hs, ht⟩ := g.both S T h hη
  have := tangent ⟨S.nonneg k, hs⟩ ⟨T.nonneg k, ht⟩ ⟨Rat.le_refl, Rat.le_of_lt hη, ha⟩ ⟨Rat.le_refl, Rat.le_of_lt hη, hb⟩
  exact ⟨k, by grind⟩

theorem Reaches.tangent {A B a₀ b₀ : Rat} (S : Rising s) (T : Rising t) (g : Reaches s (A - a)) (h : Reaches t (B - b))
    (ha : 0 ≤ a₀ ∧ a₀ ≤ a ∧ a₀ ≤ A) (hb : 0 ≤ b₀ ∧ b₀ ≤ b ∧ b₀ ≤ B) :
    Reaches (fun k => s k * t k) (A * B - a * B - A * b + a₀ * b₀) := by
  have clip {s : Nat → Rat} {c : Rat} (S : Rising s) (g : Reaches s c) : ∃ x, (0 ≤ x ∧ c ≤ x) ∧ Reaches s x :=
    (Rat.le_total (a := 0) (b := c)).elim (fun le => ⟨c, ⟨le, Rat.le_refl⟩, g⟩)
      fun le => ⟨0, ⟨Rat.le_refl, le⟩, S.reaches Rat.le_refl⟩
  obtain ⟨x, hx, gx⟩ := clip S g
  obtain ⟨y, hy, gy⟩ := clip T h
  exact (gx.mul S T gy hx.1 hy.1).weaken (PPCert.tangent hx hy ha hb)

/-- What one rising chance reaches, the other must leave. -/
theorem Reaches.leaves (S : Rising s) (T : Rising t) (total : ∀ k, s k + t k ≤ 1) (h : Reaches t a) (k : Nat) :
    s k ≤ 1 - a := by
  have := ((Reaches.at k Rat.le_refl).add S T h).le total
  grind

theorem unbounded {δ : Rat} (hδ : 0 < δ) (grows : ∀ k, s k + δ ≤ s (k + 1)) (c : Rat) : Reaches s c := by
  obtain ⟨t, ht, k, hk⟩ := climb (fun t => ∃ k, t ≤ s k) hδ ⟨0, Rat.le_refl⟩
    (fun t ⟨k, hk⟩ => ⟨k + 1, Rat.le_trans (add_le_add hk Rat.le_refl) (grows k)⟩) c
  exact .at k (Rat.le_trans ht hk)
end

end PPCert
