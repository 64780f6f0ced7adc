(** The checker for polynomial systems, and its soundness. Variable v is the entry ((v, 1), Value). *)
From Coq Require Import PArith QArith List Bool.
From Ppcert Require Import Ereal ErealFacts Meaning Table Numbers Operator Rules RulesSound Compare.
Import ListNotations.
Local Open Scope ereal_scope.

Definition head_of (v : variable) : head := (v, xH).
Definition term_head (t : term) : head := head_of (defines t).

Definition equations_operator (system : list term) : operator :=
  let terms := table term_head system in
  fun T A x h s =>
    match s with
    | Value => total A (terms h) (fun t =>
        fold_right (fun v rest => mul A (x (head_of v) Value) rest) (constant A (coefficient t)) (factors t))
    | _ => zero A
    end.

Definition check_equations (system : list term) (P : proof) : verdict * (variable -> enclosure) :=
  let f := equations_operator system in
  let (below, u) := (check_below (fun _ => [f]) P, upper_vector P) in
  let outputs := map (fun h => (h, Value)) (heads_of term_head system) in
  (both (match upper P with Some rows => check_upper (fun _ => [f]) outputs (fun _ => false) rows | None => Accepted end) (fst below),
   fun v => (snd below (head_of v) Value, u (head_of v) Value)).

Section System.
  Variable system : list term.

  Lemma equations_polynomial : polynomial (equations_operator system).
  Proof.
    intros S T A B rel x y keeps related h s. destruct s; try apply keeps. apply keep_total; auto.
    intro t. destruct keeps. induction (factors t); simpl; auto.
  Qed.

  Lemma equations_image x v :
    equations_operator system _ EREAL x (head_of v) Value = right_side system (fun v => x (head_of v) Value) v.
  Proof.
    unfold equations_operator, right_side, total, sum, product. rewrite table_filter.
    rewrite (filter_ext _ (fun t => Pos.eqb (defines t) v)) by (intro; apply andb_true_r).
    induction (filter _ system) as [| t ts IH]; cbn [fold_right]; [easy |]. rewrite IH. apply (f_equal (fun a => a + _)).
    induction (factors t) as [| w ws IH']; cbn [fold_right]; [| rewrite IH']; cbn [EREAL constant mul]; ring.
  Qed.

  Lemma right_side_mono x y v : (forall v, x v <= y v) -> right_side system x v <= right_side system y v.
  Proof.
    intro below. apply (keep_total _ _ _ ele_kept). intro t. apply emul_mono; [easy |].
    unfold product. induction (factors t); cbn [fold_right]; auto with ereal.
  Qed.

  Theorem least_solution_least x : (forall v, right_side system x v <= x v) -> forall v, least_solution system v <= x v.
  Proof.
    intros ind v. apply sup_least. intro k. revert v. induction k; intro v; [apply ele_0 |].
    eapply ele_trans; [| apply ind]. now apply right_side_mono.
  Qed.

  Theorem least_solution_solves v : right_side system (least_solution system) v = least_solution system v.
  Proof.
    set (iterate k := Nat.iter k (right_side system) (fun _ => 0)).
    assert (up : forall k v, iterate k v <= iterate (S k) v).
    { induction k; intro; [apply ele_0 | now apply right_side_mono]. }
    assert (limit : rises (fun k => right_side system (iterate k) v) (right_side system (least_solution system) v)).
    { unfold right_side, sum, product. induction (filter _ system) as [| t ts]; cbn [fold_right]; [apply rises_const |].
      apply rises_add; auto. apply rises_mul; [apply rises_const |].
      induction (factors t) as [| w ws]; cbn [fold_right]; [apply rises_const |].
      apply rises_mul; auto. apply rises_sup. intro. apply up. }
    rewrite <- (proj2 limit). apply ele_antisym; apply sup_least; intro k.
    - apply (sup_upper (fun k => iterate k v) (S k)).
    - eapply ele_trans; [apply up | apply (sup_upper (fun k => right_side system (iterate k) v))].
  Qed.

  Definition equations_sound (result : verdict * (variable -> enclosure)) : Prop :=
    forall v op bound, judge (fst result) (snd result v) op bound = Accepted -> holds (least_solution system v) op bound.

  Theorem check_equations_sound P : equations_sound (check_equations system P).
  Proof.
    intros v op bound. apply judge_sound. unfold check_equations, encloses. cbn [fst snd].
    assert (polynomials : forall (h : head) f, In f [equations_operator system] -> polynomial f).
    { intros _ f [<- | []]. apply equations_polynomial. }
    intros [above below]%both_accepted. split.
    - apply (check_below_sound _ polynomials (fun _ _ => equations_operator system) (fun _ _ => or_introl eq_refl) P below
        (fun h s => match h, s with (v, xH), Value => least_solution system v | _, _ => inf end)).
      intros [w []] []; try apply ele_inf. unfold entrywise. rewrite (equations_image _ w). apply ele_eq, least_solution_solves.
    - unfold upper_vector. destruct (upper P) as [rows |]; [| apply ele_inf].
      apply (least_solution_least (fun v => vals (lookup absent_in_upper rows) (head_of v) Value)).
      intro w. rewrite <- equations_image. eapply (check_upper_sound _ polynomials); [| apply above | now left].
      intros f x h [] [<- | []]; auto. right. unfold equations_operator.
      destruct (table_empty term_head system h) as [| ->]; auto. left. now apply (in_map (fun h => (h, Value))).
  Qed.
End System.

(** Only vm_compute should ever run it. *)
Global Strategy opaque [check_equations].
