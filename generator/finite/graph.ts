/** Searches on the graph of a decision process. A set of states or of choices is an array with 1 for each member. */
import type { Finite } from "../../model/finite.js";
import { groupsOf } from "../../common/int-groups.js";
import type { Clock } from "../clock.js";
import type { Groups } from "../../common/int-groups.js";

export type Shape = Pick<Finite, "firstChoice" | "firstRule" | "target">;
export type Members = Uint8Array;

export interface Attraction {
  readonly seeds?: Members;
  /** The choices that count. A state without any joins only as a seed. */
  readonly allowed: Members;
  /** Whether a state joins once some of its choices can lead into the set, or once every one can. */
  readonly when: "some" | "every";
  /** Choices that count as leading into the set from the start. */
  readonly hits?: Members;
}

export interface Attractor {
  readonly members: Members;
  /** The members, in the order in which they joined. */
  readonly order: Int32Array;
  /** 0 on the seeds, and elsewhere more than at the state that let it join. */
  readonly rank: Int32Array;
  /** The choice by which a state joined, or -1. */
  readonly picks: Int32Array;
}

export function membersWhere(size: number, holds: (item: number) => boolean): Members {
  const members = new Uint8Array(size);
  for (let item = 0; item < size; item++) if (holds(item)) members[item] = 1;
  return members;
}

export function complement(members: Members): Members {
  const others = new Uint8Array(members.length);
  for (let item = 0; item < others.length; item++) others[item] = 1 - members[item]!;
  return others;
}

/** The members of the first set that are not in the second. */
export function without(members: Members, others: Members): Members {
  const rest = new Uint8Array(members.length);
  for (let item = 0; item < rest.length; item++) rest[item] = members[item]! & ~others[item]!;
  return rest;
}

export const both = (members: Members, others: Members): Members => without(members, complement(others));

function usersOf({ firstChoice, firstRule, target }: Shape): Groups {
  const [states, choices] = [firstChoice.length - 1, firstRule.length - 1];
  const [start, items] = [new Int32Array(states + 1), new Int32Array(firstRule[choices]!)];
  for (let rule = 0; rule < items.length; rule++) start[target[rule]!]!++;
  for (let state = 0; state < states; state++) start[state + 1]! += start[state]!;
  for (let choice = choices - 1, rule = items.length - 1; choice >= 0; choice--) {
    for (const first = firstRule[choice]!; rule >= first; rule--) items[--start[target[rule]!]!] = choice;
  }
  return { start, items };
}

export class Graph {
  readonly states: number;
  readonly choices: number;
  /** The state of each choice. */
  readonly owner: Int32Array;
  /** For each state, the choices that have a rule into it. */
  readonly users: Groups;

  constructor(
    readonly shape: Shape,
    readonly clock: Clock,
  ) {
    const { firstChoice, firstRule } = shape;
    [this.states, this.choices] = [firstChoice.length - 1, firstRule.length - 1];
    this.owner = groupsOf(firstChoice);
    this.users = usersOf(shape);
  }

  /** Grows a set backwards, breadth first. */
  attract({ seeds, allowed, when, hits }: Attraction): Attractor {
    const { states, owner } = this;
    const { start, items } = this.users;
    this.clock.spendFloats(items.length + states);
    const members = seeds?.slice() ?? new Uint8Array(states);
    const [order, rank, picks] = [new Int32Array(states), new Int32Array(states), new Int32Array(states).fill(-1)];
    const waiting = allowed.slice();
    const missing = when === "every" ? this.countByState(allowed) : undefined;
    let size = 0;
    for (let state = 0; state < states; state++) if (members[state]) order[size++] = state;

    function hit(choice: number, depth: number): void {
      waiting[choice] = 0;
      const state = owner[choice]!;
      if (members[state] || (missing && --missing[state]! > 0)) return;
      members[state] = 1;
      rank[state] = depth;
      picks[state] = choice;
      order[size++] = state;
    }
    if (hits) for (let choice = 0; choice < hits.length; choice++) if (hits[choice] && waiting[choice]) hit(choice, 1);
    for (let next = 0; next < size; next++) {
      const state = order[next]!;
      for (let at = start[state]!, end = start[state + 1]!; at < end; at++) {
        if (waiting[items[at]!]) hit(items[at]!, rank[state]! + 1);
      }
    }
    return { members, order: order.subarray(0, size), rank, picks };
  }

  /** The states that a run from the roots can meet by the allowed choices. */
  reachable(roots: readonly number[], allowed: Members): Members {
    const { firstChoice, firstRule, target } = this.shape;
    this.clock.spendFloats(target.length);
    const [met, queue] = [new Uint8Array(this.states), new Int32Array(this.states)];
    let size = 0;
    for (const root of new Set(roots)) met[(queue[size++] = root)] = 1;
    for (let next = 0; next < size; next++) {
      const state = queue[next]!;
      for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
        if (!allowed[choice]) continue;
        for (let rule = firstRule[choice]!, end = firstRule[choice + 1]!; rule < end; rule++) {
          if (!met[target[rule]!]) met[(queue[size++] = target[rule]!)] = 1;
        }
      }
    }
    return met;
  }

  /** The allowed choices of these states. */
  choicesOf(states: Members, allowed: Members): Members {
    const own = new Uint8Array(this.choices);
    for (let choice = 0; choice < own.length; choice++) own[choice] = allowed[choice]! & states[this.owner[choice]!]!;
    return own;
  }

  /** The allowed choices of these states that lead only to these states. */
  choicesWithin(states: Members, allowed: Members): Members {
    const { start, items } = this.users;
    const within = this.choicesOf(states, allowed);
    for (let state = 0; state < this.states; state++) {
      if (!states[state]) for (let at = start[state]!; at < start[state + 1]!; at++) within[items[at]!] = 0;
    }
    return within;
  }

  /** The choices that a strategy takes. It has a choice or -1 for each state. */
  choicesPicked(picks: Int32Array): Members {
    const picked = new Uint8Array(this.choices);
    for (let state = 0; state < picks.length; state++) if (picks[state]! >= 0) picked[picks[state]!] = 1;
    return picked;
  }

  /** For each state, one of these choices, or -1. */
  picksAmong(choices: Members): Int32Array {
    const picks = new Int32Array(this.states).fill(-1);
    for (let choice = this.choices - 1; choice >= 0; choice--) if (choices[choice]) picks[this.owner[choice]!] = choice;
    return picks;
  }

  /** How many of these choices each state has. */
  countByState(choices: Members): Int32Array {
    const counts = new Int32Array(this.states);
    for (let choice = 0; choice < choices.length; choice++) counts[this.owner[choice]!]! += choices[choice]!;
    return counts;
  }
}

/** One strategy from several. At each state, the first that has a choice there counts. */
export function joinPicks(first: Int32Array, ...others: readonly Int32Array[]): Int32Array {
  const picks = first.slice();
  for (const other of others) {
    for (let state = 0; state < picks.length; state++) if (picks[state]! < 0) picks[state] = other[state]!;
  }
  return picks;
}
