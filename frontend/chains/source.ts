/** A chain or a decision process that has been read, as a source of flat models. */
import type { Automaton } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { automatonOf, type Finite, FINITE_STATE } from "../../model/finite.js";
import { showName } from "../../common/names.js";
import { cite, count, shorten, whatExists } from "../../common/wording.js";
import { labelTests } from "../stacks/labels.js";
import type { BuildRequest, Built, Source, Wording } from "../../model/source.js";
import { absorptionQueries } from "./absorption.js";
import { Atoms } from "./atoms.js";
import { type Chain, ZERO } from "./chain.js";
import { type ClosedClasses, closedClasses } from "./closed.js";
import type { Matrix } from "./matrix.js";
import type { Rewards } from "./rewards.js";

/** The tools write these whether or not the model has labels of its own. */
const BUILT_IN_LABELS = ["init", "deadlock"];
/** With more labels than this, a byte for each state and label is too much for a large model. */
const MOST_DENSE_LABELS = 256;

const ascending = (states: Iterable<number>): number[] => [...new Set(states)].sort((a, b) => a - b);

function chosenStart({ names, size, options: { file } }: Chain, start: string): number {
  const named = names?.find(start);
  if (named !== undefined) return named;
  if (names)
    throw new InputError(`--start: the chain has no state ${cite(start)}; ${whatExists("states", names.texts)}`, {
      file,
    });
  if (/^\d+$/.test(start) && Number(start) < size) return Number(start);
  throw new InputError(`--start: ${cite(start)} is not the number of a state, from 0 to ${size - 1}`, { file });
}

function startsOf(chain: Chain): number[] {
  const { start, file } = chain.options;
  const [listed, labelled] = [ascending(chain.initial), ascending(chain.labels.get("init")?.toArray() ?? [])];
  if (listed.length > 0 && labelled.length > 0 && listed.join() !== labelled.join())
    throw new InputError('the initial states above the transitions are not those with the label "init"', { file });
  if (labelled.length === 0) for (const state of listed) chain.label("init").push(state);
  if (start !== undefined) return [chosenStart(chain, start)];
  if (listed.length + labelled.length > 0) return labelled.length > 0 ? labelled : listed;
  if (!chain.isTable) chain.remarks.doubts.push('no state has the label "init", so runs start in state 0');
  return [0];
}

function wordingOf({ actions }: Chain, { firstChoice, firstRule, action }: Matrix, atoms: Atoms): Wording {
  const actionOf = (choice: number): string => actions.texts[action[firstRule[choice]!]!]!;
  const hasNumber = (): boolean => !atoms.valuations.names.includes("state");
  return {
    get columns() {
      return [...(hasNumber() ? ["state"] : []), ...atoms.valuations.names];
    },
    head(_, symbol) {
      const values = atoms.valuations.names.map(
        (_name, position) => atoms.valuations.get(Number(symbol), position) ?? "",
      );
      return hasNumber() ? [symbol, ...values] : values;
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

function builderOf(
  { chain, matrix, all }: Rewards,
  atoms: Atoms,
  starts: readonly number[],
): (request: BuildRequest) => Built {
  const { firstChoice, firstRule, weight, target } = matrix;
  const costs = new Map([...all].filter(([, { fault }]) => !fault).map(([name, reward]) => [name, reward.costs]));
  const isFlat = !weight.includes(ZERO) && chain.labels.size <= MOST_DENSE_LABELS;
  const rest = {
    outcomes: [],
    averaged: [...costs.keys()].filter((name) => all.get(name)!.isAveraged),
    ...(starts.length > 1 && { starts: starts.map((state) => [FINITE_STATE, String(state)] as const) }),
    ...(chain.hasChoices && { wording: wordingOf(chain, matrix, atoms) }),
  };
  return (request) => {
    for (const name of request.costs ?? []) if (all.get(name)?.fault) throw all.get(name)!.fault;
    const labels = new Map(isFlat ? [...chain.labels.keys()].map((name) => [name, atoms.members(name)]) : []);
    for (const [name, test] of labelTests(request.labels, atoms.test, atoms.isDeclared, chain.options.file))
      if (!chain.labels.has(name)) labels.set(name, statesWhere(chain, test));
    const finite: Finite = {
      start: starts[0]!,
      numbers: chain.numbers.texts,
      firstChoice,
      firstRule,
      weight,
      target,
      labels,
      costs,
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
  if (chain.isTable) parts.push(`start ${chain.names ? showName(shorten(chain.names.texts[start]!)) : start}`);
  return parts.join(", ");
}

export function chainSource(rewards: Rewards): Source {
  const { chain, matrix } = rewards;
  const starts = startsOf(chain);
  let known: ClosedClasses | undefined;
  const classes = (): ClosedClasses => (known ??= closedClasses(matrix, starts));
  const atoms = new Atoms(chain, classes);
  const hasOwnLabels = [...chain.labels.keys()].some((name) => !BUILT_IN_LABELS.includes(name));
  return {
    kind: "chain",
    summary: summaryOf(rewards, starts[0]!),
    ...chain.remarks,
    hasChoices: chain.hasChoices,
    labels: atoms.labels,
    costs: [...rewards.all.keys()],
    ...(!hasOwnLabels && { defaults: () => absorptionQueries(chain, atoms, classes(), starts) }),
    build: builderOf(rewards, atoms, starts),
  };
}
