/** Values and types. An array has a fixed length, and is lowered to a term for each element. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import type { Locate, Term, ValueType } from "../network/network.js";
import { operation } from "../network/terms.js";
import { expectType } from "../network/types.js";

export type Value = Term | readonly Value[];

export interface Type {
  readonly base: ValueType;
  readonly low?: Term;
  readonly high?: Term;
  /** 0 for a scalar, 1 for an array of scalars, and so on. */
  readonly dimensions: number;
}

export const isScalar = (value: Value): value is Term => "kind" in value;
export const scalarsOf = (value: Value): Term[] => (isScalar(value) ? [value] : value.flatMap(scalarsOf));
export const failure = (type: ValueType, cause: string, at: Locate): Term => ({ kind: "failure", type, cause, at });

export function scalarOf(value: Value, what: string, at: Locate): Term {
  if (isScalar(value)) return value;
  throw new InputError(`${what} must not be an array`, at());
}

/** `suffix` is the element's indices, such as `[1][0]`. */
export function mapScalars(value: Value, map: (term: Term, suffix: string) => Term, suffix = ""): Value {
  return isScalar(value) ? map(value, suffix) : value.map((part, i) => mapScalars(part, map, `${suffix}[${i}]`));
}

/** Joins values of one shape, element by element. */
export function zipScalars(values: readonly Value[], join: (terms: Term[]) => Term, at: Locate): Value {
  if (values.every(isScalar)) return join([...values]);
  const arrays = values.filter((value): value is readonly Value[] => !isScalar(value));
  if (arrays.length < values.length) throw new InputError("an array is mixed with a single value", at());
  if (arrays.some(({ length }) => length !== arrays[0]!.length))
    throw new InputError("arrays of different lengths are not supported here", at());
  const column = (i: number): Value[] => arrays.map((array) => array[i]!);
  return arrays[0]!.map((_, i) => zipScalars(column(i), join, at));
}

/** Converters put powers, which JANI calls real, where ints belong. That is an error only if it is not whole. */
export function asInt(term: Term, what: string, at: Locate, limits: Limits): Term {
  const isFraction = term.kind === "literal" && term.value.den !== 1n;
  if (term.type !== "real" || isFraction) return expectType(term, "int", what, at);
  const whole = operation("floor", [term], at, limits);
  const isWhole = operation("eq", [term, whole], at, limits);
  return operation("if", [isWhole, whole, failure("int", `${what} is not a whole number`, at)], at, limits);
}

/** The value as one of this type, whatever its bounds. */
export function converted(value: Value, type: Type, what: string, at: Locate, limits: Limits): Value {
  const { base, dimensions } = type;
  if (dimensions > 0) {
    if (isScalar(value)) throw new InputError(`${what} must be an array`, at());
    return value.map((part) => converted(part, { base, dimensions: dimensions - 1 }, what, at, limits));
  }
  const term = scalarOf(value, what, at);
  if (base === "int") return asInt(term, what, at, limits);
  return expectType(term, base, what, at).type === base ? term : operation("real", [term], at, limits);
}

/** For what the explorer does not keep in bounds: constants, parameters, and the values of locations. */
export function bounded(value: Value, type: Type, what: string, at: Locate, limits: Limits): Value {
  const { base, low, high } = type;
  return mapScalars(converted(value, type, what, at, limits), (term) => {
    const pairs = [low && [low, term], high && [term, high]].filter((pair) => pair !== undefined);
    if (pairs.length === 0) return term;
    const tests = pairs.map((pair) => operation("le", pair, at, limits));
    const outside = failure(base, `${what} is outside the range of its type`, at);
    return operation("if", [operation("and", tests, at, limits), term, outside], at, limits);
  });
}
