/-! # A walk that gives each state of a certificate a valuation

`links i s` checks the row `i` against the valuation `s`, and says which valuation each of the row's targets must have. -/

namespace PPCert.Agreement
variable {S E : Type} [BEq S] [LawfulBEq S]

abbrev Valuations (S : Type) := Array (Option S)

@[inline] def valuation (known : Valuations S) (i : Nat) : Option S := known.getD i none

/-- It goes breadth first, as ppcert numbers states, so that rows are met in the order in which they lie in memory.
`later` is the back of the queue. `clash` reports a state that would need a second valuation. -/
@[specialize] def walk (links : Nat → S → Except E (List (Nat × S))) (clash : Nat → Option S → E) :
    (fuel : Nat) → Valuations S → (waiting later : List (Nat × S)) → Except E (Valuations S)
  | 0, _, _, _ => .error (clash 0 none)
  | _ + 1, known, [], [] => .ok known
  | fuel + 1, known, [], x :: later => walk links clash fuel known (x :: later).reverse []
  | fuel + 1, known, (i, s) :: waiting, later =>
    match known[i]? with
    | none => .error (clash i s)
    | some (some t) => if t == s then walk links clash fuel known waiting later else .error (clash i s)
    | some none =>
      match links i s with
      | .error fault => .error fault
      | .ok more => walk links clash fuel (known.setIfInBounds i (some s)) waiting (more ++ later)

variable {links : Nat → S → Except E (List (Nat × S))} {clash : Nat → Option S → E}

/-- Each state with a valuation has passed its check, and its targets have the valuations that it asks for. -/
def Closed (links : Nat → S → Except E (List (Nat × S))) (known : Nat → Option S) (i : Nat) (s : S) : Prop :=
  ∃ more, links i s = .ok more ∧ ∀ x ∈ more, known x.1 = some x.2

omit [BEq S] [LawfulBEq S] in
theorem valuation_set {known : Valuations S} {i : Nat} (free : known[i]? = some none) (s : S) (j : Nat) :
    valuation (known.setIfInBounds i (some s)) j = if i = j then some s else valuation known j := by
  have inside := (Array.getElem?_eq_some_iff.1 free).1
  simp only [valuation, Array.getD_eq_getD_getElem?, Array.getElem?_setIfInBounds, inside]
  split <;> rfl

theorem walk_invariant {final : Valuations S} {fuel : Nat} : ∀ {known waiting later}, walk links clash fuel known waiting later = .ok final →
    (∀ i s, valuation known i = some s → valuation final i = some s) ∧ (∀ x ∈ waiting ++ later, valuation final x.1 = some x.2) ∧
      ∀ i s, valuation final i = some s → valuation known i = some s ∨ Closed links (valuation final) i s := by
  intro known waiting later
  fun_induction walk links clash fuel known waiting later <;> intro done
  case case2 => cases done; exact ⟨fun _ _ h => h, by simp, fun _ _ => .inl⟩
  case case3 ih => exact (ih done).imp_right (.imp_left fun meets x h => meets x (by simpa [or_comm] using h))
  case case5 known i s waiting later t found same ih =>
    obtain ⟨keeps, meets, closed⟩ := ih done
    exact ⟨keeps, List.forall_mem_cons.2 ⟨keeps _ _ (by simp [valuation, found, eq_of_beq same]), meets⟩, closed⟩
  case case8 known i s waiting later free more linked ih =>
    obtain ⟨keeps, meets, closed⟩ := ih done
    simp only [valuation_set free] at keeps closed
    have none : valuation known i = none := by simp [valuation, free]
    refine ⟨fun j t h => keeps j t (by grind), List.forall_mem_cons.2 ⟨keeps _ _ (by simp), fun x h => meets x (by have : x ∈ waiting ++ later := h; grind)⟩, fun j t h => ?_⟩
    rcases closed j t h with new | done
    · split at new
      · next is => cases is; cases new; exact .inr ⟨more, linked, fun x h => meets x (by simp [h])⟩
      · exact .inl new
    · exact .inr done
  all_goals cases done

theorem walk_closed {final known : Valuations S} {fuel : Nat} {roots : List (Nat × S)} (done : walk links clash fuel known roots [] = .ok final) :
    (∀ i s, valuation known i = some s → valuation final i = some s) ∧ (∀ x ∈ roots, valuation final x.1 = some x.2) ∧
      ∀ i s, valuation final i = some s → valuation known i = some s ∨ Closed links (valuation final) i s := by
  simpa only [List.append_nil] using walk_invariant done

omit [LawfulBEq S] in
/-- What holds at the roots, and is handed on by the links, holds of every valuation. -/
theorem walk_keeps {final : Valuations S} {fuel : Nat} (Good : S → Prop)
    (step : ∀ i s more, Good s → links i s = .ok more → ∀ x ∈ more, Good x.2) :
    ∀ {known waiting later}, walk links clash fuel known waiting later = .ok final → (∀ i s, valuation known i = some s → Good s) →
      (∀ x ∈ waiting ++ later, Good x.2) → ∀ i s, valuation final i = some s → Good s := by
  intro known waiting later
  fun_induction walk links clash fuel known waiting later <;> intro done old roots
  case case2 => cases done; exact old
  case case3 ih => exact ih done old fun x h => roots x (by simpa [or_comm] using h)
  case case5 known i s waiting later t found same ih =>
    exact ih done old fun x h => roots x (.tail _ h)
  case case8 known i s waiting later free more linked ih =>
    have own := roots _ (.head _)
    refine ih done (fun j t => ?_) fun x h =>
      (show x ∈ more ∨ x ∈ waiting ++ later by grind).elim (step i s more own linked x) fun h => roots x (.tail _ h)
    rw [valuation_set free]; split
    · exact fun h => Option.some.inj h ▸ own
    · exact old j t
  all_goals cases done

end PPCert.Agreement
