(** Sums of reals, and bounds on limits. *)
From Coq Require Import QArith Reals Lra Lia List.
From Ppcert Require Import Ereal ErealFacts Time.
Local Open Scope R_scope.

Section Sums.
  Context {A : Type}.
  Implicit Types (items : list A) (f g : A -> R).

  Lemma add_up_le items f g : (forall x, In x items -> f x <= g x) -> add_up items f <= add_up items g.
  Proof. induction items; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.
  Lemma add_up_ext items f g : (forall x, f x = g x) -> add_up items f = add_up items g.
  Proof. induction items; simpl; intros; f_equal; auto. Qed.
  Lemma add_up_plus items f g : add_up items (fun x => f x + g x) = add_up items f + add_up items g.
  Proof. induction items; simpl; lra. Qed.
  Lemma add_up_scale items c f : add_up items (fun x => c * f x) = c * add_up items f.
  Proof. induction items as [| x items IH]; simpl; [| rewrite IH]; ring. Qed.
End Sums.

Lemma sum_below_grows f m n : (forall k, 0 <= f k) -> (m <= n)%nat -> sum_below m f <= sum_below n f.
Proof. intros positive order. induction order as [| n]; simpl; [| specialize (positive n)]; lra. Qed.
Lemma sum_below_ext n f g : (forall k, f k = g k) -> sum_below n f = sum_below n g.
Proof. induction n; simpl; intros; f_equal; auto. Qed.
Lemma sum_below_scale n c f : sum_below n (fun k => c * f k) = c * sum_below n f.
Proof. induction n as [| n IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma real_part_nonneg x : 0 <= real_part x.
Proof. destruct x; simpl; lra. Qed.

Lemma einv_einv x : einv (einv x) = x.
Proof.
  destruct x as [a p |]; [| by_cases]. cbn [einv]. destruct (Rle_dec a 0); [by_cases |].
  assert (0 < / a) by (apply Rinv_0_lt_compat; lra). cbn [einv real]. rewrite Rmax_right by lra.
  destruct (Rle_dec (/ a) 0); [lra |]. apply Finite_eq. rewrite Rmax_right; [field; lra | now apply Rlt_le, Rinv_0_lt_compat].
Qed.

Lemma infimum_lower a n : (infimum a <= a n)%E.
Proof. rewrite <- (einv_einv (a n)). apply einv_anti, (sup_upper (fun n => einv (a n))). Qed.
Lemma infimum_greatest a y : (forall n, y <= a n)%E -> (y <= infimum a)%E.
Proof. intro below. rewrite <- (einv_einv y). apply einv_anti, sup_least. intro. apply einv_anti, below. Qed.

Lemma lim_inf_sup a : (lim_inf a <= lim_sup a)%E.
Proof.
  apply sup_least. intro i. apply infimum_greatest. intro j. eapply ele_trans; [apply (infimum_lower _ j) |].
  cbv beta. rewrite Nat.add_comm. apply (sup_upper (fun n => a (j + n)%nat)).
Qed.

Lemma lim_sup_below a y first : (forall n, (first <= n)%nat -> (a n <= y)%E) -> (lim_sup a <= y)%E.
Proof. intro late. eapply ele_trans; [apply (infimum_lower _ first) |]. apply sup_least. intro. apply late. lia. Qed.
Lemma lim_inf_above a y first : (forall n, (first <= n)%nat -> (y <= a n)%E) -> (y <= lim_inf a)%E.
Proof. intro late. eapply ele_trans; [| apply (sup_upper _ first)]. apply infimum_greatest. intro. apply late. lia. Qed.

(** [x] is at most [b] if [up], and otherwise at least [b]. *)
Definition towards (up : bool) (x b : ereal) : Prop := if up then (x <= b)%E else (b <= x)%E.
Definition sign_of (up : bool) : Z := if up then 1%Z else (-1)%Z.

Lemma towards_real up x b : IZR (sign_of up) * x <= IZR (sign_of up) * b -> towards up (real x) (real b).
Proof. destruct up; cbn [sign_of towards]; intro; apply real_mono; lra. Qed.

Lemma limits_towards up a b first :
  (forall n, (first <= n)%nat -> towards up (a n) b) -> towards up (lim_inf a) b /\ towards up (lim_sup a) b.
Proof.
  pose proof (lim_inf_sup a).
  destruct up; intro late; [apply lim_sup_below in late | apply lim_inf_above in late]; split; cbn; eauto using ele_trans.
Qed.

Lemma towards_close up x b : (forall e, 0 < e -> towards up x (real (b + IZR (sign_of up) * e))) -> towards up x (real b).
Proof.
  intro close. destruct x as [x p |]; [| specialize (close 1 Rlt_0_1); now destruct up]. destruct up; cbn in *.
  - destruct (Rle_dec x (Rmax 0 b)); [easy |]. specialize (close ((x - Rmax 0 b) / 2)).
    unfold Rmax in *. repeat destruct (Rle_dec _ _); lra.
  - destruct (Rle_dec (Rmax 0 b) x); [easy |]. specialize (close ((b - x) / 2)).
    unfold Rmax in *. repeat destruct (Rle_dec _ _); lra.
Qed.

Lemma eventually_large c e : 0 < e -> exists first, forall n, (first <= n)%nat -> 0 < INR n /\ c <= e * INR n.
Proof.
  intro positive. destruct (archimed (c / e)) as [large _]. exists (S (Z.to_nat (up (c / e)))). intros n late.
  split; [apply lt_0_INR; lia |]. replace c with (e * (c / e)) by (field; lra). apply Rmult_le_compat_l; [lra |].
  apply Rle_trans with (IZR (up (c / e))); [lra |]. rewrite INR_IZR_INZ. apply IZR_le. lia.
Qed.
