/**
 * Holds a walk on the stack, as in a one-counter automaton. The frames that can move it become one symbol, and under
 * that lie *blocks*. The walk's true value is the one in the frame, plus the sizes of the blocks. These all have one
 * sign, and while there are any, the frame's value is so far out on that side that no comparison can tell the two apart.
 */
import { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import { componentsFrom } from "../../../model/components.js";
import type { Budget } from "../build/budget.js";
import { CostTables, Purse } from "../build/costs.js";
import type { Maker } from "../build/explore.js";
import { MOST_REPEATS } from "../build/flatten.js";
import type { Exit, Frame, Frames } from "../build/frames.js";
import { type Heads, START } from "../build/heads.js";
import type { Routine } from "../build/routines.js";
import { type Behaviour, optionsOf, type Rule } from "../build/rules.js";
import { Misfit } from "../build/semantics.js";
import { toFraction, valueOf } from "../build/values.js";
import type { Instruction } from "../ir.js";
import { routinesWith, type Walk } from "./walks.js";

/** The sign of the blocks under a symbol, or 0 if there are none. */
type Side = -1 | 0 | 1;
/** Top first. */
type Calls = readonly Frame[];
type Pause = Instruction & { op: "pause" };

/** The size is the unit times a power of two, so that a far start needs few symbols. */
type Content = { readonly side: Side } & ({ readonly calls: Calls } | { readonly size: bigint });

/** The state in which the calls wait while blocks are popped: one unit that they `need`, or else all. */
interface Carried {
  readonly calls: Calls;
  readonly needs: boolean;
  readonly finals?: Pause["finals"];
}

const MARKS = { [-1]: "-", 0: "", 1: "+" };
const surely = (state: Exit, ...push: Frame[]): Behaviour => ({ rules: [{ weight: Fraction.ONE, state, push }] });
const namesOf = (calls: Calls): string => calls.map(({ name }) => name).join(" ");

export class Stacked implements Maker {
  readonly start: Frame;
  /** Whether the walk has been seen to go down from above its cap. */
  hasFallen = false;
  private readonly contents = new Map<Frame, Content>();
  private readonly carried = new Map<Exit, Carried>();
  private readonly pausing: ReadonlySet<Routine>;
  private readonly tables = new CostTables();

  constructor(
    private readonly walk: Walk,
    private readonly own: Maker,
    private readonly frames: Frames,
    routines: readonly Routine[],
    private readonly budget: Budget,
  ) {
    this.pausing = routinesWith(routines, ({ procedure }) => procedure.code.some(({ op }) => op === "pause"));
    this.start = this.symbolFor([own.start], 0);
  }

  behaviourAt(state: Exit, symbol: Frame): Behaviour {
    const content = this.contents.get(symbol);
    if (!content) return this.own.behaviourAt(state, symbol);
    this.budget.spend(1);
    if ("size" in content) return this.atBlock(state, content.size, content.side);
    const { calls, side } = content;
    const { point, layout } = calls[0]!;
    const last = point.waits ? undefined : layout.routine.procedure.code[point.pc - 1];
    const shifted = last?.op === "pause" ? this.shift(calls, side, last) : undefined;
    return shifted ?? this.above(this.own.behaviourAt(state, calls[0]!), calls.slice(1), side);
  }

  /** The sides on which the blocks can pile up without end: a push lies on a cycle of heads that never pop below it. */
  endlessSides(heads: Heads): Set<Side> {
    const pushes: [from: number, to: number, side: Side][] = [];
    const successorsOf = (head: number): number[] =>
      optionsOf(heads.behaviours.at(head)).flatMap(({ rules }) =>
        rules.flatMap(({ state, push }) => {
          const [top, block] = push.map((symbol) => this.contents.get(symbol));
          if (top && "calls" in top && block) pushes.push([head, heads.numberOf(state, push[0]!), top.side]);
          let states = [state];
          return push.flatMap((symbol) => {
            const met = states.map((each) => heads.numberOf(each, symbol));
            states = [...new Set(met.flatMap((each) => heads.exitsOf(each)))];
            return met;
          });
        }),
      );
    const componentOf = new Map(
      [...componentsFrom(START, successorsOf)].flatMap((members, i) => members.map((head) => [head, i] as const)),
    );
    return new Set(
      pushes.filter(([from, to]) => componentOf.get(from) === componentOf.get(to)).map(([, , side]) => side),
    );
  }

  /** Undefined if the frame's value may stay as it is. */
  private shift(calls: Calls, side: Side, { finals }: Pause): Behaviour | undefined {
    const { floor, cap, unit } = this.walk;
    const held = calls[0]!.packed[this.placeIn(calls[0]!)];
    if (held === undefined) return side === 0 ? undefined : surely(this.stateFor({ calls, needs: false, finals }));
    const beyond = (edge: bigint, sign: Side): Fraction =>
      toFraction(held)
        .sub(Fraction.of(edge))
        .div(Fraction.of(BigInt(sign) * unit));
    for (const [sign, edge] of [
      [1, cap],
      [-1, floor],
    ] as const) {
      const { num, den } = beyond(edge, sign);
      if (side === sign && num < 0n) {
        this.hasFallen ||= sign > 0;
        return surely(this.stateFor({ calls, needs: true }));
      }
      if (side === -sign || num < den) continue;
      const size = BigInt(sign) * unit * 2n ** BigInt((num / den).toString(2).length - 1);
      return surely(this.frames.running, this.symbolFor(this.moved(calls, -size), sign), this.block(size, side));
    }
    return undefined;
  }

  private atBlock(state: Exit, size: bigint, side: Side): Behaviour {
    const [carried, sign] = [this.carried.get(state), size > 0n ? 1 : -1] as const;
    const { running } = this.frames;
    // The run has ended.
    if (!carried) return surely(state);
    const { calls, needs, finals = [] } = carried;
    if (needs && size * BigInt(sign) > this.walk.unit)
      return surely(state, this.block(size / 2n, sign), this.block(size / 2n, side));
    if (needs) return surely(running, this.symbolFor(this.moved(calls, size), side));
    const purse = new Purse();
    for (const [cost, slope] of finals) {
      if (slope.sign !== sign) throw this.misfit();
      purse.add(cost, valueOf(slope.mul(Fraction.of(size))));
    }
    const cleared = side === 0 ? surely(running, this.symbolFor(calls, 0)) : surely(state);
    return { ...cleared, costs: finals.length > 0 ? this.tables.of(purse) : undefined };
  }

  /** A frame that cannot move the walk stays a symbol of its own, and so may recurse. */
  private above(behaviour: Behaviour, under: Calls, side: Side): Behaviour {
    const rules = behaviour.rules.map(({ weight, state, push }): Rule => {
      const stack = [...push, ...under];
      const first = stack.findIndex(({ toll, layout }) => !toll && this.pausing.has(layout.routine));
      if (first >= 0)
        return { weight, state, push: [...stack.slice(0, first), this.symbolFor(stack.slice(first), side)] };
      if (side !== 0 && this.placeIn(state) >= 0) throw this.misfit();
      return { weight, state, push };
    });
    return { ...behaviour, rules, choices: behaviour.choices?.map((choice) => this.above(choice, under, side)) };
  }

  /** Where the walk is among the values, or -1. */
  private placeIn({ layout }: Frame | Exit): number {
    return layout.variables.findIndex((variable) => this.walk.variables.has(variable));
  }

  private moved([top, ...under]: Calls, amount: bigint): Calls {
    const [{ layout, packed, point }, place] = [top!, this.placeIn(top!)];
    const values = layout.unpack(packed.with(place, valueOf(toFraction(packed[place]!).add(Fraction.of(amount)))));
    return [this.frames.frame(layout.routine, point.pc, values, false), ...under];
  }

  private symbolFor(calls: Calls, side: Side): Frame {
    const [top, ...under] = calls;
    if (under.filter((frame) => frame === under[0]).length > MOST_REPEATS) throw this.misfit();
    const beyond = side === 0 ? undefined : { variables: this.walk.variables, sign: side };
    return this.having(this.frames.symbol(`[${namesOf(calls)}]${MARKS[side]}`, top!, { under, beyond }), {
      calls,
      side,
    });
  }

  private block(size: bigint, side: Side): Frame {
    const name = `<add ${size}>${MARKS[side]}`;
    return this.having(this.frames.symbol(name, this.own.start), { size, side });
  }

  private having(symbol: Frame, content: Content): Frame {
    cached(this.contents, symbol, () => content);
    return symbol;
  }

  private stateFor(carried: Carried): Exit {
    const state = this.frames.state(`<${carried.needs ? "take" : "clear"}> ${namesOf(carried.calls)}`);
    cached(this.carried, state, () => carried);
    return state;
  }

  private misfit(): Misfit {
    return new Misfit([...this.walk.variables][0]!);
  }
}
