/** What has changed between a certificate and its source, in the source's own words. No verdict reads this. */
import type { Automaton, Certificate } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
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

type Difference = { readonly what: string; readonly before: string; readonly now: string };

function firstDifference(before: Facts = new Map(), now: Facts = new Map()): Difference | undefined {
  for (const what of new Set([...now.keys(), ...before.keys()])) {
    const [old, own] = [before.get(what) ?? Fraction.ZERO, now.get(what) ?? Fraction.ZERO];
    if (!old.equals(own)) return { what, before: shorten(`${old}`), now: shorten(`${own}`) };
  }
  return undefined;
}

const MOST_SHOWN = 4;

function someOf(items: readonly string[], separator: string): string {
  const more = items.length - MOST_SHOWN;
  return [...items.slice(0, MOST_SHOWN), ...(more > 0 ? [`and ${more} more`] : [])].join(separator);
}

/** What a model says of one state: where each of its choices leads, and its costs and labels. */
type StateFacts = { readonly moves: Map<string, Facts>; readonly others: Facts };

function factsByState(model: Automaton, kept: ReadonlySet<string>, words: Words): Map<string, StateFacts> {
  const { rules, choices = [], labels = [], costs = [] } = model;
  const states = new Map<string, StateFacts>();
  const at = (symbol: string): StateFacts => cached(states, symbol, () => ({ moves: new Map(), others: new Map() }));
  const movesOf = (symbol: string, under: string): Facts => cached(at(symbol).moves, under, () => new Map());
  for (const [, symbol, weight, , [next = ""]] of rules) add(movesOf(symbol, ""), next, weight);
  for (const [, symbol, name, moves, paid] of choices) {
    for (const [weight, , [next = ""]] of moves) add(movesOf(symbol, name), next, weight);
    for (const [cost, amount] of paid.filter(([own]) => kept.has(own)))
      add(at(symbol).others, `the reward ${cite(cost)}${words.under(symbol, name)}`, amount);
  }
  for (const [name, rows] of costs.filter(([own]) => kept.has(own)))
    for (const [, symbol, amount] of rows) add(at(symbol).others, words.cost(name), amount);
  for (const [name, heads] of labels.filter(([own]) => kept.has(own)))
    for (const [, symbol] of heads)
      add(at(symbol).others, `the truth of ${name.startsWith("(") ? name : cite(name)}`, "1");
  return states;
}

interface Words {
  state(symbol: string): string;
  under(symbol: string, choice: string): string;
  cost(name: string): string;
}

function changeInState(symbol: string, words: Words, before?: StateFacts, now?: StateFacts): string | undefined {
  const other = firstDifference(before?.others, now?.others);
  const choices = new Set([...(now?.moves.keys() ?? []), ...(before?.moves.keys() ?? [])]);
  const choice = [...choices].find((name) => firstDifference(before?.moves.get(name), now?.moves.get(name)));
  if (choice === undefined)
    return other && `${other.what} is now ${other.now}, where the certificate has ${other.before}`;
  const [old, own] = [before?.moves.get(choice), now?.moves.get(choice)];
  if (!old || !own) return `the choices are not those of the certificate`;
  const going = [...own].map(([next, chance]) => `${shorten(`${chance}`)} to ${words.state(next)}`);
  const stored = [...old.values()].map((chance) => shorten(`${chance}`));
  const isAlike = `${[...own.values()]}` === `${[...old.values()]}`;
  const theirs = isAlike ? "the certificate's lead elsewhere" : `the certificate has ${someOf(stored, ", ")}`;
  return `the chances${words.under(symbol, choice)} are now ${someOf(going, ", ")}, where ${theirs}`;
}

/** A certificate only numbers its states, and an edit may renumber them. So only the source's side is given names. */
function changeInFinite(
  stored: Automaton,
  { model, wording }: Problem,
  finite: Finite,
  { isContinuous }: Source,
): string | undefined {
  if (!wording) return undefined;
  const isPresent = (symbol: string): boolean => Number(symbol) < stateCount(finite);
  const [before, now] = [stored, model].map(expandModel) as [Automaton, Automaton];
  const words: Words = {
    state: (symbol) => (isPresent(symbol) ? `(${showHead(wording, now.start[0], symbol)})` : "a state of ppcert's own"),
    under: (symbol, name) =>
      name && ` under ${(isPresent(symbol) && wording.choice(now.start[0], symbol, name)) || `choice ${name}`}`,
    cost: (name) =>
      name === STEP_COST && isContinuous ? "the mean time until it is left" : `what a visit earns of ${cite(name)}`,
  };
  if (before.start[1] !== now.start[1]) return `the start, ${words.state(now.start[1])}, is not the certificate's`;
  const kept = new Set([STEP_COST, ...[...(before.labels ?? []), ...(before.costs ?? [])].map(([name]) => name)]);
  const [old, own] = [factsByState(before, kept, words), factsByState(now, kept, words)];
  for (let state = 0; state < stateCount(finite); state++) {
    const change = changeInState(`${state}`, words, old.get(`${state}`), own.get(`${state}`));
    if (change) return `in ${words.state(`${state}`)}, ${change}`;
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
  const found = firstDifference(before, now);
  return found && `${found.what} was ${found.before}, and is now ${found.now}`;
}

type Line = { readonly number: number; readonly text: string };

const linesOf = (source: string): Line[] =>
  source.split("\n").flatMap((line, at) => (line.trim() ? [{ number: at + 1, text: line.trim() }] : []));

/** The lines for which the others have no equal left. */
function unmatched(lines: readonly Line[], others: readonly Line[]): Line[] {
  const left = new Map<string, number>();
  for (const { text } of others) left.set(text, (left.get(text) ?? 0) + 1);
  return lines.filter(({ text }) => left.set(text, (left.get(text) ?? 0) - 1).get(text)! < 0);
}

/** Several lines, since the first that differs may be only a comment, or have been pushed down by a new one. */
function changeInText(before: string, now: string): string | undefined {
  const [old, own] = [linesOf(before), linesOf(now)];
  const gone = new Map(unmatched(old, own).map(({ number, text }) => [number, text]));
  const written = unmatched(own, old).map(({ number, text }) => {
    const earlier = gone.get(number);
    gone.delete(number);
    return `line ${number} ${earlier === undefined ? "is new:" : `was ${cite(earlier)}, and is now`} ${cite(text)}`;
  });
  return someOf([...written, ...[...gone.values()].map((text) => `${cite(text)} is gone`)], "; ") || undefined;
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
