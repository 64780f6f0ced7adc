/** An automaton's heads, and by saturation the states in which a run from each can terminate. */
import type { Automaton, Choice, Measure } from "../../checker/index.js";
import { Fraction, isZeroNumeral } from "../../common/fraction.js";
import type { Clock } from "../clock.js";

export type Rule = Automaton["rules"][number];

export type Alternative = { readonly name: string; readonly rules: Rule[]; readonly costs: Choice[4] };

export interface ReachedHead {
  readonly state: string;
  readonly symbol: string;
  /** Those of all its choices. None of weight 0, and none at all if runs stop here. */
  rules: Rule[];
  /** Absent if runs stop here. */
  choices?: Alternative[];
  readonly exits: Set<string>;
}

export class Heads {
  readonly all: ReachedHead[] = [];
  private readonly byState = new Map<string, Map<string, ReachedHead>>();
  readonly targets: ReadonlySet<ReachedHead>;
  readonly stopped: ReadonlySet<ReachedHead>;
  private readonly costs?: ReadonlyMap<ReachedHead, string>;

  constructor(
    model: Automaton,
    private readonly measure: Measure,
    private readonly clock: Clock,
  ) {
    const isPossible = ([, , weight]: Rule): boolean => !isZeroNumeral(weight);
    for (const rule of model.rules) if (isPossible(rule)) this.at(rule[0], rule[1]).rules.push(rule);
    for (const [state, symbol, name, moves, costs] of model.choices ?? []) {
      const [head, rules] = [
        this.at(state, symbol),
        moves.map((move): Rule => [state, symbol, ...move]).filter(isPossible),
      ];
      (head.choices ??= []).push({ name, rules, costs });
      for (const rule of rules) head.rules.push(rule);
    }
    const labelled = (name?: string): ReachedHead[] =>
      model.labels?.find(([label]) => label === name)?.[1].map((names) => this.at(...names)) ?? [];
    this.targets = new Set(labelled(measure.target));
    this.stopped = new Set([...this.targets, ...labelled(measure.stop)]);
    for (const head of this.stopped) [head.rules, head.choices] = [[], undefined];
    const rows = model.costs?.find(([name]) => name === measure.cost)?.[1];
    this.costs = rows && new Map(rows.map(([state, symbol, amount]) => [this.at(state, symbol), amount]));
    this.saturate();
  }

  /** What a step from this head costs under the measure. */
  costOf(head: ReachedHead, choice?: Alternative): string {
    if (!this.costs) return "1";
    const own = this.costs.get(head) ?? "0";
    const more = choice?.costs.filter(([name]) => name === this.measure.cost) ?? [];
    return more.reduce((sum, [, amount]) => Fraction.parse(sum).add(Fraction.parse(amount)).toString(), own);
  }

  at(state: string, symbol: string): ReachedHead {
    this.clock.prepare();
    let bySymbol = this.byState.get(state);
    if (!bySymbol) this.byState.set(state, (bySymbol = new Map()));
    let head = bySymbol.get(symbol);
    if (!head) {
      bySymbol.set(symbol, (head = { state, symbol, rules: [], exits: new Set() }));
      this.all.push(head);
    }
    return head;
  }

  private saturate(): void {
    /** A rule that has popped some of its pushed symbols. `seen` has the states in which it got that far. */
    type Progress = {
      owner: ReachedHead;
      push: readonly string[];
      popped: number;
      seen?: Set<string>;
      next?: Progress;
    };
    const waiting = new Map<ReachedHead, Progress[]>();
    const pending: [Progress, string][] = [];
    const states = new Set(this.all.flatMap(({ rules }) => rules.map(([, , , next]) => next)));
    for (const owner of this.all) {
      for (const [, , , next, push] of owner.rules) pending.push([{ owner, push, popped: 0 }, next]);
    }
    for (let item = pending.pop(); item; item = pending.pop()) {
      this.clock.prepare();
      const [progress, state] = item;
      const { owner, push, popped } = progress;
      // Nothing is left to find. In a grammar, that ends most rules at once.
      if (owner.exits.size === states.size) continue;
      if (popped === push.length) {
        if (owner.exits.has(state)) continue;
        owner.exits.add(state);
        for (const waiter of waiting.get(owner) ?? []) pending.push([waiter, state]);
        continue;
      }
      // Only after two symbols can two ways lead to one state.
      if (popped >= 2 && (progress.seen ??= new Set()).size === progress.seen.add(state).size) continue;
      const top = this.at(state, push[popped]!);
      const next = (progress.next ??= { owner, push, popped: popped + 1 });
      if (!waiting.get(top)?.push(next)) waiting.set(top, [next]);
      for (const exit of top.exits) pending.push([next, exit]);
    }
  }
}
