(** Bounds that hold under every scheduler, or else under each one that obeys some plan, and how they pass back over a step. *)
From Coq Require Import ZArith QArith Reals Lra Lia List.
From Ppcert Require Import Ereal ErealFacts Meaning Choices Time Limits Drifts.
Import ListNotations.
Local Open Scope R_scope.

(** A quantity of the rest of a run. The number says after how many terms its series are cut off. *)
Definition measured (D : process) : Type := scheduler D -> nat -> history -> head -> R.

(** [G] is [F] with one step of [f] before it. *)
Definition follows_by {D} (f : affine) (F G : measured D) : Prop := forall sigma k past h,
  G sigma k past h = over_choices sigma past h (fun a => Q2R (earns f h a) + onward f h a (F sigma k ((config_of h, a) :: past))).

Section Plans.
  Variable D : process.

  Definition first_at (h : head) : choice := hd (Choice h 1 [] []) (offered D h).
  Lemma first_offered h : In (first_at h) (offered D h).
  Proof. unfold first_at, offered. destruct (filter _ (choices D)); now left. Qed.

  (** A choice for each number of steps from now, and each head. *)
  Record plan := Plan { planned : nat -> head -> choice; planned_offered : forall n h, In (planned n h) (offered D h) }.

  Definition obeys (sigma : scheduler D) (p : plan) (now : nat) : Prop := forall past h rest x a n,
    length past = (n + now)%nat -> In (x, a) (draw D sigma past h rest) -> a = planned p n h.

  Definition carrying_out (p : plan) : scheduler D.
  Proof.
    apply (Scheduler D (fun past h _ => [(1%E, planned p (length past) h)])); [| intros; cbn [sum fold_right fst]; ring].
    intros past h _ x a [[= _ <-] | []]. apply planned_offered.
  Defined.
  Lemma carrying_obeys p : obeys (carrying_out p) p 0.
  Proof. intros past h rest x a n size [[= _ <-] | []]. f_equal. lia. Qed.

  Definition first_plan : plan := Plan (fun _ => first_at) (fun _ => first_offered).
  (** Without choices, this is the model's one run. *)
  Definition first_choices : scheduler D := carrying_out first_plan.

  Definition for_choices (every : bool) (h : head) (P : choice -> Prop) : Prop :=
    if every then forall a, In a (offered D h) -> P a else exists a, In a (offered D h) /\ P a.

  Lemma for_choices_weaken every h (P Q : choice -> Prop) :
    (forall a, In a (offered D h) -> P a -> Q a) -> for_choices every h P -> for_choices every h Q.
  Proof. destruct every; simpl; firstorder. Qed.

  Variables (terms : nat) (every : bool) (unit : Z).

  Definition guarantee (heads : list head) (F : measured D) (y : head -> R) : Prop := exists p, forall sigma k past h,
    every = true \/ obeys sigma p (length past) -> (terms <= k)%nat -> In h heads -> IZR unit * F sigma k past h <= y h.

  Lemma guarantee_weaken heads fewer F y z :
    guarantee heads F y -> (forall h, In h fewer -> In h heads /\ y h <= z h) -> guarantee fewer F z.
  Proof. intros [p bound] weaker. exists p. intros sigma k past h obeying late [known above]%weaker. eapply Rle_trans; eauto. Qed.

  Lemma guarantee_plainly heads F y :
    (forall sigma k past h, In h heads -> IZR unit * F sigma k past h <= y h) -> guarantee heads F y.
  Proof. exists first_plan. auto. Qed.

  Lemma guarantee_every heads F y : every = true ->
    guarantee heads F y <-> forall sigma k past h, (terms <= k)%nat -> In h heads -> IZR unit * F sigma k past h <= y h.
  Proof. intro all. split; [intros [p bound] | exists first_plan]; auto. Qed.

  Lemma guarantee_step states (finite : finite_on D states) f F G y z : follows_by f F G -> guarantee states F y ->
    (forall h, In h states -> for_choices every h (fun a => IZR unit * Q2R (earns f h a) + onward f h a y <= z h)) ->
    guarantee states G z.
  Proof.
    intros follows [later bound] step.
    set (fits h a := if Rle_dec (IZR unit * Q2R (earns f h a) + onward f h a y) (z h) then true else false).
    set (now h := match find (fits h) (offered D h) with Some a => a | None => first_at h end).
    assert (listed : forall n h, In (match n with O => now h | S n => planned later n h end) (offered D h)).
    { intros [| n] h; [| apply planned_offered]. unfold now. destruct (find _ _) eqn:found; [now apply find_some in found | apply first_offered]. }
    exists (Plan _ listed). intros sigma k past h obeying late known. rewrite follows. apply over_below. intros x a drawn.
    pose proof (draws_offered _ _ _ _ _ _ _ drawn) as own. specialize (step h known).
    apply Rle_trans with (IZR unit * Q2R (earns f h a) + onward f h a y).
    - rewrite Rmult_plus_distr_l, <- onward_scale. apply Rplus_le_compat_l. unfold onward. destruct (halted f h); [lra |].
      apply (ahead_le states); [eauto |]. intros g inside. apply bound; auto. destruct obeying as [| obeying]; [now left | right].
      intros past' g' rest x' a' n size. apply (obeying past' g' rest x' a' (S n)). simpl in size. lia.
    - unfold for_choices in step. destruct every; [auto |]. destruct obeying as [| obeying]; [easy |]. destruct step as (b & other & good).
      rewrite (obeying past h [] x a O eq_refl drawn). cbn [planned]. unfold now. destruct (find _ _) eqn:found.
      + apply find_some in found as [_ found]. unfold fits in found. now destruct (Rle_dec _ _) in found.
      + apply find_none with (x := b) in found; [| easy]. unfold fits in found. now destruct (Rle_dec _ _) in found.
  Qed.
End Plans.
