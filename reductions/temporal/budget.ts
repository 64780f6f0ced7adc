/** Holds a reduction to the `states` limit and to the deadline. */
import { type Limits, pastLimit } from "../../common/limits.js";
import { sparingly } from "../../common/ticks.js";

const ACTIVITY = "building the product with the formula";
/** An edge or a term takes about a quarter of the memory of a node. */
export const EDGE = 0.25;

export class Budget {
  private spent = 0;
  private readonly sometimes = sparingly((activity: string) => this.tick?.(activity));

  /** `tick` throws when the time is up. */
  constructor(
    private readonly limits: Limits,
    private readonly file: string,
    private readonly tick?: (activity: string) => void,
  ) {}

  spend(units: number): void {
    this.spent += units;
    if (this.spent > this.limits.states) {
      const what = "the product of the model and the formula has too many states";
      throw pastLimit(this.limits, "states", what, { file: this.file });
    }
    this.step();
  }

  /** For work that takes time, but adds nothing to the product. */
  step(): void {
    this.sometimes(ACTIVITY);
  }
}
