/** Joins the bounds found in doubles with those in the ledger. */
import { showDecimal } from "../common/fraction.js";
import { type Bounds, type Column, MORE_BITS } from "./bounds.js";
import { type Guess, numeralOf } from "./float/guess.js";
import type { Infinities } from "./infinite.js";
import type { Ledger } from "./ledger.js";
import type { BigFloat } from "./precise/big-float.js";
import { toNumeral } from "./precise/decimal.js";
import { writtenBits } from "./precise/newton.js";
import { factorsOf } from "./system/system.js";

type InDoubles = Guess & { readonly direction: Float64Array; readonly variables: readonly number[] };

/** The power of ten that makes the ledger's directions too small for the doubles, which took them as 0, to feel. */
function shrinkage({ entries, field }: Ledger): number {
  const bits = entries.reduce(
    (most, entry) =>
      entry?.proved ? Math.max(most, field.magnitude(entry.drift) - field.magnitude(entry.lower)) : most,
    0,
  );
  return Math.ceil(bits * Math.log10(2)) + 6;
}

function stagesOf({ entries, system }: Ledger, variables: readonly number[]): Int32Array {
  const stages = Int32Array.from(entries, (entry) => entry?.stage ?? 0);
  const ofComponent = new Int32Array(system.componentStart.length);
  for (const variable of variables) {
    const id = system.componentOf[variable]!;
    for (const factor of factorsOf(system, variable)) {
      const stage = entries[factor] ? stages[factor]! : ofComponent[system.componentOf[factor]!]!;
      ofComponent[id] = Math.max(ofComponent[id]!, stage + (stage % 2));
    }
  }
  for (const variable of variables) stages[variable] = ofComponent[system.componentOf[variable]!]!;
  return stages;
}

export function mergeBounds(ledger: Ledger, infinities: Infinities, doubles: InDoubles): Bounds {
  const { entries, field } = ledger;
  const isDouble = new Uint8Array(entries.length);
  for (const variable of doubles.variables) isDouble[variable] = 1;
  const double = (values: Float64Array, variable: number, digits = doubles.digits): string | undefined =>
    isDouble[variable] && values[variable]! > 0 ? numeralOf(values[variable]!, digits) : undefined;
  const precise = (variable: number, value?: BigFloat): string | undefined =>
    entries[variable]!.exact?.toString() ?? (value && toNumeral(field.toRatio(value), writtenBits(field)));

  const upper: Column = (i) => (entries[i] ? precise(i, entries[i].upper) : double(doubles.upper, i));
  const lower: Column = (i) => (entries[i] ? precise(i, entries[i].proved?.lower) : double(doubles.lower, i));
  if (!entries.some(Boolean)) return { upper, lower };

  const shrink = doubles.variables.length > 0 ? shrinkage(ledger) : 0;
  const direction: Column = (i) => {
    if (!entries[i]) return doubles.lower[i]! > 0 ? double(doubles.direction, i, doubles.directionDigits) : undefined;
    const written = entries[i].proved?.direction;
    return written && showDecimal(written.digits, written.exponent - shrink);
  };
  const positive = (value?: number): string | undefined => (value ? String(value) : undefined);
  const stages = entries.some((entry) => entry?.rank !== undefined) ? stagesOf(ledger, doubles.variables) : undefined;
  return {
    upper,
    lower,
    direction,
    exact: stages && { stage: (i) => positive(stages[i]), rank: (i) => positive(entries[i]?.rank) },
    infinite: infinities.evidence(),
    bits: doubles.variables.length === 0 ? field.bits : undefined,
    obstacle: entries.some((entry) => entry && !entry.upper && !entry.isInfinite)
      ? `part of the model is critical, or too close to it to tell at ${field.bits} bits, and its values are not small fractions; ${MORE_BITS}`
      : undefined,
  };
}
