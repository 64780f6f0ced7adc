/** The verdict that says nothing, and so needs no proof. */
import type { Enclosure } from "../common/enclosure.js";
import type { Query, Question } from "../query/syntax.js";
import { seal, type Verdict } from "./verdict.js";

export function rangeOfQuestion({ kind }: Question): Enclosure {
  return { lower: "0", upper: kind === "probability" || kind === "bounded" || kind === "ast" ? "1" : "inf" };
}

export function undecided({ text, question, filter, name }: Query, reason: string): Verdict {
  const range = filter?.op === "sum" ? { lower: "0", upper: "inf" } : rangeOfQuestion(question);
  return seal({ query: text, verdict: "undecided", ...range, reason, ...(name !== undefined && { name }) });
}
