/** A grammar as an automaton with one state. Terminals take no step, so they are left out. */
import type { Automaton } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { groupBy } from "../../common/maps.js";
import { STEP_COST } from "../../common/names.js";
import { cite } from "../../common/wording.js";
import { HELPER_LABEL } from "../stacks/labels.js";
import type { ReadOptions } from "../../model/source.js";
import { rescale, Sum, Weight } from "../reading/weights.js";
import { amountOf, type Counter } from "./counters.js";
import type { Helpers } from "./helpers.js";
import { type Nonterminal, type Nonterminals, type Rule, STATE } from "./production.js";

type CostRow = [state: string, symbol: string, amount: string];

export interface Parts {
  readonly start: string;
  readonly nonterminals: Nonterminals;
  readonly helpers: Helpers;
  readonly options: ReadOptions;
}

/** Rules that push the same become one, which shrinks a lexicon to a single rule. */
function joined(rules: readonly Rule[], { line, divisor }: Nonterminal, options: ReadOptions): Rule[] {
  if (divisor) options.tick?.("rescaling the weights");
  const alike = groupBy(rules, (rule) => (rule[4].length === 1 ? rule[4][0]! : rule[4].join("\n")));
  const totalOf = (group: readonly Rule[]): string => {
    const total = new Sum();
    for (const rule of group) total.add(Weight.written(rule[2]), options.limits, () => line.place());
    return total.value.toString();
  };
  return [...alike.values()].map((group) => {
    const weight = alike.size === rules.length ? group[0][2] : totalOf(group);
    const scaled = divisor ? rescale(weight, divisor) : weight;
    return scaled === group[0][2] ? group[0] : (group[0].with(2, scaled) as Rule);
  });
}

class Builder {
  readonly rules: Rule[] = [];
  /** For each counter. */
  readonly costs: CostRow[][];
  readonly payers: string[] = [];

  constructor(
    private readonly parts: Parts,
    private readonly counters: readonly Counter[],
  ) {
    this.costs = counters.map(() => []);
  }

  /**
   * Only a head can pay. The nonterminal pays what all its rules count at least, and a rule that counts more goes
   * through a helper that pays the rest. So the total has the right distribution, and not just the right mean.
   * Where the weights sum to less than 1, a run may take no rule, and then it has no terminals to pay for.
   */
  add(nonterminal: Nonterminal): void {
    const { name, rules, outputs, mass, divisor } = nonterminal;
    if (this.counters.length === 0) return this.keep(rules, nonterminal);
    const amounts = this.counters.map((counter) => outputs.map((output) => amountOf(counter, name, output)));
    const mayGetStuck = !mass.isOne && !divisor;
    const least = amounts.map((ofRules, counter) =>
      ofRules.reduce((a, b) => Math.min(a, b), mayGetStuck ? amountOf(this.counters[counter]!, name, []) : Infinity),
    );
    this.pay(name, least);
    const known = new Map<string, string>();
    const paying = rules.map((rule, number): Rule => {
      const rest = amounts.map((ofRules, counter) => ofRules[number]! - least[counter]!);
      if (rest.every((amount) => amount === 0)) return rule;
      const key = JSON.stringify([rest, rule[4]]);
      if (!known.has(key)) known.set(key, this.payer(rest, rule[4]));
      return [STATE, name, rule[2], STATE, [known.get(key)!]];
    });
    this.keep(paying, nonterminal);
  }

  private keep(rules: readonly Rule[], nonterminal: Nonterminal): void {
    for (const rule of joined(rules, nonterminal, this.parts.options)) this.rules.push(rule);
  }

  private payer(amounts: readonly number[], push: string[]): string {
    const { helpers, nonterminals } = this.parts;
    const name = helpers.name(nonterminals.size + this.payers.length);
    this.payers.push(name);
    this.rules.push([STATE, name, "1", STATE, push]);
    this.pay(name, amounts);
    return name;
  }

  private pay(symbol: string, amounts: readonly number[]): void {
    amounts.forEach((amount, counter) => amount > 0 && this.costs[counter]!.push([STATE, symbol, String(amount)]));
  }
}

export function automatonWith(counters: ReadonlyMap<string, Counter>, parts: Parts): Automaton {
  const { start, nonterminals, helpers, options } = parts;
  const builder = new Builder(parts, [...counters.values()]);
  for (const nonterminal of nonterminals.values()) builder.add(nonterminal);
  const model: Automaton = { kind: "ppda", start: [STATE, start], rules: builder.rules };
  if (counters.size > 0) model.costs = [...counters.keys()].map((name, counter) => [name, builder.costs[counter]!]);

  const symbols = [...nonterminals.keys()];
  const added = symbols.filter(helpers.has).concat(builder.payers);
  if (added.length === 0) return model;
  if (nonterminals.has(HELPER_LABEL))
    throw new InputError(`rename the nonterminal ${cite(HELPER_LABEL)}: ppcert needs that name`, {
      file: options.file,
    });
  const steps = symbols.filter((symbol) => !helpers.has(symbol)).map((symbol): CostRow => [STATE, symbol, "1"]);
  model.labels = [[HELPER_LABEL, added.map((symbol) => [STATE, symbol])]];
  (model.costs ??= []).push([STEP_COST, steps]);
  return model;
}
