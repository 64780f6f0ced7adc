/**
 * Finds the *walks*: numbers that move up and down by amounts that do not depend on them, or are set anew, and that are
 * only compared with constants or taken modulo one. A walk may pass from one variable to another, as through a parameter, but is in one at a time.
 */
import { type Fraction, gcd, lcm } from "../../../common/fraction.js";
import { evaluator } from "../build/evaluate.js";
import { type Routine, settle } from "../build/routines.js";
import { listOf, readBy, riskOf, type Slots } from "../build/slots.js";
import { toExact } from "../build/values.js";
import type { Instruction, Program, Variable } from "../ir.js";
import { downstreamOf, type Flow, type Flows, isOne } from "./flows.js";
import { rewrite } from "./rewrite.js";

export interface Walk {
  readonly variables: ReadonlySet<Variable>;
  /** From `cap` upwards, and from `floor` downwards, it is all one to the program. */
  readonly floor: bigint;
  readonly cap: bigint;
  /** What one symbol of the stack stands for. Any multiple of each modulus is right, and a common divisor of the strides is best. */
  readonly unit: bigint;
}

/** The sets of variables that feed themselves and that may be a walk, in the order of the source. */
export function candidatesIn(flows: Flows): Set<Variable>[] {
  const found: Set<Variable>[] = [];
  const targets = new Set(flows.all.filter(({ to, from }) => from.size > 0 && flows.fits(to)).map(({ to }) => to));
  for (const first of targets) {
    const variables = downstreamOf(flows, first);
    const isNew = !found.some((other) => other.has(first) && other.size === variables.size);
    if (variables.has(first) && isNew && [...variables].every((variable) => flows.fits(variable)))
      found.push(variables);
  }
  return found;
}

function unitOf({ fixed }: Flows, moves: readonly Flow[]): bigint {
  const strides = moves.map(({ value }) => {
    const isConstant = listOf(readBy(value!) & ~fixed.slots).length === 1 && riskOf(value!) === undefined;
    const stride = isConstant ? toExact(evaluator(value!)(fixed.values)) : 1n;
    return typeof stride === "bigint" ? stride : 1n;
  });
  return strides.reduce(gcd, 0n) || 1n;
}

/** Past any jumps, so that the branches of a choice share one pause, and the automaton needs one state for them. */
function following({ routine, pc }: Flow): Instruction {
  const { code } = routine.procedure;
  let next = code[pc + 1]!;
  while (next.op === "jump") next = code[next.to.pc]!;
  return next;
}

/** The routines that hold one of these instructions, or that can call one that does. */
export function routinesWith(routines: readonly Routine[], holds: (routine: Routine) => boolean): Set<Routine> {
  const found = new Set(routines.filter(holds));
  settle([...found], ({ callers }) => [...callers].filter((caller) => !found.has(caller) && found.add(caller)));
  return found;
}

/**
 * The program with a `pause` wherever the stack may have to follow the walk: after a move, before it is set anew, and
 * after a final value has read it. Undefined unless at each pause the running frame has the walk's only copy, if any.
 */
export function withPauses(
  program: Program,
  flows: Flows,
  variables: ReadonlySet<Variable>,
): { program: Program; walk: Walk } | undefined {
  const { routines } = flows;
  const copiesIn = ({ procedure }: Routine, slots: Slots): number =>
    listOf(slots).filter((slot) => variables.has(procedure.slots[slot]!)).length;
  const slopesIn = (gains: Flow["from"]): Fraction[] =>
    [...gains].filter(([variable]) => variables.has(variable)).map(([, slope]) => slope);
  const own = flows.all.filter(({ to }) => variables.has(to));
  const resets = own.filter(({ from }) => slopesIn(from).length === 0);
  const moves = own.filter(
    ({ from, value }) => slopesIn(from).length > 0 && value !== undefined && value.op !== "slot",
  );

  const [before, after] = [new Set<Instruction>(), new Map<Instruction, Instruction & { op: "pause" }>()];
  const instructionOf = ({ routine, pc }: Flow): Instruction => routine.procedure.code[pc]!;
  const pauseAt = ({ at, statement }: Instruction): Instruction & { op: "pause" } => ({ op: "pause", at, statement });
  for (const reset of resets) before.add(instructionOf(reset));
  for (const move of moves) {
    const instruction = instructionOf(move);
    before.add(instruction.op === "call" ? instruction.callee.code[0]! : following(move));
  }
  const start = routines[0]!;
  for (const [pc, instruction] of start.procedure.code.entries()) {
    const [slope] = slopesIn(flows.finals.get(instruction) ?? new Map());
    if (!slope || instruction.op !== "pay") continue;
    if (copiesIn(start, start.live[pc + 1]!) > 0) return undefined;
    after.set(instruction, { ...pauseAt(instruction), finals: [[instruction.cost, slope]] });
  }

  const pausing = routinesWith(routines, ({ procedure }) =>
    procedure.code.some((each) => before.has(each) || after.has(each)),
  );
  // A result arrives after the pause, so it would lie on whatever the callee has left on the stack.
  const followsPauses = ({ routine, pc, value }: Flow): boolean =>
    !value && routine.calls.has(pc) && pausing.has(routine.calls.get(pc)!.callee);
  const fits =
    !resets.some(followsPauses) &&
    own.every(({ from }) => slopesIn(from).length <= 1 && slopesIn(from).every(isOne)) &&
    resets.every(({ routine, pc }) => copiesIn(routine, routine.live[pc]!) === 0) &&
    routines.every((routine) => routine.live.every((slots) => copiesIn(routine, slots) <= 1)) &&
    routines.every((routine) =>
      [...routine.calls.values()].every(({ callee, kept }) => !pausing.has(callee) || copiesIn(routine, kept) === 0),
    );
  if (!fits) return undefined;
  const replace = (instruction: Instruction): Instruction[] =>
    [before.has(instruction) ? pauseAt(instruction) : undefined, instruction, after.get(instruction)].filter(
      (each) => each !== undefined,
    );
  return {
    program: rewrite(program, replace),
    walk: {
      variables,
      ...flows.windowOf(variables),
      unit: flows.periodsOf(variables).reduce(lcm, unitOf(flows, moves)),
    },
  };
}
