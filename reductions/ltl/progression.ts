/**
 * Formula progression: what a formula still asks after each letter. It is kept as a minimal disjunctive normal form,
 * in which a tighter deadline absorbs a looser one, so `G (a => F<=k b)` has about k residuals and not 2^k.
 */
import { cached } from "../../common/maps.js";
import { type Budget, EDGE } from "../temporal/budget.js";
import type { Temporal, Term, Terms } from "./terms.js";

/** The truth of each of `Terms.atoms` in a state. Equal letters are the same object. */
export type Letter = readonly boolean[];

/** From the next letter on, all terms of some clause must hold. Equal residuals are the same object. */
export type Residual = { readonly id: number; readonly clauses: readonly Clause[] };
type Clause = readonly Term[];

/** Whether `a` implies `b` because of their windows alone. */
function implies(a: Term, b: Term): boolean {
  if (a === b) return true;
  if (!("to" in a && "to" in b) || a.op !== b.op || a.left !== b.left || a.right !== b.right) return false;
  const [narrow, wide] = a.op === "until" ? [a, b] : [b, a];
  return wide.from <= narrow.from && narrow.to <= wide.to && wide.to < Infinity;
}

const entails = (a: Clause, b: Clause): boolean => b.every((wanted) => a.some((given) => implies(given, wanted)));

export class Residuals {
  private readonly all = new Map<string, Residual>();
  readonly met: Residual;
  readonly failed: Residual;

  constructor(
    readonly terms: Terms,
    private readonly budget: Budget,
  ) {
    [this.met, this.failed] = [this.minimal([[]]), this.minimal([])];
  }

  asking(term: Term): Residual {
    return this.minimal([[term]]);
  }

  or(a: Residual, b: Residual): Residual {
    return this.minimal([...a.clauses, ...b.clauses]);
  }

  and(a: Residual, b: Residual): Residual {
    return this.minimal(a.clauses.flatMap((one) => b.clauses.map((other) => this.joined(one, other))));
  }

  show({ clauses }: Residual): string {
    const isAlone = clauses.flat().length === 1;
    const show = (term: Term): string => (isAlone ? this.terms.show(term) : `(${this.terms.show(term)})`);
    return clauses.map((clause) => clause.map(show).join(" & ") || "true").join(" | ") || "false";
  }

  private joined(one: Clause, other: Clause): Clause {
    this.budget.step();
    const both = [...new Set([...one, ...other])].sort((a, b) => a.id - b.id);
    return both.filter((term) => !both.some((stronger) => stronger !== term && implies(stronger, term)));
  }

  private minimal(clauses: readonly Clause[]): Residual {
    const byKey = new Map(clauses.map((clause) => [`(${clause.map(({ id }) => id).join()})`, clause]));
    const distinct = [...byKey.values()];
    const isNeeded = (clause: Clause): boolean => {
      this.budget.step();
      return !distinct.some((weaker) => weaker !== clause && entails(clause, weaker));
    };
    const keys = [...byKey.keys()].filter((key) => isNeeded(byKey.get(key)!)).sort();
    return cached(this.all, keys.join(""), () => {
      this.budget.spend(EDGE * keys.length);
      return { id: this.all.size, clauses: keys.map((key) => byKey.get(key)!) };
    });
  }
}

/**
 * Progression is the same for a least and a greatest fixed point. So "it never fails" reads every until as a weak one,
 * and "it is met at last" reads every release as a strong one.
 */
export class Progression {
  private readonly afterLetter = new Map<Letter, Map<Term | Residual, Residual>>();

  /** The terms in `assumed` stand for those constants. */
  constructor(
    private readonly residuals: Residuals,
    private readonly assumed: ReadonlyMap<Term, boolean> = new Map(),
  ) {}

  after(residual: Residual, letter: Letter): Residual {
    const { residuals } = this;
    const known = cached(this.afterLetter, letter, () => new Map<Term | Residual, Residual>());
    const afterTerm = (term: Term): Residual => cached(known, term, () => this.unfold(term, letter, afterTerm));
    const afterClause = (clause: Clause): Residual =>
      clause.map(afterTerm).reduce((a, b) => residuals.and(a, b), residuals.met);
    return cached(known, residual, () =>
      residual.clauses.map(afterClause).reduce((a, b) => residuals.or(a, b), residuals.failed),
    );
  }

  private unfold(term: Term, letter: Letter, afterTerm: (term: Term) => Residual): Residual {
    const { residuals, assumed } = this;
    const constant = (value: boolean): Residual => (value ? residuals.met : residuals.failed);
    if (assumed.has(term)) return constant(assumed.get(term)!);
    if (term.op === "constant") return constant(term.value);
    if (term.op === "literal") return constant(letter[term.atom] === term.value);
    if (term.op === "next") return residuals.asking(term.operand);
    return "to" in term
      ? this.unrolled(term, afterTerm)
      : residuals[term.op](afterTerm(term.left), afterTerm(term.right));
  }

  /** `a U b` is `b | (a & X (a U b))`, where `b` counts only inside the window. A release is its dual. */
  private unrolled(term: Temporal, afterTerm: (term: Term) => Residual): Residual {
    const { residuals } = this;
    const { op, left, right, from, to } = term;
    if (to === 0) return afterTerm(right);
    const [and, or] = op === "until" ? (["and", "or"] as const) : (["or", "and"] as const);
    const shifted = residuals.terms.within(term, Math.max(from - 1, 0), to - 1);
    const later = residuals[and](afterTerm(left), residuals.asking(shifted));
    return from > 0 ? later : residuals[or](afterTerm(right), later);
  }
}
