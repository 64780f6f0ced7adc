/** Writes a solver's bounds as the vectors of a proof. */
import type { Proof, Rows, Vector } from "../checker/index.js";
import { isGain } from "../checker/system.js";
import { columnOf } from "../model/encoding/index.js";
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
  const { keyOf, terms, isPacked } = translation;
  const { position, original } = arrangement;
  function vectorOf(numeralOf: (variable: number) => string | undefined): Vector {
    if (isPacked) return { packed: { value: columnOf(terms.variables, numeralOf) } };
    const table: Table = {};
    for (let variable = 0; variable < position.length; variable++) {
      const key = keyOf(variable);
      if (key) addRow(table, key, numeralOf(variable));
    }
    return table as Rows;
  }
  const rows = (column: Column): Rows =>
    vectorOf((variable) => (position[variable]! >= 0 ? column(position[variable]!) : undefined));

  // Absent from an upper vector, a gain is infinite and any other entry is 0.
  const isPositive = new Uint8Array(terms.variables);
  for (const variable of arrangement.positive) isPositive[variable] = 1;
  const upper = vectorOf((variable) => {
    const place = position[variable]!;
    const numeral = isPositive[variable] ? ((place >= 0 ? bounds.upper(place) : undefined) ?? "inf") : "0";
    return numeral === (isGain(keyOf(variable)![0]) ? "inf" : "0") ? undefined : numeral;
  });
  for (const key of translation.unreached) addRow(upper as Table, key, "inf");

  const evidence: Evidence = { upper, lower: rows(bounds.lower) };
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
