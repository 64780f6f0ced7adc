/** The kernel without a limit on work, for certificates of our own. It keeps count of what they took. */
import { isLeft, right } from "fp-ts/lib/Either.js";
import { budget } from "../../checker/budget.js";
import { checkCertificate, type CheckedProof } from "../../checker/index.js";
import type { Limits } from "../../common/limits.js";
import type { Checker } from "../../verify/accepted.js";

/** Out of reach, and still exact as a double. */
const PLENTY = 2 ** 50;

let spent = 0;

/** Of all such checks in this thread so far. */
export const workSpent = (): number => spent;

/** Each call of the kernel starts with the whole budget. */
function metered<Args extends unknown[], Result>(call: (...args: Args) => Result): (...args: Args) => Result {
  return (...args) => {
    const result = call(...args);
    spent += PLENTY - budget.work;
    return result;
  };
}

/** A stored certificate lists its claims, so their work counts too. */
const withClaims = (proof: CheckedProof): CheckedProof => ({ ...proof, proves: metered(proof.proves) });

const kernel: Checker["kernel"] = {
  checkCertificate(input, allowed) {
    const checked = metered(checkCertificate)(input, allowed);
    return isLeft(checked) ? checked : right({ ...checked.right, proofs: checked.right.proofs.map(withClaims) });
  },
};

export const meteredChecker = (limits: Limits): Checker => ({
  kernel,
  limits,
  budget: { digits: limits.digits, work: PLENTY },
});
