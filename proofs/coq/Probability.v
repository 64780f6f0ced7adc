(** The ways to end exclude each other, and in finite expected time one of them surely comes. And the least-cost rule. *)
From Coq Require Import ZArith QArith Reals Lra Lia List Bool.
From Ppcert Require Import Ereal ErealFacts Meaning Operator Fold Runs Measure Walks.
Import ListNotations.
Local Open Scope ereal_scope.

Lemma archimedean p t : t <> inf -> (forall k, real (INR k) <= real (INR k) * p + t) -> 1 <= p.
Proof.
  intros finite bound. destruct p as [p ? |], t as [t ? |]; try easy. destruct (Rle_dec 1 p); [by_cases | exfalso].
  assert (exists k, t < INR k * (1 - p))%R as [k large].
  { assert (exists z, t = z * (1 - p))%R as [z ratio] by (exists (t * / (1 - p))%R; field; lra).
    destruct (archimed z) as [large _]. exists (Z.to_nat (up z)). rewrite INR_IZR_INZ, Z2Nat.id by (apply le_IZR; nra). nra. }
  generalize (INR k), (pos_INR k), large, (bound k). clear bound finite large. by_cases.
Qed.

Section Probability.
  Context {C : Type} {options : head -> list C} (M : C -> machine) (sigma : policy options).
  Notation run := (run M sigma).
  Notation walk := (walk M sigma).

  Definition mass (a : C) (h : head) : ereal := sum (rules_at (M a) h) (fun r => chance r).
  (** The probability of terminating or reaching a target. *)
  Definition ends : head -> ereal := run (gain_of M Reach) (fun _ => 1).

  Lemma ahead_const x a h rest : ahead M (fun _ => x) a h rest = x * mass a h.
  Proof. unfold ahead, mass, sum. induction (rules_at (M a) h) as [| r rs IH]; cbn [fold_right]; rewrite ?IH; ring. Qed.

  Section Bounded.
    Hypothesis bounded : forall h a, In a (options h) -> mass a h <= 1.
    Hypothesis stopped : forall h a, is_target (M a) h = true -> rules_at (M a) h = [].

    Lemma stays_bounded h a : In a (options h) -> gain_of M Reach a h + mass a h <= 1.
    Proof.
      intro known. unfold gain_of. cbn [gain]. plain. destruct (is_target (M a) h) eqn:target.
      - unfold mass. rewrite stopped by easy. cbn [sum fold_right]. apply ele_eq. ring.
      - eapply ele_trans; [apply ele_eq | now apply (bounded h a)]. ring.
    Qed.

    Theorem ends_at_most_one h : ends h <= 1.
    Proof.
      apply (run_above M sigma _ _ (fun _ => 1)); [easy |]. intros p Z rest a known. rewrite ahead_const.
      eapply ele_trans; [apply ele_eq | now apply (stays_bounded (p, Z) a)]. ring.
    Qed.

    (** X falls by no more than the cost. As it is bounded, what is left of it goes to 0 if the run surely ends. *)
    Theorem least_sound G (X : config -> ereal) B : (forall c, X c <= real B) -> (forall p, X (p, []) = 0) ->
      (forall p Z rest a, In a (options (p, Z)) -> X (p, Z :: rest) <= G a (p, Z) + ahead M X a (p, Z) rest) ->
      forall h, 1 <= ends h -> X (alone h) <= run G (fun _ => 0) h.
    Proof.
      intros small empty falls h sure. set (b := real B) in *.
      assert (so_far : forall k past c, b * walk (gain_of M Reach) (fun _ => 1) k past c + X c <= 1 * walk G (fun _ => 0) k past c + b).
      { induction k as [| k IH]; intros past [p stack].
        - cbn [Walks.walk]. apply eadd_mono; [apply ele_eq; ring | easy].
        - destruct stack as [| Z rest]; cbn [Walks.walk]; [rewrite empty; apply ele_eq; ring |].
          rewrite <- (mixed_const sigma past (p, Z) rest (X _)). rewrite <- (mixed_const sigma past (p, Z) rest b) at 2.
          rewrite <- !mixed_linear. apply mixed_mono. intros a known.
          pose proof (ahead_mono M _ _ a (p, Z) rest (IH ((p, Z :: rest, a) :: past))) as step.
          rewrite !ahead_linear, ahead_const in step.
          eapply ele_trans; [apply eadd_mono; [reflexivity | apply (falls p Z rest a known)] |].
          set (e := ahead M (walk (gain_of M Reach) _ _ _) _ _ _) in *. set (c := ahead M (walk G _ _ _) _ _ _) in *.
          set (r := gain_of M Reach a (p, Z)).
          apply ele_trans with (G a (p, Z) + b * r + (b * e + ahead M X a (p, Z) rest)); [apply ele_eq; ring |].
          eapply ele_trans; [apply eadd_mono; [reflexivity | apply step] |].
          apply ele_trans with (G a (p, Z) + c + b * (r + mass a (p, Z))); [apply ele_eq; ring |].
          apply ele_trans with (G a (p, Z) + c + b * 1); [now apply eadd_mono, emul_mono, stays_bounded | apply ele_eq; ring]. }
      assert (limit : b * ends h + X (alone h) <= 1 * run G (fun _ => 0) h + b).
      { eapply rises_le; [| | intro k; apply (so_far k [] (alone h))];
          apply rises_add; try apply rises_const; (apply (rises_mul (fun _ => _)); [apply rises_const | apply run_rises]). }
      apply (ele_trans (b * 1 + X (alone h))) in limit; [| auto with ereal].
      rewrite (SRmul_comm ereal_semiring b), !(SRmul_1_l ereal_semiring) in limit.
      revert limit. generalize (X (alone h)), (run G (fun _ => 0) h). unfold b. clear. by_cases.
    Qed.
  End Bounded.

  Variable leaks : head -> bool.
  Hypothesis tight : forall h a, In a (options h) -> leaks h = false -> is_target (M a) h = true \/ 1 <= mass a h.

  (** Time, where a head at which the run may be lost counts as infinite. *)
  Definition strict_time (a : C) (h : head) : ereal := if leaks h then inf else gain_of M Time a h.

  (** A run that has not ended after n steps has spent n steps. *)
  Theorem finite_time_ends h : run strict_time (fun _ => 0) h <> inf -> 1 <= ends h.
  Proof.
    intro finite. apply (archimedean _ _ finite). intro n. set (N := real (INR n)).
    unfold ends. rewrite <- (run_linear M sigma N _ _ _ _ _ _ h (fun _ _ => eq_refl) (fun _ => eq_refl)).
    replace N with (real (INR (Nat.min n n))) at 1 by now rewrite Nat.min_id.
    assert (capped : forall k, real (INR (Nat.min k n)) <= N) by (intro; apply real_mono, le_INR, Nat.le_min_r).
    assert (ended : forall k x y, real (INR (Nat.min k n)) <= N * 1 + x + y).
    { intros k x y. apply ele_trans with (N * 1 + 0 + 0); [| auto with ereal]. eapply ele_trans; [apply capped | apply ele_eq; ring]. }
    apply (run_below M sigma _ _ (fun k _ => real (INR (Nat.min k n)))); [easy | |].
    - intros k _. eapply ele_trans; [apply capped | apply ele_eq; ring].
    - intros k p Z rest a known. rewrite ahead_const. unfold strict_time.
      destruct (leaks (p, Z)) eqn:leaky; [rewrite eadd_inf; apply ele_inf |]. unfold gain_of. cbn [gain].
      destruct (tight _ a known leaky) as [-> | full]; [apply ended |]. destruct (is_target (M a) (p, Z)); [apply ended |]. plain.
      apply ele_trans with (N * 0 + 1 + real (INR (Nat.min k n)) * 1); [| auto with ereal].
      apply ele_trans with (real (INR (S (Nat.min k n)))); [apply real_mono, le_INR; lia |].
      rewrite S_INR, real_add by (auto using pos_INR; lra). apply ele_eq. ring.
  Qed.
End Probability.
