/** How a value depends on each constant, by finite differences. */
import { InputError, orRefusal } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { TimeUp } from "../../generator/clock.js";
import { showQuery } from "../../query/show.js";
import type { Query } from "../../query/syntax.js";
import { type Loaded, loadRecipe, printedQuery } from "../../verify/source.js";
import type { Effort } from "../jobs/goal.js";
import { proveEach } from "../prove/each.js";
import type { Effect } from "./explanation.js";

const MOST_CONSTANTS = 20;
const NUDGE = Fraction.of(1, 100);
/** A change is shown to three digits, so the values need more than a threshold does. */
const EPSILON = "1e-8";

/** The query's value, without its threshold. The one that decides it, where there are several. */
function valueAsked({ question, threshold, optimum, filter }: Query, { source }: Loaded): string | undefined {
  if (question.kind === "ast" || question.kind === "past")
    return `${question.kind === "ast" ? "P" : "T"}${source.hasChoices ? (question.kind === "ast" ? "min" : "max") : ""}=? [F terminated]`;
  if (question.kind === "truth" || question.kind === "quantified") return undefined;
  const [worst, best] = threshold?.op.startsWith(">") ? (["min", "max"] as const) : (["max", "min"] as const);
  const op = filter?.op === "forall" ? worst : filter?.op === "exists" ? best : filter?.op;
  return showQuery({
    question,
    optimum: optimum ?? (source.hasChoices ? worst : undefined),
    filter: filter && { ...filter, op: op! },
  });
}

function valueOf(text: string, loaded: Loaded, effort: Effort): Fraction | undefined {
  const [outcome] = proveEach(loaded, [printedQuery(loaded, text, effort.limits)], {
    ...effort,
    epsilon: EPSILON,
  }).outcomes;
  const isKnown =
    outcome && !(outcome instanceof InputError) && outcome.verdict === "bounded" && outcome.upper !== "inf";
  return isKnown ? Fraction.parse(outcome.upper) : undefined;
}

function effectsOn(text: string, loaded: Loaded, effort: Effort, effects: (Effect & { strength: number })[]): void {
  const { file, source, recipe } = loaded;
  const given = recipe.constants.flatMap(([name, value]) => {
    const number = Fraction.tryParse(value);
    return number ? [[name, { value: number, isWhole: number.den === 1n }] as const] : [];
  });
  const constants = [...new Map([...given, ...(source.constants ?? [])])].slice(0, MOST_CONSTANTS);
  const base = constants.length > 0 ? valueOf(text, loaded, effort) : undefined;
  if (!base || base.sign === 0) return;
  for (const [constant, { value, isWhole }] of constants) {
    const step = isWhole ? Fraction.ONE : value.abs().mul(NUDGE);
    // Upwards may be no model, as when a probability passes 1.
    for (const to of step.sign === 0 ? [] : [value.add(step), value.sub(step)]) {
      const changed = {
        ...recipe,
        constants: [
          ...recipe.constants.filter(([name]) => name !== constant),
          [constant, `${to}`] satisfies [string, string],
        ],
      };
      const found = orRefusal(() => valueOf(text, loadRecipe(file, changed, effort.limits), effort));
      if (!(found instanceof Fraction)) continue;
      const change = Number(found.sub(base).div(base.abs()).toNumber().toFixed(7));
      const share = value.sign === 0 ? 1 : step.div(value.abs()).toNumber();
      effects.push({
        constant,
        from: `${value}`,
        to: `${to}`,
        change: Number(change.toPrecision(3)),
        strength: Math.abs(change) / share,
      });
      break;
    }
  }
}

/** As many as the time allows. */
export function effectsFor(query: Query, loaded: Loaded, effort: Effort): Effect[] {
  const [text, effects] = [valueAsked(query, loaded), new Array<Effect & { strength: number }>()];
  try {
    if (text !== undefined) effectsOn(text, loaded, effort, effects);
  } catch (error) {
    if (!(error instanceof TimeUp)) throw error;
  }
  return effects
    .sort((a, b) => b.strength - a.strength)
    .map(({ constant, from, to, change }) => ({ constant, from, to, change }));
}
