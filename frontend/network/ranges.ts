/** Bounds on the value of a term, from bounds on its variables. The truth values are 0 and 1. */
import type { Operation, Term } from "./network.js";

export type Range = readonly [low: number, high: number];

/** For every real, and every int that may pass 2^53. Any other range is of integers that doubles hold exactly. */
export const UNKNOWN: Range = [-Infinity, Infinity];
const EITHER: Range = [0, 1];

function spanning(...values: number[]): Range {
  return values.every(Number.isSafeInteger) ? [Math.min(...values), Math.max(...values)] : UNKNOWN;
}

const verdict = (surely: boolean, possibly: boolean): Range => [Number(surely), Number(possibly)];
const negated = ([low, high]: Range): Range => [1 - high, 1 - low];
const less = (a: Range, b: Range): Range => verdict(a[1] < b[0], a[0] < b[1]);
const equal = (a: Range, b: Range): Range => verdict(a[0] === b[1] && a[1] === b[0], a[0] <= b[1] && b[0] <= a[1]);
const least = (a: Range, b: Range): Range => spanning(Math.min(a[0], b[0]), Math.min(a[1], b[1]));
const greatest = (a: Range, b: Range): Range => spanning(Math.max(a[0], b[0]), Math.max(a[1], b[1]));
const hull = (a: Range, b: Range): Range => spanning(...a, ...b);

function remainder(a: Range, b: Range): Range {
  if (b[1] < 1) return UNKNOWN;
  const inOnePeriod = b[0] === b[1] && a[0] >= 0 && a[1] - a[0] < b[0] && a[0] % b[0] <= a[1] % b[0];
  return inOnePeriod ? [a[0] % b[0], a[1] % b[0]] : spanning(0, b[1] - 1);
}

/** The two sides of `floor(a / b)` or `ceil(a / b)`, if both are ints. */
export function wholeQuotient({ op, operands: [inner] }: Operation): readonly Term[] | undefined {
  if ((op !== "floor" && op !== "ceil") || inner?.kind !== "operation" || inner.op !== "div") return undefined;
  return inner.operands.every(({ type }) => type === "int") ? inner.operands : undefined;
}

function operationRange(term: Operation, rangeOf: (term: Term) => Range): Range {
  const quotient = wholeQuotient(term);
  if (quotient) {
    const size = Math.max(...rangeOf(quotient[0]!).map(Math.abs));
    return spanning(-size, size);
  }
  const ranges = term.operands.map(rangeOf);
  const [a, b] = ranges as [Range, Range];
  switch (term.op) {
    case "not":
      return negated(a);
    case "and":
    case "min":
      return ranges.reduce(least);
    case "or":
    case "max":
      return ranges.reduce(greatest);
    case "if":
      return a[0] === a[1] ? ranges[2 - a[0]]! : hull(b, ranges[2]!);
    case "select":
      return ranges.slice(1).reduce(hull);
    case "eq":
      return equal(a, b);
    case "ne":
      return negated(equal(a, b));
    case "lt":
      return less(a, b);
    case "gt":
      return less(b, a);
    case "le":
      return negated(less(b, a));
    case "ge":
      return negated(less(a, b));
    case "add":
      return ranges.reduce((x, y) => spanning(x[0] + y[0], x[1] + y[1]));
    case "sub":
      return spanning(a[0] - b[1], a[1] - b[0]);
    case "mul":
      return ranges.reduce((x, y) => spanning(x[0] * y[0], x[0] * y[1], x[1] * y[0], x[1] * y[1]));
    case "neg":
      return spanning(-a[0], -a[1]);
    case "mod":
      return remainder(a, b);
    default:
      return UNKNOWN;
  }
}

/** Gives a function that remembers its answers. They hold wherever the term has a value. */
export function rangesOver(variables: readonly Range[]): (term: Term) => Range {
  const known = new Map<Term, Range>();
  return function rangeOf(term: Term): Range {
    if (term.kind === "variable") return variables[term.index]!;
    if (term.kind === "literal") return term.value.den === 1n ? spanning(Number(term.value.num)) : UNKNOWN;
    if (term.type === "real") return UNKNOWN;
    if (term.kind !== "operation") return term.type === "bool" ? EITHER : UNKNOWN;
    let range = known.get(term);
    if (!range) known.set(term, (range = operationRange(term, rangeOf)));
    return range;
  };
}
