/** No certificate is stored that `check` would refuse as too large under the same limits. */
import { isLeft } from "fp-ts/lib/Either.js";
import { type Certificate, checkCertificate } from "../../checker/index.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { certificateBytes } from "../files/certificate-text.js";
import { workSpent } from "./metered.js";
import { workAllowed } from "./verifier.js";

/** Each proof was checked when it was found, though perhaps in another encoding, so that work is a close estimate. */
const MARGIN = 2;
const NOT_WRITTEN = "check would refuse the certificate, so it was not written: it";

/** The certificates in a value, with those that they keep in their `meta`. */
function certificatesIn(value: unknown): Certificate[] {
  if (typeof value !== "object" || value === null) return [];
  if (!("proofs" in value)) return Object.values(value).flatMap(certificatesIn);
  return [value as Certificate, ...certificatesIn((value as Certificate).meta)];
}

export function refuseTooManyBytes(bytes: number, limits: Limits, file: string): void {
  if (bytes > limits.bytes) throw pastLimit(limits, "bytes", `${NOT_WRITTEN} has ${bytes} bytes`, { file });
}

/** Its text, in pieces. Only a certificate that may be near the limit on work is checked a second time. */
export function storableBytes(certificate: Certificate, limits: Limits, file: string): Uint8Array[] {
  const pieces = certificateBytes(certificate);
  const bytes = pieces.reduce((sum, piece) => sum + piece.length, 0);
  refuseTooManyBytes(bytes, limits, file);
  if (MARGIN * workSpent() <= workAllowed(limits, bytes)) return pieces;
  const budget = { digits: limits.digits, work: workAllowed(limits, Buffer.concat(pieces).toString().length) };
  for (const part of certificatesIn(certificate)) {
    const checked = checkCertificate(part, budget);
    if (isLeft(checked) && checked.left.kind === "malformed" && checked.left.fault === "work")
      throw pastLimit(limits, "work", `${NOT_WRITTEN} demands too much work of the checker`, { file });
  }
  return pieces;
}
