/** The exact test of a component's Jacobian against spectral radius 1, and the ranks of the exact lower rule. */
import { Fraction } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import { solveExactly } from "../linear/lifting.js";
import { mapEntries, type Matrix, type Pattern, type Plan } from "../linear/matrix.js";
import { groupItems } from "../../common/int-groups.js";
import { type Component, degreeIn, type System } from "../system/system.js";

/** `v` is positive, and J·v equals v on every entry but the first, where J·v − v has the sign of ρ(J) − 1. */
export type Spectrum = { readonly sign: number; readonly v: readonly bigint[] };

/** For an irreducible J. Undefined if the spectral radius is well above 1, or v needs more than `maxBits`. */
export function compareWithOne(
  matrix: Matrix<Fraction>,
  plan: Plan,
  maxBits: number,
  clock: Clock,
): Spectrum | undefined {
  const { size, rowStart, columns } = matrix.pattern;
  const pinned = mapEntries(matrix, (value, row) => (row === 0 ? Fraction.ZERO : value));
  const unit = Array.from({ length: size }, (_, row) => (row === 0 ? Fraction.ONE : Fraction.ZERO));
  const v = solveExactly(pinned, unit, plan, maxBits, clock)?.numerators;
  if (!v?.every((entry) => entry > 0n)) return undefined;
  let image = Fraction.ZERO;
  for (let at = 0; at < rowStart[1]!; at++) image = image.add(matrix.values[at]!.mul(Fraction.of(v[columns[at]!]!)));
  return { sign: image.compare(Fraction.of(v[0]!)), v };
}

/** How many steps each equation is from one that has a term with two factors from the component. */
export function ranksOf(system: System, { start }: Component, { size, rowStart, columns }: Pattern): number[] {
  const users = groupItems(size, (member) => {
    for (let row = 0; row < size; row++)
      for (let at = rowStart[row]!; at < rowStart[row + 1]!; at++) member(columns[at]!, row);
  });
  const isCurved = (row: number): boolean =>
    degreeIn(system, start + row, start + row + 1, (factor) => factor >= start) > 1;
  const ranks: number[] = Array.from({ length: size }, (_, row) => (isCurved(row) ? 0 : -1));
  const reached = [...ranks.keys()].filter((row) => ranks[row] === 0);
  for (const row of reached) {
    for (const user of users.items.subarray(users.start[row], users.start[row + 1])) {
      if (ranks[user]! >= 0) continue;
      ranks[user] = ranks[row]! + 1;
      reached.push(user);
    }
  }
  return ranks;
}
