/** Proved points of the distributions of a grammar's size and depth, for a picture. */
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { quote } from "../../common/names.js";
import { LENGTH_COST } from "../../frontend/grammars/counters.js";
import { type Loaded, printedQuery } from "../../verify/source.js";
import type { Effort } from "../jobs/goal.js";
import type { Result, Trusted } from "../jobs/report.js";
import { proveEach } from "./each.js";

const POINTS = 12;
/** The last points that are tried, until one covers the distribution. */
const ENDS = [12, 25, 50, 100, 200];
/** How close to its limit a curve must come. */
const CLOSE = 0.03;
const MOST_STATES = 20_000;
/** No point is tried whose number, times that of the rules, is larger. */
const MOST_WORK = 40_000;
const EPSILON = "1e-3";

type Point = Result & { readonly at: number };

/** A probability that is monotone in a whole number. */
export interface Distribution {
  readonly title: string;
  readonly variable: string;
  readonly points: readonly Point[];
}

export interface Profile {
  readonly distributions: readonly Distribution[];
  readonly trusted: readonly Trusted[];
}

interface Curve extends Omit<Distribution, "points"> {
  queryAt(at: number): string;
  /** What it tends to. It only guides the choice of points. */
  readonly limit: number;
}

const roughly = ({ lower }: Result): number => Fraction.parse(lower).toNumber();

/** A point that is refused or stays undecided is left out. */
export function profileOf(loaded: Loaded, termination: Result, { limits, ...rest }: Effort): Profile {
  const effort: Effort = {
    ...rest,
    epsilon: EPSILON,
    limits: { ...limits, states: Math.min(limits.states, MOST_STATES) },
  };
  const trusted = new Set<Trusted>();
  const farthest = MOST_WORK / (loaded.source.branches?.().rules.length ?? 1);

  function pointAt(curve: Curve, at: number): Point | undefined {
    if (at > farthest) return undefined;
    const proceedings = proveEach(loaded, [printedQuery(loaded, curve.queryAt(at), limits)], effort);
    const [outcome] = proceedings.outcomes;
    if (!outcome || outcome instanceof InputError || outcome.verdict === "undecided") return undefined;
    proceedings.trusted.forEach((part) => trusted.add(part));
    return { ...outcome, at };
  }
  function distributionOf(curve: Curve): Distribution {
    let last: Point | undefined;
    for (const end of ENDS) {
      const point = pointAt(curve, end);
      last = point ?? last;
      if (!point || Math.abs(roughly(point) - curve.limit) < CLOSE) break;
    }
    const points: Point[] = [];
    for (let number = 0; number < POINTS; number++) {
      // Most of the probability is at the small end, so the points are closer there.
      const point = pointAt(curve, Math.max(number, Math.round((last?.at ?? 0) * (number / POINTS) ** 2)));
      if (!point) break;
      points.push(point);
    }
    return { title: curve.title, variable: curve.variable, points: last ? [...points, last] : points };
  }

  const [unit, bound] = loaded.source.hasLength ? ["terminals", `{${quote(LENGTH_COST)}}`] : ["steps", ""];
  const ends = roughly(termination);
  const curves: Curve[] = [
    {
      title: `Ends with at most n ${unit}`,
      variable: "n",
      queryAt: (n) => `P=? [F${bound}<=${n} terminated]`,
      limit: ends,
    },
    { title: "Goes deeper than d", variable: "d", queryAt: (d) => `P=? [F depth>${d}]`, limit: 1 - ends },
  ];
  const distributions = curves.map(distributionOf).filter(({ points }) => points.length > 1);
  return { distributions, trusted: [...trusted] };
}
