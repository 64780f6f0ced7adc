/** Gives numbers to an automaton's heads and exits, as they are named. An exit is a head and a state to end in. */
import { Groups, lookUp } from "./collections.js";
import { type Entry, entryOf, EXIT_PARTS } from "./system.js";

export class Heads {
  /** The exits of each head. Every vector is 0 on an exit that has no number, but an absent `upper` is inf. */
  exits = new Groups<number>();
  stateOfExit: string[] = [];
  /** By state, and then by symbol or by head. */
  headNumbers = new Map<string, Map<string, number>>();
  exitNumbers = new Map<string, Map<number, number>>();
  count: number;

  /** The heads of a packed model come first. They have `packedState`, and their numbers as their symbols. */
  constructor(
    public packedState?: string,
    public packedSize = 0,
  ) {
    this.count = packedSize;
  }

  all(): Iterable<number> {
    return Array(this.count).keys();
  }

  /** A symbol that is a number already stands for its head. */
  at(state: string, symbol: string | number): number {
    if (typeof symbol === "number") return symbol;
    const isPacked = state === this.packedState && /^(0|[1-9]\d*)$/.test(symbol) && +symbol < this.packedSize;
    if (isPacked) return +symbol;
    const bySymbol = lookUp(this.headNumbers, state, () => new Map());
    return lookUp(bySymbol, symbol, () => this.count++);
  }

  exit(head: number, state: string): number {
    const byHead = lookUp(this.exitNumbers, state, () => new Map());
    return lookUp(byHead, head, () => {
      const exit = this.stateOfExit.push(state) - 1;
      this.exits.add(head, exit);
      return exit;
    });
  }

  entriesOf(head: number): Entry[] {
    const entries = [entryOf("time", head), entryOf("reach", head), entryOf("cost", head)];
    for (const exit of this.exits.of(head)) for (const part of EXIT_PARTS) entries.push(entryOf(part, head, exit));
    return entries;
  }

  namesOf(head: number): string[] {
    for (const [state, bySymbol] of this.headNumbers)
      for (const [symbol, number] of bySymbol) if (number === head) return [state, symbol];
    return [this.packedState!, String(head)];
  }
}
