/** The mean and the variance of an expression's final value. A run that does not terminate counts 0. */
import type { Automaton } from "../checker/index.js";
import { type Enclosure, isBelow, product, quotient } from "../common/enclosure.js";
import { InputError } from "../common/errors.js";
import { accruedName, finalName } from "../frontend/programs/finals.js";
import { REJECTED } from "../frontend/programs/ir.js";
import { type Head, HeadSet } from "../model/heads.js";
import { costsOf } from "../model/inspection.js";
import type { BuildRequest } from "../model/source.js";
import { conjunctsOf, negate } from "../query/formulas.js";
import type { Expression, Formula } from "../query/syntax.js";
import { priceOf, refuseChoices, refuseTemporal } from "./base.js";
import { onCondition } from "./conditionals.js";
import { type Aim, type Context, pose, type Reduced, reducedTo, type Reduction } from "./reduction.js";
import { buildSubject, type BuiltSubject } from "./subject.js";
import { watch, withFloor } from "./watcher.js";

/** The watcher's memory: the condition has held, and then the run has ended. */
const [GIVEN, ENDED] = [1, 2];
/** No state of a program has a space at its start. */
const FRESH_STATE = " start";

const impliesEnd = (formula: Formula): boolean => conjunctsOf(formula).some(({ kind }) => kind === "terminated");

export function requestForFinal(value: Expression, given?: Formula): BuildRequest {
  const isRejection = (formula: Formula): boolean => formula.kind === "label" && formula.name === REJECTED;
  const acceptedOnly = given && impliesEnd(given) && conjunctsOf(given).map(negate).some(isRejection);
  return { labels: given ? [given] : [], outcomes: false, finals: [value], acceptedOnly };
}

/** A run that terminates has paid its final value to `cost`. */
function paying(context: Context, value: Expression, given?: Formula): { subject: BuiltSubject; cost: string } {
  const { file, source } = context;
  if (source.kind !== "program") throw new InputError("only a program's variables have a final value", { file });
  const subject = buildSubject(context, requestForFinal(value, given));
  return {
    subject,
    cost: costsOf(subject.problem.model).includes(finalName(value)) ? finalName(value) : accruedName(value),
  };
}

const withMoments = (cost: string, ...quantities: ("termination" | "mean" | "variance")[]): Aim[] =>
  quantities.map((of) => ({ quantity: { of }, measure: { cost, moments: true } }));

/** What the runs that terminate contribute to an expectation. */
const share = (termination: Enclosure, mean: Enclosure): Enclosure =>
  isBelow("0", termination.upper) ? product(termination, mean) : termination;

function finalMean(context: Context, value: Expression): Reduced {
  const {
    subject: { problem, hasChoices },
    cost,
  } = paying(context, value);
  if (cost === finalName(value))
    return reducedTo(problem, [{ quantity: { of: "total" }, measure: { cost } }], { hasChoices });
  refuseChoices(context, "the final value of a counter without a bound, where a run may not terminate,");
  return reducedTo(problem, withMoments(cost, "termination", "mean"), {
    combine: ([termination, mean]) => share(termination!, mean!),
  });
}

/** The kernel takes a run that does not terminate to cost infinitely much, so its variance serves only if there is none. */
function finalVariance(context: Context, value: Expression): Reduced {
  refuseChoices(context, "a variance");
  const { subject, cost } = paying(context, value);
  return reducedTo(subject.problem, withMoments(cost, "termination", "variance"), {
    combine: ([termination, variance]) =>
      isBelow(termination!.lower, "1")
        ? "the variance of a final value needs termination to be almost sure, which is not shown"
        : variance!,
  });
}

/** In the watched model, just the runs terminate that have met the condition. */
function conditionalMean(context: Context, value: Expression, given: Formula): Reduced {
  refuseChoices(context, "a conditional expectation");
  refuseTemporal([given], context);
  const { subject, cost } = paying(context, value, given);
  const own = subject.built.model as Automaton;
  const [isGiven, price] = [new HeadSet(subject.headsWith(subject.label(given))), priceOf(own, cost)];
  const { floored } = withFloor(own, FRESH_STATE);
  // The floor has no rules, and nor has the last state of a run in a finite part.
  const goesOn = new HeadSet(floored.rules.map(([state, symbol]) => [state, symbol]));
  const read = (memory: number, state: string, symbol: string): number =>
    isGiven.has(state, symbol) ? GIVEN : memory === GIVEN && !goesOn.has(state, symbol) ? ENDED : memory;
  const { model, heads } = watch(floored, { read, isDone: (memory) => memory === ENDED }, context);
  const paid = heads
    .map(({ head, original }): [...Head, string] => [...head, price(...original)])
    .filter(([, , amount]) => amount !== "0");
  const met = heads.filter(({ memory }) => memory === GIVEN).map(({ head }) => head);
  const problem = pose(context, "model", { ...model, labels: [["given", met]], costs: [["paid", paid]] });
  const condition: Aim[] = impliesEnd(given) ? [] : [{ quantity: { of: "reach" }, measure: { target: "given" } }];
  return reducedTo(problem, [...withMoments("paid", "termination", "mean"), ...condition], {
    combine: ([termination, mean, chance]) =>
      chance
        ? onCondition(chance, () => quotient(share(termination!, mean!), chance))
        : onCondition(termination!, () => mean!),
  });
}

export const final: Reduction = (question, context) => {
  if (question.kind === "finalVariance") return () => finalVariance(context, question.value);
  if (question.kind !== "final") return undefined;
  const { value, given } = question;
  return () => (given ? conditionalMean(context, value, given) : finalMean(context, value));
};
