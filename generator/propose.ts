/** The generator for polynomial systems, and for automata without choices. */
import type { Measure, Model, Quantity } from "../checker/index.js";
import type { Bounds } from "./bounds.js";
import { Clock, TimeUp } from "./clock.js";
import { type Evidence, writeEvidence } from "./evidence.js";
import { dampedLowerBounds } from "./float/damped.js";
import { EigenvectorMethod } from "./float/eigenvector.js";
import { type Ending, levels, type SearchOptions } from "./levels.js";
import { type Method, Solver } from "./solver.js";
import { translateAutomaton } from "./system/from-automaton.js";
import { translateEquations } from "./system/from-equations.js";
import { arrange, degreeIn } from "./system/system.js";

const GRACE_MS = 1000;

function inTime<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
    return undefined;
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
  const translation = inTime(() =>
    model.kind === "pps"
      ? translateEquations(model, quantities)
      : translateAutomaton(model, measure ?? {}, quantities, clock),
  );
  if (!translation) return { timedOut: true };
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
  const rough = !last && inTime(() => dampedLowerBounds(system, always, new Clock(Date.now() + GRACE_MS)));
  if (rough) yield evidenceFor(rough);
  return { timedOut: true };
}
