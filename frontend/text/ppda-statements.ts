/** The syntax of `.ppda` files. */
import type { Automaton, Choice } from "../../checker/index.js";
import { pastLimit } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { type Head, HeadMap } from "../../model/heads.js";
import { Sum, Weight } from "../reading/weights.js";
import { Expressions } from "./expressions.js";
import type { Scanner } from "./scanner.js";

/** A state or a symbol without quotes. */
export const BARE_NAME = /(?:[^\s\p{C}|[\],=";#*\\/→-]|-(?!-?>))+/uy;
const PLAIN_WEIGHT = /\d+(?:\/\d+|(?:\.\d+)?(?:[eE][+-]?\d+)?)(?=\])/y;
const TWO_BRACKETS = /\[(?:[^\]"\n]|"(?:[^"\\\n]|\\.)*")*\][^\S\n]*\[/y;
const CACHED_WEIGHTS = 1000;

/** A head in a label or a cost, where undefined is `*`. A label's amount is 1. */
export interface Pattern {
  readonly state: string | undefined;
  readonly symbol: string | undefined;
  readonly amount: Weight;
  readonly offset: number;
}

export interface WrittenChoice {
  readonly choice: Choice;
  readonly mass: Sum;
  readonly offset: number;
}

/** A head has ordinary rules, which have this mass, or else choices. */
interface WrittenHead {
  readonly mass: Sum;
  readonly offset: number;
  readonly choices?: Map<string, WrittenChoice>;
}

/** An entry of a cost, such as `q Z [bold] [2]`, that one choice pays. */
export interface ChoicePattern extends Pattern {
  readonly cost: string;
  readonly choice: string;
}

export class PpdaStatements {
  readonly rules: Automaton["rules"] = [];
  readonly choices: WrittenChoice[] = [];
  readonly choiceCosts: ChoicePattern[] = [];
  readonly heads = new HeadMap<WrittenHead>();
  /** Each name maps to itself, so that all its uses share one string. */
  readonly states = new Map<string, string>();
  readonly symbols = new Map<string, string>();
  readonly labels = new Map<string, Pattern[]>();
  readonly costs = new Map<string, Pattern[]>();
  start: Head | undefined;
  readonly expressions: Expressions;
  private readonly weights = new Map<string, Weight>();
  private readonly pushed: string[] = [];

  constructor(private readonly scanner: Scanner) {
    this.expressions = new Expressions(scanner);
    while (scanner.nextStatement()) this.statement();
    this.expressions.constants.refuseUnused();
  }

  /** The keywords are not reserved: a line with an arrow after its head is a rule. */
  private statement(): void {
    const { scanner } = this;
    const offset = scanner.at;
    const first = scanner.name(BARE_NAME) ?? scanner.expected("a rule, or start, const, label or cost");
    const afterFirst = scanner.at;
    const second = scanner.name(BARE_NAME);
    const choice = second !== undefined && scanner.peek() === "[" ? this.choiceName() : undefined;
    if (second !== undefined && (scanner.accept("->") || scanner.accept("-->") || scanner.accept("→"))) {
      const [state, symbol] = [intern(this.states, first), intern(this.symbols, second)];
      if (choice === undefined) this.ordinaryRules(state, symbol, offset);
      else this.choiceRules(state, symbol, choice, offset);
      if (!scanner.atStatementEnd()) scanner.expected('"|" or the end of the line');
      return;
    }
    if (!["start", "const", "label", "cost"].includes(first))
      scanner.expected(second === undefined ? "a stack symbol, as in q Z -> q Z Z [1/2]" : '"->"');
    scanner.at = afterFirst;
    if (first === "start") this.startHead(offset);
    else if (first === "const") this.expressions.declareConstants();
    else this.table(first === "cost");
    if (!scanner.atStatementEnd()) scanner.expected("the end of the line");
  }

  private name(what: string): string {
    return this.scanner.name(BARE_NAME) ?? this.scanner.expected(what);
  }

  private startHead(offset: number): void {
    if (this.start) this.scanner.fail("there is already a start line", offset);
    this.start = [intern(this.states, this.name("a state")), intern(this.symbols, this.name("a stack symbol"))];
  }

  private choiceName(): string {
    this.scanner.expect("[");
    const name = this.name("the name of a choice, as in q Z [bold] -> q [1]");
    this.scanner.expect("]");
    return name;
  }

  private head(state: string, symbol: string, hasChoices: boolean, offset: number): WrittenHead {
    const head =
      this.heads.get(state, symbol) ??
      this.heads.set(state, symbol, { mass: new Sum(), offset, choices: hasChoices ? new Map() : undefined });
    if (hasChoices === (head.choices !== undefined)) return head;
    const message = `${cite(`${state} ${symbol}`)} has rules with and without the name of a choice; name them all`;
    return this.scanner.fail(message, offset);
  }

  private ordinaryRules(state: string, symbol: string, offset: number): void {
    const { mass } = this.head(state, symbol, false, offset);
    this.alternatives(mass, (weight, next, push) => this.rules.push([state, symbol, weight, next, push]));
  }

  private choiceRules(state: string, symbol: string, name: string, offset: number): void {
    const own = this.head(state, symbol, true, offset).choices!;
    if (!own.has(name)) {
      own.set(name, { choice: [state, symbol, name, [], []], mass: new Sum(), offset });
      this.choices.push(own.get(name)!);
    }
    const { choice, mass } = own.get(name)!;
    this.alternatives(mass, (...move) => choice[3].push(move));
  }

  private alternatives(mass: Sum, add: (weight: string, next: string, push: string[]) => void): void {
    const { scanner } = this;
    do {
      scanner.peekPastLines();
      const next = intern(this.states, this.name("the next state"));
      const push = this.push();
      const weight = this.bracketed("weight");
      mass.add(weight, scanner.options.limits, scanner.place);
      add(weight.text, next, push);
    } while (scanner.continuesWith("|") && scanner.accept("|"));
  }

  private push(): string[] {
    const { scanner, pushed } = this;
    const { limits } = scanner.options;
    let length = 0;
    for (let next = scanner.peek(); next !== "["; next = scanner.peek()) {
      const symbol = this.name("a stack symbol or a weight in brackets, such as [1/2]");
      if (symbol === "ε" && next !== '"') continue;
      if (length === limits.degree)
        throw pastLimit(limits, "degree", "this rule pushes too many symbols", scanner.place());
      pushed[length++] = intern(this.symbols, symbol);
    }
    return pushed.slice(0, length);
  }

  private bracketed(what: "weight" | "cost"): Weight {
    const { scanner } = this;
    if (!scanner.accept("[")) scanner.expected(`a ${what} in brackets, such as [1/2]`);
    const start = scanner.at;
    const weight = scanner.number(PLAIN_WEIGHT) ?? this.computed(what, start);
    scanner.expect("]");
    return weight;
  }

  /** Constants never change, so an expression such as `1 - p` is worked out once. */
  private computed(what: string, start: number): Weight {
    const { scanner } = this;
    const text = scanner.text.slice(start, Math.max(start, scanner.text.indexOf("]", start)));
    const known = this.weights.get(text);
    if (known) scanner.at += text.length;
    const weight = known ?? this.expressions.constant();
    if (weight.sign < 0) scanner.fail(`this ${what} is negative: ${weight.text}`, start);
    if (scanner.at === start + text.length && this.weights.size < CACHED_WEIGHTS) this.weights.set(text, weight);
    return weight;
  }

  private table(isCost: boolean): void {
    const { scanner } = this;
    const [tables, name] = [isCost ? this.costs : this.labels, this.name("a name in quotes")];
    const patterns = tables.get(name) ?? [];
    tables.set(name, patterns);
    scanner.expect("=");
    if (scanner.atStatementEnd()) return;
    const part = (what: string): string | undefined => (scanner.accept("*") ? undefined : this.name(`${what} or *`));
    do {
      scanner.peekPastLines();
      const [offset, state, symbol] = [scanner.at, part("a state"), part("a stack symbol")];
      const choice = isCost && scanner.peek() === "[" && scanner.sees(TWO_BRACKETS) ? this.choiceName() : undefined;
      const pattern = { state, symbol, amount: isCost ? this.bracketed("cost") : Weight.ONE, offset };
      if (choice === undefined) patterns.push(pattern);
      else this.choiceCosts.push({ ...pattern, cost: name, choice });
    } while (scanner.accept(","));
  }
}

function intern(names: Map<string, string>, name: string): string {
  const known = names.get(name);
  if (known === undefined) names.set(name, name);
  return known ?? name;
}
