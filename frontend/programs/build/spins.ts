/**
 * A loop *spins* if, under some scheduler, it never ends and never comes to a position. Its test is then a position, so
 * that a formula sees the values that it spins with. No variable changes between positions, so there are finitely many
 * places to be, and almost every run that would take no more positions comes to a loop that spins.
 */
import type { Budget } from "./budget.js";
import { Fault } from "./operators.js";
import { listOf } from "./slots.js";
import { type Configuration, copyAt, type Step } from "./steps.js";
import { showNumber } from "./values.js";

/** The test of a loop, or the start of a branch. */
interface Place {
  readonly at: Configuration;
  next: readonly Place[];
  /** Whether a scheduler picks among `next`. */
  isChoice: boolean;
  /** Whether every scheduler has a chance of getting from here to a position, or out of the loop. */
  leaves: boolean;
}

export class Loop {
  private readonly places = new Map<string, Place>();
  private fresh: Place[] = [];

  constructor(
    /** The first instruction after it. */
    private readonly end: number,
    private readonly execute: (now: Configuration) => Step,
    private readonly budget: Budget,
  ) {}

  spinsAt(test: Configuration): boolean {
    this.fresh = [];
    const start = this.placeAt(copyAt(test, test.pc + 1));
    for (const place of this.fresh) this.expand(place);
    const isLeft = ({ leaves, next, isChoice }: Place): boolean =>
      leaves || (isChoice ? next.every((place) => place.leaves) : next.some((place) => place.leaves));
    for (let changed = true; changed;) {
      changed = false;
      this.budget.toil(this.fresh.length);
      for (const place of this.fresh.toReversed()) if (!place.leaves && isLeft(place)) changed = place.leaves = true;
    }
    return !start.leaves;
  }

  private placeAt(at: Configuration): Place {
    const { routine, pc, values } = at;
    const live = listOf(routine.live[pc]!).map((slot) => showNumber(values[slot] ?? 0));
    const key = `${pc} ${live.join()}`;
    let place = this.places.get(key);
    if (place) return place;
    this.budget.spend(1);
    place = { at: { ...at, below: undefined }, next: [], isChoice: false, leaves: false };
    this.places.set(key, place);
    this.fresh.push(place);
    return place;
  }

  private expand(place: Place): void {
    const { at } = place;
    const step = this.nextEvent(at);
    if (step?.kind === "position" && step.site.loopEnd) place.next = [this.placeAt(copyAt(at, at.pc + 1))];
    else if (step?.kind === "chance") place.next = Array.from(step.outcomes(), ([, next]) => this.placeAt(next));
    else if (step?.kind === "choice") place.next = step.options.map((next) => this.placeAt(next));
    else place.leaves = true;
    place.isChoice = step?.kind === "choice";
  }

  /** Undefined if the loop ends. So it is for a run-time error, which is reported when the run itself gets there. */
  private nextEvent(now: Configuration): Step | undefined {
    try {
      while (now.pc < this.end) {
        const step = this.execute(now);
        if (!["silent", "round", "pay", "pause"].includes(step.kind)) return step;
      }
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
    }
    return undefined;
  }
}
