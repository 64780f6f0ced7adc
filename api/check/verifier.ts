/** Runs the checker on a file, within the limits, and turns its failures into errors. */
import { isLeft } from "fp-ts/lib/Either.js";
import * as native from "../../checker/index.js";
import type { Certificate } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { Accepted, type Checker, KernelFailure } from "../../verify/accepted.js";
import { NotAProof } from "../../verify/verdict.js";
import type { Text } from "../files/index.js";
import { explainMalformed, explainRejection } from "./failures.js";

export { NotAProof };

/** The certificate may be valid, but not about the source as it is now. */
export class Stale extends NotAProof {}

export type Integers = "native" | "jsbi";

/** The work allowed grows with the file, so that only a small certificate with large demands is refused. */
const WORK_PER_CHARACTER = 40;

export const workAllowed = ({ work }: Limits, characters: number): number => work + WORK_PER_CHARACTER * characters;

export async function checkerFor({ text }: Text, limits: Limits, integers: Integers = "native"): Promise<Checker> {
  // The build leaves this file beside the others, unswapped.
  const unswapped = new URL("checker-jsbi.js", import.meta.url).href;
  const kernel = integers === "jsbi" ? ((await import(unswapped)) as typeof native) : native;
  return { kernel, limits, budget: { digits: limits.digits, work: workAllowed(limits, text.length) } };
}

async function errorFor({ failure, part }: KernelFailure, { file, text }: Text, limits: Limits): Promise<Error> {
  if (failure.kind === "rejected") return new NotAProof((part ? `${part} fails: ` : "") + explainRejection(failure));
  if (part === undefined) return explainMalformed(failure, file, text, limits);
  // A stored part that is malformed is no proof. Only a limit is the user's to mend.
  const { message } = await explainMalformed(failure, file, "null", limits);
  return failure.fault === "work" || failure.fault === "digits"
    ? new InputError(message)
    : new NotAProof(`${part} fails: ${message}`);
}

/** Throws `InputError` where the kernel finds the certificate malformed, and `NotAProof` where it rejects it. */
export async function inWords<T>(input: Text, limits: Limits, run: () => T): Promise<T> {
  try {
    return run();
  } catch (error) {
    throw error instanceof KernelFailure ? await errorFor(error, input, limits) : error;
  }
}

export const accept = (input: Text, checker: Checker): Promise<Accepted> =>
  inWords(input, checker.limits, () => Accepted.by(checker, input.text));

/** As `accept`, but a certificate that is merely rejected is returned all the same. */
export async function wellFormed(input: Text, { kernel, limits, budget }: Checker): Promise<Certificate> {
  const checked = kernel.checkCertificate(input.text, budget);
  if (isLeft(checked) && checked.left.kind === "malformed")
    throw await errorFor(new KernelFailure(checked.left), input, limits);
  return JSON.parse(input.text) as Certificate;
}
