/**
 * What a state formula says at a site, as a term over the frame. What the site alone decides is folded away. The term
 * of an atom depends on that atom and that site, and on nothing else.
 */
import { InputError } from "../../../common/errors.js";
import { cached } from "../../../common/maps.js";
import { quote } from "../../../common/names.js";
import { atomsOf, conjunctsOf, isAtom } from "../../../query/formulas.js";
import { showExpression } from "../../../query/show.js";
import type { Atom, Formula } from "../../../query/syntax.js";
import type { Program, Scope, Site, Term } from "../ir.js";
import { namesIn } from "../lower/conditions.js";
import { and, not, or, same, truth } from "./logic.js";
import { listOf, readBy } from "./slots.js";

const KINDS = ["call", "ret", "stm", "qry", "obs"];

type Tested = Extract<Atom, { test: unknown }>;

/** `A::B::f` lies in the modules `A` and `A::B`. */
const isWithin = (procedure: string | undefined, name: string): boolean =>
  `${procedure ?? ""}::`.startsWith(`${name}::`);

export const holdsOnlyAtEnd = (formula: Formula): boolean =>
  conjunctsOf(formula).some(({ kind }) => kind === "terminated");

export class Atoms {
  private readonly tests = new Map<Tested, Map<Scope, Term | InputError>>();

  /** `stacks` has the test of each stack pattern. */
  constructor(
    private readonly program: Program,
    private readonly stacks: ReadonlyMap<string, Term>,
  ) {}

  /** Refuses a formula with an atom that has no meaning anywhere in the program. */
  check(formula: Formula): void {
    const { outcome, procedures, labels } = this.program;
    const scopes = holdsOnlyAtEnd(formula) ? [outcome] : procedures.map(({ scope }) => scope);
    for (const atom of atomsOf(formula)) {
      if (atom.kind === "label" && !labels.includes(atom.name)) {
        throw new InputError(
          `the program has no label ${quote(atom.name)}; its labels are ${labels.map(quote).join(", ")}`,
        );
      }
      if (atom.kind === "scoped") this.checkTest(atom, [this.scopeNamed(atom.procedure)]);
      if (atom.kind === "condition" && this.placeIn(atom) === undefined) this.checkTest(atom, scopes);
    }
  }

  /**
   * The kind of position, procedure, module or label that a bare name stands for. A global goes before all of these,
   * and a local variable before a label.
   */
  placeIn(atom: Atom): string | undefined {
    if (atom.kind !== "condition" || atom.test.kind !== "name") return undefined;
    const [{ name }, { globals, labels }] = [atom.test, this.program];
    if (globals.has(name)) return undefined;
    return this.namesPositions(name) || (labels.includes(name) && !this.isVariable(name)) ? name : undefined;
  }

  isVariable(name: string): boolean {
    return this.program.procedures.some(({ scope }) => scope.has(name));
  }

  termAt(formula: Formula, site: Site): Term {
    if (formula.kind === "constant") return truth(formula.value);
    if (isAtom(formula)) return this.atomAt(formula, site);
    if (formula.kind === "not") return not(this.termAt(formula.operand, site));
    if (!("left" in formula)) throw new Error(`${formula.kind} in a state formula`);
    const [left, right] = [this.termAt(formula.left, site), this.termAt(formula.right, site)];
    switch (formula.kind) {
      case "and":
        return and(left, right);
      case "or":
        return or(left, right);
      case "implies":
        return or(not(left), right);
      case "iff":
        return same(left, right);
      case "xor":
        return not(same(left, right));
      default:
        throw new Error(`${formula.kind} in a state formula`);
    }
  }

  private atomAt(atom: Atom, site: Site): Term {
    switch (atom.kind) {
      case "terminated":
        return truth(site.ended === true);
      case "label":
        return truth(site.label === atom.name || (site.kind === "call" && site.procedure === atom.name));
      case "stack":
        return this.stacks.get(atom.pattern)!;
      case "scoped":
        if (atom.procedure === undefined) return this.testIn(atom, this.program.globals);
        return site.procedure === atom.procedure ? this.testIn(atom, site.scope) : truth(false);
      case "condition": {
        const place = this.placeIn(atom);
        // At the end, the name of an outcome variable always means that variable.
        if (place === undefined || (site.ended && site.scope.has(place))) return this.testIn(atom, site.scope);
        if (!this.namesPositions(place)) return truth(site.label === place);
        return truth(site.kind === place || isWithin(site.procedure, place));
      }
    }
  }

  private namesPositions(name: string): boolean {
    return KINDS.includes(name) || this.program.procedures.some((procedure) => isWithin(procedure.name, name));
  }

  private scopeNamed(name: string | undefined): Scope {
    const { globals, procedures } = this.program;
    const scope = name === undefined ? globals : procedures.find((procedure) => procedure.name === name)?.scope;
    if (scope) return scope;
    throw new InputError(
      `the program has no procedure ${name}; it has ${procedures.map((each) => each.name).join(", ")}`,
    );
  }

  private checkTest(atom: Tested, scopes: readonly Scope[]): void {
    const { program } = this;
    const names = namesIn(atom.test).filter((name) => !program.isConstant(name) && !program.gauges.has(name));
    const results = scopes.map((scope) => this.lower(atom, scope));
    if (results.some((result) => !(result instanceof InputError))) return;
    const variables = new Set(scopes.flatMap((scope) => [...scope.keys()]));
    const unknown = names.find((name) => !variables.has(name));
    if (unknown !== undefined) {
      const listed = (what: string, items: readonly string[]): string[] =>
        items.length ? [`${what} ${items.join(", ")}`] : [];
      const known = [
        ...listed("the variables", [...variables]),
        ...listed("the symbolic values", program.symbols.slice(1)),
        ...listed("the labels", program.labels.map(quote)),
      ];
      throw new InputError(`the formula names ${unknown}, which is unknown there; it can name ${known.join("; ")}`);
    }
    const complete = scopes.findIndex((scope) => names.every((name) => scope.has(name)));
    const cause = complete < 0 ? "no procedure has all of these variables" : (results[complete] as InputError).message;
    throw new InputError(`in the condition ${showExpression(atom.test)}: ${cause}`);
  }

  private lower(atom: Tested, scope: Scope): Term | InputError {
    const byScope = cached(this.tests, atom, () => new Map<Scope, Term | InputError>());
    return cached(byScope, scope, () => {
      try {
        return this.program.lowerTest(atom.test, scope, atom.kind === "scoped");
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    });
  }

  /** False where a variable is out of scope or has no value yet. */
  private testIn(atom: Tested, scope: Scope): Term {
    const term = this.lower(atom, scope);
    if (term instanceof InputError) return truth(false);
    if (this.program.language === "miniprob") return term;
    return listOf(readBy(term)).reduceRight((rest: Term, slot) => and({ op: "defined", slot }, rest), term);
  }
}
