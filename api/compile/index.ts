/** The job of `ppcert compile`. */
import { InputError } from "../../common/errors.js";
import { printModel } from "../../frontend/print/index.js";
import { buildFrom } from "../../model/building.js";
import type { BuildRequest, Source } from "../../model/source.js";
import type { Formula, Query } from "../../query/syntax.js";
import { askedOf, type QueryOptions } from "../jobs/asking.js";
import type { Input } from "../files/index.js";
import { load } from "../files/load.js";
import { limitsOf, type ModelOptions } from "../jobs/options.js";
import { showsOutcomes } from "../prove/defaults.js";
import { plansFor, requestOf } from "../prove/shared.js";
import { drnOf, tabulate, traOf } from "./exports.js";

/** With queries or properties, it gives the model that `prove` builds for them. */
export interface CompileOptions extends ModelOptions, QueryOptions {
  /** The default is `ppda`, or `pps` for a polynomial system. */
  readonly to?: "ppda" | "pps" | "dot" | "drn" | "tra";
}

export interface Compiled {
  readonly text: string;
  readonly notes: readonly string[];
  /** The other files of a `.tra`, by what follows its stem in their names. */
  readonly companions?: ReadonlyMap<string, string>;
}

/** The states of a table are labels too, and each would take a byte for every state. */
const MOST_LABELS = 256;

function exported(source: Source, queries: readonly Query[], to: "drn" | "tra", notes: string[]): Compiled {
  const asked = requestOf(plansFor(queries, source), source, false).labels;
  const built =
    source.kind === "chain" ? buildFrom(source, { ...declaredIn(source, asked), outcomes: false }).built : undefined;
  if (!built?.finite) throw new InputError(`only a finite model without weights of 0 can be written as ${to}`);
  const table = tabulate(built, built.finite, source, notes);
  if (to === "drn") return { text: drnOf(table), notes };
  const [[, text], ...others] = [...traOf(table)] as [[string, string], ...[string, string][]];
  return { text, notes, companions: new Map(others) };
}

function declaredIn({ labels, costs }: Source, more: readonly Formula[] = []): Pick<BuildRequest, "labels" | "costs"> {
  return {
    labels: [...labels.slice(0, MOST_LABELS).map((name): Formula => ({ kind: "label", name })), ...more],
    costs,
  };
}

/** Throws `InputError` for input that the user must mend. */
export async function compile(input: Input, options: CompileOptions = {}): Promise<Compiled> {
  if (options.fair) throw new InputError("compile takes no --fair: fairness is no part of the model that it prints");
  const limits = limitsOf(options);
  const loaded = load(input, options);
  const [{ source }, { to }] = [loaded, options];
  const { queries: asked, problems } = askedOf(loaded, options, limits, options.props !== undefined);
  const queries = asked.length === 0 && source.query ? [source.query] : asked;
  const isShownWhole = source.kind === "chain" && (queries.length === 0 || to === "drn" || to === "tra");
  const notes = [
    ...loaded.notes,
    ...problems.map(({ message }) => message),
    ...(isShownWhole && source.labels.length > MOST_LABELS ? [`only the first ${MOST_LABELS} labels are written`] : []),
  ];
  if (to === "drn" || to === "tra") return exported(source, queries, to, notes);
  const request = requestOf(plansFor(queries, source), source, asked.length === 0 && showsOutcomes(loaded, limits, []));
  const { built } = buildFrom(source, isShownWhole ? { ...request, ...declaredIn(source) } : request);
  const { model, starts = [] } = built;
  if (starts.length > 1)
    notes.push(`the model has ${starts.length} initial states, and the output starts only in the first`);
  const wording = source.kind === "chain" ? built.wording : undefined;
  return { text: printModel(model, to ?? model.kind, limits, wording), notes: [...notes, ...(built.notes ?? [])] };
}
