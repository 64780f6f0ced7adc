/** Finds the heads that a run can reach. A waiting frame meets only the exits that its own callee can take. */
import { isDeepStrictEqual } from "node:util";
import type { Limits } from "../../../common/limits.js";
import { appended } from "../../../common/lists.js";
import type { Program, Site, Term } from "../ir.js";
import { Budget } from "./budget.js";
import { type Exit, type Frame, Frames } from "./frames.js";
import { analyse } from "./liveness.js";
import { Machine } from "./machine.js";
import type { Routine, Watch } from "./routines.js";
import { type Behaviour, optionsOf, type Rule } from "./rules.js";
import { Semantics } from "./semantics.js";

export interface Effort {
  readonly limits: Limits;
  readonly tick?: (activity: string) => void;
}

export interface Head {
  readonly state: Exit;
  readonly frame: Frame;
  behaviour: Behaviour;
}

export interface Explored {
  /** In the order found, from the start. */
  readonly heads: readonly Head[];
  readonly frames: Frames;
  readonly routines: readonly Routine[];
  /** Whether some head shows a position of a loop that spins. */
  readonly showsSpin: boolean;
  /** For a state and a frame that a run can meet. */
  headAt(state: Exit, frame: Frame): Head;
  /** The states in which the head's frame can end. */
  exitsOf(head: Head): readonly Exit[];
}

/** Someone who wants to know a head's exits: a head that ends as it does, or a frame that is pushed below it. */
type Listener = Node | Below;

/** Most often there is one, and a set for each would double the memory. */
type FewExits = Exit | Set<Exit> | undefined;

interface Below {
  readonly frame: Frame;
  readonly next: Listener;
  /** The states in which the frame was met. */
  met: FewExits;
}

interface Node extends Head {
  exits: FewExits;
  listeners: Listener[];
}

/** Each piece of news becomes a term of the equations. */
const CHORES_PER_NEWS = 16;

const UNEXPLORED: Behaviour = { rules: [] };

function exitsOf({ exits }: Node): Iterable<Exit> {
  if (!exits) return [];
  return exits instanceof Set ? exits : [exits];
}

const includes = (exits: FewExits, exit: Exit): boolean => (exits instanceof Set ? exits.has(exit) : exits === exit);

function including(exits: FewExits, exit: Exit): FewExits {
  if (!exits) return exit;
  return exits instanceof Set ? exits.add(exit) : new Set([exits, exit]);
}

function search(program: Program, routines: readonly Routine[], watch: Watch, { limits, tick }: Effort): Explored {
  const [start, budget] = [routines[0]!, new Budget(program, limits, tick)];
  const frames = new Frames(program, (snapshot) => budget.hold(snapshot), start);
  const machine = new Machine(new Semantics(program, watch, frames, budget), frames, budget, watch.trace);
  const heads: Node[] = [];
  /** By the frame's id. Most frames are met in one state only, and `byState` has the further heads. */
  const firstHeads: (Node | undefined)[] = [];
  const byState = new Map<Exit, Map<Frame, Node>>();
  const news: [Listener, Exit][] = [];

  function headAt(state: Exit, frame: Frame): Node {
    const first = firstHeads[frame.id];
    if (first?.state === state) return first;
    const byFrame = first && (byState.get(state) ?? byState.set(state, new Map()).get(state)!);
    let head = byFrame?.get(frame);
    if (head) return head;
    budget.spend(1);
    head = { state, frame, behaviour: UNEXPLORED, exits: undefined, listeners: [] };
    if (byFrame) byFrame.set(frame, head);
    else firstHeads[frame.id] = head;
    heads.push(head);
    return head;
  }

  function announce(listener: Listener, exit: Exit): void {
    budget.toil(CHORES_PER_NEWS);
    news.push([listener, exit]);
  }

  function listen(head: Node, listener: Listener): void {
    head.listeners = appended(head.listeners, listener);
    for (const exit of exitsOf(head)) announce(listener, exit);
  }

  function follow(head: Node, { state, push }: Rule): void {
    let below: Listener = head;
    for (let i = push.length - 1; i > 0; i--) below = { frame: push[i]!, next: below, met: undefined };
    if (push.length === 0) news.push([head, state]);
    else listen(headAt(state, push[0]!), below);
  }

  function spreadNews(): void {
    for (let item = news.pop(); item; item = news.pop()) {
      const [listener, exit] = item;
      if ("met" in listener) {
        if (includes(listener.met, exit)) continue;
        listener.met = including(listener.met, exit);
        listen(headAt(exit, listener.frame), listener.next);
      } else if (!includes(listener.exits, exit)) {
        listener.exits = including(listener.exits, exit);
        budget.spend(1);
        for (const next of listener.listeners) announce(next, exit);
      }
    }
  }

  headAt(frames.running, frames.frame(start, 0, start.procedure.initial, false));
  for (const head of heads) {
    head.behaviour = machine.behaviourAt(head.state, head.frame);
    for (const { rules } of optionsOf(head.behaviour)) for (const rule of rules) follow(head, rule);
    spreadNews();
  }
  return {
    heads,
    frames,
    routines,
    showsSpin: machine.showsSpin,
    headAt,
    exitsOf: (head) => [...exitsOf(head as Node)],
  };
}

/** Most loops that might spin never do. A variable that is kept only in case they do is then forgotten after all. */
export function explore(program: Program, watch: Watch, effort: Effort): Explored {
  const explored = search(program, analyse(program, watch), watch, effort);
  if (explored.showsSpin) return explored;
  const testsAt = (site: Site): readonly Term[] | undefined => (site.loopEnd ? undefined : watch.testsAt(site));
  const lean = analyse(program, { ...watch, testsAt });
  const keepsAsMuch = lean.every(({ live }, i) => isDeepStrictEqual(live, explored.routines[i]!.live));
  return keepsAsMuch ? explored : search(program, lean, watch, effort);
}
