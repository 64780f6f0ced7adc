/** Edges as commands, and the vectors that say which fire together. */
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/maps.js";
import { cite, listNames, whatExists } from "../../common/wording.js";
import type { Assignment, Command, Network, Outcome, Synchronisation, Term } from "../network/network.js";
import { hasChoices, isContinuous } from "../network/network.js";
import { integer, operation } from "../network/terms.js";
import { assignmentsOf } from "./assignments.js";
import { type Instance, isAt, locationIn } from "./instances.js";
import type { Json } from "./json.js";
import type { View } from "./scope.js";
import { selectionIn } from "./selections.js";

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

/** By the position of an assignment, the value that it selects. */
type Selected = readonly (Term | undefined)[];

/** Each way to make an edge's selections. An edge without any has one way. */
function selectionsOf(destinations: readonly Json[], mayChoose: boolean, { scope }: Instance): Selected[] {
  let ways: Selected[] = [[]];
  for (const destination of destinations) {
    destination
      .peek("assignments")
      ?.list()
      .forEach((json, position) => {
        const { value } = json.members(["ref", "value"], ["index"]);
        const values = selectionIn(value, scope);
        if (!values) return;
        if (!mayChoose || destinations.length > 1)
          value.fail('"nondet" is supported only in an mdp or an ma, on an edge with one destination and no rate');
        ways = ways.flatMap((way) =>
          values.map((term) => {
            scope.step(value.at);
            return Object.assign([...way], { [position]: term });
          }),
        );
      });
  }
  return ways;
}

/** An edge gives one command, or one for each way to make its selections. */
function commandsAlong(
  edge: Json,
  number: number,
  instance: Instance,
  setting: Setting,
): [string | undefined, Command[]] {
  const [{ scope }, { at }] = [instance, edge];
  const members = edge.members(["location", "destinations"], ["action", "guard", "rate", "assignments"]);
  const from = locationIn(members.location, instance);
  const termIn = (json: Json | undefined, type: Term["type"], what: string): Term | undefined =>
    json && scope.term(json.members(["exp"]).exp, type, { what, transient: setting.inState });

  // Storm writes an action's rewards on the edge. They hold for each of its destinations.
  const shared = (members.assignments?.list() ?? []).flatMap((json): Assignment[] => {
    const { ref, value } = json.members(["ref", "value"]);
    const { name, transient, parts } = assignmentsOf(ref, value, scope, ASSIGNING);
    if (!transient) ref.fail(`${cite(name)} is not transient, so only a destination can assign it`);
    return parts.map((part) => ({ ...part, level: 0 }));
  });

  function outcomeOf(destination: Json, selected: Selected): Outcome {
    const {
      location,
      probability,
      assignments: list,
    } = destination.members(["location"], ["probability", "assignments"]);
    const assignments = (list?.list() ?? []).flatMap((json, position): Assignment[] => {
      const { ref, value, index } = json.members(["ref", "value"], ["index"]);
      const level = levelOf(index);
      return assignmentsOf(ref, value, scope, ASSIGNING, selected[position]).parts.map((part) => ({ ...part, level }));
    });
    const to = locationIn(location, instance);
    if (to !== from) assignments.push({ target: instance.location, value: integer(to), at: location.at });
    return {
      weight: termIn(probability, "real", "a probability") ?? integer(1),
      assignments: [...shared, ...assignments],
    };
  }

  if (setting.type === "ctmc" && !members.rate) edge.fail('an edge of a ctmc needs a "rate"');
  if (!isContinuous(setting.type))
    members.rate?.fail(`a "rate" is not supported in a model of the type ${setting.type}`);
  const conditions = [isAt(instance, from), termIn(members.guard, "bool", "a guard")].filter(
    (term) => term !== undefined,
  );
  const [guard, rate] = [operation("and", conditions, at, scope.limits), termIn(members.rate, "real", "a rate")];
  const destinations = members.destinations.filledList();
  const commands = selectionsOf(destinations, hasChoices(setting.type) && !rate, instance).map((selected): Command => {
    const values = selected.flatMap((term) => (term?.kind === "literal" ? [` selects ${term.value}`] : []));
    const outcomes = destinations.map((destination) => outcomeOf(destination, selected));
    return { name: `${instance.name}:edge ${number}${values.join()}`, guard, rate, outcomes, at };
  });
  return [members.action && actionIn(members.action, setting), commands];
}

function commandsOf(instance: Instance, setting: Setting): Commands {
  const commands: Commands = new Map();
  instance.edges.forEach((edge, i) => {
    const [action, own] = commandsAlong(edge, i + 1, instance, setting);
    for (const command of own) cached(commands, action, () => []).push(command);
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

type Vector = Omit<Synchronisation, "isTimed">;

/** In a Markov automaton, the edges with a rate fire apart from those without. */
function byTiming({ action, participants }: Vector, type: Network["type"]): Synchronisation[] {
  if (type !== "ma") return [{ action, participants, isTimed: type === "ctmc" }];
  const [timed, instant] = [true, false].map((isTimed) => participants.flat().find(({ rate }) => !!rate === isTimed));
  if (participants.length > 1 && timed && instant)
    throw new InputError("an edge with a rate cannot synchronise with one that has none", timed.at());
  return [false, true].map((isTimed) => ({
    action,
    participants: participants.map((own) => own.filter(({ rate }) => !!rate === isTimed)),
    isTimed,
  }));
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

  const vectors = (syncs?.list() ?? []).map((json): Vector => {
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
  return [...silent, ...vectors]
    .flatMap((vector) => byTiming(vector, setting.type))
    .filter(({ participants }) => participants.every(({ length }) => length > 0))
    .sort((a, b) => Number(a.isTimed) - Number(b.isTimed));
}
