/** Pictures for Graphviz. */
import type { Automaton, Equations } from "../../checker/index.js";
import type { Limits } from "../../common/limits.js";
import { quote } from "../../common/names.js";
import { HeadMap } from "../../model/heads.js";
import type { Wording } from "../../model/source.js";
import { showHead } from "../../model/wording.js";
import { showSymbol, showSymbols, showVariable } from "./names.js";
import { explore } from "./returns.js";

/** Graphviz reads backslashes and HTML entities inside a label. */
function label(...lines: string[]): string {
  const escaped = lines.map((line) => line.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;"));
  return `label="${escaped.join("\\n")}"`;
}

const graph = (statements: readonly string[]): string[] => [
  "digraph model {",
  "  node [shape=box, style=rounded];",
  ...statements.map((statement) => `  ${statement};`),
  "}",
];

/** An arrow from each variable to those that its equation uses. */
export function systemPicture({ equations }: Equations): string[] {
  const numbers = new Map(equations.map(([name], number) => [name, number]));
  const nodes = equations.map(([name], number) => `v${number} [${label(showVariable(name))}]`);
  const edges = equations.flatMap(([, terms], number) =>
    [...new Set(terms.flatMap(([, factors]) => factors))].map((used) => `v${number} -> v${numbers.get(used)}`),
  );
  return graph([...nodes, ...edges]);
}

function captionsOf({ labels = [], costs = [] }: Automaton): HeadMap<string[]> {
  const captions = new HeadMap<string[]>();
  const add = (state: string, symbol: string, text: string): void =>
    void (captions.get(state, symbol) ?? captions.set(state, symbol, [])).push(text);
  for (const [name, heads] of labels) for (const head of heads) add(...head, quote(name));
  for (const [name, rows] of costs) for (const [q, z, cost] of rows) add(q, z, `${showSymbol(name)}: ${cost}`);
  return captions;
}

/**
 * The reachable heads. A solid arrow is a rule, and a dashed one leads to where that rule goes on after a return.
 * The rules of a choice start at a point of their own.
 */
export function automatonPicture(model: Automaton, limits: Limits, wording?: Wording): string[] {
  const [heads, captions] = [explore(model, limits), captionsOf(model)];
  const [ids, exits, nodes, edges] = [
    new HeadMap<string>(),
    new Map<string, string>(),
    [] as string[],
    new Set<string>(),
  ];
  for (const [state, symbol] of heads) {
    const text = label(
      wording ? showHead(wording, state, symbol) : showSymbols([state, symbol]),
      ...(captions.get(state, symbol) ?? []),
    );
    nodes.push(`${ids.set(state, symbol, `h${ids.size}`)} [${text}]`);
  }
  const exitId = (state: string): string => {
    if (!exits.has(state)) nodes.push(`r${exits.size} [shape=ellipse, ${label(`return in ${showSymbol(state)}`)}]`);
    return exits.get(state) ?? exits.set(state, `r${exits.size}`).get(state)!;
  };
  const arrows = [`start -> ${ids.get(...model.start)}`];
  const points = new HeadMap<Map<string, string>>();
  (model.choices ?? []).forEach(([state, symbol, name, , paid], number) => {
    if (!heads.get(state, symbol)) return;
    (points.get(state, symbol) ?? points.set(state, symbol, new Map())).set(name, `c${number}`);
    nodes.push(`c${number} [shape=point]`);
    const text = label(
      wording?.choice(state, symbol, name) || showSymbol(name),
      ...paid.map(([cost, amount]) => `${showSymbol(cost)}: ${amount}`),
    );
    arrows.push(`${ids.get(state, symbol)} -> c${number} [${text}, arrowhead=none]`);
  });
  for (const [state, symbol, { rules }] of heads) {
    for (const { choice, weight, push, states } of rules) {
      const from = choice === undefined ? ids.get(state, symbol)! : points.get(state, symbol)!.get(choice)!;
      const [next] = states[0]!;
      const to = push.length === 0 ? exitId(next!) : ids.get(next!, push[0]!);
      const text = push.length > 1 ? label(weight, `then ${showSymbols(push.slice(1))}`) : label(weight);
      arrows.push(`${from} -> ${to} [${text}]`);
      for (let position = 1; position < push.length; position++)
        for (const later of states[position] ?? [])
          edges.add(`${from} -> ${ids.get(later, push[position]!)} [style=dashed]`);
    }
  }
  return graph(["start [shape=point]", ...nodes, ...arrows, ...edges]);
}
