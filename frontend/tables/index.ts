/** `.csv`: a Markov chain from a spreadsheet, R or pandas. */
import { Fraction } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { cached, groupBy } from "../../common/maps.js";
import { cite, listNames } from "../../common/wording.js";
import { Chain } from "../chains/chain.js";
import type { TextTable } from "../chains/text-table.js";
import { matrixOf } from "../chains/matrix.js";
import { Rewards } from "../chains/rewards.js";
import { chainSource } from "../chains/source.js";
import { Valuations } from "../chains/valuations.js";
import { refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Weight, type WeightRule } from "../reading/weights.js";
import { type Layout, MOST_TITLE_ROWS } from "./layout.js";
import { CellNumbers, isBlank, isMissing, isNear, isNumber } from "./numerals.js";
import { Table } from "./rows.js";
import { layoutOf } from "./shapes.js";

const HUNDRED = Fraction.of(100);

interface Edge {
  readonly source: number;
  readonly target: number;
  readonly weight: Weight;
  readonly line: number;
}

function edgesOf(table: Table, { entries }: Layout, chain: Chain): Edge[] {
  const { limits, transpose } = chain.options;
  const numbers = new CellNumbers(new Set(entries.map(({ cell }) => cell)), table.delimiter, limits);
  const missing = entries.find(({ cell }) => isMissing(cell));
  if (missing) chain.remarks.doubts.push(`${cite(missing.cell)}, first on line ${missing.row.line}, is read as 0`);
  const known = new Map<string, Weight>();
  return entries.flatMap(({ from, to, cell, row: { line } }) => {
    table.step();
    if (isMissing(cell) || isBlank(cell)) return [];
    const weight = cached(known, cell, () => numbers.read(cell, () => table.place(line)));
    return weight.sign === 0 ? [] : { source: transpose ? to : from, target: transpose ? from : to, weight, line };
  });
}

/** What all sums that are not 0 come to, if that is about 1 or 100. It picks a reading, and the exact sums are judged later. */
function commonSum(edges: readonly Edge[], end: "source" | "target", size: number): 1 | 100 | undefined {
  const [sums, values] = [new Float64Array(size), new Map<Weight, number>()];
  for (const edge of edges) sums[edge[end]]! += cached(values, edge.weight, () => edge.weight.value.toNumber());
  return ([1, 100] as const).find((whole) => sums.every((sum) => sum === 0 || isNear(sum, whole)));
}

function refuseTurnedMatrix(table: Table, edges: readonly Edge[], chain: Chain): void {
  const whole = commonSum(edges, "target", chain.size);
  if (whole === undefined) return;
  const message = chain.options.transpose
    ? `the rows sum to ${whole} and the columns do not, so leave out --transpose`
    : `the columns sum to ${whole} and the rows do not; if each column is a state that is left, say --transpose`;
  if (!chain.options.weights) table.fail(message);
  chain.remarks.doubts.push(message);
}

/** Where names are numbers, `state` in a condition is the name, and not the position. */
function namesAsValues({ texts }: TextTable): Valuations {
  const valuations = new Valuations(texts.length);
  const position = valuations.declare("state");
  texts.forEach((name, state) => valuations.set(state, position, name));
  return valuations;
}

/** Names that differ only in case, width, blanks or a last full stop are most often one state, typed twice. */
function lookalikes(names: readonly string[]): string[] {
  const keyOf = (name: string): string =>
    name
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s\p{C}]|\.$/gu, "");
  const alike = [
    ...groupBy(
      names.filter((name) => name.length > 1),
      keyOf,
    ).values(),
  ].find(({ length }) => length > 1);
  return alike ? [`${listNames(alike)} are read as different states`] : [];
}

const CORNER = /^(to|from)\s*[\\/|]\s*(?:to|from)$/i;

/** A corner such as `to\from` says what the rows are, where counts cannot. */
function cornerDoubts({ rows }: Table, transpose = false): string[] {
  const corner = rows
    .slice(0, MOST_TITLE_ROWS)
    .flatMap(({ cells }) => cells.find((cell) => CORNER.test(cell)) ?? [])[0];
  if (corner === undefined || /^to/i.test(corner) === transpose) return [];
  return [
    `the corner ${cite(corner)} suggests that the matrix is the other way round; ${transpose ? "leave out" : "say"} --transpose`,
  ];
}

export function readTable(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a table", ["const", "props", "repeat"]);
  const table = new Table(text, options.file, options.tick);
  const layout = layoutOf(table);
  const { names, size, shape } = layout;
  if (shape === "edges") refuseOptions(options, "a list of edges", ["transpose"]);
  if (size > options.limits.states)
    throw pastLimit(options.limits, "states", "the chain has too many states", { file: options.file });
  const chain = new Chain(options, (line) => table.place(line));
  [chain.isTable, chain.names, chain.declaredSize] = [true, names, size];
  if (names?.texts.some(isNumber)) chain.valuations = () => namesAsValues(names);
  chain.remarks.notes.push(...(layout.notes ?? []));
  chain.remarks.doubts.push(...(layout.doubts ?? []), ...lookalikes(names?.texts ?? []));

  if (shape === "matrix") chain.remarks.doubts.push(...cornerDoubts(table, options.transpose));

  const edges = edgesOf(table, layout, chain);
  options.tick?.("reading the table");
  if (edges.length === 0) table.fail("the table has no transitions");
  const whole = commonSum(edges, "source", size);
  if (whole === undefined && shape === "matrix") refuseTurnedMatrix(table, edges, chain);
  const hasPercentSigns = layout.entries.some(({ cell }) => cell.endsWith("%"));
  const areCounts =
    whole !== 1 && !hasPercentSigns && (layout.isRelative || edges.every(({ weight }) => weight.value.den === 1n));
  const arePercentages = whole === 100 && !areCounts && !hasPercentSigns;
  if (arePercentages) chain.remarks.notes.push("the numbers of each state sum to 100, so they are read as percentages");
  for (const { source, target, weight: written, line } of edges) {
    const weight = chain.placeOf(arePercentages ? Weight.of(written.value.div(HUNDRED)) : written);
    chain.add({ source, choice: 0, target, weight, action: "", mark: line });
  }
  const weights: WeightRule = areCounts ? "normalize" : "rounded";
  return chainSource(new Rewards(chain, matrixOf(chain, { weights, caveat: "", omitsLoops: true })));
}
