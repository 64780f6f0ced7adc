/** From the bounds in a question to the times of one of the kernel's quantities. */
import type { Quantity } from "../../checker/index.js";
import { divideRounding, Fraction } from "../../common/fraction.js";
import type { Question, Window } from "../../query/syntax.js";

/** Whole steps are written in digits. */
const spelt = (time: Fraction): string => (time.den === 1n ? String(time.num) : time.toString());
const rounded = ({ num, den }: Fraction, way: "up" | "down"): Fraction => Fraction.of(divideRounding(num, den, way));

/** Undefined for an empty window. In continuous time nothing happens at a given instant, so only 0 is special. */
export function quantityIn({ from, to }: Window, isContinuous?: boolean): Quantity | undefined {
  let [opens, closes] = [Fraction.parse(from?.bound ?? "0"), to && Fraction.parse(to.bound)];
  if (!isContinuous) {
    opens = from?.strict ? rounded(opens, "down").add(Fraction.ONE) : rounded(opens, "up");
    closes &&= to!.strict ? rounded(closes, "up").sub(Fraction.ONE) : rounded(closes, "down");
  }
  const length = closes?.sub(opens);
  if (length && (length.sign < 0 || (length.sign === 0 && isContinuous && (from?.strict || to!.strict))))
    return undefined;
  if (opens.sign === 0 && !from?.strict) return length ? { of: "within", at: spelt(length) } : { of: "reach" };
  return { of: "after", at: spelt(opens), ...(length && { length: spelt(length) }) };
}

/** What the kernel is asked for a question, if it is one of these. A sweep reads the times off it. */
export function quantityFor(question: Question, isContinuous?: boolean): Quantity | undefined {
  if (question.kind === "bounded" && question.window.cost === undefined)
    return quantityIn(question.window, isContinuous) ?? { of: "within", at: "0" };
  if (question.kind === "instant") return { of: "instant", at: spelt(Fraction.parse(question.time)) };
  if (question.kind !== "cumulative") return undefined;
  const time = Fraction.parse(question.steps);
  return { of: "cumulative", at: spelt(isContinuous ? time : rounded(time, "down")) };
}
