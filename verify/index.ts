/**
 * The one place where a verdict is made: is this query true of this source? `prove`, `check`, `audit` and `gate` all
 * get theirs from `verify`, so what `prove` says is what `check` will say.
 */
import { InputError } from "../common/errors.js";
import type { Query } from "../query/syntax.js";
import type { Accepted, AcceptedProof, Checker } from "./accepted.js";
import { bind, type Binding } from "./binding.js";
import { claimVerdicts, meaningIn } from "./claims.js";
import { type DerivedFacts, topicOf, verifyDerived } from "./derived.js";
import { claimsBy } from "./goals.js";
import { type Inquiry, inquiryInto } from "./inquiry.js";
import { comparisonsOf, judge } from "./judge.js";
import { hasReductions, type Meta, metaOf } from "./meta.js";
import { undecided } from "./open.js";
import { outcomeAsked, outcomesOf } from "./outcomes.js";
import { routeOf, statesAreNamed } from "./plan.js";
import { refuseFilter } from "./scope.js";
import { type Loaded, loadRecipe } from "./source.js";
import { type Subject, subjectAlone } from "./subject.js";
import { type TemporalFacts, verifyTemporal } from "./temporal.js";
import { type Answer, NotAProof, seal, type Trusted, type Verdict } from "./verdict.js";
import { witnessesOf } from "./witnesses.js";

export interface Demands {
  /** The source that the certificate must be about. */
  readonly loaded?: Loaded;
  readonly epsilon: string;
  readonly checker: Checker;
}

/** A certificate that is tied to its source, if there is one, and whose stored answers are all verified. */
export interface Verified {
  /** The source that the verdicts are about: the one demanded, or else the one that the certificate carries. */
  readonly origin?: Loaded;
  readonly trusted: readonly Trusted[];
  /** It grows as verdicts are asked for. */
  readonly notes: readonly string[];
  verdictOn(query: Query): Verdict;
  /** On the certificate's own claims. */
  claims(): Verdict[];
  /** On each outcome or variable. */
  outcomes(): Verdict[];
}

interface Knowledge {
  readonly origin?: Loaded;
  /** Absent if the certificate's own model is only a part of a reduction. */
  readonly plain?: { readonly subject: Subject; readonly proofs: readonly AcceptedProof[]; readonly binding?: Binding };
  readonly temporal?: TemporalFacts;
  readonly derived?: DerivedFacts;
}

function mismatch(difference: string, meta: Meta, loaded?: Loaded): NotAProof {
  if (!loaded) return new NotAProof(`its model is not the one that the source gives: ${difference}`);
  const constants = meta.source?.constants?.map(([name, value]) => `${name}=${value}`).join(",");
  const hint = constants ? `; it says that it was made with --const ${constants}` : "";
  return new NotAProof(`its model is not the one that ${loaded.file} gives (${difference})${hint}`);
}

function learnFrom(accepted: Accepted, { loaded, checker, epsilon }: Demands, notes: string[]): Knowledge {
  const { certificate, proofs } = accepted;
  const meta = metaOf(certificate);
  const witnesses = witnessesOf(meta);
  const mayCarry = hasReductions(meta) && !loaded;
  const carried =
    mayCarry && meta.recipe ? loadRecipe(meta.source?.file ?? "its source", meta.recipe, checker.limits) : undefined;
  if (carried)
    notes.push(`the answers are about the source in the certificate, ${carried.digest}; --model ties them to a file`);
  if (mayCarry && !carried) notes.push("the certificate lacks its source, so only its equations were verified");
  const origin = loaded ?? carried;
  if (!origin) return { plain: { subject: subjectAlone(certificate.model, meta, notes), proofs } };

  const binding = witnesses.outerIsPlain ? bind(certificate, origin, checker.limits) : undefined;
  if (typeof binding === "string") throw mismatch(binding, meta, loaded);
  if (origin.source.network) notes.push(...(binding?.built.notes ?? []));
  try {
    return {
      origin,
      plain: binding && { subject: binding.subject, proofs, binding },
      temporal: meta.temporal && verifyTemporal(witnesses.temporal, accepted, origin, checker, epsilon),
      derived: meta.derived && verifyDerived(witnesses.derived, accepted, origin, checker, epsilon),
    };
  } catch (error) {
    throw error instanceof NotAProof && loaded ? mismatch(error.message, meta, loaded) : error;
  }
}

function answerTo(
  query: Query,
  { origin, plain, temporal, derived }: Knowledge,
  { checker, epsilon }: Demands,
): Answer | undefined {
  function answerBy(inquiry: Inquiry, proofs: readonly AcceptedProof[]): Answer | undefined {
    const answer = inquiry.answer(proofs, epsilon);
    // Asking the kernel puts the threshold on record, so that a second checker judges it too.
    const [decided] = checker.record && answer ? comparisonsOf(answer, inquiry.threshold) : [];
    if (decided) for (const goal of inquiry.goals) for (const proof of proofs) claimsBy(proof, goal, decided);
    return answer;
  }

  const { question } = query;
  const route = routeOf(query, origin?.source);
  if (route === "derived") {
    const found = origin && derived?.about(topicOf(query, origin));
    return found && answerBy(found.derivation.inquiry(query), found.proofs);
  }
  if (route === "temporal" || !plain) {
    if (!origin || question.kind !== "probability") return undefined;
    refuseFilter(query, origin.source);
    const enclosure = temporal?.enclose(question.formula);
    return enclosure && judge(enclosure, query.threshold, epsilon);
  }
  const { subject, proofs, binding } = plain;
  const outcome = binding && !statesAreNamed(origin?.source) ? outcomeAsked(query, binding) : undefined;
  const byOutcome = outcome && answerBy(inquiryInto(outcome, query, subject.hasChoices), proofs);
  return byOutcome ?? answerBy(route.inquiry(subject), proofs);
}

/** Throws `NotAProof` if the certificate is not about the source, and `KernelFailure` for a stored part that fails. */
export function verify(accepted: Accepted, demands: Demands): Verified {
  const notes: string[] = [];
  const known = learnFrom(accepted, demands, notes);
  const { origin, plain, temporal, derived } = known;
  const { epsilon } = demands;
  return {
    origin,
    notes,
    trusted: (temporal ?? derived) ? ["kernel", "frontend", "reduction"] : origin ? ["kernel", "frontend"] : ["kernel"],
    verdictOn(query) {
      const reason = "the certificate does not prove this";
      try {
        const answer = answerTo(query, known, demands);
        if (!answer) return undecided(query, reason);
        const why = answer.verdict === "undecided" && { reason: answer.reason ?? reason };
        return seal({ query: query.text, ...answer, ...why, ...(query.name !== undefined && { name: query.name }) });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return undecided(query, `${reason}: ${error.message}`);
      }
    },
    claims() {
      const meaning = plain?.binding && meaningIn(plain.binding, statesAreNamed(origin?.source));
      return [
        ...(plain ? claimVerdicts(accepted, epsilon, meaning) : []),
        ...(temporal?.results ?? []),
        ...(derived?.results ?? []),
      ];
    },
    outcomes() {
      if (!plain?.binding) return [];
      return outcomesOf(plain.binding).flatMap(({ query, title, goal }) => {
        const answer = inquiryInto(goal, {}, plain.subject.hasChoices).answer(plain.proofs, epsilon);
        return answer ? [seal({ query, ...answer, title })] : [];
      });
    },
  };
}
