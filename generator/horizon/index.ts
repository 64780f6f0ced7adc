/** The generator for horizons on finite models. It proposes ever finer passes, and exact ones where those are short. */
import { isRight } from "fp-ts/lib/Either.js";
import { type Automaton, checkCertificate, type Horizon, type Measure, type Quantity } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { once } from "../../common/maps.js";
import { packModel } from "../../model/encoding/index.js";
import { choiceCount, type Finite, FINITE_STATE, stateCount } from "../../model/finite.js";
import { Clock, TimeUp } from "../clock.js";
import type { Evidence } from "../evidence.js";
import { searchFinite } from "../finite/index.js";
import type { Ending, SearchOptions } from "../levels.js";
import { type Demand, type Plan, planPass } from "./pass.js";
import { lcm, Recurrence } from "./recurrence.js";

export type Timed = Quantity & { readonly of: Horizon["of"]; readonly at: string; readonly length?: string };
export const isTimed = (quantity: Quantity): quantity is Timed => "at" in quantity;

/** In products of digits: what `check` allows by default, and what it adds for each rule of the model. */
const BUDGET = { any: 1.2e10, perRule: 3e4 };
/** Exact values of up to so many digits are worth showing, and so come first. */
const SHOWN_DIGITS = 100;
const CHEAP_IF_EXACT = 1e7;
/** Enough for the least chance that a double holds. */
const MOST_DIGITS = 300;

/** The horizon that takes no step. It proves next to nothing, of all these quantities. */
export function idleHorizon(model: Finite, quantities: readonly Timed[], optimum: Horizon["optimum"]): Horizon {
  const [{ of, length }] = quantities as [Timed];
  return {
    of,
    times: [...new Set(quantities.map(({ at }) => at))],
    steps: 0,
    scale: "1",
    round: "up",
    ...(choiceCount(model) > stateCount(model) && { optimum: optimum ?? "max" }),
    ...(quantities.some(({ from }) => from) && { everywhere: true }),
    ...(length !== undefined && { window: { length, steps: 0 } }),
  };
}

class HorizonSearch {
  private readonly idle: Horizon;
  private readonly outer: Recurrence;
  private readonly inner?: Recurrence;
  private readonly roots: number[];
  private readonly all: number[];
  private readonly budget: number;
  private readonly packed: () => Automaton;
  /** Whether it is a window that never closes, which starts from the ordinary rules. */
  private readonly isOpenEnded: boolean;

  constructor(
    private readonly model: Finite,
    private readonly measure: Measure,
    quantities: readonly Timed[],
    private readonly options: SearchOptions,
    private readonly clock: Clock,
  ) {
    this.idle = idleHorizon(model, quantities, options.optimum);
    const { of, optimum, window } = this.idle;
    this.isOpenEnded = of === "after" && !window;
    this.outer = new Recurrence(model, measure, of, optimum);
    this.inner = window && new Recurrence(model, measure, "within", optimum);
    this.roots = [
      ...new Set(quantities.flatMap(({ from }) => from?.map(([, symbol]) => Number(symbol)) ?? [model.start])),
    ];
    this.all = [...Array(stateCount(model)).keys()];
    this.budget = options.effort * (BUDGET.any + BUDGET.perRule * model.target.length);
    this.packed = once(() => packModel(model));
  }

  *proposals(): Generator<Evidence[], Ending> {
    const { options, outer } = this;
    const shown = this.exactly(SHOWN_DIGITS, CHEAP_IF_EXACT);
    if (shown) yield shown;
    if (shown && !this.isOpenEnded) return { timedOut: false };

    const first = 1 - options.epsilon.magnitude();
    let spent = 0;
    for (let digits = first; 4 * digits < options.maxDigits; digits = 2 * digits + 4) {
      const found = this.toDigits(digits, digits > first);
      if (typeof found === "string") return { timedOut: false, obstacle: found };
      yield found;
      // More digits seldom help after this, unless they are cheap.
      spent += (found[0]!.horizon!.steps + 1000) * outer.size * outer.widthFor(digits) * (1 + digits / 30);
      if (digits > 4 * first && (digits > MOST_DIGITS * options.effort || spent > this.budget / 30)) break;
    }
    const exact = this.exactly(options.maxDigits / 4, this.budget / 4);
    if (exact) yield exact;
    return { timedOut: false };
  }

  /** In whole steps, a scale that all denominators divide leaves nothing to round. One proof then gives each side. */
  private exactly(mostDigits: number, mostWork: number): Evidence[] | undefined {
    const { times, window } = this.idle;
    if (this.model.rate !== undefined) return undefined;
    const [steps, more] = [Math.max(...times.map(Number)), Number(window?.length ?? 0)];
    const [weights, costs] = this.outer.denominators(10n ** BigInt(Math.floor(mostDigits))) ?? [];
    if (!weights) return undefined;
    const digits = (steps + more) * Math.log10(Number(weights)) + String(costs).length;
    const work = (steps + more) * this.outer.size * this.outer.widthFor(digits);
    if (!(digits <= mostDigits && work <= mostWork)) return undefined;
    const horizon = { ...this.idle, steps, ...(window && { window: { ...window, steps: more } }) };
    const proofs = this.isOpenEnded ? this.reaching(2 - this.options.epsilon.magnitude()) : [{ measure: this.measure }];
    const written = proofs.map((evidence) => {
      const ends = this.isOpenEnded ? this.boundsBy(evidence, { of: "reach" }).flat() : [];
      const outset = ends.reduce(
        (common, { den }) => (String(common).length > mostDigits ? common : lcm(common, den)),
        costs!,
      );
      const scale = String(weights ** BigInt(steps + more) * outset);
      return scale.length > 2 * mostDigits ? undefined : this.rounding(evidence, { ...horizon, scale }, true);
    });
    return written.includes(undefined) ? undefined : (written.flat() as Evidence[]);
  }

  private rounding(evidence: Evidence, horizon: Horizon, bothWays: boolean): Evidence[] {
    const ways = bothWays ? (["up", "down"] as const) : (["up"] as const);
    return ways.map((round) => ({ ...evidence, horizon: { ...horizon, round } }));
  }

  private demand(times: readonly string[], roots: number[], outset: Demand["outset"], digits: number): Demand {
    const rate = Fraction.parse(this.model.rate ?? "1");
    const means = times.map((time) => Fraction.parse(time).mul(rate).toNumber());
    return { packed: this.packed, means, roots, outset, digits, budget: this.budget };
  }

  /** What the checker makes of a proof about a chance, at every state. */
  private boundsBy(evidence: Evidence, quantity: Quantity): Fraction[][] {
    const claim = { ...quantity, for: "some", op: ">=", bound: "0" } as const;
    const proofs = [{ claims: [claim], ...evidence }];
    const checked = checkCertificate({ format: "ppcert/1", model: this.packed(), proofs });
    const found = isRight(checked) ? checked.right.proofs[0]!.encloseEach(claim) : undefined;
    if (!found || !isRight(found)) return this.all.map(() => [Fraction.ZERO, Fraction.ONE]);
    return found.right.map(({ lower, upper }) => [lower, upper].map(Fraction.parse));
  }

  /** The first values of a pass that follows no other. */
  private outsetOf({ of, gains, optimum }: Recurrence): Fraction[] {
    const { firstChoice, numbers, costs } = this.model;
    if (of !== "instant")
      return this.all.map((state) => Fraction.of(of === "within" ? gains[firstChoice[state]!]! : 0));
    const places = costs.get(this.measure.cost!)!;
    const values = numbers.map((numeral) => once(() => Fraction.parse(numeral)));
    return this.all.map((state) =>
      Array.from(places.subarray(firstChoice[state], firstChoice[state + 1]), (place) => values[place]!()).reduce(
        (a, b) => (a.compare(b) < 0 === (optimum === "max") ? b : a),
      ),
    );
  }

  private toDigits(digits: number, bothWays: boolean): Evidence[] | string {
    const { idle, outer, inner, measure, clock } = this;
    const plan = (outset: Demand["outset"]): Plan | string =>
      planPass(outer, this.demand(idle.times, this.roots, outset, digits), clock);
    const masked = (bounds: Fraction[][]): Fraction[] =>
      bounds.map(([value], state) => (this.model.rate !== undefined && outer.halted[state] ? Fraction.ZERO : value!));
    const written = (evidence: Evidence, { pass, decimals, isCheap }: Plan, more?: Partial<Horizon>): Evidence[] =>
      this.rounding(
        evidence,
        { ...idle, ...pass, scale: `1e${decimals}`, ...more },
        bothWays || (isCheap && !pass.jump) || (!outer.isChain && idle.of === "after"),
      );

    if (idle.of !== "after") {
      const own = plan(() => this.outsetOf(outer));
      return typeof own === "string" ? own : written({ measure }, own);
    }
    if (!inner) {
      const proposals = this.reaching(digits + 3).map((evidence) => {
        const own = plan(() => masked(this.boundsBy(evidence, { of: "reach" })));
        return typeof own === "string" ? own : written(evidence, own);
      });
      return proposals.find((own) => typeof own === "string") ?? (proposals.flat() as Evidence[]);
    }

    const { length } = idle.window!;
    const first = planPass(
      inner,
      this.demand([length], this.all, () => this.outsetOf(inner), digits + 1),
      clock,
    );
    if (typeof first === "string") return first;
    const alone: Horizon = {
      ...idle,
      ...first.pass,
      of: "within",
      times: [length],
      scale: `1e${first.decimals}`,
      everywhere: true,
    };
    delete alone.window;
    const second = plan(() => masked(this.boundsBy({ measure, horizon: alone }, { of: "within", at: length })));
    if (typeof second === "string") return second;
    const decimals = length === "0" ? second.decimals : Math.max(first.decimals, second.decimals);
    return written(
      { measure },
      { ...second, decimals, isCheap: first.isCheap && second.isCheap },
      { window: { length, ...first.pass } },
    );
  }

  /** The ordinary proofs of the chance to reach the target from every state, to about so many digits. */
  private reaching(digits: number): Evidence[] {
    const from = this.all.map((state): [string, string] => [FINITE_STATE, String(state)]);
    const options = { ...this.options, epsilon: Fraction.decimal(1n, -digits), deadline: undefined };
    const found = searchFinite(this.model, this.measure, [{ of: "reach", from }], options).next();
    return found.done || found.value.length === 0 ? [{ measure: this.measure }] : found.value;
  }
}

export function* searchHorizon(
  model: Finite,
  measure: Measure,
  quantities: readonly Timed[],
  options: SearchOptions,
): Generator<Evidence[], Ending> {
  try {
    const clock = new Clock(options.deadline, options.onProgress, options.effort);
    clock.activity = "planning the steps";
    return yield* new HorizonSearch(model, measure, quantities, options, clock).proposals();
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
    return { timedOut: true };
  }
}
