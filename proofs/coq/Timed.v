(** The checker for claims about time and the long run, and its soundness in the words of Time.v. *)
From Coq Require Import ZArith QArith Qreals Qround Reals Lra Lia List Bool FunctionalExtensionality.
From Ppcert Require Import Ereal ErealFacts Meaning Choices Time Numbers Operator Rules RulesSound Compare Measure Walks Enclosures Checker.
From Ppcert Require Import Processes Limits Poisson Drifts Guarantees Averages Horizons.
Import ListNotations.
Local Open Scope R_scope.

(** * Both rules *)

(** The verdict on the evidence for one end of an enclosure, and that end at each head. *)
Definition one_sided : Type := verdict * (head -> num).
Definition unbounded (up : bool) : one_sided := (Accepted, fun _ => if up then Inf else nzero).

Lemma unbounded_sound up x h : towards up x (val (snd (unbounded up) h)).
Proof. destruct up; cbn [unbounded snd towards]; [apply ele_inf | rewrite val_zero; apply ele_0]. Qed.

Definition judge_ends (D : process) (states heads : list head) (below above : one_sided) (op : relation) (bound : option Q) : verdict :=
  let known := member states in
  both (check_finite D states) (both (all_of heads (fun h => require (known h) Shape h Time))
    (both (fst below) (both (fst above) (all_of heads (fun h => judge Accepted (snd below h, snd above h) op bound))))).

Lemma judge_ends_sound D states heads below above op bound : judge_ends D states heads below above op bound = Accepted ->
  finite_on D states /\ incl heads states /\ fst below = Accepted /\ fst above = Accepted /\
  forall h x, In h heads -> towards false x (val (snd below h)) -> towards true x (val (snd above h)) -> holds x op bound.
Proof.
  unfold judge_ends. rewrite !both_accepted. intros (finite%check_finite_sound & known & lo & hi & each).
  split; [easy |]. repeat split; auto.
  - intros h listed. now apply (all_accepted _ _ h), require_accepted, member_listed in known.
  - intros h x listed ? ?. apply (all_accepted _ _ h) in each; [| easy]. now apply (judge_sound _ _ x) in each.
Qed.

Definition at_origin {D} {P : scheduler D -> head -> Prop} (all : forall sigma h, In h [origin D] -> P sigma h) sigma : P sigma (origin D) :=
  all sigma (origin D) (or_introl eq_refl).
Lemma some_at_origin {D} {P : scheduler D -> head -> Prop} : (exists sigma, forall h, In h [origin D] -> P sigma h) -> exists sigma, P sigma (origin D).
Proof. intros [sigma all]. exists sigma. apply all. now left. Qed.

Definition keeps_to {D} (sigma : scheduler D) (T : strategy) : Prop :=
  forall past h rest x a, In (x, a) (draw D sigma past h rest) -> In a (options_of D T h).

Lemma keeps_to_none {D} (sigma : scheduler D) : keeps_to sigma None.
Proof. intros past h rest x a drawn%draws_offered. cbn [options_of]. now rewrite offered_at_spec. Qed.

Definition taken (D : process) (T : strategy) (h : head) : choice := hd (first_at D h) (options_of D T h).
Lemma taken_open D T h : In (taken D T h) (options_of D T h).
Proof. unfold taken. pose proof (options_inhabited D T h). destruct (options_of D T h); [easy | now left]. Qed.
Definition plan_of (D : process) (T : strategy) : plan D := Plan D (fun _ => taken D T) (fun _ h => options_offered D T h _ (taken_open D T h)).

Lemma obeying_keeps D T sigma past : obeys D sigma (plan_of D T) (length past) -> keeps_to (resumed sigma past) T.
Proof. intros obeying later h rest x a drawn. rewrite (obeying _ _ _ _ _ _ (app_length _ _) drawn). apply taken_open. Qed.

(** * The long run *)

Record long_run := LongRun { ranks : head -> Z; drift_below : option drift; drift_above : option drift }.

Definition averages {D} (sigma : scheduler D) (h : head) (timed : option (list head)) (B : bill) : nat -> ereal :=
  match timed with None => average_cost sigma h B | Some heads => average_cost_per sigma h heads B end.

Definition in_the_limit (a : nat -> ereal) (op : relation) (bound : option Q) : Prop :=
  match op with
  | AtMost | Below => holds (lim_sup a) op bound
  | AtLeast | Above => holds (lim_inf a) op bound
  | Exactly => holds (lim_inf a) op bound /\ holds (lim_sup a) op bound
  end.

Section LongRun.
  Variables (D : process) (states : list head) (timed : option (list head)) (B : bill) (E : long_run).

  Definition average_end (T : strategy) (up : bool) (given : option drift) : one_sided :=
    match given with
    | None => unbounded up
    | Some d =>
        (check_average states (options_of D T) (match timed with None => fun _ => true | Some heads => member heads end) B (ranks E) up d,
         fun h => num_of (average_bound up d h))
    end.

  Definition judge_average (T : strategy) (heads : list head) : relation -> option Q -> verdict :=
    judge_ends D states heads (average_end T false (drift_below E)) (average_end T true (drift_above E)).

  Lemma average_end_sound T up given (sigma : scheduler D) h :
    finite_on D states -> keeps_to sigma T -> In h states -> fst (average_end T up given) = Accepted ->
    let b := val (snd (average_end T up given) h) in
    towards up (lim_inf (averages sigma h timed B)) b /\ towards up (lim_sup (averages sigma h timed B)) b.
  Proof.
    intros finite follows known ok. destruct given as [d |]; [| split; apply unbounded_sound]. cbn [average_end fst snd] in *.
    cbv zeta. rewrite val_of. apply (per_step _ _ _ _ sigma _ _ _ finite follows ok _ h known). intros n y first late.
    destruct timed as [heads |]; cbn [averages].
    - replace (member heads) with (among heads) in late by (extensionality g; now rewrite member_among). apply (limits_towards _ _ _ first late).
    - specialize (late (first + n)%nat (Nat.le_add_r _ _)). now rewrite spends_for_all in late by lia.
  Qed.

  Lemma average_sound T heads op bound : judge_average T heads op bound = Accepted ->
    forall sigma : scheduler D, keeps_to sigma T -> forall h, In h heads -> in_the_limit (averages sigma h timed B) op bound.
  Proof.
    intros (finite & inside & lo & hi & each)%judge_ends_sound sigma follows h listed.
    destruct (average_end_sound T _ _ sigma h finite follows (inside h listed) lo), (average_end_sound T _ _ sigma h finite follows (inside h listed) hi).
    destruct op; [.. | split]; now apply (each h).
  Qed.

  Theorem average_for_all heads op bound : judge_average None heads op bound = Accepted ->
    forall (sigma : scheduler D) h, In h heads -> in_the_limit (averages sigma h timed B) op bound.
  Proof. intros ok sigma. apply (average_sound _ _ _ _ ok), keeps_to_none. Qed.

  Theorem average_for_some T heads op bound : judge_average T heads op bound = Accepted ->
    exists sigma : scheduler D, forall h, In h heads -> in_the_limit (averages sigma h timed B) op bound.
  Proof.
    intro ok. exists (carrying_out D (plan_of D T)). apply (average_sound _ _ _ _ ok). intros past h rest x a [[= _ <-] | []]. apply taken_open.
  Qed.
End LongRun.

(** * Horizons *)

Inductive question :=
  | ReachWithin (target stop : list head)
  | ReachInWindow (target stop : list head) (length : Q)
  | ReachAfter (target stop : list head)
  | CostWithin (B : bill)
  | CostAtTime (B : bill).

(** The evidence for one end: about [all] schedulers or some, in multiples of 1 / [scale].
    A window is bounded by the pass [inner], and one without an end by the ordinary rules. *)
Record side := Side { all : bool; scale : positive; outer : pass; inner : pass; unending : option (bill * strategy * proof) }.

Definition answer {D} (sigma : scheduler D) (h : head) (c : clock) (q : question) (t : Q) : ereal :=
  match q with
  | ReachWithin target stop => reach_within sigma h c target stop t
  | ReachInWindow target stop length => reach_in_window sigma h c target stop t length
  | ReachAfter target stop => reach_after sigma h c target stop t
  | CostWithin B => cost_within sigma h c B t
  | CostAtTime B => cost_at_time sigma h c B t
  end.

Definition hitting (target stop : list head) : affine :=
  let (hit, stopped) := (member target, member stop) in Affine (fun h => hit h || stopped h) (fun h _ => if hit h then 1%Q else 0%Q).
Definition surviving (stop : list head) : affine := Affine (member stop) (fun _ _ => 0%Q).
Definition divisor_of (c : clock) (q : question) : Q := match q with CostWithin _ => steps_per_unit c | _ => 1%Q end.

Definition fraction_of (x : num) : Q :=
  match x with Num a => Z.of_N (digits a) # shift (places a) (divisor a) | Inf => 1%Q end.

Section Side.
  Variables (D : process) (states : list head) (c : clock) (up : bool) (E : side).
  Let unit := unit_for up (scale E).
  Let run := run_pass states (offered_at D) (all E) unit (scale E * scale E).

  Definition pass_within (target stop : list head) (t : Q) (P : pass) (kept : list head) : verdict * (head -> Z) :=
    let hit := member target in run (hitting target stop) c t P kept (fun h => if hit h then unit else 0%Z).

  Definition ever (target stop : list head) : verdict * (head -> Z) :=
    match unending E with
    | None => (Unproved, fun _ => 0%Z)
    | Some (B, T, P) =>
        let checked := check_process D (Reaching target stop) B T P in
        let y := tabulate states (fun h => Qceiling (fraction_of ((if up then snd else fst) (snd checked h Reaches)) * inject_Z unit)) in
        (both (require (match T with None => true | _ => negb (all E) end) Strategy (xH, xH) Reach)
           (all_of states (fun h => let b := unscaled up (scale E) (y h) in
              both (require (Qle_bool 0 b) Shape h Reach) (both (judge_from checked [h] Reaches AtMost (Some 1%Q))
                (judge_from checked [h] Reaches (if up then AtMost else AtLeast) (Some b))))), y)
    end.

  Definition pass_after (stop : list head) (t : Q) (kept : list head) (window : verdict * (head -> Z)) : verdict * (head -> Z) :=
    let stopped := member stop in
    let outset := match c with InSteps => snd window | AtRate _ => fun h => if stopped h then 0%Z else snd window h end in
    let found := run (surviving stop) c t (outer E) kept outset in (both (fst window) (fst found), snd found).

  Definition passes (q : question) (t : Q) (kept : list head) : verdict * (head -> Z) :=
    match q with
    | ReachWithin target stop => pass_within target stop t (outer E) kept
    | ReachInWindow target stop length => pass_after stop t kept (pass_within target stop length (inner E) states)
    | ReachAfter target stop => pass_after stop t kept (ever target stop)
    | CostWithin B => run (paying B) c t (outer E) kept (fun _ => 0%Z)
    | CostAtTime B => run (surviving []) c t (outer E) kept (one_more states (offered_at D) (all E) unit (paying B) (fun _ => 0%Z))
    end.

  Hypothesis finite : finite_on D states.
  Let terms := (N.to_nat (earliest (outer E) + breadth (outer E)) + N.to_nat (earliest (inner E) + breadth (inner E)))%nat.
  Notation bounds heads F y := (guarantee D terms (all E) unit heads F (fun h => IZR (y h))).
  Local Ltac by_pass V := apply (run_pass_sound D states _ _ _ _ _ terms finite (offered_at_spec D) V); auto; try (unfold terms; lia).

  Lemma pass_within_sound target stop t P kept : incl kept states -> (N.to_nat (earliest P + breadth P) <= terms)%nat ->
    fst (pass_within target stop t P kept) = Accepted ->
    bounds kept (fun sigma k past h => by_time c t k (fun n => hits sigma target stop n past h)) (snd (pass_within target stop t P kept)).
  Proof.
    intros inside enough ok. by_pass (fun n (sigma : scheduler D) (_ : nat) => hits sigma target stop n).
    - intros n sigma k past h. unfold onward. cbn [hitting halted earns hits]. rewrite !member_among.
      destruct (among target h); [| destruct (among stop h)]; cbn [orb]; rewrite ?Q2R_zero, ?Q2R_one, ?over_const; try ring.
      apply over_ext. intro. symmetry. apply Rplus_0_l.
    - apply guarantee_plainly. intros sigma k past h _. cbn [hits]. rewrite member_among. destruct (among target h); lra.
  Qed.

  Lemma ever_sound target stop : fst (ever target stop) = Accepted ->
    bounds states (fun sigma _ past h => real_part (reach_under (resumed sigma past) h target stop)) (snd (ever target stop)).
  Proof.
    unfold ever. destruct (unending E) as [[[B T] P] |]; [| easy]. cbv zeta. set (y := tabulate _ _). clearbody y. cbn [fst snd].
    intros [free%require_accepted each]%both_accepted. exists (plan_of D T). intros sigma k past h obeying _ known.
    assert (follows : keeps_to (resumed sigma past) T).
    { destruct obeying as [every |]; [rewrite every in free; destruct T; [easy | apply keeps_to_none] | now apply obeying_keeps]. }
    pose proof (fun op b ok => policy_sound D (Reaching target stop) B T P (resumed sigma past) (Policy _ _ _ follows (draws_one D _))
      [h] Reaches op b eq_refl ok h (or_introl eq_refl)) as sound. cbn [meaning_under] in sound.
    apply (all_accepted _ _ h) in each; [| easy]. rewrite !both_accepted in each.
    destruct each as (sign%require_accepted%Qle_bool_real & one%sound & bound%sound). rewrite Q2R_zero in sign. clear sound.
    pose proof (unscaled_real up (scale E) (y h)) as same. pose proof (positive_real (scale E)).
    replace (IZR (y h)) with (IZR (Zpos (scale E)) * (IZR (sign_of up) * Q2R (unscaled up (scale E) (y h)))) by (rewrite same; field; lra).
    unfold unit, unit_for. rewrite mult_IZR. clear same. set (b := unscaled _ _ _) in *. clearbody b.
    destruct (reach_under _ _ _ _) as [r ? |]; [| elim one]. destruct up; cbn [holds ele rational real real_part sign_of] in *;
      rewrite Rmax_right in bound by easy; nra.
  Qed.

  Lemma pass_after_sound stop t kept window (W : measured D) : incl kept states ->
    (fst window = Accepted -> bounds states W (snd window)) -> fst (pass_after stop t kept window) = Accepted ->
    bounds kept (fun sigma k past h => by_time c t k (fun n => survives sigma stop (opening c stop (W sigma k)) n past h))
      (snd (pass_after stop t kept window)).
  Proof.
    intros inside later [[p bound]%later ok]%both_accepted. by_pass (fun n sigma k => survives sigma stop (opening c stop (W sigma k)) n).
    - intros n sigma k past h. unfold onward. cbn [surviving halted earns survives]. rewrite member_among, Q2R_zero.
      destruct (among stop h); [rewrite over_const; ring |]. apply over_ext. intro. symmetry. apply Rplus_0_l.
    - exists p. intros sigma k past h ? ? ?. cbn [survives]. unfold opening. destruct c; [auto |].
      rewrite member_among. destruct (among stop h); [lra | auto].
  Qed.

  Lemma paying_follows B (F : measured D) :
    follows_by (paying B) F (fun sigma k past h => pays sigma B 0 past h + one_step sigma (F sigma k) past h).
  Proof. intros sigma k past h. unfold one_step. cbn [pays]. rewrite <- over_plus. apply over_ext. intro. now rewrite <- price_real. Qed.

  Lemma nothing_bounded : bounds states (fun _ _ _ _ => 0) (fun _ : head => 0%Z).
  Proof. apply guarantee_plainly. intros. lra. Qed.

  Lemma passes_sound q t kept : incl kept states -> fst (passes q t kept) = Accepted -> exists F : measured D,
    bounds kept F (snd (passes q t kept)) /\
    forall sigma h, answer sigma h c q t = limit (fun k => F sigma k [] h / Q2R (divisor_of c q)).
  Proof.
    assert (whole : forall a, limit a = limit (fun k => a k / Q2R 1)) by (intro; f_equal; extensionality k; rewrite Q2R_one; lra).
    intros inside ok. destruct q as [target stop | target stop length | target stop | B | B]; cbn [passes answer divisor_of] in *.
    - eexists. split; [apply pass_within_sound; auto; unfold terms; lia | intros; apply whole].
    - eexists. split; [apply pass_after_sound; auto; apply pass_within_sound; [apply incl_refl | unfold terms; lia] | intros; apply whole].
    - eexists. split; [apply pass_after_sound; auto; apply ever_sound | intros; apply whole].
    - eexists. split; [by_pass (fun n (sigma : scheduler D) (_ : nat) => spends sigma B n); [| apply nothing_bounded] | reflexivity].
      intro n. apply (paying_follows B (fun sigma _ => spends sigma B n)).
    - eexists. split; [by_pass (fun n (sigma : scheduler D) (_ : nat) => pays sigma B n) | intros; apply whole].
      + intros n sigma k past h. apply over_ext. intro. cbn [surviving earns]. rewrite Q2R_zero. symmetry.
        unfold onward. cbn [surviving halted]. rewrite member_among. apply Rplus_0_l.
      + apply (one_more_sound D states _ _ _ _ terms finite (offered_at_spec D) (fun _ _ _ _ => 0)); [| apply nothing_bounded].
        intros sigma k past h. apply over_ext. intro a. unfold onward. cbn [paying halted earns]. rewrite price_real.
        replace (ahead a _) with 0; [ring |]. unfold ahead. induction (moves a); simpl; lra.
  Qed.
End Side.

Section Horizon.
  Variables (D : process) (states : list head) (c : clock) (q : question) (t : Q).

  Definition horizon_end (heads : list head) (up : bool) (given : option side) : one_sided :=
    match given with
    | None => unbounded up
    | Some E => let found := passes D states c up E q t heads in
        (both (require (0 <? Qnum (divisor_of c q))%Z Shape (xH, xH) Time) (fst found),
         fun h => num_of (unscaled up (scale E) (snd found h) / divisor_of c q))
    end.

  Definition for_every (given : option side) : bool := match given with Some E => all E | None => true end.

  Lemma horizon_end_sound heads up given : finite_on D states -> incl heads states -> fst (horizon_end heads up given) = Accepted ->
    exists p, forall sigma h, for_every given = true \/ obeys D sigma p 0 -> In h heads ->
    towards up (answer sigma h c q t) (val (snd (horizon_end heads up given) h)).
  Proof.
    intros finite inside. destruct given as [E |]; [| exists (first_plan D); intros; apply unbounded_sound]. cbn [horizon_end fst snd for_every].
    intros [positive%require_accepted%Z.ltb_lt (F & [p bound] & same)%(passes_sound _ _ _ _ _ finite _ _ _ inside)]%both_accepted.
    assert (sign : (0 < divisor_of c q)%Q) by (unfold Qlt; simpl; lia). exists p. intros sigma h obeying listed.
    rewrite same, val_of. eapply proj1, limits_towards. intros k late. specialize (bound sigma k [] h obeying late listed).
    apply towards_real. rewrite Q2R_div by now apply Qnot_eq_sym, Qlt_not_eq. apply Qlt_Rlt in sign. rewrite Q2R_zero in sign.
    unfold Rdiv. rewrite <- !Rmult_assoc, unscaled_real. apply Rmult_le_compat_r; [now apply Rlt_le, Rinv_0_lt_compat |].
    unfold unit_for in bound. rewrite mult_IZR in bound. pose proof (positive_real (scale E)) as some.
    apply (Rmult_le_reg_l _ _ _ some). rewrite <- (Rmult_assoc _ (/ _)), Rinv_r by lra. lra.
  Qed.

  (** One scheduler must meet both ends, so at least one of them is about all. *)
  Definition judge_horizon (combine : bool -> bool -> bool) (below above : option side) heads op bound : verdict :=
    if combine (for_every below) (for_every above)
    then judge_ends D states heads (horizon_end heads false below) (horizon_end heads true above) op bound else Unproved.

  Theorem horizon_for_all below above heads op bound : judge_horizon andb below above heads op bound = Accepted ->
    forall (sigma : scheduler D) h, In h heads -> holds (answer sigma h c q t) op bound.
  Proof.
    unfold judge_horizon. destruct (_ && _) eqn:both; [apply andb_prop in both as [] | easy].
    intros (finite & inside & lo & hi & each)%judge_ends_sound sigma h listed.
    destruct (horizon_end_sound _ _ _ finite inside lo) as [? below_sound], (horizon_end_sound _ _ _ finite inside hi) as [? above_sound].
    apply (each h); auto.
  Qed.

  Theorem horizon_for_some below above heads op bound : judge_horizon orb below above heads op bound = Accepted ->
    exists sigma : scheduler D, forall h, In h heads -> holds (answer sigma h c q t) op bound.
  Proof.
    unfold judge_horizon. destruct (_ || _) eqn:either; [| easy]. intros (finite & inside & lo & hi & each)%judge_ends_sound.
    destruct (horizon_end_sound _ _ _ finite inside lo) as [low below_sound], (horizon_end_sound _ _ _ finite inside hi) as [high above_sound].
    apply orb_prop in either as [|]; [exists (carrying_out D high) | exists (carrying_out D low)];
      intros h listed; apply (each h); auto using carrying_obeys.
  Qed.
End Horizon.

(** Only vm_compute should ever run them. *)
Global Strategy opaque [judge_average judge_horizon].
