/**
 * Merges frames that behave alike: in the same states they have the same costs, position and rules. Values often stay
 * live only to steer a few branches, and then thousands of frames fall into a handful of kinds.
 */
import { Fraction } from "../../../common/fraction.js";
import { appended } from "../../../common/lists.js";
import { cached } from "../../../common/maps.js";
import { type Costs, showCosts } from "./costs.js";
import type { Head } from "./explore.js";
import type { Frame } from "./frames.js";
import { combine, type Rule } from "./rules.js";
import { showNumber, type Value, type Values } from "./values.js";

/** A frame that is pushed below one that never ends has no head. */
function lastIdIn({ frame, behaviour }: Head): number {
  let last = frame.id;
  for (const { push } of behaviour.rules) for (const { id } of push) last = Math.max(last, id);
  return last;
}

/** Each frame after those that it pushes, except round a cycle. */
function bottomUp(start: Frame, headsOf: readonly (readonly Head[] | undefined)[]): Frame[] {
  const [order, entered] = [[] as Frame[], new Uint8Array(headsOf.length)];
  const pending = [{ frame: start, leaving: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { frame, leaving } = next;
    if (leaving) order.push(frame);
    if (entered[frame.id]) continue;
    entered[frame.id] = 1;
    pending.push({ frame, leaving: true });
    for (const { behaviour } of headsOf[frame.id] ?? []) {
      for (const { push } of behaviour.rules) {
        for (const pushed of push) if (!entered[pushed.id]) pending.push({ frame: pushed, leaving: false });
      }
    }
  }
  return order;
}

/** A frame that stands for several shows only the values that they share, and a number that keeps its name apart. */
function rename(replaced: readonly Frame[], twins: readonly (Frame | undefined)[]): void {
  const shared = new Map<Frame, Values>();
  for (const frame of replaced) {
    const twin = twins[frame.id]!;
    const agrees = (value: Value | undefined, i: number): boolean =>
      frame.point === twin.point && value === frame.packed[i];
    shared.set(
      twin,
      (shared.get(twin) ?? twin.packed).map((value, i) => (agrees(value, i) ? value : undefined)),
    );
  }
  [...shared].forEach(([twin, values], i) => {
    const shown = twin.layout.describe(values).replaceAll(" ", "");
    twin.name = `${twin.point.name}/${i + 1}${shown && `(${shown})`}`;
  });
}

/** One pass from the leaves up, so frames on a cycle may stay apart. The first head stays first. */
export function mergeFrames(heads: readonly Head[]): Head[] {
  const ids = 1 + heads.reduce((last, head) => Math.max(last, lastIdIn(head)), 0);
  const headsOf = Array.from<Head[] | undefined>({ length: ids });
  for (const head of heads) headsOf[head.frame.id] = appended(headsOf[head.frame.id] ?? [], head);
  const [twins, replaced] = [Array.from<Frame | undefined>({ length: ids }), [] as Frame[]];
  const isReplaced = (frame: Frame): boolean => twins[frame.id] !== undefined;

  function rewrite({ behaviour }: Head): Rule[] {
    if (!behaviour.rules.some(({ push }) => push.some(isReplaced))) return behaviour.rules;
    for (const rule of behaviour.rules) rule.push = rule.push.map((frame) => twins[frame.id] ?? frame);
    return (behaviour.rules = combine(behaviour.rules));
  }

  // Heads share their tables of costs.
  const costTexts = new Map<Costs | undefined, string>();
  function signature(head: Head): string {
    const { costs, kind, holds } = head.behaviour;
    const idOf = (frame: Frame): number | string => (frame === head.frame ? "self" : frame.id);
    const rules = rewrite(head).map(
      ({ weight, state, push }) =>
        `${weight === Fraction.ONE ? "1/1" : showNumber(weight)}:${state.id}:${push.map(idOf).join()}`,
    );
    const paid = cached(costTexts, costs, () => showCosts(costs));
    return [head.state.id, kind, holds?.map(Number).join(""), paid, rules.sort().join(" ")].join(";");
  }

  const start = heads[0]!.frame;
  const bySignature = new Map<string, Frame>();
  for (const frame of bottomUp(start, headsOf)) {
    const key = (headsOf[frame.id] ?? []).map(signature).sort().join("\n");
    const twin = bySignature.get(key);
    if (!twin) bySignature.set(key, frame);
    else if (frame !== start) {
      twins[frame.id] = twin;
      replaced.push(frame);
    }
  }
  const kept = heads.filter(({ frame }) => !isReplaced(frame));
  kept.forEach(rewrite);
  rename(replaced, twins);
  return kept;
}
