/** ePMC's output, in sentences or with `--translate-messages false`. It names neither its model nor the constants. */
import type { Line } from "../../reading/lines.js";
import { claimOf } from "../claims.js";
import type { Origin } from "../entries.js";
import type { Dialect, Transcript } from "./transcript.js";

const BANNER =
  /^(?:running-epmc-revision|Running EPMC revision|assertions-(?:dis|en)abled$|Assertions are (?:dis|en)abled)/;
const PROPERTY = /^(?:analysing-property|Analysing property) (.*)$/;
const STATES = /^(?:build-model-done|Building model done\.) (\d[\d,]*) /;
const FINISHED = /^(?:model-checking-done|Finished model checking\.)/;
const UNTRANSLATED = "command-check-result-is ";
/** Unless it is told otherwise, ePMC rounds to seven places, so that 0.0000000 is not 0. */
const ROUNDED = /^\d+\.\d{7}$/;

function valueIn(text: string, property: string): string | undefined {
  if (text.startsWith(`${property}: `)) return text.slice(property.length + 2);
  const isResult = text.startsWith(UNTRANSLATED) && text.endsWith(` ${property}`);
  return isResult ? text.slice(UNTRANSLATED.length, -property.length - 1) : undefined;
}

/** The results come last, in the order in which their properties were analysed. */
function read(lines: readonly Line[], transcript: Transcript): void {
  const waiting: { readonly line: Line; readonly property: string; states?: number }[] = [];
  let isFinished = false;
  for (const line of lines) {
    const [property, states] = [PROPERTY, STATES].map((pattern) => pattern.exec(line.text)?.[1]);
    const index = waiting.findIndex((own) => valueIn(line.text, own.property) !== undefined);
    isFinished ||= FINISHED.test(line.text);
    if (property !== undefined) waiting.push({ line, property });
    else if (states !== undefined && waiting.length > 0) waiting.at(-1)!.states = Number(states.replaceAll(",", ""));
    else if (index !== -1) {
      const own = waiting.splice(index, 1)[0]!;
      const value = valueIn(line.text, own.property)!;
      const origin: Origin = { tool: "ePMC", model: { states: own.states } };
      const subject = { query: own.property, origin };
      if (ROUNDED.test(value)) transcript.add(line, subject, value, (at) => claimOf(value, at));
      else transcript.addPrinted(line, subject, value);
    } else if (line.text.startsWith(UNTRANSLATED))
      transcript.refuse(line, "this result is of no property that was analysed");
    else transcript.passOver(line);
  }
  if (isFinished)
    for (const { line } of waiting) transcript.refuse(line, "no result of a known form follows this property");
}

export const epmc: Dialect = { mark: new RegExp(`${BANNER.source}|${PROPERTY.source}`), banner: BANNER, read };
