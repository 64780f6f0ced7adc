/**
 * Cuts a program's steps into heads. A head covers a stretch with at most one random step. What it shows must be the
 * same on every branch. So a position lies before that step, and what a branch pays after it is left to a *toll*: a
 * symbol on top of the stack, which has those costs and is popped.
 *
 * A choice is always the first step of its head. So a scheduler knows every coin that fell before it, and none after.
 */
import { Fraction } from "../../../common/fraction.js";
import { appended } from "../../../common/lists.js";
import type { Site } from "../ir.js";
import type { Budget } from "./budget.js";
import { CostTables, Purse, showCosts } from "./costs.js";
import type { Exit, Frame, Frames } from "./frames.js";
import { Fault } from "./operators.js";
import { type Behaviour, combine } from "./rules.js";
import type { Semantics } from "./semantics.js";
import { type Configuration, SILENT, type Step } from "./steps.js";

/** The loop rounds and calls that one head may cover. It ends a stretch that would never end by itself. */
const ROUNDS_PER_HEAD = 64;
/** A wider random step gets a head of its own, so that the heads which lead to it do not each repeat its rules. */
const SHARED_FAN_OUT = 2;

/** A head, or one choice of a head, while its rules are found. */
interface Draft {
  readonly behaviour: Behaviour;
  readonly isChoice: boolean;
  /** Paid before the random step. */
  purse: Purse | undefined;
  /** What the branch behind each rule has paid. */
  unpaid: (Purse | undefined)[];
}

/** One way through a stretch. */
interface Run {
  readonly draft: Draft;
  readonly now: Configuration;
  readonly weight: Fraction;
  rounds: number;
  /** Whether any step was taken, and whether a random one was. */
  moved: boolean;
  readonly branched: boolean;
  /** Paid since the random step. */
  purse: Purse | undefined;
}

const purseOf = (run: Run): Purse => ((run.branched ? run : run.draft).purse ??= new Purse());

export class Machine {
  showsSpin = false;
  private readonly tables = new CostTables();

  constructor(
    private readonly semantics: Semantics,
    private readonly frames: Frames,
    private readonly budget: Budget,
    private readonly trace: boolean,
  ) {}

  behaviourAt(state: Exit, { point: { pc, waits }, layout, packed, toll }: Frame): Behaviour {
    if (toll) return { rules: [{ weight: Fraction.ONE, state, push: [] }], costs: toll };
    const now: Configuration = { routine: layout.routine, pc, values: layout.unpack(packed), below: undefined };
    if (waits) {
      const { callee } = now.routine.calls.get(pc)!;
      const left = this.frames.layoutAt(callee, state.failed ? callee.failPc : callee.returnPc).unpack(state.packed);
      this.semantics.resume(now, now, left, state.failed);
    }
    return this.behaviourFrom(now, false);
  }

  private behaviourFrom(now: Configuration, isChoice: boolean): Behaviour {
    const behaviour: Behaviour = { rules: [], costs: undefined };
    const draft: Draft = { behaviour, isChoice, purse: undefined, unpaid: [] };
    this.finish({ draft, now, weight: Fraction.ONE, rounds: 0, moved: isChoice, branched: false, purse: undefined });
    this.chargeBranches(draft);
    behaviour.rules = combine(behaviour.rules);
    behaviour.costs = this.tables.of(draft.purse);
    return behaviour;
  }

  /** The head pays for its branches if they all pay the same. */
  private chargeBranches(draft: Draft): void {
    const owed = draft.unpaid.map((purse) => this.tables.of(purse));
    if (owed.every((costs) => costs === owed[0])) {
      if (draft.unpaid[0]) (draft.purse ??= new Purse()).absorb(draft.unpaid[0]);
      return;
    }
    draft.behaviour.rules.forEach((rule, i) => {
      const costs = owed[i];
      if (costs) rule.push = [this.frames.toll(showCosts(costs), costs), ...rule.push];
    });
  }

  private finish(run: Run): void {
    let chores = run.now.values.length;
    try {
      for (; ; chores++) {
        const { instructions, steps } = this.semantics.passIdleRow(run.now);
        chores += instructions;
        if (instructions > 0) run.moved = true;
        if (steps > 0) purseOf(run).steps += steps;
        const step = this.semantics.step(run.now);
        if (step !== SILENT && !this.follow(run, step)) break;
        run.moved = true;
      }
      this.budget.toil(chores);
    } catch (error) {
      throw error instanceof Fault ? this.semantics.explain(error, run.now) : error;
    }
  }

  /** False when the run has become rules. */
  private follow(run: Run, step: Step): boolean {
    const { draft, now } = run;
    switch (step.kind) {
      case "silent":
        return true;
      case "pause":
        return this.stop(run);
      case "round":
        return this.takeRound(run);
      case "call": {
        const { isRecursive, procedure } = now.routine;
        return this.trace || (isRecursive && !procedure.auxiliary) ? this.stop(run) : this.takeRound(run);
      }
      case "pay":
        for (const { 0: cost, 1: amount } of step.payments) if (amount !== 0) purseOf(run).add(cost, amount);
        return true;
      case "position":
        return this.position(run, step.site);
      case "chance":
        if (run.branched || (run.moved && step.count > SHARED_FAN_OUT)) return this.stop(run);
        for (const [weight, next] of step.outcomes())
          this.finish({ draft, now: next, weight, rounds: run.rounds, moved: true, branched: true, purse: undefined });
        return false;
      case "choice":
        if (run.moved) return this.stop(run);
        draft.behaviour.choices = step.options.map((next) => this.behaviourFrom(next, true));
        return false;
      case "exit":
        return this.addRule(run, this.frames.exit(now.routine, now.pc, now.values), []);
    }
  }

  private addRule({ draft, weight, purse }: Run, state: Exit, push: Frame[]): false {
    this.budget.spend(1);
    draft.behaviour.rules = appended(draft.behaviour.rules, { weight, state, push });
    draft.unpaid = appended(draft.unpaid, purse);
    return false;
  }

  /** Leaves the next step to another head. */
  private stop(run: Run): false {
    const { routine, pc, values, below } = run.now;
    let push = [this.frames.frame(routine, pc, values, false)];
    for (let at = below; at; at = at.below)
      push = appended(push, this.frames.frame(at.routine, at.pc, at.values, true));
    return this.addRule(run, this.frames.running, push);
  }

  private takeRound(run: Run): boolean {
    if (++run.rounds < ROUNDS_PER_HEAD) return true;
    this.budget.spend(run.rounds);
    return this.stop(run);
  }

  /** Outside a trace, a position matters only if it has a label that the head lacks: any other run has stopped by now. */
  private position(run: Run, site: Site): boolean {
    const { behaviour: head, isChoice } = run.draft;
    const holds = this.semantics.holdsAt(run.now);
    if (this.trace || holds.some((holdsHere, i) => holdsHere && !head.holds?.[i])) {
      if (site.loopEnd) this.showsSpin = true;
      if (run.branched || isChoice || head.holds || run.draft.purse) return this.stop(run);
      [head.kind, head.holds] = [site.kind, holds];
      if (this.trace && site.ended) return this.stop(run);
    }
    run.now.pc++;
    return true;
  }
}
