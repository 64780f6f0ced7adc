/** The strategies of a certificate as a table in the model's own words, for the heads that each one reaches. */
import type { Automaton, Proof } from "../../checker/index.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { type Finite, FINITE_STATE } from "../../common/finite.js";
import { type Head, HeadMap, HeadSet } from "../../frontend/heads.js";
import type { Wording } from "../../frontend/source.js";
import { watch } from "../../temporal/derived/watcher.js";
import type { PlainPart } from "./plain.js";

export interface Strategy {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

type Pick = readonly [state: string, symbol: string, choice: string];

const OWN_NAMES: Wording = {
  columns: ["state", "symbol"],
  head: (...head) => head,
  choice: (_state, _symbol, name) => name,
};

const startsOf = ({ claims }: Proof): Head[] => claims.flatMap(({ from = [] }) => from);

function picksInFinite(model: Finite, proof: Proof): Pick[] {
  const { firstChoice, firstRule, target, labels } = model;
  const named = new Map(proof.strategy!.heads?.map(([, symbol, name]) => [Number(symbol), Number(name)]));
  const stops = [proof.measure?.target, proof.measure?.stop].flatMap((name) =>
    name === undefined ? [] : [labels.get(name)!],
  );
  const from = startsOf(proof).map(([, symbol]) => Number(symbol));
  const reached = new Set(from.length > 0 ? from : [model.start]);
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

/** Undefined if no proof names one. Where several queries have one, the first column says whose it is. */
export function strategyOf({ binding: { built }, support }: PlainPart): Strategy | undefined {
  const { finite, wording = OWN_NAMES } = built;
  const found = [...support].flatMap(([query, proofs]) =>
    proofs.filter(({ written }) => written.strategy).map(({ written }) => ({ query, written })),
  );
  if (found.length === 0) return undefined;
  const whose = <T>(cell: T): T[] => (found.length > 1 ? [cell] : []);
  const rows = found.flatMap(({ query, written }, i) => {
    const picks = finite ? picksInFinite(finite, written) : picksInAutomaton(built.model as Automaton, written);
    // A threshold with `=` has the least and then the greatest value against it.
    const side = found[i + 1]?.query === query ? " (least)" : found[i - 1]?.query === query ? " (greatest)" : "";
    return picks.map(([state, symbol, name]) => [
      ...whose(query.text + side),
      ...wording.head(state, symbol),
      wording.choice(state, symbol, name),
    ]);
  });
  return { columns: [...whose("query"), ...wording.columns, "choice"], rows };
}
