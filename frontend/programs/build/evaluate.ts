/** The values of terms. A term is turned into a function once, since it is evaluated in every frame. */
import { Fraction } from "../../../common/fraction.js";
import type { Cell, Term } from "../ir.js";
import { Fault, operate, wrap } from "./operators.js";
import { fromExact, showNumber, toExact, toFraction, type Value, type Values } from "./values.js";

/** Throws `Fault` for a run-time error. */
export type Evaluator<Result = Value> = (values: Values) => Result;

export function slotFinder(cell: Cell): Evaluator<number> {
  if (cell.op === "slot") return () => cell.slot;
  const [{ name, slot, length }, indexIn] = [cell.array, evaluator(cell.index)];
  return (values) => {
    const index = indexIn(values);
    if (typeof index === "number" && index >= 0 && index < length!) return slot + index;
    throw new Fault(`the index ${showNumber(index)} is out of range for ${name}, which has ${length} elements`);
  };
}

export function evaluator(term: Term): Evaluator {
  switch (term.op) {
    case "constant": {
      const value = fromExact(term.value);
      return () => value;
    }
    case "slot": {
      const { slot } = term;
      return (values) => values[slot] ?? 0;
    }
    case "element": {
      const slotIn = slotFinder(term);
      return (values) => values[slotIn(values)] ?? 0;
    }
    case "defined":
      return (values) => (values[term.slot] === undefined ? 0 : 1);
    case "not": {
      const operand = evaluator(term.operand);
      return (values) => (operand(values) === 0 ? 1 : 0);
    }
    case "lookup": {
      const operand = evaluator(term.operand);
      return (values) => fromExact(term.table(toExact(operand(values)) as bigint));
    }
    case "wrap": {
      const [operand, { width, signed }] = [evaluator(term.operand), term];
      return (values) => wrap(operand(values), width, signed);
    }
  }
  const [{ op }, left, right] = [term, evaluator(term.left), evaluator(term.right)];
  if (op === "and") return (values) => (left(values) !== 0 && right(values) !== 0 ? 1 : 0);
  if (op === "or") return (values) => (left(values) !== 0 || right(values) !== 0 ? 1 : 0);
  return (values) => operate(op, left(values), right(values));
}

/** The probabilities of `count` alternatives. With one weight too few, the last takes the rest. */
export function distribution(weights: readonly Evaluator[], count: number, values: Values): Fraction[] {
  const given = weights.map((weight) => toFraction(weight(values)));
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
