/** Which costs have no bound over the runs of an explored program. */
import { cached } from "../../../common/maps.js";
import { componentsFrom } from "../../../temporal/components.js";
import type { Explored, Head } from "./explore.js";
import type { Exit, Frame } from "./frames.js";
import { optionsOf } from "./rules.js";

/** The stretches of runs from a head: those that end its frame in one state, or those that have not ended it. */
interface Stretches {
  /** Each is one way to make such a stretch: what its first step pays, and the stretches that follow in a row. */
  readonly ways: { readonly pays: readonly string[]; readonly parts: readonly Stretches[] }[];
  /** The costs that some of them pay. */
  readonly pays: Set<string>;
}

/** Gives the unfinished stretches from the start, from which all others hang. */
function stretchesOf({ heads, headAt, exitsOf }: Explored): Stretches {
  const table = new Map<Head, Map<Exit | undefined, Stretches>>();
  function from(head: Head, exit?: Exit): Stretches {
    const byExit = cached(table, head, () => new Map<Exit | undefined, Stretches>());
    return cached(byExit, exit, () => ({ ways: [], pays: new Set() }));
  }

  function addWays(head: Head, pays: string[], state: Exit, push: readonly Frame[], parts: readonly Stretches[]): void {
    from(head).ways.push({ pays, parts: push[0] ? [...parts, from(headAt(state, push[0]))] : parts });
    if (!push[0]) return void from(head, state).ways.push({ pays, parts });
    const top = headAt(state, push[0]);
    for (const exit of exitsOf(top)) addWays(head, pays, exit, push.slice(1), [...parts, from(top, exit)]);
  }

  for (const head of heads) {
    for (const { rules, costs } of optionsOf(head.behaviour)) {
      for (const { state, push } of rules) addWays(head, [...(costs?.keys() ?? [])], state, push, []);
    }
  }
  return from(heads[0]!);
}

/** A cost has no bound if a stretch can hold one of its own sort, and pay that cost beside it. */
export function unboundedCosts(explored: Explored): Set<string> {
  const unbounded = new Set<string>();
  for (const component of componentsFrom(stretchesOf(explored), ({ ways }) => ways.flatMap(({ parts }) => parts))) {
    const [members, ways] = [new Set(component), component.flatMap((member) => member.ways)];
    const paid = new Set(ways.flatMap(({ pays, parts }) => [...pays, ...parts.flatMap((part) => [...part.pays])]));
    for (const member of component) for (const cost of paid) member.pays.add(cost);
    for (const { pays, parts } of ways) {
      const inner = parts.findIndex((part) => members.has(part));
      if (inner < 0) continue;
      const beside = parts.toSpliced(inner, 1).flatMap((part) => [...part.pays]);
      for (const cost of [...pays, ...beside]) unbounded.add(cost);
    }
  }
  return unbounded;
}
