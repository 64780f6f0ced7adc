/** The questions that are a quantity of the kernel on the source's own model. Several can share one model. */
import type { Measure } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import { cite, whatExists } from "../common/wording.js";
import { stateComparison } from "../frontend/stacks/labels.js";
import type { BuildRequest, Source } from "../model/source.js";
import { formulasOf, holdsQuery } from "../query/compound.js";
import { asReachability, conjunctsOf, isAtom, isStateFormula } from "../query/formulas.js";
import { showFormula } from "../query/show.js";
import type { CostName, Formula, Question } from "../query/syntax.js";
import { onCondition } from "./conditionals.js";
import { type Aim, type Reduced, reducedTo, type Reduction } from "./reduction.js";
import { buildSubject, costsNeeded, type Needs, needsFrom, startsOf, type Subject } from "./subject.js";

export interface Plan extends Needs {
  /** Throws `InputError` if the model lacks a name that the question uses. */
  aim(subject: Subject): Aim;
}

/** The q of `terminated & state=q`. */
function finalState(target: Formula): string | undefined {
  const parts = conjunctsOf(target);
  const [other, ...more] = parts.filter(({ kind }) => kind !== "terminated");
  const comparison = other && isAtom(other) ? stateComparison(other) : undefined;
  return parts.length > 1 && more.length === 0 && comparison?.equal ? comparison.state : undefined;
}

/** `labels` are the target and the stop of the measure. */
function onAutomaton(labels: readonly Formula[], aim: (subject: Subject) => Aim, cost?: CostName): Plan {
  return {
    labels,
    cost,
    settledBy: labels,
    aim(subject) {
      if (subject.kind === "ppda") return aim(subject);
      throw new InputError("a polynomial system has only its variables to ask about, as in x=? or x<=0.5");
    },
  };
}

function planForVariable(name: string): Plan {
  return {
    labels: [],
    settledBy: [],
    aim({ kind, names }) {
      if (kind !== "pps") throw new InputError(`${cite(name)} is no query here; try P=? [F terminated]`);
      if (names().has(name)) return { quantity: { of: "value", variable: name } };
      throw new InputError(`the system has no variable ${cite(name)}; ${whatExists("variables", names())}`);
    },
  };
}

function planForProbability(formula: Formula, namedStates: boolean): Plan | undefined {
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

function planForExpectation(target: Formula, costName?: CostName): Plan | undefined {
  if (!isStateFormula(target)) return undefined;
  const labels = target.kind === "terminated" ? [] : [target];
  const aim = (subject: Subject): Aim => {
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
  return onAutomaton(labels, aim, costName);
}

function planForWholeRuns(of: "total" | "mean" | "variance", costName?: CostName): Plan {
  const aim = (subject: Subject): Aim => {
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
  return onAutomaton([], aim, costName);
}

/** Undefined unless one of the kernel's quantities answers the question. */
export function planFor(question: Question, namedStates: boolean): Plan | undefined {
  if (("given" in question && question.given) || formulasOf(question).some(holdsQuery)) return undefined;
  switch (question.kind) {
    case "variable":
      return namedStates ? planForVariable(question.name) : undefined;
    case "ast":
      return onAutomaton([], () => ({ quantity: { of: "termination" } }));
    case "past":
      return planForExpectation({ kind: "terminated" });
    case "probability":
      return planForProbability(question.formula, namedStates);
    case "expected":
      return planForExpectation(question.target, question.cost);
    case "total":
      return planForWholeRuns("total", question.cost);
    case "variance":
      return question.target && question.target.kind !== "terminated"
        ? undefined
        : planForWholeRuns("variance", question.cost);
    case "conditional":
      return planForWholeRuns("mean", question.cost);
    default:
      return undefined;
  }
}

/** In programs and chains, `state` can be the user's own variable. */
export const statesAreNamed = ({ kind }: Source): boolean => kind !== "program" && kind !== "chain";

export function requestFor(all: readonly Needs[], source: Source, outcomes: boolean): BuildRequest {
  const labels = new Map(all.flatMap((needs) => needs.labels.map((label) => [showFormula(label), label] as const)));
  const mayStop = source.kind === "chain" || (source.kind === "program" && source.hasChoices);
  const settles = mayStop && all.length > 0 && all.every(({ settledBy }) => settledBy.length > 0);
  return {
    labels: [...labels.values()],
    outcomes,
    costs: [...new Set(all.flatMap((needs) => costsNeeded(needs, source)))],
    settled: settles ? all.map(({ settledBy }) => settledBy) : undefined,
  };
}

export function reducedOn(subject: Subject, aim: Aim, from?: Formula): Reduced {
  const { problem, hasChoices } = subject;
  const starts = startsOf(subject, from);
  if (aim.quantity.of !== "mean") return reducedTo(problem, [aim], { hasChoices, starts });
  const aims: Aim[] = [aim, { ...aim, quantity: { of: "termination" } }];
  const { under, ...mean } = reducedTo(problem, aims, {
    starts,
    combine: ([value, ends]) => onCondition(ends!, () => value!),
  });
  return { ...mean, under: () => ({ ...under(), isFirstGoal: true }) };
}

export const direct: Reduction = (question, context) => {
  const { source, from } = context;
  const plan = planFor(question, statesAreNamed(source));
  if (!plan) return undefined;
  return () => {
    const subject = buildSubject(context, requestFor([needsFrom(plan, from)], source, false));
    return reducedOn(subject, plan.aim(subject), from);
  };
};
