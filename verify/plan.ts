/** From a query to what it needs of a model, and to the kernel's quantity that answers it. */
import type { Comparison, Measure } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import { cite, whatExists } from "../common/wording.js";
import { stateComparison } from "../frontend/stacks/labels.js";
import { asReachability, conjunctsOf, isAtom, isStateFormula } from "../query/formulas.js";
import type { CostName, Formula, Query, Question } from "../query/syntax.js";
import type { Source } from "../model/source.js";
import { needsDeriving } from "../reductions/derived/index.js";
import type { Goal } from "./goals.js";
import { type Inquiry, inquiryInto } from "./inquiry.js";
import { isOverStarts, scopeOf } from "./scope.js";
import type { Subject } from "./subject.js";

interface Needs {
  readonly labels: readonly Formula[];
  readonly cost?: CostName;
  /** Nothing after a state where one of these holds bears on the answer. */
  readonly settledBy: readonly Formula[];
}

export interface Plan extends Needs {
  /** Throws `InputError` if the model lacks a name that the query uses. */
  inquiry(subject: Subject): Inquiry;
}

type Aim = Needs & { goal(subject: Subject): Goal };

const SURELY: Comparison = { op: ">=", bound: "1" };
const FINITE: Comparison = { op: "<", bound: "inf" };

/** The q of `terminated & state=q`. */
function finalState(target: Formula): string | undefined {
  const parts = conjunctsOf(target);
  const [other, ...more] = parts.filter(({ kind }) => kind !== "terminated");
  const comparison = other && isAtom(other) ? stateComparison(other) : undefined;
  return parts.length > 1 && more.length === 0 && comparison?.equal ? comparison.state : undefined;
}

/** `labels` are the target and the stop of the goal's measure. */
function onAutomaton(labels: readonly Formula[], goal: Aim["goal"], cost?: CostName): Aim {
  return {
    labels,
    cost,
    settledBy: labels,
    goal(subject) {
      if (subject.kind === "ppda") return goal(subject);
      throw new InputError("a polynomial system has only its variables to ask about, as in x=? or x<=0.5");
    },
  };
}

function aimAtVariable(name: string): Aim {
  return {
    labels: [],
    settledBy: [],
    goal({ kind, names }) {
      if (kind !== "pps") throw new InputError(`${cite(name)} is no query here; try P=? [F terminated]`);
      if (names().has(name)) return { quantity: { of: "value", variable: name } };
      throw new InputError(`the system has no variable ${cite(name)}; ${whatExists("variables", names())}`);
    },
  };
}

function aimAtProbability(formula: Formula, namedStates: boolean): Aim | undefined {
  const found = asReachability(formula);
  if (!found) return undefined;
  const { of, target, stop } = found;
  if (of === "reach" && !stop) {
    if (target.kind === "terminated") return onAutomaton([], () => ({ quantity: { of: "termination" } }));
    const state = namedStates ? finalState(target) : undefined;
    if (state !== undefined) {
      return onAutomaton([], ({ names }) => {
        if (names().has(state)) return { quantity: { of: "return", state } };
        throw new InputError(`the model has no state ${cite(state)}; ${whatExists("states", names())}`);
      });
    }
  }
  return onAutomaton(stop ? [target, stop] : [target], ({ label }) => ({
    quantity: { of },
    measure: { target: label(target), ...(stop && { stop: label(stop) }) },
  }));
}

function aimAtExpectation(target: Formula, costName?: CostName): Aim {
  if (!isStateFormula(target)) throw new InputError("the target of an expectation cannot have temporal operators");
  const labels = target.kind === "terminated" ? [] : [target];
  const goal = (subject: Subject): Goal => {
    const cost = subject.cost(costName);
    const measure: Measure = {
      ...(labels[0] && { target: subject.label(target) }),
      ...(cost !== undefined && { cost }),
    };
    return {
      quantity: { of: cost === undefined ? "time" : "cost" },
      ...(Object.keys(measure).length > 0 && { measure }),
    };
  };
  return onAutomaton(labels, goal, costName);
}

function aimAtWholeRuns(of: "total" | "mean" | "variance", costName?: CostName): Aim {
  const goal = (subject: Subject): Goal => {
    if (of !== "total" && subject.hasChoices)
      throw new InputError(
        `a ${of === "mean" ? "conditional expectation" : of} is not supported on a model with choices`,
      );
    const cost = subject.cost(costName);
    return {
      quantity: { of },
      measure: { ...(cost !== undefined && { cost }), ...(of !== "total" && { moments: true }) },
    };
  };
  return onAutomaton([], goal, costName);
}

function aimAt(question: Question, namedStates: boolean): Aim | undefined {
  switch (question.kind) {
    case "variable":
      return aimAtVariable(question.name);
    case "ast":
      return onAutomaton([], () => ({ quantity: { of: "termination" } }));
    case "past":
      return aimAtExpectation({ kind: "terminated" });
    case "probability":
      return aimAtProbability(question.formula, namedStates);
    case "expected":
      return aimAtExpectation(question.target, question.cost);
    case "total":
    case "variance":
      return aimAtWholeRuns(question.kind, question.cost);
    case "conditional":
      return aimAtWholeRuns("mean", question.cost);
    default:
      throw new InputError("this question is not supported on this model");
  }
}

/** In programs and chains, `state` can be the user's own variable. */
export const statesAreNamed = (source?: Source): boolean => source?.kind !== "program" && source?.kind !== "chain";

export const thresholdOf = ({ question, threshold }: Query): Comparison | undefined =>
  question.kind === "ast" ? SURELY : question.kind === "past" ? FINITE : threshold;

/** How a query is answered: on the source's own model, by the temporal reduction, or on a model derived for it. */
export function routeOf(query: Query, source?: Source): Plan | "temporal" | "derived" {
  if (needsDeriving(query.question, source)) return "derived";
  const aim = aimAt(query.question, statesAreNamed(source));
  if (!aim) return "temporal";
  const { filter, optimum } = query;
  if (filter && source && source.kind !== "chain")
    throw new InputError("a filter needs a model with finitely many states");
  if (filter && !isStateFormula(filter.states))
    throw new InputError("the states of a filter cannot have temporal operators");
  const filtered = filter && !isOverStarts(filter, source);
  return {
    cost: aim.cost,
    labels: filtered ? [...aim.labels, filter.states] : aim.labels,
    settledBy: filtered ? [] : aim.settledBy,
    inquiry(subject) {
      const asked = { threshold: thresholdOf(query), optimum };
      return inquiryInto(
        aim.goal(subject),
        asked,
        subject.hasChoices,
        scopeOf(subject, asked.threshold, filter, source),
      );
    },
  };
}
