/** What a table says, whatever its shape. */
import type { TextTable } from "../chains/text-table.js";
import type { Row } from "./rows.js";

/** A title, and what else may stand above a header, takes no more rows than this. */
export const MOST_TITLE_ROWS = 20;

export const TOTAL = /^(?:(?:grand |row |column )?totals?|sum|all|σ)$/i;

export interface Entry {
  readonly from: number;
  readonly to: number;
  readonly cell: string;
  readonly row: Row;
}

export interface Layout {
  readonly shape: "matrix" | "edges";
  /** Absent where states have only their numbers, from 0. */
  readonly names?: TextTable;
  readonly size: number;
  readonly entries: readonly Entry[];
  /** Whether the header says that the numbers are counts or weights. */
  readonly isRelative?: boolean;
  readonly notes?: readonly string[];
  readonly doubts?: readonly string[];
}

export const filled = ({ cells }: Row): string[] => cells.filter((cell) => cell !== "");

/** A long table may have its header again on each page. */
export const repeats = ({ cells }: Row, header: Row): boolean =>
  cells.length === header.cells.length && cells.every((cell, column) => cell === header.cells[column]);
