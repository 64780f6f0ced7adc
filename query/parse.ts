import { isBelow } from "../common/enclosure.js";
import { InputError, type Place } from "../common/errors.js";
import { Fraction } from "../common/fraction.js";
import { type Limits, pastLimit } from "../common/limits.js";
import { readNumber } from "../common/read-number.js";
import { inFile, type ParseContext, parseWith } from "../common/parsing.js";
import { askedBy, filtering, isNumeric, type Operand, type Typing, mapFormulas } from "./compound.js";
import { type Expectation, explain } from "./explain.js";
import { discountOf, isProbability } from "./kinds.js";
import { quantileOf } from "./quantiles.js";
import { parse } from "./queries.peggy.js";
import {
  type Asked,
  type Expression,
  type Formula,
  JOINS,
  type Optimum,
  type Query,
  type Question,
  SELECTIONS,
  type Window,
} from "./syntax.js";

/** What the grammar calls as it finds each part of a query. */
interface Reader {
  result(query: Asked, offset: number): Expression;
  quantile(variable: string, extreme: Optimum | undefined, inner: Asked, offset: number): Expression;
  filter(op: string, operand: Operand, states: Formula, offset: number): Expression;
  asked(operand: Operand): Asked;
}

/** Brackets leave no trace in the tree, and the parser looks ahead through them, so they are counted first. */
function checkBrackets(text: string, { limits, locate }: ParseContext): void {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"?|[()]/gs)) {
    if (token === ")") depth--;
    else if (token === "(" && ++depth > limits.nesting)
      throw pastLimit(limits, "nesting", "nested too deeply", locate(index));
  }
}

function parseFrom<Tree>(
  startRule: string,
  text: string,
  context: ParseContext,
  reader?: Reader,
  isContinuous?: boolean,
): Tree {
  checkBrackets(text, context);
  const explained: typeof parse = (input, options) => {
    try {
      return parse(input, { ...options, reader, isContinuous });
    } catch (error) {
      const { expected, location } = error as { expected?: Expectation[]; location: { start: { offset: number } } };
      if (!expected) throw error;
      const { offset } = location.start;
      throw new InputError(explain(expected, text, offset), context.locate(offset));
    }
  };
  return parseWith<Tree>(explained, text, context, startRule);
}

type Exact = (numeral: string) => string;

const exactWindow = ({ from, to, ...counted }: Window, exact: Exact): Window => ({
  ...counted,
  ...(from && { from: { ...from, bound: exact(from.bound) } }),
  ...(to && { to: { ...to, bound: exact(to.bound) } }),
});

function withExactWindows(formula: Formula, exact: Exact): Formula {
  if ("operand" in formula) return { ...formula, operand: withExactWindows(formula.operand, exact) };
  if (!("left" in formula)) return formula;
  const sides = { left: withExactWindows(formula.left, exact), right: withExactWindows(formula.right, exact) };
  return { ...formula, ...sides, ...("window" in formula && { window: exactWindow(formula.window, exact) }) };
}

/** Writes each bound of a question as certificates do. */
function withExactBounds(question: Question, exact: Exact, place: Place): Question {
  if (question.kind === "quantified") return { ...question, path: withExactBounds(question.path, exact, place) };
  if (question.kind === "instant") return { ...question, time: exact(question.time) };
  if (question.kind === "cumulative") return { ...question, steps: exact(question.steps) };
  if (question.kind === "discounted") {
    const { factor, steps } = question;
    return {
      ...question,
      factor: discountOf(Fraction.parse(exact(factor)), place),
      ...(steps && { steps: exact(steps) }),
    };
  }
  if (question.kind === "bounded") return { ...question, window: exactWindow(question.window, exact) };
  return mapFormulas(question, (formula) => withExactWindows(formula, exact));
}

const TWO_BARS =
  "F a || F b is read as POPACheck's disjunction, the probability that either happens; for Storm's conditional probability, write F a given F b";

/** Storm would read this text as a conditional probability. */
function hasTwoReadings(text: string, question: Question): boolean {
  if (question.kind !== "probability" || question.formula.kind !== "or") return false;
  return question.formula.right.kind === "eventually" && /\|\|[\s(]*F\b/.test(text.replace(/"(?:[^"\\]|\\.)*"/gs, ""));
}

const FILTERS = [...JOINS, ...SELECTIONS];

function readerIn({ limits, locate }: ParseContext): Reader {
  const numberOf = (numeral: string, offset = 0): Fraction =>
    readNumber(numeral.replace(/\s/g, ""), limits, () => locate(offset));
  function boundOf(part: Expression): string | undefined {
    if (part.kind === "name") return part.name === "inf" ? "inf" : undefined;
    if (part.kind === "number") return numberOf(part.digits).toString();
    if (part.kind === "unary")
      return part.op === "-" && part.operand.kind === "number"
        ? numberOf(part.operand.digits).neg().toString()
        : undefined;
    const isFraction = part.kind === "binary" && part.op === "/";
    if (!isFraction || part.right.kind !== "number" || numberOf(part.right.digits).sign === 0) return undefined;
    const above = part.left.kind === "name" ? undefined : boundOf(part.left);
    return above && numberOf(above).div(numberOf(part.right.digits)).toString();
  }
  const typing: Typing = { isNumber: isNumeric, boundOf };
  /** No name may stand as a bound but `variable`. */
  function exactly({ threshold, ...parsed }: Asked, offset: number, variable?: string): Asked {
    function exact(text: string): string {
      if (text === variable) return text;
      if (!/^(?:[\d.]|inf$)/.test(text)) throw new InputError("a step bound must be a number", locate(offset));
      return numberOf(text, offset).toString();
    }
    const query = { ...parsed, question: withExactBounds(parsed.question, exact, locate(offset)) };
    if (!threshold) return query;
    const bound = threshold.bound === "inf" ? "inf" : numberOf(threshold.bound, offset).toString();
    if (isProbability(query) && bound !== "inf" && isBelow("1", bound))
      throw new InputError(
        `a probability cannot be compared with ${threshold.bound}, which is above 1`,
        locate(offset),
      );
    return { ...query, threshold: { op: threshold.op, bound } };
  }
  return {
    result: (query, offset) => ({ kind: "query", query: exactly(query, offset) }),
    quantile: (variable, extreme, inner, offset) => ({
      kind: "query",
      query: { question: quantileOf(variable, extreme, exactly(inner, offset, variable), locate(offset)) },
    }),
    filter(name, operand, states, offset) {
      const op = FILTERS.find((known) => known === name);
      if (!op) throw new InputError(`the filter "${name}" is not supported; ${FILTERS.join(", ")} are`, locate(offset));
      const { formula } = operand;
      const needsNumber = /^(?:min|max|avg|sum|range|arg)/.test(op);
      const test = formula.kind === "condition" && !operand.isDenied ? formula.test : undefined;
      const isVariable = test?.kind === "name" && needsNumber;
      if (needsNumber && !isVariable && !(test && isNumeric(test)))
        throw new InputError(`the filter "${op}" needs a number, as from P=?`, locate(offset));
      return filtering(op, operand, states, isVariable ? { ...typing, isNumber: () => true } : typing);
    },
    asked: (operand) => askedBy(operand, typing),
  };
}

/** `place` says where the query was written, if that was in a file. */
export function parseQuery(text: string, limits: Limits, place?: Place, isContinuous?: boolean): Query {
  const own = inFile("query", text, limits);
  const context = { limits, locate: (offset: number): Place => ({ ...own.locate(offset), ...place }) };
  const reader = readerIn(context);
  const parsed = parseFrom<Asked>("Query", text, context, reader, isContinuous);
  const asked =
    parsed.question.kind === "variable"
      ? reader.asked({ formula: { kind: "condition", test: reader.result(parsed, 0) } })
      : parsed;
  return { text, ...asked, ...(hasTwoReadings(text, asked.question) && { notes: [TWO_BARS] }) };
}

/** The formula in the header of a `.pomc` file, where a quoted name is the same as a bare one. */
export function parsePomcFormula(text: string, context: ParseContext): Formula {
  return parseFrom<Formula>("PomcFormula", text, context);
}
