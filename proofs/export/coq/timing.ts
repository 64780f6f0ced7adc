/** The evidence of the drift rule and the horizon rule, as Timed.v takes it. None of it is trusted. */
import type { Drift, Horizon, Pass } from "../../../checker/finite/shape.js";
import type { Proof } from "../../../checker/index.js";
import { bitLength, divideRounding, Fraction, lcm } from "../../../common/fraction.js";
import { numeralAt } from "../../../model/encoding/index.js";
import type { IndexedClaim, IndexedProof } from "../indexed.js";
import type { IndexedWithTime } from "../timed.js";
import { type Definitions, integer, option, quickRational } from "./syntax.js";

/** Coq bounds each end by a pass of its own. On this finer scale it loses less to rounding than the kernel allows for. */
const REFINEMENT = 2n ** 24n;

/** One proof about a finite model. */
export interface Timing {
  readonly out: Definitions;
  readonly finite: NonNullable<IndexedWithTime["finite"]>;
  readonly hasChoices: boolean;
  readonly written: Proof;
  readonly proof: IndexedProof;
  /** Its number, which ends its names. */
  readonly n: string;
}

const column = (out: Definitions, values: readonly bigint[]): string =>
  `(column states ${out.list("Z", values.map(integer))})`;

/** Coq knows only upper bounds, so a lower drift comes with a negative `unit`. */
function driftTerm({ out, finite }: Timing, { bias, gain, ratio = "1", falling }: Drift, unit: bigint): string {
  const scaled = (values: Drift["bias"], factor: bigint): Fraction[] =>
    Array.from({ length: finite.size }, (_, at) =>
      Fraction.parse(numeralAt(values, at) ?? "0").mul(Fraction.of(factor)),
    );
  const vectors = [scaled(bias, unit), scaled(gain, falling ? -unit : unit)];
  const common = vectors.flat().reduce((sofar, { den }) => lcm(sofar, den), 1n);
  const columns = vectors.map((values) => values.map(({ num, den }) => num * (common / den)));
  return `(Drifting 0x${common.toString(16)} ${columns.map((values) => column(out, values)).join(" ")} ${quickRational(Fraction.parse(ratio))})`;
}

/** Twice the bound on the steps until time passes, rounded up, still falls by 1 on average. */
function ranks({ finite, proof }: Timing, timed: ReadonlySet<number>): bigint[] {
  const found = Array<bigint>(finite.size).fill(0n);
  for (const { part, key, value } of proof.upper ?? [])
    if (part === "time" && value !== "inf" && !timed.has(key[1]!))
      found[key[1]!] = divideRounding(2n * value.num, value.den, "up");
  return found;
}

/** `timed` has the symbols whose steps take time, unless all do. */
export function writeLongRun(timing: Timing, timed?: ReadonlySet<number>): void {
  const { out, written, n } = timing;
  const { lower, upper } = written.average ?? {};
  const drifts = [lower && driftTerm(timing, lower, -1n), upper && driftTerm(timing, upper, 1n)];
  const rank = column(out, timed ? ranks(timing, timed) : []);
  out.define(`long_run_${n}`, "long_run", `LongRun ${rank} ${drifts.map(option).join(" ")}`);
}

/** The numbers of steps outside which Poisson's law has less than 1 / scale² of its mass, by Bernstein's inequality. */
function likelySteps(mean: number, scale: bigint): [earliest: number, breadth: number] {
  const exponent = 2 * Math.LN2 * bitLength(scale) + Math.log(mean + 2);
  const earliest = Math.max(0, Math.floor(mean - Math.sqrt(2 * exponent * mean)));
  const latest = Math.ceil(mean + exponent / 3 + Math.sqrt(exponent ** 2 / 9 + 2 * exponent * mean));
  return [earliest, latest - earliest + 1];
}

const scaleOf = (horizon: Horizon): bigint => Fraction.parse(horizon.scale).num * REFINEMENT;
const ENDS = ["lower", "upper"] as const;

export function writeJumps(timing: Timing, horizon: Horizon): void {
  for (const [phase, pass] of Object.entries({ outer: horizon, inner: horizon.window })) {
    for (const end of ENDS) {
      const drift = pass?.jump?.[end];
      const term = drift && driftTerm(timing, drift, end === "upper" ? scaleOf(horizon) : -scaleOf(horizon));
      if (term) timing.out.define(`jump_${phase}_${end}_${timing.n}`, "drift", term);
    }
  }
}

/** The evidence for the lower and the upper end of a claim, where the claim needs that end. `price` is the measure's. */
export function sideTerms({ finite, hasChoices, written, n }: Timing, claim: IndexedClaim, price: string): string[] {
  const horizon = written.horizon!;
  const scale = scaleOf(horizon);
  const isUnending = claim.of === "after" && claim.length === undefined;
  const strategy = hasChoices && written.strategy ? `strategy_${n}` : undefined;

  return ENDS.map((end) => {
    function passTerm(phase: string, pass?: Pass, time = "0"): string {
      const mean = finite.rate?.mul(Fraction.parse(time)).toNumber();
      const [earliest, breadth] = mean === undefined ? [0, 0] : likelySteps(mean, scale);
      const jump = option(pass?.jump?.[end] && `jump_${phase}_${end}_${n}`);
      return `(Pass ${pass?.steps ?? 0} ${jump} ${BigInt(earliest)} ${BigInt(breadth)})`;
    }
    // An optimum bounds the other schedulers on one side only.
    const boundsAll = !hasChoices || (horizon.optimum === "max") === (end === "upper");
    if (claim.op.startsWith(end === "upper" ? ">" : "<") || !(boundsAll || claim.some)) return option();
    const passes = `${passTerm("outer", horizon, claim.at)} ${passTerm("inner", horizon.window, claim.length)}`;
    const unending = option(isUnending ? `(${price}, ${strategy ?? "None"}, proof_${n})` : undefined);
    return option(`(Side ${boundsAll && !(isUnending && strategy)} 0x${scale.toString(16)} ${passes} ${unending})`);
  });
}
