/** The heads of a program with choices in its own words, for writing a strategy. */
import { cached } from "../../../common/maps.js";
import type { Wording } from "../../../model/source.js";
import type { Program } from "../ir.js";
import type { Frame } from "./frames.js";
import type { FoundHead } from "./heads.js";
import { showValue } from "./layout.js";

/** The blocks of `{ ... } [] { ... }`. */
export const CHOICE_NAMES = ["left", "right"];

/** A variable that cannot matter at a choice is left empty there. A counter at its cap may be larger. */
export function wordingOf(program: Program, heads: readonly FoundHead[], caps: ReadonlyMap<number, bigint>): Wording {
  const frames = new Map(heads.map(({ frame }) => [frame.name, frame]));
  const deciding = heads.filter(({ behaviour }) => behaviour.choices).map(({ frame }) => frame);
  const variables = [...new Set(deciding.flatMap(({ layout }) => layout.variables))].sort((a, b) => a.slot - b.slot);
  const places = new Map<number, string[]>();

  function placeOf({ layout, point }: Frame): string[] {
    const { at } = layout.routine.procedure.code[point.pc]!;
    return cached(places, at, () => {
      const { line, column } = program.locate(at);
      return [`${line}`, `${column}`];
    });
  }

  const callsUnder = ({ under = [] }: Frame): Frame[] =>
    under.filter(({ layout }) => !layout.routine.procedure.auxiliary);
  const showsCallers = deciding.some((frame) => callsUnder(frame).length > 0);
  return {
    columns: [
      "line",
      "column",
      "procedure",
      ...(showsCallers ? ["waiting calls"] : []),
      ...variables.map(({ name }) => name),
    ],
    head(_, symbol) {
      const frame = frames.get(symbol)!;
      const values = variables.map((variable) => {
        const value = frame.packed[frame.layout.variables.indexOf(variable)];
        if (value === undefined) return "";
        const [shown, cap] = [showValue(value, variable, program), caps.get(variable.slot)];
        if (frame.beyond?.variables.has(variable)) return `${frame.beyond.sign > 0 ? "above" : "below"} ${shown}`;
        return cap !== undefined && shown === `${cap}` ? `at least ${cap}` : shown;
      });
      const callers = callsUnder(frame).map((caller) => placeOf(caller).join(":"));
      return [
        ...placeOf(frame),
        frame.layout.routine.procedure.name,
        ...(showsCallers ? [callers.join(" ")] : []),
        ...values,
      ];
    },
    choice: (_state, _symbol, name) => name,
  };
}
