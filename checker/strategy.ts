/** A strategy: one choice for each head that has choices. */
import { malformed } from "./failure.js";
import type { Proof } from "./shape.js";
import type { Tables } from "./tables.js";

/** Gives the choices that a proof must cover: the one that its strategy picks, or without a strategy all. */
export function readStrategy({ heads, choicesOf }: Tables, { strategy }: Proof): Tables["choicesOf"] {
  if (!strategy) return choicesOf;
  // For each head, the position of its pick among its choices.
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
  return (head) => [choicesOf(head)[picks[head] ?? 0]!];
}
