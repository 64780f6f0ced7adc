/**
 * The small-step semantics of programs. Every automaton of a program, with labels and costs or as a trace, is cut from
 * these steps, and nothing else runs an instruction.
 */
import { InputError } from "../../../common/errors.js";
import { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import type { Instruction, Program, Term, Variable } from "../ir.js";
import type { Budget } from "./budget.js";
import { distribution, type Evaluator, evaluator, slotFinder } from "./evaluate.js";
import type { Frames } from "./frames.js";
import { type IdleRow, idleRowAt } from "./idle.js";
import { Fault } from "./operators.js";
import type { Ceiling, Routine, Watch } from "./routines.js";
import { riskOf, spanOf } from "./slots.js";
import { Loop } from "./spins.js";
import { type Configuration, copyAt, type Outcome, SILENT, type Step } from "./steps.js";
import { fromExact, showNumber, toExact, toFraction, type Value, valueOf, type Values } from "./values.js";

type Of<Op> = Instruction & { op: Op };
type Action = (now: Configuration) => Step;

/** By place, as far as runs have come. */
type Prepared = { readonly routine: Routine; readonly actions: Action[]; readonly idleRows: IdleRow[] };

const ROUND: Step = { kind: "round" };
const CALL: Step = { kind: "call" };
const PAUSE: Step = { kind: "pause" };
const EXIT: Step = { kind: "exit" };

/** A run shows that a variable cannot be held as was tried. One that was taken for a counter goes down, say. */
export class Misfit extends Error {
  constructor(readonly variable: Variable) {
    super(`${variable.name} does not fit`);
  }
}

/** A value is stored if its slot is live. Otherwise it is computed only if that can fail. */
export function roleOf(
  routine: Routine,
  pc: number,
  instruction: Of<"assign" | "uniform">,
): "stored" | "checked" | "skipped" {
  const written = spanOf(instruction.op === "assign" ? instruction.cell : { op: "slot", slot: instruction.slot });
  if (routine.live[pc + 1]! & written) return "stored";
  const isSafe = instruction.op === "assign" && (riskOf(instruction.cell) ?? riskOf(instruction.value)) === undefined;
  return isSafe ? "skipped" : "checked";
}

export class Semantics {
  private readonly loops = new Map<Instruction, Loop>();
  private readonly tests = new Map<readonly Term[], Evaluator[]>();
  /** That of the latest routine is kept at hand. */
  private readonly prepared = new Map<Routine, Prepared>();
  private latest: Prepared | undefined;

  constructor(
    private readonly program: Program,
    private readonly watch: Watch,
    private readonly frames: Frames,
    private readonly budget: Budget,
  ) {}

  /** Throws `Fault` for a run-time error. */
  step(now: Configuration): Step {
    const step = this.execute(now);
    if (step === SILENT || step.kind !== "position") return step;
    const isWatched = now.routine.tests[now.pc] !== undefined;
    const { loopEnd } = step.site;
    return isWatched && (!loopEnd || this.spins(now, loopEnd.pc)) ? step : this.goTo(now, now.pc + 1);
  }

  /** Takes all the next steps that do nothing but count. */
  passIdleRow(now: Configuration): IdleRow {
    const { routine, pc } = now;
    const row = (this.preparedFor(routine).idleRows[pc] ??= idleRowAt(routine, pc, this.watch));
    now.pc = row.end;
    return row;
  }

  /** The truth of each watched formula, at a position. */
  holdsAt({ routine, pc, values }: Configuration): boolean[] {
    const tests = routine.tests[pc]!;
    return cached(this.tests, tests, () => tests.map(evaluator)).map((test) => test(values) !== 0);
  }

  /** Goes on in `caller`, whose callee has ended with the values `left`. */
  resume(now: Configuration, caller: Readonly<Configuration>, left: Values, failed: boolean): void {
    const site = caller.routine.calls.get(caller.pc)!;
    const values = caller.values.slice();
    for (const { 0: from, 1: to } of failed ? site.onFail : site.onReturn) values[to] = left[from];
    const pc = failed ? site.instruction.onFail.pc : caller.pc + 1;
    now.routine = caller.routine;
    now.pc = pc;
    now.values = values;
    now.below = caller.below;
  }

  explain({ message }: Fault, { routine, pc, values }: Configuration): InputError {
    const layout = this.frames.layoutAt(routine, pc);
    const { name, code } = routine.procedure;
    const where = name.startsWith("<") ? "" : `in ${name.replace(/(.*)\?$/, "the query of $1")}`;
    const known = layout.describe(layout.pack(values));
    const circumstances = [where, known && `with ${known}`].filter(Boolean).join(", ");
    const source = code[pc]!.op === "position" ? "the formula fails here: " : "";
    return new InputError(
      `${source}${message}${circumstances && ` (${circumstances})`}`,
      this.program.locate(code[pc]!.at),
    );
  }

  private spins(now: Configuration, end: number): boolean {
    const test = now.routine.procedure.code[now.pc]!;
    return cached(this.loops, test, () => new Loop(end, (at) => this.execute(at), this.budget)).spinsAt(now);
  }

  private execute(now: Configuration): Step {
    const { routine, pc } = now;
    return (this.preparedFor(routine).actions[pc] ??= this.actionAt(routine, pc))(now);
  }

  private preparedFor(routine: Routine): Prepared {
    if (this.latest?.routine === routine) return this.latest;
    if (!this.prepared.has(routine)) this.prepared.set(routine, { routine, actions: [], idleRows: [] });
    return (this.latest = this.prepared.get(routine)!);
  }

  /** What does not depend on the values is worked out once for each instruction. */
  private actionAt(routine: Routine, pc: number): Action {
    const instruction = routine.procedure.code[pc]!;
    switch (instruction.op) {
      case "assign":
        return this.assignment(routine, pc, instruction);
      case "branch": {
        const [test, otherwise] = [evaluator(instruction.test), instruction.otherwise.pc];
        return (now) => this.goTo(now, test(now.values) !== 0 ? pc + 1 : otherwise);
      }
      case "jump": {
        const to = instruction.to.pc;
        return (now) => this.goTo(now, to, to <= pc ? ROUND : SILENT);
      }
      case "choose":
        return this.choose(instruction);
      case "uniform":
        return this.draw(instruction, roleOf(routine, pc, instruction) === "stored");
      case "decide":
        return (now) => ({ kind: "choice", options: instruction.targets.map((target) => copyAt(now, target.pc)) });
      case "position": {
        const step: Step = { kind: "position", site: instruction.site };
        return () => step;
      }
      case "pay":
        return this.payment(pc, instruction);
      case "call":
        return this.call(routine, pc, instruction);
      case "assume": {
        const test = evaluator(instruction.test);
        return (now) => {
          if (test(now.values) === 0) throw new Misfit(instruction.variable);
          return this.goTo(now, pc + 1);
        };
      }
      case "pause":
        return (now) => this.goTo(now, pc + 1, PAUSE);
      case "error":
        throw new Fault(instruction.message);
      default: {
        const failed = instruction.op === "fail";
        return (now) => {
          if (!now.below) return EXIT;
          this.resume(now, now.below, now.values, failed);
          return SILENT;
        };
      }
    }
  }

  private goTo(now: Configuration, pc: number, step = SILENT): Step {
    now.pc = pc;
    return step;
  }

  private assignment(routine: Routine, pc: number, instruction: Of<"assign">): Action {
    const role = roleOf(routine, pc, instruction);
    if (role === "skipped") return (now) => this.goTo(now, pc + 1);
    const [valueIn, slotIn, { at }] = [evaluator(instruction.value), slotFinder(instruction.cell), instruction];
    const ceiling = this.watch.ceilings?.get(instruction);
    return (now) => {
      const value = valueIn(now.values);
      const slot = slotIn(now.values);
      if (role === "checked") return this.goTo(now, pc + 1);
      this.budget.checkSize(value, routine.procedure.slots[slot]!, at);
      if (ceiling) return this.raise(now, slot, value, ceiling);
      now.values[slot] = value;
      return this.goTo(now, pc + 1);
    };
  }

  private raise(now: Configuration, slot: number, value: Value, { cap, charges }: Ceiling): Step {
    const [before, after, top] = [toFraction(now.values[slot] ?? 0), toFraction(value), Fraction.of(cap)];
    const wasAtTop = before.compare(top) >= 0;
    if (wasAtTop && after.compare(before) < 0) throw new Misfit(now.routine.procedure.slots[slot]!);
    const kept = wasAtTop ? before : after.compare(top) < 0 ? after : top;
    now.values[slot] = valueOf(kept);
    const excess = after.sub(kept);
    const payments = charges.map(([cost, factor]) => [cost, valueOf(factor.mul(excess))] as const);
    return this.goTo(now, now.pc + 1, { kind: "pay", payments });
  }

  private choose({ weights, targets }: Of<"choose">): Action {
    const weightsIn = weights.map(evaluator);
    return (now) => {
      const options = distribution(weightsIn, targets.length, now.values)
        .map((weight, i) => ({ weight, pc: targets[i]!.pc }))
        .filter(({ weight }) => weight.sign > 0);
      if (options.length === 1) return this.goTo(now, options[0]!.pc);
      const outcomes = (): Outcome[] => options.map(({ weight, pc }) => [weight, copyAt(now, pc)]);
      return { kind: "chance", count: options.length, outcomes };
    };
  }

  private draw(instruction: Of<"uniform">, isStored: boolean): Action {
    const [lowIn, highIn] = [evaluator(instruction.low), evaluator(instruction.high)];
    return (now) => {
      const [low, high] = [toExact(lowIn(now.values)), toExact(highIn(now.values))];
      if (typeof low !== "bigint" || typeof high !== "bigint")
        throw new Fault("the ends of a draw must be whole numbers");
      const count = high - low + 1n;
      if (count <= 0n) throw new Fault(`there is nothing to draw from ${low} to ${high}`);
      if (count > 1n && isStored)
        return { kind: "chance", count, outcomes: () => this.drawn(now, instruction, low, count) };
      now.values[instruction.slot] = fromExact(low);
      return this.goTo(now, now.pc + 1);
    };
  }

  private *drawn(now: Configuration, { slot, at }: Of<"uniform">, low: bigint, count: bigint): Iterable<Outcome> {
    this.budget.checkDraw(count, at);
    const weight = Fraction.of(1n, count);
    for (let value = low; value < low + count; value++) {
      const next = copyAt(now, now.pc + 1);
      next.values[slot] = fromExact(value);
      yield [weight, next];
    }
  }

  private payment(pc: number, { cost, amount, noun = "the cost" }: Of<"pay">): Action {
    if (!this.watch.costs) return (now) => this.goTo(now, pc + 1);
    const amountIn = evaluator(amount);
    function paid(values: Values): Step {
      const value = amountIn(values);
      if ((typeof value === "object" ? value.num : value) < 0)
        throw new Fault(`${noun} ${showNumber(value)} is negative`);
      return { kind: "pay", payments: [[cost, value]] };
    }
    const fixed = amount.op === "constant" ? paid([]) : undefined;
    return (now) => this.goTo(now, pc + 1, fixed ?? paid(now.values));
  }

  private call(routine: Routine, pc: number, { args, at }: Of<"call">): Action {
    const { callee, isTail } = routine.calls.get(pc)!;
    const { initial, slots } = callee.procedure;
    const { globalSlots } = this.program;
    const passed = args.map(([slot, argument]) => ({ slot, valueIn: evaluator(argument) }));
    return (now) => {
      const values: Values = initial.slice();
      this.budget.toil(values.length + now.values.length);
      for (let slot = 0; slot < globalSlots; slot++) values[slot] = now.values[slot];
      for (const { slot, valueIn } of passed)
        this.budget.checkSize((values[slot] = valueIn(now.values)), slots[slot]!, at);
      if (!isTail) now.below = { routine, pc, values: now.values, below: now.below };
      now.routine = callee;
      now.values = values;
      return this.goTo(now, 0, CALL);
    };
  }
}
