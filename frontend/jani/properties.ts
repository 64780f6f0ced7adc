/** A file's own properties, as queries. One that cannot be asked keeps its error until someone asks it. */
import { InputError, orRefusal } from "../../common/errors.js";
import { quote } from "../../common/names.js";
import { hasChoices, type Network } from "../network/network.js";
import { showBriefly, showFormula } from "../../query/show.js";
import type { Asked, Query } from "../../query/syntax.js";
import type { Property } from "../../model/source.js";
import { byName, type Json } from "./json.js";
import { Questions } from "./questions.js";
import { holdsResult, Results } from "./results.js";
import type { Vocabulary } from "./vocabulary.js";

export interface Subject {
  readonly type: Network["type"];
  readonly vocabulary: Vocabulary;
  /** Whether the declarations alone show that there is one start state. */
  readonly hasOneStart: boolean;
}

/** In the syntax of `-q`. */
function textOf({ filter, ...asked }: Asked): string {
  if (!filter) return showBriefly(asked);
  const within = (query: Asked): string => `filter(${filter.op}, ${showBriefly(query)}, ${showFormula(filter.states)})`;
  const { threshold } = asked;
  if (!threshold || ["forall", "exists", "state"].includes(filter.op)) return within(asked);
  return `${within({ ...asked, threshold: undefined })}${threshold.op}${threshold.bound}`;
}

/** The labels and rewards that they need are added to the vocabulary. */
export function propertiesOf(list: Json | undefined, subject: Subject): Property[] {
  return [...byName(list?.list(), "property")].map(([name, json]) => {
    const query = orRefusal((): Query => {
      const { type, vocabulary, hasOneStart } = subject;
      const questions = new Questions(name, vocabulary, type, (part) =>
        holdsResult(part) ? results.condition(part) : undefined,
      );
      const results: Results = new Results(questions, vocabulary, { hasChoices: hasChoices(type), hasOneStart });
      const asked = results.asked(json.members(["name", "expression"]).expression);
      return { ...asked, text: `${quote(name)}: ${textOf(asked)}`, name, notes: questions.notes };
    });
    const text = query instanceof InputError ? quote(name) : query.text;
    return { name, text, place: json.at(), read: () => query };
  });
}
