#!/usr/bin/env node
/** The process: where its words go, its exit code, and the thread in which the command runs. */
import { EXIT } from "../api/jobs/report.js";
import { OUT_OF_MEMORY } from "../common/errors.js";
import { WORKER_RESOURCES } from "../common/limits.js";
import { isQuickCheck } from "./quick-check.js";
import { type Message, type Start, terminalOver } from "./terminal.js";

const PROGRESS_AFTER_MS = 700;
const CLEAR_LINE = "\r\x1b[K";

const began = Date.now();
let [activity, progressShown, outputFailed] = ["", false, false];

function print(stream: "stdout" | "stderr", text: string): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  [activity, progressShown] = ["", false];
  process[stream].write(text);
}

function showProgress(): void {
  const elapsed = Date.now() - began;
  if (elapsed < PROGRESS_AFTER_MS || activity === "") return;
  const line = `${Math.floor(elapsed / 1000)} s: ${activity}`;
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  progressShown = true;
}

function fail(code: number, message: string): void {
  print("stderr", `ppcert: ${message}\n`);
  process.exitCode = code;
}

function onMessage(message: Message): void {
  if ("exit" in message) process.exitCode = outputFailed ? EXIT.badInput : message.exit;
  else if ("activity" in message) activity = message.activity;
  else print(message.stream, message.text);
}

function onError(error: NodeJS.ErrnoException): void {
  if (error.code === "ERR_WORKER_OUT_OF_MEMORY") fail(EXIT.badInput, OUT_OF_MEMORY);
  else fail(EXIT.bug, `this is a bug in ppcert: ${error.stack}`);
}

/** This thread can then still show progress, and speak when that one runs out of memory. */
async function runInWorker(start: Start): Promise<void> {
  const { Worker } = await import("node:worker_threads");
  (await import("../api/files/interrupts.js")).deferInterrupts();
  new Worker(new URL("worker.cjs", import.meta.url), { workerData: start, resourceLimits: WORKER_RESOURCES })
    .on("message", onMessage)
    .on("error", onError)
    .on("exit", () => print("stderr", ""));
  if (process.stderr.isTTY) setInterval(showProgress, 200).unref();
}

async function runHere({ args }: Start): Promise<void> {
  const { run } = await import("./run.js");
  onMessage({ exit: await run(args, terminalOver(onMessage)) });
}

// Until the command says otherwise, no exit may read as a verdict.
process.exitCode = EXIT.bug;
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may stop early.
  if (error.code === "EPIPE") return;
  outputFailed = true;
  fail(EXIT.badInput, `cannot write the output: ${error.message}`);
});
process.stderr.on("error", () => {});
const args = process.argv.slice(2);
await (isQuickCheck(args) ? runHere : runInWorker)({ args }).catch(onError);
