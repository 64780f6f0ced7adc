import PPCert.Statements

/-! # The numbers that the checks compute with

They are not kept in lowest terms, since a gcd at each step would be most of the cost. -/

namespace PPCert

def powersOfTen : Array Nat := Array.ofFn (n := 256) fun n => 10 ^ n.val

/-- `x * 10 ^ n`. -/
def shift (x n : Nat) : Nat :=
  bif Nat.beq n 0 then x else Nat.mul x (if h : n < powersOfTen.size then powersOfTen[n] else 10 ^ n)

def times (x y : Nat) : Nat := bif Nat.beq y 1 then x else Nat.mul x y

@[simp] theorem beq_decide (a b : Nat) : Nat.beq a b = decide (a = b) := by
  rw [Bool.eq_iff_iff]; simp

@[simp] theorem shift_eq (x n : Nat) : shift x n = x * 10 ^ n := by
  by_cases zero : n = 0 <;> simp [shift, zero, powersOfTen]

@[simp] theorem times_eq (x y : Nat) : times x y = x * y := by by_cases one : y = 1 <;> simp [times, one]

/-- `num / (den * 10 ^ places)`, so that decimals need no denominator. -/
structure Ratio where
  num : Nat
  den : Nat
  places : Nat
  pos : 0 < den

namespace Ratio

def zero : Ratio := ⟨0, 1, 0, Nat.one_pos⟩
def one : Ratio := ⟨1, 1, 0, Nat.one_pos⟩
def isZero (a : Ratio) : Bool := Nat.beq a.num 0

def number (a : Ratio) : Number := frac a.num (shift a.den a.places)
def val (a : Ratio) : Rat := a.number.val
def ofNumber (x : Number) : Ratio := ⟨x.val.num.natAbs, x.val.den, 0, x.val.den_pos⟩

def mul (a b : Ratio) : Ratio :=
  bif a.isZero || b.isZero then zero
  else ⟨times a.num b.num, times a.den b.den, Nat.add a.places b.places, times_eq _ _ ▸ Nat.mul_pos a.pos b.pos⟩

/-- Applies `op` to the numerators over a common denominator. -/
@[inline] def combine (op : Nat → Nat → Nat) (a b : Ratio) : Ratio :=
  let x := shift a.num (Nat.sub b.places a.places)
  let y := shift b.num (Nat.sub a.places b.places)
  let places := Nat.add a.places (Nat.sub b.places a.places)
  let common := bif Nat.beq (Nat.mod a.den b.den) 0 then b.den else Nat.gcd a.den b.den
  ⟨op (times x (Nat.div b.den common)) (times y (Nat.div a.den common)), times a.den (Nat.div b.den common), places, by
    rw [times_eq]
    refine Nat.mul_pos a.pos ?_
    simp only [common]
    cases Nat.beq (Nat.mod a.den b.den) 0
    · exact Nat.div_gcd_pos_of_pos_right _ b.pos
    · exact Nat.div_pos (Nat.le_refl _) b.pos⟩

def add (a b : Ratio) : Ratio := bif a.isZero then b else bif b.isZero then a else combine Nat.add a b

/-- `a - b`, stopping at 0. It only makes a direction, so no proof needs its value. -/
def monus (a b : Ratio) : Ratio := combine Nat.sub a b

def le (a b : Ratio) : Bool :=
  Nat.ble (shift (times a.num b.den) (Nat.sub b.places a.places)) (shift (times b.num a.den) (Nat.sub a.places b.places))

def lt (a b : Ratio) : Bool := !b.le a

/-- `start`, plus the sum of `f` over a list. -/
@[specialize] def total {α : Type} (f : α → Ratio) : List α → Ratio → Ratio
  | [], start => start
  | a :: rest, start => total f rest (start.add (f a))

end Ratio

/-- The fraction `n / d`, where `d` is positive. -/
def ratio (n d : Nat) : Ratio := ⟨n, Nat.succ (Nat.sub d 1), 0, Nat.succ_pos _⟩

end PPCert
