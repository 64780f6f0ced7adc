import { check, type CheckOptions, type CheckReport } from "../../api/check/index.js";
import { type ExitCode, exitCodeOf, type MaybeVerified } from "../../api/jobs/report.js";
import { type ModelFlags, modelOptions, type QueryFlags, queryOptions } from "../flags.js";
import { printJson, printNotes, showAnswer, showTable, showTrusted } from "../output.js";
import { showRecord } from "../reports/record.js";
import { listedRows } from "../reports/words.js";
import { plain, type Terminal } from "../terminal.js";

export type CheckFlags = ModelFlags &
  QueryFlags &
  Pick<CheckOptions, "epsilon" | "integers"> & {
    model?: string;
    json?: boolean;
    verified?: boolean;
    verifiedSource?: boolean;
    timeout?: number;
  };

function showReport({ certificates, results, trusted }: MaybeVerified<CheckReport>, model: string | undefined): string {
  const sections = certificates.map(({ file, summary, digest, unverifiedAudit }) => {
    const rows = results
      .filter((result) => result.file === file)
      .flatMap((result) =>
        result.title ? [[result.verdict, result.title]] : [[result.query, showAnswer(result)], ...listedRows(result)],
      );
    const heading = [`${file}: a valid certificate for ${summary}`, `model ${digest}${model ? `, from ${model}` : ""}`];
    return `${heading.map(plain).join("\n")}\n\n${showTable(rows)}\n${unverifiedAudit ? showRecord(unverifiedAudit, file) : ""}`;
  });
  return sections.length === 0 ? "" : `${sections.join("")}Checked in exact arithmetic. ${showTrusted(trusted)}\n`;
}

export async function runCheck(files: string[], flags: CheckFlags, terminal: Terminal): Promise<ExitCode> {
  const { model, epsilon, integers, timeout } = flags;
  const verified = flags.verifiedSource ? "source" : (flags.verified ?? false);
  const options = {
    ...modelOptions(flags),
    ...queryOptions(flags),
    model,
    epsilon,
    integers,
    onProgress: terminal.progress,
  };
  const report = await check([...new Set(files)], { ...options, verified, timeout });
  if (flags.json) printJson(report, terminal);
  else terminal.out(showReport(report, model));
  printNotes(report, terminal);
  return exitCodeOf(report);
}
