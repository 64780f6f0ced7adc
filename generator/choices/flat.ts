/** Advice for an automaton that never pushes two symbols. Its heads and its exits are the states of a finite model. */
import type { Column, Measure, Quantity, Rows, Vector } from "../../checker/index.js";
import { type Finite, FINITE_STATE } from "../../model/finite.js";
import { cached } from "../../common/maps.js";
import { numeralAt } from "../../model/encoding/index.js";
import { type Clock, TimeUp } from "../clock.js";
import { addRow, type Evidence, type Table } from "../evidence.js";
import { searchFinite } from "../finite/index.js";
import { type ReachedHead, Heads } from "../system/exits.js";
import type { Advice, Optimisation } from "./advice.js";

/** A head, or the name of an exit state. */
type Node = ReachedHead | string;

/** Numbers the nodes that a run from the starts can meet. An exit is stuck. */
function flatten(
  heads: Heads,
  starts: readonly ReachedHead[],
  isGoal: (node: Node) => boolean,
): { finite: Finite; nodes: Node[] } {
  const [stateOf, placeOf] = [new Map<Node, number>(), new Map<string, number>()];
  const state = (node: Node): number => cached(stateOf, node, () => stateOf.size);
  const place = (numeral: string): number => cached(placeOf, numeral, () => placeOf.size);
  starts.forEach(state);
  const [firstChoice, firstRule, weight, target, prices] = [[0], [0], [], [], []] as [
    number[],
    number[],
    number[],
    number[],
    number[],
  ];
  for (const node of stateOf.keys()) {
    const steps =
      typeof node === "string"
        ? [{ rules: [], cost: "0" }]
        : (node.choices ?? [undefined]).map((choice) => ({
            rules: (choice ?? node).rules,
            cost: heads.costOf(node, choice),
          }));
    for (const { rules, cost } of steps) {
      for (const [, , numeral, next, [symbol]] of rules) {
        weight.push(place(numeral));
        target.push(state(symbol === undefined ? next : heads.at(next, symbol)));
      }
      prices.push(place(cost));
      firstRule.push(target.length);
    }
    firstChoice.push(prices.length);
  }
  const nodes = [...stateOf.keys()];
  const label = (holds: (node: Node) => boolean): Uint8Array => Uint8Array.from(nodes, (node) => Number(holds(node)));
  const finite: Finite = {
    start: 0,
    numbers: [...placeOf.keys()],
    firstChoice: Int32Array.from(firstChoice),
    firstRule: Int32Array.from(firstRule),
    weight: Int32Array.from(weight),
    target: Int32Array.from(target),
    labels: new Map([
      ["goal", label(isGoal)],
      ["stop", label((node) => typeof node !== "string" && heads.stopped.has(node))],
    ]),
    costs: new Map([["price", Int32Array.from(prices)]]),
  };
  return { finite, nodes };
}

/** How the finite model's `reach` is written: as itself, as the return to one exit, or not at all. */
type ReachAs = "reach" | { readonly exit: string } | undefined;

function rowsOf(vector: Vector, nodes: readonly Node[], reachAs: ReachAs): Table {
  const table: Table = {};
  function add(part: "time" | "reach" | "cost", state: number, numeral: string | undefined): void {
    const node = nodes[state]!;
    if (typeof node === "string") return;
    if (part !== "reach" || reachAs === "reach") addRow(table, [part, node.state, node.symbol], numeral);
    else if (reachAs) addRow(table, ["return", node.state, node.symbol, reachAs.exit], numeral);
  }
  for (const [part, column] of Object.entries(vector.packed ?? {}) as ["time" | "reach" | "cost", Column][]) {
    nodes.forEach((_, state) => add(part, state, numeralAt(column, state)));
  }
  for (const [, state, numeral] of vector.cost ?? []) add("cost", Number(state), numeral);
  return table;
}

/** An absent `return` is 0 in an upper vector, so each that can be positive needs a row. */
function withEveryReturn(table: Table, heads: Heads): Rows {
  const bounded = new Map(table.return?.map(([state, symbol, exit]) => [heads.at(state!, symbol!), exit]));
  for (const head of heads.all) {
    for (const exit of head.exits)
      if (bounded.get(head) !== exit) addRow(table, ["return", head.state, head.symbol, exit], "inf");
  }
  return table as Rows;
}

function unpack(proof: Evidence, heads: Heads, nodes: readonly Node[], reachAs: ReachAs): Evidence {
  const rows = (vector: Vector): Rows => rowsOf(vector, nodes, reachAs) as Rows;
  const { upper, lower, direction, exact, infinite, least } = proof;
  return {
    ...(upper && { upper: withEveryReturn(rowsOf(upper, nodes, reachAs), heads) }),
    ...(lower && direction && { lower: rows(lower), direction: rows(direction) }),
    ...(exact && { exact: { stage: {}, rank: rows(exact.rank) } }),
    ...(infinite && { infinite: { raise: infinite.raise.map(rows), direction: rows(infinite.direction) } }),
    ...(least && { least: rows(least) }),
  };
}

export const isFlat = ({ rules, choices = [] }: Optimisation["model"]): boolean =>
  rules.every(([, , , , push]) => push.length < 2) &&
  choices.every(([, , , moves]) => moves.every(([, , push]) => push.length < 2));

/** Returns the obstacle, if one is known. `isComplete` is false where the goal is spread over several exit states. */
export function adviseOnFlat(
  question: Optimisation,
  clock: Clock,
): {
  advice: Generator<Advice, string | undefined>;
  isComplete: boolean;
} {
  const { model, measure, quantities, optimum, options } = question;
  const heads = new Heads(model, measure, clock);
  const starts = [
    ...new Set(quantities.flatMap(({ from }) => from ?? [model.start]).map((names) => heads.at(...names))),
  ];
  const [quantity] = quantities;
  const isExitGoal = measure.target === undefined && quantity.of !== "total";
  const exits = new Set(quantity.of === "return" ? [quantity.state] : starts.flatMap((head) => [...head.exits]));
  const { finite, nodes } = flatten(heads, starts, (node) =>
    typeof node === "string" ? isExitGoal && exits.has(node) : heads.targets.has(node),
  );
  const [exit] = exits;
  const reachAs: ReachAs = !isExitGoal ? "reach" : exits.size === 1 ? { exit: exit! } : undefined;

  const of =
    quantity.of === "time" || quantity.of === "cost" || quantity.of === "total" || quantity.of === "avoid"
      ? quantity.of
      : "reach";
  const asked: Quantity = { of, from: starts.map((_, state) => [FINITE_STATE, String(state)]) };
  const own: Measure = { cost: "price", ...(of !== "total" && { target: "goal", stop: "stop" }) };
  function* advise(): Generator<Advice, string | undefined> {
    const proposals = searchFinite(finite, own, [asked], { ...options, optimum });
    for (let step = proposals.next(); ; step = proposals.next()) {
      if (step.done && step.value.timedOut) throw new TimeUp();
      if (step.done) return step.value.obstacle;
      const packed = step.value.find(({ strategy }) => strategy)?.strategy?.packed ?? [];
      yield {
        picks: new Map(nodes.flatMap((node, state) => (typeof node === "string" ? [] : [[node, packed[state] ?? 0]]))),
        proofs: step.value.filter(({ strategy }) => !strategy).map((proof) => unpack(proof, heads, nodes, reachAs)),
      };
    }
  }
  return { advice: advise(), isComplete: reachAs !== undefined };
}
