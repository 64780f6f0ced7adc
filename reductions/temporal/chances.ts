/**
 * The probability of the formula, from the least solution of a polynomial system. Almost every run comes to a first
 * node of the support chain whose prospect is sure. The chance of that is the weight of the ways there, times the
 * probability that the node's frame then never ends.
 */
import type { Equations } from "../../checker/index.js";
import type { Enclosure } from "../../common/enclosure.js";
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import type { Budget } from "./budget.js";
import { componentsFrom } from "../../model/components.js";
import type { Divergence } from "./divergence.js";
import { systemOf, type Term, type Unknown } from "./equations.js";
import type { Owed } from "./owed.js";
import type { FrameHead } from "./runs.js";
import type { Summaries, Summary } from "./summaries.js";
import type { Node } from "./support-chain.js";

type Side = "holds" | "fails";
type Sum = { readonly terms: Term[] };

/** The chance `arrives` × (1 − `ends`), in the names of variables. Without `ends` the frames cannot end. */
type Share = { readonly side: Side; readonly arrives: string; readonly ends?: string };

export interface Chances {
  readonly system: Equations;
  /** Those that need bounds. */
  readonly variables: readonly string[];
  /** False if some runs are left out, because the fate of a frame is unknown. */
  readonly isComplete: boolean;
  /** Bounds on the probability, in exact arithmetic. */
  enclose(boundsOf: (variable: string) => Enclosure): Enclosure;
}

export interface Parts {
  readonly summaries: Summaries;
  readonly divergence: Divergence;
  readonly nothing: Owed;
  readonly budget: Budget;
}

const isSure = ({ prospect }: Node): boolean => prospect !== "either";
const successorsOf = (node: Node): Node[] => (isSure(node) ? [] : (node.steps ?? []).map(({ to }) => to));

/** The weight of all ways to each node. A node that leads to no sure one is left out, as its weight may be infinite. */
function arrivalsFrom(start: Node, { divergence }: Parts): { arrivals: Map<Node, Sum>; isComplete: boolean } {
  const arrivals = new Map<Node, Sum>();
  const counts = (node: Node): boolean =>
    isSure(node) ? divergence.fateOf(node.head) === "diverges" : successorsOf(node).some((next) => arrivals.has(next));
  let isComplete = true;
  for (const component of componentsFrom(start, successorsOf)) {
    if (component.some(counts)) for (const node of component) arrivals.set(node, { terms: [] });
    else isComplete = false;
  }
  arrivals.get(start)?.terms.push({ weight: Fraction.ONE, factors: [] });
  for (const [node, arrival] of arrivals) {
    if (isSure(node)) continue;
    for (const { weight, factors, to } of node.steps!)
      arrivals.get(to)?.terms.push({ weight, factors: [arrival, ...factors] });
  }
  return { arrivals, isComplete };
}

const termOf = (unknown: Unknown): Term => ({ weight: Fraction.ONE, factors: [unknown] });
const isSummary = (unknown: Unknown): unknown is Summary => "from" in unknown;

export function chancesFrom(start: Node, parts: Parts): Chances {
  const { summaries, divergence, nothing, budget } = parts;
  const { arrivals, isComplete } = arrivalsFrom(start, parts);
  const roots = new Map<string, Sum>([
    ["holds", { terms: [] }],
    ["fails", { terms: [] }],
  ]);
  const shares = new Map<string, Share>([...roots.keys()].map((name) => [name, { side: name as Side, arrives: name }]));
  const numbers = new Map<FrameHead, number>();
  for (const [{ head, prospect }, arrival] of arrivals) {
    if (prospect !== "holds" && prospect !== "fails") continue;
    const exits = summaries.of(head, nothing);
    let arrives: string = prospect;
    if (exits.length > 0) {
      const number = cached(numbers, head, () => numbers.size);
      const ends = `ends${number}`;
      arrives += number;
      roots.set(ends, { terms: exits.map(termOf) });
      shares.set(arrives, { side: prospect, arrives, ends });
    }
    cached(roots, arrives, () => ({ terms: [] })).terms.push(termOf(arrival));
  }

  // A frame that ends almost surely, and can do so in one way only.
  const isOne = (unknown: Unknown): boolean =>
    isSummary(unknown) && unknown.from.summaries.length === 1 && divergence.fateOf(unknown.from.head) === "ends";
  return {
    system: systemOf(roots, isOne, budget),
    variables: [...roots.keys()],
    isComplete,
    enclose: (boundsOf) => enclose([...shares.values()], isComplete, boundsOf),
  };
}

const least = (a: Fraction, b: Fraction): Fraction => (a.compare(b) < 0 ? a : b);
const complement = (chance: Fraction): Fraction => Fraction.ONE.sub(chance);

/** Each side is bounded by its own shares, and by 1 less those of the other. */
function enclose(shares: readonly Share[], isComplete: boolean, boundsOf: (variable: string) => Enclosure): Enclosure {
  const staying = (ends: string | undefined, end: keyof Enclosure): Fraction => {
    const numeral = ends === undefined ? "0" : boundsOf(ends)[end];
    return numeral === "inf" ? Fraction.ZERO : complement(least(Fraction.parse(numeral), Fraction.ONE));
  };
  const total = (side: Side, end: keyof Enclosure): Fraction => {
    if (end === "upper" && !isComplete) return Fraction.ONE;
    const chances = shares
      .filter((share) => share.side === side)
      .map(({ arrives, ends }) => {
        const weight = boundsOf(arrives)[end];
        return weight === "inf"
          ? Fraction.ONE
          : Fraction.parse(weight).mul(staying(ends, end === "upper" ? "lower" : "upper"));
      });
    return Fraction.sum(chances);
  };
  const atMost = (side: Side, other: Side): Fraction => least(total(side, "upper"), complement(total(other, "lower")));
  return { lower: complement(atMost("fails", "holds")).toString(), upper: atMost("holds", "fails").toString() };
}
