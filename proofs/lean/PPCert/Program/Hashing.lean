import Std.Data.HashMap.Lemmas
import PPCert.Program.Reader
import PPCert.Tables

/-! # Look-ups in hash maps, for the compiled checker -/

namespace PPCert
open Std

instance : Hashable Entry :=
  ⟨fun i => hashHead i.state i.symbol + (8 * i.exit + i.part.code).toUInt64 * (0xC2B2AE3D27D4EB4F : UInt64)⟩

variable {ι α : Type} [BEq ι] [LawfulBEq ι] [Hashable ι]

@[specialize] def hashRows (rows : List (ι × α)) : HashMap ι α :=
  rows.foldl (fun map row => map.insert row.1 row.2) (.emptyWithCapacity rows.length)

/-- The keys keep the order of the rows. If a key is repeated, there is no result. -/
@[specialize] def Lookup.ofRows (rows : List (ι × α)) : Option (Lookup ι α) :=
  let map := hashRows rows
  if map.size < rows.length then none else some ⟨fun i => map[i]?, rows.map (·.1), fun i => by
    suffices ∀ start : HashMap ι α, start[i]? = none →
      (rows.foldl (fun map row => map.insert row.1 row.2) start)[i]? = none ∨ i ∈ rows.map (·.1) from this _ (by simp)
    clear map
    induction rows with
    | nil => exact fun _ => .inl
    | cons row rest ih =>
      intro start absent
      by_cases is : row.1 = i
      · simp [is]
      · exact (ih (start.insert row.1 row.2) (by simpa [HashMap.getElem?_insert, is] using absent)).imp_right (.tail _)⟩

@[specialize] def hashGroups (key : α → ι) (rows : List α) : HashMap ι (List α) :=
  rows.foldr (fun row map => map.insert (key row) (row :: map[key row]?.getD [])) ∅

@[inline] def Indexer.hashed : Indexer ι α where
  group key rows :=
    let map := hashGroups key rows
    ⟨fun i => map[i]?, map.keys, fun i => by by_cases h : i ∈ map <;> simp [h]⟩
  rows_group key rows i := by
    simp only [Lookup.rows, hashGroups]
    induction rows with
    | nil => simp
    | cons row rest ih =>
      rw [List.foldr_cons, HashMap.getElem?_insert]
      by_cases is : key row = i <;> simp [is, ← ih]

def headIndexer {α : Type} : Indexer Head α := .hashed
def variableIndexer {α : Type} : Indexer Nat α := .hashed

end PPCert
