(** What the checker accepts holds under every scheduler that keeps to the options, for the run from every head. *)
From Coq Require Import PArith QArith Reals Lra List Bool.
From Ppcert Require Import Ereal ErealFacts Meaning Table Numbers Operator Rules RulesSound Compare.
From Ppcert Require Import Fold Runs Measure Walks Minimum Probability Enclosures Checker.
Import ListNotations.
Local Open Scope ereal_scope.

Lemma exits_cases rows h : exits_of rows h = nodup Pos.eq_dec (map snd (table fst (flat_map exit_of rows) h)).
Proof.
  unfold exits_of. set (named := flat_map exit_of rows). set (once := map _ (heads_of fst named)).
  pose proof (table_In fst once h) as listed. destruct (table fst once h) as [| [g states] rest].
  - destruct (table_empty fst named h) as [known | ->]; [| easy].
    eelim (fun row => proj2 (listed row)). split; [apply in_map, known | easy].
  - destruct (proj1 (listed _) (or_introl eq_refl)) as [(? & [= -> <-] & _)%in_map_iff <-]. easy.
Qed.

Lemma exits_distinct rows h : NoDup (exits_of rows h).
Proof. rewrite exits_cases. apply NoDup_nodup. Qed.

Lemma exits_sparse rows h q : ~ In q (exits_of rows h) -> triples (vals (lookup absent_in_upper rows)) h q = Triple 0 0 0.
Proof.
  rewrite exits_cases, nodup_In. intro missing.
  assert (nothing : forall s, s = Return q \/ s = First q \/ s = Second q -> vals (lookup absent_in_upper rows) h s = 0).
  { intros s part. unfold vals. destruct (lookup_listed absent_in_upper rows h s) as [-> | (r & own & listed)%in_map_iff].
    - destruct part as [-> | [-> | ->]]; apply val_zero.
    - elim missing. apply (in_map snd _ (h, q)), table_In. split; [| easy]. apply in_flat_map. exists r. split; [easy |].
      unfold exit_of. rewrite own. destruct part as [-> | [-> | ->]]; now left. }
  unfold triples. now rewrite !nothing by auto.
Qed.

Lemma weight_outside {T} (B : arithmetic T) exits x own q :
  ~ In q (map fst (fst (fold SHAPE exits (fun _ _ => tt) own))) -> weight_of B q (fst (fold B exits x own)) = zero B.
Proof.
  assert (keeps : kept SHAPE B (fun _ _ => True)) by easy.
  destruct (fold_alike keeps exits (fun _ _ => tt) x own) as [ends _]; [easy |].
  induction ends as [| a b ? ? [same _] _ IH]; [easy |]. simpl. rewrite same. destruct (Pos.eqb_spec (fst b) q); tauto.
Qed.

Lemma val_total {X} (items : list X) f g : (forall x, val (f x) = g x) -> val (total NUM items f) = sum items g.
Proof. apply (keep_total items f g val_kept). Qed.

Lemma val_returns exits x keep : val (returns (summarise exits x) keep) = sum exits (fun q => val (x (Return q)) * indicator (keep q)).
Proof. apply val_total. intro q. unfold indicator. destruct (keep q); rewrite ?val_zero; ring. Qed.

Lemma val_mass rs : val (mass_of rs) = sum rs (fun r => chance r).
Proof. apply val_total. intro. apply val_of. Qed.

Lemma finite_bounded rows : exists B, forall h s, real (value (finite rows h s)) <= real B.
Proof.
  assert (exists B, 0 <= B /\ forall h s, In (h, s) (support rows (finite rows)) -> value (finite rows h s) <= B)%R as (B & sign & above).
  { induction (support rows (finite rows)) as [| [g t] others (B & sign & above)]; [exists 0%R; split; [lra | easy] |].
    exists (B + value (finite rows g t))%R. pose proof (value_nonneg (finite rows g t)). split; [lra |].
    intros h s [[= <- <-] | later%above]; lra. }
  exists B. intros h s. apply real_mono. case_zero (finite rows h s); [lra | now apply above, support_listed].
Qed.

Lemma judge_from_sound checked heads x op bound h v : judge_from checked heads x op bound = Accepted -> In h heads ->
  (fst checked = Accepted -> encloses (snd checked h x) v) -> holds v op bound.
Proof. intros ok listed inside. apply (judge_sound _ _ _ _ _ inside), (all_accepted _ _ h ok listed). Qed.

Section Sound.
  Context {C : Type} (heads : list head) (options : head -> list C) (M : C -> machine) (m : measure) (P : proof).
  Hypothesis inhabited : forall h, options h <> [].
  Hypothesis listed : forall h a, In a (options h) -> In h heads \/ rules_at (M a) h = [].
  Hypothesis stopped : forall h a, is_target (M a) h = true -> rules_at (M a) h = [].
  Hypothesis untargeted : aim m = Terminating -> forall h a, is_target (M a) h = false.

  Lemma maps_known exits h a : In a (options h) -> In (automaton_operator (M a) exits) (maps options M exits h).
  Proof. apply (in_map (fun a => automaton_operator (M a) exits)). Qed.
  Lemma maps_polynomial exits h f : In f (maps options M exits h) -> polynomial f.
  Proof. intros (a & <- & _)%in_map_iff. apply automaton_polynomial. Qed.

  Lemma outputs_cover exits f x h s : In f (maps options M exits h) ->
    absent_in_upper s = Inf \/ In (h, s) (outputs heads options M exits) \/ f _ EREAL x h s = 0.
  Proof.
    intros (a & <- & known)%in_map_iff.
    assert (cases : forall q, (forall s, In s [Return q; First q; Second q] -> In (h, s) (outputs heads options M exits)) \/
                              ~ In q (ends_of M exits a h)).
    { intro q. destruct (listed h a known) as [own | empty]; [| right; unfold ends_of; now rewrite empty].
      destruct (in_dec Pos.eq_dec q (ends_of M exits a h)); auto.
      left. intros t part. apply in_flat_map. exists h. split; [easy |]. apply in_flat_map. exists q.
      split; [apply nodup_In, in_flat_map; eauto | apply (in_map (pair h) _ _ part)]. }
    destruct s as [| | | | q | q | q]; auto; right; (destruct (cases q) as [inside | outside]; [left; apply inside; simpl; auto | right]);
      unfold automaton_operator; [now rewrite weight_outside | |];
      (destruct (with_moments (M a)); [rewrite weight_outside by easy | cbn [weight_of fold_right]]); open; ring.
  Qed.

  Lemma upper_inductive rows : check_upper (maps options M (exits_of rows)) (outputs heads options M (exits_of rows)) (leaks options M) rows = Accepted ->
    let u := lookup absent_in_upper rows in forall h a, In a (options h) ->
    (forall s, automaton_operator (M a) (exits_of rows) _ EREAL (vals u) h s <= vals u h s) /\ (leaks options M h = true -> u h Time = Inf).
  Proof.
    intros ok u h a known. apply (check_upper_sound _ (maps_polynomial _) _ _ _ (outputs_cover _) ok). now apply maps_known.
  Qed.

  Lemma mass_sound : check_mass heads options M = Accepted -> forall h a, In a (options h) -> mass M a h <= 1.
  Proof.
    intros ok h a known. unfold mass. destruct (listed h a known) as [own | ->]; [| apply ele_0].
    pose proof (all_accepted _ _ a (all_accepted _ _ h ok own) known) as light.
    apply require_accepted, nleb_true in light. now rewrite val_mass, val_one in light.
  Qed.

  Variables (sigma : policy options) (h : head).
  Notation run := (run M sigma).
  Notation gained s := (run (gain_of M s) (fun _ => 0) h).
  Notation returned keep := (run (fun _ _ => 0) (fun q => indicator (keep q)) h).

  Definition values_under : ereal -> ereal -> values :=
    Values (fun keep => returned keep) (gained Reach) (gained Time) (gained Cost).

  (** Each true value stands in the relation [rel] to its bound. *)
  Definition compares (rel : ereal -> ereal -> Prop) (x : summary) : Prop :=
    (forall keep, rel (returned keep) (val (returns x keep))) /\
    rel (gained Time) (val (time x)) /\ rel (gained Reach) (val (reached x)) /\ rel (gained Cost) (val (cost x)).

  Lemma above_sound : fst (check_above heads options M P) = Accepted -> let u := snd (check_above heads options M P) h in
    compares ele u /\ (is_inf (time u) = false -> 1 <= ends M sigma h).
  Proof.
    unfold check_above. destruct (upper P) as [rows |]; cbn [fst snd]; [| repeat split; intros; try apply ele_inf; easy].
    intro ok. pose proof (upper_inductive rows ok) as both. cbv zeta in both. set (u := lookup absent_in_upper rows) in *.
    assert (sparse : forall g q, ~ In q (exits_of rows g) -> vals u g (Return q) = 0) by (intros g q missing; apply (f_equal m0 (exits_sparse rows g q missing))).
    pose proof (fun g a s known => proj1 (both g a known) s) as ind.
    pose proof (gained_above M sigma _ _ (exits_distinct rows) sparse ind) as above.
    split; [split; [| repeat split; apply above; auto] |].
    - intro keep. rewrite val_returns. apply (ending_above M sigma _ _ (exits_distinct rows) sparse ind).
    - cbn [summarise time]. intro finite. apply (finite_time_ends M sigma (leaks options M)).
      + intros g a known tight%negb_false_iff. rewrite forallb_forall in tight.
        destruct (orb_prop _ _ (tight a known)) as [| full%nleb_true]; auto. right. now rewrite val_mass, val_one in full.
      + intro infinite. assert (bound : inf <= vals u h Time).
        { rewrite <- infinite. apply above; auto. intros g a known. unfold strict_time, vals.
          destruct (both g a known) as [_ tight]. destruct (leaks options M g); auto. rewrite tight; auto. }
        unfold vals in bound. now destruct (u h Time).
  Qed.

  Theorem beneath_sound : fst (check_beneath options M P) = Accepted -> compares (fun a b => b <= a) (snd (check_beneath options M P) h).
  Proof.
    unfold check_beneath. cbn [fst snd]. pose proof (exits_distinct (rows_below P)) as distinct. set (exits := exits_of _) in *.
    intro ok. pose (least := minima_inductive options M exits distinct inhabited).
    pose proof (check_below_sound _ (maps_polynomial exits) (fun g s => automaton_operator (M (proj1_sig (least g s))) exits)
      (fun g s => maps_known _ _ _ (proj1 (proj2_sig (least g s)))) P ok (minima options M) (fun g s => proj2 (proj2_sig (least g s))) h) as below.
    split; [intro keep | repeat split]; (eapply ele_trans; [| apply cheapest_below]); try apply below.
    rewrite val_returns. eapply ele_trans; [| apply (cheapest_split options M exits distinct)].
    eapply ele_trans; [apply ele_eq, eq_sym, (SRadd_0_l ereal_semiring) | apply eadd_mono; [apply ele_0 |]].
    apply sum_mono. intros q _. apply emul_mono; [apply (below (Return q)) | easy].
  Qed.

  Theorem check_least_sound s : check_mass heads options M = Accepted -> check_least options M P = Accepted ->
    s = Time \/ s = Cost -> 1 <= ends M sigma h -> real (value (least_vector P h s)) <= gained s.
  Proof.
    intros light ok part sure. unfold check_least in ok. set (x g t := real (value (least_vector P g t))).
    assert (own : forall g, least_vector P g s = finite (match least P with Some rows => rows | None => [] end) g s)
      by now destruct part as [-> | ->].
    destruct (least P) as [rows |]; [| case_zero (finite [] h s); [rewrite own, H; apply ele_0 | now apply support_listed in H]].
    destruct (finite_bounded rows) as [B small].
    replace (real _) with (gains (fun g => x g s) (fun _ => 0) (alone h)) by now destruct h.
    apply (least_sound M sigma (mass_sound light) stopped _ _ B); try easy.
    - intros [p [| Z rest]]; [apply ele_0 |]. unfold x. cbn [gains]. now rewrite own.
    - intros p Z rest a known. cbn [gains]. unfold x at 1. case_zero (finite rows (p, Z) s); [rewrite own, H; apply ele_0 |].
      eapply ele_trans; [apply (check_under_sound _ (maps_polynomial _) _ _ _ _ _ _ _ ok (support_listed _ _ _ H) (maps_known _ _ a known)) |].
      fold x. set (sums := fold EREAL (fun _ => []) (fun g q => x g (Return q)) (rules_at (M a) (p, Z))).
      apply ele_trans with (gain_of M s a (p, Z) + dot EREAL (snd sums) (fun g => x g s)); [now destruct part as [-> | ->] |].
      apply eadd_mono; [easy |]. apply ele_trans with (dot EREAL (snd sums) (fun g => x g s) + dot EREAL (fst sums) (fun _ => 0)).
      { apply ele_trans with (dot EREAL (snd sums) (fun g => x g s) + 0); [apply ele_eq; ring | auto with ereal]. }
      eapply ele_trans; [apply ele_eq, (fold_spec NUMBERS) |]. apply sum_mono. intros r _. apply emul_mono; [easy |].
      destruct (push r); [apply ele_0 |]. cbn [stacked total fold_right app gains]. plain. apply ele_eq. ring.
  Qed.

  Theorem check_model_sound mean square x : let checked := check_model heads options M m P in fst checked = Accepted ->
    (let (l, u) := (snd (check_beneath options M P) h, snd (check_above heads options M P) h) in
     aim m = Terminating -> moments m = true -> encloses (first l, first u) mean /\ encloses (second l, second u) square) ->
    encloses (snd checked h x) (value_of m (values_under mean square) x).
  Proof.
    unfold check_model. cbn [fst snd]. rewrite !both_accepted.
    intros (light & [(? & ? & ? & ?) sure]%above_sound & (? & ? & ? & ?)%beneath_sound & least) spread. apply enclose_sound.
    assert (all : gained Reach + returned every = ends M sigma h).
    { rewrite (free_mul h (gained Reach)). apply eq_sym, run_linear; intros; unfold free; cbn [indicator every]; ring. }
    split; cbn [values_under true_returns true_reach true_time true_cost true_first true_second]; rewrite ?all; auto; try now split.
    - split; cbn [fst snd]; auto.
    - split; apply check_least_sound; auto.
    - intro keep. rewrite (free_mul h (returned keep)).
      apply run_linear; intros; unfold free, indicator, every; [| destruct (keep p); cbn [negb]]; ring.
    - intro G. apply ele_antisym; [| apply ele_0]. apply (run_above M sigma _ _ (fun _ => 0)); [easy |].
      intros p Z rest a _. rewrite ahead_const. unfold gain_of, gain. rewrite untargeted by easy. plain. apply ele_eq. ring.
    - now apply ends_at_most_one; [apply mass_sound |].
  Qed.
End Sound.
