/** What the names of a model or a properties file mean. A definition may use one that comes later. */
import { InputError } from "../../common/errors.js";
import { allowance, pastLimit } from "../../common/limits.js";
import { byWork } from "../../common/ticks.js";
import { cite } from "../../common/wording.js";
import { findLabel } from "../network/conditions.js";
import { openConstant } from "../network/constants.js";
import type { Locate, Scope, Term } from "../network/network.js";
import { dependsOnState, operation, sizeOf } from "../network/terms.js";
import type { ReadOptions } from "../../model/source.js";
import { type ModuleScope, termOf, typedIn } from "./expressions.js";
import type { Definition, Node } from "./syntax.js";

const NO_LABELS: ReadonlyMap<string, Term> = new Map();
/** Each copy of a module works its formulas out again. A definition takes as much memory as so many operands. */
const [OPERANDS_PER_STATE, OPERANDS_PER_DEFINITION] = [25, 50];

/** A number such as `0.1`, `-2` or `1/3`. */
const isWritten = (value: Node): boolean =>
  value.kind === "unary"
    ? isWritten(value.operand)
    : value.kind === "binary"
      ? value.left.kind === "number" && isWritten(value.right)
      : value.kind === "number";

export class Names implements Scope {
  readonly labels: Map<string, Term>;
  readonly openConstants: string[] = [];
  readonly givenConstants = new Map<string, { readonly isDerived: boolean }>();
  private readonly definitions = new Map<string, Definition>();
  private readonly meanings = new Map<string, Term>();
  /** The definitions that are being worked out, outermost first. */
  private readonly pending = new Set<string>();
  private operands = 0;
  private readonly toil = byWork(() => this.options.tick?.("working out the formulas"));

  /** `outer` is the model, for a properties file. */
  constructor(
    private readonly all: readonly Definition[],
    private readonly options: ReadOptions,
    private readonly outer?: Scope,
  ) {
    this.labels = new Map(outer?.labels);
    for (const definition of all.filter(({ kind }) => kind !== "label")) {
      this.claim(definition.name, definition.at);
      this.definitions.set(definition.name, definition);
      if (!definition.value) this.openConstants.push(definition.name);
      else if (definition.kind === "constant")
        this.givenConstants.set(definition.name, { isDerived: !isWritten(definition.value) });
    }
  }

  declareVariable(name: string, term: Term, at: Locate): void {
    this.claim(name, at);
    this.meanings.set(name, term);
  }

  /** Checks every definition, and adds the labels. The variables must have been declared. */
  complete(): void {
    for (const name of this.definitions.keys()) this.named(name);
    for (const { kind, name, value, at } of this.all) {
      if (kind !== "label") continue;
      if (findLabel(this, name)) throw new InputError(`there is already a label ${cite(name)}`, at());
      this.labels.set(name, typedIn(this, this.options.limits)(value, "bool", "a label"));
    }
  }

  named(name: string): Term | readonly Term[] | undefined {
    const definition = this.definitions.get(name);
    if (definition && !this.meanings.has(name)) this.meanings.set(name, this.define(definition, this));
    return this.meanings.get(name) ?? this.outer?.named(name);
  }

  /** Whether the name is declared, which can be told before any definition is worked out. */
  has(name: string): boolean {
    return this.definitions.has(name) || this.meanings.has(name) || this.outer?.named(name) !== undefined;
  }

  isFormula(name: string): boolean {
    return this.definitions.get(name)?.kind === "formula";
  }

  /** The names inside a renamed module. Formulas are written out first, so the renaming reaches into them. */
  renamed(rename: (name: string) => string): ModuleScope {
    const formulas = new Map<string, Term>();
    const scope: ModuleScope = {
      labels: NO_LABELS,
      functionFor: rename,
      named: (name) => {
        if (!this.isFormula(name)) return this.named(rename(name));
        if (!formulas.has(name)) formulas.set(name, this.define(this.definitions.get(name)!, scope));
        return formulas.get(name);
      },
    };
    return scope;
  }

  private claim(name: string, at: Locate): void {
    if (this.has(name)) throw new InputError(`the name ${name} is declared twice`, at());
  }

  private define(definition: Definition, scope: ModuleScope): Term {
    const { name, at } = definition;
    if (this.pending.has(name)) {
      const path = [...this.pending];
      const cycle = [...path.slice(path.indexOf(name)), name].join(" -> ");
      throw new InputError(`the ${definition.kind} ${name} is defined in a cycle: ${cycle}`, at());
    }
    this.pending.add(name);
    const term =
      definition.kind === "constant" ? this.constant(definition) : termOf(definition.value, scope, this.options.limits);
    this.pending.delete(name);
    this.toil(OPERANDS_PER_DEFINITION + sizeOf(term));
    this.operands += OPERANDS_PER_DEFINITION + (term.kind === "operation" ? term.operands.length : 0);
    const { limits } = this.options;
    if (this.operands > allowance(limits, OPERANDS_PER_STATE))
      throw pastLimit(limits, "states", "the formulas are too large once they are written out", at());
    return term;
  }

  private constant({ name, type, value, at }: Definition & { kind: "constant" }): Term {
    const { limits, constants } = this.options;
    if (!value || constants.has(name)) return openConstant(name, type, at, this.options);
    const term = typedIn(this, limits)(value, type, `the constant ${name}`);
    if (dependsOnState(term))
      throw new InputError(`the constant ${name} depends on the state; make it a formula`, at());
    return term.type === type ? term : operation("real", [term], at, limits);
  }
}
