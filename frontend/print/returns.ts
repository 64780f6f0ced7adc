/** The equations of an automaton's return probabilities. */
import type { Automaton, Choice, Equations } from "../../checker/index.js";
import { isZeroNumeral } from "../../common/fraction.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { HeadMap } from "../../model/heads.js";
import { showSymbols } from "./names.js";

type Term = Equations["equations"][number][1][number];

export interface ExploredRule {
  /** The choice that it belongs to, if its head has any. */
  readonly choice: string | undefined;
  readonly weight: string;
  readonly push: readonly string[];
  /** The states in which each pushed symbol can come to the top, and last those in which the rule can return. */
  readonly states: Set<string>[];
  readonly head: ExploredHead;
}

export interface ExploredHead {
  readonly names: readonly [state: string, symbol: string];
  readonly rules: ExploredRule[];
  readonly exits: Set<string>;
  /** The rules that go on when this head returns, each with the position it then has. */
  readonly waiting: [ExploredRule, number][];
}

/** The heads that a run can reach, the start first, and the states in which each can return. */
export function explore(model: Automaton, limits: Limits): HeadMap<ExploredHead> {
  const written = new HeadMap<[choice: string | undefined, weight: string, next: string, push: string[]][]>();
  const write = (state: string, symbol: string, choice: string | undefined, move: Choice[3][number]): void => {
    if (!isZeroNumeral(move[0])) (written.get(state, symbol) ?? written.set(state, symbol, [])).push([choice, ...move]);
  };
  for (const [state, symbol, ...move] of model.rules) write(state, symbol, undefined, move);
  for (const [state, symbol, name, moves] of model.choices ?? [])
    for (const move of moves) write(state, symbol, name, move);
  const [heads, pending] = [new HeadMap<ExploredHead>(), [] as [ExploredRule, number, string][]];
  const arrive = (rule: ExploredRule, position: number, state: string): void => {
    const states = (rule.states[position] ??= new Set());
    if (states.size < states.add(state).size) pending.push([rule, position, state]);
  };
  const visit = (state: string, symbol: string): ExploredHead => {
    const head = heads.set(state, symbol, { names: [state, symbol], rules: [], exits: new Set(), waiting: [] });
    if (heads.size > limits.states) throw pastLimit(limits, "states", "the automaton has too many heads");
    for (const [choice, weight, next, push] of written.get(state, symbol) ?? []) {
      head.rules.push({ choice, weight, push, states: [], head });
      arrive(head.rules.at(-1)!, 0, next);
    }
    return head;
  };
  visit(...model.start);
  for (const [rule, position, state] of pending) {
    const symbol = rule.push[position];
    if (symbol !== undefined) {
      const top = heads.get(state, symbol) ?? visit(state, symbol);
      top.waiting.push([rule, position + 1]);
      for (const exit of top.exits) arrive(rule, position + 1, exit);
    } else if (rule.head.exits.size < rule.head.exits.add(state).size) {
      for (const [caller, after] of rule.head.waiting) arrive(caller, after, state);
    }
  }
  return heads;
}

/** `q.Z.r` is easy to type in a query. Other names are spelt as in a `.ppda`, so that no two lists give one text. */
function nameOf(parts: readonly string[]): string {
  const plain = parts.every((part) => /^\w+$/.test(part)) && !/^\d/.test(parts[0]!);
  return plain ? parts.join(".") : `[${showSymbols(parts)}]`;
}

/** Every return probability that is not 0, with variables for the first symbols of long rules. */
function allEquations(heads: HeadMap<ExploredHead>, limits: Limits): Map<string, Term[]> {
  const equations = new Map<string, Term[]>();
  let made = 0;
  const addTo = (sums: Map<string, Term[]>, key: string, term: Term): void => {
    if (!sums.get(key)?.push(term)) sums.set(key, [term]);
  };
  for (const [state, symbol, { rules }] of heads) {
    rules.forEach(({ weight, push, states }, number) => {
      let at = new Map([...states[0]!].map((next): [string, Term[]] => [next, [[weight, []]]]));
      push.forEach((pushed, position) => {
        const after = new Map<string, Term[]>();
        for (const [now, terms] of at) {
          // Multiplied out, a rule that pushes k symbols would have exponentially many terms.
          const prefix = terms.length > 1 && nameOf([state, symbol, `rule${number + 1}`, `after${position}`, now]);
          if (prefix) equations.set(prefix, terms);
          const [coefficient, factors] = prefix ? ["1", [prefix]] : terms[0]!;
          const { exits } = heads.get(now, pushed)!;
          for (const exit of exits) addTo(after, exit, [coefficient, [...factors, nameOf([now, pushed, exit])]]);
          made += exits.size - 1;
        }
        if (made > limits.states) throw pastLimit(limits, "states", "the equations have too many terms");
        at = after;
      });
      for (const [exit, terms] of at) for (const term of terms) addTo(equations, nameOf([state, symbol, exit]), term);
    });
  }
  return equations;
}

/** The start's return probabilities, and then all that they depend on. If no run terminates, that is one equation. */
export function returnEquations(model: Automaton, limits: Limits): Equations {
  const heads = explore(model, limits);
  const needed = new Set([...heads.get(...model.start)!.exits].map((exit) => nameOf([...model.start, exit])));
  if (needed.size === 0) return { kind: "pps", equations: [[nameOf([...model.start, model.start[0]]), []]] };
  const all = allEquations(heads, limits);
  for (const name of needed) for (const [, factors] of all.get(name)!) for (const factor of factors) needed.add(factor);
  return { kind: "pps", equations: [...needed].map((name) => [name, all.get(name)!]) };
}
