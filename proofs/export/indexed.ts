/** A well-formed plain certificate with numbers in the place of names and fractions in the place of numerals. */
import type { Automaton, Certificate, Choice, Claim, Equations, Proof, Rows } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";

export type Bound = Fraction | "inf";
export type Part = keyof Rows;
export type NumberedHead = readonly [state: number, symbol: number];

export const PARTS: readonly Part[] = ["value", "return", "time", "reach", "cost", "first", "second"];

/** `key` is [variable] for `value`, [state, symbol, exit] for `return`, `first` and `second`, and else a head. */
export type Row<T = Fraction> = { readonly part: Part; readonly key: readonly number[]; readonly value: T };
export type Vector<T = Fraction> = readonly Row<T>[];

export interface Rule {
  readonly state: number;
  readonly symbol: number;
  readonly weight: Fraction;
  readonly next: number;
  readonly push: readonly number[];
}

export interface IndexedChoice {
  readonly head: NumberedHead;
  readonly name: number;
  readonly rules: readonly Rule[];
  /** `cost` is a place in the model's `costs`. */
  readonly costs: readonly { readonly cost: number; readonly value: Fraction }[];
}

export interface IndexedAutomaton {
  readonly kind: "ppda";
  readonly start: NumberedHead;
  readonly rules: readonly Rule[];
  readonly choices: readonly IndexedChoice[];
  readonly labels: readonly { readonly name: string; readonly heads: readonly NumberedHead[] }[];
  readonly costs: readonly {
    readonly name: string;
    readonly rows: readonly { head: NumberedHead; value: Fraction }[];
  }[];
}

export type Term = { readonly weight: Fraction; readonly factors: readonly number[] };

/** Equation i defines variable i. A variable past the last equation has no terms. */
export type IndexedEquations = { readonly kind: "pps"; readonly equations: readonly (readonly Term[])[] };

export interface IndexedClaim {
  readonly of: Claim["of"];
  /** The variable of a `value` claim, or the state of a `return` claim. */
  readonly subject?: number;
  /** The numerals of a claim with a horizon. */
  readonly at?: string;
  readonly length?: string;
  readonly op: Claim["op"];
  readonly bound: Bound;
  /** Whether it is about some scheduler, and not all. */
  readonly some: boolean;
  readonly from?: readonly NumberedHead[];
  readonly source: Claim;
}

/** Places in the model's `labels` and `costs`. */
export interface IndexedMeasure {
  readonly target?: number;
  readonly stop?: number;
  readonly cost?: number;
  readonly moments: boolean;
}

export interface IndexedProof {
  readonly claims: readonly IndexedClaim[];
  readonly measure: IndexedMeasure;
  readonly strategy?: readonly { readonly head: NumberedHead; readonly name: number }[];
  readonly upper?: Vector<Bound>;
  readonly lower: Vector;
  readonly direction?: Vector;
  readonly exact?: { readonly stage: Vector; readonly rank: Vector };
  readonly infinite?: { readonly raise: readonly Vector[]; readonly direction: Vector };
  readonly least?: Vector;
}

/** Numbers count from 0 in order of first use, and the four lists give their names back. */
export interface Indexed {
  readonly states: readonly string[];
  readonly symbols: readonly string[];
  readonly variables: readonly string[];
  readonly choiceNames: readonly string[];
  readonly model: IndexedAutomaton | IndexedEquations;
  readonly proofs: readonly IndexedProof[];
}

class Numbering {
  private readonly numbers = new Map<string, number>();

  readonly of = (name: string): number => this.numbers.get(name) ?? this.numbers.set(name, this.numbers.size).size - 1;

  get names(): string[] {
    return [...this.numbers.keys()];
  }
}

const parseBound = (numeral: string): Bound => (numeral === "inf" ? numeral : Fraction.parse(numeral));

/** `firstSymbols` get the first numbers, whether the certificate uses them or not. */
export function indexCertificate({ model, proofs }: Certificate, firstSymbols: readonly string[] = []): Indexed {
  const [states, symbols, variables] = [new Numbering(), new Numbering(), new Numbering()];
  firstSymbols.forEach(symbols.of);
  const choiceNames = new Numbering();
  const head = (state: string, symbol: string): NumberedHead => [states.of(state), symbols.of(symbol)];

  const place = (table: "labels" | "costs", name?: string): number | undefined =>
    name === undefined || model.kind === "pps" ? undefined : model[table]?.findIndex(([own]) => own === name);

  const rule = ([state, symbol, weight, next, push]: Automaton["rules"][number]): Rule => ({
    state: states.of(state),
    symbol: symbols.of(symbol),
    weight: Fraction.parse(weight),
    next: states.of(next),
    push: push.map(symbols.of),
  });

  const choice = ([state, symbol, name, moves, costs]: Choice): IndexedChoice => ({
    head: head(state, symbol),
    name: choiceNames.of(name),
    rules: moves.map((move) => rule([state, symbol, ...move])),
    costs: costs.map(([cost, value]) => ({ cost: place("costs", cost)!, value: Fraction.parse(value) })),
  });

  const automaton = ({ start, rules, choices = [], labels = [], costs = [] }: Automaton): IndexedAutomaton => ({
    kind: "ppda",
    start: head(...start),
    rules: rules.map(rule),
    choices: choices.map(choice),
    labels: labels.map(([name, heads]) => ({ name, heads: heads.map((names) => head(...names)) })),
    costs: costs.map(([name, rows]) => ({
      name,
      rows: rows.map(([state, symbol, value]) => ({ head: head(state, symbol), value: Fraction.parse(value) })),
    })),
  });

  function system({ equations }: Equations): IndexedEquations {
    for (const [name] of equations) variables.of(name);
    const term = ([weight, factors]: [string, string[]]): Term => ({
      weight: Fraction.parse(weight),
      factors: factors.map(variables.of),
    });
    return { kind: "pps", equations: equations.map(([, terms]) => terms.map(term)) };
  }

  const vectorOf = <T>(rows: Rows, parse: (numeral: string) => T): Vector<T> =>
    PARTS.flatMap((part) =>
      (rows[part] ?? []).map((row) => ({
        part,
        key: row.slice(0, -1).map((name, at) => (part === "value" ? variables : at === 1 ? symbols : states).of(name)),
        value: parse(row.at(-1)!),
      })),
    );
  const vector = (rows: Rows): Vector => vectorOf(rows, Fraction.parse);

  const claim = (source: Claim): IndexedClaim => ({
    of: source.of,
    subject:
      source.of === "value"
        ? variables.of(source.variable)
        : source.of === "return"
          ? states.of(source.state)
          : undefined,
    ...("at" in source && { at: source.at, length: source.length }),
    op: source.op,
    bound: parseBound(source.bound),
    some: source.for === "some",
    from: source.from?.map((names) => head(...names)),
    source,
  });

  const proof = ({
    claims,
    measure = {},
    strategy,
    upper,
    lower = {},
    direction,
    exact,
    infinite,
    least,
  }: Proof): IndexedProof => ({
    claims: claims.map(claim),
    measure: {
      target: place("labels", measure.target),
      stop: place("labels", measure.stop),
      cost: place("costs", measure.cost),
      moments: measure.moments === true,
    },
    strategy: strategy?.heads?.map(([state, symbol, name]) => ({
      head: head(state, symbol),
      name: choiceNames.of(name),
    })),
    upper: upper && vectorOf(upper, parseBound),
    lower: vector(lower),
    direction: direction && vector(direction),
    exact: exact && { stage: vector(exact.stage), rank: vector(exact.rank) },
    infinite: infinite && { raise: infinite.raise.map(vector), direction: vector(infinite.direction) },
    least: least && vector(least),
  });

  const indexed = { model: model.kind === "pps" ? system(model) : automaton(model), proofs: proofs.map(proof) };
  return {
    ...indexed,
    states: states.names,
    symbols: symbols.names,
    variables: variables.names,
    choiceNames: choiceNames.names,
  };
}
