(** Sums over the runs of an automaton, and how the fold bounds them. The weights are numbers, or triples of moments. *)
From Coq Require Import PArith QArith List Ring FunctionalExtensionality.
From Ppcert Require Import Meaning Operator Fold.
Import ListNotations.

(** An ordered semiring with limits of increasing sequences. *)
Record continuous {K} (A : arithmetic K) (le : K -> K -> Prop) (lim : (nat -> K) -> K) : Prop := {
  laws : semi_ring_theory (zero A) (one A) (add A) (mul A) eq;
  order_refl : forall x, le x x;
  order_trans : forall x y z, le x y -> le y z -> le x z;
  order_antisym : forall x y, le x y -> le y x -> x = y;
  order_zero : forall x, le (zero A) x;
  order_kept : kept A A le;
  lim_upper : forall a k, le (a k) (lim a);
  lim_least : forall a y, (forall k, le (a k) y) -> le (lim a) y;
  lim_add : forall a b, (forall k, le (a k) (a (S k))) -> (forall k, le (b k) (b (S k))) ->
    lim (fun k => add A (a k) (b k)) = add A (lim a) (lim b);
  lim_scale : forall c a, (forall k, le (a k) (a (S k))) -> lim (fun k => mul A c (a k)) = mul A c (lim a) }.

Record domain K := Domain { ops : arithmetic K; order : K -> K -> Prop; lim : (nat -> K) -> K; valid : continuous ops order lim }.
Arguments ops {K}. Arguments order {K}. Arguments lim {K}. Arguments valid {K}.

Declare Scope domain_scope.

Section Runs.
  Context {K : Type} (D : domain K).
  Local Open Scope domain_scope.
  Local Notation "0" := (zero (ops D)) : domain_scope.
  Local Notation "1" := (one (ops D)) : domain_scope.
  Local Infix "+" := (add (ops D)) : domain_scope.
  Local Infix "*" := (mul (ops D)) : domain_scope.
  Local Infix "<=" := (order D) : domain_scope.
  Local Notation total := (total (ops D)).
  Add Ring domain_ring : (laws _ _ _ (valid D)).

  Let refl := order_refl _ _ _ (valid D).
  Let trans := order_trans _ _ _ (valid D).
  Let least := order_zero _ _ _ (valid D).
  Let add_mono := keep_add _ _ _ (order_kept _ _ _ (valid D)).
  Let mul_mono := keep_mul _ _ _ (order_kept _ _ _ (valid D)).

  Lemma order_eq x y : x = y -> x <= y. Proof. now intros ->. Qed.
  Lemma total_mono {X} (items : list X) f g : (forall x, f x <= g x) -> total items f <= total items g.
  Proof. apply keep_total, (valid D). Qed.
  Lemma total_ext {X} (items : list X) f g : (forall x, f x = g x) -> total items f = total items g.
  Proof. intro. f_equal. now extensionality x. Qed.
  Lemma total_add {X} (items : list X) f g : total items (fun x => f x + g x) = total items f + total items g.
  Proof. induction items as [| x items IH]; simpl; [| rewrite IH]; ring. Qed.
  Lemma total_scale {X} (items : list X) c f : total items (fun x => c * f x) = c * total items f.
  Proof. induction items as [| x items IH]; simpl; [| rewrite IH]; ring. Qed.
  Lemma total_zero {X} (items : list X) f : (forall x, f x = 0) -> total items f = 0.
  Proof. intro nothing. induction items as [| x items IH]; simpl; [| rewrite IH, nothing]; ring. Qed.
  Lemma lim_const x : lim D (fun _ => x) = x.
  Proof. apply (order_antisym _ _ _ (valid D)); [now apply (lim_least _ _ _ (valid D)) | apply (lim_upper _ _ _ (valid D) (fun _ => x) O)]. Qed.

  (** Each step from head h is weighted by [pay h] as well as by its probability. *)
  Variables (own : head -> list rule) (pay : head -> K).

  Definition after (X : config -> K) (c : config) : K :=
    match c with
    | (p, Z :: rest) => pay (p, Z) * total (own (p, Z)) (fun r => constant (ops D) (chance r) * X (next r, push r ++ rest))
    | (_, []) => 0
    end.
  Fixpoint upto (g : config -> K) (k : nat) (c : config) : K := g c + match k with O => 0 | S k => after (upto g k) c end.
  Definition overall (g : config -> K) (c : config) : K := lim D (fun k => upto g k c).

  Lemma after_mono X Y c : (forall c, X c <= Y c) -> after X c <= after Y c.
  Proof. destruct c as [p [| Z rest]]; simpl; auto using total_mono. Qed.
  Lemma after_linear a X Y c : after (fun c => a * X c + Y c) c = a * after X c + after Y c.
  Proof.
    destruct c as [p [| Z rest]]; simpl; [ring |].
    generalize (pay (p, Z)). intro b. induction (own (p, Z)) as [| r rs IH]; simpl; [ring |].
    rewrite (SRmul_comm (laws _ _ _ (valid D)) b), (SRdistr_l (laws _ _ _ (valid D))), !(SRmul_comm (laws _ _ _ (valid D)) _ b), IH. ring.
  Qed.

  Lemma upto_increasing g k : forall c, upto g k c <= upto g (S k) c.
  Proof. induction k; intro c; apply add_mono; auto. now apply after_mono. Qed.

  Lemma overall_least g X : (forall c, g c + after X c <= X c) -> forall c, overall g c <= X c.
  Proof.
    intros ind c. apply (valid D). intro k. revert c.
    induction k; intro c; (eapply trans; [| apply ind]); simpl; auto using after_mono.
  Qed.

  Lemma overall_unfold g c : overall g c = g c + after (overall g) c.
  Proof.
    pose proof (upto_increasing g) as up. transitivity (lim D (fun k => upto g (S k) c)).
    - apply (valid D); apply (lim_least _ _ _ (valid D)); intro k.
      + eapply trans; [apply up | apply (lim_upper _ _ _ (valid D) (fun k => upto g (S k) c))].
      + apply (lim_upper _ _ _ (valid D) (fun k => upto g k c)).
    - cbn [upto]. rewrite (lim_add _ _ _ (valid D)), lim_const by auto using after_mono. f_equal.
      destruct c as [p [| Z rest]]; cbn [after]; [apply lim_const |].
      rewrite (lim_scale _ _ _ (valid D)) by auto using total_mono. f_equal.
      induction (own (p, Z)) as [| r rs IH]; [apply (lim_const 0) |]. cbn [Operator.total fold_right].
      rewrite (lim_add _ _ _ (valid D)), (lim_scale _ _ _ (valid D)); auto; [f_equal; apply IH | intro; apply total_mono; auto].
  Qed.

  Lemma overall_mono f g c : (forall c, f c <= g c) -> overall f c <= overall g c.
  Proof. intro below. apply overall_least. intro d. rewrite (overall_unfold g d). auto. Qed.

  Lemma overall_linear a f g h c : (forall c, h c = a * f c + g c) -> overall h c = a * overall f c + overall g c.
  Proof.
    intro split. unfold overall. pose proof upto_increasing.
    rewrite <- (lim_scale _ _ _ (valid D)), <- (lim_add _ _ _ (valid D)) by auto. f_equal. extensionality k. revert c.
    induction k as [| k IH]; intro c; simpl; rewrite split; [ring |].
    rewrite (functional_extensionality _ _ IH), after_linear. ring.
  Qed.

  Lemma overall_zero g c : (forall c, g c = 0) -> overall g c = 0.
  Proof.
    intro nothing. apply (valid D); auto. apply (overall_least g (fun _ => 0)). intros [p [| Z rest]]; apply order_eq;
      rewrite nothing; simpl; [| rewrite total_zero by (intro; ring)]; ring.
  Qed.

  (** [g] is gained at each head on top, and [final] at the state in which the stack runs out. *)
  Definition gains (g : head -> K) (final : state -> K) (c : config) : K :=
    match c with (p, Z :: _) => g (p, Z) | (p, []) => final p end.
  Definition alone (h : head) : config := (fst h, [snd h]).
  Definition only (q p : state) : K := if Pos.eqb p q then 1 else 0.
  Definition ending (final : state -> K) (h : head) : K := overall (gains (fun _ => 0) final) (alone h).
  Definition gained (g : head -> K) (h : head) : K := overall (gains g (fun _ => 0)) (alone h).
  Definition returning (h : head) (q : state) : K := ending (only q) h.

  Variable exits : head -> list state.
  Local Notation dot := (dot (ops D)).
  Local Notation weight_of := (weight_of (ops D)).
  Local Notation fold := (fold (ops D) exits).

  (** The worth of a whole stack, from the worth of single heads. *)
  Fixpoint stacked (returns : head -> state -> K) (g : head -> K) (final : state -> K) (stack : list symbol) : state -> K :=
    match stack with
    | [] => final
    | Y :: rest => fun p => g (p, Y) + total (exits (p, Y)) (fun q => returns (p, Y) q * stacked returns g final rest q)
    end.

  Lemma stacked_app returns g final a b : stacked returns g final (a ++ b) = stacked returns g (stacked returns g final b) a.
  Proof. induction a as [| Y a IH]; simpl; now rewrite ?IH. Qed.

  Lemma dot_merge new weights F : dot (merge (ops D) new weights) F = dot new F + dot weights F.
  Proof.
    unfold Fold.dot. induction new as [| [q w] new IH]; simpl; [ring |].
    rewrite <- (SRadd_assoc (laws _ _ _ (valid D))), <- IH. clear IH.
    induction (merge (ops D) new weights) as [| [p v] rest IH]; simpl; [ring |].
    destruct (Pos.eqb_spec p q) as [-> |]; simpl; rewrite ?IH; ring.
  Qed.

  Lemma fold_spec returns g final rs :
    dot (snd (fold returns rs)) g + dot (fst (fold returns rs)) final =
    total rs (fun r => constant (ops D) (chance r) * stacked returns g final (push r) (next r)).
  Proof.
    assert (pop : forall stack weights sums, let result := pop_all (ops D) exits returns stack weights sums in
      dot (snd result) g + dot (fst result) final =
      dot weights (stacked returns g final stack) + (dot (snd sums) g + dot (fst sums) final)).
    { induction stack as [| Y rest IH]; intros weights sums; simpl; [rewrite dot_merge; ring |]. rewrite IH. clear IH.
      generalize (stacked returns g final rest). intro F. simpl.
      induction weights as [| [p w] weights IH]; simpl; [reflexivity |]. rewrite dot_merge.
      assert (spread : dot (map (fun q => (q, w * returns (p, Y) q)) (exits (p, Y))) F =
                       w * total (exits (p, Y)) (fun q => returns (p, Y) q * F q)).
      { unfold Fold.dot. induction (exits (p, Y)) as [| q qs IH']; simpl; [| rewrite IH']; ring. }
      rewrite spread. unfold Fold.dot in *. simpl.
      match type of IH with ?a = ?b => transitivity (w * (g (p, Y) + total (exits (p, Y)) (fun q => returns (p, Y) q * F q)) + a) end;
        [| rewrite IH]; ring. }
    induction rs as [| r rs IH]; simpl; [| rewrite pop, IH]; unfold Fold.dot; simpl; ring.
  Qed.

  Lemma weight_dot q weights : weight_of q weights = dot weights (only q).
  Proof. unfold Fold.dot, only. induction weights as [| [p w] rest IH]; simpl; [| rewrite IH; destruct (Pos.eqb p q)]; ring. Qed.

  Lemma total_only items p F : NoDup items ->
    total items (fun q => only q p * F q) = if in_dec Pos.eq_dec p items then F p else 0.
  Proof.
    induction 1 as [| q items fresh _ IH]; [easy |]. cbn [Operator.total fold_right]. fold (total items (fun q => only q p * F q)).
    rewrite IH. unfold only. destruct (Pos.eqb_spec p q) as [<- |], (in_dec _ p items), (in_dec _ p (_ :: items)) as [listed | missing];
      simpl in *; try ring; exfalso; intuition congruence.
  Qed.

  Hypothesis distinct : forall h, NoDup (exits h).

  Section Upper.
    Variable returns : head -> state -> K.
    Hypothesis sparse : forall h q, ~ In q (exits h) -> returns h q = 0.

    Lemma dot_exits c items weights F : NoDup items -> (forall q, ~ In q items -> c * weight_of q weights <= 0) ->
      c * dot weights F <= total items (fun q => c * weight_of q weights * F q).
    Proof.
      intro unique. unfold Fold.dot. induction weights as [| [p w] rest IH]; intro outside; [simpl; now replace (c * 0) with 0 by ring |].
      assert (parts : forall q, c * weight_of q ((p, w) :: rest) = only q p * (c * w) + c * weight_of q rest).
      { intro q. unfold only. simpl. destruct (Pos.eqb p q); ring. }
      rewrite (total_ext items _ (fun q => only q p * (c * w * F q) + c * weight_of q rest * F q)) by (intro; rewrite parts; ring).
      rewrite total_add, total_only by easy. apply trans with (c * w * F p + c * dot rest F); [apply order_eq; unfold Fold.dot; simpl; ring |].
      apply add_mono.
      - destruct (in_dec _ p items) as [| missing]; auto. replace 0 with (0 * F p) by ring. apply mul_mono; auto.
        eapply trans; [| apply (outside p missing)]. rewrite parts. unfold only. rewrite Pos.eqb_refl.
        apply trans with (1 * (c * w) + 0); [apply order_eq; ring | auto].
      - apply IH. intros q missing. eapply trans; [| apply (outside q missing)]. rewrite parts.
        apply trans with (0 + c * weight_of q rest); [apply order_eq; ring | auto].
    Qed.

    (** One step by the rules [rs], weighted by [c] and gaining [g], does not raise the worth of a stack. *)
    Lemma stacked_step rs c g u final p Z rest :
      (forall q, c * weight_of q (fst (fold returns rs)) <= returns (p, Z) q) -> g + c * dot (snd (fold returns rs)) u <= u (p, Z) ->
      g + c * total rs (fun r => constant (ops D) (chance r) * stacked returns u final (push r ++ rest) (next r)) <=
      stacked returns u final (Z :: rest) p.
    Proof.
      intros returned gained. simpl. erewrite total_ext by (intro; now rewrite stacked_app). rewrite <- fold_spec.
      set (sums := fold returns _) in *. set (F := stacked returns u final rest).
      apply trans with (g + c * dot (snd sums) u + c * dot (fst sums) F); [apply order_eq; ring |].
      apply add_mono; [easy |]. eapply trans; [apply (dot_exits _ (exits (p, Z))); auto |].
      - intros q missing. now rewrite <- (sparse _ _ missing).
      - apply total_mono. intro q. now apply mul_mono.
    Qed.

    Hypothesis returns_inductive : forall h q, pay h * weight_of q (fst (fold returns (own h))) <= returns h q.

    Theorem ending_upper final h : ending final h <= total (exits h) (fun q => returns h q * final q).
    Proof.
      eapply trans; [apply (overall_least _ (fun c => stacked returns (fun _ => 0) final (snd c) (fst c))) |].
      - intros [p [| Z rest]]; [apply order_eq; simpl; ring |]. apply stacked_step; [apply returns_inductive |].
        unfold Fold.dot. rewrite total_zero by (intro; ring). apply order_eq. simpl. ring.
      - destruct h. simpl. apply order_eq. ring.
    Qed.
  End Upper.

  Theorem ending_lower final h : total (exits h) (fun q => returning h q * final q) <= ending final h.
  Proof.
    apply trans with (ending (fun p => total (exits h) (fun q => only q p * final q)) h).
    - apply order_eq, eq_sym. unfold returning, ending. induction (exits h) as [| q qs IH]; simpl.
      + apply overall_zero. now intros [p []].
      + rewrite <- IH, (SRmul_comm (laws _ _ _ (valid D))). apply overall_linear. intros [p []]; simpl; ring.
    - apply overall_mono. intros [p []]; simpl; auto. rewrite total_only by easy. now destruct (in_dec _ _ _).
  Qed.

  (** A run from a stack first does all that its top symbol does. *)
  Lemma stacked_lower g final stack : forall p, stacked returning (gained g) final stack p <= overall (gains g final) (p, stack).
  Proof.
    induction stack as [| Y rest IH]; intro p; simpl; [rewrite overall_unfold; apply order_eq; simpl; ring |].
    set (X q := overall (gains g final) (q, rest)). apply trans with (overall (gains g X) (p, [Y])).
    - rewrite (overall_linear 1 (gains g (fun _ => 0)) (gains (fun _ => 0) X)) by (intros [q []]; simpl; ring).
      apply add_mono; [apply order_eq; unfold gained, alone; simpl; ring |].
      eapply trans; [| apply (ending_lower X (p, Y))]. apply total_mono. intro q. apply mul_mono; [easy | apply IH].
    - apply (overall_least _ (fun c => overall (gains g final) (fst c, snd c ++ rest))).
      intros [q [| Z stack]]; apply order_eq; simpl; [unfold X; ring |].
      rewrite (overall_unfold _ (q, _)). simpl. do 2 f_equal. apply total_ext. intro. now rewrite app_assoc.
  Qed.

  Lemma fold_lower g final h : let sums := fold returning (own h) in
    g h + pay h * (dot (snd sums) (gained g) + dot (fst sums) final) <= overall (gains g final) (alone h).
  Proof.
    destruct h as [p Z]. simpl. rewrite fold_spec, overall_unfold. simpl.
    apply add_mono, mul_mono, total_mono; auto. intro r. rewrite app_nil_r. auto using stacked_lower.
  Qed.

  Theorem returning_inductive h q : pay h * weight_of q (fst (fold returning (own h))) <= returning h q.
  Proof.
    eapply trans; [| apply fold_lower]. rewrite weight_dot. set (x := dot _ (only q)).
    apply trans with (0 + pay h * (0 + x)); [apply order_eq; ring | auto].
  Qed.

  Theorem gained_inductive g h : g h + pay h * dot (snd (fold returning (own h))) (gained g) <= gained g h.
  Proof.
    eapply trans; [| apply fold_lower]. set (x := dot _ (gained g)).
    apply trans with (g h + pay h * (x + 0)); [apply order_eq; ring | auto].
  Qed.
End Runs.
