/** Makes a `Source` of a network, with queries in PRISM's language. */
import { InputError, type Place, UnknownConstant } from "../../common/errors.js";
import { cite, whatExists } from "../../common/wording.js";
import { buildNetwork, fixedTruth, networkSpace } from "../network/build.js";
import { domainOf } from "../network/layout.js";
import { hasChoices, isContinuous, type Network, type Term } from "../network/network.js";
import { requireConstants } from "../network/terms.js";
import { refuseOptions } from "../reading/options.js";
import { inFile, withinStack } from "../../common/parsing.js";
import type { Property, ReadOptions, Source } from "../../model/source.js";
import { defaultQueries, hasOneStart } from "./defaults.js";
import { readProperties } from "./properties.js";
import { readQuery } from "./queries.js";
import { Cursor, QUERY_WORDS, tokenize } from "./tokens.js";

/** The terms that every question needs. */
function behaviourOf({ variables, initial, synchronisations }: Network): Term[] {
  const commands = synchronisations.flatMap(({ participants }) => participants.flat());
  const outcomes = commands.flatMap((command) => command.outcomes);
  return [
    ...variables.flatMap((variable) => [variable.low, variable.high, variable.initial]),
    initial?.condition,
    ...commands.flatMap(({ guard, rate }) => [guard, rate]),
    ...outcomes.flatMap(({ weight, assignments }) => [
      weight,
      ...assignments.flatMap(({ target, value }) => [target, value]),
    ]),
  ].filter((term) => term !== undefined);
}

function checkConstants(network: Network, { constants, file }: ReadOptions): void {
  const stray = [...constants.keys()].find(
    (name) => !network.openConstants.includes(name) && !network.givenConstants?.has(name),
  );
  if (stray !== undefined) {
    const known = whatExists("constants without a value", network.openConstants);
    const message = `--const sets ${cite(stray)}, which the model does not leave open; ${known}`;
    throw network.named(stray) ? new InputError(message, { file }) : new UnknownConstant(stray, message, { file });
  }
  requireConstants(behaviourOf(network));
  network.variables.forEach(domainOf);
}

function numbersIn(
  { openConstants, givenConstants = new Map(), named }: Network,
  overridden: readonly string[],
): Source["constants"] {
  const written = [...givenConstants].flatMap(([name, { isDerived }]) => (isDerived ? [] : [name]));
  return new Map(
    [...written, ...overridden, ...openConstants].flatMap((name) => {
      const term = named(name);
      const isNumber = term && "kind" in term && term.kind === "literal" && term.type !== "bool";
      return isNumber ? [[name, { value: term.value, isWhole: term.type === "int" }] as const] : [];
    }),
  );
}

/** `own` are the properties that the model's file states. Those of `--props` take their place. */
export function sourceWithQueries(model: Network, options: ReadOptions, own?: readonly Property[]): Source {
  const { file, limits, props } = options;
  refuseOptions(options, `this ${model.type}`, ["start", "weights", "transpose", "repeat"]);
  const { network, properties } = props ? readProperties(props, model, options) : { network: model, properties: own };
  checkConstants(network, options);
  const overridden = [...options.constants.keys()].filter((name) => network.givenConstants?.has(name));
  function cursorOn(text: string, place?: Place): Cursor {
    const context = inFile("query", text, limits);
    const locate = (offset: number): Place => ({ ...context.locate(offset), ...place });
    return new Cursor(tokenize(text, QUERY_WORDS), { limits, locate }, "the query");
  }
  function cursorAt(name: string): Cursor | undefined {
    const property = properties?.find((one) => one.name === name);
    const read = property?.read();
    if (read instanceof InputError) throw read;
    return property && cursorOn(property.text, property.place);
  }
  return {
    kind: "chain",
    summary: `${network.type}, ${network.summary}`,
    notes: [
      ...(network.notes ?? []),
      ...(overridden.length > 0 ? [`--const overrides the file's own ${overridden.join(", ")}`] : []),
    ],
    overridden,
    constants: numbersIn(network, overridden),
    fixedTruth: (formula) => fixedTruth(formula, network, options),
    hasChoices: hasChoices(network.type),
    isContinuous: isContinuous(network.type),
    network: { type: network.type, hasOneStart: hasOneStart(network) },
    declared: { modules: network.modules, variables: network.variables.map(({ name }) => name) },
    labels: [...network.labels.keys()],
    costs: network.rewards.map(({ name }) => name),
    defaultCost: network.rewards[0]?.name,
    properties,
    defaults: () => defaultQueries(network),
    parseQuery: (text, place) =>
      withinStack(place?.file ?? "query", () => readQuery(cursorOn(text, place), text, network, cursorAt)),
    build: (request) => withinStack(file, () => buildNetwork(network, request, options)),
    parts: {
      build: (request, isOpen) => withinStack(file, () => buildNetwork(network, request, options, isOpen)),
      space: (request) => withinStack(file, () => networkSpace(network, request, options)),
    },
  };
}
