/** From the syntax of a PRISM model to a network. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cached, groupBy } from "../../common/maps.js";
import { cite, count } from "../../common/wording.js";
import type { Command, Network, Reward, Synchronisation, Term } from "../network/network.js";
import { integer, operation, variable } from "../network/terms.js";
import type { ReadOptions } from "../../model/source.js";
import { type Typed, typedIn } from "./expressions.js";
import { lowerCommand, lowerVariable, type Module, resolveModules } from "./modules.js";
import { Names } from "./names.js";
import type { CommandSyntax, ModelSyntax, RewardSyntax } from "./syntax.js";

/** Gives each module the variables that it owns. */
function declareVariables(modules: readonly Module[], names: Names): Map<Module, Map<string, Term>> {
  let index = 0;
  const owned = new Map(modules.map((module) => [module, new Map<string, Term>()]));
  for (const module of modules) {
    for (const { name, type, at } of module.variables) {
      const term = variable(type, index++);
      names.declareVariable(module.rename(name), term, module.copiedAt ?? at);
      owned.get(module)!.set(module.rename(name), term);
    }
  }
  return owned;
}

/** Every module that has an action takes part in it. */
function synchronisationsOf(
  modules: readonly Module[],
  type: Network["type"],
  writableIn: (module: Module) => ReadonlyMap<string, Term>,
): Synchronisation[] {
  const byAction = new Map<string, Command[][]>([["", []]]);
  const markovian: Command[] = [];
  for (const module of modules) {
    const writable = writableIn(module);
    const lower = (command: CommandSyntax): Command => lowerCommand(command, module, writable);
    const withRates = module.commands.filter(({ isMarkovian }) => isMarkovian);
    if (withRates[0] && type !== "ma")
      throw new InputError(
        "<> marks the rates of a Markov automaton, so the model's type must be ma",
        withRates[0].at(),
      );
    const others = module.commands.filter(({ isMarkovian }) => !isMarkovian);
    for (const [action, commands] of groupBy(others, (command) => module.rename(command.action)))
      cached(byAction, action, () => []).push(commands.map(lower));
    for (const command of withRates) markovian.push(lower(command));
  }
  const isTimed = type === "ctmc";
  return [
    ...[...byAction].map(([action, parts]) => ({
      action,
      participants: action === "" ? [parts.flat()] : parts,
      isTimed,
    })),
    ...(type === "ma" ? [{ action: "", participants: [markovian], isTimed: true }] : []),
  ];
}

function lowerRewards(
  all: readonly RewardSyntax[],
  actions: ReadonlySet<string>,
  typed: Typed,
  limits: Limits,
): Reward[] {
  return all.map(({ name, items, at }, place) => {
    if (name !== undefined && all.findIndex((other) => other.name === name) < place)
      throw new InputError(`there is already a reward structure ${cite(name)}`, at());
    const stray = items.find(({ action }) => action !== undefined && !actions.has(action));
    if (stray) throw new InputError(`no command has the action ${stray.action}`, stray.at());
    const amountOf = ({ guard, value, at }: RewardSyntax["items"][number]): Term =>
      operation("if", [typed(guard, "bool", "a guard"), typed(value, "real", "a reward"), integer(0)], at, limits);
    let perState: Term | undefined;
    const perAction = new Map<string, Term>();
    for (const [action, group] of groupBy(items, (item) => item.action)) {
      const sum = operation("add", group.map(amountOf), at, limits);
      if (action === undefined) perState = sum;
      else perAction.set(action, sum);
    }
    // No declared name starts with "#".
    return { name: name ?? `#${place + 1}`, perState, perAction, at };
  });
}

export function lowerModel(syntax: ModelSyntax, options: ReadOptions): Network {
  const { limits, file } = options;
  if (syntax.modules.length === 0) throw new InputError("the model has no module", { file });
  const names = new Names(syntax.definitions, options);
  const typed = typedIn(names, limits);
  const modules = resolveModules(syntax.modules, names, limits);
  const globals: Module = { name: "", variables: syntax.globals, commands: [], rename: (name) => name, typed };
  const owned = declareVariables([globals, ...modules], names);
  names.complete();

  const variables = [globals, ...modules].flatMap((module) =>
    module.variables.map((declared) => lowerVariable(declared, module, syntax.initial !== undefined)),
  );
  const type = syntax.type ?? "mdp";
  const synchronisations = synchronisationsOf(
    modules,
    type,
    (module) => new Map([...owned.get(globals)!, ...owned.get(module)!]),
  );
  return {
    type,
    summary: `${count(modules.length, "module")}, ${count(variables.length, "variable")}`,
    modules: modules.map(({ name }) => name),
    variables,
    initial: syntax.initial && { condition: typed(syntax.initial, "bool", "init"), at: syntax.initial.at },
    synchronisations,
    rewards: lowerRewards(syntax.rewards, new Set(synchronisations.map(({ action }) => action)), typed, limits),
    openConstants: names.openConstants,
    givenConstants: names.givenConstants,
    labels: names.labels,
    named: (name) => names.named(name),
  };
}
