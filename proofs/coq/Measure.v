(** An automaton under a measure: its true values, and their link to the definitions of Meaning.v. *)
From Coq Require Import PArith QArith List Bool FunctionalExtensionality.
From Ppcert Require Import Ereal ErealFacts Meaning Table Operator Fold Runs.
Import ListNotations.
Local Open Scope ereal_scope.

Record measure := Measure { aim : goal; tariff : price; moments : bool }.

Definition target_of (G : goal) : list head := match G with Terminating => [] | Reaching target _ => target end.
Definition halts_of (G : goal) : list head := match G with Terminating => [] | Reaching target stop => target ++ stop end.
Definition rule_head (r : rule) : head := (from r, top r).

Definition member (heads : list head) : head -> bool :=
  let own := table (fun h => h) heads in fun h => match own h with [] => false | _ => true end.

Definition machine_of (A : automaton) (m : measure) : machine :=
  let (own, halted) := (table rule_head (rules A), member (halts_of (aim m))) in
  Machine (fun h => if halted h then [] else own h) (member (target_of (aim m)))
    (match tariff m with Steps => fun _ => [1%Q] | Costs rows => let listed := table fst rows in fun h => map snd (listed h) end)
    (moments m).

(** * The two domains *)

Lemma ereal_continuous : continuous EREAL ele sup.
Proof.
  split; eauto using ereal_semiring, ele_refl, ele_antisym, ele_0, ele_kept, sup_upper, sup_least; [apply ele_trans | |].
  - intros. apply rises_add; now apply rises_sup.
  - intros c a up. apply (rises_mul (fun _ => c) a); [apply rises_const | now apply rises_sup].
Qed.

Definition triple_le (a b : triple ereal) : Prop := m0 a <= m0 b /\ m1 a <= m1 b /\ m2 a <= m2 b.
Definition triple_sup (a : nat -> triple ereal) :=
  Triple (sup (fun k => m0 (a k))) (sup (fun k => m1 (a k))) (sup (fun k => m2 (a k))).

Lemma triple_eq {T} (a b : triple T) : m0 a = m0 b -> m1 a = m1 b -> m2 a = m2 b -> a = b.
Proof. destruct a, b. simpl. congruence. Qed.

(** Opens the operations of an arithmetic, and not those of [0, inf]. *)
Ltac open := cbn [ops order lim zero one constant add mul EREAL TRIPLE m0 m1 m2 fst snd] in *.

Lemma triple_continuous : continuous (TRIPLE EREAL) triple_le triple_sup.
Proof.
  split; try apply (triple_kept ele_kept); unfold triple_le, triple_sup.
  - split; intros; apply triple_eq; open; ring.
  - auto with ereal.
  - intuition (eapply ele_trans; eauto).
  - intros. apply triple_eq; now apply ele_antisym.
  - open. auto with ereal.
  - intros a k. open. repeat split; [apply (sup_upper (fun k => m0 (a k))) | apply (sup_upper (fun k => m1 (a k))) | apply (sup_upper (fun k => m2 (a k)))].
  - intros a y below. repeat split; apply sup_least, below.
  - intros a b up_a up_b. apply triple_eq; open; apply rises_add; apply rises_sup; intro; first [apply up_a | apply up_b].
  - intros c a up. assert (term : forall x (part : triple ereal -> ereal), increasing (fun k => part (a k)) ->
      rises (fun k => x * part (a k)) (x * sup (fun k => part (a k)))).
    { intros x part ?. apply (rises_mul (fun _ => x)); [apply rises_const | now apply rises_sup]. }
    apply triple_eq; open; eapply proj2; repeat apply rises_add; apply term; intro; apply up.
Qed.

Definition NUMBERS := Domain _ _ _ _ ereal_continuous.
Definition MOMENTS := Domain _ _ _ _ triple_continuous.
Ltac plain := cbn [NUMBERS MOMENTS ops order lim] in *; open.
Definition free (h : head) : ereal := 1.

Lemma sum_total {X} (items : list X) f : sum items f = total EREAL items f.
Proof. reflexivity. Qed.
Lemma sum_map {X Y} (g : X -> Y) items f : sum (map g items) f = sum items (fun x => f (g x)).
Proof. unfold sum. induction items; cbn [map fold_right]; congruence. Qed.
Lemma sum_app {X} (a b : list X) f : sum (a ++ b) f = sum a f + sum b f.
Proof. unfold sum. induction a as [| x a IH]; cbn [app fold_right]; rewrite ?IH; ring. Qed.
Lemma sum_mono {X} (items : list X) f g : (forall x, In x items -> f x <= g x) -> sum items f <= sum items g.
Proof. unfold sum. induction items; cbn [In fold_right]; auto 6 with ereal. Qed.
Lemma sum_ext {X} (items : list X) f g : (forall x, f x = g x) -> sum items f = sum items g.
Proof. apply (total_ext NUMBERS). Qed.
Lemma sum_zero {X} (items : list X) f : (forall x, f x = 0) -> sum items f = 0.
Proof. apply (total_zero NUMBERS). Qed.

(** * True values *)

Section Truth.
  Variable M : machine.
  Notation own := (rules_at M).

  Definition true_moments : head -> state -> triple ereal := returning MOMENTS own (payment M EREAL).
  Definition truth : vector ereal := fun h s =>
    match s with
    | Value => 0
    | Time | Reach | Cost => gained NUMBERS own free (gain M EREAL s) h
    | Return q => returning NUMBERS own free h q
    | First q => m1 (true_moments h q)
    | Second q => m2 (true_moments h q)
    end.

  Lemma m0_kept : kept (TRIPLE EREAL) EREAL (fun t a => m0 t = a).
  Proof. split; open; congruence. Qed.

  Lemma triples_truth : triples truth = true_moments.
  Proof.
    extensionality h. extensionality q. apply triple_eq; try reflexivity. apply eq_sym, sup_ext. intro k.
    generalize (alone h). induction k as [| k IH]; intros [p [| Z rest]]; cbn [upto gains after]; unfold only; plain;
      try (now destruct (Pos.eqb p q)); try easy.
    do 2 f_equal. apply (keep_total _ _ _ m0_kept). intro r. open. now rewrite IH.
  Qed.

  Variable exits : head -> list state.
  Hypothesis distinct : forall h, NoDup (exits h).
  Notation f := (automaton_operator M exits).

  Lemma free_mul h x : x = free h * x. Proof. unfold free. ring. Qed.

  Theorem truth_inductive : inductive f truth.
  Proof.
    intros h s. unfold automaton_operator. rewrite triples_truth.
    destruct s as [| | | | q | q | q]; [reflexivity | ..].
    1-3: rewrite (free_mul h (dot _ _ _)); apply (gained_inductive NUMBERS own free exits distinct).
    1: rewrite (free_mul h (weight_of _ _ _)); apply (returning_inductive NUMBERS own free exits distinct).
    all: destruct (with_moments M); [apply (returning_inductive MOMENTS own (payment M EREAL) exits distinct) |];
      cbn [weight_of fold_right]; open; (eapply ele_trans; [apply ele_eq | apply ele_0]); ring.
  Qed.

  Variable u : vector ereal.
  Hypothesis ind : inductive f u.
  Hypothesis sparse : forall h q, ~ In q (exits h) -> triples u h q = Triple 0 0 0.

  Lemma returns_ind h q : free h * weight_of EREAL q (fst (fold EREAL exits (fun h q => u h (Return q)) (own h))) <= u h (Return q).
  Proof. rewrite <- free_mul. apply (ind h (Return q)). Qed.

  Lemma moments_below h : with_moments M = true ->
    triple_le (ending MOMENTS own (payment M EREAL) (fun _ => one (TRIPLE EREAL)) h)
      (total (TRIPLE EREAL) (exits h) (fun q => mul (TRIPLE EREAL) (triples u h q) (one (TRIPLE EREAL)))).
  Proof.
    intro wanted. apply (ending_upper MOMENTS own _ exits distinct (triples u) sparse). clear h. intros h q.
    pose proof (ind h (First q)) as first. pose proof (ind h (Second q)) as second. unfold automaton_operator in first, second.
    rewrite wanted in first, second. repeat split; auto. eapply ele_trans; [| apply returns_ind]. apply emul_mono; [easy |].
    apply ele_eq, (weight_alike m0_kept), (fold_alike m0_kept). reflexivity.
  Qed.
End Truth.

(** * The link *)

Lemma member_on_top heads p Z rest : member heads (p, Z) = on_top heads (p, Z :: rest).
Proof.
  unfold member. rewrite table_filter. cbn [on_top]. induction heads as [| h heads IH]; [easy |].
  cbn [filter existsb]. now destruct (same_head h (p, Z)).
Qed.

Lemma target_halts G h : member (target_of G) h = true -> member (halts_of G) h = true.
Proof.
  destruct h as [p Z]. rewrite !(member_on_top _ p Z []). destruct G; [easy |].
  cbn [on_top target_of halts_of]. rewrite existsb_app. now intros ->.
Qed.
Lemma no_target_member G h : G = Terminating -> member (target_of G) h = false.
Proof. intros ->. destruct h as [p Z]. now rewrite (member_on_top _ p Z []). Qed.

Lemma rational_one : rational 1 = 1.
Proof. rewrite <- Numbers.val_of. apply Numbers.val_one. Qed.

Section Link.
  Variables (A : automaton) (m : measure).
  Notation M := (machine_of A m).

  Lemma step_sum p Z rest X : (if on_top (halts_of (aim m)) (p, Z :: rest) then 0 else sum (step A (p, Z :: rest)) (fun '(w, c) => (w : Q) * X c)) =
    sum (rules_at M (p, Z)) (fun r => chance r * X (next r, push r ++ rest)).
  Proof.
    cbn [machine_of rules_at step]. rewrite (member_on_top _ p Z rest). destruct (on_top _ _); [easy |].
    now rewrite sum_map, table_filter.
  Qed.

  Lemma expected_overall g h : (forall c, g c = h c) ->
    expected A (halts_of (aim m)) g = overall NUMBERS (rules_at M) free h (alone (start A)).
  Proof.
    intro same. apply sup_ext. intro k. change (alone (start A)) with (initial A). generalize (initial A).
    induction k as [| k IH]; intro c; cbn [within upto]; rewrite same; [easy |]. plain. f_equal.
    destruct c as [p [| Z rest]]; [easy |]. rewrite step_sum. cbn [after]. plain. rewrite <- free_mul.
    apply (total_ext NUMBERS). intro r. now rewrite IH.
  Qed.

  Lemma cost_link p Z rest : cost_at (tariff m) (p, Z :: rest) = cost_of M EREAL (p, Z).
  Proof.
    unfold cost_of. cbn [machine_of costs_at cost_at]. rewrite <- sum_total. destruct (tariff m).
    - cbn [sum fold_right]. open. rewrite rational_one. ring.
    - now rewrite sum_map, table_filter.
  Qed.

  Hypothesis unstopped : aim m = Terminating.
  Notation so_far := (upto MOMENTS (rules_at M) (payment M EREAL) (gains (fun _ => zero (TRIPLE EREAL)) (fun _ => one (TRIPLE EREAL)))).

  (** For any quadratic in the cost, and so for the cost and for its square. *)
  Lemma at_end_moments a b k : forall paid c, let t := so_far k c in
    at_end A (tariff m) (fun C => a * C + b * (C * C)) k paid c =
    a * (paid * m0 t + m1 t) + b * (paid * paid * m0 t + (paid + paid) * m1 t + m2 t).
  Proof.
    induction k as [| k IH]; intros paid [p [| Z rest]]; cbn [at_end terminated upto gains after]; try (plain; ring).
    pose proof (step_sum p Z rest) as steps. rewrite unstopped in steps. cbn [halts_of on_top existsb] in steps.
    rewrite steps, cost_link. clear steps. unfold payment at 1 3 5 7 9. unfold payment. fold (payment M EREAL).
    generalize (cost_of M EREAL (p, Z)). intro c. unfold sum, total.
    induction (rules_at M (p, Z)) as [| r rs IH']; cbn [fold_right]; [| rewrite IH', IH]; unfold payment; plain; ring.
  Qed.

  Lemma moments_link : let t := ending MOMENTS (rules_at M) (payment M EREAL) (fun _ => one (TRIPLE EREAL)) (start A) in
    first_moment A (tariff m) = m1 t /\ second_moment A (tariff m) = m2 t.
  Proof.
    split; apply sup_ext; intro k.
    - replace (fun C => C) with (fun C => 1 * C + 0 * (C * C)) by (extensionality C; ring).
      rewrite at_end_moments. change (alone (start A)) with (initial A). plain. ring.
    - replace (fun C => C * C) with (fun C => 0 * C + 1 * (C * C)) by (extensionality C; ring).
      rewrite at_end_moments. change (alone (start A)) with (initial A). plain. ring.
  Qed.
End Link.
