/** The two automata of a program: one with labels and costs, and one that spells its traces. */
import type { Automaton } from "../../../checker/index.js";
import { InputError } from "../../../common/errors.js";
import type { Fraction } from "../../../common/fraction.js";
import { cached, once } from "../../../common/maps.js";
import { STEP_COST } from "../../../common/names.js";
import { automatonOf as automatonOfFinite } from "../../../model/finite.js";
import { labelName } from "../../../query/show.js";
import type { Expression, Formula } from "../../../query/syntax.js";
import type { BuildRequest, Built, Part, Parts, Position, TraceModel } from "../../../model/source.js";
import { accruedName, finalName } from "../finals.js";
import { CALL_COST, type Program, type Site, slotsOf, type Term } from "../ir.js";
import { exploreAny } from "../unbounded/index.js";
import { callsPileUp, explorePart, isOpenHead, Stacks } from "../unbounded/parts.js";
import type { Atoms } from "./atoms.js";
import { surelyEnds } from "./ending.js";
import type { Effort } from "./explore.js";
import { flatten } from "./flatten.js";
import { equip, type Lowered } from "./gauges.js";
import { type FoundHead, START } from "./heads.js";
import { analyse } from "./liveness.js";
import { mergeFrames } from "./merge.js";
import { describeOutcomes } from "./outcomes.js";
import { labelTestAt } from "./repeats.js";
import type { Watch } from "./routines.js";
import type { Behaviour, Rule } from "./rules.js";
import { holding, type Saturated } from "./saturate.js";
import { setOf } from "./slots.js";
import { ambiguitiesOf, REJECTED_COUNT, type Suspicion, suspicionsOf } from "./suspicions.js";
import { toFraction } from "./values.js";
import { CHOICE_NAMES, wordingOf } from "./wording.js";

type Choices = NonNullable<Automaton["choices"]>;

const namesOf = ({ state, frame }: FoundHead): [string, string] => [state.name, frame.name];

/** `costNames` has each cost that is shown, with its name in the model. */
function automatonOf(heads: readonly FoundHead[], costNames?: ReadonlyMap<string, string>): Automaton {
  const numerals = new Map<Fraction, string>();
  const effectOf = ({ weight, state, push }: Rule): [string, string, string[]] => [
    cached(numerals, weight, () => weight.toString()),
    state.name,
    push.map(({ name }) => name),
  ];
  const paid = ({ costs }: Behaviour, cost: string): string[] =>
    costs?.has(cost) ? [toFraction(costs.get(cost)!).toString()] : [];

  const rules = heads.flatMap((head) =>
    head.behaviour.rules.map((rule): Automaton["rules"][number] => [
      head.state.name,
      head.frame.name,
      ...effectOf(rule),
    ]),
  );
  const automaton: Automaton = { kind: "ppda", start: namesOf(heads[0]!), rules };
  if (!costNames) return automaton;
  const choices = heads.flatMap((head) =>
    (head.behaviour.choices ?? []).map((choice, i): Choices[number] => [
      ...namesOf(head),
      CHOICE_NAMES[i]!,
      choice.rules.map(effectOf),
      [...costNames].flatMap(([cost, name]) => paid(choice, cost).map((amount): [string, string] => [name, amount])),
    ]),
  );
  const costs: Automaton["costs"] = [...costNames].map(([cost, name]) => [
    name,
    heads.flatMap((head) =>
      paid(head.behaviour, cost).map((amount): [string, string, string] => [...namesOf(head), amount]),
    ),
  ]);
  return { ...automaton, ...(choices.length > 0 && { choices }), costs };
}

/** A program as one request sees it. */
interface Watched {
  readonly program: Program;
  readonly watch: Watch;
  readonly atoms: Atoms;
  /** These two go by their names in the model. */
  readonly finals: ReadonlyMap<string, Expression>;
  readonly byName: ReadonlyMap<string, Formula>;
  readonly suspicions: readonly Suspicion[];
}

function watching(lowered: Lowered, request: BuildRequest, effort: Effort): Watched {
  const finals = new Map(request.finals?.map((value) => [finalName(value), value]));
  const extras = { finals: [...finals.values()], acceptedOnly: request.acceptedOnly };
  const { program, atoms } = equip(lowered, request.labels, extras, effort.limits);
  const byName = new Map(request.labels.map((formula) => [labelName(formula), formula]));
  const suspicions = [...byName.values()].flatMap((formula) => suspicionsOf(formula, atoms, program.mayReject));
  const formulas = [...byName.values(), ...suspicions.map(({ formula }) => formula)];
  const testsAt = (site: Site): Term[] => formulas.map((formula) => labelTestAt(program, atoms, formula, site));
  const shown = request.outcomes ? [...program.globals.values(), ...program.outcome.values()] : [];
  const outcome = setOf(shown.flatMap(slotsOf));
  const watch = { trace: false, testsAt, costs: true, outcome, acceptedOnly: request.acceptedOnly };
  return { program, watch, atoms, finals, byName, suspicions };
}

export function buildModel(lowered: Lowered, request: BuildRequest, effort: Effort): Built {
  const watched = watching(lowered, request, effort);
  return modelOf(watched, request, exploreAny(watched.program, watched.watch, effort));
}

/** Undefined where a part must be an automaton: the calls pile up. */
function stacksFor(
  { program, watch, byName }: Watched,
  { settled = [] }: BuildRequest,
  effort: Effort,
): Stacks | undefined {
  const routines = analyse(program, watch);
  if (callsPileUp(routines)) return undefined;
  const groups = settled.map((group) => group.map((formula) => [...byName.keys()].indexOf(labelName(formula))));
  const settles = ({ holds }: Behaviour): boolean =>
    groups.length > 0 && groups.every((group) => group.some((i) => holds?.[i]));
  return new Stacks(program, routines, watch, effort, settles);
}

export const partsOf = (lowered: Lowered, effort: Effort): Parts => ({
  space: (request) => stacksFor(watching(lowered, request, effort), request, effort),
  build(request, isOpen) {
    const watched = watching(lowered, request, effort);
    const [{ program, watch, finals, byName }, stacks] = [watched, stacksFor(watched, request, effort)];
    if (!stacks)
      return modelOf(
        watched,
        request,
        holding([], explorePart(program, analyse(program, watch), watch, effort, isOpen)),
      );
    const { finite, heads } = stacks.build(
      isOpen,
      [STEP_COST, CALL_COST, ...program.costs, ...finals.keys()],
      [...byName.keys()],
    );
    const model = once(() => automatonOfFinite(finite));
    return {
      finite,
      get model() {
        return model();
      },
      ...(program.hasChoices && {
        wording: {
          ...wordingOf(program, heads, new Map()),
          choice: (_state, _symbol, place) => CHOICE_NAMES[Number(place)]!,
        },
      }),
      outcomes: [],
      notes: notesOn(watched, heads),
    };
  },
});

function notesOn({ byName, atoms, suspicions }: Watched, heads: readonly FoundHead[]): string[] {
  const confirmed = suspicions.filter((_, i) => heads.some(({ behaviour }) => behaviour.holds?.[byName.size + i]));
  return [...new Set([...ambiguitiesOf([...byName.values()], atoms), ...confirmed.map(({ note }) => note)])];
}

function modelOf(watched: Watched, request: BuildRequest, explored: Saturated): Part {
  const { program, finals, byName } = watched;
  const costNames = new Map([STEP_COST, CALL_COST, ...program.costs].map((cost) => [cost, cost]));
  for (const [cost, value] of finals)
    costNames.set(cost, explored.paidEarly.has(cost) && !surelyEnds(explored.heads) ? accruedName(value) : cost);
  const asksOnlyLabels = (request.settled?.length ?? 0) > 0;
  // A strategy speaks of lines and values, so frames that make choices stay apart.
  const heads = program.hasChoices
    ? (flatten(explored.heads, asksOnlyLabels) ?? explored.heads.list())
    : mergeFrames(explored.heads);

  const labelled = (index: number): FoundHead[] => heads.filter(({ behaviour }) => behaviour.holds?.[index]);
  const labels: Automaton["labels"] = [...byName.keys()].map((name, i) => [name, labelled(i).map(namesOf)]);
  const { costs, ...automaton } = automatonOf(heads, costNames);
  const bottom = explored.routines[0]!;
  const ends = explored.heads.exitsOf(START);
  const countsRejected = finals.size > 0 && request.labels.length === 0 && ends.some(({ failed }) => failed);
  return {
    model: { ...automaton, ...(labels.length > 0 && { labels }), costs },
    ...(program.hasChoices && { wording: wordingOf(program, heads, explored.caps) }),
    openHeads: heads.filter(({ behaviour }) => isOpenHead(behaviour)).map(namesOf),
    outcomes: describeOutcomes(program, explored.heads.frames.layoutAt(bottom, bottom.returnPc), ends),
    notes: [...notesOn(watched, heads), ...(countsRejected ? [REJECTED_COUNT] : [])],
  };
}

export function buildTrace(
  lowered: Lowered,
  watched: readonly Formula[],
  showsCalls: boolean,
  effort: Effort,
): TraceModel {
  if (lowered.program.hasChoices) {
    throw new InputError(
      "a program with choices ([]) takes no general temporal formula; ask for F, G or U of state formulas",
    );
  }
  const { program, atoms } = equip(lowered, watched, { finals: [] }, effort.limits);
  const testsAt = (site: Site): Term[] | undefined =>
    site.isEarly ? undefined : watched.map((formula) => atoms.termAt(formula, site));
  const heads = mergeFrames(
    exploreAny(program, { trace: true, testsAt, costs: false, outcome: 0n, showsCalls }, effort).heads,
  );
  const positions = new Map<string, Map<string, Position>>();
  for (const { state, frame, behaviour } of heads) {
    const bySymbol = cached(positions, state.name, () => new Map<string, Position>());
    if (behaviour.kind) bySymbol.set(frame.name, { kind: behaviour.kind, holds: behaviour.holds! });
  }
  return { automaton: automatonOf(heads), positionAt: (state, symbol) => positions.get(state)?.get(symbol) };
}
