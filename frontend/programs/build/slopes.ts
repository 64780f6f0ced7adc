/** How terms depend on one slot once it is large: above its `cap`, every comparison that reads it has one answer. */
import { Fraction, lcm } from "../../../common/fraction.js";
import type { Term } from "../ir.js";
import { evaluator } from "./evaluate.js";
import { Fault } from "./operators.js";
import type { Routine } from "./routines.js";
import { has, only, readBy, type Slots } from "./slots.js";
import { fromExact, toFraction, valueOf, type Values } from "./values.js";

const COMPARISONS = new Set(["=", "!=", "<", "<=", ">", ">="]);

/** Undefined if the term fails. */
function valueAt(term: Term, values: Values): Fraction | undefined {
  try {
    return toFraction(evaluator(term)(values));
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

/** The globals that keep their initial values, and so are as good as constants. */
export interface Fixed {
  readonly slots: Slots;
  readonly values: Values;
}

export function fixedGlobalsOf([start]: readonly Routine[]): Fixed {
  const changed = [...start!.calls.values()].reduce((all, { callee }) => all | callee.assigns, 0n);
  const fixed = { slots: 0n, values: [] as Values };
  for (const instruction of start!.procedure.code) {
    if (instruction.op !== "assign" || instruction.cell.op !== "slot" || has(changed, instruction.cell.slot)) continue;
    const value = constantIn(instruction.value, fixed);
    if (!value) continue;
    fixed.slots |= only(instruction.cell.slot);
    fixed.values[instruction.cell.slot] = valueOf(value);
  }
  return fixed;
}

const constantIn = (term: Term, { slots, values }: Fixed): Fraction | undefined =>
  (readBy(term) & ~slots) === 0n ? valueAt(term, values) : undefined;

export class Slopes {
  /** It moves away from 0 with each term that is looked at. */
  cap = 0n;
  /** With `takesModuli`, a term may tell large values apart, but not two that differ by a multiple of this. */
  period: bigint | undefined;

  /** With the direction -1, the slot is taken to be far below 0, and "above" means below. */
  constructor(
    private readonly slot: number,
    private readonly fixed: Fixed = { slots: 0n, values: [] },
    private readonly direction: 1n | -1n = 1n,
    private readonly takesModuli = false,
  ) {}

  /** What the term gains when the slot gains 1, at the cap and above. Undefined if that is not one number. */
  of(term: Term): Fraction | undefined {
    if (term.op === "defined" || !has(readBy(term), this.slot)) return Fraction.ZERO;
    if (term.op === "slot") return Fraction.ONE;
    if ("operand" in term) return this.isFlat(term.operand) ? Fraction.ZERO : undefined;
    if (!("left" in term)) return undefined;
    const [left, right] = [this.of(term.left), this.of(term.right)];
    if (!left || !right) return undefined;
    if (left.sign === 0 && right.sign === 0) return Fraction.ZERO;
    if (term.op === "+") return left.add(right);
    if (term.op === "-") return left.sub(right);
    if (term.op === "*")
      return constantIn(term.left, this.fixed)?.mul(right) ?? constantIn(term.right, this.fixed)?.mul(left);
    if (term.op === "divide") {
      const divisor = constantIn(term.right, this.fixed);
      return divisor && divisor.sign !== 0 ? left.div(divisor) : undefined;
    }
    if (term.op === "remainder" && this.takesModuli) return this.ofRemainder(term.left, left, term.right);
    if (!COMPARISONS.has(term.op)) return undefined;
    return this.settleSign({ op: "-", left: term.left, right: term.right }, left.sub(right))
      ? Fraction.ZERO
      : undefined;
  }

  isFlat(term: Term): boolean {
    return this.of(term)?.sign === 0;
  }

  /** Raises the cap past the zero of a term with this slope. False if other slots have a say in where that is. */
  settleSign(term: Term, slope: Fraction): boolean {
    if (slope.sign === 0) return true;
    if (this.takesModuli && this.wavers(term)) return false;
    const values = this.fixed.values.slice();
    values[this.slot] = fromExact(this.cap);
    const atCap = (readBy(term) & ~this.fixed.slots & ~only(this.slot)) === 0n ? valueAt(term, values) : undefined;
    if (!atCap) return false;
    const distance = atCap.div(slope).mul(Fraction.of(-this.direction));
    if (distance.sign >= 0) this.cap += this.direction * (distance.num / distance.den + 1n);
    return true;
  }

  /** Whether a remainder keeps the term off a straight line. */
  private wavers(term: Term): boolean {
    if (term.op === "remainder") return has(readBy(term), this.slot);
    return "operand" in term
      ? this.wavers(term.operand)
      : "left" in term && (this.wavers(term.left) || this.wavers(term.right));
  }

  /** A remainder has its dividend's sign, so that must be settled too. */
  private ofRemainder(dividend: Term, slope: Fraction, divisor: Term): Fraction | undefined {
    const modulus = constantIn(divisor, this.fixed);
    if (!modulus || modulus.sign <= 0 || !this.settleSign(dividend, slope)) return undefined;
    this.period = lcm(this.period ?? 1n, slope.div(modulus).den);
    return Fraction.ZERO;
  }
}
