/** The strategies of a certificate as a table in the model's own words, for the heads that each one reaches. */
import type { Automaton, Proof } from "../../checker/index.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { type Finite, FINITE_STATE } from "../../model/finite.js";
import { type Head, HeadMap, HeadSet } from "../../model/heads.js";
import type { Query } from "../../query/syntax.js";
import { OWN_NAMES } from "../../model/wording.js";
import { watch } from "../../reductions/watcher.js";
import { sequelRows } from "./sequels.js";
import type { Part } from "./steer.js";

export interface Strategy {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

type Pick = readonly [state: string, symbol: string, choice: string];

const startsOf = ({ claims }: Proof): Head[] => claims.flatMap(({ from = [] }) => from);

/** `reached` gets the states that the strategy comes to. */
function picksInFinite(model: Finite, proof: Proof, reached: Set<number>): Pick[] {
  const { firstChoice, firstRule, target, labels } = model;
  const named = new Map(proof.strategy!.heads?.map(([, symbol, name]) => [Number(symbol), Number(name)]));
  const stops = [proof.measure?.target, proof.measure?.stop].flatMap((name) =>
    name === undefined ? [] : [labels.get(name)!],
  );
  const from = startsOf(proof).map(([, symbol]) => Number(symbol));
  for (const state of from.length > 0 ? from : [model.start]) reached.add(state);
  const picks: Pick[] = [];
  for (const state of reached) {
    if (stops.some((holds) => holds[state] === 1)) continue;
    const pick = proof.strategy!.packed?.[state] ?? named.get(state) ?? 0;
    const choice = firstChoice[state]! + pick;
    if (firstChoice[state + 1]! - firstChoice[state]! > 1) picks.push([FINITE_STATE, String(state), String(pick)]);
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++) reached.add(target[rule]!);
  }
  return picks;
}

function picksInAutomaton(model: Automaton, proof: Proof): Pick[] {
  const { target, stop } = proof.measure ?? {};
  const stopped = new HeadSet(
    model.labels?.flatMap(([name, heads]) => (name === target || name === stop ? heads : [])),
  );
  const picked = new HeadMap<string>();
  for (const [state, symbol, name] of proof.strategy!.heads ?? []) picked.set(state, symbol, name);
  const chosen = (model.choices ?? [])
    .filter(([state, symbol, name]) => picked.get(state, symbol) === name)
    .flatMap(([state, symbol, , rules]) => rules.map((rule): Automaton["rules"][number] => [state, symbol, ...rule]));
  const rules = [...model.rules, ...chosen].filter(([state, symbol]) => !stopped.has(state, symbol));
  const starts = startsOf(proof).length > 0 ? startsOf(proof) : [model.start];
  const context = { limits: { ...DEFAULT_LIMITS, states: Infinity } };
  const idle = { read: () => 0, isDone: () => false };
  const reached = starts.flatMap((start) => watch({ kind: "ppda", start, rules }, idle, context).heads);
  return [...new HeadSet(reached.map(({ original }) => original))].flatMap((head): Pick[] => {
    const name = stopped.has(...head) ? undefined : picked.get(...head);
    return name === undefined ? [] : [[...head, name]];
  });
}

/** The strategy of one proof. `columns` are without the choice's. */
type Table = { readonly title: string; readonly columns: readonly string[]; readonly rows: string[][] };

function tablesOf([query, parts]: readonly [Query, readonly Part[]]): Table[] {
  const named = parts.flatMap(({ problem, proofs }) =>
    proofs.filter(({ strategy }) => strategy).map((proof) => ({ problem, proof })),
  );
  return named.map(({ problem: { model, finite, wording = OWN_NAMES, sequels = [] }, proof }, i) => {
    const reached = new Set<number>();
    const picks = finite ? picksInFinite(finite, proof, reached) : picksInAutomaton(model as Automaton, proof);
    // A threshold with `=` has the least and then the greatest value against it.
    const side = named.length === 1 ? "" : i + 1 < named.length ? " (least)" : " (greatest)";
    const rows = picks.map((pick) => [...wording.head(pick[0], pick[1]), wording.choice(...pick)]);
    return {
      title: query.text + side,
      columns: wording.columns,
      rows: [...rows, ...sequelRows(sequels, reached, wording)],
    };
  });
}

/** Two columns of one table may have the same name, so a key also says which of them it is. */
const keysOf = ({ columns }: Table): string[] =>
  columns.map((name, at) => `${columns.slice(0, at).filter((other) => other === name).length} ${name}`);

/** Undefined if no proof names one. Where several queries have one, the first column says whose it is. */
export function strategyOf(support: ReadonlyMap<Query, readonly Part[]>): Strategy | undefined {
  const tables = [...support].flatMap(tablesOf);
  if (tables.length === 0) return undefined;
  const whose = (cell: string): string[] => (tables.length > 1 ? [cell] : []);
  const columns = new Map(tables.flatMap((table) => keysOf(table).map((key, at) => [key, table.columns[at]!])));
  const rows = tables.flatMap((table) => {
    const keys = keysOf(table);
    const places = [...columns.keys()].map((key) => keys.indexOf(key));
    return table.rows.map((row) => [...whose(table.title), ...places.map((place) => row[place] ?? ""), row.at(-1)!]);
  });
  return { columns: [...whose("query"), ...columns.values(), "choice"], rows };
}
