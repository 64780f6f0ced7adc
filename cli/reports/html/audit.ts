import type { AuditOptions, AuditReport, AuditResult } from "../../../api/audit/index.js";
import { type AuditRecord, commandsFor } from "../../../api/audit/record.js";
import { asNumerals } from "../../../api/jobs/options.js";
import { showConstants } from "../../../common/wording.js";
import { type Markup, markup } from "../markup.js";
import { conclusionOfAudit, MISS_WORDS, missesOfAudit, showRelativeError, standardOfAudit } from "../audit.js";
import { AUDIT_WORDS } from "../words.js";
import { lanes } from "./lanes.js";
import { constantsFact, page, problemList, section } from "./page.js";
import { badge, bounds, card } from "./rows.js";

/** A certificate that was written. */
export interface Evidence {
  readonly file: string;
  readonly digest: string;
  readonly record: AuditRecord;
}

function auditRow(result: AuditResult): Markup {
  const { verdict, query, claimed, accepted, line, relativeError, miss, constants } = result;
  const error =
    relativeError &&
    markup`<div><span class="soft">relative error</span> <span class="number">${showRelativeError(relativeError)}</span>${miss && markup` <span class="badge ${miss === "gross" ? "refuted" : "undecided"}">${MISS_WORDS[miss]}</span>`}</div>`;
  return markup`<div class="row">${badge(verdict, AUDIT_WORDS[verdict])}
<div><code>${query}</code>${line && markup`<small>line ${line}${constants && `, with ${showConstants(constants)}`}</small>`}</div>
<div><div><span class="soft">claimed</span> <span class="number">${claimed}</span></div>
<div><span class="soft">proved</span> ${bounds(result)}</div>${error}</div>
${accepted && lanes("claimed", accepted, result)}</div>\n`;
}

function evidenceRow({ file, digest, record }: Evidence): Markup {
  const commands = commandsFor(record, file).map(
    ({ command, verdict }) =>
      markup`<p><code>${command}</code></p>${verdict === "refuted" && markup`<small>This one asks what was claimed, so it answers “refuted” and exits with 1.</small>`}`,
  );
  return markup`<div class="padded"><b>${file}</b><small><code>${digest}</code></small>${commands}</div>\n`;
}

function howToCheck({ log }: AuditReport, evidence: readonly Evidence[]): Markup {
  const certificates =
    evidence.length === 0
      ? markup`<p>No certificate was kept. Run the audit with <code>-o</code> to get one that others can check.</p>`
      : markup`<p>With the certificate and the model in one folder, this verifies the result and runs no search:</p>${card(evidence.map(evidenceRow))}`;
  return markup`${certificates}<p class="soft">Audited results <code>${log.digest}</code></p>`;
}

export function auditPage(
  report: AuditReport,
  evidence: readonly Evidence[],
  { constants, tolerance }: AuditOptions,
): string {
  const { results, model, problems = [] } = report;
  const tools = [...new Set(results.flatMap(({ tool }) => tool ?? []))];
  const misses = missesOfAudit(report);
  const method = markup`<p class="soft">${standardOfAudit(report, tolerance)} An interval must contain the true value.
Each number line has its own scale, from 0.</p>`;
  return page(report, {
    command: "audit",
    subject: report.log.file,
    facts: [
      tools.length > 0 && `printed by ${tools.join(" and ")}`,
      `against ${model.file}`,
      model.summary,
      constantsFact({ ...report.constants, ...asNumerals(constants) }),
    ],
    conclusion: results.length > 0 ? conclusionOfAudit(report) + (misses && `. ${misses}`) : "Nothing was judged.",
    digest: model.digest,
    body: [
      problemList(problems),
      results.length > 0 && section("Claimed against proved", [card(results.map(auditRow)), method]),
      results.length > 0 && section("Check it yourself", howToCheck(report, evidence)),
    ],
  });
}
