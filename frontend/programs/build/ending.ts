/** Almost sure termination, where the graph of a model shows it. */
import { cached } from "../../../common/maps.js";
import { flatten } from "./flatten.js";
import type { Frame } from "./frames.js";
import type { FoundHead, Heads } from "./heads.js";
import { type Behaviour, optionsOf } from "./rules.js";

/** True if there are finitely many stacks, and from each of them every scheduler has a chance of ending the run. */
export function surelyEnds(explored: Heads): boolean {
  const heads = flatten(explored, false);
  if (!heads) return false;
  /** The options that can lead to each symbol, or to the end, which is undefined. */
  const waysTo = new Map<Frame | undefined, { readonly head: FoundHead; readonly option: Behaviour }[]>();
  for (const head of heads) {
    for (const option of optionsOf(head.behaviour))
      for (const { push } of option.rules) cached(waysTo, push[0], () => []).push({ head, option });
  }
  const [mayEnd, hopeful] = [new Set<Frame | undefined>([undefined]), new Set<Behaviour>()];
  for (const symbol of mayEnd) {
    for (const { head, option } of waysTo.get(symbol) ?? []) {
      hopeful.add(option);
      if (optionsOf(head.behaviour).every((each) => hopeful.has(each))) mayEnd.add(head.frame);
    }
  }
  return heads.every(({ frame }) => mayEnd.has(frame));
}
