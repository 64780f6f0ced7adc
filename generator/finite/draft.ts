/** From bounds on the states to a packed proof. */
import type { Column, Vector } from "../../checker/index.js";
import { FINITE_STATE } from "../../model/finite.js";
import { columnOf } from "../../model/encoding/index.js";
import type { Evidence } from "../evidence.js";
import type { Arena, Prices } from "./arena.js";
import type { Equations, Estimate } from "./equations.js";
import type { Wanted } from "./estimates.js";
import { both, type Members, membersWhere } from "./graph.js";
import type { Numerals } from "./numerals.js";
import { ranksFor, stepsWithin } from "./progress.js";

export type Gain = "time" | "reach" | "cost";
export type Parts = Partial<Record<Gain, Numerals>>;
/** One step of the infinite rule: the new costs of some states. */
export type Raise = [state: number, numeral: string][];

export interface Draft {
  /** The strategy. Without one, the bounds hold for every choice. */
  readonly picks?: Int32Array;
  /** The roots that it speaks of, if not all. */
  readonly from?: readonly number[];
  readonly upper?: Parts;
  readonly lower?: Parts;
  readonly least?: Parts;
  readonly infinite?: { readonly raise: readonly Raise[]; readonly direction: Parts };
  /** The states from which the target must be shown to be sure: by a finite time, or by a lower bound of 1. */
  readonly sure?: Members;
  /** Given if a run can circle at these prices where the lower bound is positive. */
  readonly circlesAt?: Prices;
}

/** One quantity: what must be solved for it, and the proofs that solutions give. */
export interface Task extends Wanted {
  /** Why the bounds may stay apart, however well the equations are solved. */
  readonly obstacle?: string;
  drafts(estimateOf: (equations: Equations) => Estimate): Draft[];
}

function mapParts<From, To>(parts: Partial<Record<Gain, From>>, change: (part: From) => To): Partial<Record<Gain, To>> {
  return Object.fromEntries(Object.entries(parts).map(([gain, part]) => [gain, change(part)]));
}

type Columns = Partial<Record<Gain, Column>>;

const packed = (columns: Columns): Vector => ({ packed: columns });
const onesOn = (states: Members): Column => ({ numbers: ["1"], places: Array.from(states) });

function lowerRule(arena: Arena, lower: Columns, allowed: Members, prices?: Prices): Evidence {
  const [direction, rank]: [Columns, Columns] = [{}, {}];
  for (const [gain, column] of Object.entries(lower) as [Gain, Column][]) {
    const support = membersWhere(column.places.length, (state) => column.places[state]! > 0);
    const steps = stepsWithin(arena, support, allowed);
    direction[gain] = steps ?? onesOn(support);
    if (!steps) rank[gain] = ranksFor(arena, column, allowed, prices);
  }
  const exact = Object.keys(rank).length > 0 ? { stage: {}, rank: packed(rank) } : undefined;
  return { lower: packed(lower), direction: packed(direction), ...(exact && { exact }) };
}

function raisesAmong(states: Members, steps: readonly Raise[]): Vector[] {
  return steps
    .map((step) => step.filter(([state]) => states[state]))
    .filter((step) => step.length > 0)
    .map((step) => ({ cost: step.map(([state, numeral]) => [FINITE_STATE, String(state), numeral]) }));
}

/** States that no run from the roots meets are left out. */
export function writeDraft(arena: Arena, roots: readonly number[], draft: Draft): Evidence {
  const { graph, live, model, isChain } = arena;
  const { firstChoice } = model;
  const picks = isChain ? undefined : draft.picks?.map((pick, state) => Math.max(pick, firstChoice[state]!));
  const allowed = picks ? both(graph.choicesPicked(picks), live) : live;
  const met = graph.reachable(draft.from ?? roots, allowed);
  const columns = (parts: Parts): Columns =>
    mapParts(parts, (numerals) =>
      columnOf(graph.states, (state) => {
        arena.clock.spend(1);
        return met[state] ? numerals(state) : undefined;
      }),
    );
  let [upper, lower] = [draft.upper && columns(draft.upper), draft.lower && columns(draft.lower)];
  if (draft.sure) {
    const sure = both(draft.sure, met);
    const time = stepsWithin(arena, sure, allowed);
    if (time) upper = { ...upper, time };
    else lower = { ...lower, reach: onesOn(sure) };
  }
  const { least, infinite } = draft;
  const strategy = picks && Array.from(picks, (pick, state) => (met[state] ? pick - firstChoice[state]! : 0));
  return {
    ...(strategy && { strategy: { packed: strategy } }),
    ...(upper && { upper: packed(upper) }),
    ...(lower && lowerRule(arena, lower, allowed, draft.circlesAt)),
    ...(least && { least: packed(columns(least)) }),
    ...(infinite && {
      infinite: { raise: raisesAmong(met, infinite.raise), direction: packed(columns(infinite.direction)) },
    }),
  };
}

/** A chain has one strategy, so its bounds fit in one proof. */
export function bothSides({ isChain }: Arena, some: Draft, every: Draft): Draft[] {
  if (!isChain) return [some, every];
  const join = (a?: Parts, b?: Parts): Parts | undefined => (a ?? b) && { ...a, ...b };
  return [{ ...some, ...every, upper: join(some.upper, every.upper), lower: join(some.lower, every.lower) }];
}
