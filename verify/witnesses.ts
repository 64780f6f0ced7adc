/** How a certificate stores the answers that come from a reduction, in `meta.ppcert`. */
import { isLeft } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import { Comparison } from "../checker/shape.js";
import { Doubt, InputError } from "../common/errors.js";
import { Accepted, type Checker } from "./accepted.js";
import type { Meta } from "./meta.js";
import { NotAProof } from "./verdict.js";

const TemporalWitness = t.intersection([
  t.type({
    formula: t.string,
    /** About the formula's probability. */
    claims: t.array(Comparison),
    /** Certificates on whether recursive frames end, each with the numbers of the questions that it answers. */
    termination: t.array(t.type({ questions: t.array(t.number), certificate: t.unknown })),
  }),
  /** The certificate of the product's equations. */
  t.partial({ equations: t.unknown }),
]);
export type TemporalWitness = t.TypeOf<typeof TemporalWitness>;

const DerivedClaim = t.intersection([
  Comparison,
  t.partial({
    optimum: t.keyof({ min: null, max: null }),
    filter: t.keyof({ min: null, max: null, avg: null, sum: null, state: null, forall: null, exists: null }),
  }),
]);
export type DerivedClaim = t.TypeOf<typeof DerivedClaim>;

/** `query` asks `=?`, from the states of `from` or else the initial ones. The certificate is about its derived model. */
const DerivedWitness = t.intersection([
  t.type({ query: t.string, claims: t.array(DerivedClaim) }),
  t.partial({ from: t.string, certificate: t.unknown }),
]);
export type DerivedWitness = t.TypeOf<typeof DerivedWitness>;

export interface Witnesses {
  readonly temporal: readonly TemporalWitness[];
  readonly derived: readonly DerivedWitness[];
  /** False if the first witness has no certificate of its own, and the enclosing one serves it. */
  readonly outerIsPlain: boolean;
}

function decodeAll<T>(type: t.Type<T, unknown>, stored: readonly unknown[] = []): T[] {
  return stored.map((one, index) => {
    const decoded = type.decode(one);
    if (isLeft(decoded)) throw new NotAProof(`its stored answer ${index + 1} is incomplete`);
    return decoded.right;
  });
}

export function witnessesOf(meta: Meta): Witnesses {
  const [temporal, derived] = [decodeAll(TemporalWitness, meta.temporal), decodeAll(DerivedWitness, meta.derived)];
  const parts = [...temporal.map(({ equations }) => equations), ...derived.map(({ certificate }) => certificate)];
  const lacking = Math.max(
    parts.indexOf(undefined, 1),
    temporal.findIndex(({ claims }) => claims.length === 0),
  );
  if (lacking >= 0) throw new NotAProof(`its stored answer ${lacking + 1} is incomplete`);
  return { temporal, derived, outerIsPlain: parts.length === 0 || parts[0] !== undefined };
}

/** A string would be taken for JSON text, which a stored part is not. */
export const acceptPart = (checker: Checker, part: unknown, about: string): Accepted =>
  Accepted.by(checker, typeof part === "object" ? part : null, `its answer for ${about}`);

/** A witness that does not fit its source is no proof. Only a limit or a doubt is the user's to mend. */
export function orNotAProof<T>(about: string, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (error instanceof Doubt || !(error instanceof InputError || error instanceof NotAProof)) throw error;
    if (error instanceof InputError && /raise it with --max-\w+\)$/.test(error.message))
      throw new InputError(error.message);
    throw new NotAProof(`its answer for ${about} fails: ${error.message}`);
  }
}

/** A claim's bound goes into the text of a query, so it must be a number and nothing more. */
export function numeralOf({ bound }: { readonly bound: string }): string {
  if (/^(?:inf|[\d.]+(?:[eE][+-]?\d+)?|\d+\/\d+)$/.test(bound)) return bound;
  throw new NotAProof("the bound of a claim is no number");
}
