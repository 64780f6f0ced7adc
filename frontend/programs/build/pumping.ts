/** Which costs have no bound over the runs of an explored program. */
import { cached } from "../../../common/maps.js";
import { componentsFrom } from "../../../model/components.js";
import type { Exit } from "./frames.js";
import { type Heads, START } from "./heads.js";
import { optionsOf, type Rule } from "./rules.js";

/** The stretches of runs from a head: those that end its frame in one state, or all that stay within it. */
interface Stretches {
  /** Absent for a part of a rule. */
  readonly of?: { readonly head: number; readonly exit: Exit | undefined };
  /** Each is one way to make such a stretch: what its first step pays, and the stretches that follow in a row. */
  readonly ways: { readonly pays: readonly string[]; readonly parts: readonly Stretches[] }[];
  /** The costs that some of them pay. */
  readonly pays: Set<string>;
}

const newStretches = (...ways: Stretches["ways"]): Stretches => ({ ways, pays: new Set() });

function stretchesOf(heads: Heads): (head: number, exit?: Exit) => Stretches {
  const table = new Map<number, Map<Exit | undefined, Stretches>>();
  function from(head: number, exit?: Exit): Stretches {
    const byExit = cached(table, head, () => new Map<Exit | undefined, Stretches>());
    return cached(byExit, exit, () => ({ ...newStretches(), of: { head, exit } }));
  }

  /** The pushed frames end one by one. `soFar` has the stretches up to there, by the state that they leave. */
  function addRule(head: number, pays: readonly string[], { state, push }: Rule): void {
    let soFar = new Map([[state, newStretches({ pays, parts: [] })]]);
    const extend = (whole: Stretches, ...parts: Stretches[]): number => whole.ways.push({ pays: [], parts });
    for (const frame of push) {
      const next = new Map<Exit, Stretches>();
      for (const [met, before] of soFar) {
        const top = heads.numberOf(met, frame);
        extend(from(head), before, from(top));
        for (const exit of heads.exitsOf(top)) extend(cached(next, exit, newStretches), before, from(top, exit));
      }
      soFar = next;
    }
    for (const [exit, whole] of soFar) for (const end of [exit, undefined]) extend(from(head, end), whole);
  }

  for (let head = 0; head < heads.size; head++) {
    for (const { rules, costs } of optionsOf(heads.behaviours.at(head))) {
      for (const rule of rules) addRule(head, [...(costs?.keys() ?? [])], rule);
    }
  }
  return from;
}

/**
 * A cost has no bound if a stretch can hold one of its own sort, and pay that cost beside it. With `within`, just the
 * runs count that end without being rejected, and just the stretches from the heads that it picks.
 */
export function unboundedCosts(heads: Heads, within?: (head: number) => boolean): Set<string> {
  const [unbounded, from] = [new Set<string>(), stretchesOf(heads)];
  const ends = within ? heads.exitsOf(START).filter(({ failed }) => !failed) : [undefined];
  const runs = newStretches(...ends.map((end) => ({ pays: [], parts: [from(START, end)] })));
  for (const component of componentsFrom(runs, ({ ways }) => ways.flatMap(({ parts }) => parts))) {
    const [members, ways] = [new Set(component), component.flatMap((member) => member.ways)];
    const paid = new Set(ways.flatMap(({ pays, parts }) => [...pays, ...parts.flatMap((part) => [...part.pays])]));
    for (const member of component) for (const cost of paid) member.pays.add(cost);
    if (within && !component.some(({ of }) => of && within(of.head))) continue;
    for (const { pays, parts } of ways) {
      const inner = parts.findIndex((part) => members.has(part));
      if (inner < 0) continue;
      const beside = parts.toSpliced(inner, 1).flatMap((part) => [...part.pays]);
      for (const cost of [...pays, ...beside]) unbounded.add(cost);
    }
  }
  return unbounded;
}
