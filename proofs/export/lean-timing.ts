/** A proof's evidence about time as a Lean definition. The heads of a packed model keep their numbers. */
import type { Certificate, Column, Drift, Horizon, Pass, Proof } from "../../checker/index.js";
import { Fraction } from "../../common/fraction.js";
import { numeralAt } from "../../model/encoding/index.js";
import { list, rational, structure } from "./lean-data.js";
import { ratio } from "./lean-evidence.js";

const SIDES = { down: ".lower", up: ".upper", min: ".lower", max: ".upper" };

const time = (numeral: string): string => rational(Fraction.parse(numeral));
const optional = (text: string | undefined): string => (text === undefined ? "none" : `some (${text})`);

const column = (own: Column): string =>
  `List.toArray ${list(own.places.map((_, head) => ratio(Fraction.parse(numeralAt(own, head) ?? "0"))))}`;
const columns = ({ bias, gain }: Drift): string => `${column(bias)}, ${column(gain)}`;

const drift = (own: Drift): string =>
  `⟨${columns(own)}, ${ratio(Fraction.parse(own.ratio ?? "1"))}, ${own.falling === true}⟩`;
const pass = ({ steps, jump }: Pass): string =>
  `⟨${steps}, ${optional(jump && `${drift(jump.lower!)}, ${drift(jump.upper!)}`)}⟩`;

function horizonOf(horizon: Horizon, start: number, inKernel: boolean): string {
  const { of, times, scale, round, optimum, everywhere, window } = horizon;
  const fields = [
    `⟨${time(scale)}, ${SIDES[round]}, ${inKernel}⟩`,
    `.${of}`,
    list(times.map(time)),
    pass(horizon),
    optional(optimum && SIDES[optimum]),
    optional(everywhere ? undefined : String(start)),
    optional(window && `${time(window.length)}, ${pass(window)}`),
  ];
  return `⟨${fields.join(", ")}⟩`;
}

/** Nothing, if the proof has no rule for time. */
export function timingOf(
  { average, horizon }: Proof,
  { size, start }: { size: number; start: number },
  name: string,
  def: string,
  inKernel: boolean,
): string | undefined {
  if (!average && !horizon) return undefined;
  const lower = average?.lower ? columns(average.lower) : "#[], #[]";
  return structure(def, name, "Timing", {
    size: String(size),
    average: average && `some ⟨(${lower}), ${optional(average.upper && columns(average.upper))}⟩`,
    horizon: horizon && `some ${horizonOf(horizon, start, inKernel)}`,
  });
}

/** Steps times rules. Lean's kernel keeps about 60 kB for each. */
const MOST_FOR_THE_KERNEL = 50_000;

/** Whether checking a horizon without `native_decide` would take gigabytes. */
export function hasLongHorizon({ model, proofs }: Certificate): boolean {
  const rules = (model.kind === "ppda" && model.packed?.targets.length) || 0;
  return proofs.some(
    ({ horizon }) => ((horizon?.steps ?? 0) + (horizon?.window?.steps ?? 0)) * rules > MOST_FOR_THE_KERNEL,
  );
}
