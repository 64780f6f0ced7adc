import type { Rows } from "../../checker/index.js";
import { IntList } from "../../common/int-list.js";
import { Weights } from "./weights.js";

export type Part = keyof Rows;

/** Of each term: its equation, its id in `weights`, and where its factors start. */
export type TermTable = Readonly<Record<"owner" | "weight" | "factorStart" | "factors", Int32Array>>;

/** A polynomial system under construction: its terms, in any order. */
export class Terms {
  variables = 0;
  readonly weights = new Weights();
  private readonly owner = new IntList();
  private readonly weight = new IntList();
  private readonly factorStart = new IntList();
  private readonly factors = new IntList();

  constructor() {
    this.factorStart.push(0);
  }

  newVariable(): number {
    return this.variables++;
  }

  /** `last` is one more factor, which saves copying the others. */
  add(owner: number, numeral: string, factors: readonly number[], last?: number): void {
    this.addById(owner, this.weights.idOf(numeral), factors, last);
  }

  addById(owner: number, weight: number | undefined, factors: readonly number[], last?: number): void {
    if (weight === undefined) return;
    this.owner.push(owner);
    this.weight.push(weight);
    for (const factor of factors) this.factors.push(factor);
    if (last !== undefined) this.factors.push(last);
    this.factorStart.push(this.factors.length);
  }

  /** Takes back every term after the first `count`. */
  keepFirst(count: number): void {
    this.owner.length = this.weight.length = count;
    this.factorStart.length = count + 1;
    this.factors.length = this.factorStart.toArray()[count]!;
  }

  /** The terms so far. */
  table(): TermTable {
    const { owner, weight, factorStart, factors } = this;
    return {
      owner: owner.toArray(),
      weight: weight.toArray(),
      factorStart: factorStart.toArray(),
      factors: factors.toArray(),
    };
  }
}

/** A variable without terms, which equals one of its options: one for each choice of its head. */
export type Selection = { readonly variable: number; readonly options: readonly number[] };

/** A model as equations. */
export interface Translation {
  readonly terms: Terms;
  /** A variable's part and names in a certificate. Auxiliary variables have none, since the checker folds them away. */
  keyOf(variable: number): readonly [Part, ...string[]] | undefined;
  /** Whether the model is a packed system, whose vectors are then columns over these variables. */
  readonly isPacked?: boolean;
  /** Entries that have no variable because no run meets them. An upper vector must still cover them. */
  readonly unreached: readonly (readonly [Part, ...string[]])[];
  /** The variables on which the quantities always depend. */
  readonly roots: readonly number[];
  /** Variables that nobody asked for. A certificate is of more use if it bounds them too. */
  readonly spare?: readonly number[];
  /** Further variables, which matter only if the variables of one of the `chances` sum to 1. */
  readonly ifSure?: { readonly chances: readonly (readonly number[])[]; readonly roots: readonly number[] };
}
