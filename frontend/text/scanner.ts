/** The tokens of `.ppda` and `.pps` files. It works on character codes, because these files run to a million terms. */
import { InputError, type Place, placeAt } from "../../common/errors.js";
import { sparingly } from "../../common/ticks.js";
import { cite } from "../../common/wording.js";
import type { ReadOptions } from "../../model/source.js";
import { Numerals, type Weight } from "../reading/weights.js";

const [TAB, NEWLINE, SPACE, HASH, SLASH, BACKSLASH] = [9, 10, 32, 35, 47, 92];
const BLANK = /[^\S\n]/y;
const CONTINUATION = /\\[^\S\n]*\n/y;
const QUOTED = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y;
const TOKEN = /[\p{L}\d_.]+|./suy;
/** Pray and Python write a quotient so. */
const LIKE_DIVISION = /(?<=[\p{L}\d)])\/\/[\d(]/uy;

export class Scanner {
  at = 0;
  private readonly tick = sparingly(() => this.options.tick?.("reading the model"));
  private readonly numerals: Numerals;

  constructor(
    readonly text: string,
    readonly options: ReadOptions,
  ) {
    this.numerals = new Numerals(options.limits);
  }

  readonly place = (offset = this.at): Place => placeAt(this.options.file, this.text, offset);

  fail(message: string, offset = this.at): never {
    throw new InputError(message, this.place(offset));
  }

  expected(what: string): never {
    const next = this.peek();
    if (next === "" || next === "\n") this.fail(`expected ${what}, but the line ends`);
    const decimalComma = /^\d,\d$/.test(this.text.slice(this.at - 1, this.at + 2));
    const hint = decimalComma ? "; write decimals with a point" : "";
    this.fail(`expected ${what}, but found ${cite(this.text.slice(this.at, this.endOf(TOKEN)))}${hint}`);
  }

  /** The next character after blanks and comments, which it skips: "\n" at the end of a line, "" at the end. */
  peek(): string {
    const { text } = this;
    for (;;) {
      const code = text.charCodeAt(this.at);
      if (code === SPACE || code === TAB) this.at++;
      else if (code === HASH || (code === SLASH && text.charCodeAt(this.at + 1) === SLASH)) {
        if (code === SLASH && this.sees(LIKE_DIVISION)) this.fail("// may divide or start a comment; write / or #");
        const end = text.indexOf("\n", this.at);
        this.at = end === -1 ? text.length : end;
      } else if (code === BACKSLASH && this.endOf(CONTINUATION) > this.at) this.at = CONTINUATION.lastIndex;
      else if ((code > 127 || (code < SPACE && code !== NEWLINE)) && this.endOf(BLANK) > this.at) this.at++;
      else return text.charAt(this.at);
    }
  }

  /** Like `peek`, but skips line ends too. */
  peekPastLines(): string {
    while (this.peek() === "\n") this.at++;
    return this.peek();
  }

  /** Moves on to a later line if that starts with one of these characters. */
  continuesWith(characters: string): boolean {
    const start = this.at;
    const next = this.peekPastLines();
    if (next !== "" && characters.includes(next)) return true;
    this.at = start;
    return false;
  }

  accept(token: string): boolean {
    if (this.peek() !== token[0] || !this.text.startsWith(token, this.at)) return false;
    this.at += token.length;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.expected(`"${token}"`);
  }

  /** Whether a sticky pattern matches right here. */
  sees(pattern: RegExp): boolean {
    return this.endOf(pattern) > this.at;
  }

  /** Consumes the match of a sticky pattern right here. */
  take(pattern: RegExp): string | undefined {
    const start = this.at;
    this.at = this.endOf(pattern);
    return this.at > start ? this.text.slice(start, this.at) : undefined;
  }

  number(pattern: RegExp): Weight | undefined {
    const start = this.at;
    const numeral = this.take(pattern);
    return numeral === undefined ? undefined : this.numerals.read(numeral, () => this.place(start));
  }

  /** A name that matches `bare`, or any name as a JSON string. */
  name(bare: RegExp): string | undefined {
    if (this.peek() !== '"') return this.take(bare);
    const start = this.at;
    const quoted = this.take(QUOTED) ?? this.fail("this quoted name is not closed");
    try {
      return JSON.parse(quoted) as string;
    } catch {
      return this.fail("a quoted name is a JSON string: write a backslash as \\\\ and a tab as \\t", start);
    }
  }

  /** Moves to the next statement, and says whether there is one. */
  nextStatement(): boolean {
    this.tick();
    while (this.peekPastLines() === ";") this.at++;
    return this.at < this.text.length;
  }

  atStatementEnd(): boolean {
    const next = this.peek();
    return next === "\n" || next === ";" || next === "";
  }

  private endOf(pattern: RegExp): number {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? pattern.lastIndex : this.at;
  }
}
