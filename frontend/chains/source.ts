/** A chain or a decision process that has been read, as a source of flat models. */
import type { Automaton } from "../../checker/index.js";
import { automatonOf, type Finite, FINITE_STATE } from "../../model/finite.js";
import { showName, STEP_COST } from "../../common/names.js";
import { count, shorten } from "../../common/wording.js";
import { labelTests } from "../stacks/labels.js";
import type { BuildRequest, Built, Source, Wording } from "../../model/source.js";
import type { Expression } from "../../query/syntax.js";
import { absorptionQueries } from "./absorption.js";
import { Atoms } from "./atoms.js";
import { type Chain, ZERO } from "./chain.js";
import { type ClosedClasses, closedClasses } from "./closed.js";
import { numberIn } from "./conditions.js";
import type { Matrix } from "./matrix.js";
import type { Rewards } from "./rewards.js";
import { ascending, startsOf } from "./starts.js";

/** The tools write these whether or not the model has labels of its own. */
const BUILT_IN_LABELS = ["init", "deadlock"];
/** With more labels than this, a byte for each state and label is too much for a large model. */
const MOST_DENSE_LABELS = 256;

function wordingOf({ actions, names }: Chain, { firstChoice, firstRule, action }: Matrix, atoms: Atoms): Wording {
  const actionOf = (choice: number): string => actions.names[action[firstRule[choice]!]!]!;
  const hasNumber = (): boolean => !atoms.valuations.names.includes("state");
  return {
    get columns() {
      return [...(hasNumber() ? ["state"] : []), ...atoms.valuations.names];
    },
    head(_, symbol) {
      const values = atoms.valuations.names.map(
        (_name, position) => atoms.valuations.get(Number(symbol), position) ?? "",
      );
      return hasNumber() ? [names?.names[Number(symbol)] ?? symbol, ...values] : values;
    },
    choice(_, symbol, name) {
      const [first, end] = [firstChoice[Number(symbol)]!, firstChoice[Number(symbol) + 1]!];
      const own = actionOf(first + Number(name));
      const namesakes = Array.from({ length: end - first }, (_none, at) => actionOf(first + at)).filter(
        (other) => other === own,
      );
      return own === "" ? `choice ${name}` : namesakes.length > 1 ? `${own} (choice ${name})` : own;
    },
  };
}

/** With the file's labels as lists of their states. */
function plainModel(finite: Finite, { labels }: Chain): Automaton {
  const model = automatonOf(finite);
  const declared = [...labels].map(([name, states]): [string, [string, string][]] => [
    name,
    ascending(states.toArray()).map((state) => [FINITE_STATE, String(state)]),
  ]);
  return declared.length === 0 ? model : { ...model, labels: [...declared, ...(model.labels ?? [])] };
}

function statesWhere(chain: Chain, test: (state: number) => boolean): Uint8Array {
  return new Uint8Array(chain.size).map((_, state) => {
    chain.step("labelling the states");
    return Number(test(state));
  });
}

function withoutZeros({ firstChoice, firstRule, weight, target }: Matrix): Pick<Matrix, keyof Matrix & keyof Finite> {
  const keptBefore = new Int32Array(weight.length + 1);
  weight.forEach((place, rule) => (keptBefore[rule + 1] = keptBefore[rule]! + Number(place !== ZERO)));
  const isKept = (_: number, rule: number): boolean => weight[rule] !== ZERO;
  return {
    firstChoice,
    firstRule: firstRule.map((rule) => keptBefore[rule]!),
    weight: weight.filter(isKept),
    target: target.filter(isKept),
  };
}

function builderOf(rewards: Rewards, atoms: Atoms, starts: readonly number[]): (request: BuildRequest) => Built {
  const { chain, matrix, all } = rewards;
  const sound = [...all].filter(([, { fault }]) => !fault);
  if (chain.isContinuous) sound.push([STEP_COST, rewards.time()]);
  const [hasZeros, hasFewLabels] = [matrix.weight.includes(ZERO), chain.labels.size <= MOST_DENSE_LABELS];
  const rest = {
    outcomes: [],
    averaged: sound.filter(([, reward]) => reward.isAveraged).map(([name]) => name),
    ...(starts.length > 1 && { starts: starts.map((state) => [FINITE_STATE, String(state)] as const) }),
    wording: wordingOf(chain, matrix, atoms),
    evaluate: (expression: Expression) => numberIn(expression, atoms.valuations, atoms.labels, chain.options),
  };
  return (request) => {
    for (const name of request.costs ?? []) {
      const refusal = all.get(name)?.fault ?? all.get(name)?.distrust;
      if (refusal) throw refusal;
    }
    // An export has all its costs in each model. A table has those that are asked for.
    const wanted = sound.filter(([name]) => !chain.isTable || name === STEP_COST || request.costs?.includes(name));
    const costs = new Map(wanted.map(([name, reward]) => [name, reward.costs]));
    const isFlat = request.needsFinite === true || (!hasZeros && hasFewLabels);
    const declared = isFlat && hasFewLabels ? [...chain.labels.keys()] : [];
    const labels = new Map(declared.map((name) => [name, atoms.members(name)]));
    for (const [name, test] of labelTests(request.labels, atoms.test, atoms.isDeclared, chain.options.file))
      if (isFlat ? !labels.has(name) : !chain.labels.has(name)) labels.set(name, statesWhere(chain, test));
    const { firstChoice, firstRule, weight, target } = isFlat && hasZeros ? withoutZeros(matrix) : matrix;
    const finite: Finite = {
      start: starts[0]!,
      numbers: chain.numbers.names,
      firstChoice,
      firstRule,
      weight,
      target,
      labels,
      costs,
      ...(request.stateCosts && {
        stateCosts: new Map(request.stateCosts.map((name) => [name, all.get(name)!.stateCosts])),
      }),
    };
    if (!isFlat) return { ...rest, model: plainModel(finite, chain) };
    let model: Automaton | undefined;
    return {
      ...rest,
      finite,
      get model() {
        return (model ??= automatonOf(finite));
      },
    };
  };
}

function summaryOf({ chain, matrix }: Rewards, start: number): string {
  const parts = [count(chain.size, "state"), count(matrix.writtenRules, "transition")];
  if (chain.hasChoices) parts.splice(1, 0, count(matrix.writtenChoices, "choice"));
  if (chain.isContinuous) parts.unshift("ctmc");
  if (chain.isTable) parts.push(`start ${chain.names ? showName(shorten(chain.names.names[start]!)) : start}`);
  return parts.join(", ");
}

export function chainSource(rewards: Rewards): Source {
  const { chain, matrix } = rewards;
  const starts = startsOf(chain, matrix);
  let known: ClosedClasses | undefined;
  const classes = (): ClosedClasses => (known ??= closedClasses(matrix, starts));
  const atoms = new Atoms(chain, classes);
  const hasOwnLabels = [...chain.labels.keys()].some((name) => !BUILT_IN_LABELS.includes(name));
  return {
    kind: "chain",
    summary: summaryOf(rewards, starts[0]!),
    ...chain.remarks,
    hasChoices: chain.hasChoices,
    isContinuous: chain.isContinuous,
    labels: atoms.labels,
    costs: [...rewards.all.keys()],
    ...(!hasOwnLabels && { defaults: () => absorptionQueries(chain, atoms, classes(), starts) }),
    build: builderOf(rewards, atoms, starts),
  };
}
