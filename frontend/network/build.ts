/** `Source.build` for a network. */
import type { Model } from "../../checker/index.js";
import { Doubt, InputError } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import { automatonOf, choiceCount, type Finite, FINITE_STATE, stateCount } from "../../model/finite.js";
import { STEP_COST } from "../../common/names.js";
import { cite, count, shorten, showSum } from "../../common/wording.js";
import { labelName } from "../../query/show.js";
import type { Expression, Formula } from "../../query/syntax.js";
import type { BuildRequest, Built, ReadOptions, Space, Wording } from "../../model/source.js";
import { expressionTerm, formulaTerm } from "./conditions.js";
import { explore, type Explored, inState, spaceOf, type Wanted } from "./explore.js";
import { contestedIn } from "./frames.js";
import { layoutOf } from "./layout.js";
import { Machine } from "./machine.js";
import { hasChoices, isContinuous, type Locate, type Network, type Reward, type Term } from "./network.js";
import { rangesOver } from "./ranges.js";
import { sliceFor } from "./slice.js";
import { rewardsInStates, withStateCosts } from "./state-costs.js";
import { boolean, integer, operation, requireConstants } from "./terms.js";

const LONGEST_STATE = 200;

const isLabel = ({ kind }: Formula): boolean => kind === "label";

function termsOf({ perState, perAction, perOutcome }: Reward): Term[] {
  return [perState, ...(perAction?.values() ?? []), perOutcome].filter((term) => term !== undefined);
}

function wantedBy(request: BuildRequest, network: Network, { file, limits }: ReadOptions): Wanted {
  const at: Locate = () => ({ file });
  const termOf = (formula: Formula): Term => formulaTerm(formula, { scope: network, at, limits });
  const named = new Map(request.labels.map((formula) => [labelName(formula), formula]));
  const clash = request.labels.find((formula) => isLabel(formula) !== isLabel(named.get(labelName(formula))!));
  if (clash) throw new InputError(`rename the label ${cite(labelName(clash))}: the query needs that name`, at());
  const labels = new Map([...named.keys()].sort().map((name) => [name, termOf(named.get(name)!)]));
  const rewards = network.rewards.filter(({ name }) => request.costs?.includes(name));
  rewards.push(...rewardsInStates(rewards, request.stateCosts));
  if (isContinuous(network.type)) rewards.push({ name: STEP_COST, perState: integer(1), at });
  const groups = (request.settled ?? []).map((group) => operation("or", group.map(termOf), at, limits));
  const settled = groups.length > 0 ? operation("and", groups, at, limits) : boolean(false);
  requireConstants([...labels.values(), ...rewards.flatMap(termsOf)]);
  return { labels, rewards, settled };
}

function notesOn(
  machine: Machine,
  { deadlocks: [deadlocks, first], isPartial }: Explored,
  { strict }: ReadOptions,
): string[] {
  const notes: string[] = [];
  if (deadlocks > 0) {
    machine.enter(first);
    const example = shorten(machine.showState(), LONGEST_STATE);
    const where = deadlocks === 1 ? `1 state, ${example}` : `${deadlocks} states, such as ${example}`;
    notes.push(
      `nothing is enabled in ${isPartial ? "at least " : ""}${where}; such a state stays where it is, and has the label "deadlock"`,
    );
  }
  const rescaled = [...machine.stepper.moves.values()].filter((move) => move.rescaled);
  if (rescaled[0]) {
    const place = rescaled[0].command.at();
    const others = rescaled.length > 1 ? `, and so were those of ${count(rescaled.length - 1, "other command")}` : "";
    const sum = showSum(rescaled[0].rescaled!);
    const doubt = `the probabilities on line ${place.line} sum to ${sum}`;
    if (strict) throw new Doubt([`${doubt}, not 1`], place);
    notes.push(`${doubt}, and were rescaled to sum to 1${others}`);
  }
  return notes;
}

function wordingOf(machine: Machine): Wording {
  return {
    columns: machine.valuation().map(([name]) => name),
    head(_, symbol) {
      machine.enter(Number(symbol));
      return machine.valuation().map(([, value]) => value);
    },
    choice(_, symbol, name) {
      machine.enter(Number(symbol));
      return machine.choiceNames()[Number(name)] ?? "";
    },
    step([, from], [, to]) {
      machine.enter(Number(from));
      return machine
        .actionsTo(Number(to))
        .map((action) => `[${action}]`)
        .join("");
    },
  };
}

function evaluator(
  machine: Machine,
  expression: Expression,
  { file, limits }: ReadOptions,
): (state: number) => Fraction {
  const { compiler, network, stepper } = machine;
  const term = expressionTerm(expression, { scope: network, at: () => ({ file }), limits });
  requireConstants([term]);
  const amount = compiler.amount(
    term.type === "bool" ? operation("if", [term, integer(1), integer(0)], () => ({ file }), limits) : term,
  );
  return (state) => {
    machine.enter(state);
    return inState(machine, file, () => compiler.numbers.valueOf(amount(stepper.values)));
  };
}

function summaryOf(finite: Finite, { type }: Network): string {
  const choices = hasChoices(type) ? [count(choiceCount(finite), "choice")] : [];
  return [count(stateCount(finite), "state"), ...choices, count(finite.target.length, "transition")].join(", ");
}

export function fixedTruth(formula: Formula, network: Network, { file, limits }: ReadOptions): boolean | undefined {
  const ranges = layoutOf(network.variables, contestedIn(network.synchronisations)).slots.map(({ range }) => range);
  const [low, high] = rangesOver(ranges)(formulaTerm(formula, { scope: network, at: () => ({ file }), limits }));
  return low === high ? low === 1 : undefined;
}

function sliceOf(
  network: Network,
  { mayMerge }: BuildRequest,
  { labels, rewards, settled }: Wanted,
): Network | undefined {
  return mayMerge ? sliceFor([...labels.values(), ...rewards.flatMap(termsOf), settled], network) : undefined;
}

export function networkSpace(network: Network, request: BuildRequest, options: ReadOptions): Space {
  const wanted = wantedBy(request, network, options);
  return spaceOf(new Machine(sliceOf(network, request, wanted) ?? network, options), wanted, options);
}

/** With `isOpen` it builds a part. */
export function buildNetwork(
  network: Network,
  request: BuildRequest,
  options: ReadOptions,
  isOpen?: () => boolean,
): Built {
  const wanted = { ...wantedBy(request, network, options), isOpen };
  const slice = sliceOf(network, request, wanted);
  // Unless a part is wanted, the whole network is explored in any case, so that its faults and notes do not depend on the query.
  const first = new Machine((isOpen && slice) ?? network, options);
  const explored = explore(first, wanted, options);
  const machine = slice && !isOpen ? new Machine(slice, options) : first;
  const { finite: metered, averaged } = machine === first ? explored : explore(machine, wanted, options);
  const finite = withStateCosts(metered, request.stateCosts);
  const starts = Array.from({ length: machine.startCount }, (_, state) => [FINITE_STATE, String(state)] as const);
  let model: Model | undefined;
  return {
    get model(): Model {
      return (model ??= automatonOf(finite));
    },
    finite,
    summary: summaryOf(finite, network),
    ...(starts.length > 1 && { starts }),
    wording: wordingOf(machine),
    evaluate: (expression) => evaluator(machine, expression, options),
    outcomes: [],
    notes: notesOn(first, explored, options),
    averaged,
  };
}
