import { EXPECTED_STEPS, TERMINATION } from "../../api/prove/defaults.js";
import { planOutputs } from "../../api/files/index.js";
import { proveWithProfile } from "../../api/prove/index.js";
import { type ExitCode, exitCodeOf, type Result } from "../../api/jobs/report.js";
import { sweptIn } from "../../api/prove/sweep.js";
import { InputError } from "../../common/errors.js";
import { deliver, type DeliveryFlags } from "../deliver.js";
import {
  type EffortFlags,
  effortOptions,
  type ModelFlags,
  modelOptions,
  type QueryFlags,
  queryOptions,
} from "../flags.js";
import { showAnswer, showTable } from "../output.js";
import { adviceRows } from "../reports/advice.js";
import { listedRows, titleOf } from "../reports/words.js";
import type { Terminal } from "../terminal.js";
import { runSweep } from "./sweep.js";

export type ProveFlags = ModelFlags & EffortFlags & DeliveryFlags & QueryFlags & { explain?: boolean };

const MOST_ROWS = 60;

function rowsOf(results: readonly Result[]): string[][] {
  const [first] = results;
  const lastStep = results.findIndex(({ query }) => query === EXPECTED_STEPS);
  if (first?.query !== TERMINATION || !first.title || lastStep < 0) {
    return results.flatMap((result) => [
      [titleOf(result), showAnswer(result)],
      ...listedRows(result),
      ...adviceRows(result),
    ]);
  }
  // The default report: termination, its outcomes, and the expected steps.
  const outcomes = results.slice(1, lastStep);
  const hidden = outcomes.length - MOST_ROWS;
  return [
    [first.title, showAnswer(first)],
    ...outcomes.slice(0, MOST_ROWS).map((outcome) => [`  ${outcome.title}`, showAnswer(outcome)]),
    ...(hidden > 0 ? [[`  and ${hidden} more outcomes`, "see --json"]] : []),
    ["almost surely", first.lower === "1" ? "yes" : first.upper === "1" ? "undecided" : "no"],
    ...results.slice(lastStep).map((result) => [titleOf(result), showAnswer(result)]),
  ];
}

export async function runProve(model: string, flags: ProveFlags, terminal: Terminal): Promise<ExitCode> {
  const options = { ...modelOptions(flags), ...effortOptions(flags, terminal), ...queryOptions(flags) };
  const strategy = flags.strategy !== undefined;
  if ((strategy || flags.explain) && sweptIn(options.constants).length > 0)
    throw new InputError(`${strategy ? "--strategy" : "--explain"} needs one model, not a sweep`);
  if (sweptIn(options.constants).length > 0) return runSweep(model, options, flags, terminal);
  planOutputs([flags.output, flags.html, flags.strategy]);
  const { report, profile } = proveWithProfile(model, { ...options, strategy, explain: flags.explain });
  await deliver(report, flags, terminal, {
    table: () => showTable(rowsOf(report.results)),
    page: async () => (await import("../reports/html/prove.js")).provePage(report, options.constants, profile?.()),
  });
  return exitCodeOf(report);
}
