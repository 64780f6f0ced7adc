/** The generator for long-run averages. Its proofs are drifts: a gain and a bias at every state. */
import type { Measure, Vector } from "../../../checker/index.js";
import type { Drift } from "../../../checker/finite/shape.js";
import { Fraction } from "../../../common/fraction.js";
import { columnOf } from "../../../model/encoding/index.js";
import { type Finite, stateCount } from "../../../model/finite.js";
import { Clock, TimeUp } from "../../clock.js";
import type { Evidence } from "../../evidence.js";
import { type Ending, preciseLevels, type SearchOptions } from "../../levels.js";
import { Arena } from "../arena.js";
import type { Side } from "../equations.js";
import { budgetFor, SMALL } from "../estimates.js";
import { remembered } from "../numerals.js";
import { Drifts, stepsToTarget } from "./drifts.js";
import type { Accuracy } from "./gain.js";
import { inducedBy } from "./quotient.js";

/** Each side errs in a component and again in the quotient, and printing rounds outwards. */
const SHARE_OF_EPSILON = Fraction.parse("0.05");
/** Where bounds would do, fractions are a nicety, and must be short enough to read. */
const READABLE_BITS = 100;
/** A threshold that is merely close is mostly settled here, before any fraction is tried. */
const CLOSE = Fraction.decimal(1n, -14);
/** Fractions may have this many times the bits of their level. */
const EXACT_BITS_PER_BIT = 16;

function* accuracies(model: Finite, options: SearchOptions, clock: Clock): Generator<Accuracy> {
  const { maxDigits } = options;
  const epsilon = options.epsilon.mul(SHARE_OF_EPSILON);
  yield { epsilon, maxDigits, exactBits: model.target.length <= SMALL ? READABLE_BITS : undefined };
  if (epsilon.compare(CLOSE) > 0) yield { epsilon: CLOSE, maxDigits };
  for (const { bits } of preciseLevels(options, clock, () => false)) {
    const exactBits = Math.min(EXACT_BITS_PER_BIT * bits, maxDigits);
    yield { epsilon: Fraction.of(1n, 1n << BigInt(bits >> 1)), maxDigits, exactBits };
  }
}

const nameOf = (side: Side): "lower" | "upper" => (side > 0 ? "upper" : "lower");

/** What every proof has. With a `target` in the measure only the steps from there take time, so it must be sure to come. */
function groundsFor(model: Finite, measure: Measure, options: SearchOptions): Evidence {
  if (measure.target === undefined) return { measure };
  // No proof is valid without it, not even one that says nothing, so the deadline and a small effort do not apply.
  const arena = new Arena(model, measure, new Clock(undefined, options.onProgress, Math.max(options.effort, 1)));
  const steps = stepsToTarget(arena, [...arena.targets.keys()], options);
  const upper: Vector = { packed: { time: columnOf(arena.graph.states, steps ?? (() => undefined)) } };
  return { measure, upper };
}

/** No average exceeds the greatest price, so a share is at most 1 with no search. Not so if a step without time pays. */
function byDearestStep(model: Finite, { cost, target }: Measure): { upper?: Drift } {
  const places = model.costs.get(cost!);
  if (!places) return {};
  const [states, timed] = [stateCount(model), target === undefined ? undefined : model.labels.get(target)];
  const priceAt = remembered((place: number) => Fraction.parse(model.numbers[place]!));
  let dearest = Fraction.ZERO;
  for (let state = 0; state < states; state++) {
    for (const place of places.subarray(model.firstChoice[state], model.firstChoice[state + 1])) {
      if (timed?.[state] === 0 && priceAt(place).sign > 0) return {};
      if (priceAt(place).compare(dearest) > 0) dearest = priceAt(place);
    }
  }
  const gain = dearest.toString();
  return { upper: { bias: columnOf(states, () => "0"), gain: columnOf(states, () => gain) } };
}

/** Every choice must have the mass 1. Proposes at least once, since a claim about an average needs a proof with that member. */
export function* searchAverage(
  model: Finite,
  measure: Measure,
  options: SearchOptions,
  clock: Clock,
): Generator<Evidence[], Ending> {
  const shared = groundsFor(model, measure, options);
  const proposals = boundsOn(model, shared, options, clock);
  let hasProposed = false;
  let ending: Ending = { timedOut: true };
  try {
    let step = proposals.next();
    for (; !step.done; step = proposals.next()) {
      hasProposed = true;
      yield step.value;
    }
    ending = step.value;
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
  }
  if (!hasProposed) yield [{ ...shared, average: byDearestStep(model, measure) }];
  return ending;
}

function* boundsOn(
  model: Finite,
  shared: Evidence,
  options: SearchOptions,
  clock: Clock,
): Generator<Evidence[], Ending> {
  const [states, measure] = [stateCount(model), shared.measure!];
  const side: Side = options.optimum === "min" ? -1 : 1;
  const other = -side as Side;
  const drifts = new Drifts(model, measure, side, options, clock);

  function proofsFor(accuracy: Accuracy): Evidence[] | undefined {
    const every = drifts.bound(side, accuracy);
    if (!every) return undefined;
    const average = { [nameOf(side)]: every.written };
    if (drifts.isChain) {
      const opposite = drifts.bound(other, accuracy);
      return [{ ...shared, average: { ...average, ...(opposite && { [nameOf(other)]: opposite.written }) } }];
    }
    const picks = every.picks();
    const some = new Drifts(inducedBy(model, picks), measure, other, options, clock).bound(other, accuracy);
    const strategy = { packed: Array.from(picks, (pick, state) => pick - model.firstChoice[state]!) };
    return [
      ...(some ? [{ ...shared, strategy, average: { [nameOf(other)]: some.written } }] : []),
      { ...shared, average },
    ];
  }

  for (const accuracy of accuracies(model, options, clock)) {
    clock.activity = `finding the long run of ${states} states`;
    const proofs = clock.within(budgetFor(model), () => proofsFor(accuracy));
    if (!proofs) break;
    yield proofs;
    if (isExact(proofs)) break;
  }
  return { timedOut: false };
}

/** Whether both sides have the same gains. */
function isExact(proofs: readonly Evidence[]): boolean {
  const [lower, upper] = ([-1, 1] as const).map((side) =>
    proofs.map(({ average }) => average?.[nameOf(side)]?.gain).find(Boolean),
  );
  return JSON.stringify(lower) === JSON.stringify(upper);
}
