/** Makes terms. An operation is checked for its types, and computed at once if its operands are known. */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { calculate, type StrictOperator, truth, Undefined } from "./arithmetic.js";
import type { Locate, Operator, Term, ValueType } from "./network.js";
import { resultType } from "./types.js";

const LARGEST_TERM = 500_000;
/** A longer operation stays one operand, or each formula of a chain would copy all those before it. */
const MOST_FLATTENED = 1024;

export const literal = (type: ValueType, value: Fraction): Term => ({ kind: "literal", type, value });
export const integer = (value: number | bigint): Term => literal("int", Fraction.of(value));
export const boolean = (value: boolean): Term => literal("bool", truth(value));
export const variable = (type: ValueType, index: number): Term => ({ kind: "variable", type, index });
export const sizeOf = (term: Term): number => (term.kind === "operation" ? term.size : 1);

const ASSOCIATIVE: ReadonlySet<Operator> = new Set(["and", "or", "add", "mul", "min", "max"]);

/** The term that an operation comes to, if that is known without a state. */
function folded(
  op: Operator,
  type: ValueType,
  operands: readonly Term[],
  at: Locate,
  limits: Limits,
): Term | undefined {
  const [first] = operands as [Term];
  if (first.kind === "failure") return { ...first, type };
  if (ASSOCIATIVE.has(op) && operands.length === 1) return first;
  if (op === "and" || op === "or") return first.kind === "literal" ? first : undefined;
  if (op === "if" || op === "select") {
    if (first.kind !== "literal") return undefined;
    const chosen = op === "if" ? operands[2 - first.value.sign] : operands.slice(1)[Number(first.value.num)];
    if (!chosen) return { kind: "failure", type, cause: outsideArray(first.value.num, operands.length - 1), at };
    return chosen.type === type ? chosen : operation("real", [chosen], at, limits);
  }
  const values: Fraction[] = [];
  for (const operand of operands) {
    if (operand.kind === "failure") return { ...operand, type };
    if (operand.kind !== "literal") return undefined;
    values.push(operand.value);
  }
  try {
    return literal(type, valueOf(op, type, values, limits));
  } catch (error) {
    if (!(error instanceof Undefined)) throw error;
    return { kind: "failure", type, cause: error.message, at };
  }
}

export const outsideArray = (index: bigint | number, length: number): string =>
  `the index ${index} is outside an array of length ${length}`;
export const NEGATIVE_EXPONENT = "a power of two ints needs an exponent that is not negative; write the base as 2.0";

function valueOf(op: StrictOperator, type: ValueType, values: readonly Fraction[], limits: Limits): Fraction {
  if (op === "pow" && type === "int" && values[1]!.sign < 0) throw new Undefined(NEGATIVE_EXPONENT);
  if (values.length === 1) return calculate(op, values[0]!, Fraction.ZERO, limits);
  return values.reduce((a, b) => calculate(op, a, b, limits));
}

/** A long chain such as `a | b | c` becomes one operation, so that nothing recurses along it. */
function flattened(op: Operator, operands: readonly Term[]): readonly Term[] {
  if (!ASSOCIATIVE.has(op)) return operands;
  const flat = operands.flatMap((part) =>
    part.kind === "operation" && part.op === op && part.operands.length < MOST_FLATTENED ? part.operands : [part],
  );
  if (op !== "and" && op !== "or") return flat;
  const neutral = truth(op === "and");
  const needed = flat.filter((part) => part.kind !== "literal" || !part.value.equals(neutral));
  return needed.length > 0 ? needed : [literal("bool", neutral)];
}

/** Throws `InputError` if the types do not fit. `and` and `or` may have no operands. */
export function operation(op: Operator, given: readonly Term[], at: Locate, limits: Limits): Term {
  const type = resultType(op, given, at);
  const operands = flattened(op, given);
  const [first] = operands as [Term];
  if ((op === "floor" || op === "ceil") && first.kind === "operation" && first.op === "log")
    return operation(`${op}Log`, first.operands, at, limits);
  const known = folded(op, type, operands, at, limits);
  // A rounded logarithm is exact even where the logarithm is not, so that one waits for what is around it.
  if (known && !(op === "log" && known.kind === "failure")) return known;
  const size = operands.reduce((sum, operand) => sum + sizeOf(operand), 1);
  if (size > Math.max(LARGEST_TERM, limits.degree))
    throw pastLimit({ ...limits, degree: Math.max(LARGEST_TERM, limits.degree) }, "degree", TOO_LARGE, at());
  return { kind: "operation", type, op, operands, size, at };
}

const TOO_LARGE = "this expression is too large once its formulas are written out";

/** Every distinct part of some terms, from left to right. */
export function partsOf(terms: Iterable<Term>): Set<Term> {
  const parts = new Set<Term>();
  function visit(term: Term): void {
    if (parts.has(term)) return;
    parts.add(term);
    if (term.kind === "operation") term.operands.forEach(visit);
  }
  for (const term of terms) visit(term);
  return parts;
}

export function dependsOnState(term: Term): boolean {
  return [...partsOf([term])].some(({ kind }) => kind === "variable" || kind === "initial" || kind === "deadlock");
}

/** Refuses terms that need constants without a value, and names them all. */
export function requireConstants(terms: Iterable<Term>): void {
  const missing = [...partsOf(terms)].filter((part) => part.kind === "missing");
  if (missing.length === 0) return;
  const names = [...new Set(missing.map(({ name }) => name))];
  const subject = names.length === 1 ? `the constant ${names[0]} has` : `the constants ${names.join(", ")} have`;
  const flag = names.map((name) => `${name}=VALUE`).join(",");
  throw new InputError(`${subject} no value; use --const ${flag}`, missing[0]!.at());
}

/** The value of a term that may not depend on the state. `what` names it, as in "a threshold". */
export function constantValue(term: Term, what: string, at: Locate): Fraction {
  if (term.kind === "literal") return term.value;
  requireConstants([term]);
  if (dependsOnState(term)) throw new InputError(`${what} must be constant, but it depends on the state`, at());
  const failure = [...partsOf([term])].find((part) => part.kind === "failure");
  if (failure) throw new InputError(failure.cause, failure.at());
  throw new InputError(`${what} needs a logarithm that has no rational value, and ppcert computes exactly`, at());
}
