/** The query that the header of a `.pomc` file asks. */
import { InputError } from "../../common/errors.js";
import type { ParseContext } from "../../common/parsing.js";
import { parsePomcFormula, parseQuery } from "../../query/parse.js";
import { showFormula } from "../../query/show.js";
import type { Query } from "../../query/syntax.js";
import type { Header } from "./syntax.js";

export function queryOf(
  { kind, op, bound, formula: written, at = 0 }: Header,
  { limits, locate }: ParseContext,
): Query {
  if (kind === "approximate" || kind === "comparison") {
    if (written) throw new InputError("only a qualitative or quantitative query has a formula", locate(written.at));
    return parseQuery(`P${op ?? "="}${bound ?? "?"} [F terminated]`, limits, locate(at));
  }
  if (!written) throw new InputError(`a ${kind} query needs a line "formula = ...;" after it`, locate(at));
  const formula = parsePomcFormula(written.text, { limits, locate: (offset) => locate(written.at + offset) });
  const question = { kind: "probability", formula } as const;
  if (kind === "quantitative") return { text: `P=? [${showFormula(formula)}]`, question };
  return { text: `P>=1 [${showFormula(formula)}]`, question, threshold: { op: ">=", bound: "1" } };
}
