import { compile, type CompileOptions } from "../../api/compile.js";
import { planOutputs, writeText } from "../../api/files.js";
import { EXIT, type ExitCode } from "../../api/report.js";
import { type ModelFlags, modelOptions } from "../flags.js";
import { printNotes } from "../output.js";
import type { Terminal } from "../terminal.js";

export type CompileFlags = ModelFlags & Pick<CompileOptions, "to"> & { query?: string[]; output?: string };

export async function runCompile(model: string, flags: CompileFlags, terminal: Terminal): Promise<ExitCode> {
  const { to, query: queries, output = "-" } = flags;
  planOutputs([output]);
  const { text, notes } = await compile(model, { ...modelOptions(flags), to, queries });
  printNotes({ notes }, terminal);
  if (output === "-") terminal.out(text);
  else writeText(output, text);
  return EXIT.success;
}
