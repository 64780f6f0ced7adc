/**
 * *Sums* are variables, parameters and results that are only added up, and only compared with constants. Each is held
 * at a cap from which all values behave alike. What it would have had beyond that is paid at once to each final value,
 * times what it is worth there. So a held value is short of the true one only while it is at its cap, which a run-time
 * check makes sure of.
 */
import { Fraction } from "../../../common/fraction.js";
import { cached } from "../../../common/maps.js";
import type { Explored } from "../build/explore.js";
import { not, or, truth } from "../build/logic.js";
import { unboundedCosts } from "../build/pumping.js";
import type { Routine, Watch } from "../build/routines.js";
import { has, range } from "../build/slots.js";
import {
  constant,
  exactOf,
  type Instruction,
  type Operation,
  type Procedure,
  type Program,
  slotAt,
  type Term,
  type Variable,
} from "../ir.js";
import { type Flow, type Flows, type Gains } from "./flows.js";
import { rewrite } from "./rewrite.js";
import { Worths } from "./worth.js";

/** Paid in a trial for what the held globals lack at the end. */
const EXCESS = '#"excess"';

/** A cost, and what a unit in each variable is worth to it. */
type Account = readonly [cost: string, worths: Worths];

/** The most variables that can be held, without those in `barred`. */
export function sumsOf(
  { globalSlots, entry }: Program,
  flows: Flows,
  watch: Watch,
  barred: ReadonlySet<Variable>,
): Set<Variable> {
  const runsOnce = ({ procedure, callers }: Routine): boolean =>
    procedure.auxiliary || (procedure === entry && callers.size === 1);
  const exact = flows.routines.filter(runsOnce).length > 1 ? watch.outcome | flows.fixed.slots : range(0, globalSlots);
  const mustBeExact = ({ slot }: Variable): boolean => has(exact, slot);
  const held = new Set(
    flows.all
      .map(({ to }) => to)
      .filter((to) => flows.fits(to) && flows.periodsOf([to]).length === 0 && !barred.has(to) && !mustBeExact(to)),
  );
  for (const { routine, to, from } of flows.all) {
    if (!runsOnce(routine))
      for (const variable of [to, ...from.keys()]) if (variable.slot < globalSlots) held.delete(variable);
  }
  for (const gains of [...flows.all.map(({ from }) => from), ...flows.finals.values()])
    for (const [variable, slope] of gains) if (slope.sign < 0) held.delete(variable);
  // What is added to a variable that is not held must be known exactly.
  for (let size = Infinity; held.size < size;) {
    size = held.size;
    for (const { to, from } of flows.all) if (!held.has(to)) for (const variable of from.keys()) held.delete(variable);
  }
  return held;
}

/** Variables that are added to one another share their cap. */
function capsOf(flows: Flows, held: ReadonlySet<Variable>): Map<Variable, bigint> {
  const groups = new Map([...held].map((variable) => [variable, new Set([variable])]));
  for (const { to, from } of flows.all) {
    const joined = new Set([to, ...from.keys()].flatMap((variable) => [...(groups.get(variable) ?? [])]));
    for (const variable of joined) groups.set(variable, joined);
  }
  return new Map([...groups].map(([variable, group]) => [variable, flows.windowOf(group).cap]));
}

/** A procedure gets one more parameter for each account: what a unit of its result is worth to that. */
function hold(program: Program, flows: Flows, held: ReadonlySet<Variable>, accounts: readonly Account[]): Program {
  const [caps, routines] = [
    capsOf(flows, held),
    new Map(flows.routines.map((routine) => [routine.procedure, routine])),
  ];
  const weightsOf = ({ slots }: Procedure): Variable[] =>
    accounts.map((_, i) => ({ name: `$worth${i + 1}`, type: { kind: "number" }, slot: slots.length + i }));
  const weighed = (procedure: Procedure, account: number, worth: Fraction): Term =>
    procedure.auxiliary || worth.sign === 0
      ? constant(exactOf(worth))
      : { op: "*", left: constant(exactOf(worth)), right: slotAt(procedure.slots.length + account) };

  function capped(flow: Flow & { value: Term }): { before: Operation[]; value: Term } {
    const cap = constant(caps.get(flow.to)!);
    const isAtCap = (left: Term): Term => ({ op: ">=", left, right: cap });
    const mayLack = [...flow.from.keys()]
      .filter((variable) => held.has(variable))
      .map(({ slot }) => isAtCap(slotAt(slot)));
    const test = or(not(mayLack.reduce(or, truth(false))), isAtCap(flow.value));
    const value: Term = { op: "min", left: flow.value, right: cap };
    const payments = accounts.flatMap(([cost, worths], i): Operation[] => {
      const worth = worths.of(flow);
      const amount: Term = {
        op: "*",
        left: weighed(flow.routine.procedure, i, worth),
        right: { op: "-", left: flow.value, right: value },
      };
      return worth.sign === 0 ? [] : [{ op: "pay", cost, amount }];
    });
    return { before: [{ op: "assume", test, variable: flow.to }, ...payments], value };
  }

  function replace(instruction: Instruction, procedure: Procedure, pc: number): Instruction[] {
    const [routine, { at, statement }] = [routines.get(procedure)!, instruction];
    const stored = new Map(
      flows
        .at(routine, pc)
        .flatMap(({ value, ...flow }) =>
          value && held.has(flow.to) ? [[flow.to.slot, capped({ ...flow, value })] as const] : [],
        ),
    );
    const before = [...stored.values()].flatMap(({ before }) =>
      before.map((operation) => ({ ...operation, at, statement })),
    );
    if (instruction.op === "assign")
      return [...before, { ...instruction, value: [...stored.values()][0]?.value ?? instruction.value }];
    if (instruction.op !== "call") return [instruction];
    const args = instruction.args.map(([slot, value]) => [slot, stored.get(slot)?.value ?? value] as const);
    const weights = weightsOf(instruction.callee).map(({ slot }, i) => {
      const worth = procedure.auxiliary ? Fraction.ONE : accounts[i]![1].ofResult(routine, pc);
      return [slot, weighed(procedure, i, worth)] as const;
    });
    return [...before, { ...instruction, args: [...args, ...weights] }];
  }

  return rewrite(program, replace, weightsOf);
}

/** The program with these sums held, and the final values that it pays early. Throws `Misfit`. */
export function holdSums(
  program: Program,
  flows: Flows,
  held: ReadonlySet<Variable>,
  watch: Watch,
): { program: Program; paidEarly: string[] } {
  const totals = new Map<string, Map<Instruction, Gains>>();
  for (const [instruction, gains] of flows.finals) {
    if (instruction.op === "pay" && [...gains.keys()].some((variable) => held.has(variable)))
      cached(totals, instruction.cost, () => new Map()).set(instruction, gains);
  }
  const acceptedOnly = watch.acceptedOnly === true;
  const accounts = [...totals].map(([cost, own]): Account => [cost, new Worths(flows, held, own, acceptedOnly)]);
  return { program: hold(program, flows, held, accounts), paidEarly: [...totals.keys()] };
}

/**
 * Whether a held sum is shown to have no bound, where `counters` would not have made up for that: a result that can be
 * pumped, or a global that is no counter. Throws `Misfit`.
 */
export function lackBound(
  program: Program,
  flows: Flows,
  held: ReadonlySet<Variable>,
  counters: readonly number[],
  explore: (metered: Program) => Explored,
): boolean {
  const start = flows.routines[0]!;
  const end = [...start.calls.keys()][0]! + 1;
  const shown = [...program.globals.values()].filter(
    (global) => held.has(global) && has(start.live[end]!, global.slot),
  );
  const total = new Map([[start.procedure.code[end]!, new Map(shown.map((global) => [global, Fraction.ONE]))]]);
  const metered = hold(program, flows, held, [[EXCESS, new Worths(flows, held, total, true)]]);
  const { heads } = explore(metered);
  const isInProcedure = (head: number): boolean =>
    ![metered.start, metered.entry].includes(heads.frameOf(head).layout.routine.procedure);
  const mayBeCounter = shown.some(({ slot }) => counters.includes(slot));
  return unboundedCosts(heads, (head) => !mayBeCounter || isInProcedure(head)).has(EXCESS);
}
