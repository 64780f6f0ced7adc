/** The Coq export: the library, and a Certificate.v with the data and a theorem for each claim. */
import type { Certificate } from "../../checker/index.js";
import type { Fraction } from "../../common/fraction.js";
import { type Bound, type Head, indexCertificate, type Indexed, type IndexedClaim } from "./indexed.js";
import type { IndexedMeasure, IndexedProof, Row, Vector } from "./indexed.js";
import { describeClaim, legend } from "./legend.js";
import type { ExportOptions } from "./options.js";
import { quoteName } from "./quote.js";

const COMMON = "Ereal Meaning ErealFacts Table Numbers Operator Jets Convexity Rules RulesSound Compare".split(" ");
const LIBRARY = {
  pps: [...COMMON, "Equations"],
  ppda: [...COMMON, "Fold", "Runs", "Measure", "Probability", "Enclosures", "Automata"],
};
const CHECKER = { pps: "Equations", ppda: "Measure Enclosures Automata" };

const RELATIONS = { "<=": "AtMost", "<": "Below", ">=": "AtLeast", ">": "Above", "=": "Exactly" };
const SLOTS = {
  value: "Value",
  time: "Time",
  reach: "Reach",
  cost: "Cost",
  return: "Return",
  first: "First",
  second: "Second",
};

/** Coq's parser overflows its stack on a long list, and slows down well before that. */
const LONGEST_LIST = 50;
/** Coq reads a decimal numeral in quadratic time, and a hexadecimal one in linear time. */
const LONGEST_DECIMAL = 20;

/** Coq's `positive` counts from 1. */
const id = (index: number): string => String(index + 1);
const head = ([state, symbol]: Head): string => `(${id(state)}, ${id(symbol)})`;
const listOf = (type: string): string => (type.includes(" ") ? `list (${type})` : `list ${type}`);
const option = (text?: string): string => (text === undefined ? "None" : `(Some ${text})`);

function rational(x: Fraction): string {
  const text = x.toString();
  return text.includes("/") ? `(${x.num} # ${x.den})` : text;
}

/** For evidence, which nobody reads. A decimal keeps its power of ten, on which Numbers.v is fastest. */
function quickRational(x: Fraction): string {
  const text = rational(x);
  if (text.length <= LONGEST_DECIMAL) return text;
  const [, decimals = "", exponent = "0"] = /(?:\.(\d+))?(?:e(-?\d+))?$/.exec(text)!;
  const places = decimals.length - Number(exponent);
  const denominator = places > 0 ? 10n ** BigInt(places) : x.den;
  return `(0x${((x.num * denominator) / x.den).toString(16)} # 0x${denominator.toString(16)})`;
}

class Definitions {
  readonly lines: string[] = [];
  private parts = 0;

  define(name: string, type: string, body: string): string {
    this.lines.push(`Definition ${name} : ${type} := ${body}.`);
    return name;
  }

  /** A term for the list. A long one is joined from parts, which are defined first. */
  list(type: string, items: readonly string[], separator = " "): string {
    if (items.length <= LONGEST_LIST) return `[${items.join(`;${separator}`)}]`;
    const parts: string[] = [];
    for (let at = 0; at < items.length; at += LONGEST_LIST) {
      const body = this.list(type, items.slice(at, at + LONGEST_LIST), separator);
      parts.push(this.define(`part_${++this.parts}`, listOf(type), `\n  ${body}`));
    }
    return `(concat ${this.list(listOf(type), parts)})`;
  }

  /** One item to a line. */
  table(name: string, type: string, items: readonly string[]): string {
    return this.define(name, listOf(type), `\n  ${this.list(type, items, "\n   ")}`);
  }
}

function writeModel(out: Definitions, { model }: Indexed): void {
  const ids = (indices: readonly number[]): string => out.list("positive", indices.map(id));
  if (model.kind === "pps") {
    out.lines.push("(* Term x c [y; z] adds c y z to the right-hand side of x. *)");
    const terms = model.equations.flatMap((own, variable) =>
      own.map(({ weight, factors }) => `Term ${id(variable)} ${rational(weight)} ${ids(factors)}`),
    );
    out.table("model", "term", terms);
    return;
  }
  out.lines.push(
    "(* Rule p Z w q push: in state p with Z on top, with probability w, go to q and replace Z by push. *)",
  );
  const rules = model.rules.map(
    (r) => `Rule ${id(r.state)} ${id(r.symbol)} ${rational(r.weight)} ${id(r.next)} ${ids(r.push)}`,
  );
  out.define("model", "automaton", `Automaton ${head(model.start)} ${out.table("model_rules", "rule", rules)}`);
  model.labels.forEach(({ name, heads }, at) => {
    out.lines.push(`(* The label ${quoteName(name)}. *)`);
    out.table(`label_${id(at)}`, "head", heads.map(head));
  });
  model.costs.forEach(({ name, rows }, at) => {
    out.lines.push(`(* The cost ${quoteName(name)}. *)`);
    out.table(
      `cost_${id(at)}`,
      "head * Q",
      rows.map((row) => `(${head(row.head)}, ${rational(row.value)}%Q)`),
    );
  });
}

function row({ part, key: [first, symbol = 0, exit], value }: Row<Bound>): string {
  const entry = `${id(first!)} ${id(symbol)} ${exit === undefined ? SLOTS[part] : `(${SLOTS[part]} ${id(exit)})`}`;
  return value === "inf" ? `Unbounded ${entry}` : `Row ${entry} ${quickRational(value)}`;
}

function writeEvidence(out: Definitions, { upper, lower, direction, exact, infinite }: IndexedProof, n: string): void {
  const vector = (name: string, rows: Vector<Bound> = []): string =>
    rows.length === 0 ? "[]" : out.table(`${name}_${n}`, "row", rows.map(row));
  const fields = [
    option(upper && vector("upper", upper)),
    vector("lower", lower),
    option(direction && vector("direction", direction)),
    option(exact && `(${vector("stage", exact.stage)}, ${vector("rank", exact.rank)})`),
    out.list("list row", infinite?.raise.map((rows, at) => vector(`raise_${id(at)}`, rows)) ?? []),
    vector("diverging", infinite?.direction),
  ];
  out.define(`proof_${n}`, "proof", `Evidence ${fields.join(" ")}`);
}

function measureTerms({ target, stop, cost }: IndexedMeasure): Record<"labels" | "goal" | "price", string> {
  const labels = [target, stop].map((at) => (at === undefined ? "[]" : `label_${id(at)}`)).join(" ");
  const goal = target === undefined ? "Terminating" : `(Reaching ${labels})`;
  return { labels, goal, price: cost === undefined ? "Steps" : `(Costs cost_${id(cost)})` };
}

function theorem(claim: IndexedClaim, measure: IndexedMeasure, n: string, at: number): string {
  const { labels, goal, price } = measureTerms(measure);
  const subject = id(claim.subject ?? 0);
  // In the words of Meaning.v, and as the checker names it.
  const [quantity, name] = {
    value: [`least_solution model ${subject}`, `${subject}%positive`],
    termination: ["termination model", "Termination"],
    return: [`terminates_in model ${subject}`, `(TerminatesIn ${subject})`],
    reach: [`reach model ${labels}`, "Reaches"],
    avoid: [`avoid model ${labels}`, "Avoids"],
    time: [`expected_time model ${goal}`, "ExpectedTime"],
    cost: [`expected_cost model ${goal} ${price}`, "ExpectedCost"],
    total: [`total_cost model ${price}`, "TotalCost"],
    mean: [`mean model ${price}`, "Mean"],
    variance: [`variance model ${price}`, "Variance"],
  }[claim.of];
  const bound = claim.bound === "inf" ? undefined : `${rational(claim.bound)}%Q`;
  return `
(* ${describeClaim(claim)} *)
Theorem claim_${n}_${id(at)} : ${quantity} ${claim.op} ${bound ?? "inf"}.
Proof. refine (sound_${n} ${name} ${RELATIONS[claim.op]} ${option(bound)} _). evaluate. Qed.`;
}

function theorems({ model }: Indexed, { measure, claims }: IndexedProof, n: string): string[] {
  const { goal, price } = measureTerms(measure);
  const [kind, subject] =
    model.kind === "pps"
      ? ["equations", "model"]
      : ["automaton", `model (Measure ${goal} ${price} ${measure.moments})`];
  return [
    `\nDefinition result_${n} := check_${kind} ${subject} proof_${n}.`,
    `Lemma sound_${n} : ${kind}_sound ${subject} result_${n}.`,
    `Proof. exact (check_${kind}_sound ${subject} proof_${n}). Qed.`,
    `Lemma rules_${n} : fst result_${n} = Accepted.`,
    "Proof. evaluate. Qed.",
    ...claims.map((claim, at) => theorem(claim, measure, n, at)),
  ];
}

function certificateFile(indexed: Indexed): string {
  const out = new Definitions();
  writeModel(out, indexed);
  out.lines.push("\n(** * The evidence, which needs no reading *)\n");
  indexed.proofs.forEach((proof, at) => writeEvidence(out, proof, id(at)));
  return [
    `(** Exported by ppcert. To check it: coq_makefile -f _CoqProject -o Makefile && make
    The theorems at the end speak of the model below, in the words of Meaning.v and Ereal.v.
    Those two are imported last, so that no other file can change what the words mean. *)
From Coq Require Import PArith QArith List.
From Ppcert Require Import Operator Rules Compare ${CHECKER[indexed.model.kind]}.
From Ppcert Require Import Ereal Meaning.
Import ListNotations.
Local Open Scope positive_scope.

(** * The model *)
`,
    ...legend(indexed, 1).map((line) => `(* ${line} *)`),
    "",
    ...out.lines.map((line) => line.replace(" \n", "\n")),
    "\n(** * The theorems *)\n\nLocal Open Scope ereal_scope.",
    ...indexed.proofs.flatMap((proof, at) => theorems(indexed, proof, id(at))),
    "",
  ].join("\n");
}

export function exportCoq(certificate: Certificate, { readLibrary }: ExportOptions): Map<string, string> {
  const library = LIBRARY[certificate.model.kind].map((name) => `${name}.v`);
  return new Map([
    ["_CoqProject", ["-Q . Ppcert", ...library, "Certificate.v", ""].join("\n")],
    ...library.map((file) => [file, readLibrary(`coq/${file}`)] as const),
    ["Certificate.v", certificateFile(indexCertificate(certificate))],
  ]);
}
