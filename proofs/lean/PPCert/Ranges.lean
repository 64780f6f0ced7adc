import PPCert.Limits

/-! # Enclosures, and the claims that follow from them -/

namespace PPCert

/-- A rational or ∞. -/
inductive Bound where
  | fin (value : Rat)
  | inf

namespace Bound

def le : Bound → Bound → Bool
  | _, inf => true
  | inf, fin _ => false
  | fin a, fin b => decide (a ≤ b)

@[simp] theorem le_inf (a : Bound) : a.le inf = true := by cases a <;> rfl
@[simp] theorem inf_le (a : Rat) : inf.le (fin a) = false := rfl
@[simp] theorem fin_le (a b : Rat) : (fin a).le (fin b) = decide (a ≤ b) := rfl

theorem le_trans {a b c : Bound} : a.le b → b.le c → a.le c := by
  cases a <;> cases b <;> cases c <;> simp
  exact Rat.le_trans

def isFinite : Bound → Bool
  | fin _ => true
  | inf => false

def min (a b : Bound) : Bound := if a.le b then a else b
def max (a b : Bound) : Bound := if a.le b then b else a

def add : Bound → Bound → Bound
  | fin a, fin b => fin (a + b)
  | _, _ => inf

/-- 0 · ∞ = 0. -/
def mul : Bound → Bound → Bound
  | fin a, fin b => fin (a * b)
  | fin a, inf | inf, fin a => if a = 0 then fin 0 else inf
  | inf, inf => inf

/-- `a - b`, stopping at 0. -/
def minus (a : Rat) : Bound → Bound
  | fin b => fin (if b ≤ a then a - b else 0)
  | inf => fin 0

def over (otherwise : Bound) : Bound → Bound → Bound
  | fin a, fin b => if 0 < b then fin (a / b) else otherwise
  | inf, fin b => if 0 < b then inf else otherwise
  | _, inf => otherwise

def minusSquare : Bound → Bound → Bound
  | fin a, b => minus a (b.mul b)
  | inf, _ => inf

theorem le_add {x y : Rat} {a b : Bound} : (fin x).le a → (fin y).le b → (fin (x + y)).le (a.add b) := by
  cases a <;> cases b <;> simp [add]
  exact add_le_add

theorem le_mul {x y : Rat} {a b : Bound} (hx : 0 ≤ x) (hy : 0 ≤ y) (g : (fin x).le a) (h : (fin y).le b) :
    (fin (x * y)).le (a.mul b) := by
  cases a <;> cases b <;> simp only [mul, fin_le, decide_eq_true_eq, le_inf] at g h ⊢
  · exact mul_le_mul hx hy g h
  · split
    · next zero => simp [Rat.le_antisymm (zero ▸ g) hx]
    · simp
  · split
    · next zero => simp [Rat.le_antisymm (zero ▸ h) hy]
    · simp

/-- One rational that is above finitely many, and still within their common bound. -/
theorem exists_between {α : Type} {b : Bound} (f : α → Rat) (l : List α) (nonneg : (fin 0).le b)
    (h : ∀ a ∈ l, (fin (f a)).le b) : ∃ c, 0 ≤ c ∧ (fin c).le b ∧ ∀ a ∈ l, f a ≤ c := by
  induction l with
  | nil => exact ⟨0, Rat.le_refl, nonneg, by simp⟩
  | cons a l ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 h
    obtain ⟨c, pos, within, above⟩ := ih others
    rcases Rat.le_total (a := f a) (b := c) with le | le
    · exact ⟨c, pos, within, List.forall_mem_cons.2 ⟨le, above⟩⟩
    · exact ⟨f a, Rat.le_trans pos le, first, List.forall_mem_cons.2 ⟨Rat.le_refl, fun b hb => Rat.le_trans (above b hb) le⟩⟩

end Bound

def Lo (x : Quantity) (lo : Bound) : Prop := ∀ c, (Bound.fin c).le lo → x.atLeast c
def Hi (x : Quantity) (hi : Bound) : Prop := ∀ c, hi.le (.fin c) → x.atMost c

theorem Lo.self {x : Quantity} {c : Rat} (h : Lo x (.fin c)) : x.atLeast c := h c (by simp)
theorem Hi.self {x : Quantity} {c : Rat} (h : Hi x (.fin c)) : x.atMost c := h c (by simp)
theorem Hi.inf {x : Quantity} : Hi x .inf := fun _ h => by simp at h
theorem Lo.of {s : Nat → Rat} {a : Rat} (h : Reaches s a) : Lo (limit s) (.fin a) :=
  fun _ le => h.weaken (by simpa using le)
theorem Hi.of {s : Nat → Rat} {a : Bound} (h : ∀ k, (Bound.fin (s k)).le a) : Hi (limit s) a :=
  fun _ le k => by simpa using Bound.le_trans (h k) le
theorem Hi.at {s : Nat → Rat} {a : Bound} (h : Hi (limit s) a) (k : Nat) : (Bound.fin (s k)).le a := by
  cases a with
  | fin a => simpa using h.self k
  | inf => rfl
theorem Lo.max {x : Quantity} {a b : Bound} (g : Lo x a) (h : Lo x b) : Lo x (a.max b) := by
  unfold Bound.max; split <;> assumption
theorem Hi.min {x : Quantity} {a b : Bound} (g : Hi x a) (h : Hi x b) : Hi x (a.min b) := by
  unfold Bound.min; split <;> assumption

structure Range where
  lo : Bound
  hi : Bound

structure Encloses (x : Quantity) (r : Range) : Prop where
  lo : Lo x r.lo
  hi : Hi x r.hi

namespace Range

def sum {α : Type} : List α → (α → Range) → Range
  | [], _ => ⟨.fin 0, .fin 0⟩
  | a :: rest, f => ⟨(f a).lo.add (sum rest f).lo, (f a).hi.add (sum rest f).hi⟩

/-- The chance `x` of one way to end, given the chance `y` of the others. If `sure`, they sum to 1. -/
def oneEnd (sure : Bool) (x y : Range) : Range :=
  ⟨if sure then x.lo.max (.minus 1 y.hi) else x.lo, x.hi.min (.minus 1 y.lo)⟩

def ifSure (x chance : Range) : Range :=
  if (Bound.fin 1).le chance.hi then ⟨x.lo, if (Bound.fin 1).le chance.lo then x.hi else .inf⟩ else ⟨.inf, .inf⟩

def complement (x : Range) : Range := ⟨.minus 1 x.hi, .minus 1 x.lo⟩
def over (x y : Range) : Range := ⟨.over (.fin 0) x.lo y.hi, .over .inf x.hi y.lo⟩
def minusSquare (x y : Range) : Range where
  lo := x.lo.minusSquare y.hi
  hi := match y.lo with
    | .fin q => if 0 ≤ q then x.hi.minusSquare (.fin q) else x.hi
    | .inf => x.hi

/-- Whether the claim's comparison holds at every point. -/
def meets (r : Range) (c : Claim) : Bool :=
  match c.comparison, c.bound with
  | .atMost, some b => r.hi.le (.fin b)
  | .lessThan, some b => !(Bound.fin b).le r.hi
  | .atLeast, some b => (Bound.fin b).le r.lo
  | .greaterThan, some b => !r.lo.le (.fin b)
  | .equals, some b => r.hi.le (.fin b) && (Bound.fin b).le r.lo
  | .atMost, none => true
  | .lessThan, none => r.hi.isFinite
  | .greaterThan, none => false
  | .atLeast, none | .equals, none => !r.lo.isFinite

end Range

namespace Encloses
variable {x y : Quantity} {r r' : Range} {s t : Nat → Rat} {b : Rat}

theorem atMost (e : Encloses x r) (h : r.hi.le (.fin b) = true) : x.atMost b := e.hi b h
theorem atLeast (e : Encloses x r) (h : (Bound.fin b).le r.lo = true) : x.atLeast b := e.lo b h
theorem equals (e : Encloses x r) (h : (r.hi.le (.fin b) && (Bound.fin b).le r.lo) = true) : x.equals b :=
  ⟨e.hi b (Bool.and_eq_true_iff.1 h).1, e.lo b (Bool.and_eq_true_iff.1 h).2⟩

theorem lessThan (e : Encloses x r) (h : (Bound.fin b).le r.hi = false) : x.lessThan b := by
  obtain ⟨lo, c | _⟩ := r
  · exact ⟨c, Rat.not_le.1 (by simpa using h), e.hi.self⟩
  · simp at h

theorem greaterThan (e : Encloses x r) (h : r.lo.le (.fin b) = false) : x.greaterThan b := by
  obtain ⟨c | _, hi⟩ := r
  · exact ⟨c, Rat.not_le.1 (by simpa using h), e.lo.self⟩
  · exact ⟨b + 1, by grind, e.lo _ rfl⟩

theorem finite (e : Encloses x r) (h : r.hi.isFinite = true) : x.finite := by
  obtain ⟨lo, c | _⟩ := r
  · exact ⟨c, e.hi.self⟩
  · cases h

theorem infinite (e : Encloses x r) (h : r.lo.isFinite = false) : x.infinite := by
  obtain ⟨c | _, hi⟩ := r
  · cases h
  · exact fun c => e.lo c rfl

theorem claim {c : Claim} (e : Encloses x r) (h : r.meets c) : c.IsTrueOf x := by
  obtain ⟨_, comparison, bound, _, _⟩ := c
  cases bound <;> cases comparison <;> simp only [Range.meets, Bool.not_eq_true'] at h
  · trivial
  · exact e.finite h
  · exact e.infinite h
  · cases h
  · exact e.infinite h
  · exact e.atMost h
  · exact e.lessThan h
  · exact e.atLeast h
  · exact e.greaterThan h
  · exact e.equals h

theorem lo_add {a b : Bound} (S : Rising s) (T : Rising t) (g : Lo (limit s) a) (h : Lo (limit t) b) :
    Lo (limit fun k => s k + t k) (a.add b) := by
  cases a with
  | inf => exact fun c _ => (Reaches.add S T (g c rfl) (T.reaches Rat.le_refl)).weaken (by simp)
  | fin a =>
    cases b with
    | inf => exact fun c _ => (Reaches.add S T (S.reaches Rat.le_refl) (h c rfl)).weaken (by simp)
    | fin b => exact .of (Reaches.add S T g.self h.self)

theorem sum {α : Type} {f : α → Nat → Rat} {r : α → Range} (l : List α) (rising : ∀ a, Rising (f a))
    (e : ∀ a, Encloses (limit (f a)) (r a)) : Encloses (limit fun k => PPCert.sum l fun a => f a k) (.sum l r) := by
  induction l with
  | nil => exact ⟨.of (.at 0 Rat.le_refl), .of fun _ => by simp [Range.sum]⟩
  | cons a l ih =>
    exact ⟨lo_add (rising a) (.sum l rising) (e a).lo ih.lo, .of fun k => Bound.le_add ((e a).hi.at k) (ih.hi.at k)⟩

theorem oneEnd {sure : Bool} (S : Rising s) (T : Rising t) (e : Encloses (limit s) r) (e' : Encloses (limit t) r')
    (total : ∀ k, s k + t k ≤ 1) (ends : sure → Reaches (fun k => s k + t k) 1) :
    Encloses (limit s) (.oneEnd sure r r') := by
  obtain ⟨lo, hi⟩ := r'
  refine ⟨?_, e.hi.min (.of fun k => ?_)⟩
  · cases sure
    · exact e.lo
    · refine e.lo.max ?_
      cases hi with
      | inf => exact .of (S.reaches Rat.le_refl)
      | fin c =>
        refine .of ?_
        split
        · refine fun ε hε => (ends rfl ε hε).imp fun k hk => ?_
          have : t k ≤ c := e'.hi.self k
          grind
        · exact S.reaches Rat.le_refl
  · cases lo with
    | inf =>
      have := Reaches.leaves S T total (e'.lo 1 rfl) k
      exact decide_eq_true (by grind)
    | fin c =>
      have := Reaches.leaves S T total e'.lo.self k
      exact decide_eq_true (by grind)

theorem unsure (e : Encloses (limit s) r) (h : ¬(Bound.fin 1).le r.hi) : ∃ c, c < 1 ∧ ∀ k, s k ≤ c :=
  e.lessThan (by simpa using h)

theorem raise {b : Bound} (e : Encloses x r) (h : Lo x b) : Encloses x ⟨r.lo.max b, r.hi⟩ := ⟨e.lo.max h, e.hi⟩

theorem ifSure (e : Encloses x r) (chance : Encloses (limit s) r') : Encloses (x.ifSure (limit s)) (r.ifSure r') := by
  unfold Range.ifSure
  split
  · refine ⟨fun c h _ => e.lo c h, ?_⟩
    split
    · next sure => exact fun c h => ⟨chance.lo 1 sure, e.hi c h⟩
    · exact .inf
  · next h =>
    obtain ⟨c, lt, le⟩ := chance.unsure h
    exact ⟨fun _ _ sure => absurd (Reaches.le sure le) (Rat.not_le.2 lt), .inf⟩

theorem complement (e : Encloses x r) (chance : Hi x (.fin 1)) : Encloses x.complement r.complement := by
  obtain ⟨lo, hi⟩ := r
  refine ⟨fun c h => ?_, fun c h => e.lo (1 - c) ?_⟩
  · by_cases small : c ≤ 0
    · exact chance (1 - c) (decide_eq_true (by grind))
    · refine e.hi (1 - c) ?_
      cases hi <;> simp [Range.complement, Bound.minus] at h ⊢ <;> grind
  · cases lo <;> simp [Range.complement, Bound.minus] at h ⊢
    grind

theorem over (e : Encloses x r) (e' : Encloses y r') : Encloses (x.over y) (r.over r') := by
  obtain ⟨lo, hi⟩ := r
  obtain ⟨lo', hi'⟩ := r'
  have scaled {a q : Rat} (hq : 0 < q) : a / q * q = a := Rat.div_mul_cancel (Rat.ne_of_gt hq)
  refine ⟨fun c h => ?_, fun c h => ?_⟩
  · cases hi' with
    | inf => exact .inl (by cases lo <;> simpa [Range.over, Bound.over] using h)
    | fin q =>
      by_cases hq : 0 < q
      · refine .inr ⟨c * q, q, e.lo _ ?_, e'.hi.self, hq, Rat.le_refl⟩
        cases lo <;> simp [Range.over, Bound.over, hq] at h ⊢
        simpa only [scaled hq] using mul_le_right (Rat.le_of_lt hq) h
      · exact .inl (by cases lo <;> simpa [Range.over, Bound.over, hq] using h)
  · cases lo' with
    | inf => cases hi <;> simp [Range.over, Bound.over] at h
    | fin q =>
      by_cases hq : 0 < q <;> cases hi <;> simp [Range.over, Bound.over, hq] at h
      exact .inr ⟨_, q, e.hi.self, e'.lo.self, hq, by simpa only [scaled hq] using mul_le_right (Rat.le_of_lt hq) h⟩

theorem minusSquare (S : Rising s) (e : Encloses x r) (e' : Encloses (limit s) r') :
    Encloses (x.minusSquare (limit s)) (r.minusSquare r') := by
  obtain ⟨lo, hi⟩ := r
  obtain ⟨lo', hi'⟩ := r'
  refine ⟨fun c h => ?_, fun c h => ?_⟩
  · cases lo with
    | inf => exact .inr (.inl fun b => e.lo b rfl)
    | fin p =>
      cases hi' with
      | inf => exact .inl (of_decide_eq_true h)
      | fin q =>
        have h : c ≤ if q * q ≤ p then p - q * q else 0 := of_decide_eq_true h
        split at h
        · exact .inr (.inr ⟨p, q, e.lo.self, e'.hi.self, h⟩)
        · exact .inl h
  · cases hi with
    | inf => cases lo' <;> simp [Range.minusSquare, Bound.minusSquare] at h
    | fin p =>
      have fallback (h : p ≤ c) : (x.minusSquare (limit s)).atMost c :=
        ⟨p, 0, e.hi.self, S.reaches Rat.le_refl, by grind, Rat.le_refl⟩
      cases lo' with
      | inf => exact fallback (of_decide_eq_true h)
      | fin q =>
        by_cases nonneg : 0 ≤ q
        · simp [Range.minusSquare, Bound.minusSquare, Bound.minus, Bound.mul, nonneg] at h
          exact ⟨p, q, e.hi.self, e'.lo.self, by clear fallback; grind, nonneg⟩
        · exact fallback (by simpa [Range.minusSquare, nonneg] using h)

end Encloses

end PPCert
