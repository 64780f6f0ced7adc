/** Cuts a log into the runs of the tools, and has each read by its own reader. */
import { type Line, linesOf, placesIn } from "../../reading/lines.js";
import type { Entry, ResultsOptions } from "../entries.js";
import { epmc } from "./epmc.js";
import { modest } from "./modest.js";
import { popacheck } from "./popacheck.js";
import { prism, PRISM_LIST } from "./prism.js";
import { storm } from "./storm.js";
import { type Dialect, RESULT, Transcript } from "./transcript.js";

const DIALECTS = [prism, storm, modest, epmc, popacheck];

export const KNOWN_LOGS = "PRISM, Storm, mcsta, modes, ePMC and POPACheck";

const dialectOf = ({ text }: Line): Dialect | undefined => DIALECTS.find(({ mark }) => mark.test(text));

/** Undefined if the text is no log of a known tool. */
export function readLog(text: string, { file, limits }: ResultsOptions): Entry[] | undefined {
  const lines = [...linesOf(file, text)];
  const isList = PRISM_LIST.test(text);
  if (!isList && !lines.some((line) => dialectOf(line) ?? RESULT.test(line.text))) return undefined;
  const runs = [{ dialect: isList ? prism : popacheck, lines: [] as Line[] }];
  for (const line of lines) {
    const dialect = dialectOf(line);
    if (dialect && (dialect !== runs.at(-1)!.dialect || dialect.banner?.test(line.text)))
      runs.push({ dialect, lines: [] });
    runs.at(-1)!.lines.push(line);
  }
  const transcript = new Transcript(limits, placesIn(file, text));
  for (const run of runs) run.dialect.read(run.lines, transcript);
  return transcript.entries;
}
