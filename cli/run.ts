/** The command line. Each command's code is loaded only when it runs. */
import { Command, CommanderError, Option } from "commander";
import { withLedger } from "../api/files/ledger.js";
import { EXIT, type ExitCode, problemOf } from "../api/jobs/report.js";
import { asInputError } from "../common/errors.js";
import { version } from "../package.json";
import {
  addEffortFlags,
  addLimitFlags,
  addModelFlags,
  collect,
  encodingFlag,
  positive,
  propFlag,
  shard,
} from "./flags.js";
import { printJson, printNotes } from "./output.js";
import type { Terminal } from "./terminal.js";

const QUERY_HELP = `
Queries:
  'P=? [F terminated]'   'P>=0.9 [F terminated & x>2]'   'P<1e-6 [F "bad"]'
  'T=? [F terminated]'   'R{"calls"}<=10 [F "goal"]'     ast   past   'x=?'`;

const SWEEP_HELP = `

Sweeps:
  --const p=0.3:0.05:0.7 (from:step:to)   --const N=1:10   -o 'proof-{p}.json'`;

const VERIFIED_HELP = "also run the checker that is proved correct in Lean";
const VERIFIED_SOURCE_HELP = "as --verified, and exit 2 unless that checker reads the source and the queries itself";
const HTML_HELP = "write the results as one self-contained page";

const EXIT_HELP = `
Exit codes: 0 proved or bounded, 1 refuted or not a proof, 2 bad input,
3 undecided, 70 a bug in ppcert.`;

function define(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  const prove = program
    .command("prove")
    .description("answer queries about a model, with a certificate")
    .argument("<model>", "a grammar, automaton, system, chain or program; - for standard input")
    .option("-q, --query <query>", "what to ask; may be repeated", collect)
    .addOption(propFlag())
    .option("-o, --output <file>", "write the certificate here")
    .addOption(encodingFlag())
    .option("--explain", "show the likeliest ways to a query's states, and the effect of each constant")
    .option("--strategy <file>", "write the certified strategy as CSV")
    .option("--json", "print the results as JSON")
    .addOption(new Option("--csv", "print the results as CSV").conflicts("json"))
    .option("--html <file>", HTML_HELP)
    .addHelpText("after", QUERY_HELP + SWEEP_HELP)
    .action(async (model, flags) =>
      finish(await (await import("./commands/prove.js")).runProve(model, flags, terminal)),
    );
  addLimitFlags(addEffortFlags(addModelFlags(prove)));

  const check = program
    .command("check")
    .description("verify certificates in exact arithmetic")
    .argument("<certificates...>")
    .option("--model <model>", "require the certificate to be about this source")
    .option("-q, --query <query>", "require the certificate to prove this; may be repeated", collect)
    .addOption(propFlag())
    .option("--epsilon <width>", "relative width that a =? query needs (default: 1e-6)")
    .addOption(new Option("--integers <kind>", "the checker's integers (default: native)").choices(["native", "jsbi"]))
    .option("--verified", VERIFIED_HELP)
    .option("--verified-source", VERIFIED_SOURCE_HELP)
    .option("--timeout <seconds>", "with --verified: give up then, with exit 2", positive)
    .option("--json", "print the results as JSON")
    .action(async (files, flags) =>
      finish(await (await import("./commands/check.js")).runCheck(files, flags, terminal)),
    );
  addLimitFlags(addModelFlags(check));

  const audit = program
    .command("audit")
    .description("confirm or refute published results, with a certificate")
    .argument("<model>")
    .argument(
      "<results>",
      "a CSV or JSON table, name=value lines, or a log of PRISM, Storm, mcsta, modes, ePMC or POPACheck",
    )
    .option("--same-model", "judge a log although what it says of its model does not fit this one")
    .option("--tolerance <error>", "relative error allowed to a point value (default: its digits decide)")
    .addOption(encodingFlag())
    .option("-o, --output <file>", "write the certificate here")
    .option("--json", "print the results as JSON")
    .option("--html <file>", HTML_HELP)
    .action(async (model, results, flags) =>
      finish(await (await import("./commands/audit.js")).runAudit(model, results, flags, terminal)),
    );
  addLimitFlags(addEffortFlags(addModelFlags(audit)));

  const gate = program
    .command("gate")
    .description("require properties of models, with stored certificates, for CI")
    .argument("[config]", "the gate file, or its folder", "ppcert.json")
    .option("--frozen", "only check the stored certificates: prove and store nothing")
    .option("--verified", VERIFIED_HELP)
    .option("--verified-source", VERIFIED_SOURCE_HELP)
    .option("--shard <i/n>", "take the i-th of n parts of the models", shard)
    .option("--jobs <n>", "worker threads (default: one for each core, up to 8)", positive)
    .option("--junit <file>", "write a JUnit test case for each requirement")
    .option("--json", "print the results as JSON")
    .option("--html <file>", HTML_HELP)
    .action(async (config, flags) =>
      finish(await (await import("./commands/gate.js")).runGate(config, flags, terminal)),
    );
  addLimitFlags(addEffortFlags(gate));

  const init = program
    .command("init")
    .description("add a model and its requirements to ppcert.json, and print a workflow for CI")
    .argument("<model>")
    .option("-q, --query <query>", "what to require; may be repeated", collect)
    .addOption(propFlag())
    .action(async (model, flags) => finish(await (await import("./commands/init.js")).runInit(model, flags, terminal)));
  addLimitFlags(addModelFlags(init));

  const exporting = program
    .command("export")
    .description("turn a certificate into theorems for a prover")
    .argument("<certificate>")
    .addOption(new Option("--to <prover>", "the target").choices(["coq", "lean", "smtlib"]).makeOptionMandatory())
    .requiredOption("-o, --output <folder>", "write the files here")
    .option("--model <model>", "the source that the certificate must be about; the theorems then keep its names")
    .option("-q, --query <query>", "with --model: state this of the source in Lean; may be repeated", collect)
    .addOption(propFlag())
    .option("--unchecked", "export even a certificate that the checker rejects")
    .option("--namespace <Name>", "Lean only: add the module Exports.Name to a Lake project that shares the library")
    .option("--native-decide", "Lean only: faster, but trusts Lean's compiler too")
    .action(async (file, flags) =>
      finish(await (await import("./commands/export.js")).runExport(file, flags, terminal)),
    );
  addLimitFlags(addModelFlags(exporting));

  const compile = program
    .command("compile")
    .description("print the automaton or the equations that a model translates to")
    .argument("<model>")
    .addOption(
      new Option("--to <form>", "an automaton, equations, Graphviz, or a file for Storm or PRISM").choices([
        "ppda",
        "pps",
        "dot",
        "drn",
        "tra",
      ]),
    )
    .option("-q, --query <query>", "build the model for this query; may be repeated", collect)
    .addOption(propFlag())
    .option("-o, --output <file>", "write here, not to standard output")
    .action(async (model, flags) =>
      finish(await (await import("./commands/compile.js")).runCompile(model, flags, terminal)),
    );
  addLimitFlags(addModelFlags(compile));
}

export async function run(args: readonly string[], terminal: Terminal): Promise<ExitCode> {
  let code: ExitCode = EXIT.bug;
  const program = new Command("ppcert")
    .description("Proved bounds for recursive random processes.")
    .version(version)
    .addHelpText("after", EXIT_HELP)
    .exitOverride()
    .configureOutput({ writeOut: terminal.out, writeErr: terminal.err });
  define(program, terminal, (result) => (code = result));
  try {
    await withLedger(() => program.parseAsync(args, { from: "user" }));
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
    const fault = asInputError(error);
    if (!fault) throw error;
    const report = { results: [], trusted: [], notes: [], problems: [problemOf(fault)] };
    if (args.includes("--json")) printJson(report, terminal);
    printNotes(report, terminal);
    return EXIT.badInput;
  }
}
