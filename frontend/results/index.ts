/** Reads the results that someone published, for `ppcert audit`. The content decides the format. */
import { InputError } from "../../common/errors.js";
import { linesOf, placesIn } from "../reading/lines.js";
import { withinStack } from "../../common/parsing.js";
import { type Entry, looksLikeValue, type ResultsOptions } from "./claims.js";
import { readCsv } from "./csv.js";
import { readJson } from "./json.js";
import { isLog, readLog } from "./logs.js";
import { resultsOf, type Row } from "./tables.js";

export type { Claimed, Entry, PublishedResult, ResultsOptions } from "./claims.js";

const NAME = String.raw`"(?:[^"\\]|\\.)*"|[\p{L}_][\p{L}\p{M}\d_.']*(?:::[\p{L}\d_.']+)*`;
const ASSIGNMENT = new RegExp(String.raw`^(${NAME}|[^,;\t]*\])\s*(?::?=|[:≈])\s*([^=?]*?\??)[,;]?$`, "u");
const BETWEEN_ASSIGNMENTS = new RegExp(String.raw`(?<=\d)[,;\s]\s*(?=(?:${NAME})\s*=)`, "u");

/** `x = 0.25`, one or several to a line. Undefined if the file is something else. */
function assignmentsIn(text: string, file: string): Row[] | undefined {
  const [rows, placeAt] = [[] as Row[], placesIn(file, text)];
  for (const line of linesOf(file, text)) {
    const content = line.text.replace(/^(?:#|\/\/).*|\s(?:#|\/\/)[^"]*$/, "").trimEnd();
    for (const part of content === "" ? [] : content.split(BETWEEN_ASSIGNMENTS)) {
      const [, query, value = ""] = ASSIGNMENT.exec(part) ?? [];
      if (rows.length === 0 && (!looksLikeValue(value) || /[,;\t]\s*\p{L}{4}/u.test(value))) return undefined;
      if (query === undefined) line.fail("expected a name and its value, such as x=0.25");
      rows.push({ query, value: value || undefined, place: placeAt(line.offset) });
    }
  }
  return rows;
}

/** A terminal's colours, and the fences of a block pasted from Markdown. */
const DECORATION = /[^\P{Cc}\s]\[[\d;]*m|^```\w*$/gmu;

function read(decorated: string, options: ResultsOptions): Entry[] {
  const text = decorated.replace(DECORATION, "").replaceAll("\u00a0", " ");
  if (isLog(text)) return readLog(text, options);
  if (/^\s*(?:\/\/.*\n\s*)*[[{]/.test(text)) return readJson(text, options);
  const assignments = assignmentsIn(text, options.file);
  return assignments ? resultsOf(assignments, options.limits) : readCsv(text, options);
}

export function readResults(text: string, options: ResultsOptions): Entry[] {
  const results = withinStack(options.file, () => read(text, options));
  if (results.length === 0) throw new InputError("the file has no results to audit", { file: options.file });
  return results;
}
