import { GATE_FILE } from "../../api/gate/index.js";
import { gateFileWith } from "../../api/gate/init.js";
import { planOutputs, writeText } from "../../api/files/index.js";
import { EXIT, type ExitCode } from "../../api/jobs/report.js";
import { type ModelFlags, modelOptions, type QueryFlags, queryOptions } from "../flags.js";
import { printNotes } from "../output.js";
import type { Terminal } from "../terminal.js";

const NEXT_STEPS = `${GATE_FILE} now requires this of the model. Next:

  1. ppcert gate            proves it, and writes the certificate
  2. commit ${GATE_FILE} and the certificate
  3. ppcert gate --frozen   checks it in CI, with no search

With ppcert among your devDependencies, this is .github/workflows/gate.yml:

name: Gate
on: [push, pull_request]
permissions:
  contents: read
jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: npm ci
      - run: npx ppcert gate --frozen
`;

export async function runInit(model: string, flags: ModelFlags & QueryFlags, terminal: Terminal): Promise<ExitCode> {
  planOutputs([GATE_FILE]);
  const { text, notes } = await gateFileWith(GATE_FILE, model, { ...modelOptions(flags), ...queryOptions(flags) });
  writeText(GATE_FILE, text);
  printNotes({ notes }, terminal);
  terminal.out(NEXT_STEPS);
  return EXIT.success;
}
