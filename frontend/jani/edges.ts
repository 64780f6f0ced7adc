/** Edges as commands, and the vectors that say which fire together. */
import { cached } from "../../common/maps.js";
import { cite, listNames, whatExists } from "../../common/wording.js";
import type { Assignment, Command, Network, Outcome, Synchronisation, Term } from "../network/network.js";
import { integer, operation } from "../network/terms.js";
import { assignmentsOf } from "./assignments.js";
import { type Instance, isAt, locationIn } from "./instances.js";
import type { Json } from "./json.js";
import type { View } from "./scope.js";

export interface Setting {
  readonly type: Network["type"];
  readonly actions: ReadonlyMap<string, unknown>;
  /** A transient variable's value in the state that is left. */
  readonly inState: (variable: Term) => Term;
  readonly notes: string[];
}

/** By action. The silent one is undefined. */
type Commands = Map<string | undefined, Command[]>;

const ASSIGNING: View = { what: "an assignment", transient: (variable) => variable };

function actionIn(json: Json, { actions }: Setting): string {
  const name = json.string();
  return actions.has(name)
    ? name
    : json.fail(`the model has no action ${cite(name)}; ${whatExists("actions", actions.keys())}`);
}

function levelOf(index: Json | undefined): number {
  const level = index?.number();
  if (!level) return 0;
  return level.den === 1n && Number.isSafeInteger(Number(level.num))
    ? Number(level.num)
    : index!.fail('"index" must be an int');
}

function commandOf(edge: Json, number: number, instance: Instance, setting: Setting): [string | undefined, Command] {
  const [{ scope }, { at }] = [instance, edge];
  const members = edge.members(["location", "destinations"], ["action", "guard", "rate"]);
  const from = locationIn(members.location, instance);
  const termIn = (json: Json | undefined, type: Term["type"], what: string): Term | undefined =>
    json && scope.term(json.members(["exp"]).exp, type, { what, transient: setting.inState });

  function outcomeOf(destination: Json): Outcome {
    const {
      location,
      probability,
      assignments: list,
    } = destination.members(["location"], ["probability", "assignments"]);
    const assignments = (list?.list() ?? []).flatMap((json): Assignment[] => {
      const { ref, value, index } = json.members(["ref", "value"], ["index"]);
      const level = levelOf(index);
      return assignmentsOf(ref, value, scope, ASSIGNING).parts.map((part) => ({ ...part, level }));
    });
    const to = locationIn(location, instance);
    if (to !== from) assignments.push({ target: instance.location, value: integer(to), at: location.at });
    return { weight: termIn(probability, "real", "a probability") ?? integer(1), assignments };
  }

  if (setting.type === "ctmc" && !members.rate) edge.fail('an edge of a ctmc needs a "rate"');
  if (setting.type !== "ctmc") members.rate?.fail(`a "rate" is not supported in a model of the type ${setting.type}`);
  const conditions = [isAt(instance, from), termIn(members.guard, "bool", "a guard")].filter(
    (term) => term !== undefined,
  );
  const command: Command = {
    name: `${instance.name}:edge ${number}`,
    guard: operation("and", conditions, at, scope.limits),
    rate: termIn(members.rate, "real", "a rate"),
    outcomes: members.destinations.filledList().map(outcomeOf),
    at,
  };
  return [members.action && actionIn(members.action, setting), command];
}

function commandsOf(instance: Instance, setting: Setting): Commands {
  const commands: Commands = new Map();
  instance.edges.forEach((edge, i) => {
    const [action, command] = commandOf(edge, i + 1, instance, setting);
    cached(commands, action, () => []).push(command);
  });
  // Where no edge of such an action is enabled, the automaton takes part and stays as it is.
  for (const json of instance.inputEnabled) {
    const [own, { at }, { limits }] = [cached(commands, actionIn(json, setting), () => []), json, instance.scope];
    const enabled = operation(
      "or",
      own.map(({ guard }) => guard),
      at,
      limits,
    );
    const [guard, outcomes] = [operation("not", [enabled], at, limits), [{ weight: integer(1), assignments: [] }]];
    own.push({ name: `${instance.name}:input`, guard, outcomes, at });
  }
  return commands;
}

export function synchronisationsOf(
  syncs: Json | undefined,
  instances: readonly Instance[],
  setting: Setting,
): Synchronisation[] {
  const commands = instances.map((instance) => commandsOf(instance, setting));
  const silent = commands.map((own) => ({ action: "", participants: [own.get(undefined) ?? []] }));
  const unused = commands.map((own) => new Set([...own.keys()].filter((action) => action !== undefined)));
  if (!syncs && instances.length === 1 && unused[0]!.size > 0) {
    const edge = instances[0]!.edges.find((json) => json.peek("action"))!;
    edge.fail(
      'this edge has an action, but the system has no "syncs"; tools differ on whether it can fire, so add them',
    );
  }

  const vectors = (syncs?.list() ?? []).map((json): Synchronisation => {
    const { synchronise, result } = json.members(["synchronise"], ["result"]);
    const entries = synchronise.list();
    if (entries.length !== instances.length)
      synchronise.fail(`"synchronise" needs one entry for each of the system's elements, so ${instances.length}`);
    const participants = entries.flatMap((entry, i) => {
      if (entry.type === "null") return [];
      const action = actionIn(entry, setting);
      unused[i]!.delete(action);
      return [commands[i]!.get(action) ?? []];
    });
    if (participants.length === 0) synchronise.fail('"synchronise" names no action');
    return { action: result && result.type !== "null" ? actionIn(result, setting) : "", participants };
  });
  unused.forEach((actions, i) => {
    const which = `the edges of ${cite(instances[i]!.name)} with ${listNames([...actions])}`;
    if (actions.size > 0) setting.notes.push(`${which} are in no synchronisation vector, so they never fire`);
  });
  return [...silent, ...vectors].filter(({ participants }) => participants.every(({ length }) => length > 0));
}
