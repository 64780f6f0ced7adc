import type { Certificate } from "../../checker/index.js";
import { ByteWriter } from "./byte-writer.js";

const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;

/** The items of these lists nest deeper than a rule does, and still take one line each. */
const ONE_TO_A_LINE = new Set(["choices", "claims"]);
/** A list of so many scalars is quicker to write in one call. */
const LONG_LIST = 16;

const lineBreaks: string[] = [];
const lineBreak = (depth: number): string => (lineBreaks[depth] ??= "\n".padEnd(depth + 1));

class Layout {
  readonly out = new ByteWriter();

  write(value: unknown, depth: number): void {
    if (isScalar(value)) this.out.json(value);
    else if (!Array.isArray(value)) this.object(value as object, depth);
    else if (value.length === 0 || isScalar(value[0])) this.row(value, depth);
    else this.table(value, depth, false);
  }

  /** A list that starts with a scalar. An equation, a label or a cost has its name, and then a table. */
  private row(cells: readonly unknown[], depth: number): void {
    const { out } = this;
    if (cells.length > LONG_LIST && cells.every(isScalar)) return out.json(cells);
    out.punctuation("[");
    for (let i = 0; i < cells.length; i++) {
      if (i > 0) out.punctuation(",");
      const cell = cells[i];
      if (typeof cell === "string") out.json(cell);
      else this.write(cell, depth);
    }
    out.punctuation("]");
  }

  private table(items: readonly unknown[], depth: number, oneToALine: boolean): void {
    const { out } = this;
    for (let i = 0; i < items.length; i++) {
      out.punctuation(i === 0 ? "[" : ",");
      out.punctuation(lineBreak(depth + 1));
      if (oneToALine) out.json(items[i]);
      else this.write(items[i], depth + 1);
    }
    out.punctuation(lineBreak(depth));
    out.punctuation("]");
  }

  private object(value: object, depth: number): void {
    const { out } = this;
    const members: [string, unknown][] = Object.entries(value).filter(([, member]) => member !== undefined);
    if (members.every(([, member]) => isScalar(member))) return out.json(value);
    members.forEach(([key, member], i) => {
      out.punctuation(`${i === 0 ? "{" : ","}${lineBreak(depth + 1)}`);
      out.json(key);
      out.punctuation(": ");
      if (ONE_TO_A_LINE.has(key) && Array.isArray(member) && !isScalar(member[0])) this.table(member, depth + 1, true);
      else this.write(member, depth + 1);
    });
    out.punctuation(`${lineBreak(depth)}}`);
  }
}

/** The text of `formatCertificate` in UTF-8, in pieces. */
export function certificateBytes(certificate: Certificate): Uint8Array[] {
  const layout = new Layout();
  layout.write(certificate, 0);
  layout.out.punctuation("\n");
  return layout.out.finish();
}

/** JSON with one rule, choice, term, row or claim to a line, so that certificates diff well. A packed list is one line. */
export function formatCertificate(certificate: Certificate): string {
  return Buffer.concat(certificateBytes(certificate)).toString();
}
