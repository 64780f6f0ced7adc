import { parentPort, workerData } from "node:worker_threads";
import { run } from "./run.js";
import { type Message, type Start, terminalOver } from "./terminal.js";

const send = (message: Message): void => parentPort!.postMessage(message);
void run((workerData as Start).args, terminalOver(send)).then((exit) => send({ exit }));
