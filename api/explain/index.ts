/** Advice on a result. None of it is trusted, and none changes a verdict. */
import { InputError } from "../../common/errors.js";
import { TimeUp } from "../../generator/clock.js";
import type { Query } from "../../query/syntax.js";
import type { Loaded } from "../../verify/source.js";
import { topicOf } from "../../verify/topic.js";
import type { Effort } from "../jobs/goal.js";
import { waysFor } from "./bad-states.js";
import { effectsFor } from "./effects.js";
import type { Explanation } from "./explanation.js";

export function explain(query: Query, loaded: Loaded, effort: Effort): Explanation {
  const { source } = loaded;
  let found: ReturnType<typeof waysFor>;
  try {
    found = waysFor(query, source, topicOf(query, source).from);
  } catch (error) {
    // Such as a model of which only a part could be built.
    if (!(error instanceof InputError || error instanceof TimeUp)) throw error;
  }
  return { proved: false, ways: [], ...found, constants: effectsFor(query, loaded, effort) };
}
