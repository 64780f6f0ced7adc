/** What the three routes of `prove` share: each gives a part of the certificate, and may set queries aside. */
import type { Certificate, Model } from "../../checker/index.js";
import { InputError } from "../../common/errors.js";
import { expandCertificate, expandModel, termCount } from "../../model/encoding/index.js";
import type { Query } from "../../query/syntax.js";
import { TimeUp } from "../../generator/clock.js";
import type { Loaded } from "../../verify/source.js";
import type { Effort } from "../jobs/goal.js";

/** Up to this many rules or terms, a certificate stays plain, and so readable. */
const MOST_PLAIN_RULES = 50_000;

export const OUT_OF_TIME = "the time ran out while the model was built";

/** For the frontend: reports progress, and throws once the time is up. */
export function tickOf({ deadline = Infinity, onProgress }: Effort): (activity: string) => void {
  return (activity) => {
    onProgress?.(activity);
    if (Date.now() > deadline) throw new TimeUp();
  };
}

export class Session {
  readonly notes: string[];
  /** Why a query stayed undecided. */
  readonly reasons = new Map<Query, string>();
  readonly refusals = new Map<Query, InputError>();

  /** Unless it is `lenient`, the first query that is refused ends the job. */
  constructor(
    readonly loaded: Loaded,
    readonly effort: Effort,
    readonly lenient: boolean,
  ) {
    this.notes = [...loaded.notes];
  }

  /** Undefined if the work for these queries is refused, or runs out of time. */
  attempt<T>(queries: readonly Query[], work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof TimeUp) queries.forEach((query) => this.reasons.set(query, OUT_OF_TIME));
      else if (!(error instanceof InputError)) throw error;
      else
        this.refuse(
          queries,
          error.place.file === undefined ? new InputError(error.message, { file: this.loaded.file }) : error,
        );
      return undefined;
    }
  }

  private refuse(queries: readonly Query[], error: InputError): void {
    if (!this.lenient || queries.length === 0) throw error;
    for (const query of queries) this.refusals.set(query, error);
  }
}

function staysPlain(model: Model, { encoding }: Effort): boolean {
  const size = model.kind === "pps" ? termCount(model) : (model.packed?.targets.length ?? 0);
  return encoding !== "compact" && size <= MOST_PLAIN_RULES;
}

/** The same certificate, expanded if it is small and may be plain. */
export const plainIfSmall = (certificate: Certificate, effort: Effort): Certificate =>
  staysPlain(certificate.model, effort) ? expandCertificate(certificate) : certificate;

/** A small system is proved in the form in which it is stored, so that it is checked only once. */
export const posedForm = (model: Model, effort: Effort): Model =>
  model.kind === "pps" && staysPlain(model, effort) ? expandModel(model) : model;
