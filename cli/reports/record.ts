/** What `check` says of the audit that a certificate records. */
import { type AuditRecord, commandsFor } from "../../api/audit/record.js";
import { plain } from "../terminal.js";

/** Anyone can write such a record, so it is only quoted, with the command that would verify the refutations. */
export function showRecord(record: AuditRecord, certificate: string): string {
  const { log, tolerance, refuted } = record;
  if (refuted.length === 0) return "";
  const standard = tolerance === undefined ? "the digits printed" : `a relative error of ${tolerance}`;
  const lines = [
    "The certificate says this of itself, and it was not verified:",
    `  It comes from an audit of ${log.file} (${log.digest}), judged to ${standard}.`,
    ...refuted.map(
      ({ tool, claimed, query, line }) =>
        `  It refutes ${tool === undefined ? "the value" : `${tool}'s`} ${claimed} for ${query}${line === undefined ? "" : `, on line ${line}`}.`,
    ),
    ...commandsFor(record, certificate).map(
      ({ command, verdict }) =>
        `  ${verdict === "proved" ? "To verify that against the model" : "To see the claim itself refuted"}: ${command}`,
    ),
  ];
  return `${lines.map(plain).join("\n")}\n\n`;
}
