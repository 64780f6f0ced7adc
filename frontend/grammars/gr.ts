/** `.gr`: one rule to a line, as a relative weight, a left side and a right side. */
import { type Line, linesOf } from "../lines.js";
import { RARE_OPTIONS, refuseOptions } from "../options.js";
import type { ReadOptions, Source } from "../source.js";
import { Numerals } from "../weights.js";
import { Grammar } from "./grammar.js";

/** A word that starts with # opens a comment, unless it is a nonterminal, as treebanks have it. */
export function beforeComment(words: string[], nonterminals: Grammar): string[] {
  if (!words.some((word) => word.includes("#"))) return words;
  const comment = words.findIndex((word) => word.startsWith("#") && !nonterminals.has(word));
  const kept = comment === -1 ? words : words.slice(0, comment);
  // `NP# a comment` still names NP.
  const glued = kept.findIndex(
    (word) => word.includes("#") && !nonterminals.has(word) && nonterminals.has(word.split("#")[0]!),
  );
  return glued === -1 ? kept : [...kept.slice(0, glued), kept[glued]!.split("#")[0]!];
}

function* rulesIn(file: string, text: string): Generator<Line> {
  for (const line of linesOf(file, text)) if (!line.text.startsWith("#")) yield line;
}

export function readGr(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a grammar", ["const", ...RARE_OPTIONS]);
  const [grammar, numerals] = [new Grammar(options), new Numerals(options.limits)];
  for (const line of rulesIn(options.file, text)) {
    const left = /^\S+\s+(\S+)/.exec(line.text)?.[1];
    if (left !== undefined) grammar.declare(left, line);
  }
  for (const line of rulesIn(options.file, text)) {
    const words = line.text.split(/\s+/);
    const weight = numerals.read(words[0]!, () => line.place());
    const left = words[1] ?? line.fail("expected a left side after the weight", line.text.length);
    grammar.add({ left, right: beforeComment(words.slice(2), grammar), weight, line });
  }
  return grammar.source("normalize", grammar.has("ROOT") ? { name: "ROOT" } : undefined);
}
