/** The points of a sweep that differ only in a bound on time share one pass of the horizon rule, for all their times. */
import { isDeepStrictEqual } from "node:util";
import type { Certificate, Proof, Quantity } from "../../checker/index.js";
import { once } from "../../common/maps.js";
import { isTimed } from "../../generator/horizon/index.js";
import type { Ending } from "../../generator/index.js";
import type { Accepted } from "../../verify/accepted.js";
import type { Stored } from "../../verify/stored.js";

/** Accepted proposals, ever better. One that the checker refuses is undefined. */
export type Proposals = Iterator<Accepted | undefined, Ending>;

/** The constant that changes fastest may be the model's own, so several models take turns. */
const MOST_MODELS = 16;

/** Each call gives the same proposals from the first, and only those that are new cost work. */
function replayable(proposals: Proposals): () => Proposals {
  const drawn: ReturnType<Proposals["next"]>[] = [];
  return () => {
    let position = 0;
    return { next: () => (drawn[position++] ??= proposals.next()) };
  };
}

export class SharedPasses {
  private readonly met: { key: unknown; replay?: () => Proposals }[] = [];
  private readonly asked: () => readonly Quantity[];

  /** `asked` gives the quantities of all points. */
  constructor(asked: () => readonly Quantity[]) {
    this.asked = once(asked);
  }

  /**
   * `about` is the model and all else that a search depends on. The first point to meet a model searches alone, as the
   * model may change with every point.
   */
  proposalsFor(about: unknown, own: readonly Quantity[], search: (all: readonly Quantity[]) => Proposals): Proposals {
    const [first] = own;
    if (own.length > 1 || !isTimed(first!)) return search(own);
    const key = [about, { ...first, at: undefined }];
    const known = this.met.find((one) => isDeepStrictEqual(one.key, key));
    if (!known) this.met.splice(0, this.met.push({ key }) - MOST_MODELS);
    const alike = known
      ? this.asked()
          .filter(isTimed)
          .filter(({ of, length }) => of === first.of && length === first.length)
      : [];
    if (!known || !alike.some(({ at }) => at === first.at)) return search(own);
    return (known.replay ??= replayable(search(alike.map(({ at }) => ({ ...first, at })))))();
  }
}

/** The enclosure at a time does not depend on the other times, so a point's certificate needs only its own. */
export function withOwnTimes(certificate: Certificate): Certificate {
  function narrowed(proof: Proof): Proof {
    const times = [...new Set(proof.claims.flatMap((claim) => ("at" in claim ? (claim.at ?? []) : [])))];
    const isShared = proof.horizon && times.length > 0;
    return isShared ? { ...proof, horizon: { ...proof.horizon!, times } } : proof;
  }
  const answers = (certificate as Partial<Stored>).answers?.map((answer) => ({
    ...answer,
    parts: answer.parts.map((part) =>
      part.certificate ? { ...part, certificate: withOwnTimes(part.certificate as Certificate) } : part,
    ),
  }));
  return { ...certificate, proofs: certificate.proofs.map(narrowed), ...(answers && { answers }) };
}
