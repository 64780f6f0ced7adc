/** The grammars of the Fuzzing Book, saved as JSON: `{"<start>": ["<a> b", ["c", {"prob": 0.1}]]}`. */
import type { Node } from "jsonc-parser";
import { InputError } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import { pastLimit } from "../../common/limits.js";
import { cite, listNames } from "../../common/wording.js";
import { readNumber } from "../../common/read-number.js";
import type { Source } from "../../model/source.js";
import { Sum, Weight } from "../reading/weights.js";
import { Grammar, UNIFORM_NOTE } from "./grammar.js";
import type { JsonRule, JsonRules } from "./json-rules.js";
import { Operators, type Sequence } from "./operators.js";
import { ambiguity, type GrammarSymbol, type Located } from "./production.js";

const START = "<start>";
const NONTERMINAL = /(<[^<> ]*>)/;
const WITH_OPERATORS = /(<[^<> ]*>[?*+]?|\(|\)[?*+]?)/;
/** In `<a>+<b>` the sign is surely text. */
const LIKE_OPERATOR = /(?:<[^<> ]*>|\([^()]*\))(?:\?|[*+](?![<(]))/;

interface Expansion {
  readonly right: Sequence;
  readonly chance: Fraction | undefined;
  readonly line: Located;
}

const isName = (piece: string): boolean => /^<[^<> ]*>$/.test(piece);

/** Text that stands together is one terminal. */
function append(symbols: GrammarSymbol[], symbol: GrammarSymbol): void {
  const last = symbols.at(-1);
  if (typeof symbol === "string" || typeof last !== "object") symbols.push(symbol);
  else symbols[symbols.length - 1] = { terminal: last.terminal + symbol.terminal };
}

class BookReader {
  readonly grammar: Grammar;
  private readonly operators: Operators;
  private readonly ignored = new Set<string>();
  /** The first alternative with an operator that the book leaves as text. */
  private unconverted: string | undefined;
  private hasChances = false;

  constructor(private readonly rules: JsonRules) {
    this.grammar = new Grammar(rules.options, { marksTerminals: true });
    this.operators = new Operators(this.grammar);
    for (const { left, line } of rules.all) {
      if (!isName(left))
        throw new InputError(`${cite(left)} is not a name such as <start>, without blanks`, line.place());
      this.grammar.declare(left, line);
    }
    for (const rule of rules.all) this.add(rule);
    if (this.unconverted === undefined || this.operators.tossesCoins) this.operators.finish();
    const { notes, doubts } = this.grammar.remarks;
    if (!this.hasChances) notes.push(UNIFORM_NOTE);
    if (this.ignored.size > 0) doubts.push(`only the option "prob" is read, and not ${listNames([...this.ignored])}`);
    if (this.unconverted !== undefined)
      doubts.push(
        `a group in ${cite(this.unconverted)} has brackets as text in it, so it is text too, as in the Fuzzing Book`,
      );
  }

  /** The alternatives without a probability share what the others leave. */
  private add({ left, line: where, alternatives }: JsonRule): void {
    const expansions = alternatives.map((node) => this.expansion(node));
    const given = new Sum();
    for (const { chance } of expansions)
      if (chance) given.add(Weight.of(chance), this.rules.options.limits, () => where.place());
    const [rest, sharing] = [Fraction.ONE.sub(given.value), expansions.filter(({ chance }) => !chance).length];
    const share = Weight.of(rest.sign > 0 && sharing > 0 ? rest.div(Fraction.of(sharing)) : Fraction.ZERO);
    for (const { right, chance, line } of expansions)
      this.grammar.add({ left, right, line, weight: chance ? Weight.of(chance) : share });
  }

  private expansion(node: Node): Expansion {
    const line = this.rules.locate(node);
    const parts = node.type === "array" ? node.children! : [node];
    const [body, options] =
      parts.length > 1 && parts.at(-1)!.type === "object" ? [parts.slice(0, -1), parts.at(-1)!] : [parts, undefined];
    const stray = body.find(({ type }) => type !== "string");
    if (stray) this.rules.fail('expected an alternative such as "a<b>" or ["a<b>", {"prob": 0.5}]', stray);
    const right = body.flatMap(({ value }) => this.symbolsOf(value as string, line));
    return { right, line, chance: options && this.chanceIn(options) };
  }

  private chanceIn(options: Node): Fraction | undefined {
    const { rules } = this;
    let chance: Fraction | undefined;
    for (const [key, value] of options.children!.map(({ children }) => children as [Node, Node])) {
      if (key.value !== "prob") this.ignored.add(key.value as string);
      if (key.value !== "prob" || value.type === "null") continue;
      const numeral =
        value.type === "string" ? (value.value as string) : rules.text.slice(value.offset, value.offset + value.length);
      chance = readNumber(numeral, rules.options.limits, () => rules.locate(value).place());
      this.hasChances = true;
    }
    return chance;
  }

  /** The book reads `?`, `*` and `+` as operators only on request, and so does ppcert. */
  private symbolsOf(text: string, line: Located): Sequence {
    if (this.rules.options.repeat) return this.withOperators(text, line);
    if (LIKE_OPERATOR.test(text)) {
      const remedy = 'say --repeat 1/2 for operators, or cut the text before the sign, as in [["<a>", "?"]]';
      throw ambiguity(`a sign in ${cite(text)}`, "text or an operator", remedy, line);
    }
    return text.split(NONTERMINAL).map((piece, at) => (at % 2 === 1 ? piece : { terminal: piece }));
  }

  /** A bracket groups only if an operator follows its partner, and no bracket between them is text. */
  private withOperators(text: string, line: Located): Sequence {
    const { limits } = this.rules.options;
    const open: GrammarSymbol[][] = [[]];
    const add = (symbols: Sequence): void => symbols.forEach((symbol) => append(open.at(-1)!, symbol));
    const closeAsText = (closing: string): void => add([{ terminal: "(" }, ...open.pop()!, { terminal: closing }]);
    const hasBracket = (symbol: GrammarSymbol): boolean =>
      /[()]/.test(typeof symbol === "string" ? symbol : symbol.terminal);
    text.split(WITH_OPERATORS).forEach((piece, at) => {
      const operator = /[?*+]$/.exec(piece)?.[0];
      if (at % 2 === 0 || (piece[0] === ")" && open.length === 1)) add([{ terminal: piece }]);
      else if (piece === "(") open.push([]);
      else if (piece === ")") closeAsText(")");
      else if (!operator) add([piece]);
      else if (piece[0] === ")" && open.at(-1)!.some(hasBracket)) {
        this.unconverted ??= text;
        closeAsText(piece);
      } else add(this.operators.postfix(operator, piece[0] === ")" ? open.pop()! : [piece.slice(0, -1)], line));
      if (open.length > limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", line.place());
    });
    while (open.length > 1) closeAsText("");
    return open[0]!;
  }
}

export function readFuzzingBook(rules: JsonRules): Source {
  const { grammar } = new BookReader(rules);
  return grammar.source("rounded", grammar.usualStart(START));
}
