/**
 * The limit-deterministic Büchi automaton of Esparza, Křetínský and Sickert's Master Theorem ("A unified translation of
 * linear temporal logic to ω-automata", JACM 2020). Its first part is progression. At some point it guesses which untils
 * hold infinitely often and which releases hold from then on, and a deterministic second part checks that guess.
 *
 * It is exact for decision processes: a scheduler with finite memory makes a finite chain, and in a bottom component of
 * that chain one guess is almost surely right, so the guess needs no knowledge of the future.
 */
import { cached } from "../../common/maps.js";
import { type Letter, Progression, type Residual, type Residuals } from "./progression.js";
import type { Term } from "./terms.js";

/** A deterministic automaton. Equal memories are the same object, and have the same `id`. */
export interface Monitor<Memory extends { readonly id: number }> {
  after(memory: Memory, letter: Letter): Memory;
  /** Whether nothing that follows can change the outcome. */
  isSettled(memory: Memory): boolean;
  show(memory: Memory): string;
}

export function firstPart(residuals: Residuals): Monitor<Residual> {
  const progression = new Progression(residuals);
  return {
    after: (residual, letter) => progression.after(residual, letter),
    isSettled: (residual) => residual === residuals.met || residual === residuals.failed,
    show: (residual) => residuals.show(residual),
  };
}

export interface Checking {
  readonly id: number;
  /** It must never fail. */
  readonly safety: Residual;
  /** The recurring untils are awaited in turn. */
  readonly turn: number;
  readonly awaited: Residual;
  /** Whether a whole round of turns has just ended. A run is accepted if that happens infinitely often. */
  readonly isAccepting: boolean;
}

export interface SecondPart extends Monitor<Checking> {
  /** Where the guess leads from a residual of the first part. */
  enter(residual: Residual): Checking;
}

type Guess = { readonly recurring: readonly Term[]; readonly lasting: readonly Term[] };

function secondPart(residuals: Residuals, formula: Term, { recurring, lasting }: Guess): SecondPart {
  const { terms, met, failed } = residuals;
  const passing = terms.fixedPointsIn(formula, "until").filter((until) => !recurring.includes(until));
  // In the paper's words these progress φ[X]ν and φ[Y]μ, where X is `recurring` and Y is `lasting`.
  const weakly = new Progression(residuals, new Map(passing.map((until) => [until, false])));
  const strongly = new Progression(residuals, new Map(lasting.map((release) => [release, true])));
  const invariant = lasting
    .map((one) => residuals.asking(terms.always(one)))
    .reduce((a, b) => residuals.and(a, b), met);
  const goals = recurring.length > 0 ? recurring.map((until) => residuals.asking(terms.eventually(until))) : [met];

  const all = new Map<string, Checking>();
  function checking(safety: Residual, turn: number, awaited: Residual): Checking {
    if (safety === failed) [turn, awaited] = [0, failed];
    const isAccepting = awaited === met && turn === goals.length - 1;
    return cached(all, `${safety.id} ${turn} ${awaited.id}`, () => ({
      id: all.size,
      safety,
      turn,
      awaited,
      isAccepting,
    }));
  }
  return {
    enter: (residual) => checking(residuals.and(residual, invariant), 0, goals[0]!),
    after({ safety, turn, awaited }, letter) {
      const next = awaited === met ? (turn + 1) % goals.length : turn;
      const goal = awaited === met ? goals[next]! : awaited;
      return checking(weakly.after(safety, letter), next, strongly.after(goal, letter));
    },
    isSettled: ({ safety }) => safety === failed,
    show: ({ safety, turn, awaited }) =>
      residuals.show(safety) + (recurring.length > 0 ? `; goal ${turn + 1}: ${residuals.show(awaited)}` : ""),
  };
}

function* subsetsOf<Item>(items: readonly Item[]): Generator<Item[]> {
  if (items.length === 0) return yield [];
  for (const rest of subsetsOf(items.slice(1))) yield* [[items[0]!, ...rest], rest];
}

/**
 * One for each guess. An until outside every release is met after finitely many steps, so it needs no guess, and only
 * the releases inside a recurring until do. Without any release, the first part is enough.
 */
export function* secondParts(residuals: Residuals, formula: Term): Generator<SecondPart> {
  const inside = (outer: readonly Term[], op: "until" | "release"): Term[] => [
    ...new Set(outer.flatMap((term) => residuals.terms.fixedPointsIn(term, op))),
  ];
  const releases = inside([formula], "release");
  if (releases.length === 0) return;
  for (const recurring of subsetsOf(inside(releases, "until")))
    for (const lasting of subsetsOf(inside(recurring, "release")))
      yield secondPart(residuals, formula, { recurring, lasting });
}
