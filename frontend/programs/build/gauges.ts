/**
 * `depth` and `stack("...")` speak of the calls that are running. Each gets a *gauge*: a hidden global that every call
 * passes on, updated, to its callee, and that is never copied back. So a tail call counts, though its frame is dropped.
 */
import { InputError } from "../../../common/errors.js";
import type { Limits } from "../../../common/limits.js";
import { cite, whatExists } from "../../../common/wording.js";
import { atomsOf } from "../../../query/formulas.js";
import { showFormula } from "../../../query/show.js";
import type { Atom, Formula } from "../../../query/syntax.js";
import { StackMatcher } from "../../stacks/matcher.js";
import { namesIn as namesInPattern, parsePattern } from "../../stacks/pattern.js";
import { type Extras, type Procedure, type Program, proceduresFrom, slotAt, type Term } from "../ir.js";
import { namesIn } from "../lower/conditions.js";
import { Atoms } from "./atoms.js";
import { Slopes } from "./slopes.js";

const DEPTH = "depth";
const stackGauge = (index: number): string => `#stack${index + 1}`;

/** A program as it is written, and the way to lower it again with more. */
export interface Lowered {
  readonly program: Program;
  lower(extras: Extras): Program;
}

function passOn(
  program: Program,
  slot: number,
  next: (value: bigint, callee: Procedure, caller: Procedure) => bigint,
): void {
  for (const caller of proceduresFrom(program.start)) {
    caller.code.forEach((instruction, pc) => {
      if (instruction.op !== "call" || instruction.callee.auxiliary) return;
      const table = (value: bigint): bigint => next(value, instruction.callee, caller);
      const argument = [slot, { op: "lookup", operand: slotAt(slot), table }] as const;
      caller.code[pc] = { ...instruction, args: [...instruction.args, argument] };
    });
  }
}

/** The gauge holds the matcher's state. Gives the test of whether the stack matches. */
function followPattern(program: Program, text: string, slot: number, limits: Limits): Term {
  const [pattern, names] = [parsePattern(text, limits), program.procedures.map(({ name }) => name)];
  const unknown = namesInPattern(pattern).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`the program has no procedure ${cite(unknown)}; ${whatExists("procedures", names)}`);
  }
  const matcher = new StackMatcher(pattern, limits);
  passOn(program, slot, (state, callee) => BigInt(matcher.push(Number(state), callee.name)));
  return { op: "lookup", operand: slotAt(slot), table: (state) => BigInt(matcher.matches(Number(state))) };
}

/** The gauge counts up to where no atom can tell depths apart. The entry is no call. */
function followDepth(program: Program, atoms: Atoms, asked: readonly Atom[], slot: number): void {
  const slopes = new Slopes(slot);
  for (const instruction of proceduresFrom(program.start).flatMap(({ code }) => code)) {
    if (instruction.op !== "position") continue;
    const unfit = asked.find((atom) => !slopes.isFlat(atoms.termAt(atom, instruction.site)));
    if (unfit) throw new InputError(`in ${showFormula(unfit)}: depth can only be compared with a constant`);
  }
  passOn(program, slot, (depth, _, caller) => (caller !== program.start && depth < slopes.cap ? depth + 1n : depth));
}

/** The program with all that the formulas and the final values need. Refuses those that do not fit it. */
export function equip(
  { program: written, lower }: Lowered,
  formulas: readonly Formula[],
  { finals, acceptedOnly }: Omit<Extras, "gauges">,
  limits: Limits,
): { program: Program; atoms: Atoms } {
  const asked = formulas.flatMap(atomsOf);
  const patterns = [...new Set(asked.flatMap((atom) => (atom.kind === "stack" ? atom.pattern : [])))];
  const isOwnName = written.isConstant(DEPTH) || written.procedures.some(({ scope }) => scope.has(DEPTH));
  const aboutDepth = asked.filter((atom) => "test" in atom && namesIn(atom.test).includes(DEPTH) && !isOwnName);
  const gauges = [...(aboutDepth.length > 0 ? [DEPTH] : []), ...patterns.map((_, i) => stackGauge(i))];
  const program = gauges.length + finals.length > 0 ? lower({ gauges, finals, acceptedOnly }) : written;

  const slotOf = (gauge: string): number => program.gauges.get(gauge)!.slot;
  const stacks = patterns.map(
    (text, i) => [text, followPattern(program, text, slotOf(stackGauge(i)), limits)] as const,
  );
  const atoms = new Atoms(program, new Map(stacks));
  for (const formula of formulas) atoms.check(formula);
  if (aboutDepth.length > 0) followDepth(program, atoms, aboutDepth, slotOf(DEPTH));
  return { program, atoms };
}
