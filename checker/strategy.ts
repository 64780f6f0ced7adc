/** A strategy: one choice for each head that has choices. */
import { malformed } from "./failure.js";
import type { Proof } from "./shape.js";
import type { Tables } from "./tables.js";

/** For each head, the position of its pick among its choices. A head without one has only one choice. */
export function readStrategy({ heads, choicesOf }: Tables, { strategy }: Proof): number[] | undefined {
  if (!strategy) return undefined;
  const picks = strategy.packed ?? [];
  if (strategy.packed && picks.length !== heads.packedSize) malformed("packed", "length");

  for (const [state, symbol, name] of strategy.heads ?? []) {
    const head = heads.at(state, symbol);
    if (head in picks) malformed("repeated", `${state} ${symbol}`);
    picks[head] = choicesOf(head).findIndex((choice) => choice.name === name);
  }

  for (const head of heads.all()) {
    const choices = choicesOf(head);
    const isSettled = head in picks ? choices[picks[head]!] : choices[0]!.name === undefined;
    if (!isSettled) malformed("strategy", heads.namesOf(head).join(" "));
  }
  return picks;
}
