/**
 * CTL's `A` and `E`. Make each transition a choice that is taken for sure. A scheduler then picks a path, so a formula
 * holds on some path just if its greatest probability is 1, and on all paths just if its least one is.
 */
import { InputError } from "../common/errors.js";
import { Fraction } from "../common/fraction.js";
import { IntList } from "../common/int-list.js";
import { once } from "../common/maps.js";
import { automatonOf, type Finite, stateCount } from "../model/finite.js";
import type { BuildRequest, Built, Source, Wording } from "../model/source.js";
import { hasWindow } from "../query/formulas.js";
import type { Question } from "../query/syntax.js";
import { isTrue, truthOf } from "./nested/intervals.js";
import { isBelow } from "../common/enclosure.js";
import type { Context, Reduced, Reduction, Rounds } from "./reduction.js";

/** Where weights sum to less than 1, a path may get stuck for good. That is a choice without rules, and no loop. */
function graphOf(model: Finite): Finite {
  const { firstChoice, firstRule, weight, target, start, labels } = model;
  const weights = model.numbers.map(Fraction.parse);
  const [ownChoice, ownRule, edges] = [new IntList(), new IntList(), new IntList()];
  for (let state = 0; state < stateCount(model); state++) {
    const successors = new Set<number>();
    let mayStick = false;
    for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
      const [first, end] = [firstRule[choice]!, firstRule[choice + 1]!];
      for (const next of target.subarray(first, end)) successors.add(next);
      const sum = Fraction.sum(Array.from(weight.subarray(first, end), (place) => weights[place]!));
      mayStick ||= sum.compare(Fraction.ONE) < 0;
    }
    ownChoice.push(ownRule.length);
    for (const next of successors) {
      ownRule.push(edges.length);
      edges.push(next);
    }
    if (mayStick) ownRule.push(edges.length);
  }
  ownChoice.push(ownRule.length);
  ownRule.push(edges.length);
  return {
    ...{ start, labels, numbers: ["1"], costs: new Map(), firstChoice: ownChoice.toArray(), target: edges.toArray() },
    firstRule: ownRule.toArray(),
    weight: new Int32Array(edges.length),
  };
}

function buildGraph({ source }: Context, request: BuildRequest): Built {
  const { finite, starts, wording, notes } = source.build({ ...request, costs: [], needsFinite: true });
  const graph = graphOf(finite!);
  const model = once(() => automatonOf(graph));
  const choice: Wording["choice"] = (state, symbol, name) => {
    const own = graph.firstChoice[Number(symbol)]! + Number(name);
    const [next] = graph.target.subarray(graph.firstRule[own], graph.firstRule[own + 1]);
    return next === undefined ? "get stuck" : `to ${wording!.head(state, String(next)).join(" ")}`;
  };
  return {
    ...{ finite: graph, starts, notes, outcomes: [], wording: wording && { ...wording, choice } },
    get model() {
      return model();
    },
  };
}

function* onPaths({ quantifier, path }: Question & { kind: "quantified" }, context: Context): Rounds<Reduced> {
  const { file, source } = context;
  if (source.kind !== "chain") throw new InputError("A and E need a model with finitely many states", { file });
  const isBounded = path.kind === "bounded" || (path.kind === "probability" && hasWindow(path.formula));
  if ((isBounded && source.isContinuous) || (path.kind === "bounded" && path.window.cost !== undefined))
    throw new InputError("A and E take a bound on steps, and none on time or on a cost", { file });
  const { kind, summary, labels } = source;
  const graph: Source = {
    kind,
    summary,
    labels,
    notes: [],
    costs: [],
    hasChoices: true,
    build: (request) => buildGraph(context, request),
  };
  const { stateCount: states, under } = yield* context.reduce(path, {
    ...context,
    source: graph,
    prefix: `${context.prefix}paths: `,
  });
  const { goals, at } = under(quantifier === "A" ? "min" : "max");
  const truthAt: typeof at = (bounds, state) => {
    const chance = at(bounds, state);
    return typeof chance === "string" ? chance : truthOf(isTrue(chance), isBelow(chance.upper, "1"));
  };
  return { stateCount: states, hasChoices: false, under: () => ({ goals, at: truthAt }) };
}

export const quantified: Reduction = (question, context) =>
  question.kind === "quantified" ? () => onPaths(question, context) : undefined;
