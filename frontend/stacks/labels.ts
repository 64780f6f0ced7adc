/** Labels for state formulas, on the automata that are written out in a file: `.ppda` and grammars. */
import type { Automaton, Choice } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../../common/limits.js";
import { STEP_COST, showName } from "../../common/names.js";
import { cite, whatExists } from "../../common/wording.js";
import { allRulesOf, exitStatesOf, type Head, HeadSet, headsOf, statesOf } from "../../model/heads.js";
import { atomsOf, holds, isStateFormula } from "../../query/formulas.js";
import { labelName, showFormula } from "../../query/show.js";
import type { Atom, Formula } from "../../query/syntax.js";
import type { BuildRequest, Built, ReadOptions, Wording } from "../../model/source.js";
import { wordingOver } from "../../model/wording.js";

type Test<At extends unknown[]> = (...at: At) => boolean;

/** The symbol is undefined once the stack is empty. */
export type HeadTest = Test<[state: string, symbol: string | undefined]>;

/** The atoms that only one format has. It gives undefined for the others, and may throw `InputError`. */
export type Vocabulary = (atom: Atom) => HeadTest | undefined;

/** A grammar's model gives this label to the symbols that stand for parts of rules. No formula holds there. */
export const HELPER_LABEL = "#helper";

/** The name in `"a"` or in a bare `a`. */
export function nameIn(atom: Atom): string | undefined {
  if (atom.kind === "label") return atom.name;
  return atom.kind === "condition" && atom.test.kind === "name" ? atom.test.name : undefined;
}

/** Takes `state=q` and `state!=q` apart. */
export function stateComparison(atom: Atom): { readonly state: string; readonly equal: boolean } | undefined {
  if (atom.kind !== "condition" || atom.test.kind !== "binary") return undefined;
  const { op, left, right } = atom.test;
  if ((op !== "=" && op !== "!=") || left.kind !== "name" || left.name !== "state") return undefined;
  if (right.kind === "name") return { state: right.name, equal: op === "=" };
  return right.kind === "number" ? { state: right.digits + (right.type ?? ""), equal: op === "=" } : undefined;
}

function labelTest(model: Automaton, name: string | undefined): HeadTest | undefined {
  const members = model.labels?.find(([declared]) => declared === name)?.[1];
  if (!members) return undefined;
  const heads = new HeadSet(members);
  return (state, symbol) => symbol !== undefined && heads.has(state, symbol);
}

/** The atoms that the model alone gives a meaning. */
function ownTest(model: Automaton, atom: Atom): HeadTest | undefined {
  if (atom.kind === "label") return labelTest(model, atom.name);
  const comparison = stateComparison(atom);
  if (!comparison || !statesOf(model).has(comparison.state)) return undefined;
  return (state) => (state === comparison.state) === comparison.equal;
}

export function unknownAtom(atom: Atom, declared: Iterable<string>, file: string): InputError {
  const [name, labels] = [nameIn(atom), whatExists("labels", declared)];
  if (name !== undefined) return new InputError(`the model has no label ${cite(name)}; ${labels}`, { file });
  return new InputError(`${cite(showFormula(atom))} has no meaning here: the model has no variables, and ${labels}`, {
    file,
  });
}

function formulaTest<At extends unknown[]>(formula: Formula, tests: ReadonlyMap<Atom, Test<At>>): Test<At> {
  return (...at) => holds(formula, (atom) => tests.get(atom)!(...at));
}

/**
 * A test for each label that these formulas need: their own, and those that their names speak of. `testOf` throws for
 * an atom without a meaning, and `isTaken` says whether the file gives a name a meaning of its own.
 */
export function labelTests<At extends unknown[]>(
  formulas: readonly Formula[],
  testOf: (atom: Atom) => Test<At>,
  isTaken: (name: string) => boolean,
  file: string,
): Map<string, Test<At>> {
  const [tests, wanted] = [new Map<Atom, Test<At>>(), new Map<string, Test<At>>()];
  for (const formula of formulas) {
    for (const atom of atomsOf(formula)) {
      tests.set(atom, testOf(atom));
      if (atom.kind === "label") wanted.set(atom.name, tests.get(atom)!);
    }
    if (formula.kind === "label") continue;
    const name = labelName(formula);
    if (isTaken(name)) throw new InputError(`rename the label ${cite(name)}: the query needs that name`, { file });
    wanted.set(name, formulaTest(formula, tests));
  }
  return wanted;
}

/**
 * The heads where a state formula over the model's own labels and `state=q` holds, among all that can come to the top.
 * Undefined if the model alone cannot tell.
 */
export function headsWhere(model: Automaton, formula: Formula, limits: Limits = DEFAULT_LIMITS): HeadSet | undefined {
  if (!isStateFormula(formula) || labelTest(model, HELPER_LABEL)) return undefined;
  const tests = new Map<Atom, HeadTest>();
  for (const atom of atomsOf(formula)) {
    const test = ownTest(model, atom);
    if (!test) return undefined;
    tests.set(atom, test);
  }
  const test = formulaTest(formula, tests);
  return new HeadSet([...headsOf(model, limits)].filter((head) => test(...head)));
}

interface Wrapped {
  readonly model: Automaton;
  /** The symbol of the plain model that a symbol stands for, or undefined for the empty stack. */
  readonly original: (symbol: string) => string | undefined;
  readonly wording?: Wording;
}

function freshSymbol(plain: Automaton, limits: Limits): (name: string) => string {
  const taken = new Set([...headsOf(plain, limits)].map(([, symbol]) => symbol));
  const fresh = (name: string): string => (taken.has(name) ? fresh(`${name}'`) : name);
  return fresh;
}

/** The model's costs, with a count of the steps that leaves out the one at `end`. */
function countingSteps(model: Automaton, end: string, limits: Limits): Automaton {
  const { costs = [] } = model;
  if (costs.some(([name]) => name === STEP_COST)) return model;
  const counted = [...headsOf(model, limits)].filter((head) => head[1] !== end);
  return { ...model, costs: [...costs, [STEP_COST, counted.map((head) => [...head, "1"])]] };
}

/** Where the stack never grows, each pop can push the last symbol. It then still never grows, as exact optima need. */
function withLastStepInPlace(plain: Automaton, exits: ReadonlySet<string>, limits: Limits): Wrapped {
  const end = freshSymbol(plain, limits)("#end");
  const orEnd = (push: string[]): string[] => (push.length > 0 ? push : [end]);
  const rules: Automaton["rules"] = plain.rules.map(([state, symbol, weight, next, push]) => [
    state,
    symbol,
    weight,
    next,
    orEnd(push),
  ]);
  for (const exit of exits) rules.push([exit, end, "1", exit, []]);
  const choices = plain.choices!.map(([state, symbol, name, moves, paid]): Choice => [
    state,
    symbol,
    name,
    moves.map(([weight, next, push]) => [weight, next, orEnd(push)]),
    paid,
  ]);
  return {
    model: countingSteps({ ...plain, rules, choices }, end, limits),
    original: (top) => (top === end ? undefined : top),
  };
}

/** Puts a symbol at the bottom of the stack. A copy of the start head pushes it, so no step is added at the start. */
function withLastStep(plain: Automaton, exits: ReadonlySet<string>, limits: Limits): Wrapped {
  if (plain.choices && allRulesOf(plain).every((rule) => rule[4].length <= 1))
    return withLastStepInPlace(plain, exits, limits);
  const fresh = freshSymbol(plain, limits);
  const [first, end, [state, symbol]] = [fresh("#start"), fresh("#end"), plain.start];
  const isStart = (row: readonly unknown[]): boolean => row[0] === state && row[1] === symbol;
  const copyStart = <Row extends string[]>([name, rows]: [string, Row[]]): [string, Row[]] => [
    name,
    rows.concat(rows.filter(isStart).map((row) => row.with(1, first) as Row)),
  ];
  const rules: Automaton["rules"] = plain.rules
    .filter(isStart)
    .map(([, , weight, next, push]): Automaton["rules"][number] => [state, first, weight, next, [...push, end]])
    .concat(plain.rules);
  for (const exit of exits) rules.push([exit, end, "1", exit, []]);
  const costs = (plain.costs ?? []).map(copyStart);
  const model: Automaton = { kind: "ppda", start: [state, first], rules, labels: plain.labels?.map(copyStart), costs };
  if (plain.choices) {
    const copyChoice = ([, , name, moves, paid]: Choice): Choice => {
      const overEnd: Choice[3] = moves.map(([weight, next, push]) => [weight, next, [...push, end]]);
      return [state, first, name, overEnd, paid];
    };
    model.choices = plain.choices.filter(isStart).map(copyChoice).concat(plain.choices);
  }
  const originals = new Map([
    [end, undefined],
    [first, symbol],
  ]);
  const wording = wordingOver(undefined, ["first step"], (own, top) => ({
    head: [own, top === first ? symbol : top],
    memory: [top === first ? "yes" : "no"],
  }));
  return {
    model: countingSteps(model, end, limits),
    wording,
    original: (top) => (originals.has(top) ? originals.get(top) : top),
  };
}

/** What a format adds to the atoms that every automaton has. */
export interface Dialect {
  readonly vocabulary: Vocabulary;
  /** Whether the vocabulary gives this name a meaning as a label. */
  readonly isTaken: (name: string) => boolean;
  /** The symbols at which no formula holds. */
  readonly isHelper: (symbol: string) => boolean;
}

function atomTest(plain: Automaton, atom: Atom, file: string, dialect?: Dialect): HeadTest {
  if (atom.kind === "terminated") return (_, top) => top === undefined;
  const test = dialect?.vocabulary(atom) ?? ownTest(plain, atom) ?? labelTest(plain, nameIn(atom));
  if (test) return test;
  const state = stateComparison(atom)?.state;
  if (state === undefined) throw unknownAtom(atom, plain.labels?.map(([name]) => name) ?? [], file);
  throw new InputError(`the model has no state ${cite(state)}; ${whatExists("states", statesOf(plain))}`, { file });
}

function withLabels(
  plain: Automaton,
  formulas: readonly Formula[],
  options: ReadOptions,
  dialect?: Dialect,
): Pick<Built, "model" | "wording" | "ownSymbol"> {
  const { file, limits } = options;
  const declared = new Set(plain.labels?.map(([name]) => name));
  const isTaken = (name: string): boolean => declared.has(name) || dialect?.isTaken(name) === true;
  const wanted = labelTests(formulas, (atom) => atomTest(plain, atom, file, dialect), isTaken, file);
  for (const name of declared) wanted.delete(name);
  if (wanted.size === 0) return { model: plain };
  const exits = exitStatesOf(plain);
  const holdsAtEnd = [...wanted.values()].some((test) => [...exits].some((state) => test(state, undefined)));
  const { model, original, wording }: Wrapped = holdsAtEnd
    ? withLastStep(plain, exits, limits)
    : { model: plain, original: (symbol) => symbol };
  const heads = [...headsOf(model, limits)].filter(([, symbol]) => !dialect?.isHelper(symbol));
  const derived = [...wanted].map(([name, test]): [string, Head[]] => [
    name,
    heads.filter(([state, symbol]) => test(state, original(symbol))),
  ]);
  return {
    model: { ...model, labels: [...(model.labels ?? []), ...derived] },
    ...(model.choices && { wording }),
    ownSymbol: original,
  };
}

/** `Source.build` for an automaton that needs no exploring. */
export function builderOf(plain: Automaton, options: ReadOptions, dialect?: Dialect): (request: BuildRequest) => Built {
  return ({ labels }) => ({
    ...withLabels(plain, labels, options, dialect),
    outcomes: [...exitStatesOf(plain)].map((state) => ({ state, condition: `state=${showName(state)}` })),
  });
}
