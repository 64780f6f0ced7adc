import { planOutputs } from "../../api/files/index.js";
import type { ProveOptions } from "../../api/prove/index.js";
import { type Constants, type ExitCode, exitCodeOf } from "../../api/jobs/report.js";
import { sweep, type SweepReport } from "../../api/prove/sweep.js";
import { groupBy } from "../../common/maps.js";
import { count } from "../../common/wording.js";
import { certificateWriter, type DeliveryFlags, Outlet } from "../deliver.js";
import { printJson, printNotes, showAnswer, showTable } from "../output.js";
import { csvOf } from "../reports/csv.js";
import { pointOf, titleOf } from "../reports/words.js";
import { plain, type Terminal } from "../terminal.js";

const MOST_COLUMNS = 3;

/** A column for each query where they fit, and otherwise a row for each result. */
function rowsOf({ results, swept }: SweepReport): string[][] {
  const valuesOf = (constants: Constants): string[] => swept.map((name) => constants[name]!);
  const queries = [...groupBy(results, ({ query }) => query).values()].map(([first]) => first);
  if (queries.length > MOST_COLUMNS) {
    const rows = results.map((result) => [...valuesOf(result.constants), titleOf(result), showAnswer(result)]);
    return [[...swept, "query", "result"], ...rows];
  }
  const rows = [...groupBy(results, pointOf).values()].map((own) => {
    const answers = queries.map(({ query }) => own.find((result) => result.query === query));
    return [...valuesOf(own[0].constants), ...answers.map((answer) => (answer ? showAnswer(answer) : "-"))];
  });
  return [[...swept, ...queries.map(titleOf)], ...rows];
}

export async function runSweep(
  model: string,
  { constants, ...options }: ProveOptions & { readonly constants: Constants },
  { output, html, json, csv, ...flags }: DeliveryFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const outlet = new Outlet(terminal, [html]);
  planOutputs([html]);
  const writer = output === undefined ? undefined : certificateWriter(output, outlet, flags);
  const report = await sweep(model, { ...options, constants, ...writer });
  printNotes(report, terminal);
  if (html !== undefined) outlet.write(html, (await import("../reports/html/sweep.js")).sweepPage(report, constants));
  if (json) printJson(report, outlet.results);
  else if (csv) outlet.results.out(csvOf(report.results, report.swept));
  else if (report.results.length > 0) {
    const heading = plain(`${report.file}: ${count(groupBy(report.results, pointOf).size, "point")}`);
    outlet.results.out(`${heading}\n\n${showTable(rowsOf(report))}\nChecked in exact arithmetic.${outlet.receipt}\n`);
  }
  return exitCodeOf(report);
}
