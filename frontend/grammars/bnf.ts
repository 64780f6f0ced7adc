/** `.bnf`: rules such as `<sum> ::= <term> + <sum> | <term>`, in which terminals need no quotes. */
import { InputError } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import { linesOf } from "../reading/lines.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Weight } from "../reading/weights.js";
import { readEbnf } from "./ebnf.js";
import { Grammar } from "./grammar.js";
import { ambiguity, type GrammarSymbol, leadingBar, type Located } from "./production.js";
import { alternativesOf, judgeSigns, refuseSign, type Word } from "./signs.js";

const NAME = String.raw`<(?![\s=])[^<>|"\n]{1,200}(?<!\s)>`;
const NAMES = new RegExp(NAME, "g");
const HEAD = new RegExp(String.raw`^(${NAME})\s*(?:::=|:=|--?>|→)`);
const LOOSE_HEAD = new RegExp(String.raw`^(${NAME})\s*=`);
const TOKEN = new RegExp(
  String.raw`(${NAME})|("(?:\\"(?=[^\s|]{0,100}")|[^"])*"|'[^']*')|\||(?:(?!${NAME})[^\s|"])+|"`,
  "g",
);
const COMMENT_LINE = /^(?:#|;\s*\S|\/\/)/;
const ONLY_OPERATORS = /^(?:[()[\]{}?*+]|\[[^\]]+\])+$/;
/** A mark and then prose, after a rule. Only `#` is taken for a comment. */
const REMARK = /^(?:#|;+|\/\/|\/\*|\(\*|--) +\p{L}|^(?:\/\/|\/\*|\(\*)\p{L}/u;

interface PlacedWord extends Word {
  readonly offset: number;
  readonly startsLine: boolean;
  readonly line: Located;
}

type Remark = { readonly text: string; readonly line: Located };

interface WrittenRule {
  readonly left: string;
  readonly line: Located;
  readonly words: PlacedWord[];
  /** The ends of its lines that may be comments. */
  readonly remarks: Remark[];
  /** The indented lines in it that were skipped as comments, but look like symbols. */
  readonly asides: Remark[];
}

/** Whether a line with the mark of a comment is neither prose, nor a rule or an alternative that was put aside. */
const mayGoOn = (text: string): boolean =>
  !/::=|^(?:#+|;+|\/\/)\s*\|/.test(text) && !/\p{L}+ \p{L}+ \p{L}/u.test(text.replace(NAMES, "<>"));

/** A rule goes on until the next starts. Undefined if the first statement is no rule of BNF. */
function rulesIn(text: string, file: string): WrittenRule[] | undefined {
  const rules: WrittenRule[] = [];
  const headPattern = text.includes("::=") ? HEAD : new RegExp(`${HEAD.source}|${LOOSE_HEAD.source}`);
  const uncommented = text.replace(/^[^\S\n]*(?:\/\*[^]*?(?:\*\/|$(?![^]))|\(\*[^]*?(?:\*\)|$(?![^])))/gm, (comment) =>
    /\*[/)]$/.test(comment) ? comment.replace(/[^\n]/g, " ") : comment,
  );
  for (const line of linesOf(file, text, uncommented)) {
    if (COMMENT_LINE.test(line.text)) {
      const isIndented = /[^\S\n]/.test(text[line.offset - 1] ?? "");
      if (isIndented && mayGoOn(line.text)) rules.at(-1)?.asides.push({ text: line.text, line });
      continue;
    }
    const head = headPattern.exec(line.text);
    if (head) rules.push({ left: head[1] ?? head[2]!, line, words: [], remarks: [], asides: [] });
    const [rule, from] = [rules.at(-1), head?.[0].length ?? 0];
    if (!rule) return undefined;
    for (const { 0: word, 1: name, 2: quoted, index } of line.text.slice(from).matchAll(TOKEN)) {
      const afterSymbol = (rule.words.at(-1)?.kind ?? "bar") !== "bar";
      const at = from + index;
      const [place, isGlued] = [{ place: () => line.place(at) }, index > 0 && /\S/.test(line.text[at - 1]!)];
      if (afterSymbol && (!isGlued || word === "#") && REMARK.test(line.text.slice(at, at + 40))) {
        rule.remarks.push({ text: line.text.slice(at), line: place });
        if (word === "#") break;
      }
      if (word.includes("::=") && !quoted)
        line.fail("a rule starts on a line of its own, with a name such as <sum>", at);
      const kind = name ? "name" : quoted ? "quoted" : word === "|" ? "bar" : "bare";
      rule.words.push({ kind, text: word, offset: line.offset + at, startsLine: at === 0, isGlued, line: place });
    }
  }
  if (rules.every(({ words }) => words.at(-1)?.text === ";")) for (const { words } of rules) words.pop();
  return rules;
}

function symbolOf({ kind, text }: Word): GrammarSymbol {
  if (kind === "name") return text;
  return { terminal: kind === "quoted" ? text.slice(1, -1) : text.replace(/^ε$/, "") };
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

const hasNonterminal = (text: string, grammar: Grammar): boolean =>
  text.match(NAMES)?.some((name) => grammar.has(name)) ?? false;

/** Terminals need no quotes, so a quote may be an apostrophe or an inch mark, and what it seems to enclose a rule. */
function mayBeText({ text: word, offset }: PlacedWord, text: string, allQuoted: boolean): boolean {
  const inside = word.slice(1, -1);
  const endsInWord = /[\p{L}\d]/u.test(text[offset + word.length] ?? "");
  if (!inside.includes("|")) return word[0] === "'" && endsInWord && /\S\s|\s\S/.test(inside);
  if (/^\|+$/.test(inside)) return false;
  if (endsInWord || /[>\p{L}\d]/u.test(text[offset - 1]!)) return true;
  return /\s/.test(inside) && !(allQuoted && (word[0] === '"' || /^[\s|]+$/.test(inside)));
}

function judgeQuotes(words: readonly PlacedWord[], text: string, grammar: Grammar): void {
  const allQuoted = words.every((word) => word.kind !== "bare");
  const remedy = `write such a mark as "'" or '"', or say --format ebnf if all terminals are in quotes`;
  words.forEach((word, at) => {
    const isUnsure =
      word.kind === "quoted"
        ? hasNonterminal(word.text, grammar) || mayBeText(word, text, allQuoted)
        : word.kind === "bar" && words[at - 1]?.kind === "bare" && text.startsWith("'|'", word.offset - 1);
    const shown = cite(word.kind === "bar" ? "'|'" : word.text);
    if (isUnsure) throw ambiguity(shown, "one terminal in quotes, or have its quote marks as text", remedy, word.line);
  });
}

function judgeRemarks({ remarks, asides }: WrittenRule, grammar: Grammar): void {
  const aside = asides.find(({ text }) => hasNonterminal(text, grammar));
  if (aside)
    throw ambiguity(
      cite(aside.text),
      "a comment or part of the rule",
      "quote its mark, or do not indent it",
      aside.line,
    );
  for (const { text, line } of remarks) {
    const remark = [
      cite(text),
      "a comment or part of the rule",
      "quote its mark, or give it a line of its own",
    ] as const;
    if (text.includes("|") || hasNonterminal(text, grammar)) throw ambiguity(...remark, line);
    if (text[0] !== "#") grammar.doubtTerminals(...remark, line);
  }
}

export function readBnf(text: string, options: ReadOptions): Source {
  const rules = rulesIn(text, options.file);
  if (!rules) return readEbnf(text, options);
  const words = rules.flatMap((rule) => rule.words);
  if (hasOperators(words)) {
    // `<a> + <b>` and `<a>+<b>` may be sums, even where the other terminals have quotes.
    refuseSign(rules, /\s[?*+]|[*+][n(]/);
    return readEbnf(text, options);
  }
  if (options.repeat)
    throw new InputError("--repeat does not apply to plain BNF; --format ebnf reads operators", { file: options.file });
  refuseOptions(options, "a grammar", ["const", ...RARE_OPTIONS]);
  const grammar = new Grammar(options, { marksTerminals: true });
  for (const { left, line } of rules) grammar.declare(left, line);
  judgeQuotes(words, text, grammar);
  judgeSigns(rules, grammar);
  for (const rule of rules) {
    const { left, line, words: own } = rule;
    if (own[0]?.kind === "bar" && own[0].startsLine) throw leadingBar(own[0].line);
    judgeRemarks(rule, grammar);
    for (const alternative of alternativesOf(own)) {
      const production = { left, right: alternative.map(symbolOf), weight: Weight.ONE, line };
      grammar.add(production);
      for (const word of alternative) if (word.kind === "bare") grammar.noteBareWord(word.text, production);
    }
  }
  if (rules.length > 1 && rules.every(({ words: own }) => own.at(-1)?.text === "."))
    grammar.doubtTerminals("the dot after each rule", "a terminal or its end", "quote it, or drop it", rules[0]!.line);
  return grammar.source("uniform");
}
