/** The flags that several commands share, and their meaning for the library. */
import { type Command, InvalidArgumentError, Option } from "commander";
import type { QueryOptions } from "../api/jobs/asking.js";
import type { EffortOptions, LimitOptions, ModelOptions } from "../api/jobs/options.js";
import { InputError } from "../common/errors.js";
import { FORMATS } from "../common/formats.js";
import { DEFAULT_LIMITS, type Limits } from "../common/limits.js";
import type { Terminal } from "./terminal.js";

export type LimitFlags = Partial<Record<`max${Capitalize<keyof Limits>}`, number>>;
export type ModelFlags = LimitFlags &
  Pick<ModelOptions, "format" | "start" | "weights" | "transpose" | "repeat" | "strict" | "fair"> & {
    const?: string[];
    props?: string;
  };
export type QueryFlags = { query?: string[]; prop?: string[] };
export type EffortFlags = Pick<EffortOptions, "epsilon" | "timeout" | "method" | "effort" | "encoding">;

const LIMIT_HELP: Record<keyof Limits, string> = {
  bytes: "bytes in a file, after gunzip too",
  nesting: "depth of brackets, blocks and includes",
  digits: "digits in a number, its exponent added",
  degree: "factors in a term, or symbols pushed by a rule",
  states: "states explored",
  work: "work that a small certificate may demand",
};
const LIMIT_NAMES = Object.keys(LIMIT_HELP) as (keyof Limits)[];

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

export function shard(text: string): { index: number; count: number } {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text.trim()) ?? [];
  if (index === undefined) throw new InvalidArgumentError("It must be I/N, as in 2/4.");
  return { index: Number(index), count: Number(count) };
}

export function addLimitFlags(command: Command): Command {
  command.optionsGroup("Limits:");
  for (const name of LIMIT_NAMES) {
    command.option(`--max-${name} <n>`, `${LIMIT_HELP[name]} (default: ${DEFAULT_LIMITS[name]})`, positive);
  }
  return command;
}

export function addModelFlags(command: Command): Command {
  return command
    .option("--const <list>", "values of constants, as in N=5,p=1/3", collect)
    .addOption(new Option("--format <format>", "the model's format, whatever its extension").choices(FORMATS))
    .option("--props <file>", "a PRISM properties file")
    .option("--strict", "refuse the input if there is any doubt about how it was read")
    .option("--fair", "speak of fair schedulers only, as PRISM does with -fair")
    .option("--transpose", "a matrix's columns are the states that are left")
    .option("--repeat <chance>", "chance of an option or one more repetition in a grammar (default: 1/2)")
    .option("--start <name>", "start at this nonterminal, head or state of a chain")
    .addOption(
      new Option("--weights <how>", "what to do with weights that do not sum to 1").choices(["literal", "normalize"]),
    );
}

export function addEffortFlags(command: Command): Command {
  return command
    .option("--epsilon <width>", "relative width of the bounds (default: 1e-6)")
    .option("--timeout <seconds>", "stop then, with the best proved bounds", positive)
    .option("--effort <factor>", "try this much longer before giving up (default: 1)", positive)
    .addOption(
      new Option("--method <method>", "how to search for bounds (default: newton)").choices(["newton", "eigenvector"]),
    );
}

export const propFlag = (): Option =>
  new Option("--prop <name>", "a property, by name or number; may be repeated").argParser(collect);

export const encodingFlag = (): Option =>
  new Option("--encoding <form>", "for a finite model or a system (default: compact if large)").choices([
    "auto",
    "plain",
    "compact",
  ]);

export const queryOptions = ({ query, prop }: QueryFlags): QueryOptions => ({ queries: query, properties: prop });

export function limitOptions(flags: LimitFlags): LimitOptions {
  const given = LIMIT_NAMES.map((name) => [
    name,
    flags[`max${name[0]!.toUpperCase()}${name.slice(1)}` as keyof LimitFlags],
  ]);
  return { limits: Object.fromEntries(given.filter(([, value]) => value !== undefined)) as Partial<Limits> };
}

function constantsOf(lists: readonly string[]): Record<string, string> {
  const constants = new Map<string, string>();
  for (const item of lists.flatMap((list) => list.split(","))) {
    const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*?)\s*$/s.exec(item) ?? [];
    if (!name || !value) throw new InputError(`--const takes NAME=VALUE, as in N=5,p=1/3, not ${JSON.stringify(item)}`);
    if (constants.has(name)) throw new InputError(`--const gives ${name} twice`);
    constants.set(name, value);
  }
  return Object.fromEntries(constants);
}

export function modelOptions(flags: ModelFlags): ModelOptions & { readonly constants: Record<string, string> } {
  const { format, start, weights, props, strict, transpose, repeat, fair } = flags;
  return {
    ...limitOptions(flags),
    constants: constantsOf(flags.const ?? []),
    format,
    start,
    weights,
    props,
    strict,
    transpose,
    repeat,
    fair,
  };
}

export function effortOptions(flags: EffortFlags, terminal: Terminal): EffortOptions {
  const { epsilon, timeout, method, effort, encoding = "auto" } = flags;
  return { epsilon, timeout, method, effort, encoding, onProgress: terminal.progress };
}
