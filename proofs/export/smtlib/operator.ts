/** The map f as terms. It shares no code with the checker, so that the solver's answer is a second opinion. */
import { isGain } from "../../../checker/system.js";
import { cached } from "../../../common/maps.js";
import type { IndexedAutomaton, IndexedEquations, IndexedProof, Part, Row, Rule } from "../indexed.js";
import { type Alternative, alternativesByHead, headKey } from "./choices.js";
import { type Algebra, joined, numeral, ONE, series, ZERO } from "./terms.js";

/** f and `mass` depend on the `choice`, a place among those open at the head. Vectors do not. */
export type Entry = Pick<Row, "part" | "key"> & { readonly choice?: number };
export type Terms<T = string> = (entry: Entry) => T;

export interface Operator {
  f<T>(algebra: Algebra<T>, x: Terms<T>): Terms<T>;
  /** The entries, other than gains, that f can make non-zero. */
  outputs(): Entry[];
  /** Each entry once for each choice that the proof leaves open. */
  underEachChoice(entries: readonly Entry[]): readonly Entry[];
  /** What must be 1 if the time of this head is finite. */
  mass(entry: Entry): string;
  /** The exits of a head that some vector names. */
  exits(key: Entry["key"]): number[];
}

export function equationsOperator({ equations }: IndexedEquations): Operator {
  return {
    f: (algebra, x) => (entry) =>
      algebra.sum(
        (equations[entry.key[0]!] ?? []).map(({ weight, factors }) =>
          factors.reduce(
            (term, factor) => algebra.mul(term, x({ part: "value", key: [factor] })),
            algebra.constant(numeral(weight)),
          ),
        ),
      ),
    outputs: () => equations.map((_, variable) => ({ part: "value", key: [variable] })),
    underEachChoice: (entries) => entries,
    mass: () => ONE,
    exits: () => [],
  };
}

export const massOf = (rules: readonly Rule[]): string =>
  joined(
    "+",
    ZERO,
    rules.map(({ weight }) => numeral(weight)),
  );

/** The terms of each exit's weight, and the weight with which each pushed head comes to the top. */
type Fold<T> = { readonly ends: Map<number, T[]>; readonly visits: [Entry["key"], T][] };

function fold<T>(
  rules: readonly Rule[],
  exits: Operator["exits"],
  algebra: Algebra<T>,
  x: (key: Entry["key"]) => T,
): Fold<T> {
  const { ends, visits }: Fold<T> = { ends: new Map(), visits: [] };
  for (const { weight, next, push } of rules) {
    let at = new Map([[next, [algebra.constant(numeral(weight))]]]);
    for (const symbol of push) {
      const after = new Map<number, T[]>();
      for (const [state, terms] of at) {
        const [top, sum] = [[state, symbol], algebra.share(algebra.sum(terms))];
        visits.push([top, sum]);
        for (const exit of exits(top)) cached(after, exit, () => []).push(algebra.mul(sum, x([...top, exit])));
      }
      at = after;
    }
    for (const [state, terms] of at) cached(ends, state, () => []).push(algebra.sum(terms));
  }
  return { ends, visits };
}

/** `named` has every entry on which some vector of the proof is not 0. */
export function automatonOperator(
  model: IndexedAutomaton,
  { measure, strategy }: IndexedProof,
  named: readonly Entry[],
): Operator {
  const label = (at?: number): Set<string> => new Set(at === undefined ? [] : model.labels[at]!.heads.map(headKey));
  const [target, stop, byHead] = [label(measure.target), label(measure.stop), alternativesByHead(model, strategy)];
  for (const head of [...target, ...stop]) byHead.delete(head);
  const table = measure.cost === undefined ? undefined : model.costs[measure.cost]!.rows;
  const costs = table && new Map(table.map(({ head, value }) => [headKey(head), numeral(value)]));
  const chosen = ({ key, choice = 0 }: Entry): Alternative =>
    byHead.get(headKey(key))?.[choice] ?? { rules: [], costs: [] };
  const costOf = (entry: Entry): string => {
    if (!costs) return ONE;
    const fees = chosen(entry).costs.filter(({ cost }) => cost === measure.cost);
    const own = costs.get(headKey(entry.key));
    return joined("+", ZERO, [...(own ? [own] : []), ...fees.map(({ value }) => numeral(value))]);
  };
  const gainOf = (entry: Entry): string => {
    const [part, head] = [entry.part, headKey(entry.key)];
    if (target.has(head)) return part === "reach" ? ONE : ZERO;
    return part === "reach" ? ZERO : part === "time" ? ONE : costOf(entry);
  };
  const exitSets = new Map<string, Set<number>>();
  for (const { part, key } of named) if (!isGain(part)) cached(exitSets, headKey(key), () => new Set()).add(key[2]!);
  const exits: Operator["exits"] = (key) => [...(exitSets.get(headKey(key)) ?? [])];
  const exitParts: Part[] = measure.moments ? ["return", "first", "second"] : ["return"];

  function f<T>(algebra: Algebra<T>, x: Terms<T>): Terms<T> {
    const [plain, rich, triples] = [
      new Map<string, Fold<T>>(),
      new Map<string, Fold<readonly T[]>>(),
      series(algebra, 3),
    ];
    return (entry) => {
      const { part, key, choice } = entry;
      const { rules } = chosen(entry);
      const folded = `${headKey(key)}.${choice}`;
      if (part === "first" || part === "second") {
        if (!measure.moments) return algebra.constant(ZERO);
        const { ends } = cached(rich, folded, () =>
          fold(rules, exits, triples, (key) => exitParts.map((part) => x({ part, key }))),
        );
        const c = algebra.constant(costOf(entry));
        const payment = [algebra.constant(ONE), c, algebra.mul(c, c)];
        return triples.mul(payment, triples.sum(ends.get(key[2]!) ?? []))[exitParts.indexOf(part)]!;
      }
      const { ends, visits } = cached(plain, folded, () =>
        fold(rules, exits, algebra, (key) => x({ part: "return", key })),
      );
      if (part === "return") return algebra.sum(ends.get(key[2]!) ?? []);
      return algebra.sum([
        algebra.constant(gainOf(entry)),
        ...visits.map(([key, w]) => algebra.mul(w, x({ part, key }))),
      ]);
    };
  }

  const shape: Algebra<null> = { constant: () => null, sum: () => null, mul: () => null, share: () => null };
  return {
    f,
    exits,
    underEachChoice: (entries) =>
      entries.flatMap((entry) => {
        const open = byHead.get(headKey(entry.key)) ?? [];
        return open.length > 1 ? open.map((_, choice) => ({ ...entry, choice })) : [entry];
      }),
    mass: (entry) => (target.has(headKey(entry.key)) ? ONE : massOf(chosen(entry).rules)),
    outputs: () =>
      [...byHead.values()]
        .flat()
        .flatMap(({ rules }) =>
          [...fold(rules, exits, shape, () => null).ends.keys()].flatMap((exit) =>
            exitParts.map((part) => ({ part, key: [rules[0]!.state, rules[0]!.symbol, exit] })),
          ),
        ),
  };
}
