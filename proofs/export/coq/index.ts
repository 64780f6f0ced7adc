/** The Coq export: the library, and a Certificate.v with the data and a theorem for each claim. */
import type { Certificate } from "../../../checker/index.js";
import { indexCertificate, type Indexed } from "../indexed.js";
import { legend } from "../legend.js";
import type { ExportOptions } from "../options.js";
import { writeAutomaton, writeEvidence, writeStrategy, writeSystem } from "./data.js";
import { Definitions, id } from "./syntax.js";
import { type Kind, theorems, writeStarts } from "./theorems.js";

const RULES = "Ereal Meaning ErealFacts Table Numbers Operator Jets Convexity Rules RulesSound Compare";
const RUNS = `${RULES} Fold Runs Measure Walks Minimum Probability Enclosures Checker CheckerSound`;

/** The modules that an export holds, those that name its checker, and those that give its theorems their meaning. */
const MODULES: Record<Kind, Record<"library" | "checker" | "meaning", string>> = {
  equations: { library: `${RULES} Equations`, checker: "Equations", meaning: "Ereal Meaning" },
  automaton: { library: `${RUNS} Automata`, checker: "Measure Enclosures Automata", meaning: "Ereal Meaning" },
  process: { library: `${RUNS} Choices Processes`, checker: "Enclosures Processes", meaning: "Ereal Meaning Choices" },
};

const filesOf = (modules: string): string[] => modules.split(" ").map((name) => `${name}.v`);

function kindOf({ model }: Indexed): Kind {
  if (model.kind === "pps") return "equations";
  return model.choices.length === 0 ? "automaton" : "process";
}

function certificateFile(indexed: Indexed, kind: Kind): string {
  const { model, proofs } = indexed;
  const out = new Definitions();
  if (model.kind === "pps") writeSystem(out, model);
  else writeAutomaton(out, model);
  proofs.forEach((proof, at) => writeStarts(out, proof, id(at)));
  out.lines.push("\n(** * The evidence, which needs no reading *)\n");
  proofs.forEach((proof, at) => {
    if (kind === "process") writeStrategy(out, proof, id(at));
    writeEvidence(out, proof, id(at));
  });
  const { checker, meaning } = MODULES[kind];
  return [
    `(** Exported by ppcert. To check it: coq_makefile -f _CoqProject -o Makefile && make
    The theorems at the end speak of the model below, in the words of ${filesOf(meaning).join(", ")}.
    Those are imported last, so that no other file can change what the words mean. *)
From Coq Require Import PArith QArith List.
From Ppcert Require Import Operator Rules Compare ${checker}.
From Ppcert Require Import ${meaning}.
Import ListNotations.
Local Open Scope positive_scope.

(** * The model *)
`,
    ...legend(indexed, 1).map((line) => `(* ${line} *)`),
    "",
    ...out.lines.map((line) => line.replace(" \n", "\n")),
    "\n(** * The theorems *)\n\nLocal Open Scope ereal_scope.",
    ...proofs.flatMap((proof, at) => theorems(kind, proof, id(at))),
    "",
  ].join("\n");
}

export function exportCoq(certificate: Certificate, { readLibrary }: ExportOptions): Map<string, string> {
  const indexed = indexCertificate(certificate);
  const kind = kindOf(indexed);
  const library = filesOf(MODULES[kind].library);
  return new Map([
    ["_CoqProject", ["-Q . Ppcert", ...library, "Certificate.v", ""].join("\n")],
    ...library.map((file) => [file, readLibrary(`coq/${file}`)] as const),
    ["Certificate.v", certificateFile(indexed, kind)],
  ]);
}
