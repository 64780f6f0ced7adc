/** Runs `lake` or the verified checker, and says how it ended. */
import { spawn } from "node:child_process";
import { InputError } from "../../common/errors.js";

export interface Watch {
  readonly onProgress?: (activity: string) => void;
  /** As `Date.now()` counts. */
  readonly deadline?: number;
}

export interface Ended {
  /** The exit code, or the name of the signal. */
  readonly status: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

interface RunOptions {
  readonly cwd: string;
  readonly deadline?: number;
  readonly input?: string;
  readonly onOutput?: (text: string) => void;
}

const LONGEST_TIMER = 2 ** 31 - 1;

export const outOfTime = (): InputError =>
  new InputError("the time ran out before the verified checker answered, so there is no verdict");

/** Throws if the program cannot be started, or is still running at the deadline. */
export function run(program: string, words: readonly string[], options: RunOptions): Promise<Ended> {
  const { cwd, deadline = Infinity, input, onOutput } = options;
  return new Promise((resolve, reject) => {
    if (Date.now() >= deadline) throw outOfTime();
    const child = spawn(program, words, { cwd });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding("utf8").on("data", (text: string) => {
        output[stream] += text;
        onOutput?.(text);
      });
    }
    function giveUp(error: Error): void {
      clearTimeout(timer);
      child.kill("SIGKILL");
      // Its own children may hold the pipes open.
      for (const stream of child.stdio) stream?.destroy();
      reject(error);
    }
    const timer = setTimeout(() => giveUp(outOfTime()), Math.min(deadline - Date.now(), LONGEST_TIMER));
    child.on("error", giveUp).on("close", (code, signal) => {
      clearTimeout(timer);
      resolve({ status: code ?? signal!, ...output });
    });
    // A program that stops reading has failed, and its exit says so.
    child.stdin.on("error", () => {}).end(input);
  });
}

export function describeEnd({ status, stdout, stderr }: Ended): string {
  const how = typeof status === "number" ? `exited with ${status}` : `was stopped by ${status}`;
  const lines = `${stdout}\n${stderr}`.split("\n").filter((line) => line.trim() !== "");
  const said = lines.find((line) => line.startsWith("error")) ?? lines.at(-1);
  return said === undefined ? how : `${how} (${JSON.stringify(said.slice(0, 300))})`;
}
