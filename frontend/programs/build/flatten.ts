/**
 * Makes each whole stack one symbol, where the stack is bounded. The model is then a finite decision process: a head
 * holds all that a scheduler can use, and the rules for choices are tight.
 */
import { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import type { Exit, Frame } from "./frames.js";
import { type FoundHead, type Heads, START } from "./heads.js";
import type { Behaviour, Rule } from "./rules.js";

/** A stack that holds one frame more often than this is taken to have no bound. */
export const MOST_REPEATS = 12;
/** Calls from many places multiply the stacks. Past these sizes the model keeps its pushes. */
const GROWTH = { factor: 4, allowance: 50_000 };

const END = "<end>";

/**
 * Undefined if there are too many stacks. With `staysAtEnd`, a run that has ended loops for ever, which is how the rule
 * for least costs can tell that it has missed its target.
 */
export function flatten(heads: Heads, staysAtEnd: boolean): FoundHead[] | undefined {
  const [{ running }, start] = [heads.frames, heads.frameOf(START)];
  const [flat, pending] = [[] as FoundHead[], [] as FoundHead[]];
  const [symbols, below] = [new Map<string, Frame>(), new Map<Frame, readonly Frame[]>()];

  function symbolFor(state: Exit, top: Frame, under: readonly Frame[]): Frame {
    const stack = [top, ...under].map(({ name }) => name).join(" ");
    const name = state === running ? stack : `${state.name}: ${stack}`;
    return cached(symbols, name, () => {
      const frame = { ...top, name, under: [...(top.under ?? []), ...under] };
      below.set(frame, under);
      const head = { state: running, frame, behaviour: heads.behaviours.at(heads.numberOf(state, top)) };
      flat.push(head);
      pending.push(head);
      return frame;
    });
  }

  function endSymbol(): Frame {
    return cached(symbols, END, () => {
      const frame = { ...start, name: END };
      flat.push({
        state: running,
        frame,
        behaviour: { rules: [{ weight: Fraction.ONE, state: running, push: [frame] }] },
      });
      return frame;
    });
  }

  function above(behaviour: Behaviour, under: readonly Frame[]): Behaviour {
    const rules = behaviour.rules.map(({ weight, state, push }): Rule => {
      const [top, ...rest] = [...push, ...under];
      if (top) return { weight, state: running, push: [symbolFor(state, top, rest)] };
      return staysAtEnd ? { weight, state: running, push: [endSymbol()] } : { weight, state, push };
    });
    return { ...behaviour, rules, choices: behaviour.choices?.map((choice) => above(choice, under)) };
  }

  symbolFor(running, start, []);
  // Depth first, so that a stack without a bound is met early.
  for (let head = pending.pop(); head; head = pending.pop()) {
    const under = below.get(head.frame)!;
    const repeats = under.filter((frame) => frame === under[0]).length;
    if (repeats > MOST_REPEATS || flat.length > GROWTH.factor * heads.size + GROWTH.allowance) return undefined;
    head.behaviour = above(head.behaviour, under);
  }
  return flat;
}
