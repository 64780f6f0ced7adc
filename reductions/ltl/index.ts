/**
 * LTL on a finite model. The model runs beside the first part of the formula's automaton, and a state of that product is
 * *won* if some guess there can be made right almost surely. The greatest probability of the formula is that of reaching
 * a won state, and the least is that of avoiding those of its negation.
 */
import { hull } from "../../common/enclosure.js";
import { InputError } from "../../common/errors.js";
import { groupsOf } from "../../common/int-groups.js";
import { groupBy, once } from "../../common/maps.js";
import { type Finite, FINITE_STATE, stateCount } from "../../model/finite.js";
import { hasWindow, isStateFormula } from "../../query/formulas.js";
import type { CostName, Formula, Question } from "../../query/syntax.js";
import { type Base, baseFor } from "../base.js";
import { type Aim, type Context, pose, type Problem, type Reduced, reducedTo } from "../reduction.js";
import type { Reduction, Rounds, Sequel } from "../reduction.js";
import { Budget } from "../temporal/budget.js";
import { type Checking, firstPart, secondParts } from "./automata.js";
import { type Pair, type Product, productOf, Runs } from "./product.js";
import { type Residual, Residuals } from "./progression.js";
import { type Term, Terms } from "./terms.js";
import { safeChoices } from "./winning.js";

const [WON, PAID] = ["won", "paid"];

const TWO_FAIRNESSES =
  "the value depends on whether a fair scheduler may take a state's choices in a fixed pattern; PRISM's definition allows that, and its algorithm does not";

/** A model with the letters that a formula reads. */
interface Setting {
  readonly context: Context;
  readonly base: Base;
  readonly runs: Runs;
  readonly budget: Budget;
  readonly residuals: Residuals;
}

function baseWith(terms: Terms, formula: Formula, context: Context, cost?: CostName): Base {
  if (context.source.isContinuous && hasWindow(formula))
    throw new InputError("a bound on time is not supported inside another formula", { file: context.file });
  terms.of(formula, true);
  return baseFor(context, { labels: terms.atoms, cost, settledBy: [], needsFinite: true });
}

function settingOf(terms: Terms, base: Base, context: Context): Setting {
  const { file, limits, tick } = context;
  const [finite, { wording }] = [base.built.finite!, base.built];
  const atoms = terms.atoms.map((atom) => finite.labels.get(base.nameOf(atom))!);
  const budget = new Budget(limits, file, tick);
  return { context, base, budget, runs: new Runs(finite, atoms, wording), residuals: new Residuals(terms, budget) };
}

function firstProduct({ context, base, runs, residuals }: Setting, formula: Term): Product<Residual> {
  const [monitor, asked] = [firstPart(residuals), residuals.asking(formula)];
  const starts = base.starts?.map(([, symbol]) => Number(symbol)) ?? [runs.model.start];
  const pairs = starts.map((state): Pair<Residual> => [state, monitor.after(asked, runs.letterAt(state))]);
  return productOf(runs, monitor, pairs, context);
}

const statesWith = ({ finite, pairAt }: Product<Residual>, residual: Residual): Uint8Array =>
  Uint8Array.from({ length: stateCount(finite) }, (_, own) => Number(pairAt(own)[1] === residual));

/** With two aims, the value lies between theirs. */
function reducedOver(
  { base, context }: Setting,
  { entries }: Product<Residual>,
  problem: Problem,
  aims: Aim[],
): Reduced {
  return reducedTo(problem, aims, {
    hasChoices: context.source.hasChoices,
    starts: base.starts && entries.map((own) => [FINITE_STATE, String(own)]),
    combine: aims.length > 1 ? (parts) => parts.reduce(hull) : undefined,
  });
}

/** Whether a scheduler is allowed to stay in the end component that has these choices. */
type Staying = (choices: readonly number[], product: Product<Checking>, owner: Int32Array, model: Finite) => boolean;

const choicesAt = ({ firstChoice }: Finite, states: Iterable<number>): number =>
  [...new Set(states)].reduce((sum, state) => sum + firstChoice[state + 1]! - firstChoice[state]!, 0);

const freely: Staying = () => true;

/** Baier and Kwiatkowska's fairness: each state of the model that recurs has all its choices taken. */
const fairToStates: Staying = (choices, { origin, pairAt }, owner, model) => {
  const own = choices.filter((choice) => origin[choice]! >= 0);
  const states = own.map((choice) => pairAt(owner[choice]!)[0]);
  return new Set(own.map((choice) => origin[choice])).size === choicesAt(model, states);
};

/** What PRISM computes: the same of each state of the product. Fewer schedulers are fair in this sense. */
const fairToPairs: Staying = (choices, { finite }, owner) => {
  const states = choices.map((choice) => owner[choice]!);
  return choices.length === choicesAt(finite, states);
};

/** The won states of the first product, and how a strategy goes on from them. */
function wonStates(
  setting: Setting,
  formula: Term,
  first: Product<Residual>,
  mayStay: Staying,
): [Uint8Array, Sequel[]] {
  const { context, runs, residuals, budget } = setting;
  const [won, sequels] = [statesWith(first, residuals.met), new Array<Sequel>()];
  const byResidual = [...groupBy([...won.keys()], (own) => first.pairAt(own)[1])];
  for (const part of secondParts(residuals, formula)) {
    budget.spend(1);
    // Most guesses fail at once, whatever the next letter is.
    const mayLast = (residual: Residual): boolean =>
      runs.alphabet.some((letter) => !part.isSettled(part.after(part.enter(residual), letter)));
    const open = byResidual.flatMap(([residual, states]) =>
      residual !== residuals.met && mayLast(residual) ? states.filter((own) => !won[own]) : [],
    );
    if (open.length === 0) continue;
    const pairs = open.map(first.pairAt).map(([state, residual]): Pair<Checking> => [state, part.enter(residual)]);
    const product = productOf(runs, part, pairs, context);
    const { finite, entries, wording, pairAt } = product;
    const owner = groupsOf(finite.firstChoice);
    const isAccepting = (own: number): boolean => pairAt(own)[1].isAccepting;
    const isGood = (choices: readonly number[]): boolean =>
      choices.some((choice) => isAccepting(owner[choice]!)) && mayStay(choices, product, owner, runs.model);
    const safe = safeChoices(finite, isGood, () => context.tick?.("looking for end components"));
    const wins = (own: number): boolean =>
      safe.subarray(finite.firstChoice[own], finite.firstChoice[own + 1]).includes(1);
    const entered = new Map(open.map((own, at) => [own, entries[at]!] as const).filter(([, entry]) => wins(entry)));
    for (const own of entered.keys()) won[own] = 1;
    if (entered.size > 0) sequels.push({ finite, wording, entered, safe, isAccepting });
  }
  return [won, sequels];
}

/** Under fairness the bounds hold in both of its senses, which agree on all but formulas that count or order visits. */
function chanceOf(setting: Setting, formula: Term, of: "reach" | "avoid"): Reduced {
  const { context } = setting;
  const first = firstProduct(setting, formula);
  const [won, sequels] = wonStates(setting, formula, first, context.source.isFair ? fairToPairs : freely);
  const labels = new Map([[WON, won]]);
  const [byPattern] = context.source.isFair ? wonStates(setting, formula, first, fairToStates) : [won];
  if (byPattern.some((mark, own) => mark !== won[own])) labels.set(`${WON} by a pattern`, byPattern);
  const name = of === "reach" ? "formula" : "negation";
  const problem = { ...pose(context, name, { ...first.finite, labels }, first.wording), sequels };
  const aims = [...labels.keys()].map((target): Aim => ({ quantity: { of }, measure: { target } }));
  return { ...reducedOver(setting, first, problem, aims), obstacle: labels.size > 1 ? TWO_FAIRNESSES : undefined };
}

export function probabilityOf(formula: Formula, context: Context): Reduced | Rounds<Reduced> {
  const terms = new Terms(context.file);
  const base = baseWith(terms, formula, context);
  const setting = settingOf(terms, base, context);
  let obstacle: string | undefined;
  const [least, greatest] = [false, true].map((value) =>
    once(() => {
      const reduced = chanceOf(setting, terms.of(formula, value), value ? "reach" : "avoid");
      obstacle ??= reduced.obstacle;
      return reduced;
    }),
  );
  return {
    stateCount: base.starts?.length ?? 1,
    hasChoices: context.source.hasChoices === true,
    get obstacle() {
      return obstacle;
    },
    under: (optimum) => (optimum === "min" ? least! : greatest!)().under(optimum),
  };
}

/** As in PRISM, a run pays until it has shown that the formula holds, and each `X` takes a step whatever follows it. */
function costUntil(formula: Formula, costName: CostName | undefined, context: Context): Reduced {
  const terms = new Terms(context.file);
  const term = terms.of(formula, true);
  if (terms.fixedPointsIn(term, "release").length > 0) {
    const advice = "with its negations moved inwards, it may have X, F and U, but no G, W or R without a bound";
    throw new InputError(`the formula of a reward must be co-safe: ${advice}`, { file: context.file });
  }
  if (isStateFormula(formula))
    context.notes.push("a reward whose formula has no F is 0 where that holds at once, and infinite elsewhere");
  const setting = settingOf(terms, baseWith(terms, formula, context, costName), context);
  const { base, runs, residuals } = setting;
  const product = firstProduct(setting, term);
  const prices = base.cost === undefined ? undefined : runs.model.costs.get(base.cost)!;
  const paid = prices && product.origin.map((choice) => (choice < 0 ? runs.zero : prices[choice]!));
  const labels = new Map([[WON, statesWith(product, residuals.met)]]);
  const problem = pose(
    context,
    "model",
    { ...product.finite, labels, costs: new Map(paid && [[PAID, paid]]) },
    product.wording,
  );
  const measure = { target: WON, ...(paid && { cost: PAID }) };
  return reducedOver(setting, product, problem, [{ quantity: { of: paid ? "cost" : "time" }, measure }]);
}

/** `F target` of a temporal target is a co-safe formula too. */
function awaitedBy(question: Question): Formula | undefined {
  if (question.kind === "cosafe") return question.formula;
  return question.kind === "expected" && !question.given ? { kind: "eventually", operand: question.target } : undefined;
}

export const ltl: Reduction = (question, context) => {
  const { file, source } = context;
  if (question.kind === "probability")
    return source.kind === "chain" && !question.given ? () => probabilityOf(question.formula, context) : undefined;
  const awaited = awaitedBy(question);
  if (!awaited) return undefined;
  return () => {
    if (source.kind === "chain") return costUntil(awaited, "cost" in question ? question.cost : undefined, context);
    throw new InputError("a reward until a temporal formula needs a model with finitely many states", { file });
  };
};
