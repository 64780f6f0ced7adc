/** Reads the vectors of a proof, from rows or from packed columns, into one flat array for each part. */
import { malformed, reading } from "./failure.js";
import { type Lookup, type Numbers, read, readColumn } from "./numerals.js";
import { type Rational, ZERO } from "./rational.js";
import type { Vector as VectorJson } from "./shape.js";
import type { Entry, Part, System, Vector } from "./system.js";

export class Listed {
  parts: Record<string, Numbers> = {};
  columns: Record<string, Lookup> = {};
  /** The head of each row. A packed vector has no such list, as it speaks of every head. */
  heads?: number[];

  get({ part, index }: Entry): Rational | undefined {
    return this.parts[part]?.[index] ?? this.columns[part]?.(index);
  }

  set({ part, index }: Entry, value: Rational): void {
    (this.parts[part] ??= [])[index] = value;
  }

  /** As a vector that is 0 where nothing is listed. */
  at: Vector = (entry) => this.get(entry) ?? ZERO;
}

export function readVector(system: System, { packed, ...rows }: VectorJson, path: string): Listed {
  const listed = new Listed();
  if (packed) {
    reading(path);
    const size = system.packedSize || malformed("misplaced", "packed");
    for (const [part, column] of Object.entries(packed)) listed.columns[part] = column && readColumn(column, size);
    return listed;
  }
  listed.heads = [];
  for (const [part, table] of Object.entries(rows))
    table?.forEach((row, index) => {
      reading(`${path}/${part}/${index}`);
      const entry = system.entryAt(part as Part, row);
      if (listed.get(entry)) malformed("repeated", system.namesOf(entry).join(" "));
      listed.set(entry, read(row.at(-1)!));
      listed.heads!.push(entry.head);
    });
  return listed;
}
