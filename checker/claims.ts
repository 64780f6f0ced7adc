/** From proved bounds l ≤ μ ≤ u at an automaton's heads to enclosures of the quantities that claims name. */
import { memoized } from "./collections.js";
import { malformed } from "./failure.js";
import { add, INF, inverse, isInf, isZero, less, max, min, monus, mul, ONE, ZERO } from "./rational.js";
import type { Rational } from "./rational.js";
import type { Measure, Proof, Quantity } from "./shape.js";
import { type Enclose, type Enclosure, entryOf, type Part, type Vector } from "./system.js";
import type { Tables } from "./tables.js";

/** Stands for all the exits that have no number. No vector lists it. */
const OTHER_EXITS = -1;

function fits({ of }: Quantity, { target, moments }: Measure): boolean {
  if (of === "time" || of === "cost") return true;
  if (target !== undefined) return of === "reach" || of === "avoid";
  if (of === "mean" || of === "variance") return moments === true;
  return of === "termination" || of === "return" || of === "total";
}

const hull = ([lo, hi]: Enclosure, [otherLo, otherHi]: Enclosure): Enclosure => [min(lo, otherLo), max(hi, otherHi)];

/** E[C²] − E[C]². */
const spread = (square: Rational, mean: Rational): Rational => (isInf(square) ? INF : monus(square, mul(mean, mean)));

export function enclosuresOf(
  tables: Tables,
  { measure = {}, strategy }: Proof,
  l: Vector,
  u: Vector,
  least: Vector,
  timed?: Enclose,
): Enclose {
  const { heads } = tables;

  const known = (state: string): string => (tables.states.has(state) ? state : malformed("unknown", state));

  /** For the run from one head alone. */
  function enclosuresAt(head: number): Enclose {
    const bounds = (part: Part, index?: number): Enclosure => {
      const entry = entryOf(part, head, index);
      return [l(entry), u(entry)];
    };
    const sum = (x: Vector, part: Part, except?: number): Rational =>
      [OTHER_EXITS, ...heads.exits.of(head)]
        .filter((exit) => exit !== except)
        .reduce((total, exit) => add(total, x(entryOf(part, head, exit))), ZERO);
    const returnLo = sum(l, "return");
    const returnHi = sum(u, "return");

    // In finite expected time a run surely terminates or reaches a target, so the chances of those ends sum to 1.
    const isFinite = !isInf(u(entryOf("time", head)));
    const oneEnd = ([lo, hi]: Enclosure, othersLo: Rational, othersHi: Rational): Enclosure => [
      isFinite ? max(lo, monus(ONE, othersHi)) : lo,
      min(hi, monus(ONE, othersLo)),
    ];
    const termination: Enclosure = isFinite ? [ONE, ONE] : [returnLo, min(ONE, returnHi)];
    const [goalLo, goalHi] = measure.target === undefined ? termination : oneEnd(bounds("reach"), returnLo, returnHi);

    /** An expectation that counts as inf if the goal may be missed. */
    function untilGoal(lo: Rational, hi: Rational): Enclosure {
      if (less(goalHi, ONE)) return [INF, INF];
      return [lo, less(goalLo, ONE) ? INF : hi];
    }

    return (quantity) => {
      switch (quantity.of) {
        case "time":
        case "cost": {
          const entry = entryOf(quantity.of, head);
          return untilGoal(max(l(entry), least(entry)), u(entry));
        }
        case "total":
          return bounds("cost");
        case "avoid":
          return [monus(ONE, goalHi), monus(ONE, goalLo)];
        case "mean":
          return [mul(sum(l, "first"), inverse(goalHi)), isZero(goalLo) ? INF : mul(sum(u, "first"), inverse(goalLo))];
        case "variance":
          return untilGoal(spread(sum(l, "second"), sum(u, "first")), spread(sum(u, "second"), sum(l, "first")));
        case "return": {
          const exit = heads.exit(head, known(quantity.state));
          const [lo, hi] = bounds("return", exit);
          // Subtracting is quicker than summing the others, but inf − inf says nothing.
          const othersHi = isFinite && isInf(hi) ? sum(u, "return", exit) : monus(returnHi, hi);
          return oneEnd([lo, hi], monus(returnLo, lo), othersHi);
        }
        default: // "termination" and "reach"
          return [goalLo, goalHi];
      }
    };
  }

  const cachedAt = memoized(enclosuresAt);
  return (quantity, head) => {
    const isOrdinary = fits(quantity, measure);
    if (!isOrdinary && !timed) malformed("misplaced", quantity.of);
    // What holds under one strategy says nothing of the other schedulers.
    if (strategy && quantity.for !== "some") malformed("scheduler", quantity.of);
    const starts =
      head === undefined ? quantity.from?.map(([state, symbol]) => heads.at(known(state), symbol)) : [head];
    return (starts ?? [tables.start]).map((own) => (isOrdinary ? cachedAt(own) : timed!)(quantity, own)).reduce(hull);
  };
}
