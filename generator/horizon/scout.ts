/** Takes a horizon's first steps in doubles, to learn the size of its values and whether it settles before its end. */
import type { Clock } from "../clock.js";
import { greatestIn, type Recurrence } from "./recurrence.js";

/** After `steps`, the values and their last increments. `isSettled` says that a jump from here is nearly good enough. */
export type Scouted = { steps: number; x: Float64Array; increments: Float64Array; isSettled: boolean };

/** A jump may miss by this share at the scout's last step. Exact steps take it from there. */
const NEARLY = 1e-5;
/** Below this share of the greatest, an increment does not count. */
const NEGLIGIBLE = 1e-12;

export const nextLook = (steps: number, growth: number): number => Math.ceil(steps * growth) + 16;

/** Whether the increments vanish, agree, or shrink by one ratio, as far as it matters over `left` more steps. */
function isSettled(
  { halted }: Recurrence,
  x: Float64Array,
  before: Float64Array,
  after: Float64Array,
  left: number,
): boolean {
  const largest = greatestIn(before.map(Math.abs));
  let [low, high, slowest, fastest] = [Infinity, -Infinity, -Infinity, Infinity];
  before.forEach((increment, state) => {
    if (halted[state] === 1) return;
    [low, high] = [Math.min(low, increment), Math.max(high, increment)];
    if (Math.abs(increment) <= NEGLIGIBLE * largest) return;
    const ratio = after[state]! / increment;
    [slowest, fastest] = [Math.max(slowest, ratio), Math.min(fastest, ratio)];
  });
  const isEven = largest * left <= NEARLY * NEARLY * greatestIn(x) || high - low <= NEARLY * largest;
  // What is lost in doubles is for the exact steps to settle.
  return isEven || slowest - fastest <= Math.max(NEARLY / left, 1e-14) || largest <= 1e-15 * greatestIn(x);
}

export function scout(recurrence: Recurrence, outset: Float64Array, most: number, end: number, clock: Clock): Scouted {
  const { states, gains, isChain, size } = recurrence;
  const x = outset.slice();
  let [before, increments] = [new Float64Array(states), new Float64Array(states)];
  function differences(): void {
    recurrence.step(x, increments, gains);
    for (let state = 0; state < states; state++) increments[state]! -= x[state]!;
  }

  differences();
  for (let steps = 1, look = 16; ; steps++) {
    for (let state = 0; state < states; state++) x[state]! += increments[state]!;
    [before, increments] = [increments, before];
    // A chain's increments follow from the last ones, and so keep all their digits however small they are.
    if (isChain) recurrence.step(before, increments);
    else differences();
    clock.spendFloats(size);
    if (steps < Math.min(look, most)) continue;
    const settled = isSettled(recurrence, x, before, increments, end - steps);
    if (settled || steps >= most) return { steps, x, increments, isSettled: settled };
    look = nextLook(steps, 1.05);
  }
}
