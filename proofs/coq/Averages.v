(** The drift rule bounds long-run averages, also where some steps take no time. *)
From Coq Require Import ZArith QArith Qreals Reals Lra Lia List Bool.
From Ppcert Require Import Ereal ErealFacts Meaning Choices Time Operator Rules RulesSound Limits Poisson Drifts.
Import ListNotations.
Local Open Scope R_scope.

Definition paying (B : bill) : affine := Affine (fun _ => false) (price_of B).

Section Check.
  Variables (states : list head) (options : head -> list choice) (takes_time : head -> bool) (B : bill).

  (** [rank] falls by 1 on average with each step that takes no time, so that time cannot stand still. *)
  Definition check_average (rank : head -> Z) (up : bool) (d : drift) : verdict :=
    let f := paying B in
    both (require (Qeq_bool (decay d) 1) Shape (xH, xH) Cost)
      (all_of states (fun h => both (require (0 <=? rank h)%Z Zeno h Time) (all_of (options h) (fun a =>
        both (premises f (sign_of up) d (takes_time h) h a)
          (require (takes_time h || Qle_bool (linear f rank h a) (inject_Z (rank h - 1))) Zeno h Time))))).

  Context {D : process} (sigma : scheduler D) (rank : head -> Z) (up : bool) (d : drift).
  Hypothesis finite : finite_on D states.
  Hypothesis follows : forall past h rest x a, In (x, a) (draw D sigma past h rest) -> In a (options h).
  Hypothesis ok : check_average rank up d = Accepted.

  Let sign := IZR (sign_of up).
  Let depth := IZR (greatest states (fun h => - bias d h)%Z).
  Let fall := IZR (greatest states (fun h => - slope d h)%Z).
  Let top_rank := IZR (greatest states rank).

  Lemma deepest x h : In h states -> 0 <= / IZR (Zpos (common d)) * IZR (x h) + IZR (greatest states (fun h => - x h)%Z).
  Proof.
    intro known. pose proof (greatest_above states (fun h => - x h)%Z h known) as above. cbv beta in above. rewrite opp_IZR in above.
    pose proof (greatest_nonneg states (fun h => - x h)%Z). assert (1 <= IZR (Zpos (common d))) by (apply IZR_le; lia).
    apply (Rmult_le_reg_l _ _ _ (positive_real (common d))). field_simplify; nra.
  Qed.

  Lemma rank_range h : In h states -> 0 <= IZR (rank h) <= top_rank.
  Proof.
    intro known. split; [| now apply greatest_above]. apply both_accepted in ok as [_ each].
    apply (all_accepted _ _ h), both_accepted in each as [sound%require_accepted _]; [| easy]. now apply IZR_le, Z.leb_le.
  Qed.

  (** A bound on the mean number of steps up to the [n]-th that takes time. *)
  Let remaining (n : nat) (h : head) : R := INR n * (top_rank + 1) + IZR (rank h).

  (** A run that is cut off after k steps lacks at most [most]. Each step pays back [e] of that, out of [e * remaining]. *)
  Lemma spends_for_below e most : 0 < e -> forall k n past h, INR n * fall <= most -> In h states ->
    sign * spends_for sigma takes_time B k n past h <=
    level_of d h + INR n * slope_of d h + e * remaining n h + (depth + Rmax 0 (most - e * INR k)).
  Proof.
    intro positive. assert (0 <= depth /\ 0 <= fall /\ 0 <= top_rank) as (? & ? & ?) by (repeat split; apply greatest_nonneg).
    assert (idle : forall k n h, k = O \/ n = O -> INR n * fall <= most -> In h states ->
      sign * 0 <= level_of d h + INR n * slope_of d h + e * remaining n h + (depth + Rmax 0 (most - e * INR k))).
    { intros k n h ended small known. assert (0 <= level_of d h + depth) by now apply deepest.
      assert (0 <= slope_of d h + fall) by now apply deepest. pose proof (rank_range h known). pose proof (pos_INR n).
      assert (0 <= e * remaining n h) by (apply Rmult_le_pos; unfold remaining; nra).
      pose proof (Rmax_l 0 (most - e * INR k)). pose proof (Rmax_r 0 (most - e * INR k)). destruct ended as [-> | ->]; cbn [INR] in *; nra. }
    induction k as [| k IH]; intros n past h small known; [apply idle; auto |]. destruct n as [| n]; [apply idle; auto |]. clear idle.
    cbn [spends_for pays]. unfold one_step. rewrite <- over_plus. apply over_below. intros x a drawn.
    pose proof (finite h a known (draws_offered _ _ _ _ _ _ _ drawn)) as stays. set (m := if takes_time h then n else S n).
    pose proof ok as [one%require_accepted%Qeq_bool_eq%Qeq_eqR each]%both_accepted.
    apply (all_accepted _ _ h), both_accepted in each as [_ each]; [| easy].
    apply (all_accepted _ _ a), both_accepted in each as [[first second]%premises_real falls%require_accepted]; [| eauto].
    rewrite one, Q2R_one in second. unfold onward in first, second. cbn [paying halted earns] in first, second. rewrite price_real in first.
    change (add_up (moves a) _) with (ahead a (spends_for sigma takes_time B k m ((config_of h, a) :: past))).
    rewrite Rmult_plus_distr_l, <- ahead_scale. pose proof (pos_INR m). pose proof (pos_INR n). rewrite !S_INR in *.
    eapply Rle_trans.
    { apply Rplus_le_compat_l. eapply ahead_le; [exact stays |]. intros g inside. apply IH; [| easy].
      unfold m. destruct (takes_time h); rewrite ?S_INR; nra. }
    assert (shorter : ahead a (remaining m) <= remaining (S n) h - 1).
    { unfold remaining. rewrite ahead_plus, S_INR. pose proof (rank_range h known).
      assert (ahead a (fun _ => INR m * (top_rank + 1)) <= INR m * (top_rank + 1)) by (apply (ahead_const _ _ _ stays); nra).
      unfold m in *. destruct (takes_time h).
      - pose proof (ahead_le _ _ (fun g => IZR (rank g)) (fun _ => top_rank) stays (fun g inside => proj2 (rank_range g inside))).
        assert (ahead a (fun _ => top_rank) <= top_rank) by now apply (ahead_const _ _ _ stays). lra.
      - apply Qle_bool_real in falls. rewrite linear_real, Q2R_whole, minus_IZR in falls. unfold onward in falls.
        cbn [paying halted] in falls. rewrite S_INR in *. lra. }
    pose proof (Rmax_l 0 (most - e * INR k)). assert (rest : 0 <= depth + Rmax 0 (most - e * INR k)) by lra.
    apply (ahead_const _ _ _ stays) in rest. revert rest. generalize (eq_refl (depth + Rmax 0 (most - e * INR k))).
    generalize (depth + Rmax 0 (most - e * INR k)) at 1 3 4 5. intros c same rest. rewrite !ahead_plus, !ahead_scale.
    assert (Rmax 0 (most - e * INR k) - e <= Rmax 0 (most - e * (INR k + 1))) by (unfold Rmax; repeat destruct (Rle_dec _ _); lra).
    apply (Rmult_le_compat_l e) in shorter; [| lra]. apply (Rmult_le_compat_l (INR m)) in second; [| easy].
    fold sign in first. clear falls. unfold m in *. destruct (takes_time h); rewrite ?S_INR in *; lra.
  Qed.

  Lemma spends_for_limit n h : In h states -> exists first, forall k, (first <= k)%nat ->
    sign * spends_for sigma takes_time B k n [] h <= INR n * slope_of d h + (level_of d h + 1 + depth).
  Proof.
    intro known. assert (0 <= remaining n h) by (pose proof (rank_range h known); pose proof (pos_INR n); unfold remaining; nra).
    assert (positive : 0 < / (remaining n h + 1)) by (apply Rinv_0_lt_compat; lra).
    destruct (eventually_large (INR n * fall) _ positive) as [first late]. exists first. intros k [_ large]%late.
    pose proof (spends_for_below _ _ positive k n [] h (Rle_refl _) known) as below. rewrite Rmax_left in below by lra.
    assert (/ (remaining n h + 1) * (remaining n h + 1) = 1) by (field; lra). lra.
  Qed.

  Definition average_bound (h : head) : Q := unscaled up (common d) (slope d h).

  Lemma per_step (a : nat -> ereal) h : In h states ->
    (forall n y first, (forall k, (first <= k)%nat -> towards up (real (spends_for sigma takes_time B k n [] h / INR n)) y) -> towards up (a n) y) ->
    towards up (lim_inf a) (average_bound h) /\ towards up (lim_sup a) (average_bound h).
  Proof.
    intros known tends. cut (forall e, 0 < e -> let b := real (Q2R (average_bound h) + sign * e) in towards up (lim_inf a) b /\ towards up (lim_sup a) b).
    { intro close. split; apply towards_close; intros e positive; now apply close. }
    intros e positive. destruct (eventually_large (level_of d h + 1 + depth) e positive) as [first late].
    apply (limits_towards _ _ _ first). intros n [some large]%late. destruct (spends_for_limit n h known) as [enough below].
    apply (tends n _ enough). intros k bound%below. apply towards_real. unfold average_bound. rewrite Rmult_plus_distr_l, unscaled_real.
    fold (slope_of d h) sign. replace (sign * (sign * e)) with e by (unfold sign; destruct up; cbn [sign_of]; ring).
    apply (Rmult_le_reg_l _ _ _ some). field_simplify; lra.
  Qed.
End Check.

Lemma spends_for_all {D} (sigma : scheduler D) B k : forall n past h, (n <= k)%nat ->
  spends_for sigma (fun _ => true) B k n past h = spends sigma B n past h.
Proof.
  induction k as [| k IH]; intros [| n] past h enough; try easy. cbn [spends_for spends]. f_equal.
  apply over_ext. intro. apply add_up_ext. intro. rewrite IH; [easy | lia].
Qed.
