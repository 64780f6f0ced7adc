/** A formula as a numbered list of subformulas over a few operators. Each comes after its operands. */
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/maps.js";
import { isStateFormula } from "../../query/formulas.js";
import { showFormula } from "../../query/show.js";
import type { Connective, Formula, TemporalInfix, TemporalPrefix } from "../../query/syntax.js";
import type { PositionKind } from "../../model/source.js";

export type Subformula =
  | { readonly op: "true" }
  /** One of `Closure.watched`. */
  | { readonly op: "watched"; readonly index: number }
  | { readonly op: "kind"; readonly kinds: readonly PositionKind[] }
  /** `previous` is false at the first position. */
  | { readonly op: "not" | "next" | "previous" | "XNd" | "XNu"; readonly operand: number }
  | { readonly op: "and" | "xor" | TemporalInfix; readonly left: number; readonly right: number };

/** The kinds that yield precedence to the positions of their own frame. All others take precedence over everything. */
export const OPENING: readonly PositionKind[] = ["call", "qry"];

const POTL = new Set(["PNd", "PNu", "PBd", "PBu", "XNd", "XNu", "Ud", "Uu"]);

export class Closure {
  readonly subformulas: Subformula[] = [];
  /** The largest subformulas without a temporal operator. The model says where they hold. */
  readonly watched: Formula[] = [];
  /** The operators in the formula that need calls and returns. */
  readonly potl = new Set<string>();
  readonly root: number;
  private readonly numbers = new Map<string, number>();
  private readonly watchedIndex = new Map<string, number>();

  constructor(formula: Formula) {
    this.root = this.translate(formula);
  }

  private add(subformula: Subformula): number {
    return cached(this.numbers, JSON.stringify(subformula), () => this.subformulas.push(subformula) - 1);
  }

  private not(operand: number): number {
    const inner = this.subformulas[operand]!;
    return inner.op === "not" ? inner.operand : this.add({ op: "not", operand });
  }

  private and(left: number, right: number): number {
    return this.add({ op: "and", left, right });
  }

  private or(left: number, right: number): number {
    return this.not(this.and(this.not(left), this.not(right)));
  }

  private eventually(right: number): number {
    return this.add({ op: "until", left: this.add({ op: "true" }), right });
  }

  private translate(formula: Formula): number {
    if (POTL.has(formula.kind)) this.potl.add(formula.kind);
    if (formula.kind === "constant")
      return formula.value ? this.add({ op: "true" }) : this.not(this.add({ op: "true" }));
    if (formula.kind === "windowed")
      throw new InputError("a bound inside another formula needs a model with finitely many states");
    if (formula.kind === "not") return this.not(this.translate(formula.operand));
    if ("operand" in formula) return this.prefix(formula.kind, this.translate(formula.operand));
    if ("left" in formula && !isStateFormula(formula)) {
      return this.infix(formula.kind, this.translate(formula.left), this.translate(formula.right));
    }
    const index = cached(this.watchedIndex, showFormula(formula), () => this.watched.push(formula) - 1);
    return this.add({ op: "watched", index });
  }

  private infix(op: Connective | TemporalInfix, left: number, right: number): number {
    if (op === "or") return this.or(left, right);
    if (op === "implies") return this.or(this.not(left), right);
    if (op === "iff") return this.not(this.add({ op: "xor", left, right }));
    return this.add({ op, left, right });
  }

  private prefix(op: TemporalPrefix, operand: number): number {
    if (op === "eventually") return this.eventually(operand);
    if (op === "always") return this.not(this.eventually(this.not(operand)));
    if (op === "next" || op === "XNd" || op === "XNu") return this.add({ op, operand });
    return this.precedenceStep(op, operand);
  }

  /** A step is down from an opening position, unless to `obs`. It is up from any other, or to `ret` or `obs`. */
  private precedenceStep(op: "PNd" | "PNu" | "PBd" | "PBu", operand: number): number {
    const opens = this.add({ op: "kind", kinds: OPENING });
    const closes = this.add({ op: "kind", kinds: ["ret", "obs"] });
    const notObs = this.not(this.add({ op: "kind", kinds: ["obs"] }));
    const forwards = (here: number, there: number): number =>
      this.and(here, this.add({ op: "next", operand: this.and(there, operand) }));
    const backwards = (there: number, here: number): number =>
      this.and(here, this.add({ op: "previous", operand: this.and(there, operand) }));
    const step = op.startsWith("PN") ? forwards : backwards;
    if (op.endsWith("d")) return step(opens, notObs);
    return this.or(step(this.not(opens), this.add({ op: "true" })), step(opens, closes));
  }
}
