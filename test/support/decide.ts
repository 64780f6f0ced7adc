/** Decides goals on a model that has no source. With the model, the proofs make a certificate that claims the answers. */
import { steer } from "../../api/prove/steer.js";
import { hasChoices } from "../../model/inspection.js";
import { reducedTo } from "../../reductions/reduction.js";
import { inquiryInto } from "../../verify/inquiry.js";

export function decide(model, goals, effort) {
  const problem = { name: "model", model };
  const inquiries = goals.map(({ quantity, measure, ...asked }) =>
    inquiryInto(
      { question: { kind: "total" }, ...asked },
      reducedTo(problem, [{ quantity, measure }], { hasChoices: hasChoices(model) }),
    ),
  );
  const { answers, parts } = steer(inquiries, effort);
  return { answers, proofs: parts[0].proofs };
}
