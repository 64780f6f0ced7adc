/** `.csv`: a Markov chain or a decision process from a spreadsheet, R or pandas. */
import { Fraction } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import { cite } from "../../common/wording.js";
import { Chain } from "../chains/chain.js";
import { Numbering } from "../../common/numbering.js";
import { matrixOf } from "../chains/matrix.js";
import { Rewards } from "../chains/rewards.js";
import { chainSource } from "../chains/source.js";
import { Valuations } from "../chains/valuations.js";
import { refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { type Remarks, Weight } from "../reading/weights.js";
import { type Layout, TOTAL } from "./layout.js";
import { type Meaning, meaningOf } from "./meaning.js";
import { doubtsOnNames, refuseSplitActions } from "./names.js";
import { CellNumbers, isBlank, isMissing, isNumber } from "./numerals.js";
import { payRewards } from "./rewards.js";
import { type Row, Table } from "./rows.js";
import { accountForRows, layoutOf } from "./shapes.js";
import { commonSum, type Edge } from "./sums.js";
import { totalsAmong } from "./totals.js";

const HUNDRED = Fraction.of(100);

const actionIn = ({ cells }: Row, { actionColumn }: Layout): string =>
  actionColumn === undefined ? "" : (cells[actionColumn] ?? "");

function edgesOf(table: Table, layout: Layout, { limits, transpose }: ReadOptions, remarks: Remarks): Edge[] {
  const { entries, unit, actionColumn } = layout;
  const numbers = new CellNumbers(new Set(entries.map(({ cell }) => cell)), table.delimiter, limits, unit === "count");
  const missing = entries.find(({ cell }) => isMissing(cell));
  if (missing) remarks.doubts.push(`${cite(missing.cell)}, first on line ${missing.row.line}, is read as 0`);
  const [known, heads] = [new Map<string, Pick<Edge, "weight" | "rough">>(), new Numbering()];
  return entries.flatMap(({ from, to, cell, row }) => {
    table.step();
    if (isMissing(cell) || isBlank(cell)) return [];
    const { weight, rough } = cached(known, cell, () => {
      const read = numbers.read(cell, () => table.place(row.line));
      // A number that is too small for a double keeps its sign.
      return { weight: read, rough: read.value.toNumber() || read.sign * Number.MIN_VALUE };
    });
    const [source, target] = transpose ? [to, from] : [from, to];
    const head = actionColumn === undefined ? source : heads.numberOf(`${source} ${actionIn(row, layout)}`);
    return weight.sign === 0 ? [] : { source, head, target, weight, rough, row };
  });
}

function without(totals: ReadonlySet<number>, layout: Layout): Layout {
  const names = new Numbering();
  const states = layout.names!.names.map((name, state) => (totals.has(state) ? -1 : names.numberOf(name)));
  const entries = layout.entries
    .filter(({ from, to }) => !totals.has(from) && !totals.has(to))
    .map((entry) => ({ ...entry, from: states[entry.from]!, to: states[entry.to]! }));
  return { ...layout, names, size: names.names.length, entries };
}

/** Where names are numbers, `state` in a condition is the name, and not the position. */
function namesAsValues({ names: texts }: Numbering): Valuations {
  const valuations = new Valuations(texts.length);
  const position = valuations.declare("state");
  texts.forEach((name, state) => valuations.set(state, position, name));
  return valuations;
}

function emptyChain(table: Table, { names, size, actionColumn }: Layout, options: ReadOptions): Chain {
  const chain = new Chain(options, (line) => table.place(line));
  [chain.isTable, chain.names, chain.declaredSize, chain.hasChoices] = [true, names, size, actionColumn !== undefined];
  if (names?.names.some(isNumber)) chain.valuations = () => namesAsValues(names);
  chain.cannotStart = (state) => TOTAL.test(names?.names[state] ?? "");
  return chain;
}

function addEdges(chain: Chain, layout: Layout, edges: readonly Edge[], meaning: Meaning): void {
  const [choices, choicesSoFar] = [new Map<number, number>(), new Int32Array(chain.size)];
  for (const { source, head, target, weight: written, row } of edges) {
    if (written.sign < 0) continue;
    const choice = chain.hasChoices ? cached(choices, head, () => choicesSoFar[source]!++) : 0;
    const weight = chain.placeOf(meaning === "percentages" ? Weight.of(written.value.div(HUNDRED)) : written);
    chain.add({ source, choice, target, weight, action: actionIn(row, layout), mark: row.line });
  }
}

function readEdges(table: Table, options: ReadOptions, remarks: Remarks): { layout: Layout; edges: Edge[] } {
  const layout = layoutOf(table);
  if (layout.shape === "edges") refuseOptions(options, "a list of edges", ["transpose"]);
  if (layout.size > options.limits.states)
    throw pastLimit(options.limits, "states", "the chain has too many states", { file: options.file });
  remarks.notes.push(...(layout.notes ?? []));
  remarks.doubts.push(...(layout.doubts ?? []));
  accountForRows(table, layout, remarks);
  const edges = edgesOf(table, layout, options, remarks);
  options.tick?.("reading the table");
  if (edges.length === 0) table.fail("the table has no transitions");
  const totals = totalsAmong(table, layout, edges);
  if (totals.size === 0) return { layout, edges };
  remarks.notes.push("the totals are left out");
  const inner = without(totals, layout);
  return { layout: inner, edges: edgesOf(table, inner, options, { notes: [], doubts: [] }) };
}

export function readTable(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a table", ["const", "props", "repeat"]);
  const [table, remarks] = [new Table(text, options.file, options.tick), { notes: [], doubts: [] } as Remarks];
  const { layout, edges } = readEdges(table, options, remarks);
  const chain = emptyChain(table, layout, options);
  chain.remarks.notes.push(...remarks.notes);
  chain.remarks.doubts.push(...remarks.doubts, ...doubtsOnNames(table, layout));
  refuseSplitActions(table, layout);
  const meaning = meaningOf(table, layout, edges, chain);
  chain.isContinuous = meaning === "rates";
  if (chain.isContinuous && chain.hasChoices)
    table.fail(
      "rates with a column of actions are not supported; delete it if the actions are no choices",
      layout.rows[0],
    );
  if (meaning === "percentages") chain.remarks.notes.push("the numbers are read as percentages");
  addEdges(chain, layout, edges, meaning);
  const hasNoChoices = chain.hasChoices && commonSum(edges, "source") === 1;
  const matrix = matrixOf(chain, {
    weights: meaning === "counts" ? "normalize" : "rounded",
    caveat: hasNoChoices ? " (if the actions are no choices, delete their column)" : "",
    omitsLoops: true,
  });
  const rewards = new Rewards(chain, matrix);
  if (layout.rewardColumns?.size) payRewards(table, layout.rewardColumns, edges, rewards);
  return chainSource(rewards);
}
