/** The vectors of a proof as a Lean definition. */
import type { Fraction } from "../../common/fraction.js";
import type { Bound, NumberedHead, Indexed, IndexedProof, Part, Row, Vector } from "./indexed.js";
import { head, list, numbers, structure } from "./lean-data.js";
import type { ProofNames } from "./lean-theorems.js";

type Model = Indexed["model"];

export const ratio = ({ num, den }: Fraction): string => `ratio ${num} ${den}`;
const bound = (value: Bound): string => (value === "inf" ? "none" : `bound ${value.num} ${value.den}`);

type TableRow = { readonly order: readonly number[]; readonly text: string };

function compareRows(a: TableRow, b: TableRow): number {
  const at = a.order.findIndex((number, place) => number !== b.order[place]);
  return at < 0 ? 0 : a.order[at]! - b.order[at]!;
}

/** A balanced search tree, one row to a line. `order` must sort as the library's `Key.code` does. */
function table(rows: readonly TableRow[]): string {
  const sorted = rows.toSorted(compareRows);
  const tree = (from: number, to: number): string => {
    if (from === to) return "Table.nil";
    const middle = (from + to) >> 1;
    return `(Table.node ${tree(from, middle)}\n    ${sorted[middle]!.text} ${tree(middle + 1, to)})`;
  };
  return `(Table.lookup ${tree(0, sorted.length)})`;
}

const PART_ORDER: readonly Part[] = ["value", "return", "first", "second", "time", "reach", "cost"];

function entry({ part, key }: Row<unknown>): string {
  if (part === "value") return String(key[0]);
  // `return` is a keyword of Lean.
  return `(${part === "return" ? "ret" : part} ${key.join(" ")})`;
}

const vector = <T>(rows: Vector<T>, show: (value: T) => string): string =>
  table(
    rows.map((row) => ({
      order: [PART_ORDER.indexOf(row.part), ...row.key],
      text: `${entry(row)} (${show(row.value)})`,
    })),
  );

/** Only the order of stages and of ranks matters, so they become whole numbers. An absent row is 0, and stays so. */
function levels(rows: Vector): string {
  const sorted = rows.filter(({ value }) => value.sign > 0).sort((a, b) => a.value.compare(b.value));
  let level = 0;
  const levelled = sorted.map((row, at) => ({
    ...row,
    value: sorted[at - 1]?.value.equals(row.value) ? level : ++level,
  }));
  return vector(levelled, String);
}

/** So that a bucket of the model's index holds about two heads or equations. */
function indexDepth(model: Model): number {
  const keys =
    model.kind === "pps"
      ? model.equations.length
      : new Set(model.rules.map(({ state, symbol }) => head([state, symbol]))).size + model.choices.length;
  return Math.floor(Math.log2(Math.max(1, keys - 1)));
}

/** For each head, in rising order, the exits that some vector lists. Lean sums over these alone. */
function exitsOf({ upper, lower, direction, infinite }: IndexedProof): TableRow[] {
  const byHead = new Map<string, { order: NumberedHead; exits: Set<number> }>();
  for (const rows of [upper, lower, direction, infinite?.direction, ...(infinite?.raise ?? [])]) {
    for (const { key } of rows ?? []) {
      if (key.length < 3) continue;
      const order: NumberedHead = [key[0]!, key[1]!];
      if (!byHead.has(head(order))) byHead.set(head(order), { order, exits: new Set() });
      byHead.get(head(order))!.exits.add(key[2]!);
    }
  }
  return [...byHead].map(([name, { order, exits }]) => ({
    order,
    text: `${name} ${numbers([...exits].sort((a, b) => a - b))}`,
  }));
}

export function evidenceOf(model: Model, proof: IndexedProof, names: ProofNames, def: string): string {
  const { evidence: name, strategy } = names;
  const { measure, upper, lower, direction, exact, infinite, least } = proof;
  const vectors = {
    index: `.tree ${indexDepth(model)}`,
    upper: upper && `some ${vector(upper, bound)}`,
    lower: vector(lower, ratio),
    direction: direction && `some ${vector(direction, ratio)}`,
    exact: exact && `some (${levels(exact.stage)}, ${levels(exact.rank)})`,
    raise: infinite && list(infinite.raise.map((raise) => vector(raise, ratio))),
    infinite: infinite && vector(infinite.direction, ratio),
  };
  if (model.kind === "pps") return structure(def, name, "Equations.Evidence", vectors);
  return structure(def, name, "Evidence", {
    ...vectors,
    moments: String(measure.moments),
    exits: table(exitsOf(proof)),
    strategy: strategy && `some ${strategy}`,
    least: least && `some ${vector(least, ratio)}`,
  });
}
