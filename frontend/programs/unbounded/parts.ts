/** Parts of a program. Every variable keeps its true value in them, so nothing is paid early. */
import type { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import { IntList } from "../../../common/int-list.js";
import type { Finite } from "../../../model/finite.js";
import type { Space } from "../../../model/source.js";
import { type Adapter, type Effort, type Explored, type Maker, makerOf, search } from "../build/explore.js";
import type { Exit, Frame } from "../build/frames.js";
import type { FoundHead } from "../build/heads.js";
import type { Routine, Watch } from "../build/routines.js";
import { type Behaviour, optionsOf, type Rule } from "../build/rules.js";
import { showNumber, toFraction } from "../build/values.js";
import type { Program } from "../ir.js";
import { refuseSignedFinals } from "./signs.js";

/** That of an open head. Every other head of an automaton has rules or choices. */
const nothing = (): Behaviour => ({ rules: [] });
export const isOpenHead = ({ rules, choices }: Behaviour): boolean => rules.length === 0 && !choices;

export function explorePart(
  program: Program,
  routines: readonly Routine[],
  watch: Watch,
  effort: Effort,
  isOpen: () => boolean,
): Explored {
  refuseSignedFinals(program);
  const cut: Adapter = ({ start, behaviourAt }) => ({
    start,
    behaviourAt: (state, frame) => (isOpen() ? nothing() : behaviourAt(state, frame)),
  });
  return search(program, routines, watch, effort, cut);
}

export const callsPileUp = (routines: readonly Routine[]): boolean =>
  routines.some(
    ({ isRecursive, calls }) =>
      isRecursive && [...calls.values()].some(({ callee, isTail }) => callee.isRecursive && !isTail),
  );

/** Where calls do not pile up, a part is a finite model whose states are whole stacks. The empty one does nothing. */
export class Stacks implements Space {
  readonly startCount = 1;
  private readonly found: { readonly state: Exit; readonly stack: readonly Frame[] }[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly own: Maker;
  private readonly spend: () => void;

  /** Nothing bears on the answer after a head that `settles` it. */
  constructor(
    program: Program,
    routines: readonly Routine[],
    watch: Watch,
    effort: Effort,
    private readonly settles: (behaviour: Behaviour) => boolean,
  ) {
    refuseSignedFinals(program);
    const { own, frames, budget } = makerOf(program, routines, watch, effort);
    [this.own, this.spend] = [own, () => budget.spend(1)];
    this.numberOf(frames.running, [own.start]);
  }

  forEachStep(state: number, visit: (target: number, chance: number) => void): void {
    const options = optionsOf(this.behaviourOf(state));
    for (const rule of options.flatMap(({ rules }) => rules))
      visit(this.after(state, rule), rule.weight.toNumber() / options.length);
  }

  /** Breadth first. The heads are named by their numbers, and their rules are left as the program's own. */
  build(
    isOpen: () => boolean,
    costNames: readonly string[],
    labelNames: readonly string[],
  ): { finite: Finite; heads: FoundHead[] } {
    const [firstChoice, firstRule, weight, target] = [new IntList(), new IntList(), new IntList(), new IntList()];
    const [numbers, places] = [new Array<string>(), new Map<string, number>()];
    const placeOf = (number: Fraction): number =>
      cached(places, showNumber(number), () => numbers.push(number.toString()) - 1);
    const [costs, heads] = [costNames.map((name) => [name, new IntList()] as const), [] as FoundHead[]];
    for (const [number, { state, stack }] of this.found.entries()) {
      const behaviour = isOpen() ? nothing() : this.behaviourOf(number);
      heads.push({
        state,
        frame: { ...(stack[0] ?? this.own.start), name: `${number}`, under: stack.slice(1) },
        behaviour,
      });
      firstChoice.push(firstRule.length);
      for (const option of optionsOf(behaviour)) {
        firstRule.push(target.length);
        for (const [name, column] of costs) column.push(placeOf(toFraction(option.costs?.get(name) ?? 0)));
        for (const rule of option.rules) {
          weight.push(placeOf(rule.weight));
          target.push(this.after(number, rule));
        }
      }
    }
    firstChoice.push(firstRule.length);
    firstRule.push(target.length);
    const finite: Finite = {
      ...{
        start: 0,
        numbers,
        firstChoice: firstChoice.toArray(),
        firstRule: firstRule.toArray(),
        weight: weight.toArray(),
        target: target.toArray(),
      },
      labels: new Map(
        labelNames.map((name, i) => [
          name,
          Uint8Array.from(heads, ({ behaviour }) => Number(behaviour.holds?.[i] ?? false)),
        ]),
      ),
      costs: new Map(costs.map(([name, column]) => [name, column.toArray()])),
    };
    return { finite, heads };
  }

  private behaviourOf(number: number): Behaviour {
    const { state, stack } = this.found[number]!;
    const behaviour = stack.length > 0 ? this.own.behaviourAt(state, stack[0]!) : nothing();
    return this.settles(behaviour) ? { ...nothing(), holds: behaviour.holds } : behaviour;
  }

  private after(number: number, { state, push }: Rule): number {
    return this.numberOf(state, [...push, ...this.found[number]!.stack.slice(1)]);
  }

  private numberOf(state: Exit, stack: readonly Frame[]): number {
    return cached(this.numbers, [state, ...stack].map(({ id }) => id).join(), () => {
      this.spend();
      return this.found.push({ state, stack }) - 1;
    });
  }
}
