/** The horizon rule: each claim about a time as a recurrence, whose steps ./pass.ts takes. */
import { malformed } from "../failure.js";
import { type Integer, NOUGHT } from "../integers.js";
import { read } from "../numerals.js";
import { fraction, INF, inverse, mul, scaled, ZERO } from "../rational.js";
import type { Enclose } from "../system.js";
import type { Context } from "./context.js";
import { type Affine, bestImage } from "./evaluator.js";
import { runPass } from "./pass.js";
import type { Horizon } from "./shape.js";

/** `ordinary` is what the proof's other rules give. */
export function horizons(context: Context, horizon: Horizon, ordinary: Enclose): Enclose {
  const { target, stop, rate } = context;
  const { of, times, window, optimum } = horizon;
  const scale = read(horizon.scale);
  const all = [...new Set(context.headOf)];
  const free: Affine = { scale: scale.num, up: horizon.round === "up" };
  const paying = { ...free, gain: context.cost };
  const within: Affine = { ...free, isHalted: context.isStopped, gain: (_, head) => target[head] };
  /** opt g, rounded down and up. */
  const gains = (f: Affine): Integer[][] => [false, true].map((up) => bestImage(context, { ...f, up }, []));

  function outsetOfAfter(): Integer[][] {
    const rest = window && runPass(context, within, gains(within), window, [window.length], all);
    return [0, 1].map((side) =>
      all.map((head) => {
        if (rate && stop[head]) return NOUGHT;
        return rest
          ? rest[side]![0]!(head)
          : scaled(scale.num, ordinary({ of: "reach", for: "some" }, head)[side]!, side > 0);
      }),
    );
  }

  const f = { within, after: { ...free, isHalted: (head: number) => stop[head] }, instant: free, cumulative: paying }[
    of
  ];
  const outset = of === "after" ? outsetOfAfter() : gains({ within, instant: paying, cumulative: free }[of]);
  const found = runPass(context, f, outset, horizon, times, horizon.everywhere ? all : [context.start]);

  const unit = inverse(mul(scale, read((of === "cumulative" && rate) || "1")));
  return (quantity, head) => {
    const time = quantity.of === of && quantity.length === window?.length ? times.indexOf(quantity.at!) : -1;
    if (time < 0) malformed("misplaced", quantity.of);
    const [lo, hi] = found.map((side) => mul(fraction(side[time]!(head!)), unit));
    // An optimum bounds the other schedulers on one side only.
    const open = !quantity.for && optimum;
    return [open === "max" ? ZERO : lo!, open === "min" ? INF : hi!];
  };
}
