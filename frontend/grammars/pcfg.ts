/** `.pcfg` and `.cfg`: grammars as NLTK reads and prints them, and with the weight first or last. */
import { InputError } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import { type Line, linesOf } from "../reading/lines.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Numerals, type Weight } from "../reading/weights.js";
import { beforeComment, judgeComment } from "./gr.js";
import { Grammar, type Start } from "./grammar.js";
import { ambiguity, isQuoted, leadingBar } from "./production.js";
import type { Word, WordedRule } from "./signs.js";
import { numeralIn, unbracketedSource } from "./unbracketed.js";

/** An arrow between blanks goes first, because a treebank's `NP|<-LRB->` has one inside. */
const SPACED_HEAD = /^(?:([-+]?[\d.]\S*)\s+)??(\S+)\s+(?:--?>|→)/;
const TIGHT_HEAD = /^(?:([-+]?[\d.]\S*)\s+)??(\S+?)(?:--?>|→)/;
const DIRECTIVE = /^%\s*start\s+(\S+)(?:\s+#.*)?$|^Grammar with \d+ productions \(start state = (.+)\)$/;
const PRINTED = /^\s*Grammar with (\d+) productions \(start state = /;
const SPACE = /\s*/y;
/** Where a nonterminal may end, the longest first. Treebanks have names with bars and brackets in them. */
const NAME_ENDS = [/\S*/y, /[^\s[]*/y, /[^\s[|]*/y];
const BARE = /[^\s[|]+/y;
const BEFORE_QUOTE = /[^\s[|'"]+(?=['"][^\s[|])/y;
const WEIGHT = /\[\s*([^\s[\]/]+)\s*(?:\/\s*([^\s[\]]+)\s*)?\]/y;
/** NLTK reads no escapes, but prints them. It escapes a quote only in a terminal that has both kinds. */
const QUOTED = [
  /'(?:\\.|[^'"\\])*"(?:\\.|[^'\\])*'(?![^\s[|])/y,
  /(?:'[^']*'|"[^"]*")(?![^\s[|])/y,
  /(['"])(?:\\.|(?!\1)[^\\])*\1(?![^\s[|])/y,
  /'[^']*'|"[^"]*"/y,
];

interface RuleLine {
  readonly line: Line;
  readonly left: string;
  /** The weight, where it comes first. */
  readonly numeral: string | undefined;
  /** Where the right side starts. */
  readonly from: number;
}

interface Style {
  /** Whether weights stand in brackets or in front. */
  readonly isMarked: boolean;
  readonly isPrinted: boolean;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

function splitRule(line: Line): RuleLine | undefined {
  const spaced = SPACED_HEAD.exec(line.text);
  // In `S->'a -> b'` the spaced arrow is part of a terminal.
  const head = spaced && !/->['"]/.test(spaced[2]!) ? spaced : TIGHT_HEAD.exec(line.text);
  return head ? { line, left: head[2]!, numeral: head[1], from: head[0].length } : undefined;
}

/** Joins a line that ends in a backslash to the next, and keeps every offset. */
function joinContinued(text: string): string {
  const isComment = (offset: number): boolean =>
    /^\s*#(?!\S*\s+--?>)/.test(text.slice(text.lastIndexOf("\n", offset) + 1, offset));
  return text.replace(/\\[^\S\n]*(?:\n|$)/g, (end, offset: number) =>
    isComment(offset) ? end : " ".repeat(end.length),
  );
}

const isDoubtful = ({ line }: RuleLine): boolean => line.text.startsWith("#");
const endsInWeight = (line: Line): boolean => /\](?:$|\s*#)/.test(line.text);

/** The rules, the comments that look like rules, and the lines that name a start symbol. */
function* statementsOf(lines: Iterable<Line>): Generator<RuleLine | Start> {
  let previous: RuleLine | undefined;
  for (const line of lines) {
    const directive = DIRECTIVE.exec(line.text);
    const continued = previous && line.text.startsWith("|") && { ...previous, line, numeral: undefined, from: 1 };
    if (continued && previous!.line.text.slice(previous!.from).trim() === "") throw leadingBar(line);
    const rule = continued || splitRule(line);
    if (directive) yield { name: directive[1] ?? directive[2]!, line };
    else if (rule) yield rule;
    else if (line.text.startsWith("%")) line.fail("the only directive is %start, followed by one nonterminal");
    else if (!line.text.startsWith("#")) line.fail("expected a rule such as S -> NP 'word' [0.5]");
    if (rule && !isDoubtful(rule)) previous = rule;
  }
}

/**
 * `# -> '#' [1.0]` is a rule if another rule uses `#` as a symbol, and a comment otherwise. What NLTK prints under its
 * heading has no comments.
 */
function declareLeftSides(lines: Iterable<Line>, grammar: Grammar, { isMarked, isPrinted }: Style): void {
  const [doubtful, used] = [[] as RuleLine[], new Set<string>()];
  let first: RuleLine | undefined;
  for (const rule of statementsOf(lines)) {
    if (!("left" in rule)) continue;
    first ??= rule;
    if (isDoubtful(rule)) doubtful.push(rule);
    else grammar.declare(rule.left, rule.line);
    if (isDoubtful(rule) || !rule.line.text.includes("#")) continue;
    const right = rule.line.text.slice(rule.from).replace(/\]\s*#.*/, "");
    for (const [word] of right.matchAll(/(?<![^\s|])#[^\s[]*/g)) used.add(word);
  }
  for (const { left, line } of doubtful)
    if ((isPrinted && left === "#") || (isMarked && used.has(left) && endsInWeight(line))) grammar.declare(left, line);
  // As a comment, it would take the start with it, or the end of another rule.
  const matters = (rule: RuleLine): boolean => rule === first || (!isMarked && used.has("#"));
  const unsure = !isPrinted && doubtful.find((rule) => rule.left === "#" && matters(rule) && !isProse(rule, grammar));
  if (unsure)
    throw ambiguity(
      "this line",
      "a comment or a rule of #",
      "rename the nonterminal, or drop the comment",
      unsure.line,
    );
}

function isProse({ line, from }: RuleLine, grammar: Grammar): boolean {
  const bare = line.text.slice(from).replace(/'(?:\\.|[^'\\])*'|"[^"]*"|\[[^\]]*\]/g, " ");
  return bare.split(/\s+/).some((word) => /\p{L}/u.test(word) && !grammar.has(word));
}

function nonterminalAt(text: string, at: number, grammar: Grammar): string | undefined {
  const ahead = text.slice(at, at + grammar.longestName + 1);
  for (const pattern of NAME_ENDS) {
    const end = endOf(pattern, ahead, 0);
    const word = ahead.slice(0, end);
    if (grammar.has(word)) return word;
    if (!/[[|]/.test(word)) break;
  }
  return undefined;
}

function symbolAt(line: Line, at: number, grammar: Grammar): string {
  const { text } = line;
  const nonterminal = nonterminalAt(text, at, grammar);
  if (nonterminal !== undefined) return nonterminal;
  if (text[at] === "[") line.fail("expected a weight such as [0.5]; a terminal [ needs quotes", at);
  if (text[at] === "'" || text[at] === '"') {
    const form = QUOTED.find((pattern) => endOf(pattern, text, at) > at);
    return text.slice(at, form?.lastIndex ?? line.fail("this quoted terminal is not closed", at));
  }
  const beforeQuote = matchAt(BEFORE_QUOTE, text, at)?.[0];
  return beforeQuote !== undefined && grammar.has(beforeQuote) ? beforeQuote : matchAt(BARE, text, at)![0];
}

function alternatives({ line, left, from }: RuleLine, grammar: Grammar, numerals: Numerals): void {
  const { text } = line;
  let right: string[] = [];
  let weight: Weight | undefined;
  for (let at = endOf(SPACE, text, from); ; at = endOf(SPACE, text, at)) {
    const bracket = text[at] === "[" ? matchAt(WEIGHT, text, at) : null;
    const ended = at === text.length || (weight && text[at] === "#");
    if (ended || text[at] === "|") {
      weight ??= line.fail(`this rule of ${cite(left)} needs a weight such as [0.5]`, at);
      grammar.add({ left, right, line, weight });
      // A bar at the end of a line leads to no further rule.
      if (ended || ++at === text.length) return;
      [right, weight] = [[], undefined];
    } else if (bracket) {
      if (weight) line.fail('this rule has two weights; is a "|" missing?', at);
      const numeral = bracket[2] === undefined ? bracket[1]! : `${bracket[1]}/${bracket[2]}`;
      weight = numerals.read(numeral, () => line.place(at + 1));
      at += bracket[0].length;
    } else {
      const symbol = symbolAt(line, at, grammar);
      right.push(symbol);
      at += symbol.length;
    }
  }
}

function weightFirst(rule: RuleLine, grammar: Grammar, numerals: Numerals): void {
  const { line, left, from } = rule;
  const words = line.text.slice(from).match(/'[^\s'][^']*'(?!\S)|"[^\s"][^"]*"(?!\S)|\S+/g) ?? [];
  const right = beforeComment(words, grammar, line);
  if (right.length > 1 && right.includes("|"))
    line.fail(
      "a rule with its weight first has one right side; a terminal | needs quotes",
      line.text.indexOf("|", from),
    );
  grammar.add({ left, right, line, weight: numerals.read(rule.numeral!, () => line.place()) });
}

/** As in NLTK, a bar at the end of a line leads to an empty alternative. */
function unbracketed({ line, left, from }: RuleLine, grammar: Grammar): WordedRule {
  const [{ text }, words] = [line, new Array<Word>()];
  let at = endOf(SPACE, text, from);
  for (; at < text.length && (text[at] !== "#" || nonterminalAt(text, at, grammar)); at = endOf(SPACE, text, at)) {
    if (text[at] === "[" && !matchAt(WEIGHT, text, at)?.[1]!.match(/^[-+\d.]/))
      line.fail("a terminal [ needs quotes; for options use --format ebnf, and features are not supported", at);
    const word = text[at] === "|" ? "|" : symbolAt(line, at, grammar);
    const kind = word === "|" ? "bar" : grammar.has(word) ? "name" : isQuoted(word) ? "quoted" : "bare";
    words.push({ kind, text: word, isGlued: at > from && /\S/.test(text[at - 1]!) });
    at += word.length;
  }
  const comment = text.slice(at + 1).trim();
  if (comment.includes(".") && numeralIn(comment)) line.fail("a weight after # is a comment; write it as [0.5]", at);
  judgeComment(comment.split(/\s+/), grammar, line, { hasBars: true });
  return { left, words, line };
}

/** Whether weights stand in brackets or in front. One such rule is enough, so that a forgotten weight is an error. */
function hasMarkedWeights(lines: Iterable<Line>): boolean {
  let isFirst = true;
  for (const rule of statementsOf(lines)) {
    if (!("left" in rule) || isDoubtful(rule)) continue;
    const right = rule.line.text.slice(rule.from);
    // In a file with weights, # and quotes can be nonterminals, so the first rule loses only whole quoted words.
    const bare = right.replace(isFirst ? /(?<!\S)(['"])\S+\1(?!\S)/g : /'[^']*'|"[^"]*"|#.*/g, "");
    if (rule.numeral !== undefined || /\[\s*[-+\d.]/.test(bare)) return true;
    isFirst = false;
  }
  return false;
}

function onlyStart(start: Start, earlier: Start | undefined): Start {
  if (!earlier || earlier.name === start.name) return start;
  throw ambiguity("the start", `${cite(earlier.name)} or ${cite(start.name)}`, "keep one of the lines", start.line!);
}

/** What NLTK prints says how many rules follow, which shows a file cut short, or a rule taken for a comment. */
function checkPrintedCount(text: string, { productions, options }: Grammar): void {
  const promised = PRINTED.exec(text)?.[1];
  if (promised === undefined || Number(promised) === productions) return;
  const message = `the first line promises ${promised} rules, but ${productions} were read; mend the rules, or write %start in its place`;
  throw new InputError(message, { file: options.file, line: 1 });
}

export function readPcfg(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a grammar", ["const", ...RARE_OPTIONS]);
  const [grammar, numerals, joined] = [new Grammar(options), new Numerals(options.limits), joinContinued(text)];
  // Reading the lines twice is quicker than keeping a million of them.
  const isMarked = hasMarkedWeights(linesOf(options.file, text, joined));
  declareLeftSides(linesOf(options.file, text, joined), grammar, { isMarked, isPrinted: PRINTED.test(text) });
  const unmarked: WordedRule[] = [];
  let start: Start | undefined;
  for (const statement of statementsOf(linesOf(options.file, text, joined))) {
    if (!("left" in statement)) start = onlyStart(statement, start);
    else if (isDoubtful(statement) && !(grammar.has(statement.left) && (!isMarked || endsInWeight(statement.line))))
      continue;
    else if (!isMarked) unmarked.push(unbracketed(statement, grammar));
    else if (statement.numeral === undefined) alternatives(statement, grammar, numerals);
    else weightFirst(statement, grammar, numerals);
  }
  const source = isMarked ? grammar.source("rounded", start) : unbracketedSource(unmarked, grammar, start);
  checkPrintedCount(text, grammar);
  return source;
}
