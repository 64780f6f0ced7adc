/** What the readers of grammars hand over, and what is kept of it. */
import type { Automaton } from "../../checker/index.js";
import { InputError, type Place } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import type { Sum, Weight } from "../reading/weights.js";

/** The automaton's one state. */
export const STATE = "q";

export type Rule = Automaton["rules"][number];

/** Working out a place is slow, so it is put off until a message needs it. */
export interface Located {
  place(): Place;
}

/** A word as written, which is a nonterminal if it has rules, or else text that the format marks as a terminal. */
export type GrammarSymbol = string | { readonly terminal: string };

export interface Production {
  readonly left: string;
  readonly right: readonly GrammarSymbol[];
  readonly weight: Weight;
  readonly line: Located;
}

export interface Nonterminal {
  readonly name: string;
  readonly line: Located;
  readonly mass: Sum;
  /** With their weights as written. */
  readonly rules: Rule[];
  /** For each rule, the text of its terminals. */
  readonly outputs: (readonly string[])[];
  /** The rules that push something, each with its production. */
  readonly branches: [Rule, Production][];
  /** What its weights are divided by, if they are rescaled. */
  divisor?: Fraction;
  /** Whether some right side has it. */
  used: boolean;
}

export type Nonterminals = ReadonlyMap<string, Nonterminal>;

export const isQuoted = (word: string): boolean => /^(['"]).*\1$/.test(word);

/** The refusal of text that has two ordinary readings. */
export const ambiguity = (what: string, readings: string, remedy: string, line: Located): InputError =>
  new InputError(`${what} may be ${readings}; ${remedy}`, line.place());

/** Some people put a bar before each of the alternatives that they write one to a line. */
export const leadingBar = (line: Located): InputError =>
  ambiguity("this bar", "layout, or follow an empty alternative", 'drop it, or write "" before it', line);
