/** The tokens of EBNF, in the spellings of ISO 14977 and of the W3C, and in the mixtures that people write. */
import { InputError, placeAt } from "../../common/errors.js";
import { cite } from "../../common/wording.js";

export interface Token {
  /** An operator is its own kind, in its usual spelling. Every defining symbol is "=", and every terminator ";". */
  readonly kind: "name" | "terminal" | "number" | "=" | ";" | "|" | "," | "-" | "?" | "*" | "+" | Bracket;
  readonly text: string;
  readonly offset: number;
  readonly startsLine: boolean;
}
type Bracket = "(" | ")" | "[" | "]" | "{" | "}";

const WORD = String.raw`[\p{L}_](?:[\p{L}\p{M}\d_]|[-.](?=[\p{L}\d_]))*`;
const NAME = String.raw`<[^<>\n]{1,200}>|${WORD}`;
const sticky = (source: string): RegExp => new RegExp(source, "uy");

const NAME_TOKEN = sticky(NAME);
const BLANK = /\s+|\/\/.*|#(?!x[\da-fA-F]).*|@terminals\b/y;
/** The W3C numbers its rules, and adds constraints to them. */
const ANNOTATION = sticky(String.raw`\[\w{1,8}\](?=[^\S\n]*(?:${NAME})\s*::=)|\[\s*(?:wfc|vc|WFC|VC):[^\]]*\]`);
/** Neither standard has escapes, but other dialects do. The reading that is followed by a break wins. */
const QUOTED = [
  /(?:"[^"\n]*"|'[^'\n]*'|`[^`\n]*`|“[^”\n]*”|‘[^’\n]*’)(?![^\s,;|.)\]}*+?…])/y,
  /(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')(?![^\s,;|.)\]}*+?…])/y,
  /"[^"\n]*"|'[^'\n]*'/y,
];
const RANGE_DOTS = /\s*(?:\.\.\.?|…)\s*/y;
const CHARACTER = /#x[\da-fA-F]+/y;
const CLASS = /\[(?:\\\](?=[^\s\]]{0,100}\])|[^\]\n]){1,500}\]/y;
const SPECIAL = /\?[^?]{0,1000}\?/y;
const OPERATOR = /::=|:=|--?>|→|\(\/|\/\)|\(:|:\)|\.(?!\.)|(?<=\s)[/!](?=\s)|[=;|,\-?*+()[\]{}]/y;
const SPELLINGS = new Map<string, Token["kind"]>([
  ...["::=", ":=", "->", "-->", "→"].map((spelling) => [spelling, "="] as const),
  [".", ";"],
  ["/", "|"],
  ["!", "|"],
  ["(/", "["],
  ["/)", "]"],
  ["(:", "{"],
  [":)", "}"],
]);
const ENDS_OPERAND = new Set<Token["kind"]>(["name", "terminal", "number", ")", "]", "}", "?", "*", "+"]);

class Lexer {
  readonly tokens: Token[] = [];
  private at = 0;
  private startsLine = true;
  /** The words before a defining symbol, found ahead of time to tell `[digit]` from `[abc]`. */
  private readonly defined: ReadonlySet<string>;
  private readonly isW3c: boolean;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    const heads = text.matchAll(new RegExp(String.raw`(?<![^\s;\]])(${NAME})\s*(?::?:?=|--?>|→)`, "gu"));
    this.defined = new Set(Array.from(heads, ([, name]) => name!));
    this.isW3c = /[\p{L}\d_>]\s*::=/u.test(text);
    while (this.at < text.length) if (!this.skip()) this.token();
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private fail(message: string, offset = this.at): never {
    throw new InputError(message, placeAt(this.file, this.text, offset));
  }

  private skip(): boolean {
    const start = this.at;
    if (this.take(/\(\*/y)) this.skipComment(/\(\*|\*\)/g, start);
    else if (this.take(/\/\*/y)) this.skipComment(/\*\//g, start);
    else if (!this.take(BLANK) && (this.startsLine || /^\[\s*\w+:/.test(this.text.slice(start, start + 9))))
      this.take(ANNOTATION);
    if (this.text.slice(start, this.at).includes("\n")) this.startsLine = true;
    return this.at > start;
  }

  /** ISO's comments nest. */
  private skipComment(marks: RegExp, start: number): void {
    marks.lastIndex = this.at;
    for (let depth = 1; depth > 0;) {
      const mark = marks.exec(this.text) ?? this.fail("this comment is not closed", start);
      depth += mark[0] === "(*" ? 1 : -1;
    }
    this.at = marks.lastIndex;
  }

  private token(): void {
    const offset = this.at;
    const [kind, text] = this.read();
    this.tokens.push({ kind, text, offset, startsLine: this.startsLine });
    this.startsLine = false;
  }

  private read(): [Token["kind"], string] {
    const terminal = this.terminal();
    if (terminal !== undefined) return ["terminal", terminal];
    const name = this.take(NAME_TOKEN);
    if (name !== undefined) return name === "ε" ? ["terminal", ""] : ["name", name];
    const number = this.take(/\d+/y);
    if (number !== undefined) return ["number", number];
    const operator = this.take(OPERATOR);
    if (operator !== undefined) return [SPELLINGS.get(operator) ?? (operator as Token["kind"]), operator];
    const next = String.fromCodePoint(this.text.codePointAt(this.at)!);
    if (next === '"' || next === "'") this.fail("this quoted terminal is not closed");
    if (next === "." || next === "…") this.fail('write the alternatives out, or write a range as "a".."z"');
    return this.fail(`${cite(next)} has no meaning in EBNF; a terminal needs quotes`);
  }

  /** A range, a class of characters and a special sequence each stand for one terminal. */
  private terminal(): string | undefined {
    const start = this.at;
    const quoted = this.quoted();
    if (quoted !== undefined) {
      const end = this.at;
      if (this.take(RANGE_DOTS) && this.quoted() !== undefined) return this.text.slice(start, this.at);
      this.at = end;
      return quoted.slice(1, -1);
    }
    const afterCount = this.tokens.at(-1)?.kind === "*" && this.tokens.at(-2)?.kind === "number";
    const afterOperand = ENDS_OPERAND.has(this.tokens.at(-1)?.kind ?? "=") && !afterCount;
    const other = this.take(CHARACTER) ?? (afterOperand ? undefined : this.take(SPECIAL));
    if (other !== undefined) return other;
    const bracketed = this.take(CLASS);
    if (bracketed !== undefined && this.isClass(bracketed.slice(1, -1))) return this.characters(bracketed, start);
    this.at = start;
    return undefined;
  }

  private characters(bracketed: string, start: number): string {
    if (/^\[\d?\.\d+\]$/.test(bracketed))
      this.fail(`${bracketed} may be characters or a weight; quote the characters, or write a .pcfg`, start);
    const words = /^\[[\^#]/.test(bracketed) ? [] : (bracketed.match(new RegExp(NAME, "gu")) ?? []);
    const name = words.find((word) => this.defined.has(word) && (word.length > 1 || /\s/.test(bracketed)));
    if (name === undefined) return bracketed;
    const readings = `characters, or an option with ${cite(name)} in it`;
    return this.fail(
      `${cite(bracketed)} may be ${readings}; write (...)? for an option, or reorder the characters`,
      start,
    );
  }

  private quoted(): string | undefined {
    for (const pattern of QUOTED) {
      const found = this.take(pattern);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Square brackets hold characters for the W3C, and an option for ISO. */
  private isClass(inside: string): boolean {
    if (/^\^|^#x/.test(inside)) return true;
    const first = inside.replace(/^[\s([{]+/, "");
    NAME_TOKEN.lastIndex = 0;
    const startsWithName = this.defined.has(NAME_TOKEN.exec(first)?.[0] ?? "") || /^<\p{L}[^<>]*>/u.test(first);
    if (startsWithName || /^(?:"[^"]+"|'[^']+')|^\s.*\S.*\s$/.test(inside)) return false;
    // The bracket in `[ "]" ]` is a terminal.
    if (/\s["']$/.test(inside) && this.text[this.at] === inside.at(-1)) return false;
    if (/^(?:"[^"]+"|'[^']+')/.test(first) && inside.includes(" ")) return false;
    return this.isW3c || /^(?:\w-\w)+[^\s"',|]*$/.test(inside);
  }
}

export const tokensOf = (text: string, file: string): Token[] => new Lexer(text, file).tokens;
