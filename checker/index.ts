/** The trusted checker. It has no I/O and no floats, and every verdict of ppcert comes from here. */
import { type Either, flattenW, isLeft, left, right } from "fp-ts/lib/Either.js";
import { readAutomaton } from "./automaton.js";
import { readEquations } from "./equations.js";
import { type Failure, type Malformed, malformed, MalformedError } from "./failure.js";
import { decodeClaim, decodeShape, parseJson } from "./json.js";
import { counterexample, readProof } from "./proof.js";
import { parse, show } from "./rational.js";
import type { Certificate, Claim, Quantity } from "./shape.js";
import type { Enclosure, ReadNumber } from "./system.js";
import { allow } from "./work.js";

export type { Failure, Fault, Malformed, Rejected, Rule } from "./failure.js";
export type * from "./shape.js";

/** What a valid proof establishes under its measure, whatever claims it happens to list. */
export interface CheckedProof {
  /** Each end is `inf` or `n/d`, not always in lowest terms. */
  enclose(quantity: Quantity): Either<Malformed, { lower: string; upper: string }>;
  proves(claim: Claim): Either<Malformed, boolean>;
}
export type Checked = { readonly certificate: Certificate; readonly proofs: readonly CheckedProof[] };
export type Budget = { readonly digits?: number; readonly work?: number };

const showEnds = ([lo, hi]: Enclosure): { lower: string; upper: string } => ({ lower: show(lo), upper: show(hi) });

/** A string is taken as JSON text, and anything else as its parsed value. */
export function checkCertificate(input: unknown, budget: Budget = {}): Either<Failure, Checked> {
  const { digits = 20_000, work = Infinity } = budget;
  const read: ReadNumber = (numeral, path) => parse(numeral, digits) ?? malformed("digits", path, numeral);
  function attempt<T>(run: () => T): Either<Malformed, T> {
    allow(work);
    try {
      return right(run());
    } catch (error) {
      if (error instanceof MalformedError) return left(error.cause as Malformed);
      throw error;
    }
  }

  function check(): Either<Failure, Checked> {
    const certificate = decodeShape(typeof input === "string" ? parseJson(input) : input);
    const { model } = certificate;
    const members = [model, ...certificate.proofs.flatMap((proof) => [proof, ...proof.claims])].flatMap(Object.keys);
    const unread = members.find((key) => /^(choices|packed|strategy|least|for|from)$/.test(key));
    if (unread) malformed("misplaced", "", unread);
    const system = model.kind === "pps" ? readEquations(model, read) : readAutomaton(model, read);
    const pending = certificate.proofs.map((proof, index) => readProof(system, read, proof, `/proofs/${index}`));
    system.complete?.();
    const proofs: CheckedProof[] = [];
    for (const checkProof of pending) {
      const outcome = checkProof();
      if (isLeft(outcome)) return left({ kind: "rejected", proof: proofs.length, ...outcome.left });
      const enclose = (quantity: Quantity): Enclosure =>
        quantity.from ? malformed("misplaced", "", "from") : outcome.right(quantity, "");
      proofs.push({
        enclose: (quantity) => attempt(() => showEnds(enclose(quantity))),
        proves: (claim) => attempt(() => !counterexample(enclose(decodeClaim(claim)), claim.op, read(claim.bound, ""))),
      });
    }
    return right({ certificate, proofs });
  }
  return flattenW(attempt(check));
}
