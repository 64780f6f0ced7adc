/** What an exporter needs of a certificate that may speak of time, and so may have no plain form. */
import type { Certificate } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { expandCertificate } from "../../model/encoding/index.js";
import { type Indexed, indexCertificate } from "./indexed.js";

export interface IndexedWithTime extends Indexed {
  /** For a model that is still packed. Its head i has the symbol i, so that a column is in the order of the symbols. */
  readonly finite?: { readonly size: number; readonly start: number; readonly rate?: Fraction };
}

/** The drifts and horizons stay in the certificate's own proofs, which have the same order. */
export function indexWithTime(certificate: Certificate): IndexedWithTime {
  const { model, proofs } = certificate;
  if (model.kind === "pps" || !model.packed) return indexCertificate(certificate);
  const { rate, ...packed } = model.packed;
  const untimed = proofs.map((proof) => ({ ...proof, average: undefined, horizon: undefined }));
  const plain = expandCertificate({ ...certificate, model: { ...model, packed }, proofs: untimed });
  const size = (packed.choices ?? packed.rows).length;
  return {
    ...indexCertificate(
      plain,
      Array.from({ length: size }, (_, head) => String(head)),
    ),
    finite: { size, start: Number(model.start[1]), rate: rate === undefined ? undefined : Fraction.parse(rate) },
  };
}
