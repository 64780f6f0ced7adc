import type { Compiler, Values } from "./compiler.js";
import type { Term } from "./network.js";
import { sizeOf } from "./terms.js";

/** V8 does not optimise a function that is much larger. */
const NODES_PER_FUNCTION = 2000;

type Scan = (values: Values, enabled: Int32Array, count: number) => number;

/** Gives a function that lists the places of the guards that hold, in ascending order, and returns their number. */
export function guardScanner(
  compiler: Compiler,
  guards: readonly Term[],
): (values: Values, enabled: Int32Array) => number {
  const bodies = [""];
  let size = 0;
  guards.forEach((guard, place) => {
    if (size > NODES_PER_FUNCTION) {
      bodies.push("");
      size = 0;
    }
    size += sizeOf(guard);
    bodies[bodies.length - 1] += `if(${compiler.test(guard)})e[n++]=${place};`;
  });
  const scans = bodies.map((body) => compiler.link<Scan>(`(v,e,n) => {${body}return n}`));
  return (values, enabled) => {
    let count = 0;
    for (const scan of scans) count = scan(values, enabled, count);
    return count;
  };
}
