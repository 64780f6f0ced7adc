/** An automaton run beside a finite watcher, which reads each head that comes to the top. */
import type { Automaton, Choice } from "../checker/index.js";
import { isZeroNumeral } from "../common/fraction.js";
import { pastLimit } from "../common/limits.js";
import { cached } from "../common/maps.js";
import { sparingly } from "../common/ticks.js";
import { type Head, HeadMap } from "../model/heads.js";
import type { Context } from "./reduction.js";

/** Its memory starts as 0. */
export interface Watcher {
  /** The memory after it has read a head. */
  read(memory: number, state: string, symbol: string): number;
  /** The memory after a choice at that head. */
  choose?(memory: number, choice: Choice): number;
  /** What the choice pays in the product. */
  costsOf?(choice: Choice): Choice[4];
  /** A head after which this holds leads to `DONE`. */
  isDone(memory: number): boolean;
}

export interface WatchedHead {
  readonly head: Head;
  readonly original: Head;
  /** The memory on arrival. */
  readonly before: number;
  /** After reading this head. */
  readonly memory: number;
}

export interface Watched {
  /** Its state holds the memory from before the head on top. It declares no labels or costs. */
  readonly model: Automaton;
  /** Exactly the heads that some run brings to the top. */
  readonly heads: readonly WatchedHead[];
}

/** The state in which a watched run removes the rest of its stack, and so terminates. */
export const DONE = "done";
const ACTIVITY = "building the model for the query";

type Frame = { readonly exits: Set<string>; readonly waiting: ((exit: string) => void)[] };

export function watch(
  model: Automaton,
  watcher: Watcher,
  context: Partial<Context> & Pick<Context, "limits">,
): Watched {
  const { file, limits, tick } = context;
  const sometimes = sparingly(tick);
  const step = (): void => sometimes(ACTIVITY);
  const own = new HeadMap<Automaton["rules"]>();
  for (const rule of model.rules) {
    step();
    if (!isZeroNumeral(rule[2])) (own.get(rule[0], rule[1]) ?? own.set(rule[0], rule[1], [])).push(rule);
  }
  const ownChoices = new HeadMap<Choice[]>();
  for (const choice of model.choices ?? [])
    (ownChoices.get(choice[0], choice[1]) ?? ownChoices.set(choice[0], choice[1], [])).push(choice);
  const meanings = new Map<string, readonly [memory: number, state: string]>();
  function stateFor(memory: number, state: string): string {
    const name = `${memory} ${state}`;
    cached(meanings, name, () => [memory, state] as const);
    return name;
  }

  const rules: Automaton["rules"] = [];
  const choices: Choice[] = [];
  const heads: WatchedHead[] = [];
  const frames = new HeadMap<Frame>();
  const tasks: (() => void)[] = [];

  function addExit(frame: Frame, exit: string): void {
    if (frame.exits.has(exit)) return;
    frame.exits.add(exit);
    for (const resume of frame.waiting) tasks.push(() => resume(exit));
  }

  /** Follows the pushed symbols in turn, from each state in which the one before can end. */
  function follow(frame: Frame, push: readonly string[], next: string): void {
    const seen = new Set<string>();
    function arrive(position: number, state: string): void {
      if (position === push.length) return addExit(frame, state);
      if (seen.has(`${position} ${state}`)) return;
      seen.add(`${position} ${state}`);
      const callee = frameAt(state, push[position]!);
      const resume = (exit: string): void => arrive(position + 1, exit);
      callee.waiting.push(resume);
      for (const exit of callee.exits) tasks.push(() => resume(exit));
    }
    arrive(0, next);
  }

  function expand(frame: Frame, state: string, symbol: string): void {
    function addRule(weight: string, next: string, push: string[]): void {
      rules.push([state, symbol, weight, next, push]);
      follow(frame, push, next);
    }
    if (state === DONE) return addRule("1", DONE, []);
    const [before, original] = meanings.get(state)!;
    const memory = watcher.read(before, original, symbol);
    heads.push({ head: [state, symbol], original: [original, symbol], before, memory });
    if (watcher.isDone(memory)) return addRule("1", DONE, []);
    for (const [, , weight, next, push] of own.get(original, symbol) ?? [])
      addRule(weight, stateFor(memory, next), push);
    for (const choice of ownChoices.get(original, symbol) ?? []) {
      const after = watcher.choose?.(memory, choice) ?? memory;
      const moves = choice[3]
        .filter(([weight]) => !isZeroNumeral(weight))
        .map(([weight, next, push]): Choice[3][number] => [weight, stateFor(after, next), push]);
      choices.push([state, symbol, choice[2], moves, watcher.costsOf?.(choice) ?? []]);
      for (const [, next, push] of moves) follow(frame, push, next);
    }
  }

  function frameAt(state: string, symbol: string): Frame {
    const known = frames.get(state, symbol);
    if (known) return known;
    if (frames.size >= limits.states) throw pastLimit(limits, "states", "the query needs too many states", { file });
    if (frames.size === 0) tick?.(ACTIVITY);
    const frame = frames.set(state, symbol, { exits: new Set(), waiting: [] });
    tasks.push(() => expand(frame, state, symbol));
    return frame;
  }

  const start: Head = [stateFor(0, model.start[0]), model.start[1]];
  frameAt(...start);
  for (let task = tasks.pop(); task; task = tasks.pop()) {
    step();
    task();
  }
  return { model: { kind: "ppda", start, rules, ...(choices.length > 0 && { choices }) }, heads };
}

/** The automaton above a new symbol, on which a run that has emptied its own stack is stuck. No head may have `state`. */
export function withFloor(model: Automaton, state: string): { floor: string; floored: Automaton } {
  const symbols = new Set([model.start[1], ...model.rules.flatMap((rule) => rule[4])]);
  let floor = "#floor";
  while (symbols.has(floor)) floor += "'";
  const first: Automaton["rules"][number] = [state, floor, "1", model.start[0], [model.start[1], floor]];
  return { floor, floored: { ...model, start: [state, floor], rules: [first, ...model.rules] } };
}
