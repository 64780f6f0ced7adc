/** Proving temporal queries, and storing their proofs in a certificate. */
import type { Comparison, Model } from "../../checker/index.js";
import type { Enclosure } from "../../common/enclosure.js";
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import { showFormula } from "../../query/show.js";
import type { Formula, Query } from "../../query/syntax.js";
import { type Chances, type Divergence, reduce } from "../../reductions/temporal/index.js";
import { Accepted } from "../../verify/accepted.js";
import type { Goal } from "../../verify/goals.js";
import { inquiryInto } from "../../verify/inquiry.js";
import { comparisonsOf, judge } from "../../verify/judge.js";
import { refuseFilter } from "../../verify/scope.js";
import type { TemporalWitness } from "../../verify/witnesses.js";
import type { Answer, Effort } from "../jobs/goal.js";
import { type Session, tickOf } from "./parts.js";
import { steer } from "./steer.js";

const SURELY: Comparison = { op: ">=", bound: "1" };
/** How many digits beyond `--epsilon` are tried on an undecided query, at an effort of 1. */
const EXTRA_DIGITS = 40;

function certify(
  model: Model,
  goals: readonly Goal[],
  effort: Effort,
  threshold?: Comparison,
): { answers: readonly Answer[]; accepted: Accepted } {
  const { answers, proofs } = steer(
    { model },
    goals.map((goal) => inquiryInto(goal, { threshold }, false)),
    effort,
  );
  return { answers, accepted: Accepted.joining(proofs) };
}

/** Most frames end, and one proof shows that for many. Where it fails, the questions are halved. */
function settleFates(
  divergence: Divergence,
  questions: readonly number[],
  effort: Effort,
): TemporalWitness["termination"] {
  const open = questions.filter((question) => divergence.isOpen(question));
  if (open.length === 0) return [];
  tickOf(effort)("deciding which calls end");
  const { answers, accepted } = certify(
    divergence.automatonFor(open),
    [{ quantity: { of: "termination" } }],
    effort,
    SURELY,
  );
  if (divergence.learn(open, answers[0]!)) return [{ questions: open, certificate: accepted.certificate }];
  if (open.length === 1) return [];
  const half = open.length >> 1;
  return [open.slice(0, half), open.slice(half)].flatMap((part) => settleFates(divergence, part, effort));
}

function reasonFor(chances: Chances, unbounded: Answer | undefined, { deadline = Infinity }: Effort): string {
  if (Date.now() > deadline) return "the time ran out";
  if (!chances.isComplete) return "it is undecided whether a recursive call ends almost surely";
  return unbounded?.reason ?? "the value is very close to the threshold or to 0, and no exact proof was found";
}

/** What the checker has accepted about the product's equations. `unbounded` is a variable that it left too wide. */
type Attempt = { readonly enclosure: Enclosure; readonly accepted: Accepted; readonly unbounded?: Answer };

const widthOf = ({ enclosure }: Attempt): Fraction =>
  Fraction.parse(enclosure.upper).sub(Fraction.parse(enclosure.lower));

function attempt(chances: Chances, digits: number, effort: Effort): Attempt {
  const goals = chances.variables.map((variable): Goal => ({ quantity: { of: "value", variable } }));
  const { answers, accepted } = certify(chances.system, goals, { ...effort, epsilon: `1e-${digits}` });
  const byVariable = new Map(chances.variables.map((variable, i) => [variable, answers[i]!]));
  const unbounded = answers.find(({ verdict }) => verdict === "undecided");
  return { enclosure: chances.enclose((variable) => byVariable.get(variable)!), accepted, unbounded };
}

/** Bounds the variables ever more tightly, until the probability that follows from them answers every query. */
function refine(chances: Chances, queries: readonly Query[], effort: Effort): Attempt {
  const asked = -Fraction.parse(effort.epsilon).magnitude();
  const mostExtra = Math.ceil(Math.min(EXTRA_DIGITS * effort.effort, effort.limits.digits / 4));
  const suffices = ({ enclosure }: Attempt): boolean =>
    queries.every(({ threshold }) => judge(enclosure, threshold, effort.epsilon).verdict !== "undecided");
  let best = attempt(chances, asked + 1, effort);
  for (let extra = 1; extra < mostExtra && !best.unbounded && !suffices(best);) {
    extra = Math.min(4 * extra, mostExtra);
    const next = attempt(chances, asked + extra, effort);
    best = widthOf(next).compare(widthOf(best)) <= 0 ? next : { ...best, unbounded: next.unbounded };
  }
  return best;
}

export type TemporalPart = { readonly witness: TemporalWitness; readonly accepted: Accepted };

/** The queries are all about this formula. */
function proveFormula(session: Session, formula: Formula, queries: readonly Query[]): TemporalPart {
  const { loaded, effort, reasons, notes } = session;
  const reduction = reduce(loaded, formula, effort.limits, tickOf(effort));
  notes.push(...reduction.notes);
  const questions = Array.from({ length: reduction.divergence.questionCount }, (_, question) => question);
  const termination = settleFates(reduction.divergence, questions, effort);
  const chances = reduction.chances();
  const { enclosure, accepted, unbounded } = refine(chances, queries, effort);
  const claims = new Map<string, Comparison>();
  for (const query of queries) {
    const answer = judge(enclosure, query.threshold, effort.epsilon);
    for (const claim of comparisonsOf(answer, query.threshold)) claims.set(claim.op + claim.bound, claim);
    if (answer.verdict === "undecided") reasons.set(query, reasonFor(chances, unbounded, effort));
  }
  return { witness: { formula: showFormula(formula), claims: [...claims.values()], termination }, accepted };
}

function byFormula(queries: readonly Query[]): Iterable<{ formula: Formula; own: Query[] }> {
  const groups = new Map<string, { formula: Formula; own: Query[] }>();
  for (const query of queries) {
    if (query.question.kind !== "probability") throw new Error(`${query.text} has no formula`);
    const { formula } = query.question;
    cached(groups, showFormula(formula), () => ({ formula, own: [] })).own.push(query);
  }
  return groups.values();
}

export function proveTemporal(session: Session, queries: readonly Query[]): TemporalPart[] {
  for (const query of queries) session.attempt([query], () => refuseFilter(query, session.loaded.source));
  const groups = [...byFormula(queries.filter((query) => !session.refusals.has(query)))];
  return groups.flatMap(({ formula, own }) => session.attempt(own, () => proveFormula(session, formula, own)) ?? []);
}
