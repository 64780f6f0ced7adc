/** The untrusted generator. It proposes ever better evidence, and only the checker's word on that counts. */
import type { Measure, Model, Quantity } from "../checker/index.js";
import type { Finite } from "../model/finite.js";
import { searchWithChoices } from "./choices/index.js";
import type { Evidence } from "./evidence.js";
import { searchFinite } from "./finite/index.js";
import { idleHorizon, isTimed, searchHorizon } from "./horizon/index.js";
import type { Ending, SearchOptions } from "./levels.js";
import { propose } from "./propose.js";

export type { Evidence } from "./evidence.js";
export type { Ending, SearchOptions } from "./levels.js";
export { propose } from "./propose.js";

export type Problem = { readonly model: Model } | { readonly finite: Finite };

/** The least that the checker needs to speak of these quantities at all. */
export function emptyEvidence(
  finite: Finite | undefined,
  measure: Measure | undefined,
  quantities: readonly Quantity[],
  optimum: SearchOptions["optimum"],
): Evidence {
  return {
    ...(measure && { measure }),
    ...(finite && quantities.every(isTimed) && { horizon: idleHorizon(finite, quantities, optimum) }),
    ...(quantities.some(({ of }) => of === "average") && { average: {} }),
  };
}

/** Yields lists of proofs without claims, ever better. Together, those of one list enclose the quantities. */
export function* search(
  problem: Problem,
  measure: Measure | undefined,
  quantities: readonly Quantity[],
  options: SearchOptions,
): Generator<Evidence[], Ending> {
  if ("finite" in problem && quantities.every(isTimed))
    return yield* searchHorizon(problem.finite, measure ?? {}, quantities, options);
  if ("finite" in problem) return yield* searchFinite(problem.finite, measure, quantities, options);
  const { model } = problem;
  if (model.kind === "ppda" && model.choices?.length)
    return yield* searchWithChoices(model, measure, quantities, options);
  const proposals = propose(model, measure, quantities, options);
  for (let step = proposals.next(); ; step = proposals.next()) {
    if (step.done) return step.value;
    yield [step.value];
  }
}
