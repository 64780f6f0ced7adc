/** Reads the results that someone published, for `ppcert audit`. The content decides the format. */
import { InputError } from "../../common/errors.js";
import { linesOf, placesIn } from "../reading/lines.js";
import { withinStack } from "../../common/parsing.js";
import { looksLikeValue } from "./claims.js";
import type { Entry, ResultsOptions } from "./entries.js";
import { hasHeader, readCsv } from "./csv.js";
import { readJson } from "./json.js";
import { KNOWN_LOGS, readLog } from "./logs/index.js";
import { resultsOf, type Row } from "./tables.js";

export type * from "./entries.js";

const NAME = String.raw`"(?:[^"\\]|\\.)*"|[\p{L}_][\p{L}\p{M}\d_.']*(?:::[\p{L}\d_.']+)*`;
const ASSIGNMENT = new RegExp(String.raw`^(${NAME}|[^,;\t]*\])\s*(?::?=|[:≈])\s*([^=?]*?\??)[,;]?$`, "u");
const BETWEEN_ASSIGNMENTS = new RegExp(String.raw`(?<=\d)[,;\s]\s*(?=(?:${NAME})\s*=)`, "u");

const withoutComment = (line: string): string => line.replace(/^(?:#|\/\/).*|\s(?:#|\/\/)[^"]*$/, "").trimEnd();

/** `x = 0.25`, one or several to a line. Undefined if the file is something else. */
function assignmentsIn(text: string, file: string): Row[] | undefined {
  const [rows, placeAt] = [[] as Row[], placesIn(file, text)];
  for (const line of linesOf(file, text)) {
    const content = withoutComment(line.text);
    for (const part of content === "" ? [] : content.split(BETWEEN_ASSIGNMENTS)) {
      const [, query, value = ""] = ASSIGNMENT.exec(part) ?? [];
      if (rows.length === 0 && (!looksLikeValue(value) || /[,;\t]\s*\p{L}{4}/u.test(value))) return undefined;
      if (query === undefined) line.fail("expected a name and its value, such as x=0.25");
      rows.push({ query, value: value || undefined, place: placeAt(line.offset) });
    }
  }
  return rows;
}

const DURATION = /\d ?(?:m?s|secs?|seconds)\.?$/;

/** A terminal's colours, and the fences of a block pasted from Markdown. */
const DECORATION = /[^\P{Cc}\s]\[[\d;]*m|^```\w*$/gmu;

/** A table has a header. Or else its first line and most others have a value at one end, and none speaks of seconds. */
function isTable(text: string, file: string): boolean {
  const lines = [...linesOf(file, text)].map((line) => withoutComment(line.text)).filter(Boolean);
  const isRow = (line: string): boolean => {
    const cells = line
      .split(/[,;\t|=≈]|:(?!:)/)
      .map((cell) => cell.replaceAll('"', "").trim())
      .filter(Boolean);
    return cells.length > 1 && (line.includes("=?") || looksLikeValue(cells[0]!) || looksLikeValue(cells.at(-1)!));
  };
  if (hasHeader(text, file)) return true;
  if (lines[0] !== undefined && !isRow(lines[0])) return false;
  return 2 * lines.filter(isRow).length >= lines.length && !lines.some((line) => DURATION.test(line));
}

function read(decorated: string, options: ResultsOptions): Entry[] {
  const text = decorated.replace(DECORATION, "").replaceAll("\u00a0", " ");
  const log = readLog(text, options);
  // The title of a table may look like a line of a log.
  if (log && (log.length > 0 || !isTable(text, options.file))) return log;
  if (/^\s*(?:\/\/.*\n\s*)*[[{]/.test(text)) return readJson(text, options);
  if (!isTable(text, options.file))
    throw new InputError(
      `this is an unknown kind of log, or a table without a header such as query,value; the logs of ${KNOWN_LOGS} are read`,
      { file: options.file },
    );
  const assignments = assignmentsIn(text, options.file);
  return assignments ? resultsOf(assignments, options.limits) : readCsv(text, options);
}

export function readResults(text: string, options: ResultsOptions): Entry[] {
  const results = withinStack(options.file, () => read(text, options));
  if (results.length === 0) throw new InputError("the file has no results to audit", { file: options.file });
  return results;
}
