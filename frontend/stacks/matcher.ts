/**
 * A deterministic automaton that reads a stack from the bottom up, as it is built. A model that keeps with each symbol
 * the state of the stack below it can tell from its head whether the whole stack matches.
 */
import { allowance, type Limits, pastLimit } from "../../common/limits.js";
import { cached } from "../../common/maps.js";
import type { Pattern, SymbolPattern } from "./pattern.js";

/** A node of the nondeterministic automaton. It goes on to each of `next`, after reading a symbol if it has a test. */
interface Node {
  readonly id: number;
  readonly test?: SymbolPattern;
  readonly next: Node[];
}

interface State {
  readonly readers: readonly Node[];
  readonly matches: boolean;
  readonly after: Map<string, number>;
}

/** A state takes the memory of several heads, and of one more for so many nodes. */
const [HEADS_PER_STATE, NODES_PER_HEAD] = [4, 4];
/** Visiting a node stores nothing, and counts too, so that the limit bounds time. */
const STEPS_PER_NODE = 8;

/** The state of the empty stack. */
export const EMPTY_STACK = 0;

/** States are numbered as they are first reached, so only those that a model meets are ever made. */
export class StackMatcher {
  private nodeCount = 0;
  private readonly top = this.node([]);
  private readonly states: State[] = [];
  private readonly numbers = new Map<string, number>();

  private spent = 0;

  constructor(
    pattern: Pattern,
    private readonly limits: Limits,
  ) {
    this.stateAt([this.compile(pattern, this.top)]);
  }

  /** The state of a stack that has `symbol` on top of a stack in the state `below`. */
  push(below: number, symbol: string): number {
    const { readers, after } = this.states[below]!;
    return cached(after, symbol, () => {
      const passed = readers.filter(({ test }) => test!.names.includes(symbol) !== test!.negated);
      return this.stateAt(passed.flatMap(({ next }) => next));
    });
  }

  matches(state: number): boolean {
    return this.states[state]!.matches;
  }

  private node(next: Node[], test?: SymbolPattern): Node {
    return { id: this.nodeCount++, test, next };
  }

  /** The node that reads `pattern` from its end to its start, and goes on to `above`. */
  private compile(pattern: Pattern, above: Node): Node {
    switch (pattern.kind) {
      case "symbol":
        return this.node([above], pattern);
      case "sequence":
        return pattern.parts.reduce((next, part) => this.compile(part, next), above);
      case "either":
        return this.node(pattern.parts.map((part) => this.compile(part, above)));
      case "repeat": {
        const afterRound = this.node([above]);
        const round = this.compile(pattern.part, afterRound);
        if (pattern.again) afterRound.next.push(round);
        return pattern.optional ? this.node([round, above]) : round;
      }
    }
  }

  private stateAt(nodes: readonly Node[]): number {
    const reached = new Set(nodes);
    for (const { test, next } of reached) if (!test) for (const node of next) reached.add(node);
    const readers = [...reached].filter(({ test }) => test).sort((a, b) => a.id - b.id);
    const matches = reached.has(this.top);
    const key = `${matches} ${readers.map(({ id }) => id).join()}`;
    this.spent += reached.size / NODES_PER_HEAD / STEPS_PER_NODE;
    if (!this.numbers.has(key)) this.spent += HEADS_PER_STATE + readers.length / NODES_PER_HEAD;
    if (this.spent > allowance(this.limits, 1))
      throw pastLimit(this.limits, "states", "the stack pattern needs too many states");
    return cached(this.numbers, key, () => this.states.push({ readers, matches, after: new Map() }) - 1);
  }
}
