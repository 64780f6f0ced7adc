/** Whether the numbers of a table are probabilities, percentages, counts or rates, and which way a matrix is turned. */
import { cite } from "../../common/wording.js";
import type { Chain } from "../chains/chain.js";
import { namesSources, namesTargets, unitInTitle } from "./headings.js";
import type { Layout } from "./layout.js";
import { isNear } from "./numerals.js";
import type { Table } from "./rows.js";
import { commonSum, type Edge, sumsBy } from "./sums.js";

export type Meaning = "probabilities" | "percentages" | "counts" | "rates";

const PRINTING_ERROR = 1e-9;

const isRate = (unit: Layout["unit"]): boolean => unit === "rate" || unit === "intensity";

const turnAdvice = (transpose = false): string =>
  transpose ? "leave out --transpose" : "if each column is a state that is left, say --transpose";

/** The first state whose rates miss its negative entry by more than this share of it. */
function unbalanced(edges: readonly Edge[], end: "source" | "target", share: number): Edge | undefined {
  const leaves = ({ source, target }: Edge): boolean => source !== target;
  const [rates, diagonal] = [leaves, (edge: Edge) => !leaves(edge)].map((test) => sumsBy(edges.filter(test), end));
  return edges.find((edge) => {
    const [sum = 0, own = 0] = [rates![edge[end]], diagonal![edge[end]]];
    return Math.abs(sum + own) > sum * share;
  });
}

/** In a generator, the diagonal is minus the sum of the rates in its row. It says nothing more. */
function checkGenerator(table: Table, { shape, unit }: Layout, edges: readonly Edge[], chain: Chain): void {
  const stray = edges.find(({ source, target, rough }) => rough < 0 && source !== target);
  const mayHoldRates = shape === "matrix" || [undefined, "value", "rate", "intensity"].includes(unit);
  if (stray || !mayHoldRates)
    table.fail(
      "this row has a negative number, which only the diagonal of a matrix of rates may have",
      (stray ?? edges.find(({ rough }) => rough < 0))!.row,
    );
  const wrong = unbalanced(edges, "source", 0.01);
  if (wrong) {
    const isTurned = shape === "matrix" && !unbalanced(edges, "target", 0.01);
    const advice = isTurned ? `; ${turnAdvice(chain.options.transpose)}` : "";
    table.fail(
      `the rates of ${chain.describe(wrong.source)} and its diagonal entry do not sum to 0${advice}`,
      wrong.row,
    );
  }
  const rounded = unbalanced(edges, "source", PRINTING_ERROR);
  if (rounded)
    chain.remarks.doubts.push(
      `the rates of ${chain.describe(rounded.source)} miss its diagonal entry a little, and are taken as they are`,
    );
}

function checkTurn(table: Table, { rowTitle = "" }: Layout, edges: readonly Edge[], chain: Chain): void {
  const { transpose = false, weights } = chain.options;
  const [byRows, byColumns] = [commonSum(edges, "source"), commonSum(edges, "target")];
  if (byRows === undefined && byColumns !== undefined) {
    const [these, those] = transpose ? ["rows", "columns"] : ["columns", "rows"];
    const message = `the ${these} sum to ${byColumns} and the ${those} do not; ${turnAdvice(transpose)}`;
    if (!weights) table.fail(message);
    chain.remarks.doubts.push(message);
  }
  // A corner such as `to\from` says what the rows are, where the sums cannot.
  const title = rowTitle.split(/[\\/|]/)[0]!;
  if ((byRows === undefined || byColumns !== undefined) && (transpose ? namesSources : namesTargets)(title))
    table.fail(
      `the heading ${cite(rowTitle)} suggests that the matrix is the other way round; ${turnAdvice(transpose)}, or else head its rows ${transpose ? '"to"' : '"from"'}`,
    );
}

/** "Rate" is also a word for a share, as in a rate of conversion. */
function refuseSharesCalledRates(table: Table, layout: Layout, edges: readonly Edge[], whole?: number): void {
  const loop = edges.find(({ source, target }) => source === target);
  const percent = layout.entries.find(({ cell }) => cell.endsWith("%"));
  const sign = whole ? `sum to ${whole} in each state` : percent ? "have percent signs" : loop && "include a loop";
  if (sign)
    table.fail(
      `these rates ${sign}, so they may be probabilities for each step, or rates in continuous time; call the column "probability" or "intensity"`,
      layout.rows[0],
    );
}

/** A title or a comment that speaks of rates, above numbers that would be read as counts. */
function refuseRatesInTitle(table: Table, { shape, unit, rows }: Layout): void {
  const isVague = unit === undefined || unit === "value" || unit === "weight";
  if (!isRate(isVague ? unitInTitle(table.linesAbove(rows[0]!)) : unit)) return;
  const remedy =
    shape === "edges"
      ? 'no heading does; call the column "rate"'
      : "the diagonal is not negative; make each row sum to 0";
  table.fail(`the title speaks of rates, but ${remedy}, or say --weights normalize for counts`);
}

/** Whole numbers that no heading explains are counts, unless many rows show them to be percentages with a slip. */
function refusePercentagesWithSlip(table: Table, edges: readonly Edge[], chain: Chain): void {
  const sums = sumsBy(edges, "head");
  const used = sums.filter((sum) => sum > 0);
  if (used.filter((sum) => sum === 100).length * 2 < used.length) return;
  const odd = edges.find(({ head }) => !isNear(sums[head]!, 100))!;
  table.fail(
    `the numbers of ${chain.describe(odd.source)} sum to ${sums[odd.head]} and most others to 100, so they may be percentages with a slip, or counts; --weights normalize reads them as counts`,
    odd.row,
  );
}

export function meaningOf(table: Table, layout: Layout, edges: readonly Edge[], chain: Chain): Meaning {
  const [{ unit, shape, needsProbabilities }, { weights }] = [layout, chain.options];
  const isGenerator = edges.some(({ rough }) => rough < 0);
  const whole = isGenerator ? undefined : commonSum(edges, "head");
  if (needsProbabilities && whole !== 1) table.fail(needsProbabilities.message, needsProbabilities.row);
  if (isGenerator) checkGenerator(table, layout, edges, chain);
  if (shape === "matrix") checkTurn(table, layout, isGenerator ? [] : edges, chain);
  if (isGenerator) return "rates";
  if (shape === "edges" && unit === "rate") refuseSharesCalledRates(table, layout, edges, whole);
  if (shape === "edges" && isRate(unit)) return "rates";
  if (whole === undefined && !weights) refuseRatesInTitle(table, layout);
  if (layout.entries.some(({ cell }) => cell.endsWith("%"))) return "probabilities";
  if (whole === 1) return unit === "percent" && weights === "literal" ? "percentages" : "probabilities";
  if (unit === "count" || unit === "weight" || unit === "seen") return "counts";
  const areWhole = edges.every(({ weight }) => weight.value.den === 1n);
  if (whole === 100) return areWhole && weights !== "literal" ? "counts" : "percentages";
  if (unit === "percent") return "percentages";
  if (unit === "probability" || !areWhole) return "probabilities";
  if (!weights) refusePercentagesWithSlip(table, edges, chain);
  return "counts";
}
