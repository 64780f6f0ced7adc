import { onTestFinished, vi } from "vitest";

/** Until the test ends, two seconds pass with each look at the clock, so time runs out at the same step everywhere. */
export function racingClock(): void {
  let now = 0;
  const clock = vi.spyOn(Date, "now").mockImplementation(() => (now += 2000));
  onTestFinished(() => clock.mockRestore());
}
