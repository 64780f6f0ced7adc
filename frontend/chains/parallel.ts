/**
 * Which transition a reward belongs to. Several actions may join the same two states, and a file of rewards names no
 * action and leaves out zeros. But in PRISM, all transitions of one action from one state have the same reward.
 */
import type { Matrix } from "./matrix.js";

/** The rules of a choice that have one target, and the file's entries for that target, both in the file's order. */
export interface Bundle {
  readonly rules: number[];
  readonly entries: number[];
}

export interface Placed {
  readonly pairs: [rule: number, entry: number][];
  /** Whether the actions were needed to tell. */
  readonly byActions: boolean;
}

/** Undefined if the file can be read in ways that differ in their expected reward. */
export function placeRewards(
  bundles: readonly Bundle[],
  { action, weight }: Matrix,
  isPositive: (entry: number) => boolean,
): Placed | undefined {
  const pairs: Placed["pairs"] = [];
  const pair = (rules: readonly number[], { entries }: Bundle): void =>
    entries.forEach((entry, at) => pairs.push([rules[at]!, entry]));
  const isPlain = ({ rules, entries }: Bundle): boolean => entries.length === 0 || entries.length === rules.length;
  const areAlike = ({ rules }: Bundle): boolean => rules.every((rule) => weight[rule] === weight[rules[0]!]);

  let open = bundles.filter((bundle) => !isPlain(bundle) && !areAlike(bundle));
  for (const bundle of bundles) if (isPlain(bundle) || areAlike(bundle)) pair(bundle.rules, bundle);
  if (open.length === 0) return { pairs, byActions: false };

  const [paid, free] = [new Set<number>(), new Set<number>()];
  const learn = ({ rules, entries }: Bundle, payers: readonly number[]): void => {
    const positive = new Set(payers.filter((_, at) => at < entries.length && isPositive(entries[at]!)));
    for (const rule of rules) (positive.has(rule) ? paid : free).add(action[rule]!);
  };
  const settle = (bundle: Bundle): boolean => {
    const payers = [
      bundle.rules.filter((rule) => paid.has(action[rule]!)),
      bundle.rules.filter((rule) => !free.has(action[rule]!)),
    ].find(({ length }) => length === bundle.entries.length);
    if (!payers || !bundle.entries.every(isPositive)) return false;
    pair(payers, bundle);
    learn(bundle, payers);
    return true;
  };
  for (const bundle of bundles) if (isPlain(bundle)) learn(bundle, bundle.rules);
  for (let before = Infinity; open.length > 0 && open.length < before;) {
    before = open.length;
    open = open.filter((bundle) => !settle(bundle));
  }
  const contradictory = [...paid].some((name) => free.has(name));
  return open.length > 0 || contradictory ? undefined : { pairs, byActions: true };
}
