/** What a table says, whatever its shape. */
import type { Numbering } from "../../common/numbering.js";
import type { Row } from "./rows.js";

/** A title, and what else may stand above a header, takes no more rows than this. */
export const MOST_TITLE_ROWS = 20;

export const TOTAL =
  /^[(_]*(?:(?:grand|row|col|column)[ ._]?)?(?:total(?:s|e)?|totaal|sum(?:s|a|me|ma)?|somme|(?:ins)?gesamt|all|overall|margins?|σ|итого|всего|合计|合計)[)_:]*$/i;

export interface Entry {
  readonly from: number;
  readonly to: number;
  readonly cell: string;
  readonly row: Row;
}

/** What a header calls the numbers. In a table without any, each row is a transition that was `seen`. */
export type Unit = "probability" | "percent" | "count" | "weight" | "rate" | "intensity" | "value" | "seen";

export interface Layout {
  readonly shape: "matrix" | "edges";
  /** Absent where states have only their numbers, from 0. */
  readonly names?: Numbering;
  readonly size: number;
  readonly entries: readonly Entry[];
  /** Those that were read, with the header. */
  readonly rows: readonly Row[];
  readonly unit?: Unit;
  /** What a matrix calls its rows, such as `from`. */
  readonly rowTitle?: string;
  /** Places in the row of an entry. */
  readonly actionColumn?: number;
  readonly rewardColumns?: ReadonlyMap<string, number>;
  /** Why the table is refused, unless the numbers of each state sum to 1 and so bear out the reading. */
  readonly needsProbabilities?: { readonly message: string; readonly row: Row };
  readonly notes?: readonly string[];
  readonly doubts?: readonly string[];
}

export const filled = ({ cells }: Row): string[] => cells.filter((cell) => cell !== "");

/** A long table may have its header again on each page. */
export const repeats = ({ cells }: Row, header: Row): boolean =>
  cells.length === header.cells.length && cells.every((cell, column) => cell === header.cells[column]);
