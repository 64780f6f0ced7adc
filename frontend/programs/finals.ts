/** The names of the costs behind `E=? [value]`. They hold a double quote, which no cost of a program can. */
import { quote } from "../../common/names.js";
import { showExpression } from "../../query/show.js";
import type { Expression } from "../../query/syntax.js";

/** The expected total of this cost is the expected final value, where a run that does not terminate counts 0. */
export const finalName = (value: Expression): string => `#final ${quote(showExpression(value))}`;

/**
 * A model has this cost in the place of the other where a counter has no bound and a run may fail to terminate. A run
 * that terminates has paid the final value, but the others pay too. So the expected final value is the total if
 * termination is almost sure, and in any case the mean given termination times the probability of termination.
 */
export const accruedName = (value: Expression): string => `#accrued ${quote(showExpression(value))}`;

/** The text of the expression in either name. Undefined for any other cost. */
export function valueNamedBy(cost: string): string | undefined {
  const quoted = /^#(?:final|accrued) ("(?:[^"\\\p{Cc}]|\\["\\bfnrt]|\\u[\da-f]{4})*")$/u.exec(cost)?.[1];
  return quoted === undefined ? undefined : (JSON.parse(quoted) as string);
}
