import PPCert.Limits

/-! # Sums by key, in a tree that branches on the bits of the key -/

namespace PPCert

inductive Tally (T : Type) where
  | nil
  | node (even : Tally T) (key : Nat) (value : T) (odd : Tally T)

namespace Tally
variable {S T : Type}

def single (value : T) : Tally T := node nil 0 value nil

/-- `path` holds the bits of the key that are still to be used. -/
def insert (add : T → T → T) (key : Nat) (value : T) : Tally T → (path : Nat) → Tally T
  | nil, _ => node nil key value nil
  | node even k v odd, path =>
    bif Nat.beq k key then node even k (add v value) odd
    else bif Nat.beq (Nat.mod path 2) 0 then node (insert add key value even (Nat.div path 2)) k v odd
    else node even k v (insert add key value odd (Nat.div path 2))

def find (key : Nat) : Tally T → (path : Nat) → Option T
  | nil, _ => none
  | node even k v odd, path =>
    bif Nat.beq k key then some v
    else bif Nat.beq (Nat.mod path 2) 0 then find key even (Nat.div path 2) else find key odd (Nat.div path 2)

def get (t : Tally T) (zero : T) (key : Nat) : T := (t.find key key).getD zero

def insertAll (add : T → T → T) : List (Nat × T) → Tally T → Tally T
  | [], t => t
  | (key, value) :: rest, t => insertAll add rest (t.insert add key value key)

/-- Its rows, in front of `rest`. -/
def rows : Tally T → List (Nat × T) → List (Nat × T)
  | nil, rest => rest
  | node even k v odd, rest => rows even ((k, v) :: rows odd rest)

def map (φ : S → T) : Tally S → Tally T
  | nil => nil
  | node even k v odd => node (map φ even) k (φ v) (map φ odd)

@[simp] theorem get_single (value zero : T) : (single value).get zero 0 = value := rfl

theorem map_map {U : Type} (φ : S → T) (ψ : T → U) (t : Tally S) : (t.map φ).map ψ = t.map fun a => ψ (φ a) := by
  induction t <;> simp [map, *]

theorem get_map (φ : S → T) (t : Tally S) (zero : S) (key : Nat) : (t.map φ).get (φ zero) key = φ (t.get zero key) := by
  suffices ∀ path, (t.map φ).find key path = (t.find key path).map φ by simp [get, this]
  induction t with
  | nil => exact fun _ => rfl
  | node even k v odd he ho =>
    intro path; simp only [map, find]
    cases Nat.beq k key <;> cases Nat.beq (Nat.mod path 2) 0 <;> simp [he, ho]

theorem rows_map (φ : S → T) (t : Tally S) (rest : List (Nat × S)) :
    (t.rows rest).map (Prod.map id φ) = (t.map φ).rows (rest.map (Prod.map id φ)) := by
  induction t generalizing rest <;> simp [rows, map, *]

theorem map_insertAll {φ : S → T} {add : S → S → S} {add' : T → T → T} (keeps : ∀ a b, φ (add a b) = add' (φ a) (φ b))
    (l : List (Nat × S)) (t : Tally S) : (insertAll add l t).map φ = insertAll add' (l.map (Prod.map id φ)) (t.map φ) := by
  have one (key : Nat) (value : S) (t : Tally S) :
      ∀ path, (t.insert add key value path).map φ = (t.map φ).insert add' key (φ value) path := by
    induction t with
    | nil => exact fun _ => rfl
    | node even k v odd he ho =>
      intro path; simp only [map, insert]
      cases Nat.beq k key <;> cases Nat.beq (Nat.mod path 2) 0 <;> simp [map, he, ho, keeps]
  induction l generalizing t <;> simp [insertAll, *]

theorem rows_eq (t : Tally T) (rest : List (Nat × T)) : t.rows rest = t.rows [] ++ rest := by
  induction t generalizing rest with
  | nil => rfl
  | node even k v odd he ho => rw [rows, rows, he, ho, he (_ :: _)]; simp

theorem rows_node (even odd : Tally T) (k : Nat) (v : T) : (node even k v odd).rows [] = even.rows [] ++ (k, v) :: odd.rows [] :=
  rows_eq even _

theorem get_mem (t : Tally T) (zero : T) (key : Nat) : t.get zero key = zero ∨ (key, t.get zero key) ∈ t.rows [] := by
  suffices ∀ path v, t.find key path = some v → (key, v) ∈ t.rows [] by
    unfold get; cases is : t.find key key
    · exact .inl rfl
    · exact .inr (this _ _ is)
  induction t with
  | nil => simp [find]
  | node even k v odd he ho =>
    intro path found; simp only [find, rows_node, List.mem_append, List.mem_cons]
    cases same : Nat.beq k key
    · cases Nat.beq (Nat.mod path 2) 0
      · exact fun h => .inr (.inr (ho _ _ h))
      · exact fun h => .inl (he _ _ h)
    · exact fun h => .inr (.inl (by rw [Nat.eq_of_beq_eq_true same, Option.some.inj h]))

theorem sum_insertAll {add : T → T → T} {f : Nat × T → Rat} (additive : ∀ k a b, f (k, add a b) = f (k, a) + f (k, b))
    (l : List (Nat × T)) (t : Tally T) : sum ((insertAll add l t).rows []) f = sum (t.rows []) f + sum l f := by
  have one (key : Nat) (value : T) (t : Tally T) :
      ∀ path, sum ((t.insert add key value path).rows []) f = sum (t.rows []) f + f (key, value) := by
    induction t with
    | nil => simp [insert, rows]
    | node even k v odd he ho =>
      intro path; simp only [insert]
      cases same : Nat.beq k key
      · cases Nat.beq (Nat.mod path 2) 0 <;> simp only [cond_true, cond_false, rows_node, sum_append, sum_cons, he, ho] <;> ac_rfl
      · simp only [cond_true, rows_node, sum_append, sum_cons, additive, Nat.eq_of_beq_eq_true same]; ac_rfl
  induction l generalizing t <;> simp [insertAll, Rat.add_assoc, *]

theorem get_insertAll {add : T → T → T} {zero : T} (f : T → Rat) (none : f zero = 0) (additive : ∀ a b, f (add a b) = f a + f b)
    (q : Nat) (l : List (Nat × T)) (t : Tally T) :
    f ((insertAll add l t).get zero q) = f (t.get zero q) + sum l fun row => if row.1 = q then f row.2 else 0 := by
  have own (value : T) (t : Tally T) :
      ∀ path, f (((t.insert add q value path).find q path).getD zero) = f ((t.find q path).getD zero) + f value := by
    induction t with
    | nil => simp [insert, find, none]
    | node even k v odd he ho =>
      intro path; simp only [insert]
      cases same : Nat.beq k q <;> cases side : Nat.beq (Nat.mod path 2) 0 <;>
        simp only [cond_true, cond_false, find, same, side, he, ho, Option.getD_some, additive]
  have other {key : Nat} (ne : key ≠ q) (value : T) (t : Tally T) :
      ∀ path path', (t.insert add key value path).find q path' = t.find q path' := by
    have differ : Nat.beq key q = false := Bool.eq_false_iff.2 fun h => ne (Nat.eq_of_beq_eq_true h)
    induction t with
    | nil => simp only [insert, find, differ, cond_false, Bool.cond_self, implies_true]
    | node even k v odd he ho =>
      intro path path'; simp only [insert]
      cases same : Nat.beq k key
      · cases Nat.beq (Nat.mod path 2) 0 <;> simp only [cond_true, cond_false, find, he, ho]
      · simp only [cond_true, find, Nat.eq_of_beq_eq_true same, differ, cond_false]
  induction l generalizing t with
  | nil => simp [insertAll]
  | cons row rest ih =>
    obtain ⟨key, value⟩ := row
    rw [insertAll, ih, sum_cons, ← Rat.add_assoc, get, get]
    by_cases is : key = q
    · simp [is, own]
    · simp [is, other is]

end Tally
end PPCert
