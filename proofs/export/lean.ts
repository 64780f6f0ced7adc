/** One self-contained Certificate.lean: the library of proofs/lean, then the model, the vectors and the theorems. */
import type { Certificate } from "../../checker/index.js";
import { indexCertificate } from "./indexed.js";
import { measuredModel, modelOf, strategyOf, typeOf } from "./lean-data.js";
import { evidenceOf } from "./lean-evidence.js";
import { claimTheorem, validityTheorem } from "./lean-theorems.js";
import { legend } from "./legend.js";
import type { ExportOptions } from "./options.js";

/** The modules that hold the soundness theorems. The verified checker imports the same two. */
const LIBRARY_ROOTS = ["PPCert.Equations", "PPCert.Automata"];
const IMPORT = /^import (\S+)\r?\n/gm;

/** The text of the library's modules, each after those that it imports. */
function library({ readLibrary }: ExportOptions): string[] {
  const texts = new Map<string, string>();
  function add(module: string): void {
    if (texts.has(module)) return;
    const text = readLibrary(`lean/${module.replaceAll(".", "/")}.lean`);
    for (const [, imported] of text.matchAll(IMPORT)) add(imported!);
    texts.set(module, text.replace(IMPORT, "").trim());
  }
  LIBRARY_ROOTS.forEach(add);
  return [...texts.values()];
}

const header = (
  native: boolean,
): string => `/- Written by ppcert. Check it with \`lean Certificate.lean\`; it needs no Mathlib.

To know what is proved, read "The meaning" just below, and "The model" and "The claims" near the end.
Every rule is proved sound in this file, so no theorem rests on a hypothesis or on ppcert.
${native ? "The checks run as compiled code, so Lean's compiler is trusted as well as its kernel." : "Lean's kernel evaluates the checks."} -/

set_option autoImplicit false
`;

const CERTIFICATE_OPTIONS = `open PPCert
set_option maxRecDepth 100000
set_option maxHeartbeats 0
set_option linter.unusedVariables false
-- This lets Lean say that a failed check is false, and not merely that it failed.
unseal Rat.add Rat.sub Rat.mul Rat.inv
`;

export function exportLean(certificate: Certificate, options: ExportOptions): Map<string, string> {
  const indexed = indexCertificate(certificate);
  const native = options.nativeDecide === true;
  // Compiling the data is wasted time unless it is to be run.
  const [def, decide] = native ? ["def", "native_decide"] : ["noncomputable def", "decide +kernel"];
  const proofs = indexed.proofs.map((proof, index) => {
    const number = index + 1;
    const { name: model, definition } = measuredModel(indexed.model, proof.measure, number, def);
    const strategy = strategyOf(proof, `strategy_${number}`, def);
    const names = {
      type: typeOf(indexed.model),
      model,
      strategy: strategy && `strategy_${number}`,
      evidence: `evidence_${number}`,
      valid: `valid_${number}`,
    };
    return {
      definitions: [definition, strategy].filter((text) => text !== undefined),
      checks: [evidenceOf(indexed.model, proof, names, def), validityTheorem(names, decide)],
      claims: proof.claims.map((claim, at) => claimTheorem(claim, `${number}_${at + 1}`, names, { def, decide })),
    };
  });
  const blocks = [
    header(native),
    ...library(options),
    CERTIFICATE_OPTIONS,
    "/-! # The model -/",
    legend(indexed, 0)
      .map((line) => `-- ${line}`)
      .join("\n"),
    ...modelOf(indexed.model, def),
    ...proofs.flatMap(({ definitions }) => definitions),
    "/-! # The evidence, which needs no reading -/",
    ...proofs.flatMap(({ checks }) => checks),
    "/-! # The claims -/",
    ...proofs.flatMap(({ claims }) => claims),
  ];
  return new Map([["Certificate.lean", `${blocks.map((block) => block.trimEnd()).join("\n\n")}\n`]]);
}
