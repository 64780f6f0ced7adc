/** Filters inside a calculation. The values are those at the filter's states. */
import { type Enclosure, isBelow, maximum, minimum, scaledSum } from "../../common/enclosure.js";
import { Fraction } from "../../common/fraction.js";
import { truthOf } from "./intervals.js";

type Join = (values: readonly Enclosure[]) => Enclosure;

const least: Join = (values) => values.reduce(minimum);
const greatest: Join = (values) => values.reduce(maximum);

export const JOINED = {
  state: (values) => values[0]!,
  min: least,
  max: greatest,
  forall: least,
  exists: greatest,
  sum: (values) => scaledSum(values),
  count: (values) => scaledSum(values),
  avg: (values) => scaledSum(values, Fraction.of(1, values.length)),
} satisfies Record<string, Join>;

/** Whether each value is the extreme one. It is held against the others alone, since it always ties with itself. */
export function areExtreme(values: readonly Enclosure[], op: "argmin" | "argmax"): Enclosure[] {
  const [best, worst] = op === "argmin" ? (["lower", "upper"] as const) : (["upper", "lower"] as const);
  const beats = (a: string, b: string): boolean => (op === "argmin" ? isBelow(a, b) : isBelow(b, a));
  const rivals = values
    .toSorted((a, b) => Number(beats(b[best], a[best])) - Number(beats(a[best], b[best])))
    .slice(0, 2);
  const extreme = (op === "argmin" ? least : greatest)(values);
  return values.map((value) => {
    const rival = rivals[value === rivals[0] ? 1 : 0];
    return truthOf(!rival || !beats(rival[best], value[worst]), beats(extreme[worst], value[best]));
  });
}
