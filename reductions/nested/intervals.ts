/** Interval arithmetic on signed values. A truth value is 1 or 0, and [0, 1] while it is open. */
import { complement, type Enclosure, isBelow, maximum, minimum, product, scaledSum } from "../../common/enclosure.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { calculate, Undefined } from "../../frontend/network/arithmetic.js";
import type { Value } from "../reduction.js";
import { exp2, log2 } from "./powers.js";

export const exactly = (value: Fraction | string): Enclosure => ({ lower: `${value}`, upper: `${value}` });
export const [TRUE, FALSE, OPEN] = [exactly("1"), exactly("0"), { lower: "0", upper: "1" }];
export const truthOf = (isSure: boolean, isExcluded: boolean): Enclosure => (isSure ? TRUE : isExcluded ? FALSE : OPEN);
export const isTrue = ({ lower }: Enclosure): boolean => isBelow("0", lower);
export const isFalse = ({ upper }: Enclosure): boolean => !isBelow("0", upper);

const isPoint = ({ lower, upper }: Enclosure): boolean => !isBelow(lower, upper);
const below = (a: Enclosure, b: Enclosure): Enclosure => truthOf(isBelow(a.upper, b.lower), !isBelow(a.lower, b.upper));
const equal = (a: Enclosure, b: Enclosure): Enclosure => minimum(complement(below(a, b)), complement(below(b, a)));

function ends({ lower, upper }: Enclosure): [Fraction, Fraction] {
  if (upper === "inf") throw new Undefined("it calculates with a value that may be infinite");
  return [Fraction.parse(lower), Fraction.parse(upper)];
}

function spanning(values: Fraction[]): Enclosure {
  values.sort((a, b) => a.compare(b));
  return { lower: `${values[0]}`, upper: `${values.at(-1)}` };
}

const negative = (a: Enclosure): Enclosure => spanning(ends(a).map((end) => end.neg()));

function times(a: Enclosure, b: Enclosure): Enclosure {
  if (isBelow("0", a.lower) && isBelow("0", b.lower)) return product(a, b);
  return spanning(ends(a).flatMap((x) => ends(b).map((y) => x.mul(y))));
}

function inverse({ lower, upper }: Enclosure): Enclosure {
  if (!isBelow("0", lower) && !isBelow(upper, "0")) throw new Undefined("it may divide by zero");
  return spanning([lower, upper].map((end) => (end === "inf" ? Fraction.ZERO : Fraction.ONE.div(Fraction.parse(end)))));
}

function logarithm(a: Enclosure): Enclosure {
  const [lower, upper] = ends(a);
  if (lower.sign <= 0) throw new Undefined("it takes a logarithm or a root of a value that may not be positive");
  return spanning([log2(lower, "down"), log2(upper, "up")]);
}

function power(base: Enclosure, exponent: Enclosure, limits: Limits): Enclosure {
  const [least] = ends(exponent);
  if (isPoint(exponent) && least.den === 1n) {
    if (least.sign < 0) return power(inverse(base), negative(exponent), limits);
    const [lower, upper] = ends(base);
    const turning = lower.sign < 0 && upper.sign > 0 ? [Fraction.ZERO] : [];
    return spanning([lower, upper, ...turning].map((end) => calculate("pow", end, least, limits)));
  }
  const [lower, upper] = ends(times(logarithm(base), exponent));
  if ([lower, upper].some((end) => end.abs().compare(Fraction.of(limits.digits)) > 0))
    throw new Undefined("a power has too many digits");
  return spanning([exp2(lower, "down"), exp2(upper, "up")]);
}

type Operation = (a: Enclosure, b: Enclosure, limits: Limits) => Enclosure;

const rising =
  (op: "floor" | "ceil" | "round"): Operation =>
  (a, _, limits) =>
    spanning(ends(a).map((end) => calculate(op, end, end, limits)));

/** A rational result of exact operands stays exact. */
const exactOr =
  (op: "pow" | "log" | "mod", otherwise: Operation): Operation =>
  (a, b, limits) => {
    try {
      if (isPoint(a) && isPoint(b)) return exactly(calculate(op, ends(a)[0], ends(b)[0], limits));
    } catch (error) {
      if (!(error instanceof Undefined)) throw error;
    }
    return otherwise(a, b, limits);
  };

const remainder = exactOr("mod", () => {
  throw new Undefined("a remainder needs exact operands, and a positive divisor");
});

/** One with a single operand ignores `b`. */
export const OPERATIONS = {
  "+": (a, b) => scaledSum([a, b]),
  "-": (a, b) => scaledSum([a, negative(b)]),
  "*": times,
  "/": (a, b) => times(a, inverse(b)),
  "%": remainder,
  "<": below,
  ">": (a, b) => below(b, a),
  "<=": (a, b) => complement(below(b, a)),
  ">=": (a, b) => complement(below(a, b)),
  "=": equal,
  "!=": (a, b) => complement(equal(a, b)),
  "&": minimum,
  "|": maximum,
  "!": complement,
  negative,
  min: minimum,
  max: maximum,
  floor: rising("floor"),
  ceil: rising("ceil"),
  round: rising("round"),
  mod: remainder,
  pow: exactOr("pow", power),
  log: exactOr("log", (a, b) => times(logarithm(a), inverse(logarithm(b)))),
} satisfies Record<string, Operation>;

export type OperationName = keyof typeof OPERATIONS;

export function apply(name: OperationName, a: Value, b: Value, limits: Limits): Value {
  if (typeof a === "string" || typeof b === "string") return typeof a === "string" ? a : b;
  try {
    return OPERATIONS[name](a, b, limits);
  } catch (error) {
    if (error instanceof Undefined) return error.message;
    throw error;
  }
}
