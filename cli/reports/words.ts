/** Wording and grouping that the forms of a report share. */
import { NOT_CHECKED } from "../../api/gate/outcome.js";
import type { Verdict } from "../../api/jobs/goal.js";
import type { Result } from "../../api/jobs/report.js";
import type { SweepResult } from "../../api/prove/sweep.js";
import { quote } from "../../common/names.js";
import { showConstants } from "../../common/wording.js";
import { showBounds } from "../output.js";

export type Words = Readonly<Record<Verdict, string>>;

export const WORDS: Words = { proved: "proved", bounded: "bounded", refuted: "refuted", undecided: "undecided" };
export const AUDIT_WORDS: Words = { ...WORDS, proved: "confirmed" };

export function standardOf(tolerance?: string): string {
  return `A point value is judged ${tolerance === undefined ? "to the digits printed" : `to a relative error of ${tolerance}`}.`;
}

/** "2 proved, 1 refuted" */
export function tally(results: readonly Result[], words: Words = WORDS): string {
  return Object.entries(words)
    .map(([verdict, word]) => ({ word, total: results.filter((result) => result.verdict === verdict).length }))
    .filter(({ total }) => total > 0)
    .map(({ total, word }) => `${total} ${word}`)
    .join(", ");
}

const QUANTITIES = new Map([
  ["ast", "termination probability"],
  ["past", "expected steps"],
]);

/** What a result's bounds need beside them: why it is undecided, or what they bound if the query does not say. */
export const remarkOn = ({ query, reason }: Result): string | undefined =>
  reason ?? QUANTITIES.get(query.trim().toLowerCase());

export function showOutcome(result: Result): string {
  const remark = remarkOn(result);
  if (remark === NOT_CHECKED) return `(${NOT_CHECKED})`;
  return showBounds(result) + (remark ? `   (${remark})` : "");
}

export const titleOf = ({ title, query, name }: Result): string =>
  title ?? (name === undefined || query.includes(quote(name)) ? query : `${quote(name)}: ${query}`);
export const pointOf = ({ constants }: SweepResult): string => showConstants(constants);

/** What the filters `print` and `printall` list, under their result. */
export const listedRows = ({ states = [] }: Result): string[][] =>
  states.map((own) => [`  ${own.state}`, showBounds(own)]);
