/** The upper and the lower rule of ../rules.ts, by the flat evaluator. Each part has an affine map of its own. */
import type { Column } from "../column.js";
import { atMost } from "../integers.js";
import { overOneDenominator } from "../numerals.js";
import { less, ONE } from "../rational.js";
import type { Vector } from "../shape.js";
import type { Context } from "./context.js";
import { type Affine, imageAt } from "./evaluator.js";

/** With inf, fractions or very small numbers, there may be no short denominator for all. */
const isShort = (column?: Column): unknown => column?.numbers.every((numeral) => !/[i/]|-\d{4}/.test(numeral));

/** Whether the premises of the upper rule hold, or if not `up` those of the lower.
 * `false` decides nothing: the general evaluator then checks, and says where it fails. */
export function holdsFlat(context: Context, up: boolean): unknown {
  const { proof, firstRule, target, stop } = context;
  const { packed }: Vector = (up ? proof.upper : proof.lower) ?? {};

  return (
    packed &&
    Object.entries(packed).every(([part, column]) => {
      const direction = up ? column : (proof.direction as Vector)?.packed?.[part as "time"];
      // A `stop` head pays only what the head itself costs, which is left to the general evaluator.
      if (![column, direction].every(isShort) || (part === "cost" && stop.length)) return false;
      const [scale, x] = overOneDenominator(column);
      const v = up ? [] : overOneDenominator(direction!)[1];
      const linear: Affine = { isHalted: context.isStopped, scale, up };
      const f: Affine = {
        ...linear,
        gain(choice, head) {
          if (part === "reach") return target[head];
          return target[head] ? undefined : part === "time" ? ONE : context.cost(choice);
        },
      };

      return context.headOf.every((head, choice) => {
        // An absent row is inf in `upper` and 0 in `lower`, and needs no test.
        if (!column.places[head] || !context.isOpen(choice, head)) return true;
        const image = imageAt(context, f, x, choice);
        if (!up) return atMost(x[head]!, image) && !atMost(v[head]!, imageAt(context, linear, v, choice));
        if (part === "time" && !target[head] && (stop[head] ?? less(context.rowOf[choice]!.mass, ONE))) return false;
        const successors = context.targets.subarray(firstRule[choice], firstRule[choice + 1]);
        return atMost(image, x[head]!) && (context.isStopped(head) ?? successors.every((next) => column.places[next]));
      });
    })
  );
}
