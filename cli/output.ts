/** The pieces of text and JSON that the commands' output shares. */
import type { Answer } from "../api/jobs/goal.js";
import type { Problem, Report, TrustedOrLean } from "../api/jobs/report.js";
import { Fraction } from "../common/fraction.js";
import { plain, type Terminal } from "./terminal.js";

const EXCERPT_WIDTH = 100;

const TRUSTED: Record<TrustedOrLean, string> = {
  kernel: "the checker",
  "lean-compiler": "Lean's compiler",
  "json-parser": "the verified checker's JSON parser",
  "source-reader": "the verified checker's parser of the source, and the meaning that it gives it",
  frontend: "the frontend, which translates the source",
  reduction: "the reduction of the query",
};

/** JSON would write them as null, which compares as 0. */
const withoutInfinities = (_key: string, value: unknown): unknown =>
  typeof value === "number" && !Number.isFinite(value) ? undefined : value;

export function printJson(report: object, terminal: Terminal): void {
  terminal.out(`${JSON.stringify(report, withoutInfinities, 2).split("\n").map(plain).join("\n")}\n`);
}

function excerptOf({ excerpt, column }: Problem): string {
  if (excerpt === undefined || column === undefined) return "";
  const from = Math.max(0, column - 1 - EXCERPT_WIDTH / 2);
  const show = (start: number, end: number): string => plain(excerpt.slice(start, end).replaceAll("\t", " "));
  const before = (from > 0 ? "..." : "") + show(from, column - 1);
  return `  ${before}${show(column - 1, from + EXCERPT_WIDTH)}\n  ${" ".repeat([...before].length)}^\n`;
}

export function describeProblem({ file, line, column, message }: Problem): string {
  const place = [file ?? "ppcert", line, line && column].filter((part) => part !== undefined).join(":");
  return `${place}: ${message}`;
}

export const showProblem = (problem: Problem): string => `${plain(describeProblem(problem))}\n${excerptOf(problem)}`;

/** Notes and problems go to standard error. */
export function printNotes({ notes, problems = [] }: Pick<Report, "notes" | "problems">, terminal: Terminal): void {
  for (const note of notes) terminal.err(`note: ${plain(note)}\n`);
  for (const problem of problems) terminal.err(showProblem(problem));
}

export function showBounds({ lower, upper }: Pick<Answer, "lower" | "upper">): string {
  if (lower !== upper) return `[${lower}, ${upper}]`;
  if (lower === "inf") return "infinite";
  return lower.includes("/")
    ? `= ${lower}  (about ${Fraction.parse(lower).round(7, "nearest").toDecimal()})`
    : `= ${lower}`;
}

export function showAnswer(answer: Answer): string {
  if (answer.verdict === "bounded") return showBounds(answer);
  return `${answer.verdict}   ${showBounds(answer)}${answer.reason ? `   (${answer.reason})` : ""}`;
}

/** Indented, with every column but the last padded to its widest cell. A row of one cell spans them all. */
export function showTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(plain));
  const widths = cells
    .filter((row) => row.length > 1)
    .reduce<number[]>((most, row) => row.map((cell, i) => Math.max(most[i] ?? 0, Math.min(cell.length, 80))), []);
  return cells
    .map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join("   ")}`.trimEnd() + "\n")
    .join("");
}

export const showTrusted = (trusted: readonly TrustedOrLean[]): string =>
  `Trusted: ${trusted.map((part) => TRUSTED[part]).join("; ")}.`;
