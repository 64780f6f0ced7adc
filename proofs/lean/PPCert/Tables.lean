import PPCert.RatioFacts
import PPCert.Operator

/-! # Look-ups, and trees that the kernel searches in logarithmic time -/

namespace PPCert

/-- A function that is defined on finitely many keys. An export makes it from a tree, and the program from a hash map. -/
structure Lookup (ι α : Type) where
  get : ι → Option α
  keys : List ι
  listed : ∀ i, get i = none ∨ i ∈ keys

namespace Lookup
variable {ι α : Type}

def empty : Lookup ι α := ⟨fun _ => none, [], fun _ => .inl rfl⟩

def number (t : Lookup ι Ratio) (i : ι) : Ratio := (t.get i).getD .zero
def rows (t : Lookup ι (List α)) (i : ι) : List α := (t.get i).getD []

/-- The keys whose number is not 0. -/
def support (t : Lookup ι Ratio) : List ι := t.keys.filter fun i => !(t.number i).isZero

theorem supported (t : Lookup ι Ratio) (i : ι) : (t.number i).val = 0 ∨ i ∈ t.support := by
  rcases t.listed i with absent | key
  · simp [number, absent]
  · simpa [support, key] using Decidable.em _

theorem mem_keys {t : Lookup ι (List α)} {i : ι} (some : t.rows i ≠ []) : i ∈ t.keys :=
  (t.listed i).resolve_left fun absent => some (by simp [rows, absent])

end Lookup

/-- A way to group a model's rows by their keys. Which one is used affects only the speed. -/
structure Indexer (ι α : Type) [BEq ι] where
  group : (α → ι) → List α → Lookup ι (List α)
  rows_group : ∀ (key : α → ι) (rows : List α) (i : ι), (group key rows).rows i = rows.filter (key · == i)

class Key (ι : Type) where
  code : ι → Nat

def Part.code : Part → Nat
  | .ret => 0 | .first => 1 | .second => 2 | .gain .time => 3 | .gain .reach => 4 | .gain .cost => 5

instance : Key Nat := ⟨fun i => i⟩
instance : Key Head := ⟨fun (p, Z) => Nat.add (Nat.mul p 6949403057) Z⟩
instance : Key Entry :=
  ⟨fun ⟨j, p, Z, q⟩ => Nat.add (Nat.shiftLeft (Nat.add (Nat.shiftLeft (Nat.add (Nat.shiftLeft j.code 32) p) 32) Z) 32) q⟩

/-- A search tree. One that is out of order loses rows, and so is just another table. -/
inductive Table (ι α : Type) where
  | nil
  | node (left : Table ι α) (key : ι) (value : α) (right : Table ι α)

namespace Table
variable {ι α : Type}

def keys : Table ι α → List ι
  | nil => []
  | node left key _ right => keys left ++ key :: keys right

variable [Key ι] [DecidableEq ι]

def get (i : ι) : Table ι α → Option α
  | nil => none
  | node left key value right =>
    bif Nat.ble (Key.code i) (Key.code key) then
      bif Nat.beq (Key.code i) (Key.code key) then (if i = key then some value else none) else get i left
    else get i right

theorem listed (t : Table ι α) (i : ι) : t.get i = none ∨ i ∈ t.keys := by
  induction t with
  | nil => exact .inl rfl
  | node left key value right hl hr =>
    simp only [get, keys, List.mem_append, List.mem_cons]
    cases Nat.ble (Key.code i) (Key.code key)
    · exact hr.imp_right (.inr ∘ .inr)
    · cases Nat.beq (Key.code i) (Key.code key)
      · exact hl.imp_right .inl
      · by_cases h : i = key <;> simp [h]

def lookup (t : Table ι α) : Lookup ι α := ⟨t.get, t.keys, t.listed⟩

end Table

/-- The model's lists, split by the last bits of each row's key. -/
inductive Index (α : Type) where
  | leaf (rows : List α)
  | split (bit : Nat) (even odd : Index α)

namespace Index
variable {ι α : Type} [Key ι]

def hasBit (i : ι) (bit : Nat) : Bool := Nat.beq (Nat.land (Nat.shiftRight (Key.code i) bit) 1) 1

def build (key : α → ι) : Nat → List α → Index α
  | 0, rows => leaf rows
  | d + 1, rows =>
    split d (build key d (rows.filter fun a => !hasBit (key a) d)) (build key d (rows.filter fun a => hasBit (key a) d))

def bucket (i : ι) : Index α → List α
  | leaf rows => rows
  | split bit even odd => bif hasBit i bit then bucket i odd else bucket i even

variable [BEq ι] [LawfulBEq ι]

def keys (key : α → ι) : Index α → List ι
  | leaf rows => (rows.map key).eraseDups
  | split _ even odd => keys key even ++ keys key odd

def lookup (key : α → ι) (index : Index α) : Lookup ι (List α) where
  get i := match (index.bucket i).filter (key · == i) with
    | [] => none
    | rows => some rows
  keys := index.keys key
  listed i := by
    have keyed (a : α) : a ∈ index.bucket i → key a ∈ index.keys key := by
      induction index with
      | leaf rows => exact fun h => List.mem_eraseDups.2 (List.mem_map_of_mem h)
      | split bit even odd he ho =>
        simp only [bucket, keys, List.mem_append]
        cases hasBit i bit
        · exact fun h => .inl (he h)
        · exact fun h => .inr (ho h)
    split
    · exact .inl rfl
    · next some =>
      obtain ⟨a, member⟩ := List.exists_mem_of_ne_nil _ some
      obtain ⟨member, is⟩ := List.mem_filter.1 member
      exact .inr (eq_of_beq is ▸ keyed a member)

theorem bucket_build (key : α → ι) (i : ι) (depth : Nat) (rows : List α) :
    ((build key depth rows).bucket i).filter (key · == i) = rows.filter (key · == i) := by
  induction depth generalizing rows with
  | zero => rfl
  | succ d ih =>
    simp only [build, bucket]
    cases bit : hasBit i d <;> simp only [cond_true, cond_false, ih, List.filter_filter] <;>
      refine List.filter_congr fun a _ => ?_ <;> by_cases h : key a = i <;> simp [h, bit]

end Index

def Indexer.tree {ι α : Type} [Key ι] [BEq ι] [LawfulBEq ι] (depth : Nat) : Indexer ι α where
  group key rows := (Index.build key depth rows).lookup key
  rows_group key rows i := by
    simp only [Lookup.rows, Index.lookup, Index.bucket_build]
    split <;> simp_all only [Option.getD_none, Option.getD_some]

end PPCert
