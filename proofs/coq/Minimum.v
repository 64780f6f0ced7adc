(** Why the lower rules hold under every scheduler. Make the least choice at each step, for each entry by itself.
    No scheduler gathers less, and the vector of these minima has f(w) <= w for one choice at each entry. *)
From Coq Require Import PArith QArith List.
From Ppcert Require Import Ereal ErealFacts Meaning Operator Fold Runs Measure Walks.
Import ListNotations.
Local Open Scope ereal_scope.

(** * The least of finitely many numbers *)

Definition emin (x y : ereal) : ereal := if ele_dec x y then x else y.
Definition minimum {C} (items : list C) (F : C -> ereal) : ereal := fold_right (fun a => emin (F a)) inf items.

Lemma emin_left x y : emin x y <= x.
Proof. unfold emin. destruct (ele_dec x y); [easy | now apply ele_total]. Qed.
Lemma emin_right x y : emin x y <= y.
Proof. unfold emin. now destruct (ele_dec x y). Qed.
Lemma emin_greatest x y z : z <= x -> z <= y -> z <= emin x y.
Proof. unfold emin. now destruct (ele_dec x y). Qed.
Lemma emin_mono a b c d : a <= b -> c <= d -> emin a c <= emin b d.
Proof. intros. apply emin_greatest; eauto using ele_trans, emin_left, emin_right. Qed.

Lemma rises_min a b x y : rises a x -> rises b y -> rises (fun k => emin (a k) (b k)) (emin x y).
Proof.
  intros [up_a <-] [up_b <-]. split; [intro; now apply emin_mono |]. apply sup_operation; auto using emin_mono.
  - intros. apply ele_antisym; auto using emin_greatest, emin_left, emin_right.
  - intros c d z below. destruct (ele_dec c z); [eauto using ele_trans, emin_left |].
    eapply ele_trans; [apply emin_right | apply sup_least]. intro k. specialize (below k).
    unfold emin in below. now destruct (ele_dec c (d k)).
Qed.

Section Finite.
  Context {C : Type}.
  Implicit Types (items : list C) (F : C -> ereal).

  Lemma minimum_le items F a : In a items -> minimum items F <= F a.
  Proof. induction items; [easy |]. intros [-> | later]; [apply emin_left | eapply ele_trans; [apply emin_right | auto]]. Qed.
  Lemma minimum_greatest items F x : (forall a, In a items -> x <= F a) -> x <= minimum items F.
  Proof. induction items; cbn [In minimum fold_right]; auto 6 using emin_greatest, ele_inf. Qed.
  Lemma minimum_mono items F G : (forall a, F a <= G a) -> minimum items F <= minimum items G.
  Proof. intro below. apply minimum_greatest. eauto using ele_trans, minimum_le. Qed.

  Lemma minimum_attained items F : items <> [] -> {a | In a items /\ F a <= minimum items F}.
  Proof.
    induction items as [| a [| b items] IH]; [easy | exists a; cbn; auto using emin_greatest with ereal |].
    intros _. destruct IH as (c & known & least); [easy |]. destruct (ele_dec (F a) (F c)) as [| less%ele_total].
    - exists a. split; [now left | apply emin_greatest; eauto using ele_trans, ele_refl].
    - exists c. split; [now right | now apply emin_greatest].
  Qed.
End Finite.

(** * The least that any scheduler gathers *)

Section Minimum.
  Context {C : Type} (options : head -> list C) (M : C -> machine).

  Definition least_step (G : C -> head -> ereal) (X : config -> ereal) (h : head) (rest : list symbol) : ereal :=
    minimum (options h) (fun a => G a h + ahead M X a h rest).

  Fixpoint least_within G (final : state -> ereal) (k : nat) (c : config) : ereal :=
    match k, c with
    | O, _ => 0
    | S _, (p, []) => final p
    | S k, (p, Z :: rest) => least_step G (least_within G final k) (p, Z) rest
    end.
  Definition cheapest G final (c : config) : ereal := sup (fun k => least_within G final k c).

  Theorem cheapest_below (sigma : policy options) G final h : cheapest G final (alone h) <= run M sigma G final h.
  Proof.
    apply sup_least. intro k. apply (run_below M sigma G final (least_within G final)); try easy.
    intros j p Z rest a. apply (minimum_le _ (fun a => G a (p, Z) + _)).
  Qed.

  Lemma cheapest_rises G final c : rises (fun k => least_within G final k c) (cheapest G final c).
  Proof.
    apply rises_sup. intro k. revert c. induction k as [| k IH]; intros [p [| Z rest]]; try apply ele_0; [easy |].
    apply minimum_mono. intro a. now apply eadd_mono, ahead_mono.
  Qed.

  Lemma cheapest_ended G final p : final p <= cheapest G final (p, []).
  Proof. apply (sup_upper (fun k => least_within G final k (p, [])) 1). Qed.

  Lemma cheapest_step G final p Z rest : least_step G (cheapest G final) (p, Z) rest <= cheapest G final (p, Z :: rest).
  Proof.
    assert (limit : rises (fun k => least_step G (least_within G final k) (p, Z) rest) (least_step G (cheapest G final) (p, Z) rest)).
    { unfold least_step, minimum. induction (options (p, Z)) as [| a others]; cbn [fold_right]; [apply rises_const |].
      apply rises_min; [| easy]. apply rises_add; [apply rises_const |].
      unfold ahead, sum. induction (rules_at (M a) (p, Z)) as [| r rs]; cbn [fold_right]; [apply rises_const |].
      apply rises_add; [| easy]. apply rises_mul; [apply rises_const | apply cheapest_rises]. }
    rewrite <- (proj2 limit). apply sup_least. intro k. apply (sup_upper (fun k => least_within G final k (p, Z :: rest)) (S k)).
  Qed.

  (** Two sums can each have their own least choices, so their minima add up to no more than the minimum of both. *)
  Lemma cheapest_superlinear x G final1 final2 final c : (forall p, x * final1 p + final2 p <= final p) ->
    x * cheapest (fun _ _ => 0) final1 c + cheapest G final2 c <= cheapest G final c.
  Proof.
    intro finals. eapply rises_le; [apply rises_add; [apply rises_mul; [apply rises_const |] |] | |]; try apply cheapest_rises.
    intro k. cbv beta. revert c. induction k as [| k IH]; intros [p [| Z rest]]; cbn [least_within]; auto; try (apply ele_eq; ring).
    apply minimum_greatest. intros a known.
    eapply ele_trans; [apply eadd_mono; [apply emul_mono; [reflexivity |] |]; apply (minimum_le _ _ a known) |].
    eapply ele_trans; [| apply eadd_mono; [reflexivity | apply ahead_mono, IH]]. rewrite ahead_linear. apply ele_eq. cbv beta. ring.
  Qed.

  Variable exits : head -> list state.
  Hypothesis distinct : forall h, NoDup (exits h).

  Definition least_return (h : head) (q : state) : ereal := cheapest (fun _ _ => 0) (only NUMBERS q) (alone h).
  Definition least_gain G (h : head) : ereal := cheapest G (fun _ => 0) (alone h).

  Theorem cheapest_split G final h :
    least_gain G h + sum (exits h) (fun q => least_return h q * final q) <= cheapest G final (alone h).
  Proof.
    apply ele_trans with (cheapest G (fun p => sum (exits h) (fun q => only NUMBERS q p * final q)) (alone h)).
    - unfold sum. induction (exits h) as [| q qs IH]; cbn [fold_right]; [apply ele_eq; unfold least_gain; ring |].
      eapply ele_trans; [| apply (cheapest_superlinear (final q) G (only NUMBERS q))].
      + eapply ele_trans; [| apply eadd_mono; [reflexivity | apply IH]]. apply ele_eq. unfold least_return. ring.
      + intro. apply ele_eq. cbv beta. ring.
    - eapply ele_trans; [| apply (cheapest_superlinear 0 G final (fun p => sum (exits h) (fun q => only NUMBERS q p * final q)))].
      + apply ele_eq. ring.
      + intro p. pose proof (total_only NUMBERS (exits h) p final (distinct h)) as single. plain. rewrite sum_total, single.
        destruct (in_dec _ _ _); [| apply ele_trans with 0; [| apply ele_0]]; apply ele_eq; ring.
  Qed.

  (** A run from a stack first does all that its top symbol does. *)
  Lemma stacked_cheapest G final stack : forall p,
    stacked NUMBERS exits least_return (least_gain G) final stack p <= cheapest G final (p, stack).
  Proof.
    induction stack as [| Y rest IH]; intro p; [apply cheapest_ended |]. cbn [stacked].
    set (X q := cheapest G final (q, rest)). apply ele_trans with (cheapest G X (p, [Y])).
    - eapply ele_trans; [| apply (cheapest_split G X (p, Y))]. apply eadd_mono; [easy |].
      apply sum_mono. intros q _. apply emul_mono; [easy | apply IH].
    - apply sup_least. intro k. change (Y :: rest) with ([Y] ++ rest). generalize p, [Y].
      induction k as [| k IH']; intros q [| Z stack]; try apply ele_0; [easy |].
      eapply ele_trans; [| apply cheapest_step]. apply minimum_mono. intro a. apply eadd_mono; [easy |].
      apply sum_mono. intros r _. apply emul_mono; [easy |]. rewrite app_assoc. apply IH'.
  Qed.

  Hypothesis inhabited : forall h, options h <> [].

  Lemma least_choice G final h : {a | In a (options h) /\ let sums := fold EREAL exits least_return (rules_at (M a) h) in
    G a h + (dot EREAL (snd sums) (least_gain G) + dot EREAL (fst sums) final) <= cheapest G final (alone h)}.
  Proof.
    destruct (minimum_attained (options h) (fun a => G a h + ahead M (cheapest G final) a h []) (inhabited h)) as (a & known & least).
    exists a. split; [easy |]. destruct h as [p Z]. eapply ele_trans; [| apply cheapest_step]. eapply ele_trans; [| apply least].
    apply eadd_mono; [easy |]. eapply ele_trans; [apply ele_eq, (fold_spec NUMBERS) |].
    apply sum_mono. intros r _. apply emul_mono; [easy |]. rewrite app_nil_r. apply stacked_cheapest.
  Qed.

  Definition minima : vector ereal := fun h s =>
    match s with
    | Time | Reach | Cost => least_gain (gain_of M s) h
    | Return q => least_return h q
    | _ => inf
    end.

  Theorem minima_inductive h s : {a | In a (options h) /\ automaton_operator (M a) exits _ EREAL minima h s <= minima h s}.
  Proof.
    destruct (least_choice (match s with Return _ => fun _ _ => 0 | _ => gain_of M s end)
                (match s with Return q => only NUMBERS q | _ => fun _ => 0 end) h) as (a & known & least).
    exists a. split; [easy |]. destruct s as [| | | | q | q | q]; try apply ele_inf; (eapply ele_trans; [| apply least]).
    1-3: apply eadd_mono; [easy |]; eapply ele_trans; [| apply eadd_mono; [reflexivity | apply ele_0]];
      rewrite (SRadd_comm ereal_semiring), (SRadd_0_l ereal_semiring); reflexivity.
    eapply ele_trans; [| apply eadd_mono; [reflexivity | apply eadd_mono; [apply ele_0 | reflexivity]]].
    rewrite !(SRadd_0_l ereal_semiring). apply ele_eq, (weight_dot NUMBERS).
  Qed.
End Minimum.
