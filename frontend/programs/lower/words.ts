/** MiniProb's types and operators: words of a fixed width, which wrap. A bool is a `u1`. */
import { InputError } from "../../../common/errors.js";
import { bitLength } from "../../../common/fraction.js";
import { type Limits, pastLimit } from "../../../common/limits.js";
import { constant, type Term } from "../ir.js";
import type { Type } from "../syntax.js";
import { type Arithmetic, BOOL, exactArithmetic, INT, isComparison, NUMBER, type Typed } from "./arithmetic.js";

type Word = Extract<Type, { kind: "word" }>;

const DIVISIONS = { "/": "quotient", "%": "modulo" } as const;

export function wordOf(type: Type): Word {
  if (type.kind === "word") return type;
  if (type.kind === "bool") return { kind: "word", width: 1, signed: false };
  throw new InputError("expected an integer here: a fraction can only be a probability or a cost");
}

export function checkWidth(width: number, limits: Limits): void {
  if (width === 0) throw new InputError("a type needs at least one bit");
  if (width > 3 * limits.digits) throw pastLimit(limits, "digits", "numbers of this width have too many digits");
}

function wrap(operand: Term, { width, signed }: Word): Term {
  if (operand.op !== "constant" || typeof operand.value !== "bigint") return { op: "wrap", operand, width, signed };
  return constant(signed ? BigInt.asIntN(width, operand.value) : BigInt.asUintN(width, operand.value));
}

/** An `int` is a draw from a range, and has no width of its own. */
function convert({ term, type }: Typed, wanted: Type): Term {
  if (wanted.kind === "int") wordOf(type);
  if (wanted.kind === "int" || wanted.kind === "number") return term;
  const to = wordOf(wanted);
  if (type.kind === "int") return wrap(term, to);
  const from = wordOf(type);
  const fits = from.signed === to.signed ? from.width <= to.width : to.signed && from.width < to.width;
  return fits ? term : wrap(term, to);
}

function leastWord(value: bigint): Word {
  const bits = (n: bigint): number => (n === 0n ? 0 : bitLength(n));
  return { kind: "word", signed: value < 0n, width: value < 0n ? bits(-value - 1n) + 1 : Math.max(1, bits(value)) };
}

export function wordArithmetic(limits: Limits): Arithmetic {
  return {
    literal(value, suffix) {
      if (value.den !== 1n) return { term: constant(value), type: NUMBER };
      if (!suffix) return { term: constant(value.num), type: leastWord(value.num) };
      const type: Word = { kind: "word", width: Number(suffix.slice(1)), signed: suffix.startsWith("s") };
      checkWidth(type.width, limits);
      if (value.sign < 0 && !type.signed) throw new InputError(`a negative literal cannot have the type ${suffix}`);
      return { term: wrap(constant(value.num), type), type };
    },
    negate: ({ term, type }) => ({ term: wrap({ op: "-", left: constant(0n), right: term }, wordOf(type)), type }),
    binary(op, first, second) {
      if (op === "//") return { term: { op: "divide", left: first.term, right: second.term }, type: NUMBER };
      const [a, b] = [wordOf(first.type), wordOf(second.type)];
      const type: Word = { kind: "word", width: Math.max(a.width, b.width), signed: a.signed || b.signed };
      const [left, right] = [convert(first, type), convert(second, type)];
      if (isComparison(op)) return { term: { op, left, right }, type: BOOL };
      return { term: wrap({ op: op === "/" || op === "%" ? DIVISIONS[op] : op, left, right }, type), type };
    },
    truth: (operand) => convert(operand, wordOf(operand.type)),
    convert,
  };
}

/** For queries: a word or a bool stands for its value, and nothing wraps. `/` and `%` round as they do on words. */
export function integerArithmetic(limits: Limits): Arithmetic {
  const [words, exact] = [wordArithmetic(limits), exactArithmetic("quotient")];
  const widen = ({ term, type }: Typed): Typed => ({ term, type: type.kind === "number" ? NUMBER : INT });
  return {
    literal: (value, suffix) => widen(words.literal(value, suffix)),
    negate: (operand) => exact.negate(widen(operand)),
    binary(op, left, right) {
      const { term, type } = exact.binary(op, widen(left), widen(right));
      return { term: term.op === "remainder" ? { ...term, op: DIVISIONS["%"] } : term, type };
    },
    truth: ({ term }) => term,
    convert: (operand, type) => exact.convert(widen(operand), type),
  };
}
