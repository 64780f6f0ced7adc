/**
 * Removes the cycles of moves that cost nothing, and keeps the best and the worst chance of meeting a target within a
 * window of costs. This is Gaussian elimination on the equations of one reading of the meter. To take in a node with
 * choices, a choice splits into one for each of them: the scheduler just decides a step earlier.
 */
import { bitLength, Fraction } from "../../common/fraction.js";
import { IntList } from "../../common/int-list.js";
import { allowance, pastLimit } from "../../common/limits.js";
import { once } from "../../common/maps.js";
import { sparingly } from "../../common/ticks.js";
import { ComponentSearch } from "../../model/components.js";
import { type Finite, stateCount } from "../../model/finite.js";
import { leadingTo } from "../../model/reaching.js";
import type { Context } from "../reduction.js";
import { OVER } from "./meter.js";
import {
  distinct,
  freeEndComponents,
  isFreeTo,
  isWinning,
  joined,
  type Move,
  type Moves,
  scaled,
  withoutLoop,
} from "./moves.js";
import type { Unrolling } from "./unroll.js";

export type Metering = Pick<Unrolling, "meter" | "units" | "stop"> & { readonly target: Uint8Array };

/** Outside a cycle, a node is taken in only if it has one choice that is this small. That shortens the free paths. */
const SMALL = { moves: 16, denominator: 1n << 20n };
/** The work of elimination, in moves whose chances have 64 bits: for each state of the limit, and each rule of the model. */
const WORK = { perState: 1, perRule: 2 * SMALL.moves };

export class FreeMoves {
  /** For each node, the most free moves that can follow it in a row. */
  readonly heights: Int32Array;
  private readonly rewritten = new Map<number, readonly Moves[]>();
  private readonly chances: (() => Fraction)[];
  private readonly mayWin: Uint8Array;
  private readonly anyTarget: number;
  private readonly step: () => void;
  private work = 0;

  /** Throws `PastLimit` if the choices or the fractions grow too much. */
  constructor(
    private readonly model: Finite,
    private readonly metering: Metering,
    private readonly context: Context,
  ) {
    this.chances = model.numbers.map((numeral) => once(() => Fraction.parse(numeral)));
    this.mayWin = leadingTo(model, metering.target, metering.stop);
    this.anyTarget = metering.target.indexOf(1);
    this.step = sparingly(() => context.tick?.("removing the steps that cost nothing"));
    this.heights = new Int32Array(2 * stateCount(model));

    const [first, edges] = [new Int32Array(this.heights.length + 1), new IntList()];
    for (let node = 0; node < this.heights.length; first[++node] = edges.length)
      for (const next of this.freeSuccessors(node)) edges.push(next);
    const search = new ComponentSearch({ start: first, items: edges.toArray() });
    this.heights.forEach((_, node) => search.explore(node));
    const { start, items } = search.components();
    for (let component = 0; component < search.count; component++) {
      const nodes = [...items.subarray(start[component], start[component + 1])];
      if (nodes.length > 1 && nodes.some((node) => this.choicesOf(node).length > 1)) this.collapse(nodes);
      if (first[nodes[0]!] !== first[nodes[0]! + 1]) this.untangle(nodes);
    }
  }

  /** If the window is open from the start, all targets are alike. */
  nodeAt(state: number, hasMet = false): number {
    const { meter, target } = this.metering;
    if (target[state] && meter.first === 0) return 2 * this.anyTarget + 1;
    return 2 * state + Number(hasMet || target[state] === 1);
  }

  choicesOf(node: number): readonly Moves[] {
    const { firstChoice, firstRule, weight, target } = this.model;
    const { meter, units, stop } = this.metering;
    const state = node >> 1;
    this.step();
    if (this.rewritten.has(node)) return this.rewritten.get(node)!;
    if (stop?.[state] || (isWinning(node) && meter.first === 0)) return [[]];
    const choices: Moves[] = [];
    for (let choice = firstChoice[state]!; choice < firstChoice[state + 1]!; choice++) {
      const [paid, moves] = [meter.after(0, units(choice)), new Array<Move>()];
      for (let rule = firstRule[choice]!; paid !== OVER && rule < firstRule[choice + 1]!; rule++) {
        const next = this.nodeAt(target[rule]!, paid === 0 && isWinning(node));
        if (this.mayWin[target[rule]!]) moves.push({ node: next, units: paid, chance: this.chances[weight[rule]!]!() });
      }
      choices.push(joined(moves));
    }
    return choices;
  }

  private freeSuccessors(node: number): number[] {
    return this.choicesOf(node).flatMap((moves) => moves.filter(({ units }) => units === 0).map((move) => move.node));
  }

  /** The first node of an end component gets the choices of all. Those that stay inside become loops, which lose. */
  private collapse(nodes: readonly number[]): void {
    const components = freeEndComponents(
      nodes,
      (node) => this.choicesOf(node),
      () => this.spend(nodes.length),
    );
    const leaders = new Map(components.flatMap((own) => own.map((node) => [node, own[0]!] as const)));
    const redirected = (moves: Moves): Moves =>
      joined(moves.map((move) => ({ ...move, node: leaders.get(move.node) ?? move.node })));
    for (const node of nodes) this.rewrite(node, this.choicesOf(node).map(redirected));
    for (const own of components) {
      const all = own.flatMap((node) => this.choicesOf(node));
      for (const node of own)
        this.rewrite(node, node === own[0] ? all : [[{ node: own[0]!, units: 0, chance: Fraction.ONE }]]);
    }
  }

  /** Afterwards each free move leads to a later node of the component, or to an earlier component. */
  private untangle(component: readonly number[]): void {
    // To take in a node with one choice adds no choices, so those come first.
    const nodes = component.toSorted((a, b) => this.choicesOf(a).length - this.choicesOf(b).length);
    const places = new Map(nodes.map((node, place) => [node, place]));
    nodes.forEach((node, place) => {
      for (;;) {
        const earliest = this.freeSuccessors(node).reduce(
          (least, next) => Math.min(least, places.get(next) ?? least),
          Infinity,
        );
        if (earliest < place) this.takeIn(node, nodes[earliest]!);
        else if (earliest === place)
          this.rewrite(
            node,
            this.choicesOf(node).map((moves) => withoutLoop(node, moves)),
          );
        else break;
      }
    });
    for (const node of nodes.toReversed()) {
      for (const next of new Set(this.freeSuccessors(node)))
        if (isWinning(next) === isWinning(node) && this.isSmall(next)) this.takeIn(node, next);
      this.heights[node] = this.freeSuccessors(node).reduce((most, next) => Math.max(most, this.heights[next]! + 1), 0);
    }
  }

  private isSmall(node: number): boolean {
    const [moves, ...others] = this.choicesOf(node);
    return (
      others.length === 0 &&
      moves!.length <= SMALL.moves &&
      moves!.every(({ chance }) => chance.den <= SMALL.denominator)
    );
  }

  /** Replaces the free moves to `next` by what follows there. Both nodes must be winning, or neither. */
  private takeIn(node: number, next: number): void {
    const following = this.choicesOf(next);
    const choices = this.choicesOf(node).flatMap((moves) => {
      const free = moves.find((move) => isFreeTo(next, move));
      const others = moves.filter((move) => move !== free);
      return free
        ? following.map((own) => this.counted(joined([...others, ...scaled(own, free.chance)])))
        : [this.counted(moves)];
    });
    this.rewrite(node, choices);
  }

  private rewrite(node: number, choices: readonly Moves[]): void {
    this.rewritten.set(node, distinct(choices));
  }

  private counted(moves: Moves): Moves {
    this.spend(moves.reduce((sum, { chance }) => sum + Math.ceil(bitLength(chance.den) / 64), 1));
    return moves;
  }

  private spend(work: number): void {
    const { file, limits } = this.context;
    this.step();
    this.work += work;
    if (this.work <= allowance(limits, WORK.perState) + WORK.perRule * this.model.target.length) return;
    throw pastLimit(limits, "states", "the steps that cost nothing are too many to remove", { file });
  }
}
