/** The columns of rewards in a list of edges. Each amount is paid when its transition is taken. */
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/maps.js";
import type { Rewards } from "../chains/rewards.js";
import { CellNumbers, isBlank } from "./numerals.js";
import type { Table } from "./rows.js";
import type { Edge } from "./sums.js";

export function payRewards(
  table: Table,
  columns: ReadonlyMap<string, number>,
  edges: readonly Edge[],
  rewards: Rewards,
): void {
  const { chain, matrix } = rewards;
  // An edge has a line to itself, and that is the mark of its rule.
  const rows = new Map(edges.map(({ row }) => [row.line, row]));
  for (const [name, column] of columns) {
    const [reward, places] = [rewards.named(name), new Map<string, number>()];
    const cellOn = (line: number): string => rows.get(line)?.cells[column] ?? "";
    const numbers = new CellNumbers(new Set([...rows.keys()].map(cellOn)), table.delimiter, chain.options.limits);
    const placeOn = (line: number): number => {
      const amount = numbers.read(cellOn(line), () => table.place(line));
      if (amount.sign < 0) table.fail(`negative rewards are not supported: ${cellOn(line)}`, rows.get(line));
      return chain.placeOf(amount);
    };
    try {
      const diagonal = edges.find(({ rough, row }) => rough < 0 && /[1-9]/.test(cellOn(row.line)));
      if (diagonal)
        table.fail("a diagonal entry is no transition, so it pays nothing; leave its reward empty", diagonal.row);
      matrix.mark.forEach((line, rule) => {
        table.step();
        if (!isBlank(cellOn(line))) reward.onRules[rule] = cached(places, cellOn(line), () => placeOn(line));
      });
    } catch (error) {
      if (!(error instanceof InputError) || error.place?.line === undefined) throw error;
      reward.fault = error;
    }
  }
}
