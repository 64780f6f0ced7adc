/** Strategy iteration on a game, and bounds that hold for every choice. */
import { Fraction } from "../../common/fraction.js";
import type { Optimum } from "../levels.js";
import { compareValues, type Semiring, type Value } from "../values.js";
import type { Game, Precision, Solution, Values } from "./game.js";
import type { Policy } from "./sweeps.js";

const MOST_POLICIES = 200;
const MOST_REPAIRS = 300;
/** Repairs that diverge can square a value in each round. */
const MOST_MAGNITUDE = 1000;

/** A relative amount, as a power of ten, that lies well above the solver's errors and well below the width asked for. */
export function marginOf({ level }: Precision): Fraction {
  return Fraction.decimal(
    1n,
    level.epsilon > 0 ? Math.round(Math.log10(level.epsilon)) + 2 : -Math.floor(0.15 * level.bits),
  );
}

/** The place of the option that is certainly the best by a solution, and better than the present one, if there is one. */
export function betterOption(
  game: Game,
  entry: number,
  { lower, upper }: Solution,
  optimum: Optimum,
  isAllowed: (place: number) => boolean = () => true,
): number | undefined {
  const [values, bar, sign] = optimum === "max" ? [lower, upper, 1] : [upper, lower, -1];
  let [best, found]: [Value, number | undefined] = [bar[entry], undefined];
  game.options.get(entry)?.forEach((option, place) => {
    const value = game.valueOf(option, values);
    if (sign * compareValues(value, best) > 0 && isAllowed(place)) [best, found] = [value, place];
  });
  return found;
}

/** Solves and improves in turn, until `improve` finds nothing to change. */
export function iterate(solve: () => Solution, improve: (solution: Solution) => boolean): Solution {
  let solution = solve();
  for (let round = 0; round < MOST_POLICIES && improve(solution); round++) solution = solve();
  return solution;
}

/** Each entry chooses for itself. The policy is changed in place. */
export function optimise(
  game: Game,
  entries: readonly number[],
  policy: Policy,
  optimum: Optimum,
  solve: () => Solution,
): Solution {
  return iterate(solve, (solution) => {
    let isChanged = false;
    for (const entry of entries) {
      const place = betterOption(game, entry, solution, optimum);
      if (place === undefined || place === policy.get(entry)) continue;
      policy.set(entry, place);
      isChanged = true;
    }
    return isChanged;
  });
}

/** The entries of a right-hand side. */
const FACTORS: Semiring<readonly number[]> = {
  constant: () => [],
  add: (a, b) => [...a, ...b],
  mul: (a, b) => [...a, ...b],
};

/**
 * A value just beyond `image`. The value of one of the factors is preferred, so that the entries of an end component
 * come to have one number, with which their inner choices hold as equalities.
 */
function beyond(game: Game, side: number, image: Fraction, values: Values, margin: Fraction): Fraction {
  const digits = 2 - margin.magnitude();
  let value = image.mul(Fraction.ONE.add(margin)).round(digits, margin.sign > 0 ? "up" : "down");
  for (const factor of game.evaluate(FACTORS, side, (entry) => [entry])) {
    const own = values[factor];
    if (own && margin.sign * own.compare(image) >= 0 && margin.sign * own.compare(value) < 0) value = own;
  }
  return value;
}

/**
 * Moves one policy's bound outwards until it holds for every choice: an upper bound if `margin` is positive, and a
 * lower one otherwise. Entries that do not come to rest are given up.
 */
export function repaired(game: Game, entries: readonly number[], bound: Values, margin: Fraction): Values {
  const values = [...bound];
  const trivial = margin.sign > 0 ? undefined : Fraction.ZERO;
  for (let round = 0, isChanged = true; isChanged; round++) {
    isChanged = false;
    for (const entry of entries) {
      for (const side of game.sidesOf(entry)) {
        const image = game.valueOf(side, values);
        if (margin.sign * compareValues(image, values[entry]) <= 0) continue;
        const isHopeful = round < MOST_REPAIRS && image?.sign === 1 && Math.abs(image.magnitude()) < MOST_MAGNITUDE;
        values[entry] = isHopeful ? beyond(game, side, image, values, margin) : trivial;
        isChanged = true;
      }
    }
  }
  return values;
}

export const isBelowEveryChoice = (game: Game, entries: readonly number[], lower: Values): boolean =>
  entries.every((entry) =>
    game.sidesOf(entry).every((side) => compareValues(lower[entry], game.valueOf(side, lower)) <= 0),
  );
