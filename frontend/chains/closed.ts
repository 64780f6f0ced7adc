/** The closed classes of a chain: the sets of states that reach each other, and that no transition leaves. */
import { groupsOf } from "../../common/int-groups.js";
import { cached } from "../../common/maps.js";
import { ComponentSearch } from "../../model/components.js";
import { ZERO } from "./chain.js";
import type { Matrix } from "./matrix.js";

export const TRANSIENT = -1;

export interface ClosedClasses {
  /** For each state, the lowest state of its closed class, or `TRANSIENT`. */
  readonly leader: Int32Array;
  /** The classes that a start can reach, by rising leader. */
  readonly reachable: readonly { readonly leader: number; readonly size: number }[];
}

export function closedClasses(
  { firstChoice, firstRule, weight, target }: Matrix,
  starts: readonly number[],
): ClosedClasses {
  const start = firstChoice.map((choice) => firstRule[choice]!);
  const from = groupsOf(start);
  const items = from.map((state, rule) => (weight[rule] === ZERO ? state : target[rule]!));
  const search = new ComponentSearch({ start, items });
  for (const state of starts) search.explore(state);
  const reachableCount = search.count;
  const { componentOf } = search;
  componentOf.forEach((_, state) => search.explore(state));

  const isLeft = new Uint8Array(search.count);
  items.forEach(
    (next, rule) => componentOf[next] !== componentOf[from[rule]!] && (isLeft[componentOf[from[rule]!]!] = 1),
  );
  const classes = new Map<number, { leader: number; size: number }>();
  const leader = componentOf.map((component, state) => {
    if (isLeft[component]) return TRANSIENT;
    const own = cached(classes, component, () => ({ leader: state, size: 0 }));
    own.size++;
    return own.leader;
  });
  return { leader, reachable: [...classes].flatMap(([component, own]) => (component < reachableCount ? [own] : [])) };
}
