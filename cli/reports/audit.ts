/** Wording that the forms of an audit's report share. */
import type { AuditReport, AuditResult } from "../../api/audit/index.js";
import { Fraction, type Rounding } from "../../common/fraction.js";
import { count } from "../../common/wording.js";
import { AUDIT_WORDS, standardOf, tally } from "./words.js";

const DIGITS = 2;

/** One rounded number where the bounds are within a tenth of each other, and otherwise the proved least. */
export function showRelativeError({ lower, upper }: NonNullable<AuditResult["relativeError"]>): string {
  if (lower === "inf") return "infinite";
  const least = Fraction.parse(lower);
  const show = (value: Fraction, rounding: Rounding): string => value.round(DIGITS, rounding).toDecimal()!;
  const most = upper === "inf" ? undefined : Fraction.parse(upper);
  if (!most || most.compare(least.mul(Fraction.of(11, 10))) > 0) return `at least ${show(least, "down")}`;
  return show(least.add(most).div(Fraction.of(2)), "nearest");
}

export function standardOfAudit({ results }: AuditReport, tolerance?: string): string {
  const isByTool = tolerance === undefined && results.some(({ digits }) => digits !== undefined);
  return isByTool ? "A tool's number is judged to the digits printed, but 6 to 15 of them." : standardOf(tolerance);
}

export const MISS_WORDS: Readonly<Record<NonNullable<AuditResult["miss"]>, string>> = {
  "last-digits": "last digits",
  gross: "gross",
};

/** Tells a solver's stopping error from a wrong answer. Empty if no miss is clearly one or the other. */
export function missesOfAudit({ results }: AuditReport): string {
  const kinds = [
    ["gross", "grossly wrong (by more than 1%)"],
    ["last-digits", "wrong only in the last digits (by at most 0.1%)"],
  ];
  const parts = kinds.flatMap(([kind, words]) => {
    const total = results.filter(({ miss }) => miss === kind).length;
    return total === 0 ? [] : [`${total} ${total === 1 ? "is" : "are"} ${words}`];
  });
  return parts.length === 0 ? "" : `Of those refuted, ${parts.join(", and ")}.`;
}

/** "2 confirmed, 1 refuted", and what was not judged. */
export function conclusionOfAudit({ results, problems = [] }: AuditReport): string {
  const judged = tally(results, AUDIT_WORDS);
  return problems.length === 0
    ? judged
    : `${judged}; ${count(problems.length, "problem")} kept others from being judged`;
}
