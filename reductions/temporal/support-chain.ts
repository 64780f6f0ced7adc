/**
 * The product on the frames that never end. A step goes on in such a frame, passes over a call that ends, or enters one
 * that does not. Given that the frame never ends, this is a finite Markov chain, and its graph alone tells where the
 * formula holds almost surely, and where almost never. docs/translations.md has the argument.
 */
import { cached } from "../../common/maps.js";
import { type Budget, EDGE } from "./budget.js";
import { componentsFrom } from "../../model/components.js";
import { isConstant, TRUE } from "./diagrams.js";
import type { Divergence } from "./divergence.js";
import type { Term } from "./equations.js";
import type { Owed, OwedTable } from "./owed.js";
import type { FrameHead, Runs } from "./runs.js";
import type { Summaries } from "./summaries.js";

/** `holds` and `fails` are almost sure. `either` is the rest, with what hangs on an unknown fate. */
export type Prospect = "holds" | "fails" | "either";

export interface Step extends Term {
  readonly to: Node;
}

export interface Node {
  readonly head: FrameHead;
  /** One residual. */
  readonly owed: Owed;
  /** None if nothing more is asked, or if the head's fate is unknown. */
  steps?: readonly Step[];
  prospect?: Prospect;
}

export class SupportChain {
  readonly start: Node;
  private readonly nodes = new Map<Owed, Map<FrameHead, Node>>();

  constructor(
    private readonly runs: Runs,
    private readonly table: OwedTable,
    private readonly summaries: Summaries,
    private readonly divergence: Divergence,
    private readonly budget: Budget,
  ) {
    this.start = this.nodeAt(runs.start, table.of([table.progress.initial]));
    this.prospectOf(this.start);
  }

  private nodeAt(head: FrameHead, unsettled: Owed): Node {
    const owed = unsettled.after("neverClosed");
    const byHead = cached(this.nodes, owed, () => new Map<FrameHead, Node>());
    return cached(byHead, head, () => {
      this.budget.spend(1);
      const node: Node = { head, owed, steps: undefined, prospect: undefined };
      const [asked] = owed.residuals[0]!;
      if (isConstant(asked)) node.prospect = asked === TRUE ? "holds" : "fails";
      else if (this.divergence.fateOf(head) === "unknown") node.prospect = "either";
      return node;
    });
  }

  private stepsFrom({ head, owed: before }: Node): Step[] {
    const { runs } = this;
    const owed = before.taking(head.position);
    const steps: Step[] = [];
    const add = (next: FrameHead, left: Owed, { weight, factors }: Term): void => {
      this.budget.spend(EDGE);
      if (this.divergence.fateOf(next) !== "ends") steps.push({ weight, factors, to: this.nodeAt(next, left) });
    };
    for (const { weight, state, top, below } of head.rules) {
      if (!top) continue;
      const next = runs.headAt(state, top);
      add(next, below ? owed.after("abandoned") : owed, { weight, factors: [] });
      if (!below) continue;
      const call = owed.after("neverClosed").inCallee;
      for (const callee of this.summaries.of(next, call.cofactors)) {
        add(runs.headAt(callee.state, below), call.recombine(callee.owed), { weight, factors: [callee] });
      }
    }
    return steps;
  }

  private prospectOf(root: Node): Prospect {
    if (root.prospect) return root.prospect;
    const unsettledAfter = (node: Node): Node[] =>
      (node.steps ??= this.stepsFrom(node)).map(({ to }) => to).filter(({ prospect }) => !prospect);
    for (const component of componentsFrom(root, unsettledAfter)) {
      // Judging an earlier component may have settled this one on the way.
      if (component[0]!.prospect) continue;
      const beyond = new Set(component.flatMap(({ steps }) => steps!.flatMap(({ to }) => to.prospect ?? [])));
      if (beyond.size === 0) beyond.add(this.prospectInBottom(component[0]!));
      const prospect = beyond.size === 1 ? [...beyond][0]! : "either";
      for (const node of component) node.prospect = prospect;
    }
    return root.prospect!;
  }

  /**
   * In a bottom component the probability is 0 or 1 (Lévy), and a run comes back to this node again and again. The
   * outermost obligations are least fixed points: those that are met are met after finitely many steps. So from some
   * visit on it makes no difference to give up on them, and as all visits are alike, it almost surely makes none now.
   */
  private prospectInBottom({ head, owed }: Node): Prospect {
    const [asked, ...remembered] = owed.residuals[0]!;
    const smaller = this.table.progress.withoutOutermost(asked);
    const prospect = this.prospectOf(this.nodeAt(head, this.table.of([[smaller, ...remembered]])));
    if (prospect === "either") throw new Error("a bottom component of the support chain is not decided");
    return prospect;
  }
}
