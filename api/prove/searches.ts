/** The generator's proposals for one measure, as far as the checker accepts them. */
import type { Claim, Measure, Quantity } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { groupBy } from "../../common/maps.js";
import { emptyEvidence, type Ending, type Evidence, search } from "../../generator/index.js";
import type { Goal, Problem } from "../../reductions/reduction.js";
import { Accepted, KernelFailure } from "../../verify/accepted.js";
import { TiedProof } from "../../verify/bounds.js";
import { meteredChecker } from "../check/metered.js";
import type { Effort } from "../jobs/goal.js";
import type { Proposals } from "./passes.js";

export class Search {
  readonly quantities: Quantity[] = [];
  ending: Ending | undefined;
  private proposals: Proposals | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly measure: Measure | undefined,
    private readonly optimum: Goal["optimum"],
    private readonly effort: Effort,
  ) {}

  /** Empty if the checker rejects the proposal, or if there is none left, and then `ending` says why. */
  next(): readonly TiedProof[] {
    const { problem, measure, optimum, quantities } = this;
    const search = (all: readonly Quantity[]): Proposals => this.search(all);
    this.proposals ??=
      this.effort.passes?.proposalsFor([problem.model, measure, optimum], quantities, search) ?? search(quantities);
    const step = this.proposals.next();
    if (!step.done) return step.value ? TiedProof.allOf(step.value, problem) : [];
    this.ending = step.value;
    return [];
  }

  private *search(quantities: readonly Quantity[]): Generator<Accepted | undefined, Ending> {
    const { problem, measure, optimum, effort } = this;
    const options = { ...effort, optimum, epsilon: Fraction.parse(effort.epsilon), maxDigits: effort.limits.digits };
    const found = search(
      problem.finite ? { finite: problem.finite } : { model: problem.model },
      measure,
      quantities,
      options,
    );
    for (let step = found.next(); ; step = found.next()) {
      if (step.done) return step.value;
      yield this.accepted(step.value);
    }
  }

  /** Frees what the generator holds. */
  stop(): void {
    this.proposals = undefined;
    this.ending ??= { timedOut: false };
  }

  /** The proof without vectors. Only a fault of the frontend can make the checker refuse it. */
  trivial(): readonly TiedProof[] {
    const { problem, measure, quantities, optimum } = this;
    return TiedProof.allOf(this.check([emptyEvidence(problem.finite, measure, quantities, optimum)]), problem);
  }

  private check(proposal: readonly Evidence[]): Accepted {
    this.effort.onProgress?.("checking in exact arithmetic");
    const [quantity] = this.quantities as [Quantity];
    const claim: Claim = {
      ...quantity,
      ...(quantity.from && { from: quantity.from.slice(0, 1) }),
      op: ">=",
      bound: "0",
    };
    const proofs = proposal.map((evidence) => ({
      claims: [evidence.strategy ? { ...claim, for: "some" } : claim],
      ...evidence,
    }));
    const certificate = { format: "ppcert/1", model: this.problem.model, proofs };
    return Accepted.by(meteredChecker(this.effort.limits), certificate);
  }

  private accepted(proposal: readonly Evidence[]): Accepted | undefined {
    if (proposal.length === 0) return undefined;
    try {
      return this.check(proposal);
    } catch (error) {
      if (!(error instanceof KernelFailure)) throw error;
      const { failure } = error;
      return failure.kind === "rejected" ? this.accepted(proposal.toSpliced(failure.proof, 1)) : undefined;
    }
  }
}

/** One search serves all the goals that share a problem, a measure and an optimum. */
export const searchesFor = (goals: readonly Goal[], effort: Effort): Map<Goal, Search> =>
  new Map(
    [...groupBy(goals, ({ problem }) => problem)].flatMap(([problem, own]) => [...searchesOn(problem, own, effort)]),
  );

function searchesOn(problem: Problem, goals: readonly Goal[], effort: Effort): Map<Goal, Search> {
  // Termination is the same under every measure that has no target, so it shares such a proof if there is one.
  const host = goals.find(({ measure }) => measure && measure.target === undefined)?.measure;
  const [byKey, byGoal] = [new Map<string, Search>(), new Map<Goal, Search>()];
  for (const goal of goals) {
    const { quantity, optimum } = goal;
    const measure =
      goal.measure ?? (!optimum && (quantity.of === "termination" || quantity.of === "return") ? host : undefined);
    // Each quantity may have its own best strategy.
    const aim = optimum && [optimum, quantity.of, "state" in quantity && quantity.state];
    const horizon = "at" in quantity && [quantity.of, quantity.length];
    const key = JSON.stringify([measure?.target, measure?.stop, measure?.cost, measure?.moments, aim, horizon]);
    const shared = byKey.get(key) ?? new Search(problem, measure, optimum, effort);
    shared.quantities.push(quantity);
    byKey.set(key, shared);
    byGoal.set(goal, shared);
  }
  return byGoal;
}
