/** A gate's report as JUnit XML: a suite for each model, and a case for each requirement. */
import type { AnyGateReport } from "../../api/gate/index.js";
import { holds } from "../../api/gate/outcome.js";
import { EXIT } from "../../api/jobs/report.js";
import { describeProblem } from "../output.js";
import { ownProblems, type Section, sectionsOf, showFailure } from "./gate.js";
import { type Markup, markup } from "./markup.js";

interface Case {
  readonly name: string;
  /** An error is a model that could not be judged at all. */
  readonly fault?: { readonly tag: "failure" | "error"; readonly type: string; readonly message: string };
}

type Suite = { readonly name: string; readonly file: string; readonly cases: readonly Case[] };

function suiteOf({ name, model, results, problems }: Section): Suite {
  const tag = problems.some(({ exit }) => exit !== EXIT.refuted) ? "error" : "failure";
  const cases = results.map((result): Case => {
    if (holds(result)) return { name: result.query };
    const message = [showFailure(result), ...problems.map(describeProblem)].join(". ");
    return { name: result.query, fault: { tag, type: result.verdict, message } };
  });
  return { name, file: model.file, cases };
}

function countsOf(cases: readonly Case[]): Markup {
  const total = (tag: string): number => cases.filter(({ fault }) => fault?.tag === tag).length;
  return markup`tests="${cases.length}" failures="${total("failure")}" errors="${total("error")}"`;
}

function showSuite({ name, file, cases }: Suite): Markup {
  const showCase = ({ name: own, fault }: Case): Markup => {
    const start = markup`    <testcase classname="${name}" name="${own}" file="${file}"`;
    if (!fault) return markup`${start}/>\n`;
    const { tag, type, message } = fault;
    return markup`${start}>\n      <${tag} type="${type}" message="${message}">${message}</${tag}>\n    </testcase>\n`;
  };
  return markup`  <testsuite name="${name}" ${countsOf(cases)}>\n${cases.map(showCase)}  </testsuite>\n`;
}

export function junitOf(report: AnyGateReport, gateFile: string): string {
  const suites = sectionsOf(report).map(suiteOf);
  for (const problem of ownProblems(report)) {
    const fault = { tag: "error", type: "input", message: describeProblem(problem) } as const;
    suites.push({ name: gateFile, file: gateFile, cases: [{ name: "the gate file", fault }] });
  }
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="ppcert gate" ${countsOf(suites.flatMap(({ cases }) => cases))}>
${suites.map(showSuite)}</testsuites>
`.source;
}
