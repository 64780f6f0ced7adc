/** The enclosure of each quantity as terms, and the obligation that a claim holds at every point of it. */
import type { NumberedHead, IndexedClaim, IndexedMeasure, Part } from "../indexed.js";
import { headKey } from "./choices.js";
import type { Terms } from "./operator.js";
import type { Context } from "./rules.js";
import { apply, extendedSum, INF, numeral, ONE, ZERO } from "./terms.js";

export type Enclosure = readonly [lo: string, hi: string];

export function holds([lo, hi]: Enclosure, claim: IndexedClaim): string {
  const bound = numeral(claim.bound);
  const [atMost, atLeast] = [apply("leq", hi, bound), apply("leq", bound, lo)];
  return {
    "<=": atMost,
    ">=": atLeast,
    "=": apply("and", atMost, atLeast),
    "<": apply("not", apply("leq", bound, hi)),
    ">": apply("not", apply("leq", lo, bound)),
  }[claim.op];
}

/** What the rules have proved: l ≤ μ ≤ u, and the vector of the least-cost rule. */
export type Bounds = Readonly<Record<"l" | "u" | "least", Terms>>;

export function encloseAt(
  context: Context,
  start: NumberedHead,
  measure: IndexedMeasure,
  { l, u, least }: Bounds,
): (claim: IndexedClaim) => Enclosure {
  const { script, operator } = context;
  const prefix = `${context.prefix}.from.${headKey(start)}`;
  const at = (x: Terms, part: Part, ...exit: number[]): string => x({ part, key: [...start, ...exit] });
  // With one exit more than the vectors name, an absent upper vector sums to inf.
  const exits = [...operator.exits(start), -1];
  const sum = (x: Terms, part: Part, except?: number): string =>
    extendedSum(exits.map((exit) => (exit === except ? ZERO : at(x, part, exit))).filter((term) => term !== ZERO));
  const rest = (term: string): string => apply("minus", ONE, term);
  const finite = script.define(`${prefix}.finite`, "Bool", apply("distinct", at(u, "time"), INF));

  const oneEnd = (lo: string, hi: string, except?: number): Enclosure => [
    apply("ite", finite, apply("greater", lo, rest(sum(u, "return", except))), lo),
    apply("lesser", hi, rest(sum(l, "return", except))),
  ];
  const goal =
    measure.target === undefined
      ? [sum(l, "return"), apply("lesser", ONE, sum(u, "return"))].map((end) => apply("ite", finite, ONE, end))
      : oneEnd(at(l, "reach"), at(u, "reach"));
  const [goalLo, goalHi] = [
    script.define(`${prefix}.goal.lo`, "Real", goal[0]!),
    script.define(`${prefix}.goal.hi`, "Real", goal[1]!),
  ];
  const ifSure = (chance: string, term: string): string => apply("ite", apply("leq", ONE, chance), term, INF);
  const untilGoal = (lo: string, hi: string): Enclosure => [ifSure(goalHi, lo), ifSure(goalHi, ifSure(goalLo, hi))];
  const ratio = (x: Terms, chance: string): string => apply("times", sum(x, "first"), apply("inverse", chance));
  const spread = (x: Terms, other: Terms): string => apply("spread", sum(x, "second"), sum(other, "first"));

  return ({ of, subject }) => {
    switch (of) {
      case "return":
        return oneEnd(at(l, of, subject!), at(u, of, subject!), subject);
      case "avoid":
        return [rest(goalHi), rest(goalLo)];
      case "time":
      case "cost":
        return untilGoal(apply("greater", at(l, of), at(least, of)), at(u, of));
      case "total":
        return [at(l, "cost"), at(u, "cost")];
      case "mean":
        return [ratio(l, goalHi), apply("ite", apply("=", goalLo, ZERO), INF, ratio(u, goalLo))];
      case "variance":
        return untilGoal(spread(l, u), spread(u, l));
      default:
        return [goalLo, goalHi];
    }
  };
}
