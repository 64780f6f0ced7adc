/** Which rules make a grammar grow. This is advice, found with floats, so it states no number. */
import { Fraction, isZeroNumeral } from "../../common/fraction.js";
import { cached, groupBy } from "../../common/maps.js";
import { cite } from "../../common/wording.js";
import type { Branch, Source } from "../../model/source.js";
import { componentsFrom } from "../../model/components.js";

const MOST_NAMED = 3;
/** A rule with less than this share of the strongest one's effect is not worth naming. */
const LEAST_SHARE = 0.1;
const TOLERANCE = 1e-9;
/** Rules looked at in one power iteration, at most. */
const WORK = 20_000_000;

/** A rule inside one component, whose nonterminals are numbered. */
interface Term {
  readonly branch: Branch;
  readonly left: number;
  readonly weight: number;
  readonly push: readonly number[];
}

type Add = (term: Term, from: Float64Array, into: Float64Array) => void;

const loadOf = ({ push }: Term, values: Float64Array): number => push.reduce((sum, pushed) => sum + values[pushed]!, 0);
const toParents: Add = (term, from, into) => (into[term.left]! += term.weight * loadOf(term, from));
const toChildren: Add = ({ left, weight, push }, from, into) =>
  push.forEach((pushed) => (into[pushed]! += weight * from[left]!));

/** The spectral radius of the mean matrix, and its eigenvector. Adding the identity keeps cycles from oscillating. */
function perron(terms: readonly Term[], size: number, add: Add): { radius: number; vector: Float64Array } {
  let [vector, radius] = [new Float64Array(size).fill(1 / size), 0];
  for (let work = 0, change = Infinity; change > TOLERANCE / 1000 && work < WORK; work += terms.length + size) {
    const image = vector.slice();
    for (const term of terms) add(term, vector, image);
    const total = image.reduce((sum, value) => sum + value, 0);
    const next = image.map((value) => value / total);
    change = next.reduce((sum, value, at) => sum + Math.abs(value - vector[at]!), 0);
    [vector, radius] = [next, total - 1];
  }
  return { radius, vector };
}

/**
 * Lowering a rule's weight raises those of its siblings. The radius then falls by as much as the rule is used, times
 * how much more it leads to than they do. Undefined if this component does not grow.
 */
function effectsIn(
  component: readonly string[],
  rulesOf: (name: string) => readonly Branch[],
): [Branch, number][] | undefined {
  const numbers = new Map(component.map((name, number) => [name, number]));
  const weights = new Map<string, number>();
  const terms = component.flatMap(rulesOf).flatMap((branch): Term[] => {
    const push = branch.push.flatMap((name) => numbers.get(name) ?? []);
    const weight = cached(weights, branch.weight, () => Fraction.parse(branch.weight).toNumber());
    return push.length > 0 ? [{ branch, left: numbers.get(branch.left)!, weight, push }] : [];
  });
  if (terms.length === 0) return undefined;
  const { radius, vector: offspring } = perron(terms, component.length, toParents);
  if (radius < 1 - TOLERANCE) return undefined;
  const { vector: share } = perron(terms, component.length, toChildren);
  const scale = share.reduce((sum, value, at) => sum + value * offspring[at]!, 0);
  const gainOf = (term: Term): number => loadOf(term, offspring) - radius * offspring[term.left]!;
  return terms.map((term) => [term.branch, (share[term.left]! * term.weight * gainOf(term)) / scale]);
}

export function growthNotes(source: Source): string[] {
  const grammar = source.branches?.();
  if (!grammar) return [];
  const byLeft = groupBy(
    grammar.rules.filter(({ weight }) => !isZeroNumeral(weight)),
    ({ left }) => left,
  );
  const rulesOf = (name: string): readonly Branch[] => byLeft.get(name) ?? [];
  const components = componentsFrom(grammar.start, (name) => rulesOf(name).flatMap(({ push }) => push));
  const growing = components.flatMap((component) => {
    const effects = effectsIn(component, rulesOf);
    return effects ? [{ component, effects }] : [];
  });

  // Where every rule leads back into its component, no change of weights can help.
  const isTrap = ({ effects }: (typeof growing)[number]): boolean =>
    [...groupBy(effects, ([{ left }]) => left).values()].every(
      (own) => own.reduce((sum, [{ weight }]) => sum + Fraction.parse(weight).toNumber(), 0) > 1 - TOLERANCE,
    );
  const trapped = growing.find(isTrap)?.component.find((name) => !source.isHelper?.(name));
  if (trapped !== undefined) return [`every rule of ${cite(trapped)} leads back to it; it needs one that can end`];

  const ranked = growing.flatMap(({ effects }) => effects).sort(([, a], [, b]) => b - a);
  const strongest = ranked.filter(([, effect]) => effect > TOLERANCE && effect >= LEAST_SHARE * ranked[0]![1]);
  const named = strongest.slice(0, MOST_NAMED).map(([branch]) => branch.describe());
  if (named.length === 0) return [];
  const rest = named.length > 1 ? `, and then ${named.slice(1).join(" and ")}` : "";
  return [`what drives the growth most is ${named[0]}${rest}; make ${rest ? "them" : "it"} less likely`];
}
