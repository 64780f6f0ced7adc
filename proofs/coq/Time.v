(** What the theorems about time and the long run mean. Nothing here speaks of certificates.
    The model is finite: each move pushes one symbol, so a configuration is a head. *)
From Coq Require Import QArith Qround Reals List.
From Ppcert Require Import Ereal Meaning Choices.
Import ListNotations.
Local Open Scope R_scope.

(** * Limits *)

Definition infimum (a : nat -> ereal) : ereal := einv (sup (fun n => einv (a n))).
Definition lim_inf (a : nat -> ereal) : ereal := sup (fun first => infimum (fun n => a (first + n)%nat)).
Definition lim_sup (a : nat -> ereal) : ereal := infimum (fun first => sup (fun n => a (first + n)%nat)).
(** Used only of sequences that rise. *)
Definition limit (a : nat -> R) : ereal := lim_inf (fun n => real (a n)).

(** Used only of numbers that are finite. *)
Definition real_part (x : ereal) : R := match x with Finite r _ => r | inf => 0 end.
Definition add_up {A} (items : list A) (f : A -> R) : R := fold_right (fun item rest => f item + rest) 0 items.
(** f 0 + ... + f (n - 1). *)
Fixpoint sum_below (n : nat) (f : nat -> R) : R := match n with O => 0 | S n => sum_below n f + f n end.

(** * Clocks *)

(** [AtRate] makes a CTMC in uniformised form: steps come at the times of a Poisson process, and costs are per unit of time. *)
Inductive clock := InSteps | AtRate (rate : Q).

Definition poisson (mean : R) (n : nat) : R := exp (- mean) * (mean ^ n / INR (fact n)).
Definition steps_per_unit (c : clock) : Q := match c with InSteps => 1%Q | AtRate rate => rate end.

(** The mean of [f n], where n is the number of steps by the time [t]. A series is cut off after [terms] terms. *)
Definition by_time (c : clock) (t : Q) (terms : nat) (f : nat -> R) : R :=
  match c with
  | InSteps => f (Z.to_nat (Qfloor t))
  | AtRate rate => sum_below terms (fun n => poisson (Q2R (rate * t)) n * f n)
  end.

(** * Runs *)

Definition config_of (h : head) : config := (fst h, [snd h]).
Definition successor (m : move) : head := (into m, hd xH (pushed m)).
Definition among (heads : list head) (h : head) : bool := on_top heads (config_of h).
Definition step_cost (B : bill) (h : head) (a : choice) : R := real_part (cost_at (head_price B) (config_of h) + fee_of B a)%E.

(** The scheduler as it goes on after the history [past]. *)
Definition resumed {D} (sigma : scheduler D) (past : history) : scheduler D :=
  Scheduler D (fun later => draw D sigma (later ++ past))
    (fun later => draws_offered D sigma (later ++ past)) (fun later => draws_one D sigma (later ++ past)).

Section Under.
  Context {D : process} (sigma : scheduler D).

  (** The mean of [f] over the choice that is drawn now. *)
  Definition over_choices (past : history) (h : head) (f : choice -> R) : R :=
    add_up (draw D sigma past h []) (fun drawn => real_part (fst drawn) * f (snd drawn)).
  (** The mean of [f] one step later. A run that gets stuck adds nothing. *)
  Definition one_step (f : history -> head -> R) (past : history) (h : head) : R :=
    over_choices past h (fun a => add_up (moves a) (fun m => Q2R (weight m) * f ((config_of h, a) :: past) (successor m))).

  (** The probability of a [target] head within [n] steps, with no [stop] head before it. *)
  Fixpoint hits (target stop : list head) (n : nat) (past : history) (h : head) : R :=
    if among target h then 1
    else match n with O => 0 | S n => if among stop h then 0 else one_step (hits target stop n) past h end.

  (** The mean of [f] after [n] steps, where a run that has met a [stop] head before adds nothing. *)
  Fixpoint survives (stop : list head) (f : history -> head -> R) (n : nat) (past : history) (h : head) : R :=
    match n with O => f past h | S n => if among stop h then 0 else one_step (survives stop f n) past h end.

  (** The expected cost of the step that comes after [n] others. *)
  Fixpoint pays (B : bill) (n : nat) (past : history) (h : head) : R :=
    match n with O => over_choices past h (step_cost B h) | S n => one_step (pays B n) past h end.

  (** The expected cost of the first [n] steps. *)
  Fixpoint spends (B : bill) (n : nat) (past : history) (h : head) : R :=
    match n with O => 0 | S n => pays B 0 past h + one_step (spends B n) past h end.

  (** The expected cost of the first [k] steps, as far as the [n]-th one that takes time. *)
  Fixpoint spends_for (takes_time : head -> bool) (B : bill) (k n : nat) (past : history) (h : head) : R :=
    match k, n with
    | S k, S m => pays B 0 past h + one_step (spends_for takes_time B k (if takes_time h then m else n)) past h
    | _, _ => 0
    end.

  (** A window opens now. In continuous time the present head was entered earlier, so it must be no [stop] head. *)
  Definition opening (c : clock) (stop : list head) (f : history -> head -> R) (past : history) (h : head) : R :=
    match c with InSteps => f past h | AtRate _ => if among stop h then 0 else f past h end.

  (** Every quantity below is about the run from this head. *)
  Variable h : head.

  (** * Horizons, with their names in PRISM *)

  (** P [ !stop U<=t target ] *)
  Definition reach_within (c : clock) (target stop : list head) (t : Q) : ereal :=
    limit (fun terms => by_time c t terms (fun n => hits target stop n [] h)).

  (** P [ !stop U[t, t + length] target ] *)
  Definition reach_in_window (c : clock) (target stop : list head) (t length : Q) : ereal :=
    limit (fun terms =>
      let window past g := by_time c length terms (fun k => hits target stop k past g) in
      by_time c t terms (fun n => survives stop (opening c stop window) n [] h)).

  (** P [ !stop U>=t target ] *)
  Definition reach_after (c : clock) (target stop : list head) (t : Q) : ereal :=
    let ever past g := real_part (reach_under (resumed sigma past) g target stop) in
    limit (fun terms => by_time c t terms (fun n => survives stop (opening c stop ever) n [] h)).

  (** R [ C<=t ] *)
  Definition cost_within (c : clock) (B : bill) (t : Q) : ereal :=
    limit (fun terms => by_time c t terms (fun n => spends B n [] h) / Q2R (steps_per_unit c)).

  (** R [ I=t ] *)
  Definition cost_at_time (c : clock) (B : bill) (t : Q) : ereal := limit (fun terms => by_time c t terms (fun n => pays B n [] h)).

  (** * The long run. Theorems speak of [lim_inf] and [lim_sup] of these sequences. *)

  (** The mean cost of the first [n] steps. On a CTMC in uniformised form, all steps are equally long on average. *)
  Definition average_cost (B : bill) (n : nat) : ereal := real (spends B n [] h / INR n).

  (** The same where only the steps from the heads [timed] take time, as in a Markov automaton. *)
  Definition average_cost_per (timed : list head) (B : bill) (n : nat) : ereal :=
    limit (fun k => spends_for (among timed) B k n [] h / INR n).
End Under.
