/** The job of `ppcert export`. */
import { readFileSync } from "node:fs";
import type { Certificate } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { shippedPath } from "../../common/shipped.js";
import { exportFiles, type Target } from "../../proofs/index.js";
import { hasLongHorizon } from "../../proofs/export/lean-timing.js";
import type { Part } from "../../proofs/export/options.js";
import type { Checker } from "../../verify/accepted.js";
import { acceptPart, type StoredAnswer } from "../../verify/stored.js";
import { metaOf, OTHER_STATES } from "../../verify/meta.js";
import { type Input, readText } from "../files/index.js";
import type { QueryOptions } from "../jobs/asking.js";
import { storedIn } from "../check/layouts.js";
import { accept, checkerFor, inWords, wellFormed } from "../check/verifier.js";
import { limitsOf, type ModelOptions } from "../jobs/options.js";
import { withDerivedNames } from "./derived-names.js";
import type { Namings } from "./naming.js";

/** The queries and properties are those that get theorems about the source. */
export interface ExportOptions extends ModelOptions, QueryOptions {
  /** The source that the certificate must be about. Lean's theorems are then about a PRISM model itself, and Coq's keep its names. */
  readonly model?: Input;
  /** Export a certificate that the checker rejects, so that the prover can reject it too. */
  readonly unchecked?: boolean;
  /** Lean only: evaluate with `native_decide`, which is faster and also trusts Lean's compiler. */
  readonly nativeDecide?: boolean;
  /** Lean only: write a Lake project, with the theorems in the module and the namespace `Exports.<namespace>`. */
  readonly namespace?: string;
}

export interface Exported {
  /** From file name to text. */
  readonly files: ReadonlyMap<string, string>;
  readonly notes: readonly string[];
}

/** Both api/ and dist/ lie beside proofs/. */
const readLibrary = (path: string): string => readFileSync(shippedPath(`proofs/${path}`), "utf8");

const checkedParts = (answers: readonly StoredAnswer[], checker: Checker, namings?: Namings): Part[] =>
  answers.flatMap((answer) =>
    answer.parts
      .filter((part) => part.certificate !== undefined)
      .map(({ name, certificate }) => ({
        query: answer.query,
        certificate: withDerivedNames(acceptPart(checker, certificate, answer.query).certificate, answer, name),
        naming: namings?.get(certificate),
      })),
  );

/** The enclosing certificate may itself be a part of an answer. */
function ownPart(certificate: Certificate, answers: readonly StoredAnswer[]): Certificate {
  for (const answer of answers) {
    const part = answer.parts.find((one) => one.certificate === undefined);
    if (part) return withDerivedNames(certificate, answer, part.name);
  }
  return certificate;
}

/** Throws `InputError` for a malformed certificate, and `NotAProof` for an invalid one. */
export async function exportCertificate(input: Input, target: Target, options: ExportOptions = {}): Promise<Exported> {
  const limits = limitsOf(options);
  const text = readText(input, limits);
  const checker = await checkerFor(text, limits);
  const { model, unchecked } = options;
  if (model !== undefined && unchecked) throw new InputError("--unchecked does not go with --model");
  const { constants = {}, queries = [], properties = [], props } = options;
  if (
    model === undefined &&
    (props !== undefined || Object.keys(constants).length + queries.length + properties.length > 0)
  )
    throw new InputError("flags such as --const, --props and -q speak of a source, so they need --model");
  const accepted = unchecked ? undefined : await accept(text, checker);
  const certificate = accepted?.certificate ?? (await wellFormed(text, checker));
  const answers = accepted ? await inWords(text, limits, () => storedIn(certificate).answers) : [];
  const notes = [...text.notes];
  const sources = model === undefined ? undefined : await import("./source.js");
  const tied =
    sources &&
    (await inWords(text, limits, () => sources.tieToSource(accepted!, checker, { ...options, model: model! }, notes)));
  const source =
    tied && target === "lean" ? await sources.sourceForLean(text.text, accepted!, tied, limits, notes) : undefined;
  const namings =
    tied && target === "coq" ? (await import("./naming.js")).namingsOf(accepted!, tied, checker) : undefined;
  const parts =
    accepted && target !== "smtlib"
      ? await inWords(text, limits, () => checkedParts(answers, checker, namings))
      : undefined;
  if (answers.length > 0 && !source) {
    notes.push(
      parts
        ? "the theorems are about the models that the certificate holds; the reductions that lead from its queries to those are not exported"
        : "the theorems are the certificate's own claims; the other parts of its answers and their reductions are not exported",
    );
  }
  if (metaOf(certificate).lacks?.includes(OTHER_STATES) && !source)
    notes.push("the theorems are about the part of the model that was explored, in which a run stops at an open state");
  const { nativeDecide, namespace } = options;
  if (
    target === "lean" &&
    !nativeDecide &&
    [{ certificate }, ...(parts ?? [])].some((own) => hasLongHorizon(own.certificate))
  )
    notes.push("a horizon has so many steps that Lean's kernel may run out of memory; --native-decide avoids that");
  const settings = { readLibrary, nativeDecide, namespace, parts, source, naming: namings?.get(undefined) };
  return { files: exportFiles(ownPart(certificate, answers), target, settings), notes };
}
