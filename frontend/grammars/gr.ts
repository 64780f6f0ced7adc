/** `.gr`: one rule to a line, as a relative weight, a left side and a right side, or with the weight last. */
import { InputError } from "../../common/errors.js";
import { type Line, linesOf } from "../reading/lines.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Numerals } from "../reading/weights.js";
import { Grammar } from "./grammar.js";
import { ambiguity, isQuoted, type Located } from "./production.js";
import { addWithWeightsLast, numeralIn } from "./unbracketed.js";

/** In `E # E` the mark may well be a terminal. Prose has other words than symbols, and no bars between alternatives. */
export function judgeComment(
  words: readonly string[],
  grammar: Grammar,
  line: Located,
  { hasBars = false } = {},
): void {
  const isSymbols =
    words.some((word) => grammar.has(word)) && words.every((word) => grammar.has(word) || isQuoted(word));
  if (isSymbols || (hasBars && words.some((word) => word.includes("|"))))
    throw ambiguity("#", "a terminal or start a comment", "quote it, or give the comment a line of its own", line);
}

/** A word that starts with # opens a comment, unless it is a nonterminal, as treebanks have it. */
export function beforeComment(words: string[], nonterminals: Grammar, line: Located): string[] {
  if (!words.some((word) => word.includes("#"))) return words;
  const comment = words.findIndex((word) => word.startsWith("#") && !nonterminals.has(word));
  if (words[comment] === "#") judgeComment(words.slice(comment + 1), nonterminals, line);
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

const wordsOf = ({ text }: Line): string[] =>
  text
    .replace(/\s#\s.*\D$/, "")
    .trimEnd()
    .split(/\s+/);

function isAllNumbers(lines: Iterable<Line>): boolean {
  let hasColumns = false;
  for (const line of lines) {
    const words = wordsOf(line);
    if (words.some((word) => numeralIn(word) === undefined)) return false;
    hasColumns ||= words.length > 1;
  }
  return hasColumns;
}

function addWeightsFirst(lines: () => Iterable<Line>, grammar: Grammar): void {
  const numerals = new Numerals(grammar.options.limits);
  for (const line of lines()) {
    const left = /^\S+\s+(\S+)/.exec(line.text)?.[1];
    if (left !== undefined) grammar.declare(left, line);
  }
  for (const line of lines()) {
    const words = line.text.split(/\s+/);
    const weight = numerals.read(words[0]!, () => line.place());
    const left = words[1] ?? line.fail("expected a left side after the weight", line.text.length);
    grammar.add({ left, right: beforeComment(words.slice(2), grammar, line), weight, line });
  }
}

function addWeightsLast(lines: readonly Line[], grammar: Grammar): void {
  const alternatives = lines.map((line) => {
    const [left, ...words] = wordsOf(line);
    return { left: left!, words, line };
  });
  for (const { left, line } of alternatives) grammar.declare(left, line);
  const numerals = alternatives.map(
    ({ words, line }) =>
      numeralIn(words.at(-1)) ?? line.fail("expected a weight at the end, as the first rule has", line.text.length),
  );
  addWithWeightsLast(alternatives, numerals, grammar);
}

export function readGr(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a grammar", ["const", ...RARE_OPTIONS]);
  const { file } = options;
  if (isAllNumbers(rulesIn(file, text)))
    throw new InputError("this is a table of numbers, not a grammar; --format csv reads it as a chain", { file });
  const [grammar, [first]] = [new Grammar(options), rulesIn(file, text)];
  const words = first ? wordsOf(first) : [];
  const endsInWeight = words.length > 1 && !/^[-+\d.]/.test(words[0]!) && numeralIn(words.at(-1)) !== undefined;
  if (/^(?:--?>|→|::=)$/.test(words[endsInWeight ? 1 : 2] ?? ""))
    grammar.doubtTerminals("the arrow", "a terminal or part of the layout", "quote it, or say --format pcfg", first!);
  if (endsInWeight) addWeightsLast([...rulesIn(file, text)], grammar);
  else addWeightsFirst(() => rulesIn(file, text), grammar);
  return grammar.source("normalize", grammar.has("ROOT") ? { name: "ROOT" } : undefined);
}
