/** Queries that are answered on a model derived for them, such as conditionals and step bounds. */
import type { Model } from "../checker/index.js";
import type { Limits } from "../common/limits.js";
import { packModel } from "../encoding/index.js";
import { showQuery } from "../frontend/queries/show.js";
import type { Query, Question } from "../frontend/queries/syntax.js";
import { derive, type Derived, needsDeriving } from "../temporal/derived/index.js";
import type { Accepted, AcceptedProof, Checker } from "./accepted.js";
import { RELATIONS } from "./claims.js";
import { type Inquiry, inquiryCombining, inquiryInto } from "./inquiry.js";
import { rangeOfQuestion } from "./open.js";
import { differenceBetween } from "./same-model.js";
import { refuseFilter } from "./scope.js";
import { type Loaded, queryIn } from "./source.js";
import { NotAProof, seal, type Verdict } from "./verdict.js";
import { acceptPart, type DerivedWitness, numeralOf, orNotAProof } from "./witnesses.js";

export interface Derivation {
  readonly derived: Derived;
  /** As a certificate holds it. */
  readonly model: Model;
  inquiry(query: Query): Inquiry;
}

export const keyOf = (question: Question): string => showQuery({ question });

/** `prove` derives a model and then has the answer verified, which asks for the same one again. */
const derivations = new WeakMap<Loaded, Map<string, Derivation>>();

export function derivationFor(
  loaded: Loaded,
  question: Question,
  limits: Limits,
  tick?: (activity: string) => void,
): Derivation {
  const known = derivations.get(loaded) ?? new Map<string, Derivation>();
  const earlier = known.get(keyOf(question));
  if (earlier) return earlier;
  const derived = derive({ file: loaded.file, source: loaded.source, limits, tick }, question);
  const { problem, goals, combine } = derived;
  const derivation: Derivation = {
    derived,
    model: "finite" in problem ? packModel(problem.finite) : problem.model,
    inquiry(query) {
      refuseFilter(query, loaded.source);
      if (combine) return inquiryCombining(goals, combine, rangeOfQuestion(question), query.threshold);
      return inquiryInto(goals[0]!, query, loaded.source.hasChoices === true);
    },
  };
  derivations.set(loaded, known.set(keyOf(question), derivation));
  return derivation;
}

export interface DerivedFacts {
  /** The stored answers, each verified. */
  readonly results: readonly Verdict[];
  /** The derivation for a question and the proofs about its model, if the certificate has any. */
  about(question: Question): { readonly derivation: Derivation; readonly proofs: readonly AcceptedProof[] } | undefined;
}

/** Throws `NotAProof`. */
export function verifyDerived(
  witnesses: readonly DerivedWitness[],
  outer: Accepted,
  loaded: Loaded,
  checker: Checker,
  epsilon: string,
): DerivedFacts {
  const limits = { ...checker.limits, nesting: 2 * checker.limits.nesting + 2 };
  const results: Verdict[] = [];
  const known = new Map<string, ReturnType<DerivedFacts["about"]>>();
  for (const witness of witnesses) {
    orNotAProof(witness.query, () => {
      const { question } = queryIn(loaded, witness.query, limits);
      if (!needsDeriving(question)) throw new NotAProof("it needs no derived model");
      const derivation = derivationFor(loaded, question, checker.limits);
      const { certificate, proofs } =
        witness.certificate === undefined ? outer : acceptPart(checker, witness.certificate, witness.query);
      const difference = differenceBetween(certificate.model, derivation.model);
      if (difference !== undefined)
        throw new NotAProof(`a stored model is not the one that the source gives: ${difference}`);
      known.set(keyOf(question), { derivation, proofs });

      for (const claim of witness.claims) {
        const { threshold } = queryIn(undefined, `T${claim.op}${numeralOf(claim)} [F true]`, limits);
        const asked = { question, threshold, optimum: claim.optimum };
        const text = showQuery(asked);
        const answer = derivation.inquiry({ ...asked, text }).answer(proofs, epsilon);
        if (answer?.verdict !== "proved") throw new NotAProof(`it does not prove its claim ${text}`);
        const value = showQuery({ question, optimum: claim.optimum });
        results.push(seal({ query: text, ...answer, title: `${value} is ${RELATIONS[claim.op]} ${threshold!.bound}` }));
      }
    });
  }
  return { results, about: (question) => known.get(keyOf(question)) };
}
