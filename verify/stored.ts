/** Runs the reduction of a stored answer again, and meets its obligations from the certificate. */
import { Doubt, InputError } from "../common/errors.js";
import { PastLimit } from "../common/limits.js";
import { cached } from "../common/maps.js";
import type { Goal, Problem, Reduced } from "../reductions/reduction.js";
import { Accepted, type Checker } from "./accepted.js";
import { TiedProof } from "./bounds.js";
import { type Loaded, printedQuery, type Recipe, stateFormula } from "./source.js";
import { runRounds, type Topic } from "./topic.js";
import { NotAProof, OtherModel } from "./verdict.js";

/** As schema/certificate.schema.json has it. None of it is believed. */
export interface StoredAnswer {
  readonly query: string;
  readonly from?: string;
  readonly hints?: Readonly<Record<string, unknown>>;
  readonly claims: readonly string[];
  /** A part without a certificate is the enclosing one. */
  readonly parts: readonly { readonly name: string; readonly certificate?: unknown }[];
}
export type Stored = { readonly recipe?: Recipe; readonly answers: readonly StoredAnswer[] };

export interface Replayed {
  readonly reduced: Reduced;
  proofsFor(goals: readonly Goal[]): readonly TiedProof[];
}

/** An answer that does not fit its source is no proof. Only a limit or a doubt is the user's to mend. */
export function orNotAProof<T>({ query }: StoredAnswer, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (error instanceof PastLimit) throw new InputError(error.message);
    if (error instanceof Doubt || !(error instanceof InputError || error instanceof NotAProof)) throw error;
    if (error instanceof OtherModel) throw new OtherModel(`for ${query}, ${error.difference}`);
    throw new NotAProof(`its answer for ${query} fails: ${error.message}`);
  }
}

/** A string would be taken for JSON text, which a stored part is not. */
export const acceptPart = (checker: Checker, part: unknown, query: string): Accepted =>
  Accepted.by(checker, typeof part === "object" ? part : null, `its answer for ${query}`);

/** Asking for proofs ties a part to the source. `tieUp` does that where no claim has, which the enclosing one needs. */
export function replay(
  answer: StoredAnswer,
  enclosing: Accepted,
  loaded: Loaded,
  checker: Checker,
  notes: string[],
): Replayed & { topic: Topic; tieUp(): void } {
  const [{ file, source }, { limits }] = [loaded, checker];
  const accept = (part: unknown): Accepted => acceptPart(checker, part, answer.query);
  const parts = new Map(
    answer.parts.map(({ name, certificate }) => [name, certificate === undefined ? enclosing : accept(certificate)]),
  );
  const tied = new Map<Problem, TiedProof[]>();
  const proofsAbout = (problem: Problem): TiedProof[] =>
    cached(tied, problem, () => (parts.has(problem.name) ? TiedProof.allOf(parts.get(problem.name)!, problem) : []));
  const proofsFor = (goals: readonly Goal[]): TiedProof[] =>
    [...new Set(goals.map(({ problem }) => problem))].flatMap(proofsAbout);

  const { question } = printedQuery(loaded, answer.query, limits);
  const topic = { question, from: answer.from === undefined ? undefined : stateFormula(answer.from, loaded, limits) };
  const hints = new Map(Object.entries(answer.hints ?? {}));
  const reduced = runRounds(
    topic,
    { file, source, limits, notes, hints: (name, _, { prefix }) => hints.get(prefix + name) },
    ({ goals }) => proofsFor(goals),
  );

  const isEnclosingLoose = (): boolean =>
    [...parts].some(([name, part]) => part === enclosing && ![...tied.keys()].some((posed) => posed.name === name));
  function tieUp(): void {
    for (const optimum of reduced.hasChoices ? (["min", "max"] as const) : [undefined])
      if (isEnclosingLoose() || (answer.claims.length === 0 && optimum !== "max"))
        proofsFor(reduced.under(optimum).goals);
    if (isEnclosingLoose()) throw new NotAProof("it has no use for the certificate's own model");
  }
  return { topic, reduced, proofsFor, tieUp };
}
