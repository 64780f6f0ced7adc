/** Resolves renamed modules, and lowers the variables and commands of each. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import type { Assignment, Command, Locate, Term, Variable } from "../network/network.js";
import { boolean, integer } from "../network/terms.js";
import { type Typed, typedIn } from "./expressions.js";
import type { Names } from "./names.js";
import type { CommandSyntax, ModuleBody, ModuleSyntax, UpdateSyntax, VariableSyntax } from "./syntax.js";

/** A body, with what becomes of the names in it. */
export interface Module extends ModuleBody {
  readonly name: string;
  readonly rename: (name: string) => string;
  readonly typed: Typed;
  /** Of the renaming, if it is a copy. */
  readonly copiedAt?: Locate;
}

export function resolveModules(all: readonly ModuleSyntax[], names: Names, limits: Limits): Module[] {
  const byName = new Map<string, ModuleSyntax>();
  for (const module of all) {
    if (byName.has(module.name)) throw new InputError(`there is already a module ${module.name}`, module.at());
    byName.set(module.name, module);
  }

  const resolved = new Map<ModuleSyntax, Module>();
  const resolve = (module: ModuleSyntax, depth: number): Module =>
    cached(resolved, module, () => resolveAnew(module, depth));

  function resolveAnew(module: ModuleSyntax, depth: number): Module {
    if (!("base" in module)) return { ...module, rename: (name) => name, typed: typedIn(names, limits) };
    const { name, renaming, at } = module;
    const original = byName.get(module.base);
    if (!original) throw new InputError(`there is no module ${module.base} to copy`, at());
    if (depth > all.length) throw new InputError(`the module ${name} is a copy of itself`, at());
    const formula = [...renaming].flat().find((word) => names.isFormula(word));
    if (formula) throw new InputError(`the formula ${formula} cannot be renamed; rename the variables in it`, at());
    const base = resolve(original, depth + 1);
    const kept = base.variables.map((variable) => base.rename(variable.name)).find((old) => !renaming.has(old));
    if (kept) throw new InputError(`the module ${name} must rename the variable ${kept}`, at());
    const rename = (word: string): string => {
      const inBase = base.rename(word);
      return renaming.get(inBase) ?? inBase;
    };
    return { ...base, name, rename, typed: typedIn(names.renamed(rename), limits), copiedAt: at };
  }
  return all.map((module) => resolve(module, 0));
}

/** With an init block, a variable has no initial value of its own. */
export function lowerVariable(syntax: VariableSyntax, module: Module, hasInitBlock: boolean): Variable {
  const { type, range, at } = syntax;
  const name = module.rename(syntax.name);
  const [low, high] = range?.map((bound) => module.typed(bound, "int", `a bound of ${name}`)) ?? [];
  if (hasInitBlock && syntax.initial)
    throw new InputError(`${name} cannot have an initial value, since the model has init ... endinit`, at());
  const given = syntax.initial && module.typed(syntax.initial, type, `the initial value of ${name}`);
  const initial = given ?? low ?? (type === "bool" ? boolean(false) : integer(0));
  return { name, type, low, high, initial: hasInitBlock ? undefined : initial, at };
}

function lowerUpdate(update: UpdateSyntax, module: Module, writable: ReadonlyMap<string, Term>): Assignment[] {
  const written = new Set<string>();
  return update.assignments.map(({ name: original, value, at }) => {
    const name = module.rename(original);
    const target = writable.get(name);
    if (!target)
      throw new InputError(`${name} is neither a variable of the module ${module.name} nor a global one`, at());
    if (written.has(name)) throw new InputError(`${name} is assigned twice in one update`, at());
    written.add(name);
    return { target, value: module.typed(value, target.type, `the new value of ${name}`), at };
  });
}

/** Its line, and its column if another command of its action shares the line. */
function placeIn(module: Module, command: CommandSyntax): string {
  const commands = module.commands.filter(({ action }) => action === command.action);
  const [index, { line, column }] = [commands.indexOf(command), command.at()];
  const isShared = [commands[index - 1], commands[index + 1]].some((other) => other?.at().line === line);
  return isShared ? `${line}:${column}` : `${line}`;
}

export function lowerCommand(syntax: CommandSyntax, module: Module, writable: ReadonlyMap<string, Term>): Command {
  const { guard, updates, at } = syntax;
  let name: string | undefined;
  return {
    get name(): string {
      return (name ??= `${module.name}:${placeIn(module, syntax)}`);
    },
    guard: module.typed(guard, "bool", "a guard"),
    outcomes: updates.map((update) => ({
      weight: update.weight ? module.typed(update.weight, "real", "a probability or a rate") : integer(1),
      assignments: lowerUpdate(update, module, writable),
    })),
    at,
  };
}
