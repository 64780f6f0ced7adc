/** Queries inside queries: finding them, and the one form that both parsers give a property that is made of them. */
import type { Comparison } from "../checker/index.js";
import { isBelow } from "../common/enclosure.js";
import { atomsOf } from "./formulas.js";
import { isTruth, rangeOfQuery } from "./kinds.js";
import {
  type Asked,
  type Bounded,
  type Expression,
  type Filter,
  type Formula,
  JOINS,
  type Question,
  type Subquery,
} from "./syntax.js";

export function operandsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "binary") return [expression.left, expression.right];
  if (expression.kind === "if") return [expression.test, expression.then, expression.otherwise];
  if (expression.kind === "unary") return [expression.operand];
  return expression.kind === "call" ? expression.args : expression.kind === "index" ? [expression.index] : [];
}

/** The outermost ones. */
export const queriesIn = (expression: Expression): Subquery[] =>
  expression.kind === "query" ? [expression.query] : operandsOf(expression).flatMap(queriesIn);

const queriesOf = (formula: Formula): Subquery[] =>
  atomsOf(formula).flatMap((atom) => (atom.kind === "condition" ? queriesIn(atom.test) : []));

export const holdsQuery = (formula: Formula): boolean => queriesOf(formula).length > 0;

const FORMULAS = ["formula", "left", "right", "target", "given", "states"];

/** Changes the formulas about runs that a question has. A calculation has none. */
export function mapFormulas(question: Question, change: (formula: Formula) => Formula): Question {
  if (question.kind === "truth") return question;
  if (question.kind === "quantified") return { ...question, path: mapFormulas(question.path, change) };
  if (question.kind === "quantile") return { ...question, path: mapFormulas(question.path, change) as Bounded };
  const own = Object.entries(question).filter(([key, value]) => FORMULAS.includes(key) && value !== undefined);
  return { ...question, ...Object.fromEntries(own.map(([key, formula]) => [key, change(formula as Formula)])) };
}

export function formulasOf(question: Question): Formula[] {
  const found: Formula[] = [];
  mapFormulas(question, (formula) => (found.push(formula), formula));
  return found;
}

const ARITHMETIC = ["+", "-", "*", "/", "%"];

/** Whether its form shows that it is a number. A bare name may be a condition. */
export function isNumeric(expression: Expression): boolean {
  if (expression.kind === "binary" || expression.kind === "unary") return ARITHMETIC.includes(expression.op);
  if (expression.kind !== "query") return expression.kind === "number" || expression.kind === "call";
  const { question, threshold, filter } = expression.query;
  return filter?.op === "count" || !(threshold || isTruth(question) || filter?.op.startsWith("arg"));
}

/** What only a parser knows of an expression. */
export interface Typing {
  isNumber(expression: Expression): boolean;
  /** As a threshold writes it. Undefined unless it is constant. */
  boundOf(expression: Expression): string | undefined;
}

/** A property, in which a number stands as a condition. `isDenied` is `(formula)=false`. */
export type Operand = { readonly formula: Formula; readonly isDenied?: boolean };

const MIRRORED: Partial<Record<string, Comparison["op"]>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=" };

const calculationOf = (formula: Formula, { isNumber }: Typing): Subquery => ({
  question:
    formula.kind === "condition" && isNumber(formula.test)
      ? { kind: "number", value: formula.test }
      : { kind: "truth", formula },
});

/** Whether `verify` can apply its filter. What is left of such a query is then a question in its own right. */
function isPlain(query: Subquery): query is Asked {
  const { filter, question } = query;
  const inner =
    question.kind === "truth"
      ? queriesOf(question.formula)
      : question.kind === "number"
        ? queriesIn(question.value)
        : [];
  return !filter || ((JOINS as readonly string[]).includes(filter.op) && !inner.some((one) => one.filter));
}

/** `value < 3` is a threshold on the value, which then shows its bounds. */
function compared({ op, left, right }: Expression & { kind: "binary" }, typing: Typing): Asked | undefined {
  const isMirrored = typing.boundOf(right) === undefined;
  const [value, bound] = isMirrored ? [right, typing.boundOf(left)] : [left, typing.boundOf(right)];
  const relation = MIRRORED[isMirrored ? op : (MIRRORED[op] ?? "")];
  if (!relation || bound === undefined || !typing.isNumber(value)) return undefined;
  const asked = askedBy({ formula: { kind: "condition", test: value } }, typing);
  const { lower, upper } = rangeOfQuery(asked);
  const fits = asked.question.kind === "number" || !(isBelow(bound, lower) || isBelow(upper, bound));
  return fits ? { ...asked, threshold: { op: relation, bound } } : undefined;
}

export function askedBy({ formula, isDenied }: Operand, typing: Typing): Asked {
  if (isDenied) {
    const asked = askedBy({ formula }, typing);
    const isBare = isTruth(asked.question) && !asked.threshold && !asked.filter;
    return isBare
      ? { ...asked, threshold: { op: "<", bound: "1" } }
      : { question: { kind: "truth", formula: { kind: "not", operand: formula } } };
  }
  const test = formula.kind === "condition" ? formula.test : undefined;
  if (test?.kind === "query" && isPlain(test.query)) return test.query;
  return (test?.kind === "binary" && compared(test, typing)) || (calculationOf(formula, typing) as Asked);
}

export function filtering(
  op: NonNullable<Subquery["filter"]>["op"],
  operand: Operand,
  states: Filter["states"],
  typing: Typing,
): Expression {
  const asked = askedBy(operand, typing);
  const inner = asked.filter ? calculationOf(operand.formula, typing) : asked;
  return { kind: "query", query: { ...inner, filter: { op, states } } };
}
