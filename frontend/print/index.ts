/** Models as text that reads back to an equivalent model, or as a picture. */
import type { Automaton, Choice, Equations, Model } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../../common/limits.js";
import { quote } from "../../common/names.js";
import { expandModel } from "../../model/encoding/index.js";
import { allRulesOf, statesOf } from "../../model/heads.js";
import type { Wording } from "../../model/source.js";
import { showHead } from "../../model/wording.js";
import { automatonPicture, systemPicture } from "./dot.js";
import { showSymbol, showSymbols, showVariable } from "./names.js";
import { returnEquations } from "./returns.js";

export const PRINT_FORMATS = ["ppda", "pps", "dot"] as const;
export type PrintFormat = (typeof PRINT_FORMATS)[number];

const WIDTH = 110;

/** Joins items, and breaks the line after a separator where it grows long. */
function wrap(lead: string, items: readonly string[], separator: string): string {
  let width = lead.length;
  const spaced = items.map((item, index) => {
    const breaks = index > 0 && width + item.length > WIDTH;
    width = (breaks ? 2 : width + 1) + item.length + separator.length;
    return (breaks ? "\n  " : " ") + item;
  });
  return lead + spaced.join(separator);
}

function automatonLines(model: Automaton): string[] {
  const { start, rules, choices = [], labels = [], costs = [] } = model;
  const [states, symbols] = [statesOf(model), new Set([start[1]])];
  for (const [, symbol, , , push] of allRulesOf(model)) for (const name of [symbol, ...push]) symbols.add(name);
  for (const [, symbol] of choices) symbols.add(symbol);
  // No run reaches a head with a name that no rule has, and the reader would take it for a misspelling.
  const known = ([state, symbol]: readonly string[]): boolean => states.has(state!) && symbols.has(symbol!);
  const withAmount = (names: readonly string[], amount: string): string => `${showSymbols(names)} [${amount}]`;
  const showChoice = ([state, symbol, name]: Choice): string => `${showSymbols([state, symbol])} [${showSymbol(name)}]`;
  const choiceLine = (choice: Choice): string => {
    // A choice without rules is stuck, and so is one whose only rule has no weight.
    const moves = choice[3].length > 0 ? choice[3] : [["0", choice[0], []] as const];
    const items = moves.map(([weight, next, push]) => withAmount([next, ...push], weight));
    return wrap(`${showChoice(choice)} ->`, items, " |");
  };
  return [
    `start ${showSymbols(start)}`,
    ...rules.map(([q, z, weight, next, push]) => `${showSymbols([q, z])} -> ${withAmount([next, ...push], weight)}`),
    ...choices.map(choiceLine),
    ...labels.map(([name, heads]) => wrap(`label ${quote(name)} =`, heads.filter(known).map(showSymbols), ",")),
    ...costs.map(([name, rows]) => {
      const items = rows.filter(known).map(([state, symbol, cost]) => withAmount([state, symbol], cost));
      for (const choice of choices)
        for (const [paid, cost] of choice[4]) if (paid === name) items.push(`${showChoice(choice)} [${cost}]`);
      return wrap(`cost ${quote(name)} =`, items, ",");
    }),
  ];
}

/** What the numbers of a finite model's states stand for. */
function legendOf(model: Automaton, wording?: Wording): string[] {
  const symbols = new Set([model.start[1], ...allRulesOf(model).flatMap((rule) => rule[4])]);
  const lines = wording
    ? [...symbols].map((symbol) => [symbol, showHead(wording, model.start[0], symbol)] as const)
    : [];
  return lines.flatMap(([symbol, name]) => (name === `state=${symbol}` ? [] : [`# ${symbol}: ${quote(name)}`]));
}

function showTerm([coefficient, factors]: [string, string[]]): string {
  const exponents = new Map<string, number>();
  for (const name of factors) exponents.set(name, (exponents.get(name) ?? 0) + 1);
  const powers = [...exponents].map(([name, exponent]) => showVariable(name) + (exponent > 1 ? `^${exponent}` : ""));
  return (coefficient === "1" && powers.length > 0 ? powers : [coefficient, ...powers]).join(" * ");
}

const systemLines = ({ equations }: Equations): string[] =>
  equations.map(([name, terms]) => wrap(`${showVariable(name)} =`, terms.length ? terms.map(showTerm) : ["0"], " +"));

function linesOf(model: Model, format: PrintFormat, limits: Limits, wording?: Wording): string[] {
  if (model.kind === "pps") {
    if (format === "ppda") throw new InputError("a polynomial system is not an automaton; print it as pps or dot");
    return format === "pps" ? systemLines(model) : systemPicture(model);
  }
  if (format !== "pps")
    return format === "ppda"
      ? [...legendOf(model, wording), ...automatonLines(model)]
      : automatonPicture(model, limits, wording);
  if (model.choices?.length)
    throw new InputError("a model with choices has no polynomial equations; print it as ppda or dot");
  const legend = "# q.Z.r is the probability of terminating in state r, from state q with Z alone on the stack.";
  return [legend, ...systemLines(returnEquations(model, limits))];
}

export function printModel(
  model: Model,
  format: PrintFormat,
  limits: Limits = DEFAULT_LIMITS,
  wording?: Wording,
): string {
  return `${linesOf(model.kind === "pps" ? expandModel(model) : model, format, limits, wording).join("\n")}\n`;
}
