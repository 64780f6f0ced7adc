/** The ways in which a frame of the product can end, each with the equation of its probability. */
import type { Fraction } from "../../common/fraction.js";
import { cached } from "../../common/maps.js";
import { type Budget, EDGE } from "./budget.js";
import type { Term, Unknown } from "./equations.js";
import type { Owed } from "./owed.js";
import type { FrameHead, Runs } from "./runs.js";

/** The probability that the frame ends in this state, with this still owed. */
export interface Summary extends Unknown {
  readonly from: Entry;
  readonly state: string;
  readonly owed: Owed;
  readonly terms: Term[];
}

type Listener = (summary: Summary) => void;

/** A head of the product. */
interface Entry {
  readonly head: FrameHead;
  readonly owed: Owed;
  readonly summaries: Summary[];
  /** Made once the list is too long to search. */
  index?: Map<Owed, Map<string, Summary>>;
  listeners: Listener[];
}

const LONGEST_SEARCH = 8;

export class Summaries {
  private readonly entries = new Map<Owed, Map<FrameHead, Entry>>();
  /** The entries whose summaries may be incomplete. Those from `explored` on have not been looked at. */
  private open: Entry[] = [];
  private explored = 0;
  private readonly news: [Listener, Summary][] = [];

  constructor(
    private readonly runs: Runs,
    private readonly budget: Budget,
  ) {}

  /** All that have a positive probability, and no others. */
  of(head: FrameHead, owed: Owed): readonly Summary[] {
    const entry = this.entryAt(head, owed);
    if (this.open.length > 0) this.saturate();
    return entry.summaries;
  }

  private entryAt(head: FrameHead, owed: Owed): Entry {
    const byHead = cached(this.entries, owed, () => new Map<FrameHead, Entry>());
    return cached(byHead, head, () => {
      this.budget.spend(1);
      const entry: Entry = { head, owed, summaries: [], index: undefined, listeners: [] };
      this.open.push(entry);
      return entry;
    });
  }

  private saturate(): void {
    while (this.explored < this.open.length) {
      this.explore(this.open[this.explored++]!);
      for (let item = this.news.pop(); item; item = this.news.pop()) item[0](item[1]);
    }
    for (const entry of this.open) [entry.listeners, entry.index] = [[], undefined];
    [this.open, this.explored] = [[], 0];
  }

  private listen(head: FrameHead, owed: Owed, listener: Listener): void {
    this.budget.spend(EDGE);
    const entry = this.entryAt(head, owed);
    entry.listeners.push(listener);
    for (const summary of entry.summaries) this.news.push([listener, summary]);
  }

  private explore(entry: Entry): void {
    const { runs } = this;
    const owed = entry.owed.taking(entry.head.position);
    for (const { weight, state, top, below } of entry.head.rules) {
      if (!top) this.addTerm(entry, state, owed.after("popped"), { weight, factors: [] });
      else if (!below) this.goOn(entry, runs.headAt(state, top), owed, weight);
      else {
        const call = owed.inCallee;
        this.listen(runs.headAt(state, top), call.cofactors, (callee) =>
          this.goOn(entry, runs.headAt(callee.state, below), call.recombine(callee.owed), weight, callee),
        );
      }
    }
  }

  /** `entry` ends as `head` does. */
  private goOn(entry: Entry, head: FrameHead, { inFrame }: Owed, weight: Fraction, callee?: Summary): void {
    this.listen(head, inFrame.cofactors, (rest) =>
      this.addTerm(entry, rest.state, inFrame.recombine(rest.owed), {
        weight,
        factors: callee ? [callee, rest] : [rest],
      }),
    );
  }

  private addTerm(entry: Entry, state: string, owed: Owed, term: Term): void {
    this.budget.spend(EDGE);
    const { summaries, index } = entry;
    const known = index
      ? index.get(owed)?.get(state)
      : summaries.find((each) => each.owed === owed && each.state === state);
    if (known) {
      known.terms.push(term);
      return;
    }
    const summary: Summary = { from: entry, state, owed, terms: [term] };
    summaries.push(summary);
    for (const listener of entry.listeners) this.news.push([listener, summary]);
    if (summaries.length <= LONGEST_SEARCH) return;
    entry.index ??= new Map();
    for (const each of index ? [summary] : summaries)
      cached(entry.index, each.owed, () => new Map()).set(each.state, each);
  }
}
