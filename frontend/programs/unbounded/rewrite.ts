/** Copies a program with other instructions. */
import type { Instruction, Procedure, Program, Target, Variable } from "../ir.js";
import { proceduresFrom } from "../ir.js";

/**
 * `replace` gives the instructions for each one, and a jump to it goes to the first of them. Each procedure gets the
 * slots that `added` gives, after its own.
 */
export function rewrite(
  program: Program,
  replace: (instruction: Instruction, procedure: Procedure, pc: number) => readonly Instruction[],
  added: (procedure: Procedure) => readonly Variable[] = () => [],
): Program {
  const copies = new Map(
    proceduresFrom(program.start).map((procedure): [Procedure, Procedure] => {
      const more = added(procedure);
      const initial = [...procedure.initial, ...more.map(() => undefined)];
      return [procedure, { ...procedure, slots: [...procedure.slots, ...more], initial, code: [] }];
    }),
  );
  const copyOf = (procedure: Procedure): Procedure => copies.get(procedure) ?? procedure;
  for (const [procedure, { code }] of copies) {
    const places = procedure.code.map((instruction, pc) => {
      const place = code.length;
      code.push(...replace(instruction, procedure, pc));
      return place;
    });
    const moved = ({ pc }: Target): Target => ({ pc: places[pc]! });
    code.forEach((instruction, pc) => (code[pc] = relinked(instruction, moved, copyOf)));
  }
  return {
    ...program,
    start: copyOf(program.start),
    entry: copyOf(program.entry),
    procedures: program.procedures.map(copyOf),
  };
}

function relinked(
  instruction: Instruction,
  moved: (target: Target) => Target,
  copyOf: (procedure: Procedure) => Procedure,
): Instruction {
  switch (instruction.op) {
    case "branch":
      return { ...instruction, otherwise: moved(instruction.otherwise) };
    case "jump":
      return { ...instruction, to: moved(instruction.to) };
    case "choose":
    case "decide":
      return { ...instruction, targets: instruction.targets.map(moved) };
    case "call":
      return { ...instruction, callee: copyOf(instruction.callee), onFail: moved(instruction.onFail) };
    case "position": {
      const { site } = instruction;
      return site.loopEnd ? { ...instruction, site: { ...site, loopEnd: moved(site.loopEnd) } } : instruction;
    }
    default:
      return instruction;
  }
}
