/** The right-hand sides of a game with their derivatives, in exact arithmetic. */
import { Fraction } from "../../common/fraction.js";
import type { Semiring } from "../values.js";
import type { Game } from "./game.js";

export interface Tangent {
  readonly value: Fraction;
  /** The partial derivatives that are not 0. */
  readonly slopes: ReadonlyMap<number, Fraction>;
  /** The most variables in one term that is not 0. */
  readonly degree: number;
}

function combine(...parts: [Fraction, Tangent][]): Map<number, Fraction> {
  const slopes = new Map<number, Fraction>();
  for (const [multiple, tangent] of parts) {
    if (multiple.sign === 0) continue;
    for (const [entry, slope] of tangent.slopes)
      slopes.set(entry, multiple.mul(slope).add(slopes.get(entry) ?? Fraction.ZERO));
  }
  return slopes;
}

const TANGENTS: Semiring<Tangent> = {
  constant: (value) => ({ value, slopes: new Map(), degree: 0 }),
  add: (a, b) => ({
    value: a.value.add(b.value),
    slopes: combine([Fraction.ONE, a], [Fraction.ONE, b]),
    degree: Math.max(a.degree, b.degree),
  }),
  mul: (a, b) => ({
    value: a.value.mul(b.value),
    slopes: combine([b.value, a], [a.value, b]),
    degree: a.value.sign * b.value.sign === 0 ? 0 : a.degree + b.degree,
  }),
};

/** One for each choice at the entry. The entries that do not vary are taken as constants. */
export function tangentsAt(
  game: Game,
  entry: number,
  x: readonly Fraction[],
  varies: (entry: number) => boolean,
): Tangent[] {
  const lift = (own: number): Tangent =>
    varies(own) ? { value: x[own]!, slopes: new Map([[own, Fraction.ONE]]), degree: 1 } : TANGENTS.constant(x[own]!);
  return game.sidesOf(entry).map((side) => game.evaluate(TANGENTS, side, lift));
}

export const slopeAlong = ({ slopes }: Tangent, v: (entry: number) => Fraction): Fraction =>
  Fraction.sum([...slopes].map(([entry, slope]) => slope.mul(v(entry))));
