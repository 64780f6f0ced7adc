import PPCert.Vectors

/-! # Soundness for polynomial systems -/

namespace PPCert

instance : Blocks Nat := ⟨id, fun _ => 0, fun x _ => x, fun _ => rfl⟩

structure Equations.Evidence extends Vectors Nat where
  index : Indexer Nat Term

namespace Equations
variable (E : Equations) (w : Equations.Evidence)

def side {T : Type} (R : Arithmetic T) (x : Nat → T) (terms : List Term) : T :=
  terms.foldl (fun total t => R.add total (t.factors.foldl (fun a y => R.mul a (x y)) (R.const t.weight))) R.zero

def operator (terms : Lookup Nat (List Term)) : Operator Nat where
  images R x y := [.single (side R x (terms.rows y))]
  natural {_ _ R R' φ} H x y := by
    have factors (l : List Nat) : ∀ a, φ (l.foldl (fun a y => R.mul a (x y)) a) = l.foldl (fun a y => R'.mul a (φ (x y))) (φ a) := by
      induction l <;> simp [H.mul, *]
    have same : side R' (fun i => φ (x i)) (terms.rows y) = φ (side R x (terms.rows y)) := by
      rw [side, ← H.zero]; exact List.foldl_hom φ fun _ _ => by rw [H.add, factors, H.const]
    rw [same]; rfl

def sides : Lookup Nat (List Term) := w.index.group Term.left E.terms

structure Valid : Prop where
  upper : w.checkUpper (fun _ => false) (operator (E.sides w)) (E.sides w).keys = true
  lower : w.checkLower (fun _ => false) (operator (E.sides w)) = true
  infinite : w.checkInfinite (operator (E.sides w)) = true

def checkClaim (c : Claim) : Bool :=
  match c.subject with
  | .value x => (w.range (fun _ => false) x).meets c
  | _ => false

theorem only_side (y : Nat) : ∃ e, (operator (E.sides w)).sides y = [e] ∧ ∀ k, E.iterate (k + 1) y = e.value (E.iterate k) := by
  refine ⟨side .polynomials .var (E.terms.filter (·.left == y)), by rw [← w.index.rows_group]; rfl, fun k => ?_⟩
  have factors (x : Nat → Rat) (l : List Nat) : ∀ a : Poly Nat, (l.foldl (fun a y => a.mul (.var y)) a).value x = a.value x * product l x := by
    induction l <;> simp [product, Rat.mul_assoc, *]
  have terms (x : Nat → Rat) (l : List Term) : ∀ a : Poly Nat,
      (l.foldl (fun total t => total.add (t.factors.foldl (fun a y => a.mul (.var y)) (.const t.weight))) a).value x =
        a.value x + sum l fun t => t.weight.val * product t.factors x := by
    induction l <;> simp [Rat.add_assoc, *]
  simp [side, Arithmetic.polynomials, terms, iterate]

variable {E w}

theorem Valid.value (V : E.Valid w) (x : Nat) : Encloses (E.value x) (w.range (fun _ => false) x) := by
  obtain ⟨F, spec⟩ := Classical.axiomOfChoice (E.only_side w)
  have side (y : Nat) : F y ∈ (operator (E.sides w)).sides y := (spec y).1 ▸ .head _
  have nonneg (k : Nat) : ∀ y, 0 ≤ E.iterate k y := by
    induction k with
    | zero => exact fun _ => Rat.le_refl
    | succ k ih => exact fun y => (spec y).2 k ▸ Poly.value_nonneg ih _
  refine ⟨Vectors.lower_sound (P := fun z => ∃ k, ∀ y, z y ≤ E.iterate k y) V.lower V.infinite
    (fun y => List.ne_nil_of_mem (side y)) ⟨⟨0, nonneg 0⟩, fun a b ha ⟨k, le⟩ below => ⟨k + 1, fun y => ?_⟩⟩
    fun _ h => h.imp fun _ le => le x, .of fun k => ?_⟩
  · exact (spec y).2 k ▸ Rat.le_trans (below y _ (side y)) (Poly.value_mono ha le _)
  · induction k generalizing x with
    | zero => exact Vectors.u_nonneg x
    | succ k ih =>
      by_cases none : (E.sides w).rows x = []
      · rw [sides, w.index.rows_group] at none
        rw [iterate, none]; exact Vectors.u_nonneg x
      · rw [(spec x).2]; exact Vectors.upper_sound V.upper (i := x) (Lookup.mem_keys none) (nonneg k) ih (side x)

theorem Valid.claim (V : E.Valid w) (c : Claim) (h : checkClaim w c = true) : E.Satisfies c := by
  unfold checkClaim at h
  split at h
  · next x is => rw [Satisfies, is]; exact (V.value x).claim h
  · cases h

end Equations
end PPCert
