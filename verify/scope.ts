/** The states that a query speaks of: the start, all initial states, or those of a filter. */
import type { Comparison } from "../checker/index.js";
import { InputError } from "../common/errors.js";
import type { Filter, Query } from "../query/syntax.js";
import type { Source } from "../model/source.js";
import type { Head } from "./goals.js";
import type { Scope } from "./inquiry.js";
import type { Subject } from "./subject.js";

/** Only a language of its own fixes the meaning of "init". In an exported chain it is a label like any other. */
export const isOverStarts = ({ states }: Filter, source?: Source): boolean =>
  source?.parseQuery !== undefined && states.kind === "label" && states.name === "init";

export function scopeOf(subject: Subject, threshold?: Comparison, filter?: Filter, source?: Source): Scope | undefined {
  if (filter && isOverStarts(filter, source))
    return subject.starts.length > 1 ? { op: filter.op, heads: subject.starts } : undefined;
  if (filter) {
    if (subject.isPartial) throw new InputError("its model lacks some states that the filter may speak of");
    return { op: filter.op, heads: subject.headsWith(subject.label(filter.states)) };
  }
  return scopeOverStarts(subject.starts, threshold, source);
}

export function scopeOverStarts(starts: readonly Head[], threshold?: Comparison, source?: Source): Scope | undefined {
  if (starts.length <= 1) return undefined;
  if (threshold) return { op: "forall", heads: starts };
  const remedy = source?.parseQuery ? "" : ", or choose one with --start";
  throw new InputError(
    `the model has several initial states (${starts.length}); join their values with a filter, as in filter(max, P=? [F "goal"], "init")${remedy}`,
  );
}

/** The temporal reduction answers for one start, over which every filter gives that start's own answer. */
export function refuseFilter({ filter }: Query, source: Source): void {
  if (filter && !isOverStarts(filter, source))
    throw new InputError("a filter is not supported around a general temporal formula");
}
