(** The checker on an automaton without choices, and its soundness in the words of Meaning.v. *)
From Coq Require Import PArith QArith List Bool FunctionalExtensionality.
From Ppcert Require Import Ereal ErealFacts Meaning Table Numbers Operator Rules RulesSound Compare.
From Ppcert Require Import Fold Runs Measure Walks Enclosures Checker CheckerSound.
Import ListNotations.
Local Open Scope ereal_scope.

Definition no_choice (h : head) : list unit := [tt].

Definition check_automaton (A : automaton) (m : measure) (P : proof) : result :=
  let M := machine_of A m in
  provided (check_shallow P (rules A)) (check_model (heads_of rule_head (rules A)) no_choice (fun _ => M) m P).

Definition meaning (A : automaton) (m : measure) (x : quantity) : ereal :=
  match x, aim m, moments m with
  | Termination, Terminating, _ => termination A
  | TerminatesIn q, Terminating, _ => terminates_in A q
  | Reaches, Reaching target stop, _ => reach A target stop
  | Avoids, Reaching target stop, _ => avoid A target stop
  | ExpectedTime, G, _ => expected_time A G
  | ExpectedCost, G, _ => expected_cost A G (tariff m)
  | TotalCost, Terminating, _ => total_cost A (tariff m)
  | Mean, Terminating, true => mean A (tariff m)
  | Variance, Terminating, true => variance A (tariff m)
  | _, _, _ => 0
  end.

Lemma moments_total exits (x : state -> triple ereal) :
  let t := total (TRIPLE EREAL) exits (fun q => mul (TRIPLE EREAL) (x q) (one (TRIPLE EREAL))) in
  m1 t = sum exits (fun q => m1 (x q)) /\ m2 t = sum exits (fun q => m2 (x q)).
Proof. unfold total, sum. induction exits as [| q qs [a b]]; [easy |]. cbn [fold_right]. rewrite <- a, <- b. open. split; ring. Qed.

Definition sole : policy no_choice := always (options := no_choice) (fun _ => tt) (fun _ => or_introl eq_refl).

Lemma mixed_sole past h rest F : mixed sole past h rest F = F tt.
Proof. rewrite <- (mixed_const sole past h rest (F tt)). apply mixed_ext. now intros []. Qed.

Lemma run_overall M G final h : run (fun _ => M) sole G final h = overall NUMBERS (rules_at M) free (gains (G tt) final) (alone h).
Proof.
  assert (same : forall k past c, walk (fun _ => M) sole G final (S k) past c = upto NUMBERS (rules_at M) free (gains (G tt) final) k c).
  { induction k as [| k IH]; intros past [p [| Z rest]]; cbn [upto gains after]; plain; try (cbn [walk]; ring).
    - cbn [walk]. rewrite mixed_sole. unfold ahead. rewrite sum_zero by (intro; ring). ring.
    - rewrite <- free_mul, <- (functional_extensionality _ _ (IH ((p, Z :: rest, tt) :: past))).
      set (j := S k). cbn [walk]. now rewrite mixed_sole. }
  apply ele_antisym; apply sup_least; intro k.
  - destruct k; [apply ele_0 |]. rewrite same. apply (sup_upper (fun k => upto NUMBERS _ _ _ k _)).
  - rewrite <- (same k []). apply (sup_upper (fun k => walk _ _ _ _ k _ _)).
Qed.

Section Sound.
  Variables (A : automaton) (m : measure) (P : proof).
  Notation M := (machine_of A m).
  Notation own := (rules_at M).
  Notation heads := (heads_of rule_head (rules A)).
  Notation expect := (expected A (halts_of (aim m))).
  Notation true_values := (values_under no_choice (fun _ => M) sole (start A) (first_moment A (tariff m)) (second_moment A (tariff m))).

  Lemma values_link :
    let spent price := expect (fun c => if on_top (target_of (aim m)) c then 0 else cost_at price c) in
    true_values = Values (fun keep => expect (fun c => indicator (terminated c && keep (fst c))))
      (expect (fun c => indicator (on_top (target_of (aim m)) c))) (spent Steps) (spent (tariff m))
      (first_moment A (tariff m)) (second_moment A (tariff m)).
  Proof.
    unfold values_under. cbv zeta. f_equal; [extensionality keep | ..]; rewrite run_overall; apply eq_sym, expected_overall;
      intros [p [| Z rest]]; try easy; try now rewrite <- member_on_top, ?(cost_link A).
  Qed.

  Lemma meaning_link x : meaning A m x = value_of m true_values x.
  Proof.
    rewrite values_link. unfold meaning, value_of, true_goal, expected_time.
    cbn [true_returns true_reach true_time true_cost true_first true_second]. destruct (aim m); [| now destruct x].
    cbn [halts_of target_of].
    replace (fun c => indicator (terminated c && every (fst c))) with (fun c => indicator (terminated c)) by (extensionality c; now destruct c as [p []]).
    assert (unhalted : forall price, (fun c => if on_top [] c then 0 else cost_at price c) = cost_at price)
      by (intro; extensionality c; now destruct c as [p []]).
    rewrite !unhalted. now destruct x.
  Qed.

  Lemma heads_listed h (a : unit) : In a (no_choice h) -> In h heads \/ own h = [].
  Proof. intros _. cbn [machine_of rules_at]. destruct (table_empty rule_head (rules A) h) as [| ->]; auto. now destruct (member _ h); right. Qed.

  Hypotheses (terminating : aim m = Terminating) (wanted : moments m = true).

  Lemma moments_above : fst (check_above heads no_choice (fun _ => M) P) = Accepted ->
    let u := snd (check_above heads no_choice (fun _ => M) P) (start A) in
    first_moment A (tariff m) <= val (first u) /\ second_moment A (tariff m) <= val (second u).
  Proof.
    unfold check_above. destruct (upper P) as [rows |]; cbn [fst snd]; [| split; apply ele_inf].
    intro ok. pose proof (fun h => proj1 (upper_inductive _ _ _ heads_listed rows ok h tt (or_introl eq_refl))) as ind.
    destruct (moments_link A m terminating) as [-> ->].
    destruct (moments_below M _ (exits_distinct rows) _ ind (exits_sparse rows) (start A) wanted) as (_ & a & b).
    rewrite (proj1 (moments_total _ _)) in a. rewrite (proj2 (moments_total _ _)) in b.
    cbn [summarise first second]. now rewrite !(val_total _ _ _ (fun _ => eq_refl)).
  Qed.

  Lemma moments_beneath : fst (check_beneath no_choice (fun _ => M) P) = Accepted ->
    let l := snd (check_beneath no_choice (fun _ => M) P) (start A) in
    val (first l) <= first_moment A (tariff m) /\ val (second l) <= second_moment A (tariff m).
  Proof.
    unfold check_beneath. cbn [fst snd]. pose proof (exits_distinct (rows_below P)) as distinct. set (exits := exits_of _) in *.
    intro ok. pose proof (check_below_sound _ (maps_polynomial no_choice (fun _ => M) exits) (fun _ _ => automaton_operator M exits)
      (fun _ _ => or_introl eq_refl) P ok _ (truth_inductive M exits distinct) (start A)) as below.
    destruct (moments_link A m terminating) as [-> ->].
    destruct (ending_lower MOMENTS own (payment M EREAL) exits distinct (fun _ => one (TRIPLE EREAL)) (start A)) as (_ & a & b).
    cbn [MOMENTS ops] in a, b. rewrite (proj1 (moments_total _ _)) in a. rewrite (proj2 (moments_total _ _)) in b.
    cbn [summarise first second]. rewrite !(val_total _ _ _ (fun _ => eq_refl)).
    split; (eapply ele_trans; [| eassumption]); apply (total_mono NUMBERS); intro q; [apply (below (First q)) | apply (below (Second q))].
  Qed.
End Sound.

Definition automaton_sound (A : automaton) (m : measure) (checked : result) : Prop :=
  forall heads x op bound, judge_from checked heads x op bound = Accepted ->
  forall h, In h heads -> holds (meaning (started_at h A) m x) op bound.

Theorem check_automaton_sound A m P : automaton_sound A m (check_automaton A m P).
Proof.
  intros heads x op bound ok h listed. apply (judge_from_sound _ _ _ _ _ h _ ok listed). clear ok.
  change (check_automaton A) with (check_automaton (started_at h A)). set (B := started_at h A).
  intros [_ ok]%both_accepted. rewrite meaning_link. apply (check_model_sound _ no_choice (fun _ => machine_of B m) m P); try easy.
  - apply heads_listed.
  - intros g _ target%target_halts. cbn [machine_of rules_at]. now rewrite target.
  - intros G g _. now apply no_target_member.
  - apply both_accepted in ok as [_ [above [below _]%both_accepted]%both_accepted]. intros G wanted.
    now destruct (moments_above B m P G wanted above), (moments_beneath B m P G below).
Qed.

Lemma from_start {A m checked} : automaton_sound A m checked ->
  forall x op bound, judge_from checked [start A] x op bound = Accepted -> holds (meaning A m x) op bound.
Proof. intros sound x op bound ok. destruct A. apply (sound _ _ _ _ ok). now left. Qed.

(** Only vm_compute should ever run it. *)
Global Strategy opaque [check_automaton].
