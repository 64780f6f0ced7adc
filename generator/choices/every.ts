/** Bounds on the entries of a game that hold under every scheduler. */
import { Fraction } from "../../common/fraction.js";
import { type Direction, directionFor } from "./direction.js";
import type { Game, Precision, Solution, Values } from "./game.js";
import { isBelowEveryChoice, marginOf, optimise, repaired } from "./optimise.js";
import type { Policy } from "./sweeps.js";
import { slopeAlong, tangentsAt } from "./tangent.js";

const MOST_LOWERINGS = 20;

/** The entries of one optimum, and its policy, which is kept from one precision to the next. */
export type Side = { readonly entries: readonly number[]; readonly policy: Policy };

export type Greatest = { readonly solution: Solution; readonly upper: Values };
export type Least = Direction & {
  readonly solution: Solution;
  readonly lower: readonly Fraction[];
  /** The direction of the infinite rule. */
  readonly growth: ReadonlyMap<number, Fraction>;
};

/** Strategy iteration from below finds the least solution of the greatest choices. */
export function greatest(game: Game, { entries, policy }: Side, precision: Precision): Greatest {
  const solution = optimise(game, entries, policy, "max", () => game.solve(entries, policy, precision));
  return { solution, upper: repaired(game, entries, solution.upper, marginOf(precision)) };
}

const finitePart = (values: Values): Fraction[] => values.map((value) => value ?? Fraction.ZERO);

/** One policy's direction of growth, lowered until every choice gains something at x and keeps the direction up. */
function growthUnderEveryChoice(game: Game, x: readonly Fraction[], hint: Solution["growth"]): Map<number, Fraction> {
  const y = new Map([...hint].filter(([entry]) => x[entry]!.sign === 0));
  const tangents = new Map([...y.keys()].map((entry) => [entry, tangentsAt(game, entry, x, (own) => y.has(own))]));
  for (let round = 0, isChanged = true; isChanged; round++) {
    isChanged = false;
    for (const entry of y.keys()) {
      for (const tangent of tangents.get(entry)!) {
        const slope = slopeAlong(tangent, (own) => y.get(own) ?? Fraction.ZERO);
        if (!y.has(entry) || (tangent.value.sign > 0 && slope.compare(y.get(entry)!) >= 0)) continue;
        isChanged = true;
        if (tangent.value.sign > 0 && slope.sign > 0 && round < MOST_LOWERINGS) y.set(entry, slope);
        else y.delete(entry);
      }
    }
  }
  return y;
}

/**
 * Iteration from above can stop at a solution that is not the least. So it runs on equations that are lowered a little,
 * whose solution is unique and has slack under every choice. The true values of its policy are better, if they hold.
 */
export function least(game: Game, { entries, policy }: Side, precision: Precision): Least {
  const margin = marginOf(precision);
  const share = Fraction.ONE.sub(margin).toString();
  const lowered = optimise(game, entries, policy, "min", () => game.solve(entries, policy, precision, () => share));
  const solution = optimise(game, entries, policy, "min", () => game.solve(entries, policy, precision));
  const proved = (lower: Fraction[]): Least => ({
    solution,
    lower,
    growth: growthUnderEveryChoice(game, lower, solution.growth),
    ...directionFor(game, entries, lower, precision),
  });
  const own = finitePart(solution.lower);
  if (isBelowEveryChoice(game, entries, own)) {
    const found = proved(own);
    if (found.failed.length === 0 && found.growth.size === solution.growth.size) return found;
  }
  for (let lower = finitePart(lowered.lower); ;) {
    lower = finitePart(repaired(game, entries, lower, margin.neg()));
    const found = proved(lower);
    if (found.failed.length === 0) return found;
    for (const entry of found.failed) lower[entry] = Fraction.ZERO;
  }
}
