(** What the exported theorems mean. Nothing here speaks of certificates. *)
From Coq Require Import PArith QArith List.
From Ppcert Require Import Ereal.
Import ListNotations.
Local Open Scope ereal_scope.

(** * Automata and their runs *)

Notation state := positive (only parsing).
Notation symbol := positive (only parsing).
Definition head : Type := state * symbol.
(** A state and a stack, top first. *)
Definition config : Type := state * list symbol.

Record rule := Rule { from : state; top : symbol; chance : Q; next : state; push : list symbol }.
Record automaton := Automaton { start : head; rules : list rule }.
Definition started_at (h : head) (A : automaton) : automaton := Automaton h (rules A).

Definition same_head (g h : head) : bool := (Pos.eqb (fst g) (fst h) && Pos.eqb (snd g) (snd h))%bool.

(** The configurations that can follow, with their probabilities. With the missing probability the run is stuck. *)
Definition step (A : automaton) (c : config) : list (Q * config) :=
  match c with
  | (p, Z :: rest) =>
      map (fun r => (chance r, (next r, push r ++ rest))) (filter (fun r => same_head (from r, top r) (p, Z)) (rules A))
  | (_, []) => []
  end.

Definition initial (A : automaton) : config := (fst (start A), [snd (start A)]).
Definition on_top (heads : list head) (c : config) : bool :=
  match c with (p, Z :: _) => existsb (fun h => same_head h (p, Z)) heads | (_, []) => false end.
Definition terminated (c : config) : bool := match c with (_, []) => true | _ => false end.
Definition indicator (b : bool) : ereal := if b then 1 else 0.

(** The expected sum of [gain] over [c] and the next [k] configurations of a run that halts at the heads [halts]. *)
Fixpoint within (A : automaton) (halts : list head) (gain : config -> ereal) (k : nat) (c : config) : ereal :=
  gain c + match k with
           | O => 0
           | S k => if on_top halts c then 0 else sum (step A c) (fun '(w, c') => w * within A halts gain k c')
           end.

Definition expected A halts gain : ereal := sup (fun k => within A halts gain k (initial A)).

(** * Probabilities *)

Definition termination A := expected A [] (fun c => indicator (terminated c)).
Definition terminates_in A (q : state) := expected A [] (fun c => indicator (terminated c && Pos.eqb (fst c) q)).
(** Of coming to a head of [target] with no head of [stop] before it. *)
Definition reach A (target stop : list head) := expected A (target ++ stop) (fun c => indicator (on_top target c)).
Definition avoid A target stop := 1 - reach A target stop.

(** * Time and cost *)

Inductive price := Steps | Costs (table : list (head * Q)).
Definition cost_at (P : price) (c : config) : ereal :=
  match c, P with
  | (_, []), _ => 0
  | _, Steps => 1
  | (p, Z :: _), Costs table => sum (filter (fun row => same_head (fst row) (p, Z)) table) (fun row => snd row)
  end.

(** Over all runs, whether they terminate or not. *)
Definition total_cost A P := expected A [] (cost_at P).

(** A run that misses its goal counts as infinite. *)
Definition if_sure (probability x : ereal) : ereal := if ele_dec 1 probability then x else inf.

Inductive goal := Terminating | Reaching (target stop : list head).
Definition expected_cost A (G : goal) P :=
  match G with
  | Terminating => if_sure (termination A) (total_cost A P)
  | Reaching target stop =>
      if_sure (reach A target stop) (expected A (target ++ stop) (fun c => if on_top target c then 0 else cost_at P c))
  end.
Definition expected_time A G := expected_cost A G Steps.

(** The expectation of [f (paid + C)] on the runs from [c] that terminate within [k] steps, where C is their cost. *)
Fixpoint at_end (A : automaton) (P : price) (f : ereal -> ereal) (k : nat) (paid : ereal) (c : config) : ereal :=
  if terminated c then f paid
  else match k with
       | O => 0
       | S k => sum (step A c) (fun '(w, c') => w * at_end A P f k (paid + cost_at P c) c')
       end.

Definition first_moment A P := sup (fun k => at_end A P (fun C => C) k 0 (initial A)).
Definition second_moment A P := sup (fun k => at_end A P (fun C => C * C) k 0 (initial A)).
(** The expected cost, given termination. It is 0 if no run terminates. *)
Definition mean A P := first_moment A P / termination A.
Definition variance A P :=
  if_sure (termination A)
    (if ele_dec inf (second_moment A P) then inf else second_moment A P - first_moment A P * first_moment A P).

(** * Polynomial systems *)

Notation variable := positive (only parsing).
(** One term on the right-hand side of the equation of [defines]. *)
Record term := Term { defines : variable; coefficient : Q; factors : list variable }.

Definition right_side (system : list term) (x : variable -> ereal) (v : variable) : ereal :=
  sum (filter (fun t => Pos.eqb (defines t) v) system) (fun t => coefficient t * product (factors t) x).

(** Equations.v proves that this is a solution, and below every other. *)
Definition least_solution (system : list term) (v : variable) : ereal :=
  sup (fun k => Nat.iter k (right_side system) (fun _ => 0) v).
