import type { AnyGateReport } from "../../../api/gate/index.js";
import { conclusionOf, ownProblems, type Section, sectionsOf } from "../gate.js";
import { type Markup, markup } from "../markup.js";
import { page, problemList, section } from "./page.js";
import { card, resultRow } from "./rows.js";

const passed = ({ model }: Section): boolean => model.status !== "failed";

function modelSection(own: Section): Markup {
  const { name, status, results, problems } = own;
  return section(markup`${name} <small>${status}</small>`, [problemList(problems), card(results.map(resultRow))]);
}

export function gatePage(report: AnyGateReport, gateFile: string): string {
  const failuresFirst = sectionsOf(report).sort((a, b) => Number(passed(a)) - Number(passed(b)));
  return page(report, {
    command: "gate",
    subject: gateFile,
    facts: [],
    conclusion: conclusionOf(report),
    body: [problemList(ownProblems(report)), failuresFirst.map(modelSection)],
  });
}
