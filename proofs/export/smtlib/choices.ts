/** What can happen at each head, under a strategy or under none. */
import { cached } from "../../../common/maps.js";
import type { IndexedAutomaton, IndexedChoice, IndexedProof, Rule } from "../indexed.js";

/** A choice, or all the rules of a head that has none. */
export type Alternative = Pick<IndexedChoice, "rules" | "costs">;

export const headKey = ([state, symbol]: readonly number[]): string => `${state}.${symbol}`;

export function alternativesByHead(
  model: IndexedAutomaton,
  strategy: IndexedProof["strategy"] = [],
): Map<string, Alternative[]> {
  const ordinary = new Map<string, Rule[]>();
  for (const rule of model.rules) cached(ordinary, headKey([rule.state, rule.symbol]), () => []).push(rule);
  const byHead = new Map<string, Alternative[]>([...ordinary].map(([head, rules]) => [head, [{ rules, costs: [] }]]));
  const picks = new Map(strategy.map(({ head, name }) => [headKey(head), name]));
  for (const choice of model.choices) {
    const head = headKey(choice.head);
    if ((picks.get(head) ?? choice.name) === choice.name) cached(byHead, head, () => []).push(choice);
  }
  return byHead;
}
