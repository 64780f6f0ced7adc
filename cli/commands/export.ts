import { existsSync } from "node:fs";
import { join } from "node:path";
import { NotAProof } from "../../api/check/verifier.js";
import { exportCertificate } from "../../api/export/index.js";
import { hasText, planOutputs, writeText } from "../../api/files/index.js";
import { EXIT, type ExitCode } from "../../api/jobs/report.js";
import { InputError } from "../../common/errors.js";
import { LAKEFILE, LAKEFILE_TEXT } from "../../proofs/export/lean-package.js";
import type { Target } from "../../proofs/index.js";
import { type ModelFlags, modelOptions, type QueryFlags, queryOptions } from "../flags.js";
import { printNotes, showProblem } from "../output.js";
import { plain, type Terminal } from "../terminal.js";

export type ExportFlags = ModelFlags &
  QueryFlags & {
    model?: string;
    to: Target;
    output: string;
    unchecked?: boolean;
    nativeDecide?: boolean;
    namespace?: string;
  };

const NEXT_STEP: Record<Target, (files: string[]) => string> = {
  coq: () => "coq_makefile -f _CoqProject -o Makefile && make",
  lean: (files) => (files.includes(LAKEFILE) ? "lake build" : "lean Certificate.lean"),
  smtlib: ([file]) => `z3 ${file}`,
};

/** Exports share a project, but must not replace the settings of one that is the user's. */
function refuseOtherProject(folder: string): void {
  const file = [LAKEFILE, "lakefile.lean"].map((name) => join(folder, name)).find((path) => existsSync(path));
  if (file !== undefined && !hasText(file, LAKEFILE_TEXT)) {
    throw new InputError("this is another Lake project; export to a folder of its own, and require that", { file });
  }
}

export async function runExport(file: string, flags: ExportFlags, terminal: Terminal): Promise<ExitCode> {
  const { to, output, unchecked, nativeDecide, namespace } = flags;
  if (nativeDecide && to !== "lean") throw new InputError("--native-decide applies only to --to lean");
  if (namespace !== undefined && to !== "lean") throw new InputError("--namespace applies only to --to lean");
  if (namespace !== undefined) refuseOtherProject(output);
  try {
    const { files, notes } = await exportCertificate(file, to, {
      ...modelOptions(flags),
      ...queryOptions(flags),
      model: flags.model,
      unchecked,
      nativeDecide,
      namespace,
    });
    printNotes({ notes }, terminal);
    // An untouched library is not compiled again.
    const changed = [...files].filter(([name, text]) => !hasText(join(output, name), text));
    planOutputs(changed.map(([name]) => join(output, name)));
    for (const [name, text] of changed) writeText(join(output, name), text);
    terminal.out(`Wrote ${plain(output)}. To verify it, run there: ${NEXT_STEP[to]([...files.keys()])}\n`);
    return EXIT.success;
  } catch (error) {
    if (!(error instanceof NotAProof)) throw error;
    terminal.err(
      showProblem({
        file,
        message: error.message + (flags.model ? "" : "; --unchecked exports it anyway"),
        exit: EXIT.refuted,
      }),
    );
    return EXIT.refuted;
  }
}
