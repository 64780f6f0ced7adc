/** The types and operators of Pray and pGCL, whose numbers are exact and unbounded. */
import { InputError } from "../../../common/errors.js";
import type { Fraction } from "../../../common/fraction.js";
import { constant, exactOf, type Term } from "../ir.js";
import type { Operator, Type } from "../syntax.js";

export interface Typed {
  readonly term: Term;
  readonly type: Type;
}

/** What a language makes of literals and operators. A misuse throws an `InputError` without a place. */
export interface Arithmetic {
  literal(value: Fraction, suffix?: string): Typed;
  negate(operand: Typed): Typed;
  binary(op: Exclude<Operator, "&" | "|">, left: Typed, right: Typed): Typed;
  truth(operand: Typed): Term;
  /** For an assignment, or for passing a value. */
  convert(operand: Typed, type: Type): Term;
}

export const BOOL: Type = { kind: "bool" };
export const INT: Type = { kind: "int" };
export const NUMBER: Type = { kind: "number" };
export const SYMBOL: Type = { kind: "symbol" };

const NOUNS = { bool: "a bool", int: "an int", number: "a number", symbol: "a symbolic value", word: "an integer" };

export function mismatch(wanted: Type, found: Type): InputError {
  const noun = wanted.kind === "int" && found.kind === "number" ? "a fraction" : NOUNS[found.kind];
  return new InputError(`expected ${NOUNS[wanted.kind]} here, but this is ${noun}`);
}

export function isComparison(op: Operator): op is "=" | "!=" | "<" | "<=" | ">" | ">=" {
  return ["=", "!=", "<", "<=", ">", ">="].includes(op);
}

function convert({ term, type }: Typed, wanted: Type): Term {
  if (type.kind === wanted.kind || (type.kind === "int" && wanted.kind === "number")) return term;
  throw mismatch(wanted, type);
}

/** `slash` is what `/` does with two ints. */
export function exactArithmetic(slash: "quotient" | "divide"): Arithmetic {
  return {
    literal(value, suffix) {
      if (suffix) throw new InputError(`only MiniProb has literals with a suffix such as ${suffix}`);
      return { term: constant(exactOf(value)), type: value.den === 1n ? INT : NUMBER };
    },
    negate: (operand) => ({
      term: { op: "-", left: constant(0n), right: convert(operand, NUMBER) },
      type: operand.type,
    }),
    binary(op, first, second) {
      const operands = (op === "=" || op === "!=") && first.type.kind !== "int" ? first.type : NUMBER;
      const [left, right] = [convert(first, operands), convert(second, operands)];
      if (isComparison(op)) return { term: { op, left, right }, type: BOOL };
      const whole = first.type.kind === "int" && second.type.kind === "int";
      const divisions = { "/": whole ? slash : "divide", "//": "divide", "%": "remainder" } as const;
      const exact = op === "/" || op === "//" || op === "%" ? divisions[op] : op;
      return { term: { op: exact, left, right }, type: whole && exact !== "divide" ? INT : NUMBER };
    },
    truth: (operand) => convert(operand, BOOL),
    convert,
  };
}
