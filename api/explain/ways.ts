/** The likeliest ways from a start to a set of states: Dijkstra's search, in which a state may be met several times. */
import type { Automaton } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import { type Finite, FINITE_STATE } from "../../model/finite.js";
import { type Head, HeadMap } from "../../model/heads.js";

export type Move<Node> = { readonly to: Node; readonly weight: string; readonly choice?: string };

export interface Graph<Node> {
  movesFrom(node: Node): Move<Node>[];
  headOf(node: Node): Head;
}

export type Trail<Node> = {
  readonly node: Node;
  readonly length: number;
  readonly surprise: number;
  readonly last?: { readonly trail: Trail<Node>; readonly move: Move<Node> };
};

const MOST_TRAILS = 1_000_000;

/** A binary heap, with the least surprise on top. */
class Frontier<Node> {
  private readonly trails: Trail<Node>[] = [];

  push(trail: Trail<Node>): void {
    const { trails } = this;
    let at = trails.length;
    for (; at > 0 && trails[(at - 1) >> 1]!.surprise > trail.surprise; at = (at - 1) >> 1)
      trails[at] = trails[(at - 1) >> 1]!;
    trails[at] = trail;
  }

  pop(): Trail<Node> | undefined {
    const { trails } = this;
    const [top, last] = [trails[0], trails.pop()];
    if (trails.length === 0) return top;
    let at = 0;
    for (let child = 1; child < trails.length; at = child, child = 2 * at + 1) {
      if (child + 1 < trails.length && trails[child + 1]!.surprise < trails[child]!.surprise) child++;
      if (trails[child]!.surprise >= last!.surprise) break;
      trails[at] = trails[child]!;
    }
    trails[at] = last!;
    return top;
  }
}

export interface Destination {
  isGoal(head: Head): boolean;
  isStop(head: Head): boolean;
  readonly mostSteps: number;
}

/** The likeliest first. A step that goes nowhere is in none of them. */
export function likeliestTrails<Node>(
  graph: Graph<Node>,
  starts: readonly Node[],
  { isGoal, isStop, mostSteps }: Destination,
  wanted: number,
): Trail<Node>[] {
  const [frontier, found] = [new Frontier<Node>(), new Array<Trail<Node>>()];
  const [lengths, surprises] = [new Map<Node, number[]>(), new Map<string, number>()];
  for (const node of starts) frontier.push({ node, length: 0, surprise: 0 });
  for (
    let made = 0, trail = frontier.pop();
    trail && found.length < wanted && made < MOST_TRAILS;
    trail = frontier.pop()
  ) {
    const { node, length, surprise } = trail;
    const [head, earlier] = [graph.headOf(node), cached(lengths, node, () => [])];
    // Under a bound on the steps, a less likely trail still counts if it is shorter.
    if (earlier.filter((other) => mostSteps === Infinity || other <= length).length >= wanted) continue;
    earlier.push(length);
    if (isGoal(head)) found.push(trail);
    else if (!isStop(head) && length < mostSteps) {
      for (const move of graph.movesFrom(node).filter(({ to }) => to !== node)) {
        const own = cached(surprises, move.weight, () => -Math.log(Fraction.parse(move.weight).toNumber()));
        frontier.push({ node: move.to, length: length + 1, surprise: surprise + own, last: { trail, move } });
        made++;
      }
    }
  }
  return found;
}

/** Transitions of one choice to one state are one step. */
function joined<Node>(moves: readonly Move<Node>[]): Move<Node>[] {
  const byTarget = new Map<Node, Move<Node>>();
  for (const move of moves) {
    const earlier = byTarget.get(move.to);
    byTarget.set(
      move.to,
      earlier ? { ...move, weight: `${Fraction.parse(earlier.weight).add(Fraction.parse(move.weight))}` } : move,
    );
  }
  return [...byTarget.values()].filter(({ weight }) => Fraction.parse(weight).sign > 0);
}

export function finiteGraph({ firstChoice, firstRule, numbers, weight, target }: Finite): Graph<number> {
  const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, at) => from + at);
  return {
    headOf: (state) => [FINITE_STATE, String(state)],
    movesFrom: (state) =>
      range(firstChoice[state]!, firstChoice[state + 1]!).flatMap((choice, place, all) =>
        joined(
          range(firstRule[choice]!, firstRule[choice + 1]!).map((rule) => ({
            to: target[rule]!,
            weight: numbers[weight[rule]!]!,
            choice: all.length > 1 ? String(place) : undefined,
          })),
        ),
      ),
  };
}

type Stack = {
  readonly symbol?: string;
  readonly below?: Stack;
  readonly above: Map<string, Stack>;
  readonly states: Map<string, Configuration>;
};
export type Configuration = { readonly state: string; readonly stack: Stack };

/** Equal configurations are one object. */
export function automatonGraph({
  start,
  rules,
  choices = [],
}: Automaton): Graph<Configuration> & { readonly start: Configuration } {
  const options = new HeadMap<Map<string | undefined, [weight: string, next: string, push: string[]][]>>();
  const movesOf = (state: string, symbol: string, choice?: string): [string, string, string[]][] =>
    cached(options.get(state, symbol) ?? options.set(state, symbol, new Map()), choice, () => []);
  for (const [state, symbol, ...move] of rules) movesOf(state, symbol).push(move);
  for (const [state, symbol, name, moves] of choices) movesOf(state, symbol, name).push(...moves);
  const on = (below: Stack | undefined, symbol?: string): Stack => ({
    symbol,
    below,
    above: new Map(),
    states: new Map(),
  });
  function configuration(state: string, push: readonly string[], below: Stack): Configuration {
    const stack = push.reduceRight((rest, symbol) => cached(rest.above, symbol, () => on(rest, symbol)), below);
    return cached(stack.states, state, () => ({ state, stack }));
  }
  return {
    start: configuration(start[0], [start[1]], on(undefined)),
    headOf: ({ state, stack }) => [state, stack.symbol ?? ""],
    movesFrom: ({ state, stack: { symbol, below } }) =>
      [...((below && options.get(state, symbol!)) ?? [])].flatMap(([choice, moves]) =>
        joined(moves.map(([weight, next, push]) => ({ to: configuration(next, push, below!), weight, choice }))),
      ),
  };
}
