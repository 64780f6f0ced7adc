/** Meters the checker's work, so that a small certificate cannot keep it busy. This can only refuse, never accept. */
import { malformed } from "./failure.js";

const meter = { left: Infinity };

export function allow(units: number): void {
  meter.left = units;
}

export function spend(units: number): void {
  meter.left -= units;
  if (meter.left < 0) malformed("work", "", "");
}
