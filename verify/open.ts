import type { Enclosure } from "../common/enclosure.js";
import { rangeOfQuery } from "../query/kinds.js";
import type { Question } from "../query/syntax.js";

export const rangeOfQuestion = (question: Question): Enclosure => rangeOfQuery({ question });
