/** Lets Ctrl-C end the process only at a moment when no thread has a temporary file. */
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const KEY = "ppcert interrupts";
/** The cells that all threads share. */
const [BUSY, CLOSING] = [0, 1];
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A disk that hangs must not keep the process alive. */
const PATIENCE_MS = 10_000;

/** For the main thread, before it starts any other. It must stay free to take signals. */
export function deferInterrupts(): void {
  const cells = new Int32Array(new SharedArrayBuffer(8));
  setEnvironmentData(KEY, cells);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      Atomics.store(cells, CLOSING, 1);
      for (let busy; (busy = Atomics.load(cells, BUSY)) > 0;) {
        if (Atomics.wait(cells, BUSY, busy, PATIENCE_MS) === "timed-out") break;
      }
      process.kill(process.pid, signal);
    });
  }
}

/** Runs short work to its end. Once the process is closing, the work does not start, and this never returns. */
export function uninterrupted(work: () => void): void {
  const cells = getEnvironmentData(KEY) as Int32Array | undefined;
  if (!cells) return work();
  Atomics.add(cells, BUSY, 1);
  try {
    if (Atomics.load(cells, CLOSING) === 0) return work();
  } finally {
    Atomics.sub(cells, BUSY, 1);
    Atomics.notify(cells, BUSY);
  }
  Atomics.wait(cells, CLOSING, 1);
}
