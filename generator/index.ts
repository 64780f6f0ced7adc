/** The untrusted generator. It proposes ever better evidence, and only the checker's word on that counts. */
import type { Measure, Model, Quantity } from "../checker/index.js";
import { automatonOf, type Finite } from "../common/finite.js";
import type { Fraction } from "../common/fraction.js";
import type { Bounds } from "./bounds.js";
import { Clock, TimeUp } from "./clock.js";
import { type Evidence, writeEvidence } from "./evidence.js";
import { dampedLowerBounds } from "./float/damped.js";
import { EigenvectorMethod } from "./float/eigenvector.js";
import { type Level, type Method, Solver } from "./solver.js";
import { translateAutomaton } from "./system/from-automaton.js";
import { translateEquations } from "./system/from-equations.js";
import { arrange, degreeIn } from "./system/system.js";

export type { Evidence } from "./evidence.js";

export interface SearchOptions {
  readonly epsilon: Fraction;
  readonly method: "newton" | "eigenvector";
  /** Multiplies the work that is spent on a question that stays undecided. */
  readonly effort: number;
  readonly maxDigits: number;
  readonly deadline?: number;
  readonly onProgress?: (activity: string) => void;
}

/** Why the search ended: the deadline, or its budget, with what stood in the way if that is known. */
export type Ending = { readonly timedOut: boolean; readonly obstacle?: string };

const LEAST_BITS = 192;
/** A few seconds. */
const WORK_BUDGET = 6e7;
/** Doubling the precision doubles both the steps at a critical component and the length of the numbers. */
const GROWTH_PER_LEVEL = 5;
/** Without a double root, more bits are sure to help, so the first few levels get more than the budget. */
const PATIENCE = { bits: 1000, factor: 20 };
const GRACE_MS = 1000;

/** Doubles, then doubles at their best, then ever more bits for as long as the budget lasts. */
function* levels(
  epsilon: number,
  options: SearchOptions,
  clock: Clock,
  mayBeCritical: () => boolean,
): Generator<Level> {
  const accuracyBits = -options.epsilon.magnitude() * Math.log2(10);
  if (epsilon > 1e-12) yield { epsilon, floor: 1e-60, bits: LEAST_BITS };
  // Under a deadline, bounds that are too wide are better than none.
  if (epsilon > 1e-9 || (epsilon <= 1e-12 && options.deadline !== undefined))
    yield { epsilon: 1e-10, floor: 1e-250, bits: LEAST_BITS };
  for (let bits = Math.max(LEAST_BITS, Math.ceil(1.5 * accuracyBits) + 96); bits < 2 * options.maxDigits; bits *= 2) {
    const before = clock.work;
    yield { epsilon: 0, floor: 1e-250, bits };
    const patience = bits < PATIENCE.bits && !mayBeCritical() ? PATIENCE.factor : 1;
    if (GROWTH_PER_LEVEL * (clock.work - before) > options.effort * patience * WORK_BUDGET) return;
  }
}

export function* propose(
  model: Model,
  measure: Measure | undefined,
  quantities: readonly Quantity[],
  options: SearchOptions,
): Generator<Evidence, Ending> {
  const clock = new Clock(options.deadline, options.onProgress);
  const asks = (...kinds: Quantity["of"][]): boolean => quantities.some(({ of }) => kinds.includes(of));
  const translation =
    model.kind === "pps" ? translateEquations(model, quantities) : translateAutomaton(model, measure ?? {}, quantities);
  const { roots, ifSure, spare = [] } = translation;
  const arrangement = arrange(translation.terms, [roots, ifSure?.roots ?? [], spare]);
  const { system, position } = arrangement;
  const [always, all, withSpare] = arrangement.componentsNeeded as [number, number, number];
  const evidenceFor = (bounds: Bounds): Evidence => ({
    ...(measure && { measure }),
    ...writeEvidence(translation, arrangement, bounds),
  });

  let last: Bounds | undefined;
  function* methods(): Generator<Method> {
    // These quantities are differences or quotients of the entries.
    const epsilon = Math.min(options.epsilon.toNumber(), 0.01) / (asks("avoid", "mean", "variance") ? 100 : 1);
    if (options.method === "eigenvector") {
      for (let step = epsilon / 8; step > 1e-15; step /= 100) yield new EigenvectorMethod(system, step, clock);
      return;
    }
    const mayBeCritical = (): boolean =>
      last?.obstacle !== undefined && degreeIn(system, 0, system.size, () => true) > 1;
    for (const level of levels(epsilon, options, clock, mayBeCritical)) {
      if (level.bits === last?.bits) continue;
      clock.activity = level.epsilon > 0 ? `solving ${system.size} equations` : `solving at ${level.bits} bits`;
      yield new Solver(system, level, options.maxDigits, clock);
    }
  }

  try {
    for (const method of methods()) {
      method.solveUpTo(always);
      const chances = new Set(
        ifSure?.chances.map((roots) =>
          method.compareSum(roots.map((root) => position[root]!).filter((place) => place >= 0)),
        ),
      );
      // A finite time is also the usual proof that a chance is exactly 1.
      if (chances.has("near") || (chances.has("one") && asks("time", "cost", "variance"))) method.solveUpTo(all);
      if (spare.length > 0) method.tryUpTo?.(withSpare);
      const bounds = method.bounds();
      if (bounds) yield evidenceFor((last = bounds));
    }
    return { timedOut: false, obstacle: last?.obstacle };
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
  }
  try {
    if (!last) yield evidenceFor(dampedLowerBounds(system, always, new Clock(Date.now() + GRACE_MS)));
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
  }
  return { timedOut: true };
}

export type Problem = { readonly model: Model } | { readonly finite: Finite };

/** Yields lists of proofs without claims, ever better. Together, those of one list enclose the quantities. */
export function* search(
  problem: Problem,
  measure: Measure | undefined,
  quantities: readonly Quantity[],
  options: SearchOptions & { readonly optimum?: "min" | "max" },
): Generator<Evidence[], Ending> {
  const proposals = propose(
    "model" in problem ? problem.model : automatonOf(problem.finite),
    measure,
    quantities,
    options,
  );
  for (let step = proposals.next(); ; step = proposals.next()) {
    if (step.done) return step.value;
    yield [step.value];
  }
}
