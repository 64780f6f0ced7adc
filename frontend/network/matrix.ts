/** Collects the rows of a finite model, one choice after the other. */
import type { Finite } from "../../model/finite.js";
import { IntList } from "../../common/int-list.js";
import { cached } from "../../common/maps.js";
import { type Code, type Numbers, ONE } from "./numbers.js";

export class Matrix {
  private readonly firstChoice = new IntList();
  private readonly firstRule = new IntList();
  private readonly weight = new IntList();
  private readonly target = new IntList();
  /** For each state, the last rule that leads to it. */
  private readonly lastRule = new IntList();
  private readonly doubles = new Map<Code, number>();
  private openRule = 0;

  constructor(private readonly numbers: Numbers) {
    this.firstChoice.push(0);
    this.firstRule.push(0);
  }

  /** Rules of one choice with the same target become one. */
  addRule(target: number, weight: Code): void {
    const { lastRule } = this;
    while (lastRule.length <= target) lastRule.push(-1);
    const rule = lastRule.items[target]!;
    if (rule >= this.openRule) {
      this.weight.items[rule] = this.numbers.add(this.weight.items[rule]!, weight);
      return;
    }
    lastRule.items[target] = this.target.length;
    this.target.push(target);
    this.weight.push(weight);
  }

  /** Divides the choice's weights by `mass`. */
  closeChoice(mass: Code): void {
    const { items, length } = this.weight;
    if (mass !== ONE)
      for (let rule = this.openRule; rule < length; rule++) items[rule] = this.numbers.div(items[rule]!, mass);
    this.openRule = length;
    this.firstRule.push(length);
  }

  closeState(): void {
    this.firstChoice.push(this.firstRule.length - 1);
  }

  /** The rules of the state that was closed last, with its choices taken as equally likely. */
  forEachLastRule(visit: (target: number, chance: number) => void): void {
    const first = this.firstChoice.items[this.firstChoice.length - 2]!;
    const choices = this.firstRule.length - 1 - first;
    for (let rule = this.firstRule.items[first]!; rule < this.target.length; rule++) {
      const code = this.weight.items[rule]!;
      visit(
        this.target.items[rule]!,
        cached(this.doubles, code, () => this.numbers.valueOf(code).toNumber()) / choices,
      );
    }
  }

  /** Overwrites the codes, those of `costs` too, with places in a list of the numbers in order of first use. */
  finish(labels: Finite["labels"], costs: ReadonlyMap<string, Int32Array>): Finite {
    const weight = this.weight.toArray();
    const places = new Map<Code, number>();
    for (const column of [weight, ...costs.values()]) {
      let [code, place]: [Code | undefined, number | undefined] = [undefined, undefined];
      for (let at = 0; at < column.length; at++) {
        if (column[at] !== code) {
          code = column[at]!;
          place = places.get(code);
          if (place === undefined) places.set(code, (place = places.size));
        }
        column[at] = place!;
      }
    }
    return {
      start: 0,
      numbers: [...places.keys()].map((code) => this.numbers.valueOf(code).toString()),
      firstChoice: this.firstChoice.toArray(),
      firstRule: this.firstRule.toArray(),
      weight,
      target: this.target.toArray(),
      labels,
      costs,
    };
  }
}
