/** Requirements that no model with these variables could break. */
import type { Enclosure } from "../../common/enclosure.js";
import { shorten } from "../../common/wording.js";
import type { Source } from "../../model/source.js";
import { holdsQuery } from "../../query/compound.js";
import { holds, isStateFormula } from "../../query/formulas.js";
import { rangeOfQuery, thresholdOf } from "../../query/kinds.js";
import { showFormula } from "../../query/show.js";
import type { Formula, Query, Question } from "../../query/syntax.js";
import { judge } from "../../verify/judge.js";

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
  if (values.size > 1) return undefined;
  const causes = new Set([left, right].flatMap((side) => side?.cause ?? []));
  return { value: values.has(true), cause: [...causes].join("; ") };
}

/** The chance of a formula, or the share of time in which it holds, where that is 0 or 1 in every model. */
function fixedChance(question: Question, source: Source): Fixed {
  switch (question.kind) {
    case "quantified":
      return fixedChance(question.path, source);
    case "truth":
      return fixedIn(question.formula, source);
    case "probability":
      // A condition may cease to be possible, and the requirement then fails.
      return question.given ? undefined : fixedIn(question.formula, source);
    case "steady":
      return fixedIn(question.states, source);
    case "bounded": {
      const { right, window, negated } = question;
      const goal = fixedIn(right, source);
      // A run need not last until the window opens.
      if (!goal || (goal.value && (window.from || window.to?.strict))) return undefined;
      return { ...goal, value: goal.value !== negated };
    }
    default:
      return undefined;
  }
}

function fixedValue(question: Question, source: Source): { value: string; cause: string } | undefined {
  if (question.kind === "expected") {
    const target = question.given ? undefined : fixedIn(question.target, source);
    return target && { ...target, value: target.value ? "0" : "inf" };
  }
  const chance = fixedChance(question, source);
  return chance && { ...chance, value: chance.value ? "1" : "0" };
}

function causeOf(query: Query, source: Source): string | undefined {
  const threshold = thresholdOf(query)!;
  const isMet = (values: Enclosure): boolean =>
    values.lower !== "-inf" && judge(values, threshold, "1/2").verdict === "proved";
  if (isMet(rangeOfQuery(query))) return `every value is ${threshold.op}${threshold.bound}`;
  const fixed = fixedValue(query.question, source);
  return fixed && isMet({ lower: fixed.value, upper: fixed.value }) ? fixed.cause : undefined;
}

/** A query without a threshold is taken for a requirement of a gate. */
export function vacuityOf(query: Query, source: Source): string[] {
  const cause = thresholdOf(query) ? causeOf(query, source) : "=? sets no threshold";
  return cause === undefined ? [] : [`${shorten(query.text)} is vacuous, since it cannot fail: ${cause}`];
}
