/** Results as rows: a verdict, a question and its proved bounds. */
import { NOT_CHECKED } from "../../../api/gate/outcome.js";
import type { Verdict } from "../../../api/jobs/goal.js";
import type { Result } from "../../../api/jobs/report.js";
import type { Enclosure } from "../../../common/enclosure.js";
import { InputError } from "../../../common/errors.js";
import { DEFAULT_LIMITS } from "../../../common/limits.js";
import { parseQuery } from "../../../query/parse.js";
import { showBounds } from "../../output.js";
import { type Advice, adviceOn } from "../advice.js";
import { type Content, type Markup, markup } from "../markup.js";
import { listedRows, remarkOn } from "../words.js";
import { lanes } from "./lanes.js";

export const badge = (verdict: Verdict, word: string = verdict): Markup =>
  markup`<span class="badge ${verdict}">${word}</span>`;

export const card = (rows: Content): Markup => markup`<div class="card">\n${rows}</div>`;

export function bounds(result: Result): Markup {
  const remark = remarkOn(result);
  const number = remark !== NOT_CHECKED && markup`<span class="number">${showBounds(result)}</span>`;
  return markup`${number}${remark && markup`<small>${remark}</small>`}`;
}

/** The values that meet the threshold of a query, if it has one that can be drawn. */
export function requiredBy(query: string): Enclosure | undefined {
  try {
    const { op, bound = "inf" } = parseQuery(query, DEFAULT_LIMITS).threshold ?? {};
    if (!op || bound === "inf") return undefined;
    return { lower: op.startsWith("<") ? "-inf" : bound, upper: op.startsWith(">") ? "inf" : bound };
  } catch (error) {
    // Only a query past the usual limits, which goes without a picture.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const adviceBlock = ([heading, ...lines]: Advice): Markup =>
  markup`<div class="advice">${heading}${lines.length > 0 && markup`<ul>${lines.map((line) => markup`<li><code>${line}</code></li>`)}</ul>`}</div>`;

export function resultRow(result: Result): Markup {
  const { verdict, query, title, reason } = result;
  const required = reason === NOT_CHECKED ? undefined : requiredBy(query);
  const question = title ? markup`${title}<small><code>${query}</code></small>` : markup`<code>${query}</code>`;
  return markup`<div class="row">${badge(verdict)}<div>${question}</div><div>${bounds(result)}</div>
${required && lanes("required", required, result)}${adviceOn(result).map(adviceBlock)}${result.states && adviceBlock(["in each state:", ...listedRows(result).map((row) => row.join(" "))])}</div>\n`;
}
