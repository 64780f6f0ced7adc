/** The names, labels and rewards that queries about a JANI model can use. */
import { STEP_COST } from "../../common/names.js";
import { BUILT_IN_LABELS } from "../network/conditions.js";
import type { Reward, Synchronisation, Term } from "../network/network.js";
import { partsOf } from "../network/terms.js";
import { type Instance, isAt } from "./instances.js";
import type { Binding, Scope, View } from "./scope.js";
import { isScalar, mapScalars, type Value } from "./values.js";

export interface Transients {
  /** Its value in a state. */
  inState(variable: Term): Term;
  /** The indices of those that some location gives a value. */
  readonly located: { has(index: number): boolean };
}

function assignedIn(synchronisations: readonly Synchronisation[]): Set<Term> {
  const commands = synchronisations.flatMap(({ participants }) => participants.flat());
  return partsOf(
    commands.flatMap(({ outcomes }) => outcomes.flatMap(({ assignments }) => assignments.map(({ target }) => target))),
  );
}

/** A name that is not taken. */
function freshName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  while (isTaken(name)) name += "'";
  return name;
}

export class Vocabulary {
  /** The globals, and the local variables whose names occur once. */
  readonly scope: Scope;
  readonly labels = new Map<string, Term>();
  readonly rewards = new Map<string, Reward>();
  /** The labels of locations, unless the file declares none of its own. */
  readonly minorLabels: string[] = [];
  readonly actions: readonly string[];
  /** The variables that some edge assigns. */
  readonly assigned: ReadonlySet<Term>;

  constructor(
    globals: Scope,
    instances: readonly Instance[],
    synchronisations: readonly Synchronisation[],
    private readonly transients: Transients,
  ) {
    this.scope = globals.inner();
    this.actions = synchronisations.map(({ action }) => action);
    this.addLocals(instances);
    this.assigned = assignedIn(synchronisations);
    for (const [name, binding] of [...globals.bindings, ...this.scope.bindings])
      this.addTransient(name, binding, instances[0]!);
    const hasOwnLabels = this.labels.size > 0;
    for (const instance of instances.filter(({ locations }) => locations.size > 1)) {
      for (const [name, { index }] of instance.locations) {
        const label = this.addLabel(`${instance.name}.${name}`, isAt(instance, index));
        if (hasOwnLabels) this.minorLabels.push(label);
      }
    }
  }

  /** For an expression about a state. */
  view(what: string): View {
    return { what, transient: this.transients.inState, isProperty: true };
  }

  named(name: string): Term | readonly Term[] | undefined {
    const { value, variable } = this.scope.find(name) ?? {};
    const seen: Value | undefined = value && variable?.transient ? mapScalars(value, this.transients.inState) : value;
    return !seen || isScalar(seen) || seen.every(isScalar) ? (seen as Term | Term[] | undefined) : undefined;
  }

  /** Returns the name that it got. */
  addLabel(wanted: string, term: Term): string {
    const name = freshName(wanted, (own) => this.labels.has(own) || BUILT_IN_LABELS.has(own));
    this.labels.set(name, term);
    return name;
  }

  /** Returns the name that it got, or that of an equal one. */
  addReward(reward: Reward): string {
    const isEqual = ({ perState, perOutcome, perAction }: Reward): boolean =>
      perState === reward.perState && perOutcome === reward.perOutcome && perAction === reward.perAction;
    const equal = [...this.rewards.values()].find(isEqual);
    return equal?.name ?? this.declareReward(reward);
  }

  private declareReward(reward: Reward): string {
    const name = freshName(reward.name, (own) => this.rewards.has(own) || own === STEP_COST || own === "");
    this.rewards.set(name, { ...reward, name });
    return name;
  }

  private addLocals(instances: readonly Instance[]): void {
    const repeated = new Set<string>();
    const { bindings } = this.scope;
    for (const [name, binding] of instances.flatMap(({ scope }) => [...scope.bindings])) {
      if (bindings.has(name)) repeated.add(name);
      bindings.set(name, binding);
    }
    for (const name of repeated) bindings.delete(name);
  }

  /** A transient bool is a label. A transient number is a reward, paid where locations or edges give it a value. */
  private addTransient(name: string, { value, variable }: Binding, { at }: Instance): void {
    if (!variable?.transient || !isScalar(value) || value.kind !== "variable") return;
    const inState = this.transients.inState(value);
    if (value.type === "bool") return void this.addLabel(name, inState);
    const perOutcome = this.assigned.has(value) ? value : undefined;
    const perState = this.transients.located.has(value.index) || !perOutcome ? inState : undefined;
    this.declareReward({ name, perState, perOutcome, at });
  }
}
