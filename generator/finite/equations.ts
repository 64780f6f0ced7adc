/**
 * What is left to solve after the graph has had its say: x = min or max, over the usable choices, of a price plus the
 * mean of x at the next state. End components are collapsed, so the solution is unique.
 */
import { Fraction } from "../../common/fraction.js";
import type { Optimum } from "../levels.js";
import { ComponentSearch } from "../../model/components.js";
import type { Groups } from "../../common/int-groups.js";
import type { Arena, Prices } from "./arena.js";
import { type Members, without } from "./graph.js";
import type { Numerals } from "./numerals.js";
import { endComponents, groupChoices, loopsAmong, successorsBy } from "./qualitative.js";

/** 1 for an upper bound, and -1 for a lower one. */
export type Side = 1 | -1;

export interface Objective {
  readonly optimum: Optimum;
  /** A state that has none of these choices is fixed: at 1 if it is among the `ones`, and otherwise at 0. */
  readonly usable: Members;
  /** For a probability. */
  readonly ones?: Members;
  /** Whether getting stuck counts as 1. */
  readonly countsLoss?: boolean;
  /** For a sum of costs. */
  readonly prices?: Prices;
  /** The usable choices whose end components, if they have any, change nothing while a run stays in them. */
  readonly free?: Members;
  readonly roots: readonly number[];
}

export interface Equations extends Objective {
  readonly arena: Arena;
  /** The state that stands for each state, and for the target of each rule. Only a leader has an equation. */
  readonly leaderOf: (state: number) => number;
  readonly target: Int32Array;
  /** The choices that stay within a collapsed component. */
  readonly inner?: Members;
  /** For each leader, the choices that can lead away from it. */
  readonly own: Groups;
  /** The leaders that the roots depend on, by strongly connected component, each after all that it leads to. */
  readonly components: Groups;
}

/** The lower bound of a minimum and the upper bound of a maximum hold for every usable choice, the others for `picks`. */
export interface Estimate {
  readonly lower: Numerals;
  readonly upper: Numerals;
  /** A choice for each leader, or -1. */
  readonly picks: Int32Array;
  /** The largest relative width at a root. */
  readonly width: number;
}

export function equationsOf(arena: Arena, question: Objective): Equations {
  const { graph, model } = arena;
  const collapsed = question.free && endComponents(graph, question.free);
  const leaderOf = collapsed ? (state: number): number => collapsed.leader[state]! : (state: number): number => state;
  const [holder, target] = collapsed
    ? [graph.owner.map(leaderOf), model.target.map(leaderOf)]
    : [graph.owner, model.target];
  const loops = loopsAmong(without(question.usable, arena.leaky), model.firstRule, holder, target);
  const own = groupChoices(graph.states, without(question.usable, loops), holder);
  const search = new ComponentSearch(successorsBy(own, model.firstRule, target));
  for (const root of question.roots) search.explore(leaderOf(root));
  arena.clock.spendFloats(4 * target.length);
  return { ...question, arena, leaderOf, target, inner: collapsed?.inner, own, components: search.components() };
}

export const isFixed = ({ own }: Equations, leader: number): boolean => own.start[leader] === own.start[leader + 1];

/** What a choice gains in its own step. */
export function exactGainOf({ arena, prices, countsLoss }: Equations, choice: number): Fraction {
  if (prices) return prices.exact(choice);
  return countsLoss && arena.leaky[choice] ? arena.missingMass(choice) : Fraction.ZERO;
}
