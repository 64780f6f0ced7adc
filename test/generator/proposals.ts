/** The generator's proposals as the real kernel sees them. */
import { expect } from "vitest";
import { checkCertificate } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { packModel } from "../../model/encoding/index.js";
import { search } from "../../generator/index.js";
import { bestOf, compareEnds } from "./enumeration.js";

export const OPTIONS = { epsilon: Fraction.parse("1e-6"), method: "newton", effort: 1, maxDigits: 20_000 };

const readEnd = (numeral) => (numeral === "inf" ? undefined : Fraction.parse(numeral));

/** A strategy bounds a maximum from below and a minimum from above. The kernel must accept every proof. */
function enclosuresBy(model, proposal, quantities, optimum) {
  const claims = [{ ...quantities[0], for: "some", op: ">=", bound: "0" }];
  const checked = checkCertificate({
    format: "ppcert/1",
    model,
    proofs: proposal.map((proof) => ({ claims, ...proof })),
  });
  expect(checked.left).toBeUndefined();
  return quantities.map((quantity) => {
    const ends = checked.right.proofs.map((proof) => proof.enclose({ ...quantity, for: "some" }).right);
    const usable = (end, strategies) =>
      ends.filter((_, i) => strategies || !proposal[i].strategy).map((own) => readEnd(own[end]));
    return {
      lower: bestOf([Fraction.ZERO, ...usable("lower", optimum === "max")], "max"),
      upper: bestOf([undefined, ...usable("upper", optimum === "min")], "min"),
    };
  });
}

/** For each proposal in turn, an enclosure of each quantity. Returns how the search ended. */
export function* enclosures(problem, measure, quantities, optimum, options = {}) {
  const model = problem.model ?? packModel(problem.finite);
  const proposals = search(problem, measure, quantities, { ...OPTIONS, optimum, ...options });
  for (let step = proposals.next(); ; step = proposals.next()) {
    if (step.done) return step.value;
    yield enclosuresBy(model, step.value, quantities, optimum);
  }
}

export const contains = ({ lower, upper }, value) => compareEnds(lower, value) <= 0 && compareEnds(value, upper) <= 0;
export const isExact = ({ lower, upper }) => compareEnds(lower, upper) === 0;
export const isTight = ({ lower, upper }) =>
  lower && upper ? upper.sub(lower).compare(OPTIONS.epsilon.mul(upper)) <= 0 : !lower;

/** For one quantity, what all proposals so far enclose it in. Returns how the search ended. */
export function* bestSoFar(...question) {
  const all = enclosures(...question);
  for (let step = all.next(), [lower, upper] = [Fraction.ZERO, undefined]; ; step = all.next()) {
    if (step.done) return step.value;
    [lower, upper] = [bestOf([lower, step.value[0].lower], "max"), bestOf([upper, step.value[0].upper], "min")];
    yield { lower, upper };
  }
}

export function firstThat(passes, ...question) {
  for (const enclosure of bestSoFar(...question)) if (passes(enclosure)) return enclosure;
  return undefined;
}
