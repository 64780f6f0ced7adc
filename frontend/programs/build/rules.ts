/** What one head does. */
import type { Fraction } from "../../../common/fraction.js";
import type { PositionKind } from "../../../model/source.js";
import type { Costs } from "./costs.js";
import type { Exit, Frame } from "./frames.js";

export interface Rule {
  weight: Fraction;
  readonly state: Exit;
  push: readonly Frame[];
}

export interface Behaviour {
  rules: Rule[];
  costs?: Costs;
  /** The position that it takes, with the truth of each test. */
  kind?: PositionKind;
  holds?: readonly boolean[];
  /** A head with choices has nothing else. */
  choices?: readonly Behaviour[];
}

/** The ways in which a head can go on. */
export const optionsOf = (behaviour: Behaviour): readonly Behaviour[] => behaviour.choices ?? [behaviour];

/** Adds up the rules that have the same effect. */
export function combine(rules: Rule[]): Rule[] {
  if (rules.length === 1) return rules;
  const byEffect = new Map<string, Rule>();
  for (const rule of rules) {
    const effect = [rule.state, ...rule.push].map(({ id }) => id).join();
    const earlier = byEffect.get(effect);
    if (earlier) earlier.weight = earlier.weight.add(rule.weight);
    else byEffect.set(effect, rule);
  }
  return [...byEffect.values()];
}
