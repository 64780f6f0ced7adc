/** Reads the vectors of a proof, from rows or from packed columns, into one flat array for each part. */
import { malformed } from "./failure.js";
import type { Numbers, Numerals } from "./numerals.js";
import { type Rational, ZERO } from "./rational.js";
import type * as shape from "./shape.js";
import type { Entry, Part, System } from "./system.js";

export class Listed {
  parts: Partial<Record<string, Numbers>> = {};
  /** The head of each row. A packed vector has no such list, as it speaks of every head. */
  heads?: number[];

  get({ part, index }: Entry): Rational | undefined {
    return this.parts[part]?.[index];
  }

  set({ part, index }: Entry, value: Rational): void {
    (this.parts[part] ??= [])[index] = value;
  }

  /** As a vector that is 0 where nothing is listed. */
  at = (entry: Entry): Rational => this.get(entry) ?? ZERO;
}

export function readVector(
  system: System,
  numerals: Numerals,
  { packed, ...rows }: shape.Vector,
  path: string,
): Listed {
  const listed = new Listed();
  if (packed) {
    const size = system.packedSize ?? malformed("misplaced", path, "packed");
    for (const [part, column] of Object.entries(packed))
      listed.parts[part] = column && numerals.column(column, size, `${path}/packed/${part}`);
    return listed;
  }
  listed.heads = [];
  for (const [part, table] of Object.entries(rows))
    table?.forEach((row, index) => {
      const rowPath = `${path}/${part}/${index}`;
      const entry = system.entryAt(part as Part, row, rowPath);
      if (listed.get(entry)) malformed("repeated", rowPath, system.namesOf(entry).join(" "));
      listed.set(entry, numerals.read(row.at(-1)!, rowPath));
      listed.heads!.push(entry.head);
    });
  return listed;
}
