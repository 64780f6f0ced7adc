/** Sets of heads, and the heads that an automaton can have on top. */
import type { Automaton } from "../checker/index.js";
import type { Place } from "../common/errors.js";
import { type Limits, pastLimit } from "../common/limits.js";

export type Head = [state: string, symbol: string];

/** Iterates state by state, in the order of insertion. */
export class HeadMap<Value> {
  private readonly byState = new Map<string, Map<string, Value>>();
  size = 0;

  get(state: string, symbol: string): Value | undefined {
    return this.byState.get(state)?.get(symbol);
  }

  set(state: string, symbol: string, value: Value): Value {
    let bySymbol = this.byState.get(state);
    if (!bySymbol) this.byState.set(state, (bySymbol = new Map()));
    const before = bySymbol.size;
    this.size += bySymbol.set(symbol, value).size - before;
    return value;
  }

  *[Symbol.iterator](): Generator<[state: string, symbol: string, value: Value]> {
    for (const [state, bySymbol] of this.byState) for (const [symbol, value] of bySymbol) yield [state, symbol, value];
  }
}

export class HeadSet {
  private readonly members = new HeadMap<true>();

  constructor(heads: Iterable<readonly [string, string]> = []) {
    for (const [state, symbol] of heads) this.add(state, symbol);
  }

  get size(): number {
    return this.members.size;
  }

  add(state: string, symbol: string): void {
    this.members.set(state, symbol, true);
  }

  has(state: string, symbol: string): boolean {
    return this.members.get(state, symbol) === true;
  }

  *[Symbol.iterator](): Generator<Head> {
    for (const [state, symbol] of this.members) yield [state, symbol];
  }
}

/** The ordinary rules, and then those of every choice. */
export function allRulesOf({ rules, choices }: Automaton): Automaton["rules"] {
  if (!choices) return rules;
  return rules.concat(
    choices.flatMap(([state, symbol, , moves]) =>
      moves.map((move): Automaton["rules"][number] => [state, symbol, ...move]),
    ),
  );
}

export function statesOf(model: Automaton): Set<string> {
  const states = new Set([model.start[0]]);
  for (const rule of allRulesOf(model)) states.add(rule[0]).add(rule[3]);
  for (const [state] of model.choices ?? []) states.add(state);
  return states;
}

/** The states that a pop can lead to. A run ends in one of them. */
export function exitStatesOf(model: Automaton): Set<string> {
  const states = new Set<string>();
  for (const rule of allRulesOf(model)) if (rule[4].length === 0) states.add(rule[3]);
  return states;
}

/** Every head that has rules, choices or a label, and every head that a push or a pop may bring to the top. */
export function headsOf(model: Automaton, limits: Limits, place?: Place): HeadSet {
  const [heads, buried] = [new HeadSet([model.start]), new Set<string>()];
  for (const [state, symbol, , next, push] of allRulesOf(model)) {
    heads.add(state, symbol);
    if (push.length > 0) heads.add(next, push[0]!);
    for (let depth = 1; depth < push.length; depth++) buried.add(push[depth]!);
  }
  for (const [state, symbol] of model.choices ?? []) heads.add(state, symbol);
  const exits = exitStatesOf(model);
  if (exits.size * buried.size > limits.states)
    throw pastLimit(limits, "states", "there are too many heads to label", place);
  for (const state of exits) for (const symbol of buried) heads.add(state, symbol);
  for (const [, members] of model.labels ?? []) for (const [state, symbol] of members) heads.add(state, symbol);
  return heads;
}
