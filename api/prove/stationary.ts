/** What a chain that never settles is asked besides, when it is asked nothing: how it spends its time in the long run. */
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { quote } from "../../common/names.js";
import { Clock } from "../../generator/clock.js";
import { Graph } from "../../generator/finite/graph.js";
import { endComponents } from "../../generator/finite/qualitative.js";
import { FINITE_STATE } from "../../model/finite.js";
import type { Built } from "../../model/source.js";
import { type Loaded, loadRecipe, queryIn } from "../../verify/source.js";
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

export function stationaryQueries(loaded: Loaded, limits: Limits): Default[] {
  const { file, source, recipe } = loaded;
  // An exported chain without labels asks this itself.
  if (source.kind !== "chain" || source.hasChoices || (source.defaults && !source.network)) return [];
  const built = orRefusal(() =>
    loadRecipe(file, recipe, { ...limits, states: Math.min(limits.states, MOST_STATES) }).source.build({
      labels: [],
      outcomes: false,
      costs: source.costs,
    }),
  );
  const states = built instanceof InputError ? [] : restlessStates(built);
  if (built instanceof InputError || states.length === 0) return [];

  const { wording, starts = [] } = built;
  const valuationOf = (state: number): string =>
    wording!
      .head(FINITE_STATE, String(state))
      .map((value, at) => `${wording!.columns[at]}=${value}`)
      .join(" & ");
  const labels = source.labels.filter((label) => label !== "init" && label !== "deadlock").slice(0, MOST_QUESTIONS);
  const costs = (source.costs ?? []).slice(0, MOST_QUESTIONS);
  const queries = [
    ...(source.network && states.length <= MOST_QUESTIONS ? states.map((state) => `S=? [${valuationOf(state)}]`) : []),
    ...labels.map((label) => `S=? [${quote(label)}]`),
    ...costs.map((name, place) => `R{${name.startsWith("#") ? place + 1 : quote(name)}}=? [S]`),
  ].map((query) => (starts.length > 1 ? `filter(range, ${query}, "init")` : query));
  // A location of a JANI automaton is no variable, so not every valuation can be asked about.
  return queries.flatMap((query) =>
    orRefusal(() => queryIn(loaded, query, limits)) instanceof InputError ? [] : [{ query }],
  );
}
