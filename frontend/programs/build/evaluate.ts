/** The values of terms. */
import { Fraction } from "../../../common/fraction.js";
import { type BinaryOp, type Cell, type Term, type Value, valueOf, type Values } from "../ir.js";

/** A run-time error. Whoever runs the instruction adds the place and the values. */
export class Fault extends Error {}

export const toFraction = (value: Value): Fraction => (typeof value === "bigint" ? Fraction.of(value) : value);
export const showNumber = (value: Value): string =>
  typeof value === "bigint" ? `${value}` : `${value.num}/${value.den}`;

type Strict = Exclude<BinaryOp, "and" | "or">;

function onIntegers(op: Strict, a: bigint, b: bigint): Value {
  switch (op) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "=":
      return a === b ? 1n : 0n;
    case "!=":
      return a !== b ? 1n : 0n;
    case "<":
      return a < b ? 1n : 0n;
    case "<=":
      return a <= b ? 1n : 0n;
    case ">":
      return a > b ? 1n : 0n;
    case ">=":
      return a >= b ? 1n : 0n;
  }
  if (b === 0n) throw new Fault("division by zero");
  if (op === "divide") return valueOf(Fraction.of(a, b));
  if (op === "quotient") return a / b;
  return op === "remainder" ? a % b : ((a % b) + b) % b;
}

function onFractions(op: Strict, a: Fraction, b: Fraction): Value {
  if (op === "+") return valueOf(a.add(b));
  if (op === "-") return valueOf(a.sub(b));
  if (op === "*") return valueOf(a.mul(b));
  if (op === "divide" && b.sign !== 0) return valueOf(a.div(b));
  const scaled = onIntegers(op, a.num * b.den, b.num * a.den);
  return op === "remainder" || op === "modulo" ? valueOf(Fraction.of(scaled as bigint, a.den * b.den)) : scaled;
}

export function slotOf(cell: Cell, values: Values): number {
  if (cell.op === "slot") return cell.slot;
  const [{ name, slot, length }, index] = [cell.array, evaluate(cell.index, values) as bigint];
  if (index >= 0n && index < length!) return slot + Number(index);
  throw new Fault(`the index ${index} is out of range for ${name}, which has ${length} elements`);
}

export const isTrue = (term: Term, values: Values): boolean => evaluate(term, values) !== 0n;

export function evaluate(term: Term, values: Values): Value {
  switch (term.op) {
    case "constant":
      return term.value;
    case "slot":
      return values[term.slot] ?? 0n;
    case "element":
      return values[slotOf(term, values)] ?? 0n;
    case "defined":
      return values[term.slot] === undefined ? 0n : 1n;
    case "not":
      return isTrue(term.operand, values) ? 0n : 1n;
    case "lookup":
      return term.table(evaluate(term.operand, values) as bigint);
    case "wrap": {
      const value = evaluate(term.operand, values) as bigint;
      return term.signed ? BigInt.asIntN(term.width, value) : BigInt.asUintN(term.width, value);
    }
    case "and":
      return isTrue(term.left, values) && isTrue(term.right, values) ? 1n : 0n;
    case "or":
      return isTrue(term.left, values) || isTrue(term.right, values) ? 1n : 0n;
  }
  const a = evaluate(term.left, values);
  const b = evaluate(term.right, values);
  if (typeof a === "bigint" && typeof b === "bigint") return onIntegers(term.op, a, b);
  return onFractions(term.op, toFraction(a), toFraction(b));
}

/** The probabilities of `count` alternatives. With one weight too few, the last takes the rest. */
export function distribution(weights: readonly Term[], count: number, values: Values): Fraction[] {
  const given = weights.map((weight) => toFraction(evaluate(weight, values)));
  const negative = given.find(({ sign }) => sign < 0);
  if (negative) throw new Fault(`the probability ${negative} is negative`);
  const total = Fraction.sum(given);
  const rest = Fraction.ONE.sub(total);
  if (given.length < count && rest.sign >= 0) return [...given, rest];
  if (rest.sign === 0) return given;
  throw new Fault(
    given.length < count && count === 2
      ? `the probability ${total} is above 1`
      : `the probabilities sum to ${total}, not to 1`,
  );
}
