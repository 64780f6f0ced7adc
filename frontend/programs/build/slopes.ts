/** How terms depend on one slot once it is large: above its `cap`, every comparison that reads it has one answer. */
import { Fraction } from "../../../common/fraction.js";
import type { Term } from "../ir.js";
import { evaluator } from "./evaluate.js";
import { Fault } from "./operators.js";
import { has, only, readBy } from "./slots.js";
import { fromExact, toFraction, type Values } from "./values.js";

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

const constantIn = (term: Term): Fraction | undefined => (readBy(term) === 0n ? valueAt(term, []) : undefined);

export class Slopes {
  /** It rises with each term that is looked at. */
  cap = 0n;

  constructor(private readonly slot: number) {}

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
    if (term.op === "*") return constantIn(term.left)?.mul(right) ?? constantIn(term.right)?.mul(left);
    if (term.op === "divide") {
      const divisor = constantIn(term.right);
      return divisor && divisor.sign !== 0 ? left.div(divisor) : undefined;
    }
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
    const values: Values = [];
    values[this.slot] = fromExact(this.cap);
    const atCap = readBy(term) === only(this.slot) ? valueAt(term, values) : undefined;
    if (!atCap) return false;
    const distance = atCap.div(slope).neg();
    if (distance.sign >= 0) this.cap += distance.num / distance.den + 1n;
    return true;
  }
}
