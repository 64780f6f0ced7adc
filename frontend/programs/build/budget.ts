/** Stops a build that grows past the limits, and says which variable is to blame. */
import type { InputError } from "../../../common/errors.js";
import { bitLength } from "../../../common/fraction.js";
import { type Limits, pastLimit } from "../../../common/limits.js";
import type { Program, Variable } from "../ir.js";
import type { Snapshot } from "./frames.js";
import { showNumber, toFraction, type Value } from "./values.js";

/** A name counts once more for each so many characters, so that the limit bounds memory. */
const CHARACTERS_PER_UNIT = 32;
/** Work that stores nothing counts too, so that the limit bounds time. */
const CHORES_PER_UNIT = 128;
const BITS_PER_UNIT = 128;
const WORD = 2n ** 64n;
const UNITS_PER_TICK = 20_000;
/** How many of the newest frames and exits are searched for the culprit. */
const SUSPECTS = 20_000;

interface Suspect {
  readonly variable: Variable;
  readonly owner: string;
  readonly values: Set<string>;
  readonly newest: string;
}

export class Budget {
  private spent = 0;
  private nextTick = 0;
  private readonly held: Snapshot[] = [];
  /** No numerator or denominator may reach this size. */
  private readonly tooLarge: bigint;

  constructor(
    private readonly program: Program,
    private readonly limits: Limits,
    private readonly tick?: (activity: string) => void,
  ) {
    this.tooLarge = 10n ** BigInt(Math.min(limits.digits, 1e6));
  }

  /** `characters` is the length of its name. */
  hold(snapshot: Snapshot, characters: number): void {
    this.held.push(snapshot);
    this.spend(1 + Math.floor(characters / CHARACTERS_PER_UNIT));
  }

  spend(units: number): void {
    this.spent += units;
    if (this.spent > this.limits.states) throw this.blame();
    if (this.spent < this.nextTick) return;
    this.nextTick = this.spent + UNITS_PER_TICK;
    this.tick?.(`exploring the program (${this.held.length} frames)`);
  }

  /** A chore is as small as running an instruction or copying a value. */
  toil(chores: number): void {
    this.spend(chores / CHORES_PER_UNIT);
  }

  checkDraw(count: bigint, at: number): void {
    if (count > this.limits.states)
      throw pastLimit(
        this.limits,
        "states",
        `this draws from ${count} values, which are too many`,
        this.program.locate(at),
      );
  }

  /** Refuses a number with too many digits, and charges for the arithmetic on a long one. */
  checkSize(value: Value, variable: Variable, at: number): void {
    if (typeof value === "number" || (typeof value === "bigint" && value < WORD && value > -WORD)) return;
    const { num, den } = toFraction(value);
    if (num >= this.tooLarge || -num >= this.tooLarge || den >= this.tooLarge) {
      const cause = `${nameOf(variable)} may grow without bound: it has too many digits here`;
      throw pastLimit(this.limits, "digits", cause, this.program.locate(at));
    }
    // Lowest terms take quadratic time.
    this.spend((bitLength(num) * bitLength(den)) / BITS_PER_UNIT ** 2 + bitLength(num * den) / BITS_PER_UNIT);
  }

  /** The variable that has the most values in the newest frames and exits. */
  private culprit(): Suspect | undefined {
    const suspects = new Map<Variable, Suspect>();
    let characters = 0;
    for (const { name, layout, packed } of this.held.slice(-SUSPECTS).reverse()) {
      if ((characters += name.length) > SUSPECTS * CHARACTERS_PER_UNIT * 8) break;
      const shown = new Map<Variable, string>();
      layout.variables.forEach((variable, i) =>
        shown.set(variable, `${shown.get(variable) ?? ""} ${showNumber(packed[i] ?? 0)}`),
      );
      for (const [variable, value] of shown) {
        const owner = layout.routine.procedure.name.replace(/\?$/, "");
        if (!suspects.has(variable))
          suspects.set(variable, { variable, owner, values: new Set(), newest: value.trim() });
        suspects.get(variable)!.values.add(value);
      }
    }
    const score = ({ variable, values }: Suspect): number => values.size / (isTemporary(variable) ? 4 : 1);
    return [...suspects.values()].sort((a, b) => score(b) - score(a))[0];
  }

  private blame(): InputError {
    const [culprit, { file }] = [this.culprit(), this.program.locate(0)];
    if (!culprit) return pastLimit(this.limits, "states", "the program has too many states", { file });
    const { variable, owner, newest } = culprit;
    const isGlobal = variable.slot < this.program.globalSlots || owner.startsWith("<");
    const subject = isGlobal ? nameOf(variable) : `${nameOf(variable)} in ${owner}`;
    const reached = newest.length > 40 ? `${newest.length} digits` : newest;
    const bounded = variable.type.kind !== "int" && variable.type.kind !== "number";
    const cause = bounded ? "takes the most values" : `may grow without bound, and has reached ${reached}`;
    const place = variable.at === undefined ? { file } : this.program.locate(variable.at);
    return pastLimit(this.limits, "states", `the program has too many states: ${subject} ${cause}`, place);
  }
}

const isTemporary = ({ name }: Variable): boolean => name.startsWith("$");

function nameOf(variable: Variable): string {
  if (variable.name === "return") return "the result";
  return isTemporary(variable) ? "an intermediate value" : variable.name;
}
