/** The outcomes of an automaton or a program, and the variables of a system. Their goals need no label. */
import type { Quantity } from "../../checker/index.js";
import { showName } from "../../common/names.js";
import { variablesOf } from "../../model/encoding/index.js";
import type { Question } from "../../query/syntax.js";
import { reducedTo } from "../../reductions/reduction.js";
import type { BuiltSubject } from "../../reductions/subject.js";
import { inquiryInto } from "../../verify/inquiry.js";
import type { Pending } from "./session.js";

export const MOST_VARIABLES = 1000;
const A_PROBABILITY: Question = { kind: "probability", formula: { kind: "terminated" } };

type Outcome = Pending & { readonly title: string };

export function outcomesOf({ problem, built: { outcomes } }: BuiltSubject): Outcome[] {
  function outcome(text: string, title: string, question: Question, quantity: Quantity): Outcome {
    return { query: { text, question }, title, inquiry: inquiryInto({ question }, reducedTo(problem, [{ quantity }])) };
  }
  if (problem.model.kind === "pps") {
    return variablesOf(problem.model)
      .slice(0, MOST_VARIABLES)
      .map((name) => outcome(`${showName(name)}=?`, name, { kind: "variable", name }, { of: "value", variable: name }));
  }
  const saysNothing = outcomes.length === 1 && /^(?:true|state=.*)$/.test(outcomes[0]!.condition);
  return (saysNothing ? [] : outcomes).map(({ state, condition }) =>
    outcome(`P=? [F terminated & ${condition}]`, `with ${condition}`, A_PROBABILITY, { of: "return", state }),
  );
}
