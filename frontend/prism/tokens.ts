/** The words of models and properties, and a cursor over them. */
import { InputError } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import type { Locate } from "../network/network.js";
import type { ParseContext } from "../../common/parsing.js";

export interface Token {
  readonly kind: "name" | "number" | "string" | "symbol" | "end";
  /** As written, so a string has its quotes. */
  readonly text: string;
  readonly offset: number;
}

const SPACE = String.raw`\s+|//[^\n]*|/\*[^]*?\*/`;
const NUMBER = String.raw`(?:\d*\.)?\d+(?:[eE][+-]?\d+)?`;
const STRING = String.raw`"(?:[^"\\\n]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"`;
// Any other character is a symbol too, so that it spoils only the property that holds it.
const SYMBOL = String.raw`<=>|=>|->|<=|>=|!=|==|\.\.|\|\||&&|/\*[^]*|[^]`;

const lexer = (name: string): RegExp => new RegExp(`${SPACE}|(${name})|(${NUMBER})|(${STRING})|(${SYMBOL})`, "guy");
export const MODEL_WORDS = lexer(String.raw`[\p{L}_][\p{L}\p{M}\d_]*`);
/** A query may name what another language declared. */
export const QUERY_WORDS = lexer(String.raw`[\p{L}_](?:[\p{L}\p{M}\d_.']|::)*`);

export function tokenize(text: string, words: RegExp): Token[] {
  const tokens: Token[] = [];
  for (const { 0: word, 1: name, 2: number, 3: string, 4: symbol, index } of text.matchAll(words)) {
    const kind = name ? "name" : number ? "number" : string ? "string" : symbol ? "symbol" : undefined;
    if (kind) tokens.push({ kind, text: word, offset: index });
  }
  return tokens;
}

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^(?:&&|\|\||==)$/, 'the operators are "&", "|" and "="'],
  [/^[‘’“”„]$/, "quotes must be straight"],
  [/^"$/, "the quote is not closed"],
  [/^\/\*/, "the comment is not closed"],
];

export class Cursor {
  position = 0;
  private readonly end: Token;

  /** `whole` says what the tokens make up, as in "the file". */
  constructor(
    private readonly tokens: readonly Token[],
    readonly context: ParseContext,
    private readonly whole: string,
  ) {
    const last = tokens.at(-1);
    this.end = { kind: "end", text: "", offset: last ? last.offset + last.text.length : 0 };
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? this.end;
  }

  next(): Token {
    return this.tokens[this.position++] ?? this.end;
  }

  /** The place of the next token. */
  here(): Locate {
    const { offset } = this.peek();
    return () => this.context.locate(offset);
  }

  /** Whether these tokens come next. */
  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => this.peek(ahead).text === text);
  }

  /** Takes the next token if it is one of these. */
  accept<Text extends string>(...texts: readonly Text[]): Text | undefined {
    const text = texts.find((candidate) => candidate === this.peek().text);
    if (text !== undefined) this.position++;
    return text;
  }

  expect(text: string, wanted = `"${text}"`): void {
    if (!this.accept(text)) throw this.expected(wanted);
  }

  name(wanted = "a name"): string {
    if (this.peek().kind !== "name") throw this.expected(wanted);
    return this.next().text;
  }

  string(wanted = "a name in quotes"): string {
    if (this.peek().kind !== "string") throw this.expected(wanted);
    // JSON wants control characters escaped.
    return JSON.parse(this.next().text.replace(/\p{Cc}/gu, (hidden) => JSON.stringify(hidden).slice(1, -1))) as string;
  }

  /** Items with a separator between them. */
  list<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  error(message: string): InputError {
    return new InputError(message, this.here()());
  }

  expected(wanted: string): InputError {
    const { kind, text } = this.peek();
    if (kind === "end") return this.error(`expected ${wanted}, but ${this.whole} ends`);
    const hint = HINTS.find(([pattern]) => pattern.test(text))?.[1];
    return this.error(`expected ${wanted}, but found ${cite(text)}${hint ? `; ${hint}` : ""}`);
  }
}
