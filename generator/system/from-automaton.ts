/** Writes out the checker's fold as equations, for the heads that a run can meet. */
import type { Automaton, Measure, Quantity } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import { type Alternative, type ReachedHead, Heads, type Rule } from "./exits.js";
import { addMoments } from "./moments.js";
import { type Part, type Selection, Terms, type Translation } from "./terms.js";

type Gain = "time" | "reach" | "cost";
type Key = readonly [Part, ...string[]];
/** For each state, a sum of products of variables. */
type Ways = Map<string, number[][]>;
type Variables = { readonly exits: Map<string, number>; readonly gains: readonly number[] };

export interface Unfolded {
  readonly heads: Heads;
  readonly selections: readonly Selection[];
  /** The variables of the heads that the quantities start from. */
  readonly starts: readonly number[][];
  /** Whether a run can get stuck, or stop elsewhere than at a target. */
  readonly canStick: boolean;
}

/** A longer product gets a variable of its own, so that a rule's terms stay linear in its length. */
const LONGEST_PRODUCT = 8;

const everyVariable = ({ exits, gains }: Variables): number[] => [...exits.values(), ...gains];

class Unfolding {
  readonly terms = new Terms();
  readonly keys: (Key | undefined)[] = [];
  readonly selections: Selection[] = [];
  /** Grows while it is walked. */
  readonly met = new Map<ReachedHead, Variables>();

  constructor(
    private readonly heads: Heads,
    private readonly gains: readonly Gain[],
  ) {}

  variablesOf(head: ReachedHead): Variables {
    let variables = this.met.get(head);
    if (!variables) {
      const { state, symbol } = head;
      const exits = new Map([...head.exits].map((exit) => [exit, this.newVariable(["return", state, symbol, exit])]));
      variables = { exits, gains: this.gains.map((gain) => this.newVariable([gain, state, symbol])) };
      this.met.set(head, variables);
    }
    return variables;
  }

  /** Each choice of a head gets auxiliary variables like the head's own, which then select among them. */
  alternativesOf(head: ReachedHead): Variables[] {
    const own = this.variablesOf(head);
    const alternatives = head.choices!.map(() => ({
      exits: new Map([...head.exits].map((exit) => [exit, this.newVariable(undefined)])),
      gains: own.gains.map(() => this.newVariable(undefined)),
    }));
    const lists = alternatives.map(everyVariable);
    everyVariable(own).forEach((variable, index) =>
      this.selections.push({ variable, options: lists.map((list) => list[index]!) }),
    );
    return alternatives;
  }

  addRule(own: Variables, [, , weight, next, push]: Rule): void {
    // While each symbol has one exit, as in a grammar, one product is enough.
    const product: number[] = [];
    let state = next;
    while (product.length < Math.min(push.length, LONGEST_PRODUCT)) {
      const top = this.variablesOf(this.heads.at(state, push[product.length]!));
      if (top.exits.size !== 1) break;
      this.addVisit(own, weight, product, top);
      for (const exit of top.exits.keys()) state = exit;
      product.push(top.exits.get(state)!);
    }
    if (product.length === push.length) return this.terms.add(own.exits.get(state)!, weight, product);

    let at = new Map([[state, [product]]]);
    for (const symbol of push.slice(product.length)) at = this.pop(own, weight, at, symbol);
    for (const [exit, products] of at) {
      for (const factors of products) this.terms.add(own.exits.get(exit)!, weight, factors);
    }
  }

  /** From the ways to be in each state with this symbol on top, to the ways to have popped it. */
  private pop(own: Variables, weight: string, at: Ways, symbol: string): Ways {
    const after: Ways = new Map();
    for (const [state, products] of at) {
      const [before, top] = [this.asOneProduct(products), this.variablesOf(this.heads.at(state, symbol))];
      this.addVisit(own, weight, before, top);
      for (const [exit, variable] of top.exits) {
        const product = before.toSpliced(before.length, 0, variable);
        if (!after.get(exit)?.push(product)) after.set(exit, [product]);
      }
    }
    return after;
  }

  private addVisit(own: Variables, weight: string, before: readonly number[], top: Variables): void {
    for (let gain = 0; gain < own.gains.length; gain++)
      this.terms.add(own.gains[gain]!, weight, before, top.gains[gain]);
  }

  private asOneProduct(products: number[][]): number[] {
    if (products.length === 1 && products[0]!.length < LONGEST_PRODUCT) return products[0]!;
    const sum = this.newVariable(undefined);
    for (const product of products) this.terms.add(sum, "1", product);
    return [sum];
  }

  private newVariable(key: Key | undefined): number {
    this.keys.push(key);
    return this.terms.newVariable();
  }
}

function hasFullMass({ rules }: ReachedHead | Alternative): boolean {
  return Fraction.sum(rules.map(([, , weight]) => Fraction.parse(weight))).equals(Fraction.ONE);
}

export function translateAutomaton(
  model: Automaton,
  measure: Measure,
  quantities: readonly Quantity[],
  clock: Clock,
): Translation & Unfolded {
  const asks = (...kinds: Quantity["of"][]): boolean => quantities.some(({ of }) => kinds.includes(of));
  const heads = new Heads(model, measure, clock);
  const { targets } = heads;

  const gains: Gain[] = ["time"];
  if (measure.target !== undefined) gains.push("reach");
  if (asks("cost", "total")) gains.push("cost");
  const gainAt = (gain: Gain, head: ReachedHead, choice?: Alternative): string => {
    if (targets.has(head)) return gain === "reach" ? "1" : "0";
    return gain === "reach" ? "0" : gain === "time" ? "1" : heads.costOf(head, choice);
  };

  const unfolding = new Unfolding(heads, gains);
  const { terms, keys, met } = unfolding;
  // Each outcome is a quantity, and they all start from one head.
  const startHeads = new Set(
    quantities.flatMap(({ from }) => from ?? [model.start]).map((names) => heads.at(...names)),
  );
  const starts = [...startHeads].map((head) => unfolding.variablesOf(head));
  function addStep(own: Variables, head: ReachedHead, choice?: Alternative): void {
    gains.forEach((gain, index) => terms.add(own.gains[index]!, gainAt(gain, head, choice), []));
    for (const rule of (choice ?? head).rules) unfolding.addRule(own, rule);
  }
  for (const [head, own] of met) {
    if (!head.choices) addStep(own, head);
    else unfolding.alternativesOf(head).forEach((option, index) => addStep(option, head, head.choices![index]));
  }

  const exits = starts.flatMap((start) => [...start.exits.values()]);
  const atStart = (gain: Gain): number[] =>
    gains.includes(gain) ? starts.map((start) => start.gains[gains.indexOf(gain)]!) : [];
  const moments = measure.moments
    ? addMoments(terms, keys, (state, symbol) => Fraction.parse(heads.costOf(heads.at(state, symbol))), clock)
    : undefined;
  const momentsOfExits = (order: 1 | 2): number[] => (moments ? exits.map((exit) => moments(order, exit)) : []);
  const exitParts: Part[] = moments ? ["return", "first", "second"] : ["return"];
  const canStick = [...met.keys()].some((head) => {
    clock.prepare();
    return !targets.has(head) && !(head.choices ?? [head]).every(hasFullMass);
  });
  return {
    heads,
    selections: unfolding.selections,
    starts: starts.map(everyVariable),
    canStick,
    terms,
    keyOf: (variable) => keys[variable],
    unreached: heads.all
      .filter((head) => !met.has(head))
      .flatMap(({ state, symbol, exits }) =>
        [...exits].flatMap((exit) => exitParts.map((part): Key => [part, state, symbol, exit])),
      ),
    roots: [
      ...exits,
      ...atStart("reach"),
      ...(asks("total") ? atStart("cost") : []),
      ...(asks("mean") ? momentsOfExits(1) : []),
    ],
    // A run that can get stuck makes the goal unsure, however small the chance.
    ifSure: !canStick
      ? {
          chances:
            measure.target === undefined
              ? starts.map((start) => [...start.exits.values()])
              : atStart("reach").map((reach) => [reach]),
          roots: [
            ...atStart("time"),
            ...atStart("cost"),
            ...(asks("variance") ? [...momentsOfExits(1), ...momentsOfExits(2)] : []),
          ],
        }
      : undefined,
  };
}
