import PPCert.Processes
import PPCert.Program.Hashing

/-! # The rows of a finite model in an array, which is much quicker than a hash map -/

namespace PPCert.Agreement
variable {α : Type}

def bySymbol (size : Nat) (key : α → Head) (rows : List α) : Array (Option (List α)) :=
  rows.foldr (fun row slots => slots.modify (key row).2 fun slot => some (row :: slot.getD [])) (.replicate size none)

theorem bySymbol_spec (size : Nat) (key : α → Head) (rows : List α) : (bySymbol size key rows).size = size ∧
    ∀ i < size, ((bySymbol size key rows).getD i none).getD [] = rows.filter fun row => (key row).2 == i := by
  induction rows with
  | nil => simp +contextual [bySymbol]
  | cons row rest ih =>
    have next : bySymbol size key (row :: rest) = (bySymbol size key rest).modify (key row).2 fun slot => some (row :: slot.getD []) := rfl
    refine ⟨by rw [next, Array.size_modify, ih.1], fun i inside => ?_⟩
    have later := ih.2 i inside
    rw [Array.getD_eq_getD_getElem?, Array.getElem?_eq_getElem (ih.1.symm ▸ inside)] at later
    rw [next, Array.getD_eq_getD_getElem?, Array.getElem?_modify, Array.getElem?_eq_getElem (ih.1.symm ▸ inside), List.filter_cons, ← later]
    by_cases is : (key row).2 = i <;> simp [is]

def filled (control : Nat) (slots : Array (Option (List α))) : Nat → List Head → List Head
  | 0, found => found
  | n + 1, found => filled control slots n (if (slots.getD n none).isSome then (control, n) :: found else found)

theorem mem_filled {control : Nat} {slots : Array (Option (List α))} {i n : Nat} : ∀ {found},
    (control, i) ∈ found ∨ (i < n ∧ (slots.getD i none).isSome) → (control, i) ∈ filled control slots n found := by
  induction n with
  | zero => simp [filled]
  | succ n ih => exact fun h => ih (by generalize slots.getD = get at *; grind)

def denseLookup (control : Nat) (slots : Array (Option (List α))) : Lookup Head (List α) where
  get h := if h.1 = control then slots.getD h.2 none else none
  keys := filled control slots slots.size []
  listed := by
    intro (state, i)
    by_cases own : state = control
    · cases found : slots.getD i none
      · exact .inl (by simp only [ite_self])
      · refine .inr (own ▸ mem_filled (.inr ⟨?_, by rw [found]; rfl⟩))
        unfold Array.getD at found; split at found <;> trivial
    · exact .inl (if_neg own)

/-- It serves rows that have one control state and symbols below `size`. Any others are hashed. -/
def denseIndexer (size : Nat) : Indexer Head α where
  group key rows :=
    let control := (rows.head?.map fun row => (key row).1).getD 0
    if !rows.isEmpty && rows.all fun row => (key row).1 == control && (key row).2 < size then denseLookup control (bySymbol size key rows)
    else headIndexer.group key rows
  rows_group key rows h := by
    dsimp only
    generalize (rows.head?.map fun row => (key row).1).getD 0 = control
    split
    case isFalse => exact headIndexer.rows_group key rows h
    next dense =>
    simp only [Bool.and_eq_true, List.all_eq_true, beq_iff_eq, decide_eq_true_eq] at dense
    obtain ⟨length, slots⟩ := bySymbol_spec size key rows
    simp only [Lookup.rows, denseLookup]
    by_cases inside : h.1 = control ∧ h.2 < size
    · rw [if_pos inside.1, slots _ inside.2]
      exact List.filter_congr fun row member => by rw [Bool.eq_iff_iff]; simp [Prod.ext_iff, inside.1, (dense.2 row member).1]
    · rw [List.filter_eq_nil_iff.2 fun row member (same : (key row == h) = true) => inside (eq_of_beq same ▸ dense.2 row member)]
      split
      · next own => simp [Array.getD, length, show ¬h.2 < size from fun small => inside ⟨own, small⟩]
      · rfl

def denseIndexers (size : Nat) : Indexers := ⟨denseIndexer size, denseIndexer size, denseIndexer size, denseIndexer size, denseIndexer size⟩

end PPCert.Agreement
