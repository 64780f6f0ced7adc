/** A gate's report for GitHub Actions: annotations, and a step summary in Markdown. */
import { relative, sep } from "node:path";
import type { AnyGateReport } from "../../api/gate/index.js";
import { holds } from "../../api/gate/outcome.js";
import type { Place } from "../../common/errors.js";
import { shorten } from "../../common/wording.js";
import { describeProblem, showTrusted } from "../output.js";
import { plain } from "../terminal.js";
import { conclusionOf, sectionsOf, showFailure } from "./gate.js";
import { showOutcome } from "./words.js";

/** GitHub drops a summary of more than 1 MiB. */
const MOST_ROWS = 200;
const LONGEST_CELL = 300;

/** The runner obeys a line that starts with `::` or has `##[` in it. The escapes are valid inside JSON strings too. */
export const withoutCommands = (text: string): string =>
  text.replace(/^([^\S\n]*)::/gm, "$1\\u003a:").replaceAll("##[", "##\\u005b");

const escapeData = (text: string): string => plain(text).replaceAll("%", "%25");
const escapeProperty = (text: string): string => escapeData(text).replaceAll(":", "%3A").replaceAll(",", "%2C");

export function annotationsOf(report: AnyGateReport, workspace: string): string {
  const annotation = ({ file, line, column }: Place, title: string, message: string): string => {
    const path = file && relative(workspace, file).replaceAll(sep, "/");
    const properties = Object.entries({ file: path, line, col: column, title })
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${key}=${escapeProperty(String(value))}`);
    return `::error ${properties.join(",")}::${escapeData(message)}\n`;
  };
  // Where a model has a problem, that is why its requirements are undecided.
  const failures = sectionsOf(report).flatMap(({ name, model, results, problems }) =>
    results
      .filter((result) => (problems.length > 0 ? result.verdict === "refuted" : !holds(result)))
      .map((result) => annotation({ file: model.file }, `ppcert: ${name}`, showFailure(result))),
  );
  return [...report.problems.map((problem) => annotation(problem, "ppcert", problem.message)), ...failures].join("");
}

/** A code span keeps links, mentions and HTML out. Inside one, only a bar needs an escape, and only in a table. */
function code(text: string): string {
  const cut = plain(shorten(text, LONGEST_CELL));
  const fence = "`".repeat(1 + Math.max(0, ...(cut.match(/`+/g) ?? []).map(({ length }) => length)));
  return `${fence} ${cut} ${fence}`;
}

const cell = (text: string): string => code(text).replaceAll("|", "\\|");

function cutShort(lines: readonly string[]): string {
  const rest = lines.length > MOST_ROWS ? `\nAnd ${lines.length - MOST_ROWS} more.\n` : "";
  return lines.slice(0, MOST_ROWS).join("") + rest;
}

export function stepSummaryOf(report: AnyGateReport): string {
  const rows = sectionsOf(report)
    .flatMap(({ name, results }) => results.map((result) => ({ name, result })))
    .sort((a, b) => Number(holds(a.result)) - Number(holds(b.result)))
    .map(({ name, result }) => {
      const verdict = `${holds(result) ? "✅" : "❌"} ${result.verdict}`;
      return `| ${[verdict, ...[name, result.query, showOutcome(result)].map(cell)].join(" | ")} |\n`;
    });
  const parts = [
    `### ppcert\n\n${conclusionOf(report)}\n`,
    cutShort(report.problems.map((problem) => `- ${code(describeProblem(problem))}\n`)),
    rows.length > 0 && `| Verdict | Model | Requirement | Proved |\n| --- | --- | --- | --- |\n${cutShort(rows)}`,
    report.trusted.length > 0 && `${showTrusted(report.trusted)}\n`,
  ];
  return `\n${parts.filter(Boolean).join("\n")}`;
}
