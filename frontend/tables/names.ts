/** Names that may not be the states they seem. */
import { cached, groupBy } from "../../common/maps.js";
import { cite, listNames } from "../../common/wording.js";
import type { Layout } from "./layout.js";
import type { Table } from "./rows.js";

/** How R and pandas write a missing value. "None" and "null" are also usual names of states. */
const MISSING_NAME = /^(?:NA|NaN|nan|<NA>|#N\/A)$/;

/** pandas turns 1 into 1.0 in a column that once had a gap. */
const keyOf = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{C}]|\.$/gu, "")
    .replace(/^(-?)0*(\d+)(?:\.0+)?$/, "$1$2");

/** Two spellings of one action, or a cell left empty under it, would split its rows into two choices. */
export function refuseSplitActions(table: Table, { entries, actionColumn }: Layout): void {
  if (actionColumn === undefined) return;
  const [spellings, firstActions] = [new Map<string, string>(), new Map<number, string>()];
  for (const { from, row } of entries) {
    table.step();
    const action = row.cells[actionColumn] ?? "";
    const first = cached(firstActions, from, () => action);
    const twin =
      (action === "") === (first === "") ? cached(spellings, `${from} ${keyOf(action)}`, () => action) : first;
    if (twin !== action)
      table.fail(`${listNames([twin, action])} may be one action, or two; spell them alike, or name them apart`, row);
  }
}

/**
 * Names that differ only in case, width, blanks or a last full stop are most often one state, typed twice. That is
 * refused where runs would end in one of them, and is a doubt otherwise.
 */
export function doubtsOnNames(table: Table, { names, entries, shape }: Layout): string[] {
  if (!names) return [];
  const [left, entered] = [new Set(entries.map(({ from }) => from)), new Set(entries.map(({ to }) => to))];
  const refuse = (state: number, message: string): never =>
    table.fail(message, entries.find(({ from, to }) => from === state || to === state)?.row);
  names.names.forEach((name, state) => {
    if (shape === "edges" && MISSING_NAME.test(name) && !(left.has(state) && entered.has(state)))
      refuse(state, `${cite(name)} may be a missing value, or a state; delete its rows, or rename it`);
  });
  const groups = [...groupBy(names.names, keyOf).values()].filter(({ length }) => length > 1);
  for (const alike of groups) {
    const states = alike.map((name) => names.find(name)!);
    const end = states.find((state) => entered.has(state) && !left.has(state));
    if (end !== undefined)
      refuse(
        end,
        `${listNames(alike)} may be one state, or several; spell them alike, or give ${cite(names.names[end]!)} a transition of its own`,
      );
  }
  const alike = groups.find((group) => group.every((name) => name.length > 1));
  return alike ? [`${listNames(alike)} are read as different states`] : [];
}
