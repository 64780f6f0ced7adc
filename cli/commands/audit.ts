import { createHash } from "node:crypto";
import { basename } from "node:path";
import { audit, type AuditOptions, type AuditReport } from "../../api/audit/index.js";
import { type AuditRecord, recordIn } from "../../api/audit/record.js";
import { planOutputs } from "../../api/files/index.js";
import { type ExitCode, exitCodeOf } from "../../api/jobs/report.js";
import { showConstants } from "../../common/wording.js";
import { type CertificateWriter, certificateWriter, type DeliveryFlags, Outlet } from "../deliver.js";
import { type EffortFlags, effortOptions, type ModelFlags, modelOptions } from "../flags.js";
import { printJson, printNotes, showTable } from "../output.js";
import { conclusionOfAudit, MISS_WORDS, missesOfAudit, showRelativeError, standardOfAudit } from "../reports/audit.js";
import type { Evidence } from "../reports/html/audit.js";
import { AUDIT_WORDS, showOutcome } from "../reports/words.js";
import { plain, type Terminal } from "../terminal.js";

export type AuditFlags = ModelFlags & EffortFlags & DeliveryFlags & Pick<AuditOptions, "tolerance" | "sameModel">;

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
    result.relativeError
      ? showRelativeError(result.relativeError) + (result.miss ? ` (${MISS_WORDS[result.miss]})` : "")
      : "",
  ]);
  return showTable([header, ...rows]);
}

function showReport(report: AuditReport, tolerance: string | undefined): string {
  const { model, constants, results } = report;
  const heading = plain(`${model.file}${constants ? ` (${showConstants(constants)})` : ""}: ${model.summary}`);
  if (results.length === 0) return `${heading}\n\nNothing was judged.`;
  const conclusion = plain(`${conclusionOfAudit(report)}. ${standardOfAudit(report, tolerance)}`);
  const ending = [conclusion, missesOfAudit(report), "Checked in exact arithmetic."].filter(Boolean).join("\n");
  return `${heading}\n\n${showResults(report)}\n${ending}`;
}

/** Remembers the certificates that it writes, so that the page can say how to check them. */
class Registrar extends Outlet {
  readonly evidence: Evidence[] = [];
  /** Of the certificate that is written next. */
  record?: AuditRecord;

  override write(path: string, text: string | readonly Uint8Array[]): void {
    super.write(path, text);
    if (!this.record) return;
    const hash = createHash("sha256");
    for (const part of typeof text === "string" ? [text] : text) hash.update(part);
    this.evidence.push({ file: basename(path), digest: `sha256:${hash.digest("hex")}`, record: this.record });
    this.record = undefined;
  }
}

function writerFor(output: string, outlet: Registrar, flags: AuditFlags): CertificateWriter {
  const writer = certificateWriter(output, outlet, flags);
  return {
    ...writer,
    onCertificate(certificate, point) {
      if (flags.html !== undefined) outlet.record = recordIn(certificate);
      writer.onCertificate(certificate, point);
    },
  };
}

export async function runAudit(
  model: string,
  results: string,
  flags: AuditFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const { output, html, json, tolerance, sameModel } = flags;
  planOutputs([html]);
  const outlet = new Registrar(terminal, [output, html]);
  const writer = output === undefined ? undefined : writerFor(output, outlet, flags);
  const options = { ...modelOptions(flags), ...effortOptions(flags, terminal), tolerance, sameModel };
  const report = { ...(await audit(model, results, { ...options, ...writer })), certificate: undefined };
  printNotes(report, terminal);
  if (html !== undefined)
    outlet.write(html, (await import("../reports/html/audit.js")).auditPage(report, outlet.evidence, options));
  if (json) printJson(report, outlet.results);
  else outlet.results.out(`${showReport(report, tolerance)}${outlet.receipt}\n`);
  return exitCodeOf(report);
}
