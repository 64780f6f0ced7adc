import type { Source } from "../../model/source.js";

const known = new WeakMap<Source, boolean>();

/** False where it is not sure. An exported chain shows its starts only once it is built. */
export function hasOneStart(source: Source): boolean {
  if (source.network) return source.network.hasOneStart;
  if (source.kind !== "chain") return true;
  if (!known.has(source)) known.set(source, source.build({ labels: [], outcomes: false }).starts === undefined);
  return known.get(source)!;
}
