/** Builds the finite model of a network, breadth first. In continuous time, only the jumps are steps. */
import { InputError } from "../../common/errors.js";
import type { Finite } from "../../model/finite.js";
import { allowance, mostTransitions, PastLimit, pastLimit } from "../../common/limits.js";
import { shorten } from "../../common/wording.js";
import { IntList } from "../../common/int-list.js";
import { byWork, sparingly } from "../../common/ticks.js";
import type { ReadOptions, Space } from "../../model/source.js";
import { Undefined } from "./arithmetic.js";
import type { Values } from "./compiler.js";
import type { Machine } from "./machine.js";
import { Matrix } from "./matrix.js";
import { Meter } from "./meter.js";
import { hasChoices, isContinuous, type Reward, type Term } from "./network.js";
import { type Code, ONE, ZERO } from "./numbers.js";
import { Fault } from "./runtime.js";
import { forEachStart } from "./starts.js";
import { boolean } from "./terms.js";

export interface Wanted {
  readonly labels: ReadonlyMap<string, Term>;
  readonly rewards: readonly Reward[];
  /** Where it holds, a state is left without rules. */
  readonly settled: Term;
  /** Asked of each state in turn. An open one is left without rules too. */
  readonly isOpen?: () => boolean;
}

export interface Explored {
  readonly finite: Finite;
  readonly deadlocks: readonly [count: number, first: number];
  /** Whether some state was settled, and so not looked past. */
  readonly isPartial: boolean;
  /** The rewards that somewhere are the mean of different amounts. */
  readonly averaged: readonly string[];
}

/** Of 32 bits, for its variables, labels and rewards. */
const WORDS_PER_STATE = 32;
const LONGEST_STATE = 600;

class Explorer {
  private readonly matrix: Matrix;
  private readonly labels: readonly { name: string; holds: (values: Values) => boolean; column: IntList }[];
  private readonly meters: readonly Meter[];
  private readonly outcomeMeters: readonly Meter[];
  private readonly isSettled: (values: Values) => boolean;
  private readonly mostTransitions: number;
  private readonly deadlocks: [count: number, first: number] = [0, 0];
  private isPartial = false;
  private transitions = 0;
  private readonly report = (): void => this.options.tick?.(`building the model: ${this.machine.states.size} states`);
  private readonly tick = sparingly(this.report);
  /** A few states may take long, if the guards are large. */
  private readonly toil = byWork(this.report);
  private readonly mostWideStates: number;
  private canMove = false;
  /** Of the combinations in the choice that is being built. */
  private mass: Code = ZERO;

  constructor(
    private readonly machine: Machine,
    private readonly wanted: Wanted,
    private readonly options: ReadOptions,
  ) {
    const { compiler, network } = machine;
    this.matrix = new Matrix(compiler.numbers);
    this.labels = [...wanted.labels].map(([name, term]) => ({
      name,
      holds: compiler.predicate(term),
      column: new IntList(),
    }));
    this.meters = wanted.rewards.map((reward) => new Meter(reward, network, compiler));
    this.outcomeMeters = this.meters.filter((meter) => meter.perOutcome);
    this.isSettled = compiler.predicate(wanted.settled);
    this.mostTransitions = mostTransitions(options.limits);
    const words = machine.states.width + this.labels.length + this.meters.length;
    this.mostWideStates = Math.floor(allowance(options.limits, WORDS_PER_STATE) / words);
  }

  run(): Explored {
    const { machine, meters } = this;
    this.findStarts();
    for (let state = 0; state < machine.states.size; state++) this.expand(state);
    const finite = this.matrix.finish(
      new Map(this.labels.map(({ name, column }) => [name, new Uint8Array(column.toArray())])),
      new Map(meters.map(({ reward, column }) => [reward.name, column.toArray()])),
    );
    const averaged = meters.filter((meter) => meter.isAveraged).map(({ reward }) => reward.name);
    return { finite, deadlocks: this.deadlocks, isPartial: this.isPartial, averaged };
  }

  /** In the place of `run`. */
  space(): Space {
    const { machine, matrix, options } = this;
    this.findStarts();
    return {
      startCount: machine.startCount,
      forEachStep: (state, visit) => {
        inState(machine, options.file, () => this.expand(state));
        matrix.forEachLastRule(visit);
      },
    };
  }

  private findStarts(): void {
    const { compiler, network, stepper, states } = this.machine;
    const { limits, file } = this.options;
    const at = network.initial?.at ?? (() => ({ file }));
    let fruitless = 0;
    forEachStart(compiler, network.initial?.condition ?? boolean(true), stepper.values, {
      found: () => {
        stepper.pack(stepper.values, stepper.frames, 0);
        this.numberOf(0);
        this.tick();
        fruitless = 0;
      },
      searched: () => {
        this.toil(compiler.nodes);
        this.tick();
        if (++fruitless > allowance(limits, 1))
          throw pastLimit(limits, "states", "too many valuations must be tried to find the initial states", at());
      },
    });
    if (states.size === 0) throw new InputError("no state satisfies the condition on initial states", at());
    this.machine.startCount = states.size;
  }

  private expand(state: number): void {
    const { machine, matrix } = this;
    const { stepper } = machine;
    machine.enter(state);
    this.tick();
    this.toil(machine.compiler.nodes);
    const isOpen = this.wanted.isOpen?.() === true;
    for (const { holds, column } of this.labels) column.push(!isOpen && holds(stepper.values) ? 1 : 0);
    if (isOpen || this.isSettled(stepper.values)) {
      this.isPartial = true;
      matrix.closeChoice(ONE);
      for (const { column } of this.meters) column.push(ZERO);
    } else {
      this.canMove = false;
      stepper.forEachCombination(this.addCombination);
      if (!this.canMove) this.stay(state);
      if (this.mass !== ZERO) this.closeChoice(isContinuous(machine.network.type));
    }
    matrix.closeState();
  }

  private stay(state: number): void {
    if (this.deadlocks[0]++ === 0) this.deadlocks[1] = state;
    this.matrix.addRule(state, ONE);
    this.mass = ONE;
  }

  private readonly addCombination = (synchronisation: number, mass: Code): void => {
    const { stepper, compiler, network } = this.machine;
    this.canMove = true;
    this.mass = compiler.numbers.add(this.mass, mass);
    for (const meter of this.meters) meter.payCombination(synchronisation, mass, stepper.values);
    stepper.forEachOutcome(synchronisation, this.addOutcome);
    if (hasChoices(network.type) && !network.synchronisations[synchronisation]!.isTimed) this.closeChoice(false);
  };

  private readonly addOutcome = (offset: number, weight: Code): void => {
    this.matrix.addRule(this.numberOf(offset), weight);
    for (const meter of this.outcomeMeters) meter.payOutcome(weight, this.machine.stepper.valuesOnOutcome(offset));
    this.tick();
    if (++this.transitions > this.mostTransitions) {
      const what = `the model has more than ${this.mostTransitions} transitions, too many for the limit on states`;
      throw pastLimit(this.options.limits, "states", what, { file: this.options.file });
    }
  };

  /** A race of rates lasts 1 / their sum on average. Any other step lasts 1, or in continuous time 0. */
  private closeChoice(isTimed: boolean): void {
    const { compiler, network, stepper } = this.machine;
    const duration = isTimed ? compiler.numbers.div(ONE, this.mass) : isContinuous(network.type) ? ZERO : ONE;
    this.matrix.closeChoice(this.mass);
    for (const meter of this.meters) meter.closeChoice(this.mass, duration, stepper.values);
    this.mass = ZERO;
  }

  private numberOf(offset: number): number {
    const state = this.machine.states.numberOf(this.machine.stepper.frames, offset);
    const { limits, file } = this.options;
    if (state >= limits.states) throw pastLimit(limits, "states", "the model has too many states", { file });
    if (state >= this.mostWideStates) {
      const what = `the model has more than ${state} states, too many for states with so many variables and labels`;
      throw pastLimit(limits, "states", what, { file });
    }
    return state;
  }
}

/** Names the state in which the model's own arithmetic fails. */
export function inState<Result>(machine: Machine, file: string, run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof Fault || error instanceof Undefined)) throw error;
    const place = error instanceof Fault ? error.at() : { file };
    const message = `${error.message}, in the state ${shorten(machine.showState(), LONGEST_STATE)}`;
    throw error.limit
      ? new PastLimit(error.limit.limit, message, place, error.limit.what)
      : new InputError(message, place);
  }
}

export const explore = (machine: Machine, wanted: Wanted, options: ReadOptions): Explored =>
  inState(machine, options.file, () => new Explorer(machine, wanted, options).run());

export const spaceOf = (machine: Machine, wanted: Wanted, options: ReadOptions): Space =>
  inState(machine, options.file, () => new Explorer(machine, wanted, options).space());
