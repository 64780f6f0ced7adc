/** `--verified`: asks the verified checker all that the kernel was asked, and requires the same answers. */
import type { Certificate } from "../../checker/index.js";
import { runVerified, verifiedProgram } from "../../proofs/verified/index.js";
import type { Consultation } from "../../verify/accepted.js";
import type { Effort } from "../jobs/goal.js";

/** Builds the program on first use. Throws `InputError` if Lean is absent. */
export async function prepare({ onProgress }: Effort): Promise<void> {
  await verifiedProgram({ onProgress });
}

export const disagreement = (ours: string, theirs: string): string =>
  `THE TWO CHECKERS DISAGREE, so there is no verdict. ${ours} ${theirs} This is a bug in ppcert: please report it, with the certificate.`;

/** A stored part of a certificate reached the kernel as a value, and the certificate itself as this very text. */
export function textOf(input: unknown): string {
  // The program takes one byte-order mark off, so a mark that the kernel saw needs another before it.
  if (typeof input === "string") return input.startsWith("\ufeff") ? `\ufeff${input}` : input;
  // No checker reads `meta`, which alone can nest too deeply to be written, and each part is put to it by itself.
  const { model, proofs } = input as Certificate;
  return JSON.stringify({ format: "ppcert/1", model, proofs });
}

/** For certificates that the kernel accepted. The string says how the checkers differ. */
export async function confirmAccepted(record: readonly Consultation[], effort: Effort): Promise<string | undefined> {
  const { limits, deadline, onProgress } = effort;
  for (const { input, certificate, facts } of record) {
    const distinct = [...new Map(facts.map((fact) => [JSON.stringify(fact), fact])).values()];
    // The kernel's own bounds may be longer than any number in the file.
    const digits = distinct.reduce((most, { claim }) => Math.max(most, claim.bound.length), limits.digits);
    const { outcome, detail } = await runVerified(
      textOf(certificate.format === "ppcert/2" ? certificate : input),
      distinct,
      { digits, deadline, onProgress },
    );
    if (outcome !== "accepted")
      return disagreement("The kernel accepts.", `The verified checker says ${outcome}: ${detail}.`);
  }
  return undefined;
}

/** For a certificate that the kernel refused for this reason. */
export async function confirmRefused(text: string, reason: string, effort: Effort): Promise<string | undefined> {
  const { limits, deadline, onProgress } = effort;
  const { outcome } = await runVerified(textOf(text), [], { digits: limits.digits, deadline, onProgress });
  return outcome === "accepted"
    ? disagreement(`The kernel refuses: ${reason}.`, "The verified checker accepts.")
    : undefined;
}
