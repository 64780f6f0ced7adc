/** Keeps the behaviours of heads as numbers. Merging drops most heads, and so those never stay on the heap. */
import { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import { IntList } from "../../../common/int-list.js";
import type { Costs } from "./costs.js";
import type { Frame, Frames } from "./frames.js";
import type { Behaviour, Rule } from "./rules.js";
import { showNumber } from "./values.js";

/** What a head shows of itself, beside its rules. */
type Traits = Pick<Behaviour, "costs" | "kind" | "holds">;

export class Behaviours {
  /** Each behaviour is its traits, its rules and its choices. A list starts with its length. */
  private readonly words = new IntList();
  private readonly starts = new IntList();
  private cursor = 0;
  private readonly weights = [Fraction.ONE];
  private readonly weightNumbers = new Map([[showNumber(Fraction.ONE), 0]]);
  private readonly traits: Traits[] = [];
  /** Equal costs are one and the same table. */
  private readonly traitNumbers = new Map<Costs | undefined, Map<string, number>>();

  constructor(private readonly frames: Frames) {}

  /** The behaviours are numbered from 0. */
  add(behaviour: Behaviour): void {
    this.starts.push(this.words.length);
    this.write(behaviour);
  }

  /** A fresh copy. */
  at(number: number): Behaviour {
    this.cursor = this.starts.items[number]!;
    return this.read();
  }

  /** Equal weights get the same number. */
  numberOfWeight(weight: Fraction): number {
    if (weight === Fraction.ONE) return 0;
    return cached(this.weightNumbers, showNumber(weight), () => this.weights.push(weight) - 1);
  }

  /** Equal costs and positions get the same number. */
  numberOfTraits({ costs, kind, holds }: Traits): number {
    const byPosition = cached(this.traitNumbers, costs, () => new Map<string, number>());
    const position = kind ? kind + holds!.map(Number).join("") : "";
    return cached(byPosition, position, () => this.traits.push({ costs, kind, holds }) - 1);
  }

  private write(behaviour: Behaviour): void {
    const { words } = this;
    const { rules, choices = [] } = behaviour;
    words.push(this.numberOfTraits(behaviour));
    words.push(rules.length);
    for (const { weight, state, push } of rules) {
      words.push(this.numberOfWeight(weight));
      words.push(state.id);
      words.push(push.length);
      for (const { id } of push) words.push(id);
    }
    words.push(choices.length);
    for (const choice of choices) this.write(choice);
  }

  private read(): Behaviour {
    const { costs, kind, holds } = this.traits[this.next()]!;
    const rules = new Array<Rule>(this.next());
    for (let i = 0; i < rules.length; i++) rules[i] = this.readRule();
    const count = this.next();
    const choices = count > 0 ? Array.from({ length: count }, () => this.read()) : undefined;
    return { rules, costs, kind, holds, choices };
  }

  private readRule(): Rule {
    const weight = this.weights[this.next()]!;
    const state = this.frames.exits[this.next()]!;
    const push = new Array<Frame>(this.next());
    for (let i = 0; i < push.length; i++) push[i] = this.frames.all[this.next()]!;
    return { weight, state, push };
  }

  private next(): number {
    return this.words.items[this.cursor++]!;
  }
}
