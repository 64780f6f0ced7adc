/** The gain and the bias of one policy as fractions, by renewal at a pinned state. */
import { Fraction } from "../../../common/fraction.js";
import type { Clock } from "../../clock.js";
import { type ExactVector, solveExactly } from "../../linear/lifting.js";
import { planElimination } from "../../linear/ordering.js";
import type { Members } from "../graph.js";
import { eachEntry, Patterns } from "../patterns.js";
import { departureOf, onwardOf, type Rows } from "../rows.js";

/** An elimination modulo a prime is dearer than one in doubles, and hundreds of solves follow it. */
const ELIMINATION_BUDGET = 1e8;

/** The bias has numerators over `scale`. Undefined if some number needs more than `maxBits`. */
export function evaluateExactly(
  rows: Rows,
  { policy, pin, timed }: { readonly policy: Int32Array; readonly pin: number; readonly timed: Members },
  maxBits: number,
  clock: Clock,
): { readonly gain: Fraction; readonly bias: bigint[]; readonly scale: bigint } | undefined {
  const pattern = new Patterns(rows).of(policy);
  const plan = planElimination(pattern, ELIMINATION_BUDGET * clock.effort, clock);
  if (!plan) return undefined;
  const departures = Array.from(policy, (choice) => departureOf(rows, choice));
  const values = new Array<Fraction>(pattern.columns.length).fill(Fraction.ZERO);
  eachEntry(rows, pattern, policy, (row, rule, entry) => {
    if (row !== pin) values[entry] = values[entry]!.add(Fraction.of(rows.weight[rule]!, departures[row]!));
  });

  /** What is gathered on the way to the pin, and over the same denominator times the pin's, on a round trip. */
  function gathered(amountAt: (state: number) => bigint): (ExactVector & { roundTrip: bigint }) | undefined {
    const rhs = departures.map((own, state) => (state === pin ? Fraction.ZERO : Fraction.of(amountAt(state), own)));
    const sums = solveExactly({ pattern, values }, rhs, plan!, maxBits, clock);
    return (
      sums && { ...sums, roundTrip: amountAt(pin) * sums.denominator + onwardOf(rows, policy[pin]!, sums.numerators) }
    );
  }
  const pay = gathered((state) => rows.price[policy[state]!]!);
  const time = pay && gathered((state) => (timed[state] ? rows.denominator[policy[state]!]! : 0n));
  if (!pay || !time?.roundTrip) return undefined;
  const bias = pay.numerators.map((sum, state) => sum * time.roundTrip - time.numerators[state]! * pay.roundTrip);
  const scale = pay.denominator * time.roundTrip;
  return { gain: Fraction.of(pay.roundTrip * time.denominator, scale), bias, scale };
}
