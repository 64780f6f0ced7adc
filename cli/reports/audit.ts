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

/** "2 confirmed, 1 refuted", and what was not judged. */
export function conclusionOfAudit({ results, problems = [] }: AuditReport): string {
  const judged = tally(results, AUDIT_WORDS);
  return problems.length === 0
    ? judged
    : `${judged}; ${count(problems.length, "problem")} kept others from being judged`;
}
