/** `.ebnf`: grammars with groups, options and repetitions, and without weights. */
import { InputError, placeAt } from "../../common/errors.js";
import { pastLimit } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Weight } from "../reading/weights.js";
import { type Token, tokensOf } from "./ebnf-tokens.js";
import { Grammar } from "./grammar.js";
import { Operators, type Sequence } from "./operators.js";
import { ambiguity, type GrammarSymbol, leadingBar, type Located } from "./production.js";

const CLOSING = new Map<Token["kind"], Token["kind"]>([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);
/** In one name. */
const MOST_WORDS = 8;

/** A rule's tokens are those from `head` up to the next rule's, and its body follows the defining symbol. */
interface RuleSpan {
  readonly head: number;
  readonly definer: number;
}

/** A name may have blanks in it, if it stands at the start of a line or after a terminator. */
function spansOf(tokens: readonly Token[]): RuleSpan[] {
  return tokens.flatMap(({ kind }, definer) => {
    if (kind !== "=" || tokens[definer - 1]?.kind !== "name") return [];
    let head = definer - 1;
    while (!tokens[head]!.startsLine && tokens[head - 1]!.kind === "name" && definer - head < MOST_WORDS) head--;
    return { head: tokens[head]!.startsLine || tokens[head - 1]!.kind === ";" ? head : definer - 1, definer };
  });
}

class EbnfReader {
  readonly grammar: Grammar;
  private readonly operators: Operators;
  private readonly tokens: readonly Token[];
  private readonly exceptions: { readonly from: Sequence; readonly line: Located }[] = [];
  private readonly hasCommas: boolean;
  private at = 0;
  private end = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly options: ReadOptions,
  ) {
    this.grammar = new Grammar(options, { marksTerminals: true });
    this.operators = new Operators(this.grammar);
    this.tokens = tokensOf(text, options.file);
    this.hasCommas = this.tokens.some(({ kind }) => kind === ",");
    this.refuseMixedBars();
    const spans = spansOf(this.tokens);
    if (this.tokens.length > 0 && spans[0]?.head !== 0) this.fail('expected a rule such as list = item, {",", item};');
    for (const { head, definer } of spans) this.grammar.declare(this.words(head, definer), this.locate(head));
    spans.forEach((span, number) => this.rule(span, spans[number + 1]?.head ?? this.tokens.length));
    this.operators.finish();
    this.judgeExceptions();
  }

  private words(from: number, to: number): string {
    return this.tokens
      .slice(from, to)
      .map(({ text }) => text)
      .join(" ");
  }

  private locate(at: number): Located {
    return { place: () => placeAt(this.options.file, this.text, this.tokens[at]!.offset) };
  }

  private fail(message: string, at = this.at): never {
    throw new InputError(message, this.locate(at).place());
  }

  private unsure(what: string, readings: string, remedy: string, at = this.at): never {
    throw ambiguity(what, readings, remedy, this.locate(at));
  }

  /** ISO allows `/` and `!` in the place of the bar, and not beside it. */
  private refuseMixedBars(): void {
    const other = this.tokens.findIndex(({ kind, text }) => kind === "|" && text !== "|");
    if (other !== -1 && this.tokens.some(({ kind, text }) => kind === "|" && text === "|"))
      this.unsure(cite(this.tokens[other]!.text), "a terminal or part alternatives", "quote it, or write |", other);
  }

  private peek(ahead = 0): Token["kind"] | undefined {
    return this.at + ahead < this.end ? this.tokens[this.at + ahead]!.kind : undefined;
  }

  private accept(kind: Token["kind"]): boolean {
    return this.peek() === kind && ++this.at > 0;
  }

  private rule({ head, definer }: RuleSpan, end: number): void {
    [this.at, this.end] = [definer + 1, end];
    const [left, line] = [this.words(head, definer), this.locate(head)];
    if (this.peek() === "|" && this.tokens[this.at]!.startsLine) throw leadingBar(this.locate(this.at));
    for (const right of this.alternatives()) this.grammar.add({ left, right, weight: Weight.ONE, line });
    this.accept(";");
    if (this.at < end) this.fail(`${cite(this.tokens[this.at]!.text)} is out of place here; a terminal needs quotes`);
  }

  private alternatives(): Sequence[] {
    const found: Sequence[] = [];
    do {
      if (this.text.startsWith("||", (this.tokens[this.at]?.offset ?? 0) - 1) && this.peek() === "|")
        this.unsure("||", "a terminal or an empty alternative", 'quote it, or write | "" |');
      found.push(this.sequence());
    } while (this.accept("|"));
    return found;
  }

  private sequence(): Sequence {
    const symbols: GrammarSymbol[] = [];
    for (let comma: number | undefined, isFirst = true; ; isFirst = false) {
      const term = this.term();
      if (!term && (comma !== undefined || (isFirst && this.peek() === ",")))
        this.unsure("this comma", "a terminal, or join nothing", "quote it, or drop it", comma);
      if (!term) break;
      for (const symbol of term) symbols.push(symbol);
      comma = this.accept(",") ? this.at - 1 : undefined;
    }
    return symbols;
  }

  private term(): Sequence | undefined {
    const factor = this.factor();
    if (!factor || this.peek() !== "-") return factor;
    const minus = this.at++;
    if (!this.factor()) this.fail('expected what is excepted after "-"; a terminal needs quotes', minus);
    this.exceptions.push({ from: factor, line: this.locate(minus) });
    return factor;
  }

  private factor(): Sequence | undefined {
    const line = this.locate(this.at);
    if (this.peek() === "number" && this.peek(1) === "*") {
      if (!this.hasCommas && this.tokens[this.end - 1]!.kind !== ";")
        this.unsure("this count", "exact, or the least as in ABNF", "end the rule with ; if it is exact");
      const times = Number(this.tokens[(this.at += 2) - 2]!.text);
      return this.operators.times(
        times,
        this.primary() ?? this.fail('expected what is repeated after "*"', this.at - 1),
        line,
      );
    }
    const body = this.primary();
    if (!body || !this.seesPostfix()) return body;
    const [closing, operator] = [this.tokens[this.at - 1]!.kind, this.tokens[this.at++]!.kind];
    // Some write `{x}+` for one or more, and `x+?` for a lazy match.
    if (closing === "}" || closing === "]" || this.seesPostfix())
      this.unsure("these signs", "one operator or two", "write one, or put round brackets between them", this.at - 1);
    return this.operators.postfix(operator, body, line);
  }

  private seesPostfix(): boolean {
    return this.peek() === "?" || this.peek() === "*" || this.peek() === "+";
  }

  private primary(): Sequence | undefined {
    const kind = this.peek();
    if (kind === "name") return [this.name()];
    if (kind === "terminal" || kind === "number") return [{ terminal: this.tokens[this.at++]!.text }];
    const closing = kind && CLOSING.get(kind);
    if (!closing) return undefined;
    const [opening, { limits }] = [this.at++, this.options];
    const line = this.locate(opening);
    if (kind === "{" && this.peek() === "number" && (this.peek(1) === "," || this.peek(1) === "}"))
      this.fail("a count in braces is not EBNF; write 3 * x, or write the copies out", opening);
    if (++this.depth > limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", line.place());
    const body = this.operators.oneOf(this.alternatives(), line);
    this.depth--;
    if (!this.accept(closing)) this.fail(`this bracket is not closed by "${closing}"`, opening);
    if (kind === "(") return body;
    return this.operators.postfix(kind === "[" ? "?" : this.exceptsEmpty() ? "+" : "*", body, line);
  }

  /** ISO writes one or more as `{x}-`. */
  private exceptsEmpty(): boolean {
    return [undefined, ",", "|", ";", ")", "]", "}"].includes(this.peek(1)) && this.accept("-");
  }

  /** The longest run of words that has rules, or else one word. */
  private name(): string {
    let length = 1;
    for (let words = 2; words <= MOST_WORDS && this.peek(words - 1) === "name"; words++)
      if (this.grammar.has(this.words(this.at, this.at + words))) length = words;
    const parts = this.tokens.slice(this.at, this.at + length);
    if (length > 1 && !this.hasCommas && parts.every(({ text }) => this.grammar.has(text)))
      this.unsure(cite(this.words(this.at, this.at + length)), "one name or several", "join its words with _");
    return this.words(this.at, (this.at += length));
  }

  /** What is excepted from a set of characters changes no step and no length. Any other exception may. */
  private judgeExceptions(): void {
    const { grammar } = this;
    for (const { from, line } of this.exceptions) {
      const [only] = from;
      if (from.length !== 1 || (typeof only === "string" && !grammar.isAlphabet(only)))
        throw new InputError("a - b is read only where a is one terminal; write out what is left of a", line.place());
      grammar.doubtTerminals(
        "a - b",
        "any terminal of a, since nothing is excepted",
        "write out what is left of a",
        line,
        {
          sameLength: true,
        },
      );
    }
  }
}

export function readEbnf(text: string, options: ReadOptions): Source {
  refuseOptions(options, "a grammar", ["const", "props", "transpose"]);
  return new EbnfReader(text, options).grammar.source("uniform");
}
