/** The system that the solvers work on: clean, cut down to what the roots need, and in flat arrays. */
import { clean } from "./cleaning.js";
import { ComponentSearch } from "../../model/components.js";
import { groupItems } from "../../common/int-groups.js";
import type { Terms } from "./terms.js";
import type { Weights } from "./weights.js";

/**
 * Every variable has a positive value. A component is a range of variables that depends only on itself and on earlier
 * ones, its *inputs*. One sweep in order makes every variable positive.
 */
export interface System {
  readonly size: number;
  readonly termStart: Int32Array;
  readonly factorStart: Int32Array;
  readonly factors: Int32Array;
  /** Of each term: its coefficient as a double, and its id in `weights`. */
  readonly coefficient: Float64Array;
  readonly weight: Int32Array;
  readonly weights: Weights;
  readonly componentStart: Int32Array;
  readonly componentOf: Int32Array;
}

export type Component = { readonly id: number; readonly start: number; readonly end: number };

export interface Arrangement {
  readonly system: System;
  /** From the system's variables to those of the terms, and back. A variable that was left out is at -1. */
  readonly original: Int32Array;
  readonly position: Int32Array;
  /** Of the terms' variables, those whose value is not 0. */
  readonly positive: readonly number[];
  /** How many components the first k + 1 groups of roots need. */
  readonly componentsNeeded: readonly number[];
}

export function componentAt({ componentStart }: System, id: number): Component {
  return { id, start: componentStart[id]!, end: componentStart[id + 1]! };
}

/** Every factor of the equations from `start` to just before `end`, with repeats. */
export function factorsOf({ termStart, factorStart, factors }: System, start: number, end = start + 1): Int32Array {
  return factors.subarray(factorStart[termStart[start]!], factorStart[termStart[end]!]);
}

/** The most factors that one term of these equations has among the chosen variables. */
export function degreeIn(system: System, start: number, end: number, chosen: (variable: number) => boolean): number {
  const { termStart, factorStart, factors } = system;
  let degree = 0;
  for (let term = termStart[start]!; term < termStart[end]!; term++) {
    let count = 0;
    for (let at = factorStart[term]!; at < factorStart[term + 1]!; at++) if (chosen(factors[at]!)) count++;
    degree = Math.max(degree, count);
  }
  return degree;
}

/** 0 without a cycle, 1 for a linear component, and more for a curved one. */
export function ownDegree(system: System, { start, end }: Component): number {
  return degreeIn(system, start, end, (variable) => variable >= start);
}

export function arrange(terms: Terms, rootGroups: readonly (readonly number[])[]): Arrangement {
  const [{ variables }, table] = [terms, terms.table()];
  const { owner, factorStart, factors } = table;
  const { positive, zeroFactors } = clean(variables, table);
  const search = new ComponentSearch(
    groupItems(variables, (member) => {
      for (let term = 0; term < owner.length; term++) {
        if (zeroFactors[term] !== 0) continue;
        for (let at = factorStart[term]!; at < factorStart[term + 1]!; at++) member(owner[term]!, factors[at]!);
      }
    }),
  );
  const isPositive = new Uint8Array(variables);
  for (const variable of positive) isPositive[variable] = 1;
  const componentsNeeded = rootGroups.map((roots) => {
    for (const root of roots) if (isPositive[root]) search.explore(root);
    return search.count;
  });

  const { start: componentStart, items: original } = groupItems(search.count, (member) => {
    for (const variable of positive)
      if (search.componentOf[variable]! >= 0) member(search.componentOf[variable]!, variable);
  });
  const position = new Int32Array(variables).fill(-1);
  original.forEach((variable, place) => (position[variable] = place));
  const componentOf = original.map((variable) => search.componentOf[variable]!);
  const flat = flatten(terms, position, original.length, zeroFactors);
  return { system: { ...flat, componentStart, componentOf }, original, position, positive, componentsNeeded };
}

function flatten(
  terms: Terms,
  position: Int32Array,
  size: number,
  zeroFactors: Int32Array,
): Omit<System, "componentStart" | "componentOf"> {
  const [{ weights }, table] = [terms, terms.table()];
  const { owner } = table;
  const { start: termStart, items: kept } = groupItems(size, (member) => {
    for (let term = 0; term < owner.length; term++) {
      if (zeroFactors[term] === 0 && position[owner[term]!]! >= 0) member(position[owner[term]!]!, term);
    }
  });
  const [factorStart, factors] = [new Int32Array(kept.length + 1), new Int32Array(table.factors.length)];
  const [weight, coefficient] = [new Int32Array(kept.length), new Float64Array(kept.length)];
  let count = 0;
  kept.forEach((term, place) => {
    for (let at = table.factorStart[term]!; at < table.factorStart[term + 1]!; at++) {
      factors[count++] = position[table.factors[at]!]!;
    }
    factorStart[place + 1] = count;
    weight[place] = table.weight[term]!;
    coefficient[place] = weights.doubles[weight[place]]!;
  });
  return { size, termStart, factorStart, factors: factors.subarray(0, count), coefficient, weight, weights };
}
