/** An LTL formula in negation normal form. Equal terms are the same object. */
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/maps.js";
import { isStateFormula, negate } from "../../query/formulas.js";
import { showFormula } from "../../query/show.js";
import type { Formula } from "../../query/syntax.js";
import { Meter } from "../windows/meter.js";

/** The window holds the steps from `from` to `to`, which may be `Infinity`. It is never empty. */
type Window = { readonly from: number; readonly to: number };
type Binary = { readonly left: Term; readonly right: Term };

type Shape =
  | { readonly op: "constant"; readonly value: boolean }
  /** The state formula at this place in `Terms.atoms` has this value. */
  | { readonly op: "literal"; readonly atom: number; readonly value: boolean }
  | { readonly op: "next"; readonly operand: Term }
  | ({ readonly op: "and" | "or" } & Binary)
  | ({ readonly op: "until" | "release" } & Binary & Window);

export type Term = Shape & { readonly id: number };
export type Temporal = Extract<Term, Window>;

const ALWAYS: Window = { from: 0, to: Infinity };

export class Terms {
  /** The largest subformulas without a temporal operator. The model says where they hold. */
  readonly atoms: Formula[] = [];
  private readonly atomPlaces = new Map<string, number>();
  private readonly all = new Map<string, Term>();
  private readonly translated = [new Map<Formula, Term>(), new Map<Formula, Term>()] as const;

  constructor(private readonly file: string) {}

  /** The formula, or with `value` false its negation. */
  of(formula: Formula, value: boolean): Term {
    return cached(this.translated[value ? 1 : 0], formula, () => this.translate(formula, value));
  }

  eventually(right: Term): Term {
    return this.make({ op: "until", left: this.constant(true), right, ...ALWAYS });
  }

  always(right: Term): Term {
    return this.make({ op: "release", left: this.constant(false), right, ...ALWAYS });
  }

  within({ op, left, right }: Temporal, from: number, to: number): Temporal {
    return this.make({ op, left, right, from, to }) as Temporal;
  }

  /** The untils or the releases in a term that have no upper bound. Each is given without its lower bound. */
  fixedPointsIn(term: Term, op: Temporal["op"]): Temporal[] {
    const parts = new Set([term]);
    for (const part of parts) {
      if ("operand" in part) parts.add(part.operand);
      if ("left" in part) parts.add(part.left).add(part.right);
    }
    const found = [...parts].filter((part): part is Temporal => part.op === op && part.to === Infinity);
    return [...new Set(found.map((part) => this.within(part, 0, Infinity)))];
  }

  show(term: Term): string {
    const inner = (part: Term): string => ("value" in part ? this.show(part) : `(${this.show(part)})`);
    if (term.op === "constant") return String(term.value);
    if (term.op === "next") return `X ${inner(term.operand)}`;
    if (term.op === "literal") {
      const atom = term.value ? this.atoms[term.atom]! : negate(this.atoms[term.atom]!);
      return "left" in atom ? `(${showFormula(atom)})` : showFormula(atom);
    }
    if (!("from" in term)) return `${inner(term.left)} ${term.op === "and" ? "&" : "|"} ${inner(term.right)}`;
    const { op, left, right, from, to } = term;
    const [prefix, infix] = op === "until" ? ["F", "U"] : ["G", "R"];
    const operator = left === this.constant(op === "until") ? prefix : `${inner(left)} ${infix}`;
    const window = to === Infinity ? (from > 0 ? `>=${from}` : "") : from > 0 ? `[${from},${to}]` : `<=${to}`;
    return `${operator}${window} ${inner(right)}`;
  }

  private make(shape: Shape): Term {
    const key = Object.values(shape).map((part) => (typeof part === "object" ? part.id : part));
    return cached(this.all, key.join(), () => ({ ...shape, id: this.all.size }));
  }

  private constant(value: boolean): Term {
    return this.make({ op: "constant", value });
  }

  private translate(formula: Formula, value: boolean): Term {
    const { file } = this;
    if (formula.kind === "constant") return this.constant(formula.value === value);
    if (formula.kind === "not") return this.of(formula.operand, !value);
    if (isStateFormula(formula)) {
      const atom = cached(this.atomPlaces, showFormula(formula), () => this.atoms.push(formula) - 1);
      return this.make({ op: "literal", atom, value });
    }
    const [and, or] = value ? (["and", "or"] as const) : (["or", "and"] as const);
    const [until, release] = value ? (["until", "release"] as const) : (["release", "until"] as const);
    const same = (part: Formula): Term => this.of(part, value);
    const other = (part: Formula): Term => this.of(part, !value);
    const join = (op: "and" | "or", left: Term, right: Term): Term => this.make({ op, left, right });
    switch (formula.kind) {
      case "and":
      case "or":
        return join(formula.kind === "and" ? and : or, same(formula.left), same(formula.right));
      case "implies":
        return join(or, other(formula.left), same(formula.right));
      case "iff":
      case "xor": {
        const [ifSo, ifNot] = formula.kind === "iff" ? [same, other] : [other, same];
        const { left, right } = formula;
        return join(or, join(and, same(left), ifSo(right)), join(and, other(left), ifNot(right)));
      }
      case "next":
        return this.make({ op: "next", operand: same(formula.operand) });
      case "eventually":
        return this.make({ op: until, left: this.constant(value), right: same(formula.operand), ...ALWAYS });
      case "always":
        return this.make({ op: release, left: this.constant(!value), right: same(formula.operand), ...ALWAYS });
      case "until":
        return this.make({ op: until, left: same(formula.left), right: same(formula.right), ...ALWAYS });
      case "windowed": {
        if (formula.window.cost !== undefined)
          throw new InputError("a bound on a cost is not supported inside another formula", { file });
        const { first: from, last: to, isEmpty } = new Meter(formula.window, ["1"], file);
        const [left, right] = [same(formula.left), same(formula.right)];
        return isEmpty ? this.constant(!value) : this.make({ op: until, left, right, from, to });
      }
      default:
        throw new InputError(
          `the operator ${formula.kind} needs the calls and returns of a program; use X, U, F and G here`,
          { file },
        );
    }
  }
}
