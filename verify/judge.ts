/** From an enclosure to a verdict, and to bounds that are short enough to read. */
import type { Comparison } from "../checker/index.js";
import { compareEnds as compare, type Enclosure, type End, readEnd, showEnd } from "../common/enclosure.js";
import { Fraction } from "../common/fraction.js";
import type { Answer, Status } from "./verdict.js";

const LONGEST_EXACT = 100;
const UNDECIDED_DIGITS = 24;

const OPPOSITES: Record<Comparison["op"], readonly Comparison["op"][]> = {
  "<=": [">"],
  "<": [">="],
  ">=": ["<"],
  ">": ["<="],
  "=": ["<", ">"],
};

function holds(lower: End, upper: End, op: Comparison["op"], bound: End): boolean {
  const [low, high] = [compare(lower, bound), compare(upper, bound)];
  return { "<=": high <= 0, "<": high < 0, ">=": low >= 0, ">": low > 0, "=": low === 0 && high === 0 }[op];
}

function verdictOf(lower: End, upper: End, threshold: Comparison | undefined, epsilon: Fraction): Status {
  if (!threshold) {
    const tight = lower && upper ? upper.sub(lower).compare(epsilon.mul(upper.abs())) <= 0 : !lower;
    return tight ? "bounded" : "undecided";
  }
  const bound = readEnd(threshold.bound);
  if (holds(lower, upper, threshold.op, bound)) return "proved";
  return OPPOSITES[threshold.op].some((op) => holds(lower, upper, op, bound)) ? "refuted" : "undecided";
}

/** The bounds are rounded outwards, as far as keeps the verdict and keeps them off 1. */
export function judge(enclosure: Enclosure, threshold: Comparison | undefined, epsilon: string): Answer {
  const [lower, upper, width] = [readEnd(enclosure.lower), readEnd(enclosure.upper), Fraction.parse(epsilon)];
  const verdict = verdictOf(lower, upper, threshold, width);
  const exact: Answer = { verdict, lower: showEnd(lower), upper: showEnd(upper) };
  const length = Math.max(exact.lower.length, exact.upper.length);
  if (exact.lower === exact.upper && length <= LONGEST_EXACT) return exact;
  const belowOne = compare(upper, Fraction.ONE) < 0;
  const fewest = Math.max(1 - width.magnitude(), verdict === "undecided" && upper ? UNDECIDED_DIGITS : 3);
  for (let digits = fewest; digits < length + fewest; digits += 1 + (digits >> 4)) {
    const [low, high] = [lower?.round(digits, "down"), upper?.round(digits, "up")];
    if (verdictOf(low, high, threshold, width) !== verdict || (belowOne && high!.compare(Fraction.ONE) >= 0)) continue;
    return { verdict, lower: low?.toDecimal() ?? "inf", upper: high?.toDecimal() ?? "inf" };
  }
  return exact;
}

/** What a certificate must claim for this answer: its bounds, and the threshold or its opposite. */
export function comparisonsOf({ verdict, lower, upper }: Answer, threshold?: Comparison): Comparison[] {
  const claims: Comparison[] = [];
  if (threshold && verdict !== "undecided") {
    const ops = verdict === "proved" ? [threshold.op] : OPPOSITES[threshold.op];
    const op = ops.find((candidate) => holds(readEnd(lower), readEnd(upper), candidate, readEnd(threshold.bound)))!;
    claims.push({ op, bound: threshold.bound });
  }
  if (lower === upper) return [...claims, { op: "=", bound: lower }];
  if (lower === "-inf") return claims;
  if (lower !== "0" || upper === "inf") claims.push({ op: ">=", bound: lower });
  if (upper !== "inf") claims.push({ op: "<=", bound: upper });
  return claims;
}
