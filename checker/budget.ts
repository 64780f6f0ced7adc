/** Limits the checker's work, so that a small certificate cannot keep it busy. This can only refuse, never accept. */
import { malformed, reading } from "./failure.js";

export const budget = { work: Infinity, digits: Infinity };

export function spend(units: number): void {
  budget.work -= units;
  if (budget.work >= 0) return;
  reading("");
  malformed("work", "");
}
