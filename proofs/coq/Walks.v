(** Sums over the runs that a scheduler steers. Each choice acts as a machine of its own. *)
From Coq Require Import PArith QArith List FunctionalExtensionality.
From Ppcert Require Import Ereal ErealFacts Meaning Operator Fold Runs Measure.
Import ListNotations.
Local Open Scope ereal_scope.

(** A scheduler that keeps to [options], which are all the choices, or those of a strategy. *)
Record policy {C : Type} (options : head -> list C) := Policy {
  odds : list (config * C) -> head -> list symbol -> list (ereal * C);
  odds_known : forall past h rest x a, In (x, a) (odds past h rest) -> In a (options h);
  odds_one : forall past h rest, sum (odds past h rest) fst = 1 }.
Arguments odds {C options}.

Definition always {C} {options : head -> list C} (pick : head -> C) (known : forall h, In (pick h) (options h)) : policy options.
Proof.
  apply (Policy C options (fun _ h _ => [(1, pick h)])); [now intros _ h _ x a [[= _ <-] | []] |].
  intros. cbn [sum fold_right fst]. ring.
Defined.

Lemma rises_le a b x y : rises a x -> rises b y -> (forall k, a k <= b k) -> x <= y.
Proof. intros [_ <-] [_ <-] below. apply sup_least. intro k. eapply ele_trans; [apply below | apply sup_upper]. Qed.

Section Mixed.
  Context {C : Type} {options : head -> list C} (sigma : policy options) (past : list (config * C)) (h : head) (rest : list symbol).

  Definition mixed (F : C -> ereal) : ereal := sum (odds sigma past h rest) (fun xa => fst xa * F (snd xa)).

  Lemma mixed_mono F G : (forall a, In a (options h) -> F a <= G a) -> mixed F <= mixed G.
  Proof. intro below. apply sum_mono. intros [x a] drawn%odds_known. apply emul_mono; auto with ereal. Qed.
  Lemma mixed_ext F G : (forall a, F a = G a) -> mixed F = mixed G.
  Proof. intro same. apply sum_ext. intro. now rewrite same. Qed.
  Lemma mixed_linear x F G : mixed (fun a => x * F a + G a) = x * mixed F + mixed G.
  Proof. unfold mixed, sum. induction (odds sigma past h rest) as [| xa others IH]; cbn [fold_right]; rewrite ?IH; ring. Qed.
  Lemma mixed_const x : mixed (fun _ => x) = x.
  Proof.
    transitivity (x * sum (odds sigma past h rest) fst); [| rewrite odds_one; ring].
    unfold mixed, sum. induction (odds sigma past h rest) as [| xa others IH]; cbn [fold_right]; rewrite ?IH; ring.
  Qed.
End Mixed.

Section Walks.
  Context {C : Type} {options : head -> list C} (M : C -> machine).

  Definition gain_of (s : slot) (a : C) : head -> ereal := gain (M a) EREAL s.

  (** The expectation of X after one step by the choice a. *)
  Definition ahead (X : config -> ereal) (a : C) (h : head) (rest : list symbol) : ereal :=
    sum (rules_at (M a) h) (fun r => chance r * X (next r, push r ++ rest)).

  Lemma ahead_mono X Y a h rest : (forall c, X c <= Y c) -> ahead X a h rest <= ahead Y a h rest.
  Proof. intro below. apply sum_mono. auto with ereal. Qed.
  Lemma ahead_linear x X Y a h rest : ahead (fun c => x * X c + Y c) a h rest = x * ahead X a h rest + ahead Y a h rest.
  Proof. unfold ahead, sum. induction (rules_at (M a) h) as [| r rs IH]; cbn [fold_right]; rewrite ?IH; ring. Qed.

  Variable sigma : policy options.

  (** [G] is gained at each head on top, and [final] at the state in which the stack runs out. *)
  Fixpoint walk (G : C -> head -> ereal) (final : state -> ereal) (k : nat) (past : list (config * C)) (c : config) : ereal :=
    match k, c with
    | O, _ => 0
    | S _, (p, []) => final p
    | S k, (p, Z :: rest) =>
        mixed sigma past (p, Z) rest (fun a => G a (p, Z) + ahead (walk G final k ((c, a) :: past)) a (p, Z) rest)
    end.
  Definition run G final (h : head) : ereal := sup (fun k => walk G final k [] (alone h)).

  Lemma run_rises G final h : rises (fun k => walk G final k [] (alone h)) (run G final h).
  Proof.
    apply rises_sup. intro k. generalize (alone h), (@nil (config * C)).
    induction k as [| k IH]; intros [p [| Z rest]] past; try apply ele_0; [easy |].
    apply mixed_mono. intros a _. apply eadd_mono, ahead_mono; [easy |]. intro. apply IH.
  Qed.

  Lemma run_linear x G1 G2 G final1 final2 final h :
    (forall a h, G a h = x * G1 a h + G2 a h) -> (forall p, final p = x * final1 p + final2 p) ->
    run G final h = x * run G1 final1 h + run G2 final2 h.
  Proof.
    intros gains finals. rewrite <- (proj2 (rises_add _ _ _ _ (rises_mul _ _ _ _ (rises_const x) (run_rises G1 final1 h)) (run_rises G2 final2 h))).
    apply sup_ext. intro k. generalize (alone h), (@nil (config * C)).
    induction k as [| k IH]; intros [p [| Z rest]] past; cbn [walk]; auto; try ring.
    rewrite <- mixed_linear. apply mixed_ext. intro a. rewrite gains.
    rewrite (functional_extensionality _ _ (fun c => IH c _)), ahead_linear. ring.
  Qed.

  (** What no choice can raise bounds the sum under every scheduler. *)
  Theorem run_above G final X : (forall p, final p <= X (p, [])) ->
    (forall p Z rest a, In a (options (p, Z)) -> G a (p, Z) + ahead X a (p, Z) rest <= X (p, Z :: rest)) ->
    forall h, run G final h <= X (alone h).
  Proof.
    intros ended step h. apply sup_least. intro k. generalize (alone h), (@nil (config * C)).
    induction k as [| k IH]; intros [p [| Z rest]] past; cbn [walk]; auto with ereal.
    rewrite <- (mixed_const sigma past (p, Z) rest (X _)). apply mixed_mono. intros a known.
    eapply ele_trans; [| apply step, known]. apply eadd_mono, ahead_mono; auto with ereal.
  Qed.

  (** What every choice gathers in k steps, every scheduler does. *)
  Theorem run_below G final (Y : nat -> config -> ereal) : (forall c, Y O c <= 0) -> (forall k p, Y (S k) (p, []) <= final p) ->
    (forall k p Z rest a, In a (options (p, Z)) -> Y (S k) (p, Z :: rest) <= G a (p, Z) + ahead (Y k) a (p, Z) rest) ->
    forall k h, Y k (alone h) <= run G final h.
  Proof.
    intros first ended step k h. eapply ele_trans; [| apply (sup_upper _ k)]. generalize (alone h), (@nil (config * C)).
    induction k as [| k IH]; intros [p [| Z rest]] past; cbn [walk]; auto.
    rewrite <- (mixed_const sigma past (p, Z) rest (Y _ _)). apply mixed_mono. intros a known.
    eapply ele_trans; [apply step, known |]. apply eadd_mono, ahead_mono; auto with ereal.
  Qed.

  (** * The upper rule, for every choice *)

  Variables (exits : head -> list state) (u : vector ereal).
  Hypothesis distinct : forall h, NoDup (exits h).
  Hypothesis sparse : forall h q, ~ In q (exits h) -> u h (Return q) = 0.
  Hypothesis ind : forall h a s, In a (options h) -> automaton_operator (M a) exits _ EREAL u h s <= u h s.
  Notation returns := (fun h q => u h (Return q)).

  Lemma stacked_above G g final h :
    (forall h a, In a (options h) -> G a h + dot EREAL (snd (fold EREAL exits returns (rules_at (M a) h))) g <= g h) ->
    run G final h <= g h + sum (exits h) (fun q => u h (Return q) * final q).
  Proof.
    intro gained. destruct h as [p0 Z0].
    apply (run_above G final (fun c => stacked NUMBERS exits returns g final (snd c) (fst c))); [easy |].
    intros p Z rest a known. rewrite (free_mul (p, Z) (ahead _ _ _ _)).
    apply (stacked_step NUMBERS exits distinct returns sparse); plain; intros; rewrite <- free_mul; auto.
    apply (ind (p, Z) a (Return q) known).
  Qed.

  Theorem ending_above final h : run (fun _ _ => 0) final h <= sum (exits h) (fun q => u h (Return q) * final q).
  Proof.
    eapply ele_trans; [apply (stacked_above _ (fun _ => 0)) | apply ele_eq; ring].
    intros. unfold dot. rewrite <- sum_total, sum_zero by (intro; plain; ring). apply ele_eq. ring.
  Qed.

  (** The gain may be anything on a head where u is infinite. *)
  Theorem gained_above s G : s = Time \/ s = Reach \/ s = Cost ->
    (forall h a, In a (options h) -> G a h = gain_of s a h \/ u h s = inf) -> forall h, run G (fun _ => 0) h <= u h s.
  Proof.
    intros part same h. eapply ele_trans; [apply (stacked_above _ (fun h => u h s)) |].
    - intros g a known. destruct (same g a known) as [-> | ->]; [| apply ele_inf].
      specialize (ind g a s known). now destruct part as [-> | [-> | ->]].
    - rewrite sum_zero by (intro; ring). apply ele_eq. ring.
  Qed.
End Walks.
