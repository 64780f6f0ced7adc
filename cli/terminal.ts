/** Where a command's words go. */
import type { ExitCode } from "../api/jobs/report.js";
import { escapeUnit } from "../common/names.js";

export interface Terminal {
  /** Results. */
  out(text: string): void;
  /** Notes and errors. */
  err(text: string): void;
  progress(activity: string): void;
}

/** Between the main thread and the worker. */
export type Start = { readonly args: readonly string[] };
export type Message =
  | { readonly stream: "stdout" | "stderr"; readonly text: string }
  | { readonly activity: string }
  | { readonly exit: ExitCode };

/** Escapes what could break a line, steer the terminal or reorder the text around it. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu, escapeUnit);
}

const PROGRESS_EVERY_MS = 100;

export function terminalOver(send: (message: Message) => void): Terminal {
  let lastProgress = 0;
  return {
    out: (text) => send({ stream: "stdout", text }),
    err: (text) => send({ stream: "stderr", text }),
    progress(activity) {
      if (Date.now() < lastProgress + PROGRESS_EVERY_MS) return;
      lastProgress = Date.now();
      send({ activity: plain(activity) });
    },
  };
}
