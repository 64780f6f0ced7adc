(** The checker for automata, with or without choices. *)
From Coq Require Import PArith QArith List Bool.
From Ppcert Require Import Meaning Table Numbers Operator Rules Compare Fold Measure Enclosures.
Import ListNotations.

Definition exit_of (r : row) : list (head * state) :=
  match entry_of r with (h, (Return q | First q | Second q)) => [(h, q)] | _ => [] end.

(** For each head, the exits that some row names. *)
Definition exits_of (rows : list row) : head -> list state :=
  let named := flat_map exit_of rows in
  let own := table fst named in
  let once := table fst (map (fun h => (h, nodup Pos.eq_dec (map snd (own h)))) (heads_of fst named)) in
  fun h => match once h with [] => [] | (_, states) :: _ => states end.

Definition rows_below (P : proof) : list row :=
  lower P ++ match direction P with Some rows => rows | None => [] end ++ concat (raises P) ++ diverging P.

Definition SHAPE := Arithmetic tt tt (fun _ => tt) (fun _ _ => tt) (fun _ _ => tt).

Definition summarise (exits : list state) (x : slot -> num) : summary :=
  Summary (fun keep => total NUM exits (fun q => if keep q then x (Return q) else nzero)) (x Time) (x Reach) (x Cost)
    (total NUM exits (fun q => x (First q))) (total NUM exits (fun q => x (Second q))).

Definition mass_of (own : list rule) : num := total NUM own (fun r => num_of (chance r)).

(** The least-cost rule reads only times and costs. *)
Definition least_vector (P : proof) : vector dec :=
  let x := finite (match least P with Some rows => rows | None => [] end) in
  fun h s => match s with Time | Cost => x h s | _ => dzero end.

(** The side condition of that rule, on every rule of the model. *)
Definition check_shallow (P : proof) (own : list rule) : verdict :=
  match least P with
  | None => Accepted
  | Some _ => all_of own (fun r => require (match push r with _ :: _ :: _ => false | _ => true end) Growing (rule_head r) Time)
  end.

(** The verdict on the rules, and the enclosure of each quantity for the run from each head. *)
Definition result : Type := verdict * (head -> quantity -> enclosure).

Definition provided (condition : verdict) (checked : result) : result := (both condition (fst checked), snd checked).

Definition judge_from (checked : result) (heads : list head) (x : quantity) (op : relation) (bound : option Q) : verdict :=
  all_of heads (fun h => judge (fst checked) (snd checked h x) op bound).

Section Check.
  (** [heads] has every head with rules, and [M a] is the machine that choice [a] makes. *)
  Context {C : Type} (heads : list head) (options : head -> list C) (M : C -> machine).

  Definition maps (exits : head -> list state) (h : head) : list operator :=
    map (fun a => automaton_operator (M a) exits) (options h).

  Definition check_mass : verdict :=
    all_of heads (fun h => all_of (options h) (fun a => require (nleb (mass_of (rules_at (M a) h)) nunit) Mass h Time)).

  Definition leaks (h : head) : bool :=
    negb (forallb (fun a => is_target (M a) h || nleb nunit (mass_of (rules_at (M a) h))) (options h)).

  Definition ends_of (exits : head -> list state) (a : C) (h : head) : list state :=
    map fst (fst (fold SHAPE exits (fun _ _ => tt) (rules_at (M a) h))).
  Definition outputs (exits : head -> list state) : list entry :=
    flat_map (fun h => flat_map (fun q => [(h, Return q); (h, First q); (h, Second q)])
                         (nodup Pos.eq_dec (flat_map (fun a => ends_of exits a h) (options h)))) heads.

  Definition check_above (P : proof) : verdict * (head -> summary) :=
    match upper P with
    | None => (Accepted, fun _ => Summary (fun _ => Inf) Inf Inf Inf Inf Inf)
    | Some rows =>
        let (exits, u) := (exits_of rows, lookup absent_in_upper rows) in
        (check_upper (maps exits) (outputs exits) leaks rows, fun h => summarise (exits h) (u h))
    end.

  Definition check_beneath (P : proof) : verdict * (head -> summary) :=
    let exits := exits_of (rows_below P) in
    let below := check_below (maps exits) P in
    (fst below, fun h => summarise (exits h) (snd below h)).

  Definition check_least (P : proof) : verdict :=
    match least P with
    | None => Accepted
    | Some rows => let x := least_vector P in check_under (maps (fun _ => [])) Least (support rows (finite rows)) x x
    end.

  Definition check_model (m : measure) (P : proof) : result :=
    let '(above, below, x) := (check_above P, check_beneath P, least_vector P) in
    (both check_mass (both (fst above) (both (fst below) (check_least P))),
     fun h => enclose m (snd below h) (snd above h) (fun s => Num (x h s))).
End Check.
