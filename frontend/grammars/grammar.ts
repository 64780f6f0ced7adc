/** What all formats of grammars share: from productions to a source. */
import { InputError } from "../../common/errors.js";
import { pastLimit } from "../../common/limits.js";
import { showName } from "../../common/names.js";
import { sparingly } from "../../common/ticks.js";
import { cite, count, listNames, shorten, whatExists } from "../../common/wording.js";
import { builderOf, type Dialect, nameIn, type Vocabulary } from "../stacks/labels.js";
import { refuseOptions } from "../reading/options.js";
import type { ReadOptions, Source } from "../../model/source.js";
import { Balancer, type Remarks, Sum, type WeightRule } from "../reading/weights.js";
import { automatonWith, type Parts } from "./automaton.js";
import { branchesOf } from "./branches.js";
import { type Counter, countersOf } from "./counters.js";
import { Helpers } from "./helpers.js";
import { Terminals } from "./misspellings.js";
import { ambiguity, isQuoted, type Located, type Nonterminal, type Production, STATE } from "./production.js";

const NO_OUTPUT: readonly string[] = [];
/** As in `0 | 1 | ... | 9`, where the writer means more than is written. */
const ELLIPSIS = /^(?:\.{2,}|…)$/;
const LIKE_EMPTY = /^(?:[ϵɛλΛ]|eps|epsilon|EPS|EPSILON)$/;

export const UNIFORM_NOTE = "the grammar has no weights, so the alternatives of a nonterminal are equally likely";

/** The start symbol that a file names. */
export interface Start {
  readonly name: string;
  readonly line?: Located;
}

const textOf = (word: string): string => (isQuoted(word) ? word.slice(1, -1) : word === "ε" ? "" : word);

/** Takes every left side first, since they decide how a right side is read, and then one production at a time. */
export class Grammar {
  longestName = 0;
  /** What the reader has to say. */
  readonly remarks: Remarks = { notes: [], doubts: [] };
  /** False where the terminals of the rules are not those of the output. */
  countsTerminals = true;
  private readonly step = sparingly(() => this.options.tick?.("reading the grammar"));
  /** How many of the user's rules were added. */
  productions = 0;
  private helperCount = 0;
  private readonly nonterminals = new Map<string, Nonterminal>();
  private readonly terminals: Terminals;
  /** By nonterminal, the first rule with dots. */
  private readonly dots = new Map<string, Located>();
  /** Why the length, or the count of a single terminal, cannot be asked for. */
  private readonly unclear: Partial<Record<Counter["of"], InputError>> = {};
  private namer: Helpers | undefined;

  /** Where the format marks its terminals, any other word is meant as a nonterminal. */
  constructor(
    readonly options: ReadOptions,
    { marksTerminals = false } = {},
  ) {
    this.terminals = new Terminals(marksTerminals);
  }

  private get helpers(): Helpers {
    return (this.namer ??= new Helpers(this.nonterminals.keys()));
  }

  declare(name: string, line: Located): void {
    if (this.nonterminals.has(name)) return;
    this.nonterminals.set(name, { name, line, mass: new Sum(), rules: [], outputs: [], branches: [], used: false });
    this.longestName = Math.max(this.longestName, name.length);
  }

  /** A new nonterminal for a part of a rule. All the user's must have been declared. */
  declareHelper(line: Located): string {
    const name = this.helpers.name(++this.helperCount);
    this.declare(name, line);
    return name;
  }

  /** Whether the user's grammar has this nonterminal. */
  has(name: string): boolean {
    return this.nonterminals.has(name) && !this.namer?.has(name);
  }

  add(production: Production): void {
    const { left, right, weight, line } = production;
    const { limits } = this.options;
    const { name, mass, rules, outputs, branches } = this.nonterminals.get(left)!;
    if (weight.sign < 0)
      throw new InputError(`a rule of ${cite(left)} has the negative weight ${weight.text}`, line.place());
    const [push, output] = [[] as string[], [] as string[]];
    for (const symbol of right) {
      const nonterminal = typeof symbol === "string" ? this.nonterminals.get(symbol) : undefined;
      if (nonterminal) {
        nonterminal.used = true;
        push.push(nonterminal.name);
        continue;
      }
      if (typeof symbol === "string") this.terminals.add(symbol, production);
      if (typeof symbol === "string") this.noteBareWord(symbol, production);
      const text = typeof symbol === "string" ? textOf(symbol) : symbol.terminal;
      if (text !== "") output.push(text);
    }
    if (push.length > limits.degree)
      throw pastLimit(limits, "degree", "this rule has too many nonterminals", line.place());
    mass.add(weight, limits, () => line.place());
    // A copy has no spare capacity.
    rules.push([STATE, name, weight.text, STATE, push.slice()]);
    if (push.length > 0) branches.push([rules.at(-1)!, production]);
    outputs.push(output.length === 0 ? NO_OUTPUT : output.slice());
    if (this.has(name)) this.productions++;
    this.step();
  }

  /** Takes note of a terminal without quotes, which may stand for something else. */
  noteBareWord(word: string, { left, right, line }: Production): void {
    if (ELLIPSIS.test(word) && !this.dots.has(left)) this.dots.set(left, line);
    if (right.length === 1 && LIKE_EMPTY.test(word))
      this.doubtTerminals(cite(word), "a terminal or the empty word", "quote it, or write ε", line);
  }

  /** For two readings that differ only in their terminals: it is a doubt, and to count those is refused. */
  doubtTerminals(what: string, readings: string, remedy: string, line: Located, { sameLength = false } = {}): void {
    if (this.unclear[sameLength ? "terminal" : "length"]) return;
    const refusal = ambiguity(what, readings, remedy, line);
    this.remarks.doubts.push(`on line ${refusal.place.line}, ${refusal.message}`);
    this.unclear.terminal ??= refusal;
    if (!sameLength) this.unclear.length = refusal;
  }

  /** Whether each rule of this symbol is one terminal, so that it hardly matters which is taken. */
  isAlphabet(name: string): boolean {
    const { branches = [], outputs = [] } = this.nonterminals.get(name) ?? {};
    return branches.length === 0 && outputs.every((output) => output.length === 1);
  }

  /** For a format whose start has a fixed name. Without it the first rule starts, though JSON's order means little. */
  usualStart(name: string): Start | undefined {
    if (this.has(name)) return { name };
    if (this.options.start === undefined && this.nonterminals.size - this.helperCount > 1)
      this.remarks.doubts.push(
        `there is no ${cite(name)}, so the first nonterminal is the start; name it with --start`,
      );
    return undefined;
  }

  /** Under `uniform`, each of the user's rules has the weight 1. */
  source(weights: WeightRule | "uniform", named?: Start): Source {
    const { nonterminals, helpers, options, remarks } = this;
    if (this.productions === 0) throw new InputError("the file has no rules", { file: options.file });
    const start = this.start(named);
    if (weights === "uniform") this.shareEvenly();
    else this.balance(weights);
    remarks.doubts.push(...this.terminals.doubts(nonterminals, start), ...this.unreachable(start));
    const parts: Parts = { start, nonterminals, helpers, options };
    const dialect: Dialect = {
      vocabulary: this.vocabulary(),
      isTaken: (name) => !!this.find(name),
      isHelper: helpers.has,
    };
    const builder = (counters: ReadonlyMap<string, Counter>): Source["build"] =>
      builderOf(automatonWith(counters, parts), options, dialect);
    const plain = builder(new Map());
    let known: Map<string, Counter> | undefined;
    const counters = (): Map<string, Counter> => (known ??= countersOf(nonterminals, helpers, this.countsTerminals));
    const { unclear } = this;
    const sizes = [count(nonterminals.size - this.helperCount, "nonterminal"), count(this.productions, "rule")];
    return {
      kind: "grammar",
      unsettled: this.terminals.unsettled,
      summary: `${sizes.join(", ")}, start ${showName(shorten(start))}`,
      ...remarks,
      labels: [],
      isHelper: helpers.has,
      branches: () => ({ start, rules: branchesOf(nonterminals, helpers) }),
      hasLength: this.countsTerminals && !unclear.length,
      get costs(): string[] {
        return [...counters().keys()];
      },
      build(request) {
        const asked = new Set(request.costs);
        if (asked.size === 0) return plain(request);
        const wanted = [...counters()].filter(([name]) => asked.has(name));
        for (const [, { of }] of wanted) if (unclear[of]) throw unclear[of];
        return builder(new Map(wanted))(request);
      },
    };
  }

  private shareEvenly(): void {
    refuseOptions(this.options, "a grammar without weights", ["weights"]);
    for (const nonterminal of this.nonterminals.values())
      if (!nonterminal.mass.isOne) nonterminal.divisor = nonterminal.mass.value;
    this.remarks.notes.unshift(UNIFORM_NOTE);
    for (const [left, line] of this.dots) {
      const dots = [
        `"..." in the rule of ${cite(left)}`,
        "a terminal, or stand for more",
        "write it out, or quote it",
      ] as const;
      if (this.nonterminals.get(left)!.branches.length > 0) throw ambiguity(...dots, line);
      this.doubtTerminals(...dots, line, { sameLength: this.isAlphabet(left) });
    }
  }

  private balance(weights: WeightRule): void {
    const { options } = this;
    const balancer = new Balancer(options.weights ?? weights, "nonterminal");
    for (const nonterminal of this.nonterminals.values()) {
      const { name, line, mass } = nonterminal;
      if (!mass.isOne) nonterminal.divisor = balancer.divisor(mass.value, cite(name), () => line.place());
    }
    balancer.report(this.remarks, options);
  }

  /** The nonterminal that a user means. BNF's angle brackets may be left out. */
  private find(name: string): string | undefined {
    return [name, `<${name}>`].find((spelling) => this.has(spelling));
  }

  private describe(): string {
    return whatExists(
      "nonterminals",
      [...this.nonterminals.keys()].filter((name) => this.has(name)),
    );
  }

  private start(named: Start | undefined): string {
    const { start: chosen, file } = this.options;
    const [first] = this.nonterminals.keys();
    const wanted = chosen ?? named?.name ?? first!;
    const start = this.find(wanted);
    if (start !== undefined) return start;
    const place = chosen === undefined ? named?.line?.place() : undefined;
    throw new InputError(`the start symbol ${cite(wanted)} has no rules; ${this.describe()}`, place ?? { file });
  }

  /** They often mean that the start is not the one that the author had in mind. */
  private unreachable(start: string): string[] {
    if (this.options.start !== undefined) return [];
    const reached = new Set([start]);
    for (const name of reached)
      for (const rule of this.nonterminals.get(name)!.rules) for (const pushed of rule[4]) reached.add(pushed);
    const missed = [...this.nonterminals.keys()].filter((name) => !reached.has(name) && this.has(name));
    if (missed.length === 0) return [];
    return [`the start symbol ${cite(start)} cannot reach ${listNames(missed)}; name the right start with --start`];
  }

  /** A nonterminal holds while it is on top. */
  private vocabulary(): Vocabulary {
    return (atom) => {
      const written = nameIn(atom);
      if (written === undefined) return undefined;
      const name = this.find(written);
      if (name !== undefined) return (_, symbol) => symbol === name;
      const message = `the grammar has no nonterminal ${cite(written)}; ${this.describe()}`;
      throw new InputError(message, { file: this.options.file });
    };
  }
}
