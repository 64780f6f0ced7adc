/** What generated code may call. It names a term or an assignment by its *site*, a place in a list. */
import { Fraction } from "../../common/fraction.js";
import type { PastLimit } from "../../common/limits.js";
import { Undefined } from "./arithmetic.js";
import { isWithin, outOfRange, type Slot } from "./layout.js";
import type { Locate } from "./network.js";
import { type Code, type Numbers, operatorCode } from "./numbers.js";
import { NEGATIVE_EXPONENT, outsideArray } from "./terms.js";

/** An error of the model that shows only in some state. The explorer adds the state to the message. */
export class Fault extends Error {
  constructor(
    message: string,
    readonly at: Locate,
    readonly limit?: PastLimit,
  ) {
    super(message);
  }
}

export interface Site {
  readonly at: Locate;
  readonly cause?: string;
  readonly slot?: Slot;
}

/** The built-in labels, of the state that is being looked at. */
export interface StateFacts {
  isInitial(): boolean;
  isDeadlock(): boolean;
}

const MOD = operatorCode("mod");
const DIV = operatorCode("div");

export function runtimeOf(numbers: Numbers, sites: readonly Site[], facts: StateFacts): Record<string, unknown> {
  function fail(site: number, cause = sites[site]!.cause!): never {
    throw new Fault(cause, sites[site]!.at);
  }
  function apply(operator: number, a: Code, b: Code, site: number): Code {
    try {
      return numbers.apply(operator, a, b);
    } catch (error) {
      if (error instanceof Undefined) throw new Fault(error.message, sites[site]!.at, error.limit);
      throw error;
    }
  }
  const code = (value: number): Code => numbers.ofInteger(value);
  const outside = (value: Fraction, site: number): never =>
    fail(site, outOfRange(sites[site]!.slot!, "becomes", value));

  return {
    fail,
    apply,
    code,
    integer: (value: Code) => numbers.toInteger(value),
    // The two shortcuts leave their errors to the exact operators.
    mod(a: number, b: number, site: number) {
      if (b <= 0) return apply(MOD, code(a), code(b), site);
      const rest = a % b;
      return rest < 0 ? rest + b : rest;
    },
    // Below 2^53, rounding never carries the quotient of two integers onto an integer.
    quotient: (a: number, b: number, site: number) => (b === 0 ? apply(DIV, code(a), code(b), site) : a / b),
    exponent: (value: Code, site: number) => (numbers.isNegative(value) ? fail(site, NEGATIVE_EXPONENT) : value),
    noElement: (index: number, length: number, site: number) => fail(site, outsideArray(index, length)),
    outside: (value: number, site: number) => outside(Fraction.of(value), site),
    bounded: (value: Code, site: number) =>
      isWithin(sites[site]!.slot!, numbers.valueOf(value)) ? value : outside(numbers.valueOf(value), site),
    isInitial: () => Number(facts.isInitial()),
    isDeadlock: () => Number(facts.isDeadlock()),
  };
}
