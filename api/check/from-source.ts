/** `--verified` with `--model`: the verified checker reads the source and the queries, and must give the same answers. */
import type { Certificate } from "../../checker/index.js";
import { isBelow } from "../../common/enclosure.js";
import { shorten } from "../../common/wording.js";
import { type Finding, runOnSource, SOURCE_FORMATS } from "../../proofs/verified/source.js";
import { rangeOfQuery, thresholdOf } from "../../query/kinds.js";
import type { Query } from "../../query/syntax.js";
import { subjectFor } from "../../verify/binding.js";
import type { Loaded } from "../../verify/source.js";
import type { Effort } from "../jobs/goal.js";
import type { Report, Result } from "../jobs/report.js";
import { disagreement, textOf } from "./second-opinion.js";
import type { Demands } from "./with-frontend.js";

export interface SourceOpinion {
  /** How many of the results the verified checker has proved of the source. */
  readonly confirmed: number;
  /** What it does not cover, and why. */
  readonly gaps: readonly string[];
  readonly disagreement?: string;
}

type Comparison = "confirmed" | { readonly gap: string } | { readonly conflict: string };

export function whyUnread({ recipe }: Loaded, queries: readonly Query[]): string | undefined {
  if (!SOURCE_FORMATS.includes(recipe.format)) return `it does not read the format ${recipe.format}`;
  const flag = (["start", "weights", "fair"] as const).find((name) => recipe[name] !== undefined);
  if (flag) return `it does not take --${flag}`;
  return queries.length === 0 ? "it needs a query, from -q or --props" : undefined;
}

/** The verified checker looks a named property up in the file itself, so that the name, too, is tied to the verdict. */
async function findingsOn(
  certificate: string,
  { recipe, source }: Loaded,
  queries: readonly Query[],
  { limits, deadline, onProgress }: Effort,
): Promise<Finding[]> {
  const isNamed = ({ name, text }: Query): boolean =>
    name !== undefined && (source.properties ?? []).some((one) => one.name === name && one.text === text);
  const [named, others] = [queries.filter(isNamed), queries.filter((query) => !isNamed(query))];
  const request = { ...recipe, properties: named.map(({ name }) => name!), queries: others.map(({ text }) => text) };
  const findings = await runOnSource(certificate, request, { digits: limits.digits, deadline, onProgress });
  const asked = [...named, ...others];
  return queries.map((query) => findings[asked.indexOf(query)]!);
}

/**
 * Where a reduction has given the result, the verified checker may rightly know less. So it may where one state or
 * scheduler refutes an `=`, since it gives only the bounds that hold of them all.
 */
function compare(query: Query, ours: Result, theirs: Finding, isReduced: boolean): Comparison {
  if (theirs.status === "not covered") return { gap: theirs.why };
  const whole = rangeOfQuery(query);
  const saysNothing = ours.verdict === "undecided" && ours.lower === whole.lower && ours.upper === whole.upper;
  if ("why" in theirs) return saysNothing ? "confirmed" : { conflict: `rejected: ${theirs.why}` };
  const isDecided = thresholdOf(query) !== undefined && ours.verdict !== "undecided";
  const isWithin = !isBelow(theirs.lower, ours.lower) && !isBelow(ours.upper, theirs.upper);
  // A range also says that its ends are reached.
  const isRange = query.filter?.op === "range" && ours.lower !== ours.upper;
  if (isWithin && isRange)
    return { gap: "it proves that all values lie in the range, and not that its ends are reached" };
  if (isWithin && (!isDecided || theirs.status === ours.verdict)) return "confirmed";
  const mayKnowLess =
    isReduced || (thresholdOf(query)?.op === "=" && ours.verdict === "refuted" && theirs.status !== "proved");
  const isApart = isBelow(theirs.upper, ours.lower) || isBelow(ours.upper, theirs.lower);
  const said = `${theirs.status}, in [${shorten(theirs.lower)}, ${shorten(theirs.upper)}]`;
  return mayKnowLess && !isApart ? { gap: `by itself it finds only ${said}` } : { conflict: said };
}

export async function sourceOpinion(
  text: string,
  certificate: Certificate,
  { results, trusted }: Report,
  { loaded, queries: queriesOn }: Demands & { readonly loaded: Loaded },
  effort: Effort,
): Promise<SourceOpinion> {
  const queries = queriesOn(loaded);
  const unread = whyUnread(loaded, queries);
  if (unread) return { confirmed: 0, gaps: [`the verified checker does not start at ${loaded.file}: ${unread}`] };
  const ask = (input: string): Promise<Finding[]> => findingsOn(input, loaded, queries, effort);
  const comparisons = (findings: readonly Finding[]): Comparison[] =>
    queries.map((query, i) => compare(query, results[i]!, findings[i]!, trusted.includes("reduction")));
  const isConflict = (one: Comparison): one is { conflict: string } => typeof one === "object" && "conflict" in one;

  let compared = comparisons(await ask(textOf(text)));
  if (compared.some(isConflict) && loaded.recipe.format === "prism" && certificate.format === "ppcert/1") {
    // Another tool may list the same rules in another order, and the verified checker follows ours.
    const { model } = subjectFor(certificate, loaded, effort.limits, []).problem;
    compared = comparisons(await ask(textOf({ ...certificate, model })));
  }
  const at = compared.findIndex(isConflict);
  const [conflict, ours] = [compared.find(isConflict)?.conflict, results[at]];
  const gaps = compared.flatMap((one, i) =>
    typeof one === "object" && "gap" in one
      ? [`the verified checker does not start at the source for ${shorten(results[i]!.query)}: ${one.gap}`]
      : [],
  );
  return {
    confirmed: compared.filter((one) => one === "confirmed").length,
    gaps,
    disagreement:
      ours &&
      disagreement(
        `Of ${shorten(ours.query)} the kernel and the frontend say ${ours.verdict}, in [${ours.lower}, ${ours.upper}].`,
        `The verified checker, from the source, says ${conflict}.`,
      ),
  };
}
