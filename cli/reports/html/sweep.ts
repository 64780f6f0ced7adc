import type { Constants } from "../../../api/jobs/report.js";
import type { SweepReport, SweepResult } from "../../../api/prove/sweep.js";
import { groupBy } from "../../../common/maps.js";
import { count } from "../../../common/wording.js";
import { type Content, markup } from "../markup.js";
import { pointOf, tally, titleOf } from "../words.js";
import { canBeDrawn, curve, HUES, type Series } from "./curve.js";
import { constantsFact, page, problemList, section } from "./page.js";
import { badge, bounds, requiredBy } from "./rows.js";

const MOST_CURVES = 24;

/** The constant with the most values goes along the axis, and each combination of the others is a series. */
function curves({ results, swept }: SweepReport): Content {
  const sizeOf = (name: string): number => new Set(results.map(({ constants }) => constants[name])).size;
  const [along, ...others] = swept.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const nameOf = ({ constants }: SweepResult): string => others.map((name) => `${name}=${constants[name]}`).join(", ");
  const charts = [...groupBy(results.filter(canBeDrawn), ({ query }) => query).values()].flatMap((own) => {
    const series = [...groupBy(own, nameOf).values()].map((members): Series => ({
      name: nameOf(members[0]),
      results: members,
    }));
    const parts = Array.from({ length: Math.ceil(series.length / HUES) }, (_, i) => i * HUES);
    const required = requiredBy(own[0].query);
    const threshold = required && (required.lower === "-inf" ? required.upper : required.lower);
    return parts.map((from) => ({ title: titleOf(own[0]), threshold, series: series.slice(from, from + HUES) }));
  });
  const shown = charts
    .slice(0, MOST_CURVES)
    .map(({ title, series, threshold }) => curve(title, along!, series, threshold));
  const omitted = charts.length > MOST_CURVES && ` The table has ${charts.length - MOST_CURVES} more charts' values.`;
  return markup`<div class="charts">\n${shown}</div>
<p class="soft">Only the points are proved. The lines between them guide the eye.${omitted}</p>`;
}

/** A row for each point, and a column for each query. */
function table({ results, swept }: SweepReport): Content {
  const columns = [...groupBy(results, ({ query }) => query).values()].map(([first]) => first);
  const rows = [...groupBy(results, pointOf).values()].map((own) => {
    const byQuery = new Map(own.map((result) => [result.query, result]));
    const values = swept.map((name) => markup`<td class="number">${own[0].constants[name]}</td>`);
    const cells = columns.map(({ query }) => {
      const result = byQuery.get(query);
      if (!result) return markup`<td>–</td>`;
      return markup`<td>${result.verdict !== "bounded" && [badge(result.verdict), " "]}${bounds(result)}</td>`;
    });
    return markup`<tr>${values}${cells}</tr>\n`;
  });
  const headings = [...swept, ...columns.map(titleOf)].map((heading) => markup`<th scope="col">${heading}</th>`);
  return markup`<div class="card scroll" tabindex="0"><table>\n<tr>${headings}</tr>\n${rows}</table></div>`;
}

export function sweepPage(report: SweepReport, constants: Constants): string {
  const { results, problems } = report;
  const points = count(groupBy(results, pointOf).size, "point");
  const invalid = problems.length > 0 ? ` The model is not valid at ${count(problems.length, "point")}.` : "";
  return page(report, {
    command: "prove",
    subject: report.file,
    facts: [constantsFact(constants)],
    conclusion: `${tally(results) || "No result"}, at ${points}.${invalid}`,
    body: [
      problemList(problems),
      results.length > 0 && [section("Curves", curves(report)), section("Values", table(report))],
    ],
  });
}
