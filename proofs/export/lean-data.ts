/** A model as Lean definitions. `def` is the keyword that starts one. */
import type { Fraction } from "../../common/fraction.js";
import type { NumberedHead, Indexed, IndexedChoice, IndexedMeasure, IndexedProof } from "./indexed.js";
import { quoteName } from "./quote.js";

type Model = Indexed["model"];

const frac = ({ num, den }: Fraction): string => `frac ${num} ${den}`;
export const rational = ({ num, den }: Fraction): string => (den === 1n ? `${num}` : `(${num} / ${den})`);
export const head = ([state, symbol]: NumberedHead): string => `(${state}, ${symbol})`;
export const numbers = (items: readonly number[]): string => `[${items.join(", ")}]`;

export const ROWS_PER_LITERAL = 32;

/** One row to a line. A long literal would overflow Lean's stack, so it is cut up. */
export function list(rows: readonly string[]): string {
  if (rows.length <= ROWS_PER_LITERAL) return rows.length === 0 ? "[]" : `[\n    ${rows.join(",\n    ")}]`;
  const pieces = Array.from({ length: Math.ceil(rows.length / ROWS_PER_LITERAL) }, (_, at) =>
    list(rows.slice(at * ROWS_PER_LITERAL, (at + 1) * ROWS_PER_LITERAL)),
  );
  return `(List.flatten ${list(pieces)})`;
}

export const structure = (
  def: string,
  name: string,
  type: string,
  fields: Record<string, string | undefined>,
): string =>
  [
    `${def} ${name} : ${type} where`,
    ...Object.entries(fields).flatMap(([field, value]) => (value === undefined ? [] : `  ${field} := ${value}`)),
  ].join("\n");

/** The library's type of a model. */
export function typeOf(model: Model): "Equations" | "Automaton" | "Process" {
  if (model.kind === "pps") return "Equations";
  return model.choices.length > 0 ? "Process" : "Automaton";
}

function choice({ head: own, name, rules, costs }: IndexedChoice): string {
  const moves = rules.map(({ weight, next, push }) => `⟨${frac(weight)}, ${next}, ${numbers(push)}⟩`);
  const amounts = costs.map(({ cost, value }) => `(${cost}, ${frac(value)})`);
  return `⟨${head(own)}, ${name}, ${list(moves).replaceAll("\n", "\n  ")}, [${amounts.join(", ")}]⟩`;
}

export function modelOf(model: Model, def: string, rate?: Fraction): string[] {
  if (model.kind === "pps") {
    const terms = model.equations.flatMap((side, variable) =>
      side.map(({ weight, factors }) => `⟨${variable}, ${frac(weight)}, ${numbers(factors)}⟩`),
    );
    return [structure(def, "model", "Equations", { terms: list(terms) })];
  }
  const rules = model.rules.map(
    ({ state, symbol, weight, next, push }) => `⟨${head([state, symbol])}, ${frac(weight)}, ${next}, ${numbers(push)}⟩`,
  );
  const choices = model.choices.length > 0 ? list(model.choices.map(choice)) : undefined;
  return [
    structure(def, "model", typeOf(model), {
      start: head(model.start),
      rules: list(rules),
      choices,
      rate: rate && `some ${rational(rate)}`,
    }),
    ...model.labels.map(
      ({ name, heads }, at) =>
        `-- The label ${quoteName(name)}\n${def} label_${at} : List Head := ${list(heads.map(head))}`,
    ),
    ...model.costs.map(({ name, rows }, at) => {
      const table = list(rows.map((row) => `(${head(row.head)}, ${frac(row.value)})`));
      return `-- The cost ${quoteName(name)}\n${def} cost_${at} : List (Head × Number) := ${table}`;
    }),
  ];
}

/** The model with a proof's target, stop and cost. Without any, that is the model itself. */
export function measuredModel(
  model: Model,
  { target, stop, cost }: IndexedMeasure,
  number: number,
  def: string,
): { name: string; definition?: string } {
  const fields = [
    ...(target === undefined ? [] : [`target := some label_${target}`]),
    ...(stop === undefined ? [] : [`stop := label_${stop}`]),
    ...(cost === undefined ? [] : [`cost := some cost_${cost}`]),
    ...(cost === undefined || typeOf(model) !== "Process" ? [] : [`charged := some ${cost}`]),
  ];
  if (fields.length === 0) return { name: "model" };
  const name = `model_${number}`;
  return { name, definition: `${def} ${name} : ${typeOf(model)} := { model with ${fields.join(", ")} }` };
}

/** A model without choices needs none. */
export function strategyOf({ strategy }: IndexedProof, name: string, def: string): string | undefined {
  if (!strategy?.length) return undefined;
  return `${def} ${name} : Strategy := ${list(strategy.map((pick) => `(${head(pick.head)}, ${pick.name})`))}`;
}
