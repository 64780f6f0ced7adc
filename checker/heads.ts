/** Gives numbers to an automaton's heads and exits, as they are named. An exit is a head and a state to end in. */
import { Groups, keep } from "./collections.js";
import { type Entry, entryOf } from "./system.js";
import { spend } from "./work.js";

/** The work that stands for the memory of one new head or exit. */
const UPKEEP = 150;

export class Heads {
  /** The exits of each head. Every vector is 0 on an exit that has no number, but an absent `upper` is inf. */
  exits = new Groups();
  stateOfExit: string[] = [];
  private headNumbers = new Map<string, Map<string, number>>();
  private exitNumbers = new Map<string, Map<number, number>>();
  private count: number;

  /** The heads of a packed model come first. They have `packedState`, and their numbers as their symbols. */
  constructor(
    private packedState?: string,
    public packedSize?: number,
  ) {
    this.count = packedSize ?? 0;
  }

  all(): Iterable<number> {
    return Array(this.count).keys();
  }

  at(state: string, symbol: string | number): number {
    if (typeof symbol === "number") return symbol;
    if (state === this.packedState && /^(0|[1-9]\d*)$/.test(symbol) && Number(symbol) < this.packedSize!)
      return Number(symbol);
    return numberOf(this.headNumbers, state, symbol, () => this.count++);
  }

  exit(head: number, state: string): number {
    return numberOf(this.exitNumbers, state, head, () => {
      this.stateOfExit.push(state);
      return this.exits.add(head);
    });
  }

  entriesOf(head: number): Entry[] {
    const entries = [entryOf("time", head), entryOf("reach", head), entryOf("cost", head)];
    for (const exit of this.exits.of(head))
      entries.push(entryOf("return", head, exit), entryOf("first", head, exit), entryOf("second", head, exit));
    return entries;
  }

  namesOf(head: number): string[] {
    for (const [state, bySymbol] of this.headNumbers)
      for (const [symbol, number] of bySymbol) if (number === head) return [state, symbol];
    return [this.packedState!, String(head)];
  }
}

function numberOf<Key>(numbers: Map<string, Map<Key, number>>, state: string, key: Key, next: () => number): number {
  const byKey = numbers.get(state) ?? keep(numbers, state, new Map<Key, number>());
  const number = byKey.get(key);
  if (number !== undefined) return number;
  spend(UPKEEP);
  return keep(byKey, key, next());
}
