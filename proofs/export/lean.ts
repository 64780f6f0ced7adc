/** A certificate in Lean: the model, the evidence and the theorems, on top of the library of proofs/lean. */
import type { Certificate } from "../../checker/index.js";
import { expandCertificate, isTimed } from "../../model/encoding/index.js";
import { measuredModel, modelOf, strategyOf, typeOf } from "./lean-data.js";
import { evidenceOf } from "./lean-evidence.js";
import { packaged } from "./lean-package.js";
import { SOURCE_IMPORTS, sourceBlocks } from "./lean-source.js";
import { claimTheorem, startsOf, timelinessTheorems, validityTheorem } from "./lean-theorems.js";
import { timingOf } from "./lean-timing.js";
import { legend } from "./legend.js";
import type { ExportOptions } from "./options.js";
import { quoteName } from "./quote.js";
import { indexWithTime } from "./timed.js";

/** The modules that hold the soundness theorems. The verified checker imports the same. */
const ORDINARY_RULES = ["PPCert.Equations", "PPCert.Automata"];
const RULES_FOR_TIME = "PPCert.Timed.Claims";

function blocksOf(certificate: Certificate, options: ExportOptions): string[] {
  const indexed = indexWithTime(expandCertificate(certificate));
  const { finite } = indexed;
  // Compiling the data is wasted time unless it is to be run.
  const [def, decide] = options.nativeDecide ? ["def", "native_decide"] : ["noncomputable def", "decide +kernel"];
  const proofs = indexed.proofs.map((proof, index) => {
    const number = index + 1;
    const { name: model, definition } = measuredModel(indexed.model, proof.measure, number, def);
    const strategy = strategyOf(proof, `strategy_${number}`, def);
    const timing =
      finite && timingOf(certificate.proofs[index]!, finite, `timing_${number}`, def, !options.nativeDecide);
    const names = {
      type: typeOf(indexed.model),
      model,
      strategy: strategy && `strategy_${number}`,
      evidence: `evidence_${number}`,
      valid: `valid_${number}`,
      timely: `timely_${number}`,
    };
    return {
      definitions: [definition, strategy, ...proof.claims.map((claim, at) => startsOf(claim, number, at, def))].filter(
        (text) => text !== undefined,
      ),
      checks: [
        evidenceOf(indexed.model, proof, names, def),
        validityTheorem(names, decide),
        ...(timing ? [timing, ...timelinessTheorems(proof.claims, number, names, decide)] : []),
      ],
      claims: proof.claims.map((_, at) => claimTheorem(proof.claims, at, number, names, decide)),
    };
  });
  return [
    "/-! # The model -/",
    legend(indexed, 0)
      .map((line) => `-- ${line}`)
      .join("\n"),
    ...modelOf(indexed.model, def, finite?.rate),
    ...proofs.flatMap(({ definitions }) => definitions),
    "/-! # The evidence, which needs no reading -/",
    ...proofs.flatMap(({ checks }) => checks),
    "/-! # The claims -/",
    ...proofs.flatMap(({ claims }) => claims),
  ];
}

export function exportLean(certificate: Certificate, options: ExportOptions): Map<string, string> {
  const { parts = [], source } = options;
  const blocks = [
    ...blocksOf(certificate, options),
    ...parts.flatMap(({ query, certificate: own }, at) => [
      `-- A model that the answer to ${quoteName(query)} rests on\nnamespace Part${at + 1}`,
      ...blocksOf(own, options),
      `end Part${at + 1}`,
    ]),
  ];
  if (source) {
    const own = parts.map((part, at) => [part.certificate, `Part${at + 1}.`] as const);
    const about = sourceBlocks(source, [[certificate, ""], ...own], options.nativeDecide);
    return packaged({ imports: [...ORDINARY_RULES, ...SOURCE_IMPORTS], blocks: [...blocks, ...about] }, options);
  }
  const needsTime = isTimed(certificate) || parts.some((part) => isTimed(part.certificate));
  return packaged({ imports: needsTime ? [...ORDINARY_RULES, RULES_FOR_TIME] : ORDINARY_RULES, blocks }, options);
}
