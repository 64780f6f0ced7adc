import PPCert.Arithmetic
import PPCert.Tallies

/-! # What the checks see of a model: its image of a vector, under each choice -/

namespace PPCert

/-- The entries of one block have their images computed together, each in its own slot. -/
class Blocks (ι : Type) where
  block : ι → ι
  slot : ι → Nat
  entry : ι → Nat → ι
  entry_eq : ∀ i, entry (block i) (slot i) = i

structure Operator (ι : Type) where
  /-- The image of `x` on a block, once for each choice. -/
  images : {T : Type} → Arithmetic T → (x : ι → T) → ι → List (Tally T)
  natural : ∀ {S T : Type} {R : Arithmetic S} {R' : Arithmetic T} {φ : S → T}, R.Maps R' φ → ∀ x b,
    (images R x b).map (Tally.map φ) = images R' (fun i => φ (x i)) b

namespace Operator
open Blocks
variable {ι T : Type} [Blocks ι] (F : Operator ι)

/-- The right-hand sides of an entry, one for each choice. They are never written out. -/
def sides (i : ι) : List (Poly ι) := (F.images .polynomials .var (block i)).map (·.get .zero (slot i))

theorem eval_sides (R : Arithmetic T) (x : ι → T) (i : ι) :
    (F.sides i).map (Poly.eval R x) = (F.images R x (block i)).map (·.get R.zero (slot i)) := by
  have natural := F.natural (Poly.eval_maps R x) .var (block i)
  rw [show (fun i => Poly.eval R x (.var i)) = x from rfl] at natural
  rw [← natural, sides, List.map_map, List.map_map]
  exact List.map_congr_left fun t _ => (Tally.get_map (Poly.eval R x) t .zero _).symm

theorem side_mem {F : Operator ι} (R : Arithmetic T) (x : ι → T) {i : ι} {e : Poly ι} (h : e ∈ F.sides i) :
    ∃ t ∈ F.images R x (block i), t.get R.zero (slot i) = e.eval R x :=
  List.mem_map.1 (F.eval_sides R x i ▸ List.mem_map_of_mem h)

variable [DecidableEq ι]

/-- Tests the image of `x (stage i)` at each entry `i`. `last` has the images that the entry before needed. -/
def all (R : Arithmetic T) (stage : ι → Nat) (x : Nat → ι → T) (test : ι → T → Bool) :
    List ι → (last : Option (ι × Nat × List (Tally T))) → Bool
  | [], _ => true
  | i :: rest, last =>
    let (b, n) := (block i, stage i)
    let images := match last with
      | some (b', n', known) => if b' = b ∧ n' = n then known else F.images R (x n) b
      | none => F.images R (x n) b
    images.all (fun t => test i (t.get R.zero (slot i))) && all R stage x test rest (some (b, n, images))

theorem all_sound {F : Operator ι} {R : Arithmetic T} {stage : ι → Nat} {x : Nat → ι → T} {test : ι → T → Bool} {l : List ι}
    (h : F.all R stage x test l none) : ∀ i ∈ l, ∀ e ∈ F.sides i, test i (e.eval R (x (stage i))) := by
  have cached (l : List ι) : ∀ b n, F.all R stage x test l (some (b, n, F.images R (x n) b)) = F.all R stage x test l none := by
    intro b n
    cases l with
    | nil => rfl
    | cons i rest => by_cases same : b = block i ∧ n = stage i <;> simp only [all, same, if_false, ite_self]
  induction l with
  | nil => simp
  | cons i rest ih =>
    simp only [all, cached, Bool.and_eq_true, List.all_eq_true] at h
    refine List.forall_mem_cons.2 ⟨fun e he => ?_, ih h.2⟩
    obtain ⟨t, member, is⟩ := side_mem R (x (stage i)) he
    exact is ▸ h.1 t member

end Operator
end PPCert
