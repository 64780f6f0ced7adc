/** A strategy: one choice for each head that has choices. */
import { malformed } from "./failure.js";
import type { Proof } from "./shape.js";
import type { Tables } from "./tables.js";
import { spend } from "./work.js";

/** Gives the choices that a proof must cover: the one that its strategy picks, or without a strategy all. */
export function readStrategy({ heads, choicesOf }: Tables, { strategy }: Proof, path: string): Tables["choicesOf"] {
  if (!strategy) return choicesOf;
  if (strategy.packed && strategy.packed.length !== heads.packedSize) malformed("packed", path, "length");
  const picks = strategy.packed ?? [];

  strategy.heads?.forEach(([state, symbol, name], index) => {
    const rowPath = `${path}/heads/${index}`;
    const head = heads.at(state, symbol);
    if (head in picks) malformed("repeated", rowPath, `${state} ${symbol}`);
    picks[head] = choicesOf(head).findIndex((choice) => choice.name === name);
    if (picks[head] < 0) malformed("unknown", rowPath, name);
  });

  for (const head of heads.all()) {
    const choices = choicesOf(head);
    spend(choices.length);
    const isSettled = head in picks ? picks[head]! < choices.length : choices[0]!.name === undefined;
    if (!isSettled) malformed("strategy", path, heads.namesOf(head).join(" "));
  }
  return (head) => [choicesOf(head)[picks[head] ?? 0]!];
}
