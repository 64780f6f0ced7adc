/** Writes a solver's bounds as the vectors of a proof. */
import type { Proof, Rows } from "../checker/index.js";
import { isGain } from "../checker/system.js";
import type { Bounds, Column } from "./bounds.js";
import type { Arrangement } from "./system/system.js";
import type { Part, Translation } from "./system/terms.js";

/** A proof without its claims. */
export type Evidence = Omit<Proof, "claims">;

export type Table = Partial<Record<Part, string[][]>>;

/** A spread would leave spare capacity in each row, which triples the memory of a proof. */
function rowOf(key: readonly string[], numeral: string): string[] {
  if (key.length === 2) return [key[1]!, numeral];
  return key.length === 3 ? [key[1]!, key[2]!, numeral] : key.slice(1).concat(numeral);
}

export function addRow(table: Table, key: readonly [Part, ...string[]] | undefined, numeral: string | undefined): void {
  if (key && numeral !== undefined) (table[key[0]] ??= []).push(rowOf(key, numeral));
}

export function writeEvidence(translation: Translation, arrangement: Arrangement, bounds: Bounds): Evidence {
  const { keyOf, terms } = translation;
  const { position, original } = arrangement;
  const rows = (column: Column): Rows => {
    const table: Table = {};
    position.forEach((place, variable) => place >= 0 && addRow(table, keyOf(variable), column(place)));
    return table as Rows;
  };

  // Absent from an upper vector, a gain is infinite and any other entry is 0.
  const [upper, isPositive]: [Table, Uint8Array] = [{}, new Uint8Array(terms.variables)];
  for (const variable of arrangement.positive) isPositive[variable] = 1;
  position.forEach((place, variable) => {
    const key = keyOf(variable);
    if (!key) return;
    const numeral = isPositive[variable] ? ((place >= 0 ? bounds.upper(place) : undefined) ?? "inf") : "0";
    if (numeral !== (isGain(key[0]) ? "inf" : "0")) addRow(upper, key, numeral);
  });
  for (const key of translation.unreached) addRow(upper, key, "inf");

  const evidence: Evidence = { upper: upper as Rows, lower: rows(bounds.lower) };
  if (bounds.direction) evidence.direction = rows(bounds.direction);
  if (bounds.exact) evidence.exact = { stage: rows(bounds.exact.stage), rank: rows(bounds.exact.rank) };
  if (bounds.infinite) {
    const raise = bounds.infinite.raise.map((step) => {
      const table: Table = {};
      for (const [place, numeral] of step) addRow(table, keyOf(original[place]!), numeral);
      return table as Rows;
    });
    evidence.infinite = {
      raise: raise.filter((step) => Object.keys(step).length > 0),
      direction: rows(bounds.infinite.direction),
    };
  }
  return evidence;
}
