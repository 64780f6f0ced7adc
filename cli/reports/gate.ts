/** A gate's report, model by model and in words. */
import type { GateModel, AnyGateReport, GateResult } from "../../api/gate/index.js";
import { holds, NOT_CHECKED } from "../../api/gate/outcome.js";
import { EXIT, exitCodeOf, type Problem } from "../../api/jobs/report.js";
import { count, showConstants } from "../../common/wording.js";
import { showBounds } from "../output.js";
import { showBefore } from "./advice.js";

export interface Section {
  readonly model: GateModel;
  /** The file, with its constants. */
  readonly name: string;
  readonly status: string;
  readonly results: GateResult[];
  readonly problems: Problem[];
}

function statusOf({ status, certificate }: GateModel): string {
  if (status === "reused") return `passed on ${certificate}`;
  if (status === "written") return `passed, and wrote ${certificate}`;
  return status === "proved" ? "passed" : "FAILED";
}

export function sectionsOf({ models, results, problems }: AnyGateReport): Section[] {
  const sections = models.map((model): Section => {
    const constants = showConstants(model.constants);
    const name = constants ? `${model.file} (${constants})` : model.file;
    return { model, name, status: statusOf(model), results: [], problems: [] };
  });
  for (const result of results) sections[result.model]!.results.push(result);
  for (const problem of problems) if (problem.model !== undefined) sections[problem.model]!.problems.push(problem);
  return sections;
}

/** The problems of the gate file itself. */
export const ownProblems = ({ problems }: AnyGateReport): Problem[] =>
  problems.filter(({ model }) => model === undefined);

/** Why a requirement does not hold. */
export function showFailure(result: GateResult): string {
  const { query, verdict, reason } = result;
  if (reason === NOT_CHECKED) return `${query} was not checked`;
  const value = result.lower === result.upper ? showBounds(result).replace(/^= /, "") : `in ${showBounds(result)}`;
  const remarks = [showBefore(result), result.counterexample && `it fails in (${result.counterexample})`, reason];
  return [`${query} is ${verdict}: the value is ${value}`, ...remarks].filter(Boolean).join("; ");
}

export function conclusionOf(report: AnyGateReport): string {
  const { results, models } = report;
  const verdict = exitCodeOf(report) === EXIT.success ? "The gate passed" : "The gate failed";
  if (models.length === 0) return `${verdict}: no model was checked.`;
  const held = `${results.filter(holds).length} of ${count(results.length, "requirement")}`;
  return `${verdict}: ${held} met, on ${count(models.length, "model")}.`;
}
