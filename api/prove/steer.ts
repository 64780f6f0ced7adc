/** Draws proposals until each inquiry is decided or the generator gives up, and writes the claims of those kept. */
import { isDeepStrictEqual } from "node:util";
import type { Claim, Comparison, Proof } from "../../checker/index.js";
import { isBelow } from "../../common/enclosure.js";
import { cached, groupBy } from "../../common/maps.js";
import type { Ending } from "../../generator/index.js";
import type { Goal, Problem } from "../../reductions/reduction.js";
import type { TiedProof } from "../../verify/bounds.js";
import type { Inquiry } from "../../verify/inquiry.js";
import { comparisonsOf, judge } from "../../verify/judge.js";
import type { Answer } from "../../verify/verdict.js";
import type { Effort } from "../jobs/goal.js";
import { type Search, searchesFor } from "./searches.js";

type Kept = { readonly search: Search; readonly proof: TiedProof };
type Standing = { readonly inquiry: Inquiry; readonly searches: readonly Search[]; kept: Kept[]; answer?: Answer };

/** Proofs that make a valid certificate with the problem's model. */
export type Part = { readonly problem: Problem; readonly proofs: Proof[] };

export interface Steered {
  /** In the order of the inquiries. */
  readonly answers: readonly Answer[];
  /** For each inquiry, the proofs that were found for it. */
  readonly support: readonly (readonly Part[])[];
  readonly proofs: readonly TiedProof[];
  /** The same proofs as they are stored, with the answers as their claims. */
  readonly parts: readonly Part[];
}

/** A proof that only serves a later step claims its bounds from at most so many heads. */
const MOST_HEADS = 100;

const isDecided = (answer?: Answer): boolean => answer !== undefined && answer.verdict !== "undecided";

/** Whether `next` says at least as much as `best`. */
function improves(next: Answer, best: Answer): boolean {
  if (isDecided(next) !== isDecided(best)) return isDecided(next);
  if (isDecided(next)) return next.lower === next.upper || best.lower !== best.upper;
  return isBelow(next.upper, best.upper) || (!isBelow(best.upper, next.upper) && !isBelow(next.lower, best.lower));
}

const areRivals = (a: Kept, b: Kept): boolean =>
  a.search === b.search && !a.proof.accepted.written.strategy === !b.proof.accepted.written.strategy;

/** Proofs take the place of earlier ones of their search and their kind: with a strategy, or without. */
function offer(standing: Standing, offered: readonly Kept[], epsilon: string): void {
  const answerBy = (some: readonly Kept[]): Answer | undefined =>
    standing.inquiry.answer(
      some.map(({ proof }) => proof),
      epsilon,
    );
  let kept = [...standing.kept.filter((own) => !offered.some((other) => areRivals(own, other))), ...offered];
  const answer = answerBy(kept);
  if (standing.answer && answer && !improves(answer, standing.answer)) return;
  // A proposal may also hold proofs that only other inquiries need.
  for (const one of offered) {
    // Each of two horizons gives one side. While another search has yet to speak, neither may seem to matter.
    if (one.proof.accepted.written.horizon && !isDecided(answer)) continue;
    const others = kept.filter((other) => other !== one);
    const isSpare =
      answer && others.some((other) => areRivals(one, other)) && isDeepStrictEqual(answerBy(others), answer);
    if (isSpare) kept = others;
  }
  Object.assign(standing, { kept, answer });
}

function reasonFor({ upper, reason }: Answer, threshold: Comparison | undefined, endings: readonly Ending[]): string {
  if (endings.some(({ timedOut }) => timedOut)) return "the time ran out";
  if (reason) return reason;
  const obstacle = endings.find((ending) => ending.obstacle)?.obstacle;
  if (obstacle) return obstacle;
  if (!threshold || upper === "inf") return "no tighter bounds were found; a larger --effort tries more bits";
  return "the value is the threshold or lies very close to it, and no exact proof was found";
}

/** Where an answer is not a claim of the proof, as for a quotient or an average, the proof states its own bounds. */
function ownClaims(proof: TiedProof, goal: Goal, epsilon: string): Claim[] {
  const { from } = goal.quantity;
  const quantity = proof.spoken({ ...goal.quantity, ...(from && { from: from.slice(0, MOST_HEADS) }) });
  const enclosure = proof.accepted.enclose(quantity);
  return enclosure
    ? comparisonsOf(judge(enclosure, undefined, epsilon)).map((comparison) => ({ ...quantity, ...comparison }))
    : [];
}

function withClaims(
  standings: readonly Standing[],
  searchOf: ReadonlyMap<Goal, Search>,
  answers: readonly Answer[],
  epsilon: string,
): Map<TiedProof, Proof> {
  const claimsOf = new Map<TiedProof, Map<string, Claim>>();
  standings.forEach(({ inquiry, kept, answer }, i) => {
    const comparisons = comparisonsOf(answers[i]!, inquiry.threshold);
    // An answer that gives a reason itself is about a value that may not exist.
    const isDefined = answer?.reason === undefined;
    const claimable = isDefined ? inquiry.claimable : [];
    const all = inquiry.goals.filter((goal) => isDefined || !inquiry.claimable.includes(goal));
    for (const { search, proof } of kept) {
      const isOwn = (goal: Goal): boolean => searchOf.get(goal) === search;
      const stated = claimable
        .filter(isOwn)
        .flatMap((goal) => comparisons.flatMap((comparison) => proof.claimsOn(goal, comparison)));
      const claims = stated.length > 0 ? stated : all.filter(isOwn).flatMap((goal) => ownClaims(proof, goal, epsilon));
      const distinct = cached(claimsOf, proof, () => new Map<string, Claim>());
      for (const claim of claims) distinct.set(JSON.stringify(claim), claim);
    }
  });
  return new Map(
    [...claimsOf].map(([proof, distinct]) => {
      const [{ accepted }, claims] = [proof, [...distinct.values()]];
      if (claims.length === 0 || !claims.every((claim) => accepted.proves(claim)))
        throw new Error("a claim is not proved");
      return [proof, { ...accepted.written, claims }];
    }),
  );
}

/** `obstacle` explains an undecided answer better than a search can. */
export function steer(inquiries: readonly Inquiry[], effort: Effort, obstacle?: string): Steered {
  const { epsilon } = effort;
  const searchOf = searchesFor(
    inquiries.flatMap(({ goals }) => goals),
    effort,
  );
  const standings = inquiries.map((inquiry): Standing => ({
    inquiry,
    searches: [...new Set(inquiry.goals.map((goal) => searchOf.get(goal)!))],
    kept: [],
  }));
  const served = new Map<Search, Standing[]>();
  for (const standing of standings)
    for (const search of standing.searches) served.set(search, (served.get(search) ?? []).concat(standing));
  function share(search: Search, proofs: readonly TiedProof[]): void {
    const offered = proofs.map((proof) => ({ search, proof }));
    if (offered.length > 0) for (const standing of served.get(search)!) offer(standing, offered, epsilon);
  }

  for (const standing of standings) {
    const running = (): Search[] => standing.searches.filter(({ ending }) => !ending);
    const isFutile = (): boolean =>
      effort.isFutile?.(
        standing.inquiry,
        standing.kept.map(({ proof }) => proof),
      ) === true;
    while (!isDecided(standing.answer) && running().length > 0 && !isFutile())
      for (const search of running()) share(search, search.next());
    for (const search of standing.searches) {
      if (!standing.kept.some((own) => own.search === search)) share(search, search.trivial());
      if (served.get(search)!.at(-1) === standing) search.stop();
    }
  }

  // A proof that was found for one inquiry may tighten another, as it will when the certificate is checked.
  const all = [...new Set(standings.flatMap(({ kept }) => kept.map(({ proof }) => proof)))];
  const answers = standings.map(({ inquiry, searches, kept, answer: own }) => {
    const answer = own && kept.length === all.length ? own : inquiry.answer(all, epsilon)!;
    const endings = [{ timedOut: false, obstacle }, ...searches.map(({ ending }) => ending!)];
    return isDecided(answer) ? answer : { ...answer, reason: reasonFor(answer, inquiry.threshold, endings) };
  });
  const claiming = withClaims(standings, searchOf, answers, epsilon);
  const partsOf = (proofs: readonly TiedProof[]): Part[] =>
    [...groupBy(proofs, ({ problem }) => problem)].map(([problem, own]) => ({
      problem,
      proofs: own.map((proof) => claiming.get(proof)!),
    }));
  return {
    answers,
    proofs: all,
    parts: partsOf(all),
    support: standings.map(({ kept }) => partsOf(kept.map(({ proof }) => proof))),
  };
}
