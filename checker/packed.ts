/** A finite model in the compact encoding. `choicesOf` expands it, one head at a time. */
import { malformed } from "./failure.js";
import { Heads } from "./heads.js";
import type { Numbers, Numerals } from "./numerals.js";
import { ONE, ZERO } from "./rational.js";
import type { Automaton, Packed } from "./shape.js";
import type { Choice } from "./system.js";
import { addMass, readNamed, type Tables } from "./tables.js";

const PATH = "/model/packed";

function runningTotals(steps: number[]): number[] {
  let total = 0;
  return steps.map((step) => (total += step));
}

export function readPacked([state, startSymbol]: Automaton["start"], packed: Packed, numerals: Numerals): Tables {
  const { rows, choices = rows.map(() => 1) } = packed;
  const size = choices.length;
  const heads = new Heads(state, size);
  const start = heads.at(state, startSymbol);
  if (start >= size) malformed("unknown", "/model/start", startSymbol);

  function headsFrom(differences: number[], path: string): number[] {
    const found = runningTotals(differences);
    return found.every((head) => head >= 0 && head < size) ? found : malformed("packed", path, "head");
  }

  /** Where each of a row of slices ends. Together they must fill a list of the given length. */
  function endsOf(sizes: number[], length: number, path: string): number[] {
    const ends = runningTotals(sizes);
    return ends.at(-1) === length ? ends : malformed("packed", path, "length");
  }

  const distributions = packed.distributions.map((list, index) => {
    const path = `${PATH}/distributions/${index}`;
    const weights = list.map((numeral) => numerals.read(numeral, path));
    weights.reduce((mass, weight) => addMass(mass, weight, path), ZERO);
    return weights;
  });
  const ruleCounts = rows.map((row) => distributions[row]?.length ?? malformed("packed", `${PATH}/rows`, "place"));
  const targets = headsFrom(packed.targets, `${PATH}/targets`);
  const endOfChoices = endsOf(choices, rows.length, `${PATH}/rows`);
  const endOfRules = endsOf(ruleCounts, targets.length, `${PATH}/targets`);

  const labels = readNamed(packed.labels, `${PATH}/labels`, (gaps, path, name) => {
    const byHead: Numbers = [];
    if (gaps.includes(0, 1)) malformed("repeated", path, name);
    for (const head of headsFrom(gaps, path)) byHead[head] = ONE;
    return byHead;
  });
  const amounts = readNamed(packed.costs, `${PATH}/costs`, (column, path) =>
    numerals.column(column, rows.length, path),
  );
  // The choices pay all, and the heads nothing.
  const costs = readNamed(packed.costs, PATH, () => []);

  function choiceAt(choice: number, name?: string): Choice {
    const weights = distributions[rows[choice]!]!;
    const firstRule = endOfRules[choice]! - weights.length;
    return {
      name,
      rules: () => weights.map((weight, index) => ({ weight, next: state, push: [targets[firstRule + index]!] })),
      cost: (wanted) => amounts.get(wanted)![choice],
    };
  }

  function choicesOf(head: number): Choice[] {
    if (head >= size) return [{ rules: () => [] }];
    const count = choices[head]!;
    const first = endOfChoices[head]! - count;
    if (count === 1) return [choiceAt(first)];
    const listed = [];
    for (let index = 0; index < count; index++) listed.push(choiceAt(first + index, String(index)));
    return listed;
  }
  return { heads, start, states: new Set([state]), choicesOf, labels, costs, hasChoices: rows.length > size };
}
