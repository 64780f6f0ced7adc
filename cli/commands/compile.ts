import { compile, type CompileOptions } from "../../api/compile/index.js";
import { planOutputs, writeText } from "../../api/files/index.js";
import { EXIT, type ExitCode } from "../../api/jobs/report.js";
import { type ModelFlags, modelOptions, type QueryFlags, queryOptions } from "../flags.js";
import { printNotes } from "../output.js";
import type { Terminal } from "../terminal.js";

export type CompileFlags = ModelFlags & Pick<CompileOptions, "to"> & QueryFlags & { output?: string };

export async function runCompile(model: string, flags: CompileFlags, terminal: Terminal): Promise<ExitCode> {
  const { to, output = "-" } = flags;
  planOutputs([output]);
  const { text, notes } = await compile(model, { ...modelOptions(flags), ...queryOptions(flags), to });
  printNotes({ notes }, terminal);
  if (output === "-") terminal.out(text);
  else writeText(output, text);
  return EXIT.success;
}
