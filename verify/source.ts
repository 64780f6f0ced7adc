/** A parsed source, with a record of everything that went into it. It touches no file. */
import { basename } from "node:path";
import { InputError, type Place } from "../common/errors.js";
import { type Format, FORMATS } from "../common/formats.js";
import type { Fraction } from "../common/fraction.js";
import type { Limits } from "../common/limits.js";
import { optionNumber } from "../common/numerals.js";
import { detectFormat } from "../frontend/reading/formats.js";
import { parseQuery } from "../query/parse.js";
import type { Formula, Query } from "../query/syntax.js";
import { readSource } from "../frontend/index.js";
import type { ReadOptions, Source } from "../model/source.js";
import { withStackAtoms } from "../frontend/stacks/atoms.js";
import { isStateFormula } from "../query/formulas.js";
import { digestOf } from "./digest.js";

/** All that is needed to read a source again. */
export interface Recipe extends Pick<ReadOptions, "start" | "weights" | "transpose"> {
  readonly format: string;
  readonly constants: [name: string, value: string][];
  readonly siblings: [path: string, text: string][];
  readonly text: string;
  readonly file?: string;
  readonly props?: string;
  readonly repeat?: string;
  readonly fair?: boolean;
}

export interface Loaded {
  readonly file: string;
  readonly source: Source;
  readonly notes: readonly string[];
  readonly recipe: Recipe;
  /** Of the recipe, so it changes with the text, the included files and the options, but not with the encoding. */
  readonly digest: string;
  /** Runs work to which the deadline does not apply. */
  untimed<T>(run: () => T): T;
}

/** How a text is to be read. The numbers are still as they were typed. */
export interface Reading extends Pick<ReadOptions, "start" | "weights" | "props" | "transpose" | "strict"> {
  readonly constants?: Readonly<Record<string, string | number | boolean>>;
  readonly format?: Format;
  readonly repeat?: string;
  readonly fair?: boolean;
}

export type Surroundings = Pick<ReadOptions, "file" | "limits" | "readSibling" | "listSiblings" | "tick">;

const TRUTH_VALUES = new Map([
  ["true", "1"],
  ["false", "0"],
]);

type Constant = { readonly name: string; readonly value: Fraction; readonly isBoolean: boolean; readonly text: string };

function constantsOf({ constants = {} }: Reading, limits: Limits): Constant[] {
  const all = Object.entries(constants).map(([name, given]): Constant => {
    const typed = String(given).trim();
    const value = optionNumber(`the constant ${name}`, TRUTH_VALUES.get(typed) ?? typed, limits);
    const isBoolean = TRUTH_VALUES.has(typed);
    return { name: name.normalize(), value, isBoolean, text: isBoolean ? typed : value.toString() };
  });
  return all.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export const ONLY_FAIR = "the answers are about fair schedulers only (--fair)";

/** Without choices there is one scheduler, and it is fair. */
function withFairness(source: Source, file: string): Source {
  if (!source.hasChoices) return source;
  if (source.kind !== "chain")
    throw new InputError("--fair is supported on a decision process with finitely many states, such as an mdp", {
      file,
    });
  // Fairness is owed to each state, so none may become one with another.
  const build: Source["build"] = (request) => source.build({ ...request, mayMerge: false });
  return Object.create(source, { isFair: { value: true }, build: { value: build } }) as Source;
}

export function readLoaded(text: string, reading: Reading, surroundings: Surroundings): Loaded {
  const { file, limits } = surroundings;
  const { format = detectFormat(file, text), start, weights, props, transpose, strict } = reading;
  const constants = constantsOf(reading, limits);
  const repeat = reading.repeat === undefined ? undefined : optionNumber("--repeat", reading.repeat, limits);
  const siblings = new Map<string, string>();
  let timed = true;
  const options: ReadOptions = {
    ...surroundings,
    ...{ start: start?.normalize(), weights, props, transpose, repeat, strict },
    constants: new Map(constants.map(({ name, value }) => [name, value])),
    booleans: new Set(constants.filter(({ isBoolean }) => isBoolean).map(({ name }) => name)),
    readSibling(path) {
      const found = surroundings.readSibling(path);
      if (found !== undefined) siblings.set(path, found);
      return found;
    },
    tick: (activity) => (timed ? surroundings.tick?.(activity) : undefined),
  };
  const asRead = withStackAtoms(readSource(text, options, format), options);
  const source = reading.fair ? withFairness(asRead, file) : asRead;
  const recipe: Recipe = {
    format,
    constants: constants.map(({ name, text: value }) => [name, value]),
    start,
    weights,
    siblings: [...siblings],
    text,
    // What a companion file means depends on how its name continues the model's.
    file: siblings.size > 0 ? basename(file) : undefined,
    props: props?.text,
    transpose: transpose || undefined,
    repeat: repeat?.toString(),
    fair: source.isFair,
  };
  function untimed<T>(run: () => T): T {
    const before = timed;
    timed = false;
    try {
      return run();
    } finally {
      timed = before;
    }
  }
  const notes = [...source.notes, ...(source.doubts ?? []), ...(source.isFair ? [ONLY_FAIR] : [])];
  return { file, source, notes, recipe, digest: digestOf(JSON.stringify(recipe)), untimed };
}

/** Reads the source that a certificate carries. `name` serves where the recipe has none. */
export function loadRecipe(name: string, recipe: Recipe, limits: Limits): Loaded {
  const file = recipe.file ?? name;
  const format = FORMATS.find((known) => known === recipe.format);
  if (!format) throw new InputError("its format is unknown", { file });
  const siblings = new Map(recipe.siblings);
  const props = recipe.props === undefined ? undefined : { file: "its properties", text: recipe.props };
  const reading: Reading = { ...recipe, format, props, constants: Object.fromEntries(recipe.constants), strict: false };
  const listSiblings = (): string[] => [...siblings.keys()].sort();
  return readLoaded(recipe.text, reading, { file, limits, readSibling: (path) => siblings.get(path), listSiblings });
}

/** Parses a query in the source's language. `place` says where it was written, if that was in a file. */
export function queryIn(loaded: Loaded | undefined, text: string, limits: Limits, place?: Place): Query {
  if (loaded?.source.unsettled) throw loaded.source.unsettled;
  return parsedIn(loaded, text, limits, place);
}

function parsedIn(loaded: Loaded | undefined, text: string, limits: Limits, place?: Place): Query {
  const typed = text.normalize();
  return loaded?.source.parseQuery?.(typed, place) ?? parseQuery(typed, limits, place, loaded?.source.isContinuous);
}

/** For a query that ppcert wrote. Printing adds brackets, so the text may be nested more deeply than the query that it came from. */
export const printedQuery = (loaded: Loaded, text: string, limits: Limits): Query =>
  parsedIn(loaded, text, { ...limits, nesting: 2 * limits.nesting + 2 });

export function stateFormula(text: string, loaded: Loaded, limits: Limits): Formula {
  const { question } = printedQuery(loaded, `P=? [F (${text})]`, limits);
  const isPlain = question.kind === "probability" && !question.given;
  const formula = isPlain && question.formula.kind === "eventually" ? question.formula.operand : undefined;
  if (formula && isStateFormula(formula)) return formula;
  throw new InputError("not a state formula");
}
