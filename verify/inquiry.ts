/** A query as goals on one model, and how its answer follows from bounds on them: over schedulers, then over heads. */
import type { Comparison } from "../checker/index.js";
import { type Enclosure, hull, maximum, minimum, scaledSum } from "../common/enclosure.js";
import { InputError } from "../common/errors.js";
import { Fraction } from "../common/fraction.js";
import { HeadSet } from "../model/heads.js";
import type { Filter, Query } from "../query/syntax.js";
import type { AcceptedProof } from "./accepted.js";
import { boundsOn, type Goal, type Head } from "./goals.js";
import { judge } from "./judge.js";
import type { Answer } from "./verdict.js";

export interface Inquiry {
  readonly goals: readonly Goal[];
  readonly threshold?: Comparison;
  /** Whether the answer is computed from the goals, and is not the value of one of them. */
  readonly combines: boolean;
  /** Undefined if some goal has no proof about it. */
  answer(proofs: readonly AcceptedProof[], epsilon: string): Answer | undefined;
}

/** The heads that a query speaks of, where that is not just the start. */
export type Scope = { readonly op: Filter["op"]; readonly heads: readonly Head[] };

type Asked = Pick<Query, "threshold" | "optimum">;

/** A threshold without `min` or `max` speaks of every scheduler, so the worst one decides. */
function optimaFor({ threshold, optimum }: Asked, scope?: Scope): ("min" | "max")[] {
  if (optimum) return [optimum];
  const isNumeric = scope && scope.op !== "forall" && scope.op !== "exists" && scope.op !== "state";
  if (!threshold || isNumeric) {
    throw new InputError(
      "the model has choices, so ask for the least or the greatest value: Pmin or Pmax, Rmin or Rmax",
    );
  }
  return threshold.op === "=" ? ["min", "max"] : [threshold.op.startsWith(">") ? "min" : "max"];
}

/** An enclosure on which the threshold is judged just as "all of them meet it", or "one of them does", should be. */
function deciding(parts: readonly Enclosure[], needed: "all" | "one", threshold: Comparison): Enclosure {
  if (threshold.op !== "=")
    return parts.reduce(threshold.op.startsWith(">") === (needed === "all") ? minimum : maximum);
  const judged = (verdict: Answer["verdict"]): Enclosure | undefined =>
    parts.find((part) => judge(part, threshold, "1/2").verdict === verdict);
  return needed === "all"
    ? (judged("refuted") ?? parts.reduce(hull))
    : (judged("proved") ?? judged("undecided") ?? parts[0]!);
}

/** A range has two values. Its bounds hold both, and it is bounded once each of them is. */
function judgeRange(parts: readonly Enclosure[], epsilon: string): Answer {
  const [low, high] = [minimum, maximum].map((end) => judge(parts.reduce(end), undefined, epsilon)) as [Answer, Answer];
  return { verdict: low.verdict === "bounded" ? high.verdict : "undecided", lower: low.lower, upper: high.upper };
}

function judgeOver(
  op: Scope["op"],
  parts: readonly Enclosure[],
  threshold: Comparison | undefined,
  epsilon: string,
): Answer {
  if (op === "range") return judgeRange(parts, epsilon);
  const joined = {
    state: () => parts[0]!,
    min: () => parts.reduce(minimum),
    max: () => parts.reduce(maximum),
    sum: () => scaledSum(parts),
    avg: () => scaledSum(parts, Fraction.of(1, parts.length)),
    forall: () => deciding(parts, "all", threshold!),
    exists: () => deciding(parts, "one", threshold!),
  }[op]();
  return judge(joined, threshold, epsilon);
}

function refuseMisfit({ op, heads }: Scope, threshold?: Comparison): void {
  if (heads.length === 0) throw new InputError("no state satisfies the filter");
  if (op === "state" && heads.length > 1)
    throw new InputError(`the filter "state" needs exactly one state, and ${heads.length} satisfy it`);
  if ((op === "forall" || op === "exists") && !threshold) throw new InputError(`the filter "${op}" needs a threshold`);
  if (op === "range" && threshold) throw new InputError('the filter "range" takes no threshold');
}

export function inquiryInto(goal: Goal, asked: Asked, hasChoices: boolean, scope?: Scope): Inquiry {
  const { threshold } = asked;
  if (scope) refuseMisfit(scope, threshold);
  const placed: Goal = scope ? { ...goal, quantity: { ...goal.quantity, from: [...new HeadSet(scope.heads)] } } : goal;
  const goals = hasChoices ? optimaFor(asked, scope).map((optimum) => ({ ...placed, optimum })) : [placed];

  function boundsAt(proofs: readonly AcceptedProof[], head?: Head): Enclosure | undefined {
    const parts = goals.flatMap((own) => boundsOn(proofs, own, head) ?? []);
    if (parts.length < goals.length) return undefined;
    return parts.length === 1 ? parts[0] : deciding(parts, "all", threshold!);
  }
  return {
    goals,
    threshold,
    combines: scope?.op === "avg" || scope?.op === "sum",
    answer(proofs, epsilon) {
      const heads = scope?.heads ?? [undefined];
      const parts = heads.flatMap((head) => boundsAt(proofs, head) ?? []);
      return parts.length < heads.length ? undefined : judgeOver(scope?.op ?? "state", parts, threshold, epsilon);
    },
  };
}

/** For a value that a reduction computes from several quantities of a model without choices. */
export function inquiryCombining(
  goals: readonly Goal[],
  combine: (parts: readonly Enclosure[]) => Enclosure | string,
  range: Enclosure,
  threshold?: Comparison,
): Inquiry {
  return {
    goals,
    threshold,
    combines: true,
    answer(proofs, epsilon) {
      const parts = goals.flatMap((goal) => boundsOn(proofs, goal) ?? []);
      if (parts.length < goals.length) return undefined;
      const value = combine(parts);
      // A value that may be undefined meets no threshold, not even one that all values meet.
      return typeof value === "string"
        ? { verdict: "undecided", ...range, reason: value }
        : judge(value, threshold, epsilon);
    },
  };
}
