/** The kernel without a limit on work, for certificates of our own. It keeps count of what they took. */
import { budget } from "../../checker/budget.js";
import { checkCertificate } from "../../checker/index.js";
import type { Limits } from "../../common/limits.js";
import type { Checker } from "../../verify/accepted.js";

/** Out of reach, and still exact as a double. */
const PLENTY = 2 ** 50;

let spent = 0;

/** Of all such checks in this thread so far. */
export const workSpent = (): number => spent;

const kernel: Checker["kernel"] = {
  checkCertificate(input, allowed) {
    const checked = checkCertificate(input, allowed);
    spent += PLENTY - budget.work;
    return checked;
  },
};

export const meteredChecker = (limits: Limits): Checker => ({
  kernel,
  limits,
  budget: { digits: limits.digits, work: PLENTY },
});
