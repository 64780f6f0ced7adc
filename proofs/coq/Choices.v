(** What the theorems about a model with choices mean. Nothing here speaks of certificates. *)
From Coq Require Import PArith QArith List.
From Ppcert Require Import Ereal Meaning.
Import ListNotations.
Local Open Scope ereal_scope.

(** * Processes and schedulers *)

Record move := Move { weight : Q; into : state; pushed : list symbol }.
(** [fees] has an amount for each cost, by that cost's number. *)
Record choice := Choice { place : head; name : positive; moves : list move; fees : list (positive * Q) }.
Record process := Process { origin : head; ordinary : list rule; choices : list choice }.

(** A head without choices has a single one, made of its ordinary rules. *)
Definition offered (D : process) (h : head) : list choice :=
  match filter (fun a => same_head (place a) h) (choices D) with
  | [] => let own := filter (fun r => same_head (from r, top r) h) (ordinary D) in
          [Choice h 1 (map (fun r => Move (chance r) (next r) (push r)) own) []]
  | own => own
  end.

(** Each earlier configuration with the choice made in it, latest first. *)
Definition history := list (config * choice).

(** It sees the history, the head and the stack below it, and gives probabilities to choices of that head. *)
Record scheduler (D : process) := Scheduler {
  draw : history -> head -> list symbol -> list (ereal * choice);
  draws_offered : forall past h rest x a, In (x, a) (draw past h rest) -> In a (offered D h);
  draws_one : forall past h rest, sum (draw past h rest) fst = 1 }.

Section Under.
  Context {D : process} (sigma : scheduler D).

  (** The expected sum of [gain] over the first [k] configurations of a run from [c] that halts at the heads [halts],
      and of [fee] over the choices made in them. With the missing probability of a choice the run is stuck. *)
  Fixpoint gathered (halts : list head) (gain : config -> ereal) (fee : choice -> ereal) (k : nat) (past : history) (c : config) :=
    match k, c with
    | O, _ => 0
    | S _, (_, []) => gain c
    | S k, (p, Z :: rest) =>
        gain c + if on_top halts c then 0 else
          sum (draw D sigma past (p, Z) rest) (fun '(x, a) => x * (fee a +
            sum (moves a) (fun m => weight m * gathered halts gain fee k ((c, a) :: past) (into m, pushed m ++ rest))))
    end.

  (** Every quantity below is about the run from this head alone. *)
  Variable h : head.

  Definition expected_under halts gain fee : ereal := sup (fun k => gathered halts gain fee k [] (fst h, [snd h])).

  (** * Probabilities *)

  Definition probability_under halts (event : config -> bool) := expected_under halts (fun c => indicator (event c)) (fun _ => 0).

  Definition termination_under := probability_under [] terminated.
  Definition terminates_in_under (q : state) := probability_under [] (fun c => terminated c && Pos.eqb (fst c) q)%bool.
  Definition reach_under (target stop : list head) := probability_under (target ++ stop) (on_top target).
  Definition avoid_under target stop := 1 - reach_under target stop.

  (** * Time and cost *)

  (** A step costs 1, or else its head's row of [table] plus its choice's fee for that cost. *)
  Inductive bill := PerStep | Billed (number : positive) (table : list (head * Q)).
  Definition head_price (B : bill) : price := match B with PerStep => Steps | Billed _ table => Costs table end.
  Definition fee_of (B : bill) (a : choice) : ereal :=
    match B with PerStep => 0 | Billed n _ => sum (filter (fun row => Pos.eqb (fst row) n) (fees a)) (fun row => snd row) end.

  Definition total_cost_under B := expected_under [] (cost_at (head_price B)) (fee_of B).

  Definition expected_cost_under (G : goal) B :=
    match G with
    | Terminating => if_sure termination_under (total_cost_under B)
    | Reaching target stop =>
        if_sure (reach_under target stop)
          (expected_under (target ++ stop) (fun c => if on_top target c then 0 else cost_at (head_price B) c) (fee_of B))
    end.
  Definition expected_time_under G := expected_cost_under G PerStep.
End Under.
