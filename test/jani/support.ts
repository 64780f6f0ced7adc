import { prove } from "../../api/index.js";

export const op = (name: string, left, right) => ({ op: name, left, right });
export const of = (name: string, exp) => ({ op: name, exp });
export const ite = (test, then, otherwise) => ({ op: "ite", if: test, then, else: otherwise });
export const at = (exp, index) => ({ op: "aa", exp, index });
export const array = (...elements) => ({ op: "av", elements });
export const call = (name: string, ...args) => ({ op: "call", function: name, args });
export const range = (low, high) => ({ kind: "bounded", base: "int", "lower-bound": low, "upper-bound": high });
export const declare = (name: string, type, initial?) => ({ name, type, "initial-value": initial });
export const transient = (name: string, type, initial) => ({ ...declare(name, type, initial), transient: true });
export const set = (ref, value, index?) => ({ ref, value, index });

/** Unless it says otherwise, an edge and its destinations are at the location "l". */
export const to = (exp, assignments: object[] = [], location = "l") => ({
  location,
  probability: { exp },
  assignments,
});
export const edge = (exp, destinations: object[], more = {}) => ({
  location: "l",
  guard: { exp },
  destinations,
  ...more,
});
export const automaton = (name: string, edges: object[], more = {}) => ({
  name,
  locations: [{ name: "l" }],
  "initial-locations": ["l"],
  edges,
  ...more,
});

export const model = (variables: object[], automata: { name: string }[], more = {}) => ({
  "jani-version": 1,
  name: "test",
  type: "dtmc",
  actions: [{ name: "a" }, { name: "b" }],
  variables,
  automata,
  system: { elements: automata.map(({ name }) => ({ automaton: name })) },
  ...more,
});

export const filter = (values, fun = "values", states: unknown = { op: "initial" }) => ({
  op: "filter",
  fun,
  values,
  states,
});
export const reach = (target, bounds = {}) => of("Pmax", { ...of("F", target), ...bounds });
export const expected = (exp, accumulate: string[], more = {}) => ({ op: "Emin", exp, accumulate, ...more });

export const fileOf = (json: object) => ({ text: JSON.stringify(json, undefined, 1), file: "m.jani" });

/** The exact answer to a query, or to a property that is put into the file; or the verdict, if it has a threshold. */
export async function answer(json: object, asked: string | { op: string }, constants = {}) {
  const expression = typeof asked === "string" ? undefined : asked.op === "filter" ? asked : filter(asked);
  const options = expression ? { properties: ["p"] } : { queries: [asked as string] };
  const file = fileOf({ ...json, properties: expression ? [{ name: "p", expression }] : [] });
  const { results, problems } = await prove(file, { ...options, constants });
  if (problems?.[0]) throw new Error(problems[0].message);
  const { verdict, lower, upper } = results[0]!;
  return verdict !== "bounded" ? verdict : lower === upper ? lower : `[${lower}, ${upper}]`;
}
