import type { AuditOptions, AuditReport, AuditResult } from "../../../api/audit/index.js";
import { showConstants } from "../../../common/wording.js";
import { type Markup, markup } from "../markup.js";
import { conclusionOfAudit, showRelativeError, standardOfAudit } from "../audit.js";
import { AUDIT_WORDS } from "../words.js";
import { lanes } from "./lanes.js";
import { constantsFact, page, problemList, section } from "./page.js";
import { badge, bounds, card } from "./rows.js";

function auditRow(result: AuditResult): Markup {
  const { verdict, query, claimed, accepted, line, relativeError, constants } = result;
  const error =
    relativeError &&
    markup`<div><span class="soft">relative error</span> <span class="number">${showRelativeError(relativeError)}</span></div>`;
  return markup`<div class="row">${badge(verdict, AUDIT_WORDS[verdict])}
<div><code>${query}</code>${line && markup`<small>line ${line}${constants && `, with ${showConstants(constants)}`}</small>`}</div>
<div><div><span class="soft">claimed</span> <span class="number">${claimed}</span></div>
<div><span class="soft">proved</span> ${bounds(result)}</div>${error}</div>
${accepted && lanes("claimed", accepted, result)}</div>\n`;
}

export function auditPage(report: AuditReport, resultsFile: string, { constants, tolerance }: AuditOptions): string {
  const { results, model, problems = [] } = report;
  const method = markup`<p class="soft">${standardOfAudit(report, tolerance)} An interval must contain the true value.
Each number line has its own scale.</p>`;
  return page(report, {
    command: "audit",
    subject: resultsFile,
    facts: [`against ${model.file}`, model.summary, constantsFact({ ...report.constants, ...constants })],
    conclusion: results.length > 0 ? conclusionOfAudit(report) : "Nothing was judged.",
    digest: model.digest,
    body: [
      problemList(problems),
      results.length > 0 && section("Claimed against proved", [card(results.map(auditRow)), method]),
    ],
  });
}
