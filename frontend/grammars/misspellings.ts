/** A symbol without rules is a terminal, so a misspelt nonterminal would silently change the grammar. */
import type { InputError } from "../../common/errors.js";
import { cite, count } from "../../common/wording.js";
import { ambiguity, isQuoted, type Nonterminals, type Production } from "./production.js";

const MOST_DOUBTS = 5;
const LONGEST_COMPARED = 40;

const isCapitalised = (symbol: string): boolean => /^[\p{Lu}<]/u.test(symbol);

/** The nonterminals that spell a symbol when the blanks between them are left out, as in `S -> SS`. */
function gluedIn(symbol: string, nonterminals: Nonterminals): string[] | undefined {
  if (symbol.length > LONGEST_COMPARED * 2) return undefined;
  const spelling: (string[] | undefined)[] = [[]];
  for (let from = 0; from < symbol.length; from++) {
    for (let to = from + 1; spelling[from] && to <= symbol.length; to++) {
      const piece = symbol.slice(from, to);
      if (nonterminals.has(piece)) spelling[to] ??= [...spelling[from]!, piece];
    }
  }
  return spelling[symbol.length];
}

/** The runs of a symbol that could be names of their own: `aSb` has S, and `(Expr)` has Expr, but `Sam` has no S. */
function piecesOf(symbol: string): string[] {
  if (symbol.length > LONGEST_COMPARED) return [];
  const patterns = [
    /<[^<>]*>/g,
    /[\p{L}\d_]+/gu,
    /\p{Lu}\p{Ll}*/gu,
    /(?<=[\p{Ll}\d])\p{Lu}|\p{Lu}(?=\p{Ll}\p{Lu}|\p{Ll}$)/gu,
  ];
  return patterns.flatMap((pattern) => symbol.match(pattern) ?? []);
}

/** A name, and each way to drop one character from it. Names that are one slip apart share one of these. */
function nearForms(name: string): string[] {
  const lower = name.toLowerCase();
  if (lower.length < 3 || lower.length > LONGEST_COMPARED) return [lower];
  return [lower, ...Array.from(lower, (_, i) => lower.slice(0, i) + lower.slice(i + 1))];
}

/** Finds a name one slip away. The index is made on the first call, which most grammars never come to. */
function nearestAmong(names: Nonterminals): (symbol: string) => string | undefined {
  const index = new Map<string, string>();
  return (symbol) => {
    if (index.size === 0) for (const name of names.keys()) for (const form of nearForms(name)) index.set(form, name);
    const shared = nearForms(symbol).find((form) => index.has(form));
    return shared && index.get(shared);
  };
}

/** Judges the symbols without rules and without quotes, by the habits of the rest of the grammar. */
class Suspicion {
  private readonly nearest: (symbol: string) => string | undefined;
  /** For each nonterminal, whether it has a capital. */
  private readonly styles: ReadonlySet<boolean>;
  private readonly hasUnderscores: boolean;
  /** Those with a nonterminal in some rule. The others are the lexicon. */
  private readonly phrases = new Set<string>();

  constructor(
    private readonly nonterminals: Nonterminals,
    private readonly start: string,
  ) {
    const names = [...nonterminals.keys()];
    this.nearest = nearestAmong(nonterminals);
    this.styles = new Set(names.filter((name) => /^[\p{L}<]/u.test(name)).map(isCapitalised));
    this.hasUnderscores = names.some((name) => name.includes("_"));
    for (const { name, rules } of nonterminals.values())
      if (rules.some((rule) => rule[4].length > 0)) this.phrases.add(name);
  }

  /** What the symbol spells if it is not one terminal, where that reading is just as ordinary. */
  otherReading(symbol: string, production: Production): string | undefined {
    const { left, right } = production;
    const isNonterminal = (word: unknown): boolean => this.nonterminals.has(word as string);
    if (/^[)\]}][?*+]$/.test(symbol) && right.some(isNonterminal)) return "the end of an option or a repetition";
    if (!/\p{L}/u.test(symbol)) return undefined;
    const signed = symbol.split(/:?[?*+]|[()[\]{}<>,;]/).find(isNonterminal);
    if (signed !== undefined) return `the nonterminal ${cite(signed)} with signs beside it`;
    const glued = gluedIn(symbol, this.nonterminals);
    const isMissed = (piece: string): boolean => this.isMissedIn(piece, production);
    // A word of a large lexicon may spell some tags by chance.
    if (glued && (right.length > 1 || this.phrases.has(left) || glued.some(isMissed))) return cite(glued.join(" "));
    const inside = piecesOf(symbol).find(isMissed);
    return inside === undefined ? undefined : `the nonterminal ${cite(inside)} with text beside it`;
  }

  /** The end of a doubt about the symbol, which may be empty, or undefined if it looks like a terminal. */
  hint(symbol: string, production: Production, othersAreQuoted: boolean): string | undefined {
    const visible = symbol.replace(/\p{C}/gu, "");
    if (this.nonterminals.has(visible)) return `; is it a misspelling of ${cite(visible)}?`;
    const glued = gluedIn(symbol, this.nonterminals);
    if (glued) return `; is it ${cite(glued.join(" "))} with a blank missing?`;
    const suspect = (othersAreQuoted && /\p{L}/u.test(symbol)) || this.looksLikeName(symbol, production);
    return suspect || this.isSlip(symbol, production) ? this.misspelling(symbol) : undefined;
  }

  misspelling(symbol: string): string {
    const like = this.nearest(symbol);
    return like === undefined ? "" : `; is it a misspelling of ${cite(like)}?`;
  }

  /** Whether a nonterminal inside a word is likely to be meant: it is the rule's own, or nothing else uses it. */
  private isMissedIn(piece: string, { left }: Production): boolean {
    const nonterminal = this.nonterminals.get(piece);
    return nonterminal !== undefined && (piece === left || (!nonterminal.used && piece !== this.start));
  }

  private looksLikeName(symbol: string, { left, right }: Production): boolean {
    if (/^<.+>$/.test(symbol) && left.startsWith("<")) return true;
    if (right.length === 1 && !this.phrases.has(left)) return false;
    if (right.length > 1 && /^\p{Lu}[\p{Lu}\d_-]+$/u.test(symbol)) return true;
    if (this.hasUnderscores && /\p{L}_\p{L}/u.test(symbol)) return true;
    return /^\p{Lu}/u.test(symbol) && isCapitalised(left) && !left.startsWith("<");
  }

  /** `S -> a A` is a common style, and `Noun -> Nouns` is a word of the lexicon. */
  private isSlip(symbol: string, { left, right }: Production): boolean {
    const like = this.styles.has(isCapitalised(symbol)) ? this.nearest(symbol) : undefined;
    if (like === undefined || isCapitalised(like) !== isCapitalised(symbol)) return false;
    return right.length > 1 || (like !== left && !this.nonterminals.get(like)!.used);
  }
}

export class Terminals {
  /** A use of each terminal without quotes: the first beside other symbols, or else the first. */
  private readonly bare = new Map<string, Production>();
  private someQuoted = false;
  /** For a word that nonterminals spell. It may well be a word, so the grammar can be looked at, with a doubt. */
  unsettled: InputError | undefined;

  /** `areMarked` says that the format has another way to write a terminal, so that each of these is a slip. */
  constructor(private readonly areMarked: boolean) {}

  add(symbol: string, production: Production): void {
    if (isQuoted(symbol) && !this.areMarked) this.someQuoted = true;
    else if (symbol !== "ε") {
      const known = this.bare.get(symbol);
      if (!known || (known.right.length === 1 && production.right.length > 1)) this.bare.set(symbol, production);
    }
  }

  /** Throws where a doubt is not enough. */
  doubts(nonterminals: Nonterminals, start: string): string[] {
    if (this.bare.size === 0) return [];
    const suspicion = new Suspicion(nonterminals, start);
    const suspects = [...this.bare].flatMap(([symbol, production]) => {
      const other = this.areMarked ? undefined : suspicion.otherReading(symbol, production);
      if (other !== undefined) {
        const remedy = "quote it, or put blanks between the symbols; --format ebnf reads ?, * and + as operators";
        const refusal = ambiguity(cite(symbol), `one terminal, or ${other}`, remedy, production.line);
        if (!gluedIn(symbol, nonterminals)) throw refusal;
        this.unsettled ??= refusal;
      }
      const hint = this.areMarked ? suspicion.misspelling(symbol) : suspicion.hint(symbol, production, this.someQuoted);
      return hint === undefined ? [] : [{ symbol, hint, line: production.line }];
    });
    const doubts = suspects
      .slice(0, MOST_DOUBTS)
      .map(
        ({ symbol, hint, line }) =>
          `${cite(symbol)} on line ${line.place().line} has no rules, so it is read as a terminal${hint}`,
      );
    const rest = suspects.length - doubts.length;
    return rest > 0 ? [...doubts, `the same goes for ${count(rest, "more symbol")}`] : doubts;
  }
}
