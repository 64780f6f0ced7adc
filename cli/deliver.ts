/** Hands over the results about one model, in each form that the flags ask for. */
import { storableBytes } from "../api/check/storable.js";
import { planOutputs, writeText } from "../api/files/index.js";
import type { ProveReport } from "../api/prove/index.js";
import type { Certificate } from "../checker/index.js";
import { limitsOf } from "../api/jobs/options.js";
import type { Constants } from "../api/jobs/report.js";
import { InputError } from "../common/errors.js";
import { type LimitFlags, limitOptions } from "./flags.js";
import { printJson, printNotes } from "./output.js";
import { csvOf, csvOfTexts } from "./reports/csv.js";
import { plain, type Terminal } from "./terminal.js";

export type DeliveryFlags = LimitFlags & {
  output?: string;
  html?: string;
  strategy?: string;
  json?: boolean;
  csv?: boolean;
};

interface Forms {
  table(): string;
  page(): Promise<string>;
}

/** Writes files, or standard output for `-`. That one then takes the place of the results, which go to standard error. */
export class Outlet {
  private readonly written: string[] = [];
  readonly results: Terminal;

  constructor(
    private readonly terminal: Terminal,
    paths: readonly (string | undefined)[],
  ) {
    this.results = paths.includes("-") ? { ...terminal, out: terminal.err } : terminal;
  }

  write(path: string, text: string | readonly Uint8Array[]): void {
    if (path === "-") return this.terminal.out(typeof text === "string" ? text : Buffer.concat(text).toString());
    this.terminal.progress(`writing ${path}`);
    writeText(path, text);
    this.written.push(path);
  }

  writeCertificate(path: string, certificate: Certificate, flags: LimitFlags): void {
    this.write(path, storableBytes(certificate, limitsOf(limitOptions(flags)), path));
  }

  /** The sentence that ends the results, with a space before it. */
  get receipt(): string {
    const { written } = this;
    if (written.length === 0) return "";
    return plain(` Wrote ${written.length > 2 ? `${written.length} files` : written.join(" and ")}.`);
  }
}

/** For a job that has a certificate for each of several points: -o names the constants that differ, in braces. */
export interface CertificateWriter {
  onPoints(points: readonly Constants[]): void;
  onCertificate(certificate: Certificate, point: Constants): void;
}

export function certificateWriter(template: string, outlet: Outlet, flags: LimitFlags): CertificateWriter {
  const pathAt = (point: Constants): string =>
    Object.entries(point).reduce(
      (path, [name, value]) => path.replaceAll(`{${name}}`, value.replace("/", "_")),
      template,
    );
  return {
    onPoints(points) {
      const missing = points.flatMap(Object.keys).find((name) => !template.includes(`{${name}}`));
      if (missing) throw new InputError(`there is a certificate for each point, so -o needs {${missing}} in its name`);
      const paths = points.map(pathAt);
      const taken = new Set<string>();
      for (const file of paths) {
        if (taken.has(file))
          throw new InputError("two points would share this name; separate the constants in -o", { file });
        taken.add(file);
      }
      planOutputs(paths);
    },
    onCertificate: (certificate, point) => outlet.writeCertificate(pathAt(point), certificate, flags),
  };
}

export async function deliver(
  { certificate, strategy: table, ...report }: ProveReport,
  { output, html, strategy, json, csv, ...flags }: DeliveryFlags,
  terminal: Terminal,
  forms: Forms,
): Promise<void> {
  const outlet = new Outlet(terminal, [output, html, strategy]);
  printNotes(report, terminal);
  if (strategy !== undefined) {
    if (!table) printNotes({ notes: ["no proof names a strategy, so the table is empty"] }, terminal);
    outlet.write(strategy, csvOfTexts(table ? [table.columns, ...table.rows] : [["choice"]]));
  }
  if (certificate && output !== undefined) outlet.writeCertificate(output, certificate, flags);
  if (html !== undefined) outlet.write(html, await forms.page());
  if (json) return printJson(report, outlet.results);
  if (csv) return outlet.results.out(csvOf(report.results));
  const ending = certificate ? "Checked in exact arithmetic." : "Nothing was proved.";
  const heading = plain(`${report.model.file}: ${report.model.summary}`);
  outlet.results.out(`${heading}\n\n${forms.table()}\n${ending}${outlet.receipt}\n`);
}
