/** `.bnf`: rules such as `<sum> ::= <term> + <sum> | <term>`, in which terminals need no quotes. */
import { InputError, placeAt } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import { linesOf } from "../reading/lines.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Weight } from "../reading/weights.js";
import { readEbnf } from "./ebnf.js";
import { Grammar } from "./grammar.js";
import { ELLIPSIS, ellipsisDoubt, type GrammarSymbol, type Located } from "./production.js";

const NAME = String.raw`<(?![\s=])[^<>|"\n]{1,200}(?<!\s)>`;
const HEAD = new RegExp(String.raw`^(${NAME})\s*(?:::=|:=|--?>|→)`);
const LOOSE_HEAD = new RegExp(String.raw`^(${NAME})\s*=`);
const TOKEN = new RegExp(
  String.raw`(${NAME})|("(?:\\"(?=[^\s|]{0,100}")|[^"])*"|'[^']*')|\||(?:(?!${NAME})[^\s|"])+|"`,
  "g",
);
const COMMENT_LINE = /^(?:#|;\s*\S|\/\/)/;
const ONLY_OPERATORS = /^(?:[()[\]{}?*+]|\[[^\]]+\])+$/;
/** What looks like an option or a repetition of a nonterminal. */
const LIKE_EBNF = /(?<![^\s|])(?:\{[^{}]{0,200}>\s*\}|\[[^[\]]{0,200}>\s*\])|[>)][?*+](?![^\s|])/;

interface Word {
  readonly kind: "name" | "quoted" | "bare" | "bar";
  readonly text: string;
  readonly offset: number;
  readonly startsLine: boolean;
}

interface WrittenRule {
  readonly left: string;
  readonly line: Located;
  readonly words: Word[];
}

/** A rule goes on until the next starts. Undefined if the first statement is no rule of BNF. */
function rulesIn(text: string, file: string): WrittenRule[] | undefined {
  const rules: WrittenRule[] = [];
  const headPattern = text.includes("::=") ? HEAD : new RegExp(`${HEAD.source}|${LOOSE_HEAD.source}`);
  const uncommented = text.replace(/^[^\S\n]*(?:\/\*[^]*?(?:\*\/|$(?![^]))|\(\*[^]*?(?:\*\)|$(?![^])))/gm, (comment) =>
    /\*[/)]$/.test(comment) ? comment.replace(/[^\n]/g, " ") : comment,
  );
  for (const line of linesOf(file, text, uncommented)) {
    if (COMMENT_LINE.test(line.text)) continue;
    const head = headPattern.exec(line.text);
    if (head) rules.push({ left: head[1] ?? head[2]!, line, words: [] });
    const [rule, from] = [rules.at(-1), head?.[0].length ?? 0];
    if (!rule) return undefined;
    for (const { 0: word, 1: name, 2: quoted, index } of line.text.slice(from).matchAll(TOKEN)) {
      const afterSymbol = (rule.words.at(-1)?.kind ?? "bar") !== "bar";
      if (word === "#" && afterSymbol && /^ +\p{L}/u.test(line.text.slice(from + index + 1, from + index + 9))) break;
      if (word.includes("::=") && !quoted)
        line.fail("a rule starts on a line of its own, with a name such as <sum>", from + index);
      const kind = name ? "name" : quoted ? "quoted" : word === "|" ? "bar" : "bare";
      rule.words.push({ kind, text: word, offset: line.offset + from + index, startsLine: from + index === 0 });
    }
  }
  if (rules.every(({ words }) => words.at(-1)?.text === ";")) for (const { words } of rules) words.pop();
  return rules;
}

function alternativesOf(words: readonly Word[]): GrammarSymbol[][] {
  const alternatives: GrammarSymbol[][] = [[]];
  for (const { kind, text } of words) {
    if (kind === "bar") alternatives.push([]);
    else if (kind === "name") alternatives.at(-1)!.push(text);
    else alternatives.at(-1)!.push({ terminal: kind === "quoted" ? text.slice(1, -1) : text.replace(/^ε$/, "") });
  }
  return alternatives;
}

/** Where the terminals are all in quotes, what is left bare can only be an operator. */
function hasOperators(words: readonly Word[]): boolean {
  const bare = words.filter(({ kind }) => kind === "bare");
  return (
    bare.length > 0 &&
    words.some(({ kind }) => kind === "quoted") &&
    bare.every(({ text }) => ONLY_OPERATORS.test(text))
  );
}

function doubtsAbout(rules: readonly WrittenRule[], grammar: Grammar, text: string): string[] {
  const lineOf = ({ offset }: Word): number => placeAt(grammar.options.file, text, offset).line!;
  const words = rules.flatMap((rule) => rule.words);
  const hiding = words.find(
    (word) => word.kind === "quoted" && word.text.match(new RegExp(NAME, "g"))?.some((name) => grammar.has(name)),
  );
  const spelt = (rule: WrittenRule): string =>
    rule.words
      .map(
        (word) =>
          (word.kind === "quoted" ? "q" : word.text) +
          (/\s/.test(text[word.offset + word.text.length] ?? "") ? " " : ""),
      )
      .join("");
  const extended = rules.find((rule) => LIKE_EBNF.test(spelt(rule)));
  const dots = words.find((word) => word.kind === "bare" && ELLIPSIS.test(word.text));
  const twoBars = words.find((word) => word.kind === "bar" && text[word.offset + 1] === "|");
  const remark = words.find(
    (word) => word.kind === "bare" && /^\s;+ +\p{L}/u.test(text.slice(word.offset - 1, word.offset + 9)),
  );
  return [
    ...(dots ? [ellipsisDoubt(lineOf(dots))] : []),
    ...(twoBars ? [`|| on line ${lineOf(twoBars)} is read as an empty alternative; quote it if it is a terminal`] : []),
    ...(remark ? [`; on line ${lineOf(remark)} is read as a terminal; a comment needs a line of its own`] : []),
    ...(hiding ? [`${cite(hiding.text)} on line ${lineOf(hiding)} is in quotes, so it is read as one terminal`] : []),
    ...(extended
      ? [
          `the brackets and signs in the rule of ${cite(extended.left)} are read as terminals; quote them, or read them as operators with --format ebnf`,
        ]
      : []),
  ];
}

/** `<a> + <b>` may be a sum. */
function withSpacedSigns(source: Source, words: readonly Word[], text: string, file: string): Source {
  const spaced = words.find(
    (word) => word.kind === "bare" && /^\s[?*+]/.test(text.slice(word.offset - 1, word.offset + 1)),
  );
  if (!spaced) return source;
  const { line } = placeAt(file, text, spaced.offset);
  const doubt = `${cite(spaced.text[0]!)} on line ${line} is read as an operator, since the terminals have quotes`;
  return Object.assign(source, { doubts: [...(source.doubts ?? []), doubt] });
}

export function readBnf(text: string, options: ReadOptions): Source {
  const rules = rulesIn(text, options.file);
  if (!rules) return readEbnf(text, options);
  const words = rules.flatMap((rule) => rule.words);
  if (hasOperators(words)) return withSpacedSigns(readEbnf(text, options), words, text, options.file);
  if (options.repeat)
    throw new InputError("--repeat does not apply to plain BNF; --format ebnf reads operators", { file: options.file });
  refuseOptions(options, "a grammar", ["const", ...RARE_OPTIONS]);
  const grammar = new Grammar(options, { marksTerminals: true });
  for (const { left, line } of rules) grammar.declare(left, line);
  for (const { left, line, words: own } of rules) {
    if (own[0]?.kind === "bar" && own[0].startsLine) grammar.doubtLeadingBar(left);
    for (const right of alternativesOf(own)) grammar.add({ left, right, weight: Weight.ONE, line });
  }
  grammar.remarks.doubts.push(...doubtsAbout(rules, grammar, text));
  return grammar.source("uniform");
}
