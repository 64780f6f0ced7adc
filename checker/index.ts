/** The trusted checker. It has no I/O and no floats, and every verdict of ppcert comes from here. */
import { type Either, left, right } from "fp-ts/lib/Either.js";
import { readAutomaton } from "./automaton.js";
import { budget } from "./budget.js";
import { readEquations } from "./equations.js";
import { type Failure, type Malformed, reading, Refusal } from "./failure.js";
import { decodeClaim, decodeShape, parseJson } from "./json.js";
import { numeralsRead, read } from "./numerals.js";
import { counterexample, readProof } from "./proof.js";
import { show } from "./rational.js";
import type { Certificate, Claim, Quantity } from "./shape.js";
import type { Enclose, Enclosure } from "./system.js";

export type { Failure, Fault, Malformed, Rejected, Rule } from "./failure.js";
export type { Column } from "./column.js";
export type * from "./finite/shape.js";
export type * from "./shape.js";

/** Each end is `inf` or `n/d`, not always in lowest terms. */
type Bounds = { lower: string; upper: string };

/** What a valid proof establishes, whatever claims it lists. One with a strategy answers only `for: "some"`. */
export interface CheckedProof {
  enclose(quantity: Quantity): Either<Malformed, Bounds>;
  /** For a packed model: the same from each head alone, in their order. The quantity's `from` is not read. */
  encloseEach(quantity: Quantity): Either<Malformed, Bounds[]>;
  proves(claim: Claim): Either<Malformed, boolean>;
}
export type Checked = { readonly certificate: Certificate; readonly proofs: readonly CheckedProof[] };
export type Budget = { readonly digits?: number; readonly work?: number };

const shown = ([lo, hi]: Enclosure): Bounds => ({ lower: show(lo), upper: show(hi) });

/** A string is taken as JSON text, and anything else as its parsed value. */
export function checkCertificate(
  input: unknown,
  { digits = 20_000, work = Infinity }: Budget = {},
): Either<Failure, Checked> {
  function attempt<F, T>(run: () => T): Either<F, T> {
    budget.digits = digits;
    budget.work = work;
    reading("");
    try {
      return right(run());
    } catch (error) {
      if (error instanceof Refusal) return left(error.failure as F);
      throw error;
    } finally {
      numeralsRead.clear();
    }
  }

  const answering = (enclose: Enclose, size = 0): CheckedProof => ({
    enclose: (quantity) =>
      attempt(() => {
        // A caller's `from` is held to the schema too, which allows no empty one.
        decodeClaim({ of: "time", op: "=", bound: "0", from: quantity.from });
        return shown(enclose(quantity));
      }),
    encloseEach: (quantity) => attempt(() => Array.from({ length: size }, (_, head) => shown(enclose(quantity, head)))),
    proves: (claim) =>
      attempt(() => {
        decodeClaim(claim);
        return !counterexample(enclose(claim), claim.op, read(claim.bound));
      }),
  });

  return attempt(() => {
    const certificate = decodeShape(typeof input === "string" ? parseJson(input) : input);
    const { model } = certificate;
    const system = model.kind === "pps" ? readEquations(model) : readAutomaton(model);
    const checks = certificate.proofs.map((proof, position) => readProof(system, proof, position));
    system.complete?.();
    return { certificate, proofs: checks.map((check) => answering(check(), system.packedSize)) };
  });
}
