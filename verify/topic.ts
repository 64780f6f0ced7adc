/** What a reduction is run for: a query without its threshold, its optimum and the way in which its filter joins. */
import type { Source } from "../model/source.js";
import { showFormula, showQuery } from "../query/show.js";
import type { Formula, Query, Question } from "../query/syntax.js";
import { reduce } from "../reductions/index.js";
import type { Context, Obligation, Reduced } from "../reductions/reduction.js";
import { boundsFrom, type TiedProof } from "./bounds.js";

/** `from` is a filter's states, unless those are the initial ones. */
export type Topic = { readonly question: Question; readonly from?: Formula };

export function topicOf({ question, filter }: Pick<Query, "question" | "filter">, source?: Source): Topic {
  // Only a language of its own fixes the meaning of "init". In an exported chain it is a label like any other.
  const isOverStarts = source?.parseQuery && filter?.states.kind === "label" && filter.states.name === "init";
  return { question, from: isOverStarts ? undefined : filter?.states };
}

export const showTopic = ({ question, from }: Topic): { query: string; from?: string } => ({
  query: showQuery({ question }),
  ...(from && { from: showFormula(from) }),
});
export const keyOf = (topic: Topic): string => JSON.stringify(showTopic(topic));

/** The one road. `prove` and `check` differ only in where the proofs and the hints come from. */
export function runRounds(
  { question, from }: Topic,
  context: Omit<Context, "from" | "prefix" | "reduce">,
  proofsFor: (obligation: Obligation) => readonly TiedProof[],
): Reduced {
  const rounds = reduce(question, { ...context, from, prefix: "", reduce });
  let round = rounds.next();
  while (!round.done) round = rounds.next(boundsFrom(proofsFor(round.value)));
  return round.value;
}
