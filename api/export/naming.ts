/** For `export --model`: what the source calls the states and choices of each model, and which claims its properties mean. */
import type { Claim, Quantity } from "../../checker/index.js";
import { isBelow } from "../../common/enclosure.js";
import { orRefusal } from "../../common/errors.js";
import type { Naming } from "../../proofs/export/options.js";
import type { Asked } from "../../query/syntax.js";
import { planFor, reducedOn, statesAreNamed } from "../../reductions/direct.js";
import type { Goal, Problem } from "../../reductions/reduction.js";
import type { Accepted, Checker } from "../../verify/accepted.js";
import { subjectFor } from "../../verify/binding.js";
import { TiedProof } from "../../verify/bounds.js";
import { type Inquiry, inquiryInto } from "../../verify/inquiry.js";
import { replay, type Replayed } from "../../verify/stored.js";
import { keyOf, topicOf } from "../../verify/topic.js";
import { storedIn } from "../check/layouts.js";
import type { Tied } from "./source.js";

/** By the stored certificate of a part. The enclosing certificate has the key `undefined`. */
export type Namings = ReadonlyMap<unknown, Naming>;

const quantityKey = (quantity: Quantity): string =>
  JSON.stringify(quantity, ["of", "variable", "state", "at", "length", "from"]);

/** Of a maximum, only a lower bound on some scheduler and an upper bound on all of them say anything. */
function isAbout(claim: Claim, { quantity, optimum }: Goal): boolean {
  const side = (optimum === "max") === (claim.for === "some") ? ">" : "<";
  return quantityKey(claim) === quantityKey(quantity) && (!optimum || claim.op === "=" || claim.op.startsWith(side));
}

const isSameBound = (a: string, b: string): boolean => !isBelow(a, b) && !isBelow(b, a);
const isTighter = ({ op, bound }: Claim, other: Claim): boolean =>
  op.startsWith("<") ? isBelow(bound, other.bound) : isBelow(other.bound, bound);

/** Only a claim that says what the property says gets its bare name, so a refuted property names no theorem. */
function suffixFor({ op, bound, for: some }: Claim, goal: Goal, { claimable, threshold }: Inquiry): string {
  const end = op === "=" ? "_value" : op.startsWith("<") ? "_upper" : "_lower";
  if (!claimable.includes(goal)) return `_part${end}`;
  const isWhole = claimable.length === 1 && !(some && op === "=");
  return isWhole && (threshold ? op === threshold.op && isSameBound(bound, threshold.bound) : op === "=") ? "" : end;
}

type Placed = { readonly written: Claim; readonly proof: number; readonly claim: number };

/** The tightest claim for each suffix. `proofs` are all those of the goal's model, in their order. */
function bestClaims(proofs: readonly TiedProof[], goal: Goal, inquiry: Inquiry): Map<string, Placed> {
  const best = new Map<string, Placed>();
  for (const [proof, tied] of proofs.entries())
    for (const [claim, written] of tied.accepted.written.claims.entries()) {
      if (!isAbout(written, goal) || !tied.boundsOn(goal)) continue;
      const suffix = suffixFor(written, goal, inquiry);
      if (!best.has(suffix) || isTighter(written, best.get(suffix)!.written))
        best.set(suffix, { written, proof, claim });
    }
  return best;
}

export function namingsOf(accepted: Accepted, { loaded, queries }: Tied, checker: Checker): Namings {
  const { source } = loaded;
  const namings = new Map<unknown, { wording: Naming["wording"]; theorems: Naming["theorems"][number][] }>();

  function nameClaims(
    replayedFor: (query: Asked) => Replayed | undefined,
    partOf: (problem: Problem) => unknown,
  ): void {
    for (const query of queries)
      orRefusal(() => {
        const { name, text } = query;
        const replayed = name === undefined ? undefined : replayedFor(query);
        if (!replayed) return;
        const inquiry = inquiryInto(query, replayed.reduced, source);
        for (const goal of inquiry.goals)
          for (const [suffix, { proof, claim }] of bestClaims(replayed.proofsFor([goal]), goal, inquiry))
            namings.get(partOf(goal.problem))!.theorems.push({ name: name + suffix, query: text, proof, claim });
      });
  }

  for (const answer of storedIn(accepted.certificate).answers) {
    const replayed = replay(answer, accepted, loaded, checker, []);
    const { under, hasChoices } = replayed.reduced;
    const problems = (hasChoices ? [under("min"), under("max")] : [under()]).flatMap(({ goals }) =>
      goals.map(({ problem }) => problem),
    );
    for (const { name, certificate } of answer.parts)
      namings.set(certificate, { wording: problems.find((problem) => problem.name === name)?.wording, theorems: [] });
    nameClaims(
      (query) => (keyOf(topicOf(query, source)) === keyOf(replayed.topic) ? replayed : undefined),
      (problem) => answer.parts.find(({ name }) => name === problem.name)!.certificate,
    );
  }

  if (!namings.has(undefined)) {
    const subject = subjectFor(accepted.certificate, loaded, checker.limits, []);
    const proofs = TiedProof.allOf(accepted, subject.problem);
    namings.set(undefined, { wording: subject.problem.wording, theorems: [] });
    nameClaims(
      (query) => {
        const aim = planFor(query.question, statesAreNamed(source))?.aim(subject);
        return aim && { reduced: reducedOn(subject, aim, topicOf(query, source).from), proofsFor: () => proofs };
      },
      () => undefined,
    );
  }
  return namings;
}
