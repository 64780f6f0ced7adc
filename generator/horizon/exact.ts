/** A recurrence in whole numbers. It borrows the checker's evaluator, since that is the fast one. */
import { budget } from "../../checker/budget.js";
import type { Context } from "../../checker/finite/context.js";
import { stepper } from "../../checker/finite/digits.js";
import { type Affine, imageAt } from "../../checker/finite/evaluator.js";
import { readPacked } from "../../checker/finite/packed.js";
import type { Automaton } from "../../checker/index.js";
import { type Integer, integer } from "../../checker/integers.js";
import { ONE } from "../../checker/rational.js";
import type { Recurrence } from "./recurrence.js";

const inward = (value: bigint): Integer => integer(value as unknown as string);
const outward = (value: Integer): bigint => (typeof value === "bigint" ? value : BigInt(String(value)));

export class Exact {
  private readonly context: Context;
  private readonly f: Affine;

  constructor(
    readonly recurrence: Recurrence,
    packed: Automaton,
    readonly scale: bigint,
  ) {
    // The checker sets its budget anew in each call, and this work is not a certificate's.
    Object.assign(budget, { work: Infinity, digits: Infinity });
    const model = readPacked(packed, packed.packed!);
    const { of, measure, halted, gains, optimum } = recurrence;
    this.context = { ...model, isMax: optimum === "max" } as Context;
    const cost = measure.cost === undefined ? undefined : model.amounts.get(measure.cost);
    this.f = {
      scale: inward(scale),
      up: false,
      isHalted: (state) => halted[state] || undefined,
      gain: (choice) => (of === "cumulative" && cost ? cost(choice) : gains[choice] ? ONE : undefined),
    };
  }

  /** One function to take a step, rounding down, and one to read all values. None may exceed `greatest`. */
  stepsFrom(first: readonly bigint[], greatest: bigint): [() => unknown, () => bigint[]] {
    const [step, at] = stepper(this.context, this.f, first.map(inward), 0, inward(greatest));
    return [step, () => first.map((_, state) => outward(at(state)))];
  }

  /** By choice: g + Px, or without `hasGains` Px. */
  images(x: readonly bigint[], up: boolean, hasGains: boolean): bigint[] {
    const [own, f] = [x.map(inward), { ...this.f, up, ...(!hasGains && { gain: undefined }) }];
    return this.context.headOf.map((_, choice) => outward(imageAt(this.context, f, own, choice)));
  }
}
