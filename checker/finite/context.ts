/** What the flat evaluator and the two rules see: a finite model under one proof. */
/* eslint-disable @typescript-eslint/explicit-function-return-type -- the result is described where it is made */
import type { Numbers } from "../numerals.js";
import { ONE } from "../rational.js";
import type { Proof } from "../shape.js";
import type { Demand } from "../system.js";
import type { FiniteModel } from "./packed.js";

export type Context = ReturnType<typeof contextOf>;

/** `target` and `stop` are the measure's labels. `picks` has the position of the strategy's pick at each head. */
export const contextOf = (
  model: FiniteModel,
  proof: Proof,
  target: Numbers,
  stop: Numbers,
  demand: Demand,
  picks?: number[],
) => ({
  ...model,
  proof,
  target,
  stop,
  demand,
  /** The measure's c, by choice. */
  cost: model.amounts.get(proof.measure?.cost as string) ?? (() => ONE),
  /** Whether the strategy, if there is one, takes the choice. */
  isOpen: (choice: number, head: number) => !picks || choice === model.firstChoice[head]! + (picks[head] ?? 0),
  isStopped: (head: number) => target[head] ?? stop[head],
  /** Whether the horizon takes the greatest choice. */
  isMax: proof.horizon?.optimum === "max",
});
