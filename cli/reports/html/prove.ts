import { TERMINATION } from "../../../api/prove/defaults.js";
import type { Distribution, Profile } from "../../../api/prove/profile.js";
import type { ProveReport } from "../../../api/prove/index.js";
import type { Constants, Result } from "../../../api/jobs/report.js";
import { Fraction } from "../../../common/fraction.js";
import { type Content, markup } from "../markup.js";
import { tally } from "../words.js";
import { curve } from "./curve.js";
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

function sizeAndDepth(distributions: readonly Distribution[]): Content {
  const charts = distributions.map(({ title, variable, points }) => {
    const results = points.map(({ at, ...result }) => ({ ...result, constants: { [variable]: String(at) } }));
    return curve(title, variable, [{ name: "", results, isMonotone: true }]);
  });
  return section(
    "Size and depth",
    markup`<div class="charts">\n${charts}</div>
<p class="soft">The points are proved. Each probability is monotone, so between two points it stays in the band.</p>`,
  );
}

export function provePage(report: ProveReport, constants?: Constants, profile?: Profile): string {
  const trusted = [...new Set([...report.trusted, ...(profile?.trusted ?? [])])];
  const { results, notes, problems, model } = report;
  const outcomes = results.filter(isOutcome);
  return page(
    { results, notes, problems, trusted },
    {
      command: "prove",
      subject: model.file,
      facts: [model.summary, constantsFact(constants)],
      conclusion: tally(results),
      digest: model.digest,
      body: [
        section("Results", card(results.filter((result) => !isOutcome(result)).map(resultRow))),
        outcomes.length > 0 && distribution([...outcomes, ...neverEnding(results[0]!)]),
        profile && profile.distributions.length > 0 && sizeAndDepth(profile.distributions),
      ],
    },
  );
}
