/** What stands under a result: its earlier value, a state that breaks it, and its explanation. */
import type { Effect, Way } from "../../api/explain/explanation.js";
import type { Result } from "../../api/jobs/report.js";
import { Fraction } from "../../common/fraction.js";
import { count } from "../../common/wording.js";
import { showBounds } from "../output.js";

/** Of a longer way, only both ends are shown. */
const MOST_STEPS = 24;
const LONGEST_EXACT = 60;

/** A heading, and the lines under it. */
export type Advice = readonly [heading: string, ...lines: string[]];

function showWay({ probability, steps }: Way): string {
  const words = steps.map(({ action, state }, at) => `${at === 0 ? "" : action ? `-${action}-> ` : "-> "}(${state})`);
  if (words.length > MOST_STEPS)
    words.splice(MOST_STEPS / 2, words.length - MOST_STEPS, `... ${count(words.length - MOST_STEPS, "step")} ...`);
  const chance =
    probability.length > LONGEST_EXACT
      ? `about ${Fraction.parse(probability).round(7, "nearest").toDecimal()}`
      : probability;
  return `${chance}: ${words.join(" ")}`;
}

const showEffect = ({ constant, from, to, change }: Effect): string =>
  `${constant} from ${from} to ${to}: ${change === 0 ? "no change" : `${change > 0 ? "+" : ""}${Number((100 * change).toPrecision(3))}%`}`;

export const showBefore = ({ before }: Result): string | undefined =>
  before && `the stored certificate had ${showBounds(before).replace(/^= /, "")}`;

export function adviceOn(result: Result): Advice[] {
  const { counterexample, explanation } = result;
  const { goal, ways = [], constants = [] } = explanation ?? {};
  const before = showBefore(result);
  const advice: (Advice | false | undefined)[] = [
    before !== undefined && [before],
    counterexample !== undefined && [`it fails in (${counterexample})`],
    ways.length > 0 && [`the likeliest ways to ${goal}, each with its probability:`, ...ways.map(showWay)],
    constants.length > 0 && [
      "the effect of each constant on the value, strongest first (advice, not proved):",
      ...constants.map(showEffect),
    ],
    explanation && ways.length + constants.length === 0 && ["no way to a state and no constant explains this"],
  ];
  return advice.filter((own) => !!own);
}

/** For the terminal. */
export const adviceRows = (result: Result): string[][] =>
  adviceOn(result).flatMap(([heading, ...lines]) => [[`  ${heading}`], ...lines.map((line) => [`    ${line}`])]);
