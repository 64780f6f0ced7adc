import { audit, type AuditOptions, type AuditReport } from "../../api/audit/index.js";
import { nameOf, planOutputs } from "../../api/files/index.js";
import { type ExitCode, exitCodeOf } from "../../api/jobs/report.js";
import { showConstants } from "../../common/wording.js";
import { certificateWriter, type DeliveryFlags, Outlet } from "../deliver.js";
import { type EffortFlags, effortOptions, type ModelFlags, modelOptions } from "../flags.js";
import { printJson, printNotes, showTable } from "../output.js";
import { conclusionOfAudit, showRelativeError, standardOfAudit } from "../reports/audit.js";
import { AUDIT_WORDS, showOutcome } from "../reports/words.js";
import { plain, type Terminal } from "../terminal.js";

export type AuditFlags = ModelFlags & EffortFlags & DeliveryFlags & Pick<AuditOptions, "tolerance">;

/** What PRISM says a second time, in another form. */
const REPEATED = /; rel err [^)]*| \(~[^)]*\)/g;

function showResults({ results }: AuditReport): string {
  const isSplit = results.some(({ constants }) => constants);
  const anyError = results.some(({ relativeError }) => relativeError);
  const header = [
    "",
    ...(isSplit ? ["constants"] : []),
    "query",
    "claimed",
    "proved",
    anyError ? "relative error" : "",
  ];
  const rows = results.map((result) => [
    AUDIT_WORDS[result.verdict],
    ...(isSplit ? [showConstants(result.constants ?? {})] : []),
    result.query,
    result.claimed.replace(REPEATED, ""),
    showOutcome(result),
    result.relativeError ? showRelativeError(result.relativeError) : "",
  ]);
  return showTable([header, ...rows]);
}

function showReport(report: AuditReport, tolerance: string | undefined): string {
  const { model, constants, results } = report;
  const heading = plain(`${model.file}${constants ? ` (${showConstants(constants)})` : ""}: ${model.summary}`);
  if (results.length === 0) return `${heading}\n\nNothing was judged.`;
  const conclusion = plain(`${conclusionOfAudit(report)}. ${standardOfAudit(report, tolerance)}`);
  return `${heading}\n\n${showResults(report)}\n${conclusion}\nChecked in exact arithmetic.`;
}

export async function runAudit(
  model: string,
  results: string,
  flags: AuditFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const { output, html, json, tolerance } = flags;
  planOutputs([html]);
  const outlet = new Outlet(terminal, [output, html]);
  const writer = output === undefined ? undefined : certificateWriter(output, outlet);
  const options = { ...modelOptions(flags), ...effortOptions(flags, terminal), tolerance };
  const report = { ...(await audit(model, results, { ...options, ...writer })), certificate: undefined };
  printNotes(report, terminal);
  if (html !== undefined)
    outlet.write(html, (await import("../reports/html/audit.js")).auditPage(report, nameOf(results), options));
  if (json) printJson(report, outlet.results);
  else outlet.results.out(`${showReport(report, tolerance)}${outlet.receipt}\n`);
  return exitCodeOf(report);
}
