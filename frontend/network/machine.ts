/** A compiled network with the states that were found so far, of which one at a time is looked at. */
import { StateTable } from "../../common/state-table.js";
import type { ReadOptions } from "../../model/source.js";
import { Compiler } from "./compiler.js";
import { contestedIn } from "./frames.js";
import { isCoded, layoutOf } from "./layout.js";
import type { Network } from "./network.js";
import { Numbers } from "./numbers.js";
import type { StateFacts } from "./runtime.js";
import { Stepper } from "./stepper.js";

export class Machine implements StateFacts {
  readonly compiler: Compiler;
  readonly stepper: Stepper;
  readonly states: StateTable;
  /** The start states have the first numbers. */
  startCount = 0;
  private current = 0;

  constructor(
    readonly network: Network,
    options: ReadOptions,
  ) {
    const layout = layoutOf(network.variables, contestedIn(network.synchronisations));
    this.compiler = new Compiler(layout, new Numbers(options.limits), this, options);
    this.stepper = new Stepper(network, this.compiler);
    this.states = new StateTable(layout.stateWords);
  }

  enter(state: number): void {
    this.current = state;
    this.stepper.enter(this.states.words.items, state * this.states.width);
  }

  isInitial(): boolean {
    return this.current < this.startCount;
  }

  isDeadlock(): boolean {
    return !this.stepper.canMove();
  }

  /** The variables of the state that is looked at, each with its value as the model writes it. */
  valuation(): [name: string, value: string][] {
    const { layout, numbers } = this.compiler;
    return layout.slots.flatMap((slot, index): [string, string][] => {
      const { name, type, transient, valueNames } = slot.variable;
      if (transient) return [];
      const value = this.stepper.values[index]!;
      if (isCoded(slot)) return [[name, numbers.valueOf(value).toString()]];
      return [[name, valueNames?.[value] ?? String(type === "bool" ? value === 1 : value)]];
    });
  }

  showState(): string {
    return `(${this.valuation()
      .map(([name, value]) => `${name}=${value}`)
      .join(", ")})`;
  }

  /** The named actions by which the state that is looked at can lead to another. */
  actionsTo(next: number): string[] {
    const { stepper, states, network } = this;
    const actions = new Set<string>();
    stepper.forEachCombination((synchronisation) =>
      stepper.forEachOutcome(synchronisation, (offset) => {
        if (states.numberOf(stepper.frames, offset) === next)
          actions.add(network.synchronisations[synchronisation]!.action);
      }),
    );
    return [...actions].filter(Boolean);
  }

  /** In the order of the state's choices: each action, with the commands that take part. All rates are one choice. */
  choiceNames(): string[] {
    const names: string[] = [];
    this.stepper.forEachCombination((synchronisation) => {
      const { action, participants, isTimed } = this.network.synchronisations[synchronisation]!;
      if (isTimed) names[0] = "<>";
      else
        names.push(
          [`[${action}]`, ...participants.map((_, place) => this.stepper.chosen[place]!.command.name)].join(" "),
        );
    });
    return names;
  }
}
