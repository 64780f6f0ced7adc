/** A model's kind and size, in words. */
import type { Model } from "../../checker/index.js";
import { count } from "../../common/wording.js";
import { termCount, variablesOf } from "../../model/encoding/index.js";

export function summaryOf(model: Model): string {
  if (model.kind === "pps")
    return `a polynomial system with ${count(variablesOf(model).length, "variable")} and ${count(termCount(model), "term")}`;
  if (model.packed) {
    const { choices, rows, targets } = model.packed;
    const sizes = [count((choices ?? rows).length, "state"), ...(choices ? [count(rows.length, "choice")] : [])];
    return `a finite model with ${sizes.join(", ")} and ${count(targets.length, "transition")}`;
  }
  const { choices = [] } = model;
  const chosen = choices.flatMap(([state, symbol, , own]) => own.map((rule) => [state, symbol, ...rule] as const));
  const rules = chosen.length > 0 ? [...model.rules, ...chosen] : model.rules;
  const [states, symbols] = [new Set([model.start[0]]), new Set([model.start[1]])];
  for (const [state, symbol, , next, push] of rules) {
    states.add(state).add(next);
    symbols.add(symbol);
    for (const pushed of push) symbols.add(pushed);
  }
  return `an automaton with ${count(states.size, "state")}, ${count(symbols.size, "symbol")}${choices.length > 0 ? `, ${count(choices.length, "choice")}` : ""} and ${count(rules.length, "rule")}`;
}
