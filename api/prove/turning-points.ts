/** Guesses the bounds that enclose a quantile: it doubles them until they are late, and then halves the gaps. */
import { Fraction } from "../../common/fraction.js";
import { InputError, orRefusal } from "../../common/errors.js";
import type { Quantile } from "../../query/syntax.js";
import { gridOf, hasLimit, type Probe, probesAt } from "../../reductions/quantile.js";
import type { Bounds, Context, Obligation } from "../../reductions/reduction.js";
import { boundsFrom } from "../../verify/bounds.js";
import { inquiryMeeting } from "../../verify/inquiry.js";
import type { Effort } from "../jobs/goal.js";
import { steer } from "./steer.js";

type Side = ReturnType<Probe["sideAt"]>;
type Probed = { readonly bound: Fraction; readonly sides: readonly Side[] };

/** In units. Where nothing says that a late bound exists, the search ends at these. */
const FARTHEST = { finite: 1 << 16, recursive: 1 << 7 };
const MOST_UNITS = Fraction.decimal(1n, 15);
/** The probes of one round where they share a pass, which makes each further one nearly free. */
const SHARING = 7;
/** A time this short may be 0, to which no relative width can come. */
const LEAST_MAGNITUDE = -30;
const TWO = Fraction.of(2);

class TurningPoints {
  /** In the order of their bounds. */
  private probed: Probed[] = [];
  private readonly unit: Fraction;
  private readonly farthest?: Fraction;
  private readonly batch: number;

  constructor(
    private readonly question: Quantile,
    private readonly context: Context,
    private readonly effort: Effort,
  ) {
    ({ unit: this.unit, farthest: this.farthest } = gridOf(question, context));
    this.batch = context.source.kind === "chain" && question.path.window.cost === undefined ? SHARING : 1;
  }

  find(): string[] {
    this.probe([Fraction.ZERO]);
    const states = [...this.probed[0]!.sides.keys()];
    const found = hasLimit(this.question) ? orRefusal(() => this.sidesAt([undefined])[0]!) : [];
    const limits = found instanceof InputError ? [] : found;
    const open = states.filter((state) => limits[state] !== "early");
    this.widen(open, limits);
    this.narrow(open);

    const kept = open.flatMap((state) => this.gapAt(state).flatMap((end) => end?.toString() ?? []));
    const isEndless = (state: number): boolean =>
      limits[state] === "early" || (limits[state] === "tie" && !this.gapAt(state)[1]);
    return [...new Set(kept), ...(states.some(isEndless) ? ["inf"] : [])];
  }

  /** The greatest early bound, and the least late one. */
  private gapAt(state: number): [early?: Fraction, late?: Fraction] {
    const { probed } = this;
    return [
      probed.findLast(({ sides }) => sides[state] === "early")?.bound,
      probed.find(({ sides }) => sides[state] === "late")?.bound,
    ];
  }

  private widen(states: readonly number[], limits: readonly Side[]): void {
    const { source } = this.context;
    const step = this.unit.sign > 0 ? this.unit : Fraction.ONE;
    const patience = step.mul(
      Fraction.of(Math.ceil(this.effort.effort * FARTHEST[source.kind === "chain" ? "finite" : "recursive"])),
    );
    const rises = this.question.path.window.to !== undefined;
    const ceilingAt = (state: number): Fraction =>
      limits[state] === "late" && (rises || source.kind === "chain")
        ? step.mul(MOST_UNITS)
        : (limits[state] === "tie" && this.farthest) || patience;
    for (let bound = step; ; bound = bound.mul(TWO)) {
      const ceilings = states.filter((state) => !this.gapAt(state)[1]).map(ceilingAt);
      if (ceilings.length === 0) return;
      const ceiling = ceilings.reduce((a, b) => (a.compare(b) < 0 ? b : a));
      const isLast = bound.compare(ceiling) >= 0;
      if (!this.tryProbe([isLast ? ceiling : bound]) || isLast) return;
    }
  }

  private narrow(states: readonly number[]): void {
    for (;;) {
      const gaps = new Map(states.map((state) => this.gapAt(state)).map((gap) => [gap.join(), gap]));
      const points = [...gaps.values()].flatMap(([early, late]) => (early && late ? this.between(early, late) : []));
      if (points.length === 0) return;
      for (const some of this.batch > 1 ? [points] : points.map((point) => [point])) if (!this.tryProbe(some)) return;
    }
  }

  /** New points of the grid. Those that were left open cut the gap, and the pieces at its ends are what is left of it. */
  private between(early: Fraction, late: Fraction): Fraction[] {
    const inside = this.probed
      .map(({ bound }) => bound)
      .filter((bound) => bound.compare(early) > 0 && bound.compare(late) < 0);
    const pieces =
      inside.length === 0
        ? [[early, late]]
        : [
            [early, inside[0]!],
            [inside.at(-1)!, late],
          ];
    return pieces.flatMap(([low, high]) => {
      const width = high!.sub(low!);
      const fine = late.mul(Fraction.parse(this.effort.epsilon)).div(Fraction.of(4));
      if (this.unit.sign === 0 && (width.compare(fine) <= 0 || late.magnitude() < LEAST_MAGNITUDE)) return [];
      const unit = this.unit.sign > 0 ? this.unit : Fraction.decimal(1n, width.magnitude() - 3);
      const count = width.div(unit);
      const offsets = Array.from(
        { length: this.batch },
        (_, i) => (count.num * BigInt(i + 1)) / (count.den * BigInt(this.batch + 1)),
      );
      return [...new Set(offsets)]
        .filter((offset) => offset > 0n)
        .map((offset) => low!.add(unit.mul(Fraction.of(offset))));
    });
  }

  /** Whether the search can go on. It cannot past a limit, or once no probe is decided anywhere. */
  private tryProbe(points: readonly Fraction[]): boolean {
    const found = orRefusal(() => this.probe(points));
    return !(found instanceof InputError) && found.flat().some((side) => side !== undefined);
  }

  private probe(points: readonly Fraction[]): Side[][] {
    const distinct = [...new Map(points.map((point) => [point.toString(), point])).values()];
    const found = this.sidesAt(distinct);
    this.probed = [...this.probed, ...distinct.map((bound, i) => ({ bound, sides: found[i]! }))].sort((a, b) =>
      a.bound.compare(b.bound),
    );
    return found;
  }

  private sidesAt(points: readonly (Fraction | undefined)[]): Side[][] {
    const meet = (obligation: Obligation): Bounds =>
      boundsFrom(steer([inquiryMeeting(obligation)], this.effort).proofs);
    this.context.tick?.(`looking for the quantile: probing ${points[0] ?? "the limit"}`);
    const rounds = probesAt(this.question, points, this.context);
    let round = rounds.next();
    while (!round.done) round = rounds.next(meet(round.value));
    const probes = round.value;
    const sidesBy = (bounds: Bounds): Side[][] =>
      probes.map(({ stateCount, sideAt }) => Array.from({ length: stateCount }, (_, state) => sideAt(bounds, state)));
    const isMet = (bounds: Bounds): boolean => !sidesBy(bounds).flat().includes(undefined);
    return sidesBy(meet({ goals: probes.flatMap(({ goals }) => goals), isMet }));
  }
}

export const turningPoints = (question: Quantile, context: Context, effort: Effort): string[] =>
  new TurningPoints(question, context, { ...effort, isFutile: undefined }).find();
