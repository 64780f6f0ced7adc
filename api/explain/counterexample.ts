import { InputError } from "../../common/errors.js";
import { TimeUp } from "../../generator/clock.js";
import type { Query } from "../../query/syntax.js";
import { statesOf } from "../../reductions/nested/states.js";
import type { Loaded } from "../../verify/source.js";
import { topicOf } from "../../verify/topic.js";

/** The name of a state, by its place among those that the query speaks of. A filter that holds a query has none. */
export function stateNamed(place: number, query: Query, { file, source }: Loaded): string | undefined {
  try {
    return statesOf({ file, source, from: topicOf(query, source).from, prefix: "" }).nameOf(place);
  } catch (error) {
    if (error instanceof InputError || error instanceof TimeUp) return undefined;
    throw error;
  }
}
