/** From a model file, and the files around it, to a parsed source. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Doubt, InputError } from "../../common/errors.js";
import type { ReadOptions } from "../../model/source.js";
import { type Loaded, readLoaded } from "../../verify/source.js";
import { type Input, readText } from "./index.js";
import { limitsOf, type ModelOptions } from "../jobs/options.js";

export type { Loaded };

export function load(input: Input, options: ModelOptions, tick?: ReadOptions["tick"]): Loaded {
  const limits = limitsOf(options);
  const guesses: string[] = [];
  const textOf = (path: Input): { file: string; text: string } => {
    const found = readText(path, limits);
    guesses.push(...found.notes);
    // An accent is one character or two, depending on the system that it was typed on.
    return { file: found.file, text: /[\u0300-\uffff]/.test(found.text) ? found.text.normalize() : found.text };
  };
  if (input === "-" && options.props === "-") throw new InputError("only one of the files can be standard input");
  const { file, text } = textOf(input);
  const props = options.props === undefined ? undefined : textOf(options.props);
  const folder = dirname(file);
  const readSibling = (name: string): string | undefined => {
    const path = [name, `${name}.gz`].map((candidate) => resolve(folder, candidate)).find(existsSync);
    return path && textOf(path).text;
  };
  const listSiblings = (): string[] => (existsSync(folder) ? readdirSync(folder).sort() : []);
  const loaded = readLoaded(text, { ...options, props }, { file, limits, readSibling, listSiblings, tick });
  const doubts = [...guesses, ...(loaded.source.doubts ?? [])];
  if (options.strict && doubts.length > 0) throw new Doubt(doubts, { file });
  return { ...loaded, notes: [...guesses, ...loaded.notes] };
}
