/** The order in which the means of solving are tried, and the budget of each. */
import type { Finite } from "../../model/finite.js";
import { LEAST_BITS, preciseLevels, type SearchOptions } from "../levels.js";
import type { Arena } from "./arena.js";
import { estimateInDoubles, TIGHTEST } from "./doubles.js";
import type { Equations, Estimate } from "./equations.js";
import { estimatePrecisely } from "./precise.js";
import { estimateStiffly } from "./stiff.js";

/** The first slack leaves room for runs of some thousand steps. */
const FIRST_SLACK = 1e-4;
/** Up to this many rules, exact values are looked for even if bounds would do. */
export const SMALL = 3000;
/** Beyond the digits asked for, the first unit of a stiff solution leaves room for rounding and for a long run. */
const SPARE_DIGITS = 20;

export type Estimates = Map<Equations, Estimate>;

/** The `main` equations must be solved to the accuracy asked for. Of the `rough` ones, any positive lower bound will do. */
export type Wanted = { readonly main: readonly Equations[]; readonly rough: readonly Equations[] };

/** The work that one means may take: some seconds' worth, and more for a large model. */
export const budgetFor = ({ target }: Finite): number => 2e8 + 2000 * target.length;

/** Whether every root that has a chance has a positive lower bound on it. */
function hasChances({ roots }: Equations, { lower, upper }: Estimate): boolean {
  return roots.every((root) => lower(root) !== undefined || upper(root) === "0");
}

class Refiner {
  readonly best: Estimates = new Map();
  readonly epsilon: number;
  /** The equations on which runs proved too long for doubles. */
  readonly stiff = new Set<Equations>();

  constructor(
    private readonly wanted: Wanted,
    private readonly arena: Arena,
    private readonly options: SearchOptions,
  ) {
    this.epsilon = Math.min(options.epsilon.toNumber(), 0.01);
  }

  get width(): number {
    return Math.max(0, ...this.wanted.main.map((own) => this.best.get(own)!.width));
  }

  /** The equations that are wider than this, or that lack a chance. */
  open(width: number): Equations[] {
    const { wanted, best } = this;
    return [
      ...wanted.main.filter((own) => best.get(own)!.width > width),
      ...wanted.rough.filter((own) => !hasChances(own, best.get(own)!)),
    ];
  }

  /** Keeps what is no worse than before. Returns whether there was any. */
  private refine(some: readonly Equations[], better: (equations: Equations) => Estimate | undefined): boolean {
    let isChanged = false;
    for (const equations of some) {
      const before = this.best.get(equations)?.width ?? Infinity;
      const estimate = before > 0 ? better(equations) : undefined;
      if (!estimate || estimate.width > before) continue;
      this.best.set(equations, estimate);
      isChanged = true;
    }
    return isChanged;
  }

  inDoubles(some: readonly Equations[], slack: number): boolean {
    return this.refine(
      some.filter((own) => !this.stiff.has(own)),
      (own) => {
        const estimate = estimateInDoubles(own, slack);
        if (estimate.isStiff) this.stiff.add(own);
        return estimate;
      },
    );
  }

  /** Doubles the digits until the bounds are as tight as asked for. All attempts share one budget. */
  stiffly(): boolean {
    const { arena, options, stiff } = this;
    let isChanged = false;
    arena.clock.within(budgetFor(arena.model), () => {
      for (
        let digits = SPARE_DIGITS - Math.min(options.epsilon.magnitude(), -2);
        digits < options.maxDigits;
        digits *= 2
      ) {
        const open = this.open(this.epsilon).filter((own) => stiff.has(own));
        if (!this.withDigits(open, digits)) return;
        isChanged = true;
      }
    });
    return isChanged;
  }

  withDigits(some: readonly Equations[], digits: number): boolean {
    return this.refine(some, (own) => {
      const estimate = estimateStiffly(own, this.best.get(own)!.picks, digits);
      if (!estimate) this.stiff.delete(own);
      return estimate;
    });
  }

  /** With an `epsilon`, only exact values will do. */
  withBits(some: readonly Equations[], bits: number, epsilon = 0): boolean {
    const { arena, best, options } = this;
    const level = { epsilon, floor: 1e-250, bits };
    return this.refine(some, (own) =>
      arena.clock.within(budgetFor(arena.model), () =>
        estimatePrecisely(own, best.get(own)!.picks, level, options.maxDigits),
      ),
    );
  }
}

/**
 * Ever tighter estimates: in doubles, with doubles at their best, in whole numbers where runs are too long for doubles,
 * and then with ever more bits until they are exact.
 */
export function* estimates(wanted: Wanted, arena: Arena, options: SearchOptions): Generator<Estimates> {
  const { clock, graph, model } = arena;
  const refiner = new Refiner(wanted, arena, options);
  const { best, epsilon } = refiner;
  clock.activity = `solving ${graph.states} states`;
  let slack = Math.max(FIRST_SLACK * epsilon, TIGHTEST);
  refiner.inDoubles([...wanted.main, ...wanted.rough], slack);
  if (model.target.length <= SMALL) refiner.withBits(wanted.main, LEAST_BITS, 1e-6);
  for (let isNew = true; ;) {
    if (slack === TIGHTEST) {
      if (isNew && options.deadline !== undefined && refiner.stiff.size > 0) yield best;
      if (refiner.stiffly() || isNew) yield best;
      break;
    }
    // Checking takes longer than solving, so bounds that are too wide are held back unless time may run out.
    const { width } = refiner;
    if (isNew && (width <= epsilon || options.deadline !== undefined)) yield best;
    slack = width > epsilon ? Math.max((slack * epsilon) / (4 * width), TIGHTEST) : TIGHTEST;
    isNew = refiner.inDoubles(wanted.main, slack) || width > epsilon;
  }
  for (const { bits } of preciseLevels(options, clock, () => false)) {
    const open = refiner.open(0);
    if (open.length === 0) return;
    clock.activity = `solving at ${bits} bits`;
    const stiff = open.filter((own) => refiner.stiff.has(own));
    if (clock.within(budgetFor(arena.model), () => refiner.withDigits(stiff, Math.ceil(bits / 2)))) yield best;
    if (refiner.withBits(refiner.open(0), bits)) yield best;
  }
}

/** The first estimate that is as tight as asked for, or else the last. */
export function estimateWithin(equations: Equations, options: SearchOptions): Estimate {
  let estimate: Estimate | undefined;
  for (const best of estimates({ main: [equations], rough: [] }, equations.arena, options)) {
    estimate = best.get(equations)!;
    if (estimate.width <= options.epsilon.toNumber()) break;
  }
  return estimate!;
}
