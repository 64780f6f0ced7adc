import { sparingly } from "../common/ticks.js";

/** Thrown through the generator when the deadline has passed. */
export class TimeUp extends Error {}

/** Thrown through a search when its budget is spent. */
class Spent extends Error {}

const LOOK_EVERY = 20_000;

/**
 * Counts work, in units of about one multiplication of small big integers. Budgets are set in these units and not in
 * seconds, so that the same input gives the same certificate on every machine.
 */
export class Clock {
  work = 0;
  activity = "solving";
  private nextLook = 0;
  private readonly sometimes = sparingly((activity: string) => this.look(activity));
  private limit = Infinity;

  constructor(
    private readonly deadline = Infinity,
    private readonly onProgress?: (activity: string) => void,
    /** Multiplies the budgets. */
    readonly effort = 1,
  ) {}

  /** Undefined if the search takes more than so many units, times the effort. */
  within<T>(units: number, search: () => T): T | undefined {
    const outer = this.limit;
    this.limit = Math.min(outer, this.work + this.effort * units);
    try {
      return search();
    } catch (error) {
      if (!(error instanceof Spent) || this.work > outer) throw error;
      return undefined;
    } finally {
      this.limit = outer;
    }
  }

  spend(units: number): void {
    this.work += units;
    if (this.work < this.nextLook) return;
    this.nextLook = this.work + LOOK_EVERY;
    this.look(this.activity);
    if (this.work > this.limit) throw new Spent();
  }

  spendFloats(operations: number): void {
    this.spend(operations / 32);
  }

  /** One step of writing out the equations, which takes time but counts towards no budget. */
  prepare(): void {
    this.sometimes("writing out the equations");
  }

  private look(activity: string): void {
    this.onProgress?.(activity);
    if (Date.now() > this.deadline) throw new TimeUp();
  }
}
