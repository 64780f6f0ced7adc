/** Canonical text for formulas. It parses back to the same tree, so two formulas with one text mean the same. */
import { quote, showName } from "../common/names.js";
import { isTruth } from "./kinds.js";
import { UNKNOWN } from "./quantiles.js";
import type { CostName, Expression, Formula, Query, Question, Subquery, Window } from "./syntax.js";

const INFIX = { and: "&", or: "|", xor: "Xor", implies: "=>", iff: "<=>", until: "U", Ud: "Ud", Uu: "Uu" };
const PREFIX: Record<string, string> = { next: "X", eventually: "F", always: "G" };

export function showExpression(expression: Expression): string {
  const inner = (part: Expression): string =>
    part.kind === "binary" || part.kind === "if" ? `(${showExpression(part)})` : showExpression(part);
  switch (expression.kind) {
    case "number":
      return expression.digits + (expression.type ?? "");
    case "boolean":
      return String(expression.value);
    case "name":
      return showName(expression.name);
    case "query":
      return showSubquery(expression.query);
    case "index":
      return `${expression.name}[${showExpression(expression.index)}]`;
    case "unary":
      return expression.op + inner(expression.operand);
    case "call":
      return `${expression.name}(${expression.args.map(showExpression).join(",")})`;
    case "if":
      return `${inner(expression.test)} ? ${inner(expression.then)} : ${inner(expression.otherwise)}`;
    case "binary":
      return inner(expression.left) + expression.op + inner(expression.right);
  }
}

export function showFormula(formula: Formula): string {
  const inner = (part: Formula): string => {
    const loose = "left" in part || ("operand" in part && part.kind !== "not");
    return loose ? `(${showFormula(part)})` : showFormula(part);
  };
  if (formula.kind === "windowed")
    return `${inner(formula.left)} U${showWindow(formula.window)} (${showFormula(formula.right)})`;
  if ("left" in formula) {
    const chained = formula.left.kind === formula.kind && (formula.kind === "and" || formula.kind === "or");
    return `${chained ? showFormula(formula.left) : inner(formula.left)} ${INFIX[formula.kind]} ${inner(formula.right)}`;
  }
  if ("operand" in formula) {
    return (formula.kind === "not" ? "!" : `${PREFIX[formula.kind] ?? formula.kind} `) + inner(formula.operand);
  }
  switch (formula.kind) {
    case "constant":
      return String(formula.value);
    case "label":
      return quote(formula.name);
    case "terminated":
      return "terminated";
    case "stack":
      return `stack(${quote(formula.pattern)})`;
    case "condition":
      // A model may have a variable of that name, which must not print as the keyword.
      return showExpression(formula.test).replace(/^terminated$/, "terminated=true");
    case "scoped":
      return `[${formula.procedure ?? ""}|${showExpression(formula.test)}]`;
  }
}

/** The label that a model gives to the heads where a state formula holds. Brackets keep it apart from users' labels. */
export function labelName(formula: Formula): string {
  return formula.kind === "label" ? formula.name : `(${showFormula(formula)})`;
}

/** Without a cost, steps are counted. The default cost is `{""}`, which only `R` and `rew` can do without. */
const showCost = (cost?: CostName): string =>
  cost === undefined ? "" : `{${typeof cost === "number" ? cost : quote(cost)}}`;
const unlessDefault = (cost: CostName): string => (cost === "" ? "" : showCost(cost));
const inBrackets = (formula: Formula): string => `(${showFormula(formula)})`;

function showWindow({ cost, from, to }: Window): string {
  const [after, before] = [
    from && `${from.strict ? ">" : ">="}${from.bound}`,
    to && `${to.strict ? "<" : "<="}${to.bound}`,
  ];
  const counted = cost === undefined ? "" : `rew${unlessDefault(cost)}`;
  if (!from || !to) {
    const side = after ?? before ?? ">=0";
    return cost === "" ? `^{${counted}${side}}` : showCost(cost) + side;
  }
  if (cost !== "" && !from.strict && !to.strict) return `${showCost(cost)}[${from.bound},${to.bound}]`;
  return `^{${counted}${after},${counted}${before}}`;
}

/** The operator, and what stands in its square brackets. */
function partsOf(question: Question): [operator: string, body?: string] {
  const given = "given" in question && question.given ? ` given F ${inBrackets(question.given)}` : "";
  const reward = (cost?: CostName): string => (cost === undefined ? "T" : `R${unlessDefault(cost)}`);
  switch (question.kind) {
    case "ast":
    case "past":
      return [question.kind];
    case "truth":
      return [inBrackets(question.formula)];
    case "number":
      return [`(${showExpression(question.value)})`];
    case "quantified":
      return [question.quantifier, partsOf(question.path)[1]];
    case "variable":
      return [showName(question.name)];
    case "probability":
      return ["P", inBrackets(question.formula) + given];
    case "bounded": {
      const { left, right, window, negated } = question;
      const until = `${inBrackets(left)} U${showWindow(window)} ${inBrackets(right)}`;
      return ["P", negated ? `!(${until})` : until];
    }
    case "instant":
      return [reward(question.cost), `I=${question.time}`];
    case "cumulative":
      return [reward(question.cost), `C<=${question.steps}`];
    case "discounted":
      return [
        reward(question.cost),
        `C${question.steps === undefined ? "" : `<=${question.steps} `}discount=${question.factor}`,
      ];
    case "quantile": {
      const { path, chance, optimum } = question;
      return [`quantile(${UNKNOWN}, ${showQuery({ question: path, threshold: chance, optimum })})`];
    }
    case "steady":
      return ["S", showFormula(question.states)];
    case "average":
      return [reward(question.cost), "S"];
    case "final":
      return ["E", showExpression(question.value) + given];
    case "finalVariance":
      return ["Var", showExpression(question.value)];
    case "expected":
      return [reward(question.cost), `F ${inBrackets(question.target)}${given}`];
    case "cosafe":
      return [reward(question.cost), inBrackets(question.formula)];
    case "total":
      return [reward(question.cost), "C"];
    case "conditional":
      return [reward(question.cost), "F terminated || F terminated"];
    case "variance":
      return [`Var${showCost(question.cost)}`, `F ${inBrackets(question.target ?? { kind: "terminated" })}`];
  }
}

const isComparedBehind = ({ kind }: Question): boolean => kind === "number" || kind === "quantile";

function showSubquery({ filter, ...query }: Subquery): string {
  const text = showQuery(query);
  if (filter) return `filter(${filter.op}, ${text}, ${showFormula(filter.states)})`;
  return query.threshold && isComparedBehind(query.question) ? `(${text})` : text;
}

export function showQuery(query: Pick<Query, "question" | "threshold" | "optimum" | "filter">): string {
  const { question, threshold, optimum, filter } = query;
  const relation = threshold && threshold.op + threshold.bound;
  if (filter) {
    const isInside = filter.op === "forall" || filter.op === "exists" || isTruth(question);
    const inner = showQuery({ question, optimum, threshold: isInside ? threshold : undefined });
    return `filter(${filter.op}, ${inner}, ${showFormula(filter.states)})${isInside ? "" : (relation ?? "")}`;
  }
  const [operator, body] = partsOf(question);
  if (question.kind === "ast" || question.kind === "past") return operator;
  if (isComparedBehind(question)) return operator + (relation ?? "");
  if (isTruth(question)) {
    const text = body === undefined ? operator : `${operator} [${body}]`;
    return threshold && (threshold.op.startsWith("<") || threshold.bound === "0") ? `(${text})=false` : text;
  }
  const asked = operator + (optimum ?? "") + (relation ?? "=?");
  return body === undefined ? asked : `${asked} [${body}]`;
}

/** As a user would write it, without the brackets around a whole formula. */
export function showBriefly(query: Parameters<typeof showQuery>[0]): string {
  const { question, filter } = query;
  const isWhole = question.kind === "probability" && !question.given && !filter;
  return isWhole ? showQuery(query).replace(/ \[\((.*)\)\]$/s, " [$1]") : showQuery(query);
}
