import { InputError, type Place } from "../common/errors.js";
import type { Fraction } from "../common/fraction.js";
import { type Limits, pastLimit } from "../common/limits.js";
import { readNumber } from "../common/read-number.js";
import { inFile, type ParseContext, parseWith } from "../common/parsing.js";
import { type Expectation, explain } from "./explain.js";
import { isProbability } from "./kinds.js";
import { parse } from "./queries.peggy.js";
import type { Formula, Query, Question, Window } from "./syntax.js";

/** Brackets leave no trace in the tree, and the parser looks ahead through them, so they are counted first. */
function checkBrackets(text: string, { limits, locate }: ParseContext): void {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"?|[()]/gs)) {
    if (token === ")") depth--;
    else if (token === "(" && ++depth > limits.nesting)
      throw pastLimit(limits, "nesting", "nested too deeply", locate(index));
  }
}

function parseFrom<Tree>(startRule: string, text: string, context: ParseContext): Tree {
  checkBrackets(text, context);
  const explained: typeof parse = (input, options) => {
    try {
      return parse(input, options);
    } catch (error) {
      const { expected, location } = error as { expected?: Expectation[]; location: { start: { offset: number } } };
      if (!expected) throw error;
      const { offset } = location.start;
      throw new InputError(explain(expected, text, offset), context.locate(offset));
    }
  };
  return parseWith<Tree>(explained, text, context, startRule);
}

/** Writes each bound of a question as certificates do. */
function withExactBounds(question: Question, exact: (numeral: string) => string): Question {
  if (question.kind === "cumulative") return { ...question, steps: exact(question.steps) };
  if (question.kind !== "bounded") return question;
  const { from, to, ...counted } = question.window;
  const window: Window = {
    ...counted,
    ...(from && { from: { ...from, bound: exact(from.bound) } }),
    ...(to && { to: { ...to, bound: exact(to.bound) } }),
  };
  return { ...question, window };
}

const TWO_BARS =
  "F a || F b is read as POPACheck's disjunction, the probability that either happens; for Storm's conditional probability, write F a given F b";

/** Storm would read this text as a conditional probability. */
function hasTwoReadings(text: string, question: Question): boolean {
  if (question.kind !== "probability" || question.formula.kind !== "or") return false;
  return question.formula.right.kind === "eventually" && /\|\|[\s(]*F\b/.test(text.replace(/"(?:[^"\\]|\\.)*"/gs, ""));
}

/** `place` says where the query was written, if that was in a file. */
export function parseQuery(text: string, limits: Limits, place?: Place): Query {
  const context = inFile("query", text, limits);
  const locate = (offset: number): Place => ({ ...context.locate(offset), ...place });
  const { threshold, ...parsed } = parseFrom<Omit<Query, "text">>("Query", text, { limits, locate });
  const numberOf = (numeral: string): Fraction => readNumber(numeral.replace(/\s/g, ""), limits, () => locate(0));
  const question = withExactBounds(parsed.question, (numeral) => numberOf(numeral).toString());
  const query: Query = { text, ...parsed, question, ...(hasTwoReadings(text, question) && { notes: [TWO_BARS] }) };
  if (!threshold) return query;
  if (threshold.bound === "inf") return { ...query, threshold };
  const bound = numberOf(threshold.bound);
  if (isProbability(query) && bound.num > bound.den) {
    throw new InputError(`a probability cannot be compared with ${threshold.bound}, which is above 1`, locate(0));
  }
  return { ...query, threshold: { op: threshold.op, bound: bound.toString() } };
}

/** The formula in the header of a `.pomc` file, where a quoted name is the same as a bare one. */
export function parsePomcFormula(text: string, context: ParseContext): Formula {
  return parseFrom<Formula>("PomcFormula", text, context);
}
