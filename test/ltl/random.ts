/** Random decision processes and LTL formulas, with their text in PRISM's language. */
import fc from "fast-check";

/** For each state its choices, and for each choice its successors, which are equally likely. They may repeat. */
export type Process = { choices: number[][][]; a: boolean[]; b: boolean[]; pay: number[] };
export type Ltl =
  | "a"
  | "b"
  | { op: "!" | "X" | "F" | "G"; right: Ltl; window?: [number, number] }
  | { op: "&" | "|" | "=>" | "<=>" | "U" | "W" | "R"; left: Ltl; right: Ltl; window?: [number, number] };

const exactly = <T>(item: fc.Arbitrary<T>, length: number) => fc.array(item, { minLength: length, maxLength: length });
const some = <T>(item: fc.Arbitrary<T>, maxLength: number) => fc.array(item, { minLength: 1, maxLength });

function labelled(choices: fc.Arbitrary<number[][]>[]): fc.Arbitrary<Process> {
  const [a, b] = [exactly(fc.boolean(), choices.length), exactly(fc.boolean(), choices.length)];
  return fc.record({ choices: fc.tuple(...choices), a, b, pay: exactly(fc.nat(3), choices.length) });
}

/** Later states seldom lead back, so that there are several end components and values other than 0 and 1. */
export function processes(size: number, mostChoices: number, mostSuccessors = 3) {
  const after = (state: number) =>
    fc.oneof(
      { arbitrary: fc.integer({ min: state - (state % 2), max: size - 1 }), weight: 7 },
      { arbitrary: fc.nat(size - 1), weight: 1 },
    );
  const inPair = (state: number) => fc.constantFrom(state, Math.min(state ^ 1, size - 1));
  return labelled(
    Array.from({ length: size }, (_, state) =>
      fc.oneof(
        { arbitrary: some(some(after(state), mostSuccessors), mostChoices), weight: state < 2 ? 9 : 1 },
        { arbitrary: some(some(inPair(state), mostSuccessors), mostChoices), weight: 1 },
      ),
    ),
  );
}

/** The first `open` states lead onwards only. Each of the others has one successor among them, so a run is a lasso. */
export const lassoProcesses = (open: number, size: number, mostChoices: number) =>
  labelled(
    Array.from({ length: size }, (_, state) =>
      state < open
        ? some(some(fc.integer({ min: state + 1, max: size - 1 }), 3), mostChoices)
        : fc.integer({ min: open, max: size - 1 }).map((next) => [[next]]),
    ),
  );

const atoms = fc.constantFrom<Ltl>("a", "b", { op: "!", right: "a" }, { op: "!", right: "b" });
const windows = fc.tuple(fc.nat(2), fc.constantFrom(0, 1, 2, Infinity)).map(([from, more]) => [from, from + more]);

export function formulas(depth: number, operators: string[], withWindows = false): fc.Arbitrary<Ltl> {
  if (depth === 0) return atoms;
  const part = fc.oneof(
    { arbitrary: formulas(depth - 1, operators, withWindows), weight: 3 },
    { arbitrary: atoms, weight: 1 },
  );
  return fc
    .tuple(fc.constantFrom(...operators), part, part, windows, fc.nat(2))
    .map(([op, left, right, window, die]) => {
      const isBounded = withWindows && die === 0 && "FGUR".includes(op);
      return { op, right, ...(!"!XFG".includes(op) && { left }), ...(isBounded && { window }) } as Ltl;
    });
}

export const ALL_OPERATORS = ["!", "X", "F", "G", "F", "G", "&", "|", "=>", "<=>", "U", "W", "R"];
export const COSAFE_OPERATORS = ["X", "F", "&", "|", "U"];

export const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number, salt = 0) =>
  fc.sample(arbitrary, { numRuns, seed: 1000 * Number(process.env.PPCERT_SEED ?? 1) + salt, unbiased: true });

export const isTemporal = (formula: Ltl): boolean => /[XFGUWR]/.test(textOf(formula));

export function textOf(formula: Ltl): string {
  if (typeof formula === "string") return `"${formula}"`;
  const [from, to] = formula.window ?? [];
  const window = from === undefined ? "" : to === Infinity ? `>=${from}` : from === 0 ? `<=${to}` : `[${from},${to}]`;
  return `(${"left" in formula ? `${textOf(formula.left)} ` : ""}${formula.op}${window} ${textOf(formula.right)})`;
}

/** The choice c is the action `[cC]`. With `fromAll`, every state is initial. */
export function prismOf({ choices, a, b, pay }: Process, type: string, fromAll = false): string {
  const commands = choices.flatMap((own, state) =>
    own.map((successors, choice) => {
      const weight = type === "ctmc" ? `${state + 1}` : `1/${successors.length}`;
      return `  [c${choice}] s=${state} -> ${successors.map((next) => `${weight} : (s'=${next})`).join(" + ")};`;
    }),
  );
  const where = (holds: boolean[]) => holds.flatMap((is, state) => (is ? `s=${state}` : [])).join(" | ") || "false";
  return [
    ...[type, "module m", `  s : [0..${choices.length - 1}];`, ...commands, "endmodule"],
    ...(fromAll ? ["init true endinit"] : []),
    ...[`label "a" = ${where(a)};`, `label "b" = ${where(b)};`],
    `rewards "pay" ${pay.map((amount, state) => `s=${state} : ${amount};`).join(" ")} endrewards`,
  ].join("\n");
}
