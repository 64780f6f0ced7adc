/** Verifies the temporal answers that a certificate stores, without the generator. */
import type { Model, Quantity } from "../checker/index.js";
import { type Enclosure, intersect } from "../common/enclosure.js";
import type { Limits } from "../common/limits.js";
import { showFormula } from "../query/show.js";
import type { Formula } from "../query/syntax.js";
import { reduce } from "../reductions/temporal/index.js";
import type { Accepted, Checker } from "./accepted.js";
import { RELATIONS } from "./claims.js";
import { boundsOn } from "./goals.js";
import { judge } from "./judge.js";
import { differenceBetween } from "./same-model.js";
import { type Loaded, queryIn } from "./source.js";
import { NotAProof, seal, type Verdict } from "./verdict.js";
import { acceptPart, numeralOf, orNotAProof, type TemporalWitness } from "./witnesses.js";

export interface TemporalFacts {
  /** The stored answers, each verified. */
  readonly results: readonly Verdict[];
  /** The verified bounds on the probability of a formula, if the certificate has any. */
  enclose(formula: Formula): Enclosure | undefined;
}

function formulaOf({ formula }: TemporalWitness, loaded: Loaded, limits: Limits): Formula {
  const { question } = queryIn(loaded, `P=? [(${formula})]`, { ...limits, nesting: 2 * limits.nesting + 2 });
  if (question.kind !== "probability" || question.given) throw new NotAProof("it has no formula");
  return question.formula;
}

/** The checker's bounds, from a certificate that must be about the model that the reduction derives. */
function boundsIn({ certificate, proofs }: Accepted, derived: Model): (quantity: Quantity) => Enclosure {
  const difference = differenceBetween(certificate.model, derived);
  if (difference !== undefined)
    throw new NotAProof(`a stored system is not the one that the source gives: ${difference}`);
  return (quantity) => {
    const found = boundsOn(proofs, { quantity });
    if (!found) throw new NotAProof("a stored proof is about another quantity");
    return found;
  };
}

function encloseAgain(
  witness: TemporalWitness,
  formula: Formula,
  outer: Accepted,
  loaded: Loaded,
  checker: Checker,
): Enclosure {
  const reduction = reduce(loaded, formula, checker.limits);
  const { divergence } = reduction;
  const accept = (part: unknown): Accepted => acceptPart(checker, part, witness.formula);
  const exists = (question: number): boolean =>
    Number.isInteger(question) && question >= 0 && question < divergence.questionCount;
  for (const { questions, certificate } of witness.termination) {
    if (questions.length === 0 || !questions.every(exists))
      throw new NotAProof("it speaks of a recursion that the source lacks");
    const boundsOf = boundsIn(accept(certificate), divergence.automatonFor(questions));
    if (!divergence.learn(questions, boundsOf({ of: "termination" }))) {
      throw new NotAProof("a stored proof does not decide whether a recursive call ends");
    }
  }
  const chances = reduction.chances();
  const boundsOf = boundsIn(witness.equations === undefined ? outer : accept(witness.equations), chances.system);
  return chances.enclose((variable) => boundsOf({ of: "value", variable }));
}

/** `loaded` is the `--model` source, or else the one that the certificate carries. Throws `NotAProof`. */
export function verifyTemporal(
  witnesses: readonly TemporalWitness[],
  outer: Accepted,
  loaded: Loaded,
  checker: Checker,
  epsilon: string,
): TemporalFacts {
  const results: Verdict[] = [];
  const enclosures = new Map<string, Enclosure>();
  for (const witness of witnesses) {
    orNotAProof(witness.formula, () => {
      const formula = formulaOf(witness, loaded, checker.limits);
      // The texts are written afresh, so that what is shown is what was verified.
      const text = showFormula(formula);
      const enclosure = encloseAgain(witness, formula, outer, loaded, checker);
      for (const claim of witness.claims) {
        const query = `P${claim.op}${numeralOf(claim)} [${text}]`;
        const threshold = queryIn(undefined, `P${claim.op}${claim.bound} [true]`, checker.limits).threshold!;
        const [answer, words] = [judge(enclosure, threshold, epsilon), `${RELATIONS[claim.op]} ${threshold.bound}`];
        if (answer.verdict !== "proved")
          throw new NotAProof(
            `it claims a probability of ${words}, and proves only [${answer.lower}, ${answer.upper}]`,
          );
        results.push(seal({ query, ...answer, title: `the probability of ${text} is ${words}` }));
      }
      enclosures.set(text, intersect(enclosure, enclosures.get(text) ?? enclosure));
    });
  }
  return { results, enclose: (formula) => enclosures.get(showFormula(formula)) };
}
