/** The regular expression of `stack("...")`. It spells the whole stack, top first. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { parseWith } from "../../common/parsing.js";
import { parse } from "./pattern.peggy.js";

/** One symbol that is among the names, or is not. */
export interface SymbolPattern {
  readonly kind: "symbol";
  readonly names: readonly string[];
  readonly negated: boolean;
}

export type Pattern =
  | SymbolPattern
  | { readonly kind: "sequence" | "either"; readonly parts: readonly Pattern[] }
  | { readonly kind: "repeat"; readonly part: Pattern; readonly optional: boolean; readonly again: boolean };

export function parsePattern(text: string, limits: Limits): Pattern {
  try {
    return parseWith<Pattern>(parse, text, { limits, locate: (offset) => ({ column: offset + 1 }) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`in the stack pattern ${cite(text)}, at character ${error.place.column}: ${error.message}`);
  }
}

/** The caller refuses a name that its model lacks. */
export function namesIn(pattern: Pattern): readonly string[] {
  if (pattern.kind === "symbol") return pattern.names;
  return pattern.kind === "repeat" ? namesIn(pattern.part) : pattern.parts.flatMap(namesIn);
}
