/** The rules that lead to further nonterminals, in the words of the file. */
import { cite } from "../../common/wording.js";
import type { Branch } from "../../model/source.js";
import { rescale } from "../reading/weights.js";
import type { Helpers } from "./helpers.js";
import type { GrammarSymbol, Nonterminals, Production } from "./production.js";

function describe({ left, right, line }: Production, helpers: Helpers): string {
  const show = (symbol: GrammarSymbol): string => {
    if (typeof symbol === "string") return helpers.has(symbol) ? "(...)" : symbol;
    return symbol.terminal === "" ? "" : `'${symbol.terminal}'`;
  };
  const words = right
    .filter((symbol) => symbol !== left || !helpers.has(left))
    .map(show)
    .filter(Boolean)
    .join(" ");
  const rule = helpers.has(left) ? `the part ${cite(words)} of the rule` : cite(`${left} -> ${words}`);
  return `${rule} on line ${line.place().line}`;
}

export function branchesOf(nonterminals: Nonterminals, helpers: Helpers): Branch[] {
  return [...nonterminals.values()].flatMap(({ branches, divisor }) =>
    branches.map(([[, left, weight, , push], production]) => ({
      left,
      push,
      weight: divisor ? rescale(weight, divisor) : weight,
      describe: () => describe(production, helpers),
    })),
  );
}
