/** A JANI model, lowered to a network. */
import { cite, count } from "../../common/wording.js";
import type { Network, Term, Variable } from "../network/network.js";
import { operation } from "../network/terms.js";
import type { Property, ReadOptions } from "../../model/source.js";
import { declareConstants, declareFunctions, declareVariables } from "./declarations.js";
import { synchronisationsOf } from "./edges.js";
import { instancesOf, restrictionIn } from "./instances.js";
import { byName, Json } from "./json.js";
import { propertiesOf } from "./properties.js";
import { Effort, Scope } from "./scope.js";
import { valuesInStates } from "./transients.js";
import { Vocabulary } from "./vocabulary.js";

const TYPES = ["dtmc", "ctmc", "mdp", "ma"] as const;
const FEATURES = [
  ...["arrays", "derived-operators", "functions", "nondet-selection", "state-exit-rewards"],
  // These are refused only where a question needs them.
  ...[
    "hyperbolic-functions",
    "trigonometric-functions",
    "cvar-properties",
    "quantile-properties",
    "tradeoff-properties",
  ],
];
const REQUIRED = ["jani-version", "type", "automata", "system"] as const;
const OPTIONAL = [
  ...(["name", "metadata", "features", "actions", "constants"] as const),
  ...(["functions", "variables", "restrict-initial", "properties"] as const),
];

/** These come first, since they explain the members that are not known. */
function checkHeader(root: Json): Network["type"] {
  const version = root.peek("jani-version") ?? root.fail('this is not a JANI model: it has no "jani-version"');
  if (version.number().toString() !== "1") version.fail('only "jani-version" 1 is supported');
  const given = root.peek("type") ?? root.fail('a JANI model lacks the member "type"');
  const type = TYPES.find((name) => name === given.string());
  if (!type) return given.fail(`the model type ${cite(given.string())} is not supported, only dtmc, ctmc, mdp and ma`);
  for (const feature of root.peek("features")?.list() ?? []) {
    if (!FEATURES.includes(feature.string())) feature.fail(`the feature ${cite(feature.string())} is not supported`);
  }
  return type;
}

export function lowerJani(text: string, options: ReadOptions): { network: Network; properties: Property[] } {
  const { file, limits } = options;
  const root = Json.parse({ file, text, limits });
  const type = checkHeader(root);
  const members = root.members(REQUIRED, OPTIONAL);
  const system = members.system.members(["elements"], ["syncs"]);
  const actions = byName(members.actions?.list(), "action");
  for (const action of actions.values()) action.members(["name"]);

  const [globals, variables, notes] = [new Scope(new Effort(options, text.length)), [] as Variable[], [] as string[]];
  declareFunctions(members.functions, globals);
  const openConstants = declareConstants(members.constants, globals, options);
  declareVariables(members.variables, globals, variables);
  const instances = instancesOf(system.elements, members.automata, globals, variables);

  const located = valuesInStates(instances, variables);
  const inState = (term: Term): Term =>
    term.kind === "variable" ? (located.get(term.index) ?? variables[term.index]!.initial!) : term;
  const synchronisations = synchronisationsOf(system.syncs, instances, { type, actions, inState, notes });
  const restrictions = [
    ...restrictionIn(members["restrict-initial"], globals),
    ...instances.flatMap((own) => own.restrictions),
  ];
  const { at } = members["restrict-initial"] ?? members.system;

  const vocabulary = new Vocabulary(globals, instances, synchronisations, { inState, located });
  const wordsSoFar = (): string[] => [...vocabulary.labels.keys(), ...vocabulary.rewards.keys()];
  const declared = new Set(wordsSoFar());
  const hasOneStart = variables.every(({ initial }) => initial);
  const properties = propertiesOf(members.properties, { type, vocabulary, hasOneStart });
  const size = variables.filter(({ transient, valueNames }) => !transient && !valueNames).length;
  const network: Network = {
    type,
    summary: `${instances.length} ${instances.length === 1 ? "automaton" : "automata"}, ${count(size, "variable")}`,
    modules: instances.map(({ name }) => name),
    variables,
    initial: { condition: operation("and", restrictions, at, limits), at },
    synchronisations,
    named: (name) => vocabulary.named(name),
    labels: vocabulary.labels,
    rewards: [...vocabulary.rewards.values()],
    openConstants,
    auxiliary: new Set([...vocabulary.minorLabels, ...wordsSoFar().filter((name) => !declared.has(name))]),
    notes,
  };
  return { network, properties };
}
