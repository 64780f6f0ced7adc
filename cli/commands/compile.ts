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
  const {
    text,
    notes,
    companions = new Map<string, string>(),
  } = await compile(model, { ...modelOptions(flags), ...queryOptions(flags), to });
  const others =
    output === "-" ? [] : [...companions].map(([ending, own]) => [output.replace(/\.tra$/, "") + ending, own] as const);
  planOutputs(others.map(([path]) => path));
  const left =
    output === "-" && companions.size > 0 ? ["with -o, the labels, variables and rewards are written too"] : [];
  printNotes({ notes: [...notes, ...left] }, terminal);
  if (output === "-") terminal.out(text);
  else for (const [path, own] of [[output, text], ...others] as const) writeText(path, own);
  return EXIT.success;
}
