/** What has changed between a certificate and its source, in the source's own words. No verdict reads this. */
import type { Automaton, Certificate } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { showName, STEP_COST } from "../../common/names.js";
import { cite, shorten, showConstants } from "../../common/wording.js";
import { expandModel } from "../../model/encoding/index.js";
import { type Finite, stateCount } from "../../model/finite.js";
import type { Source } from "../../model/source.js";
import { showHead } from "../../model/wording.js";
import type { Problem } from "../../reductions/reduction.js";
import { metaOf } from "../../verify/meta.js";
import type { Loaded, Recipe } from "../../verify/source.js";

/** Amounts by what they are of. */
type Facts = Map<string, Fraction>;

function add(facts: Facts, what: string, amount: string): void {
  facts.set(what, Fraction.parse(amount).add(facts.get(what) ?? Fraction.ZERO));
}

function firstChange(before: Facts = new Map(), now: Facts = new Map()): string | undefined {
  for (const what of new Set([...now.keys(), ...before.keys()])) {
    const [old, own] = [before.get(what) ?? Fraction.ZERO, now.get(what) ?? Fraction.ZERO];
    if (!old.equals(own)) return `${what} was ${shorten(`${old}`)}, and is now ${shorten(`${own}`)}`;
  }
  return undefined;
}

/** States are numbered as they are found, so the numbers agree up to the first one that differs. */
function changeInFinite(
  stored: Automaton,
  { model, wording }: Problem,
  finite: Finite,
  { isContinuous }: Source,
): string | undefined {
  const nameOf = (symbol: string): string =>
    wording && Number(symbol) < stateCount(finite)
      ? `(${showHead(wording, stored.start[0], symbol)})`
      : "a state that is gone";
  const [before, now] = [stored, model].map(expandModel) as [Automaton, Automaton];
  const kept = new Set([STEP_COST, ...[...(before.labels ?? []), ...(before.costs ?? [])].map(([name]) => name)]);
  function factsOf({ rules, choices = [], labels = [], costs = [] }: Automaton): Map<string, () => Facts> {
    const notes = new Map<string, ((facts: Facts) => void)[]>();
    const note = (symbol: string, what: () => string, amount: string): void =>
      void (notes.get(symbol) ?? notes.set(symbol, []).get(symbol)!).push((facts) => add(facts, what(), amount));
    const going = (push: string[]): string => `the chance of going to ${nameOf(push[0] ?? "")}`;
    for (const [name, rows] of costs.filter(([own]) => kept.has(own)))
      for (const [, symbol, amount] of rows)
        note(
          symbol,
          () =>
            name === STEP_COST && isContinuous
              ? "the mean time until it is left"
              : `what a visit earns of ${cite(name)}`,
          amount,
        );
    for (const [, symbol, weight, , push] of rules) note(symbol, () => going(push), weight);
    for (const [state, symbol, name, moves, paid] of choices) {
      const under = (): string => ` under ${wording?.choice(state, symbol, name) || `choice ${name}`}`;
      for (const [weight, , push] of moves) note(symbol, () => going(push) + under(), weight);
      for (const [cost, amount] of paid)
        if (kept.has(cost)) note(symbol, () => `the reward ${cite(cost)}${under()}`, amount);
    }
    for (const [name, heads] of labels.filter(([own]) => kept.has(own)))
      for (const [, symbol] of heads)
        note(symbol, () => `the truth of ${name.startsWith("(") ? name : cite(name)}`, "1");
    const facts = (all: ((facts: Facts) => void)[]) => (): Facts =>
      all.reduce((found, write) => (write(found), found), new Map());
    return new Map([...notes].map(([symbol, all]) => [symbol, facts(all)]));
  }
  if (before.start[1] !== now.start[1]) return `runs now start in ${nameOf(now.start[1])}`;
  const [old, own] = [factsOf(before), factsOf(now)];
  for (let state = 0; state < stateCount(finite); state++) {
    const change = firstChange(old.get(`${state}`)?.(), own.get(`${state}`)?.());
    if (change) return `in ${nameOf(`${state}`)}, ${change}`;
  }
  return undefined;
}

function changeInGrammar(...grammars: [before: Automaton, now: Automaton]): string | undefined {
  const [before, now] = grammars.map(({ rules }) => {
    const facts: Facts = new Map();
    for (const [, left, weight, , push] of rules) {
      const which = push.length === 0 ? "only terminals" : `the nonterminals ${push.map(showName).join(" ")}`;
      add(facts, `the chance that ${showName(left)} gives ${which}`, weight);
    }
    return facts;
  });
  return firstChange(before, now);
}

function changeInText(before: string, now: string): string | undefined {
  const [old, own] = [before.split("\n"), now.split("\n")];
  const at = own.concat("\n").findIndex((line, place) => line !== old[place]);
  const shown = (line?: string): string => (line === undefined ? "missing" : cite(line.trim()));
  return before === now ? undefined : `line ${at + 1} was ${shown(old[at])}, and is now ${shown(own[at])}`;
}

/** `problem` is the source's own model, if that is what differs. Undefined where the automaton's words are the user's. */
export function changeSince(
  certificate: Certificate,
  carried: Recipe | undefined,
  loaded: Loaded,
  problem?: Problem,
): string | undefined {
  const [{ source, recipe }, { model }] = [loaded, certificate];
  const [before, now] = [metaOf(certificate).source?.constants ?? [], recipe.constants].map(
    (all) => showConstants(Object.fromEntries(all)) || "none",
  );
  if (before !== now && metaOf(certificate).source) return `--const gave ${before}, and now gives ${now}`;
  const inText = carried && recipe.format !== "umb" ? changeInText(carried.text, recipe.text) : undefined;
  if (inText || source.kind === "system" || source.kind === "automaton") return inText;
  const isComparable = problem && model.kind === "ppda" && problem.model.kind === "ppda";
  const inModel = !isComparable
    ? undefined
    : problem.finite
      ? changeInFinite(model, problem, problem.finite, source)
      : source.kind === "grammar"
        ? changeInGrammar(model, problem.model as Automaton)
        : undefined;
  return (
    inModel ??
    `the ${source.kind === "chain" ? "model" : source.kind} behaves differently than when the certificate was made`
  );
}
