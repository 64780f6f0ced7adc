/** Decides goals on a model that has no source. */
import type { Comparison, Model, Proof } from "../../checker/index.js";
import type { Goal as Aim } from "../../verify/goals.js";
import { inquiryInto } from "../../verify/inquiry.js";
import { hasChoices } from "../../verify/subject.js";
import type { Answer, Effort } from "../jobs/goal.js";
import { steer } from "./steer.js";

/** A quantity of a model, to be bounded or, with a threshold, compared. */
export type Goal = Aim & { readonly threshold?: Comparison };

/** The answers are in the order of the goals. With the model, the proofs make a certificate that claims them. */
export function decide(
  model: Model,
  goals: readonly Goal[],
  effort: Effort,
): { answers: readonly Answer[]; proofs: Proof[] } {
  const inquiries = goals.map(({ quantity, measure, ...asked }) =>
    inquiryInto({ quantity, measure }, asked, hasChoices(model)),
  );
  const { answers, proofs } = steer({ model }, inquiries, effort);
  return { answers, proofs: proofs.map(({ written }) => written) };
}
