/** What the atoms of a query mean in a chain's states. */
import { nameIn, stateComparison, unknownAtom } from "../stacks/labels.js";
import type { Atom } from "../../query/syntax.js";
import type { Chain } from "./chain.js";
import { type ClosedClasses, TRANSIENT } from "./closed.js";
import { conditionTest } from "./conditions.js";
import { Valuations } from "./valuations.js";

type StateTest = (state: number) => boolean;

/** The label of all closed classes. With a state's number after it, it is that state's class alone. */
export const CLOSED_LABEL = "#closed";
const CLOSED_NAME = new RegExp(`^${CLOSED_LABEL}(?: (0|[1-9]\\d*))?$`);

export class Atoms {
  private known: Valuations | undefined;

  constructor(
    private readonly chain: Chain,
    private readonly classes: () => ClosedClasses,
  ) {}

  get valuations(): Valuations {
    return (this.known ??= this.chain.valuations?.() ?? new Valuations(0));
  }

  /** A state's name is its label. */
  get labels(): readonly string[] {
    return this.chain.names?.names ?? [...this.chain.labels.keys()];
  }

  readonly isDeclared = (name: string): boolean =>
    this.chain.labels.has(name) || this.chain.names?.find(name) !== undefined;

  /** For each state, 1 if it has this label of the file's. */
  members(label: string): Uint8Array {
    const holds = new Uint8Array(this.chain.size);
    for (const state of this.chain.labels.get(label)!.toArray()) holds[state] = 1;
    return holds;
  }

  readonly test = (atom: Atom): StateTest => {
    const { options, names } = this.chain;
    if (atom.kind === "terminated") return () => false;
    const name = nameIn(atom);
    if (atom.kind === "condition") {
      const comparison = stateComparison(atom);
      const named = comparison && names?.find(comparison.state);
      if (named !== undefined) return (state) => (state === named) === comparison!.equal;
      const isLabel = name !== undefined && this.isDeclared(name) && !this.valuations.names.includes(name);
      if (!isLabel) return conditionTest(atom.test, this.valuations, this.labels, options);
    }
    const test = name === undefined ? undefined : this.labelTest(name);
    if (test) return test;
    throw unknownAtom(atom, this.labels, options.file);
  };

  private labelTest(name: string): StateTest | undefined {
    const named = this.chain.names?.find(name);
    if (named !== undefined) return (state) => state === named;
    if (this.chain.labels.has(name)) {
      const holds = this.members(name);
      return (state) => holds[state] === 1;
    }
    const closed = CLOSED_NAME.exec(name);
    if (!closed) return undefined;
    const { leader } = this.classes();
    if (closed[1] === undefined) return (state) => leader[state] !== TRANSIENT;
    const own = leader[Number(closed[1])] ?? TRANSIENT;
    return own === TRANSIENT ? undefined : (state) => leader[state] === own;
  }
}
