/**
 * The rules. docs/soundness.md has their proofs. Each demands its premise at every entry that `where` gives, and so
 * under every choice that the proof's strategy leaves open.
 */
import { memoized } from "./collections.js";
import type { Rule } from "./failure.js";
import { INF, isInf, isZero, less, ONE, type Rational, ZERO } from "./rational.js";
import { DUALS, NUMBERS, type Staged, STAGED } from "./rings.js";
import type { Demand, Entry, Operator, Vector } from "./system.js";
import type { Listed } from "./vectors.js";

export interface Context extends Operator {
  /** The entries on which a vector is not 0. */
  support(x: Listed): Iterable<Entry>;
  demand: Demand;
}

/** Knaster-Tarski: f(u) ≤ u implies μ ≤ u. A run that can get stuck has no finite time. */
export function upper({ where, f, massAt, demand }: Context, u: Vector): void {
  const image = f(NUMBERS, u);
  for (const i of where((entry) => !isInf(u(entry)))) {
    if (i.part === "time") demand("time-mass", i, massAt!(i), "=", ONE);
    demand("upper", i, image(i), "<=", u(i));
  }
}

/** Both lower rules need 0 < v < inf wherever l > 0. */
function direction(demand: Demand, i: Entry, v: Rational): void {
  demand("direction", i, v, ">", ZERO);
  demand("direction", i, v, "<", INF);
}

/** l ≤ f(l) and J(l)·v < v, wherever l > 0, imply l ≤ μ. */
export function lower({ support, f, demand }: Context, l: Listed, v: Vector, isGap: boolean): void {
  const plainImage = f(NUMBERS, l.at);
  const image = f(DUALS, (j) => ({ value: l.at(j), slope: v(j) }));
  for (const i of support(l)) {
    direction(demand, i, v(i));
    // For v = u − l, convexity gives J(l)·v ≤ f(u) − f(l) ≤ u − f(l). So l < f(l) is enough, and quicker to test.
    if (isGap && less(l.at(i), plainImage(i))) continue;
    const { value, slope } = image(i);
    demand("lower", i, value, ">=", l.at(i));
    demand("contraction", i, slope, "<", v(i));
  }
}

/** Stage by stage, l ≤ f(l) and J(l)·v ≤ v imply l ≤ μ if falling ranks lead from every entry to an anchor. */
export function exactLower({ support, f, demand }: Context, l: Listed, v: Vector, stage: Vector, rank: Vector): void {
  /** l′ and v′: later stages are 0, and earlier ones are constants. */
  function seenFrom(own: Rational): Vector<Staged> {
    return (j) => {
      const value = l.at(j);
      if (isZero(value) || less(own, stage(j))) return STAGED.constant(ZERO);
      if (less(stage(j), own)) return STAGED.constant(value);
      return { value, slope: v(j), curved: false, rank: rank(j) };
    };
  }
  const imageAtStage = memoized((own: Rational) => f(STAGED, seenFrom(own)));
  for (const i of support(l)) {
    direction(demand, i, v(i));
    const image = imageAtStage(stage(i))(i);
    demand("lower", i, image.value, ">=", l.at(i));
    demand("contraction", i, image.slope, "<=", v(i));
    const isAnchor = less(l.at(i), image.value) || less(image.slope, v(i)) || image.curved;
    if (!isAnchor) demand("anchor", i, image.rank, "<", rank(i));
  }
}

/** p ≤ f(m), wherever p > 0. For m ≤ μ it gives p ≤ f(μ) = μ. With m = p it is the premise of the least-cost rule. */
export function belowImage({ support, f, demand }: Context, rule: Rule, p: Listed, m: Vector): void {
  const image = f(NUMBERS, m);
  for (const i of support(p)) demand(rule, i, image(i), ">=", p.at(i));
}

/** For m ≤ μ: m < f(m) and J(m)·y ≥ y, wherever y > 0, imply that μ = inf there. */
export function infinite({ support, f, demand }: Context, m: Vector, y: Listed): void {
  const image = f(DUALS, (j) => ({ value: m(j), slope: y.at(j) }));
  for (const i of support(y)) {
    const { value, slope } = image(i);
    demand("progress", i, value, ">", m(i));
    demand("growth", i, slope, ">=", y.at(i));
  }
}
