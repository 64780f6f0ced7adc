/** The hints that `prove` gives a reduction, by their names. Nothing here is trusted, so an adviser may guess. */
import type { Question } from "../../query/syntax.js";
import { reductionsFor } from "../../reductions/index.js";
import type { Context } from "../../reductions/reduction.js";
import type { Session } from "./session.js";

/** What it returns is stored as JSON. */
type Adviser = (question: Question, context: Context, session: Session) => unknown;

export const ADVISERS: Readonly<Record<string, Adviser>> = {
  reduction: (question, context) => reductionsFor(question, context)[0],
};
