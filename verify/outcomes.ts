/** The outcomes of an automaton or a program, and the variables of a system. Their goals need no label. */
import { showName } from "../common/names.js";
import { variablesOf } from "../model/encoding/index.js";
import { showFormula } from "../query/show.js";
import type { Query } from "../query/syntax.js";
import type { Binding } from "./binding.js";
import type { Goal } from "./goals.js";

export const MOST_VARIABLES = 1000;

export type Outcome = { readonly query: string; readonly title: string; readonly goal: Goal };

export function outcomesOf({ model, built: { outcomes } }: Binding): Outcome[] {
  if (model.kind === "pps") {
    return variablesOf(model)
      .slice(0, MOST_VARIABLES)
      .map((variable) => ({
        query: `${showName(variable)}=?`,
        title: variable,
        goal: { quantity: { of: "value", variable } },
      }));
  }
  const saysNothing = outcomes.length === 1 && /^(?:true|state=.*)$/.test(outcomes[0]!.condition);
  return (saysNothing ? [] : outcomes).map(({ state, condition }) => ({
    query: `P=? [F terminated & ${condition}]`,
    title: `with ${condition}`,
    goal: { quantity: { of: "return", state } },
  }));
}

/** A query that spells one of a program's outcomes is about that final state of its automaton. */
export function outcomeAsked({ question, filter }: Query, { built }: Binding): Goal | undefined {
  if (filter || question.kind !== "probability" || question.given || question.formula.kind !== "eventually")
    return undefined;
  const asked = showFormula(question.formula.operand);
  const state = built.outcomes.find(({ condition }) => `terminated & ${condition}` === asked)?.state;
  return state === undefined ? undefined : { quantity: { of: "return", state } };
}
