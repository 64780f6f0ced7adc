(** The executable rules. Each finds an entry at which its premise fails, if there is one. *)
From Coq Require Import PArith QArith List Bool.
From Ppcert Require Import Meaning Table Numbers Operator Jets.
Import ListNotations.

(** * A proof as it is exported *)

Inductive row := Row (p : state) (Z : symbol) (s : slot) (x : Q) | Unbounded (p : state) (Z : symbol) (s : slot).

Record proof := Evidence {
  upper : option (list row);
  lower : list row;
  direction : option (list row);
  stages_and_ranks : option (list row * list row);
  raises : list (list row);
  diverging : list row;
  least : option (list row) }.

Inductive premise :=
  | Mass | Strategy | Upper | TimeMass | Direction | Lower | Contraction | Anchor | Raise | Progress | Growth | Least | Growing
  | Drift | Decay | Zeno | Shape.
Inductive verdict := Accepted | Broken (rule : premise) (at_entry : entry) | Unproved.

Definition both (first second : verdict) : verdict := match first with Accepted => second | _ => first end.
Definition all_of {X} (items : list X) (test : X -> verdict) : verdict :=
  fold_right (fun item => both (test item)) Accepted items.
Definition require (holds : bool) (rule : premise) (h : head) (s : slot) := if holds then Accepted else Broken rule (h, s).

(** [test h] does the work that the entries of one head share. *)
Definition on_entries (entries : list entry) (test : head -> slot -> verdict) : verdict :=
  let own := table fst entries in
  all_of (heads_of fst entries) (fun h => let at_head := test h in all_of (own h) (fun e => at_head (snd e))).

(** * Vectors *)

Definition same_slot (s t : slot) : bool :=
  match s, t with
  | Value, Value | Time, Time | Reach, Reach | Cost, Cost => true
  | Return p, Return q | First p, First q | Second p, Second q => Pos.eqb p q
  | _, _ => false
  end.

Definition entry_of (r : row) : entry := match r with Row p Z s _ | Unbounded p Z s => ((p, Z), s) end.
Definition entries_of : list row -> list entry := map entry_of.

Definition lookup (absent : slot -> num) (rows : list row) : vector num :=
  let own := table (fun r => fst (fst r)) (map (fun r => (entry_of r, match r with Row _ _ _ x => num_of x | _ => Inf end)) rows) in
  fun h s => match find (fun r => same_slot (snd (fst r)) s) (own h) with Some r => snd r | None => absent s end.

Definition absent_in_upper (s : slot) : num := match s with Time | Reach | Cost => Inf | _ => nzero end.
Definition finite_part (x : num) : dec := match x with Num a => a | Inf => dzero end.
Definition finite (rows : list row) : vector dec := let x := lookup (fun _ => nzero) rows in fun h s => finite_part (x h s).
Definition support (rows : list row) (x : vector dec) : list entry :=
  filter (fun e => negb (is_zero (x (fst e) (snd e)))) (entries_of rows).

Definition upper_vector (P : proof) : vector num :=
  match upper P with Some rows => lookup absent_in_upper rows | None => fun _ _ => Inf end.

Section Rules.
  (** The map under each choice of a head. A model without choices has the same one everywhere. *)
  Variable maps : head -> list operator.

  Definition on_choices (entries : list entry) (test : operator -> head -> slot -> verdict) : verdict :=
    on_entries entries (fun h => let tests := map (fun f => test f h) (maps h) in fun s => all_of tests (fun one => one s)).

  (** [outputs] has the entries that f can lift from 0. A head that [leaks] may have no finite time. *)
  Definition check_upper (outputs : list entry) (leaks : head -> bool) (rows : list row) : verdict :=
    let u := lookup absent_in_upper rows in
    on_choices (entries_of rows ++ outputs) (fun f h => let image := f _ NUM u h in fun s =>
      match u h s with
      | Inf => Accepted
      | bound => both (require (match s with Time => negb (leaks h) | _ => true end) TimeMass h s)
                      (require (nleb (image s) bound) Upper h s)
      end).

  Definition check_direction (entries : list entry) (v : vector dec) : verdict :=
    on_entries entries (fun h s => require (negb (is_zero (v h s))) Direction h s).

  Definition check_lower (entries : list entry) (l v : vector dec) : verdict :=
    on_choices entries (fun f h => let image := f _ JET (fun h s => dual (l h s) (v h s)) h in fun s =>
      let j := image s in
      both (require (dleb (l h s) (level j)) Lower h s) (require (negb (dleb (v h s) (slope j))) Contraction h s)).

  Definition seen_from (l v stage rank : vector dec) (own : dec) : vector jet := fun h s =>
    let (x, other) := (l h s, stage h s) in
    if is_zero x || negb (dleb other own) then dual dzero dzero
    else if dleb own other then Jet x (v h s) false (Num (rank h s)) else dual x dzero.

  Definition same_dec (a b : dec) : bool := dleb a b && dleb b a.
  Definition distinct : list dec -> list dec :=
    fold_right (fun a rest => if existsb (same_dec a) rest then rest else a :: rest) [].

  (** f is run once for each stage that a head has entries in. *)
  Definition check_exact (entries : list entry) (l v stage rank : vector dec) : verdict :=
    let own := table fst entries in
    on_choices entries (fun f h =>
      let stages := distinct (map (fun e => stage h (snd e)) (own h)) in
      let images := map (fun at_stage => (at_stage, f _ JET (seen_from l v stage rank at_stage) h)) stages in
      fun s =>
        match find (fun image => same_dec (fst image) (stage h s)) images with
        | None => Unproved
        | Some (_, image) =>
            let j := image s in
            let anchored := negb (dleb (level j) (l h s)) || negb (dleb (v h s) (slope j)) || marked (Num (rank h s)) j in
            both (require (dleb (l h s) (level j)) Lower h s)
              (both (require (dleb (slope j) (v h s)) Contraction h s) (require anchored Anchor h s))
        end).

  (** p <= f(m) on [entries]. *)
  Definition check_under (rule : premise) (entries : list entry) (p m : vector dec) : verdict :=
    on_choices entries (fun f h => let image := f _ NUM (fun h s => Num (m h s)) h in fun s =>
      require (nleb (Num (p h s)) (image s)) rule h s).

  (** The verdict on the steps, and the vector that they lead to. *)
  Fixpoint check_raises (m : vector dec) (steps : list (list row)) : verdict * vector dec :=
    match steps with
    | [] => (Accepted, m)
    | rows :: later =>
        let p := finite rows in
        let own := check_under Raise (support rows p) p m in
        let rest := check_raises (fun h s => let (a, b) := (m h s, p h s) in if dleb b a then a else b) later in
        (both own (fst rest), snd rest)
    end.

  Definition check_infinite (entries : list entry) (m y : vector dec) : verdict :=
    on_choices entries (fun f h => let image := f _ JET (fun h s => dual (m h s) (y h s)) h in fun s =>
      let j := image s in
      both (require (negb (dleb (level j) (m h s))) Progress h s) (require (dleb (y h s) (slope j)) Growth h s)).

  Definition direction_vector (P : proof) (l : vector dec) : vector dec :=
    match direction P with
    | Some rows => finite rows
    | None => let u := upper_vector P in fun h s =>
        let x := l h s in if is_zero x then dzero else finite_part (nsub (u h s) (Num x))
    end.

  (** All the rules that bound from below, and the bound. *)
  Definition check_below (P : proof) : verdict * vector num :=
    let (l, y) := (finite (lower P), finite (diverging P)) in
    let (v, entries) := (direction_vector P l, support (lower P) l) in
    let main := match stages_and_ranks P with
                | None => check_lower entries l v
                | Some (stage, rank) => check_exact entries l v (finite stage) (finite rank)
                end in
    let raised := check_raises l (raises P) in
    (both (both (check_direction entries v) main) (both (fst raised) (check_infinite (support (diverging P) y) (snd raised) y)),
     fun h s => if is_zero (y h s) then Num (snd raised h s) else Inf).
End Rules.
