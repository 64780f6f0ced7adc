/** The automata of a system, each with its own variables and location. */
import { cite, whatExists } from "../../common/wording.js";
import type { Locate, Term, Variable } from "../network/network.js";
import { integer, operation, variable } from "../network/terms.js";
import { declareFunctions, declareVariables } from "./declarations.js";
import { byName, type Json } from "./json.js";
import type { Scope } from "./scope.js";

export interface Instance {
  /** The automaton's, with a number if the system has it several times. */
  readonly name: string;
  readonly scope: Scope;
  readonly locations: ReadonlyMap<string, { readonly index: number; readonly transientValues: readonly Json[] }>;
  /** The index of the present one. With a single location it is 0, and no variable. */
  readonly location: Term;
  /** What must hold at the start. */
  readonly restrictions: readonly Term[];
  readonly edges: readonly Json[];
  readonly inputEnabled: readonly Json[];
  readonly at: Locate;
}

export function locationIn(json: Json, { name, locations }: Pick<Instance, "name" | "locations">): number {
  const [wanted, found] = [json.string(), locations.get(json.string())];
  if (found) return found.index;
  return json.fail(`${cite(name)} has no location ${cite(wanted)}; ${whatExists("locations", locations.keys())}`);
}

export function isAt({ location, scope, at }: Pick<Instance, "location" | "scope" | "at">, index: number): Term {
  return operation("eq", [location, integer(index)], at, scope.limits);
}

export function restrictionIn(json: Json | undefined, scope: Scope): Term[] {
  return json ? [scope.term(json.members(["exp"]).exp, "bool", { what: '"restrict-initial"' })] : [];
}

function instanceOf(
  automaton: Json,
  name: string,
  globals: Scope,
  variables: Variable[],
): Omit<Instance, "inputEnabled"> {
  const members = automaton.members(
    ["name", "locations", "initial-locations", "edges"],
    ["variables", "functions", "restrict-initial"],
  );
  const [scope, { at }] = [globals.inner(), automaton];
  const locations: Instance["locations"] = new Map(
    [...byName(members.locations.filledList(), "location")].map(([own, json], index) => {
      const transientValues = json.members(["name"], ["transient-values"])["transient-values"]?.list() ?? [];
      return [own, { index, transientValues }];
    }),
  );
  const starts = members["initial-locations"].filledList().map((json) => locationIn(json, { name, locations }));
  let location = integer(0);
  if (locations.size > 1) {
    const initial = starts.length === 1 ? integer(starts[0]!) : undefined;
    const [low, high, valueNames] = [integer(0), integer(locations.size - 1), [...locations.keys()]];
    location = variable("int", variables.push({ name, type: "int", low, high, initial, valueNames, at }) - 1);
  }
  declareFunctions(members.functions, scope);
  declareVariables(members.variables, scope, variables, `${name}.`);

  const restrictions = restrictionIn(members["restrict-initial"], scope);
  if (starts.length > 1) {
    const options = starts.map((start) => isAt({ location, scope, at }, start));
    restrictions.push(operation("or", options, at, scope.limits));
  }
  return { name, scope, locations, location, restrictions, edges: members.edges.list(), at };
}

export function instancesOf(elements: Json, automata: Json, globals: Scope, variables: Variable[]): Instance[] {
  const declared = byName(automata.filledList(), "automaton");
  const used = elements.filledList().map((element) => element.members(["automaton"], ["input-enable"]));
  const uses = new Map<string, number>();
  for (const { automaton } of used) uses.set(automaton.string(), (uses.get(automaton.string()) ?? 0) + 1);
  return used.map(({ automaton, "input-enable": inputEnabled }, position) => {
    const name = automaton.string();
    const json = declared.get(name);
    if (!json)
      return automaton.fail(`the model has no automaton ${cite(name)}; ${whatExists("automata", declared.keys())}`);
    const instance = instanceOf(json, uses.get(name) === 1 ? name : `${name}_${position + 1}`, globals, variables);
    return { ...instance, inputEnabled: inputEnabled?.list() ?? [] };
  });
}
