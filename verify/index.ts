/** What a stored certificate proves of a source. `check` and `gate` ask it. */
import { InputError } from "../common/errors.js";
import { hasChoices } from "../model/inspection.js";
import { showBriefly, showFormula } from "../query/show.js";
import type { Asked, Query } from "../query/syntax.js";
import { planFor, reducedOn, statesAreNamed } from "../reductions/direct.js";
import type { Aim } from "../reductions/reduction.js";
import type { BuiltSubject } from "../reductions/subject.js";
import type { Accepted, Checker } from "./accepted.js";
import { subjectAlone } from "./alone.js";
import { subjectFor } from "./binding.js";
import { TiedProof } from "./bounds.js";
import { claimVerdicts, meaningIn, RELATIONS } from "./claims.js";
import { inquiryInto, verdictFrom } from "./inquiry.js";
import { comparisonsOf } from "./judge.js";
import { hasOwnStates, metaOf } from "./meta.js";
import { type Loaded, loadRecipe, ONLY_FAIR, printedQuery } from "./source.js";
import { orNotAProof, replay, type Replayed, type Stored } from "./stored.js";
import { keyOf, topicOf } from "./topic.js";
import { type Answer, NotAProof, seal, type Trusted, undecided, type Verdict } from "./verdict.js";

export interface Demands {
  /** The source that the certificate must be about. */
  readonly loaded?: Loaded;
  /** Without `loaded`: whether the verdicts must be about fair schedulers, or about all. Undefined if either serves. */
  readonly fair?: boolean;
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
}

const UNPROVED = "the certificate does not prove this";
const NOT_FAIR = "it is about all schedulers, and --fair asks about the fair ones";
const NOT_ALL = "it is about fair schedulers only, which needs --fair";

/** A query that spells one of a program's outcomes is about that final state of its automaton. */
function outcomeAsked({ question, filter }: Asked, { built }: BuiltSubject): Aim | undefined {
  if (filter || question.kind !== "probability" || question.given || question.formula.kind !== "eventually")
    return undefined;
  const asked = showFormula(question.formula.operand);
  const state = built.outcomes.find(({ condition }) => `terminated & ${condition}` === asked)?.state;
  return state === undefined ? undefined : { quantity: { of: "return", state } };
}

function titleOf(query: Query): string {
  const { question, threshold, optimum, filter } = query;
  if (question.kind !== "probability" || question.given || optimum || filter || !threshold) return showBriefly(query);
  return `the probability of ${showFormula(question.formula)} is ${RELATIONS[threshold.op]} ${threshold.bound}`;
}

function verifyAbout(
  origin: Loaded | undefined,
  accepted: Accepted,
  { answers }: Stored,
  { checker, epsilon }: Demands,
  notes: string[],
): Verified {
  const [{ certificate }, { limits }, source] = [accepted, checker, origin?.source];
  const meta = metaOf(certificate);
  const isPart = origin && answers.some(({ parts }) => parts.some((part) => part.certificate === undefined));
  // The kernel's bounds on the source's own model are those of all schedulers.
  if (source?.isFair && !isPart) throw new NotAProof(NOT_FAIR);
  const built = origin && !isPart ? subjectFor(certificate, origin, limits, notes) : undefined;
  const subject = origin ? built : subjectAlone(certificate.model, meta, notes);
  const ownProofs = subject ? TiedProof.allOf(accepted, subject.problem) : [];
  const namedStates = source ? statesAreNamed(source) : hasOwnStates(certificate.model, meta);
  const replayed = new Map<string, Replayed>();

  function answerBy(query: Asked, { reduced, proofsFor }: Replayed): Answer | undefined {
    const inquiry = inquiryInto(query, reduced, source);
    const proofs = proofsFor(inquiry.goals);
    const answer = inquiry.answer(proofs, epsilon);
    // Asking the kernel puts the threshold on record, so that a second checker judges it too.
    const [decided] = checker.record && answer ? comparisonsOf(answer, inquiry.threshold) : [];
    if (decided) for (const goal of inquiry.claimable) for (const proof of proofs) proof.claimsOn(goal, decided);
    return answer;
  }
  function answerTo(query: Asked): Answer | undefined {
    if (query.unnarrowed && replayed.has(keyOf(topicOf(query.unnarrowed, source)))) return answerTo(query.unnarrowed);
    const topic = topicOf(query, source);
    const stored = replayed.get(keyOf(topic));
    if (stored || !subject) return stored && answerBy(query, stored);
    if (topic.from && source && source.kind !== "chain") return undefined;
    const answerFor = (aim?: Aim): Answer | undefined =>
      aim && answerBy(query, { reduced: reducedOn(subject, aim, topic.from), proofsFor: () => ownProofs });
    const outcome = built && !namedStates ? outcomeAsked(query, built) : undefined;
    return answerFor(outcome) ?? answerFor(planFor(query.question, namedStates)?.aim(subject));
  }

  const scope = source?.isFair ? ", under fair schedulers" : "";
  const storedClaims = (origin ? answers : []).flatMap((answer) =>
    orNotAProof(answer, () => {
      const own = replay(answer, accepted, origin!, checker, notes);
      replayed.set(keyOf(own.topic), own);
      const verdicts = answer.claims.map((text) => {
        const query = printedQuery(origin!, text, limits);
        const found = answerTo(query);
        if (found?.verdict === "proved")
          return seal({ query: showBriefly(query) + scope, ...found, title: titleOf(query) + scope });
        const bounds = found ? `, but only the bounds [${found.lower}, ${found.upper}]` : "";
        throw new NotAProof(`it does not prove its claim ${showBriefly(query)}${bounds}`);
      });
      own.tieUp();
      return verdicts;
    }),
  );
  return {
    origin,
    notes,
    trusted: replayed.size > 0 ? ["kernel", "frontend", "reduction"] : origin ? ["kernel", "frontend"] : ["kernel"],
    verdictOn(query) {
      try {
        return verdictFrom(query, answerTo(query), UNPROVED);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return undecided(query, `${UNPROVED}: ${error.message}`);
      }
    },
    claims: () => [
      ...(subject ? claimVerdicts(accepted, epsilon, built && meaningIn(built, namedStates)) : []),
      ...storedClaims,
    ],
  };
}

/** Throws `NotAProof` if the certificate is not about the source, and `KernelFailure` for a stored part that fails. */
export function verify(accepted: Accepted, stored: Stored, demands: Demands): Verified {
  const [{ loaded, checker }, { recipe, answers }] = [demands, stored];
  const { source: said } = metaOf(accepted.certificate);
  const mayCarry = answers.length > 0 && !loaded;
  const carried = mayCarry && recipe ? loadRecipe(said?.file ?? "its source", recipe, checker.limits) : undefined;
  const onSource = carried
    ? `the answers are about the source in the certificate, ${carried.digest}; --model ties them to a file`
    : "the certificate lacks its source, so only its equations were verified";
  const origin = loaded ?? carried;
  const mustBeFair = loaded ? loaded.source.isFair === true : demands.fair;
  const isFair = loaded ? recipe?.fair === true : carried?.source.isFair === true;
  const mayDiffer = origin ? origin.source.hasChoices : hasChoices(accepted.certificate.model);
  if (mayDiffer && mustBeFair === !isFair) throw new NotAProof(isFair ? NOT_ALL : NOT_FAIR);
  const notes = [...(mayCarry ? [onSource] : []), ...(carried?.source.isFair ? [ONLY_FAIR] : [])];
  return verifyAbout(origin, accepted, stored, demands, notes);
}
