/**
 * Picks the likely part of a model that is too large. A unit of probability flows from the start through the states
 * explored so far, and gathers in the open ones. Those that gather most are explored next, as in the adaptive
 * truncations of Markov chains (finite state projection, fast adaptive uniformisation).
 */
import { IntList } from "../common/int-list.js";
import type { Space } from "../model/source.js";

const OPEN = -1;
/** Unless a sweep adds this share of states, the next one asks for less. */
const LEAST_GROWTH = 0.1;
const EASING = 4;
/** Keeps the far states apart, where the true numbers would all be 0 as doubles. */
const LEAST_MASS = 1e-290;
const [LONGEST_RUN, STEPS_PER_STATE] = [10_000, 10];

export class Scout {
  /** In the order of exploring. The steps of the i-th are those from `firstStep[i]` up to `firstStep[i + 1]`. */
  private readonly explored = new IntList();
  private readonly firstStep = new IntList();
  private readonly targets = new IntList();
  private readonly chances: number[] = [];
  /** These two go by state: its place in `explored`, and the probability that has not yet flowed on from it. */
  private readonly places = new IntList();
  private readonly masses: number[] = [];
  private frontier: number[] = [];
  private threshold = 1;
  private seed = 1;

  constructor(private readonly space: Space) {
    this.firstStep.push(0);
    for (let state = 0; state < space.startCount; state++) this.meet(state, 1 / space.startCount);
  }

  /** How many states have been met, the open ones too. */
  get size(): number {
    return this.masses.length;
  }

  /** Explores until so many states have been met, or none is open. */
  growTo(size: number): void {
    while (this.size < size && this.explored.length < this.size) {
      const before = this.explored.length;
      this.sweep(size);
      if (this.explored.length - before > LEAST_GROWTH * before) continue;
      const most = this.frontier.reduce((all, state) => Math.max(all, this.masses[state]!), 0);
      this.threshold = Math.min(this.threshold / EASING, most);
    }
  }

  /**
   * Explores along sampled runs, until so many states have been met. Where the probability spreads too thinly to reach a
   * target, one run that gets there still shows that the chance is not 0.
   */
  sampleTo(size: number): void {
    const { firstStep, chances } = this;
    for (let state = 0, steps = 0, length = 0; this.size < size && steps < STEPS_PER_STATE * size; steps++) {
      const place = this.places.items[state] === OPEN ? this.explore(state) : this.places.items[state]!;
      const end = firstStep.items[place + 1]!;
      let step = firstStep.items[place]!;
      for (let left = this.random(); step < end - 1 && left >= chances[step]!; step++) left -= chances[step]!;
      const goesOn = step < end && ++length < LONGEST_RUN;
      state = goesOn ? this.targets.items[step]! : Math.floor(this.random() * this.space.startCount);
      if (!goesOn) length = 0;
    }
    this.frontier = this.frontier.filter((state) => this.places.items[state] === OPEN);
  }

  /** For each state, in the order in which the frontend finds them, whether it is open. */
  openFlags(): boolean[] {
    const { space, places, firstStep, targets } = this;
    const order = Array.from({ length: space.startCount }, (_, state) => state);
    const isListed = new Uint8Array(this.size).fill(1, 0, space.startCount);
    for (const state of order) {
      const place = places.items[state]!;
      for (let step = firstStep.items[place]!; place !== OPEN && step < firstStep.items[place + 1]!; step++) {
        const target = targets.items[step]!;
        if (isListed[target] === 0) order.push(target);
        isListed[target] = 1;
      }
    }
    return order.map((state) => places.items[state] === OPEN);
  }

  /** A state that is explored on the way passes its probability on at once, so one sweep can follow a long path. */
  private sweep(size: number): void {
    for (let place = 0; place < this.explored.length; place++) this.flowFrom(place);
    const left: number[] = [];
    for (const state of this.frontier) {
      if (this.size >= size || this.masses[state]! < this.threshold) left.push(state);
      else this.flowFrom(this.explore(state));
    }
    this.frontier = left;
  }

  private flowFrom(place: number): void {
    const { masses, chances } = this;
    const [state, targets, end] = [this.explored.items[place]!, this.targets.items, this.firstStep.items[place + 1]!];
    const mass = masses[state]!;
    masses[state] = 0;
    if (mass < LEAST_MASS) return;
    for (let step = this.firstStep.items[place]!; step < end; step++) masses[targets[step]!]! += mass * chances[step]!;
  }

  /** A step that stays only delays the others, so they share its chance. Gives the state's place. */
  private explore(state: number): number {
    const { chances } = this;
    const first = chances.length;
    let stays = 0;
    this.space.forEachStep(state, (target, chance) => {
      while (this.size <= target) this.meet(this.size, 0);
      if (target === state) return void (stays += chance);
      this.targets.push(target);
      chances.push(chance);
    });
    const leaves = Math.max(
      1 - stays,
      chances.slice(first).reduce((sum, chance) => sum + chance, 0),
      LEAST_MASS,
    );
    for (let step = first; step < chances.length; step++) chances[step]! /= leaves;
    this.firstStep.push(chances.length);
    this.explored.push(state);
    return (this.places.items[state] = this.explored.length - 1);
  }

  /** Park and Miller's generator, so that a certificate does not depend on luck. */
  private random(): number {
    return (this.seed = (this.seed * 48271) % 2147483647) / 2147483647;
  }

  private meet(state: number, mass: number): void {
    this.masses.push(mass);
    this.places.push(OPEN);
    this.frontier.push(state);
  }
}
