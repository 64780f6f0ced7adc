/**
 * The questions that a part of a model can bound, each by questions about that part. Nothing is served that is not
 * listed here, down to the atoms: an operator inside a formula would need the future of the open states.
 */
import { complement, type Enclosure, product, quotient, quotientOfChances, scaledSum } from "../../common/enclosure.js";
import type { BuildRequest, Source } from "../../model/source.js";
import { asReachability, atomsOf, isStateFormula, negate, type Reachability } from "../../query/formulas.js";
import { dependsOnUnit } from "../../query/quantiles.js";
import type { Bounded, Expression, Formula, Question } from "../../query/syntax.js";
import { onCondition } from "../conditionals.js";
import { requestForFinal } from "../finals.js";
import type { Value } from "../reduction.js";
import { costsNeeded, type Needs } from "../subject.js";
import { OPEN, orOpen, unlessOpen } from "./part.js";

export interface Bounding {
  /** What the part is built for. */
  readonly request: BuildRequest;
  readonly questions: readonly Question[];
  /** From the answers to those, which are all under the optimum that was asked for. */
  combine(answers: readonly Enclosure[]): Value;
  /** Whether no part can give an upper bound. */
  readonly isOneSided?: boolean;
}

const TERMINATED: Formula = { kind: "terminated" };

function isPlainExpression(expression: Expression): boolean {
  switch (expression.kind) {
    case "number":
    case "boolean":
    case "name":
      return true;
    case "index":
      return isPlainExpression(expression.index);
    case "unary":
      return isPlainExpression(expression.operand);
    case "binary":
      return [expression.left, expression.right].every(isPlainExpression);
    case "if":
      return [expression.test, expression.then, expression.otherwise].every(isPlainExpression);
    case "call":
      return expression.args.every(isPlainExpression);
    default:
      return false;
  }
}

/** Whether a state alone decides it. */
const isLocal = (formula: Formula): boolean =>
  isStateFormula(formula) &&
  atomsOf(formula).every((atom) =>
    atom.kind === "condition" || atom.kind === "scoped"
      ? isPlainExpression(atom.test)
      : ["label", "terminated", "stack"].includes(atom.kind),
  );

function requestOf(needs: Needs, source: Source): BuildRequest {
  const { labels, settledBy } = needs;
  const settles = settledBy.length > 0;
  return { labels, outcomes: false, costs: costsNeeded(needs, source), settled: settles ? [settledBy] : undefined };
}

const labelsOf = ({ target, stop }: Omit<Reachability, "of">): Formula[] => (stop ? [target, stop] : [target]);
const eventually = (operand: Formula): Question => ({ kind: "probability", formula: { kind: "eventually", operand } });

/** The operands of `U` where an open state fails, and where it succeeds. */
const SIDES = [
  ({ target, stop }: Omit<Reachability, "of">) => ({ left: stop && negate(orOpen(stop)), right: unlessOpen(target) }),
  ({ target, stop }: Omit<Reachability, "of">) => ({ left: stop && negate(unlessOpen(stop)), right: orOpen(target) }),
] as const;

const pathOf = ({ left, right }: { left?: Formula; right: Formula }): Formula =>
  left ? { kind: "until", left, right } : { kind: "eventually", operand: right };

/** From the answers where an open state fails, and where it succeeds. Each is negated if the question is. */
const between =
  (isNegated: boolean) =>
  ([failing, succeeding]: readonly Enclosure[]): Enclosure =>
    isNegated
      ? { lower: succeeding!.lower, upper: failing!.upper }
      : { lower: failing!.lower, upper: succeeding!.upper };

function reaching(path: Reachability, source: Source): Bounding {
  const [labels, isNegated] = [labelsOf(path), path.of === "avoid"];
  const questions = SIDES.map((side): Question => {
    const formula = pathOf(side(path));
    return { kind: "probability", formula: isNegated ? negate(formula) : formula };
  });
  return { request: requestOf({ labels, settledBy: labels }, source), questions, combine: between(isNegated) };
}

/** A run that stays in an open state comes into a late window of steps or of time, but not into one of cost. */
function inWindow(question: Question & { kind: "bounded" }, source: Source): Bounding | undefined {
  const { left, right: target, window, negated } = question;
  if (window.from && window.cost !== undefined) return undefined;
  const path = { target, stop: left.kind === "constant" && left.value ? undefined : negate(left) };
  const labels = labelsOf(path);
  return {
    request: requestOf({ labels, cost: window.cost, settledBy: window.from ? [] : labels }, source),
    questions: SIDES.map((side) => ({ ...question, left: side(path).left ?? left, right: side(path).right })),
    combine: between(negated),
  };
}

/** What a run pays after it has come to an open state can only add to this. */
function atLeast(question: Question, request: BuildRequest): Bounding {
  return {
    request,
    questions: [question],
    combine: ([own]) => ({ lower: own!.lower, upper: "inf" }),
    isOneSided: true,
  };
}

/**
 * `question` is asked of the runs that meet the condition within the part. Any run that leaves the part may add to the
 * condition's probability, and to that of an event with it.
 */
function onPartCondition(question: Question, given: Formula, request: BuildRequest, of?: Reachability["of"]): Bounding {
  return {
    request,
    questions: [question, eventually(unlessOpen(given)), eventually(OPEN)],
    isOneSided: !of,
    combine: ([value, condition, leaving]) =>
      onCondition(condition!, () => {
        const widened = (known: Enclosure): Enclosure => scaledSum([known, { lower: "0", upper: leaving!.upper }]);
        const [share, chance] = [widened(product(value!, condition!)), widened(condition!)];
        if (!of) return { lower: quotient(share, chance).lower, upper: "inf" };
        return of === "reach" ? quotientOfChances(share, chance) : complement(quotientOfChances(share, chance));
      }),
  };
}

function boundingFor(question: Question, source: Source): Bounding | undefined {
  switch (question.kind) {
    case "ast":
      return reaching({ of: "reach", target: TERMINATED }, source);
    case "past":
      return boundingFor({ kind: "expected", target: TERMINATED }, source);
    case "probability": {
      const [path, { given }] = [asReachability(question.formula), question];
      if (!path || !given) return path && reaching(path, source);
      const own = { ...question, formula: pathOf(SIDES[0](path)), given: unlessOpen(given) };
      return onPartCondition(
        own,
        given,
        requestOf({ labels: [given, ...labelsOf(path)], settledBy: [] }, source),
        path.of,
      );
    }
    case "bounded":
      return inWindow(question, source);
    case "quantile": {
      const sides = dependsOnUnit(question) ? undefined : inWindow(question.path, source);
      const questions = sides?.questions.map((path) => ({ ...question, path: path as Bounded }));
      // A greater chance is there within a smaller bound, and is still there after a larger one.
      return sides && { ...sides, questions: questions!, combine: between(question.path.window.to !== undefined) };
    }
    case "expected": {
      const { target, cost, given } = question;
      if (given) return undefined;
      return atLeast(
        { ...question, target: orOpen(target) },
        requestOf({ labels: [target], cost, settledBy: [target] }, source),
      );
    }
    case "total":
    case "cumulative":
    case "discounted":
      return atLeast(question, requestOf({ labels: [], cost: question.cost ?? "", settledBy: [] }, source));
    case "final": {
      const [{ value, given }, isProgram] = [question, source.kind === "program"];
      if (!isProgram) return undefined;
      const request = requestForFinal(value, given);
      return given
        ? onPartCondition({ ...question, given: unlessOpen(given) }, given, request)
        : atLeast(question, request);
    }
    default:
      return undefined;
  }
}

/** Undefined if no part of this source says anything about the question. */
export function boundingOf(question: Question, source: Source): Bounding | undefined {
  const bounding = source.parts && !source.isFair ? boundingFor(question, source) : undefined;
  return bounding?.request.labels.every(isLocal) ? bounding : undefined;
}
