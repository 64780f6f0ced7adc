/** What the operators make of values. Each tries small numbers first, and has exact arithmetic for all else. */
import { Fraction } from "../../../common/fraction.js";
import { type BinaryOp, type Comparison, type Exact, exactOf, isDivision } from "../ir.js";
import { fromExact, isSmall, SMALL_BITS, toExact, toFraction, type Value } from "./values.js";

/** A run-time error. Whoever runs the instruction adds the place and the values. */
export class Fault extends Error {}

type Strict = Exclude<BinaryOp, "and" | "or">;

/** Exact wherever the result is small. NaN for a division by zero, and for a fraction. */
function onSmall(op: Strict, a: number, b: number): number {
  switch (op) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "min":
      return Math.min(a, b);
    case "divide":
      return a % b === 0 ? a / b : NaN;
    case "quotient":
      return (a - (a % b)) / b;
    case "remainder":
      return a % b;
    case "modulo":
      return ((a % b) + b) % b;
    default:
      return holds(op, a - b) ? 1 : 0;
  }
}

function holds(op: Comparison, difference: number): boolean {
  switch (op) {
    case "=":
      return difference === 0;
    case "!=":
      return difference !== 0;
    case "<":
      return difference < 0;
    case "<=":
      return difference <= 0;
    case ">":
      return difference > 0;
    case ">=":
      return difference >= 0;
  }
}

function onIntegers(op: Strict, a: bigint, b: bigint): Exact {
  if (op === "+") return a + b;
  if (op === "-") return a - b;
  if (op === "*") return a * b;
  if (op === "min") return a < b ? a : b;
  if (!isDivision(op)) return holds(op, a < b ? -1 : a > b ? 1 : 0) ? 1n : 0n;
  if (b === 0n) throw new Fault("division by zero");
  if (op === "divide") return exactOf(Fraction.of(a, b));
  if (op === "quotient") return a / b;
  return op === "remainder" ? a % b : ((a % b) + b) % b;
}

function onFractions(op: Strict, a: Fraction, b: Fraction): Exact {
  if (op === "+") return exactOf(a.add(b));
  if (op === "-") return exactOf(a.sub(b));
  if (op === "*") return exactOf(a.mul(b));
  if (op === "min") return exactOf(a.compare(b) < 0 ? a : b);
  if (op === "divide" && b.sign !== 0) return exactOf(a.div(b));
  const scaled = onIntegers(op, a.num * b.den, b.num * a.den);
  return op === "remainder" || op === "modulo" ? exactOf(Fraction.of(scaled as bigint, a.den * b.den)) : scaled;
}

export function operate(op: Strict, a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number") {
    const result = onSmall(op, a, b);
    // The bit operation turns -0 into 0.
    if (isSmall(result)) return result | 0;
  }
  if (typeof a === "object" || typeof b === "object") return fromExact(onFractions(op, toFraction(a), toFraction(b)));
  return fromExact(onIntegers(op, BigInt(a), BigInt(b)));
}

/** The word of this width that has the same low bits as a whole number. */
export function wrap(value: Value, width: number, signed: boolean): Value {
  if (typeof value === "number") {
    const spare = 32 - width;
    if (width <= SMALL_BITS) return signed ? (value << spare) >> spare : (value << spare) >>> spare;
    if (signed || value >= 0) return value;
  }
  const whole = toExact(value) as bigint;
  return fromExact(signed ? BigInt.asIntN(width, whole) : BigInt.asUintN(width, whole));
}
