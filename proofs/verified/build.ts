/** Builds the verified checker with the user's `lake`, once for each source and version of Lean. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { globSync } from "tinyglobby";
import { InputError } from "../../common/errors.js";
import { shippedPath } from "../../common/shipped.js";
import { describeEnd, outOfTime, run, type Watch } from "./process.js";

const PROGRAM = process.platform === "win32" ? "ppcert-verified.exe" : "ppcert-verified";
const GET_LEAN =
  "Install an official release (https://lean-lang.org/install; 4.33.0 is tested), and put its `lake` on the PATH";

/** A builder touches its lock this often. One that has been silent for much longer was killed. */
const HEARTBEAT_MS = 1000;
const ABANDONED_MS = 30 * HEARTBEAT_MS;

type Source = ReadonlyMap<string, Buffer>;

function readSource(): Source {
  const cwd = shippedPath("proofs/lean");
  const paths = globSync(["**/*.lean", "lakefile.toml"], { cwd }).sort();
  return new Map(paths.map((path) => [path, fs.readFileSync(join(cwd, path))]));
}

function cacheFolder(): string {
  const { PPCERT_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(PPCERT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "ppcert"));
}

async function lakeVersion({ deadline }: Watch): Promise<string> {
  // Not in the user's folder, where a project of theirs could ask for another Lean than the build will get.
  const ended = await run("lake", ["--version"], { cwd: tmpdir(), deadline }).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    throw new InputError(`the verified checker needs Lean 4, and \`lake\` was not found. ${GET_LEAN}`);
  });
  if (ended.status === 0) return ended.stdout.trim();
  throw new InputError(`the verified checker needs Lean 4, and \`lake\` ${describeEnd(ended)}. ${GET_LEAN}`);
}

function digestOf(source: Source, version: string): string {
  const hash = createHash("sha256").update(JSON.stringify([version, process.platform, process.arch]));
  for (const [path, bytes] of source) hash.update(JSON.stringify([path, bytes.length])).update(bytes);
  return hash.digest("hex").slice(0, 32);
}

/** The lock only saves work. The program appears by one rename, so nobody can see half of it. */
function takeLock(lock: string): boolean {
  const touched = fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
  if (touched !== undefined && Date.now() - touched > ABANDONED_MS) fs.rmSync(lock, { recursive: true, force: true });
  try {
    fs.mkdirSync(lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

async function buildIn(folder: string, source: Source, version: string, watch: Watch): Promise<string> {
  for (const [path, bytes] of source) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), bytes);
  }
  const activity = "building the verified checker, which is needed once";
  watch.onProgress?.(activity);
  function onOutput(text: string): void {
    const step = /\[(\d+)\/(\d+)\]/.exec(text);
    if (step) watch.onProgress?.(`${activity}: step ${step[1]} of ${step[2]}`);
  }
  const ended = await run("lake", ["build"], { cwd: folder, deadline: watch.deadline, onOutput });
  const built = join(folder, ".lake/build/bin", PROGRAM);
  if (ended.status === 0 && fs.existsSync(built)) return built;
  throw new InputError(`the verified checker did not build with ${version}: it ${describeEnd(ended)}. ${GET_LEAN}`);
}

async function ensureBuilt(program: string, source: Source, version: string, watch: Watch): Promise<void> {
  const lock = join(dirname(program), "building");
  while (!fs.existsSync(program)) {
    fs.mkdirSync(dirname(program), { recursive: true });
    if (!takeLock(lock)) {
      if (Date.now() > (watch.deadline ?? Infinity)) throw outOfTime();
      watch.onProgress?.("waiting for another run to build the verified checker");
      await sleep(HEARTBEAT_MS / 4);
      continue;
    }
    const heartbeat = setInterval(() => fs.utimes(lock, new Date(), new Date(), () => {}), HEARTBEAT_MS);
    try {
      fs.renameSync(await buildIn(fs.mkdtempSync(join(lock, "source-")), source, version, watch), program);
    } finally {
      clearInterval(heartbeat);
      fs.rmSync(lock, { recursive: true, force: true, maxRetries: 5 });
    }
  }
}

/** The path of the program, which is built if the cache does not have it. */
export async function verifiedProgram(watch: Watch = {}): Promise<string> {
  const version = await lakeVersion(watch);
  const source = readSource();
  const program = join(cacheFolder(), `verified-${digestOf(source, version)}`, PROGRAM);
  await ensureBuilt(program, source, version, watch).catch((error: NodeJS.ErrnoException) => {
    if (error.code === undefined) throw error;
    const advice = "set PPCERT_CACHE to a folder that you can write to";
    throw new InputError(`cannot build the verified checker here (${error.code}); ${advice}`, { file: cacheFolder() });
  });
  return program;
}
