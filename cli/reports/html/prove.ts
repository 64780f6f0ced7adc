import { TERMINATION } from "../../../api/prove/defaults.js";
import type { ProveReport } from "../../../api/prove.js";
import type { Constants, Result } from "../../../api/report.js";
import { Fraction } from "../../../common/fraction.js";
import { type Content, markup } from "../markup.js";
import { tally } from "../words.js";
import { percent } from "./lanes.js";
import { constantsFact, page, section } from "./page.js";
import { bounds, card, resultRow } from "./rows.js";

/** Only the default report gives titles, and there the outcomes follow termination. */
const isOutcome = ({ title, query }: Result): boolean =>
  title !== undefined && query.startsWith(`${TERMINATION.slice(0, -1)} & `);

function neverEnding(termination: Result): Result[] {
  const rest = (end: string): string => Fraction.ONE.sub(Fraction.parse(end)).toString();
  const { lower, upper } = termination;
  return lower === "1" ? [] : [{ ...termination, title: "never terminates", lower: rest(upper), upper: rest(lower) }];
}

function distribution(outcomes: readonly Result[]): Content {
  const sizeOf = (end: string): number => Fraction.parse(end).toNumber();
  const longest = outcomes.reduce((most, { upper }) => Math.max(most, sizeOf(upper)), Number.MIN_VALUE);
  const bar = (kind: string, end: string): Content =>
    markup`<rect class="${kind}" width="${percent((100 * sizeOf(end)) / longest)}" height="14" rx="2"/>`;
  const rows = outcomes.map(
    (outcome) => markup`<div class="bar"><code>${outcome.title!.replace(/^with /, "")}</code>
<svg height="14" aria-hidden="true">${bar("slack", outcome.upper)}${bar("value", outcome.lower)}</svg><div>${bounds(outcome)}</div></div>\n`,
  );
  return section("Distribution of outcomes", markup`<div class="card padded bars">\n${rows}</div>`);
}

export function provePage(report: ProveReport, constants?: Constants): string {
  const { results, model } = report;
  const outcomes = results.filter(isOutcome);
  return page(report, {
    command: "prove",
    subject: model.file,
    facts: [model.summary, constantsFact(constants)],
    conclusion: tally(results),
    digest: model.digest,
    body: [
      section("Results", card(results.filter((result) => !isOutcome(result)).map(resultRow))),
      outcomes.length > 0 && distribution([...outcomes, ...neverEnding(results[0]!)]),
    ],
  });
}
