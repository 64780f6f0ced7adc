/** A certificate that the kernel has accepted. There is no other way to get bounds. */
import { isLeft, isRight } from "fp-ts/lib/Either.js";
import type { Budget, Certificate, checkCertificate, CheckedProof, Claim } from "../checker/index.js";
import type { Failure, Model, Proof, Quantity } from "../checker/index.js";
import type { Enclosure } from "../common/enclosure.js";
import type { Limits } from "../common/limits.js";

const CHANCES: readonly Quantity["of"][] = ["termination", "return", "reach", "avoid", "within", "after"];

/** What is known without a proof. */
export const rangeOf = ({ of }: Quantity): Enclosure => ({ lower: "0", upper: CHANCES.includes(of) ? "1" : "inf" });

/** A claim that a verdict relies on, with the number of the proof that gives it. */
export type Fact = { readonly proof: number; readonly claim: Claim };

/** One certificate as the kernel got it, and what was then taken from it. */
export type Consultation = { readonly input: unknown; readonly certificate: Certificate; readonly facts: Fact[] };

export interface Checker {
  readonly kernel: { readonly checkCertificate: typeof checkCertificate };
  readonly limits: Limits;
  /** What one call of the kernel may spend. */
  readonly budget: Budget;
  /** Filled if present, so that a second checker can be asked the same. */
  readonly record?: Consultation[];
}

/** The kernel's refusal, as data. `part` names what was refused, if that is not the certificate itself. */
export class KernelFailure extends Error {
  constructor(
    readonly failure: Failure,
    readonly part?: string,
  ) {
    super(`the checker refuses ${part ?? "the certificate"}: ${JSON.stringify(failure)}`);
  }
}

export class AcceptedProof {
  constructor(
    readonly model: Model,
    readonly written: Proof,
    private readonly checked: CheckedProof,
    private readonly onFact?: (claim: Claim) => void,
  ) {}

  /** Undefined if the proof cannot speak of that quantity. */
  enclose(quantity: Quantity): Enclosure | undefined {
    const enclosure = this.checked.enclose(quantity);
    if (isLeft(enclosure)) return undefined;
    this.onFact?.({ ...quantity, op: ">=", bound: enclosure.right.lower });
    this.onFact?.({ ...quantity, op: "<=", bound: enclosure.right.upper });
    return enclosure.right;
  }

  proves(claim: Claim): boolean {
    const proved = this.checked.proves(claim);
    if (isRight(proved) && proved.right) this.onFact?.(claim);
    return isRight(proved) && proved.right;
  }
}

export class Accepted {
  private constructor(
    readonly certificate: Certificate,
    readonly proofs: readonly AcceptedProof[],
  ) {}

  /** Takes JSON text or its value. Throws `KernelFailure`. */
  static by({ kernel, budget, record }: Checker, input: unknown, part?: string): Accepted {
    const checked = kernel.checkCertificate(input, budget);
    if (isLeft(checked)) throw new KernelFailure(checked.left, part);
    const { certificate, proofs } = checked.right;
    const facts: Fact[] = [];
    record?.push({ input, certificate, facts });
    const accepted = proofs.map((own, proof) => {
      const onFact = record && ((claim: Claim): void => void facts.push({ proof, claim }));
      return new AcceptedProof(certificate.model, certificate.proofs[proof]!, own, onFact);
    });
    return new Accepted(certificate, accepted);
  }
}
