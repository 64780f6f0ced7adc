/** Quantities of a model, and the bounds that accepted proofs give on them. */
import type { Claim, Comparison, Measure, Quantity } from "../checker/index.js";
import { type Enclosure, intersect } from "../common/enclosure.js";
import type { AcceptedProof } from "./accepted.js";

export type Head = [state: string, symbol: string];

/** On a model with choices a goal has an `optimum`, and on any other it has none. */
export interface Goal {
  readonly quantity: Quantity;
  readonly measure?: Measure;
  readonly optimum?: "min" | "max";
}

const CHANCES: readonly Quantity["of"][] = ["termination", "return", "reach", "avoid"];
const COSTS: readonly Quantity["of"][] = ["cost", "total", "mean", "variance"];

export const rangeOf = ({ of }: Quantity): Enclosure => ({ lower: "0", upper: CHANCES.includes(of) ? "1" : "inf" });

export function isAbout(
  { written: { measure = {} } }: AcceptedProof,
  { quantity, measure: wanted = {} }: Goal,
): boolean {
  const sameCost = wanted.cost === measure.cost || !COSTS.includes(quantity.of);
  return wanted.target === measure.target && wanted.stop === measure.stop && sameCost;
}

/** The quantity as this proof can speak of it. */
export const quantityIn = ({ written }: AcceptedProof, quantity: Quantity): Quantity =>
  written.strategy ? { ...quantity, for: "some" } : quantity;

/** What holds under every scheduler holds of the optimum. One scheduler bounds a maximum only from below. */
function boundsBy(proof: AcceptedProof, goal: Goal, quantity: Quantity): Enclosure | undefined {
  const found = isAbout(proof, goal) ? proof.enclose(quantityIn(proof, quantity)) : undefined;
  if (!found || !proof.written.strategy || !goal.optimum) return found;
  const range = rangeOf(quantity);
  return goal.optimum === "max" ? { ...range, lower: found.lower } : { ...range, upper: found.upper };
}

/** From one head, or else as the goal says. Undefined if no proof is about the goal. */
export function boundsOn(proofs: readonly AcceptedProof[], goal: Goal, head?: Head): Enclosure | undefined {
  const quantity: Quantity = head ? { ...goal.quantity, from: [head] } : goal.quantity;
  const found = proofs.flatMap((proof) => boundsBy(proof, goal, quantity) ?? []);
  return found.length > 0 ? found.reduce(intersect) : undefined;
}

/** The claims by which one proof supports a comparison on a goal: from all its heads, or else from one of them. */
export function claimsBy(proof: AcceptedProof, goal: Goal, { op, bound }: Comparison): Claim[] {
  if (!isAbout(proof, goal)) return [];
  const quantity = quantityIn(proof, goal.quantity);
  const halves = (): Claim[] =>
    op === "=" ? (["<=", ">="] as const).flatMap((half) => claimsBy(proof, goal, { op: half, bound })) : [];
  // What one scheduler stays below says nothing of the maximum.
  if (quantity.for && !op.startsWith(goal.optimum === "max" ? ">" : "<")) return halves();

  const whole: Claim = { ...quantity, op, bound };
  if (proof.proves(whole)) return [whole];
  const head = op === "=" ? undefined : quantity.from?.find((one) => proof.proves({ ...whole, from: [one] }));
  return head ? [{ ...whole, from: [head] }] : halves();
}
