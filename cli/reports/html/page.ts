/** What every page has. A page is one file, with no script and nothing to fetch. */
import type { Verdict } from "../../../api/jobs/goal.js";
import {
  type Constants,
  EXIT,
  exitCodeOf,
  type MaybeVerified,
  type Problem,
  type Report,
  type TrustedOrLean,
} from "../../../api/jobs/report.js";
import { showConstants } from "../../../common/wording.js";
import { version } from "../../../package.json";
import { describeProblem } from "../../output.js";
import { type Content, type Markup, markup } from "../markup.js";
import { STYLE } from "./style.js";

export interface Page {
  readonly command: string;
  readonly subject: string;
  readonly facts: readonly (string | false | undefined)[];
  readonly conclusion: string;
  readonly body: Content;
  /** Of the source, with its includes and constants. */
  readonly digest?: string;
}

const PARTS: Record<TrustedOrLean, Markup> = {
  kernel: markup`<b>The checker</b>, which verified every bound on this page in exact rational arithmetic.`,
  frontend: markup`<b>The frontend</b>, which translated the source and the queries into the model that was checked.`,
  reduction: markup`<b>The reduction</b>, which turned a query into another model.`,
  "lean-compiler": markup`<b>Lean's compiler</b>, which built the verified checker.`,
  "json-parser": markup`<b>The JSON parser</b> of the verified checker.`,
  "source-reader": markup`<b>The verified checker's parser</b> of the source, and the meaning that it gives it.`,
};

export const constantsFact = (constants: Constants = {}): string => showConstants(constants).replaceAll(",", ", ");

export const section = (title: Content, content: Content): Markup =>
  markup`<section>\n<h2>${title}</h2>\n${content}\n</section>\n`;

const list = (items: readonly Content[]): Markup => markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

export const problemList = (problems: readonly Problem[]): Content =>
  problems.length > 0 && markup`<div class="problems">${list(problems.map(describeProblem))}</div>`;

function toneOf(report: MaybeVerified<Report>): Verdict {
  const exit = exitCodeOf(report);
  if (exit === EXIT.success) return "proved";
  return exit === EXIT.undecided ? "undecided" : "refuted";
}

function trust({ trusted }: MaybeVerified<Report>, digest?: string): Content {
  if (trusted.length === 0) return markup`<p>Nothing, since nothing was proved.</p>`;
  return markup`${list(trusted.map((part) => PARTS[part]))}
<p>The search that found the bounds was not trusted. Intervals are rounded outwards, so each holds as printed.</p>
${digest && markup`<p class="soft">Source <code>${digest}</code></p>`}`;
}

export function page(
  report: MaybeVerified<Report>,
  { command, subject, facts, conclusion, body, digest }: Page,
): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${subject} · ppcert ${command}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
<p class="soft">ppcert ${version} · ${command}</p>
<h1>${subject}</h1>
<p class="soft">${facts.filter(Boolean).join(" · ")}</p>
<p class="banner ${toneOf(report)}">${conclusion}</p>
</header>
<main>
${body}
${report.notes.length > 0 && section("Notes", list(report.notes))}
${section("What was trusted", trust(report, digest))}
</main>
</body>
</html>
`.source;
}
