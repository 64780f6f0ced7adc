/** Long loops must notice that the time is up, but a look at the clock costs more than one of their steps. */

const STEPS_PER_TICK = 1 << 13;
const WORK_PER_TICK = 1 << 22;

/** For steps that differ in size. `work` is in units as small as an addition. */
export function byWork(tick?: () => void): (work: number) => void {
  let done = 0;
  return (work) => {
    if ((done += work) < WORK_PER_TICK) return;
    done = 0;
    tick?.();
  };
}

/** A function to call at every step, which calls `tick` now and then. A short loop never does. */
export function sparingly<Args extends unknown[]>(tick?: (...args: Args) => void): (...args: Args) => void {
  let steps = 0;
  return (...args) => {
    if (++steps % STEPS_PER_TICK === 0) tick?.(...args);
  };
}
