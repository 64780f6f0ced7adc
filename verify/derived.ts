/** Queries that are answered on a model derived for them, such as conditionals and step bounds. */
import type { Model } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";
import { packModel } from "../model/encoding/index.js";
import { isStateFormula } from "../query/formulas.js";
import { showFormula, showQuery } from "../query/show.js";
import type { Filter, Formula, Query, Question } from "../query/syntax.js";
import { derive, type Derived, needsDeriving } from "../reductions/derived/index.js";
import type { Accepted, AcceptedProof, Checker } from "./accepted.js";
import { stateFormula } from "./binding.js";
import { type Inquiry, inquiryCombining, inquiryInto } from "./inquiry.js";
import { rangeOfQuestion } from "./open.js";
import { differenceBetween } from "./same-model.js";
import { isOverStarts, scopeOverStarts } from "./scope.js";
import { type Loaded, queryIn } from "./source.js";
import { NotAProof, seal, type Verdict } from "./verdict.js";
import { acceptPart, type DerivedClaim, type DerivedWitness, numeralOf, orNotAProof } from "./witnesses.js";

export interface Derivation {
  readonly derived: Derived;
  /** As a certificate holds it. */
  readonly model: Model;
  inquiry(query: Query): Inquiry;
}

/** What a derived model depends on. `from` is a filter's states, unless those are the initial ones. */
export type Topic = { readonly question: Question; readonly from?: Formula };

export const topicOf = ({ question, filter }: Query, { source }: Loaded): Topic => ({
  question,
  from: filter && !isOverStarts(filter, source) ? filter.states : undefined,
});

export const storedForm = ({ question, from }: Topic): Pick<DerivedWitness, "query" | "from"> => ({
  query: showQuery({ question }),
  ...(from && { from: showFormula(from) }),
});
export const keyOf = (topic: Topic): string => JSON.stringify(storedForm(topic));

export function claimAsked({ question, from }: Topic, claim: DerivedClaim, limits: Limits): Query {
  const { threshold } = queryIn(undefined, `T${claim.op}${numeralOf(claim)} [F true]`, limits);
  const filter: Filter | undefined = claim.filter && {
    op: claim.filter,
    states: from ?? { kind: "label", name: "init" },
  };
  if (from && !filter) throw new NotAProof("a claim lacks its filter");
  const asked = { question, threshold, optimum: claim.optimum, filter };
  return { ...asked, text: showQuery(asked) };
}

/** `prove` derives a model and then has the answer verified, which asks for the same one again. */
const derivations = new WeakMap<Loaded, Map<string, Derivation>>();

export function derivationFor(
  loaded: Loaded,
  topic: Topic,
  limits: Limits,
  tick?: (activity: string) => void,
): Derivation {
  const known = derivations.get(loaded) ?? new Map<string, Derivation>();
  const earlier = known.get(keyOf(topic));
  if (earlier) return earlier;
  const [{ file, source }, { question, from }] = [loaded, topic];
  if (from && !isStateFormula(from)) throw new InputError("the states of a filter cannot have temporal operators");
  const derived = derive({ file, source, from, limits, tick }, question);
  const { problem, goals, combine, starts } = derived;
  const derivation: Derivation = {
    derived,
    model: "finite" in problem ? packModel(problem.finite) : problem.model,
    inquiry(query) {
      const { threshold, filter } = query;
      if (combine) return inquiryCombining(goals, combine, rangeOfQuestion(question), threshold);
      const scope = starts && (filter ? { op: filter.op, heads: starts } : scopeOverStarts(starts, threshold, source));
      return inquiryInto(goals[0]!, query, source.hasChoices === true, scope);
    },
  };
  derivations.set(loaded, known.set(keyOf(topic), derivation));
  return derivation;
}

export interface DerivedFacts {
  /** The stored answers, each verified. */
  readonly results: readonly Verdict[];
  /** The derivation for a question and the proofs about its model, if the certificate has any. */
  about(topic: Topic): { readonly derivation: Derivation; readonly proofs: readonly AcceptedProof[] } | undefined;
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
      if (!needsDeriving(question, loaded.source)) throw new NotAProof("it needs no derived model");
      const topic = {
        question,
        from: witness.from === undefined ? undefined : stateFormula(witness.from, loaded, checker.limits),
      };
      const derivation = derivationFor(loaded, topic, checker.limits);
      const { certificate, proofs } =
        witness.certificate === undefined ? outer : acceptPart(checker, witness.certificate, witness.query);
      const difference = differenceBetween(certificate.model, derivation.model);
      if (difference !== undefined)
        throw new NotAProof(`a stored model is not the one that the source gives: ${difference}`);
      known.set(keyOf(topic), { derivation, proofs });

      for (const claim of witness.claims) {
        const asked = claimAsked(topic, claim, limits);
        const isAboutTopic = keyOf(topicOf(asked, loaded)) === keyOf(topic);
        const answer = isAboutTopic ? derivation.inquiry(asked).answer(proofs, epsilon) : undefined;
        if (answer?.verdict !== "proved") throw new NotAProof(`it does not prove its claim ${asked.text}`);
        results.push(seal({ query: asked.text, ...answer, title: asked.text }));
      }
    });
  }
  return { results, about: (topic) => known.get(keyOf(topic)) };
}
