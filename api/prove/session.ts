/** What becomes of each query of one job. */
import { InputError } from "../../common/errors.js";
import { PastLimit } from "../../common/limits.js";
import { TimeUp } from "../../generator/clock.js";
import type { Query } from "../../query/syntax.js";
import { boundingOf } from "../../reductions/open/questions.js";
import { EmptyFilter } from "../../reductions/subject.js";
import { type Inquiry, verdictFrom } from "../../verify/inquiry.js";
import type { Loaded } from "../../verify/source.js";
import { topicOf } from "../../verify/topic.js";
import { undecided, type Verdict } from "../../verify/verdict.js";
import type { Effort } from "../jobs/goal.js";
import { type Part, steer, type Steered } from "./steer.js";

export const OUT_OF_TIME = "the time ran out while the model was built";

/** For the frontend: reports progress, and throws once the time is up. */
export function tickOf({ deadline = Infinity, onProgress }: Effort): (activity: string) => void {
  return (activity) => {
    onProgress?.(activity);
    if (Date.now() > deadline) throw new TimeUp();
  };
}

export type Pending = { readonly query: Query; readonly inquiry: Inquiry };

export class Session {
  readonly notes: string[];
  /** The error says why that query is refused. */
  readonly outcomes = new Map<Query, Verdict | InputError>();
  /** The proofs that were found for each query. */
  readonly support = new Map<Query, readonly Part[]>();
  /** Where a query fails that must hold in several states, as a place among those. */
  readonly failingStates = new Map<Query, number>();

  /** The size of the first model that a reduction built, where only building tells it. */
  summary: string | undefined;

  /** The queries whose model is past a limit, and for which a part of it may do. */
  readonly tooLarge = new Map<Query, PastLimit>();

  /** Unless it is `lenient`, the first query that is refused ends the job. */
  constructor(
    readonly loaded: Loaded,
    readonly effort: Effort,
    readonly lenient: boolean,
  ) {
    this.notes = [...loaded.notes];
  }

  /** Undefined if the work for these queries is refused, or runs out of time. After a `last` one, no part is tried. */
  attempt<T>(queries: readonly Query[], work: () => T, last = false): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof TimeUp) queries.forEach((query) => this.outcomes.set(query, undecided(query, OUT_OF_TIME)));
      else if (error instanceof EmptyFilter && queries.every(({ unnarrowed }) => unnarrowed))
        queries.forEach((query) => this.outcomes.set(query, error));
      else if (!(error instanceof InputError)) throw error;
      else this.refuse(queries, error, last);
      return undefined;
    }
  }

  /** The last round. */
  answer(pending: readonly Pending[], obstacle?: string): Steered {
    const steered = steer(
      pending.map(({ inquiry }) => inquiry),
      this.effort,
      obstacle,
    );
    pending.forEach(({ query, inquiry }, i) => {
      const failing = steered.answers[i]!.verdict === "refuted" ? inquiry.failingState?.(steered.proofs) : undefined;
      if (failing !== undefined) this.failingStates.set(query, failing);
      this.outcomes.set(query, verdictFrom(query, steered.answers[i], OUT_OF_TIME));
      this.support.set(query, steered.support[i]!);
    });
    return steered;
  }

  private refuse(queries: readonly Query[], error: InputError, last: boolean): void {
    const { file, source } = this.loaded;
    const placed = error.place.file === undefined ? new InputError(error.message, { file }) : error;
    if (queries.length === 0) throw placed;
    for (const query of queries) {
      const isTooLarge = error instanceof PastLimit && (error.limit === "states" || error.limit === "digits");
      const { question, from } = topicOf(query, source);
      const mayCut = !last && !from && boundingOf(question, source);
      if (isTooLarge && mayCut) this.tooLarge.set(query, error);
      else if (this.lenient) this.outcomes.set(query, placed);
      else throw placed;
    }
  }
}
