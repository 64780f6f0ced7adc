/** From bounds on the states to a packed proof. */
import type { Column, Vector } from "../../checker/index.js";
import { columnOf } from "../../encoding/index.js";
import type { Evidence } from "../evidence.js";
import { toDouble } from "../system/weights.js";
import type { Arena, Prices } from "./arena.js";
import type { Equations, Estimate } from "./equations.js";
import { type Members, membersWhere } from "./graph.js";
import type { Numerals } from "./numerals.js";

export type Gain = "time" | "reach" | "cost";
export type Parts = Partial<Record<Gain, Numerals>>;

export interface Draft {
  /** The strategy. Without one, the bounds hold for every choice. */
  readonly picks?: Int32Array;
  readonly upper?: Parts;
  readonly lower?: Parts;
  readonly least?: Parts;
  readonly infinite?: { readonly raise: Vector[]; readonly direction: Parts };
  /** Given if a run can circle at these prices where the lower bound is positive. */
  readonly circlesAt?: Prices;
}

/** One quantity: what must be solved for it, and the proofs that solutions give. */
export interface Task {
  /** These must be solved to the accuracy asked for. */
  readonly main: readonly Equations[];
  /** Of these, any positive lower bound will do. */
  readonly rough: readonly Equations[];
  /** Why the bounds may stay apart, however well the equations are solved. */
  readonly obstacle?: string;
  drafts(estimateOf: (equations: Equations) => Estimate): Draft[];
}

function mapParts<From, To>(parts: Partial<Record<Gain, From>>, change: (part: From) => To): Partial<Record<Gain, To>> {
  return Object.fromEntries(Object.entries(parts).map(([gain, part]) => [gain, change(part)]));
}

/** A column of small whole numbers, in which each is its own place. */
function countingColumn(counts: Int32Array): Column {
  const most = counts.reduce((largest, count) => Math.max(largest, count), 0);
  return { numbers: Array.from({ length: most }, (_, i) => String(i + 1)), places: Array.from(counts) };
}

/** The choices that lose mass, and those whose step clearly raises the lower bound. */
function anchorsOf({ model, graph, doubles, leaky }: Arena, { numbers, places }: Column, prices: Prices): Members {
  const values = Float64Array.from(["0", ...numbers], toDouble);
  return membersWhere(graph.choices, (choice) => {
    let image = prices.double(choice);
    for (let rule = model.firstRule[choice]!; rule < model.firstRule[choice + 1]!; rule++) {
      image += doubles[model.weight[rule]!]! * values[places[model.target[rule]!]!]!;
    }
    const rises = image > (1 + 1e-13) * values[places[graph.owner[choice]!]!]!;
    return rises || leaky[choice] === 1;
  });
}

/**
 * The exact lower rule with the direction 1, which no choice can stretch. The ranks are distances in the graph, so the
 * proof needs no bound on the number of steps, which may be astronomical.
 */
function lowerRule(arena: Arena, lower: Partial<Record<Gain, Column>>, allowed: Members, prices?: Prices): Evidence {
  const { graph, stopped, leaky } = arena;
  function ranksFor(column: Column): Column {
    const seeds = membersWhere(graph.states, (state) => column.places[state] === 0 || stopped[state] === 1);
    const hits = prices ? anchorsOf(arena, column, prices) : leaky;
    return countingColumn(graph.attract({ seeds, allowed, when: "every", hits }).rank);
  }
  const ones = ({ places }: Column): Column => ({ numbers: ["1"], places: places.map((place) => (place > 0 ? 1 : 0)) });
  const [vector, direction, rank]: [Vector, Vector, Vector] = [
    { packed: lower },
    { packed: mapParts(lower, ones) },
    { packed: mapParts(lower, ranksFor) },
  ];
  return { lower: vector, direction, exact: { stage: {}, rank } };
}

/** States that no run from the roots meets are left out. */
export function writeDraft(arena: Arena, roots: readonly number[], draft: Draft): Evidence {
  const { graph, live, model, isChain } = arena;
  const { firstChoice } = model;
  const picks = isChain ? undefined : draft.picks?.map((pick, state) => Math.max(pick, firstChoice[state]!));
  const picked = picks && graph.choicesPicked(picks);
  const allowed = picked?.map((isPicked, choice) => isPicked & live[choice]!) ?? live;
  const met = graph.reachable(roots, allowed);
  const columns = (parts: Parts): Partial<Record<Gain, Column>> =>
    mapParts(parts, (numerals) => {
      arena.clock.spend(graph.states);
      return columnOf(graph.states, (state) => (met[state] ? numerals(state) : undefined));
    });
  const vector = (parts: Parts): Vector => ({ packed: columns(parts) });
  const { upper, lower, least, infinite } = draft;
  return {
    ...(picks && {
      strategy: { packed: Array.from(picks, (pick, state) => met[state]! * (pick - firstChoice[state]!)) },
    }),
    ...(upper && { upper: vector(upper) }),
    ...(lower && lowerRule(arena, columns(lower), allowed, draft.circlesAt)),
    ...(least && { least: vector(least) }),
    ...(infinite && { infinite: { raise: infinite.raise, direction: vector(infinite.direction) } }),
  };
}

/** A chain has one strategy, so its bounds fit in one proof. */
export function bothSides({ isChain }: Arena, some: Draft, every: Draft): Draft[] {
  if (!isChain) return [some, every];
  const join = (a?: Parts, b?: Parts): Parts | undefined => (a ?? b) && { ...a, ...b };
  return [{ ...some, ...every, upper: join(some.upper, every.upper), lower: join(some.lower, every.lower) }];
}
