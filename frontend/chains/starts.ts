/** Where the runs of a chain start. */
import { InputError } from "../../common/errors.js";
import { cite, listNames, whatExists } from "../../common/wording.js";
import { type Chain, ZERO } from "./chain.js";
import type { Matrix } from "./matrix.js";

const START_NAME = /^[(<[_]*(?:start|init|initial|begin)[)>\]_]*$/i;

export const ascending = (states: Iterable<number>): number[] => [...new Set(states)].sort((a, b) => a - b);

function chosenStart({ names, size, options: { file } }: Chain, start: string): number {
  const named = names?.find(start);
  if (named !== undefined) return named;
  if (names)
    throw new InputError(`--start: the chain has no state ${cite(start)}; ${whatExists("states", names.names)}`, {
      file,
    });
  if (/^\d+$/.test(start) && Number(start) < size) return Number(start);
  throw new InputError(`--start: ${cite(start)} is not the number of a state, from 0 to ${size - 1}`, { file });
}

function* successors({ firstChoice, firstRule, weight, target }: Matrix, state: number): Generator<number> {
  for (let rule = firstRule[firstChoice[state]!]!; rule < firstRule[firstChoice[state + 1]!]!; rule++)
    if (weight[rule] !== ZERO) yield target[rule]!;
}

function unreachedFromFirst(chain: Chain, matrix: Matrix): number[] {
  const [reached, open] = [new Uint8Array(chain.size).fill(1, 0, 1), [0]];
  for (const state of open) {
    chain.step("looking for the start");
    for (const next of successors(matrix, state)) {
      if (!reached[next]) open.push(next);
      reached[next] = 1;
    }
  }
  return open.length === chain.size ? [] : [...reached.keys()].filter((state) => !reached[state]);
}

/** A sorted file has lost its order. So the first state is no start if a name, or a state that leads to it, says otherwise. */
function rivalOfFirst(chain: Chain, matrix: Matrix, unreached: readonly number[]): number | undefined {
  const named = chain.names?.names.findIndex((name) => START_NAME.test(name)) ?? -1;
  if (named !== -1) return named === 0 ? undefined : named;
  const above = unreached.filter((state) => !chain.cannotStart?.(state));
  const entered = new Set(above.flatMap((state) => [...successors(matrix, state)].filter((next) => next !== state)));
  if (!entered.has(0)) return undefined;
  return (
    above.find((state) => !entered.has(state)) ?? above.find((state) => [...successors(matrix, state)].includes(0))
  );
}

function checkFirstAsStart(chain: Chain, matrix: Matrix): void {
  const { names, remarks, options } = chain;
  const unreached = unreachedFromFirst(chain, matrix);
  const rival = rivalOfFirst(chain, matrix, unreached);
  if (rival !== undefined)
    throw new InputError(
      `runs may start in ${chain.describe(0)}, which comes first, or in ${chain.describe(rival)}; say which with --start`,
      { file: options.file },
    );
  if (!chain.isTable) remarks.doubts.push('no state has the label "init", so runs start in state 0');
  else if (unreached.length > 0) {
    const lost = listNames(unreached.map((state) => names?.names[state] ?? String(state)));
    remarks.doubts.push(`runs start in ${chain.describe(0)}, and never reach ${lost}; --start says where they start`);
  }
}

export function startsOf(chain: Chain, matrix: Matrix): number[] {
  const { start, file } = chain.options;
  const [listed, labelled] = [ascending(chain.initial), ascending(chain.labels.get("init")?.toArray() ?? [])];
  if (listed.length > 0 && labelled.length > 0 && listed.join() !== labelled.join())
    throw new InputError('the initial states above the transitions are not those with the label "init"', { file });
  if (labelled.length === 0) for (const state of listed) chain.label("init").push(state);
  if (start !== undefined) return [chosenStart(chain, start)];
  if (listed.length + labelled.length > 0) return labelled.length > 0 ? labelled : listed;
  checkFirstAsStart(chain, matrix);
  return [0];
}
