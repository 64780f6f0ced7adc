/** The rest of a strategy for an LTL formula: from each won state, a plan that meets what is left almost surely. */
import { Clock } from "../../generator/clock.js";
import { Graph, joinPicks, membersWhere } from "../../generator/finite/graph.js";
import { FINITE_STATE } from "../../model/finite.js";
import type { Wording } from "../../model/source.js";
import type { Sequel } from "../../reductions/reduction.js";

const cellsOf = (wording: Wording, state: number): string[] => [...wording.head(FINITE_STATE, String(state))];

/** A plan heads for an accepting state by safe choices, again and again. Its name stands in front of its memory. */
function planRows(
  { finite, wording, safe, isAccepting }: Sequel,
  name: string,
  entries: readonly number[],
): string[][] {
  const { firstChoice } = finite;
  const graph = new Graph(finite, new Clock());
  const anySafe = graph.picksAmong(safe);
  const seeds = membersWhere(graph.states, (state) => isAccepting(state) && anySafe[state]! >= 0);
  const picks = joinPicks(graph.attract({ seeds, allowed: safe, when: "some" }).picks, anySafe);
  const met = graph.reachable(entries, graph.choicesPicked(picks));
  return [...met.keys()]
    .filter((state) => met[state] && firstChoice[state + 1]! - firstChoice[state]! > 1)
    .map((state) => {
      const cells = cellsOf(wording, state);
      const choice = wording.choice(FINITE_STATE, String(state), String(picks[state]! - firstChoice[state]!));
      return [...cells.slice(0, -1), `${name}: ${cells.at(-1)}`, choice];
    });
}

/** `reached` and `wording` are about the problem whose targets the sequels start from. */
export function sequelRows(sequels: readonly Sequel[], reached: ReadonlySet<number>, wording: Wording): string[][] {
  const used = sequels
    .map((sequel) => ({ sequel, entered: [...sequel.entered].filter(([target]) => reached.has(target)) }))
    .filter(({ entered }) => entered.length > 0);
  return used.flatMap(({ sequel, entered }, at) => {
    const name = `plan ${at + 1}`;
    const switches = entered.map(([target, entry]) => [
      ...cellsOf(wording, target),
      `go on as ${name}: ${cellsOf(sequel.wording, entry).at(-1)}`,
    ]);
    const entries = entered.map(([, entry]) => entry);
    return [...switches, ...planRows(sequel, name, entries)];
  });
}
