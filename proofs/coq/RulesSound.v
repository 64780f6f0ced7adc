(** What each executable rule establishes when it accepts. *)
From Coq Require Import PArith QArith Reals Lra List Bool.
From Ppcert Require Import Ereal ErealFacts Meaning Table Numbers Operator Jets Convexity Rules.
Local Open Scope R_scope.

Lemma both_accepted a b : both a b = Accepted <-> a = Accepted /\ b = Accepted.
Proof. destruct a; simpl; intuition congruence. Qed.
Lemma require_accepted b rule h s : require b rule h s = Accepted <-> b = true.
Proof. destruct b; simpl; intuition congruence. Qed.
Lemma all_accepted {X} (items : list X) test item : all_of items test = Accepted -> In item items -> test item = Accepted.
Proof. induction items; simpl; [easy |]. rewrite both_accepted. intuition congruence. Qed.

Lemma entries_accepted entries test h s : on_entries entries test = Accepted -> In (h, s) entries -> test h s = Accepted.
Proof.
  intros ok listed. apply all_accepted with (item := h) in ok; [| apply (heads_of_In fst _ _ listed)].
  apply all_accepted with (item := (h, s)) in ok; [easy | now apply table_In].
Qed.

Lemma choices_accepted maps entries test f h s :
  on_choices maps entries test = Accepted -> In (h, s) entries -> In f (maps h) -> test f h s = Accepted.
Proof.
  intros ok listed known. apply (entries_accepted _ _ h s) in ok; [| easy].
  apply (all_accepted _ _ (test f h) ok). now apply (in_map (fun f => test f h)).
Qed.

(** Reads the test at one entry, under the map [f], out of [ok]. *)
Ltac at_entry ok f h s :=
  apply (choices_accepted _ _ _ f h s) in ok; [cbv beta zeta in ok; rewrite ?both_accepted, ?require_accepted in ok | auto | now auto].

Lemma lookup_listed absent rows h s : lookup absent rows h s = absent s \/ In (h, s) (entries_of rows).
Proof.
  unfold lookup. destruct (find _ _) as [[[g t] x] |] eqn:found; auto. right.
  apply find_some in found as [[listed <-]%table_In same]. simpl in same.
  apply in_map_iff in listed as (r & [= own _] & listed). apply in_map_iff. exists r. split; auto. rewrite own.
  destruct t, s; try easy; apply Pos.eqb_eq in same; now subst.
Qed.

Lemma support_listed rows h s : 0 < value (finite rows h s) -> In (h, s) (support rows (finite rows)).
Proof.
  intro positive. apply filter_In. cbn [fst snd]. split; [| case_zero (finite rows h s); [lra | easy]].
  destruct (lookup_listed (fun _ => nzero) rows h s) as [absent |]; auto.
  unfold finite in positive. rewrite absent in positive. cbn in positive. rewrite value_zero in positive. lra.
Qed.

Lemma dleb_true a b : dleb a b = true -> value a <= value b.
Proof. now case_leb a b. Qed.
Lemma dleb_false a b : negb (dleb a b) = true -> value b < value a.
Proof. now case_leb a b. Qed.
Lemma nleb_true x y : nleb x y = true -> (val x <= val y)%E.
Proof. now case_nleb x y. Qed.

Section Sound.
  Variable maps : head -> list operator.
  Hypothesis polynomials : forall h f, In f (maps h) -> polynomial f.

  Theorem check_upper_sound outputs leaks rows :
    (forall f x h s, In f (maps h) -> absent_in_upper s = Inf \/ In (h, s) outputs \/ f _ EREAL x h s = 0%E) ->
    check_upper maps outputs leaks rows = Accepted ->
    let u := lookup absent_in_upper rows in forall h f, In f (maps h) ->
    (forall s, (f _ EREAL (vals u) h s <= vals u h s)%E) /\ (leaks h = true -> u h Time = Inf).
  Proof.
    intros covered ok u h f known. unfold check_upper in ok. fold u in ok. split.
    - intro s. assert (checked : In (h, s) (entries_of rows ++ outputs) -> (f _ EREAL (vals u) h s <= vals u h s)%E).
      { intro listed. at_entry ok f h s. rewrite <- val_image by eauto. unfold vals. destruct (u h s); [| apply ele_inf].
        rewrite both_accepted, !require_accepted in ok. now apply nleb_true. }
      rewrite in_app_iff in checked. destruct (lookup_listed absent_in_upper rows h s) as [absent |]; auto.
      destruct (covered f (vals u) h s known) as [free | [| ->]]; auto using ele_0.
      unfold vals at 2, u at 2. rewrite absent, free. apply ele_inf.
    - intro leaky. destruct (lookup_listed absent_in_upper rows h Time); auto.
      at_entry ok f h Time; [| apply in_or_app; auto]. rewrite leaky in ok. now destruct (u h Time).
  Qed.

  Lemma check_under_sound rule entries p m h s f : check_under maps rule entries p m = Accepted ->
    In (h, s) entries -> In f (maps h) -> (real (value (p h s)) <= f _ EREAL (fun h s => real (value (m h s))) h s)%E.
  Proof. intros ok listed known. at_entry ok f h s. apply nleb_true in ok. now rewrite val_image in ok by eauto. Qed.

  (** The premises hold for every choice, and so for an operator that makes its own choice at each entry. *)
  Variable pick : head -> slot -> operator.
  Hypothesis picked : forall h s, In (pick h s) (maps h).
  Notation f := (entrywise pick).
  Notation proved x := (below_all f (fun h s => real (value (x h s)))).

  Lemma poly : polynomial f.
  Proof. intros S T A B rel x y keeps related h s. exact (polynomials h _ (picked h s) S T A B rel x y keeps related h s). Qed.

  Section Below.
    Variables (entries : list entry) (l v : vector dec).
    Hypothesis listed : forall h s, 0 < value (l h s) -> In (h, s) entries.
    Hypothesis directed : check_direction entries v = Accepted.

    Lemma direction_positive e : 0 < value (at_entry l e) -> 0 < value (at_entry v e).
    Proof.
      destruct e as [h s]. unfold at_entry. simpl. intro. pose proof directed as ok.
      apply (entries_accepted _ _ h s), require_accepted in ok; auto. now case_zero (v h s).
    Qed.

    Theorem check_lower_sound : check_lower maps entries l v = Accepted -> proved l.
    Proof.
      intro ok. apply (lower_sound f entries (at_entry l) (at_entry v) (fun _ => 0) (fun _ => dzero));
        [apply poly | intros []; apply listed | apply direction_positive |].
      intros [h s] positive. exists (fun h s => dual (l h s) (v h s)). split.
      - intro j. case_zero (at_entry l j); [now apply seen_zero | apply (seen_own (at_entry l) (at_entry v)); auto].
      - at_entry ok (pick h s) h s. destruct ok as [above%dleb_true flat%dleb_false]. unfold passes, at_entry, entrywise. cbn [fst snd]. lra.
    Qed.

    Theorem check_exact_sound stage rank : check_exact maps entries l v stage rank = Accepted -> proved l.
    Proof.
      intro ok. apply (lower_sound f entries (at_entry l) (at_entry v) (fun e => value (at_entry stage e)) (at_entry rank));
        [apply poly | intros []; apply listed | apply direction_positive |].
      intros [h s] positive. unfold check_exact in ok. at_entry ok (pick h s) h s.
      destruct (find _ _) as [[own image] |] eqn:found; [| easy].
      apply find_some in found as [(? & [= -> <-] & _)%in_map_iff [early%dleb_true late%dleb_true]%andb_prop].
      cbn [fst] in early, late. exists (seen_from l v stage rank own). split.
      - intros [g t]. change (at_entry (seen_from l v stage rank own) (g, t)) with (seen_from l v stage rank own g t).
        unfold seen_from. case_zero (l g t); [apply seen_zero, value_zero |].
        case_leb (stage g t) own; [| apply seen_zero, value_zero]. case_leb own (stage g t).
        + apply (seen_own (at_entry l) (at_entry v) _ _ _ (g, t)); unfold at_entry; cbn [fst snd]; auto. lra.
        + apply (seen_earlier (at_entry l) _ _ _ _ (g, t)). unfold at_entry. cbn [fst snd]. lra.
      - rewrite !both_accepted, !require_accepted, !orb_true_iff in ok. unfold passes, at_entry, entrywise. cbn [fst snd].
        intuition auto using dleb_true, dleb_false.
    Qed.
  End Below.

  Theorem check_raises_sound steps : forall m,
    proved m -> fst (check_raises maps m steps) = Accepted -> proved (snd (check_raises maps m steps)).
  Proof.
    induction steps as [| rows later IH]; intros m below; [easy |]. cbn [check_raises fst snd].
    intros [ok rest]%both_accepted. apply IH; auto. intros w ind h s.
    case_leb (finite rows h s) (m h s); [now apply below |]. pose proof (value_nonneg (m h s)).
    eapply ele_trans; [apply (check_under_sound _ _ _ _ h s (pick h s) ok); [apply support_listed; lra | easy] |].
    eapply ele_trans; [| apply ind]. apply poly; [apply ele_kept | now apply below].
  Qed.

  Theorem check_below_sound P : fst (check_below maps P) = Accepted -> below_all f (vals (snd (check_below maps P))).
  Proof.
    unfold check_below. cbn [fst snd]. rewrite !both_accepted. intros [[directed main] [raised ok]].
    apply check_raises_sound in raised.
    - intros w ind h s. unfold vals. case_zero (finite (diverging P) h s); [now apply raised |].
      apply ele_eq, eq_sym.
      apply (infinite_sound f (support (diverging P) (finite (diverging P))) _ (finite (diverging P)) poly raised) with (e := (h, s)); auto.
      intros [g t] grows%support_listed. at_entry ok (pick g t) g t. destruct ok. auto using dleb_true, dleb_false.
    - destruct (stages_and_ranks P) as [[stage rank] |].
      + eapply check_exact_sound; eauto using support_listed.
      + eapply check_lower_sound; eauto using support_listed.
  Qed.
End Sound.
