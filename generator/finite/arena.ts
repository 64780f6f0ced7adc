/** A finite model under one measure: where runs stop, which choices lose mass, and what each choice costs. */
import type { Measure } from "../../checker/index.js";
import { choiceCount, type Finite, stateCount } from "../../model/finite.js";
import { Fraction } from "../../common/fraction.js";
import type { Clock } from "../clock.js";
import { fingerprintOf, FINGERPRINTS } from "../linear/lifting.js";
import { toDouble } from "../system/weights.js";
import { Graph, type Members, membersWhere, without } from "./graph.js";

/** What each choice adds to a sum. */
export interface Prices {
  readonly isPositive: Members;
  double(choice: number): number;
  exact(choice: number): Fraction;
}

export class Arena {
  readonly graph: Graph;
  readonly isChain: boolean;
  readonly targets: Members;
  readonly stopped: Members;
  /** The choices of the states at which runs go on. */
  readonly live: Members;
  /** The live choices of mass below 1, and those of mass 1. */
  readonly leaky: Members;
  readonly full: Members;
  /** The model's numbers as doubles. */
  readonly doubles: Float64Array;
  private readonly fractions: Fraction[] = [];

  constructor(
    readonly model: Finite,
    measure: Measure,
    readonly clock: Clock,
  ) {
    const states = stateCount(model);
    const labelled = (name?: string): Members =>
      (name === undefined ? undefined : model.labels.get(name)) ?? new Uint8Array(states);
    const [targets, stops] = [labelled(measure.target), labelled(measure.stop)];
    this.graph = new Graph(model, clock);
    this.isChain = choiceCount(model) === states;
    this.targets = targets;
    this.stopped = membersWhere(states, (state) => targets[state] === 1 || stops[state] === 1);
    this.live = membersWhere(choiceCount(model), (choice) => !this.stopped[this.graph.owner[choice]!]);
    this.doubles = Float64Array.from(model.numbers, toDouble);
    this.leaky = this.findLeaks();
    this.full = without(this.live, this.leaky);
  }

  /** One of the model's numbers. */
  exact(place: number): Fraction {
    return (this.fractions[place] ??= Fraction.parse(this.model.numbers[place]!));
  }

  /** The probability that a live choice gets stuck. */
  missingMass(choice: number): Fraction {
    const { firstRule, weight } = this.model;
    let loss = Fraction.ONE;
    for (let rule = firstRule[choice]!; rule < firstRule[choice + 1]!; rule++)
      loss = loss.sub(this.exact(weight[rule]!));
    return loss;
  }

  /** Without a name, each step costs 1. */
  prices(name: string | undefined): Prices {
    const { model, doubles, live } = this;
    const places = name === undefined ? undefined : model.costs.get(name);
    if (!places) return { isPositive: live, double: () => 1, exact: () => Fraction.ONE };
    const isPositive = membersWhere(doubles.length, (place) => doubles[place]! > 0 || this.exact(place).sign > 0);
    return {
      isPositive: membersWhere(live.length, (choice) => live[choice] === 1 && isPositive[places[choice]!] === 1),
      double: (choice) => doubles[places[choice]!]!,
      exact: (choice) => this.exact(places[choice]!),
    };
  }

  /** A sum that is 1 both in doubles and modulo a prime is taken to be 1, which saves a million sums of fractions. */
  private findLeaks(): Members {
    const { live, doubles } = this;
    const { firstRule, weight } = this.model;
    const fingerprints = doubles.map((_, place) => fingerprintOf(this.exact(place)));
    const leaky = new Uint8Array(live.length);
    for (let choice = 0; choice < live.length; choice++) {
      if (!live[choice]) continue;
      let [mass, fingerprint] = [0, 0];
      for (let rule = firstRule[choice]!, end = firstRule[choice + 1]!; rule < end; rule++) {
        mass += doubles[weight[rule]!]!;
        fingerprint += fingerprints[weight[rule]!]!;
      }
      const differs = Number.isNaN(fingerprint) ? this.missingMass(choice).sign > 0 : fingerprint % FINGERPRINTS !== 1;
      if (mass < 1 - 1e-9 || differs) leaky[choice] = 1;
    }
    return leaky;
  }
}
