import { appendFileSync } from "node:fs";
import { fileError, planOutputs } from "../../api/files/index.js";
import { gate, gateFileAt, type GateOptions, type AnyGateReport } from "../../api/gate/index.js";
import { identityOf, noteInputs } from "../../api/files/ledger.js";
import { type ExitCode, exitCodeOf, problemOf, type Verification } from "../../api/jobs/report.js";
import { InputError } from "../../common/errors.js";
import { Outlet } from "../deliver.js";
import { type EffortFlags, effortOptions, type LimitFlags, limitOptions } from "../flags.js";
import { printJson, printNotes, showTable } from "../output.js";
import { adviceRows } from "../reports/advice.js";
import { conclusionOf, sectionsOf } from "../reports/gate.js";
import { annotationsOf, stepSummaryOf, withoutCommands } from "../reports/github.js";
import { junitOf } from "../reports/junit.js";
import { showOutcome } from "../reports/words.js";
import { plain, type Terminal } from "../terminal.js";

export type GateFlags = LimitFlags &
  EffortFlags &
  Pick<GateOptions, "frozen" | "shard" | "jobs"> & {
    junit?: string;
    html?: string;
    json?: boolean;
    verified?: boolean;
    verifiedSource?: boolean;
  };

/** A bad gate file is reported like any other failure, or CI would show the reports of an earlier run. */
async function reportOn(file: string, options: GateOptions & { verified: Verification }): Promise<AnyGateReport> {
  try {
    return await gate(file, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { results: [], trusted: [], notes: [], problems: [problemOf(error)], models: [] };
  }
}

function showModels(report: AnyGateReport): string {
  const sections = sectionsOf(report).map(({ name, status, results }) => {
    const rows = results.flatMap((result) => [
      [result.verdict, result.query, showOutcome(result)],
      ...adviceRows(result),
    ]);
    return `${plain(`${name}: ${status}`)}\n${showTable(rows)}\n`;
  });
  return sections.join("");
}

function tellGitHub(report: AnyGateReport, print: (text: string) => void): void {
  const { GITHUB_WORKSPACE: workspace = ".", GITHUB_STEP_SUMMARY: summary } = process.env;
  print(annotationsOf(report, workspace));
  if (!summary) return;
  try {
    appendFileSync(summary, stepSummaryOf(report));
  } catch (error) {
    throw fileError("write", summary, error);
  }
}

export async function runGate(config: string, flags: GateFlags, raw: Terminal): Promise<ExitCode> {
  const { frozen, shard, jobs, junit, html, json } = flags;
  const verified = flags.verifiedSource ? "source" : (flags.verified ?? false);
  const [file, onGitHub] = [gateFileAt(config), process.env.GITHUB_ACTIONS === "true"];
  // Even if a bad flag keeps it from being read.
  noteInputs([identityOf(file)]);
  planOutputs([junit, html]);
  const report = await reportOn(file, {
    ...limitOptions(flags),
    ...effortOptions(flags, raw),
    frozen,
    verified,
    shard,
    jobs,
  });
  const guard = (print: Terminal["out"]): Terminal["out"] =>
    onGitHub ? (text) => print(withoutCommands(text)) : print;
  const terminal = { ...raw, out: guard(raw.out), err: guard(raw.err) };
  const outlet = new Outlet(terminal, [junit, html]);

  if (junit !== undefined) outlet.write(junit, junitOf(report, file));
  if (html !== undefined) outlet.write(html, (await import("../reports/html/gate.js")).gatePage(report, file));
  // Only now, since an output that is an input is among the problems, and its refusal above says it again.
  printNotes(report, terminal);
  if (json) printJson(report, outlet.results);
  else outlet.results.out(`${showModels(report)}${conclusionOf(report)}${outlet.receipt}\n`);
  // The runner reads both streams, and standard output may be taken.
  if (onGitHub) tellGitHub(report, json || junit === "-" || html === "-" ? raw.err : raw.out);
  return exitCodeOf(report);
}
