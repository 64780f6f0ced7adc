/** `export --model`: ties the certificate to its source, and has the verified checker put that source into Lean. */
import { InputError, orRefusal } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { shorten } from "../../common/wording.js";
import type { ExportedSource, SourceTheorem } from "../../proofs/export/lean-source.js";
import { type Finding, runOnSource, sourceAsLean } from "../../proofs/verified/source.js";
import { thresholdOf } from "../../query/kinds.js";
import type { Query } from "../../query/syntax.js";
import type { Accepted, Checker } from "../../verify/accepted.js";
import { verify } from "../../verify/index.js";
import { comparisonsOf, judge } from "../../verify/judge.js";
import { metaOf } from "../../verify/meta.js";
import { type Loaded, queryIn } from "../../verify/source.js";
import { whyUnread } from "../check/from-source.js";
import { storedIn } from "../check/layouts.js";
import { textOf } from "../check/second-opinion.js";
import { demandsOf } from "../check/with-frontend.js";
import type { Input } from "../files/index.js";
import type { QueryOptions } from "../jobs/asking.js";
import { effortOf, type ModelOptions } from "../jobs/options.js";

export interface Tied {
  readonly loaded: Loaded;
  /** Those that were asked for, or else those that the certificate says it was made for. */
  readonly queries: readonly Query[];
}

type SourceOptions = ModelOptions & QueryOptions & { readonly model: Input };

/** Throws `NotAProof` if the certificate is not about the source. */
export function tieToSource(accepted: Accepted, checker: Checker, options: SourceOptions, notes: string[]): Tied {
  const { certificate } = accepted;
  const demands = demandsOf(options, checker.limits);
  const loaded = demands.loaded!;
  verify(accepted, storedIn(certificate), { loaded, checker, epsilon: effortOf(options).epsilon });
  notes.push(...loaded.notes);
  const asked = demands.queries(loaded);
  if (asked.length > 0) return { loaded, queries: asked };
  const queries = (metaOf(certificate).queries ?? []).flatMap(({ text, name }) => {
    const query = orRefusal(() => queryIn(loaded, text, checker.limits));
    if (!(query instanceof InputError)) return [{ ...query, name }];
    notes.push(`there is no theorem about the source for ${shorten(text)}: ${query.message}`);
    return [];
  });
  return { loaded, queries };
}

/** A threshold gives itself or its opposite, and `=?` its bounds. The string says why there is no theorem. */
function theoremOn(query: Query, finding: Finding, epsilon: string): SourceTheorem | string {
  if ("why" in finding) return finding.why;
  const threshold = thresholdOf(query);
  const answer = judge(finding, threshold, epsilon);
  if (threshold && answer.verdict === "undecided") return "the certificate does not decide it";
  const comparisons = comparisonsOf(answer, threshold).slice(0, threshold ? 1 : undefined);
  // Only a theorem that says what the property says may have its bare name.
  const name = query.name !== undefined && answer.verdict === "refuted" ? `${query.name}_refuted` : query.name;
  return { query: query.text, name, comparisons };
}

/** Undefined, with a note, if no theorem can be about the source. It needs Lean. */
export async function sourceForLean(
  text: string,
  { certificate }: Accepted,
  { loaded, queries }: Tied,
  limits: Limits,
  notes: string[],
): Promise<ExportedSource | undefined> {
  const { file, recipe } = loaded;
  const without = (why: string): undefined => void notes.push(`no theorem is about ${file} itself: ${why}`);
  if (recipe.format !== "prism") return without("only a PRISM model can be put into Lean as it is written");
  if (queries.length === 0) return without("name the queries with -q or --props");
  const unread = whyUnread(loaded, queries);
  if (unread) return without(`the verified checker writes it out, and ${unread}`);
  const request = { ...recipe, queries: queries.map((query) => query.text) };
  const findings = await runOnSource(textOf(text), request, { digits: limits.digits });
  const theorems = queries.flatMap((query, at) => {
    const theorem = theoremOn(query, findings[at]!, effortOf({}).epsilon);
    if (typeof theorem !== "string") return [theorem];
    notes.push(`there is no theorem about the source for ${shorten(query.text)}: ${theorem}`);
    return [];
  });
  if (theorems.length === 0) return undefined;
  return {
    definitions: await sourceAsLean({ ...request, queries: theorems.map(({ query }) => query) }),
    theorems,
    hasOpenStates: storedIn(certificate).answers.some(({ hints }) => hints?.part !== undefined),
  };
}
