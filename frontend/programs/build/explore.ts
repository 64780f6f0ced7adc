/** Finds the heads that a run can reach. A waiting frame meets only the exits that its own callee can take. */
import { isDeepStrictEqual } from "node:util";
import type { Limits } from "../../../common/limits.js";
import { IntList } from "../../../common/int-list.js";
import type { Program, Site, Term } from "../ir.js";
import { Budget } from "./budget.js";
import { type Exit, type Frame, Frames } from "./frames.js";
import { Heads } from "./heads.js";
import { analyse } from "./liveness.js";
import { Machine } from "./machine.js";
import { NONE, Pairs } from "./pairs.js";
import type { Routine, Watch } from "./routines.js";
import { type Behaviour, optionsOf, type Rule } from "./rules.js";
import { Semantics } from "./semantics.js";

export interface Effort {
  readonly limits: Limits;
  readonly tick?: (activity: string) => void;
}

/** An automaton that is made head by head. */
export interface Maker {
  readonly start: Frame;
  behaviourAt(state: Exit, frame: Frame): Behaviour;
}

/** Makes another automaton of the program's own. */
export type Adapter = (own: Maker, frames: Frames, routines: readonly Routine[], budget: Budget) => Maker;

export interface Explored {
  readonly heads: Heads;
  readonly routines: readonly Routine[];
  /** Whether some head shows a position of a loop that spins. */
  readonly showsSpin: boolean;
}

/** Each piece of news becomes a term of the equations. */
const CHORES_PER_NEWS = 16;

/**
 * Passes exits on to the *listeners* of a head: a head that ends as it does, or a frame that is pushed below it. The
 * first kind goes by its number, and the k-th of the second kind by ~k, which is negative. Frames and states go by id.
 */
class News {
  private readonly listeners = new Pairs();
  /** For each frame below: which it is, who listens to it in turn, and the states in which it was met. */
  private readonly below = { frame: new IntList(), next: new IntList(), met: new Pairs() };
  /** A listener and an exit, in turns. */
  private readonly pending: number[] = [];

  constructor(
    private readonly heads: Heads,
    private readonly budget: Budget,
  ) {}

  meet(state: number, frame: number): number {
    const { size } = this.heads;
    const head = this.heads.pairs.numberOf(frame, state);
    if (head === size) this.budget.spend(1);
    return head;
  }

  follow(head: number, { state, push }: Rule): void {
    const { frame, next } = this.below;
    let listener = head;
    for (let i = push.length - 1; i > 0; i--) {
      frame.push(push[i]!.id);
      next.push(listener);
      listener = ~(next.length - 1);
    }
    if (push.length === 0) this.pending.push(head, state.id);
    else this.listen(this.meet(state.id, push[0]!.id), listener);
  }

  spread(): void {
    const { pending, below, listeners } = this;
    while (pending.length > 0) {
      const exit = pending.pop()!;
      const listener = pending.pop()!;
      if (listener < 0) {
        const k = ~listener;
        if (below.met.add(k, exit)) this.listen(this.meet(exit, below.frame.items[k]!), below.next.items[k]!);
      } else if (this.heads.exits.add(listener, exit)) {
        this.budget.spend(1);
        for (let pair = listeners.firstOf(listener); pair !== NONE; pair = listeners.after(pair))
          this.announce(listeners.itemOf(pair), exit);
      }
    }
  }

  private listen(head: number, listener: number): void {
    const { exits } = this.heads;
    this.listeners.append(head, listener);
    for (let pair = exits.firstOf(head); pair !== NONE; pair = exits.after(pair))
      this.announce(listener, exits.itemOf(pair));
  }

  private announce(listener: number, exit: number): void {
    this.budget.toil(CHORES_PER_NEWS);
    this.pending.push(listener, exit);
  }
}

/** The program's own automaton. */
export function makerOf(
  program: Program,
  routines: readonly Routine[],
  watch: Watch,
  { limits, tick }: Effort,
): { own: Maker; machine: Machine; frames: Frames; budget: Budget } {
  const [start, budget] = [routines[0]!, new Budget(program, limits, tick)];
  const frames = new Frames(program, (snapshot, characters) => budget.hold(snapshot, characters), start);
  const machine = new Machine(new Semantics(program, watch, frames, budget), frames, budget, watch.trace);
  const own: Maker = {
    start: frames.frame(start, 0, start.procedure.initial, false),
    behaviourAt: (state, frame) => machine.behaviourAt(state, frame),
  };
  return { own, machine, frames, budget };
}

export function search(
  program: Program,
  routines: readonly Routine[],
  watch: Watch,
  effort: Effort,
  adapt?: Adapter,
): Explored {
  const { own, machine, frames, budget } = makerOf(program, routines, watch, effort);
  const maker = adapt?.(own, frames, routines, budget) ?? own;
  const heads = new Heads(frames);
  const news = new News(heads, budget);
  news.meet(frames.running.id, maker.start.id);
  for (let head = 0; head < heads.size; head++) {
    const behaviour = maker.behaviourAt(heads.stateOf(head), heads.frameOf(head));
    heads.behaviours.add(behaviour);
    for (const { rules } of optionsOf(behaviour)) for (const rule of rules) news.follow(head, rule);
    news.spread();
  }
  return { heads, routines, showsSpin: machine.showsSpin };
}

/** Most loops that might spin never do. A variable that is kept only in case they do is then forgotten after all. */
export function explore(program: Program, watch: Watch, effort: Effort, adapt?: Adapter): Explored {
  const explored = search(program, analyse(program, watch), watch, effort, adapt);
  if (explored.showsSpin) return explored;
  const testsAt = (site: Site): readonly Term[] | undefined => (site.loopEnd ? undefined : watch.testsAt(site));
  const lean = analyse(program, { ...watch, testsAt });
  const keepsAsMuch = lean.every(({ live }, i) => isDeepStrictEqual(live, explored.routines[i]!.live));
  return keepsAsMuch ? explored : search(program, lean, watch, effort, adapt);
}
