/** The costs of a grammar: the length of its output, and how often each symbol occurs. */
import { STEP_COST } from "../../common/names.js";
import type { Helpers } from "./helpers.js";
import type { Nonterminals } from "./production.js";

export const LENGTH_COST = "terminals";

export type Counter = { readonly of: "length" } | { readonly of: "nonterminal" | "terminal"; readonly symbol: string };

/** By name. A symbol whose name is taken is written in brackets, or in quotes if it is a terminal. */
export function countersOf(nonterminals: Nonterminals, helpers: Helpers, withTerminals: boolean): Map<string, Counter> {
  const counters = new Map<string, Counter>([[LENGTH_COST, { of: "length" }]]);
  const terminals = new Set<string>();
  for (const { outputs } of nonterminals.values())
    for (const output of outputs) output.forEach((t) => terminals.add(t));

  function add(of: "nonterminal" | "terminal", symbol: string, open: string, close: string): void {
    const isAnothers = (name: string): boolean => name !== symbol && (nonterminals.has(name) || terminals.has(name));
    let name = symbol;
    while (name === STEP_COST || counters.has(name) || isAnothers(name)) name = open + name + close;
    counters.set(name, { of, symbol });
  }
  for (const symbol of nonterminals.keys()) if (!helpers.has(symbol)) add("nonterminal", symbol, "<", ">");
  for (const symbol of terminals) add("terminal", symbol, "'", "'");
  return withTerminals ? counters : new Map([...counters].filter(([, { of }]) => of === "nonterminal"));
}

/** What a rule of `left` with these terminals adds to the count. */
export function amountOf(counter: Counter, left: string, output: readonly string[]): number {
  if (counter.of === "length") return output.length;
  if (counter.of === "nonterminal") return left === counter.symbol ? 1 : 0;
  return output.filter((terminal) => terminal === counter.symbol).length;
}
