/** Requirements that no model with these variables could break. */
import { isBelow } from "../../common/enclosure.js";
import { shorten } from "../../common/wording.js";
import type { Source } from "../../model/source.js";
import { holdsQuery } from "../../query/compound.js";
import { holds, isStateFormula } from "../../query/formulas.js";
import { rangeOfQuery, thresholdOf } from "../../query/kinds.js";
import { showFormula } from "../../query/show.js";
import type { Formula, Query, Question } from "../../query/syntax.js";

/** A truth that does not depend on the run, and the condition that is to blame. */
type Fixed = { readonly value: boolean; readonly cause: string } | undefined;

function fixedIn(formula: Formula, source: Source): Fixed {
  if (isStateFormula(formula) && !holdsQuery(formula)) {
    const isEnd = formula.kind === "terminated" && source.kind === "chain";
    const value = formula.kind === "constant" ? formula.value : isEnd ? false : source.fixedTruth?.(formula);
    const cause = isEnd
      ? "a chain never terminates"
      : `${showFormula(formula)} ${value ? "always" : "never"} holds, whatever the values of the variables`;
    if (value !== undefined) return { value, cause };
  }
  if (formula.kind === "not") {
    const inner = fixedIn(formula.operand, source);
    return inner && { ...inner, value: !inner.value };
  }
  if (formula.kind === "eventually" || formula.kind === "always" || formula.kind === "next")
    return fixedIn(formula.operand, source);
  if (formula.kind === "until") return fixedIn(formula.right, source);
  if (formula.kind !== "and" && formula.kind !== "or" && formula.kind !== "implies") return undefined;
  const [left, right] = [fixedIn(formula.left, source), fixedIn(formula.right, source)];
  const cases = (side: Fixed): Formula[] =>
    (side ? [side.value] : [false, true]).map((value) => ({ kind: "constant", value }));
  const values = new Set(
    cases(left).flatMap((a) => cases(right).map((b) => holds({ ...formula, left: a, right: b }, () => false))),
  );
  return values.size === 1 ? { value: values.has(true), cause: (left ?? right)!.cause } : undefined;
}

function decisiveIn(question: Question): Formula | undefined {
  if (question.kind === "quantified") return decisiveIn(question.path);
  if (question.kind === "probability" || question.kind === "truth") return question.formula;
  if (question.kind === "bounded") return question.right;
  return question.kind === "steady" ? question.states : question.kind === "expected" ? question.target : undefined;
}

function causeOf(query: Query, source: Source): string | undefined {
  const { op, bound } = thresholdOf(query)!;
  const { lower, upper } = rangeOfQuery(query);
  const isAlwaysMet = op === ">=" ? !isBelow(lower, bound) : op === "<=" && !isBelow(bound, upper);
  if (isAlwaysMet) return `every value is ${op}${bound}`;
  const formula = decisiveIn(query.question);
  return formula && fixedIn(formula, source)?.cause;
}

/** For a query that was proved, or in a gate bounded. */
export function vacuityOf(query: Query, source: Source): string[] {
  const cause = thresholdOf(query) ? causeOf(query, source) : "=? sets no threshold";
  return cause === undefined ? [] : [`${shorten(query.text)} is vacuous, since it cannot fail: ${cause}`];
}
