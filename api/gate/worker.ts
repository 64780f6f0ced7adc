/** A thread of the gate. It answers each job with its outcome, after naming each file that it reads. */
import { parentPort, workerData } from "node:worker_threads";
import { type Identity, withLedger } from "../files/ledger.js";
import type { Job } from "./jobs.js";
import type { Outcome } from "./outcome.js";
import { settle } from "./settle.js";

const { frozen } = workerData as { frozen: boolean };

parentPort!.on("message", (job: Job) => {
  const send = (message: Identity | Outcome): void => parentPort!.postMessage(message);
  void withLedger(() => settle(job, frozen), send).then(send);
});
