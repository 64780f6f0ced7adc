/** The default questions that only a look at a finite model suggests: where it ends up, and how it then spends its time. */
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { quote } from "../../common/names.js";
import { Clock } from "../../generator/clock.js";
import { Graph } from "../../generator/finite/graph.js";
import { endComponents } from "../../generator/finite/qualitative.js";
import { type Finite, FINITE_STATE } from "../../model/finite.js";
import type { Built } from "../../model/source.js";
import { type Loaded, loadRecipe, queryIn } from "../../verify/source.js";
import type { Result } from "../jobs/report.js";
import type { Default } from "./defaults.js";

/** Each question is solved on its own, so a larger model would take too long for what nobody asked. */
const MOST_STATES = 20_000;
const MOST_QUESTIONS = 12;

/** The states of the closed classes in which a run keeps moving. */
function restlessStates({ finite, starts }: Built): number[] {
  const graph = new Graph(finite!, new Clock());
  const all = new Uint8Array(graph.choices).fill(1);
  const met = graph.reachable(starts?.map(([, symbol]) => Number(symbol)) ?? [finite!.start], all);
  const inner = endComponents(graph, all)?.inner;
  return [...met.keys()].filter((state) => met[state] && inner?.[state]);
}

const absorbingStates = ({ firstChoice, firstRule, target }: Finite): number[] =>
  [...firstChoice.subarray(1).keys()].filter((state) =>
    target.subarray(firstRule[firstChoice[state]!], firstRule[firstChoice[state + 1]!]).every((next) => next === state),
  );

export function surveyedQueries(loaded: Loaded, limits: Limits): Default[] {
  const { file, source, recipe } = loaded;
  // An exported chain without labels asks this itself.
  if (source.kind !== "chain" || (!source.network && (source.defaults || source.hasChoices))) return [];
  const labels = source.labels.filter((label) => label !== "init" && label !== "deadlock").slice(0, MOST_QUESTIONS);
  const built = orRefusal(() =>
    loadRecipe(file, recipe, { ...limits, states: Math.min(limits.states, MOST_STATES) }).source.build({
      labels: labels.map((name) => ({ kind: "label", name })),
      outcomes: false,
      costs: source.costs,
    }),
  );
  if (built instanceof InputError || !built.finite) return [];

  const { wording, finite, starts = [] } = built;
  const valuationOf = (state: number): string =>
    wording!
      .head(FINITE_STATE, String(state))
      .map((value, at) => `${wording!.columns[at]}=${value}`)
      .join(" & ");
  const costs = (source.costs ?? [])
    .slice(0, MOST_QUESTIONS)
    .map((name, place) => `R{${name.startsWith("#") ? place + 1 : quote(name)}}`);
  const [restless, ends] = [restlessStates(built), source.network ? absorbingStates(finite) : []];
  const isLabelled = (state: number): boolean => labels.some((label) => finite.labels.get(label)![state]);
  const endLabels = labels.filter((label) => ends.some((state) => finite.labels.get(label)![state]));
  const unlabelled = ends.filter((state) => !isLabelled(state));
  const endings = unlabelled.length <= MOST_QUESTIONS ? unlabelled.map(valuationOf) : undefined;
  // One label that marks every end has been asked about already.
  const anywhere =
    endings &&
    endings.length + endLabels.length > (endings.length > 0 ? 0 : 1) &&
    [...endLabels.map(quote), ...endings].join(" | ");
  const settling = [
    ...(labels.length === 0 ? (endings ?? []) : []).map((ending) => `P=? [F ${ending}]`),
    ...(anywhere ? (costs.length > 0 ? costs : ["T"]).map((cost) => `${cost}=? [F ${anywhere}]`) : []),
  ];
  const staying = [
    ...(source.network && restless.length <= MOST_QUESTIONS && (!source.hasChoices || labels.length === 0)
      ? restless.map((state) => `S=? [${valuationOf(state)}]`)
      : []),
    ...labels.map((label) => `S=? [${quote(label)}]`),
    ...costs.map((cost) => `${cost}=? [S]`),
  ];
  const neverSettles = restless.length > 0 && (!source.hasChoices || ends.length === 0);
  return (
    [...settling, ...(neverSettles ? staying : [])]
      .flatMap((query) =>
        (source.hasChoices ? ["min", "max"] : [""]).map((optimum) => {
          const own = query.replace(/=\? \[/, `${optimum}$&`);
          return starts.length > 1 ? `filter(${optimum || "range"}, ${own}, "init")` : own;
        }),
      )
      // A location of a JANI automaton is no variable, so not every valuation can be asked about.
      .flatMap((query) => (orRefusal(() => queryIn(loaded, query, limits)) instanceof InputError ? [] : [{ query }]))
  );
}

/** An infinite expectation repeats that its target may be missed, and most models have no deadlock. */
export function worthReading<Outcome extends Result | InputError>(outcomes: readonly Outcome[]): readonly Outcome[] {
  const isIdle = (outcome: Outcome): boolean =>
    !(outcome instanceof InputError) &&
    (outcome.lower === "inf" || (outcome.upper === "0" && outcome.query.includes('[F "deadlock"]')));
  return outcomes.every(isIdle) ? outcomes : outcomes.filter((outcome) => !isIdle(outcome));
}
