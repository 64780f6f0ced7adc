(** What the rules see of a model: entries, vectors over them, and a map that can be run in any arithmetic. *)
From Coq Require Import QArith List.
From Ppcert Require Import Ereal ErealFacts Meaning Numbers.

Inductive slot := Value | Time | Reach | Cost | Return (q : state) | First (q : state) | Second (q : state).
Definition entry : Type := head * slot.
Definition vector (T : Type) := head -> slot -> T.

Record arithmetic (T : Type) := Arithmetic { zero : T; one : T; constant : Q -> T; add : T -> T -> T; mul : T -> T -> T }.
Arguments Arithmetic {T}. Arguments zero {T}. Arguments one {T}. Arguments constant {T}. Arguments add {T}. Arguments mul {T}.

Definition total {T X} (A : arithmetic T) (items : list X) (f : X -> T) : T :=
  fold_right (fun item rest => add A (f item) rest) (zero A) items.

Definition EREAL := Arithmetic 0%E 1%E rational eadd emul.
Definition NUM := Arithmetic nzero nunit num_of nadd nmul.

(** A relation that every operation keeps. *)
Record kept {S T} (A : arithmetic S) (B : arithmetic T) (rel : S -> T -> Prop) : Prop := {
  keep_zero : rel (zero A) (zero B);
  keep_one : rel (one A) (one B);
  keep_constant : forall q, rel (constant A q) (constant B q);
  keep_add : forall a b c d, rel a b -> rel c d -> rel (add A a c) (add B b d);
  keep_mul : forall a b c d, rel a b -> rel c d -> rel (mul A a c) (mul B b d) }.

Lemma keep_total {S T X} {A : arithmetic S} {B : arithmetic T} {rel} (items : list X) f g :
  kept A B rel -> (forall item, rel (f item) (g item)) -> rel (total A items f) (total B items g).
Proof. intros [] each. induction items; simpl; auto. Qed.

Definition operator := forall T, arithmetic T -> vector T -> vector T.

(** It only adds and multiplies. This is all that the rules need to know of an operator. *)
Definition polynomial (f : operator) : Prop :=
  forall S T (A : arithmetic S) (B : arithmetic T) rel x y,
    kept A B rel -> (forall h s, rel (x h s) (y h s)) -> forall h s, rel (f S A x h s) (f T B y h s).

(** f(w) <= w. The true values are the least such vector. *)
Definition inductive (f : operator) (w : vector ereal) : Prop := forall h s, (f _ EREAL w h s <= w h s)%E.
Definition below_all (f : operator) (x : vector ereal) : Prop :=
  forall w, inductive f w -> forall h s, (x h s <= w h s)%E.

(** The operator that takes each entry from a map of its own. *)
Definition entrywise (pick : head -> slot -> operator) : operator := fun T A x h s => pick h s T A x h s.

Definition vals (x : vector num) : vector ereal := fun h s => val (x h s).

Lemma val_kept : kept NUM EREAL (fun n x => val n = x).
Proof. split; cbn [NUM EREAL zero one constant add mul]; intros; subst; now autorewrite with val. Qed.

Lemma ele_kept : kept EREAL EREAL ele.
Proof. split; cbn [EREAL zero one constant add mul]; auto with ereal. Qed.

Lemma val_image f x h s : polynomial f -> val (f _ NUM x h s) = f _ EREAL (vals x) h s.
Proof. intro poly. now apply (poly _ _ _ _ _ x (vals x) val_kept). Qed.
