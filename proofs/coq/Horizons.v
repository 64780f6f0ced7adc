(** The horizon rule: steps in whole numbers, a jump by the drift rule, and the mean over the number of steps. *)
From Coq Require Import ZArith Nnat QArith Qreals Qround Reals Lra Lia List Bool.
From Ppcert Require Import Ereal Meaning Choices Time Operator Rules RulesSound Processes Limits Poisson Drifts Guarantees Powers.
Import ListNotations.
Local Open Scope R_scope.

(** How one phase is bounded. Poisson's weights are taken for [breadth] numbers of steps, from [earliest] on. *)
Record pass := Pass { steps : N; jump : option drift; earliest : N; breadth : N }.

(** A bound after some number of steps. In a jump it is bias + shift + sum * slope. *)
Inductive cursor := Stepping (left : N) (y : head -> Z) | Jumping (shift sum : Z).

Section Pass.
  Variables (D : process) (states : list head) (offers : head -> list choice).
  (** Sums of powers are multiples of 1 / [fine]. *)
  Variables (every : bool) (unit : Z) (fine : positive) (f : affine).

  Definition best (value : choice -> Z) (own : list choice) : Z :=
    match own with [] => 0%Z | a :: rest => fold_right (fun b => (if every then Z.max else Z.min) (value b)) (value a) rest end.
  Definition one_more (y : head -> Z) : head -> Z :=
    tabulate states (fun h => best (fun a => Qceiling (image f unit y h a)) (offers h)).

  Definition is_accepted (v : verdict) : bool := match v with Accepted => true | _ => false end.
  Definition rises (d : drift) : bool := forallb (fun h => 0 <=? slope d h)%Z states.

  Definition check_jump (d : drift) : verdict :=
    both (require (Qle_bool 0 (decay d) && (rises d || forallb (fun h => slope d h <=? 0)%Z states)) Shape (xH, xH) Cost)
      (all_of states (fun h =>
        if every then all_of (offers h) (premises f unit d true h)
        else require (existsb (fun a => is_accepted (premises f unit d true h a)) (offers h)) Drift h Cost)).

  Section Cursor.
    Variables (d : drift) (up : bool) (ratio : Z).

    Definition shift_of (y : head -> Z) : Z := greatest states (fun h => y h - Qfloor (bias d h # common d))%Z.

    Definition seek (m n : N) (y : head -> Z) : cursor :=
      if (n <=? m)%N then Stepping (m - n) (N.iter n one_more y)
      else Jumping (shift_of (N.iter m one_more y)) (snd (powers fine up ratio (N.succ_pos (n - m - 1)))).

    Definition advance (c : cursor) : cursor :=
      match c with
      | Stepping N0 y => Jumping (shift_of y) (Zpos fine)
      | Stepping k y => Stepping (N.pred k) (one_more y)
      | Jumping shift sum => Jumping shift (add_one fine up ratio sum)
      end.

    Definition bound_at (c : cursor) (h : head) : Z :=
      match c with
      | Stepping _ y => y h
      | Jumping shift sum => Qceiling ((bias d h * Zpos fine + sum * slope d h) # (common d * fine)) + shift
      end.

    (** Adds up weight * (how far the bound is below top + n * growth) over the numbers of steps from [n] on. *)
    Fixpoint savings (kept : list head) (top growth : Z) (found : list Z) (n : N) (c : cursor) (saved : head -> Z) : head -> Z :=
      match found with
      | [] => saved
      | a :: later =>
          savings kept top growth later (N.succ n) (advance c)
            (tabulate kept (fun h => saved h + a * Z.max 0 (top + count n * growth - bound_at c h))%Z)
      end.
  End Cursor.

  (** No value after n steps is above top + n * growth. That is a drift too. *)
  Definition greatest_gain (at_halted : bool) : Z :=
    greatest states (fun h => if eqb (halted f h) at_halted then greatest (offers h) (fun a => Qceiling (earns f h a * inject_Z unit)) else 0%Z).
  Definition ceiling (top growth : Z) : drift := Drifting 1 (fun _ => top) (fun _ => growth) 1.

  (** From the bound [y] at the outset to one at the time [t], for the heads [kept]. *)
  Definition run_pass (c : clock) (t : Q) (P : pass) (kept : list head) (y : head -> Z) : verdict * (head -> Z) :=
    let top := Z.max (greatest states y) (greatest_gain true) in
    let growth := greatest_gain false in
    let d := match jump P with Some d => d | None => ceiling top growth end in
    let up := rises d in
    let ratio := rounded up (decay d * inject_Z (Zpos fine)) in
    match check_jump d, c with
    | Accepted, InSteps => (Accepted, tabulate kept (bound_at d (seek d up ratio (steps P) (Z.to_N (Qfloor t)) y)))
    | Accepted, AtRate rate =>
        let mean := Qred (rate * t) in
        let (found, total) := weights mean (earliest P) (breadth P) fine in
        let saved := savings d up ratio kept top growth found (earliest P) (seek d up ratio (steps P) (earliest P) y) (fun _ => 0%Z) in
        (both (require (every && straddles mean (earliest P) (breadth P)) Shape (xH, xH) Time) (check_jump (ceiling top growth)),
         tabulate kept (fun h => top + Qceiling (mean * inject_Z growth - (saved h # total)))%Z)
    | broken, _ => (broken, y)
    end.

  Variable terms : nat.
  Hypothesis finite : finite_on D states.
  Hypothesis offers_spec : forall h, offers h = offered D h.
  Notation bounds := (guarantee D terms every unit).

  Lemma best_spec value h : for_choices D every h (fun a => (value a <= best value (offers h))%Z).
  Proof.
    rewrite offers_spec. unfold for_choices, best. pose proof (first_offered D h) as some.
    destruct (offered D h) as [| a rest]; [easy | clear some]. destruct every; induction rest as [| b rest IH]; cbn [fold_right].
    - intros c [<- | []]. lia.
    - intros c [same | [<- | later]]; [specialize (IH c (or_introl same)) | | specialize (IH c (or_intror later))]; lia.
    - exists a. split; [now left | lia].
    - destruct IH as (c & listed & below). destruct (Z_le_gt_dec (value b) (value c)); [exists b | exists c]; (split; [simpl in *; tauto | lia]).
  Qed.

  Lemma one_more_sound F G y : follows_by f F G -> bounds states F (fun h => IZR (y h)) -> bounds states G (fun h => IZR (one_more y h)).
  Proof.
    intros follows so_far. apply (guarantee_step D terms every unit states finite f F G _ _ follows so_far). intros h known.
    unfold one_more. rewrite tabulate_at by easy. eapply for_choices_weaken; [| apply (best_spec (fun a => Qceiling (image f unit y h a)))].
    intros a _ below%IZR_le. rewrite <- image_real. eapply Rle_trans; [apply ceiling_above | apply below].
  Qed.

  Definition line (d : drift) (shift sum : R) (h : head) : R := level_of d h + shift + sum * slope_of d h.

  Lemma decay_nonneg d : check_jump d = Accepted -> 0 <= Q2R (decay d).
  Proof. intros [[sign%Qle_bool_real _]%require_accepted%andb_prop _]%both_accepted. now rewrite Q2R_zero in sign. Qed.

  (** The drift rule. *)
  Lemma drift_step d F G shift sum : check_jump d = Accepted -> 0 <= shift -> 0 <= sum -> follows_by f F G ->
    bounds states F (line d shift sum) -> bounds states G (line d shift (1 + Q2R (decay d) * sum)).
  Proof.
    intros [_ ok]%both_accepted raised positive follows so_far.
    apply (guarantee_step D terms every unit states finite f F G _ _ follows so_far). intros h known.
    apply (all_accepted _ _ h) in ok; [| easy]. cbv beta in ok. rewrite (offers_spec h) in ok.
    apply (for_choices_weaken D every h (fun a => premises f unit d true h a = Accepted)).
    - intros a listed [first second]%premises_real. apply (Rmult_le_compat_l sum) in second; [| easy].
      pose proof (ahead_const _ _ _ (finite h a known listed) raised). unfold line, onward in *.
      destruct (halted f h); rewrite ?ahead_plus, ?ahead_scale; lra.
    - unfold for_choices. destruct every; [intro a; now apply all_accepted |].
      apply require_accepted, existsb_exists in ok as (a & listed & holds). exists a. now destruct (premises _ _ _ _ _ _).
  Qed.

  Variable V : nat -> measured D.
  Hypothesis recurrence : forall n, follows_by f (V n) (V (S n)).

  Lemma jump_sound d shift m j : check_jump d = Accepted -> 0 <= shift ->
    bounds states (V m) (line d shift 0) -> bounds states (V (j + m)%nat) (line d shift (geometric (Q2R (decay d)) j)).
  Proof.
    intros ok raised start. induction j as [| j IH]; [easy |].
    apply (drift_step d (V (j + m)%nat)); auto using geometric_nonneg, decay_nonneg. apply recurrence.
  Qed.

  Section Cursor.
    Variable d : drift.
    Hypothesis ok : check_jump d = Accepted.
    Let up := rises d.
    Let ratio := rounded up (decay d * inject_Z (Zpos fine)).

    Definition valid_at (n : nat) (c : cursor) : Prop :=
      match c with
      | Stepping _ y => bounds states (V n) (fun h => IZR (y h))
      | Jumping shift sum => exists j m, n = (j + m)%nat /\ 0 <= IZR shift /\
          bounds states (V m) (line d (IZR shift) 0) /\ near fine up (geometric (Q2R (decay d)) j) sum
      end.

    Lemma ratio_near : near fine up (Q2R (decay d)) ratio.
    Proof. apply near_rounded; [now apply decay_nonneg | now rewrite Q2R_mult, Q2R_whole]. Qed.

    Lemma take_off m j y sum : bounds states (V m) (fun h => IZR (y h)) -> near fine up (geometric (Q2R (decay d)) j) sum ->
      valid_at (j + m) (Jumping (shift_of d y) sum).
    Proof.
      intros so_far close. exists j, m. split; [easy |]. split; [apply greatest_nonneg |]. split; [| easy].
      apply (guarantee_weaken _ _ _ _ _ _ _ _ _ so_far). intros h known. split; [easy |].
      pose proof (greatest_above states (fun h => y h - Qfloor (bias d h # common d))%Z h known) as above. cbv beta in above.
      rewrite minus_IZR in above. pose proof (floor_below (bias d h # common d)) as below. unfold Q2R in below. cbn [Qnum Qden] in below.
      unfold line, level_of, shift_of. lra.
    Qed.

    Lemma advance_valid n c : valid_at n c -> valid_at (S n) (advance d up ratio c).
    Proof.
      destruct c as [[| k] y | shift sum]; cbn [advance].
      - intro so_far. apply (take_off n 1 _ _ so_far), near_first.
      - apply one_more_sound, recurrence.
      - intros (j & m & -> & raised & start & close). exists (S j), m. auto 6 using near_add_one, ratio_near.
    Qed.

    Lemma seek_valid m n y : bounds states (V O) (fun h => IZR (y h)) -> valid_at (N.to_nat n) (seek d up ratio m n y).
    Proof.
      intro start. assert (stepped : forall k, bounds states (V (N.to_nat k)) (fun h => IZR (N.iter k one_more y h))).
      { intro k. rewrite N2Nat.inj_iter. induction (N.to_nat k) as [| j IH]; [easy | apply (one_more_sound _ _ _ (recurrence j) IH)]. }
      unfold seek. destruct (N.leb_spec n m); [apply stepped |]. pose proof (N.succ_pos_spec (n - m - 1)).
      replace (N.to_nat n) with (Pos.to_nat (N.succ_pos (n - m - 1)) + N.to_nat m)%nat by lia.
      apply take_off; [apply stepped | apply powers_near, ratio_near].
    Qed.

    Lemma bound_at_sound n c : valid_at n c -> bounds states (V n) (fun h => IZR (bound_at d c h)).
    Proof.
      destruct c as [k y | shift sum]; [easy |]. intros (j & m & -> & raised & start & _ & _ & close).
      apply (guarantee_weaken _ _ _ _ _ _ _ _ _ (jump_sound d _ m j ok raised start)). intros h known. split; [easy |].
      cbn [bound_at]. rewrite plus_IZR. eapply Rle_trans; [| apply Rplus_le_compat_r, ceiling_above].
      set (exact := geometric _ j) in *. assert (outward : exact * IZR (Zpos fine) * IZR (slope d h) <= IZR sum * IZR (slope d h)).
      { pose proof ok as [[_ signs]%require_accepted%andb_prop _]%both_accepted. unfold up in close.
        destruct (rises d) eqn:rising; [clear signs; rename rising into signs |]; cbn [orb] in signs;
          apply (proj1 (forallb_forall _ _) signs), Z.leb_le, IZR_le in known; nra. }
      unfold line, level_of, slope_of, Q2R. cbn [Qnum Qden]. rewrite Pos2Z.inj_mul, plus_IZR, !mult_IZR.
      pose proof (positive_real fine). pose proof (positive_real (common d)).
      apply (Rmult_le_reg_l (IZR (Zpos (common d)) * IZR (Zpos fine))); [nra |]. field_simplify; lra.
    Qed.

    Lemma savings_sound kept top growth A gap h : In h kept -> (forall n, 0 <= gap n) ->
      (forall n c, valid_at n c -> IZR top + INR n * IZR growth - IZR (bound_at d c h) <= gap n) ->
      forall found n c saved, under A (N.to_nat n) found -> valid_at (N.to_nat n) c ->
      IZR (saved h) <= sum_below (N.to_nat n) (fun k => A k * gap k) ->
      IZR (savings d up ratio kept top growth found n c saved h) <= sum_below (N.to_nat n + length found) (fun k => A k * gap k).
    Proof.
      intros known positive gaps. induction found as [| a later IH]; intros n c saved; cbn [savings under length].
      - now rewrite Nat.add_0_r.
      - intros [close rest] valid so_far. rewrite <- Nat.add_succ_comm, <- N2Nat.inj_succ.
        apply IH; rewrite N2Nat.inj_succ; auto using advance_valid. rewrite tabulate_at by easy.
        rewrite plus_IZR, mult_IZR. cbn [sum_below]. specialize (gaps _ _ valid). specialize (positive (N.to_nat n)).
        apply Z.max_case; rewrite ?minus_IZR, ?plus_IZR, ?mult_IZR, ?count_real; nra.
    Qed.
  End Cursor.

  Lemma ceiling_sound top growth y n : check_jump (ceiling top growth) = Accepted -> IZR (greatest states y) <= IZR top ->
    bounds states (V O) (fun h => IZR (y h)) -> bounds states (V n) (fun _ => IZR top + INR n * IZR growth).
  Proof.
    intros ok highest start. rewrite (plus_n_O n) at 1.
    eapply guarantee_weaken; [apply (jump_sound _ 0 O n ok (Rle_refl 0)), (guarantee_weaken _ _ _ _ _ _ _ _ _ start) |];
      intros h known; (split; [easy |]); unfold line, level_of, slope_of; cbn [ceiling common bias slope decay].
    - pose proof (greatest_above states y h known). lra.
    - rewrite Q2R_one, geometric_one. lra.
  Qed.

  Theorem run_pass_sound c t P kept y : incl kept states -> (N.to_nat (earliest P + breadth P) <= terms)%nat ->
    bounds states (V O) (fun h => IZR (y h)) -> fst (run_pass c t P kept y) = Accepted ->
    bounds kept (fun sigma k past h => by_time c t k (fun n => V n sigma k past h)) (fun h => IZR (snd (run_pass c t P kept y) h)).
  Proof.
    intros inside enough start. unfold run_pass. set (top := Z.max _ _). set (growth := greatest_gain false).
    set (d := match jump P with Some d => d | None => _ end). destruct (check_jump d) eqn:ok; try easy. destruct c as [| rate].
    { intros _. cbn [by_time snd]. rewrite <- Z_N_nat.
      apply (guarantee_weaken _ _ _ _ _ _ _ _ _ (bound_at_sound d ok _ _ (seek_valid d ok (steps P) (Z.to_N (Qfloor t)) y start))).
      intros h known. rewrite tabulate_at by easy. split; [auto | lra]. }
    pose proof (weights_sound (Qred (rate * t)) (earliest P) (breadth P) fine) as sound. destruct (weights _ _ _ _) as [found total].
    cbn [fst snd by_time] in *. intros [[all straddle]%require_accepted%andb_prop capped]%both_accepted.
    destruct (sound straddle) as (sign & size & below). clear sound. rewrite (Qeq_eqR _ _ (Qred_correct _)) in sign, below.
    apply (guarantee_every _ _ _ _ _ _ _ all). intros sigma k past h late known. rewrite tabulate_at, plus_IZR by easy.
    assert (highest : IZR (greatest states y) <= IZR top) by (apply IZR_le, Z.le_max_l).
    set (gap n := IZR top + INR n * IZR growth - IZR unit * V n sigma k past h). set (p := poisson (Q2R (rate * t))) in *.
    assert (positive : forall n, 0 <= gap n).
    { intro n. pose proof (proj1 (guarantee_every _ _ _ _ _ _ _ all) (ceiling_sound _ _ y n capped highest start) sigma k past h late (inside _ known)) as below_top.
      cbv beta in below_top. unfold gap. lra. }
    set (saved := savings _ _ _ _ _ _ _ _ _ _). pose proof (positive_real total) as some.
    assert (terms_nonneg : forall n, 0 <= IZR (Zpos total) * p n * gap n) by (intro; apply Rmult_le_pos; [apply Rmult_le_pos; [lra | now apply poisson_nonneg] | easy]).
    assert (saving : IZR (saved h) <= sum_below k (fun n => IZR (Zpos total) * p n * gap n)).
    { eapply Rle_trans; [apply (savings_sound d ok kept top growth _ gap h known positive) with (2 := below) | apply sum_below_grows; [easy | lia]].
      - intros n c valid%(bound_at_sound d ok).
        pose proof (proj1 (guarantee_every _ _ _ _ _ _ _ all) valid sigma k past h late (inside _ known)) as bound. cbv beta in bound. unfold gap. lra.
      - now apply seek_valid.
      - apply (sum_below_grows _ O); [easy | lia]. }
    replace (sum_below k _) with (IZR (Zpos total) * (IZR top * sum_below k p + IZR growth * sum_below k (fun n => p n * INR n) -
      IZR unit * sum_below k (fun n => p n * V n sigma k past h))) in saving.
    2: { unfold gap. generalize k at 1 2 3 5. intro j. induction j as [| j IH]; cbn [sum_below]; [| rewrite <- IH]; ring. }
    eapply Rle_trans; [| apply Rplus_le_compat_l, ceiling_above]. rewrite Q2R_minus, Q2R_mult, Q2R_whole, (Qeq_eqR _ _ (Qred_correct _)).
    rewrite <- (Q2R_fraction (saved h) total), Rmult_comm in saving. apply (Rmult_le_reg_l _ _ _ some) in saving.
    pose proof (poisson_mass _ k sign) as mass. pose proof (poisson_mean _ k sign) as mean. fold p in mass, mean.
    apply (Rmult_le_compat_l (IZR top)) in mass; [| pose proof (greatest_nonneg states y); lra].
    apply (Rmult_le_compat_l (IZR growth)) in mean; [lra | apply greatest_nonneg].
  Qed.
End Pass.
