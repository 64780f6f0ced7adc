/**
 * A reduction calls the labels and costs of its models by fixed words, which stored certificates must keep. In an
 * export those would read as the user's own, so there each says what it stands for.
 */
import type { Automaton, Certificate, Measure } from "../../checker/index.js";
import type { StoredAnswer } from "../../verify/stored.js";

type Table = "labels" | "costs";

interface Derived {
  readonly table: Table;
  readonly word: string;
  readonly reductions: readonly string[];
  explain(query: string): string;
}

function averaged(query: string): string {
  const [, cost, label] = /^(?:R\{"(\w+)"\}=\? \[S\]|S=\? \["(\w+)"\])$/.exec(query) ?? [];
  return cost ?? (label ? `time_in_${label}` : `what is averaged for ${query}`);
}

const HINT = "reduction";
const WINDOWS = ["window", "costWindow"];
const PRODUCTS = ["ltl", "fair"];

const DERIVED: readonly Derived[] = [
  { table: "labels", word: "won", reductions: WINDOWS, explain: (query) => `the window is met, for ${query}` },
  { table: "labels", word: "won", reductions: PRODUCTS, explain: (query) => `the path is settled, for ${query}` },
  {
    table: "labels",
    word: "won by a pattern",
    reductions: PRODUCTS,
    explain: (query) => `a pattern settles the path, for ${query}`,
  },
  { table: "labels", word: "given", reductions: ["final"], explain: (query) => `the condition holds, for ${query}` },
  { table: "labels", word: "timed", reductions: ["longRun"], explain: () => "the states in which time passes" },
  { table: "costs", word: "pay", reductions: ["longRun"], explain: averaged },
  {
    table: "costs",
    word: "paid",
    reductions: [...WINDOWS, ...PRODUCTS, "final", "conditional"],
    explain: (query) => `what is counted for ${query}`,
  },
];

function renamed(
  certificate: Certificate,
  model: Automaton,
  nameOf: (table: Table, name: string) => string,
): Certificate {
  const rows = <T>(table: Table, own?: readonly [string, T][]): [string, T][] | undefined =>
    own?.map(([name, values]) => [nameOf(table, name), values]);
  const measureOf = ({ target, stop, cost, ...rest }: Measure): Measure => ({
    ...rest,
    target: target && nameOf("labels", target),
    stop: stop && nameOf("labels", stop),
    cost: cost && nameOf("costs", cost),
  });
  const { labels, costs, choices, packed } = model;
  return {
    ...certificate,
    model: {
      ...model,
      labels: rows("labels", labels),
      costs: rows("costs", costs),
      choices: choices?.map(([state, symbol, name, moves, fees]) => [state, symbol, name, moves, rows("costs", fees)!]),
      packed: packed && { ...packed, labels: rows("labels", packed.labels), costs: rows("costs", packed.costs) },
    },
    proofs: certificate.proofs.map((proof) => ({ ...proof, measure: proof.measure && measureOf(proof.measure) })),
  };
}

/** The hint of the innermost question whose prefix the part's name has. */
function reductionOf(hints: NonNullable<StoredAnswer["hints"]>, part: string): unknown {
  const own = Object.keys(hints).filter((key) => key.endsWith(HINT) && part.startsWith(key.slice(0, -HINT.length)));
  return hints[own.sort((a, b) => b.length - a.length)[0] ?? HINT];
}

/** `certificate` is the answer's part of this name. */
export function withDerivedNames(
  certificate: Certificate,
  { query, hints = {} }: StoredAnswer,
  part: string,
): Certificate {
  const { model } = certificate;
  if (model.kind === "pps") return certificate;
  const hinted = reductionOf(hints, part);
  // An earlier release does not say which reduction it used.
  const isOwn = ({ word, reductions }: Derived): boolean =>
    typeof hinted === "string" ? reductions.includes(hinted) : !query.includes(`"${word}"`);
  return renamed(certificate, model, (table, name) => {
    const derived = DERIVED.find((one) => one.table === table && one.word === name && isOwn(one));
    return derived?.explain(query) ?? name;
  });
}
