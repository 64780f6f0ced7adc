/**
 * What an audit's certificate says that it refutes. It stands in `meta.audit`, which no verdict reads and nothing
 * verifies: it only leads a reader to the command that does.
 */
import { basename } from "node:path";
import { isRight } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import type { Certificate } from "../../checker/index.js";
import { showConstants } from "../../common/wording.js";
import type { AuditResult } from "../../verify/published/index.js";
import type { ModelOptions } from "../jobs/options.js";

const Refuted = t.intersection([
  t.type({ query: t.string, claimed: t.string }),
  t.partial({
    tool: t.string,
    line: t.number,
    accepted: t.intersection([t.type({ lower: t.string, upper: t.string }), t.partial({ open: t.string })]),
    witness: t.type({ query: t.string, verdict: t.keyof({ proved: null, refuted: null }) }),
  }),
]);

const TEXT_FLAGS = { props: t.string, format: t.string, start: t.string, weights: t.string, repeat: t.string };

const AuditRecord = t.intersection([
  t.type({
    log: t.type({ file: t.string, digest: t.string }),
    model: t.string,
    constants: t.record(t.string, t.string),
    refuted: t.array(Refuted),
  }),
  t.partial({ tolerance: t.string, transpose: t.boolean, fair: t.boolean, ...TEXT_FLAGS }),
]);
export type AuditRecord = t.TypeOf<typeof AuditRecord>;

type Reading = Omit<ModelOptions, "props"> & {
  readonly model: string;
  readonly props?: string;
  readonly tolerance?: string;
};

/** It is meant to be published, so it names files without their folders. */
export function recordOf(log: AuditRecord["log"], reading: Reading, results: readonly AuditResult[]): AuditRecord {
  const { model, props, constants = {}, tolerance, format, start, weights, repeat, transpose, fair } = reading;
  const record: AuditRecord = {
    log: { ...log, file: basename(log.file) },
    model: basename(model),
    constants: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, String(value).trim()])),
    ...{ props: props && basename(props), tolerance, format, start, weights, repeat, transpose, fair },
    refuted: results
      .filter(({ verdict }) => verdict === "refuted")
      .map(({ tool, line, query, claimed, accepted, witness }) => ({ tool, line, query, claimed, accepted, witness })),
  };
  // A certificate has no member without a value.
  return JSON.parse(JSON.stringify(record)) as AuditRecord;
}

export const withRecord = (certificate: Certificate, audit: AuditRecord): Certificate => ({
  ...certificate,
  meta: { ...(certificate.meta as object), audit },
});

/** A damaged record reads as none. */
export function recordIn({ meta }: Pick<Certificate, "meta">): AuditRecord | undefined {
  const decoded = t.type({ audit: AuditRecord }).decode(meta);
  return isRight(decoded) ? decoded.right.audit : undefined;
}

const forShell = (word: string): string => (/^[\w./,=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The commands that verify the refutations against the model's file, each with the verdict that it gives. */
export function commandsFor(
  record: AuditRecord,
  certificate: string,
): { command: string; verdict: "proved" | "refuted" }[] {
  const flags = (Object.keys(TEXT_FLAGS) as (keyof typeof TEXT_FLAGS)[]).flatMap((name) =>
    record[name] === undefined ? [] : [`--${name}`, record[name]],
  );
  const constants = Object.keys(record.constants).length > 0 ? ["--const", showConstants(record.constants)] : [];
  const start = [
    "ppcert",
    "check",
    certificate,
    "--model",
    record.model,
    ...constants,
    ...flags,
    ...(record.transpose ? ["--transpose"] : []),
    ...(record.fair ? ["--fair"] : []),
  ];
  const witnesses = record.refuted.flatMap(({ witness }) => witness ?? []);
  return (["proved", "refuted"] as const).flatMap((verdict) => {
    const queries = new Set(witnesses.filter((witness) => witness.verdict === verdict).map(({ query }) => query));
    if (queries.size === 0 && (verdict === "refuted" || witnesses.length > 0)) return [];
    return [
      { command: [...start, ...[...queries].flatMap((query) => ["-q", query])].map(forShell).join(" "), verdict },
    ];
  });
}
