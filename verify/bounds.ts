/** The bounds that accepted proofs give on the goals of a reduction. */
import type { Claim, Comparison, Quantity } from "../checker/index.js";
import { type Enclosure, intersect } from "../common/enclosure.js";
import type { Head } from "../model/heads.js";
import type { Bounds, Goal, Problem } from "../reductions/reduction.js";
import { type Accepted, type AcceptedProof, rangeOf } from "./accepted.js";
import { differenceBetween } from "./same-model.js";
import { OtherModel } from "./verdict.js";

/** The quantities that do not depend on a measure's cost. */
const COSTLESS: readonly Quantity["of"][] = [
  "value",
  "termination",
  "return",
  "reach",
  "avoid",
  "time",
  "within",
  "after",
];

/** An accepted proof whose model is known to be that of a problem. */
export class TiedProof {
  private constructor(
    readonly problem: Problem,
    readonly accepted: AcceptedProof,
  ) {}

  /** Throws `OtherModel`. */
  static allOf({ certificate, proofs }: Accepted, problem: Problem): TiedProof[] {
    const difference = differenceBetween(certificate.model, problem.model);
    if (difference !== undefined) throw new OtherModel(difference, problem);
    return proofs.map((proof) => new TiedProof(problem, proof));
  }

  private isAbout({ problem, quantity, measure: wanted = {} }: Goal): boolean {
    const { measure = {} } = this.accepted.written;
    const sameCost = wanted.cost === measure.cost || COSTLESS.includes(quantity.of);
    return problem === this.problem && wanted.target === measure.target && wanted.stop === measure.stop && sameCost;
  }

  /** The quantity as this proof can speak of it. */
  spoken(quantity: Quantity): Quantity {
    return this.accepted.written.strategy ? { ...quantity, for: "some" } : quantity;
  }

  /** A horizon with an optimum speaks of every scheduler on one side, and of the best one on the other. */
  private readings(quantity: Quantity): Quantity[] {
    const { strategy, horizon } = this.accepted.written;
    return horizon?.optimum && !strategy ? [quantity, { ...quantity, for: "some" }] : [this.spoken(quantity)];
  }

  /** What holds under every scheduler holds of the optimum. One scheduler bounds a maximum only from below. */
  boundsOn(goal: Goal, head?: Head): Enclosure | undefined {
    if (!this.isAbout(goal)) return undefined;
    const all = this.readings(head ? { ...goal.quantity, from: [head] } : goal.quantity).flatMap((quantity) => {
      const found = this.accepted.enclose(quantity);
      if (!found || !quantity.for || !goal.optimum) return found ?? [];
      const range = rangeOf(quantity);
      return goal.optimum === "max" ? { ...range, lower: found.lower } : { ...range, upper: found.upper };
    });
    return all.length > 0 ? all.reduce(intersect) : undefined;
  }

  /** The claims by which it supports a comparison on a goal: from all its heads, or else from one of them. */
  claimsOn(goal: Goal, { op, bound }: Comparison): Claim[] {
    if (!this.isAbout(goal)) return [];
    const isFromOne = op.startsWith(goal.optimum === "max" ? ">" : "<");
    const quantity = this.readings(goal.quantity).at(isFromOne ? -1 : 0)!;
    const halves = (): Claim[] =>
      op === "=" ? (["<=", ">="] as const).flatMap((half) => this.claimsOn(goal, { op: half, bound })) : [];
    // What one scheduler stays below says nothing of the maximum.
    if (quantity.for && !isFromOne) return halves();

    const whole: Claim = { ...quantity, op, bound };
    if (this.accepted.proves(whole)) return [whole];
    const head = op === "=" ? undefined : quantity.from?.find((one) => this.accepted.proves({ ...whole, from: [one] }));
    return head ? [{ ...whole, from: [head] }] : halves();
  }
}

/** `onUnproved` hears of a goal that no proof is about. */
export function boundsFrom(proofs: readonly TiedProof[], onUnproved?: () => void): Bounds {
  return (goal, head) => {
    const found = proofs.flatMap((proof) => proof.boundsOn(goal, head) ?? []);
    if (found.length > 0) return found.reduce(intersect);
    onUnproved?.();
    return rangeOf(goal.quantity);
  };
}
