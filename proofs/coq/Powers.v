(** The sums 1 + b + ... + b ^ (j - 1) by repeated squaring, in multiples of 1 / [fine] that are rounded in one direction. *)
From Coq Require Import ZArith QArith Qround Reals Lra Lia.
From Ppcert Require Import Poisson.
Local Open Scope R_scope.

Fixpoint geometric (b : R) (j : nat) : R := match j with O => 0 | S j => 1 + b * geometric b j end.

Lemma geometric_nonneg b j : 0 <= b -> 0 <= geometric b j.
Proof. intro. induction j; simpl; nra. Qed.
Lemma geometric_add b i j : geometric b (i + j) = geometric b i + b ^ i * geometric b j.
Proof. induction i as [| i IH]; simpl; [| rewrite IH]; ring. Qed.
Lemma geometric_one j : geometric 1 j = INR j.
Proof. induction j; [easy |]. rewrite S_INR. simpl. lra. Qed.

Section Powers.
  Variables (fine : positive) (up : bool).

  Definition product_of (a b : Z) : Z := rounded up ((a * b) # fine).
  Definition add_one (ratio sum : Z) : Z := (Zpos fine + product_of ratio sum)%Z.
  Definition twice (x : Z * Z) : Z * Z := (product_of (fst x) (fst x), snd x + product_of (fst x) (snd x))%Z.

  (** b ^ j and the sum. *)
  Fixpoint powers (ratio : Z) (j : positive) : Z * Z :=
    match j with
    | xH => (ratio, Zpos fine)
    | xO j => twice (powers ratio j)
    | xI j => let x := twice (powers ratio j) in (product_of ratio (fst x), add_one ratio (snd x))
    end.

  Definition near (x : R) (z : Z) : Prop :=
    0 <= x /\ 0 <= IZR z /\ if up then x * IZR (Zpos fine) <= IZR z else IZR z <= x * IZR (Zpos fine).

  Lemma near_outward x q : 0 <= x -> 0 <= Q2R q -> (if up then x * IZR (Zpos fine) <= Q2R q else Q2R q <= x * IZR (Zpos fine)) ->
    near x (rounded up q).
  Proof.
    intros sign positive close. pose proof (ceiling_above q). pose proof (floor_below q). unfold near, rounded.
    destruct up; repeat split; try lra. apply IZR_le, (Qfloor_resp_le 0), Qreals.Rle_Qle. now rewrite Q2R_zero.
  Qed.

  Lemma near_rounded x q : 0 <= x -> Q2R q = x * IZR (Zpos fine) -> near x (rounded up q).
  Proof. intros sign same. pose proof (positive_real fine). apply near_outward; [easy | nra | destruct up; lra]. Qed.

  Lemma near_product x y a b : near x a -> near y b -> near (x * y) (product_of a b).
  Proof.
    intros (? & ? & first) (? & ? & second). pose proof (positive_real fine) as positive.
    pose proof (Q2R_fraction (a * b) fine) as exact. rewrite mult_IZR in exact.
    assert (0 <= x * IZR (Zpos fine) /\ 0 <= y * IZR (Zpos fine)) as [] by (split; nra).
    apply near_outward; [nra | nra |]. destruct up; apply (Rmult_le_reg_r _ _ _ positive); nra.
  Qed.

  Lemma near_plus x y a b : near x a -> near y b -> near (x + y) (a + b).
  Proof. unfold near. rewrite plus_IZR. destruct up; lra. Qed.
  Lemma near_one : near 1 (Zpos fine).
  Proof. pose proof (positive_real fine). unfold near. destruct up; lra. Qed.
  Lemma near_first b : near (geometric b 1) (Zpos fine).
  Proof. replace (geometric b 1) with 1 by (simpl; ring). apply near_one. Qed.
  Lemma near_add_one b ratio j sum : near b ratio -> near (geometric b j) sum -> near (geometric b (S j)) (add_one ratio sum).
  Proof. intros. apply near_plus; auto using near_one, near_product. Qed.

  Lemma powers_near b ratio j : near b ratio ->
    near (b ^ Pos.to_nat j) (fst (powers ratio j)) /\ near (geometric b (Pos.to_nat j)) (snd (powers ratio j)).
  Proof.
    intro close. assert (doubled : forall i x, near (b ^ i) (fst x) /\ near (geometric b i) (snd x) ->
      near (b ^ (2 * i)) (fst (twice x)) /\ near (geometric b (2 * i)) (snd (twice x))).
    { intros i x []. replace (2 * i)%nat with (i + i)%nat by lia. rewrite pow_add, geometric_add. cbn [twice fst snd]. auto using near_plus, near_product. }
    induction j as [j IH%doubled | j IH%doubled |]; cbn [powers].
    - rewrite Pos2Nat.inj_xI. split; [now apply near_product | now apply near_add_one].
    - now rewrite Pos2Nat.inj_xO.
    - change (Pos.to_nat 1) with 1%nat. rewrite pow_1. split; [easy | apply near_first].
  Qed.
End Powers.
