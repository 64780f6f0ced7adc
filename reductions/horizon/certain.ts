/** In continuous time the Poisson series is cut off, so it never gives exactly 0 or 1. The graph of the model does. */
import type { Quantity } from "../../checker/index.js";
import { isZeroNumeral } from "../../common/fraction.js";
import type { Finite } from "../../model/finite.js";
import { leadingTo } from "../../model/reaching.js";

/** The value at a state, if the graph shows it. */
export type Certain = (state: number) => "0" | "1" | undefined;

const not = (states: Uint8Array): Uint8Array => states.map((holds) => 1 - holds);

/** Each state of the chain has the mass 1, or no rules. */
export function certainChances(chain: Finite, quantity: Quantity, target: Uint8Array, stop: Uint8Array): Certain {
  const mayWin = leadingTo(chain, target, stop);
  if (quantity.of !== "after") return (state) => (target[state] ? "1" : mayWin[state] ? undefined : "0");
  // A run may be anywhere that it can reach when the window opens, and may stay there until it closes.
  const mayMiss = quantity.length === undefined ? leadingTo(chain, not(mayWin), target) : not(target);
  const mayLose = leadingTo(
    chain,
    mayMiss.map((may, state) => may | stop[state]!),
  );
  return (state) => (stop[state] || !mayWin[state] ? "0" : mayLose[state] ? undefined : "1");
}

export function certainCosts(chain: Finite, amounts: Int32Array): Certain {
  const isFree = chain.numbers.map(isZeroNumeral);
  const mayPay = leadingTo(
    chain,
    Uint8Array.from(amounts, (place) => Number(!isFree[place])),
  );
  return (state) => (mayPay[state] ? undefined : "0");
}
