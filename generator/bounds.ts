/** A numeral for each variable of a system, or undefined to leave it out. */
export type Column = (variable: number) => string | undefined;

/** What a solver proposes, in the terms of the checker's rules. A variable without an upper bound is unbounded. */
export interface Bounds {
  readonly upper: Column;
  readonly lower: Column;
  readonly direction?: Column;
  readonly exact?: { readonly stage: Column; readonly rank: Column };
  readonly infinite?: { readonly raise: readonly ReadonlyMap<number, string>[]; readonly direction: Column };
  /** The precision at which every variable was solved, if none was left to doubles. */
  readonly bits?: number;
  /** What kept the solver from an upper bound, if anything did. */
  readonly obstacle?: string;
}

/** What to add to an obstacle that precision may overcome. */
export const MORE_BITS = "a larger --effort tries more bits";
