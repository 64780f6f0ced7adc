/**
 * Merges frames that behave alike: in the same states they have the same costs, position and rules. Values often stay
 * live only to steer a few branches, and then thousands of frames fall into a handful of kinds.
 */
import { cached } from "../../../common/maps.js";
import type { Frame } from "./frames.js";
import { type FoundHead, type Heads, START } from "./heads.js";
import { combine, type Rule } from "./rules.js";
import { Sequences } from "./sequences.js";
import type { Values } from "./values.js";

/** In a signature, the frame whose signature it is. */
const SELF = -1;

/** Visits each frame after those that it pushes, except round a cycle. */
function bottomUp(heads: Heads, visit: (frame: Frame, own: FoundHead[]) => void): void {
  const entered = new Uint8Array(heads.frames.all.length);
  /** A frame has its heads once it is entered. */
  const pending: { readonly frame: Frame; readonly own?: FoundHead[] }[] = [
    { frame: heads.frameOf(START), own: undefined },
  ];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { frame } = next;
    if (next.own) visit(frame, next.own);
    if (entered[frame.id]) continue;
    entered[frame.id] = 1;
    const own = heads.of(frame).map((head) => heads.at(head));
    pending.push({ frame, own });
    for (const { behaviour } of own) {
      for (const { push } of behaviour.rules) {
        for (const pushed of push) if (!entered[pushed.id]) pending.push({ frame: pushed, own: undefined });
      }
    }
  }
}

/** A frame that stands for several shows only the values that they share, and a number that keeps its name apart. */
function rename(replaced: readonly Frame[], twins: readonly (Frame | undefined)[]): void {
  const shared = new Map<Frame, Values>();
  for (const frame of replaced) {
    const twin = twins[frame.id]!;
    const values = cached(shared, twin, () => twin.packed.slice());
    for (let i = 0; i < values.length; i++)
      if (frame.point !== twin.point || values[i] !== frame.packed[i]) values[i] = undefined;
  }
  [...shared].forEach(([twin, values], i) => {
    const shown = twin.layout.describe(values).replaceAll(" ", "");
    twin.name = `${twin.point.name}/${i + 1}${shown && `(${shown})`}`;
  });
}

/** Most lists have one item, and setting up a sort would then be most of the work. */
const sorted = <Item>(items: readonly Item[], compare: (a: Item, b: Item) => number): readonly Item[] =>
  items.length > 1 ? items.toSorted(compare) : items;

/** Writes what the heads of a frame do, in an order that does not depend on how they were found. */
function sign(signatures: Sequences, { behaviours }: Heads, frame: Frame, own: readonly FoundHead[]): void {
  const idOf = (pushed: Frame): number => (pushed === frame ? SELF : pushed.id);
  function byEffect(a: Rule, b: Rule): number {
    let order = a.state.id - b.state.id || a.push.length - b.push.length;
    for (let i = 0; order === 0 && i < a.push.length; i++) order = idOf(a.push[i]!) - idOf(b.push[i]!);
    return order;
  }
  for (const { state, behaviour } of sorted(own, (a, b) => a.state.id - b.state.id)) {
    signatures.write(state.id);
    signatures.write(behaviours.numberOfTraits(behaviour));
    signatures.write(behaviour.rules.length);
    for (const { weight, state, push } of sorted(behaviour.rules, byEffect)) {
      signatures.write(behaviours.numberOfWeight(weight));
      signatures.write(state.id);
      signatures.write(push.length);
      for (const pushed of push) signatures.write(idOf(pushed));
    }
  }
}

/** One pass from the leaves up, so frames on a cycle may stay apart. The first head stays first. */
export function mergeFrames(heads: Heads): FoundHead[] {
  const [twins, replaced] = [heads.frames.all.map((): Frame | undefined => undefined), [] as Frame[]];
  const isReplaced = (frame: Frame): boolean => twins[frame.id] !== undefined;

  function rewrite({ behaviour }: FoundHead): void {
    if (!behaviour.rules.some(({ push }) => push.some(isReplaced))) return;
    for (const rule of behaviour.rules) rule.push = rule.push.map((frame) => twins[frame.id] ?? frame);
    behaviour.rules = combine(behaviour.rules);
  }

  const [signatures, bySignature] = [new Sequences(), [] as Frame[]];
  bottomUp(heads, (frame, own) => {
    own.forEach(rewrite);
    sign(signatures, heads, frame, own);
    const twin = (bySignature[signatures.close()] ??= frame);
    if (twin === frame || frame === heads.frameOf(START)) return;
    twins[frame.id] = twin;
    replaced.push(frame);
  });
  const kept: FoundHead[] = [];
  for (let head = 0; head < heads.size; head++) if (!isReplaced(heads.frameOf(head))) kept.push(heads.at(head));
  kept.forEach(rewrite);
  rename(replaced, twins);
  return kept;
}
