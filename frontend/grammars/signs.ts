/** In formats without operators, a bracket or a sign may still be meant as one, and a number as a weight. */
import { groupBy } from "../../common/maps.js";
import { cite } from "../../common/wording.js";
import type { Grammar } from "./grammar.js";
import { ambiguity, type Located } from "./production.js";

export interface Word {
  readonly kind: "name" | "quoted" | "bare" | "bar";
  readonly text: string;
  /** Whether no blank stands before it. */
  readonly isGlued: boolean;
}

export interface WordedRule {
  readonly left: string;
  readonly words: readonly Word[];
  readonly line: Located;
}

const LIKE_WEIGHT = /(?:\.\d+|\d%|^[[(]\d+(?:\/\d+)?(?=[\])]))[\])>}]?[:;,.]?$/;
const AS_EBNF = "quote it, or say --format ebnf";

/** The words as signs and blanks, with `n` for a nonterminal, `q` for a quoted terminal and `w` for other text. */
function outlineOf(words: readonly Word[]): string {
  const shapeOf = ({ kind, text }: Word): string =>
    kind === "name" ? "n" : kind === "quoted" ? "q" : text.replace(/[\p{L}\d]+/gu, "w");
  return words.map((word) => (word.isGlued ? "" : " ") + shapeOf(word)).join("");
}

/** `(a | b)` has one. `( | )` lists two brackets, and `[a, b) | c` closes its own. */
function hasBarInBrackets(outline: string): boolean {
  let depth = 0;
  for (const alternative of outline.split("|").filter((own) => /[nqw]/.test(own))) {
    const crossed = depth > 0;
    for (const [bracket] of alternative.matchAll(/[()[\]{}]/g)) {
      depth = Math.max(0, depth + ("([{".includes(bracket) ? 1 : -1));
      if (crossed && depth === 0) return true;
    }
  }
  return false;
}

export function alternativesOf(words: readonly Word[]): Word[][] {
  const alternatives: Word[][] = [[]];
  for (const word of words) {
    if (word.kind === "bar") alternatives.push([]);
    else alternatives.at(-1)!.push(word);
  }
  return alternatives;
}

/** For all the rules of one nonterminal. */
function hasWeights(rules: readonly WordedRule[]): boolean {
  const alternatives = rules.flatMap(({ words }) => alternativesOf(words));
  const isWeight = (word?: Word): boolean => word?.kind === "bare" && LIKE_WEIGHT.test(word.text);
  const isWeighted = (own: Word[]): boolean => isWeight(own[0]) || isWeight(own.at(-1));
  return alternatives.length > 1 && alternatives.every(isWeighted) && alternatives.some((own) => own.length > 1);
}

const unsure = (what: string, readings: string, remedy: string, { left, line }: WordedRule): Error =>
  ambiguity(`${what} in the rule of ${cite(left)}`, readings, remedy, line);

/** Refuses the first rule whose outline has this pattern of a sign. */
export function refuseSign(rules: readonly WordedRule[], pattern: RegExp): void {
  const rule = rules.find(({ words }) => pattern.test(outlineOf(words)));
  if (rule) throw unsure("a sign", "a terminal or an operator", AS_EBNF, rule);
}

/** Refuses rules without weights, if their signs or numbers have a second ordinary reading. */
export function judgeSigns(rules: readonly WordedRule[], grammar: Grammar): void {
  const weighted = [...groupBy(rules, ({ left }) => left).values()].find(hasWeights);
  if (weighted)
    throw unsure(
      "a number",
      "a terminal or a weight",
      "quote it, or write a .pcfg with weights such as [0.5]",
      weighted[0],
    );
  for (const rule of rules) judgeBrackets(rule, grammar);
  // In `<a>+<b>` and `<a>*(<b>)` the sign stands between its operands.
  refuseSign(rules, /n(?:[^|]{0,500}\))?(?:\?|[*+](?![nqw(*+=]))/);
}

function judgeBrackets(rule: WordedRule, grammar: Grammar): void {
  const { left, words, line } = rule;
  const outline = outlineOf(words);
  if (outline.includes("||"))
    throw unsure("||", "a terminal or an empty alternative", 'quote it, or write | "" |', rule);
  if (hasBarInBrackets(outline)) throw unsure("a bracket", "a terminal or a group of alternatives", AS_EBNF, rule);
  const brackets = outline.match(/\{[^{}|]{1,500}\}|\[[^[\]|]{1,500}\]/g) ?? [];
  if (brackets.some((pair) => pair.includes("n")))
    throw unsure("a bracket", "a terminal, or an option or a repetition", AS_EBNF, rule);
  if (/[qw)\]][?*+](?![^\s|])|(?<![^\s|])(?:\[[^[\]|]*[^\s[\]|]\s*\]|\{[^{}|]*[qw]\s*\})/.test(outline))
    grammar.doubtTerminals(`a sign in the rule of ${cite(left)}`, "a terminal or an operator", AS_EBNF, line);
}
