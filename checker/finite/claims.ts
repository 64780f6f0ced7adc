/** The claims about time and the long run. */
import { malformed } from "../failure.js";
import { fraction, INF, ZERO } from "../rational.js";
import { type Enclose, type Enclosure, entryOf, type Vector } from "../system.js";
import type { Context } from "./context.js";
import { demandDrift } from "./drift.js";
import { horizons } from "./horizon.js";

/** With β = 1 in the drift rule, the cost of n steps is within max h of n·d. So d bounds the long-run average. */
function averages(context: Context, u: Vector): Enclose {
  const { measure, average } = context.proof;
  const isTimed = measure?.target === undefined ? undefined : (head: number) => context.target[head];
  // Otherwise a run might take steps for ever in no time.
  if (isTimed)
    for (const head of context.headOf)
      context.demand("zeno", entryOf("time", head), u(entryOf("time", head)), "<", INF);

  const drifts = [average!.lower, average!.upper].map(
    (drift, side) => drift && demandDrift(context, { gain: context.cost }, drift, side > 0, context.isOpen, isTimed),
  );
  return (_, head) => {
    if (head! >= context.heads.packedSize) malformed("misplaced", "from");
    return drifts.map((own, side) => (own ? fraction(own[2][head!]!, own[0]) : side ? INF : ZERO)) as Enclosure;
  };
}

/** Applies the proof's drift and horizon rules. `ordinary` and u are what its other rules gave. */
export function timedClaims(context: Context, ordinary: Enclose, u: Vector): Enclose {
  const { average, horizon } = context.proof;
  const averageAt = average && averages(context, u);
  const horizonAt = horizon && horizons(context, horizon, ordinary);
  return (quantity, head) =>
    (quantity.of === "average" ? averageAt : horizonAt)?.(quantity, head) ?? malformed("misplaced", quantity.of);
}
