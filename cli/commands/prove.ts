import { TERMINATION } from "../../api/defaults.js";
import { planOutputs } from "../../api/files.js";
import { prove } from "../../api/prove.js";
import { type ExitCode, exitCodeOf, type Result } from "../../api/report.js";
import { sweptIn } from "../../api/sweep.js";
import { deliver, type DeliveryFlags } from "../deliver.js";
import { type EffortFlags, effortOptions, type ModelFlags, modelOptions } from "../flags.js";
import { showAnswer, showTable } from "../output.js";
import type { Terminal } from "../terminal.js";
import { runSweep } from "./sweep.js";

export type ProveFlags = ModelFlags & EffortFlags & DeliveryFlags & { query?: string[] };

const MOST_ROWS = 60;

function rowsOf(results: readonly Result[]): string[][] {
  const [first] = results;
  if (first?.query !== TERMINATION || !first.title) {
    return results.map((result) => [result.title ?? result.query, showAnswer(result)]);
  }
  // The default report: termination, its outcomes, and the expected steps.
  const [outcomes, last] = [results.slice(1, -1), results.at(-1)!];
  const hidden = outcomes.length - MOST_ROWS;
  return [
    [first.title, showAnswer(first)],
    ...outcomes.slice(0, MOST_ROWS).map((outcome) => [`  ${outcome.title}`, showAnswer(outcome)]),
    ...(hidden > 0 ? [[`  and ${hidden} more outcomes`, "see --json"]] : []),
    ["almost surely", first.lower === "1" ? "yes" : first.upper === "1" ? "undecided" : "no"],
    [last.title!, showAnswer(last)],
  ];
}

export async function runProve(model: string, flags: ProveFlags, terminal: Terminal): Promise<ExitCode> {
  const options = { ...modelOptions(flags), ...effortOptions(flags, terminal), queries: flags.query };
  if (sweptIn(options.constants).length > 0) return runSweep(model, options, flags, terminal);
  planOutputs([flags.output, flags.html]);
  const report = await prove(model, options);
  await deliver(report, flags, terminal, {
    table: () => showTable(rowsOf(report.results)),
    page: async () => (await import("../reports/html/prove.js")).provePage(report, options.constants),
  });
  return exitCodeOf(report);
}
