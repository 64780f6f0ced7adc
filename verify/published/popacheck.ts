/** Whether POPACheck's `Query:` line is the query in the header of the model's file. */
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { inFile } from "../../common/parsing.js";
import { parsePomcFormula } from "../../query/parse.js";
import type { Expression, Formula, Query } from "../../query/syntax.js";

const TERMINATION = /^(?:Approx\w+Query|CompQuery)\b/;
/** POPACheck prints types where the source has none: the width of a literal, casts, and the sign of a division. */
const TYPES = /\[\d+\](?=\d)|(?<=\()(?:[us]ext|trunc) | to \d+ bits(?=\))|(?<= [/%])[us](?= )/g;
const MIRRORED: Readonly<Record<string, string>> = { ">": "<", ">=": "<=" };

/** POPACheck has only `=`, `<` and `<=`, and numbers for truth values. */
function valueShape(expression: Expression): string {
  if (expression.kind === "number") return expression.digits;
  if (expression.kind === "boolean") return String(Number(expression.value));
  if (expression.kind === "name") return expression.name;
  if (expression.kind === "index") return `${expression.name}[${valueShape(expression.index)}]`;
  if (expression.kind === "unary") return `(${expression.op} ${valueShape(expression.operand)})`;
  if (expression.kind !== "binary") return JSON.stringify(expression);
  const { op } = expression;
  const [left, right] = [valueShape(expression.left), valueShape(expression.right)];
  if (op === "!=") return `(! (= ${left} ${right}))`;
  return op in MIRRORED ? `(${MIRRORED[op]} ${right} ${left})` : `(${op} ${left} ${right})`;
}

/** A global `x` is printed as `[| x]`. */
function shapeOf(formula: Formula): string {
  if (formula.kind === "condition") return valueShape(formula.test);
  if (formula.kind === "scoped") return (formula.procedure ? `${formula.procedure}|` : "") + valueShape(formula.test);
  if ("operand" in formula) return `(${formula.kind} ${shapeOf(formula.operand)})`;
  if ("left" in formula) return `(${formula.kind} ${shapeOf(formula.left)} ${shapeOf(formula.right)})`;
  return JSON.stringify(formula);
}

export function asksTheSame(printed: string, { question }: Query, limits: Limits): boolean {
  if (question.kind !== "probability") return false;
  const { formula } = question;
  const isTermination = formula.kind === "eventually" && formula.operand.kind === "terminated";
  if (TERMINATION.test(printed)) return isTermination;
  const text = printed.replace(TYPES, "").replace(/\bPN /g, "N ");
  const asked = orRefusal(() => parsePomcFormula(text, inFile("query", text, limits)));
  return !(asked instanceof InputError) && shapeOf(asked) === shapeOf(formula);
}
