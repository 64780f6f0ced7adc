(** The checker on a model with choices, and its soundness in the words of Choices.v. *)
From Coq Require Import PArith QArith List Bool FunctionalExtensionality.
From Ppcert Require Import Ereal ErealFacts Meaning Choices Table Numbers Operator Rules RulesSound Compare.
From Ppcert Require Import Fold Runs Measure Walks Enclosures Checker CheckerSound.
Import ListNotations.
Local Open Scope ereal_scope.

(** * The checker *)

(** The name of a choice for each head. A proof without one is about every choice. *)
Definition strategy := option (list (head * positive)).

Definition offered_at (D : process) : head -> list choice :=
  let (own, plain) := (table place (choices D), table rule_head (ordinary D)) in
  fun h => match own h with [] => [Choice h 1 (map (fun r => Move (chance r) (next r) (push r)) (plain h)) []] | some => some end.

Definition named_by (rows : list (head * positive)) : head -> list choice -> list choice :=
  let names := table fst rows in fun h => filter (fun a => existsb (fun row => Pos.eqb (snd row) (name a)) (names h)).

Definition options_of (D : process) (T : strategy) : head -> list choice :=
  match T with
  | None => offered_at D
  | Some rows => let (all, named) := (offered_at D, named_by rows) in fun h => match named h (all h) with [] => all h | own => own end
  end.

Definition check_strategy (D : process) (T : strategy) : verdict :=
  match T with
  | None => Accepted
  | Some rows => let (own, named) := (table place (choices D), named_by rows) in
      all_of (heads_of place (choices D)) (fun h => require (match named h (own h) with [] => false | _ => true end) Strategy h Time)
  end.

Definition measure_of (G : goal) (B : bill) : measure := Measure G (head_price B) false.

Definition fees_of (B : bill) (a : choice) : list Q :=
  match B with PerStep => [] | Billed n _ => map snd (filter (fun row => Pos.eqb (fst row) n) (fees a)) end.

Definition rules_of (h : head) (a : choice) : list rule := map (fun m => Rule (fst h) (snd h) (weight m) (into m) (pushed m)) (moves a).

(** No choice is made at a head where the run halts. *)
Definition machine_for (G : goal) (B : bill) : choice -> machine :=
  let (bare, halted) := (machine_of (Automaton (1, 1)%positive []) (measure_of G B), member (halts_of G)) in
  fun a => Machine
    (fun h => if halted h then [] else rules_of h a)
    (is_target bare) (fun h => costs_at bare h ++ if halted h then [] else fees_of B a) false.

Definition active_heads (D : process) : list head := heads_of (fun h => h) (map place (choices D) ++ map rule_head (ordinary D)).

Definition check_process (D : process) (G : goal) (B : bill) (T : strategy) (P : proof) : result :=
  provided (both (check_strategy D T) (check_shallow P (ordinary D ++ flat_map (fun a => rules_of (place a) a) (choices D))))
    (check_model (active_heads D) (options_of D T) (machine_for G B) (measure_of G B) P).

(** * Soundness *)

Definition meaning_under {D} (sigma : scheduler D) (h : head) (G : goal) (B : bill) (x : quantity) : ereal :=
  match x, G with
  | Termination, Terminating => termination_under sigma h
  | TerminatesIn q, Terminating => terminates_in_under sigma h q
  | Reaches, Reaching target stop => reach_under sigma h target stop
  | Avoids, Reaching target stop => avoid_under sigma h target stop
  | ExpectedTime, _ => expected_time_under sigma h G
  | ExpectedCost, _ => expected_cost_under sigma h G B
  | TotalCost, Terminating => total_cost_under sigma h B
  | _, _ => 0
  end.

Lemma offered_at_spec D h : offered_at D h = offered D h.
Proof. unfold offered_at, offered. now rewrite !table_filter. Qed.

Lemma options_offered D T h a : In a (options_of D T h) -> In a (offered D h).
Proof.
  rewrite <- offered_at_spec. destruct T as [rows |]; [| easy]. cbn [options_of].
  destruct (named_by rows h (offered_at D h)) eqn:named; [easy |]. rewrite <- named. now intros []%filter_In.
Qed.

Lemma options_inhabited D T h : options_of D T h <> [].
Proof.
  assert (offered_at D h <> []) by (unfold offered_at; now destruct (table place (choices D) h)).
  destruct T as [rows |]; [| easy]. cbn [options_of]. now destruct (named_by _ _ _).
Qed.

Lemma active_listed D h a : In a (offered D h) -> In h (active_heads D) \/ moves a = [].
Proof.
  rewrite <- offered_at_spec. unfold offered_at.
  pose proof (table_In place (choices D) h) as chosen. pose proof (table_In rule_head (ordinary D) h) as plain.
  destruct (table place (choices D) h) as [| b ?].
  - intros [<- | []]. destruct (table rule_head (ordinary D) h) as [| r ?]; [now right | left].
    destruct (proj1 (plain r) (or_introl eq_refl)) as [listed <-]. apply (heads_of_In (fun h => h)), in_or_app. auto using in_map.
  - intros [listed <-]%chosen. left. apply (heads_of_In (fun h => h)), in_or_app. auto using in_map.
Qed.

Section Link.
  Context {D : process} (sigma : scheduler D) {options : head -> list choice} (rho : policy options).
  Hypothesis same_odds : odds rho = draw D sigma.
  Variables (G : goal) (B : bill) (h : head).
  Notation M := (machine_for G B).
  Notation expect := (expected_under sigma h (halts_of G)).

  Lemma ahead_for g rest X a :
    ahead M X a g rest = if member (halts_of G) g then 0 else sum (moves a) (fun m => weight m * X (into m, pushed m ++ rest)).
  Proof. unfold ahead. cbn [machine_for rules_at]. destruct (member _ g); [easy | apply sum_map]. Qed.

  Lemma expected_run gain fee gains final : (forall p, gain (p, []) = final p) ->
    (forall p Z rest a, gains a (p, Z) = gain (p, Z :: rest) + if member (halts_of G) (p, Z) then 0 else fee a) ->
    run M rho gains final h = expect gain fee.
  Proof.
    intros ended going. apply sup_ext. intro k. change (fst h, [snd h]) with (alone h). generalize (alone h), (@nil (config * choice)).
    induction k as [| k IH]; intros [p [| Z rest]] past; cbn [walk gathered]; auto.
    rewrite <- member_on_top. specialize (going p Z rest). pose proof (ahead_for (p, Z) rest) as step. destruct (member _ (p, Z)).
    - rewrite <- (mixed_const rho past (p, Z) rest (gain _ + 0)). apply mixed_ext. intro a. rewrite going, step. ring.
    - rewrite <- (mixed_const rho past (p, Z) rest (gain _)), (free_mul h (mixed _ _ _ _ (fun _ => gain _))).
      erewrite (sum_ext (draw _ _ _ _ _)).
      + rewrite <- same_odds. etransitivity; [| apply (mixed_linear rho past (p, Z) rest _ _ (fun a => fee a +
          sum (moves a) (fun m => weight m * walk M rho gains final k ((p, Z :: rest, a) :: past) (into m, pushed m ++ rest))))].
        apply mixed_ext. intro a. rewrite going, step. unfold free. now rewrite (SRmul_1_l ereal_semiring), (SRadd_assoc ereal_semiring).
      + intros [x a]. cbn [fst snd]. do 2 f_equal. apply sum_ext. intro. now rewrite IH.
  Qed.

  Lemma values_link :
    let spent B := expect (fun c => if on_top (target_of G) c then 0 else cost_at (head_price B) c) (fee_of B) in
    values_under options M rho h 0 0 =
    Values (fun keep => probability_under sigma h (halts_of G) (fun c => terminated c && keep (fst c)))
      (probability_under sigma h (halts_of G) (on_top (target_of G))) (spent PerStep) (spent B) 0 0.
  Proof.
    unfold values_under. cbv zeta. f_equal; [extensionality keep | ..]; apply expected_run; try easy; intros p Z rest a;
      rewrite <- ?member_on_top; unfold gain_of; cbn [gain machine_for machine_of is_target measure_of aim terminated andb].
    1-3: destruct (member (halts_of G) _), (member (target_of G) (p, Z)); cbn [indicator fee_of head_price cost_at]; plain; ring.
    destruct (member (target_of G) (p, Z)) eqn:target; [rewrite (target_halts _ _ target); plain; ring |].
    rewrite (cost_link (Automaton (1, 1)%positive []) (measure_of G B)). unfold cost_of. rewrite <- !sum_total.
    etransitivity; [apply sum_app |]. f_equal. destruct (member (halts_of G) _); [easy |]. destruct B; [easy | apply sum_map].
  Qed.

  Lemma meaning_link x : meaning_under sigma h G B x = value_of (measure_of G B) (values_under options M rho h 0 0) x.
  Proof.
    rewrite values_link. unfold meaning_under, value_of, true_goal, expected_time_under.
    cbn [true_returns true_reach true_time true_cost measure_of aim moments]. destruct G; [| now destruct x].
    cbn [halts_of target_of].
    replace (fun c => terminated c && every (fst c)) with terminated by (extensionality c; now destruct c as [p []]).
    assert (unhalted : forall price, (fun c => if on_top [] c then 0 else cost_at price c) = cost_at price)
      by (intro; extensionality c; now destruct c as [p []]).
    rewrite !unhalted. now destruct x.
  Qed.
End Link.

Lemma policy_sound D G B T P (sigma : scheduler D) (rho : policy (options_of D T)) heads x op bound :
  odds rho = draw D sigma -> judge_from (check_process D G B T P) heads x op bound = Accepted ->
  forall h, In h heads -> holds (meaning_under sigma h G B x) op bound.
Proof.
  intros same ok h listed. apply (judge_from_sound _ _ _ _ _ h _ ok listed). intros [_ rules]%both_accepted.
  rewrite (meaning_link sigma rho same). apply (check_model_sound (active_heads D) _ _ (measure_of G B) P); try easy.
  - apply options_inhabited.
  - intros g a [| empty]%options_offered%active_listed; auto. right. cbn [machine_for rules_at]. unfold rules_of. rewrite empty. now destruct (member _ g).
  - intros g a target%target_halts. cbn [machine_for rules_at]. cbn [measure_of aim] in target. now rewrite target.
  - intros terminating g a. now apply no_target_member.
Qed.

Section Theorems.
  Variables (D : process) (G : goal) (B : bill) (T : strategy) (checked : result).

  (** A proof with a strategy says nothing of the other schedulers. *)
  Definition judge_for_all heads x op bound : verdict := match T with None => judge_from checked heads x op bound | _ => Unproved end.

  Record process_sound : Prop := {
    for_all : forall heads x op bound, judge_for_all heads x op bound = Accepted ->
      forall (sigma : scheduler D) h, In h heads -> holds (meaning_under sigma h G B x) op bound;
    for_some : forall heads x op bound, judge_from checked heads x op bound = Accepted ->
      exists sigma : scheduler D, forall h, In h heads -> holds (meaning_under sigma h G B x) op bound }.

  Hypothesis sound : process_sound.

  Lemma for_all_at_origin x op bound : judge_for_all [origin D] x op bound = Accepted ->
    forall sigma : scheduler D, holds (meaning_under sigma (origin D) G B x) op bound.
  Proof. intros ok sigma. apply (for_all sound _ _ _ _ ok). now left. Qed.

  Lemma for_some_at_origin x op bound : judge_from checked [origin D] x op bound = Accepted ->
    exists sigma : scheduler D, holds (meaning_under sigma (origin D) G B x) op bound.
  Proof. intros [sigma all]%(for_some sound). exists sigma. apply all. now left. Qed.
End Theorems.
Arguments for_all {D G B T checked}. Arguments for_some {D G B T checked}.
Arguments for_all_at_origin {D G B T checked}. Arguments for_some_at_origin {D G B T checked}.

Theorem check_process_sound D G B T P : process_sound D G B T (check_process D G B T P).
Proof.
  split; intros heads x op bound ok.
  - destruct T; [easy |]. intro sigma.
    assert (known : forall past h rest x a, In (x, a) (draw D sigma past h rest) -> In a (options_of D None h)).
    { intros past h rest y a drawn%draws_offered. cbn [options_of]. now rewrite offered_at_spec. }
    now apply (policy_sound D G B None P sigma (Policy _ _ _ known (draws_one D sigma))).
  - assert (known : forall h, In (hd (Choice h 1 [] []) (options_of D T h)) (options_of D T h)).
    { intro h. pose proof (options_inhabited D T h). destruct (options_of D T h); [easy | now left]. }
    pose (rho := always _ known).
    exists (Scheduler D (odds rho) (fun past h rest y a drawn => options_offered D T h a (odds_known _ rho past h rest y a drawn)) (odds_one _ rho)).
    now apply (policy_sound D G B T P _ rho).
Qed.

(** No export needs this. It ties the two meanings together: without choices, every scheduler gives the runs of Meaning.v. *)
Theorem without_choices A (sigma : scheduler (Process (start A) (rules A) [])) halts gain B :
  expected_under sigma (start A) halts gain (fee_of B) = expected A halts gain.
Proof.
  pose (rho := Policy _ _ _ (draws_offered _ sigma) (draws_one _ sigma)).
  assert (unfolded : forall k past c X, (forall past c, gathered sigma halts gain (fee_of B) k past c = X c) ->
    gathered sigma halts gain (fee_of B) (S k) past c = gain c + if on_top halts c then 0 else sum (step A c) (fun '(w, d) => (w : Q) * X d)).
  { intros k past [p [| Z rest]] X same; [cbn [gathered on_top step sum fold_right]; ring |]. cbn [gathered]. f_equal.
    destruct (on_top _ _); [easy |]. rewrite <- (mixed_const rho past (p, Z) rest (sum (step A _) _)).
    apply ele_antisym; apply sum_mono; intros [x a] [<- | []]%draws_offered; (apply emul_mono, ele_eq; [easy |]);
      replace (fee_of B _) with 0 by (now destruct B); rewrite (SRadd_0_l ereal_semiring); cbn [moves step ordinary];
      rewrite !sum_map; apply sum_ext; intro; now rewrite same. }
  assert (same : forall k past c, gathered sigma halts gain (fee_of B) (S k) past c = within A halts gain k c).
  { induction k as [| k IH]; intros past c; [| now apply unfolded].
    rewrite (unfolded O past c (fun _ => 0)), sum_zero by (try easy; intros []; ring). now destruct (on_top _ _). }
  apply ele_antisym; apply sup_least; intro k.
  - destruct k; [apply ele_0 |]. rewrite same. apply (sup_upper (fun k => within _ _ _ k _)).
  - rewrite <- (same k []). apply (sup_upper (fun k => gathered _ _ _ _ k _ _)).
Qed.

(** Only vm_compute should ever run it. *)
Global Strategy opaque [check_process].
