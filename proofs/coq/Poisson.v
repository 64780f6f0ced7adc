(** Lower bounds on Poisson's probabilities in whole numbers, with geometric bounds on both tails, after Fox and Glynn. *)
From Coq Require Import ZArith Nnat QArith Qreals Qround Reals Lra Lia List.
From Ppcert Require Import Time Limits.
Import ListNotations.
Local Open Scope R_scope.

Definition rounded (up : bool) (x : Q) : Z := if up then Qceiling x else Qfloor x.

Lemma Q2R_whole z : Q2R (inject_Z z) = IZR z.
Proof. unfold Q2R. simpl. lra. Qed.
Lemma ceiling_above x : Q2R x <= IZR (Qceiling x).
Proof. rewrite <- Q2R_whole. apply Qle_Rle, Qle_ceiling. Qed.
Lemma floor_below x : IZR (Qfloor x) <= Q2R x.
Proof. rewrite <- Q2R_whole. apply Qle_Rle, Qfloor_le. Qed.
Lemma Qle_bool_real x y : Qle_bool x y = true -> Q2R x <= Q2R y.
Proof. intro. now apply Qle_Rle, Qle_bool_iff. Qed.
Lemma Q2R_zero : Q2R 0 = 0. Proof. apply Q2R_whole. Qed.
Lemma Q2R_one : Q2R 1 = 1. Proof. apply Q2R_whole. Qed.
Lemma positive_real p : 0 < IZR (Zpos p). Proof. now apply IZR_lt. Qed.
Lemma Q2R_fraction n d : Q2R (n # d) * IZR (Zpos d) = IZR n.
Proof. unfold Q2R. cbn [Qnum Qden]. pose proof (positive_real d). field. lra. Qed.

Definition count (n : N) : Z := Z.of_N n.
Lemma count_real n : IZR (count n) = INR (N.to_nat n).
Proof. now rewrite INR_IZR_INZ, N_nat_Z. Qed.

(** The weight of n + 1, from the weight [a] of [n]. *)
Definition following (mean : Q) (n : N) (a : Z) : Q := (Qnum mean * a) # (N.succ_pos n * Qden mean).

(** From bounds on the weight of [n]: lower bounds on [terms] weights from there on, and an upper bound on the sum of all. *)
Fixpoint bell (mean : Q) (terms : nat) (n : N) (lo hi : Z) : list Z * Z :=
  match terms with
  | O => ([], (count (N.succ n) * hi)%Z)
  | S terms =>
      let (later, rest) := bell mean terms (N.succ n) (Qfloor (following mean n lo)) (Qceiling (following mean n hi)) in
      (Z.max 0 lo :: later, (hi + rest)%Z)
  end.

(** The weights from [first] on, of which the first is [size], and their denominator. *)
Definition weights (mean : Q) (first terms : N) (size : positive) : list Z * positive :=
  let (found, rest) := bell mean (N.to_nat terms) first (Zpos size) (Zpos size) in (found, Z.to_pos (count first * Zpos size + rest)).

Definition straddles (mean : Q) (first terms : N) : bool :=
  Qle_bool (inject_Z (count first)) mean && Qle_bool mean (inject_Z (count (first + terms))).

Fixpoint under (A : nat -> R) (n : nat) (found : list Z) : Prop :=
  match found with [] => True | a :: later => 0 <= IZR a <= A n /\ under A (S n) later end.

Definition power_term (x : R) (n : nat) : R := x ^ n / INR (fact n).

Lemma power_term_succ x n : power_term x (S n) * INR (S n) = x * power_term x n.
Proof. unfold power_term. rewrite fact_simpl, mult_INR. cbn [pow]. field. split; [apply INR_fact_neq_0 | now apply not_0_INR]. Qed.
Lemma power_term_nonneg x n : 0 <= x -> 0 <= power_term x n.
Proof. intro. apply Rmult_le_pos; [now apply pow_le | apply Rlt_le, Rinv_0_lt_compat, INR_fact_lt_0]. Qed.
Lemma power_term_positive x n : INR n <= x -> 0 < power_term x n.
Proof.
  intro early. apply Rmult_lt_0_compat; [| apply Rinv_0_lt_compat, INR_fact_lt_0].
  destruct n; [apply Rlt_0_1 | apply pow_lt]. rewrite S_INR in early. pose proof (pos_INR n). lra.
Qed.

Lemma exp_series x : Un_cv (fun n => sum_below (S n) (power_term x)) (exp x).
Proof.
  unfold exp. destruct (exist_exp x) as [l series]. intros e positive. destruct (series e positive) as [first late].
  exists first. intros n large. replace (sum_below _ _) with (sum_f_R0 (fun i => / INR (fact i) * x ^ i) n); [now apply late |].
  clear. induction n as [| n IH]; [| cbn [sum_f_R0]; rewrite IH]; cbn [sum_below sum_f_R0]; unfold power_term, Rdiv; ring.
Qed.

Lemma exp_above x n : 0 <= x -> sum_below n (power_term x) <= exp x.
Proof.
  intro sign. apply Rle_trans with (sum_below (S n) (power_term x)); [| apply (growing_ineq (fun n => sum_below (S n) _)), exp_series; intro];
    apply sum_below_grows; auto using power_term_nonneg.
Qed.
Lemma exp_least x b : (forall n, sum_below n (power_term x) <= b) -> exp x <= b.
Proof.
  intro bounded. destruct (Rle_dec (exp x) b) as [| above]; [easy |]. destruct (exp_series x (exp x - b)) as [n late]; [lra |].
  specialize (late n (le_n n)). specialize (bounded (S n)). apply Rabs_def2 in late. lra.
Qed.
Lemma exp_inverse x : 0 <= x -> 0 < exp (- x) /\ exp (- x) * exp x = 1.
Proof.
  intro sign. assert (one : exp (- x) * exp x = 1) by (rewrite <- exp_plus, Rplus_opp_l; apply exp_0).
  pose proof (exp_above x 0 sign) as above. simpl in above. split; nra.
Qed.

Lemma poisson_nonneg x n : 0 <= x -> 0 <= poisson x n.
Proof. intro sign. apply Rmult_le_pos; [now apply Rlt_le, exp_inverse | now apply power_term_nonneg]. Qed.
Lemma poisson_mass x n : 0 <= x -> sum_below n (poisson x) <= 1.
Proof.
  intro sign. unfold poisson. rewrite (sum_below_scale n _ (power_term x)).
  destruct (exp_inverse x sign). pose proof (exp_above x n sign). nra.
Qed.
Lemma poisson_mean x n : 0 <= x -> sum_below n (fun k => poisson x k * INR k) <= x.
Proof.
  intro sign. destruct n as [| n]; [easy |]. replace (sum_below _ _) with (x * sum_below n (poisson x)).
  - pose proof (poisson_mass x n sign). nra.
  - induction n as [| n IH]; [simpl; ring |]. cbn [sum_below] in *. rewrite <- IH.
    change (poisson x (S n)) with (exp (- x) * power_term x (S n)). rewrite Rmult_assoc, power_term_succ. unfold poisson, power_term. ring.
Qed.

Section Bell.
  (** [A] is a multiple of Poisson's probabilities. *)
  Variables (mean : Q) (A : nat -> R).
  Hypothesis mean_nonneg : 0 <= Q2R mean.
  Hypothesis nonneg : forall n, 0 <= A n.
  Hypothesis ratio : forall n, A (S n) * (INR n + 1) = Q2R mean * A n.

  Lemma left_tail n : INR n <= Q2R mean -> sum_below n A <= INR n * A n.
  Proof.
    induction n as [| n IH]; [simpl; lra |]. rewrite S_INR. intro early. cbn [sum_below].
    pose proof (ratio n). pose proof (nonneg n). assert (sum_below n A <= INR n * A n) by (apply IH; lra). nra.
  Qed.

  Lemma right_tail n k : Q2R mean <= INR n -> sum_below k A <= sum_below n A + (INR n + 1) * A n.
  Proof.
    intro late. assert (all : sum_below (k + n) A + (INR n + 1) * A (k + n)%nat <= sum_below n A + (INR n + 1) * A n).
    { induction k as [| k IH]; cbn [plus sum_below]; [lra |]. pose proof (ratio (k + n)) as next. rewrite plus_INR in next.
      pose proof (pos_INR k). pose proof (nonneg (k + n)). pose proof (nonneg (S (k + n))). nra. }
    pose proof (sum_below_grows A k (k + n) nonneg (Nat.le_add_r _ _)). pose proof (nonneg (k + n)). pose proof (pos_INR n). nra.
  Qed.

  Lemma following_real n a : Q2R (following mean n a) * (INR (N.to_nat n) + 1) = Q2R mean * IZR a.
  Proof.
    rewrite <- count_real, <- plus_IZR. replace (count n + 1)%Z with (Zpos (N.succ_pos n)) by (unfold count; destruct n; simpl; lia).
    unfold following, Q2R. cbn [Qnum Qden]. rewrite Pos2Z.inj_mul, !mult_IZR. field. split; apply Rgt_not_eq, positive_real.
  Qed.

  Lemma bell_sound terms : forall n lo hi, IZR lo <= A (N.to_nat n) <= IZR hi -> Q2R mean <= INR (N.to_nat n + terms) ->
    let found := bell mean terms n lo hi in
    length (fst found) = terms /\ under A (N.to_nat n) (fst found) /\ forall k, sum_below k A <= sum_below (N.to_nat n) A + IZR (snd found).
  Proof.
    induction terms as [| terms IH]; intros n lo hi near late; cbn [bell]; pose proof (pos_INR (N.to_nat n)).
    - repeat split. intro k. rewrite Nat.add_0_r in late. pose proof (right_tail _ k late).
      cbn [snd]. rewrite mult_IZR, count_real, N2Nat.inj_succ, S_INR. nra.
    - specialize (IH (N.succ n) (Qfloor (following mean n lo)) (Qceiling (following mean n hi))).
      rewrite N2Nat.inj_succ in IH. destruct (bell _ _ _ _ _) as [later rest], IH as (size & below & total).
      + pose proof (following_real n lo). pose proof (following_real n hi). pose proof (ratio (N.to_nat n)).
        split; (eapply Rle_trans; [try apply floor_below | try apply ceiling_above]); nra.
      + now rewrite Nat.add_succ_comm.
      + cbn [fst snd length under sum_below] in *. pose proof (nonneg (N.to_nat n)). repeat split; auto.
        * apply IZR_le. lia.
        * now apply Z.max_case.
        * intro k. specialize (total k). rewrite plus_IZR. lra.
  Qed.
End Bell.

Theorem weights_sound mean first terms size : straddles mean first terms = true ->
  let found := weights mean first terms size in
  0 <= Q2R mean /\ length (fst found) = N.to_nat terms /\
  under (fun n => IZR (Zpos (snd found)) * poisson (Q2R mean) n) (N.to_nat first) (fst found).
Proof.
  intros [early%Qle_bool_real late%Qle_bool_real]%andb_prop. rewrite Q2R_whole, count_real in early, late. rewrite N2Nat.inj_add in late.
  assert (sign : 0 <= Q2R mean) by (pose proof (pos_INR (N.to_nat first)); lra).
  pose proof (power_term_positive _ _ early) as lead. set (c := IZR (Zpos size) / power_term (Q2R mean) (N.to_nat first)).
  assert (c_positive : 0 < c) by (apply Rdiv_lt_0_compat; auto using positive_real).
  set (A n := c * power_term (Q2R mean) n).
  assert (nonneg : forall n, 0 <= A n) by (intro; apply Rmult_le_pos; auto using power_term_nonneg with real).
  assert (ratio : forall n, A (S n) * (INR n + 1) = Q2R mean * A n) by (intro; unfold A; rewrite <- S_INR, Rmult_assoc, power_term_succ; ring).
  assert (start : A (N.to_nat first) = IZR (Zpos size)) by (unfold A, c; field; lra).
  pose proof (bell_sound mean A sign nonneg ratio (N.to_nat terms) first (Zpos size) (Zpos size)) as sound.
  unfold weights. destruct (bell _ _ _ _ _) as [found rest], sound as (length & below & total); [lra | easy |].
  cbn [fst snd] in *. repeat split; auto. set (T := IZR (Zpos (Z.to_pos _))).
  assert (whole : exp (Q2R mean) <= T / c).
  { apply exp_least. intro k. apply Rmult_le_reg_l with c; [easy |]. rewrite <- sum_below_scale.
    replace (c * (T / c)) with T by (field; lra). apply Rle_trans with (IZR (count first * Zpos size + rest)); [| apply IZR_le; lia].
    rewrite plus_IZR, mult_IZR, count_real, <- start. pose proof (left_tail mean A nonneg ratio _ early). specialize (total k). fold A. lra. }
  assert (small : c <= T * exp (- Q2R mean)).
  { destruct (exp_inverse _ sign) as [positive one]. replace T with (c * (T / c)) by (field; lra).
    assert (1 <= T / c * exp (- Q2R mean)) by nra. nra. }
  clearbody T. revert below. generalize (N.to_nat first). clear - small sign. induction found as [| a found IH]; [easy |].
  intros n [near later]. split; [| now apply IH]. pose proof (power_term_nonneg _ n sign).
  change (poisson _ n) with (exp (- Q2R mean) * power_term (Q2R mean) n). unfold A in near. nra.
Qed.
