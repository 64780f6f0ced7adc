import { groupItems } from "../../common/int-groups.js";
import type { TermTable } from "./terms.js";

export interface Cleaned {
  /** The variables whose value is not 0, each after all the factors of one of its terms. */
  readonly positive: readonly number[];
  /** For each term, how many of its factors are 0. */
  readonly zeroFactors: Int32Array;
}

export function clean(variables: number, { owner, factorStart, factors }: TermTable): Cleaned {
  const uses = groupItems(variables, (member) => {
    for (let term = 0; term < owner.length; term++) {
      for (let at = factorStart[term]!; at < factorStart[term + 1]!; at++) member(factors[at]!, term);
    }
  });
  const [zeroFactors, isPositive] = [new Int32Array(owner.length), new Uint8Array(variables)];
  const positive: number[] = [];
  const found = (variable: number): void => {
    if (!isPositive[variable]) positive.push(variable);
    isPositive[variable] = 1;
  };
  for (let term = 0; term < owner.length; term++) {
    zeroFactors[term] = factorStart[term + 1]! - factorStart[term]!;
    if (zeroFactors[term] === 0) found(owner[term]!);
  }
  for (const variable of positive) {
    for (let at = uses.start[variable]!; at < uses.start[variable + 1]!; at++) {
      const term = uses.items[at]!;
      if (--zeroFactors[term]! === 0) found(owner[term]!);
    }
  }
  return { positive, zeroFactors };
}
