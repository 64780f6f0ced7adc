(** One step of a finite model, and the premises of the drift rule.
    Only upper bounds occur: a lower bound on x is an upper bound on [unit * x] for a negative [unit]. *)
From Coq Require Import ZArith QArith Qreals Qminmax Reals Lra Lia List Bool.
From Ppcert Require Import Ereal ErealFacts Meaning Choices Time Table Operator Rules RulesSound Measure Processes Limits Poisson.
Import ListNotations.
Local Open Scope R_scope.

(** * Exact sums and vectors *)

(** Over the least common denominator. *)
Definition qadd (a b : Q) : Q :=
  let '(_, (p, q)) := Pos.ggcd (Qden a) (Qden b) in (Zpos q * Qnum a + Zpos p * Qnum b) # (q * Qden a).
Definition qsum {A} (items : list A) (f : A -> Q) : Q := fold_right (fun item => qadd (f item)) 0%Q items.

Lemma qadd_real a b : Q2R (qadd a b) = Q2R a + Q2R b.
Proof.
  unfold qadd, Q2R. pose proof (Pos.ggcd_correct_divisors (Qden a) (Qden b)) as common.
  destruct (Pos.ggcd _ _) as [g [p q]], common as [-> ->]. cbn [Qnum Qden]. rewrite !Pos2Z.inj_mul, plus_IZR, !mult_IZR.
  field. repeat split; apply Rgt_not_eq, positive_real.
Qed.
Lemma qsum_real {A} (items : list A) f : Q2R (qsum items f) = add_up items (fun x => Q2R (f x)).
Proof. unfold qsum, add_up. induction items as [| x items IH]; cbn [fold_right]; [apply Q2R_zero | now rewrite qadd_real, IH]. Qed.

Definition indexed (rows : list (head * Z)) : head -> Z :=
  let own := table fst rows in fun h => match own h with [] => 0%Z | row :: _ => snd row end.
(** The values in the order of [heads]. *)
Definition column (heads : list head) (values : list Z) : head -> Z := indexed (combine heads values).
(** Evaluates [f] once at each head. *)
Definition tabulate (heads : list head) (f : head -> Z) : head -> Z := indexed (map (fun h => (h, f h)) heads).
Definition greatest {A} (items : list A) (f : A -> Z) : Z := fold_right (fun item => Z.max (f item)) 0%Z items.

Lemma tabulate_at heads f h : In h heads -> tabulate heads f h = f h.
Proof.
  intro listed. unfold tabulate, indexed. pose proof (table_In fst (map (fun h => (h, f h)) heads) h) as own.
  destruct (table _ _ h) as [| row rest].
  - destruct (proj2 (own (h, f h))). split; [now apply (in_map (fun h => (h, f h))) | easy].
  - now destruct (proj1 (own row) (or_introl eq_refl)) as [(g & <- & _)%in_map_iff <-].
Qed.
Lemma greatest_nonneg {A} (items : list A) f : 0 <= IZR (greatest items f).
Proof. apply IZR_le. induction items; simpl; lia. Qed.
Lemma greatest_above {A} (items : list A) f x : In x items -> IZR (f x) <= IZR (greatest items f).
Proof. intro listed. apply IZR_le. induction items; [easy |]. destruct listed as [-> | listed]; [| specialize (IHitems listed)]; simpl; lia. Qed.

Lemma member_among heads h : member heads h = among heads h.
Proof. destruct h. apply member_on_top. Qed.
Lemma member_listed heads h : member heads h = true -> In h heads.
Proof.
  unfold member. pose proof (table_In (fun h => h) heads h) as own. destruct (table _ _ h) as [| g rest]; [easy |].
  now destruct (proj1 (own g) (or_introl eq_refl)) as [listed <-].
Qed.

(** * Costs *)

Definition amount {A} (rows : list (A * Q)) : Q := qsum rows (fun row => Qmax 0 (snd row)).
Definition price_of (B : bill) : head -> choice -> Q :=
  match B with
  | PerStep => fun _ _ => 1%Q
  | Billed n rows => let own := table fst rows in
      fun h a => qadd (amount (own h)) (amount (filter (fun row => Pos.eqb (fst row) n) (fees a)))
  end.

Lemma amount_real {A} (rows : list (A * Q)) : 0 <= Q2R (amount rows) /\ sum rows (fun row => snd row) = real (Q2R (amount rows)).
Proof.
  unfold amount, sum, qsum. induction rows as [| [key x] rows [sign IH]]; cbn [fold_right snd]; [rewrite Q2R_zero; split; [lra | easy] |].
  rewrite IH, qadd_real. unfold rational. revert sign. generalize (Q2R (fold_right (fun row : A * Q => qadd (Qmax 0 (snd row))) 0%Q rows)).
  destruct (Q.max_spec_le 0 x) as [[order%Qle_Rle same] | [order%Qle_Rle same]]; rewrite (Qeq_eqR _ _ same), ?Q2R_zero in *;
    revert order; generalize (Q2R x); clear; (split; [lra | by_cases]).
Qed.

Lemma price_real B h a : Q2R (price_of B h a) = step_cost B h a.
Proof.
  unfold step_cost. destruct B as [| n rows], h as [p Z]; cbn [price_of head_price config_of cost_at fee_of fst snd].
  - rewrite Q2R_one. by_cases.
  - rewrite qadd_real, table_filter.
    destruct (amount_real (filter (fun row => same_head (fst row) (p, Z)) rows)) as [first ->].
    destruct (amount_real (filter (fun row => Pos.eqb (fst row) n) (fees a))) as [second ->].
    rewrite <- real_add by easy. cbn [real real_part]. rewrite Rmax_right; lra.
Qed.

(** * Finite models *)

Definition ahead (a : choice) (x : head -> R) : R := add_up (moves a) (fun m => Q2R (weight m) * x (successor m)).

Definition stays_in (states : list head) (a : choice) : Prop :=
  (forall m, In m (moves a) -> 0 <= Q2R (weight m) /\ In (successor m) states) /\ add_up (moves a) (fun m => Q2R (weight m)) <= 1.
Definition finite_on (D : process) (states : list head) : Prop := forall h a, In h states -> In a (offered D h) -> stays_in states a.

Definition check_finite (D : process) (states : list head) : verdict :=
  let (known, offers) := (member states, offered_at D) in
  all_of states (fun h => all_of (offers h) (fun a =>
    both (require (forallb (fun m => Qle_bool 0 (weight m) && known (successor m) && Nat.eqb (length (pushed m)) 1) (moves a)) Shape h Time)
      (require (Qle_bool (qsum (moves a) weight) 1) Mass h Time))).

Lemma check_finite_sound D states : check_finite D states = Accepted -> finite_on D states.
Proof.
  unfold check_finite. intros ok h a known listed. rewrite <- offered_at_spec in listed. apply (all_accepted _ _ h) in ok; [| easy].
  apply (all_accepted _ _ a) in ok; [| easy]. apply both_accepted in ok as [each%require_accepted mass%require_accepted%Qle_bool_real].
  rewrite qsum_real, Q2R_one in mass. split; [| easy]. intros m own. rewrite forallb_forall in each.
  apply each, andb_prop in own as [[sign%Qle_bool_real inside%member_listed]%andb_prop _]. now rewrite Q2R_zero in sign.
Qed.

Lemma ahead_scale a c x : ahead a (fun g => c * x g) = c * ahead a x.
Proof. unfold ahead. rewrite <- add_up_scale. apply add_up_ext. intro. ring. Qed.
Lemma ahead_plus a x y : ahead a (fun g => x g + y g) = ahead a x + ahead a y.
Proof. unfold ahead. rewrite <- add_up_plus. apply add_up_ext. intro. ring. Qed.
Lemma ahead_le states a x y : stays_in states a -> (forall g, In g states -> x g <= y g) -> ahead a x <= ahead a y.
Proof. intros [each _] below. apply add_up_le. intros m [sign inside]%each. apply Rmult_le_compat_l; auto. Qed.
Lemma ahead_const states a c : stays_in states a -> 0 <= c -> ahead a (fun _ => c) <= c.
Proof.
  intros [_ mass] sign. unfold ahead. rewrite (add_up_ext _ _ (fun m => c * Q2R (weight m))), add_up_scale by (intro; ring). nra.
Qed.

Section Draws.
  Context {D : process} (sigma : scheduler D) (past : history) (h : head).

  Lemma over_const c : over_choices sigma past h (fun _ => c) = c.
  Proof.
    assert (finite : forall (l : list (ereal * choice)) r p, sum l fst = Finite r p -> add_up l (fun x => real_part (fst x) * c) = r * c).
    { induction l as [| [x a] l IH]; intros r p.
      - intros [= <-]. rewrite Rmax_left; simpl; lra.
      - change (sum (_ :: l) fst) with (x + sum l fst)%E. destruct x as [x ? |], (sum l fst) as [y ? |]; try easy.
        intros [= <-]. specialize (IH _ _ eq_refl). rewrite Rmax_right by lra. simpl. lra. }
    unfold over_choices. rewrite (finite _ _ _ (draws_one D sigma past h [])), Rmax_right; lra.
  Qed.

  Lemma over_plus f g : over_choices sigma past h (fun a => f a + g a) = over_choices sigma past h f + over_choices sigma past h g.
  Proof. unfold over_choices. rewrite <- add_up_plus. apply add_up_ext. intro. ring. Qed.
  Lemma over_ext f g : (forall a, f a = g a) -> over_choices sigma past h f = over_choices sigma past h g.
  Proof. intro same. apply add_up_ext. intro. now rewrite same. Qed.

  Lemma over_below unit f b :
    (forall x a, In (x, a) (draw D sigma past h []) -> unit * f a <= b) -> unit * over_choices sigma past h f <= b.
  Proof.
    intro each. rewrite <- (over_const b). unfold over_choices. rewrite <- add_up_scale. apply add_up_le.
    intros [x a] below%each. pose proof (real_part_nonneg x). cbn [fst snd]. nra.
  Qed.
End Draws.

(** * The map x => gain + P x, where a halted head has no moves *)

Record affine := Affine { halted : head -> bool; earns : head -> choice -> Q }.

Definition onward (f : affine) (h : head) (a : choice) (x : head -> R) : R := if halted f h then 0 else ahead a x.
Definition linear (f : affine) (x : head -> Z) (h : head) (a : choice) : Q :=
  if halted f h then 0%Q else qsum (moves a) (fun m => weight m * inject_Z (x (successor m)))%Q.
Definition image (f : affine) (unit : Z) (x : head -> Z) (h : head) (a : choice) : Q :=
  qadd (earns f h a * inject_Z unit) (linear f x h a).

Lemma linear_real f x h a : Q2R (linear f x h a) = onward f h a (fun g => IZR (x g)).
Proof.
  unfold linear, onward. destruct (halted f h); [apply Q2R_zero |]. rewrite qsum_real. apply add_up_ext. intro. now rewrite Q2R_mult, Q2R_whole.
Qed.
Lemma image_real f unit x h a : Q2R (image f unit x h a) = IZR unit * Q2R (earns f h a) + onward f h a (fun g => IZR (x g)).
Proof. unfold image. rewrite qadd_real, Q2R_mult, Q2R_whole, linear_real. ring. Qed.
Lemma onward_scale f h a c x : onward f h a (fun g => c * x g) = c * onward f h a x.
Proof. unfold onward. destruct (halted f h); [ring | apply ahead_scale]. Qed.

(** * Drifts *)

(** The bias h and the gain d of a drift, times the unit and over one denominator. *)
Record drift := Drifting { common : positive; bias : head -> Z; slope : head -> Z; decay : Q }.

Definition level_of (d : drift) (h : head) : R := / IZR (Zpos (common d)) * IZR (bias d h).
Definition slope_of (d : drift) (h : head) : R := / IZR (Zpos (common d)) * IZR (slope d h).

Definition premises (f : affine) (unit : Z) (d : drift) (takes_time : bool) (h : head) (a : choice) : verdict :=
  both (require (Qle_bool (image f (Zpos (common d) * unit) (bias d) h a) (inject_Z (bias d h + if takes_time then slope d h else 0))) Drift h Cost)
    (require (Qle_bool (linear f (slope d) h a) (decay d * inject_Z (slope d h))) Decay h Cost).

Lemma premises_real f unit d takes_time h a : premises f unit d takes_time h a = Accepted ->
  IZR unit * Q2R (earns f h a) + onward f h a (level_of d) <= level_of d h + (if takes_time then slope_of d h else 0) /\
  onward f h a (slope_of d) <= Q2R (decay d) * slope_of d h.
Proof.
  intros [first%require_accepted%Qle_bool_real second%require_accepted%Qle_bool_real]%both_accepted.
  rewrite image_real, Q2R_whole, plus_IZR, mult_IZR in first. rewrite linear_real, Q2R_mult, Q2R_whole in second.
  unfold level_of, slope_of. rewrite !onward_scale. pose proof (positive_real (common d)) as positive.
  split; apply (Rmult_le_reg_l _ _ _ positive); destruct takes_time; field_simplify; lra.
Qed.

(** [unit * x <= b] as a bound on x. *)
Definition unit_for (up : bool) (scale : positive) : Z := (sign_of up * Zpos scale)%Z.
Definition unscaled (up : bool) (scale : positive) (b : Z) : Q := (sign_of up * b) # scale.

Lemma unscaled_real up scale b : IZR (sign_of up) * Q2R (unscaled up scale b) = / IZR (Zpos scale) * IZR b.
Proof. unfold unscaled, Q2R. cbn [Qnum Qden]. rewrite mult_IZR. destruct up; cbn [sign_of]; ring. Qed.
