/** The source's own names in Coq. A name is used only if it can be spelt unchanged; any other stands in a comment. */
import { FINITE_STATE } from "../../../model/finite.js";
import type { Wording } from "../../../model/source.js";
import type { NumberedHead, Indexed, IndexedAutomaton } from "../indexed.js";
import { quoteName } from "../quote.js";
import { type Definitions, head, id } from "./syntax.js";

const isPlain = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

const KEYWORDS =
  `_ as at by cofix else end exists exists2 fix for forall fun if in IF let match mod return then using where with
  Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable`.split(/\s+/);

/** A plain name starts with no digit, so it cannot meet a numbered one. */
export const numbered = (prefix: string, names: readonly unknown[]): string[] =>
  names.map((_, at) => `${prefix}_${id(at)}`);

export const prefixed = (prefix: string, names: readonly string[]): string[] =>
  names.map((name, at) => `${prefix}_${isPlain(name) && names.indexOf(name) === at ? name : id(at)}`);

/** Gives names to theorems, none of which is a keyword or hides a word of the `text`. */
export function theoremNamer(text: string): (wanted: string) => string {
  const taken = new Set([...KEYWORDS, ...(text.replace(/\(\*.*?\*\)/gs, "").match(/[A-Za-z_]\w*/g) ?? [])]);
  return (wanted) => {
    let name = wanted.replace(/\W/g, "_").replace(/^(?=\d|$)/, "property_");
    while (taken.has(name)) name += "'";
    taken.add(name);
    return name;
  };
}

/** In a finite model every symbol is a state. */
function headsOf({ states, symbols }: Indexed, { start, rules, choices }: IndexedAutomaton): NumberedHead[] {
  if (states.length === 1) return symbols.map((_, symbol) => [0, symbol]);
  const all = [
    start,
    ...rules.map(({ state, symbol }): NumberedHead => [state, symbol]),
    ...choices.map((own) => own.head),
  ];
  return [...new Map(all.map((own) => [head(own), own])).values()];
}

function typeOf(values: readonly string[]): "Z" | "bool" | undefined {
  if (values.every((value) => /^-?\d+$/.test(value))) return "Z";
  return values.every((value) => value === "true" || value === "false") ? "bool" : undefined;
}

/** A variable whose values are no whole numbers or truth values gets a constructor for each. */
function writeValuations(
  out: Definitions,
  columns: readonly string[],
  rows: readonly [NumberedHead, readonly string[]][],
): void {
  const variables = prefixed("var", columns).map((field, at) => {
    const values = rows.map(([, own]) => own[at] ?? "");
    const type = typeOf(values);
    out.lines.push(`(* ${field} is the variable ${quoteName(columns[at]!)}. *)`);
    if (type)
      return {
        field,
        type,
        terms: type === "Z" ? values.map((value) => (value.startsWith("-") ? `(${value})%Z` : `${value}%Z`)) : values,
      };
    const terms = writeEnumeration(out, `values_${id(at)}`, `value_${id(at)}`, values);
    return { field, type: `values_${id(at)}`, terms };
  });
  const fields = variables.map(({ field, type }) => `${field} : ${type}`);
  out.lines.push(`Record valuation := { ${fields.join("; ")} }.`);
  const valuation = (row: number): string =>
    variables.map(({ field, terms }) => `${field} := ${terms[row]}`).join("; ");
  out.table(
    "valuations",
    "head * valuation",
    rows.map(([own], row) => `(${head(own)}, {| ${valuation(row)} |})`),
  );
}

/** Defines a type with a constructor for each different text, and gives the constructor of each. */
function writeEnumeration(out: Definitions, type: string, prefix: string, texts: readonly string[]): string[] {
  const distinct = [...new Set(texts)];
  const names = new Map(prefixed(prefix, distinct).map((name, at) => [distinct[at]!, name]));
  out.lines.push(
    `Inductive ${type} :=${[...names].map(([text, name]) => `\n  | ${name} (* ${quoteName(text)} *)`).join("")}.`,
  );
  return texts.map((text) => names.get(text)!);
}

/** A choice of a network reads "[action] module:line". One without an action keeps all of that. */
const actionIn = (choice: string): string => /^\[(\w+)\] /.exec(choice)?.[1] ?? choice;

/** The values of the variables at each head, and the action of each choice. */
export function writeWording(out: Definitions, indexed: Indexed, model: IndexedAutomaton, wording: Wording): void {
  const { states, symbols, choiceNames } = indexed;
  const written = ([state, symbol]: NumberedHead): [string, string] => [states[state]!, symbols[symbol]!];
  out.lines.push("\n(** * The source's names *)\n");
  const rows = headsOf(indexed, model)
    .map((own): [NumberedHead, readonly string[]] => [own, wording.head(...written(own))])
    .filter(([, values]) => values.length === wording.columns.length);
  if (wording.columns.length > 0 && rows.length > 0) writeValuations(out, wording.columns, rows);

  const choices = model.choices.map((own) => ({ ...own, text: choiceNames[own.name]! }));
  // Choices.v gives a head with ordinary rules one choice, of the first name.
  if (states[0] === FINITE_STATE && choices.length > 0)
    for (const symbol of new Set(model.rules.map((rule) => rule.symbol)))
      choices.push({ head: [0, symbol], name: 0, text: "0", rules: [], costs: [] });
  if (choices.length === 0) return;
  const texts = choices.map((own) => actionIn(wording.choice(...written(own.head), own.text)));
  const actions = writeEnumeration(out, "action", "action", texts);
  out.lines.push("(* The head and the name of each choice, with its action. *)");
  out.table(
    "actions",
    "head * positive * action",
    choices.map((own, at) => `(${head(own.head)}, ${id(own.name)}, ${actions[at]})`),
  );
}
