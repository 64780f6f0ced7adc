/** The model and the evidence as Coq definitions. */
import type {
  Bound,
  IndexedAutomaton,
  IndexedChoice,
  IndexedEquations,
  IndexedProof,
  Row,
  Vector,
} from "../indexed.js";
import { quoteName } from "../quote.js";
import { type Definitions, head, id, option, quickRational, rational } from "./syntax.js";
import type { Vocabulary } from "./theorems.js";

const SLOTS = {
  value: "Value",
  time: "Time",
  reach: "Reach",
  cost: "Cost",
  return: "Return",
  first: "First",
  second: "Second",
};

const ids = (out: Definitions, indices: readonly number[]): string => out.list("positive", indices.map(id));

export function writeSystem(out: Definitions, { equations }: IndexedEquations): void {
  out.lines.push("(* Term x c [y; z] adds c y z to the right-hand side of x. *)");
  const terms = equations.flatMap((own, variable) =>
    own.map(({ weight, factors }) => `Term ${id(variable)} ${rational(weight)} ${ids(out, factors)}`),
  );
  out.table("model", "term", terms);
}

function choiceTerm(out: Definitions, choice: IndexedChoice): string {
  const moves = choice.rules.map(({ weight, next, push }) => `Move ${rational(weight)} ${id(next)} ${ids(out, push)}`);
  const fees = choice.costs.map(({ cost, value }) => `(${id(cost)}, ${rational(value)}%Q)`);
  return `Choice ${head(choice.head)} ${id(choice.name)} ${out.list("move", moves)} ${out.list("positive * Q", fees)}`;
}

export function writeAutomaton(out: Definitions, model: IndexedAutomaton, { kind, labels, costs }: Vocabulary): void {
  out.lines.push(
    "(* Rule p Z w q push: in state p with Z on top, with probability w, go to q and replace Z by push. *)",
  );
  const rules = model.rules.map(
    (r) => `Rule ${id(r.state)} ${id(r.symbol)} ${rational(r.weight)} ${id(r.next)} ${ids(out, r.push)}`,
  );
  const fields = `${head(model.start)} ${out.table("model_rules", "rule", rules)}`;
  if (kind === "automaton") {
    out.define("model", "automaton", `Automaton ${fields}`);
  } else {
    out.lines.push("(* Choice (p, Z) name moves fees: Move w q push is a rule of it, and (n, x) adds x to cost n. *)");
    const choices = model.choices.map((choice) => choiceTerm(out, choice));
    out.define("model", "process", `Process ${fields} ${out.table("model_choices", "choice", choices)}`);
  }
  model.labels.forEach(({ name, heads }, at) => {
    out.lines.push(`(* The label ${quoteName(name)}. *)`);
    out.table(labels[at]!, "head", heads.map(head));
  });
  model.costs.forEach(({ name, rows }, at) => {
    out.lines.push(`(* The cost ${quoteName(name)}. *)`);
    out.table(
      costs[at]!,
      "head * Q",
      rows.map((row) => `(${head(row.head)}, ${rational(row.value)}%Q)`),
    );
  });
}

function row({ part, key: [first, symbol = 0, exit], value }: Row<Bound>): string {
  const entry = `${id(first!)} ${id(symbol)} ${exit === undefined ? SLOTS[part] : `(${SLOTS[part]} ${id(exit)})`}`;
  return value === "inf" ? `Unbounded ${entry}` : `Row ${entry} ${quickRational(value)}`;
}

export function writeEvidence(out: Definitions, proof: IndexedProof, n: string): void {
  const { upper, lower, direction, exact, infinite, least } = proof;
  const vector = (name: string, rows: Vector<Bound> = []): string =>
    rows.length === 0 ? "[]" : out.table(`${name}_${n}`, "row", rows.map(row));
  const fields = [
    option(upper && vector("upper", upper)),
    vector("lower", lower),
    option(direction && vector("direction", direction)),
    option(exact && `(${vector("stage", exact.stage)}, ${vector("rank", exact.rank)})`),
    out.list("list row", infinite?.raise.map((rows, at) => vector(`raise_${id(at)}`, rows)) ?? []),
    vector("diverging", infinite?.direction),
    option(least && vector("least", least)),
  ];
  out.define(`proof_${n}`, "proof", `Evidence ${fields.join(" ")}`);
}

export function writeStrategy(out: Definitions, { strategy }: IndexedProof, n: string): void {
  const picks = strategy?.map((pick) => `(${head(pick.head)}, ${id(pick.name)})`);
  out.define(`strategy_${n}`, "strategy", option(picks && out.table(`picks_${n}`, "head * positive", picks)));
}
