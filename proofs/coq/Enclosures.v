(** From bounds at one head to enclosures of the quantities that claims name. *)
From Coq Require Import PArith QArith Reals Lra List Bool.
From Ppcert Require Import Ereal ErealFacts Meaning Numbers Operator Compare Measure.
Local Open Scope ereal_scope.

Inductive quantity :=
  Termination | TerminatesIn (q : state) | Reaches | Avoids | ExpectedTime | ExpectedCost | TotalCost | Mean | Variance.

(** One vector at one head. [returns keep] is the sum over the exits that are kept. *)
Record summary := Summary { returns : (state -> bool) -> num; time : num; reached : num; cost : num; first : num; second : num }.

Definition every (q : state) := true.
Definition is_inf (x : num) : bool := nleb Inf x.

(** What the run from one head truly gives. *)
Record values := Values {
  true_returns : (state -> bool) -> ereal;
  true_reach : ereal; true_time : ereal; true_cost : ereal; true_first : ereal; true_second : ereal }.

Section Enclose.
  Variables (m : measure) (l u : summary) (least : slot -> num).

  Definition one_end (lo hi : num) (others : state -> bool) : enclosure :=
    (if is_inf (time u) then lo else nmax lo (nsub nunit (returns u others)), nmin hi (nsub nunit (returns l others))).

  Definition goal_range : enclosure :=
    match aim m with
    | Terminating => if is_inf (time u) then (returns l every, nmin nunit (returns u every)) else (nunit, nunit)
    | Reaching _ _ => one_end (reached l) (reached u) every
    end.

  Definition until_goal (lo hi : num) : enclosure :=
    if nleb nunit (snd goal_range) then (lo, if nleb nunit (fst goal_range) then hi else Inf) else (Inf, Inf).

  Definition spread (second first : num) : num := if is_inf second then Inf else nsub second (nmul first first).

  Definition enclose (x : quantity) : enclosure :=
    let (lo, hi) := (fst goal_range, snd goal_range) in
    match x, aim m, moments m with
    | Termination, Terminating, _ | Reaches, Reaching _ _, _ => goal_range
    | TerminatesIn q, Terminating, _ =>
        one_end (returns l (fun p => Pos.eqb p q)) (returns u (fun p => Pos.eqb p q)) (fun p => negb (Pos.eqb p q))
    | Avoids, Reaching _ _, _ => (nsub nunit hi, nsub nunit lo)
    | ExpectedTime, _, _ => until_goal (nmax (time l) (least Time)) (time u)
    | ExpectedCost, _, _ => until_goal (nmax (cost l) (least Cost)) (cost u)
    | TotalCost, Terminating, _ => (cost l, cost u)
    | Mean, Terminating, true => (nmul (first l) (ninv hi), if nleb lo nzero then Inf else nmul (first u) (ninv lo))
    | Variance, Terminating, true => until_goal (spread (second l) (first u)) (spread (second u) (first l))
    | _, _, _ => (nzero, Inf)
    end.

  Variable t : values.
  Notation true_returns := (true_returns t).
  Notation true_reach := (true_reach t).

  Definition true_goal := match aim m with Terminating => true_returns every | Reaching _ _ => true_reach end.
  Definition true_spread (second first : ereal) := if ele_dec inf second then inf else second - first * first.

  (** A quantity that does not fit its measure is given the value 0 here, and the enclosure [0, inf] above. *)
  Definition value_of (x : quantity) : ereal :=
    match x, aim m, moments m with
    | Termination, Terminating, _ | Reaches, Reaching _ _, _ => true_goal
    | TerminatesIn q, Terminating, _ => true_returns (fun p => Pos.eqb p q)
    | Avoids, Reaching _ _, _ => 1 - true_goal
    | ExpectedTime, _, _ => if_sure true_goal (true_time t)
    | ExpectedCost, _, _ => if_sure true_goal (true_cost t)
    | TotalCost, Terminating, _ => true_cost t
    | Mean, Terminating, true => true_first t / true_goal
    | Variance, Terminating, true => if_sure true_goal (true_spread (true_second t) (true_first t))
    | _, _, _ => 0
    end.

  (** What the rules establish. *)
  Record bounded : Prop := {
    returns_in : forall keep, encloses (returns l keep, returns u keep) (true_returns keep);
    time_in : encloses (time l, time u) (true_time t);
    reach_in : encloses (reached l, reached u) true_reach;
    cost_in : encloses (cost l, cost u) (true_cost t);
    moments_in : aim m = Terminating -> moments m = true ->
      encloses (first l, first u) (true_first t) /\ encloses (second l, second u) (true_second t);
    least_in : 1 <= true_reach + true_returns every -> val (least Time) <= true_time t /\ val (least Cost) <= true_cost t;
    returns_split : forall keep, true_returns every = true_returns keep + true_returns (fun p => negb (keep p));
    no_target : aim m = Terminating -> true_reach = 0;
    at_most_one : true_reach + true_returns every <= 1;
    surely_ends : is_inf (time u) = false -> 1 <= true_reach + true_returns every }.

  Hypothesis facts : bounded.

  Lemma one_end_sound lo hi others x : encloses (lo, hi) x ->
    x + true_returns others = true_reach + true_returns every -> encloses (one_end lo hi others) x.
  Proof.
    intros [above below] all. destruct (returns_in facts others) as [rest_lo rest_hi].
    pose proof (at_most_one facts) as most. pose proof (surely_ends facts) as sure. rewrite <- all in most, sure.
    unfold one_end. split; cbn [fst snd] in *.
    - destruct (is_inf (time u)); [easy |]. apply nmax_below; [easy |]. autorewrite with val.
      generalize (val (returns u others)), (true_returns others), rest_hi, (sure eq_refl). clear. by_cases.
    - apply nmin_above; [easy |]. autorewrite with val.
      generalize (val (returns l others)), (true_returns others), rest_lo, most. clear. by_cases.
  Qed.

  Lemma goal_sound : encloses goal_range true_goal.
  Proof.
    unfold goal_range, true_goal. destruct (aim m) as [| target stop] eqn:G; [| now apply one_end_sound; [apply facts |]].
    pose proof (at_most_one facts) as most. pose proof (surely_ends facts) as sure. destruct (returns_in facts every).
    rewrite (no_target facts G), (SRadd_0_l ereal_semiring) in most, sure.
    destruct (is_inf (time u)); split; cbn [fst snd]; try apply nmin_above; rewrite ?val_one; auto.
  Qed.

  Lemma until_goal_sound lo hi x : (1 <= true_goal -> encloses (lo, hi) x) -> encloses (until_goal lo hi) (if_sure true_goal x).
  Proof.
    intro inside. destruct goal_sound as [goal_lo goal_hi]. unfold until_goal, if_sure, encloses in *.
    case_nleb nunit (snd goal_range); case_nleb nunit (fst goal_range); rewrite val_one in *;
      (destruct (ele_dec 1 true_goal) as [sure |]; [destruct (inside sure) |]);
      cbn [fst snd val] in *; auto with ereal; exfalso; unfold elt in *; eauto using ele_trans.
  Qed.

  Lemma sure_goal_ends : 1 <= true_goal -> 1 <= true_reach + true_returns every.
  Proof. unfold true_goal. generalize true_reach, (true_returns every). clear. destruct (aim m); by_cases. Qed.

  Lemma spread_val a b : val (spread a b) = true_spread (val a) (val b).
  Proof.
    unfold spread, true_spread, is_inf. case_nleb Inf a; destruct (ele_dec inf (val a)); try easy. now autorewrite with val.
  Qed.
  Lemma spread_mono a b c d : a <= b -> d <= c -> true_spread a c <= true_spread b d.
  Proof.
    intros. unfold true_spread. destruct (ele_dec inf a), (ele_dec inf b); auto with ereal. exfalso. eauto using ele_trans.
  Qed.

  Theorem enclose_sound x : encloses (enclose x) (value_of x).
  Proof.
    assert (anything : forall x, encloses (nzero, Inf) x) by (split; cbn [fst snd]; rewrite ?val_zero; auto with ereal).
    pose proof goal_sound as [goal_lo goal_hi]. unfold enclose, value_of. destruct x.
    5, 6: apply until_goal_sound; intros []%sure_goal_ends%(least_in facts); split; [apply nmax_below; [| easy] |]; apply facts.
    all: destruct (aim m) eqn:G; try apply anything; try easy.
    - apply one_end_sound; [apply facts |]. rewrite (no_target facts G), (returns_split facts (fun p => Pos.eqb p q)). ring.
    - split; cbn [fst snd]; autorewrite with val; auto with ereal.
    - apply facts.
    - destruct (moments m) eqn:wanted; [| easy]. destruct (moments_in facts G wanted) as [[] _].
      split; cbn [fst snd] in *; [| destruct (nleb _ _); [apply ele_inf |]]; autorewrite with val; auto with ereal.
    - destruct (moments m) eqn:wanted; [| easy]. destruct (moments_in facts G wanted) as [[] []]. apply until_goal_sound.
      split; cbn [fst snd] in *; rewrite spread_val; now apply spread_mono.
  Qed.
End Enclose.
