/** Exports a certificate as the source files of a prover. The caller checks it first and writes the files. */
import type { Certificate } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import { expandCertificate } from "../model/encoding/index.js";
import { exportCoq } from "./export/coq/index.js";
import { exportLean } from "./export/lean.js";
import type { ExportOptions } from "./export/options.js";
import { exportSmtlib } from "./export/smtlib/index.js";

export const TARGETS = ["coq", "lean", "smtlib"] as const;
export type Target = (typeof TARGETS)[number];

export type { ExportOptions };

/** It is given a plain certificate, unless there is no plain form. */
export type Exporter = (certificate: Certificate, options: ExportOptions) => Map<string, string>;

const EXPORTERS: Partial<Record<Target, Exporter>> = { coq: exportCoq, lean: exportLean, smtlib: exportSmtlib };

/** From file name to text. The certificate must be well-formed. If it is not valid, the prover rejects the files. */
export function exportFiles(certificate: Certificate, target: Target, options: ExportOptions): Map<string, string> {
  const exporter = EXPORTERS[target];
  if (!exporter) throw new InputError(`cannot export to ${target}`);
  return exporter(expandCertificate(certificate), options);
}
