/** The job of `ppcert compile`. */
import { printModel } from "../../frontend/print/index.js";
import { buildFrom } from "../../model/building.js";
import { askedOf, type QueryOptions } from "../jobs/asking.js";
import type { Input } from "../files/index.js";
import { load } from "../files/load.js";
import { limitsOf, type ModelOptions } from "../jobs/options.js";
import { showsOutcomes } from "../prove/defaults.js";
import { plansFor, requestOf } from "../prove/shared.js";

/** With queries or properties, it gives the model that `prove` builds for them. */
export interface CompileOptions extends ModelOptions, QueryOptions {
  /** The default is `ppda`, or `pps` for a polynomial system. */
  readonly to?: "ppda" | "pps" | "dot";
}

/** Throws `InputError` for input that the user must mend. */
export async function compile(
  input: Input,
  options: CompileOptions = {},
): Promise<{ text: string; notes: readonly string[] }> {
  const limits = limitsOf(options);
  const loaded = load(input, options);
  const { source } = loaded;
  const { queries: asked, problems } = askedOf(loaded, options, limits, options.props !== undefined);
  const queries = asked.length === 0 && source.query ? [source.query] : asked;
  const outcomes = asked.length === 0 && showsOutcomes(loaded, limits, []);
  const request = requestOf(plansFor(queries, source), source, outcomes);
  // A chain that is asked nothing is shown with all that its file declares.
  const declared = { labels: source.labels.map((name) => ({ kind: "label", name }) as const), costs: source.costs };
  const {
    model,
    notes = [],
    starts = [],
  } = buildFrom(source, queries.length === 0 && source.kind === "chain" ? { ...request, ...declared } : request).built;
  const onStarts =
    starts.length > 1 ? [`the model has ${starts.length} initial states, and the output starts only in the first`] : [];
  return {
    text: printModel(model, options.to ?? model.kind, limits),
    notes: [...loaded.notes, ...notes, ...onStarts, ...problems.map(({ message }) => message)],
  };
}
