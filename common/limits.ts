import { InputError, type Place } from "./errors.js";

/** What ppcert refuses, so that a small input cannot demand unbounded time or memory. `--max-NAME` raises each. */
export interface Limits {
  /** Bytes in one file, after gunzip too. */
  readonly bytes: number;
  /** Depth of brackets, blocks, formulas and includes. */
  readonly nesting: number;
  /** Digits in one number, with the size of its exponent added. */
  readonly digits: number;
  /** Factors in one term, or symbols pushed by one rule. */
  readonly degree: number;
  /** Heads explored when a program or a product is built, and terms made when brackets are multiplied out. */
  readonly states: number;
  /** Operations on small numbers that a certificate may demand of the checker, beyond an allowance for its size. */
  readonly work: number;
}

export const DEFAULT_LIMITS: Limits = {
  bytes: 200_000_000,
  nesting: 200,
  digits: 20_000,
  degree: 10_000,
  states: 2_000_000,
  work: 50_000_000,
};

const TRANSITIONS_PER_STATE = 30;

/** The limit on states bounds the size of other things too, so much for each state. Lowering it leaves those alone. */
export const allowance = ({ states }: Limits, perState: number): number =>
  perState * Math.max(states, DEFAULT_LIMITS.states);

export const mostTransitions = (limits: Limits): number => allowance(limits, TRANSITIONS_PER_STATE);

/** For every thread that runs a job. A larger young generation costs much memory, and saves no time. */
export const WORKER_RESOURCES = { stackSizeMb: 16 };

/** It is the user's to mend, and so never a fault of a certificate. */
export class PastLimit extends InputError {
  constructor(
    readonly limit: keyof Limits,
    message: string,
    place?: Place,
    /** The message without its advice. */
    readonly what = message,
  ) {
    super(message, place);
  }
}

/** The refusal for input past a limit. `what` says what is too large, as in "the number has too many digits". */
export function pastLimit(limits: Limits, name: keyof Limits, what: string, place?: Place): PastLimit {
  return new PastLimit(name, `${what} (the limit is ${limits[name]}; raise it with --max-${name})`, place, what);
}
