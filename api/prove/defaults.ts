/** What `prove` answers when it is asked nothing. */
import { InputError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { quote } from "../../common/names.js";
import { LENGTH_COST } from "../../frontend/grammars/counters.js";
import type { Source } from "../../model/source.js";
import { type Loaded, loadRecipe, printedQuery } from "../../verify/source.js";

const MOST_LABELS = 12;
/** The size up to which a file that asks only for termination gets its outcomes too. */
const SMALL = { states: 20_000, outcomes: 60 };

export const TERMINATION = "P=? [F terminated]";
export const EXPECTED_STEPS = "T=? [F terminated]";

export type Default = { readonly query: string; readonly title?: string };

const AT_THE_END: readonly Default[] = [
  { query: TERMINATION, title: "terminates with probability" },
  { query: EXPECTED_STEPS, title: "expected steps" },
];

const EXPECTED_LENGTH: Default = { query: `R{${quote(LENGTH_COST)}}=? [F terminated]`, title: "expected length" };

function withOptima({ query, title }: Default): Default[] {
  const as = (optimum: string, word: string): Default => ({
    query: query.replace("=?", `${optimum}=?`),
    title: title && `${title}, at ${word}`,
  });
  return [as("min", "least"), as("max", "most")];
}

export function defaultQueries(source: Source): readonly Default[] {
  const { kind, labels, hasChoices } = source;
  const own = source.defaults?.() ?? [];
  if (kind === "system" || own.length > 0) return own;
  // A chain never terminates, and `init` holds at once.
  const targets = kind === "chain" ? labels.filter((label) => label !== "init").slice(0, MOST_LABELS) : [];
  const queries = targets.length > 0 ? targets.map((label) => ({ query: `P=? [F ${quote(label)}]` })) : AT_THE_END;
  if (source.hasLength) return [...queries, EXPECTED_LENGTH];
  return hasChoices ? queries.flatMap(withOptima) : queries;
}

/** Under fairness, a default is left out unless it is a probability or a least expectation. */
export function isAnswerable({ query }: Default, loaded: Loaded, limits: Limits): boolean {
  if (!loaded.source.isFair) return true;
  const { question, optimum } = printedQuery(loaded, query, limits);
  return question.kind === "probability" || (question.kind === "expected" && optimum === "min");
}

/** Whether the model is to tell its outcomes apart. That must not make a file's own query slow, or too large. */
export function showsOutcomes({ file, source, recipe }: Loaded, limits: Limits, notes: string[]): boolean {
  if (source.hasChoices) return false;
  if (!source.query) return source.kind !== "chain";
  if (source.query.text !== TERMINATION) return false;
  try {
    const trial = loadRecipe(file, recipe, { ...limits, states: Math.min(limits.states, SMALL.states) }).source;
    if (trial.build({ labels: [], outcomes: true }).outcomes.length <= SMALL.outcomes) return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  notes.push("the outcomes are left out, to save time; ask for one with -q 'P=? [F terminated & CONDITION]'");
  return false;
}
