/** The values and operators of each language, written from the manual and sharing nothing with the builder. */
import { Fraction } from "../../../common/fraction.js";

export class RunError extends Error {}

const compare = (op, order) =>
  ({ "=": order === 0, "!=": order !== 0, "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0 })[op];

function divide(a, b) {
  if (b.sign === 0) throw new RunError("division by zero");
  return a.div(b);
}
const truncate = (x) => Fraction.of(x.num / x.den);

/** Pray and pGCL: a value is a Fraction, a boolean, or the name of a symbolic value. */
const exact = (slashRounds) => ({
  literal: (value) => value,
  boolean: (value) => value,
  drawn: (value) => Fraction.of(value),
  zero: (type) => (type?.kind === "bool" ? false : Fraction.ZERO),
  truth: (value) => (value instanceof Fraction ? value.sign !== 0 : value),
  number: (value) => value,
  store: (value) => value,
  negate: (value) => value.neg(),
  binary(op, a, b) {
    if (!(a instanceof Fraction)) return (a === b) === (op === "=");
    if (op === "+") return a.add(b);
    if (op === "-") return a.sub(b);
    if (op === "*") return a.mul(b);
    if (op === "%") return a.sub(b.mul(truncate(divide(a, b))));
    if (op === "/" && slashRounds && a.den === 1n && b.den === 1n) return truncate(divide(a, b));
    return op === "/" || op === "//" ? divide(a, b) : compare(op, a.compare(b));
  },
});

/** A MiniProb value is a pattern of bits with a type. A fraction is only ever a probability or a cost. */
function word(value, { width = 1, signed = false }) {
  const size = 2n ** BigInt(width);
  return { bits: ((value % size) + size) % size, width, signed };
}
const meaning = ({ bits, width, signed }) =>
  signed && 2n * bits >= 2n ** BigInt(width) ? bits - 2n ** BigInt(width) : bits;

const words = {
  literal(value, suffix) {
    if (value.den !== 1n) return value;
    if (suffix) return word(value.num, { width: Number(suffix.slice(1)), signed: suffix[0] === "s" });
    const type = { width: 1, signed: value.sign < 0 };
    while (meaning(word(value.num, type)) !== value.num) type.width++;
    return word(value.num, type);
  },
  boolean: (value) => word(value ? 1n : 0n, {}),
  drawn: (value) => words.literal(Fraction.of(value)),
  zero: (type) => word(0n, type),
  truth: ({ bits }) => bits !== 0n,
  number: (value) => (value instanceof Fraction ? value : Fraction.of(meaning(value))),
  /** `old` has the type of the place that is written. */
  store: (value, old) => word(meaning(value), old),
  negate: (value) => word(-meaning(value), value),
  binary(op, left, right) {
    if (op === "//") return divide(words.number(left), words.number(right));
    const type = { width: Math.max(left.width, right.width), signed: left.signed || right.signed };
    const [a, b] = [left, right].map((operand) => meaning(word(meaning(operand), type)));
    if (op === "+" || op === "-" || op === "*") return word(op === "+" ? a + b : op === "-" ? a - b : a * b, type);
    if (op !== "/" && op !== "%") return words.boolean(compare(op, a < b ? -1 : a > b ? 1 : 0));
    if (b === 0n) throw new RunError("division by zero");
    const floor = a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
    return word(op === "/" ? a / b : a - floor * b, type);
  },
};

/** A query's view of MiniProb when nothing wraps: every value is a word that is wider than any here. */
const widen = (value) => word(meaning(value), { width: 256, signed: true });
export const WIDE_WORDS = {
  ...words,
  negate: (value) => words.negate(widen(value)),
  binary: (op, left, right) => words.binary(op, widen(left), widen(right)),
};

export const SEMANTICS = { pray: exact(true), pgcl: exact(false), miniprob: words };
