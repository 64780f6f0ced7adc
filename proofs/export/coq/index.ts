/** The Coq export: the library, and a Certificate.v with the data and a theorem for each claim. */
import type { Certificate } from "../../../checker/index.js";
import { expandCertificate } from "../../../model/encoding/index.js";
import { legend } from "../legend.js";
import type { ExportOptions, Naming, Part } from "../options.js";
import { quoteName } from "../quote.js";
import { type IndexedWithTime, indexWithTime } from "../timed.js";
import { writeAutomaton, writeEvidence, writeStrategy, writeSystem } from "./data.js";
import { numbered, prefixed, theoremNamer, writeWording } from "./names.js";
import { Definitions, head, id, rational } from "./syntax.js";
import { type Kind, theorems, type Vocabulary, writeStarts } from "./theorems.js";
import { type Timing, writeJumps, writeLongRun } from "./timing.js";

const RULES = "Ereal Meaning ErealFacts Table Numbers Operator Jets Convexity Rules RulesSound Compare";
const RUNS = `${RULES} Fold Runs Measure Walks Minimum Probability Enclosures Checker CheckerSound`;

type Modules = Record<"library" | "checker" | "meaning", string>;

/** The modules that an export holds, those that name its checker, and those that give its theorems their meaning. */
const MODULES: Record<Kind | "time", Modules> = {
  equations: { library: `${RULES} Equations`, checker: "Equations", meaning: "Ereal Meaning" },
  automaton: { library: `${RUNS} Automata`, checker: "Measure Enclosures Automata", meaning: "Ereal Meaning" },
  process: { library: `${RUNS} Choices Processes`, checker: "Enclosures Processes", meaning: "Ereal Meaning Choices" },
  time: {
    library: `${RUNS} Choices Processes Time Limits Poisson Powers Drifts Guarantees Averages Horizons Timed`,
    checker: "Enclosures Processes Drifts Horizons Timed",
    meaning: "Ereal Meaning Choices Time",
  },
};

const filesOf = (modules: string): string[] => modules.split(" ").map((name) => `${name}.v`);

function vocabularyOf({ model, finite }: IndexedWithTime, naming?: Naming): Vocabulary {
  if (model.kind === "pps") return { kind: "equations", labels: [], costs: [] };
  const spell = naming ? prefixed : numbered;
  const [labels, costs] = [model.labels, model.costs].map((all) => all.map(({ name }) => name));
  const kind = finite || model.choices.length > 0 ? "process" : "automaton";
  return { kind, labels: spell("label", labels!), costs: spell("cost", costs!) };
}

function writeModel(out: Definitions, indexed: IndexedWithTime, vocabulary: Vocabulary, naming?: Naming): void {
  const { model, finite, proofs } = indexed;
  if (model.kind === "pps") writeSystem(out, model);
  else writeAutomaton(out, model, vocabulary);
  if (finite) out.define("model_clock", "clock", finite.rate ? `AtRate ${rational(finite.rate)}` : "InSteps");
  proofs.forEach((proof, at) => writeStarts(out, proof, id(at)));
  if (naming?.wording && model.kind === "ppda") writeWording(out, indexed, model, naming.wording);
}

function writeTiming(
  out: Definitions,
  indexed: IndexedWithTime,
  certificate: Certificate,
  at: number,
): Timing | undefined {
  const { model, finite, proofs } = indexed;
  if (!finite || model.kind === "pps") return undefined;
  const [proof, written] = [proofs[at]!, certificate.proofs[at]!];
  const timing = { out, finite, hasChoices: model.choices.length > 0, written, proof, n: id(at) };
  const timed = model.labels[proof.measure.target ?? -1]?.heads.map(([, symbol]) => symbol);
  if (written.average) writeLongRun(timing, timed && new Set(timed));
  if (written.horizon) writeJumps(timing, written.horizon);
  return timing;
}

/** One model with its theorems, and those that still need the name of a property. */
interface Section {
  readonly modules: Modules;
  readonly text: string;
  readonly wanted: readonly Record<"name" | "query" | "statement" | "claim", string>[];
}

function sectionOf({ certificate, naming }: Omit<Part, "query">): Section {
  const indexed = indexWithTime(expandCertificate(certificate));
  const { finite, proofs } = indexed;
  const [out, vocabulary] = [new Definitions(), vocabularyOf(indexed, naming)];
  writeModel(out, indexed, vocabulary, naming);
  out.lines.push("\n(** * The evidence, which needs no reading *)\n");
  const states = Array.from({ length: finite?.size ?? 0 }, (_, symbol) => head([0, symbol]));
  if (finite) out.define("states", "list head", out.list("head", states));
  const proved = proofs.map((proof, at) => {
    if (vocabulary.kind === "process") writeStrategy(out, proof, id(at));
    writeEvidence(out, proof, id(at));
    return theorems(vocabulary, proof, id(at), writeTiming(out, indexed, certificate, at));
  });
  const text = [
    "Local Open Scope positive_scope.\n\n(** * The model *)\n",
    ...legend(indexed, 1).map((line) => `(* ${line} *)`),
    "",
    ...out.lines.map((line) => line.replace(" \n", "\n")),
    "\n(** * The theorems *)\n\nLocal Open Scope ereal_scope.",
    ...proved.flatMap(({ lines }) => lines),
  ].join("\n");
  const wanted = (naming?.theorems ?? []).map(({ proof, claim, ...property }) => ({
    ...property,
    statement: proved[proof]!.statements[claim]!,
    claim: `claim_${id(proof)}_${id(claim)}`,
  }));
  return { modules: MODULES[finite ? "time" : vocabulary.kind], text, wanted };
}

function certificateFile(sections: readonly Section[], parts: readonly Part[], { checker, meaning }: Modules): string {
  const moduleNames = parts.map((_, at) => `Part${id(at)}`);
  const nameFor = theoremNamer([...sections.map(({ text }) => text), ...moduleNames].join("\n"));
  const blocks = sections.flatMap(({ text, wanted }, at) => {
    const named = wanted.map((own) => ({ ...own, name: nameFor(own.name) }));
    const body = named.map(
      ({ name, query, statement, claim }) =>
        `\n(* For ${quoteName(query)} *)\nTheorem ${name} : ${statement}.\nProof. exact ${claim}. Qed.`,
    );
    const module = moduleNames[at - 1];
    if (!module) return [text, ...body];
    const opening = `\n(* A model that the answer to ${quoteName(parts[at - 1]!.query)} rests on *)\nModule ${module}.`;
    return [
      opening,
      text,
      ...body,
      `End ${module}.`,
      ...named.map(({ name }) => `Definition ${name} := ${module}.${name}.`),
    ];
  });
  return [
    `(** Exported by ppcert. To check it: coq_makefile -f _CoqProject -o Makefile && make
    The theorems speak of the model before them, in the words of ${filesOf(meaning).join(", ")}.
    Those are imported last, so that no other file can change what the words mean. *)
From Coq Require Import PArith QArith List.
From Ppcert Require Import Operator Rules Compare ${checker}.
From Ppcert Require Import ${meaning}.
Import ListNotations.`,
    ...blocks,
    "",
  ].join("\n");
}

export function exportCoq(certificate: Certificate, options: ExportOptions): Map<string, string> {
  const { readLibrary, naming, parts = [] } = options;
  const sections = [{ certificate, naming }, ...parts].map(sectionOf);
  const all = (key: keyof Modules): string =>
    [...new Set(sections.flatMap(({ modules }) => modules[key].split(" ")))].join(" ");
  const modules = { library: all("library"), checker: all("checker"), meaning: all("meaning") };
  const library = filesOf(modules.library);
  return new Map([
    ["_CoqProject", ["-Q . Ppcert", ...library, "Certificate.v", ""].join("\n")],
    ...library.map((file) => [file, readLibrary(`coq/${file}`)] as const),
    ["Certificate.v", certificateFile(sections, parts, modules)],
  ]);
}
