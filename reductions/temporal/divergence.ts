/**
 * Which frames can run for ever. The graph of heads settles that, except in a component that calls itself: there it
 * depends on the numbers, and the checker is asked.
 */
import type { Automaton } from "../../checker/index.js";
import { type Enclosure, isBelow } from "../../common/enclosure.js";
import { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import { componentsFrom } from "../../model/components.js";
import type { Budget } from "./budget.js";
import type { Owed } from "./owed.js";
import type { Frame, FrameHead, Runs } from "./runs.js";
import type { Summaries } from "./summaries.js";

/** A frame `ends` with probability 1, or `diverges` with a positive one. It is `unknown` while neither is proved. */
export type Fate = "ends" | "diverges" | "unknown";

/** From the bounds on the probability of terminating. */
export const fateShownBy = ({ lower, upper }: Enclosure): Fate =>
  !isBelow(lower, "1") ? "ends" : isBelow(upper, "1") ? "diverges" : "unknown";

/** Its heads lead to one another, so they have one fate. */
interface Component {
  readonly head: FrameHead;
  readonly canEnd: boolean;
  readonly isRecursive: boolean;
  readonly below: Component[];
  proved?: Fate;
  fate: Fate;
}

export class Divergence {
  private readonly components: Component[] = [];
  private readonly componentOf = new Map<FrameHead, Component>();
  /** The recursive components that the graph leaves open, callees first. A certificate names them by their places here. */
  readonly questions: readonly Component[];
  private stale = true;

  constructor(
    private readonly runs: Runs,
    private readonly summaries: Summaries,
    private readonly nothing: Owed,
    budget: Budget,
  ) {
    const successors = (head: FrameHead): FrameHead[] => {
      budget.step();
      return this.successorsOf(head);
    };
    for (const heads of componentsFrom(runs.start, successors)) {
      budget.step();
      this.addComponent(heads);
    }
    this.update();
    this.questions = this.components.filter(({ isRecursive, fate }) => isRecursive && fate === "unknown");
  }

  isOpen(question: number): boolean {
    return this.fateOf(this.questions[question]!.head) === "unknown";
  }

  fateOf(head: FrameHead): Fate {
    if (this.stale) this.update();
    return this.componentOf.get(head)!.fate;
  }

  /** An automaton that terminates almost surely just when the frames of all these questions do. */
  automatonFor(questions: readonly number[]): Automaton {
    const [states, symbols] = [new Map<string, string>(), new Map<Frame, string>()];
    const stateName = (state: string): string => cached(states, state, () => `q${states.size}`);
    const symbolName = (frame: Frame): string => cached(symbols, frame, () => `Z${symbols.size}`);
    const asked = questions.map((question) => this.questions[question]!.head);
    const share = Fraction.of(1, asked.length).toString();
    const rules: Automaton["rules"] = asked.map(({ state, frame }) => [
      "start",
      "Start",
      share,
      stateName(state),
      [symbolName(frame)],
    ]);
    const heads = new Set(asked);
    for (const head of heads) {
      for (const { weight, state, top, below } of head.rules) {
        const push = [top, below].filter((frame) => frame !== undefined).map(symbolName);
        rules.push([stateName(head.state), symbolName(head.frame), weight.toString(), stateName(state), push]);
      }
      for (const successor of this.successorsOf(head)) heads.add(successor);
    }
    return { kind: "ppda", start: ["start", "Start"], rules };
  }

  /** Takes in the fate of `automatonFor(questions)`. False if it settles nothing: of several, any one may diverge. */
  learn(questions: readonly number[], fate: Fate): boolean {
    if (fate === "unknown" || (fate === "diverges" && questions.length > 1)) return false;
    for (const question of questions) this.questions[question]!.proved = fate;
    this.stale = true;
    return true;
  }

  /** The heads that can come next in this frame, and those that it can call. */
  private successorsOf({ rules }: FrameHead): FrameHead[] {
    const successors: FrameHead[] = [];
    for (const { state, top, below } of rules) {
      if (!top) continue;
      const next = this.runs.headAt(state, top);
      successors.push(next);
      if (below)
        for (const exit of this.summaries.of(next, this.nothing)) successors.push(this.runs.headAt(exit.state, below));
    }
    return successors;
  }

  private addComponent(heads: readonly FrameHead[]): void {
    const { componentOf, runs } = this;
    // Every successor that is not yet in a component is in this one.
    const isRecursive = heads.some(({ rules }) =>
      rules.some(({ state, top, below }) => below && !componentOf.has(runs.headAt(state, top!))),
    );
    const below = heads.flatMap((head) => this.successorsOf(head)).flatMap((next) => componentOf.get(next) ?? []);
    const canEnd = heads.every((head) => this.summaries.of(head, this.nothing).length > 0);
    const component: Component = { head: heads[0]!, canEnd, isRecursive, below, proved: undefined, fate: "unknown" };
    for (const head of heads) componentOf.set(head, component);
    this.components.push(component);
  }

  private update(): void {
    for (const component of this.components) component.fate = component.proved ?? inferFate(component);
    this.stale = false;
  }
}

function inferFate({ canEnd, isRecursive, below }: Component): Fate {
  if (!canEnd || below.some(({ fate }) => fate === "diverges")) return "diverges";
  // Without recursion, and with callees that end, it is a finite Markov chain that has a way out.
  return !isRecursive && below.every(({ fate }) => fate === "ends") ? "ends" : "unknown";
}
